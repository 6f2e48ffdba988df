//! Text for people, which also reads back as input. Whatever is not a formula is a comment.

use std::collections::HashSet;

use itertools::Itertools;
use minora_gj::Matrix;
use rayon::prelude::*;

use crate::notation::{Plain, Printer};
use crate::{Body, Expr, Report, Solution};

/// Columns wider than this are not padded.
const ALIGNED_WIDTH: usize = 60;

/// An assumption with more terms than this is not repeated if it stands in a denominator.
const REPEATED_TERMS: usize = 24;

/// The report as text.
pub fn text(report: &Report) -> String {
    let printer = Printer::new(Plain, &report.symbols);
    let mut lines = Vec::new();
    if report.parameters.iter().any(|name| name == "I" || name == "pi") {
        lines.push(format!("parameters: {}", report.parameters.join(", ")));
    }
    lines.extend(body(&report.body, &printer));
    lines.extend(assumptions(&report.body, &report.assumes, &printer));
    if report.partly_factored {
        lines.push("# Not fully factored: the work limit for factoring was reached.".into());
    }
    lines.push(String::new());
    lines.join("\n")
}

fn body(body: &Body, printer: &Printer<Plain>) -> Vec<String> {
    match body {
        Body::Determinant(value) | Body::Charpoly(_, value) => vec![printer.print(value)],
        Body::Rank(rank) => vec![rank.to_string()],
        Body::Solution(found) => solution(found, printer),
        Body::Matrix(matrix, _) => table(matrix, printer),
        Body::Nullspace(basis, _) if basis.height() == 0 => {
            vec!["# The null space has only the zero vector.".into()]
        }
        Body::Nullspace(basis, _) => ["# A basis of the null space, one vector a row.".into()]
            .into_iter()
            .chain(table(basis, printer))
            .collect(),
        Body::Singular(multiples, rank) => {
            let terms = multiples.iter().map(|(row, multiple)| {
                Expr::product([multiple.clone(), Expr::Name(format!("row{}", row + 1))])
            });
            let cause =
                if multiples.len() == 1 { "this row is zero" } else { "these rows depend on each other" };
            vec![
                format!("# Not invertible: the rank is {rank}, and {cause}."),
                format!("{} = 0", printer.print(&Expr::sum(terms))),
            ]
        }
    }
}

fn solution(solution: &Solution, printer: &Printer<Plain>) -> Vec<String> {
    let Solution { unknowns, wanted, free, values, conflict, .. } = solution;
    let used = values.iter().flat_map(|(_, value)| &value.terms).map(|term| &term.0);
    let shown: HashSet<&String> = wanted.iter().map(|&position| &unknowns[position]).chain(used).collect();
    let mut lines =
        vec![format!("unknowns: {}", unknowns.iter().filter(|name| shown.contains(name)).join(", "))];
    if let Some((row, residual)) = conflict {
        lines.push(format!("# No solution: with the other equations, equation {} becomes", row + 1));
        lines.push(format!("0 = {}", printer.print(residual)));
        return lines;
    }
    lines.par_extend(
        values.par_iter().map(|(name, value)| format!("{name} = {}", printer.print(&value.to_expr()))),
    );
    lines.extend(values.is_empty().then(|| "0 = 0".into()));
    let (named, others): (Vec<&String>, Vec<&String>) = free.iter().partition(|name| shown.contains(name));
    let names = named
        .iter()
        .map(ToString::to_string)
        .chain((!others.is_empty()).then(|| format!("{} not shown here", others.len())));
    lines.extend(
        (!free.is_empty())
            .then(|| format!("# Infinitely many solutions. Free unknowns: {}.", names.format(", "))),
    );
    lines
}

/// The entries of a matrix as text, with zeros filled in.
pub fn cells(matrix: &Matrix<Expr>, print: impl Fn(&Expr) -> String + Sync) -> Vec<Vec<String>> {
    let row =
        |i: usize| (0..matrix.width()).map(|j| matrix.get(i, j).map_or_else(|| "0".into(), &print)).collect();
    (0..matrix.height()).into_par_iter().map(row).collect()
}

fn table(matrix: &Matrix<Expr>, printer: &Printer<Plain>) -> Vec<String> {
    let rows = cells(matrix, |entry| printer.print(entry));
    let width = |j: usize| {
        rows.iter()
            .map(|row| row[j].chars().count())
            .max()
            .filter(|&width| width <= ALIGNED_WIDTH)
            .unwrap_or(0)
    };
    let widths = (0..matrix.width()).map(width).collect_vec();
    rows.iter()
        .map(|row| row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).join(", "))
        .collect()
}

/// The assumptions that are worth spelling out, and whether others are denominators of the answer.
pub fn spelled_out<'a>(body: &Body, assumes: &'a [Expr]) -> (Vec<&'a Expr>, bool) {
    let is_repeated = |assumed: &&Expr| match assumed {
        Expr::Poly(poly) if poly.len() > REPEATED_TERMS => body
            .formulas()
            .iter()
            .filter_map(|(_, formula)| formula.as_quotient().2)
            .any(|below| below.polys().contains(&poly)),
        _ => false,
    };
    let (repeated, others): (Vec<_>, Vec<_>) = assumes.iter().partition(is_repeated);
    (others, !repeated.is_empty())
}

fn assumptions(body: &Body, assumes: &[Expr], printer: &Printer<Plain>) -> Option<String> {
    let (spelled, has_more) = spelled_out(body, assumes);
    let parts = spelled
        .iter()
        .map(|assumed| format!("{} != 0", printer.print(assumed)))
        .chain(has_more.then(|| "the denominators above != 0".into()));
    (!assumes.is_empty()).then(|| format!("# Assumes {}.", parts.format(", ")))
}
