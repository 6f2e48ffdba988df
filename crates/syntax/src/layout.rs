//! Cuts the tokens of a file into declarations and either equations or the cells of a matrix.

use itertools::Itertools;

use crate::containers::Containers;
use crate::error::{Result, fault};
use crate::guess::has_conventional;
use crate::table::{Separator, Table};
use crate::token::{Bracket, Kind, Span, Token, Tokens};
use crate::{Dialect, Place};

/// Names, each with its place.
pub type NameList = Vec<(u32, Place)>;

#[derive(Default)]
pub struct Declarations {
    pub unknowns: Option<NameList>,
    pub wanted: Option<NameList>,
    pub parameters: Option<NameList>,
}

pub enum Body {
    /// The left and right sides.
    Equations(Vec<[Span; 2]>),
    Matrix(Table),
}

pub struct Layout {
    pub declarations: Declarations,
    pub body: Body,
    /// Equations after a matrix, which say what names in it stand for.
    pub definitions: Vec<Span>,
    pub notes: Vec<String>,
}

impl Body {
    /// All formulas.
    pub fn spans(&self) -> impl Iterator<Item = &Span> + Clone {
        let (equations, rows) = match self {
            Self::Equations(equations) => (&equations[..], &[][..]),
            Self::Matrix(table) => (&[][..], &table.rows[..]),
        };
        equations.iter().flatten().chain(rows.iter().flatten())
    }
}

/// Names with commas or spaces between them, in brackets or not.
pub fn name_list(tokens: &Tokens, span: &Span) -> Result<NameList> {
    let is_filler =
        |kind| matches!(kind, Kind::Comma | Kind::Semicolon | Kind::Line | Kind::Open(..) | Kind::Close(_));
    let names = tokens.list[span.clone()].iter().filter(|token| !is_filler(token.kind)).map(|token| {
        match token.kind {
            Kind::Name(name) => Ok((name, token.place)),
            _ => fault(
                token.place,
                "expected a name, and found {}",
                "list names with commas between them, such as `x, y, z`",
            ),
        }
    });
    names.collect()
}

pub fn equation(tokens: &Tokens, span: &Span) -> Result<[Span; 2]> {
    match &tokens.split(span, |kind| kind == Kind::Equals)[..] {
        [left, right] => Ok([left.clone(), right.clone()]),
        [_, second, _, ..] => {
            fault(tokens.list[second.end].place, "this equation has a second {}", "write one equation a line")
        }
        _ => {
            fault(tokens.place(span), "{} has no `=`", "every equation needs one; add `= 0` if that is meant")
        }
    }
}

/// What is `given` replaces the file's own declarations.
pub fn layout(containers: &Containers, file: &Span, given: Declarations) -> Result<Layout> {
    let tokens = containers.tokens;
    let mut layout = Layout {
        declarations: Declarations::default(),
        body: Body::Equations(Vec::new()),
        definitions: Vec::new(),
        notes: Vec::new(),
    };
    let lines = layout.declare(tokens, file)?;
    let Declarations { unknowns, wanted, parameters } = layout.declarations;
    layout.declarations = Declarations {
        unknowns: given.unknowns.or(unknowns),
        wanted: given.wanted.or(wanted),
        parameters: given.parameters.or(parameters),
    };
    if !lines.is_empty() {
        layout.body = match layout.container(containers, &lines)? {
            Some(body) => body,
            None => layout.bare(containers, lines)?,
        };
    }
    if layout.body.spans().next().is_none() {
        return fault(
            tokens.place(file),
            "there is no equation and no matrix here",
            "write one equation a line, such as `a*x + y = 1`, or one row a line, such as `a, 1`",
        );
    }
    Ok(layout)
}

/// What follows `A =`, `A :=` or `A:` at the start of a span.
fn assigned(tokens: &Tokens, span: &Span) -> Option<Span> {
    let [name, sign, ..] = tokens.list[span.clone()] else { return None };
    matches!((name.kind, sign.kind), (Kind::Name(_), Kind::Equals | Kind::Colon))
        .then(|| span.start + 2..span.end)
}

impl Layout {
    /// Reads the declarations, and gives the other lines. A line that ends in an operator goes on.
    fn declare(&mut self, tokens: &Tokens, file: &Span) -> Result<Vec<Span>> {
        let (mut lines, mut pending) = (
            Vec::<Span>::new(),
            tokens
                .split(file, |kind| kind == Kind::Line)
                .into_iter()
                .filter(|line| !line.is_empty())
                .peekable(),
        );
        while let Some(whole) = pending.next() {
            let padded = tokens.without_ends(&whole, &[Kind::Comma, Kind::Semicolon]);
            let mut line = tokens
                .group(&padded)
                .filter(|group| {
                    group.0 == Bracket::Quote
                        && tokens
                            .separators(&group.1)
                            .any(|(_, kind)| matches!(kind, Kind::Colon | Kind::Equals))
                })
                .map_or(whole, |group| group.1);
            let key = match [0, 1].map(|k| tokens.list[line.start + k].kind) {
                [Kind::Name(key), Kind::Colon] => Some(tokens.names[key as usize].to_lowercase()),
                _ => None,
            };
            let slot = match key.as_deref() {
                Some("unknowns") => Some(&mut self.declarations.unknowns),
                Some("wanted") => Some(&mut self.declarations.wanted),
                Some("parameters") => Some(&mut self.declarations.parameters),
                _ => None,
            };
            let is_names = |next: &Span| {
                tokens.list[next.clone()]
                    .iter()
                    .all(|token| matches!(token.kind, Kind::Name(_) | Kind::Comma))
            };
            while let last = tokens.list[line.end - 1].kind
                && let Some(next) = pending.next_if(|next| {
                    if slot.is_some() { last == Kind::Comma && is_names(next) } else { last.is_operator() }
                })
            {
                line.end = next.end;
            }
            match slot {
                Some(slot) => {
                    slot.get_or_insert_default().extend(name_list(tokens, &(line.start + 2..line.end))?)
                }
                None => lines.push(line),
            }
        }
        Ok(lines)
    }

    /// The body of an input that is in brackets or a constructor.
    fn container(&mut self, containers: &Containers, lines: &[Span]) -> Result<Option<Body>> {
        let tokens = containers.tokens;
        let statements = lines.iter().flat_map(|line| tokens.split(line, |kind| kind == Kind::Semicolon));
        let statements = statements
            .map(|statement| tokens.without_ends(&statement, &[Kind::Colon, Kind::Comma, Kind::Line]))
            .filter(|statement| !statement.is_empty());
        let value = |statement: &Span| {
            tokens.trimmed(&assigned(tokens, statement).unwrap_or_else(|| statement.clone()))
        };
        let Some(mut first) = statements.clone().next().as_ref().map(value) else { return Ok(None) };
        if let Some([equations, unknowns, ..]) =
            containers.call(&first, &["Solve", "solve", "linsolve"]).as_deref()
        {
            self.declarations.unknowns.get_or_insert(name_list(tokens, unknowns)?);
            first = equations.clone();
        }
        let Some(mut rows) = containers.rows(&first)? else { return Ok(None) };
        let statements = statements.collect_vec();
        let sides = |cell: &Span| match containers.call(cell, &["Eq", "Equal"]).as_deref() {
            Some([left, right]) => Some(Ok([left.clone(), right.clone()])),
            _ => tokens.has(cell, Kind::Equals).then(|| equation(tokens, cell)),
        };
        if rows.iter().flatten().any(|cell| sides(cell).is_some()) && statements.len() == 1 {
            let cells = rows.iter().flatten().filter(|cell| !cell.is_empty());
            return Ok(Some(Body::Equations(
                cells
                    .map(|cell| sides(cell).unwrap_or_else(|| equation(tokens, cell)))
                    .collect::<Result<_>>()?,
            )));
        }
        let mut has_right_side = false;
        for statement in &statements[1..] {
            match (containers.rows(&value(statement))?, assigned(tokens, statement)) {
                (Some(more), None) => rows.extend(more),
                (Some(side), Some(_))
                    if !has_right_side
                        && side.concat().len() == rows.len()
                        && (side.len() == 1 || side.len() == rows.len()) =>
                {
                    rows.iter_mut().zip(side.concat()).for_each(|(row, cell)| row.push(cell));
                    has_right_side = true;
                    self.notes.push("the second matrix is read as the right side".into());
                }
                (None, _) if containers.dialect == Dialect::Latex => {
                    self.definitions = continued(tokens, statements[1..].to_vec(), &mut Vec::new())?;
                    break;
                }
                _ => {
                    return fault(
                        tokens.place(statement),
                        "{} follows the matrix, and is not its right side",
                        "give one matrix, or a matrix and one column",
                    );
                }
            }
        }
        let table = tokens.table(rows)?;
        Ok(Some(Body::Matrix(Table {
            has_right_side: has_right_side || table.has_right_side && containers.dialect != Dialect::Maple,
            ..table
        })))
    }

    /// The body of an input that is one equation or one row a line.
    fn bare(&mut self, containers: &Containers, mut lines: Vec<Span>) -> Result<Body> {
        let Containers { tokens, text, dialect } = *containers;
        if let Some(line) = lines.iter().find(|line| tokens.list[line.start + 1].kind == Kind::Colon) {
            return fault(
                tokens.list[line.start].place,
                "{} is not a declaration",
                "declare `unknowns:`, `wanted:` or `parameters:`, and start a title with #",
            );
        }
        let is_call = |line: &Span| {
            tokens
                .split(line, |kind| kind == Kind::Comma)
                .iter()
                .any(|part| containers.call(part, &["Eq"]).is_some())
        };
        let count = lines
            .iter()
            .map(|line| tokens.separators(line).filter(|separator| separator.1 == Kind::Equals).count())
            .sum::<usize>();
        // `A =` before a table, or before the one formula that another system assigns.
        let value = assigned(tokens, &lines[0]).filter(|value| {
            let is_table = tokens.list[value.start].kind == Kind::Line
                || tokens.has(&tokens.without_ends(value, &[Kind::Comma]), Kind::Comma);
            count == 1
                && self.declarations.unknowns.is_none()
                && (is_table || dialect != Dialect::Plain && !has_conventional(tokens, lines[0].start))
        });
        if let Some(value) = value {
            lines[0] = tokens.trimmed(&value);
            if dialect == Dialect::Latex {
                lines[0].end = lines[lines.len() - 1].end;
                lines.truncate(1);
            }
        } else if count > 0 || lines.iter().any(is_call) {
            let parts = lines
                .iter()
                .flat_map(|line| tokens.split(line, |kind| matches!(kind, Kind::Comma | Kind::Semicolon)))
                .map(|part| tokens.trimmed(&part));
            let sides = |part: &Span| match containers.call(part, &["Eq"]).as_deref() {
                Some([left, right]) => Ok([left.clone(), right.clone()]),
                _ => equation(tokens, part),
            };
            let parts = continued(tokens, parts.filter(|part| !part.is_empty()).collect(), &mut self.notes)?;
            return Ok(Body::Equations(parts.iter().map(sides).collect::<Result<_>>()?));
        }
        let is_inner =
            |line: &Span| tokens.has(&tokens.without_ends(line, &[Kind::Semicolon]), Kind::Semicolon);
        let has_commas = lines.iter().any(|line| tokens.has(line, Kind::Comma));
        let is_spaced = |line: &Span| {
            tokens
                .split(line, |kind| kind == Kind::Semicolon)
                .iter()
                .all(|row| row.is_empty() || tokens.cells(row, Separator::Spaces, false, text).len() > 1)
        };
        // Semicolons end rows, as in MATLAB, unless they are what stands between the cells.
        if has_commas || !lines.iter().any(is_inner) || lines.len() == 1 && is_spaced(&lines[0]) {
            lines = lines
                .iter()
                .flat_map(|line| tokens.split(line, |kind| kind == Kind::Semicolon))
                .filter(|row| !row.is_empty())
                .collect();
        }
        let separator = match tokens.separator(&lines, &[Kind::Comma, Kind::Semicolon], text) {
            Separator::Spaces if matches!(dialect, Dialect::Latex | Dialect::Mathematica) => {
                Separator::Token(Kind::Comma)
            }
            found => found,
        };
        let table =
            tokens.table(lines.iter().map(|line| tokens.cells(line, separator, false, text)).collect())?;
        if separator == Separator::Spaces && matches!(&table.rows[..], [row] if row.len() > 1) {
            self.notes.push("the spaces are read as separating entries; write * for a product".into());
        }
        let all = |rows: &[Vec<Span>], test: fn(&[Token]) -> bool| {
            rows.iter().flatten().all(|cell| test(&tokens.list[cell.clone()]))
        };
        if table.rows.len() > 2
            && table.rows.len() != table.rows[0].len()
            && all(&table.rows[..1], |cell| matches!(cell, [only] if matches!(only.kind, Kind::Name(_))))
            && all(&table.rows[1..], |cell| !cell.iter().any(|token| matches!(token.kind, Kind::Name(_))))
        {
            self.notes.push("the first row is read as parameters; if it is a header, start it with #".into());
        }
        Ok(Body::Matrix(table))
    }
}

/// Joins the parts of equations that go on over several lines: those that start with an operator.
fn continued(tokens: &Tokens, parts: Vec<Span>, notes: &mut Vec<String>) -> Result<Vec<Span>> {
    let (mut joined, mut parts) = (Vec::<Span>::new(), parts.into_iter().peekable());
    let starts_with_operator = |part: &Span| {
        tokens.list[part.start].kind.is_operator()
            && tokens.list[..part.start].last().is_some_and(|before| before.kind == Kind::Line)
    };
    let mut is_whole = false;
    while let Some(part) = parts.next() {
        let has_equals = tokens.has(&part, Kind::Equals);
        match joined.last_mut().filter(|last| {
            starts_with_operator(&part)
                && tokens.list[last.end].kind == Kind::Line
                && !(is_whole && has_equals)
        }) {
            Some(last) => {
                if is_whole
                    && parts
                        .peek()
                        .is_some_and(|next| starts_with_operator(next) && tokens.has(next, Kind::Equals))
                {
                    return fault(
                        tokens.place(&part),
                        "{} could go with the equation above or the one below",
                        "end the line that it continues with the operator",
                    );
                }
                if is_whole && notes.is_empty() {
                    notes.push(
                        "a line that starts with an operator and has no `=` continues the one before".into(),
                    );
                }
                (last.end, is_whole) = (part.end, is_whole || has_equals);
            }
            None => {
                joined.push(part);
                is_whole = has_equals;
            }
        }
    }
    Ok(joined)
}
