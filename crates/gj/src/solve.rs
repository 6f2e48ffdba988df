//! The general solution of a system, or the equation that rules one out.

use minora_budget::{ParallelMap, Result, Stop};
use minora_model::{Matrix, Minor};
use minora_poly::Fraction;

use crate::assumptions::{of_minor, of_values};
use crate::lumping::Lumped;
use crate::row::Row;
use crate::tableau::schur_complement;
use crate::{Assumption, Context, Naming, Reduction, Tableau, Value, dense_integers};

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
    /// From its row of the reduced form, in which the column `side` is the right-hand side.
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
    /// What remains of its right-hand side. It is not zero.
    pub residual: Value,
}

/// The general solution of a system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solved {
    /// The rank of the coefficients.
    pub rank: usize,
    /// The unknowns without a pivot.
    pub free: Vec<usize>,
    /// The wanted unknowns that are not free, or why there is no solution.
    pub unknowns: std::result::Result<Vec<Unknown>, Conflict>,
    /// What must not vanish.
    pub assumes: Vec<Assumption>,
}

/// Solves A x = b for the unknowns in `wanted`, given the matrix [A | b].
pub fn solve(matrix: &Matrix<Fraction>, wanted: &[usize], form: Naming, context: &Context) -> Result<Solved> {
    let (mut solutions, assumes) = solve_each(matrix, matrix.width() - 1, wanted, form, context)?;
    Ok(Solved { assumes, ..solutions.remove(0) })
}

/// Solves A X = B, given [A | B] with `count` columns in A. Gives the solution for each column of B, or
/// only for the first that has none, and what they assume together.
pub fn solve_each(
    matrix: &Matrix<Fraction>,
    count: usize,
    wanted: &[usize],
    form: Naming,
    context: &Context,
) -> Result<(Vec<Solved>, Vec<Assumption>)> {
    if form == Naming::Expanded
        && matrix.height() == count
        && matrix.width() > count
        && let Some(integers) = dense_integers::of(matrix, context)
        && let Some(rows) = dense_integers::solve(&integers, wanted, context)?
    {
        let rows = Matrix::new(rows, matrix.width()).filter_map(|entry| Some(entry.clone().into()));
        return Ok((solutions(&rows, wanted, count, &[]), Vec::new()));
    }
    if let Some(lumped) = Lumped::new(matrix, count, form, context)? {
        let minor = Minor { rows: (0..count).collect(), columns: (0..count).collect() };
        let rows = Matrix::new(lumped.rows(wanted, form, context)?, matrix.width());
        let assumes = of_values(matrix, &minor, rows.entries(), form, context)?;
        return Ok((solutions(&rows, wanted, count, &[]), assumes));
    }
    let reduction = Reduction::new(matrix, count, context)?;
    let (rank, free, minor) = (reduction.rank(), reduction.other_columns(count), reduction.pivot_minor());
    if let Some(row) = reduction.conflict() {
        reduction.certify(context)?;
        let (side, residual) = match form {
            Naming::Minors => Tableau::residuals(matrix, &minor, row, context)?,
            _ => schur_complement(
                matrix,
                &minor,
                &[row],
                rank,
                Some((count..matrix.width()).collect()),
                form,
                context,
            )?
            .remove(0),
        }
        .into_iter()
        .next()
        .ok_or(Stop::Unverified)?;
        let assumes = of_minor(
            matrix,
            &minor.bordered(row, side),
            residual.fraction().map(|own| [(own.numerator().clone(), 1)]).as_ref().map(|own| &own[..]),
            form,
            context,
        )?;
        return Ok((
            vec![Solved { rank, free, unknowns: Err(Conflict { row, residual }), assumes: Vec::new() }],
            assumes,
        ));
    }
    let (columns, indices): (Vec<usize>, Vec<usize>) =
        wanted.iter().filter_map(|&column| Some((column, reduction.pivot_index(column)?))).unzip();
    let rows = Matrix::new(reduction.rows_or_products(&indices, form, context)?, matrix.width());
    let assumes = of_values(matrix, &minor, rows.entries(), form, context)?;
    Ok((solutions(&rows, &columns, rank, &free), assumes))
}

/// The solution for each right side, given the rows of the reduced form for the unknowns in `columns`.
pub fn solutions(rows: &Matrix<Value>, columns: &[usize], rank: usize, free: &[usize]) -> Vec<Solved> {
    let count = rank + free.len();
    let terms = |row: &Row<Value>| {
        row.iter()
            .take_while(|entry| entry.0 < count)
            .map(|(free, value)| (*free, value.clone().negated()))
            .collect()
    };
    let terms: Vec<Row<Value>> = rows.rows().iter().par_map(terms).collect();
    let solution = |side: usize| {
        let unknown = |(index, (&column, terms)): (usize, (&usize, &Row<Value>))| Unknown {
            column,
            constant: rows.get(index, side).cloned(),
            terms: terms.clone(),
        };
        Solved {
            rank,
            free: free.to_vec(),
            unknowns: Ok(columns.iter().zip(&terms).enumerate().map(unknown).collect()),
            assumes: Vec::new(),
        }
    };
    (count..rows.width()).map(solution).collect()
}
