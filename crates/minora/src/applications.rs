//! The uses of determinant pairs beyond one system: several right sides, minors of a solution,
//! constraints, least norm, a chosen basis, and integer solutions.

use std::sync::Arc;

use itertools::Itertools;
use minora_gj::{self as gj, Integers, Matrix, Minor, Pair, Reduction, Tableau, Value};
use minora_poly::{Fraction, Int, Poly};
use minora_render::{Body, Expr, Linear, Solution};

use crate::commands::without_cases;
use crate::{Answer, Error, ErrorKind, Form, Options, Problem};

/// What the second matrix of a problem is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Second {
    RightSides,
    Within,
}

type Block<'a> = (usize, usize, &'a Matrix<Fraction>);

/// The matrix that has each block with its corner at the given row and column.
fn assembled(blocks: &[Block]) -> Arc<Matrix<Fraction>> {
    let mut rows =
        vec![Vec::new(); blocks.iter().map(|(top, _, block)| top + block.height()).max().unwrap_or(0)];
    for (top, left, block) in blocks {
        rows[*top..].iter_mut().zip(block.rows()).for_each(|(row, own)| {
            row.extend(own.iter().map(|(column, entry)| (left + column, entry.clone())))
        });
    }
    Arc::new(Matrix::new(rows, blocks.iter().map(|(_, left, block)| left + block.width()).max().unwrap_or(0)))
}

fn identity(size: usize) -> Matrix<Fraction> {
    Matrix::new((0..size).map(|index| vec![(index, Fraction::one())]).collect(), size)
}

fn refusal<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::new(ErrorKind::Input, message.into()))
}

/// Refuses positions that repeat or lie beyond `count`. They are shown from 1.
fn ensure_positions(positions: &[usize], count: usize, what: &str) -> Result<(), Error> {
    match (positions.iter().find(|&&position| position >= count), positions.iter().duplicates().next()) {
        (Some(position), _) => {
            refusal(format!("there is no {what} {}\nhint: they count from 1 to {count}", position + 1))
        }
        (_, Some(position)) => {
            refusal(format!("{what} {} is listed twice\nhint: list each once", position + 1))
        }
        _ => Ok(()),
    }
}

impl Problem {
    /// The second matrix, which must have this many rows.
    fn second_with(&self, rows: usize, each: &str) -> Result<&Matrix<Fraction>, Error> {
        match self.second.as_ref().map(|second| &*second.1) {
            Some(second) if second.height() == rows => Ok(second),
            Some(second) => refusal(format!(
                "the second matrix has {} rows, and needs {rows}\nhint: give it one row for each {each}",
                second.height()
            )),
            None => refusal("a minor of the solution needs right sides\nhint: give them with --rhs FILE"),
        }
    }

    /// A and b, where b is the last column.
    fn sides(&self) -> [Matrix<Fraction>; 2] {
        let (rows, count) = ((0..self.matrix.height()).collect_vec(), self.matrix.width() - 1);
        [(0..count).collect_vec(), vec![count]].map(|columns| self.matrix.select(&rows, &columns))
    }

    /// Solves a derived system whose first `hidden` unknowns are not shown, for each right side after the unknowns.
    fn derived(
        &self,
        task: &str,
        matrix: &Arc<Matrix<Fraction>>,
        hidden: usize,
        (names, wanted): (Vec<String>, Vec<usize>),
        as_matrix: bool,
        options: &Options,
    ) -> Result<Answer, Error> {
        without_cases(options, "this kind of solution")?;
        let (limit, columns) =
            (hidden + names.len(), wanted.iter().map(|column| hidden + column).collect_vec());
        self.answer(task, matrix, options, |presenter, context| {
            let (found, assumes) = gj::solve_each(matrix, limit, &columns, presenter.naming(), context)?;
            let assumes = presenter.assume(&assumes, context)?;
            let all = vec![String::new(); hidden].into_iter().chain(names.iter().cloned()).collect_vec();
            let mut solutions = Vec::new();
            for (side, mut found) in found.into_iter().enumerate() {
                found.free.retain(|&column| column >= hidden);
                found.rank = names.len() - found.free.len();
                let spelled = all
                    .iter()
                    .map(|name| if as_matrix { format!("{name}_{}", side + 1) } else { name.clone() })
                    .collect_vec();
                let solution = presenter.solution(found, &spelled, &wanted)?;
                solutions.push(Solution { unknowns: spelled[hidden..].to_vec(), hidden, ..solution });
            }
            if !as_matrix || solutions[0].conflict.is_some() {
                return Ok((Body::Solution(solutions.remove(0)), assumes));
            }
            let entry =
                |solution: &Solution, row: usize| {
                    let value = solution.values.iter().find(|value| value.0 == solution.unknowns[row]);
                    Some(value.map_or_else(
                        || Expr::Name(solution.unknowns[row].clone()),
                        |value| value.1.to_expr(),
                    ))
                    .filter(|value| *value != Expr::zero())
                };
            let rows = wanted.iter().map(|&row| {
                solutions
                    .iter()
                    .enumerate()
                    .filter_map(|(side, solution)| Some((side, entry(solution, row)?)))
                    .collect()
            });
            let matrix = Matrix::new(rows.collect(), solutions.len());
            Ok((Body::Sides(matrix, solutions), assumes))
        })
    }

    /// Solves with the second matrix that the reader was given.
    pub(crate) fn solve_with(&self, second: Second, options: &Options) -> Result<Answer, Error> {
        let problem = self.narrowed(options)?;
        if second == Second::RightSides {
            let a = problem.coefficients();
            let matrix =
                assembled(&[(0, 0, &a), (0, a.width(), problem.second_with(a.height(), "equation")?)]);
            return problem.derived("sides", &matrix, 0, problem.unknowns_of(a.width())?, true, options);
        }
        // A x = b and x = V y, with y first so that it drops out of the rows for x.
        let (names, [a, b]) = (problem.system()?, problem.sides());
        let v = problem.second_with(a.width(), "unknown")?.filter_map(|entry| Some(entry.negated()));
        let (m, k) = (a.height(), v.width());
        let matrix =
            assembled(&[(0, k, &a), (0, k + a.width(), &b), (m, 0, &v), (m, k, &identity(a.width()))]);
        problem.derived("within", &matrix, k, names, false, options)
    }

    /// r + A x = B, A' r = 0 and x = A' y: the residual is orthogonal to the columns, and x lies in the rows' span.
    fn least_norm_system(
        &self,
        a: &Matrix<Fraction>,
        b: &Matrix<Fraction>,
    ) -> Result<Arc<Matrix<Fraction>>, Error> {
        if self.symbols.is_complex() {
            return refusal(
                "a least norm needs real entries, and these have I\nhint: write the real and imaginary parts as separate equations",
            );
        }
        let (m, n, transposed) = (a.height(), a.width(), a.transposed());
        let negated = transposed.filter_map(|entry| Some(entry.negated()));
        Ok(assembled(&[
            (0, 0, &identity(m)),
            (0, 2 * m, a),
            (0, 2 * m + n, b),
            (m, 0, &transposed),
            (m + n, m, &negated),
            (m + n, 2 * m, &identity(n)),
        ]))
    }

    /// The least-squares solution of least norm, for real parameters.
    ///
    /// ```
    /// use minora::{Options, Problem};
    ///
    /// let answer = Problem::parse("x + a*y = 1")?.least_norm(&Options::new())?;
    /// assert_eq!(answer.value("y").unwrap().to_string(), "a/(a^2 + 1)");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn least_norm(&self, options: &Options) -> Result<Answer, Error> {
        let problem = self.narrowed(options)?;
        let (names, [a, b]) = (problem.system()?, problem.sides());
        problem.derived(
            "least norm",
            &problem.least_norm_system(&a, &b)?,
            2 * a.height(),
            names,
            false,
            options,
        )
    }

    /// The Moore-Penrose inverse of a matrix of any shape, for real parameters.
    pub fn pseudo_inverse(&self, options: &Options) -> Result<Answer, Error> {
        let problem = self.narrowed(options)?;
        let a = problem.coefficients();
        let names = ((1..=a.width()).map(|row| format!("x{row}")).collect(), (0..a.width()).collect());
        problem.derived(
            "pseudo",
            &problem.least_norm_system(&a, &identity(a.height()))?,
            2 * a.height(),
            names,
            true,
            options,
        )
    }

    /// A minor of the solution X of A X = B, for a regular A and [right sides](crate::Reader::right_sides) B.
    ///
    /// It is A with the columns `rows` replaced by the `columns` of B, over det A, so X is never
    /// computed. Positions count from 0.
    pub fn solution_minor(
        &self,
        rows: &[usize],
        columns: &[usize],
        options: &Options,
    ) -> Result<Answer, Error> {
        let problem = self.narrowed(options)?;
        let a = problem.square("minors of its solution")?;
        let b = problem.second_with(a.height(), "equation")?;
        let pair = |whole: &Minor| {
            let mut numerator = whole.clone();
            rows.iter().zip(columns).for_each(|(&row, column)| numerator.columns[row] = a.width() + column);
            Pair { negative: false, numerator, denominator: whole.clone() }
        };
        problem.ratio(&assembled(&[(0, 0, &a), (0, a.width(), b)]), [rows, columns], b.width(), pair, options)
    }

    /// A minor of the inverse, or with one row and column an entry of it, as one ratio of minors
    /// of the matrix (Jacobi). Positions count from 0.
    ///
    /// ```
    /// use minora::{Options, Problem};
    ///
    /// let entry = Problem::parse("a, b \n c, d")?.inverse_minor(&[0], &[1], &Options::new())?;
    /// assert_eq!(entry.formula().unwrap().to_string(), "-b/(a*d - b*c)");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn inverse_minor(
        &self,
        rows: &[usize],
        columns: &[usize],
        options: &Options,
    ) -> Result<Answer, Error> {
        let problem = self.narrowed(options)?;
        let a = problem.square("an inverse")?;
        let pair = |whole: &Minor| {
            let without = |taken: &[usize]| {
                whole.rows.iter().copied().filter(|index| !taken.contains(index)).collect_vec()
            };
            let is_odd = |taken: &[usize]| gj::is_odd(taken.iter().copied().chain(without(taken)));
            Pair {
                negative: is_odd(rows) != is_odd(columns),
                numerator: Minor { rows: without(columns), columns: without(rows) },
                denominator: whole.clone(),
            }
        };
        problem.ratio(&a, [rows, columns], a.width(), pair, options)
    }

    fn ratio(
        &self,
        matrix: &Arc<Matrix<Fraction>>,
        [rows, columns]: [&[usize]; 2],
        width: usize,
        pair: impl Fn(&Minor) -> Pair + Sync,
        options: &Options,
    ) -> Result<Answer, Error> {
        without_cases(options, "a minor")?;
        ensure_positions(rows, matrix.height(), "row").and(ensure_positions(columns, width, "column"))?;
        if rows.len() != columns.len() || rows.is_empty() {
            return refusal(
                "a minor needs as many rows as columns, and at least one\nhint: write ROWS:COLUMNS, such as 1,2:1,3",
            );
        }
        let task = format!("minor {rows:?} {columns:?}");
        if self
            .compute(&task, options, |context| Ok(Reduction::new(matrix, matrix.height(), context)?.rank()))?
            < matrix.height()
        {
            return Err(self.fault(
                "the matrix is singular, so there is no such minor",
                "without --minor, the answer shows why",
            ));
        }
        self.answer(&task, matrix, options, |presenter, context| {
            let all = (0..matrix.height()).collect_vec();
            let pair = pair(&Minor { rows: all.clone(), columns: all });
            let assumes = presenter.assume(
                &gj::assumptions_of(matrix, &pair.denominator, None, presenter.naming(), context)?,
                context,
            )?;
            let value = match options.form {
                Form::Minors => Value::from(pair),
                _ => context
                    .simplify(&pair.expand(matrix, context)?.ok_or(minora_budget::Stop::Unverified)?)?
                    .into(),
            };
            Ok((Body::Determinant(presenter.values(&[&value])?.remove(0)), assumes))
        })
    }

    /// The column of an unknown, counted from 0.
    pub fn column_of(&self, unknown: &str) -> Option<usize> {
        self.system().ok()?.0.iter().position(|name| name == unknown)
    }

    /// The tableau for a chosen basis: row k has its pivot in the k-th of `columns`, counted from 0.
    /// Columns that depend on each other are refused.
    pub fn tableau(&self, columns: &[usize], options: &Options) -> Result<Answer, Error> {
        without_cases(options, "a tableau")?;
        let (problem, task) = (self.narrowed(options)?, format!("tableau {columns:?}"));
        ensure_positions(columns, problem.matrix.width(), "column")?;
        let tableau = problem
            .compute(&task, options, |context| Tableau::for_basis(&problem.matrix, columns, context))?;
        if let Some(at) = (0..columns.len())
            .find(|&at| tableau.pivots.get(at).is_none_or(|pivot| pivot.column != columns[at]))
        {
            let name = |&column: &usize| {
                self.unknowns.get(column).cloned().unwrap_or_else(|| format!("column {}", column + 1))
            };
            let cause = if at == 0 {
                "is zero".into()
            } else {
                format!("depends on {}", columns[..at].iter().map(name).join(", "))
            };
            return refusal(format!(
                "the basis {} is singular: {} {cause}\nhint: choose independent columns",
                columns.iter().map(name).join(", "),
                name(&columns[at])
            ));
        }
        problem.answer(&task, &problem.matrix, options, |presenter, context| {
            let assumes = gj::assumptions_of(
                &problem.matrix,
                &Minor::of(&tableau.pivots),
                None,
                presenter.naming(),
                context,
            )?;
            presenter.table(
                gj::Table {
                    matrix: tableau.matrix(&problem.matrix, presenter.naming(), context)?,
                    rank: columns.len(),
                    assumes,
                },
                Body::Matrix,
                context,
            )
        })
    }

    /// All integer solutions of a system without parameters, as one solution plus integer multiples
    /// `k1`, `k2`, ... of a reduced basis; or a certificate that there are none.
    ///
    /// ```
    /// use minora::{Options, Problem};
    ///
    /// let answer = Problem::parse("3*x + 5*y = 1")?.integer_solutions(&Options::new())?;
    /// assert_eq!(answer.value("x").unwrap().to_string(), "2 + 5*k1");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn integer_solutions(&self, options: &Options) -> Result<Answer, Error> {
        without_cases(options, "a solution in integers")?;
        let (problem, (unknowns, wanted)) = (self.narrowed(options)?, self.system()?);
        if !problem.matrix.entries().all(Fraction::is_number) || options.form == Form::Minors {
            return Err(self.fault(
                "integer solutions need rational numbers, with no parameters and no --form minors",
                "give each parameter a value with --at",
            ));
        }
        let number = |n: &Int| Some(Expr::Poly(Poly::constant(n.clone()))).filter(|_| !n.is_zero());
        problem.answer("integers", &problem.matrix, options, |_, context| {
            let body = match gj::integers(&problem.matrix, context)? {
                (Integers::Obstructed(multiples, side), _) => Body::Obstructed(
                    multiples.iter().map(|(row, multiple)| (*row, multiple.into())).collect(),
                    (&side).into(),
                ),
                (Integers::Lattice { particular, basis }, rank) => {
                    let stem = (1..)
                        .map(|length| "k".repeat(length))
                        .find(|stem| !unknowns.iter().any(|name| name.starts_with(stem)))
                        .unwrap_or_default();
                    let free = (1..=basis.len()).map(|index| format!("{stem}{index}")).collect_vec();
                    let terms = |column: usize| {
                        free.iter()
                            .zip(&basis)
                            .filter_map(|(name, vector)| Some((name.clone(), number(&vector[column])?)))
                            .collect()
                    };
                    let values = wanted
                        .iter()
                        .map(|&column| {
                            (
                                unknowns[column].clone(),
                                Linear { constant: number(&particular[column]), terms: terms(column) },
                            )
                        })
                        .collect();
                    Body::Solution(Solution {
                        unknowns: unknowns.clone(),
                        wanted: wanted.clone(),
                        rank,
                        free,
                        values,
                        conflict: None,
                        hidden: 0,
                        is_integral: true,
                    })
                }
            };
            Ok((body, Vec::new()))
        })
    }
}
