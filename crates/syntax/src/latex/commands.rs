//! The commands and environments of LaTeX that formulas may have.

use super::{CLOSE, Environment, FONTS, Lexer, OPEN};
use crate::error::{Result, fault};
use crate::token::{Bracket, Kind};
use crate::vocabulary::{EULER, GREEK, UNIT, is_function};

/// Commands that only change the look, with the number of arguments that go with them.
const IGNORED: [(&str, usize); 24] = [
    (",", 0),
    (";", 0),
    (":", 0),
    ("!", 0),
    (" ", 0),
    ("\n", 0),
    ("quad", 0),
    ("qquad", 0),
    ("displaystyle", 0),
    ("textstyle", 0),
    ("nonumber", 0),
    ("notag", 0),
    ("hline", 0),
    ("det", 0),
    ("allowdisplaybreaks", 0),
    ("label", 1),
    ("tag", 1),
    ("phantom", 1),
    ("hphantom", 1),
    ("vphantom", 1),
    ("hspace", 1),
    ("setcounter", 2),
    ("renewcommand", 2),
    ("resizebox", 2),
];

const ACCENTS: [&str; 5] = ["hat", "bar", "tilde", "dot", "ddot"];

impl<'a> Lexer<'a> {
    pub(super) fn command(&mut self, command: &'a str) -> Result<()> {
        match command {
            "[" | "]" | "(" | ")" => Ok(()),
            "{" => self.push(&[OPEN]),
            "}" => self.push(&[CLOSE]),
            "cdot" | "times" | "ast" => self.push(&[Kind::Times]),
            "div" => self.push(&[Kind::Over]),
            "begin" => self.begin(),
            "end" => {
                self.raw_argument()?;
                let is_matrix = self.environments.pop().is_some_and(|open| open.is_matrix);
                self.push(if is_matrix { &[Kind::Close(Bracket::Square)] } else { &[] })?;
                if self.eat("\\right") && self.peek().is_some() {
                    self.unit();
                }
                Ok(())
            }
            "\\" | "cr" => {
                self.at += self
                    .rest()
                    .strip_prefix('[')
                    .and_then(|rest| rest.find(']'))
                    .map_or(0, |length| length + 2);
                let is_matrix = self.environments.last_mut().is_some_and(|open| {
                    open.column = 0;
                    open.is_matrix
                });
                self.push(&[if is_matrix { Kind::Semicolon } else { Kind::Line }])
            }
            "left" | "right" | "big" | "bigl" | "bigr" | "Big" | "Bigl" | "Bigr" | "biggl" | "biggr" => {
                let (start, delimiter) = (self.start, self.peek().map(|_| self.at).unwrap_or(self.at));
                let unit = self.unit();
                // Delimiters around an environment belong to it.
                if self.peek().is_some() && self.rest().starts_with("\\begin") || unit == "." {
                    return Ok(());
                }
                self.at = delimiter + self.text[delimiter..].find(unit).map_or(0, |at| at + unit.len());
                self.start = start;
                match unit {
                    "(" | "[" | "{" => self.push(&[OPEN]),
                    ")" | "]" | "}" => self.push(&[CLOSE]),
                    _ => fault(self.place(), "{} is not a bracket that Minora reads", "use ( ) or [ ]"),
                }
            }
            "frac" | "dfrac" | "tfrac" | "cfrac" => {
                let after_digit =
                    self.tokens.list.last().is_some_and(|last| matches!(last.kind, Kind::Integer(_)));
                let first = self.tokens.list.len();
                self.push(&[OPEN]).and_then(|()| self.argument())?;
                self.push(&[Kind::Over]).and_then(|()| self.argument())?;
                if after_digit
                    && self.tokens.list[first..].iter().all(|token| {
                        matches!(token.kind, Kind::Integer(_) | Kind::Open(..) | Kind::Close(_) | Kind::Over)
                    })
                {
                    return fault(
                        self.tokens.list[first].place,
                        "a number before {} could be a mixed number or a product",
                        "write + or \\cdot between them",
                    );
                }
                self.push(&[CLOSE])
            }
            "sqrt" => {
                let index = self
                    .rest()
                    .strip_prefix('[')
                    .and_then(|rest| rest.split_once(']'))
                    .and_then(|(index, _)| Some((index.parse().ok()?, index.len() + 2)));
                self.at += index.map_or(0, |index| index.1);
                self.push(&[OPEN]).and_then(|()| self.argument())?;
                self.push(&[
                    Kind::Power,
                    OPEN,
                    Kind::Integer(1),
                    Kind::Over,
                    Kind::Integer(index.map_or(2, |index| index.0)),
                    CLOSE,
                    CLOSE,
                ])
            }
            _ if GREEK.contains(&command) || is_function(command) => self.name(command.into()),
            _ if FONTS.contains(&command) => {
                let word = self.word()?;
                self.name(match (command, word.as_str()) {
                    ("mathrm", "i") => UNIT.into(),
                    ("mathrm", "e") => EULER.into(),
                    _ => word,
                })
            }
            _ if ACCENTS.contains(&command) => {
                self.word().and_then(|word| self.name(format!("{word}{command}")))
            }
            _ => match IGNORED.iter().find(|ignored| ignored.0 == command) {
                Some(&(_, arguments)) => (0..arguments).try_for_each(|_| self.raw_argument().map(drop)),
                None => fault(
                    self.place(),
                    "{} is not a command that Minora reads",
                    "write out every entry, with \\frac, \\sqrt, \\cdot, Greek letters and subscripts",
                ),
            },
        }
    }

    fn begin(&mut self) -> Result<()> {
        let name = self.raw_argument()?.trim_end_matches('*');
        let columns =
            if ["array", "alignat", "alignedat"].contains(&name) { self.raw_argument()? } else { "" };
        let body = self.rest().split("\\end").next().unwrap_or("");
        let is_matrix = (name.ends_with("matrix") || name == "array") && !body.contains('=');
        let letters = |text: &str| text.matches(['l', 'c', 'r']).count();
        let rule = columns
            .rsplit_once('|')
            .filter(|(_, after)| letters(after) == 1)
            .map(|(before, _)| letters(before));
        self.environments.push(Environment { is_matrix, rule, column: 0 });
        self.push(if is_matrix { &[Kind::Open(Bracket::Square, 0)] } else { &[] })
    }
}
