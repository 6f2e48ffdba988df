//! Reads matrices and linear systems from text, in the syntax of any of several systems.
//!
//! Text becomes tokens, the layout cuts them into cells or equations, the names are sorted into
//! unknowns and parameters, and each cell is evaluated to a linear form with exact coefficients.

mod arithmetic;
mod comments;
mod containers;
mod decode;
mod dialect;
mod error;
mod evaluate;
mod factors;
mod form;
mod guess;
mod input;
mod json;
mod latex;
mod layout;
mod lex;
mod names;
mod number;
mod options;
mod outline;
mod preamble;
mod read;
mod rows;
mod scope;
mod shortcuts;
mod stretches;
mod table;
#[cfg(test)]
mod tests;
mod token;
mod tree;
mod vocabulary;

pub use decode::decode;
pub use dialect::Dialect;
pub use error::{Diagnostic, Place, Source};
pub use input::{Assumed, Failure, Input, Request};
pub use read::read;
pub use scope::Call;
pub use tree::Tree;
