//! Cuts plain text into tokens.

use minora_poly::Int;

use crate::Place;
use crate::error::{Result, fault};
use crate::token::{Bracket, Kind, Span, Tokens};

/// The most digits of a number, counting the zeros that its exponent stands for.
pub const MOST_DIGITS: usize = 200_000;

/// Appends the tokens of a text that starts at `offset`, and gives their span.
pub fn lex(text: &str, offset: usize, tokens: &mut Tokens) -> Result<Span> {
    let (first, mut at) = (tokens.list.len(), 0);
    tokens.list.reserve(text.len() / 3);
    while let Some(letter) = text[at..].chars().next() {
        let rest = &text[at..];
        let place = |length: usize| Place::new(offset + at..offset + at + length);
        let (kind, length) = match (letter, rest.as_bytes().get(1)) {
            ('\n', _) => (Some(Kind::Line), 1),
            ('#', _) => (None, rest.find('\n').unwrap_or(rest.len())),
            ('0'..='9', _) | ('.', Some(b'0'..=b'9')) => {
                let length = number_length(rest.as_bytes());
                (Some(number(&rest[..length], place(length), tokens)?), length)
            }
            ('*', Some(b'*')) => (Some(Kind::Power), 2),
            ('=', Some(b'=')) => (Some(Kind::Equals), 2),
            ('!', Some(b'=')) => (Some(Kind::NotEquals), 2),
            _ if letter.is_whitespace() => (None, letter.len_utf8()),
            _ if letter.is_alphabetic() || letter == '_' => {
                let length = rest
                    .find(|next: char| !(next.is_alphabetic() || next.is_ascii_digit() || next == '_'))
                    .unwrap_or(rest.len());
                (Some(Kind::Name(tokens.name_id(&rest[..length]))), length)
            }
            _ => match sign(letter) {
                None => {
                    return fault(
                        place(letter.len_utf8()),
                        "unexpected character {}",
                        "formulas have numbers, names, + - * / ^ and brackets",
                    );
                }
                kind => (kind, letter.len_utf8()),
            },
        };
        kind.map_or(Ok(()), |kind| tokens.push(kind, place(length)))?;
        at += length;
    }
    tokens.finish()?;
    let span = first..tokens.list.len();
    tokens.push(Kind::Line, Place::new(offset + at..offset + at))?;
    Ok(span)
}

fn sign(letter: char) -> Option<Kind> {
    Some(match letter {
        '+' => Kind::Plus,
        '-' => Kind::Minus,
        '*' => Kind::Times,
        '/' => Kind::Over,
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
        '|' => Kind::Bar,
        '<' | '>' => Kind::Order,
        '≠' => Kind::NotEquals,
        _ => return None,
    })
}

/// The length of the digits, fraction and exponent at the start of a text.
fn number_length(text: &[u8]) -> usize {
    let digits = |from: usize| from + text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits(0);
    let mantissa = if text.get(whole) == Some(&b'.') { digits(whole + 1) } else { whole };
    match text[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(mantissa + 2),
        _ => mantissa,
    }
}

/// The exact value of a decimal number.
fn number(text: &str, place: Place, tokens: &mut Tokens) -> Result<Kind> {
    if let Ok(small) = text.parse() {
        return Ok(Kind::Integer(small));
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let shift = exponent.parse::<i32>().ok().map(|exponent| i64::from(exponent) - fraction.len() as i64);
    let Some(shift) = shift.filter(|shift| mantissa.len() + shift.unsigned_abs() as usize <= MOST_DIGITS)
    else {
        return fault(
            place,
            format!("the number {{}} has more than {MOST_DIGITS} digits"),
            "give it a name, and leave it as a parameter",
        );
    };
    let (digits, scale): (Int, _) =
        ([whole, fraction].concat().parse().expect("digits"), Int::from(10).pow(shift.unsigned_abs()));
    tokens.numbers.push(if shift < 0 { (digits, scale) } else { (&digits * &scale, Int::ONE) });
    Ok(Kind::Number(tokens.numbers.len() as u32 - 1))
}
