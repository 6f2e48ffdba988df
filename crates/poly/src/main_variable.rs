//! Polynomials seen in one main variable, as black boxes in the others. Shared by gcd and factoring.

use minora_budget::{Budget, Result};
use minora_integer::Int;
use minora_interp::{Batch, BlackBox, Goal, Polynomial, Program, interpolate};
use minora_modular::{Circuit, Rng, Samples, Univariate, Wire};
use rayon::prelude::*;

use crate::Poly;

/// A circuit under construction, whose inputs are the variables other than the main one.
pub struct MainVariable {
    variable: usize,
    /// Ascending.
    pub others: Vec<usize>,
    circuit: Circuit,
    outputs: Vec<Wire>,
}

impl MainVariable {
    pub fn new(variable: usize, all: impl Iterator<Item = usize>) -> Self {
        let others: Vec<usize> = all.filter(|&other| other != variable).collect();
        Self { variable, circuit: Circuit::new(others.len()), others, outputs: Vec::new() }
    }

    /// Adds an output for a polynomial that lacks the main variable.
    pub fn record(&mut self, poly: &Poly) {
        let inputs: Vec<Wire> = (0..self.others.len()).map(|index| self.circuit.input(index)).collect();
        let input = |variable| inputs[self.others.partition_point(|&other| other < variable)];
        self.outputs.push(poly.record(&mut self.circuit, &input));
    }

    /// Adds an output for each coefficient from the constant upwards, and gives the leading one.
    pub fn record_coefficients(&mut self, poly: &Poly) -> Poly {
        let (start, parts) = (self.outputs.len(), poly.coefficients_in(self.variable));
        for (power, part) in parts.iter().rev() {
            self.outputs.resize(start + *power as usize, Wire::ZERO);
            self.record(part);
        }
        parts[0].1.clone()
    }

    /// Takes the circuit with the outputs so far.
    pub fn program(&mut self) -> Program {
        Program::new(std::mem::replace(&mut self.circuit, Circuit::new(0)), std::mem::take(&mut self.outputs))
    }

    /// The polynomial whose coefficients are a black box's outputs, cleared of denominators.
    pub fn interpolate(
        &self,
        black_box: &dyn BlackBox,
        goal: Goal,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Poly> {
        let finish = |p: Polynomial| {
            (Poly::from_interpolated(&p.exponents, p.numerators, &self.others), p.denominator)
        };
        let found = interpolate(black_box, goal, rng, budget, &finish)?;
        let common = found.iter().fold(Int::ONE, |common, (_, denominator)| common.lcm(denominator));
        let parts: Vec<(u64, Poly)> =
            (0..).zip(found).map(|(power, (p, d))| (power, p.scaled(&common.div_exact(&d)))).collect();
        Ok(Poly::from_coefficients(self.variable, &parts))
    }
}

/// The polynomial whose coefficients are the rows' values at one point.
pub fn column(rows: &[Vec<u32>], point: usize) -> Univariate {
    Univariate::new(rows.iter().map(|row| row[point]).collect())
}

/// Answers a batch whose outputs are the coefficients of one polynomial for each point.
pub fn per_point(batch: &Batch, at: impl Fn(usize) -> Option<Univariate> + Sync + Send) -> Samples {
    let found: Vec<Option<Univariate>> = (0..batch.count).into_par_iter().with_min_len(32).map(at).collect();
    let row = |&power: &usize| {
        found.iter().map(|poly| poly.as_ref().map_or(0, |poly| poly.coefficient(power))).collect()
    };
    let failed = (0..batch.count).filter(|&point| found[point].is_none()).collect();
    Samples { values: batch.outputs.iter().map(row).collect(), failed }
}
