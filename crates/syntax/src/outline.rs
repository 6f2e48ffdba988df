//! Turns all sources into tokens, and finds where each formula stands among them.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::containers::Containers;
use crate::error::{Result, fault};
use crate::layout::{Body, Declarations, Layout, layout, name_list};
use crate::lex::Lexer;
use crate::options::items;
use crate::preamble::{Markers, skipped};
use crate::table::{Table, has_decimal_commas};
use crate::token::{Kind, Span, Tokens};
use crate::vocabulary::DIALECT_CONSTANTS;
use crate::{Dialect, Place, Request, Source, latex};

/// The position of the second matrix among the sources.
const SECOND: usize = 5;

pub struct Outline {
    /// That of the main text, with the options' declarations in it.
    pub layout: Layout,
    pub second: Option<Table>,
    pub appended: Vec<[Span; 2]>,
    /// The items of `--at`.
    pub substitutions: Vec<Span>,
    /// The items of `--assume`.
    pub conditions: Vec<Span>,
}

/// The main text, then four options, the second matrix and the appended equations. Absent ones are empty.
pub fn sources(main: Source, request: &Request) -> Vec<Source> {
    let options = [
        ("--unknowns", &request.unknowns),
        ("--only", &request.only),
        ("--at", &request.at),
        ("--assume", &request.assume),
    ];
    let options = options.map(|(name, text)| Source::new(name, text.as_deref().unwrap_or("")));
    let files = [&request.second, &request.appended]
        .map(|source| source.clone().unwrap_or_else(|| Source::new("", "")));
    [main].into_iter().chain(options).chain(files).collect()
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

impl Outline {
    pub fn new(sources: &[Source], request: &Request, dialect: Dialect, tokens: &mut Tokens) -> Result<Self> {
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
        let [main, listed, only, at, assume, _, appended] = &spans[..] else {
            unreachable!("there are seven sources")
        };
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
            unknowns: option(&request.unknowns, listed)?.or(unknowns),
            wanted: option(&request.only, only)?,
            parameters,
        };
        let mut layout = layout(&Containers { tokens, text: &sources[0].text, dialect }, main, given)?;
        layout.declarations.parameters.get_or_insert_default().splice(..0, first.into_iter().flatten());
        tokens.notes.append(&mut layout.notes);
        free_declared(&mut layout.declarations, tokens);
        read_as_zeros(&mut layout, tokens)?;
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
        let plain = Containers { tokens, text: "", dialect: Dialect::Plain };
        let appended = request
            .appended
            .as_ref()
            .map(|_| self::layout(&plain, appended, Declarations::default()))
            .transpose()?;
        let appended = match appended.map(|layout| layout.body) {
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
        Ok(Self {
            layout,
            second,
            appended,
            substitutions: items(tokens, at),
            conditions: items(tokens, assume),
        })
    }
}

/// A dialect's word for a constant is an ordinary name once it is declared.
fn free_declared(declarations: &mut Declarations, tokens: &mut Tokens) {
    let Declarations { unknowns, wanted, parameters } = declarations;
    for (word, constant) in DIALECT_CONSTANTS {
        let Some(constant) = tokens.known_name(constant) else { continue };
        // The names in Minora's own comments have no place, and are spelled otherwise in the text.
        let is_declared = unknowns.iter().chain(&*parameters).flatten().any(|&(name, place)| {
            place != Place::default() && (name == constant || tokens.names[name as usize] == word)
        });
        if is_declared {
            let word = tokens.name_id(word);
            let listed = [&mut *unknowns, &mut *wanted, &mut *parameters].into_iter().flatten().flatten();
            listed.filter(|name| name.0 == constant).for_each(|name| name.0 = word);
            let uses = tokens.list.iter_mut().filter(|token| token.kind == Kind::Name(constant));
            uses.for_each(|token| token.kind = Kind::Name(word));
        }
    }
}

/// A flat list that has unknowns in it lists formulas that are zero, as SymPy's solvers take them.
fn read_as_zeros(layout: &mut Layout, tokens: &mut Tokens) -> Result<()> {
    let unknowns = layout.declarations.unknowns.iter().flatten().map(|name| name.0).collect::<FxHashSet<_>>();
    if let Body::Matrix(table) = &layout.body
        && (table.rows.len() == 1 || table.rows[0].len() == 1)
        && table.rows.iter().flatten().all(|cell| tokens.mentions(cell, &|name| unknowns.contains(&name)))
    {
        tokens.push(Kind::Integer(0), Place::default())?;
        let zero = tokens.finish(tokens.list.len() - 1, 0)?;
        layout.body =
            Body::Equations(table.rows.iter().flatten().map(|cell| [cell.clone(), zero.clone()]).collect());
        tokens.notes.push("each formula is read as equal to 0".into());
    }
    Ok(())
}
