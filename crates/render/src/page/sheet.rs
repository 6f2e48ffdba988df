//! A page while it is written: its blocks so far, and the parts that have been given names.

use std::collections::{BTreeMap, HashSet};

use itertools::Itertools;
use minora_model::{Body, Expr, Report, Spelling, Symbol};
use minora_poly::Poly;

use super::blocks::{Block, punctuate};
use super::factors::Factors;
use super::layout::Layout;
use crate::latex::tree::{PLACEHOLDERS, is_placeholder};
use crate::latex::{self, Latex};
use crate::notation::Printer;

/// A formula with more terms is taken to be wider than any line, and is not measured.
const MAX_MEASURED_TERMS: usize = 500;
/// A factor that two denominators share gets a name from this width on, in points.
const SHARED_WIDTH: f64 = 60.0;
/// The width of a name such as `M_{12}`.
const NAME_WIDTH: f64 = 20.0;
/// The placeholders that Unicode has.
const MAX_PARTS: usize = 0x1_fff0;

/// What a named part is, which decides its letter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Denominator,
    Part,
    /// Of the answer's one matrix, at a row and a column.
    Entry(usize, usize),
}

pub struct Sheet<'a> {
    pub report: &'a Report,
    pub layout: &'a Layout,
    pub printer: Printer<Latex>,
    pub blocks: Vec<Block>,
    /// The parts that were named here. Each is written as a placeholder until all are known.
    pub parts: Vec<(Kind, Expr)>,
    positions: BTreeMap<Expr, usize>,
    name_width: f64,
    /// The first letters of the report's own names.
    taken: HashSet<String>,
}

pub fn placeholder(position: usize) -> String {
    char::from_u32(PLACEHOLDERS + position as u32).into_iter().collect()
}

/// The same LaTeX with brackets that grow only around what is tall, and larger ones around others.
fn with_plain_brackets(latex: &str) -> String {
    // Each open bracket with what follows it, and whether that has a bracket.
    let mut open = vec![(String::new(), false)];
    let mut rest = latex;
    while let Some(at) = rest
        .match_indices('\\')
        .map(|own| own.0)
        .find(|&at| rest[at..].starts_with("\\left(") || rest[at..].starts_with("\\right)"))
    {
        open.last_mut().into_iter().for_each(|last| last.0 += &rest[..at]);
        if let Some(after) = rest[at..].strip_prefix("\\left(") {
            open.push((String::new(), false));
            rest = after;
            continue;
        }
        let [.., outer, (inside, is_nested)] = &mut open[..] else { return latex.into() };
        let [left, right] = match () {
            () if ["frac{", "\\begin", "\\sqrt"].iter().any(|tall| inside.contains(tall)) => {
                ["\\left(", "\\right)"]
            }
            () if *is_nested => ["\\bigl(", "\\bigr)"],
            () => ["(", ")"],
        };
        (outer.0, outer.1) = ([&outer.0, left, inside, right].concat(), true);
        open.pop();
        rest = &rest[at + "\\right)".len()..];
    }
    if let [(only, _)] = &open[..] { [only, rest].concat() } else { latex.into() }
}

impl<'a> Sheet<'a> {
    pub fn new(report: &'a Report, layout: &'a Layout, has_unicode: bool) -> Self {
        // The variable of a characteristic polynomial is a name of the report though no eigenvalue has it.
        let has_eigenvalues = report.body.answers().any(|own| matches!(own, Body::Eigen(_)));
        let is_own = |name: &&String| !has_eigenvalues || report.parameters.contains(name);
        let names = report.names().filter(is_own).chain(report.definitions.iter().map(|own| &own.0));
        let first = |name: &String| {
            latex::names::greek_letter(name.split(|letter: char| !letter.is_alphabetic()).next()?)
                .map(String::from)
                .or_else(|| name.chars().next().map(String::from))
        };
        let given = (0..=layout.abbreviations.names.len()).filter_map(|at| layout.abbreviations.name(at));
        let mut sheet = Self {
            report,
            layout,
            printer: Printer::new(Latex::as_typed(report, has_unicode), &report.symbols),
            blocks: Vec::new(),
            parts: Vec::new(),
            positions: BTreeMap::new(),
            name_width: given.map(|name| latex::width(&name, 0.0) + 4.0).fold(NAME_WIDTH, f64::max),
            taken: names.filter_map(first).collect(),
        };
        sheet.name_long_arguments(has_unicode);
        sheet
    }

    /// No line can end inside a call, so its arguments get names if it is wide.
    fn name_long_arguments(&mut self, has_unicode: bool) {
        let (report, mut symbols) = (self.report, self.report.symbols.clone());
        let formulas =
            report.exprs().chain(&report.assumes).chain(report.definitions.iter().map(|own| &own.1));
        let variables = |formula: &Expr| {
            formula.polys().into_iter().flat_map(Poly::degrees).map(|own| own.0).collect_vec()
        };
        let (mut open, mut seen) = (formulas.flat_map(variables).unique().collect_vec(), HashSet::new());
        while let Some(variable) = open.pop() {
            if let Symbol::Call(_, arguments) = &mut symbols[variable]
                && seen.insert(variable)
            {
                open.extend(arguments.iter().flat_map(variables));
                if self.measure(&self.printer.symbol(variable).0) > 0.55 * self.layout.line() {
                    arguments
                        .iter_mut()
                        .for_each(|argument| *argument = self.within(argument, 0.2 * self.layout.line()));
                }
            }
        }
        let mut notation = Latex::as_typed(report, has_unicode);
        if report.body.has_steps() || report.body.answers().any(|own| own.is_refutation()) {
            let letter = self.letter(&["R", "L", "Z"]);
            let row = |number: usize| Spelling {
                name: format!("row{number}"),
                latex: format!("{letter}_{{{number}}}"),
                is_evident: true,
            };
            notation.typed.extend((1..=report.input.height()).map(row).map(|own| (own.name.clone(), own)));
        }
        self.printer = Printer::new(notation, &symbols);
    }

    /// The first of some letters that the report has not.
    pub fn letter(&self, choices: &[&str]) -> String {
        let is_free = |choice: &&&str| {
            let letter = choice.strip_prefix('\\').and_then(latex::names::greek_letter).unwrap_or(choice);
            !self.taken.contains(letter)
        };
        choices
            .iter()
            .find(is_free)
            .map_or_else(|| format!("\\mathsf{{{}}}", choices[choices.len() - 1]), |free| free.to_string())
    }

    pub fn measure(&self, latex: &str) -> f64 {
        latex::width(latex, self.name_width)
    }

    pub fn print(&self, expr: &Expr) -> String {
        self.tidy(&self.printer.print(expr))
    }

    pub fn tidy(&self, latex: &str) -> String {
        with_plain_brackets(latex)
    }

    pub fn width(&self, expr: &Expr) -> f64 {
        if expr.size() > MAX_MEASURED_TERMS { f64::INFINITY } else { self.measure(&self.print(expr)) }
    }

    /// The name of a formula, which is new unless it has one.
    pub fn name(&mut self, expr: &Expr, kind: Kind) -> Expr {
        if self.parts.len() == MAX_PARTS {
            return expr.clone();
        }
        let position = *self.positions.entry(expr.clone()).or_insert_with(|| {
            self.parts.push((kind, expr.clone()));
            self.parts.len() - 1
        });
        Expr::Name(placeholder(position))
    }

    /// Takes back the names from a position on, which nothing uses.
    pub fn forget_parts_from(&mut self, position: usize) {
        self.parts.drain(position..).for_each(|part| _ = self.positions.remove(&part.1));
    }

    /// A formula with each part that has a name replaced by it.
    pub fn named(&self, expr: &Expr) -> Expr {
        let name = |expr: &Expr| self.positions.get(expr).map(|&position| Expr::Name(placeholder(position)));
        name(expr).unwrap_or_else(|| {
            let inner = expr.map_parts(|part| self.named(part));
            name(&inner).unwrap_or(inner)
        })
    }

    /// A formula, or its name if it is wider than `room`.
    pub fn within(&mut self, expr: &Expr, room: f64) -> Expr {
        match self.named(expr) {
            named if self.width(&named) <= room.max(self.name_width + 12.3) => named,
            Expr::Negative(inner) => self.name(&inner, Kind::Part).signed(true),
            named => self.name(&named, Kind::Part),
        }
    }

    /// Names the long factors that several denominators share.
    pub fn share<'e>(&mut self, formulas: impl Iterator<Item = &'e Expr>) {
        let denominators =
            formulas.filter_map(|formula| formula.as_quotient().2).filter(|below| !below.has_minor());
        let factors =
            denominators.flat_map(|below| Factors::of(below).powers).map(|power| power.0).collect_vec();
        for same in factors.iter().sorted().dedup_with_count().filter(|same| same.0 > 1) {
            if self.width(same.1) > SHARED_WIDTH {
                self.name(same.1, Kind::Denominator);
            }
        }
    }

    /// The final name of each part.
    fn final_names(&self) -> Vec<String> {
        let letter = |kind: Kind| match kind {
            Kind::Denominator => self.letter(&["D", "\\Delta", "Q", "W"]),
            Kind::Part => self.letter(&["F", "G", "H", "T"]),
            Kind::Entry(..) => self.letter(&["M", "B", "C", "N"]),
        };
        let (totals, mut numbers) = (self.parts.iter().map(|part| part.0).counts(), [0, 0]);
        let is_small = self.parts.iter().all(|part| !matches!(part.0, Kind::Entry(i, j) if i.max(j) >= 9));
        let name = |(position, (kind, _)): (usize, &(Kind, Expr))| {
            self.layout.abbreviations.name(position).unwrap_or_else(|| match *kind {
                Kind::Entry(i, j) => {
                    format!("{}_{{{}{}{}}}", letter(*kind), i + 1, if is_small { "" } else { "," }, j + 1)
                }
                _ if totals[kind] == 1 => letter(*kind),
                _ => {
                    let number = &mut numbers[usize::from(*kind == Kind::Part)];
                    *number += 1;
                    format!("{}_{{{number}}}", letter(*kind))
                }
            })
        };
        self.parts.iter().enumerate().map(name).collect()
    }

    /// The blocks, with their names and their punctuation.
    pub fn finish(mut self) -> Vec<Block> {
        let names = self.final_names();
        let fill = |text: &mut String| {
            let mut filled = String::new();
            for letter in text.chars() {
                match is_placeholder(letter)
                    .then(|| names.get((u32::from(letter) - PLACEHOLDERS) as usize))
                    .flatten()
                {
                    Some(name) => filled += name,
                    None => filled.push(letter),
                }
            }
            *text = filled;
        };
        for block in &mut self.blocks {
            match block {
                Block::Heading(text) | Block::Remark(text) => fill(text),
                Block::Display(lines) | Block::Figure(lines) => {
                    lines.iter_mut().flat_map(|line| [&mut line.left, &mut line.right]).for_each(fill)
                }
                Block::NewParagraph => {}
            }
        }
        if !self.layout.is_bare {
            punctuate(&mut self.blocks);
        }
        self.blocks
    }
}
