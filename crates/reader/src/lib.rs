//! Reads matrices and linear systems from what people hold: text in several languages, JSON, or trees.
//!
//! ```text
//! bytes -> text -> page -> syntax tree -> rows of formulas -> system
//!    decode    paste    syntax        script, lines        lower
//! ```
//!
//! Each language has its own grammar, and all build the same tree. One evaluator carries out a script's
//! assignments and matrix arithmetic on that tree. Only then do names become unknowns and parameters,
//! and formulas are multiplied out. A long file goes through all of this in stretches, on all threads.

mod assemble;
mod built;
mod formats;
mod lines;
mod options;
mod paste;
mod read;
mod remarks;
mod saved;
mod survey;
#[cfg(test)]
mod tests;
mod text;
mod work;

pub use built::Trees;
pub use minora_script::{Purpose, Topic};
pub use minora_syntax::languages::Syntax;
pub use minora_syntax::limits::Choices;
pub use minora_syntax::typeset::Spellings;
pub use read::{Input, Reading, Request, read};
pub use saved::{Question, Said, read_answer};
