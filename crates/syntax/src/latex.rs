//! Cuts LaTeX into the tokens of the plain syntax. A matrix becomes `[a, b; c, d]`.

use crate::error::{Result, fault};
use crate::lex::sign;
use crate::token::{Bracket, Kind, Span, Tokens};
use crate::vocabulary::{EULER, GREEK, is_function, translated};
use crate::{Dialect, Place, number};

const OPEN: Kind = Kind::Open(Bracket::Round, 0);
const CLOSE: Kind = Kind::Close(Bracket::Round);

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

const FONTS: [&str; 8] =
    ["mathrm", "mathit", "mathbf", "mathsf", "text", "textit", "operatorname", "boldsymbol"];
const ACCENTS: [&str; 5] = ["hat", "bar", "tilde", "dot", "ddot"];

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

/// Appends the tokens of a text that starts the sources. If it has displayed mathematics, the rest is prose.
pub fn lex(text: &str, tokens: &mut Tokens) -> Result<Span> {
    let (first, body) = (tokens.list.len(), text.find("\\begin{document}").unwrap_or(0));
    let displays = |from: usize| {
        let openers = text[from..]
            .match_indices('\\')
            .map(|(at, _)| from + at)
            .filter(|&at| !text[..at].ends_with('\\'));
        openers
            .filter(|&at| !text[text[..at].rfind('\n').map_or(0, |line| line + 1)..].starts_with('%'))
            .find_map(|at| {
                let name = text[at..].strip_prefix("\\begin{").and_then(|rest| rest.split('}').next());
                let is_display = |name: &&str| {
                    ["align", "alignat", "equation", "eqnarray", "gather", "multline", "displaymath"]
                        .contains(&name.trim_end_matches('*'))
                };
                let closer = if text[at..].starts_with("\\[") {
                    "\\]".into()
                } else {
                    format!("\\end{{{}}}", name.filter(is_display)?)
                };
                Some(at..text[at..].find(&closer).map_or(text.len(), |length| at + length + closer.len()))
            })
    };
    let mut ranges: Vec<_> = std::iter::successors(displays(body), |last| displays(last.end)).collect();
    let inline = text
        .find('$')
        .zip(text.rfind('$'))
        .filter(|(first, last)| first < last && !text[..*first].contains("\\begin"));
    ranges.extend(ranges.is_empty().then(|| inline.map_or(0..text.len(), |(first, last)| first..last)));
    let mut lexer = Lexer { text, at: 0, start: 0, environments: Vec::new(), tokens };
    for range in ranges {
        (lexer.text, lexer.at) = (&text[..range.end], range.start);
        while lexer.peek().is_some() {
            lexer.item()?;
        }
        lexer.push(&[Kind::Line])?;
    }
    tokens.finish(first, text.len())
}

impl<'a> Lexer<'a> {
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

    fn command(&mut self, command: &'a str) -> Result<()> {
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
                    ("mathrm", "i") => "I".into(),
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
