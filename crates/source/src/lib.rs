//! What all readers share: the texts that they have read, and faults and notes with their places in those.

mod decode;
mod error;
mod inputs;
mod text;

pub use decode::{MAX_BYTES, decode};
pub use error::{Diagnostic, Failure, Fault, Result, doubt, fault};
pub use inputs::Inputs;
pub use text::{Source, Sources, boundary, lines, matches_pattern, sample, words};

/// Runs a step of a recursion, on a new stretch of stack if little is left.
#[inline]
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}
