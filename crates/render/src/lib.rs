//! Writes answers as text, LaTeX, JSON or a summary of their sizes.
//!
//! A [`Report`] holds an answer as trees of [`Expr`]. Each format is a pure function of it.

mod conditions;
mod expr;
mod json;
mod latex;
mod notation;
mod report;
mod summary;
mod text;

pub use expr::Expr;
pub use json::json;
pub use latex::{Latex, latex};
pub use notation::{Plain, Printer};
pub use report::{Body, Case, Linear, Report, Solution, Symbol, Verdict};
pub use summary::summary;
pub use text::text;
