//! The nouns that readers, solvers and writers share.
//!
//! A front end makes a [`System`] with a [`Builder`]. A command is asked of it, and the answer
//! is a [`Report`], whose formulas are [`Expr`]s. Nothing here reads text, solves or prints.

mod annex;
mod body;
mod builder;
mod choices;
mod claim;
mod expr;
pub mod floats;
mod function;
mod graph;
mod matrix;
mod minor;
mod original;
mod report;
mod rewrite;
mod special;
mod symbols;
mod system;
mod topic;
mod tree;
mod worked;

pub use annex::{Annex, Extreme, Findings, Spelling};
pub use body::{Body, Case, Eigenspace, Entry, Linear, Listing, Solution, Status, Verdict, Worked};
pub use builder::Builder;
pub use choices::{Form, Method};
pub use claim::{Claim, ClaimedSpace, Grid, Lack};
pub use expr::Expr;
pub use function::{Function, Rule};
pub use graph::{Graph, Id, Node, written};
pub use matrix::{Matrix, is_odd};
pub use minor::{Minor, Pair};
pub use report::Report;
pub use special::SPECIAL;
pub use symbols::{Call, Place, Symbol, Symbols, natural_order};
pub use system::{Assumed, Closing, Relation, Second, System};
pub use topic::{Fact, Key, Response, Topic};
pub use tree::Tree;
pub use worked::{Operation, Step};
