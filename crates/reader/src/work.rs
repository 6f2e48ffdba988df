//! The work that a reading may take, which follows the size of its input.

use std::sync::OnceLock;

use minora_budget::Budget;
use minora_source::Failure;
use minora_syntax::limits::{Choices, Limited, READING_WORK, WORK_PER_BYTE};

/// The work allowed for multiplying out definitions that could stay as they are: in any input, and for each of its bytes.
const BRIEF_WORK: u64 = 20_000_000;
const BRIEF_WORK_PER_BYTE: u64 = 200;

/// Runs a reading within the work that its size allows.
pub fn limited<T>(
    budget: &Budget,
    bytes: usize,
    job: impl FnOnce(Limited) -> Result<T, Failure>,
) -> Result<T, Failure> {
    within(budget, READING_WORK + WORK_PER_BYTE * bytes as u64, job)
}

/// The same within far less work, for a reading that has a cheaper alternative.
pub fn briefly<T>(
    budget: &Budget,
    bytes: usize,
    job: impl FnOnce(Limited) -> Result<T, Failure>,
) -> Result<T, Failure> {
    within(budget, BRIEF_WORK + BRIEF_WORK_PER_BYTE * bytes as u64, job)
}

fn within<T>(
    budget: &Budget,
    work: u64,
    job: impl FnOnce(Limited) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let (stopped, mut outcome) = (OnceLock::new(), None);
    let run = |budget: &Budget| {
        outcome = Some(job(Limited { budget, stopped: &stopped, choices: Choices::default() }));
        Ok(())
    };
    budget.within(work, run).and_then(|_| budget.poll(0)).map_err(Failure::Stopped)?;
    stopped.into_inner().map_or_else(|| outcome.expect("the job has run"), |stop| Err(Failure::Stopped(stop)))
}
