//! Solutions, ranks, reduced forms, inverses and null spaces, each with what it assumes.

use itertools::Itertools;
use minora_budget::{Result, Stop};
use minora_det::Matrix;
use minora_poly::Fraction;
use rayon::prelude::*;

use crate::assumptions::of_minor;
use crate::reduction::Row;
use crate::regular::cleared;
use crate::tableau::{schur, with_pivots};
use crate::{Assumption, Context, Form, Minor, Pair, Reduction, Tableau, Value};

/// One unknown, as a constant plus multiples of the free unknowns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unknown {
    /// Its column.
    pub column: usize,
    /// The constant, unless it is zero.
    pub constant: Option<Value>,
    /// The free unknowns' columns, each with its non-zero coefficient.
    pub terms: Vec<(usize, Value)>,
}

impl Unknown {
    /// From its row of the reduced form, in which the column `side` is the right side.
    pub fn from_row(column: usize, mut row: Vec<(usize, Value)>, side: usize) -> Self {
        let constant = row.pop_if(|entry| entry.0 == side).map(|entry| entry.1);
        Self {
            column,
            constant,
            terms: row.into_iter().map(|(free, value)| (free, value.negated())).collect(),
        }
    }
}

/// An equation that reduces to 0 = `residual`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// Its row.
    pub row: usize,
    /// What remains of its right side. It is not zero.
    pub residual: Value,
}

/// The general solution of a system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    /// The rank of the coefficients.
    pub rank: usize,
    /// The unknowns without a pivot.
    pub free: Vec<usize>,
    /// The wanted unknowns that are not free, or why there is no solution.
    pub unknowns: std::result::Result<Vec<Unknown>, Conflict>,
    /// What must not vanish.
    pub assumes: Vec<Assumption>,
}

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
    Regular(Table),
    /// One row of multipliers, with which the input's rows add up to zero for all parameter values.
    Singular(Table),
}

/// What an answer with these values assumes, given its pivot minor.
fn assumptions<'a>(
    matrix: &Matrix<Fraction>,
    minor: &Minor,
    values: impl Iterator<Item = &'a Value>,
    form: Form,
    context: &Context,
) -> Result<Vec<Assumption>> {
    let longest = values.filter_map(Value::fraction).map(Fraction::denominator).max_by_key(|poly| poly.len());
    of_minor(matrix, minor, longest, form, context)
}

fn table(
    input: &Matrix<Fraction>,
    minor: &Minor,
    matrix: Matrix<Value>,
    form: Form,
    context: &Context,
) -> Result<Table> {
    Ok(Table {
        assumes: assumptions(input, minor, matrix.entries(), form, context)?,
        rank: minor.rows.len(),
        matrix,
    })
}

/// Solves A x = b for the unknowns in `wanted`, given the matrix [A | b].
pub fn solve(matrix: &Matrix<Fraction>, wanted: &[usize], form: Form, context: &Context) -> Result<Solution> {
    let (mut solutions, assumes) = solve_each(matrix, matrix.width() - 1, wanted, form, context)?;
    Ok(Solution { assumes, ..solutions.remove(0) })
}

/// Solves A X = B, given [A | B] with `count` columns in A. Gives the solution for each column of B, or
/// only for the first that has none, and what they assume together.
pub fn solve_each(
    matrix: &Matrix<Fraction>,
    count: usize,
    wanted: &[usize],
    form: Form,
    context: &Context,
) -> Result<(Vec<Solution>, Vec<Assumption>)> {
    let reduction = Reduction::new(matrix, count, context)?;
    let (rank, free, minor) = (reduction.rank(), reduction.other_columns(count), reduction.pivot_minor());
    if let Some(row) = reduction.conflict() {
        reduction.certify(context)?;
        let (side, residual) = match form {
            Form::Minors => Tableau::residuals(matrix, &minor, row, context)?,
            Form::Expanded => {
                schur(matrix, &minor, &[row], rank, Some((count..matrix.width()).collect()), context)?
                    .remove(0)
            }
        }
        .into_iter()
        .next()
        .ok_or(Stop::Unverified)?;
        let assumes = of_minor(
            matrix,
            &minor.bordered(row, side),
            residual.fraction().map(Fraction::numerator),
            form,
            context,
        )?;
        return Ok((
            vec![Solution { rank, free, unknowns: Err(Conflict { row, residual }), assumes: Vec::new() }],
            assumes,
        ));
    }
    let (columns, indices): (Vec<usize>, Vec<usize>) =
        wanted.iter().filter_map(|&column| Some((column, reduction.pivot_index(column)?))).unzip();
    let rows = Matrix::new(reduction.rows(&indices, form, context)?, matrix.width());
    let assumes = assumptions(matrix, &minor, rows.entries(), form, context)?;
    let terms = |row: &Row<Value>| {
        row.iter()
            .take_while(|entry| entry.0 < count)
            .map(|(free, value)| (*free, value.clone().negated()))
            .collect()
    };
    let terms: Vec<Row<Value>> = rows.rows().par_iter().map(terms).collect();
    let solution = |side: usize| {
        let unknown = |(index, (&column, terms)): (usize, (&usize, &Row<Value>))| Unknown {
            column,
            constant: rows.get(index, side).cloned(),
            terms: terms.clone(),
        };
        Solution {
            rank,
            free: free.clone(),
            unknowns: Ok(columns.iter().zip(&terms).enumerate().map(unknown).collect()),
            assumes: Vec::new(),
        }
    };
    Ok(((count..matrix.width()).map(solution).collect(), assumes))
}

/// The rank, and what it assumes.
pub fn rank(matrix: &Matrix<Fraction>, form: Form, context: &Context) -> Result<(usize, Vec<Assumption>)> {
    let reduction = Reduction::new(matrix, matrix.width(), context)?;
    reduction.certify(context)?;
    Ok((reduction.rank(), of_minor(matrix, &reduction.pivot_minor(), None, form, context)?))
}

/// The reduced row echelon form, or the matrix after some steps towards it.
pub fn rref(matrix: &Matrix<Fraction>, steps: Option<usize>, form: Form, context: &Context) -> Result<Table> {
    if steps.is_none() && form == Form::Expanded {
        let reduction = Reduction::new(matrix, matrix.width(), context)?;
        let (minor, rows) =
            (reduction.pivot_minor(), reduction.rows(&(0..reduction.rank()).collect_vec(), form, context)?);
        return table(matrix, &minor, with_pivots(rows, &minor, matrix), form, context);
    }
    let tableau = Tableau::new(matrix, matrix.width(), steps.unwrap_or(usize::MAX), context)?;
    if context.certify {
        Reduction::new(matrix, matrix.width(), context)?.certify(context)?;
    }
    table(matrix, &Minor::of(&tableau.pivots), tableau.matrix(matrix, form, context)?, form, context)
}

/// The inverse of a square matrix.
pub fn inverse(matrix: &Matrix<Fraction>, form: Form, context: &Context) -> Result<Inverse> {
    let (size, mut rows) = (matrix.height(), matrix.clone().into_rows());
    rows.iter_mut().enumerate().for_each(|(index, row)| row.push((size + index, Fraction::one())));
    let augmented = Matrix::new(rows, 2 * size);
    let reduction = Reduction::new(&augmented, size, context)?;
    if reduction.rank() < size {
        let mut dependence = basis(&matrix.transposed(), 1, form, context)?;
        for entry in dependence.matrix.entries_mut() {
            if let Value::Pair(pair) = entry {
                std::mem::swap(&mut pair.numerator.rows, &mut pair.numerator.columns);
            }
        }
        return Ok(Inverse::Singular(Table { assumes: Vec::new(), ..dependence }));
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
        (j, if form == Form::Minors { cofactor().into() } else { value })
    };
    let rows = reduction
        .rows(&all, form, context)?
        .into_iter()
        .enumerate()
        .map(|(i, row)| row.into_iter().map(|e| entry(i, e)).collect());
    Ok(Inverse::Regular(table(matrix, &minor, Matrix::new(rows.collect(), size), form, context)?))
}

/// A basis of the null space without denominators, one vector a row.
///
/// Each vector belongs to one column without a pivot, and is zero in the other such columns.
pub fn nullspace(matrix: &Matrix<Fraction>, form: Form, context: &Context) -> Result<Table> {
    basis(matrix, usize::MAX, form, context)
}

/// The vector with 1 in a column and the given other entries, times their common denominator.
pub fn kernel_vector(
    column: usize,
    entries: impl Iterator<Item = (usize, Fraction)>,
    context: &Context,
) -> Result<Row<Value>> {
    let (polys, _) = cleared(&entries.chain([(column, Fraction::one())]).collect_vec(), context.budget)?;
    let simplified = polys
        .into_iter()
        .map(|(at, poly)| Ok((at, context.simplify(&poly.into())?)))
        .collect::<Result<Vec<_>>>()?;
    Ok(cleared(&simplified, context.budget)?
        .0
        .into_iter()
        .map(|(at, poly)| (at, Fraction::from(poly).into()))
        .collect())
}

/// The first `most` vectors of the null space's basis.
fn basis(matrix: &Matrix<Fraction>, most: usize, form: Form, context: &Context) -> Result<Table> {
    let reduction = Reduction::new(matrix, matrix.width(), context)?;
    let (minor, free) = (reduction.pivot_minor(), reduction.other_columns(matrix.width()));
    let rows =
        Matrix::new(reduction.rows(&(0..reduction.rank()).collect_vec(), form, context)?, matrix.width());
    let assumes = assumptions(matrix, &minor, rows.entries(), form, context)?;
    let columns = rows.transposed();
    let vector = |&column: &usize| {
        let entries = columns.rows()[column]
            .iter()
            .map(|(index, value)| (minor.columns[*index], value.clone().negated()));
        if form == Form::Minors {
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
    let vectors = free.par_iter().take(most).map(vector).collect::<Result<_>>()?;
    Ok(Table { matrix: Matrix::new(vectors, matrix.width()), rank: reduction.rank(), assumes })
}
