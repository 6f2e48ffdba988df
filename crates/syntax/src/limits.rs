//! The limits on what is read. docs/limits.md lists them.

use std::sync::OnceLock;

use minora_budget::{Budget, Stop};
use minora_model::{Method, Place};
use minora_source::{Result, fault};

/// The deepest nesting of brackets, powers and calls in one formula.
pub const MAX_NESTING: usize = 200;

/// The longest chain of operations, each on the result of the one before.
pub const MAX_CHAIN: usize = 50_000;

/// The most digits of a number, counting the zeros that its exponent stands for.
pub const MAX_DIGITS: usize = 200_000;

/// The highest degree of a formula in one parameter.
pub const MAX_DEGREE: u64 = 100_000;

/// The most entries that a script may compute, beyond those that it writes out.
pub const MAX_ENTRIES: usize = 10_000_000;

/// The most turns of loops and calls of functions in one script.
pub const MAX_STEPS: usize = 1_000_000;
/// The most calls of a script's functions that are under way at once.
pub const MAX_CALLS: usize = 500;
/// The work allowed for reading any input, and for each of its bytes.
pub const READING_WORK: u64 = 1_000_000_000;
/// The work that each byte of the input adds to that.
pub const WORK_PER_BYTE: u64 = 3000;

/// The budget of a reading.
#[derive(Clone, Copy)]
pub struct Limited<'a> {
    /// Where work is counted.
    pub budget: &'a Budget,
    /// Why the caller's limits stopped the reading, if they did.
    pub stopped: &'a OnceLock<Stop>,
    /// How a script computes.
    pub choices: Choices,
}

/// How the determinants and the inverses within a script are computed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Choices {
    /// The method.
    pub method: Method,
    /// The seed of the random points and primes.
    pub seed: u64,
    /// Whether the results are proved.
    pub certify: bool,
}

impl Limited<'_> {
    /// Turns a stop into a fault at a place.
    pub fn run<T>(&self, place: Place, job: impl FnOnce(&Budget) -> minora_budget::Result<T>) -> Result<T> {
        job(self.budget).or_else(|stop| {
            if stop != Stop::Work {
                let _ = self.stopped.set(stop);
            }
            size_fault(place)
        })
    }

    /// Counts the work of handling some nodes of a tree.
    pub fn visit(&self, nodes: usize, place: Place) -> Result<()> {
        self.run(place, |budget| budget.spend(30 * nodes as u64))
    }

    /// The same for the statements of a script, which may be many though no formula is large.
    pub fn carry_out(&self, nodes: usize, place: Place) -> Result<()> {
        let hint = "compute less in it, or write out the system that it builds";
        self.visit(nodes, place)
            .or_else(|_| fault(place, "by {}, the script has taken more work than its size allows", hint))
    }
}

/// The message of [`size_fault`], by which it is recognised.
pub const SIZE_MESSAGE: &str = "{} is too large to multiply out";

/// Refuses a formula with too many terms.
pub fn size_fault<T>(place: Place) -> Result<T> {
    fault(place, SIZE_MESSAGE, "name the large part, and use the name as a parameter")
}

/// Refuses brackets that are nested too deeply.
pub fn nesting_fault<T>(place: Place) -> Result<T> {
    fault(
        place,
        format!("brackets, powers and calls are nested more than {MAX_NESTING} deep"),
        "name the inner part",
    )
}

/// Refuses too many operations, each on the result of the one before.
pub fn chain_fault<T>(place: Place) -> Result<T> {
    let message = format!("{{}} is part of a chain of more than {MAX_CHAIN} operations");
    fault(place, message, "write a long sum in one piece")
}
