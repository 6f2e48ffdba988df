//! Tokens, and the table of the names in them.

use std::ops::Range;

use minora_poly::Int;
use rustc_hash::FxHashMap;

use crate::Place;
use crate::error::{Result, fault};

/// The deepest nesting of brackets and powers.
pub const MOST_DEPTH: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
    Angle,
    Quote,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A small integer.
    Integer(u32),
    /// Any other number, by its position in [`Tokens::numbers`].
    Number(u32),
    /// By its position in [`Tokens::names`].
    Name(u32),
    /// All that is inside a bracket whose text stood before, by its position in [`Tokens::repeated`].
    Repeat(u32),
    Plus,
    Minus,
    Times,
    Over,
    Power,
    /// With the number of tokens from here to its partner.
    Open(Bracket, u32),
    Close(Bracket),
    Comma,
    Semicolon,
    Colon,
    Equals,
    NotEquals,
    /// `<` or `>`.
    Order,
    Bar,
    Line,
}

impl Kind {
    pub fn starts_value(self) -> bool {
        matches!(self, Self::Integer(_) | Self::Number(_) | Self::Name(_) | Self::Open(..))
    }

    pub fn ends_value(self) -> bool {
        matches!(self, Self::Integer(_) | Self::Number(_) | Self::Name(_) | Self::Close(_))
    }

    pub fn is_operator(self) -> bool {
        matches!(self, Self::Plus | Self::Minus | Self::Times | Self::Over | Self::Power | Self::Equals)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub place: Place,
}

/// A token that is no part of a formula.
struct Separator {
    at: u32,
    kind: Kind,
    /// The first position within its innermost bracket.
    within: u32,
}

/// Consecutive tokens.
pub type Span = Range<usize>;

/// The tokens of all sources.
#[derive(Default)]
pub struct Tokens {
    pub list: Vec<Token>,
    pub names: Vec<String>,
    ids: FxHashMap<String, u32>,
    /// Numerators and denominators.
    pub numbers: Vec<(Int, Int)>,
    /// The insides of the brackets that come again.
    pub repeated: Vec<Span>,
    /// The zeros that all exponents stand for.
    pub digits: usize,
    /// What was guessed, for the user to see.
    pub notes: Vec<String>,
    noted: Vec<&'static str>,
    open: Vec<usize>,
    separators: Vec<Separator>,
}

impl Tokens {
    pub fn name_id(&mut self, name: &str) -> u32 {
        self.known_name(name).unwrap_or_else(|| {
            self.ids.insert(name.into(), self.names.len() as u32);
            self.names.push(name.into());
            self.names.len() as u32 - 1
        })
    }

    /// Makes a spelling stand for another name.
    pub fn alias(&mut self, spelled: &str, name: &str) {
        let id = self.name_id(name);
        self.ids.insert(spelled.into(), id);
    }

    /// Adds a note, unless there is one on this topic.
    pub fn note(&mut self, topic: &'static str, text: impl FnOnce() -> String) {
        if !self.noted.contains(&topic) {
            self.noted.push(topic);
            self.notes.push(text());
        }
    }

    /// Whether the innermost open bracket is of this kind.
    pub fn is_in(&self, bracket: Bracket) -> bool {
        self.open
            .last()
            .is_some_and(|&start| matches!(self.list[start].kind, Kind::Open(own, _) if own == bracket))
    }

    pub fn known_name(&self, name: &str) -> Option<u32> {
        self.ids.get(name).copied()
    }

    #[inline(always)]
    pub fn push(&mut self, kind: Kind, place: Place) -> Result<()> {
        match kind {
            Kind::Open(..) if self.open.len() == MOST_DEPTH => {
                return fault(
                    place,
                    format!("brackets are nested more than {MOST_DEPTH} deep"),
                    "multiply out the inner ones",
                );
            }
            Kind::Open(..) => self.open.push(self.list.len()),
            Kind::Close(closing) => {
                let Some(start) = self.open.pop() else {
                    return fault(place, "{} closes no bracket", "remove it, or open a bracket before it");
                };
                let length = (self.list.len() - start) as u32;
                match &mut self.list[start].kind {
                    Kind::Open(opening, distance) if *opening == closing => *distance = length,
                    _ => {
                        return fault(
                            self.list[start].place,
                            "{} is still open when another kind of bracket closes",
                            "close each bracket with its own kind",
                        );
                    }
                }
            }
            Kind::Comma
            | Kind::Semicolon
            | Kind::Colon
            | Kind::Equals
            | Kind::NotEquals
            | Kind::Order
            | Kind::Bar
            | Kind::Line => {
                self.separators.push(Separator { at: self.list.len() as u32, kind, within: self.within() });
            }
            _ => {}
        }
        self.list.push(Token { kind, place });
        Ok(())
    }

    /// The first position within the innermost open bracket.
    fn within(&self) -> u32 {
        self.open.last().map_or(0, |&start| start as u32 + 1)
    }

    /// Whether every bracket is closed.
    pub fn is_balanced(&self) -> bool {
        self.open.is_empty()
    }

    /// Appends balanced tokens that were numbered on their own.
    pub fn append(&mut self, other: Self) {
        let names: Vec<u32> = other.names.iter().map(|name| self.name_id(name)).collect();
        let (first, numbers, repeated) = (self.list.len(), self.numbers.len(), self.repeated.len());
        self.list.extend(other.list.iter().map(|&Token { kind, place }| {
            let kind = match kind {
                Kind::Name(name) => Kind::Name(names[name as usize]),
                Kind::Number(number) => Kind::Number(numbers as u32 + number),
                Kind::Repeat(repeat) => Kind::Repeat(repeated as u32 + repeat),
                kind => kind,
            };
            Token { kind, place }
        }));
        let (shift, outer) = (first as u32, self.within());
        self.separators.extend(other.separators.iter().map(|&Separator { at, kind, within }| Separator {
            at: shift + at,
            kind,
            within: if within == 0 { outer } else { shift + within },
        }));
        self.repeated.extend(other.repeated.iter().map(|span| first + span.start..first + span.end));
        self.numbers.extend(other.numbers);
        self.digits += other.digits;
        other.noted.into_iter().zip(other.notes).for_each(|(topic, text)| self.note(topic, || text));
    }

    /// Ends a source that started at the token `first`, and gives its span. Every bracket must be closed.
    pub fn finish(&mut self, first: usize, end: usize) -> Result<Span> {
        if let Some(start) = self.open.pop() {
            return fault(self.list[start].place, "{} is never closed", "add the closing bracket or quote");
        }
        (0..2).try_for_each(|_| self.push(Kind::Line, Place::new(end..end)))?;
        Ok(first..self.list.len() - 2)
    }

    /// A span without tokens of some kinds at its ends.
    pub fn without_ends(&self, span: &Span, kinds: &[Kind]) -> Span {
        let is_kept = |at: &usize| !kinds.contains(&self.list[*at].kind);
        span.clone()
            .find(is_kept)
            .zip(span.clone().rfind(is_kept))
            .map_or(span.end..span.end, |(first, last)| first..last + 1)
    }

    /// A span without line ends at its ends.
    pub fn trimmed(&self, span: &Span) -> Span {
        self.without_ends(span, &[Kind::Line])
    }

    /// The bracket and the inside of a span that is one bracketed group.
    pub fn group(&self, span: &Span) -> Option<(Bracket, Span)> {
        let Kind::Open(bracket, distance) = self.list[span.clone()].first()?.kind else { return None };
        (distance as usize + 1 == span.len()).then(|| (bracket, span.start + 1..span.end - 1))
    }

    /// The positions in a span that are outside its brackets, counting each bracketed group at its start.
    pub fn outer(&self, span: &Span) -> impl Iterator<Item = usize> + Clone + use<'_> {
        let end = span.end;
        let next = move |&at: &usize| {
            Some(
                at + 1 + if let Kind::Open(_, distance) = self.list[at].kind { distance as usize } else { 0 },
            )
            .filter(|&at| at < end)
        };
        std::iter::successors(Some(span.start).filter(|&at| at < end), next)
    }

    /// The position and kind of each separator in a span that is outside its brackets. No formula is looked at.
    pub fn separators(&self, span: &Span) -> impl Iterator<Item = (usize, Kind)> + use<'_> {
        let (start, end) = (span.start as u32, span.end as u32);
        let from = &self.separators[self.separators.partition_point(|other| other.at < start)..];
        let outer =
            from.iter().take_while(move |other| other.at < end).filter(move |other| other.within <= start);
        outer.map(|separator| (separator.at as usize, separator.kind))
    }

    /// Visits the position of each token in some spans, and once those that a repeat stands for.
    pub fn visit<'s>(&self, spans: impl Iterator<Item = &'s Span>, mut job: impl FnMut(usize)) {
        let (mut seen, mut open) = (vec![false; self.repeated.len()], Vec::new());
        for span in spans {
            open.push(span.clone());
            while let Some(span) = open.pop() {
                for at in span {
                    match self.list[at].kind {
                        Kind::Repeat(id) if std::mem::replace(&mut seen[id as usize], true) => {}
                        Kind::Repeat(id) => open.push(self.repeated[id as usize].clone()),
                        _ => job(at),
                    }
                }
            }
        }
    }

    /// Whether some name in a span passes a test.
    pub fn mentions(&self, span: &Span, test: &impl Fn(u32) -> bool) -> bool {
        self.list[span.clone()].iter().any(|token| match token.kind {
            Kind::Name(name) => test(name),
            Kind::Repeat(id) => self.mentions(&self.repeated[id as usize], test),
            _ => false,
        })
    }

    /// The parts of a span between separators that are outside its brackets.
    pub fn split(&self, span: &Span, is_separator: impl Fn(Kind) -> bool) -> Vec<Span> {
        let mut start = span.start;
        let ends =
            self.separators(span).filter_map(|(at, kind)| is_separator(kind).then_some(at)).chain([span.end]);
        ends.map(|end| std::mem::replace(&mut start, end + 1)..end).collect()
    }

    /// Whether a span has a separator of this kind outside its brackets.
    pub fn has(&self, span: &Span, kind: Kind) -> bool {
        self.separators(span).any(|separator| separator.1 == kind)
    }

    /// The text that a span covers. An empty one points at the token that ends it, or else behind the one before.
    pub fn place(&self, span: &Span) -> Place {
        match (&self.list[span.clone()], self.list.get(span.end).filter(|token| token.kind != Kind::Line)) {
            ([first, .., last], _) => first.place.to(last.place),
            ([only], _) | ([], Some(only)) => only.place,
            ([], None) => self.list[..span.start].last().map_or(Place::default(), |before| before.place),
        }
    }
}
