//! Answers as input for other computer algebra systems. Each runs as it is, and reads back into Minora.

use std::fmt::Write;
use std::sync::Arc;

use itertools::Itertools;
use minora_gj::{Matrix, Minor};
use minora_poly::{Fraction, Int};

use crate::notation::{Binding, Notation, Plain, Printer};
use crate::safe_names::{PYTHON, SafeNames, is_listed};
use crate::text::{cells, remarks};
use crate::{Body, Case, Expr, Report, Symbol, Verdict};

/// A computer algebra system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// SymPy.
    Sympy,
    /// The Wolfram Language.
    Mathematica,
    /// Maple.
    Maple,
    /// MATLAB's Symbolic Math Toolbox.
    Matlab,
}

use System::{Maple, Mathematica, Matlab, Sympy};

/// The functions that all four have.
const FUNCTIONS: &str = "sqrt exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch";

/// The names that the output assigns to.
const RESULTS: &str = "determinant charpolynomial result solution cases";

const SYMPY: &str = "Eq Function I Matrix Ne Rational pi symbols";
const MAPLE: &str = "D I O Pi Catalan Digits Matrix Order Psi Zeta Beta GAMMA Re Im Chi Ci Si Ei Li gamma infinity true false abs add and break by catch description \
                     diff do done elif else end error export fi finally for from global if implies in int intersect ln local max min minus mod module mul next not \
                     od op option options or proc quit read return save stop subset sum then to try union until use uses while xor";
const MATLAB: &str = "break case catch classdef continue det else elseif end for function global if otherwise parfor persistent pi return spmd switch sym syms try while \
                      clear real integer positive rational";

impl System {
    fn is_reserved(self, name: &str) -> bool {
        let is_builtin = match self {
            Sympy => is_listed(name, PYTHON) || is_listed(name, SYMPY),
            Maple => is_listed(name, MAPLE),
            Matlab => is_listed(name, MATLAB),
            // Every built-in name starts with a capital and is a word, or is one of these letters.
            Mathematica => {
                name.starts_with(char::is_uppercase)
                    && name.chars().all(char::is_alphabetic)
                    && (name.len() > 1 || "CDEIKNO".contains(name))
            }
        };
        is_builtin || is_listed(name, FUNCTIONS) || is_listed(name, RESULTS)
    }

    /// One of four spellings, in the order of the variants.
    fn pick<T: Copy>(self, spellings: [T; 4]) -> T {
        spellings[self as usize]
    }
}

struct Foreign {
    system: System,
    names: SafeNames,
    input: Arc<Matrix<Fraction>>,
}

fn is_integer(expr: &Expr) -> bool {
    matches!(expr, Expr::Poly(poly) if poly.as_constant().is_some())
}

impl Notation for Foreign {
    const BRACKETS: [&'static str; 2] = ["(", ")"];

    fn name(&self, name: &str) -> String {
        self.names.get(name).into()
    }

    fn is_grouped(&self) -> bool {
        self.system == Sympy
    }

    fn number(&self, number: &Int, out: &mut String) {
        let _ = if self.system == Matlab && number.bits() > 52 {
            write!(out, "sym('{number}')")
        } else {
            write!(out, "{number}")
        };
    }

    fn call(printer: &Printer<Self>, function: &str, arguments: &[Expr]) -> (String, Binding) {
        let system = printer.notation.system;
        let exact = |argument: &Expr, least| {
            if system == Matlab && is_integer(argument) {
                format!("sym({})", printer.print(argument))
            } else {
                printer.bound(argument, least)
            }
        };
        let inside = arguments.iter().map(|argument| exact(argument, Binding::Sum)).join(", ");
        let text = match (function, arguments) {
            ("I", []) => system.pick(["I", "I", "I", "sym(1i)"]).into(),
            (_, []) => system.pick(["pi", "Pi", "Pi", "sym(pi)"]).into(),
            ("^", _) => {
                return (
                    arguments
                        .iter()
                        .map(|part| exact(part, Binding::Atom))
                        .join(system.pick(["**", "^", "^", "^"])),
                    Binding::Power,
                );
            }
            _ if system == Mathematica && is_listed(function, FUNCTIONS) => {
                format!("{}{}[{inside}]", function[..1].to_uppercase(), &function[1..])
            }
            _ if system == Mathematica => format!("{}[{inside}]", printer.notation.name(function)),
            _ => format!("{}({inside})", printer.notation.name(function)),
        };
        (text, Binding::Atom)
    }

    fn exponent(&self, exponent: u64, out: &mut String) {
        let _ = write!(out, "{}{exponent}", self.system.pick(["**", "^", "^", "^"]));
    }

    fn minor(printer: &Printer<Self>, minor: &Minor, out: &mut String) {
        let [open, close] = printer.notation.system.pick([
            ["", ".det()"],
            ["Det[", "]"],
            ["LinearAlgebra:-Determinant(", ")"],
            ["det(", ")"],
        ]);
        out.extend([
            open,
            &matrix(
                &minor.matrix(&printer.notation.input).filter_map(|entry| Some(entry.into())),
                " ",
                printer,
            ),
            close,
        ]);
    }

    fn quotient(printer: &Printer<Self>, [above, below]: &[Expr; 2], out: &mut String) {
        let (upper, lower) = (printer.bound(above, Binding::Product), printer.bound(below, Binding::Power));
        let _ = match printer.notation.system {
            Sympy if is_integer(above) && is_integer(below) => write!(out, "Rational({upper}, {lower})"),
            Matlab if is_integer(above) && is_integer(below) => write!(out, "sym({upper})/{lower}"),
            _ => write!(out, "{upper}/{lower}"),
        };
    }
}

/// `gap` stands before each row.
fn matrix(matrix: &Matrix<Expr>, gap: &str, printer: &Printer<Foreign>) -> String {
    let system = printer.notation.system;
    let [open, close, before, after, between] = system.pick([
        ["Matrix([", "])", "[", "]", ","],
        ["{", "}", "{", "}", ","],
        ["Matrix([", "])", "[", "]", ","],
        ["sym([", "])", "", "", ";"],
    ]);
    let rows = cells(matrix, |entry| printer.print(entry))
        .iter()
        .map(|row| format!("{gap}{before}{}{after}", row.join(", ")))
        .join(between);
    format!("{open}{}{close}", if gap == " " { rows.trim_start() } else { &rows })
}

struct Writer(Printer<Foreign>);

impl Writer {
    fn list(&self, items: impl Iterator<Item = String>, gap: &str) -> String {
        let [open, close, between] =
            self.0.notation.system.pick([["[", "]", ","], ["{", "}", ","], ["[", "]", ","], ["[", "]", ";"]]);
        format!(
            "{open}{}{close}",
            items.map(|item| format!("{gap}{item}")).join(between).trim_start_matches(if gap == " " {
                " "
            } else {
                ""
            })
        )
    }

    fn relation(&self, left: &str, right: &Expr, kind: usize) -> String {
        let right = self.0.print(right);
        match (self.0.notation.system, kind) {
            (Sympy, _) => format!("{}({left}, {right})", ["Eq", "Eq", "Ne"][kind]),
            (system, _) => format!(
                "{left} {} {right}",
                system.pick([[""; 3], ["->", "==", "!="], ["=", "=", "<>"], ["==", "==", "~="]])[kind]
            ),
        }
    }

    /// The value of an answer, and what it is called.
    fn body(&self, body: &Body, gap: &str) -> Option<(&'static str, String)> {
        Some(match body {
            Body::Determinant(value) => ("determinant", self.0.print(value)),
            Body::Charpoly(_, value) => ("charpolynomial", self.0.print(value)),
            Body::Rank(rank) => ("result", rank.to_string()),
            Body::Matrix(entries, _)
            | Body::Inverse(entries)
            | Body::Nullspace(entries, _)
            | Body::Sides(entries, _) => ("result", matrix(entries, gap, &self.0)),
            Body::Singular(..) | Body::Obstructed(..) | Body::Steps(..) => return None,
            Body::Cases(_, cases) => {
                let [open, close] =
                    self.0.notation.system.pick([["[", "]"], ["{", "}"], ["[", "]"], ["{", "}"]]);
                let between = self.0.notation.system.pick([",", ",", ",", ";"]);
                (
                    "cases",
                    format!(
                        "{open}{}{close}",
                        cases.iter().map(|case| format!("{gap}{}", self.case(case))).join(between)
                    ),
                )
            }
            Body::Solution(solution) => {
                let values = solution
                    .values
                    .iter()
                    .map(|(name, value)| self.relation(&self.0.notation.name(name), &value.to_expr(), 0));
                let conflict = solution.conflict.iter().map(|(_, residual)| self.relation("0", residual, 1));
                ("solution", self.list(values.chain(conflict), gap))
            }
        })
    }

    /// A pair of a list of conditions and an answer.
    fn case(&self, case: &Case) -> String {
        let system = self.0.notation.system;
        let conditions = [(&case.zero, 1), (&case.nonzero, 2)].into_iter().flat_map(|(exprs, kind)| {
            exprs.iter().map(move |expr| self.relation(&self.0.print(expr), &Expr::zero(), kind))
        });
        let answer = if let Verdict::Holds(body) = &case.verdict {
            self.body(body, " ").map(|found| found.1)
        } else {
            None
        };
        let [open, close] = system.pick([["(", ")"], ["{", "}"], ["[", "]"], ["", ""]]);
        format!(
            "{open}{}, {}{close}",
            self.list(conditions, " "),
            answer.unwrap_or_else(|| format!("\"{}\"", case.verdict.words()))
        )
    }
}

/// The report for another system, or `None` for the steps of an elimination.
pub fn foreign(report: &Report, system: System) -> Option<String> {
    let calls = report.symbols.iter().filter_map(|symbol| {
        if let Symbol::Call(function, arguments) = symbol { Some((function, arguments.len())) } else { None }
    });
    let (known, opaque): (Vec<_>, Vec<_>) = calls
        .filter(|(function, count)| *count > 0 && *function != "^")
        .unique_by(|call| call.0)
        .partition(|call| is_listed(call.0, FUNCTIONS));
    let names = SafeNames::new(
        report.names().chain(opaque.iter().map(|call| call.0)),
        if system == Mathematica { '$' } else { '_' },
        |name| system.is_reserved(name),
    );
    let (changes, symbols) = (names.changes(), report.names().unique().collect_vec());
    let writer =
        Writer(Printer::new(Foreign { system, names, input: Arc::clone(&report.input) }, &report.symbols));
    let comment = |text: &str| match system {
        Mathematica => format!("(* {} *)", text.replace("*)", "* )").replace("(*", "( *")),
        _ => format!("{} {text}", system.pick(["#", "", "#", "%"])),
    };
    let safe = |name: &&String| writer.0.notation.name(name);
    let mut lines =
        Vec::from_iter((!changes.is_empty()).then(|| comment(&format!("Minora names: {changes}"))));
    if let Body::Solution(solution) = &report.body {
        lines.push(comment(&format!("Minora unknowns: {}", solution.shown().join(", "))));
    }
    if report.parameters.iter().any(|name| name == "I" || name == "pi") {
        lines.push(comment(&format!("Minora parameters: {}", report.parameters.join(", "))));
    }
    if system == Sympy {
        lines.push(format!(
            "from sympy import {}",
            SYMPY.split(' ').chain(known.iter().map(|call| call.0.as_str())).join(", ")
        ));
        // A list of strings keeps SymPy from reading commas and colons in a name.
        let quoted = |names: &[&String]| {
            names.iter().map(|name| format!("\"{}\"", name.replace(',', "\\\\,"))).join(", ")
        };
        lines.extend(
            (!symbols.is_empty()).then(|| {
                format!("[{}] = symbols([{}])", symbols.iter().map(safe).join(", "), quoted(&symbols))
            }),
        );
        lines.extend(
            opaque
                .iter()
                .map(|(function, _)| format!("{} = symbols(\"{function}\", cls=Function)", safe(function))),
        );
    } else if system == Matlab && symbols.len() + opaque.len() > 0 {
        let functions = opaque.iter().map(|(function, count)| {
            format!("{}({})", safe(function), (1..=*count).map(|k| format!("argument{k}")).join(","))
        });
        lines.push(format!("syms {}", symbols.iter().map(safe).chain(functions).join(" ")));
    }
    let plain = Printer::new(Plain, &report.symbols);
    match (writer.body(&report.body, "\n    "), &report.body) {
        (Some((name, value)), _) => lines.push(format!(
            "{name} {} {value}{}",
            system.pick(["=", "=", ":=", "="]),
            system.pick(["", "", ";", ";"])
        )),
        (None, Body::Singular(multiples, _)) => {
            lines.push(comment(&format!("Not invertible: {} = 0.", plain.print(&Expr::of_rows(multiples)))))
        }
        (None, Body::Obstructed(multiples, side)) => lines.push(comment(&format!(
            "No integer solution: {} = {}.",
            plain.print(&Expr::of_rows(multiples)),
            plain.print(side)
        ))),
        (None, _) => return None,
    }
    lines.extend(remarks(report, &plain).iter().map(|remark| comment(remark)));
    Some(lines.join("\n") + "\n")
}
