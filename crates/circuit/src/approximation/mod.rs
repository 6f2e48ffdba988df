//! Short formulas that stay near a transfer function on a band.
//!
//! Parts are opened or shorted while the error allows. The small circuit that remains is expanded, and its smallest terms
//! are dropped.
//!
//! Simplification before and after generation: Fernández, Rodríguez-Vázquez, Huertas and Gielen, *Symbolic Analysis
//! Techniques: Applications to Analog Design Automation*, 1998.

mod parts;
mod sweep;
mod terms;

use itertools::Itertools;
use minora_budget::{Budget, ParallelMap, Result};
use minora_gj::{Context, Naming};
use minora_poly::Fraction;
use parts::Strategy;

pub use sweep::Sweep;

use crate::network::{Network, State};

/// The shares of the tolerance that leaving out parts may take, in turn.
const SHARES: [f64; 5] = [1.0, 0.75, 0.5, 0.25, 0.05];

/// A circuit is expanded if its denominator has about 2 to this power of terms, or fewer.
const MAX_TERM_BITS: f64 = 11.0;

/// The frequencies at which parts are judged. The terms are judged at all.
const COARSE_FREQUENCIES: usize = 32;

/// Formulas within a tolerance, each with the parts that are opened or shorted in it.
pub type Approximations = Vec<(Fraction, Vec<String>)>;

impl Network {
    /// The transfer function with some stamps at zero or infinity, unless it is too large.
    fn expanded(&self, states: &[State], budget: &Budget) -> Result<Option<Fraction>> {
        let (system, output) = (self.system_of(states, budget)?, self.unknowns.len() - 1);
        let quiet = budget.quiet();
        let context = Context::new(self.symbols.count(), &quiet);
        if minora_gj::term_bits(&system.matrix, output, &context)? > MAX_TERM_BITS {
            return Ok(None);
        }
        let solved = minora_gj::solve(&system.matrix, &[output], Naming::Expanded, &context)?;
        let value = solved.unknowns.ok().and_then(|mut unknowns| unknowns.pop()?.constant);
        Ok(value.filter(|_| solved.free.is_empty()).and_then(|value| value.fraction().cloned()))
    }

    /// The formulas that a few strategies find, whose relative error on a sweep is within a tolerance.
    pub fn approximations(&self, sweep: &Sweep, tolerance: f64, budget: &Budget) -> Result<Approximations> {
        let coarse = sweep.thinned(COARSE_FREQUENCIES);
        let paths = Strategy::ALL
            .iter()
            .try_par_map(|strategy| parts::path(self, &coarse, tolerance, strategy, budget));
        let paths: Vec<_> = paths.collect::<Result<_>>()?;
        let last_within = |(path, share): (&Vec<(f64, Vec<State>)>, f64)| {
            Some(path.iter().rfind(|step| step.0 <= share * tolerance)?.1.clone())
        };
        let circuits =
            paths.iter().cartesian_product(SHARES).filter_map(last_within).sorted().dedup().collect_vec();
        let formula = |states: &Vec<State>| {
            let Some(whole) = self.expanded(states, budget)? else { return Ok(None) };
            let name = |(stamp, state): (&crate::stamps::Stamp, &State)| {
                Some((stamp.part.clone()?.0, *state == State::Kept))
            };
            let (kept, gone): (Vec<_>, Vec<_>) =
                self.stamps.iter().zip(states).filter_map(name).partition(|both| both.1);
            let gone = gone
                .into_iter()
                .map(|both| both.0)
                .filter(|name| kept.iter().all(|other| other.0 != *name))
                .unique();
            Ok(terms::fewest(&whole, self, sweep, tolerance, budget)?.map(|short| (short, gone.collect())))
        };
        let found: Vec<_> = circuits.iter().try_par_map(formula).collect::<Result<_>>()?;
        Ok(found.into_iter().flatten().sorted().dedup_by(|a, b| a.0 == b.0).collect())
    }
}
