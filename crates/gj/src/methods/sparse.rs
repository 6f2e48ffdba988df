//! Direct sparse elimination on rational functions whose denominators stay products.

use minora_budget::{Budget, ParallelMap, Result, Stop};
use minora_poly::{Effort, FactoredFraction, Factoring, Fraction, Poly};

use super::sweep::{map_jobs, substitute};
use crate::lu::{Arithmetic, MulAdd};
use crate::nonsingular::NonsingularSystem;
use crate::row::Row;
use crate::substitution::{Substitution, factorise};

/// The work allowed for factoring a pivot. A pivot that stays whole
/// costs gcds later, where an irreducible one costs a remainder in one variable.
const FACTORING: Effort = Effort { base: 2_000_000, per_term: 2000 };

struct RationalFunctions<'a> {
    factoring: Factoring,
    one: FactoredFraction,
    budget: &'a Budget,
}

impl Arithmetic for RationalFunctions<'_> {
    type Value = FactoredFraction;
    const PIVOT_SEARCH_WIDTH: usize = 12;

    fn weight(value: &FactoredFraction) -> u64 {
        value.weight()
    }

    fn negated_inverse(&mut self, value: &FactoredFraction) -> Result<FactoredFraction> {
        Ok(value.inverse(&self.factoring, self.budget)?.negated())
    }

    fn mul_add_all(&mut self, jobs: Vec<MulAdd<FactoredFraction>>) -> Result<Vec<Option<FactoredFraction>>> {
        let weight = jobs.iter().map(|(_, a, b)| a.weight() * b.weight()).sum();
        map_jobs(jobs, weight, |(sum, a, b)| {
            let pairs: Vec<_> = sum.iter().map(|sum| (sum, &self.one)).chain([(a, b)]).collect();
            Ok(Some(FactoredFraction::sum_of_products(&pairs, self.budget)?).filter(|sum| !sum.is_zero()))
        })
    }
}

fn eliminate(system: &NonsingularSystem, budget: &Budget) -> Result<Option<Substitution<FactoredFraction>>> {
    let mut arithmetic =
        RationalFunctions { factoring: Factoring::new(FACTORING), one: Poly::one().into(), budget };
    let matrix = system.matrix.filter_map(|entry| Some(entry.clone().into()));
    factorise(&mut arithmetic, &system.blocks, &system.wanted, matrix, budget)
}

pub fn determinant(system: &NonsingularSystem, budget: &Budget) -> Result<Poly> {
    let Some(Substitution { pivots, negative, .. }) = eliminate(system, budget)? else {
        return Ok(Poly::zero());
    };
    let sign = FactoredFraction::from(Poly::from(if negative { -1 } else { 1 }));
    let product = pivots
        .iter()
        .try_fold(sign, |product, pivot| FactoredFraction::sum_of_products(&[(&product, pivot)], budget))?;
    Ok(product.to_fraction(budget)?.numerator().clone())
}

pub fn solve(system: &NonsingularSystem, budget: &Budget) -> Result<Vec<Row<Fraction>>> {
    let substitution = eliminate(system, budget)?.ok_or(Stop::Unverified)?;
    let expand = |row: Row<FactoredFraction>| {
        row.into_iter().try_par_map(|(side, value)| Ok((side, value.to_fraction(budget)?))).collect()
    };
    substitute(&substitution, system.sides.len(), budget)?.into_iter().try_par_map(expand).collect()
}
