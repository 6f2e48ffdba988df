//! Recognises the equations of a Markov chain, which are nonsingular with no elimination to show it.
//!
//! At a real point, each row must have one entry, its diagonal one, whose sign differs from that of all others and which
//! outweighs or balances them. If each row also leads to one that is outweighed, the determinant is not zero there.
//!
//! Weakly chained diagonal dominance: Azimzadeh, *A Fast and Stable Test to Check if a Weakly Diagonally
//! Dominant Matrix is a Nonsingular M-Matrix*, 2019.

use itertools::Itertools;
use minora_budget::{Budget, Result};
use minora_model::Matrix;
use minora_poly::Fraction;

use crate::Context;
use crate::rough::Rough;

/// The value of every parameter. It is small, so that one minus a sum of probabilities stays positive.
const POINT: f64 = 1.0 / 1024.0;

/// Higher powers of that value are out of the range of floating point.
const MAX_DEGREE: u64 = 100;

/// Which entry of a row is the diagonal one.
#[derive(Clone, Copy)]
enum Diagonal {
    /// That in this column, which outweighs the rest.
    Heavier(usize),
    /// That in this column, which balances the rest.
    Balancing(usize),
    /// Either of two that cancel.
    Either([usize; 2]),
}

/// For each row of the square part, the column of its diagonal entry, if that part is shown to be nonsingular.
pub fn dominant_columns(matrix: &Matrix<Fraction>, context: &Context) -> Result<Option<Vec<usize>>> {
    let (size, point) = (matrix.height(), vec![POINT; context.variables]);
    let judge = |row: &Vec<(usize, Fraction)>| {
        diagonal(&row[..row.partition_point(|entry| entry.0 < size)], &point, context.budget)
    };
    // Most other matrices fail in their first row.
    if judge(&matrix.rows()[0])?.is_none() {
        return Ok(None);
    }
    let diagonals: Option<Vec<Diagonal>> = matrix.map_rows(judge).into_iter().collect::<Result<_>>()?;
    Ok(diagonals.and_then(|diagonals| chained(matrix, &diagonals)))
}

fn diagonal(row: &[(usize, Fraction)], point: &[f64], budget: &Budget) -> Result<Option<Diagonal>> {
    budget.spend(row.iter().map(|entry| 30 * entry.1.size() as u64).sum())?;
    let is_positive = |value: &Fraction| {
        let degree = value.numerator().total_degree().max(value.denominator().total_degree());
        (degree <= MAX_DEGREE).then(|| Rough::of(value, point).is_positive()).flatten()
    };
    let Some(signs) = row.iter().map(|entry| is_positive(&entry.1)).collect::<Option<Vec<bool>>>() else {
        return Ok(None);
    };
    let alone =
        |sign: bool| signs.iter().positions(|&own| own == sign).exactly_one().ok().map(|at| row[at].0);
    let candidates = [alone(false), alone(true)];
    if candidates == [None; 2] {
        return Ok(None);
    }
    let sum = Fraction::sum(row.iter().map(|entry| entry.1.clone()), budget)?;
    Ok(match candidates {
        _ if !sum.is_zero() => is_positive(&sum).and_then(alone).map(Diagonal::Heavier),
        [Some(first), Some(second)] => Some(Diagonal::Either([first, second])),
        [first, second] => first.or(second).map(Diagonal::Balancing),
    })
}

/// Searches backwards from the rows that are outweighed. `None` unless it reaches all rows, each with a column of its own.
fn chained(matrix: &Matrix<Fraction>, diagonals: &[Diagonal]) -> Option<Vec<usize>> {
    let readers = matrix.filter_map(|_| Some(())).transposed();
    let (mut columns, mut is_taken) = (vec![None; diagonals.len()], vec![false; diagonals.len()]);
    let heavier = |(row, diagonal): (usize, &Diagonal)| match *diagonal {
        Diagonal::Heavier(column) => Some((row, column)),
        _ => None,
    };
    let mut open = diagonals.iter().enumerate().filter_map(heavier).collect_vec();
    while let Some((row, column)) = open.pop() {
        if columns[row].is_some() {
            continue;
        }
        if std::mem::replace(&mut is_taken[column], true) {
            return None;
        }
        columns[row] = Some(column);
        for &(reader, ()) in readers.rows()[column].iter().filter(|entry| columns[entry.0].is_none()) {
            open.push(match diagonals[reader] {
                Diagonal::Heavier(own) | Diagonal::Balancing(own) => (reader, own),
                Diagonal::Either([first, second]) => (reader, if first == column { second } else { first }),
            });
        }
    }
    columns.into_iter().collect()
}
