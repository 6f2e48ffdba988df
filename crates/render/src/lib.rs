//! Writes answers as text, LaTeX, JSON, input for other systems, code, or a summary of their sizes.
//!
//! A [`Report`] holds an answer as trees of [`Expr`]. Each format is a pure function of it.

mod body;
mod code;
mod conditions;
mod expr;
mod foreign;
mod json;
mod latex;
mod notation;
mod plain;
mod remarks;
mod report;
mod safe_names;
mod summary;
mod text;

pub use body::{Body, Case, Linear, Solution, Status, Step, Verdict};
pub use code::{Language, code};
pub use expr::Expr;
pub use foreign::{System, foreign};
pub use json::json;
pub use latex::{Latex, latex, latex_document};
pub use notation::Printer;
pub use plain::Plain;
pub use report::{Report, Symbol};
pub use summary::summary;
pub use text::text;
