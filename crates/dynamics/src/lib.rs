//! Linear differential equations and recurrences with constant coefficients, as systems for their transforms.
//!
//! ```text
//! text -> text with a plain name for each x', x(0) and x(n + 1) -> System -> System of the transforms
//!     notation, unknowns                                    reader       equations, forcing
//! ```
//!
//! With F(z) the Laplace transform, or in discrete time the sum of x(n)/z^(n + 1), a derivative and a shift both become
//! z F(z) - x(0). So the two kinds share all but their notation and their forcing.

mod equations;
mod forcing;
mod notation;
mod unknowns;

pub use unknowns::{Argument, Dynamics, Mention};
