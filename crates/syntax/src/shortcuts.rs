//! The lexer's shortcuts for what large files consist of: plain operators, and names and brackets that repeat.

use rustc_hash::FxHashMap;

use crate::Place;
use crate::error::Result;
use crate::lex::Lexer;
use crate::token::{Bracket, Kind};

/// The longest bracket, in bytes, that is recognised when it comes again.
const REPEATED_BYTES: usize = 400;

/// What has been read so far, by its text.
#[derive(Default)]
pub struct Seen<'a> {
    names: FxHashMap<&'a [u8], Kind>,
    /// The position of a bracket's first token, and its number once it has come again.
    brackets: FxHashMap<&'a [u8], (usize, Option<u32>)>,
}

/// The short round bracket at the start of a text, if it has a formula with an operator and nothing unusual.
fn plain_bracket(text: &[u8]) -> Option<&[u8]> {
    let (mut depth, mut has_operator) = (0, false);
    for (at, byte) in text.iter().take(REPEATED_BYTES).enumerate() {
        match byte {
            b'(' => depth += 1,
            b')' if depth == 1 => return has_operator.then(|| &text[..=at]),
            b')' => depth -= 1,
            b'+' | b'-' | b'*' | b'/' | b'^' => has_operator = true,
            b' ' | b'_' | b'.' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {}
            _ => break,
        }
    }
    None
}

impl<'a> Lexer<'a> {
    /// The same as `next`, and faster.
    #[inline]
    pub fn common(&mut self, at: usize, seen: &mut Seen<'a>) -> Result<usize> {
        let rest = &self.text.as_bytes()[at..];
        let run =
            |is_part: fn(&u8) -> bool| rest.iter().position(|byte| !is_part(byte)).unwrap_or(rest.len());
        let ends_token = |at: usize| matches!(rest[at..], [b' ' | b'\n' | b')' | b'+' | b'-' | b'/' | b'^', ..] | [b'*', b'(' | b'A'..=b'Z' | b'a'..=b'z', ..]);
        let (kind, length) = match *rest {
            [b' ', ..] => return Ok(1),
            [b'+', ..] => (Kind::Plus, 1),
            [b')', ..] => (Kind::Close(Bracket::Round), 1),
            [b'-', next, ..] if next != b'>' => (Kind::Minus, 1),
            [b'*', next, ..] if next != b'*' => (Kind::Times, 1),
            [b'(', next, ..] if next != b'*' => match self.repeat(at, seen)? {
                Some(length) => return Ok(length),
                None => (Kind::Open(Bracket::Round, 0), 1),
            },
            [b'0'..=b'9', ..] => {
                let length = run(u8::is_ascii_digit);
                if length > 9 || !ends_token(length) {
                    return self.next(at);
                }
                (
                    Kind::Integer(
                        rest[..length].iter().fold(0, |value, digit| 10 * value + u32::from(digit - b'0')),
                    ),
                    length,
                )
            }
            [b'A'..=b'Z' | b'a'..=b'z', ..] => {
                let length = run(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
                if !ends_token(length) {
                    return self.next(at);
                }
                let Some(&kind) = seen.names.get(&rest[..length]) else {
                    self.name(at)?;
                    seen.names.extend(self.tokens.list.last().map(|token| (&rest[..length], token.kind)));
                    return Ok(length);
                };
                (kind, length)
            }
            _ => return self.next(at),
        };
        self.tokens.push(kind, Place::new(self.offset + at..self.offset + at + length))?;
        Ok(length)
    }

    /// Appends a bracket that stood before as a repeat, and gives its length. The arguments of a call are always read.
    fn repeat(&mut self, at: usize, seen: &mut Seen<'a>) -> Result<Option<usize>> {
        let (tokens, start) = (&mut *self.tokens, self.offset + at);
        let is_call = tokens.list.last().is_some_and(|last| matches!(last.kind, Kind::Name(_)));
        let Some(text) = plain_bracket(&self.text.as_bytes()[at..]).filter(|_| !is_call) else {
            return Ok(None);
        };
        let (first, id) = seen.brackets.entry(text).or_insert((tokens.list.len(), None));
        let id = match (*id, tokens.list.get(*first).map(|token| token.kind)) {
            (Some(id), _) => id,
            // The lengths differ if a comment hid one of its brackets.
            (None, Some(Kind::Open(_, distance)))
                if tokens.place(&(*first..*first + distance as usize + 1)).len() == text.len() =>
            {
                tokens.repeated.push(*first + 1..*first + distance as usize);
                *id.insert(tokens.repeated.len() as u32 - 1)
            }
            _ => return Ok(None),
        };
        let end = start + text.len();
        tokens.push(Kind::Open(Bracket::Round, 0), Place::new(start..start + 1))?;
        tokens.push(Kind::Repeat(id), Place::new(start + 1..end - 1))?;
        tokens.push(Kind::Close(Bracket::Round), Place::new(end - 1..end))?;
        Ok(Some(text.len()))
    }
}
