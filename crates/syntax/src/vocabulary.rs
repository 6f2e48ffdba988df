//! The words that mean something in some dialect.

use crate::Dialect;

/// The Greek letters that LaTeX has commands for.
pub const GREEK: [&str; 41] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "vartheta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "pi",
    "varpi",
    "rho",
    "varrho",
    "sigma",
    "varsigma",
    "tau",
    "upsilon",
    "phi",
    "varphi",
    "chi",
    "psi",
    "omega",
    "Gamma",
    "Delta",
    "Theta",
    "Lambda",
    "Xi",
    "Pi",
    "Sigma",
    "Upsilon",
    "Phi",
    "Psi",
    "Omega",
    "ell",
];

/// The words before a colon that start a declaration.
pub const DECLARATIONS: [&str; 3] = ["unknowns", "wanted", "parameters"];

/// What numerical programs write where they have no finite number.
pub const NON_NUMBERS: [&str; 9] = ["NaN", "nan", "NA", "Inf", "inf", "Infinity", "infinity", "oo", "zoo"];

const FUNCTIONS: [&str; 25] = [
    "sqrt",
    "exp",
    "log",
    "ln",
    "abs",
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "sinh",
    "cosh",
    "tanh",
    "coth",
    "sech",
    "csch",
    "asin",
    "acos",
    "atan",
    "arcsin",
    "arccos",
    "arctan",
    "conjugate",
    "conj",
];

/// Calls that only wrap a number or a name.
pub const WRAPPERS: [&str; 6] = ["S", "Integer", "Symbol", "sym", "sympify", "vpa"];

/// Calls whose two arguments are a numerator and a denominator.
pub const RATIOS: [&str; 2] = ["Rational", "Fraction"];

/// Calls that only wrap a list or a matrix.
pub const CONTAINERS: [&str; 11] = [
    "Matrix",
    "matrix",
    "ImmutableMatrix",
    "MutableDenseMatrix",
    "array",
    "Array",
    "sym",
    "List",
    "MatrixForm",
    "Det",
    "det",
];

/// The constants, as they are named where no parameter can be meant.
pub const EULER: &str = "%e";
pub const UNIT: &str = "%i";
pub const PI: &str = "%pi";

/// The words that some dialects have for them, unless they are declared.
pub const DIALECT_CONSTANTS: [(&str, &str); 2] = [("E", EULER), ("Pi", PI)];

/// The constant that a name stands for unless it is declared.
pub fn constant(name: &str) -> Option<&'static str> {
    match name {
        "I" | UNIT => Some("I"),
        "pi" | PI => Some("pi"),
        EULER => Some(EULER),
        _ => None,
    }
}

/// Whether a name is a function even where it has no brackets, or has an unknown in them.
pub fn is_function(name: &str) -> bool {
    FUNCTIONS.contains(&name)
}

/// A word of a dialect, as Minora spells it. `is_called` tells whether a bracket follows it.
pub fn translated(word: &str, is_called: bool, dialect: Dialect) -> &str {
    let lower = || FUNCTIONS.iter().copied().find(|function| function.eq_ignore_ascii_case(word));
    match (word, dialect) {
        ("π", _) => "pi",
        ("Pi", Dialect::Mathematica | Dialect::Maple) => PI,
        ("E", Dialect::Mathematica) => EULER,
        ("ln", _) if is_called => "log",
        _ if is_called && word.starts_with(char::is_uppercase) => lower().unwrap_or(word),
        _ => word,
    }
}

/// The first cell of a text, if it is a spreadsheet's error in any language, such as `#DIV/0!` or `#N/A`.
pub fn spreadsheet_error(text: &str) -> Option<&str> {
    let cell = text.split([',', ';', '\t', '"', '\n']).next()?.trim_end();
    let code = cell.strip_prefix('#')?;
    let is_shouted = code.contains(char::is_uppercase)
        && !code.contains(|letter: char| letter.is_lowercase() || letter.is_whitespace());
    (is_shouted && code.ends_with(['!', '?']) || ["N/A", "N/D", "NV"].contains(&code)).then_some(cell)
}
