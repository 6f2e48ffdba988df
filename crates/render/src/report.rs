//! An answer, ready to be written in any format.

use std::sync::Arc;

use minora_gj::Matrix;
use minora_poly::Fraction;

use crate::Expr;

/// What a variable of the polynomials stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// A parameter.
    Name(String),
    /// A function of formulas, or a constant such as `pi` if there are none. `^` is a power.
    Call(String, Vec<Expr>),
}

/// A constant plus multiples of unknowns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Linear {
    /// The constant, unless it is zero.
    pub constant: Option<Expr>,
    /// The unknowns with their coefficients.
    pub terms: Vec<(String, Expr)>,
}

impl Linear {
    /// The same as one formula.
    pub fn to_expr(&self) -> Expr {
        let terms = self
            .terms
            .iter()
            .map(|(name, coefficient)| Expr::product([coefficient.clone(), Expr::Name(name.clone())]));
        Expr::sum(self.constant.iter().cloned().chain(terms))
    }
}

/// The general solution of a system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    /// All unknowns.
    pub unknowns: Vec<String>,
    /// The positions of those that were asked for.
    pub wanted: Vec<usize>,
    /// The rank of the coefficients.
    pub rank: usize,
    /// The unknowns without a pivot.
    pub free: Vec<String>,
    /// The wanted unknowns that are not free.
    pub values: Vec<(String, Linear)>,
    /// If there is no solution: a row, and the non-zero formula that it equates with 0.
    pub conflict: Option<(usize, Expr)>,
}

impl Solution {
    /// `unique`, `infinite` or `none`.
    pub fn status(&self) -> &'static str {
        match (&self.conflict, &self.free[..]) {
            (Some(_), _) => "none",
            (None, []) => "unique",
            (None, _) => "infinite",
        }
    }
}

/// The answer to one command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// A determinant.
    Determinant(Expr),
    /// A characteristic polynomial, with the name of its variable.
    Charpoly(String, Expr),
    /// A rank.
    Rank(usize),
    /// A solution.
    Solution(Solution),
    /// A reduced form, a step towards one, or an inverse, with the number of pivots.
    Matrix(Matrix<Expr>, usize),
    /// A basis of a null space, one vector a row, with the matrix's rank.
    Nullspace(Matrix<Expr>, usize),
    /// Multiples of rows that add up to zero, so that there is no inverse, and the rank.
    Singular(Vec<(usize, Expr)>, usize),
}

impl Body {
    /// Every formula, each with a label for people.
    pub fn formulas(&self) -> Vec<(String, &Expr)> {
        match self {
            Self::Determinant(value) => vec![("determinant".into(), value)],
            Self::Charpoly(_, value) => vec![("characteristic polynomial".into(), value)],
            Self::Rank(_) => Vec::new(),
            Self::Solution(Solution { conflict: Some((_, residual)), .. }) => {
                vec![("condition".into(), residual)]
            }
            Self::Solution(solution) => (solution.values.iter())
                .flat_map(|(name, Linear { constant, terms })| {
                    let terms = terms
                        .iter()
                        .map(move |(free, coefficient)| (format!("{name}, times {free}"), coefficient));
                    constant.iter().map(|constant| (name.clone(), constant)).chain(terms)
                })
                .collect(),
            Self::Matrix(matrix, _) | Self::Nullspace(matrix, _) => (matrix.rows().iter().zip(1..))
                .flat_map(|(row, i)| {
                    row.iter().map(move |(j, entry)| (format!("entry {i},{}", j + 1), entry))
                })
                .collect(),
            Self::Singular(multiples, _) => {
                multiples.iter().map(|(row, multiple)| (format!("row {}", row + 1), multiple)).collect()
            }
        }
    }
}

/// An answer with everything that is needed to write it.
#[derive(Clone, Debug)]
pub struct Report {
    /// What each variable stands for.
    pub symbols: Vec<Symbol>,
    /// The input's parameters.
    pub parameters: Vec<String>,
    /// The matrix that minors refer to.
    pub input: Arc<Matrix<Fraction>>,
    /// The answer.
    pub body: Body,
    /// The formulas and minors that must not vanish.
    pub assumes: Vec<Expr>,
    /// Whether some factor was left whole at the limit of work.
    pub partly_factored: bool,
}
