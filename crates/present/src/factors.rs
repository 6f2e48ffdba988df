//! Factors the polynomials of one answer, within an amount of work that depends on them alone.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use itertools::Itertools;
use minora_budget::{Budget, ParallelMap, Result};
use minora_poly::{Effort, Factoring, Factorization, Poly};

/// The work that the polynomials of one batch share evenly.
const SHARED_WORK: u64 = 100_000_000;

/// The work that they share for high degrees. Each gets only what its own degree calls for.
const SHARED_FOR_DEGREES: u64 = 8_000_000_000;

/// The work that each of them gets on top.
const OWN: Effort = Effort { base: 1_000_000, per_term: 4000 };

pub type Table = BTreeMap<Poly, Factorization>;

#[derive(Default)]
pub struct Factors {
    /// The assumptions and denominators so far, whose factors are likely to come again.
    known: Mutex<Table>,
    partial: AtomicBool,
}

impl Factors {
    /// Whether some polynomial was not factored completely.
    pub fn is_partial(&self) -> bool {
        self.partial.load(Relaxed)
    }

    /// Factors two kinds of polynomials side by side. Those in `shared` go shortest first, and each
    /// tries the factors found before it.
    pub fn of<'p>(
        &self,
        shared: impl Iterator<Item = &'p Poly>,
        rest: impl Iterator<Item = &'p Poly>,
        budget: &Budget,
    ) -> Result<Table> {
        let (shared, rest) = (shared.sorted().dedup().collect_vec(), rest.sorted().dedup().collect_vec());
        let count = shared.iter().chain(&rest).filter(|poly| poly.len() > 1).count() as u64;
        let known = self.known.lock().expect("no holder of the lock panics").clone();
        let factoring = || {
            let factoring = Factoring::new(Effort { base: OWN.base + SHARED_WORK / count.max(1), ..OWN })
                .with_work_for_degree(SHARED_FOR_DEGREES / count.max(1));
            known.values().for_each(|found| factoring.remember(found));
            factoring
        };
        let batch = |polys: &[&Poly], factoring: &Factoring| {
            let factor = |&poly: &&Poly| {
                let found = factoring.factor(poly, &budget.quiet())?;
                self.partial.fetch_or(!found.is_complete(), Relaxed);
                Ok((poly.clone(), found))
            };
            polys
                .iter()
                .filter(|poly| !known.contains_key(poly))
                .try_par_map(factor)
                .collect::<Result<Vec<_>>>()
        };
        // Each round is as long as all before it, so most factors are known early and the threads have work.
        let in_rounds = || {
            let (factoring, mut found, mut start) = (factoring(), known.clone(), 0);
            while start < shared.len() {
                budget.progress("factoring", start, shared.len());
                let round = &shared[start..shared.len().min(2 * start + 1)];
                let new = batch(round, &factoring)?;
                new.iter().for_each(|(_, factors)| factoring.remember(factors));
                found.extend(new);
                start += round.len();
            }
            Ok(found)
        };
        let (found, others) = rayon::join(in_rounds, || batch(&rest, &factoring()));
        let found: Table = found?;
        self.known.lock().expect("no holder of the lock panics").clone_from(&found);
        Ok(others?.into_iter().chain(found).collect())
    }
}
