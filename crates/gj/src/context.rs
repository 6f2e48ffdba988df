//! What every computation is given: the method, the randomness and the limits.

use minora_budget::{Budget, Result};
use minora_interp::{Local, Sampler};
use minora_model::{Graph, Matrix, Method};
use minora_modular::{Centre, Field, Rng};
use minora_poly::Fraction;

use crate::row::Row;

/// Whether entries are multiplied out or only named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// Fractions in lowest terms.
    Expanded,
    /// Pairs of minors.
    Minors,
    /// Operations on formulas, with nothing multiplied out.
    Nested,
    /// Series in one variable, whose coefficients are fractions in lowest terms.
    Series(Truncation),
}

impl Naming {
    /// The form of a proof that there is no answer, which is never a series.
    pub(crate) fn whole(self) -> Self {
        if let Self::Series(_) = self { Self::Expanded } else { self }
    }
}

/// Where a series is taken, and how far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Truncation {
    /// The variable, and its value.
    pub centre: Centre,
    /// The highest power that is kept.
    pub order: i64,
}

/// A prime and a value for each variable.
#[derive(Clone, Debug)]
pub struct Probe {
    /// The prime's field.
    pub field: Field,
    /// The values.
    pub point: Vec<u64>,
}

impl Probe {
    /// A uniformly random point modulo a random prime of 62 bits.
    pub fn random(variables: usize, rng: &mut Rng) -> Self {
        let field = Field::random(rng);
        Self { field, point: (0..variables).map(|_| field.element(rng)).collect() }
    }

    /// The value of a fraction, unless its denominator vanishes.
    pub fn value(&self, fraction: &Fraction) -> Option<u64> {
        fraction.evaluate(&self.field, &self.point)
    }

    /// The value of each node of a graph of arithmetic, unless one divides by zero.
    pub fn graph(&self, graph: &Graph) -> Option<Vec<u64>> {
        let operation = |operator, a: Option<&u64>, &b: &u64| {
            let (field, a) = (&self.field, a.copied().unwrap_or(0));
            match operator {
                '+' => Ok(field.add(a, b)),
                '-' => Ok(field.sub(a, b)),
                '*' => Ok(field.mul(a, b)),
                _ => field.div(a, b).ok_or(()),
            }
        };
        graph.values(|formula| self.value(formula).ok_or(()), operation).ok()
    }

    /// The values of a matrix, unless a denominator vanishes.
    pub fn matrix(&self, matrix: &Matrix<Fraction>) -> Option<Matrix<u64>> {
        let values = |row: &Row<Fraction>| {
            let mut values = Vec::with_capacity(row.len());
            for (column, entry) in row {
                values.extend(Some((*column, self.value(entry)?)).filter(|entry| entry.1 != 0));
            }
            Some(values)
        };
        Some(Matrix::new(matrix.map_rows(values).into_iter().collect::<Option<_>>()?, matrix.width()))
    }
}

/// Equations between the variables, such as I^2 = -1, that leave no zero divisors.
pub trait Relations: Sync {
    /// A random point that satisfies them.
    fn probe(&self, rng: &mut Rng, budget: &Budget) -> Result<Probe>;
    /// A short form of the same value, which is 0 exactly if the value is. The denominator is not zero by
    /// the relations.
    fn simplify(&self, fraction: &Fraction, budget: &Budget) -> Result<Fraction>;
}

/// The setting of a computation.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// One more than the highest variable of the input.
    pub variables: usize,
    /// How minors are expanded.
    pub method: Method,
    /// Where all random choices come from. It never changes an answer.
    pub seed: u64,
    /// Whether to prove the answer with exact arithmetic.
    pub certify: bool,
    /// Whether the caller knows what the answer assumes, so that the pivot minor is not looked at.
    pub omits_assumptions: bool,
    /// Whether the answer will be shown factored, so that a large one may come as a [`Product`](crate::Product).
    pub keeps_factors: bool,
    /// Relations between the variables, if they are not independent.
    pub relations: Option<&'a dyn Relations>,
    /// A usual value or NaN for each variable, or none. The nested form avoids pivots that vanish there.
    pub nominal: &'a [f64],
    /// Where points are evaluated.
    pub sampler: &'a dyn Sampler,
    /// The limits.
    pub budget: &'a Budget,
}

impl<'a> Context<'a> {
    /// Independent variables, the automatic method, and this machine.
    pub fn new(variables: usize, budget: &'a Budget) -> Self {
        Self {
            variables,
            method: Method::Auto,
            seed: 0,
            certify: false,
            omits_assumptions: false,
            keeps_factors: false,
            relations: None,
            nominal: &[],
            sampler: &Local,
            budget,
        }
    }

    /// Whether factors are looked for before anything is expanded. A proof needs the expansion, and so do relations.
    pub(crate) fn searches_factors(&self) -> bool {
        self.keeps_factors && !self.certify && self.relations.is_none()
    }

    /// A generator for one purpose, independent of those for the others.
    pub(crate) fn rng(&self, purpose: &str) -> Rng {
        Rng::with_seed(
            purpose.bytes().fold(self.seed, |seed, byte| Rng::with_seed(seed ^ u64::from(byte)).u64(..)),
        )
    }

    /// A value, simplified by the relations.
    pub fn simplify(&self, fraction: &Fraction) -> Result<Fraction> {
        self.relations
            .map_or_else(|| Ok(fraction.clone()), |relations| relations.simplify(fraction, self.budget))
    }

    /// A random point at which the relations hold.
    pub fn probe(&self, rng: &mut Rng) -> Result<Probe> {
        match self.relations {
            Some(relations) => relations.probe(rng, self.budget),
            None => Ok(Probe::random(self.variables, rng)),
        }
    }
}
