//! Arithmetic on the input's formulas, which refuses what would outgrow the reader's limits.

use minora_budget::Budget;
use minora_gj::Context;
use minora_model::Place;
use minora_poly::{Fraction, Poly};
use minora_source::{Result, fault};
use minora_syntax::limits::{Choices, Limited, MAX_DEGREE, MAX_DIGITS, size_fault};

/// The most 64-bit words that the result of one product or power may need.
const MAX_WORDS: f64 = 2e7;

pub fn degree_fault<T>(place: Place) -> Result<T> {
    fault(
        place,
        format!("{{}} has a degree above {MAX_DEGREE}"),
        "name the large power, and use the name as a parameter",
    )
}

/// Refuses a product of powers whose degree or size is out of bounds. `terms` bounds its terms.
fn admit(factors: &[(&Poly, u64)], terms: f64, place: Place) -> Result<()> {
    let degree = |variable: usize| {
        factors
            .iter()
            .fold(0u64, |sum, (poly, e)| sum.saturating_add(poly.degree(variable).saturating_mul(*e)))
    };
    let mut variables: Vec<usize> =
        factors.iter().flat_map(|(poly, _)| poly.degrees()).map(|power| power.0).collect();
    variables.sort_unstable();
    variables.dedup();
    if variables.iter().any(|&variable| degree(variable) > MAX_DEGREE) {
        return degree_fault(place);
    }
    let terms = terms.min(variables.iter().map(|&variable| degree(variable) as f64 + 1.0).product());
    let bits = |poly: &Poly| {
        let largest = if poly.height() <= 1 { 0.0 } else { poly.height() as f64 - 0.5 };
        largest + (poly.len().max(1) as f64).log2()
    };
    let bits: f64 = factors.iter().map(|(poly, e)| bits(poly) * *e as f64).sum();
    let words =
        3.0 + bits / 64.0 + variables.last().map_or(0, |&last| last.min(256 + variables.len())) as f64 / 32.0;
    if terms * words > MAX_WORDS || bits > 10.0 * MAX_DIGITS as f64 { size_fault(place) } else { Ok(()) }
}

/// The context of a computation within a reading.
pub fn context<'a>(
    Choices { method, seed, certify }: Choices,
    variables: usize,
    budget: &'a Budget,
) -> Context<'a> {
    Context { method, seed, certify, ..Context::new(variables, budget) }
}

/// Arithmetic within the limits of a reading.
pub trait Arithmetic {
    /// Refuses a formula that was computed otherwise, if its degree or size is out of bounds.
    fn admit(&self, value: &Fraction, place: Place) -> Result<()>;
    /// A product.
    fn times(&self, a: &Fraction, b: &Fraction, place: Place) -> Result<Fraction>;
    /// A sum.
    fn plus(&self, a: &Fraction, b: &Fraction, place: Place) -> Result<Fraction>;
    /// A power.
    fn pow(&self, base: &Fraction, exponent: u64, place: Place) -> Result<Fraction>;
}

impl Arithmetic for Limited<'_> {
    fn admit(&self, value: &Fraction, place: Place) -> Result<()> {
        [value.numerator(), value.denominator()]
            .into_iter()
            .try_for_each(|poly| admit(&[(poly, 1)], poly.len() as f64, place))
    }

    fn times(&self, a: &Fraction, b: &Fraction, place: Place) -> Result<Fraction> {
        if a.is_one() || b.is_one() {
            return Ok(if a.is_one() { b } else { a }.clone());
        }
        for (a, b) in [(a.numerator(), b.numerator()), (a.denominator(), b.denominator())] {
            admit(&[(a, 1), (b, 1)], a.len() as f64 * b.len() as f64, place)?;
        }
        self.run(place, |budget| a.times(b, budget))
    }

    fn plus(&self, a: &Fraction, b: &Fraction, place: Place) -> Result<Fraction> {
        for (a, b) in [
            (a.numerator(), b.denominator()),
            (b.numerator(), a.denominator()),
            (a.denominator(), b.denominator()),
        ] {
            admit(&[(a, 1), (b, 1)], a.len() as f64 * b.len() as f64, place)?;
        }
        self.run(place, |budget| a.plus(b, budget))
    }

    fn pow(&self, base: &Fraction, exponent: u64, place: Place) -> Result<Fraction> {
        for poly in [base.numerator(), base.denominator()] {
            let choices =
                (1..poly.len()).fold(1.0, |count, k| count * (exponent as f64 + k as f64) / k as f64);
            admit(&[(poly, exponent)], choices, place)?;
        }
        self.run(place, |budget| base.pow(exponent, budget))
    }
}
