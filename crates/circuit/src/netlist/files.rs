//! Reads a netlist with the files that it includes, as one list of cards.

use std::fs;
use std::path::{Path, PathBuf};

use minora_budget::Budget;
use minora_model::Place;
use minora_source::{Failure, Inputs, Result, fault};

use crate::cards::{Card, Word, cards, code};
use crate::dialects::{Dialect, translated};
use crate::paths::found_in;

/// The most files that one netlist includes, each counted as often as it is, and the most within each other.
const MAX_FILES: usize = 1000;
const MAX_DEPTH: usize = 50;

const MAX_FILE_BYTES: u64 = 1 << 28;

#[derive(Default)]
pub struct Files {
    pub cards: Vec<Card>,
    /// The names of the included files that do not exist.
    pub missing: Vec<Word>,
    /// The first line, if it is taken for the title though it looks like a part.
    pub doubtful_title: Option<Card>,
    pub dialect: Dialect,
    /// The files that are being read, each with its section.
    open: Vec<(PathBuf, Option<String>)>,
    count: usize,
}

/// The file's name in `.include NAME` or `.lib NAME SECTION`, and the section.
fn reference(card: &Card) -> (Word, Option<String>) {
    let text = card.rest.from(card.rest.text.len() - card.rest.text.trim_start().len());
    let quoted = ['"', '\''].into_iter().find_map(|quote| text.text.strip_prefix(quote)?.split_once(quote));
    let is_section = |(_, last): &(&str, &str)| card.head.is(".lib") && !last.contains(['.', '/', '\\']);
    let (name, section) =
        quoted.or(text.text.rsplit_once(char::is_whitespace).filter(is_section)).unwrap_or((&text.text, ""));
    let start = text.place.start as usize + usize::from(quoted.is_some());
    let word = Word { text: name.trim_end().into(), place: Place::new(start..start + name.trim_end().len()) };
    (word, Some(section.trim().to_lowercase()).filter(|section| !section.is_empty()))
}

/// Leaves out the parts that a library has outside its subcircuits.
fn without_parts(cards: &mut Vec<Card>, inputs: &mut Inputs) {
    let mut depth = 0;
    cards.retain(|card| {
        let is = |commands: [&str; 3]| i32::from(commands.iter().any(|command| card.head.is(command)));
        depth += is([".subckt", ".macro", ".control"]) - is([".ends", ".eom", ".endc"]);
        let is_kept = depth > 0 || card.head.text.starts_with('.');
        if !is_kept {
            inputs.note(
                "library",
                card.head.place,
                "{} is left out, as in LTspice, since `.lib` takes no parts; `.include` does",
            );
        }
        is_kept
    });
}

impl Files {
    /// `path` is where included files are looked for from.
    pub fn read(
        path: &Path,
        bytes: &[u8],
        inputs: &mut Inputs,
        budget: &Budget,
    ) -> std::result::Result<Self, Failure> {
        let (text, offset) = inputs.decode(
            &path.display().to_string(),
            bytes,
            |start, line| {
                if start == 0 || line.starts_with("TEXT ") && line.contains(" ;") { "" } else { code(line) }
            },
            budget,
        )?;
        let (dialect, netlist) = translated(path, (&text, offset), inputs, budget)?;
        let (text, offset) = netlist.map_or((text, offset), |netlist| {
            inputs.add(&format!("{} as a netlist", path.display()), &netlist)
        });
        let mut files = Self { dialect, ..Self::default() };
        files.open.push((fs::canonicalize(path).unwrap_or(path.into()), None));
        let end = text.find('\n').unwrap_or(text.len());
        let first = cards(&text[..end], offset).unwrap_or_default().pop();
        let is_command =
            first.as_ref().is_some_and(|card| card.head.text.starts_with('.') && card.head.text.len() > 1);
        if let Some(card) = first.as_ref().filter(|card| is_command && !card.head.is(".title")) {
            inputs.note(
                "title",
                card.head.place,
                "{} is read as a command, though SPICE takes the first line for a title",
            );
        }
        files.doubtful_title = first.filter(Card::looks_like_part);
        let start = if is_command { 0 } else { end };
        let own = cards(&text[start..], offset + start).map_err(|found| inputs.failure(&found))?;
        files.add(own, [path.parent().unwrap_or(path); 2], inputs, budget)?;
        Ok(files)
    }

    /// The cards that count: those of the wanted section or outside all sections, without control blocks, up to `.end`.
    fn selected(&self, cards: Vec<Card>, inputs: &mut Inputs) -> Result<Vec<Card>> {
        let (wanted, has_sections) = (
            self.open.last().and_then(|open| open.1.clone()),
            cards.iter().any(|card| card.head.is(".endl")),
        );
        let (mut kept, mut section, mut cards) = (Vec::new(), None, cards.into_iter());
        while let Some(card) = cards.next() {
            match card.head.key().as_str() {
                ".control" => loop {
                    match cards.next() {
                        Some(inner) if inner.head.is(".endc") => break,
                        Some(inner) if inner.head.key().starts_with("alter") => inputs.note(
                            "alter",
                            inner.head.place,
                            "{} changes nothing, since the control block is not run",
                        ),
                        Some(_) => {}
                        None => return fault(card.head.place, "{} has no `.endc`", "add one"),
                    }
                },
                ".lib"
                    if has_sections
                        && matches!(reference(&card), (name, None) if !name.text.contains('.')) =>
                {
                    section = Some(reference(&card).0.key())
                }
                ".endl" => section = None,
                ".end" if self.open.len() > 1 => {}
                ".end" => {
                    if let Some(next) = cards.find(|card| !card.head.is(".end")) {
                        inputs.note(
                            "end",
                            next.head.place,
                            "{} and all after it is left out, since it follows `.end`",
                        );
                    }
                    break;
                }
                _ => kept.extend((section == wanted).then_some(card)),
            }
        }
        Ok(kept)
    }

    /// `folders` are those of the file that has the cards, and of the main file.
    fn add(
        &mut self,
        own: Vec<Card>,
        folders: [&Path; 2],
        inputs: &mut Inputs,
        budget: &Budget,
    ) -> std::result::Result<(), Failure> {
        for card in self.selected(own, inputs).map_err(|found| inputs.failure(&found))? {
            if ![".include", ".inc", ".incl", ".lib"].iter().any(|command| card.head.is(command)) {
                self.cards.push(card);
                continue;
            }
            let (name, section) = reference(&card);
            let refusal =
                |inputs: &Inputs, message: &str, hint: &str| Err(inputs.refusal(name.place, message, hint));
            let found = |name: &str| folders.iter().find_map(|folder| found_in(folder, name));
            let beside = || {
                let note = "{} does not exist, so the file of that name beside the netlist is read";
                found(name.text.rsplit(['/', '\\']).next()?)
                    .inspect(|_| inputs.note("beside", name.place, note))
            };
            let Some(path) = found(&name.text).or_else(beside) else {
                self.missing.push(name);
                continue;
            };
            let identity = (fs::canonicalize(&path).unwrap_or(path.clone()), section);
            if self.open.contains(&identity) {
                return refusal(inputs, "{} includes itself, in a circle", "remove one of the includes");
            } else if self.count == MAX_FILES || self.open.len() == MAX_DEPTH {
                let message = format!("{{}} is past the limit of {MAX_FILES} includes, {MAX_DEPTH} deep");
                return refusal(inputs, &message, "include each file once");
            } else if fs::metadata(&path)
                .is_ok_and(|file| file.len() + inputs.sources.bytes() as u64 > MAX_FILE_BYTES)
            {
                return refusal(
                    inputs,
                    "with {}, the netlist is larger than 256 MiB",
                    "include only the models that it uses",
                );
            }
            let bytes = match fs::read(&path) {
                Ok(bytes) => bytes,
                Err(error) => {
                    return refusal(inputs, &format!("cannot read {{}}: {error}"), "check its permissions");
                }
            };
            budget.has_read(&path);
            let (text, offset) =
                inputs.decode(&path.display().to_string(), &bytes, |_, line| code(line), budget)?;
            let mut inner = cards(&text, offset).map_err(|found| inputs.failure(&found))?;
            if card.head.is(".lib") && identity.1.is_none() {
                without_parts(&mut inner, inputs);
            }
            let opens = |card: &Card| card.head.is(".lib") && Some(reference(card).0.key()) == identity.1;
            if let Some(section) = identity.1.as_ref().filter(|_| !inner.iter().any(opens)) {
                return refusal(
                    inputs,
                    &format!("{{}} has no section `{section}`"),
                    "check the name after the file's",
                );
            }
            self.count += 1;
            self.open.push(identity);
            self.add(inner, [path.parent().unwrap_or(&path), folders[1]], inputs, budget)?;
            self.open.pop();
        }
        Ok(())
    }
}
