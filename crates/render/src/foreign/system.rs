//! The systems, and the names that each keeps for itself.

use crate::safe_names::{PYTHON, is_listed};

/// A computer algebra system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// SymPy.
    Sympy,
    /// The Wolfram Language.
    Mathematica,
    /// Maple.
    Maple,
    /// MATLAB's Symbolic Math Toolbox.
    Matlab,
}

use System::{Maple, Mathematica, Matlab, Sympy};

/// The functions that all four have.
pub const FUNCTIONS: &str = "sqrt exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch";

/// The names that the output assigns to.
const RESULTS: &str = "determinant charpolynomial result solution cases";

pub const SYMPY: &str = "Eq Function I Matrix Ne Rational pi symbols";
const MAPLE: &str = "D I O Pi Catalan Digits Matrix Order Psi Zeta Beta GAMMA Re Im Chi Ci Si Ei Li gamma infinity true false abs add and break by catch description \
                     diff do done elif else end error export fi finally for from global if implies in int intersect ln local max min minus mod module mul next not \
                     od op option options or proc quit read return save stop subset sum then to try union until use uses while xor";
const MATLAB: &str = "break case catch classdef continue det else elseif end for function global if otherwise parfor persistent pi return spmd switch sym syms try while \
                      clear real integer positive rational";

impl System {
    pub(super) fn is_reserved(self, name: &str) -> bool {
        let is_builtin = match self {
            Sympy => is_listed(name, PYTHON) || is_listed(name, SYMPY),
            Maple => is_listed(name, MAPLE),
            Matlab => is_listed(name, MATLAB),
            // Every built-in name starts with a capital and is a word, or is one of these letters.
            Mathematica => {
                name.starts_with(char::is_uppercase)
                    && name.chars().all(char::is_alphabetic)
                    && (name.len() > 1 || "CDEIKNO".contains(name))
            }
        };
        is_builtin || is_listed(name, FUNCTIONS) || is_listed(name, RESULTS)
    }

    /// One of four spellings, in the order of the variants.
    pub(super) fn pick<T: Copy>(self, spellings: [T; 4]) -> T {
        spellings[self as usize]
    }
}
