//! Cramer's rule: the minors by Bareiss elimination or by expansion, and their quotients in lowest terms.

use minora_budget::{Budget, ParallelMap, Result, Stop};
use minora_det::{Cramer, Expansion, Polynomials, bareiss};
use minora_model::Method;
use minora_poly::{Fraction, Poly};

use crate::nonsingular::NonsingularSystem;
use crate::row::Row;

pub fn cramer(system: &NonsingularSystem, method: Method, budget: &Budget) -> Result<Cramer<Poly>> {
    let mut matrix = system.matrix.clone();
    Poly::align(matrix.entries_mut(), 1);
    match method {
        Method::Bareiss => bareiss(&Polynomials, &matrix, &system.wanted, budget),
        _ => Expansion::new(&Polynomials, &matrix, &system.wanted, budget)?.run(&Polynomials, budget),
    }
}

/// Divides each non-zero numerator by the determinant.
pub fn lowest_terms(
    Cramer { determinant, numerators }: Cramer<Poly>,
    budget: &Budget,
) -> Result<Vec<Row<Fraction>>> {
    if determinant.is_zero() {
        return Err(Stop::Unverified);
    }
    let divide =
        |(side, numerator): (usize, Poly)| Ok((side, Fraction::new(&numerator, &determinant, budget)?));
    numerators
        .into_iter()
        .try_par_map(|row| {
            row.into_iter().enumerate().filter(|entry| !entry.1.is_zero()).try_par_map(divide).collect()
        })
        .collect()
}
