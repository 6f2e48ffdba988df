//! Tells from its content which system an input comes from.

use itertools::Itertools;

use crate::vocabulary::DECLARATIONS;

/// A syntax of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Equations or a table, one a line.
    Plain,
    /// Lists, NumPy and SymPy.
    Python,
    /// The Wolfram Language.
    Mathematica,
    /// MATLAB and Octave.
    Matlab,
    /// Maple.
    Maple,
    /// Maxima.
    Maxima,
    /// LaTeX.
    Latex,
    /// An answer of Minora's.
    Json,
}

/// Bytes that are looked at.
const SAMPLE: usize = 1 << 16;

impl Dialect {
    /// The dialect whose marks a text has.
    pub(crate) fn of(text: &str) -> Self {
        let sample =
            &text[..(0..=SAMPLE.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)];
        let mut lines = sample.lines().map(|line| line.split('#').next().unwrap_or(line).trim());
        let code = lines.clone().filter(|line| !line.starts_with('%')).join("\n");
        let has = |marks: &[&str]| marks.iter().any(|mark| code.contains(mark));
        let has_word = |words: &[&str]| {
            words
                .iter()
                .any(|word| code.match_indices(word).any(|(at, _)| !code[..at].ends_with(is_name_part)))
        };
        // What follows any declarations and a leading `A =`.
        let body = lines.find(|line| {
            !line.is_empty()
                && !line.starts_with('%')
                && !DECLARATIONS.iter().any(|key| line.starts_with(key))
        });
        let start = body.and_then(|line| code.find(line)).map_or("", |at| &code[at..]);
        let value = start
            .trim_start_matches(is_name_part)
            .trim_start()
            .strip_prefix('=')
            .unwrap_or(start)
            .trim_start();
        let squeezed: String = value.chars().filter(|letter| !letter.is_whitespace()).take(2).collect();
        match () {
            () if code.trim_start().starts_with('{') && has(&["\"format_version\""]) => Self::Json,
            () if code
                .match_indices('\\')
                .any(|(at, _)| code[at + 1..].starts_with(|letter: char| letter.is_ascii_alphabetic())) =>
            {
                Self::Latex
            }
            () if start.starts_with('$') => Self::Latex,
            () if has(&[":="]) || squeezed.starts_with('<') => Self::Maple,
            () if has(&["%i", "%pi", "%e", "/*"]) || has_word(&["matrix(["]) && !has(&["matrix([["]) => {
                Self::Maxima
            }
            () if has_word(&["import ", "symbols(", "Matrix(", "array(", "matrix(", "Eq(", "Rational("]) => {
                Self::Python
            }
            () if has_word(&["syms ", "sym("]) => Self::Matlab,
            () if squeezed == "{{"
                || has(&["(*", "\\[", "&&", "->", "*^"])
                || has_word(&["Sqrt[", "Sin[", "Cos[", "Exp[", "Solve["]) =>
            {
                Self::Mathematica
            }
            () if squeezed.starts_with('{') && has(&["=="]) => Self::Mathematica,
            () if squeezed == "[[" => Self::Python,
            () if squeezed.starts_with('[') => Self::Matlab,
            () => Self::Plain,
        }
    }
}

fn is_name_part(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}
