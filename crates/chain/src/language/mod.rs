//! PRISM's language: its tokens, its expressions with their types and values, its models and its queries.

mod evaluate;
mod expression;
mod model;
mod names;
mod operators;
mod properties;
mod query;
mod rounding;
mod term;
mod tokens;

pub use evaluate::Evaluator;
pub use expression::Expression;
pub use model::{Command, Declaration, Definitions, Model, Reward};
pub use names::{Names, Renaming, Settings};
pub use operators::{Filter, Horizon, Query, Type};
pub use properties::{Properties, Property};
pub use term::{Operator, Term, Value, binary, division_by_zero};
pub use tokens::{Name, Tokens, code};
