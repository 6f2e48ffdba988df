//! Reads a whole input, together with the options that change how it is read.

use std::sync::{Mutex, OnceLock};

use itertools::Itertools;
use minora_budget::{Budget, Stop};
use minora_det::Matrix;
use minora_poly::{Fraction, Poly};

use crate::arithmetic::{Limited, READING_WORK};
use crate::containers::Containers;
use crate::error::{Result, fault};
use crate::evaluate::Evaluator;
use crate::guess::{Spelling, listing};
use crate::layout::{Body, Declarations, Layout, NameList, layout, name_list};
use crate::lex::Lexer;
use crate::names::{Names, Role};
use crate::options::{conditions, items, mentioned, substitutions};
use crate::preamble::{Markers, skipped};
use crate::scope::Scope;
use crate::table::{Table, has_decimal_commas};
use crate::token::{Kind, Span, Tokens};
use crate::{Call, Diagnostic, Dialect, Place, Source, dialect, latex, rows};

/// The largest input in bytes. Places are 32-bit numbers.
const MOST_BYTES: usize = 1 << 31;

/// The positions of the last two sources, after the main text and four options.
const SECOND: usize = 5;
const APPENDED: usize = 6;

/// Options that change how an input is read. Each is text as a user gave it.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The input's syntax, if it is not to be guessed.
    pub dialect: Option<Dialect>,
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
    /// A second matrix in the same parameters.
    pub second: Option<Source>,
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
    /// The second matrix, if there is one.
    pub second: Option<Matrix<Fraction>>,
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
    /// The syntax of the first source. JSON has been turned into another.
    pub dialect: Dialect,
    /// What was guessed.
    pub notes: Vec<String>,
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
pub fn read(mut source: Source, request: &Request, budget: &Budget) -> std::result::Result<Input, Failure> {
    let mut dialect = if source.pieces.is_some() {
        Dialect::Python
    } else {
        request.dialect.unwrap_or_else(|| Dialect::of(&source.text))
    };
    if dialect == Dialect::Json {
        let faulty = |cause| {
            Failure::Faulty(Place::default().diagnostic(
                std::slice::from_ref(&source),
                cause,
                "save it with --format json, and without --form minors or --cases",
            ))
        };
        // Python's dialect never takes a run of letters for a product.
        (source.text, dialect) = (dialect::from_json(&source.text).map_err(faulty)?, Dialect::Python);
    }
    let options = [
        ("--unknowns", &request.unknowns),
        ("--only", &request.only),
        ("--at", &request.at),
        ("--assume", &request.assume),
    ];
    let sources: Vec<Source> = [source]
        .into_iter()
        .chain(options.map(|(name, text)| Source::new(name, text.as_deref().unwrap_or(""))))
        .chain(
            [&request.second, &request.appended]
                .map(|source| source.clone().unwrap_or_else(|| Source::new("", ""))),
        )
        .collect();
    let bytes: usize = sources.iter().map(|source| source.text.len() + 1).sum();
    let mut outcome = (fault(Place::default(), "the input is larger than 2 GiB", "split the system"), None);
    if bytes <= MOST_BYTES {
        let job = |budget: &Budget| {
            let stopped = OnceLock::new();
            outcome = (
                read_sources(&sources, request, dialect, Limited { budget, stopped: &stopped }),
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

/// The tokens of a source. `text` is its text after as many spaces as the sources before it are long.
fn tokenise(source: &Source, text: &str, dialect: Dialect, tokens: &mut Tokens) -> Result<Span> {
    if let Some(pieces) = &source.pieces {
        return crate::tree::tokenise(pieces, text, text.len() - source.text.len(), tokens);
    }
    if dialect == Dialect::Latex {
        return latex::lex(text, tokens);
    }
    let skipped = skipped(text, dialect, &mut tokens.notes)?;
    let has_decimal_commas =
        dialect == Dialect::Plain && has_decimal_commas(text, skipped.last().map_or(0, |range| range.end))?;
    tokens.notes.extend(has_decimal_commas.then(|| "the commas are read as decimal points".into()));
    Lexer { text, offset: 0, dialect, has_decimal_commas, tokens }.run(&skipped)
}

/// The layout of the main text with the options' declarations in it, and the span of each source.
fn lay_out(
    sources: &[Source],
    request: &Request,
    dialect: Dialect,
    tokens: &mut Tokens,
) -> Result<(Layout, Option<Table>, Vec<Span>)> {
    let markers = Markers::of(&sources[0].text);
    markers.renamed.iter().for_each(|(spelled, name)| tokens.alias(spelled, name));
    let (mut spans, mut offset) =
        (vec![tokenise(&sources[0], &sources[0].text, dialect, tokens)?], sources[0].text.len() + 1);
    let mut second = None;
    for (index, source) in sources.iter().enumerate().skip(1) {
        if index == SECOND && request.second.is_some() {
            // It may be in any dialect, and those readers count places from the start of their text.
            let (text, dialect) = (
                " ".repeat(offset) + &source.text,
                if source.pieces.is_some() { Dialect::Python } else { Dialect::of(&source.text) },
            );
            spans.push(tokenise(source, &text, dialect, tokens)?);
            second = Some(layout(
                &Containers { tokens, text: &text, dialect },
                &spans[SECOND],
                Declarations::default(),
            )?);
        } else {
            spans.push(
                Lexer {
                    text: &source.text,
                    offset,
                    dialect: Dialect::Plain,
                    has_decimal_commas: false,
                    tokens,
                }
                .run(&[])?,
            );
        }
        offset += source.text.len() + 1;
    }
    let mut named = |names: Option<Vec<String>>| {
        names.map(|names| names.iter().map(|name| (tokens.name_id(name), Place::default())).collect_vec())
    };
    let (unknowns, parameters, first) = (
        named(markers.unknowns),
        named(markers.parameters),
        named(request.first_parameter.clone().map(|name| vec![name])),
    );
    let option =
        |given: &Option<String>, span: &Span| given.as_ref().map(|_| name_list(tokens, span)).transpose();
    let given = Declarations {
        unknowns: option(&request.unknowns, &spans[1])?.or(unknowns),
        wanted: option(&request.only, &spans[2])?,
        parameters,
    };
    let mut layout = layout(&Containers { tokens, text: &sources[0].text, dialect }, &spans[0], given)?;
    layout.declarations.parameters.get_or_insert_default().splice(..0, first.into_iter().flatten());
    tokens.notes.append(&mut layout.notes);
    // A flat list that has unknowns in it lists formulas that are zero, as SymPy's solvers take them.
    let unknowns = layout
        .declarations
        .unknowns
        .iter()
        .flatten()
        .map(|name| name.0)
        .collect::<rustc_hash::FxHashSet<_>>();
    if let Body::Matrix(table) = &layout.body
        && (table.rows.len() == 1 || table.rows[0].len() == 1)
        && table
            .rows
            .iter()
            .flatten()
            .all(|cell| mentioned(tokens, cell).any(|name| unknowns.contains(&name)))
    {
        tokens.push(Kind::Integer(0), Place::default())?;
        let zero = tokens.finish(tokens.list.len() - 1, 0)?;
        layout.body =
            Body::Equations(table.rows.iter().flatten().map(|cell| [cell.clone(), zero.clone()]).collect());
        tokens.notes.push("each formula is read as equal to 0".into());
    }
    let second = match second.map(|second| (second.body, second.definitions)) {
        Some((Body::Equations(equations), _)) => {
            return fault(
                tokens.place(&equations[0][0]),
                "expected a matrix, and found equations",
                "write one row a line",
            );
        }
        Some((Body::Matrix(table), definitions)) => {
            layout.definitions.extend(definitions);
            Some(table)
        }
        None => None,
    };
    Ok((layout, second, spans))
}

fn read_sources(sources: &[Source], request: &Request, dialect: Dialect, limited: Limited) -> Result<Input> {
    let mut tokens = Tokens::default();
    let (Layout { mut declarations, body, definitions, .. }, second, spans) =
        lay_out(sources, request, dialect, &mut tokens)?;
    let appended = match spans
        .get(APPENDED)
        .filter(|_| request.appended.is_some())
        .map(|span| {
            layout(
                &Containers { tokens: &tokens, text: "", dialect: Dialect::Plain },
                span,
                Declarations::default(),
            )
        })
        .transpose()?
        .map(|layout| layout.body)
    {
        Some(Body::Matrix(table)) => {
            return fault(
                tokens.place(&table.rows[0][0]),
                "{} is not an equation",
                "write one equation a line, such as `x = 1/a`",
            );
        }
        Some(Body::Equations(equations)) => equations,
        None => Vec::new(),
    };
    let (replaced, values) =
        substitutions(&tokens, &[definitions.clone(), items(&tokens, &spans[3])].concat())?;
    let conditions = conditions(&tokens, &items(&tokens, &spans[4]))?;
    let (first, has_equations) =
        (body.spans().next().cloned().unwrap_or_default(), matches!(body, Body::Equations(_)));
    let first_row = tokens.place(&first);

    let spelling = Spelling::new(&tokens, body.spans(), dialect);
    let all_names = || listing(spelling.occurring.iter().map(|name| &tokens.names[name.0 as usize]));
    let ask = format!(
        "name the unknowns with a line such as `unknowns: x, y`, or with --unknowns; the names here are {}",
        all_names()
    );
    let is_guess = has_equations && declarations.unknowns.as_ref().is_none_or(Vec::is_empty);
    if is_guess {
        let taken =
            declarations.parameters.iter().flatten().chain(&replaced).map(|name| name.0).collect_vec();
        let guessed = declarations.unknowns.insert(spelling.conventional(&mut tokens, &taken));
        if guessed.is_empty() {
            return fault(first_row, "the unknowns are not named, and none is called x, y, z or w", ask);
        }
        tokens.notes.push(format!(
            "the unknowns are taken to be {}",
            listing(guessed.iter().map(|name| &tokens.names[name.0 as usize]))
        ));
    }
    let kept = replaced
        .iter()
        .zip(&values)
        .filter(|((name, _), value)| mentioned(&tokens, value).contains(name))
        .map(|((name, _), _)| *name)
        .collect_vec();
    let own = body
        .spans()
        .chain(&values)
        .chain(second.iter().flat_map(|table| table.rows.iter().flatten()))
        .cloned()
        .collect_vec();
    let foreign = appended
        .iter()
        .flatten()
        .chain(conditions.iter().flat_map(|condition| &condition.0))
        .cloned()
        .collect_vec();
    let notes = tokens.notes.len();
    if !replaced.is_empty() || !conditions.is_empty() {
        ensure_known(
            &Names::new(&mut tokens, &declarations, &spelling, &own, &replaced, &kept)?,
            &tokens,
            &replaced[definitions.len()..],
            &conditions,
        )?;
        tokens.notes.truncate(notes);
    }
    let Names { roles, unknowns, parameters, .. } =
        Names::new(&mut tokens, &declarations, &spelling, &[own, foreign].concat(), &replaced, &kept)?;
    let (substitutes, calls, notes) =
        (vec![None; values.len()], Mutex::default(), Mutex::new(std::mem::take(&mut tokens.notes)));
    let mut scope = Scope {
        sources,
        tokens: &tokens,
        dialect,
        roles,
        unknowns: unknowns.len(),
        parameters: parameters.len(),
        substitutes,
        calls,
        notes,
        limited,
    };

    let mut divisors = substitute(&mut scope, &replaced, &values)?;
    let (forms, width, has_right_side) = match &body {
        Body::Equations(equations) => {
            (rows::equations(&scope, equations, &mut divisors), unknowns.len() + 1, true)
        }
        Body::Matrix(table) => {
            (rows::matrix(&scope, &table.rows, &mut divisors), table.rows[0].len(), table.has_right_side)
        }
    };
    let mut forms = forms.or_else(|found| match is_guess && found.message.contains("not linear") {
        true => fault(found.place, format!("{} {}", found.message, listing(unknowns.iter())), ask),
        false => Err(found),
    })?;
    forms.extend(rows::equations(&scope, &appended, &mut divisors)?);
    let second = second
        .map(|table| {
            rows::matrix(&scope, &table.rows, &mut divisors)
                .map(|forms| Matrix::new(forms, table.rows[0].len()))
        })
        .transpose()?;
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
    let (calls, notes) = (
        scope.calls.into_inner().expect("no holder of the lock panics").list,
        scope.notes.into_inner().expect("no holder of the lock panics"),
    );
    Ok(Input {
        matrix: Matrix::new(forms, width),
        second,
        has_right_side,
        unknowns,
        wanted,
        parameters,
        calls,
        divisors,
        assumed,
        first_row,
        dialect,
        notes,
        sources: Vec::new(),
    })
}

/// Refuses a substitution or an assumption that is about nothing in the input, since that is a slip.
fn ensure_known(
    names: &Names,
    tokens: &Tokens,
    replaced: &[(u32, Place)],
    conditions: &[([Span; 2], bool)],
) -> Result<()> {
    let (is_known, hint) =
        (|name: u32| names.is_value[name as usize], "names are case-sensitive; check the spelling");
    if let Some(&(_, place)) = replaced.iter().find(|(name, _)| !is_known(*name)) {
        return fault(place, "{} does not occur in the input", hint);
    }
    let whole = conditions.iter().map(|([left, right], _)| left.start..right.end);
    whole
        .into_iter()
        .find(|span| !mentioned(tokens, span).any(is_known))
        .map_or(Ok(()), |span| fault(tokens.place(&span), "{} has no parameter of the input", hint))
}

/// Evaluates each substitution after the others that it mentions, and gives what they divide by.
fn substitute(scope: &mut Scope, replaced: &NameList, values: &[Span]) -> Result<Vec<(Poly, Place)>> {
    let (mut open, mut divisors) = ((0..values.len()).collect_vec(), Vec::new());
    while !open.is_empty() {
        let is_waiting = |name: u32| matches!(scope.roles[name as usize], Role::Replaced(other) if scope.substitutes[other].is_none());
        let is_ready = |&k: &usize| {
            !mentioned(scope.tokens, &values[k]).any(|name| {
                is_waiting(name)
                    || name != replaced[k].0 && open.iter().any(|&other| replaced[other].0 == name)
            })
        };
        // If none is ready they form a circle, which evaluating any of them reports.
        let next = open.remove(open.iter().position(is_ready).unwrap_or(0));
        let mut evaluator = Evaluator::new(scope);
        let value = evaluator.scalar(&values[next])?;
        divisors.append(&mut evaluator.divisors);
        scope.substitutes[next] = Some(value);
        scope.roles[replaced[next].0 as usize] = Role::Replaced(next);
    }
    Ok(divisors)
}
