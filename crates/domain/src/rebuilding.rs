//! Puts formulas in the place of variables: in a fraction, and in all formulas of a system.

use std::sync::Arc;

use itertools::Itertools;
use minora_budget::{Budget, Result};
use minora_model::{Matrix, Place, System};
use minora_poly::{Fraction, Poly};

/// A polynomial in which each variable that has an image is replaced by it, all at once.
pub fn composed<'a>(
    poly: &Poly,
    image: &dyn Fn(usize) -> Option<&'a Fraction>,
    budget: &Budget,
) -> Result<Fraction> {
    let replaced =
        poly.degrees().map(|power| power.0).filter(|&variable| image(variable).is_some()).collect_vec();
    let term = |(monomial, part): (Vec<(usize, u64)>, Poly)| {
        let mut powers =
            monomial.iter().filter_map(|&(variable, exponent)| Some((image(variable)?, exponent)));
        powers.try_fold(Fraction::from(part), |term, (base, e)| term.times(&base.pow(e, budget)?, budget))
    };
    Fraction::sum(poly.collect(&replaced).into_iter().map(term).collect::<Result<Vec<_>>>()?, budget)
}

/// The same for a fraction, unless its denominator becomes zero.
pub fn composed_fraction<'a>(
    fraction: &Fraction,
    image: &dyn Fn(usize) -> Option<&'a Fraction>,
    budget: &Budget,
) -> Result<Option<Fraction>> {
    let [above, below] =
        [fraction.numerator(), fraction.denominator()].map(|poly| composed(poly, image, budget));
    below?.inverse().map(|inverse| above?.times(&inverse, budget)).transpose()
}

/// A system with each formula replaced. The error is the place of one that has become undefined.
pub fn rewritten(
    system: &System,
    change: &mut dyn FnMut(&Fraction) -> Result<Option<Fraction>>,
) -> Result<std::result::Result<System, Place>> {
    let (mut system, mut undefined) = (system.clone(), None);
    let mut changed = |value: &Fraction, place: Place| {
        Ok(change(value)?.unwrap_or_else(|| {
            undefined.get_or_insert(place);
            Fraction::one()
        }))
    };
    for (divisor, place) in &mut system.divisors {
        *divisor = changed(&divisor.clone().into(), *place)?.numerator().clone();
    }
    for assumed in &mut system.assumed {
        assumed.value = changed(&assumed.value, assumed.place)?;
    }
    for value in system.point.iter_mut().map(|own| &mut own.1).chain(&mut system.weights) {
        *value = changed(value, system.place)?;
    }
    for matrix in [&mut system.matrix].into_iter().chain(system.second.as_mut().map(|second| &mut second.1)) {
        let entry =
            |entry: &Fraction| Ok(Some(changed(entry, system.place)?).filter(|value| !value.is_zero()));
        *matrix = Arc::new(Matrix::try_filter_map(matrix, entry)?);
    }
    Ok(undefined.map_or(Ok(system), Err))
}
