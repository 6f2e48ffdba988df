//! Proves a reduced row echelon form with exact arithmetic.
//!
//! The pivot minor is not zero at a point, so the rank is at least r. If every row of the input is
//! the combination of the r reduced rows that its pivot columns dictate, the rank is at most r and
//! the reduced rows span the row space. If they are also zero left of their pivots, they are its echelon
//! form.

use std::collections::BTreeMap;

use minora_budget::{ParallelMap, Result, Stop};
use minora_poly::{Effort, FactoredFraction, Factoring, Fraction, Poly};

use crate::row::Row;
use crate::{Context, Reduction};

/// The work allowed for factoring each denominator, which only keeps the sums short.
const FACTORING: Effort = Effort { base: 5_000_000, per_term: 100 };

/// `reduced` has the row of each pivot.
pub fn prove(reduction: &Reduction, reduced: &[Row<Fraction>], context: &Context) -> Result<()> {
    let (budget, matrix, factoring) = (context.budget, reduction.matrix, Factoring::new(FACTORING));
    let product = |fraction: &Fraction| {
        let inverse = FactoredFraction::from(fraction.denominator().clone()).inverse(&factoring, budget)?;
        FactoredFraction::sum_of_products(&[(&fraction.numerator().clone().into(), &inverse)], budget)
    };
    let products = |row: &Row<Fraction>| {
        row.iter()
            .map(|(column, entry)| Ok((*column, product(entry)?)))
            .collect::<Result<Row<FactoredFraction>>>()
    };
    let vanishes =
        |value: &Fraction| context.simplify(value)?.is_zero().then_some(()).ok_or(Stop::Unverified);
    for (row, pivot) in reduced.iter().zip(reduction.pivot_minor().columns) {
        for (_, entry) in row.iter().filter(|entry| entry.0 < pivot) {
            vanishes(entry)?;
        }
    }
    let reduced: Vec<Row<FactoredFraction>> = reduced.iter().try_par_map(products).collect::<Result<_>>()?;
    // A conflict is proved by its non-zero value at a point, and then only the coefficients are reduced.
    let end = if reduction.conflict().is_some() { reduction.limit } else { matrix.width() };
    let minus_one = FactoredFraction::from(Poly::from(-1));
    let prove = |row: &Row<Fraction>| {
        let (row, mut sums) =
            (products(row)?, BTreeMap::<usize, Vec<(&FactoredFraction, &FactoredFraction)>>::new());
        for (column, entry) in &row {
            match reduction.pivot_index(*column) {
                Some(index) => reduced[index]
                    .iter()
                    .for_each(|(other, value)| sums.entry(*other).or_default().push((entry, value))),
                None => sums.entry(*column).or_default().push((entry, &minus_one)),
            }
        }
        sums.range(..end).try_for_each(|(_, pairs)| {
            vanishes(&FactoredFraction::sum_of_products(pairs, budget)?.to_fraction(budget)?)
        })
    };
    matrix.rows().iter().try_par_map(prove).collect::<Result<()>>()?;
    budget.note(|| {
        format!("certified: the rank is {}, and all {} rows hold exactly", reduction.rank(), matrix.height())
    });
    Ok(())
}
