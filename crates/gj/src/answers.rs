//! Ranks, reduced forms, inverses and null spaces, each with what it assumes.

use itertools::Itertools;
use minora_budget::{ParallelMap, Result};
use minora_model::{Matrix, Minor, Pair};
use minora_poly::Fraction;

use crate::assumptions::{of_minor, of_values};
use crate::pairs::pivot_minor;
use crate::row::{Row, clear_denominators};
use crate::tableau::with_pivots;
use crate::{Assumption, Context, Naming, Reduction, Tableau, Value};

/// A matrix as an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// The entries.
    pub matrix: Matrix<Value>,
    /// The number of pivots.
    pub rank: usize,
    /// What must not vanish.
    pub assumes: Vec<Assumption>,
}

/// The inverse of a square matrix, or why there is none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inverse {
    /// The inverse.
    Nonsingular(Table),
    /// One row of multipliers, with which the input's rows add up to zero for all parameter values. Only its rank assumes anything.
    Singular(Table),
}

fn table(
    input: &Matrix<Fraction>,
    minor: &Minor,
    matrix: Matrix<Value>,
    form: Naming,
    context: &Context,
) -> Result<Table> {
    Ok(Table {
        assumes: of_values(input, minor, matrix.entries(), form, context)?,
        rank: minor.rows.len(),
        matrix,
    })
}

/// The rank, and what it assumes.
pub fn rank(matrix: &Matrix<Fraction>, form: Naming, context: &Context) -> Result<(usize, Vec<Assumption>)> {
    let reduction = Reduction::new(matrix, matrix.width(), context)?;
    reduction.certify(context)?;
    Ok((reduction.rank(), of_minor(matrix, &reduction.pivot_minor(), None, form, context)?))
}

/// The reduced row echelon form, or the matrix after some steps towards it.
pub fn rref(
    matrix: &Matrix<Fraction>,
    steps: Option<usize>,
    form: Naming,
    context: &Context,
) -> Result<Table> {
    if steps.is_none() && form != Naming::Minors {
        let reduction = Reduction::new(matrix, matrix.width(), context)?;
        let (minor, rows) =
            (reduction.pivot_minor(), reduction.rows(&(0..reduction.rank()).collect_vec(), form, context)?);
        return table(matrix, &minor, with_pivots(rows, &minor, matrix), form, context);
    }
    let tableau = Tableau::new(matrix, matrix.width(), steps.unwrap_or(usize::MAX), context)?;
    if context.certify {
        Reduction::new(matrix, matrix.width(), context)?.certify(context)?;
    }
    table(matrix, &pivot_minor(&tableau.pivots), tableau.matrix(matrix, form, context)?, form, context)
}

/// The inverse of a square matrix.
pub fn inverse(matrix: &Matrix<Fraction>, form: Naming, context: &Context) -> Result<Inverse> {
    let (size, mut rows) = (matrix.height(), matrix.clone().into_rows());
    rows.iter_mut().enumerate().for_each(|(index, row)| row.push((size + index, Fraction::one())));
    let augmented = Matrix::new(rows, 2 * size);
    let reduction = Reduction::new(&augmented, size, context)?;
    if reduction.rank() < size {
        let mut dependence = basis(&matrix.transposed(), 1, form.whole(), context)?;
        for entry in dependence.matrix.entries_mut() {
            if let Value::Pair(pair) = entry {
                std::mem::swap(&mut pair.numerator.rows, &mut pair.numerator.columns);
            }
        }
        return Ok(Inverse::Singular(Table {
            assumes: vec![Assumption::Minor(reduction.pivot_minor())],
            ..dependence
        }));
    }
    let (all, minor) = ((0..size).collect_vec(), reduction.pivot_minor());
    let without = |left_out: usize| all.iter().copied().filter(|&index| index != left_out).collect();
    let entry = |i: usize, (column, value): (usize, Value)| {
        let j = column - size;
        let cofactor = || Pair {
            negative: (i + j) % 2 == 1,
            numerator: Minor { rows: without(j), columns: without(i) },
            denominator: minor.clone(),
        };
        (j, if form == Naming::Minors { cofactor().into() } else { value })
    };
    let rows = reduction
        .rows_or_products(&all, form, context)?
        .into_iter()
        .enumerate()
        .map(|(i, row)| row.into_iter().map(|e| entry(i, e)).collect());
    Ok(Inverse::Nonsingular(table(matrix, &minor, Matrix::new(rows.collect(), size), form, context)?))
}

/// A basis of the null space without denominators, one vector a row.
///
/// Each vector belongs to one column without a pivot, and is zero in the other such columns. In the nested
/// form it keeps its denominators, and has 1 in its own column.
pub fn nullspace(matrix: &Matrix<Fraction>, form: Naming, context: &Context) -> Result<Table> {
    assert!(!matches!(form, Naming::Series(_)), "a basis without denominators has no series");
    basis(matrix, usize::MAX, form, context)
}

/// The vector with 1 in a column and the given other entries, times their common denominator.
pub fn kernel_vector(
    column: usize,
    entries: impl Iterator<Item = (usize, Fraction)>,
    context: &Context,
) -> Result<Row<Value>> {
    let (polys, _) =
        clear_denominators(&entries.chain([(column, Fraction::one())]).collect_vec(), context.budget)?;
    let simplified = polys
        .into_iter()
        .map(|(at, poly)| Ok((at, context.simplify(&poly.into())?)))
        .collect::<Result<Vec<_>>>()?;
    Ok(clear_denominators(&simplified, context.budget)?
        .0
        .into_iter()
        .map(|(at, poly)| (at, Fraction::from(poly).into()))
        .collect())
}

/// The first `max_vectors` vectors of the null space's basis.
fn basis(matrix: &Matrix<Fraction>, max_vectors: usize, form: Naming, context: &Context) -> Result<Table> {
    let reduction = Reduction::new(matrix, matrix.width(), context)?;
    let (minor, free) = (reduction.pivot_minor(), reduction.other_columns(matrix.width()));
    let rows =
        Matrix::new(reduction.rows(&(0..reduction.rank()).collect_vec(), form, context)?, matrix.width());
    let assumes = of_values(matrix, &minor, rows.entries(), form, context)?;
    let columns = rows.transposed();
    let vector = |&column: &usize| {
        let entries = columns.rows()[column]
            .iter()
            .map(|(index, value)| (minor.columns[*index], value.clone().negated()));
        if form == Naming::Nested && !matrix.entries().all(Fraction::is_number) {
            return Ok(entries.chain([(column, Fraction::one().into())]).collect());
        }
        if form == Naming::Minors {
            let alone = |negative, numerator| {
                Value::from(Pair { negative, numerator, denominator: Minor::default() })
            };
            let scaled = entries.map(|(at, value)| {
                (at, if let Value::Pair(pair) = value { alone(pair.negative, pair.numerator) } else { value })
            });
            return Ok(scaled.chain([(column, alone(false, minor.clone()))]).collect());
        }
        kernel_vector(
            column,
            entries.filter_map(|(at, value)| Some((at, value.fraction()?.clone()))),
            context,
        )
    };
    let vectors = free.iter().take(max_vectors).try_par_map(vector).collect::<Result<_>>()?;
    Ok(Table { matrix: Matrix::new(vectors, matrix.width()), rank: reduction.rank(), assumes })
}
