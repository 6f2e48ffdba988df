//! Random points modulo a prime at which every root of a tower has a value.
//!
//! Resampling only what a failure depends on: Moser and Tardos, *A Constructive Proof of the General
//! Lovász Local Lemma*, 2010.

use std::collections::{BTreeMap, BTreeSet};

use minora_budget::{Budget, Result};
use minora_gj::Probe;
use minora_modular::{Field, Rng, is_prime};
use minora_poly::Fraction;

use crate::root::Root;

/// The maximum bit length of the number modulo which a probe's prime is made to be 1.
const MAX_STRIDE_BITS: u32 = 36;

/// The points that are tried for one root before the prime is given up. Some primes have none, as for
/// sqrt(a) and sqrt(3*a) where 3 is no square.
const MAX_RESAMPLINGS: usize = 256;

/// The probes that are tried to show that a polynomial has no root. Where it has none, each succeeds with a chance
/// of at least 1 in its degree.
const PROBES_PER_DEGREE: u64 = 12;

/// The most square roots of integers that a prime must have by chance. Each doubles the search for it.
const MAX_LUCKY_SQUARES: usize = 14;
/// The most that the degrees of roots in the same parameters multiply to. A point has them all with a chance of 1 in that.
const MAX_LUCKY_DEGREE: u64 = 1024;

/// The numbers under the square roots.
fn numbers(roots: &[Root]) -> Vec<&Fraction> {
    roots
        .iter()
        .filter(|root| root.degree == 2)
        .map(|root| &root.power)
        .filter(|square| square.is_number())
        .collect()
}

/// The multiple of `least` modulo which a prime is made to be 1, and how many of some numbers it leaves to chance.
fn stride(numbers: &[&Fraction], least: u64) -> (u64, usize) {
    numbers.iter().fold((least, 0), |(stride, lucky), square| {
        let next = square.numerator().leading().to_i64().and_then(|n| stride.checked_mul(n.unsigned_abs()));
        next.filter(|next| next >> MAX_STRIDE_BITS == 0).map_or((stride, lucky + 1), |next| (next, lucky))
    })
}

/// Whether probes are still quick to find with one more root.
pub fn has_room(roots: &[Root], new: &Root) -> bool {
    let all = [roots, std::slice::from_ref(new)].concat();
    let supports = supports(&all);
    let own = &supports[roots.len()];
    let rivals = all.iter().zip(&supports).filter(|(_, other)| !other.is_empty() && other.is_subset(own));
    stride(&numbers(&all), 8).1 <= MAX_LUCKY_SQUARES
        && rivals.fold(1u64, |degree, (root, _)| degree.saturating_mul(root.degree)) <= MAX_LUCKY_DEGREE
}

/// A random prime modulo which the numbers under the square roots are squares.
///
/// Modulo a prime that is 1 modulo 8 n, all of -1, 2 and n are squares. Small numbers are
/// arranged that way, and the rest are left to chance.
fn field(roots: &[Root], least_stride: u64, rng: &mut Rng, budget: &Budget) -> Result<Field> {
    let numbers = numbers(roots);
    let (stride, _) = stride(&numbers, least_stride);
    loop {
        budget.spend(1000)?;
        let candidate = rng.u64((1 << 61) / stride + 1..(1 << 62) / stride) * stride + 1;
        let field = Field::new(candidate);
        if numbers.iter().rev().all(|square| field.is_square(field.reduce(square.numerator().leading())))
            && is_prime(candidate)
        {
            return Ok(field);
        }
    }
}

/// The coefficients of a root's polynomial at a probe, the constant first.
fn polynomial(root: &Root, probe: &Probe) -> Option<Vec<u64>> {
    let (field, mut coefficients) = (&probe.field, vec![0; root.degree as usize]);
    for (power, part) in root.power.numerator().coefficients_in(root.variable) {
        coefficients[power as usize] = field.neg(part.evaluate(field, &probe.point));
    }
    coefficients.push(root.power.denominator().evaluate(field, &probe.point));
    (coefficients[0] != 0 && coefficients.last() != Some(&0)).then_some(coefficients)
}

/// For each root, the variables that are no roots and that it depends on.
fn supports(roots: &[Root]) -> Vec<BTreeSet<usize>> {
    let mut supports: Vec<BTreeSet<usize>> = Vec::new();
    let positions: BTreeMap<usize, usize> = roots.iter().map(|root| root.variable).zip(0..).collect();
    for root in roots {
        let support = |variable: usize| match positions.get(&variable) {
            Some(&position) => supports.get(position).cloned().unwrap_or_default(),
            None => BTreeSet::from([variable]),
        };
        let own = root.power.variables().flat_map(support).collect();
        supports.push(own);
    }
    supports
}

/// `unity` is the order of a root of unity among the roots, or 0.
pub fn probe(roots: &[Root], variables: usize, unity: u64, rng: &mut Rng, budget: &Budget) -> Result<Probe> {
    with_stride(roots, variables, 8 * unity.max(1), rng, budget)
}

/// A probe whose prime is 1 modulo `stride`, which is even.
fn with_stride(
    roots: &[Root],
    variables: usize,
    stride: u64,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Probe> {
    let supports = supports(roots);
    'primes: loop {
        let field = field(roots, stride, rng, budget)?;
        let mut probe = Probe { field, point: (0..variables).map(|_| field.element(rng)).collect() };
        let (mut open, mut failures) = (BTreeSet::from_iter(0..roots.len()), vec![0; roots.len()]);
        while let Some(at) = open.pop_first() {
            budget.spend(2000 * roots[at].degree.pow(2))?;
            match polynomial(&roots[at], &probe).and_then(|coefficients| field.root(&coefficients, rng)) {
                Some(value) => probe.point[roots[at].variable] = value,
                None if supports[at].is_empty() || failures[at] == MAX_RESAMPLINGS => continue 'primes,
                None => {
                    failures[at] += 1;
                    supports[at].iter().for_each(|&variable| probe.point[variable] = field.element(rng));
                    open.extend(
                        (0..roots.len()).filter(|&other| !supports[other].is_disjoint(&supports[at])),
                    );
                }
            }
        }
        return Ok(probe);
    }
}

/// Whether probes prove that a root's polynomial is irreducible over a tower.
///
/// One of degree 2 or 3 is if it has no root. A binomial x^n - r is if r is no p-th power for each prime p that
/// divides n, given that -4 is a fourth power at every probe.
pub fn is_plainly_irreducible(
    root: &Root,
    tower: &[Root],
    variables: usize,
    unity: u64,
    budget: &Budget,
) -> Result<bool> {
    if root.degree == 1 || root.degree > 3 && !root.is_pure() {
        return Ok(root.degree == 1);
    }
    let rng = &mut Rng::with_seed(0);
    let is_prime_divisor = |&p: &u64| root.degree.is_multiple_of(p) && (2..p).all(|q| !p.is_multiple_of(q));
    'divisors: for divisor in (2..=root.degree).filter(is_prime_divisor) {
        let lower = Root { degree: divisor, ..root.clone() };
        let stride =
            if root.degree.is_multiple_of(4) { 8 } else { 2 } * if root.is_pure() { divisor } else { 1 };
        for _ in 0..PROBES_PER_DEGREE * divisor.min(3) {
            let probe = with_stride(tower, variables, stride * unity.max(1), rng, budget)?;
            if polynomial(&lower, &probe).is_some_and(|all| probe.field.root(&all, rng).is_none()) {
                continue 'divisors;
            }
        }
        return Ok(false);
    }
    Ok(true)
}
