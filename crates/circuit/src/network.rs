//! The equations of a circuit in their own symbols, as a system for the engine or as numbers at a frequency.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use itertools::Itertools;
use minora_budget::{Budget, Result};
use minora_model::{Builder, Matrix, Place, Symbols, System, floats};
use minora_poly::Fraction;
use num_complex::Complex64 as Complex;

use crate::numeric::{self, Scalar};
use crate::stamps::Stamp;

/// A term of the matrix: its row, its column, whether it is negative, and its stamp unless it is 1.
type Term = (usize, usize, bool, Option<usize>);

/// What has become of a stamp's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    Kept,
    Zero,
    Infinite,
}

/// The equations of a circuit. The last unknown is the transfer function.
pub struct Network {
    /// What the variables stand for.
    pub symbols: Arc<Symbols>,
    /// The nominal value of each parameter, or NaN.
    pub nominal: Vec<f64>,
    /// The variable of `s`, unless that was given a value.
    pub laplace: Option<usize>,
    /// The parameters that get their values once the transfer function has been differentiated.
    pub(crate) point: Vec<(usize, Fraction)>,
    pub(crate) unknowns: Vec<String>,
    pub(crate) stamps: Vec<Stamp>,
}

impl Network {
    /// The name of the transfer function, or of another quantity, as no parameter has it.
    pub fn unused(&self, name: &str) -> String {
        let names = std::iter::successors(Some(name.to_owned()), |name| Some(format!("{name}_")));
        names
            .into_iter()
            .find(|name| !self.symbols.parameters().contains(name))
            .expect("there are endless names")
    }

    pub(crate) fn all_kept(&self) -> Vec<State> {
        vec![State::Kept; self.stamps.len()]
    }

    /// The order of the matrix, and its terms.
    ///
    /// An infinite value y in y u v' becomes an unknown that u multiplies, and the equation v' x = 0.
    pub(crate) fn terms(&self, states: &[State]) -> (usize, Vec<Term>) {
        let (mut size, mut terms) = (self.unknowns.len(), Vec::new());
        for (index, (stamp, state)) in self.stamps.iter().zip(states).enumerate() {
            let pairs = stamp.rows.iter().cartesian_product(&stamp.columns);
            match state {
                State::Kept => terms.extend(pairs.map(|(row, column)| {
                    (row.0, column.0, row.1 != column.1, stamp.part.as_ref().map(|_| index))
                })),
                State::Zero => {}
                State::Infinite => {
                    terms.extend(stamp.rows.iter().map(|&(row, negative)| (row, size, negative, None)));
                    terms.extend(
                        stamp.columns.iter().map(|&(column, negative)| (size, column, negative, None)),
                    );
                    size += 1;
                }
            }
        }
        (size, terms)
    }

    pub(crate) fn system_of(&self, states: &[State], budget: &Budget) -> Result<System> {
        let ((size, terms), output, one) = (self.terms(states), self.unknowns.len() - 1, Fraction::one());
        let mut rows = vec![BTreeMap::<usize, Vec<Fraction>>::new(); size];
        for (row, column, negative, stamp) in terms {
            let value = stamp.map_or(&one, |at| &self.stamps[at].value);
            rows[row].entry(column).or_default().push(if negative { value.negated() } else { value.clone() });
        }
        rows[output].insert(size, vec![one]);
        let mut builder = Builder::default();
        for row in rows {
            let entry = |(column, terms)| Ok((column, Fraction::sum(terms, budget)?));
            builder.row(row.into_iter().map(entry).collect::<Result<_>>()?);
        }
        let mut unknowns =
            self.unknowns.iter().cloned().chain((output + 1..size).map(|at| format!("#{at}"))).collect_vec();
        unknowns[output - 1..=output].iter_mut().for_each(|name| *name = self.unused(name));
        let wanted = vec![(unknowns[output].clone(), Place::default())];
        Ok(System {
            symbols: Arc::clone(&self.symbols),
            wanted,
            point: self.point.clone(),
            ..builder.equations(unknowns)
        })
    }

    /// The system, in which the transfer function is wanted.
    pub fn system(&self, budget: &Budget) -> Result<System> {
        self.system_of(&self.all_kept(), budget)
    }

    /// The same in a form that also holds where a resistance is zero. A value n/d in n/d u v' becomes an unknown i that u
    /// multiplies, and the equation n v' x = d i.
    pub(crate) fn system_without_denominators(&self, budget: &Budget) -> Result<System> {
        let has_denominator =
            |stamp: &&Stamp| stamp.part.is_some() && stamp.value.denominator().as_constant().is_none();
        let states = self
            .stamps
            .iter()
            .map(|stamp| if has_denominator(&stamp) { State::Infinite } else { State::Kept });
        let mut system = self.system_of(&states.collect_vec(), budget)?;
        let mut rows = system.matrix.rows().to_vec();
        for (stamp, own) in self.stamps.iter().filter(has_denominator).zip(self.unknowns.len()..) {
            for (_, entry) in &mut rows[own] {
                *entry = entry.times(&stamp.value.numerator().clone().into(), budget)?;
            }
            rows[own].push((own, (-stamp.value.denominator()).into()));
            system.unknowns[own] = self.unused(&format!("current{}", own + 1 - self.unknowns.len()));
        }
        system.matrix = Matrix::new(rows, system.matrix.width()).into();
        Ok(system)
    }

    /// The system whose one equation gives the transfer function a value, in the symbols that this has and `s`.
    pub fn system_with(&self, value: &Fraction) -> System {
        let (symbols, value) = self.symbols.restricted(value, self.laplace);
        let mut builder = Builder::default();
        builder.row(vec![(0, Fraction::one()), (1, value)]);
        System { symbols: symbols.into(), ..builder.equations(vec![self.unused("H")]) }
    }

    /// The value of each variable at a frequency in hertz.
    pub(crate) fn point(&self, frequency: f64) -> Vec<Complex> {
        let value = |(variable, &nominal): (usize, &f64)| {
            if Some(variable) == self.laplace { Complex::new(0.0, TAU * frequency) } else { nominal.into() }
        };
        floats::point(self.nominal.iter().enumerate().map(value).collect(), self.symbols.calls())
    }

    /// The value of each stamp at a frequency.
    pub(crate) fn values(&self, frequency: f64) -> Vec<Complex> {
        let point = self.point(frequency);
        self.stamps.iter().map(|stamp| floats::value(&stamp.value, &|variable| point[variable])).collect()
    }

    /// The rows of [A | U b], where U has the u of some stamps.
    pub(crate) fn dense<T: Scalar>(&self, states: &[State], values: &[T], sides: &[usize]) -> Vec<Vec<T>> {
        let (size, terms) = self.terms(states);
        let mut rows = vec![vec![T::ZERO; size + sides.len() + 1]; size];
        for (row, column, negative, stamp) in terms {
            rows[row][column] = rows[row][column] + stamp.map_or(T::ONE, |at| values[at]).signed(negative);
        }
        for (column, &stamp) in (size..).zip(sides) {
            self.stamps[stamp]
                .rows
                .iter()
                .for_each(|&(row, negative)| rows[row][column] = T::ONE.signed(negative));
        }
        rows[self.unknowns.len() - 1][size + sides.len()] = T::ONE;
        rows
    }

    /// The transfer function at a frequency, and the direction of the determinant, unless that is zero.
    pub(crate) fn response(&self, frequency: f64) -> Option<[Complex; 2]> {
        let mut rows = self.dense(&self.all_kept(), &self.values(frequency), &[]);
        let sign = Complex::ONE.signed(numeric::solve(&mut rows)?);
        let direction =
            rows.iter().enumerate().fold(sign, |product, (at, row)| product * row[at] / row[at].norm());
        Some([rows[rows.len() - 1][rows.len()], direction]).filter(|both| both[0].is_finite())
    }
}
