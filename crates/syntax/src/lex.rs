//! Cuts text into tokens, for every dialect but LaTeX.

use std::ops::Range;

use crate::error::{Result, fault};
use crate::shortcuts::Seen;
use crate::token::{Bracket, Kind, Span, Tokens};
use crate::vocabulary::{CONTAINERS, RATIOS, UNIT, constant, is_function, spreadsheet_error, translated};
use crate::{Dialect, Place, comments, number};

/// Room for up to this many tokens is made at once. What stays unused is never touched.
const RESERVED_TOKENS: usize = 1 << 24;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const FRACTIONS: [(char, u32, u32); 9] = [
    ('½', 1, 2),
    ('⅓', 1, 3),
    ('⅔', 2, 3),
    ('¼', 1, 4),
    ('¾', 3, 4),
    ('⅕', 1, 5),
    ('⅙', 1, 6),
    ('⅛', 1, 8),
    ('⅜', 3, 8),
];

pub struct Lexer<'a> {
    pub text: &'a str,
    /// Where the text starts among all sources.
    pub offset: usize,
    pub dialect: Dialect,
    /// Whether a comma between two digits is a decimal point.
    pub has_decimal_commas: bool,
    pub tokens: &'a mut Tokens,
}

fn digit(letter: char, digits: &str) -> Option<char> {
    char::from_digit(digits.chars().position(|known| known == letter)? as u32, 10)
}

fn is_letter(letter: char) -> bool {
    letter.is_alphabetic() && !matches!(letter, 'ⁿ' | 'ⁱ' | 'ª' | 'º' | 'ᵀ' | 'ˣ') || letter == '_'
}

/// An operator or a separator of one character.
pub fn sign(letter: char) -> Option<Kind> {
    Some(match letter {
        '+' | '＋' => Kind::Plus,
        '-' | '−' | '–' | '—' | '‐' | '‑' | '‒' | '－' => Kind::Minus,
        '*' | '×' | '·' | '⋅' | '∗' | '∙' => Kind::Times,
        '/' | '÷' | '⁄' | '∕' => Kind::Over,
        '^' => Kind::Power,
        '(' => Kind::Open(Bracket::Round, 0),
        '[' => Kind::Open(Bracket::Square, 0),
        '{' => Kind::Open(Bracket::Curly, 0),
        ')' => Kind::Close(Bracket::Round),
        ']' => Kind::Close(Bracket::Square),
        '}' => Kind::Close(Bracket::Curly),
        ',' => Kind::Comma,
        ';' => Kind::Semicolon,
        ':' => Kind::Colon,
        '=' => Kind::Equals,
        '≠' => Kind::NotEquals,
        '|' => Kind::Bar,
        '<' | '>' => Kind::Order,
        _ => return None,
    })
}

impl Lexer<'_> {
    /// Appends the tokens of all but the skipped ranges, and gives their span.
    pub fn run(mut self, skipped: &[Range<usize>]) -> Result<Span> {
        let (first, mut at) = (self.tokens.list.len(), 0);
        self.tokens.list.reserve(self.text.len().min(RESERVED_TOKENS));
        let mut seen = Seen::default();
        for range in skipped.iter().chain([&(self.text.len()..self.text.len())]) {
            at = self.range(at..range.start, &mut seen)?.max(range.end);
        }
        self.tokens.finish(first, self.offset + at)
    }

    /// Appends the tokens of a text that stands within another.
    pub fn inside(mut self) -> Result<()> {
        let mut at = 0;
        while at < self.text.len() {
            at += self.next(at)?;
        }
        Ok(())
    }

    fn push(&mut self, kinds: &[Kind], range: Range<usize>) -> Result<usize> {
        let place = Place::new(self.offset + range.start..self.offset + range.end);
        kinds.iter().try_for_each(|&kind| self.tokens.push(kind, place))?;
        Ok(range.len())
    }

    /// Reads what starts at a position, and gives its length.
    pub fn next(&mut self, at: usize) -> Result<usize> {
        use Dialect::{Maple, Mathematica, Matlab, Maxima};
        let (rest, offset) = (&self.text[at..], self.offset);
        let Some(letter) = rest.chars().next() else { return Ok(1) };
        let line = || rest.find('\n').unwrap_or(rest.len());
        let ends_line = |length: usize| {
            rest[length..line()].split(['#', '%']).next().is_some_and(|tail| tail.trim().is_empty())
        };
        let closed = |length: Option<usize>| {
            let unclosed = || {
                fault(Place::new(offset + at..offset + at + 2), "the comment {} is never closed", "close it")
            };
            length.map_or_else(unclosed, Ok)
        };
        let (kind, length) = match (letter, rest.as_bytes().get(1).copied().unwrap_or(0), self.dialect) {
            (' ', ..) => return Ok(1),
            ('\n', ..) => (Kind::Line, 1),
            ('#', ..) => {
                let Some(error) = spreadsheet_error(rest) else { return Ok(line()) };
                return fault(
                    Place::new(offset + at..offset + at + error.len()),
                    "{} is a spreadsheet's error, not a value",
                    "mend that cell; if this is a comment, put a space after #",
                );
            }
            ('/', b'/', Mathematica) => return Ok(line()),
            ('0'..='9', ..) | ('.', b'0'..=b'9', _) => return self.number(at),
            ('%', b'a'..=b'z', Maxima) | ('\\', b'[', _) => return self.name(at),
            ('%', ..) if self.tokens.list.last().is_none_or(|last| last.kind == Kind::Line) => {
                return closed(comments::percent(rest));
            }
            ('%', _, Matlab) => return Ok(line()),
            ('(', b'*', Mathematica) => return closed(comments::bracketed(rest, ["(*", "*)"])),
            ('/', b'*', Maxima) => return closed(comments::bracketed(rest, ["/*", "*/"])),
            ('\'', _, Matlab)
                if self.text[..at].ends_with([']', ')']) && !self.tokens.is_in(Bracket::Quote) =>
            {
                return fault(
                    Place::new(offset + at..offset + at + 1),
                    "{} transposes, which cannot be done here",
                    "write out the transposed entries",
                );
            }
            ('\\', ..) if ends_line(1) => return Ok((line() + 1).min(rest.len())),
            ('.', b'.', _) if rest.starts_with("...") && ends_line(3) && self.dialect == Matlab => {
                return Ok((line() + 1).min(rest.len()));
            }
            ('.', b'*' | b'/' | b'^', Matlab) => return Ok(1),
            ('*', b'*', _) => (Kind::Power, 2),
            ('=', b'=', _) | ('-', b'>', _) | (':', b'=', _) => (Kind::Equals, 2),
            ('!' | '~', b'=', _) | ('<', b'>', _) => (Kind::NotEquals, 2),
            ('&', b'&', _) => (Kind::Comma, 2),
            ('$', _, Maxima) => (Kind::Semicolon, 1),
            ('<', _, Maple) => (Kind::Open(Bracket::Angle, 0), 1),
            ('>', _, Maple) => (Kind::Close(Bracket::Angle), 1),
            ('"' | '\'' | '“' | '”', ..) if self.tokens.is_in(Bracket::Quote) => {
                (Kind::Close(Bracket::Quote), letter.len_utf8())
            }
            ('"' | '\'' | '“', ..) => (Kind::Open(Bracket::Quote, 0), letter.len_utf8()),
            ('√', ..) => (Kind::Name(self.tokens.name_id("sqrt")), letter.len_utf8()),
            _ if is_letter(letter) => return self.name(at),
            _ if letter.is_whitespace()
                || matches!(letter, '\u{200b}' | '\u{feff}' | '\u{2060}' | '\u{200e}' | '\u{200f}') =>
            {
                return Ok(letter.len_utf8());
            }
            _ => match sign(letter) {
                Some(kind) => (kind, letter.len_utf8()),
                None => return self.raised(at, letter),
            },
        };
        self.push(&[kind], at..at + length)
    }

    /// A superscript, a fraction of one character, or else a fault.
    fn raised(&mut self, at: usize, letter: char) -> Result<usize> {
        let rest = &self.text[at..];
        let unsigned = rest.strip_prefix('⁻').unwrap_or(rest);
        let after = unsigned.trim_start_matches(|letter| SUPERSCRIPTS.contains(letter));
        let digits: String = unsigned[..unsigned.len() - after.len()]
            .chars()
            .filter_map(|letter| digit(letter, SUPERSCRIPTS))
            .collect();
        if let Ok(exponent) = digits.parse() {
            let sign = if unsigned.len() < rest.len() { Kind::Minus } else { Kind::Plus };
            return self
                .push(&[Kind::Power, sign, Kind::Integer(exponent)], at..self.text.len() - after.len());
        }
        let range = at..at + letter.len_utf8();
        let Some(&(_, above, below)) = FRACTIONS.iter().find(|fraction| fraction.0 == letter) else {
            let place = Place::new(self.offset + range.start..self.offset + range.end);
            return fault(
                place,
                format!("unexpected character {{}} (U+{:04X})", u32::from(letter)),
                "formulas have numbers, names, + - * / ^ and brackets",
            );
        };
        self.tokens.numbers.push((u64::from(above).into(), u64::from(below).into()));
        self.push(&[Kind::Number(self.tokens.numbers.len() as u32 - 1)], range)
    }

    fn number(&mut self, at: usize) -> Result<usize> {
        let rest = &self.text[at..];
        let length = number::length(rest.as_bytes(), if self.has_decimal_commas { b',' } else { b'.' });
        let kind = number::token(
            &rest[..length],
            Place::new(self.offset + at..self.offset + at + length),
            self.tokens,
        )?;
        let suffixes = if self.dialect == Dialect::Matlab { "ij" } else { "j" };
        let mut after = rest[length..].chars();
        if matches!(self.dialect, Dialect::Matlab | Dialect::Python)
            && after.next().is_some_and(|letter| suffixes.contains(letter))
            && !after.next().is_some_and(char::is_alphanumeric)
        {
            let unit = Kind::Name(self.tokens.name_id(UNIT));
            return self.push(
                &[Kind::Open(Bracket::Round, 0), kind, Kind::Times, unit, Kind::Close(Bracket::Round)],
                at..at + length + 1,
            );
        }
        self.push(&[kind], at..at + length)
    }

    pub fn name(&mut self, at: usize) -> Result<usize> {
        let (rest, dialect) = (&self.text[at..], self.dialect);
        let is_part = |letter: char| {
            letter.is_ascii_alphanumeric()
                || is_letter(letter)
                || SUBSCRIPTS.contains(letter)
                || letter == '$' && dialect != Dialect::Maxima
        };
        let run = |from: usize| {
            rest[from..].find(|letter| !is_part(letter)).map_or(rest.len(), |length| from + length)
        };
        // The length of a short index in square brackets, such as [1] or [i, j].
        let index = |from: usize| {
            let inside = rest[from..].strip_prefix('[')?;
            let length =
                inside.find(|letter: char| !(letter.is_alphanumeric() || "_, -".contains(letter)))?;
            (length > 0 && inside[length..].starts_with(']'))
                .then(|| (inside[..length].replace(' ', ""), length + 2))
        };
        if let Some((greek, length)) = rest.starts_with('\\').then(|| index(1)).flatten() {
            let name = greek.strip_prefix("Capital").map_or_else(|| greek.to_lowercase(), String::from);
            let kind = Kind::Name(self.tokens.name_id(&name));
            return self.push(&[kind], at..at + 1 + length);
        }
        let mut length = run(usize::from(rest.starts_with(['%', '\\'])));
        if dialect == Dialect::Python
            && rest[length..].starts_with('.')
            && ["np", "numpy", "sp", "sym", "sympy", "math"].contains(&&rest[..length])
        {
            return Ok(length + 1);
        }
        let is_called = rest[length..].starts_with('(')
            || rest[length..].starts_with('[')
                && rest.starts_with(|letter: char| letter.is_ascii_uppercase());
        let word = translated(&rest[..length], is_called, dialect);
        let mut name = std::borrow::Cow::Borrowed(word);
        if let Some(first) = word.find(|letter: char| !letter.is_ascii() && SUBSCRIPTS.contains(letter)) {
            name = format!(
                "{}_{}",
                &word[..first],
                word[first..]
                    .chars()
                    .map(|letter| digit(letter, SUBSCRIPTS).unwrap_or(letter))
                    .collect::<String>()
            )
            .into();
        }
        let is_head = is_function(word) || RATIOS.contains(&word) || CONTAINERS.contains(&word);
        while let Some((inside, more)) = index(length).filter(|_| !is_head) {
            name = if word == "Subscript" { inside.replace(',', "_") } else { format!("{name}[{inside}]") }
                .into();
            length += more;
        }
        if word.starts_with(['%', '\\']) && constant(word).is_none() {
            return fault(
                Place::new(self.offset + at..self.offset + at + length),
                "{} is not a known constant",
                "%i, %pi and %e are",
            );
        }
        let kind = Kind::Name(self.tokens.name_id(&name));
        self.push(&[kind], at..at + length)
    }
}
