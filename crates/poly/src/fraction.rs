//! Rational functions in lowest terms.
//!
//! Henrici's sum and product of fractions: Knuth, *The Art of Computer Programming, Volume 2: Seminumerical
//! Algorithms*, 1997.

use itertools::Itertools;
use minora_budget::{Budget, Result};
use minora_modular::Field;

use crate::{Gcd, Poly, Summand};

/// A quotient of coprime polynomials. The denominator's leading coefficient is positive.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
pub struct Fraction {
    numerator: Poly,
    denominator: Poly,
}

impl Fraction {
    /// The quotient by a non-zero denominator, in lowest terms.
    pub fn new(numerator: &Poly, denominator: &Poly, budget: &Budget) -> Result<Self> {
        assert!(!denominator.is_zero(), "division by zero");
        let [numerator, denominator] = numerator.gcd(denominator, budget)?.cofactors;
        Ok(Self::coprime(numerator, denominator))
    }

    /// The quotient of polynomials that are known to be coprime.
    pub fn coprime(numerator: Poly, denominator: Poly) -> Self {
        match denominator.leading().is_negative() {
            _ if numerator.is_zero() => Self::zero(),
            true => Self { numerator: -&numerator, denominator: -&denominator },
            false => Self { numerator, denominator },
        }
    }

    /// 0.
    pub fn zero() -> Self {
        Poly::zero().into()
    }

    /// 1.
    pub fn one() -> Self {
        Poly::one().into()
    }

    /// The numerator.
    pub fn numerator(&self) -> &Poly {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &Poly {
        &self.denominator
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// Whether this is 1.
    pub fn is_one(&self) -> bool {
        self.numerator.is_one() && self.denominator.is_one()
    }

    /// Whether this is a rational number.
    pub fn is_number(&self) -> bool {
        self.numerator.as_constant().is_some() && self.denominator.as_constant().is_some()
    }

    /// The variables of the numerator, and then those of the denominator.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.numerator.degrees().chain(self.denominator.degrees()).map(|power| power.0)
    }

    /// The number of terms of numerator and denominator together.
    pub fn size(&self) -> usize {
        self.numerator.len() + self.denominator.len()
    }

    /// The negative.
    pub fn negated(&self) -> Self {
        Self { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }

    /// The reciprocal, unless this is 0.
    pub fn inverse(&self) -> Option<Self> {
        (!self.is_zero()).then(|| Self::coprime(self.denominator.clone(), self.numerator.clone()))
    }

    /// The sum. Only the gcd of the denominators can cancel (Henrici).
    pub fn plus(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let Gcd { gcd, cofactors: [ours, theirs] } = self.denominator.gcd(&other.denominator, budget)?;
        let sum = Poly::sum_of_products(
            &[Summand::plus(&self.numerator, &theirs), Summand::plus(&other.numerator, &ours)],
            budget,
        )?;
        let [numerator, rest] = sum.gcd(&gcd, budget)?.cofactors;
        Ok(Self::coprime(numerator, ours.times(&theirs, budget)?.times(&rest, budget)?))
    }

    /// The sum of many. They are added in pairs, so that no term passes over a long sum.
    pub fn sum(terms: impl IntoIterator<Item = Self>, budget: &Budget) -> Result<Self> {
        terms.into_iter().map(Ok).tree_reduce(|a, b| a?.plus(&b?, budget)).unwrap_or_else(|| Ok(Self::zero()))
    }

    /// The product.
    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let [a, d] = self.numerator.gcd(&other.denominator, budget)?.cofactors;
        let [c, b] = other.numerator.gcd(&self.denominator, budget)?.cofactors;
        Ok(Self::coprime(a.times(&c, budget)?, b.times(&d, budget)?))
    }

    /// This fraction to a power.
    pub fn pow(&self, exponent: u64, budget: &Budget) -> Result<Self> {
        Ok(Self {
            numerator: self.numerator.pow(exponent, budget)?,
            denominator: self.denominator.pow(exponent, budget)?,
        })
    }

    /// The same fraction with its variables renumbered, no two of them alike.
    pub fn renamed(&self, rename: impl Fn(usize) -> usize) -> Self {
        Self::coprime(self.numerator.renamed(&rename), self.denominator.renamed(&rename))
    }

    /// Substitutes a fraction for a variable. `None` if the denominator then vanishes.
    pub fn substitute(&self, variable: usize, value: &Self, budget: &Budget) -> Result<Option<Self>> {
        let degree = self.numerator.degree(variable).max(self.denominator.degree(variable));
        if degree == 0 {
            return Ok(Some(self.clone()));
        }
        let put =
            |poly: &Poly| poly.substitute(variable, [&value.numerator, &value.denominator], degree, budget);
        let denominator = put(&self.denominator)?;
        if denominator.is_zero() {
            Ok(None)
        } else {
            Self::new(&put(&self.numerator)?, &denominator, budget).map(Some)
        }
    }

    /// The value at a point, unless the denominator vanishes there.
    pub fn evaluate(&self, field: &Field, point: &[u64]) -> Option<u64> {
        if let Some(integer) = self.numerator.as_constant().filter(|_| self.denominator.is_one()) {
            return Some(field.reduce(integer));
        }
        let numerator = self.numerator.evaluate(field, point);
        if self.denominator.is_one() {
            Some(numerator)
        } else {
            field.div(numerator, self.denominator.evaluate(field, point))
        }
    }
}

impl From<Poly> for Fraction {
    fn from(numerator: Poly) -> Self {
        Self { numerator, denominator: Poly::one() }
    }
}
