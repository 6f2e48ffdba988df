//! What the caller sets: limits, and an observer of progress.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// What a computation tells its observer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A decision and its reason, such as the choice of method.
    Note(&'a str),
    /// `done` of `total` steps of a phase are finished.
    Progress {
        /// What is being done, for people to read.
        phase: &'a str,
        /// Finished steps.
        done: u64,
        /// All steps of this phase.
        total: u64,
    },
    /// A further file has been read: one that a netlist includes, or a checkpoint.
    Read(&'a Path),
}

/// A receiver of [`Event`]s. It is called from worker threads.
pub type Observer = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// The caller's limits. The default has none.
#[derive(Clone, Default)]
pub struct Limits {
    /// When to give up.
    pub deadline: Option<Instant>,
    /// The limit on the resident memory of the whole process, in bytes.
    pub memory: Option<u64>,
    /// Stops the computation once it is true.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Receives notes and progress.
    pub observer: Option<Observer>,
}

/// The bytes that this process holds. This takes microseconds.
pub(crate) fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}
