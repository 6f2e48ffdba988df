//! The conditions for all roots of a polynomial to lie in the left half-plane, or in the unit disc.
//!
//! Half of Hurwitz's minors suffice beside half of the coefficients: Liénard and Chipart, *Sur le signe de la partie réelle
//! des racines d'une équation algébrique*, 1914.

use std::sync::Arc;

use itertools::Itertools;
use minora_budget::{Budget, Stop};
use minora_domain::{Failure, Result};
use minora_gj::{self as gj, Assumption, Context};
use minora_model::{Body, Matrix, Solution};
use minora_poly::{Effort, Factoring, Fraction, Poly};
use minora_real::Region;

use crate::exact::Exact;
use crate::solver::Solver;
use crate::univariate::{X, coefficient, degree, leading, monic};
use crate::value::Value;

/// The work allowed for splitting the polynomial, which only shortens the conditions.
const FACTORING: Effort = Effort { base: 200_000_000, per_term: 4000 };

/// The coefficients, from the highest on, of the polynomial with a root (z - 1)/(z + 1) for each root z of a monic one. The
/// first is positive if all z are in the unit disc.
fn unfolded(poly: &Fraction, budget: &Budget) -> minora_budget::Result<Vec<Fraction>> {
    let (order, x, mut sum) = (degree(poly), Poly::variable(X), Fraction::zero());
    for power in 0..=order {
        let weight = (&Poly::one() + &x)
            .pow(power, budget)?
            .times(&(&Poly::one() - &x).pow(order - power, budget)?, budget)?;
        sum = sum.plus(&coefficient(poly, power, budget)?.times(&weight.into(), budget)?, budget)?;
    }
    (0..=order).rev().map(|power| coefficient(&sum, power, budget)).collect()
}

/// What must be positive, given the coefficients from the highest on.
fn conditions(all: &[Fraction], context: &Context) -> minora_budget::Result<Vec<Fraction>> {
    let order = all.len() - 1;
    let mut found = all.iter().rev().step_by(2).chain(&all[..1]).cloned().collect_vec();
    for size in (1..order).rev().step_by(2) {
        let entry = |i: usize, j: usize| {
            Some((j, all.get((2 * j + 1).checked_sub(i)?).filter(|own| !own.is_zero())?.clone()))
        };
        let rows = (0..size).map(|i| (0..size).filter_map(|j| entry(i, j)).collect()).collect();
        found.push(gj::determinant(&Matrix::new(rows, size), context)?.expand(context.budget)?);
    }
    found.iter().map(|own| context.simplify(own)).collect()
}

/// The same without the positive numbers that its numerator and its denominator are multiples of.
fn unscaled(value: &Fraction) -> Fraction {
    let signed = |poly: &Poly| {
        if poly.leading().is_negative() == poly.primitive().leading().is_negative() {
            poly.primitive()
        } else {
            -&poly.primitive()
        }
    };
    if value.is_zero() {
        value.clone()
    } else {
        Fraction::coprime(signed(value.numerator()), signed(value.denominator()))
    }
}

fn weight(value: &Fraction) -> (u64, usize) {
    (value.numerator().total_degree() + value.denominator().total_degree(), value.size())
}

/// Whether a polynomial is positive term by term, where some formulas are. The first variables are real.
fn is_implied(poly: &Poly, positive: &[Fraction], real: usize) -> bool {
    let is_positive = |variable: usize| positive.contains(&Poly::variable(variable).into());
    let is_square = |(variable, exponent): (usize, u64)| variable < real && exponent % 2 == 0;
    poly.terms().all(|(mut powers, multiple)| {
        !multiple.is_negative() && powers.all(|own| is_square(own) || is_positive(own.0))
    }) && poly.terms().any(|(mut powers, _)| powers.all(|own| is_positive(own.0)))
}

/// Fewer and shorter conditions that say the same: 1 if they always hold, and -1 if it is plain that they never do.
fn shortened(
    all: &[Fraction],
    assumed: &Region,
    real: usize,
    budget: &Budget,
) -> minora_budget::Result<Vec<Fraction>> {
    let given =
        assumed.inequalities().iter().filter(|own| own.is_strict).map(|own| own.value.clone()).collect_vec();
    let is_free = assumed.inequalities().is_empty();
    let reduced = |own: &Fraction| {
        if is_free { Ok(unscaled(own)) } else { assumed.without_steady_factors(own, budget) }
    };
    let (mut open, mut kept) =
        (all.iter().map(reduced).collect::<minora_budget::Result<Vec<_>>>()?, Vec::<Fraction>::new());
    open.sort_by_cached_key(|own| std::cmp::Reverse((weight(own), own.clone())));
    while let Some(mut next) = open.pop() {
        for known in &kept {
            for factor in [known.inverse().ok_or(Stop::Unverified)?, known.clone()] {
                while let Some(shorter) =
                    Some(next.times(&factor, budget)?).filter(|own| weight(own) < weight(&next))
                {
                    next = shorter;
                }
            }
        }
        let positive = [&kept[..], &given].concat();
        let follows = |value: &Fraction| {
            [value.numerator(), value.denominator()].iter().all(|own| is_implied(own, &positive, real))
        };
        if next.is_zero() || follows(&next.negated()) {
            return Ok(vec![Fraction::one().negated()]);
        } else if !follows(&next) {
            // A condition that has become shorter than earlier ones may shorten those.
            open.extend(kept.extract_if(.., |own| weight(own) > weight(&next)).collect_vec());
            kept.push(next);
        }
    }
    Ok(if kept.is_empty() { vec![Fraction::one()] } else { kept })
}

/// The conditions for each factor of a polynomial in variable 0.
fn of_factors(whole: &Poly, is_discrete: bool, context: &Context) -> minora_budget::Result<Vec<Fraction>> {
    // A factor over an extension need not be real, so only those over the rationals are taken apart.
    let (mut all, budget) = (Vec::new(), context.budget);
    let found = Factoring::new(FACTORING).factor(whole, budget)?;
    for (factor, _) in found.factors.iter().filter(|own| own.0.poly.degree(X) > 0) {
        let factor = monic(&factor.poly.clone().into(), budget)?;
        let plain = || (0..=degree(&factor)).rev().map(|power| coefficient(&factor, power, budget)).collect();
        all.extend(conditions(&if is_discrete { unfolded(&factor, budget) } else { plain() }?, context)?);
    }
    Ok(all)
}

fn not_real() -> Failure {
    Failure::new(
        "the conditions for stability need real entries, and this input has I",
        "write the real and the imaginary parts as a matrix of twice the size",
    )
}

impl Exact {
    /// Formulas that are all positive just where a polynomial in one variable has its roots in the left half-plane.
    pub fn stability_conditions(
        &self,
        poly: &Poly,
        variable: usize,
        budget: &Budget,
    ) -> Result<Vec<Fraction>> {
        if self.domain.is_complex {
            return Err(not_real());
        }
        let swapped = |own: usize| {
            if own == variable {
                X
            } else if own == X {
                variable
            } else {
                own
            }
        };
        let all = of_factors(&poly.renamed(swapped), false, &Context::new(self.domain.count(), budget))?;
        let all: Vec<_> =
            all.iter().map(|own| self.domain.simplify(&own.renamed(swapped), budget)).try_collect()?;
        Ok(shortened(&all, &Region::new(self.inequalities.clone()), self.domain.parameters.len(), budget)?)
    }
}

/// For a matrix, or with `is_polynomial` for its one entry, in a domain whose first parameter is the polynomial's variable.
pub fn stability(
    matrix: &Arc<Matrix<Fraction>>,
    assumed: &Region,
    is_polynomial: bool,
    is_discrete: bool,
    solver: &mut Solver,
) -> Result<Body<Value>> {
    let (context, budget, domain) = (solver.context, solver.context.budget, solver.domain);
    let whole = match matrix.get(0, 0) {
        _ if domain.is_complex => return Err(not_real()),
        _ if !is_polynomial => gj::charpoly(matrix, X, context)?.expand(budget)?,
        Some(only)
            if matrix.height() == 1
                && degree(only) > 0
                && only.denominator().degree(X) == 0
                && !domain.is_in_call(X) =>
        {
            only.clone()
        }
        _ => {
            let cause = format!("the input is not one polynomial in `{}`", domain.parameters[X]);
            return Err(Failure::new(cause, "for a matrix, leave out --variable"));
        }
    };
    solver.need(Assumption::not_zero(&leading(whole.numerator())).collect())?;
    let all = of_factors(whole.numerator(), is_discrete, context)?;
    let mut stems = (0..).map(|length| format!("condition{}", "_".repeat(length)));
    let stem = stems
        .find(|stem| domain.parameters.iter().all(|name| !name.starts_with(stem)))
        .expect("there are endless stems");
    let named = shortened(&all, assumed, domain.parameters.len(), budget)?.into_iter().zip(1..);
    Ok(Body::Solution(Solution::of(
        named.map(|(value, number)| (format!("{stem}{number}"), value.into())).collect(),
    )))
}
