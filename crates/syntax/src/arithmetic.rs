//! Arithmetic on the input's formulas, which refuses what would outgrow the reader's limits.

use std::sync::OnceLock;

use minora_budget::{Budget, Stop};
use minora_poly::{Fraction, Poly};

use crate::Place;
use crate::error::{Result, fault};
use crate::number::MOST_DIGITS;

/// The highest degree of a formula in one parameter.
pub const MOST_DEGREE: u64 = 100_000;

/// The most 64-bit words that the result of one product or power may need.
const MOST_WORDS: f64 = 2e7;

/// The work allowed for reading, and for each byte of the input.
pub const READING_WORK: [u64; 2] = [1_000_000_000, 3000];

pub struct Limited<'a> {
    pub budget: &'a Budget,
    /// Why the caller's limits stopped the reading, if they did.
    pub stopped: &'a OnceLock<Stop>,
}

pub fn degree_fault<T>(place: Place) -> Result<T> {
    fault(
        place,
        format!("{{}} has a degree above {MOST_DEGREE}"),
        "name the large power, and use the name as a parameter",
    )
}

fn size_fault<T>(place: Place) -> Result<T> {
    fault(place, "{} is too large to multiply out", "name the large part, and use the name as a parameter")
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
    if variables.iter().any(|&variable| degree(variable) > MOST_DEGREE) {
        return degree_fault(place);
    }
    let terms = terms.min(variables.iter().map(|&variable| degree(variable) as f64 + 1.0).product());
    let bits = |poly: &Poly| {
        let largest = if poly.height() <= 1 { 0.0 } else { poly.height() as f64 - 0.5 };
        largest + (poly.len().max(1) as f64).log2()
    };
    let bits: f64 = factors.iter().map(|(poly, e)| bits(poly) * *e as f64).sum();
    let words = 3.0 + bits / 64.0 + variables.last().map_or(0.0, |&last| last as f64 / 32.0);
    if terms * words > MOST_WORDS || bits > 10.0 * MOST_DIGITS as f64 { size_fault(place) } else { Ok(()) }
}

impl Limited<'_> {
    /// Turns a stop into a fault at a place.
    pub fn run<T>(&self, place: Place, job: impl FnOnce(&Budget) -> minora_budget::Result<T>) -> Result<T> {
        job(self.budget).or_else(|stop| {
            if stop != Stop::Work {
                let _ = self.stopped.set(stop);
            }
            size_fault(place)
        })
    }

    pub fn times(&self, a: &Fraction, b: &Fraction, place: Place) -> Result<Fraction> {
        if a.is_one() || b.is_one() {
            return Ok(if a.is_one() { b } else { a }.clone());
        }
        for (a, b) in [(a.numerator(), b.numerator()), (a.denominator(), b.denominator())] {
            admit(&[(a, 1), (b, 1)], a.len() as f64 * b.len() as f64, place)?;
        }
        self.run(place, |budget| a.times(b, budget))
    }

    pub fn plus(&self, a: &Fraction, b: &Fraction, place: Place) -> Result<Fraction> {
        for (a, b) in [
            (a.numerator(), b.denominator()),
            (b.numerator(), a.denominator()),
            (a.denominator(), b.denominator()),
        ] {
            admit(&[(a, 1), (b, 1)], a.len() as f64 * b.len() as f64, place)?;
        }
        self.run(place, |budget| a.plus(b, budget))
    }

    pub fn pow(&self, base: &Fraction, exponent: u64, place: Place) -> Result<Fraction> {
        for poly in [base.numerator(), base.denominator()] {
            let choices =
                (1..poly.len()).fold(1.0, |count, k| count * (exponent as f64 + k as f64) / k as f64);
            admit(&[(poly, exponent)], choices, place)?;
        }
        self.run(place, |budget| base.pow(exponent, budget))
    }
}
