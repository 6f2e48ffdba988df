//! Reads a problem from text, bytes or trees.

use itertools::Itertools;
use minora_syntax::{Dialect, Request, Source, Tree};

use crate::applications::Second;
use crate::{Error, Options, Problem};

/// A syntax of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Syntax {
    /// One equation or row a line; also CSV and TSV.
    #[cfg_attr(feature = "cli", value(aliases = ["csv", "tsv", "table", "plain"]))]
    Text,
    /// Lists, NumPy and SymPy.
    #[cfg_attr(feature = "cli", value(alias = "sympy"))]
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
    /// An answer that Minora wrote.
    Json,
}

impl Syntax {
    fn inner(self) -> Dialect {
        match self {
            Self::Text => Dialect::Plain,
            Self::Python => Dialect::Python,
            Self::Mathematica => Dialect::Mathematica,
            Self::Matlab => Dialect::Matlab,
            Self::Maple => Dialect::Maple,
            Self::Maxima => Dialect::Maxima,
            Self::Latex => Dialect::Latex,
            Self::Json => Dialect::Json,
        }
    }
}

/// A second matrix, not yet read.
#[derive(Clone, Debug)]
enum Given {
    File(String, Vec<u8>),
    Trees(Vec<Vec<Tree>>),
}

/// Reads a [`Problem`] with options that change what the text means.
///
/// ```
/// use minora::{Options, Reader};
///
/// let problem = Reader::new().unknowns("x, y").at("a=1").read("a*x + y = 1 \n x + y = a")?;
/// assert_eq!(problem.solve(&Options::new())?.value("x").unwrap().to_string(), "1 - y");
/// # Ok::<(), minora::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    name: Option<String>,
    request: Request,
    second: Option<(Second, Given)>,
}

impl Reader {
    /// A reader that takes everything from the text.
    pub fn new() -> Self {
        Self::default()
    }

    /// The name that messages give the input, such as its file name.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The input's syntax, in place of a guess from its content.
    pub fn syntax(mut self, syntax: Syntax) -> Self {
        self.request.dialect = Some(syntax.inner());
        self
    }

    /// The unknowns in order, such as `"x, y"`, in place of the input's `unknowns:` line.
    pub fn unknowns(mut self, names: impl Into<String>) -> Self {
        self.request.unknowns = Some(names.into());
        self
    }

    /// The unknowns to compute, in place of the input's `wanted:` line.
    pub fn only(mut self, names: impl Into<String>) -> Self {
        self.request.only = Some(names.into());
        self
    }

    /// Values to substitute before anything is solved, such as `"a=1/2, b=c+1"`.
    pub fn at(mut self, substitutions: impl Into<String>) -> Self {
        self.request.at = Some(substitutions.into());
        self
    }

    /// Conditions that narrow the space of parameters, such as `"R != 0, p + q = 1"`.
    pub fn assume(mut self, conditions: impl Into<String>) -> Self {
        self.request.assume = Some(conditions.into());
        self
    }

    /// A matrix B, with the name that messages give it, so that [`Problem::solve`] solves A X = B.
    /// The input is then A alone; the right sides of equations are ignored.
    pub fn right_sides(self, name: impl Into<String>, input: impl Into<Vec<u8>>) -> Self {
        Self { second: Some((Second::RightSides, Given::File(name.into(), input.into()))), ..self }
    }

    /// The same, for a matrix that a program has built.
    pub fn right_sides_of(self, rows: Vec<Vec<Tree>>) -> Self {
        Self { second: Some((Second::RightSides, Given::Trees(rows))), ..self }
    }

    /// A matrix, with the name that messages give it, in whose column space [`Problem::solve`] looks for solutions.
    pub fn within(self, name: impl Into<String>, input: impl Into<Vec<u8>>) -> Self {
        Self { second: Some((Second::Within, Given::File(name.into(), input.into()))), ..self }
    }

    /// The same, for a matrix that a program has built.
    pub fn within_of(self, rows: Vec<Vec<Tree>>) -> Self {
        Self { second: Some((Second::Within, Given::Trees(rows))), ..self }
    }

    /// Reads text, or the bytes of a file.
    pub fn read(&self, input: impl AsRef<[u8]>) -> Result<Problem, Error> {
        let (source, note) = minora_syntax::decode(self.name.as_deref().unwrap_or("input"), input.as_ref())?;
        let mut problem = self.read_source(source)?;
        problem.notes.splice(..0, note);
        Ok(problem)
    }

    /// Reads a matrix that a program has built.
    pub fn matrix(&self, rows: &[Vec<Tree>]) -> Result<Problem, Error> {
        self.read_source(Source::of_trees(self.name.as_deref().unwrap_or("input"), rows, false))
    }

    /// Reads equations that a program has built, each as its left and right side.
    ///
    /// ```
    /// use minora::{Options, Reader, Tree};
    ///
    /// let product = Tree::Product(vec![Tree::Name("a".into()), Tree::Name("u".into())]);
    /// let problem = Reader::new().unknowns("u").equations(&[[product, Tree::Integer(false, vec![2])]])?;
    /// assert_eq!(problem.solve(&Options::new())?.value("u").unwrap().to_string(), "2/a");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn equations(&self, sides: &[[Tree; 2]]) -> Result<Problem, Error> {
        let rows = sides.iter().map(|sides| sides.to_vec()).collect_vec();
        self.read_source(Source::of_trees(self.name.as_deref().unwrap_or("input"), &rows, true))
    }

    fn read_source(&self, source: Source) -> Result<Problem, Error> {
        let second = match self.second.as_ref().map(|second| &second.1) {
            Some(Given::File(name, bytes)) => Some(minora_syntax::decode(name, bytes)?.0),
            Some(Given::Trees(rows)) => Some(Source::of_trees("second matrix", rows, false)),
            None => None,
        };
        Problem::read(
            source,
            Request { second, ..self.request.clone() },
            self.second.as_ref().map(|second| second.0),
            &Options::new(),
        )
    }
}
