//! From a black box that gives values modulo primes to polynomials over Z or Q.
//!
//! [`interpolate`] surveys the degrees along a few lines, finds the terms modulo one prime, reuses
//! them for further primes, and checks each lifted polynomial at a fresh prime. It knows no matrices.

mod black_box;
mod discover;
mod frame;
mod grid;
mod groups;
mod lift;
mod nodes;
mod scheme;
mod support;
mod survey;
#[cfg(test)]
mod tests;
mod vandermonde;

pub use black_box::{Batch, BlackBox, Local, Program, Sampler};
pub use lift::{Goal, Polynomial, interpolate};
pub use nodes::Nodes;
pub use scheme::{Plan, Scheme};
pub use support::Support;
