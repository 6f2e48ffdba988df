//! Names with their subscripts, primes and indices, and calls.

use std::borrow::Cow;

use minora_source::{Result, fault};

use super::cursor::{Declared, Link, Parser};
use super::numbers::Numerals;
use crate::ast::{Id, Op};
use crate::semantics::Constant;
use crate::words::{self, is_conventional, is_function, is_letter, is_word_part};

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

/// The byte that stands in a text for a matrix that was drawn there.
pub const PICTURE: u8 = 1;

/// A word with `_1` for `₁`.
fn with_plain_subscripts(word: &str) -> Cow<'_, str> {
    let Some(first) = word.find(|letter| SUBSCRIPTS.contains(letter)) else { return word.into() };
    let digit = |letter: char| {
        SUBSCRIPTS.chars().zip('0'..='9').find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1)
    };
    format!("{}_{}", &word[..first], word[first..].chars().map(digit).collect::<String>()).into()
}

/// What stands in the square brackets that a text starts with, if it is only integers and commas.
#[inline]
fn integer_index(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('[')?;
    let length = inside.bytes().position(|byte| !matches!(byte, b'0'..=b'9' | b',' | b'-' | b' ' | b'\n'))?;
    let is_integer = |item: &str| item.trim().parse::<i32>().is_ok();
    (inside.as_bytes()[length] == b']' && inside[..length].split(',').all(is_integer))
        .then(|| &inside[..length])
}

impl<'a> Parser<'a> {
    /// Whether a name starts here.
    #[inline]
    pub fn starts_name(&self) -> bool {
        self.byte(0).is_ascii_alphabetic() || is_letter(self.letter())
    }

    /// The typeset name that starts here in plain text, and its length.
    #[inline]
    pub fn typeset_name(&self) -> Option<(String, usize)> {
        self.ast.spellings.as_ref()?.in_plain_text(self.rest())
    }

    /// An atom as plain text has it.
    pub fn common_atom(&mut self) -> Result<Id> {
        if self.starts_number() {
            self.number(&Numerals::DECIMAL)
        } else if let Some((name, length)) = self.typeset_name() {
            let start = self.at;
            self.advance(length);
            if self.text[start..].starts_with('[') {
                Ok(self.ast.name(&name, self.since(start)))
            } else {
                self.named(&name, start)
            }
        } else if self.starts_name() {
            self.common_name()
        } else {
            self.unnamed_atom()
        }
    }

    /// An atom that is neither a name nor in digits: something in brackets or quotes, or a typeset symbol.
    pub fn unnamed_atom(&mut self) -> Result<Id> {
        let start = self.at;
        match self.letter() {
            '(' => self.round(),
            '[' | '{' if self.is_script => self.list(),
            '[' | '{' => self.group(),
            '"' | '\'' | '“' => self.quoted_formula(),
            '√' => {
                self.advance('√'.len_utf8());
                self.function("sqrt", start)
            }
            letter @ ('ⅈ' | 'ℯ') => {
                self.advance(letter.len_utf8());
                Ok(self.node(
                    Op::Constant(if letter == 'ⅈ' { Constant::Unit } else { Constant::Euler }),
                    &[],
                    start,
                ))
            }
            _ => match self.pictures.iter().find(|picture| picture.0 == start) {
                Some(&(_, matrix)) => {
                    self.advance(1);
                    Ok(matrix)
                }
                None => self.vulgar_fraction().map_or_else(|| self.no_value(), Ok),
            },
        }
    }

    /// Passes a word, with the subscript that follows it as `₁` or as `_{1}`.
    #[inline]
    pub fn subscripted_word(&mut self, has_dollars: bool) -> Cow<'a, str> {
        let rest = self.rest();
        let is_ascii_part =
            |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' && has_dollars;
        let length = rest.bytes().position(|byte| !is_ascii_part(byte)).unwrap_or(rest.len());
        if !matches!(self.byte(length), b'{' | 0x80..) {
            self.advance(length);
            return rest[..length].into();
        }
        let is_part = |letter: char| {
            is_word_part(letter) || SUBSCRIPTS.contains(letter) || letter == '$' && has_dollars
        };
        let word = &rest[..rest.find(|letter| !is_part(letter)).unwrap_or(rest.len())];
        self.advance(word.len());
        let braced = self.rest().strip_prefix('{').filter(|_| word.ends_with('_'));
        let inside = braced.and_then(|rest| {
            let length = rest.find(|letter| !is_word_part(letter) && letter != ',')?;
            (length > 0 && rest[length..].starts_with('}')).then(|| &rest[..length])
        });
        match inside {
            Some(inside) => {
                self.advance(inside.len() + 2);
                format!("{word}{}", inside.replace(',', "_")).into()
            }
            None if word == "π" => "pi".into(),
            None => with_plain_subscripts(word),
        }
    }

    /// Passes the primes after a name, and adds them to it.
    #[inline]
    pub fn add_primes(&mut self, name: &mut Cow<str>) {
        while matches!(self.byte(0), b'\'' | 0xe2) && self.mode.closer != Some(b'\'') {
            let primes = match self.letter() {
                '\'' | '′' | '’' => "'",
                '″' => "''",
                '‴' => "'''",
                _ => return,
            };
            self.advance(self.letter().len_utf8());
            name.to_mut().push_str(primes);
        }
    }

    /// Passes the integer indices after a name, such as `[1,-2]`, and adds them to it.
    #[inline]
    pub fn add_integer_indices(&mut self, name: &mut Cow<'a, str>) {
        while let Some(inside) = integer_index(self.rest()) {
            let start = self.at.saturating_sub(name.len());
            self.advance(inside.len() + 2);
            match name {
                Cow::Borrowed(text)
                    if self.text[..self.at - inside.len() - 2].ends_with(*text)
                        && !inside.contains([' ', '\n']) =>
                {
                    *text = &self.text[start..self.at];
                }
                _ => name.to_mut().extend(["[", &inside.replace([' ', '\n'], ""), "]"]),
            }
        }
    }

    /// Whether the square brackets here hold an index such as `[i, j]` or `[n+1]`, and no factor.
    fn starts_named_index(&self) -> bool {
        let Some(rest) = self.rest().strip_prefix('[') else { return false };
        let end = |signs: &str| {
            rest.find(|letter: char| !is_word_part(letter) && !signs.contains(letter)).unwrap_or(0)
        };
        let (length, formulas) = (end(", -+"), end(", -+*/^"));
        // No factor has a comma.
        if rest[formulas..].starts_with(']') && rest[..formulas].contains(',') {
            return true;
        }
        let is_shift = |item: &str| {
            item.split_once('+').is_none_or(|(name, shift)| {
                let name = name.trim();
                name.starts_with(is_letter) && !is_conventional(name) && shift.trim().parse::<u32>().is_ok()
            })
        };
        length > 0 && rest[length..].starts_with(']') && rest[..length].split(',').all(is_shift)
    }

    /// A name as plain text has it, with any arguments.
    pub fn common_name(&mut self) -> Result<Id> {
        let start = self.at;
        let mut name = self.subscripted_word(true);
        if matches!(self.byte(0), b'[' | b'\'' | 0xe2)
            && words::function(&name).is_none()
            && self.typeset_name().is_none()
        {
            self.add_primes(&mut name);
            self.add_integer_indices(&mut name);
            self.add_primes(&mut name);
            if self.starts_named_index() {
                let (name, indices) = (self.ast.intern(&name), self.arguments(b']')?);
                return Ok(self.node(Op::Indexed(name), &indices, start));
            }
        }
        self.named(&name, start)
    }

    /// The name that was just read from `start` on, or its call if round brackets or a bare argument follow.
    #[inline]
    pub fn named(&mut self, name: &str, start: usize) -> Result<Id> {
        let (next, is_adjacent) = (self.peek(), !self.is_spaced());
        let stands_alone =
            matches!(next, b'+' | b'-' | b')' | b',' | b'\n' | b'=' | b'/' | 0) || self.is_separated();
        if !stands_alone {
            let is_called = is_adjacent && matches!(next, b'(' | b'[');
            if let Some(function) = words::function(name).filter(|_| {
                is_called || is_function(name) && (self.declared)(name).is_none() && self.has_argument()
            }) {
                return self.function(function, start);
            }
            if next == b'(' && (is_adjacent || self.calls_across_space(name)) {
                let (name, arguments) = (self.ast.intern(name), self.arguments(b')')?);
                return Ok(self.node(Op::Applied(name), &arguments, start));
            }
        }
        Ok(self.ast.name(name, self.since(start)))
    }

    /// The same in a language where `name[...]` is always an index.
    pub fn indexed_or_named(&mut self, name: &str, start: usize) -> Result<Id> {
        if self.byte(0) != b'[' || words::function(name).is_some() {
            return self.named(name, start);
        }
        let (name, indices) = (self.ast.intern(name), self.arguments(b']')?);
        Ok(self.node(Op::Indexed(name), &indices, start))
    }

    /// A value with the `.name`, `(arguments)` or `[indices]` that follow it.
    pub fn member_call_or_index(&mut self, value: Id) -> Result<Option<Id>> {
        if self.byte(0) == b'.' && self.rest()[1..].starts_with(is_letter) {
            self.advance(1);
            let member = self.ast.intern(self.word());
            self.advance(self.word().len());
            return Ok(Some(self.extended(Op::Member(member), &[value])));
        }
        self.call_or_index(value)
    }

    /// A value with the `(arguments)` or `[indices]` that follow it. After a number or a bracket, `(` starts a factor.
    pub fn call_or_index(&mut self, value: Id) -> Result<Option<Id>> {
        let is_callable =
            matches!(self.ast.op(value), Op::Member(_) | Op::Applied(_) | Op::Indexed(_) | Op::Invoke)
                || self.ast.op(self.ast.ungrouped(value)) == Op::Function;
        match self.byte(0) {
            _ if self.is_spaced() => Ok(None),
            b'(' if is_callable => self.applied_to(Op::Invoke, value).map(Some),
            b'[' if is_callable
                || matches!(self.ast.op(value), Op::Part | Op::Group | Op::Previous)
                || self.is_indexed_list(value) =>
            {
                self.applied_to(Op::Part, value).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Whether square brackets after a value index a list, and start no further row.
    fn is_indexed_list(&self, value: Id) -> bool {
        self.ast.op(value) == Op::List && self.is_sure && self.mode.ends_at_line && !self.holds_any(b", ")
    }

    /// Whether `name (a)` is a call. In written mathematics it is a product.
    fn calls_across_space(&self, name: &str) -> bool {
        let semantics = self.grammar.semantics();
        (semantics.builtin)(name)
            .is_some_and(|_| name.len() > 1 || self.is_sure && !semantics.calls_with_square_brackets)
            && (self.is_script || !semantics.juxtaposes)
    }

    fn has_argument(&mut self) -> bool {
        self.starts_number()
            || self.starts_factor()
            || "[{^²³⁴⁻".contains(self.letter())
            || self.rest().starts_with("**")
    }

    /// The call of a known function whose name was just read: `f(a, b)`, `sin 2t` or `sin^2(t)`.
    pub fn function(&mut self, function: &str, start: usize) -> Result<Id> {
        let exponent = self.exponent_of_function(start)?;
        let arguments = match self.peek() {
            b'(' => self.arguments(b')')?,
            b'[' => self.arguments(b']')?,
            _ => vec![self.nested(|parser| parser.bare_argument(function == "sqrt"))?],
        };
        let mut call = self.ast.call(function, &arguments, self.since(start));
        // Maple's `log[2](a)`.
        if function == "log" && self.text[..self.at].ends_with(']') && self.byte(0) == b'(' {
            let values = self.arguments(b')')?;
            let above = self.ast.call(function, &values, self.since(start));
            call = self.ast.over(above, call, self.since(start));
        }
        Ok(exponent.map_or(call, |exponent| self.node(Op::Power, &[call, exponent], start)))
    }

    fn exponent_of_function(&mut self, start: usize) -> Result<Option<Id>> {
        let exponent = if self.eat("^") || self.eat("**") {
            let is_negative = self.eat("-");
            self.peek();
            let size = self.nested(|parser| parser.grammar.atom(parser))?;
            Some(if is_negative { self.node(Op::Negative, &[size], start) } else { size })
        } else {
            self.raised_number()
        };
        self.ensure_power_of_function(exponent, start)
    }

    /// Refuses `sin^-1`.
    pub fn ensure_power_of_function(&self, exponent: Option<Id>, start: usize) -> Result<Option<Id>> {
        if exponent.is_some_and(|exponent| self.ast.integer(exponent).is_none_or(|power| power <= 0)) {
            let message = "{} could be a power or an inverse function";
            return fault(self.since(start), message, "put the power after the argument");
        }
        Ok(exponent)
    }

    /// An argument without brackets: one factor, and unless `is_single` the names that follow it.
    fn bare_argument(&mut self, is_single: bool) -> Result<Id> {
        let start = self.at;
        if is_single || self.byte(0) == b'{' {
            return self.grammar.atom(self);
        }
        let mut factors = vec![self.power()?];
        while self.peek() != 0 && !self.is_separated() && self.starts_name() && self.starts_factor() {
            let word = self.word();
            // In `cos t x + sin t y`, the unknowns are not part of the angles.
            if is_function(word) || self.is_unknown(word) {
                break;
            }
            factors.push(self.power()?);
        }
        Ok(if let [only] = factors[..] { only } else { self.node(Op::Product, &factors, start) })
    }

    /// Whether a name is an unknown, as far as is known before the whole input is read.
    pub fn is_unknown(&self, name: &str) -> bool {
        (self.declared)(name)
            .map_or(self.guesses_unknowns && is_conventional(name), |role| role == Declared::Unknown)
    }

    /// An operator among some that starts here.
    pub fn link_among(&self, links: &[(&str, Link)]) -> Option<Link> {
        links.iter().find(|link| self.rest().starts_with(link.0)).map(|link| link.1)
    }
}
