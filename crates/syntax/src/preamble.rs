//! Finds the lines of a file that are not mathematics: a title, imports, and declarations of symbols.

use std::ops::Range;

use itertools::Itertools;

use crate::error::{Result, fault};
use crate::vocabulary::{DECLARATIONS, GREEK, is_function};
use crate::{Dialect, Place};

/// What Minora's own output says in comments, so that it reads back under the same names.
#[derive(Default)]
pub struct Markers {
    /// The spelling in the file, and the name that it stands for.
    pub renamed: Vec<(String, String)>,
    pub unknowns: Option<Vec<String>>,
    pub parameters: Option<Vec<String>>,
}

impl Markers {
    pub fn of(text: &str) -> Self {
        let list = |key: &str| {
            let line = text.lines().take(12).find_map(|line| line.split_once(key))?.1;
            Some(
                line.trim_end_matches("*)")
                    .split(", ")
                    .map(|item| item.trim().to_owned())
                    .filter(|item| !item.is_empty())
                    .collect_vec(),
            )
        };
        let pair = |item: &String| {
            item.split_once(" is ").map(|(spelled, name)| (spelled.to_owned(), name.to_owned()))
        };
        Self {
            renamed: list("Minora names: ").iter().flatten().filter_map(pair).collect(),
            unknowns: list("Minora unknowns: "),
            parameters: list("Minora parameters: "),
        }
    }
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// Whether a line is prose: it has a real word that no formula uses, and is not made like a formula or a row.
fn is_title(line: &str, rest: &str) -> bool {
    let line = line.trim_matches(|letter: char| ",;\"".contains(letter) || letter.is_whitespace());
    let is_word = |word: &str| {
        word.chars().count() >= 4
            && word.chars().all(char::is_alphabetic)
            && !is_function(word)
            && !GREEK.contains(&word)
    };
    let is_declaration = line.split_once(':').is_some_and(|(key, _)| {
        ["unknown", "want", "param"].iter().any(|stem| key.trim().to_lowercase().starts_with(stem))
    });
    let has_phrase = line.split([',', ';', '\t']).any(|cell| words(cell).count() >= 2);
    let is_row = line.contains([',', ';', '\t']) && !has_phrase;
    let own = words(line).filter(|word| is_word(word)).take(8).collect_vec();
    !is_declaration
        && !is_row
        && !line.contains(['=', '*', '^', '+', '[', '{', '<', '\\'])
        && !own.is_empty()
        && !words(rest).any(|word| own.contains(&word))
}

/// The byte ranges to skip. A title is noted.
pub fn skipped(text: &str, dialect: Dialect, notes: &mut Vec<String>) -> Result<Vec<Range<usize>>> {
    let lines = text
        .split_inclusive('\n')
        .scan(0, |at, line| Some((std::mem::replace(at, *at + line.len()), line.trim_end_matches('\n'))));
    let is_blank = |line: &str| {
        line.split(['#', '%'])
            .next()
            .is_none_or(|code| code.chars().all(|letter| ",;\"".contains(letter) || letter.is_whitespace()))
    };
    let mut lines = lines.filter(|(_, line)| !is_blank(line)).peekable();
    let (mut ranges, mut has_declared) = (Vec::new(), false);
    while let Some((start, line)) = lines.next() {
        let (range, code) = (start..start + line.len(), line.split('#').next().unwrap_or(line).trim());
        if code.split_once(':').is_some_and(|(key, _)| DECLARATIONS.contains(&key)) {
            has_declared = true;
            continue;
        }
        let is_setup = match dialect {
            Dialect::Python => {
                code.starts_with("import ")
                    || code.starts_with("from ")
                    || code.split_once('=').is_some_and(|(_, value)| {
                        value.split('(').next().is_some_and(|call| call.ends_with("symbols"))
                    })
            }
            Dialect::Matlab => code.starts_with("syms "),
            Dialect::Maple => code.starts_with("with(") || code.starts_with("restart"),
            _ => code.trim_matches('"').len() == 5 && code.trim_matches('"').starts_with("sep="),
        };
        if !is_setup {
            let Some(&(_, next)) = lines
                .peek()
                .filter(|_| !has_declared && (notes.is_empty() || ranges.len() < 3))
                .filter(|_| !code.starts_with("(*") && is_title(code, &text[range.end..]))
            else {
                break;
            };
            if !next.contains([',', ';', '\t', '=', ':', '[', '{'])
                && next.split_whitespace().count() == code.split_whitespace().count()
            {
                return fault(
                    Place::new(range),
                    "{} could be a title or a row",
                    "start a title with #, or put commas between the entries of each row",
                );
            }
            notes.push(format!(
                "`{}` is skipped as a title",
                code.chars().take(60).collect::<String>().trim_end_matches([',', ';', '\t'])
            ));
        }
        ranges.push(range);
    }
    Ok(ranges)
}
