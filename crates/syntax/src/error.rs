//! Faults in the input, with their place, their cause and a hint.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// Bytes that are shown before a fault, and the most that are shown of it and after it.
const CONTEXT: usize = 48;

/// A named text.
#[derive(Clone, Debug)]
pub struct Source {
    /// A file name, or an option such as `--at`.
    pub name: String,
    /// The text, with `\n` as its only line end.
    pub text: String,
    /// If the text only shows a tree, what it is made of.
    pub(crate) pieces: Option<crate::tree::Pieces>,
}

/// A range of bytes in the sources, which are numbered one after the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Place {
    pub(crate) fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    pub(crate) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end.max(self.end) }
    }

    /// The source that has this place, and the range within its text.
    pub(crate) fn within(self, sources: &[Source]) -> (&Source, Range<usize>) {
        let (mut start, mut rest) = (self.start as usize, sources);
        while let [first, others @ ..] = rest
            && start > first.text.len()
            && !others.is_empty()
        {
            (start, rest) = (start - first.text.len() - 1, others);
        }
        let length = rest[0].text.len();
        (&rest[0], start.min(length)..length.min(start + self.len()))
    }

    /// The text at this place.
    pub(crate) fn text(self, sources: &[Source]) -> &str {
        let (source, range) = self.within(sources);
        &source.text[range]
    }

    /// A fault at this place.
    pub fn diagnostic(
        self,
        sources: &[Source],
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Diagnostic {
        let (source, range) = self.within(sources);
        let (before, text) = (&source.text[..range.start], &source.text);
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[range.start..].find('\n').map_or(text.len(), |at| range.start + at);
        let boundary = |at: usize| (at..).find(|&at| text.is_char_boundary(at)).unwrap_or(at);
        let from = boundary(range.start.saturating_sub(CONTEXT).max(line_start));
        let end = boundary(range.end.min(range.start + 2 * CONTEXT).min(line_end));
        let to = boundary((end + CONTEXT).min(line_end));
        let [head, tail] = [from > line_start, to < line_end].map(|is_cut| if is_cut { "..." } else { "" });
        Diagnostic(Box::new(Details {
            message: message.into().replace(
                "{}",
                &format!("`{}{}`", &text[range.start..end], if end < range.end { "..." } else { "" }),
            ),
            hint: hint.into(),
            name: source.name.clone(),
            line: before.matches('\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
            excerpt: format!("{head}{}{tail}", &text[from..to]),
            marked: head.len() + range.start - from..head.len() + end - from,
        }))
    }
}

/// A fault whose place is not yet looked up. `{}` in the message stands for the text at fault.
#[derive(Clone, Debug)]
pub struct Fault {
    pub place: Place,
    pub message: String,
    pub hint: String,
}

pub type Result<T> = std::result::Result<T, Box<Fault>>;

#[cold]
pub fn fault<T>(place: Place, message: impl Into<String>, hint: impl Into<String>) -> Result<T> {
    Err(Box::new(Fault { place, message: message.into(), hint: hint.into() }))
}

/// What is wrong with the input, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    message: String,
    hint: String,
    name: String,
    line: usize,
    column: usize,
    excerpt: String,
    marked: Range<usize>,
}

impl Diagnostic {
    /// The cause.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line and the column in characters, both counted from 1.
    pub fn position(&self) -> (usize, usize) {
        (self.0.line, self.0.column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, hint, name, line, column, excerpt, marked } = &*self.0;
        let snippet = Snippet::source(excerpt)
            .line_start(*line)
            .fold(false)
            .annotation(AnnotationKind::Primary.span(marked.clone()));
        // The excerpt may start in mid-line, so the position goes in the title and not in the snippet.
        let title = format!("{name}:{line}:{column}: {message}");
        let report = Level::ERROR
            .no_name()
            .primary_title(title)
            .element(snippet)
            .element(Level::HELP.with_name("hint").message(hint));
        f.write_str(&Renderer::plain().term_width(240).render(&[report]))
    }
}

impl std::error::Error for Diagnostic {}
