//! Matrices and lists of equations as other systems write them: in brackets and constructors.

use itertools::Itertools;

use crate::Dialect;
use crate::error::{Result, fault};
use crate::table::Separator;
use crate::token::{Bracket, Kind, Span, Tokens};
use crate::vocabulary::CONTAINERS;

pub struct Containers<'a> {
    pub tokens: &'a Tokens,
    pub text: &'a str,
    pub dialect: Dialect,
}

type Rows = Vec<Vec<Span>>;

impl Containers<'_> {
    /// The arguments of a call of one of some functions, if the span is just that.
    pub fn call(&self, span: &Span, functions: &[&str]) -> Option<Vec<Span>> {
        let Kind::Name(name) = self.tokens.list.get(span.start).filter(|_| span.len() > 2)?.kind else {
            return None;
        };
        let (_, inside) = self
            .tokens
            .group(&(span.start + 1..span.end))
            .filter(|_| functions.contains(&&*self.tokens.names[name as usize]))?;
        Some(self.items(&inside))
    }

    fn items(&self, inside: &Span) -> Vec<Span> {
        let mut items = self
            .tokens
            .split(inside, |kind| kind == Kind::Comma)
            .iter()
            .map(|item| self.tokens.trimmed(item))
            .collect_vec();
        items.pop_if(|last| last.start == last.end);
        items
    }

    /// The bracket and the inside of a list. Round brackets make one only with a comma, or around another list.
    fn list(&self, span: &Span) -> Option<(Bracket, Span)> {
        let (bracket, inside) = self.tokens.group(span)?;
        match bracket {
            Bracket::Round | Bracket::Quote if !self.tokens.has(&inside, Kind::Comma) => {
                self.list(&self.tokens.trimmed(&inside))
            }
            Bracket::Quote => None,
            _ => Some((bracket, inside)),
        }
    }

    /// The rows of cells of a span that is a container. A flat list is one row.
    pub fn rows(&self, span: &Span) -> Result<Option<Rows>> {
        if let Some(mut arguments) = self.call(span, &CONTAINERS) {
            arguments.retain(|argument| !self.tokens.has(argument, Kind::Equals));
            let size = |span: &Span| {
                if let (Kind::Integer(size), 1) = (self.tokens.list[span.start].kind, span.len()) {
                    Some(size as usize)
                } else {
                    None
                }
            };
            return match &arguments[..] {
                [only] => self.rows(only),
                [height, width, entries] if size(height).zip(size(width)).is_some() => {
                    let (cells, width) =
                        (self.rows(entries)?.unwrap_or_default().concat(), size(width).unwrap_or(0));
                    if cells.is_empty()
                        || Some(cells.len()) != size(height).and_then(|height| height.checked_mul(width))
                    {
                        return fault(
                            self.tokens.place(span),
                            "{} does not have as many entries as its size says",
                            "write out every entry",
                        );
                    }
                    Ok(Some(cells.chunks(width).map(<[Span]>::to_vec).collect()))
                }
                _ => self.stacked(&arguments),
            };
        }
        let Some((bracket, inside)) = self.list(span) else { return Ok(None) };
        if bracket == Bracket::Angle {
            return self.blocks(&inside).map(Some);
        }
        let parts =
            self.tokens.split(&inside, |kind| matches!(kind, Kind::Comma | Kind::Semicolon | Kind::Line));
        let items = parts
            .iter()
            .flat_map(|part| self.tokens.cells(part, Separator::Spaces, false, self.text))
            .filter(|item| !item.is_empty())
            .collect_vec();
        // In MATLAB, brackets side by side are joined in a row. Everywhere else each is a row.
        if self.dialect != Dialect::Latex
            && let Some(rows) = self.stacked(&items)?
        {
            return Ok(Some(rows));
        }
        let ends_row =
            |kind| kind == Kind::Semicolon || kind == Kind::Line && self.dialect == Dialect::Matlab;
        let rows = self.tokens.split(&inside, ends_row);
        let has_spaces = self.dialect == Dialect::Matlab
            || self.dialect == Dialect::Python && !self.tokens.has(&inside, Kind::Comma);
        let has_spaces = has_spaces && !self.tokens.has(&inside, Kind::Equals);
        Ok(Some(
            rows.iter()
                .map(|row| self.tokens.cells(row, Separator::Token(Kind::Comma), has_spaces, self.text))
                .collect(),
        ))
    }

    /// The rows of containers, one under the other, if all are containers.
    pub fn stacked(&self, items: &[Span]) -> Result<Option<Rows>> {
        let rows: Option<Vec<Rows>> = items.iter().map(|item| self.rows(item)).collect::<Result<_>>()?;
        Ok(rows.filter(|rows| !rows.is_empty()).map(|rows| rows.concat()))
    }

    /// Maple's angle brackets: `|` joins side by side, and `,` one under the other unless there is a `;`.
    fn blocks(&self, inside: &Span) -> Result<Rows> {
        let has_rows = self.tokens.has(inside, Kind::Semicolon);
        let order = [(Kind::Semicolon, false), (Kind::Bar, true), (Kind::Comma, has_rows)];
        self.joined(inside, &order)
    }

    fn joined(&self, span: &Span, order: &[(Kind, bool)]) -> Result<Rows> {
        let span = self.tokens.trimmed(span);
        let [(separator, is_sideways), rest @ ..] = order else {
            return Ok(self.rows(&span)?.unwrap_or_else(|| vec![vec![span]]));
        };
        let parts: Vec<Rows> = self
            .tokens
            .split(&span, |kind| kind == *separator)
            .iter()
            .map(|part| self.joined(part, rest))
            .collect::<Result<_>>()?;
        if !is_sideways {
            return Ok(parts.concat());
        }
        if !parts.iter().map(Vec::len).all_equal() {
            return fault(
                self.tokens.place(&span),
                "the columns of {} differ in height",
                "give every column the same number of entries",
            );
        }
        Ok((0..parts[0].len()).map(|row| parts.iter().flat_map(|part| part[row].clone()).collect()).collect())
    }
}
