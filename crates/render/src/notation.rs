//! Writes formulas with the fewest brackets, in any notation that has infix operators.

use std::fmt::Write;

use itertools::Itertools;
use minora_budget::ParallelMap;
use minora_model::{Expr, Function, Matrix, Minor, Symbol};
use minora_poly::{Int, Monomial, Poly};

/// The decimal digits that a double keeps.
pub const DOUBLE_DIGITS: u32 = 15;
/// Terms that one thread writes at a time.
const PIECE_TERMS: usize = 1 << 14;

/// A sum of fewer formulas is written by one thread.
const PARALLEL_TERMS: usize = 128;

/// The terms in one bracket, where sums are grouped.
const GROUP_TERMS: usize = 100;
/// A sum of other formulas, or a product, is grouped from this many operands on. Python fails at about 3,000.
const MAX_OPERANDS: usize = 2000;

/// How tightly a formula holds together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    /// It has a sum or a sign at its top.
    Sum,
    Product,
    Power,
    Atom,
}

/// The spelling of a notation.
pub trait Notation: Sync + Sized {
    /// The brackets.
    const BRACKETS: [&'static str; 2];

    /// A parameter or an unknown.
    fn name(&self, name: &str) -> String;
    /// How tightly a name holds together that is spelled so.
    fn binding_of_name(_spelled: &str) -> Binding {
        Binding::Atom
    }

    /// A call, and how tightly it holds together.
    fn call(printer: &Printer<Self>, function: &Function, arguments: &[Expr]) -> (String, Binding);
    /// Raises what was just written to a power.
    fn exponent(&self, exponent: u64, out: &mut String);
    /// A minor.
    fn minor(printer: &Printer<Self>, minor: &Minor, out: &mut String);

    /// What stands between two factors.
    fn times(_left: &str, _right: &str) -> &'static str {
        "*"
    }

    /// A number that is not negative.
    fn number(&self, number: &Int, out: &mut String) {
        let _ = write!(out, "{number}");
    }

    /// Digits times a power of 10.
    fn decimal(&self, digits: &Int, exponent: i64, out: &mut String) {
        let (mantissa, power) = decimal(digits, exponent);
        out.extend([mantissa].into_iter().chain(power.map(|power| format!("e{power}"))));
    }

    /// A symbol to a power.
    fn raised(&self, symbol: &str, exponent: u64, out: &mut String) {
        out.push_str(symbol);
        self.exponent(exponent, out);
    }

    /// Whether long sums go in nested brackets, for a parser that recurses on each term.
    fn is_grouped(&self) -> bool {
        false
    }

    /// A quotient.
    fn quotient(printer: &Printer<Self>, [above, below]: &[Expr; 2], out: &mut String) {
        printer.write(above, Binding::Product, out);
        out.push('/');
        printer.write(below, Binding::Power, out);
    }
}

/// Digits times a power of 10 with a decimal point, and the power of 10 that remains if it is large or small.
pub fn decimal(digits: &Int, exponent: i64) -> (String, Option<i64>) {
    let digits = digits.to_string();
    let with_point =
        |at: usize| [&digits[..at], &digits[at..]].iter().filter(|part| !part.is_empty()).join(".");
    match digits.len() as i64 + exponent {
        whole @ 1.. if exponent < 0 => (with_point(whole as usize), None),
        whole @ -3..=0 => (format!("0.{}{digits}", "0".repeat(whole.unsigned_abs() as usize)), None),
        whole => (with_point(1), Some(whole - 1)),
    }
}

/// How many operands some parts have side by side, once they are written.
fn operands(parts: &[Expr]) -> usize {
    parts.iter().map(|part| if let Expr::Poly(poly) = part { poly.len().min(GROUP_TERMS) } else { 1 }).sum()
}

/// A notation with the spelling of each symbol.
pub struct Printer<N> {
    pub(crate) notation: N,
    symbols: Vec<Option<(String, Binding)>>,
    /// The variables that are numbers such as I and sqrt(2), which a term writes first.
    numbers: Vec<usize>,
}

impl<N: Notation> Printer<N> {
    /// Spells the symbols, each after those in its arguments.
    pub fn new(notation: N, symbols: &[Symbol]) -> Self {
        let is_number = |symbol: &Symbol| match symbol {
            Symbol::Call(_, arguments) => {
                arguments.iter().flat_map(Expr::polys).all(|poly| poly.as_constant().is_some())
            }
            Symbol::Name(_) => false,
        };
        let mut printer = Self {
            notation,
            symbols: vec![None; symbols.len()],
            numbers: symbols.iter().positions(is_number).collect(),
        };
        (0..symbols.len()).for_each(|variable| printer.spell(symbols, variable));
        printer
    }

    fn spell(&mut self, symbols: &[Symbol], variable: usize) {
        if self.symbols[variable].is_none() {
            self.symbols[variable] = Some(match &symbols[variable] {
                Symbol::Name(name) => {
                    let spelled = self.notation.name(name);
                    let binding = N::binding_of_name(&spelled);
                    (spelled, binding)
                }
                Symbol::Call(function, arguments) => {
                    arguments
                        .iter()
                        .flat_map(Expr::polys)
                        .flat_map(Poly::degrees)
                        .for_each(|(inner, _)| self.spell(symbols, inner));
                    N::call(self, function, arguments)
                }
            });
        }
    }

    pub(crate) fn symbol(&self, variable: usize) -> &(String, Binding) {
        self.symbols[variable].as_ref().expect("every symbol is spelled before its use")
    }

    /// A formula as text.
    pub fn print(&self, expr: &Expr) -> String {
        self.bound(expr, Binding::Sum)
    }

    /// A formula as text, in brackets unless it holds together at least this tightly.
    pub(crate) fn bound(&self, expr: &Expr, least: Binding) -> String {
        let mut out = String::new();
        self.write(expr, least, &mut out);
        out
    }

    fn binding(&self, expr: &Expr) -> Binding {
        match expr {
            Expr::Sum(_) | Expr::Negative(_) => Binding::Sum,
            Expr::Product(_) | Expr::Quotient(_) => Binding::Product,
            Expr::Power(..) | Expr::Decimal(..) => Binding::Power,
            Expr::Name(_) | Expr::Minor(_) => Binding::Atom,
            Expr::Poly(poly) if poly.len() > 1 || poly.leading().is_negative() => Binding::Sum,
            Expr::Poly(poly) => match (poly.leading().is_one(), &poly.degrees().take(2).collect_vec()[..]) {
                (_, []) => Binding::Atom,
                (true, &[(variable, 1)]) => self.symbol(variable).1,
                (true, [_]) => Binding::Power,
                _ => Binding::Product,
            },
        }
    }

    pub(crate) fn write(&self, expr: &Expr, least: Binding, out: &mut String) {
        let [open, close] = if self.binding(expr) < least { N::BRACKETS } else { ["", ""] };
        out.push_str(open);
        match expr {
            Expr::Poly(poly) => self.poly(poly, out),
            Expr::Decimal(digits, exponent) => self.notation.decimal(digits, *exponent, out),
            Expr::Name(name) => out.push_str(&self.notation.name(name)),
            Expr::Minor(minor) if minor.rows.is_empty() => out.push('1'),
            Expr::Minor(minor) => N::minor(self, minor, out),
            Expr::Quotient(parts) => N::quotient(self, parts, out),
            Expr::Power(base, exponent) => {
                self.write(base, Binding::Atom, out);
                self.notation.exponent(*exponent, out);
            }
            Expr::Negative(inner) => match &**inner {
                Expr::Poly(poly) => self.poly(&-poly, out),
                _ => {
                    out.push('-');
                    self.write(inner, Binding::Product, out);
                }
            },
            Expr::Sum(parts) | Expr::Product(parts)
                if self.notation.is_grouped()
                    && parts.len() > GROUP_TERMS / 5
                    && operands(parts) > MAX_OPERANDS =>
            {
                let is_sum = matches!(expr, Expr::Sum(_));
                let group = |parts: &[Expr]| {
                    let own = if is_sum { Expr::sum(parts.to_vec()) } else { Expr::Product(parts.to_vec()) };
                    [N::BRACKETS[0], &self.print(&own), N::BRACKETS[1]].concat()
                };
                out.push_str(
                    &parts.chunks(parts.len().div_ceil(GROUP_TERMS / 5)).map(group).join(if is_sum {
                        " + "
                    } else {
                        "*"
                    }),
                );
            }
            Expr::Product(factors) => {
                for (index, factor) in factors.iter().enumerate() {
                    let text = self.bound(factor, Binding::Product);
                    out.extend([if index == 0 { "" } else { N::times(out, &text) }, &text]);
                }
            }
            Expr::Sum(terms) => {
                let print = |term| self.print(term);
                let texts: Vec<String> = if terms.len() < PARALLEL_TERMS {
                    terms.iter().map(print).collect()
                } else {
                    terms.iter().par_map(print).collect()
                };
                out.push_str(&texts[0]);
                for text in &texts[1..] {
                    out.extend(text.strip_prefix('-').map_or([" + ", text], |rest| [" - ", rest]));
                }
            }
        }
        out.push_str(close);
    }

    fn poly(&self, poly: &Poly, out: &mut String) {
        let write = |start: usize, out: &mut String| {
            for term in start..poly.len().min(start + PIECE_TERMS) {
                self.term(poly.monomial(term), &poly.coefficients()[term], term == 0, out);
            }
        };
        let piece = |start: usize| {
            let mut piece = String::new();
            write(start, &mut piece);
            piece
        };
        match poly.len() {
            0 => out.push('0'),
            terms if terms > GROUP_TERMS && self.notation.is_grouped() => self.grouped(poly, 0..terms, out),
            1..=PIECE_TERMS => write(0, out),
            terms => out.extend((0..terms).step_by(PIECE_TERMS).par_map(piece)),
        }
    }

    fn grouped(&self, poly: &Poly, terms: std::ops::Range<usize>, out: &mut String) {
        if terms.len() <= GROUP_TERMS {
            return terms.clone().for_each(|term| {
                self.term(poly.monomial(term), &poly.coefficients()[term], term == terms.start, out)
            });
        }
        let size = terms.len().div_ceil(GROUP_TERMS).max(GROUP_TERMS);
        for start in terms.clone().step_by(size) {
            out.push_str(if start == terms.start { "(" } else { " + (" });
            self.grouped(poly, start..terms.end.min(start + size), out);
            out.push(')');
        }
    }

    /// One term of a polynomial, with the sign that joins it to those before.
    pub(crate) fn term(&self, monomial: Monomial, coefficient: &Int, is_first: bool, out: &mut String) {
        out.push_str(
            [[" + ", " - "], ["", "-"]][usize::from(is_first)][usize::from(coefficient.is_negative())],
        );
        let numbers = monomial
            .clone()
            .take_while(|_| !self.numbers.is_empty())
            .filter(|power| self.numbers.contains(&power.0));
        let (magnitude, mut powers) = (
            coefficient.abs(),
            numbers.chain(monomial.filter(|power| !self.numbers.contains(&power.0))).peekable(),
        );
        let mut has_factor = false;
        if !magnitude.is_one() || powers.peek().is_none() {
            self.notation.number(&magnitude, out);
            has_factor = true;
        }
        for (variable, exponent) in powers {
            let (text, binding) = self.symbol(variable);
            out.push_str(if std::mem::replace(&mut has_factor, true) { N::times(out, text) } else { "" });
            match exponent {
                1 => out.push_str(text),
                _ if *binding < Binding::Atom => {
                    self.notation.raised(&[N::BRACKETS[0], text, N::BRACKETS[1]].concat(), exponent, out)
                }
                _ => self.notation.raised(text, exponent, out),
            }
        }
    }
}

/// The entries of a matrix as text, with zeros filled in.
pub fn cells(matrix: &Matrix<Expr>, print: impl Fn(&Expr) -> String + Sync) -> Vec<Vec<String>> {
    let row =
        |i: usize| (0..matrix.width()).map(|j| matrix.get(i, j).map_or_else(|| "0".into(), &print)).collect();
    (0..matrix.height()).par_map(row).collect()
}
