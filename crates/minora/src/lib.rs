//! Solves linear systems with symbolic parameters, exactly.
//!
//! ```
//! use minora::{Options, Problem};
//!
//! let problem = Problem::parse("unknowns: x, y \n a*x + y = 1 \n x - y = b")?;
//! let answer = problem.solve(&Options::new())?;
//! assert_eq!(answer.value("x").unwrap().to_string(), "(b + 1)/(a + 1)");
//! assert_eq!(answer.assumptions()[0].to_string(), "a + 1");
//! # Ok::<(), minora::Error>(())
//! ```
//!
//! The same from values, with no text:
//!
//! ```
//! use minora::{Options, Problem, Tree};
//!
//! let [a, b, x, y] = &Tree::symbols(["a", "b", "x", "y"]);
//! let problem = Problem::from_equations(&[(a * x + y).equals(1), (x - y).equals(b)], &[x, y])?;
//! let x = problem.solve(&Options::new())?.value("x").unwrap();
//! assert_eq!(x.denominator()?, a + 1);
//! assert_eq!(x.evaluate(&[("a", 3.0), ("b", 1.0)])?, 0.5);
//! # Ok::<(), minora::Error>(())
//! ```
//!
//! A [`Problem`] is a system or a matrix. Its methods take [`Options`] and give an [`Answer`], which
//! prints in any [`Format`]. The same input always gives the same bytes, whatever the method, the
//! seed, the threads or the processor.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

mod answer;
mod chain;
mod check;
mod circuit;
mod commands;
mod conditions;
mod context;
mod dispatch;
mod dynamics;
mod error;
mod evaluation;
mod executor;
mod expect;
mod fields;
mod findings;
mod format;
mod formula;
mod layout;
mod options;
mod origin;
mod picture;
mod problem;
mod reader;
mod rendering;
mod settings;
mod snapshot;
mod trees;

pub use answer::{Answer, Case, Eigenspace};
pub use chain::Chain;
pub use check::Verdict;
pub use circuit::Circuit;
pub use dispatch::choose_command;
pub use error::{Error, ErrorKind};
pub use executor::{Executor, Worker};
pub use expect::Difference;
pub use findings::{Extreme, Interval, Sign};
pub use format::Format;
pub use formula::Formula;
pub use layout::Layout;
pub use minora_algebra::{Command, Working};
pub use minora_budget::Event;
pub use minora_circuit::{Question, Stimulus};
pub use minora_model::{Form, Method, Minor, Status, Tree};
pub use minora_reader::Syntax;
pub use options::Options;
pub use picture::View;
pub use problem::Problem;
pub use reader::Reader;
pub use snapshot::{assert_answer, assert_answer_file, snapshot_path};
