//! Adds primes until every polynomial lifts to Z or Q and agrees with the black box at a fresh prime.
//!
//! Small-primes modular method: von zur Gathen and Gerhard, *Modern Computer Algebra*, 2013.

use minora_budget::{Budget, ParallelMap, Result};
use minora_integer::Int;
use minora_modular::{Crt, Lifted, Rng, SmallField};
use serde::{Deserialize, Serialize};

use crate::deflation::{Deflation, Target};
use crate::groups::Group;
use crate::zippel::{Source, find_support};
use crate::{Scheme, Support};

/// Fresh starts, or unlucky primes in a row, before the black box is declared not to be polynomial.
pub const ATTEMPTS: usize = 8;

/// What is known of the polynomials in advance.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Goal {
    /// Whether coefficients may be fractions.
    pub fractions: bool,
    /// A bound on the total degree. It may be loose.
    pub max_degree: u64,
}

/// An interpolated polynomial with its non-zero terms, in no promised order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    /// For each term in turn, the exponent of each variable.
    pub exponents: Vec<u32>,
    /// For each term, the numerator of its coefficient.
    pub numerators: Vec<Int>,
    /// The common positive denominator.
    pub denominator: Int,
}

pub struct Lift<'a, T> {
    pub deflation: &'a Deflation<'a>,
    pub goal: Goal,
    pub rng: &'a mut Rng,
    pub budget: &'a Budget,
    pub finish: &'a (dyn Fn(Polynomial) -> T + Sync),
    pub found: &'a mut [Option<T>],
}

/// An unfinished polynomial, with its coefficients modulo each prime so far.
pub struct Pending<'a> {
    pub target: Target<'a>,
    pub images: Vec<Vec<u32>>,
}

impl<T: Send> Lift<'_, T> {
    /// Finds the targets of a group. Those whose support turns out to be wrong are left for a fresh start.
    pub fn run(&mut self, group: &Group) -> Result<()> {
        let (mut crt, field) = (Crt::default(), SmallField::random(self.rng));
        let (deflation, budget) = (self.deflation, self.budget);
        let sample = &|points, rng: &mut Rng| deflation.sample(&group.targets, field, points, rng, budget);
        let source = Source { sample, polynomials: group.targets.len(), point_work: deflation.point_work() };
        let Some((scheme, rows)) = find_support(deflation, group, source, field, self.rng, budget)? else {
            return Ok(());
        };
        let mut open: Vec<Pending> = group
            .targets
            .iter()
            .zip(rows)
            .map(|(&target, row)| Pending { target, images: vec![row] })
            .collect();
        crt.push(field);
        let (mut unlucky, mut next_try) = (0, 1);
        while unlucky < ATTEMPTS {
            let primes = crt.fields().len();
            if primes >= next_try {
                self.finish_lifted(&mut open, scheme.terms(), &crt)?;
                // A failed rational reconstruction is quadratic in the primes, so the tries thin out.
                next_try = primes + 1 + primes / if self.goal.fractions { 8 } else { 32 };
            }
            if open.is_empty() {
                break;
            }
            let field = self.fresh_prime(&crt);
            let targets: Vec<Target> = open.iter().map(|open| open.target).collect();
            let Some(rows) = self.deflation.images(&scheme, &targets, field, self.rng, self.budget)? else {
                unlucky += 1;
                continue;
            };
            let mut rows = rows.into_iter();
            open.retain_mut(|open| rows.next().flatten().map(|row| open.images.push(row)).is_some());
            crt.push(field);
            unlucky = 0;
        }
        Ok(())
    }

    fn fresh_prime(&mut self, crt: &Crt) -> SmallField {
        std::iter::repeat_with(|| SmallField::random(self.rng))
            .find(|field| !crt.fields().contains(field))
            .expect("endless")
    }

    /// Finishes the polynomials that lift, and that then agree with the black box at a fresh prime.
    pub fn finish_lifted(&mut self, open: &mut Vec<Pending>, terms: &Support, crt: &Crt) -> Result<()> {
        let (fractions, primes, budget) = (self.goal.fractions, crt.fields().len() as u64, self.budget);
        let attempt = |open: &Pending| {
            budget.spend(if fractions { 1000 * primes * (8 + primes) } else { 50 * primes })?;
            budget.reserve(terms.len() as u64 * (64 + 4 * primes))?;
            let lifted = crt.lift(&open.images, fractions);
            budget.spend(lifted.as_ref().map_or(0, |_| terms.len() as u64 * primes * (30 + primes)))?;
            Ok(lifted)
        };
        let candidates: Vec<Option<Lifted>> = open.iter().try_par_map(attempt).collect::<Result<_>>()?;
        let targets: Vec<Target> =
            open.iter().zip(&candidates).filter(|(_, c)| c.is_some()).map(|(open, _)| open.target).collect();
        if targets.is_empty() {
            return Ok(());
        }
        let field = self.fresh_prime(crt);
        let (point, monomials) = self.deflation.random_point(terms, &field, self.rng);
        let points = (point.iter().map(|&x| vec![x]).collect(), 1);
        let Some(values) = self.deflation.sample(&targets, field, points, self.rng, budget)? else {
            return Ok(());
        };
        let (deflation, finish) = (self.deflation, self.finish);
        let check = |((lifted, target), value): ((Lifted, &Target), Vec<u32>)| {
            let residues: Vec<u32> = lifted.numerators.iter().map(|n| field.reduce(n)).collect();
            let agrees =
                field.dot(&residues, &monomials) == field.mul(value[0], field.reduce(&lifted.denominator));
            agrees.then(|| inflate(deflation, target, terms, lifted))?.map(finish)
        };
        let candidates: Vec<Lifted> = candidates.into_iter().flatten().collect();
        let finished: Vec<Option<T>> =
            candidates.into_iter().zip(&targets).zip(values).par_map(check).collect();
        targets.iter().zip(finished).for_each(|(target, result)| self.found[target.output] = result);
        open.retain(|open| self.found[open.target.output].is_none());
        Ok(())
    }
}

impl Deflation<'_> {
    /// The targets' coefficients modulo a prime, unless it is unlucky. One more point shows which have other terms.
    pub fn images(
        &self,
        scheme: &Scheme,
        targets: &[Target],
        field: SmallField,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<Vec<Option<Vec<u32>>>>> {
        let plan = scheme.plan(field, &self.strides, rng);
        let (extra, monomials) = self.random_point(scheme.terms(), &field, rng);
        let coordinates =
            plan.coordinates.iter().zip(extra).map(|(values, x)| [&values[..], &[x]].concat()).collect();
        let Some(mut rows) = self.sample(targets, field, (coordinates, plan.count + 1), rng, budget)? else {
            return Ok(None);
        };
        let expected: Vec<Option<u32>> = rows.iter_mut().map(Vec::pop).collect();
        budget.spend(scheme.solving_work(rows.len()))?;
        plan.solve(&mut rows);
        let checked =
            |(row, expected): (Vec<u32>, _)| (Some(field.dot(&row, &monomials)) == expected).then_some(row);
        Ok(Some(rows.into_iter().zip(expected).map(checked).collect()))
    }

    /// Whether these coefficients give a target's value at a random point.
    pub fn agrees(
        &self,
        target: Target,
        terms: &Support,
        coefficients: &[u32],
        field: SmallField,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<bool> {
        let (point, monomials) = self.random_point(terms, &field, rng);
        let values =
            self.sample(&[target], field, (point.iter().map(|&x| vec![x]).collect(), 1), rng, budget)?;
        Ok(values.is_some_and(|values| values[0][0] == field.dot(coefficients, &monomials)))
    }

    /// A point in the kept variables, and the values of the terms there.
    fn random_point(&self, terms: &Support, field: &SmallField, rng: &mut Rng) -> (Vec<u32>, Vec<u32>) {
        let point: Vec<u32> = self.strides.iter().map(|_| field.element(rng)).collect();
        let strided: Vec<u32> =
            point.iter().zip(&self.strides).map(|(&x, &s)| field.pow(x, s.into())).collect();
        (point, terms.monomials(field, &strided))
    }
}

fn inflate(
    deflation: &Deflation,
    target: &Target,
    terms: &Support,
    mut lifted: Lifted,
) -> Option<Polynomial> {
    let (mut exponents, mut term) = (Vec::new(), vec![0; deflation.black_box.variables()]);
    for (vector, _) in terms.iter().zip(&lifted.numerators).filter(|(_, n)| !n.is_zero()) {
        deflation.exponents(target, vector, &mut term)?;
        exponents.extend_from_slice(&term);
    }
    lifted.numerators.retain(|n| !n.is_zero());
    Some(Polynomial { exponents, numerators: lifted.numerators, denominator: lifted.denominator })
}
