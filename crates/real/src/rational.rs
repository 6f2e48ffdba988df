//! Rational numbers, with their order.

use std::cmp::Ordering;

use minora_poly::{Fraction, Int, Poly};

/// A numerator and a positive denominator, without a common factor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rational(Int, Int);

impl Rational {
    /// The denominator must not be zero.
    pub(crate) fn new(above: &Int, below: &Int) -> Self {
        let common = if below.is_negative() { -&above.gcd(below) } else { above.gcd(below) };
        Self(above.div_exact(&common), below.div_exact(&common))
    }

    /// A formula's value, if it is a number.
    pub fn of(value: &Fraction) -> Option<Self> {
        let [above, below] = [value.numerator(), value.denominator()].map(|own| own.as_constant().cloned());
        value.is_number().then(|| Self(above.unwrap_or(Int::ZERO), below.unwrap_or(Int::ONE)))
    }

    /// The same as a formula.
    pub fn fraction(&self) -> Fraction {
        let [above, below] = self.parts();
        Fraction::coprime(above, below)
    }

    pub(crate) fn parts(&self) -> [Poly; 2] {
        [&self.0, &self.1].map(|own| Poly::constant(own.clone()))
    }

    pub(crate) fn sign(&self) -> Ordering {
        self.0.cmp(&Int::ZERO)
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self::new(&(&(&self.0 * &other.1) + &(&other.0 * &self.1)), &(&self.1 * &other.1))
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::new(&(&self.0 * &other.0), &(&self.1 * &other.1))
    }

    pub(crate) fn inverse(&self) -> Option<Self> {
        (!self.0.is_zero()).then(|| Self::new(&self.1, &self.0))
    }

    /// The nearest multiple of the reciprocal of a positive number.
    pub(crate) fn rounded(&self, grid: i64) -> Self {
        let size = (&(&self.0.abs() * &Int::from(2 * grid)) + &self.1).div_rem(&(&self.1 + &self.1)).0;
        Self::new(&if self.0.is_negative() { -&size } else { size }, &grid.into())
    }

    /// A number between two ends, of which each may be missing.
    pub(crate) fn between(low: Option<&Self>, high: Option<&Self>) -> Self {
        let beyond = |end: &Self, step: i64| {
            end.plus(&Self(&Int::from(step) * &(&end.0.abs() + &end.1), end.1.clone()))
        };
        match (low, high) {
            (Some(low), Some(high)) => low.plus(high).times(&Self(Int::ONE, 2.into())),
            (Some(low), None) => beyond(low, 1),
            (None, Some(high)) => beyond(high, -1),
            (None, None) => 0.into(),
        }
    }

    /// A polynomial's value.
    pub(crate) fn value(poly: &Poly, point: &impl Fn(usize) -> Self) -> Self {
        poly.terms().fold(0.into(), |sum: Self, (powers, multiple)| {
            let power = |(variable, exponent): (usize, u64)| {
                let Self(above, below) = point(variable);
                Self(above.pow(exponent), below.pow(exponent))
            };
            sum.plus(&powers.map(power).fold(Self(multiple.clone(), Int::ONE), |all, next| all.times(&next)))
        })
    }

    /// A formula's value, unless it is undefined.
    pub(crate) fn quotient(value: &Fraction, point: &impl Fn(usize) -> Self) -> Option<Self> {
        Some(Self::value(value.numerator(), point).times(&Self::value(value.denominator(), point).inverse()?))
    }
}

impl From<i64> for Rational {
    fn from(whole: i64) -> Self {
        Self(whole.into(), Int::ONE)
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.0 * &other.1).cmp(&(&other.0 * &self.1))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
