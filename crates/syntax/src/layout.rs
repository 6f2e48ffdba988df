//! Cuts the tokens of a file into declarations and either equations or the cells of a matrix.

use crate::Place;
use crate::error::{Result, fault};
use crate::token::{Kind, Span, Tokens};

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
    Matrix(Vec<Vec<Span>>),
}

pub struct Layout {
    pub declarations: Declarations,
    pub body: Body,
}

impl Body {
    /// All formulas.
    pub fn spans(&self) -> impl Iterator<Item = &Span> {
        let (equations, rows) = match self {
            Self::Equations(equations) => (&equations[..], &[][..]),
            Self::Matrix(rows) => (&[][..], &rows[..]),
        };
        equations.iter().flatten().chain(rows.iter().flatten())
    }
}

pub fn layout(tokens: &Tokens, file: &Span) -> Result<Layout> {
    let (mut declarations, mut lines) = (Declarations::default(), Vec::new());
    for line in tokens.split(file, |kind| kind == Kind::Line).into_iter().filter(|line| !line.is_empty()) {
        let [Kind::Name(key), Kind::Colon] = [0, 1].map(|k| tokens.list[line.start + k].kind) else {
            lines.push(line);
            continue;
        };
        let slot = match tokens.names[key as usize].to_lowercase().as_str() {
            "unknowns" => &mut declarations.unknowns,
            "wanted" => &mut declarations.wanted,
            "parameters" => &mut declarations.parameters,
            _ => {
                return fault(
                    tokens.list[line.start].place,
                    "{} is not a declaration",
                    "declare `unknowns:`, `wanted:` or `parameters:`",
                );
            }
        };
        slot.get_or_insert_default().extend(name_list(tokens, &(line.start + 2..line.end))?);
    }
    if lines.is_empty() {
        return fault(
            tokens.place(file),
            "there is no equation and no matrix here",
            "write one equation a line, such as `a*x + y = 1`, or one row a line, such as `a, 1`",
        );
    }
    let has_equations = lines.iter().any(|line| tokens.has(line, Kind::Equals));
    let body = if has_equations {
        Body::Equations(lines.iter().map(|line| equation(tokens, line)).collect::<Result<_>>()?)
    } else {
        matrix(tokens, &lines)?
    };
    Ok(Layout { declarations, body })
}

/// Names with commas or spaces between them.
pub fn name_list(tokens: &Tokens, span: &Span) -> Result<NameList> {
    let names = tokens.list[span.clone()].iter().filter(|token| token.kind != Kind::Comma).map(|token| {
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

fn matrix(tokens: &Tokens, lines: &[Span]) -> Result<Body> {
    let rows: Vec<Vec<Span>> =
        lines.iter().map(|line| tokens.split(line, |kind| kind == Kind::Comma)).collect();
    match rows.iter().zip(lines).find(|(row, _)| row.len() != rows[0].len()) {
        None => Ok(Body::Matrix(rows)),
        Some((row, line)) => {
            let count =
                |row: &[Span]| format!("{} {}", row.len(), if row.len() == 1 { "entry" } else { "entries" });
            let message =
                format!("the row {{}} has {}, but the first row has {}", count(row), count(&rows[0]));
            fault(tokens.place(line), message, "give every row the same length; write 0 for a missing entry")
        }
    }
}
