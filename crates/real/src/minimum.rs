//! The least value of a quotient of polynomials on a box.
//!
//! A variable in which it is proved to rise or to fall goes to an end. If several remain, the box is cut up, most promising
//! cell first. On a cell the value lies between the quotients of corresponding Bernstein coefficients: Narkawicz, Garloff,
//! Smith and Muñoz, *Bounding the Range of a Rational Function over a Box*, 2012.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use itertools::Itertools;
use minora_budget::{Budget, Result, Stop};
use minora_poly::{Fraction, Int, Poly};

use crate::cells::on_positive_axis;
use crate::rational::Rational;
use crate::region::{Point, Region, Sides, Sign};

/// The cutting ends at this many cells, or once the bounds differ by the reciprocal of the second number in relative terms.
const MAX_CELLS: usize = 4000;
const PRECISION: i64 = 100_000_000_000;
/// The denominator of a simple point, which all numbers up to 10 divide.
const GRID: i64 = 2520;

/// The formula on the face of a box where it is least, and the values of the variables that this fixes.
pub fn on_lowest_face(value: &Fraction, sides: &Sides, budget: &Budget) -> Result<(Fraction, Point)> {
    let (region, mut value, mut fixed) = (Region::of_sides(sides, budget)?, value.clone(), Point::new());
    let is_continuous = matches!(
        region.steady_sign(&value.denominator().clone().into(), budget)?,
        Sign::Keeps { is_strict: true, .. }
    );
    // Fixing one variable may settle the slope in another.
    for (&variable, ends) in sides.iter().cycle().take(if is_continuous { 2 * sides.len() } else { 0 }) {
        let (above, below) = (value.numerator(), value.denominator());
        let slope = &above.derivative(variable).times(below, budget)?
            - &below.derivative(variable).times(above, budget)?;
        let end = match region.steady_sign(&slope.into(), budget)? {
            Sign::Keeps { is_negative, .. } => &ends[usize::from(is_negative)],
            Sign::Zero => &ends[0],
            _ => continue,
        };
        value = value.substitute(variable, &end.fraction(), budget)?.ok_or(Stop::Unverified)?;
        fixed.entry(variable).or_insert_with(|| end.clone());
    }
    Ok((value, fixed))
}

/// What is proved about a least value.
pub struct Minimum {
    /// No value is below this.
    pub bound: Rational,
    /// The least that was found.
    pub value: Rational,
    /// Where that is taken.
    pub point: Point,
}

/// A bound below the values on a cell if the coefficients show one, and the corner that is nearest to the lowest of those.
/// The denominator is not negative there.
fn lower_bound(parts: &[Poly; 2], cell: &Sides, budget: &Budget) -> Result<(Option<Rational>, Point)> {
    let degree = |variable: usize| parts[0].degree(variable).max(parts[1].degree(variable));
    let mut pairs = BTreeMap::<Vec<(usize, u64)>, [Int; 2]>::new();
    for (which, part) in parts.iter().enumerate() {
        let mapped = cell.iter().try_fold(part.clone(), |poly, (&variable, ends)| {
            on_positive_axis(&poly, (variable, degree(variable)), ends.each_ref().map(Some), budget)
        })?;
        budget.spend(500 * mapped.len() as u64)?;
        for (powers, multiple) in mapped.terms() {
            pairs.entry(powers.collect()).or_insert([Int::ZERO, Int::ZERO])[which] = multiple.clone();
        }
    }
    let is_bounded =
        pairs.values().all(|[above, below]| !(below.is_negative() || below.is_zero() && above.is_negative()));
    let quotients = pairs.iter().filter(|own| !own.1[1].is_zero());
    let (least, powers) = quotients
        .map(|(powers, [above, below])| (Rational::new(above, below), powers))
        .min()
        .ok_or(Stop::Unverified)?;
    let is_high =
        |variable: usize| powers.iter().any(|own| own.0 == variable && 2 * own.1 > degree(variable));
    let corner =
        cell.iter().map(|(&variable, ends)| (variable, ends[usize::from(is_high(variable))].clone()));
    Ok((is_bounded.then_some(least), corner.collect()))
}

/// Bounds on the least value wherever a formula is defined. `None` if it is not shown to be bounded.
pub fn minimum(value: &Fraction, sides: &Sides, budget: &Budget) -> Result<Option<Minimum>> {
    let below = value.denominator().clone().into();
    let Sign::Keeps { is_negative, .. } = Region::of_sides(sides, budget)?.steady_sign(&below, budget)?
    else {
        return Ok(None);
    };
    let parts =
        [value.numerator(), value.denominator()].map(|own| if is_negative { -own } else { own.clone() });
    let cuts = sides.iter().filter(|own| own.1[0] != own.1[1]).map(|own| *own.0).collect_vec();
    let (mut waiting, mut best, mut new) =
        (BinaryHeap::new(), None::<(Rational, Point)>, vec![(sides.clone(), 0)]);
    let middle = |[low, high]: &[Rational; 2]| Rational::between(Some(low), Some(high));
    for count in 0.. {
        for (cell, turn) in new.drain(..) {
            let (bound, corner) = lower_bound(&parts, &cell, budget)?;
            for point in [corner, cell.iter().map(|(&variable, ends)| (variable, middle(ends))).collect()] {
                let found = Rational::quotient(value, &|variable| point[&variable].clone());
                if let Some(found) = found.filter(|own| best.as_ref().is_none_or(|best| *own < best.0)) {
                    best = Some((found, point));
                }
            }
            waiting.push(Reverse((bound, turn, cell)));
        }
        let Reverse((bound, turn, cell)) = waiting.pop().ok_or(Stop::Unverified)?;
        let is_last = 2 * count >= MAX_CELLS || cuts.is_empty();
        match bound.zip(best.clone()) {
            Some((bound, (least, point))) if is_last || is_close(&bound, &least) => {
                return tidied(
                    Minimum { bound: bound.min(least.clone()), value: least, point },
                    value,
                    sides,
                    budget,
                )
                .map(Some);
            }
            _ if is_last => break,
            _ => {}
        }
        let variable = cuts[turn % cuts.len()];
        new.extend([0, 1].map(|moved| {
            let mut half = cell.clone();
            half.entry(variable).and_modify(|ends| ends[moved] = middle(ends));
            (half, turn + 1)
        }));
    }
    Ok(None)
}

/// The same at a simpler point if that is no worse, and exact if no value is proved to be lower.
fn tidied(mut found: Minimum, formula: &Fraction, sides: &Sides, budget: &Budget) -> Result<Minimum> {
    let (region, simple) =
        (Region::of_sides(sides, budget)?, |variable: usize| found.point[&variable].rounded(GRID));
    if let Some(value) =
        Rational::quotient(formula, &simple).filter(|own| *own <= found.value && region.contains(&simple))
    {
        (found.value, found.point) = (value, sides.keys().map(|&own| (own, simple(own))).collect());
    }
    if found.bound < found.value {
        let excess = formula.plus(&found.value.fraction().negated(), budget)?;
        if matches!(region.steady_sign(&excess, budget)?, Sign::Keeps { is_negative: false, .. }) {
            found.bound = found.value.clone();
        }
    }
    Ok(found)
}

fn is_close(bound: &Rational, value: &Rational) -> bool {
    let step = if value.sign().is_lt() { PRECISION + 1 } else { PRECISION - 1 };
    bound.times(&PRECISION.into()) >= value.times(&step.into())
}
