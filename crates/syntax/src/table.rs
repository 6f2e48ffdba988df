//! Cuts rows into cells, at commas, semicolons, tabs or spaces.

use itertools::Itertools;

use crate::Place;
use crate::error::{Result, fault};
use crate::token::{Bracket, Kind, Span, Tokens};

/// The cells of a matrix.
#[derive(Default)]
pub struct Table {
    pub rows: Vec<Vec<Span>>,
    /// Whether a bar stands before the last column.
    pub has_right_side: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Token(Kind),
    Tabs,
    /// As in MATLAB: `a -1` is two entries, and `a - 1` is one.
    Spaces,
}

/// Whether the commas of a plain table are decimal points, judged from its text before it is cut up.
pub fn has_decimal_commas(text: &str, skipped: usize) -> Result<bool> {
    let lines = || {
        text[skipped..]
            .lines()
            .map(|line| line.split('#').next().unwrap_or(line).trim())
            .filter(|line| !line.is_empty() && !line.contains(':'))
    };
    let is_decimal = |line: &str, at: usize| {
        line[..at].ends_with(|c: char| c.is_ascii_digit())
            && line[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    let Some(first) = lines().find(|line| line.contains(',')) else { return Ok(false) };
    if !lines().all(|line| line.trim_end_matches(';').contains([';', '\t']) || line.chars().all(|c| c == ';'))
        || lines().any(|line| line.contains('='))
    {
        return Ok(false);
    }
    if !lines().all(|line| line.match_indices(',').all(|(at, _)| is_decimal(line, at))) {
        return Ok(false);
    }
    let place = |line: &str| text.find(line).map_or(Place::default(), |at| Place::new(at..at + line.len()));
    if lines().count() == 1 {
        return fault(
            place(first),
            "in {}, the commas could be decimal points or separators",
            "write decimal points, or put each row on a line of its own",
        );
    }
    match lines().find(|line| line.contains('.')) {
        Some(line) => fault(
            place(line),
            "{} has a point, in a table with decimal commas",
            "remove the separators of thousands, or use decimal points throughout",
        ),
        None => Ok(true),
    }
}

impl Tokens {
    fn is_spaced(&self, at: usize) -> bool {
        self.list[at - 1].place.end < self.list[at].place.start
    }

    /// The first of these that some row has outside its brackets, or else spaces.
    pub fn separator(&self, rows: &[Span], candidates: &[Kind], text: &str) -> Separator {
        let has_tab = |row: &Span| self.outer(row).skip(1).any(|at| self.gap(at, text).contains('\t'));
        let found = candidates.iter().find(|&&kind| rows.iter().any(|row| self.has(row, kind)));
        found.map_or_else(
            || if rows.iter().all(has_tab) { Separator::Tabs } else { Separator::Spaces },
            |&kind| Separator::Token(kind),
        )
    }

    fn gap<'a>(&self, at: usize, text: &'a str) -> &'a str {
        text.get(self.list[at - 1].place.end as usize..self.list[at].place.start as usize).unwrap_or("")
    }

    /// The cells of a row. With `and_spaces`, spaces separate as well as the separator does.
    pub fn cells(&self, row: &Span, separator: Separator, and_spaces: bool, text: &str) -> Vec<Span> {
        let is_break = |at: usize| match self.list[at].kind {
            _ if separator == Separator::Tabs => self.gap(at, text).contains('\t'),
            _ if !(and_spaces || separator == Separator::Spaces)
                || !self.list[at - 1].kind.ends_value()
                || !self.is_spaced(at) =>
            {
                false
            }
            Kind::Plus | Kind::Minus => !self.is_spaced(at + 1),
            kind => kind.starts_value(),
        };
        let mut cells = Vec::new();
        for part in self
            .split(row, |kind| Separator::Token(kind) == separator || kind == Kind::Bar)
            .iter()
            .map(|part| self.trimmed(part))
        {
            let starts = [part.start].into_iter().chain(self.outer(&part).skip(1).filter(|&at| is_break(at)));
            cells.extend(starts.chain([part.end]).tuple_windows().map(|(start, end)| start..end));
        }
        cells
    }

    /// Makes a table of rows of cells. Rows and outer columns that are empty throughout are dropped.
    pub fn table(&self, mut rows: Vec<Vec<Span>>) -> Result<Table> {
        let is_blank = |cell: &Span| {
            cell.is_empty()
                || cell.len() == 2 && matches!(self.list[cell.start].kind, Kind::Open(Bracket::Quote, _))
        };
        rows.retain(|row| !row.iter().all(is_blank));
        let margin =
            rows.iter().map(|row| row.iter().take_while(|cell| is_blank(cell)).count()).min().unwrap_or(0);
        let width = rows
            .iter()
            .map(|row| row.iter().rposition(|cell| !is_blank(cell)).map_or(0, |last| last + 1))
            .max()
            .unwrap_or(0);
        for row in &mut rows {
            row.truncate(width);
            row.drain(..margin);
        }
        let whole = |row: &[Span]| self.place(&(row[0].start..row[row.len() - 1].end.max(row[0].start)));
        if let Some(row) = rows.iter().find(|row| row.len() != rows[0].len()) {
            let count =
                |row: &[Span]| format!("{} {}", row.len(), if row.len() == 1 { "entry" } else { "entries" });
            let message =
                format!("the row {{}} has {}, but the first row has {}", count(row), count(&rows[0]));
            return fault(
                whole(row),
                message,
                "give every row the same length; write 0 for a missing entry, and start a title with #",
            );
        }
        let bars = |row: &[Span]| {
            row.iter().skip(1).positions(|cell| self.list[cell.start - 1].kind == Kind::Bar).collect_vec()
        };
        let has_right_side = rows.iter().any(|row| !bars(row).is_empty());
        match rows.iter().find(|row| has_right_side && bars(row) != [row.len().wrapping_sub(2)]) {
            Some(row) => fault(
                whole(row),
                "in {}, a `|` is missing or misplaced",
                "put one `|` before the last entry of every row, or none at all",
            ),
            None => Ok(Table { rows, has_right_side }),
        }
    }
}
