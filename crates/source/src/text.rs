//! The texts that places refer to.

use std::ops::Range;
use std::sync::Arc;

use minora_model::Place;
use unicode_normalization::UnicodeNormalization;

/// A named text.
#[derive(Clone, Debug)]
pub struct Source {
    /// A file name, or an option such as `--at`.
    pub name: String,
    /// The text, with `\n` as its only line end.
    pub text: Arc<String>,
}

/// A text without the codes that give a terminal's output its colours.
fn without_colours(text: &str) -> String {
    let mut parts = text.split('\u{1b}');
    let mut plain = String::from(parts.next().unwrap_or(""));
    for part in parts {
        let code = part
            .strip_prefix('[')
            .map(|code| code.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
        match code.and_then(|code| code.strip_prefix(['m', 'K'])) {
            Some(rest) => plain.push_str(rest),
            None => plain.extend(["\u{1b}", part]),
        }
    }
    plain
}

impl Source {
    /// A text with any kind of line ends, colour codes, and accents in either Unicode form.
    pub fn new(name: &str, text: impl Into<String>) -> Self {
        let mut text = text.into();
        text.truncate(text.trim_end_matches('\u{1a}').len());
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if text.contains('\u{1b}') {
            text = without_colours(&text);
        }
        if !text.is_ascii() {
            let lines = text.trim_start_matches('\u{feff}').replace(['\u{85}', '\u{2028}', '\u{2029}'], "\n");
            text = lines.replace('µ', "μ").nfc().collect();
        }
        Self::verbatim(name, text)
    }

    /// A text as it is.
    pub fn verbatim(name: &str, text: String) -> Self {
        Self { name: name.into(), text: Arc::new(text) }
    }
}

/// Texts whose bytes are numbered one after the other, with one number between any two.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    /// Adds a text, and gives the number of its first byte.
    pub fn push(&mut self, source: Source) -> usize {
        let offset = self.bytes();
        self.0.push(source);
        offset
    }

    /// The number that the first byte of the next text will have.
    pub fn bytes(&self) -> usize {
        self.texts().map(|text| text.len() + 1).sum()
    }

    /// The texts, in order.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|source| source.text.as_str())
    }

    /// A hash of all texts. Checkpoints store it, so it stays as it is.
    pub fn fingerprint(&self) -> u128 {
        let mut hasher = xxhash_rust::xxh3::Xxh3::new();
        for text in self.texts() {
            hasher.update(&(text.len() as u64).to_le_bytes());
            hasher.update(text.as_bytes());
        }
        hasher.digest128()
    }

    /// The source that has a place, and the range of whole characters within its text.
    pub(crate) fn find(&self, place: Place) -> (&Source, Range<usize>) {
        let (mut start, mut rest) = (place.start as usize, &self.0[..]);
        while let [first, others @ ..] = rest
            && start > first.text.len()
            && !others.is_empty()
        {
            (start, rest) = (start - first.text.len() - 1, others);
        }
        let (text, length) = (&rest[0].text, place.end.saturating_sub(place.start) as usize);
        (&rest[0], boundary(text, start)..boundary(text, start + length))
    }
}

/// The first position from `at` on where a character starts, or the end.
pub fn boundary(text: &str, at: usize) -> usize {
    (at..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len())
}

/// The start of a text: as much as is looked at to tell how it is written.
pub fn sample(text: &str) -> &str {
    &text[..boundary(text, 1 << 16)]
}

/// The runs of letters, digits and underscores in a text.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// The lines of a text without their ends, each after the position where it starts.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    text.split('\n').scan(0, |at, line| Some((std::mem::replace(at, *at + line.len() + 1), line)))
}

/// Whether a name fits a pattern, in which `*` stands for any text.
pub fn matches_pattern(name: &str, pattern: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return name == pattern };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = name.strip_prefix(first).and_then(|name| name.strip_suffix(last));
    inner
        .and_then(|inner| {
            middle.split('*').try_fold(inner, |rest, part| Some(&rest[rest.find(part)? + part.len()..]))
        })
        .is_some()
}
