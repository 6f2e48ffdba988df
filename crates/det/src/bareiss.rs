//! Fraction-free elimination (Bareiss) on sparse rows, with small pivots.
//!
//! By Sylvester's identity each entry is a minor of order k + 1 after k steps, so every division is exact. A
//! row that a step does not touch is left alone, and its scaling is deferred to its next update.
//!
//! Sources:
//! - Fraction-free elimination: Bareiss, *Sylvester's Identity and Multistep Integer-Preserving Gaussian
//!   Elimination*, 1968.
//! - Deferred scaling of sparse rows: Lee and Saunders, *Fraction Free Gaussian Elimination for Sparse
//!   Matrices*, 1995.

use minora_budget::{Budget, ParallelMap, Result};
use minora_model::{Matrix, is_odd};

use crate::{Cramer, Domain};

struct Row<E> {
    index: usize,
    entries: Vec<(usize, E)>,
    /// The number of steps that the entries have seen.
    last_step: usize,
}

/// Cramer's minors for the unknowns in `wanted`.
pub fn bareiss<D: Domain>(
    domain: &D,
    matrix: &Matrix<D::Element>,
    wanted: &[usize],
    budget: &Budget,
) -> Result<Cramer<D::Element>> {
    let size = matrix.height();
    let mut is_wanted = vec![false; size];
    wanted.iter().for_each(|&column| is_wanted[column] = true);
    let mut rows: Vec<Row<_>> = matrix
        .rows()
        .iter()
        .zip(0..)
        .map(|(row, index)| Row { index, entries: row.clone(), last_step: 0 })
        .collect();
    let (mut pivots, mut finished) = (vec![domain.one()], Vec::new());
    let quotient = |products: &[(bool, &D::Element, &D::Element)], divisor: &D::Element| {
        domain.div_exact(&domain.sum_of_products(products, budget)?, divisor, budget)
    };
    for step in 0..size {
        budget.progress("eliminating", step, size);
        let Some((at, column)) = choose_pivot(domain, &rows, &pivots, &is_wanted, budget)? else {
            return Ok(Cramer { determinant: domain.sum_of_products(&[], budget)?, numerators: Vec::new() });
        };
        let mut pivot_row = rows.swap_remove(at);
        if pivot_row.last_step < step {
            let catch_up = |(_, entry): &mut (usize, D::Element)| {
                *entry = quotient(&[(false, entry, &pivots[step])], &pivots[pivot_row.last_step])?;
                Ok(())
            };
            pivot_row.entries.iter_mut().try_par_map(catch_up).collect::<Result<()>>()?;
        }
        let pivot = take(&mut pivot_row.entries, column).expect("the pivot is an entry");
        let touched: Vec<_> =
            rows.iter_mut().filter_map(|row| Some((take(&mut row.entries, column)?, row))).collect();
        let eliminate = |(factor, row): (D::Element, &mut Row<D::Element>)| {
            let mut columns: Vec<usize> =
                row.entries.iter().chain(&pivot_row.entries).map(|entry| entry.0).collect();
            columns.sort_unstable();
            columns.dedup();
            let update = |column: usize| {
                let ours = find(&row.entries, column).map(|entry| (false, &pivot, entry));
                let theirs = find(&pivot_row.entries, column).map(|entry| (true, &factor, entry));
                Ok((
                    column,
                    quotient(&ours.into_iter().chain(theirs).collect::<Vec<_>>(), &pivots[row.last_step])?,
                ))
            };
            row.entries = columns.into_iter().try_par_map(update).collect::<Result<_>>()?;
            row.entries.retain(|entry| !domain.is_zero(&entry.1));
            row.last_step = step + 1;
            Ok(())
        };
        touched.into_iter().try_par_map(eliminate).collect::<Result<()>>()?;
        pivots.push(pivot);
        // Wanted columns come last, so only their rows are needed for substituting back.
        finished.push((
            pivot_row.index,
            column,
            if is_wanted[column] { pivot_row.entries } else { Vec::new() },
        ));
    }
    let (negative, one) = (
        is_odd(finished.iter().map(|step| step.0)) != is_odd(finished.iter().map(|step| step.1)),
        domain.one(),
    );
    let determinant = domain.sum_of_products(&[(negative, &pivots[size], &one)], budget)?;
    let solve = |side: usize| {
        let mut known: Vec<Option<D::Element>> = vec![None; size];
        for (step, (_, column, entries)) in finished.iter().enumerate().rev().take(wanted.len()) {
            let right = find(entries, side);
            known[*column] = Some(if step + 1 == size {
                domain.sum_of_products(&Vec::from_iter(right.map(|entry| (negative, entry, &one))), budget)?
            } else {
                let left = entries
                    .iter()
                    .filter_map(|(other, entry)| Some((true, entry, known.get(*other)?.as_ref()?)));
                quotient(
                    &left.chain(right.map(|entry| (false, entry, &determinant))).collect::<Vec<_>>(),
                    &pivots[step + 1],
                )?
            });
        }
        Ok(known)
    };
    let sides: Vec<Vec<Option<D::Element>>> =
        (size..matrix.width()).try_par_map(solve).collect::<Result<_>>()?;
    let numerators =
        wanted.iter().map(|&column| sides.iter().filter_map(|side| side[column].clone()).collect()).collect();
    Ok(Cramer { determinant, numerators })
}

fn find<E>(entries: &[(usize, E)], column: usize) -> Option<&E> {
    entries.binary_search_by_key(&column, |entry| entry.0).ok().map(|at| &entries[at].1)
}

fn take<E>(entries: &mut Vec<(usize, E)>, column: usize) -> Option<E> {
    entries.binary_search_by_key(&column, |entry| entry.0).ok().map(|at| entries.remove(at).1)
}

/// The position of a row and a column: the pivot of least weight, and among those the least Markowitz count.
fn choose_pivot<D: Domain>(
    domain: &D,
    rows: &[Row<D::Element>],
    pivots: &[D::Element],
    is_wanted: &[bool],
    budget: &Budget,
) -> Result<Option<(usize, usize)>> {
    let entries = || {
        rows.iter().enumerate().flat_map(|(at, row)| {
            row.entries.iter().filter(|e| e.0 < is_wanted.len()).map(move |e| (at, row, e))
        })
    };
    let mut column_counts = vec![0u64; is_wanted.len()];
    entries().for_each(|(_, _, (column, _))| column_counts[*column] += 1);
    budget.spend(column_counts.len() as u64 + 8 * column_counts.iter().sum::<u64>())?;
    let latest = domain.weight(&pivots[pivots.len() - 1]);
    let cost = |(at, row, (column, entry)): (usize, &Row<D::Element>, &(usize, D::Element))| {
        let weight = (domain.weight(entry) * latest).div_ceil(domain.weight(&pivots[row.last_step]));
        (
            is_wanted[*column],
            weight,
            (row.entries.len() as u64 - 1) * (column_counts[*column] - 1),
            at,
            *column,
        )
    };
    Ok(entries().map(cost).min().map(|(.., at, column)| (at, column)))
}
