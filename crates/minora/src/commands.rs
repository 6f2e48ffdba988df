//! What can be asked of a problem.

use std::sync::Arc;

use itertools::Itertools;
use minora_budget::Stop;
use minora_checkpoint::Checkpoint;
use minora_gj::{self as gj, Assumption, Context, Inverse, Matrix, Minor};
use minora_interp::Local;
use minora_poly::{Fraction, Poly};
use minora_render::{Body, Expr, Report, Symbol};
use xxhash_rust::xxh3::xxh3_128;

use crate::present::Presenter;
use crate::{Answer, Error, ErrorKind, Form, Options, Problem};

/// An answer's body and what it assumes, beyond that the input is defined.
type Found = (Body, Vec<Assumption>);

impl Problem {
    /// The general solution. For a matrix, the last column is the right side.
    ///
    /// "No solution" is an answer, not an error: see [`Answer::status`].
    pub fn solve(&self, options: &Options) -> Result<Answer, Error> {
        let (unknowns, wanted) = self.system()?;
        self.answer("solve", &self.matrix, options, |presenter, context| {
            let mut found = gj::solve(&self.matrix, &wanted, presenter.naming(), context)?;
            let assumes = std::mem::take(&mut found.assumes);
            Ok((Body::Solution(presenter.solution(found, &unknowns, &wanted)?), assumes))
        })
    }

    /// The determinant of a square matrix, or of the coefficients of a square system.
    pub fn determinant(&self, options: &Options) -> Result<Answer, Error> {
        let matrix = self.square("a determinant")?;
        self.answer("det", &matrix, options, |presenter, context| {
            let all = (0..matrix.height()).collect_vec();
            let value = match options.form {
                Form::Minors => Expr::Minor(Minor { rows: all.clone(), columns: all }),
                _ => presenter.determinant(&gj::determinant(&matrix, context)?)?,
            };
            Ok((Body::Determinant(value), Vec::new()))
        })
    }

    /// The rank of a matrix, or of the coefficients of a system.
    pub fn rank(&self, options: &Options) -> Result<Answer, Error> {
        let matrix = self.coefficients();
        self.answer("rank", &matrix, options, |presenter, context| {
            gj::rank(&matrix, presenter.naming(), context).map(|(rank, assumes)| (Body::Rank(rank), assumes))
        })
    }

    /// The reduced row echelon form of a matrix, or of a system with its right side.
    pub fn rref(&self, options: &Options) -> Result<Answer, Error> {
        self.eliminate(None, options)
    }

    /// The matrix after some Gauss-Jordan steps. Each takes the leftmost column that still has a
    /// pivot, and swaps up the first row that is not zero there. Steps past the last change nothing.
    ///
    /// ```
    /// use minora::{Form, Options, Problem};
    ///
    /// let step = Problem::parse("a, b \n c, d")?.rref_step(1, &Options::new().form(Form::Minors))?;
    /// assert_eq!(step.entry(1, 1).unwrap().to_string(), "minor([1, 2], [1, 2])/minor([1], [1])");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn rref_step(&self, steps: usize, options: &Options) -> Result<Answer, Error> {
        self.eliminate(Some(steps), options)
    }

    fn eliminate(&self, steps: Option<usize>, options: &Options) -> Result<Answer, Error> {
        self.answer(&format!("rref {steps:?}"), &self.matrix, options, |presenter, context| {
            let table = gj::rref(&self.matrix, steps, presenter.naming(), context)?;
            Ok((Body::Matrix(presenter.matrix(table.matrix)?, table.rank), table.assumes))
        })
    }

    /// The inverse of a square matrix. If there is none, the answer shows rows that depend on each other.
    pub fn inverse(&self, options: &Options) -> Result<Answer, Error> {
        let matrix = self.square("an inverse")?;
        self.answer("inverse", &matrix, options, |presenter, context| {
            match gj::inverse(&matrix, presenter.naming(), context)? {
                Inverse::Regular(table) => {
                    Ok((Body::Matrix(presenter.matrix(table.matrix)?, table.rank), table.assumes))
                }
                Inverse::Singular(table) => Ok((
                    Body::Singular(presenter.matrix(table.matrix)?.into_rows().remove(0), table.rank),
                    table.assumes,
                )),
            }
        })
    }

    /// A basis of the null space without denominators, one vector a row.
    pub fn nullspace(&self, options: &Options) -> Result<Answer, Error> {
        let matrix = self.coefficients();
        self.answer("nullspace", &matrix, options, |presenter, context| {
            let table = gj::nullspace(&matrix, presenter.naming(), context)?;
            Ok((Body::Nullspace(presenter.matrix(table.matrix)?, table.rank), table.assumes))
        })
    }

    /// The characteristic polynomial det(x I - A), where x is named `variable`.
    ///
    /// ```
    /// use minora::{Form, Options, Problem};
    ///
    /// let answer = Problem::parse("0, 1 \n -k, -c")?.charpoly("s", &Options::new())?;
    /// assert_eq!(answer.to_string(), "s^2 + s*c + k\n");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn charpoly(&self, variable: &str, options: &Options) -> Result<Answer, Error> {
        if options.form == Form::Minors {
            return Err(Error::new(
                ErrorKind::Input,
                "a characteristic polynomial is not a minor of the input\nhint: use --form factored or --form expanded",
            ));
        }
        if self.parameters.iter().any(|name| name == variable)
            || !Self::parse(variable).is_ok_and(|alone| alone.parameters == [variable])
        {
            return Err(Error::new(
                ErrorKind::Input,
                format!(
                    "`{variable}` cannot be the polynomial's variable\nhint: give --variable a name that is not a parameter"
                ),
            ));
        }
        // The new variable comes first, so that the polynomial is written in its descending powers.
        let shifted = self.with_first_symbol(variable);
        let matrix = shifted.square("a characteristic polynomial")?;
        shifted.answer("charpoly", &matrix, options, |presenter, context| {
            Ok((
                Body::Charpoly(variable.into(), presenter.determinant(&gj::charpoly(&matrix, 0, context)?)?),
                Vec::new(),
            ))
        })
    }

    fn with_first_symbol(&self, name: &str) -> Self {
        let mut shifted = self.clone();
        shifted.symbols.insert(0, Symbol::Name(name.into()));
        shifted.matrix =
            Arc::new(self.matrix.filter_map(|entry| Some(entry.renamed(|variable| variable + 1))));
        shifted.divisors =
            self.divisors.iter().map(|divisor| Poly::renamed(divisor, |variable| variable + 1)).collect();
        shifted
    }

    /// Runs a job in the context that the options describe. `task` tells checkpoints apart.
    pub(crate) fn compute<T: Send>(
        &self,
        task: &str,
        options: &Options,
        job: impl FnOnce(&Context) -> Result<T, Stop> + Send,
    ) -> Result<T, Error> {
        let unusable = |error| Error::new(ErrorKind::Environment, error);
        let fingerprint = xxh3_128(&[&self.fingerprint.to_le_bytes(), task.as_bytes()].concat());
        let checkpoint = options
            .checkpoint
            .as_ref()
            .map(|directory| Checkpoint::open(directory, fingerprint, &Local))
            .transpose()
            .map_err(unusable)?;
        let result = options.run(|budget| {
            checkpoint.iter().for_each(|checkpoint| {
                budget.note(|| format!("the checkpoint has {} batches of points", checkpoint.records()))
            });
            let context = Context {
                method: options.method.inner(),
                // The primes depend on the input, so no input can be built around them.
                seed: options.seed ^ self.fingerprint as u64,
                certify: options.certify,
                sampler: checkpoint.as_ref().map_or(&Local, |checkpoint| checkpoint),
                ..Context::new(self.symbols.len(), budget)
            };
            Ok(job(&context)?)
        });
        checkpoint.and_then(Checkpoint::into_failure).map_or(result, |failure| Err(unusable(failure)))
    }

    fn answer(
        &self,
        task: &str,
        input: &Arc<Matrix<Fraction>>,
        options: &Options,
        job: impl FnOnce(&Presenter, &Context) -> Result<Found, Stop> + Send,
    ) -> Result<Answer, Error> {
        self.compute(task, options, |context| {
            let presenter = Presenter::new(options.form, context.budget);
            let (body, assumes) = job(&presenter, context)?;
            let assumes =
                presenter.assumptions(self.divisors.iter().flat_map(Assumption::not_zero).chain(assumes))?;
            let (symbols, parameters, input) =
                (self.symbols.clone(), self.parameters.clone(), Arc::clone(input));
            Ok(Answer::new(Report {
                symbols,
                parameters,
                input,
                body,
                assumes,
                partly_factored: presenter.is_partial(),
            }))
        })
    }
}
