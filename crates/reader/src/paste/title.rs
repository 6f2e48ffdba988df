//! The lines of prose that a saved table or an exercise starts with, and a header of unknowns.

use itertools::Itertools;
use minora_source::{Result, doubt, lines, sample, words};
use minora_syntax::words::{is_conventional, is_function, is_greek, is_letter, is_listed, is_word_part};
use minora_syntax::{draft::NameList, parser::code};

use super::page::Page;

/// The most lines that are skipped.
const MAX_TITLES: usize = 3;

fn is_padding(letter: char) -> bool {
    ",;\"".contains(letter) || letter.is_whitespace()
}

/// Whether a line is prose: it has a real word that no formula uses, and is not made like a formula or a row.
fn is_title(line: &str, rest: &str) -> bool {
    let line = line.trim_matches(is_padding);
    let is_word = |word: &str| {
        word.chars().count() >= 4
            && word.chars().all(char::is_alphabetic)
            && !is_function(word)
            && !is_greek(word)
    };
    let is_declaration = line.split_once(':').is_some_and(|(key, _)| {
        ["unknown", "want", "param"].iter().any(|stem| key.trim().to_lowercase().starts_with(stem))
    });
    let has_phrase = line.split([',', ';', '\t']).any(|cell| words(cell).count() >= 2);
    let is_row = line.contains([',', ';', '\t']) && !has_phrase;
    let is_call = line.split_once('(').is_some_and(|(head, _)| !head.is_empty() && !head.contains(' '));
    let own = words(line).filter(|word| is_word(word)).take(8).collect_vec();
    !is_declaration
        && !is_row
        && !is_call
        && !line.contains(['=', '*', '^', '+', '[', '{', '<', '\\', '⎡', '⎢'])
        && !own.is_empty()
        && !words(rest).any(|word| own.contains(&word))
}

/// Strikes out a title, with a note, and a spreadsheet's `sep=` line. `is_code` tells a statement from prose.
pub fn skip_title(page: &mut Page, is_code: impl Fn(&str) -> bool) -> Result<()> {
    let (body, first) = (sample(page.body()).to_owned(), page.start);
    let is_blank = |line: &str| line.split(['#', '%']).next().is_none_or(|code| code.chars().all(is_padding));
    let (mut lines, mut titles) = (lines(&body).filter(|(_, line)| !is_blank(line)).peekable(), Vec::new());
    while let Some((start, line)) = lines.next() {
        let (range, code) =
            (first + start..first + start + line.len(), line.split('#').next().unwrap_or(line).trim());
        if code.trim_matches('"').len() != 5 || !code.trim_matches('"').starts_with("sep=") {
            let is_prose =
                titles.len() < MAX_TITLES && !is_code(code) && is_title(code, &page.text[range.end..]);
            let Some(&(_, next)) = lines.peek().filter(|_| is_prose) else { break };
            if !next.contains([',', ';', '\t', '=', ':', '[', '{', '⎡'])
                && next.split_whitespace().count() == code.split_whitespace().count()
            {
                return doubt(
                    page.place(range),
                    "{} could be a title or a row",
                    "start a title with #, or put commas between the entries of each row",
                );
            }
            titles.push(format!(
                "`{}`",
                code.chars().take(60).collect::<String>().trim_end_matches([',', ';', '\t'])
            ));
        }
        page.strike(range);
    }
    if !titles.is_empty() {
        page.notes.on("title", || format!("{} is skipped as a title", titles.join(" ")));
    }
    Ok(())
}

/// The captions that only a column of right sides has.
const RIGHT_SIDES: &str = "rhs = const constant constants right result value total";

/// Strikes out a first row that names the unknowns and then the right side, and gives the unknowns. With `solves`, any last
/// caption will do above a table of numbers, if the others are x, y, z and the like.
pub fn take_header(page: &mut Page, solves: bool) -> Option<NameList> {
    let mut rows = lines(sample(page.body())).filter(|(_, line)| !code(line).is_empty());
    let (start, first) = rows.next()?;
    let is_gap = |letter: char| ",;|\"".contains(letter) || letter.is_whitespace();
    let cells = code(first).split(is_gap).filter(|cell| !cell.is_empty()).collect_vec();
    let ((last, names), others) = (cells.split_last()?, rows.map(|row| code(row.1)).collect_vec());
    let is_name = |name: &&str| name.starts_with(is_letter) && name.chars().all(is_word_part);
    let are_numbers = || others.iter().all(|row| !row.contains(char::is_alphabetic));
    let is_caption = is_listed(&last.to_lowercase(), RIGHT_SIDES)
        || solves
            && is_name(last)
            && !is_conventional(last)
            && names.iter().all(|name| is_conventional(name))
            && are_numbers();
    let recurs = others.iter().any(|row| row.contains('=') || words(row).any(|word| cells.contains(&word)));
    if names.len() < 2
        || others.is_empty()
        || !is_caption
        || recurs
        || !names.iter().all(is_name)
        || !cells.iter().all_unique()
    {
        return None;
    }
    let range = page.start + start..page.start + start + first.len();
    let names = names.iter().map(|name| (name.to_string(), page.place(range.clone()))).collect();
    page.notes.add("the first row is read as a header: it names the unknowns, and then the right side");
    page.strike(range);
    Some(names)
}
