//! What a report holds beyond the fields that the first pickles had.

use serde::{Deserialize, Serialize};

use crate::body::Body;
use crate::expr::Expr;

/// How a name was typed in LaTeX.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spelling {
    /// The name in text and JSON, such as `Gbar`.
    pub name: String,
    /// The same in math mode, such as `\bar{G}`.
    pub latex: String,
    /// Whether that LaTeX reads as this name without a declaration.
    pub is_evident: bool,
}

/// Parameters with their values.
type Point = Vec<(String, Expr)>;

/// Each end, with whether it belongs to the interval.
type Interval = [(Expr, bool); 2];

/// A least or a greatest value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Extreme {
    /// The value at the point.
    pub value: Expr,
    /// The point.
    pub point: Point,
    /// If the true extreme may lie beyond that value, a lower and an upper bound on it.
    pub bounds: Option<[Expr; 2]>,
}

/// What was assumed and what was found for real parameters.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Findings {
    /// Formulas that were assumed to be positive, each with whether it may be 0 too.
    pub given: Vec<(Expr, bool)>,
    /// The answer and then each of its derivatives, with the name of its sign for each formula.
    pub signs: Vec<Body>,
    /// For each formula, what it is called, its sign, and two points if that varies: where it is negative, and positive.
    pub verdicts: Vec<(String, String, Option<[Point; 2]>)>,
    /// A condition, its parameter, and the intervals on which it holds.
    pub intervals: Option<(String, String, Vec<Interval>)>,
    /// A condition, and the inequalities in several parameters that say the same, as in `given`.
    pub region: Option<(String, Vec<(Expr, bool)>)>,
    /// The least value and the greatest.
    pub extremes: Option<[Extreme; 2]>,
}

/// It is stored after its report, and a pickle that ends there has the default.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Annex {
    /// The names that were typed in LaTeX.
    pub spellings: Vec<Spelling>,
    /// Whether the formulas are in the compact form, whose layout is an author's.
    pub is_compact: bool,
    /// The calls that are special functions in the language of the input, each with its names in [`SPECIAL`](crate::SPECIAL).
    pub special: Vec<(String, usize)>,
    /// What holds for real parameters.
    pub findings: Findings,
}
