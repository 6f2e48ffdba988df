//! The signs that a polynomial has on a box, by subdivision.
//!
//! Each side of a cell is a point or an open interval. Once each interval is mapped onto the positive axis, coefficients of
//! one sign prove that sign. In one variable this is Descartes' rule of signs.

use std::collections::{BTreeMap, VecDeque};

use itertools::Itertools;
use minora_budget::{Budget, Result};
use minora_poly::Poly;

use crate::rational::Rational;

/// The most cells that are looked at for one polynomial.
const MAX_CELLS: usize = 1500;

/// An interval. An end that it has is a number, and whether that belongs to it.
pub type Range = [Option<(Rational, bool)>; 2];

#[derive(Clone)]
enum Side {
    Point(Rational),
    Open([Option<Rational>; 2]),
}

impl Side {
    fn sample(&self) -> Rational {
        match self {
            Self::Point(only) => only.clone(),
            Self::Open([low, high]) => Rational::between(low.as_ref(), high.as_ref()),
        }
    }
}

/// A polynomial whose signs for a positive variable are those of another between two ends. With no end it is the same.
/// It is multiplied through as one of `degree` would be.
pub fn on_positive_axis(
    poly: &Poly,
    (variable, degree): (usize, u64),
    ends: [Option<&Rational>; 2],
    budget: &Budget,
) -> Result<Poly> {
    let x = Poly::variable(variable);
    let [above, below] = match ends.map(|end| end.map(Rational::parts)) {
        [Some([a, b]), Some([c, d])] => [&(&a * &d) + &(&(&c * &b) * &x), &(&b * &d) * &(&Poly::one() + &x)],
        [Some([a, b]), None] => [&a + &x, b],
        [None, Some([c, d])] => [&c - &x, d],
        [None, None] => return Ok(poly.clone()),
    };
    poly.substitute(variable, [&above, &below], degree, budget)
}

/// What is found of a polynomial.
#[derive(Default)]
pub struct Signs {
    /// Whether it is negative somewhere, zero, and positive.
    pub occur: [bool; 3],
    /// Whether it has no other sign.
    pub is_complete: bool,
    /// A point of some of the cells.
    pub samples: Vec<BTreeMap<usize, Rational>>,
}

pub fn signs(poly: &Poly, range: &impl Fn(usize) -> Range, budget: &Budget) -> Result<Signs> {
    let variables = poly.degrees().map(|power| power.0).collect_vec();
    let sides = |&variable: &usize| {
        let ends = range(variable);
        let points = ends
            .iter()
            .flatten()
            .filter(|end| end.1)
            .map(|end| end.0.clone())
            .dedup()
            .map(Side::Point)
            .collect_vec();
        let open = ends.map(|end| end.map(|own| own.0));
        (open[0].is_none() || open[0] != open[1])
            .then_some(Side::Open(open))
            .into_iter()
            .chain(points)
            .collect_vec()
    };
    let mut waiting: VecDeque<_> = variables
        .iter()
        .map(sides)
        .multi_cartesian_product()
        .take(MAX_CELLS + 1)
        .map(|cell| (cell, 0))
        .collect();
    let mut found = Signs::default();
    for _ in 0..MAX_CELLS {
        let Some((cell, turn)) = waiting.pop_front() else { break };
        let (mut mapped, mut whole_lines) = (poly.clone(), Vec::new());
        for (at, (side, &variable)) in cell.iter().zip(&variables).enumerate() {
            mapped = match side {
                Side::Point(only) => {
                    mapped.substitute(variable, only.parts().each_ref(), mapped.degree(variable), budget)?
                }
                Side::Open(ends) => on_positive_axis(
                    &mapped,
                    (variable, mapped.degree(variable)),
                    ends.each_ref().map(Option::as_ref),
                    budget,
                )?,
            };
            whole_lines.extend(matches!(side, Side::Open([None, None])).then_some(at));
        }
        budget.spend(100 * mapped.len() as u64)?;
        let is_open = |at: &usize| mapped.degree(variables[*at]) > 0;
        let has_one_sign = mapped.coefficients().iter().map(|own| own.is_negative()).all_equal();
        let point = || variables.iter().copied().zip(cell.iter().map(Side::sample)).collect();
        // On a whole line, squares beside a term without its variable have their sign too.
        let is_line = |variable: usize| whole_lines.iter().any(|&at| variables[at] == variable);
        let is_even =
            mapped.terms().all(|(mut powers, _)| powers.all(|own| own.1 % 2 == 0 || !is_line(own.0)))
                && mapped.terms().any(|(mut powers, _)| powers.all(|own| !is_line(own.0)));
        if mapped.is_zero() || has_one_sign && is_even {
            let sign = if mapped.is_zero() { 1 } else { 2 * usize::from(!mapped.leading().is_negative()) };
            found.samples.extend((!std::mem::replace(&mut found.occur[sign], true)).then(point));
            if found.occur[0] && found.occur[2] {
                return Ok(found);
            }
            continue;
        }
        let open = (0..cell.len()).filter(is_open).collect_vec();
        let at = whole_lines.iter().copied().find(is_open).unwrap_or(open[turn % open.len()]);
        let (middle, Side::Open([low, high])) = (cell[at].sample(), cell[at].clone()) else {
            unreachable!("a point leaves no variable")
        };
        for side in [
            Side::Open([Some(middle.clone()), high]),
            Side::Open([low, Some(middle.clone())]),
            Side::Point(middle),
        ] {
            let mut part = cell.clone();
            part[at] = side;
            waiting.push_back((part, turn + 1));
        }
    }
    Ok(Signs { is_complete: waiting.is_empty(), ..found })
}
