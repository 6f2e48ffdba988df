//! From equations in derivatives or shifts to those of the transforms.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use minora_domain::{Failure, Result};
use minora_gj::{self as gj, Context};
use minora_model::{Matrix, System};
use minora_poly::{Fraction, Poly};

use crate::forcing::{Forcing, plain};
use crate::unknowns::Dynamics;

/// What a column stands for.
#[derive(Clone, Copy)]
enum Column {
    /// A derivative or a shift of an unknown, with the new column of its first initial value.
    Moving { unknown: usize, order: usize, first: usize },
    /// An initial value, with its new column.
    Initial(usize),
}

impl Dynamics {
    fn columns(&self) -> HashMap<&String, Column> {
        let (mut all, mut first) = (HashMap::new(), self.unknowns.len());
        for (unknown, own) in self.unknowns.iter().enumerate() {
            all.extend(
                own.moving
                    .iter()
                    .enumerate()
                    .map(|(order, name)| (name, Column::Moving { unknown, order, first })),
            );
            all.extend(own.initial.iter().zip((first..).map(Column::Initial)));
            first += own.initial.len();
        }
        all
    }

    /// The determinant of the coefficients of the highest orders. Where it vanishes, the initial values are not free.
    fn ensure_explicit(
        &self,
        rows: Vec<Vec<(usize, Fraction)>>,
        system: &mut System,
        context: &Context,
    ) -> Result<()> {
        let (count, names) = (self.unknowns.len(), self.unknowns.iter().map(|own| &own.name).join(", "));
        if rows.len() != count {
            let cause = format!(
                "the equations in `{}` number {}, and the unknown functions {count}: {names}",
                self.time,
                rows.len()
            );
            let hint = format!("write a further unknown as y({}), and the forcing as a formula", self.time);
            return Err(Failure::new(cause, hint));
        }
        let context = plain(system.symbols.count(), context);
        let factors = gj::determinant(&Matrix::new(rows, count), &context)?.numerator;
        if factors.iter().any(|factor| factor.0.is_zero()) {
            let cause = "the equations cannot be solved for the highest order of each unknown";
            return Err(Failure::new(
                cause,
                "differentiate or shift an equation that lacks it, or eliminate an unknown",
            ));
        }
        let place = system.place;
        system.divisors.extend(
            factors.into_iter().filter(|own| own.0.as_constant().is_none()).map(|own| (own.0, place)),
        );
        Ok(())
    }

    /// The system for the transforms in a new `variable`, from that of the text with plain names. Its last weight is the time
    /// from the start. An initial value that is not given is a free unknown.
    pub fn transformed(&self, as_read: &System, variable: &str, context: &Context) -> Result<System> {
        let (mut system, budget) =
            (as_read.with_time(&self.time).with_first_parameter(variable), context.budget);
        let (time, place, meanings) = (system.symbols.parameters().len() - 1, system.place, self.columns());
        let columns: Option<Vec<Column>> =
            system.unknowns.iter().map(|name| meanings.get(name).copied()).collect();
        let Some(columns) =
            columns.filter(|_| system.has_right_side && system.guards.is_empty() && system.second.is_none())
        else {
            return Err(Failure::new(
                "these are no linear equations in the unknown functions",
                "write one equation a line",
            ));
        };
        let unknowns = self
            .unknowns
            .iter()
            .map(|own| &own.name)
            .chain(self.unknowns.iter().flat_map(|own| &own.initial))
            .cloned()
            .collect_vec();
        let (moves, symbols) = (system.symbols.depending_on(&[time]), system.symbols.as_ref().clone());
        let is_moving = |value: &Fraction| value.variables().any(|own| moves[own]);
        let start = Poly::from(self.start - self.lowest).into();
        let mut forcing = Forcing { symbols, time, start, is_discrete: self.is_discrete, place, context };
        let (mut rows, mut highest) = (Vec::new(), Vec::new());
        for old in system.matrix.rows() {
            let (side, entries) = match old.split_last() {
                Some(((column, side), entries)) if *column == columns.len() => (Some(side), entries),
                _ => (None, &old[..]),
            };
            let is_dynamic = entries.iter().any(|entry| matches!(columns[entry.0], Column::Moving { .. }));
            if entries.iter().any(|entry| is_moving(&entry.1)) {
                let cause = format!(
                    "a coefficient varies with `{}`, and only constant ones give a closed form",
                    self.time
                );
                return Err(Failure::new(cause, "only the terms without an unknown may have it"));
            } else if side.is_some_and(is_moving) && !is_dynamic {
                return Err(Failure::new(
                    format!("an initial value varies with `{}`", self.time),
                    "give it a constant",
                ));
            }
            let (mut row, mut top) = (BTreeMap::<usize, Fraction>::new(), Vec::new());
            let mut add = |column: usize, value: &Fraction, power: usize| {
                let scale = Poly::term(1.into(), &[(0, power as u64)]).into();
                let sum = row.entry(column).or_insert_with(Fraction::zero);
                sum.plus(&value.times(&scale, budget)?, budget).map(|new| *sum = new)
            };
            for (column, entry) in entries {
                match columns[*column] {
                    Column::Initial(column) if is_dynamic => add(column, &forcing.transform(entry)?, 0)?,
                    Column::Initial(column) => add(column, entry, 0)?,
                    Column::Moving { unknown, order, first } => {
                        add(unknown, entry, order)?;
                        (0..order)
                            .try_for_each(|lower| add(first + lower, &entry.negated(), order - 1 - lower))?;
                        top.extend(
                            (order == self.unknowns[unknown].initial.len()).then(|| (unknown, entry.clone())),
                        );
                    }
                }
            }
            if let Some(side) = side {
                add(unknowns.len(), &if is_dynamic { forcing.transform(side)? } else { side.clone() }, 0)?;
            }
            rows.push(row.into_iter().filter(|entry| !entry.1.is_zero()).collect());
            highest.extend(is_dynamic.then_some(top));
        }
        system.divisors.retain(|divisor| !is_moving(&divisor.0.clone().into()));
        self.ensure_explicit(highest, &mut system, context)?;
        if system.wanted.is_empty() {
            system.wanted = self.unknowns.iter().map(|own| (own.name.clone(), place)).collect();
        }
        let elapsed =
            system.weights.pop().expect("it is the time").plus(&Poly::from(-self.start).into(), budget)?;
        system.weights.push(elapsed);
        Ok(System {
            matrix: Matrix::new(rows, unknowns.len() + 1).into(),
            unknowns,
            symbols: forcing.symbols.into(),
            ..system
        })
    }
}
