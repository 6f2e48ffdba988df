//! Evaluates a syntax tree to the matrix or the equations that it is about, or to the values that it shows.
//!
//! Nothing is executed: there are no files and no processes, and steps are counted. Names are looked up, and loops, functions
//! and matrix arithmetic are carried out on entries that stay trees. A call such as `solve` stays pending, since a command
//! may ask for just that. Only when a statement needs its result does the calculator ask the algebra.

mod arithmetic;
mod assignments;
mod bindings;
mod builtins;
mod calculator;
mod calculus;
mod calls;
mod conditions;
mod conjugates;
mod constructors;
mod control;
mod dynamics;
mod evaluator;
mod failures;
mod formulas;
mod functions;
mod indexing;
mod integrals;
mod iteration;
mod late;
mod linearise;
mod lists;
mod matrices;
mod numbers;
mod options;
mod parts;
mod pending;
mod queries;
mod questions;
mod refusals;
mod resolution;
mod results;
mod shapes;
mod shown;
mod solutions;
mod statements;
mod subject;
mod substitution;
mod symbols;
mod texts;
mod transforms;
mod value;

pub use evaluator::{Evaluator, Setting};
pub use linearise::linearised;
pub use matrices::ragged;
pub use shapes::{Outcome, evaluate};
pub use shown::Shown;
pub use value::{Purpose, Subject, Topic};
