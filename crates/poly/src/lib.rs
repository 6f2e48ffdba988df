#![doc = include_str!("../README.md")]

mod content;
mod dense_index;
mod display;
mod divide;
mod evaluate;
mod factor;
mod factored_fraction;
mod fraction;
mod gcd;
mod halves;
mod images;
mod key;
mod layout;
mod main_variable;
mod mul;
mod packing;
mod parse;
mod parts;
mod poly;
mod record;
mod reshape;
mod serialise;
mod terms;
#[cfg(test)]
mod tests;

pub use content::Content;
pub use factor::{Effort, Factor, Factoring, Factorization, Products, split_outputs};
pub use factored_fraction::FactoredFraction;
pub use fraction::Fraction;
pub use gcd::Gcd;
pub use minora_budget::{Budget, Limits, Stop};
pub use minora_integer::Int;
pub use mul::Summand;
pub use packing::Monomial;
pub use parse::{ParseError, ParseErrorKind};
pub use poly::Poly;
