//! From drafts to a system: gives each name its meaning, and multiplies each formula out.

mod arithmetic;

mod form;
mod formulas;
mod groups;
mod meanings;
mod piece;
mod resolve;
mod spellings;
mod substitutes;
mod unknowns;

pub use arithmetic::{Arithmetic, context};
pub use formulas::Role;
pub use meanings::{Conventions, Meanings, Substitution};
pub use piece::{Piece, Rewrite, parameter_order, piece};
pub use resolve::{Usage, Usages};
pub use unknowns::{Columns, Unknown, Unknowns};
