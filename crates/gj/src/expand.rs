//! The rows of a reduced row echelon form: as pairs of minors, or expanded and then checked at a second
//! point.
//!
//! Entries of the reduced form as ratios of two minors: Li, *An Explicit Construction of Gauss-Jordan
//! Elimination Matrix*, 2009.

use itertools::Itertools;
use minora_budget::{ParallelMap, Result, Stop};
use minora_model::{Matrix, Minor, Pair};
use minora_modular::Rng;
use minora_poly::Fraction;

use crate::nonsingular::NonsingularSystem;
use crate::probes::ATTEMPTS;
use crate::row::Row;
use crate::{
    Context, Naming, Reduction, Series, Truncation, Value, certify, methods, nested, products, size,
};

impl Reduction<'_> {
    /// The rows of the reduced form that have the pivots with the given positions.
    pub fn rows(&self, wanted: &[usize], form: Naming, context: &Context) -> Result<Vec<Row<Value>>> {
        let named =
            |row: Row<Fraction>| row.into_iter().map(|(column, entry)| (column, entry.into())).collect();
        match form {
            Naming::Nested if !self.matrix.entries().all(Fraction::is_number) => {
                let rows = self.nested(wanted, context)?;
                self.certify(context)?;
                Ok(rows)
            }
            Naming::Expanded | Naming::Nested => {
                Ok(self.fractions(wanted, context)?.into_iter().map(named).collect())
            }
            Naming::Series(truncation) => {
                let rows = self.series(wanted, truncation, context)?.into_iter();
                let named = |(column, terms): (usize, Series)| {
                    (!terms.is_empty()).then_some((column, Value::Series(terms)))
                };
                Ok(rows.map(|row| row.into_iter().filter_map(named).collect()).collect())
            }
            Naming::Minors => {
                let rows = self.pairs(wanted, context)?;
                self.certify(context)?;
                Ok(rows)
            }
        }
    }

    /// The same rows, as products if the context allows that and they have short factors.
    pub fn rows_or_products(
        &self,
        wanted: &[usize],
        form: Naming,
        context: &Context,
    ) -> Result<Vec<Row<Value>>> {
        if form == Naming::Expanded && context.searches_factors() && !wanted.is_empty() {
            let minor = self.closed_minor(wanted);
            let (system, others) = self.system_of(&minor);
            let position =
                |&index: &usize| minor.columns.partition_point(|&column| column < self.pivots[index].column);
            if let Some(mut rows) =
                products::solve(&system, &wanted.iter().map(position).collect_vec(), context)?
            {
                rows.iter_mut().flatten().for_each(|entry| entry.0 = others[entry.0]);
                if self.holds(
                    &rows,
                    wanted,
                    |entry| entry.evaluate(&self.echelons[1].0),
                    &mut context.rng("check"),
                ) {
                    return Ok(rows
                        .into_iter()
                        .map(|row| row.into_iter().map(|(at, own)| (at, Value::Product(own))).collect())
                        .collect());
                }
            }
        }
        self.rows(wanted, form, context)
    }

    /// The same rows as fractions, proved if the context asks for that.
    fn fractions(&self, wanted: &[usize], context: &Context) -> Result<Vec<Row<Fraction>>> {
        if !context.certify {
            return self.expand(wanted, context);
        }
        let all = self.certified(context)?;
        Ok(wanted.iter().map(|&index| all[index].clone()).collect())
    }

    /// Proves the pivots, if the context asks for that.
    pub fn certify(&self, context: &Context) -> Result<()> {
        if context.certify { self.certified(context).map(drop) } else { Ok(()) }
    }

    fn certified(&self, context: &Context) -> Result<Vec<Row<Fraction>>> {
        let all = self.expand(&(0..self.rank()).collect::<Vec<_>>(), context)?;
        certify::prove(self, &all, context)?;
        Ok(all)
    }

    fn pairs(&self, wanted: &[usize], context: &Context) -> Result<Vec<Row<Value>>> {
        let (minor, mut rows) = (self.pivot_minor(), vec![Vec::new(); wanted.len()]);
        for column in self.other_columns(self.matrix.width()) {
            context.budget.spend(10 * (self.matrix.non_zeros() + self.matrix.width()) as u64)?;
            context.budget.reserve((32 * wanted.len() * self.rank()) as u64)?;
            let kernels = self.echelons.each_ref().map(|(_, echelon)| {
                let mut values = vec![0; self.matrix.width()];
                values[column] = 1;
                echelon.back_substitute(&mut values);
                values
            });
            for (row, &index) in rows.iter_mut().zip(wanted) {
                let is_zero = kernels.iter().all(|values| values[self.pivots[index].column] == 0);
                row.extend((!is_zero).then(|| (column, Pair::in_pivot_row(&minor, index, column).into())));
            }
        }
        Ok(rows)
    }

    /// The rows of a minor of pivots, with its columns first and then those without a pivot; and the latter.
    fn system_of(&self, Minor { rows, columns }: &Minor) -> (Matrix<Fraction>, Vec<usize>) {
        let others = self.other_columns(self.matrix.width());
        (self.matrix.select(rows, &[&columns[..], &others].concat()), others)
    }

    /// Whether some rows agree with the second elimination, given each entry's value at its probe.
    fn holds<T: Sync>(
        &self,
        rows: &[Row<T>],
        wanted: &[usize],
        value: impl Fn(&T) -> Option<u64> + Sync,
        rng: &mut Rng,
    ) -> bool {
        let (probe, echelon) = &self.echelons[1];
        let kernel = echelon.kernel_vector(rng);
        let is_met = |(row, &index): (&Row<T>, &usize)| {
            let add = |sum, (column, entry): &(usize, T)| {
                Some(probe.field.mul_add(sum, value(entry)?, kernel[*column]))
            };
            row.iter().try_fold(kernel[self.pivots[index].column], add) == Some(0)
        };
        rows.iter().zip(wanted).par_map(is_met).all(|is_met| is_met)
    }

    fn nested(&self, wanted: &[usize], context: &Context) -> Result<Vec<Row<Value>>> {
        fn in_columns<T>(rows: Vec<Row<T>>, others: &[usize]) -> Vec<Row<T>> {
            rows.into_iter()
                .map(|row| row.into_iter().map(|(side, entry)| (others[side], entry)).collect())
                .collect()
        }
        let (system, others) = self.system_of(&self.pivot_minor());
        let is_right = |rows: &[Row<u64>]| {
            self.holds(
                &in_columns(rows.to_vec(), &others),
                wanted,
                |&value| Some(value),
                &mut context.rng("nested"),
            )
        };
        let probes = self.echelons.each_ref().map(|both| &both.0);
        Ok(in_columns(nested::solve(&system, wanted, probes, is_right, context)?, &others))
    }

    /// Stops if the first or the last wanted unknown is too large to expand, for the last right side.
    fn ensure_fits(&self, system: &Matrix<Fraction>, wanted: &[usize], context: &Context) -> Result<()> {
        let size = system.height();
        if !size::may_be_too_large(system, context) || system.width() == size {
            return Ok(());
        }
        let side = system
            .rows()
            .iter()
            .filter_map(|row| row.last())
            .map(|entry| entry.0)
            .max()
            .unwrap_or(0)
            .max(size);
        let one_side = system.select(&Vec::from_iter(0..size), &Vec::from_iter((0..size).chain([side])));
        let unknowns = wanted.first().into_iter().chain(wanted.last()).dedup();
        unknowns.copied().try_for_each(|unknown| size::ensure_fits(&one_side, Some(unknown), context))
    }

    fn series(
        &self,
        wanted: &[usize],
        truncation: Truncation,
        context: &Context,
    ) -> Result<Vec<Row<Series>>> {
        if context.certify || context.relations.is_some() {
            let series = |(column, entry): (usize, Fraction)| Ok((column, truncation.of(&entry, context)?));
            let rows = self.fractions(wanted, context)?;
            return rows
                .into_iter()
                .try_par_map(|row| row.into_iter().try_par_map(series).collect())
                .collect();
        }
        let solve = |system: &NonsingularSystem, rng: &mut Rng| {
            methods::series(system, truncation, &self.echelons[1].0, rng, context)
        };
        let rows = self.checked(wanted, context, solve, |entry| Ok(Some(entry.clone())), |entry| entry.1)?;
        Ok(rows
            .into_iter()
            .map(|row| row.into_iter().map(|(column, entry)| (column, entry.0)).collect())
            .collect())
    }

    fn expand(&self, wanted: &[usize], context: &Context) -> Result<Vec<Row<Fraction>>> {
        let solve = |system: &NonsingularSystem, rng: &mut Rng| methods::solve(system, rng, context);
        let simplified =
            |entry: &Fraction| Ok(Some(context.simplify(entry)?).filter(|entry| !entry.is_zero()));
        if context.variables >= size::MIN_PARAMETERS {
            self.ensure_fits(&self.system_of(&self.pivot_minor()).0, wanted, context)?;
        }
        self.checked(wanted, context, solve, simplified, |entry| self.echelons[1].0.value(entry))
    }

    /// The rows that `solve` finds, once they pass the check. `simplified` gives `None` for an entry that is zero, and
    /// `value` gives an entry at the second probe.
    fn checked<T: Send + Sync>(
        &self,
        wanted: &[usize],
        context: &Context,
        solve: impl Fn(&NonsingularSystem, &mut Rng) -> Result<Vec<Row<T>>>,
        simplified: impl Fn(&T) -> Result<Option<T>> + Sync,
        value: impl Fn(&T) -> Option<u64> + Sync,
    ) -> Result<Vec<Row<T>>> {
        let (mut rng, minor) = (context.rng("expand"), self.closed_minor(wanted));
        let ((system, others), columns) = (self.system_of(&minor), &minor.columns);
        let position = |&index: &usize| columns.partition_point(|&column| column < self.pivots[index].column);
        let positions = wanted.iter().map(position).collect_vec();
        for _ in 0..ATTEMPTS {
            let (guide, echelon) = &self.echelons[0];
            let kernel = echelon.kernel_vector(&mut rng);
            let values: Vec<u64> = columns.iter().map(|&column| kernel[column]).collect();
            let (nonsingular, places) =
                NonsingularSystem::new(&system, &positions, guide, &values, context.budget)?;
            context.budget.note(|| {
                format!(
                    "{} of {} independent equations remain for the wanted unknowns",
                    nonsingular.size(),
                    self.rank()
                )
            });
            let solved =
                if nonsingular.wanted.is_empty() { Vec::new() } else { solve(&nonsingular, &mut rng)? };
            let original = |(side, entry): &(usize, T)| {
                simplified(entry).map(|entry| Some((others[nonsingular.sides[*side]], entry?))).transpose()
            };
            let row = |place: &Option<usize>| {
                let entries = place.map_or(&[][..], |at| &solved[at]).iter();
                if context.relations.is_some() {
                    entries.par_map(original).flatten().collect()
                } else {
                    entries.filter_map(original).collect()
                }
            };
            let found: Vec<Row<T>> = places.iter().try_par_map(row).collect::<Result<_>>()?;
            if self.holds(&found, wanted, &value, &mut rng) {
                return Ok(found);
            }
            context.budget.note(|| "the check at a fresh point failed, so the expansion starts again".into());
        }
        Err(Stop::Unverified)
    }
}
