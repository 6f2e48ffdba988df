//! The real roots of polynomials in one variable, each between two rational numbers.
//!
//! Bisection with Descartes' rule of signs: Collins and Akritas, *Polynomial Real Root Isolation Using Descartes' Rule of
//! Signs*, 1976.

use itertools::Itertools;
use minora_budget::{Budget, Result, Stop};
use minora_poly::{Factoring, Fraction, Poly};

use crate::cells::on_positive_axis;
use crate::rational::Rational;
use crate::region::FACTORING;

/// A real algebraic number.
#[derive(Clone, Debug)]
pub struct Root {
    /// Its irreducible polynomial.
    pub poly: Poly,
    /// It is the only root between these, or for a rational number both.
    pub ends: [Rational; 2],
}

fn at(poly: &Poly, x: &Rational) -> Rational {
    Rational::value(poly, &|_| x.clone())
}

impl Root {
    /// Halves its interval.
    pub fn refine(&mut self, budget: &Budget) -> Result<()> {
        let middle = Rational::between(Some(&self.ends[0]), Some(&self.ends[1]));
        let is_above = at(&self.poly, &middle).sign() == at(&self.poly, &self.ends[0]).sign();
        self.ends[usize::from(!is_above)] = middle;
        budget.spend(2000 * self.poly.len() as u64)
    }

    /// Two numbers between which a formula's value here lies, unless the interval is too wide to tell.
    pub fn enclosure(&self, value: &Fraction) -> Option<[Rational; 2]> {
        let product = |a: &[Rational; 2], b: &[Rational; 2]| {
            let (low, high) = a
                .iter()
                .cartesian_product(b)
                .map(|(x, y)| x.times(y))
                .minmax()
                .into_option()
                .expect("there are four");
            [low, high]
        };
        let of_poly = |poly: &Poly| {
            poly.terms().fold([0, 0].map(Rational::from), |sum, (powers, multiple)| {
                let start = [(); 2].map(|()| Rational::new(multiple, &1.into()));
                let term =
                    (0..powers.map(|own| own.1).sum()).fold(start, |all, _: u64| product(&all, &self.ends));
                [0, 1].map(|end| sum[end].plus(&term[end]))
            })
        };
        let [low, high] =
            Some(of_poly(value.denominator())).filter(|[low, high]| low.sign() == high.sign())?;
        Some(product(&of_poly(value.numerator()), &[high.inverse()?, low.inverse()?]))
    }
}

fn of_irreducible(poly: Poly, variable: usize, budget: &Budget) -> Result<Vec<Root>> {
    if poly.degree(variable) == 1 {
        let only = at(&poly, &0.into()).times(&Rational::new(&(-1).into(), poly.leading()));
        return Ok(vec![Root { poly, ends: [only.clone(), only] }]);
    }
    let (mut waiting, mut found) =
        (vec![[None, Some(Rational::from(0))], [Some(0.into()), None]], Vec::new());
    while let Some([low, high]) = waiting.pop() {
        let mapped = on_positive_axis(
            &poly,
            (variable, poly.degree(variable)),
            [low.as_ref(), high.as_ref()],
            budget,
        )?;
        budget.spend(1000 * mapped.len() as u64)?;
        match (mapped.coefficients().iter().map(|own| own.is_negative()).dedup().count(), low, high) {
            (1, ..) => {}
            (2, Some(low), Some(high)) => found.push(Root { poly: poly.clone(), ends: [low, high] }),
            (_, low, high) => {
                let middle = Some(Rational::between(low.as_ref(), high.as_ref()));
                waiting.extend([[low, middle.clone()], [middle, high]]);
            }
        }
    }
    Ok(found)
}

/// All real roots of some polynomials in ascending order, with intervals that do not touch.
pub fn real_roots<'a>(
    polys: impl Iterator<Item = &'a Poly>,
    variable: usize,
    budget: &Budget,
) -> Result<Vec<Root>> {
    let (mut factors, mut all) = (Vec::new(), Vec::new());
    for poly in polys.filter(|poly| !poly.is_zero()) {
        factors.extend(Factoring::new(FACTORING).factor(poly, budget)?.factors.into_iter().map(|own| own.0));
    }
    if factors.iter().any(|own| !own.irreducible) {
        return Err(Stop::Unverified);
    }
    for poly in factors.into_iter().map(|own| own.poly).sorted().dedup() {
        all.extend(of_irreducible(poly, variable, budget)?);
    }
    loop {
        all.sort_by(|a, b| a.ends.cmp(&b.ends));
        let Some(at) = (1..all.len()).find(|&at| all[at].ends[0] <= all[at - 1].ends[1]) else {
            return Ok(all);
        };
        all[at - 1..=at].iter_mut().try_for_each(|root| root.refine(budget))?;
    }
}
