//! Reads a whole input, together with the options that change how it is read.

use std::sync::{Mutex, OnceLock};

use itertools::Itertools;
use minora_budget::{Budget, Stop};
use minora_det::Matrix;
use minora_poly::{Fraction, Poly};
use rayon::prelude::*;

use crate::arithmetic::{Limited, READING_WORK};
use crate::error::{Result, fault};
use crate::evaluate::Evaluator;
use crate::form::Form;
use crate::layout::{Body, Declarations, Layout, NameList, equation, layout, name_list};
use crate::lex::lex;
use crate::names::{Names, Role, used_as_values};
use crate::scope::Scope;
use crate::token::{Kind, Span, Token, Tokens};
use crate::{Call, Diagnostic, Place, Source};

/// The largest input in bytes. Places are 32-bit numbers.
const MOST_BYTES: usize = 1 << 31;

/// Tokens that one thread evaluates at a time.
const PIECE_TOKENS: usize = 1 << 16;

/// Options that change how an input is read. Each is text as a user gave it.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The unknowns, in order. They replace the input's own.
    pub unknowns: Option<String>,
    /// The wanted unknowns. They replace the input's own.
    pub only: Option<String>,
    /// Substitutions, such as `a=1/2, b=c+1`.
    pub at: Option<String>,
    /// Conditions on the parameters, such as `a != 0, p + q = 1`.
    pub assume: Option<String>,
    /// A new parameter that comes before all others.
    pub first_parameter: Option<String>,
    /// More equations in the same unknowns, which become further rows.
    pub appended: Option<Source>,
}

/// A condition on the parameters.
#[derive(Clone, Debug)]
pub struct Assumed {
    /// Its left side minus its right.
    pub value: Fraction,
    /// Whether that vanishes, or does not.
    pub is_zero: bool,
    /// Where it stands.
    pub place: Place,
}

/// A matrix, or the matrix [A | b] of the equations A x = b.
#[derive(Clone, Debug)]
pub struct Input {
    /// The entries. Their variables are the parameters and then the calls.
    pub matrix: Matrix<Fraction>,
    /// Whether the last column is marked as a right side, as it is for equations.
    pub has_right_side: bool,
    /// The names of the unknowns. For a matrix they are those declared, if any.
    pub unknowns: Vec<String>,
    /// The names of the wanted unknowns, if not all are wanted.
    pub wanted: Option<Vec<(String, Place)>>,
    /// The names of the parameters.
    pub parameters: Vec<String>,
    /// The calls.
    pub calls: Vec<Call>,
    /// What the input divides by, even where that cancels.
    pub divisors: Vec<(Poly, Place)>,
    /// The conditions that were given.
    pub assumed: Vec<Assumed>,
    /// Where the first row stands.
    pub first_row: Place,
    /// The texts that places refer to.
    pub sources: Vec<Source>,
}

/// Why an input was not read.
#[derive(Clone, Debug)]
pub enum Failure {
    /// It is faulty.
    Faulty(Diagnostic),
    /// A limit of the caller's was reached.
    Stopped(Stop),
}

/// Reads an input.
pub fn read(source: Source, request: &Request, budget: &Budget) -> std::result::Result<Input, Failure> {
    let options = [
        ("--unknowns", &request.unknowns),
        ("--only", &request.only),
        ("--at", &request.at),
        ("--assume", &request.assume),
    ];
    let sources: Vec<Source> = [source]
        .into_iter()
        .chain(options.map(|(name, text)| Source::new(name, text.as_deref().unwrap_or(""))))
        .chain(request.appended.clone())
        .collect();
    let bytes: usize = sources.iter().map(|source| source.text.len() + 1).sum();
    let mut outcome = (fault(Place::default(), "the input is larger than 2 GiB", "split the system"), None);
    if bytes <= MOST_BYTES {
        let job = |budget: &Budget| {
            let stopped = OnceLock::new();
            outcome = (
                read_sources(&sources, request, Limited { budget, stopped: &stopped }),
                stopped.into_inner(),
            );
            Ok(())
        };
        budget.within(READING_WORK[0] + READING_WORK[1] * bytes as u64, job).map_err(Failure::Stopped)?;
    }
    match outcome {
        (_, Some(stop)) => Err(Failure::Stopped(stop)),
        (Ok(input), _) => Ok(Input { sources, ..input }),
        (Err(fault), _) => Err(Failure::Faulty(fault.place.diagnostic(&sources, fault.message, fault.hint))),
    }
}

fn read_sources(sources: &[Source], request: &Request, limited: Limited) -> Result<Input> {
    let (mut tokens, mut offset, mut spans) = (Tokens::default(), 0, Vec::new());
    for source in sources {
        spans.push(lex(&source.text, offset, &mut tokens)?);
        offset += source.text.len() + 1;
    }
    let Layout { mut declarations, body } = layout(&tokens, &spans[0])?;
    let appended = match spans.get(5).map(|span| layout(&tokens, span)).transpose()?.map(|layout| layout.body)
    {
        Some(Body::Matrix(rows)) => {
            return fault(
                tokens.place(&rows[0][0]),
                "{} is not an equation",
                "write one equation a line, such as `x = 1/a`",
            );
        }
        Some(Body::Equations(equations)) => equations,
        None => Vec::new(),
    };
    let Declarations { unknowns, wanted, parameters } = &mut declarations;
    if let Some(name) = &request.first_parameter {
        parameters.get_or_insert_default().insert(0, (tokens.name_id(name), Place::default()));
    }
    for (given, span, slot) in [(&request.unknowns, &spans[1], unknowns), (&request.only, &spans[2], wanted)]
    {
        if given.is_some() {
            *slot = Some(name_list(&tokens, span)?);
        }
    }
    let first_row = match &body {
        Body::Equations(equations) => tokens.place(&(equations[0][0].start..equations[0][1].end)),
        Body::Matrix(rows) => tokens.place(&(rows[0][0].start..rows[0][rows[0].len() - 1].end)),
    };
    let has_right_side = matches!(body, Body::Equations(_));
    if has_right_side && declarations.unknowns.as_ref().is_none_or(Vec::is_empty) {
        return fault(
            first_row,
            "the unknowns are not named",
            "add a line such as `unknowns: x, y`, or pass --unknowns x,y",
        );
    }
    let (replaced, values) = substitutions(&tokens, &spans[3], &used_as_values(&tokens, body.spans()))?;
    let conditions = conditions(&tokens, &spans[4], &used_as_values(&tokens, body.spans().chain(&values)))?;
    let mentions =
        |span: &Span, name: u32| tokens.list[span.clone()].iter().any(|token| token.kind == Kind::Name(name));
    let kept = replaced
        .iter()
        .zip(&values)
        .filter(|((name, _), value)| mentions(value, *name))
        .map(|((name, _), _)| *name)
        .collect_vec();
    let Names { roles, unknowns, parameters } = Names::new(
        &tokens,
        &declarations,
        &used_as_values(
            &tokens,
            body.spans()
                .chain(&values)
                .chain(appended.iter().flatten())
                .chain(conditions.iter().flat_map(|condition| &condition.0)),
        ),
        &replaced,
        &kept,
    )?;
    let (substitutes, calls) = (vec![None; values.len()], Mutex::default());
    let mut scope = Scope {
        sources,
        tokens: &tokens,
        roles,
        unknowns: unknowns.len(),
        parameters: parameters.len(),
        substitutes,
        calls,
        limited,
    };

    // A substitution waits for the others that it mentions. One that is left over reports the circle.
    let (mut open, mut divisors) = ((0..values.len()).collect_vec(), Vec::new());
    while !open.is_empty() {
        let is_ready =
            |&k: &usize| open.iter().all(|&other| other == k || !mentions(&values[k], replaced[other].0));
        let next = open.remove(open.iter().position(is_ready).unwrap_or(0));
        let mut evaluator = Evaluator::new(&scope);
        let value = evaluator.scalar(&values[next])?;
        divisors.append(&mut evaluator.divisors);
        scope.substitutes[next] = Some(value);
        scope.roles[replaced[next].0 as usize] = Role::Replaced(next);
    }
    let (mut forms, width) = match &body {
        Body::Equations(equations) => (
            rows(&scope, equations, &mut divisors, |evaluator, sides| evaluator.equation(sides))?,
            unknowns.len() + 1,
        ),
        Body::Matrix(cells) => (
            rows(&scope, cells, &mut divisors, |evaluator, cells| matrix_row(evaluator, &tokens, cells))?,
            cells[0].len(),
        ),
    };
    if !appended.is_empty() {
        forms.extend(rows(&scope, &appended, &mut divisors, |evaluator, sides| evaluator.equation(sides))?);
    }
    let mut assumed = Vec::new();
    for ([left, right], is_zero) in conditions {
        let (mut evaluator, place) = (Evaluator::new(&scope), tokens.place(&(left.start..right.end)));
        let value =
            scope.limited.plus(&evaluator.scalar(&left)?, &evaluator.scalar(&right)?.negated(), place)?;
        assumed.extend(evaluator.divisors.into_iter().map(|(divisor, place)| Assumed {
            value: divisor.into(),
            is_zero: false,
            place,
        }));
        assumed.push(Assumed { value, is_zero, place });
    }
    divisors.sort();
    divisors.dedup_by(|later, first| later.0 == first.0);
    let wanted = declarations.wanted.map(|list| {
        list.into_iter().map(|(name, place)| (tokens.names[name as usize].clone(), place)).collect()
    });
    let calls = scope.calls.into_inner().expect("no holder of the lock panics").list;
    Ok(Input {
        matrix: Matrix::new(forms, width),
        has_right_side,
        unknowns,
        wanted,
        parameters,
        calls,
        divisors,
        assumed,
        first_row,
        sources: Vec::new(),
    })
}

/// The names on the left of `a=1, b=2`, and the spans on the right.
fn substitutions(tokens: &Tokens, span: &Span, used: &[bool]) -> Result<(NameList, Vec<Span>)> {
    let (mut names, mut values) = (NameList::new(), Vec::new());
    for part in tokens
        .split(span, |kind| matches!(kind, Kind::Comma | Kind::Semicolon | Kind::Line))
        .iter()
        .filter(|part| !part.is_empty())
    {
        let [left, right] = equation(tokens, part).or_else(|_| {
            fault(tokens.place(part), "{} is not a substitution", "write name=value, such as a=1/2")
        })?;
        let [name] = name_list(tokens, &left)?[..] else {
            return fault(tokens.place(&left), "{} is not one name", "write name=value, such as a=1/2");
        };
        names.push(name);
        values.push(right);
    }
    let in_values = used_as_values(tokens, values.iter());
    match names.iter().find(|(name, _)| !used[*name as usize] && !in_values[*name as usize]) {
        Some(&(_, place)) => {
            fault(place, "{} does not occur in the input", "names are case-sensitive; check the spelling")
        }
        None => Ok((names, values)),
    }
}

/// The sides of each of `a != 0, p + q = 1`, and whether they are equal.
fn conditions(tokens: &Tokens, span: &Span, used: &[bool]) -> Result<Vec<([Span; 2], bool)>> {
    let condition = |part: &Span| {
        let is_known = |token: &Token| matches!(token.kind, Kind::Name(name) if used[name as usize]);
        match &tokens.split(part, |kind| matches!(kind, Kind::Equals | Kind::NotEquals))[..] {
            [left, right] if !tokens.has(part, Kind::Order) => {
                match tokens.list[part.clone()].iter().any(is_known) {
                    true => Ok(([left.clone(), right.clone()], tokens.has(part, Kind::Equals))),
                    false => fault(
                        tokens.place(part),
                        "{} has no parameter of the input",
                        "names are case-sensitive; check the spelling",
                    ),
                }
            }
            _ => fault(
                tokens.place(part),
                "{} cannot be assumed",
                "parameters are complex, so write one `=` or `!=`, such as `R != 0`",
            ),
        }
    };
    tokens
        .split(span, |kind| matches!(kind, Kind::Comma | Kind::Semicolon | Kind::Line))
        .iter()
        .filter(|part| !part.is_empty())
        .map(condition)
        .collect()
}

fn matrix_row(evaluator: &mut Evaluator, tokens: &Tokens, cells: &[Span]) -> Result<Form> {
    let is_zero = |cell: &Span| cell.len() == 1 && tokens.list[cell.start].kind == Kind::Integer(0);
    let entries = cells
        .iter()
        .enumerate()
        .filter(|(_, cell)| !is_zero(cell))
        .map(|(column, cell)| Ok((column, evaluator.scalar(cell)?)));
    entries.filter_ok(|entry: &(usize, Fraction)| !entry.1.is_zero()).collect()
}

/// Evaluates the rows, in parallel where there are many. Of several faults, the first is reported.
fn rows<T: Sync>(
    scope: &Scope,
    rows: &[T],
    divisors: &mut Vec<(Poly, Place)>,
    row: impl Fn(&mut Evaluator, &T) -> Result<Form> + Sync,
) -> Result<Vec<Form>> {
    let piece = |rows: &[T]| {
        let mut evaluator = Evaluator::new(scope);
        let forms: Result<Vec<Form>> = rows.iter().map(|each| row(&mut evaluator, each)).collect();
        forms.map(|forms| (forms, evaluator.divisors))
    };
    let run = |pieces: usize| rows.par_chunks(rows.len().div_ceil(pieces)).map(piece).collect::<Vec<_>>();
    let pieces = (scope.tokens.list.len() / PIECE_TOKENS).clamp(1, 2 * rayon::current_num_threads());
    let known = scope.calls.lock().expect("no holder of the lock panics").clone();
    let mut results = run(pieces);
    // Calls are numbered as they are met, so threads must not race for them.
    if pieces > 1
        && std::mem::replace(&mut *scope.calls.lock().expect("no holder of the lock panics"), known.clone())
            .list
            .len()
            > known.list.len()
    {
        results = run(1);
    }
    let mut all = Vec::with_capacity(rows.len());
    for result in results {
        let (forms, more) = result?;
        all.extend(forms);
        divisors.extend(more);
    }
    Ok(all)
}
