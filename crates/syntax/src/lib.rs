//! Reads matrices and linear systems from text.
//!
//! Text becomes tokens, the layout cuts them into cells or equations, the names are sorted into
//! unknowns and parameters, and each cell is evaluated to a linear form with exact coefficients.

mod arithmetic;
mod decode;
mod error;
mod evaluate;
mod form;
mod layout;
mod lex;
mod names;
mod read;
mod scope;
#[cfg(test)]
mod tests;
mod token;

pub use decode::decode;
pub use error::{Diagnostic, Place, Source};
pub use names::natural_order;
pub use read::{Assumed, Failure, Input, Request, read};
pub use scope::Call;
