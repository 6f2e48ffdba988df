//! From a model in PRISM's language to its graph.

mod explore;
mod layout;
mod program;
mod sieve;
mod successors;

pub use program::Program;
