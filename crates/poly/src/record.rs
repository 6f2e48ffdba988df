//! A polynomial as wires of a circuit.

use minora_modular::{Circuit, Wire};

use crate::halves::Halves;
use crate::{Monomial, Poly};

/// Shorter polynomials are recorded term by term.
const SPLIT_TERMS: usize = 96;

impl Poly {
    /// Adds this polynomial to a circuit, in which `input` gives the wire of each variable.
    pub fn record(&self, circuit: &mut Circuit, input: &dyn Fn(usize) -> Wire) -> Wire {
        let monomial = |circuit: &mut Circuit, powers: &mut dyn Iterator<Item = (usize, u64)>| {
            powers.fold(Wire::ONE, |product, (variable, exponent)| {
                let power = circuit.pow(input(variable), exponent);
                circuit.mul(product, power)
            })
        };
        let add_term = |circuit: &mut Circuit, sum: Wire, term: usize, wire: Wire| {
            let coefficient = circuit.constant(&self.coefficients()[term]);
            circuit.mul_add(sum, coefficient, wire)
        };
        if self.len() < SPLIT_TERMS {
            return self.terms().enumerate().fold(
                Wire::ZERO,
                |sum, (term, (mut powers, _)): (usize, (Monomial, _))| {
                    let wire = monomial(circuit, &mut powers);
                    add_term(circuit, sum, term, wire)
                },
            );
        }
        let halves = Halves::new(self, 0..self.len());
        let lows: Vec<Wire> =
            halves.lows.iter().map(|&term| monomial(circuit, &mut halves.lower(term))).collect();
        halves.runs.iter().fold(Wire::ZERO, |sum, run| {
            let inner = run
                .clone()
                .fold(Wire::ZERO, |inner, term| add_term(circuit, inner, term, lows[halves.low(term)]));
            let high = monomial(circuit, &mut halves.upper(run));
            circuit.mul_add(sum, high, inner)
        })
    }
}
