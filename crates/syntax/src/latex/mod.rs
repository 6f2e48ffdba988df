//! Cuts LaTeX into the tokens of the plain syntax. A matrix becomes `[a, b; c, d]`.

mod commands;
mod displays;

use std::ops::Range;

use crate::error::{Result, fault};
use crate::lex::sign;
use crate::token::{Bracket, Kind, Span, Tokens};
use crate::vocabulary::{DECLARATIONS, EULER, is_function, translated};
use crate::{Dialect, Place, number};

const OPEN: Kind = Kind::Open(Bracket::Round, 0);
const CLOSE: Kind = Kind::Close(Bracket::Round);

const FONTS: [&str; 8] =
    ["mathrm", "mathit", "mathbf", "mathsf", "text", "textit", "operatorname", "boldsymbol"];

/// An environment that is open.
struct Environment {
    is_matrix: bool,
    /// The column that has a rule before it.
    rule: Option<usize>,
    column: usize,
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// Where the current command starts.
    start: usize,
    environments: Vec<Environment>,
    tokens: &'a mut Tokens,
}

/// Appends the tokens of the mathematics in a text that starts the sources.
pub fn lex(text: &str, tokens: &mut Tokens) -> Result<Span> {
    let first = tokens.list.len();
    let mut lexer = Lexer { text, at: 0, start: 0, environments: Vec::new(), tokens };
    while lexer.peek().is_some()
        && let Some(key) = DECLARATIONS.into_iter().find(|key| lexer.rest().starts_with(&format!("{key}:")))
    {
        (lexer.start, lexer.at) = (lexer.at, lexer.at + key.len());
        let key = Kind::Name(lexer.tokens.name_id(key));
        lexer.push(&[key])?;
        lexer.line(lexer.at..lexer.rest().find('\n').map_or(text.len(), |length| lexer.at + length))?;
    }
    let body = lexer.at;
    for range in displays::mathematics(&text[body..]) {
        lexer.line(body + range.start..body + range.end)?;
    }
    tokens.finish(first, text.len())
}

impl<'a> Lexer<'a> {
    /// Appends the tokens of a range, and ends the line.
    fn line(&mut self, range: Range<usize>) -> Result<()> {
        let whole = self.text;
        (self.text, self.at) = (&whole[..range.end], range.start);
        while self.peek().is_some() {
            self.item()?;
        }
        self.text = whole;
        self.push(&[Kind::Line])
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next character past spaces and comments.
    fn peek(&mut self) -> Option<char> {
        loop {
            let rest = self.rest().trim_start_matches(|letter: char| letter.is_whitespace() || letter == '~');
            self.at = self.text.len() - rest.len();
            if !rest.starts_with('%') {
                return rest.chars().next();
            }
            self.at += rest.find('\n').unwrap_or(rest.len());
        }
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.peek().is_some() && self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn place(&self) -> Place {
        Place::new(self.start..self.at.max(self.start))
    }

    fn push(&mut self, kinds: &[Kind]) -> Result<()> {
        let place = self.place();
        kinds.iter().try_for_each(|&kind| self.tokens.push(kind, place))
    }

    /// A command without its backslash, or one character.
    fn unit(&mut self) -> &'a str {
        let rest = self.rest();
        let body = rest.strip_prefix('\\').unwrap_or(rest);
        let letters = if body.len() < rest.len() {
            body.bytes().take_while(u8::is_ascii_alphabetic).count()
        } else {
            0
        };
        let length = letters.max(body.chars().next().map_or(0, char::len_utf8));
        self.at += rest.len() - body.len() + length;
        &body[..length]
    }

    /// The text of one argument, without its braces.
    fn raw_argument(&mut self) -> Result<&'a str> {
        if !self.eat("{") {
            return Ok(self.unit());
        }
        let (rest, mut depth) = (self.rest(), 1);
        let end = rest.find(|letter| {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            depth == 0
        });
        let Some(end) = end else {
            return fault(self.place(), "{} is never closed", "add the closing brace");
        };
        self.at += end + 1;
        Ok(&rest[..end])
    }

    /// One argument as a name: its letters and digits, without fonts, and with `_` for commas.
    fn word(&mut self) -> Result<String> {
        let raw = self.raw_argument()?;
        let plain = FONTS
            .iter()
            .fold(raw.replace("\\_", "_"), |text, font| text.replace(&format!("\\{font}{{"), "{"));
        let word: String = plain
            .replace("\\,", "")
            .replace(',', "_")
            .chars()
            .filter(|&letter| !"{}\\ ".contains(letter))
            .collect();
        match word.chars().all(|letter| letter.is_alphanumeric() || letter == '_') && !word.is_empty() {
            true => Ok(word),
            false => fault(
                self.place(),
                "{} is not a name",
                "names and subscripts have letters and digits; remove any other text",
            ),
        }
    }

    /// One argument, in round brackets.
    fn argument(&mut self) -> Result<()> {
        self.push(&[OPEN])?;
        match self.peek() {
            None => return fault(self.place(), "{} needs an argument", "give it one in braces"),
            Some(digit @ '0'..='9') => {
                self.at += 1;
                self.push(&[Kind::Integer(digit as u32 - '0' as u32)])?;
            }
            Some(letter) if letter.is_alphabetic() => {
                let letter = self.unit();
                let name = Kind::Name(self.tokens.name_id(letter));
                self.push(&[name])?;
            }
            Some(_) => self.item()?,
        }
        self.push(&[CLOSE])
    }

    fn name(&mut self, mut name: String) -> Result<()> {
        let end = self.at;
        if self.eat("_") {
            name = format!("{name}_{}", self.word()?);
        } else if name == "e"
            && self.eat("^")
            && !self
                .rest()
                .trim_start_matches(['{', '-'])
                .trim_start_matches(|letter: char| letter.is_ascii_digit())
                .starts_with('}')
            && !self.rest().starts_with(|letter: char| letter.is_ascii_digit())
        {
            (name, self.at) = (EULER.into(), end);
        } else {
            self.at = end;
        }
        let kind = Kind::Name(self.tokens.name_id(translated(&name, is_function(&name), Dialect::Latex)));
        self.push(&[kind])
    }

    fn item(&mut self) -> Result<()> {
        let (Some(letter), rest) = (self.peek(), self.rest()) else { return Ok(()) };
        self.start = self.at;
        if letter.is_ascii_digit()
            || letter == '.' && rest[1..].starts_with(|next: char| next.is_ascii_digit())
        {
            let digits = |text: &str| text.find(|next: char| !next.is_ascii_digit()).unwrap_or(text.len());
            let whole = digits(rest);
            let point = [".", "{,}"]
                .into_iter()
                .find(|point| rest[whole..].strip_prefix(point).is_some_and(|after| digits(after) > 0))
                .unwrap_or("");
            self.at += whole + point.len() + digits(&rest[whole + point.len()..]);
            let kind = number::token(
                &self.text[self.start..self.at].replace("{,}", "."),
                self.place(),
                self.tokens,
            )?;
            return self.push(&[kind]);
        }
        let unit = self.unit();
        match letter {
            '\\' => self.command(unit),
            '$' | '.' => Ok(()),
            '^' => self.push(&[Kind::Power]).and_then(|()| self.argument()),
            '&' => match self.environments.last_mut().filter(|open| open.is_matrix) {
                None => Ok(()),
                Some(open) => {
                    open.column += 1;
                    let kind = if open.rule == Some(open.column) { Kind::Bar } else { Kind::Comma };
                    self.push(&[kind])
                }
            },
            '{' if self.eat("}") => Ok(()),
            '{' => {
                self.push(&[OPEN])?;
                while self.peek().is_some_and(|next| next != '}') {
                    self.item()?;
                }
                if self.eat("}") { self.push(&[CLOSE]) } else { Ok(()) }
            }
            _ if letter.is_alphabetic() => self.name(unit.into()),
            _ => match sign(letter) {
                Some(kind) => self.push(&[kind]),
                None => fault(
                    self.place(),
                    "unexpected character {}",
                    "formulas have numbers, names, + - / ^, \\cdot, \\frac and brackets",
                ),
            },
        }
    }
}
