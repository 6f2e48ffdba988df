//! Limits, counted work and progress reports for long computations.
//!
//! Work is counted, not timed, so a computation that runs out of its allowance does so on every
//! machine. One unit is about a nanosecond on one core.

mod budget;
mod limits;
#[cfg(feature = "machine")]
mod machine;
mod parallel;
mod race;
mod scheduler;
mod stop;

pub use budget::{Budget, unlimited};
pub use limits::{Event, Limits, Observer};
#[cfg(feature = "machine")]
pub use machine::{default_memory, max_threads};
pub use parallel::ParallelMap;
pub use stop::{Result, Stop};
