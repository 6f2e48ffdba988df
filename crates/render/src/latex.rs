//! LaTeX for documents. It needs the package amsmath.

use std::fmt::Write;
use std::sync::Arc;

use itertools::Itertools;
use minora_gj::{Matrix, Minor};
use minora_poly::Fraction;

use crate::conditions::spelled_out;
use crate::notation::{Binding, Notation, Printer};
use crate::text::cells;
use crate::{Body, Expr, Report};

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi \
                     psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega";

/// The notation of LaTeX's math mode. Minors are written out from the input.
pub struct Latex(pub Arc<Matrix<Fraction>>);

fn word(word: &str) -> String {
    match word {
        _ if GREEK.split(' ').any(|letter| letter == word) => format!("\\{word}"),
        _ if word.len() == 1 || word.bytes().all(|byte| byte.is_ascii_digit()) => word.into(),
        _ => format!("\\mathrm{{{word}}}"),
    }
}

impl Notation for Latex {
    const TIMES: &'static str = " ";
    const BRACKETS: [&'static str; 2] = ["\\left(", "\\right)"];

    fn name(&self, name: &str) -> String {
        let parts = name.split('_').collect_vec();
        if parts.contains(&"") {
            return format!("\\mathrm{{{}}}", name.replace('_', "\\_"));
        }
        let (base, digits) =
            parts[0].split_at(parts[0].trim_end_matches(|letter: char| letter.is_ascii_digit()).len());
        let indices = [digits]
            .into_iter()
            .filter(|digits| !digits.is_empty())
            .chain(parts[1..].iter().copied())
            .map(word)
            .join(",");
        if indices.is_empty() { word(base) } else { format!("{}_{{{indices}}}", word(base)) }
    }

    fn call(printer: &Printer<Self>, function: &str, arguments: &[Expr]) -> (String, Binding) {
        let inside = arguments.iter().map(|argument| printer.print(argument)).join(", ");
        let name = printer.notation.name(function);
        (if arguments.is_empty() { name } else { format!("{name}\\left({inside}\\right)") }, Binding::Atom)
    }

    fn exponent(&self, exponent: u64, out: &mut String) {
        let _ = write!(out, "^{{{exponent}}}");
    }

    fn minor(printer: &Printer<Self>, minor: &Minor, out: &mut String) {
        out.push_str(&matrix(
            "vmatrix",
            &minor.matrix(&printer.notation.0).filter_map(|entry| Some(entry.into())),
            printer,
        ));
    }

    fn quotient(printer: &Printer<Self>, [above, below]: &[Expr; 2], out: &mut String) {
        let _ = write!(out, "\\frac{{{}}}{{{}}}", printer.print(above), printer.print(below));
    }
}

fn matrix(environment: &str, matrix: &Matrix<Expr>, printer: &Printer<Latex>) -> String {
    let rows = cells(matrix, |entry| printer.print(entry)).iter().map(|row| row.join(" & ")).join(" \\\\ ");
    format!("\\begin{{{environment}}} {rows} \\end{{{environment}}}")
}

/// The report as LaTeX.
pub fn latex(report: &Report) -> String {
    let printer = Printer::new(Latex(Arc::clone(&report.input)), &report.symbols);
    let lines = match &report.body {
        Body::Determinant(value) => vec![format!("\\det A &= {}", printer.print(value))],
        Body::Charpoly(variable, value) => {
            vec![format!("\\det({} I - A) &= {}", printer.notation.name(variable), printer.print(value))]
        }
        Body::Rank(rank) => vec![format!("\\operatorname{{rank}} A &= {rank}")],
        Body::Cases(..) => Vec::new(),
        Body::Matrix(entries, _) | Body::Inverse(entries) | Body::Nullspace(entries, _) => {
            vec![format!("&{}", matrix("pmatrix", entries, &printer))]
        }
        Body::Singular(multiples, _) => {
            let terms = multiples.iter().map(|(row, multiple)| {
                Expr::product([multiple.clone(), Expr::Name(format!("row_{}", row + 1))])
            });
            vec![format!("&\\text{{not invertible: }} {} = 0", printer.print(&Expr::sum(terms)))]
        }
        Body::Solution(solution) => match &solution.conflict {
            Some((_, residual)) => vec![format!("&\\text{{no solution: }} 0 = {}", printer.print(residual))],
            None => solution
                .values
                .iter()
                .map(|(name, value)| {
                    format!("{} &= {}", printer.notation.name(name), printer.print(&value.to_expr()))
                })
                .collect(),
        },
    };
    let assumed = spelled_out(&report.body, &report.assumes)
        .0
        .iter()
        .map(|assumed| format!("${} \\neq 0$", printer.print(assumed)))
        .join(", ");
    let assuming = if assumed.is_empty() { String::new() } else { format!("assuming {assumed}.\n") };
    format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n{assuming}", lines.join(" \\\\\n"))
}
