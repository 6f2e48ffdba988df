//! The text of a netlist: its cards, their fields, numbers, included files, and subcircuits.

mod blocks;
mod files;
mod number;

pub use crate::cards::{Card, Field, Word, fields};
pub use blocks::{Block, Netlist};
pub use number::{number, quantity, rounded, shortest_decimal};
