//! A system or a matrix, and how it is read.

use std::collections::HashMap;
use std::sync::Arc;

use itertools::Itertools;
use minora_cases::Narrowed;
use minora_gj::Matrix;
use minora_poly::{Fraction, Poly};
use minora_syntax::{Assumed, Dialect, Input, Place, Request, Source};
use xxhash_rust::xxh3::Xxh3;

use crate::symbols::Symbols;
use crate::{Error, Options};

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

    /// Reads text, or the bytes of a file.
    pub fn read(&self, input: impl AsRef<[u8]>) -> Result<Problem, Error> {
        let (source, note) = minora_syntax::decode(self.name.as_deref().unwrap_or("input"), input.as_ref())?;
        let mut problem = Problem::read(source, self.request.clone(), &Options::new())?;
        problem.notes.splice(..0, note);
        Ok(problem)
    }
}

/// A linear system or a matrix, with entries that are formulas in parameters.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) matrix: Arc<Matrix<Fraction>>,
    pub(crate) symbols: Symbols,
    pub(crate) shown_parameters: Arc<[String]>,
    pub(crate) assumed: Vec<Assumed>,
    /// What the assumptions leave, once they have been put in.
    pub(crate) narrowed: Option<Narrowed>,
    pub(crate) divisors: Vec<Poly>,
    pub(crate) has_right_side: bool,
    pub(crate) unknowns: Vec<String>,
    pub(crate) wanted: Option<Vec<(String, Place)>>,
    pub(crate) first_row: Place,
    pub(crate) sources: Vec<Source>,
    pub(crate) request: Request,
    pub(crate) notes: Vec<String>,
    /// A hash of the text and of the options it was read with.
    pub(crate) fingerprint: u128,
}

impl Problem {
    /// Reads equations or a matrix. [`Reader`] has more options.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Reader::new().read(text)
    }

    pub(crate) fn read(source: Source, request: Request, options: &Options) -> Result<Self, Error> {
        let (symbols, input) = options.run(|budget| {
            let mut input = minora_syntax::read(source, &request, budget)?;
            Ok((Symbols::new(&mut input, budget)?, input))
        })?;
        let Input {
            matrix,
            has_right_side,
            unknowns,
            wanted,
            parameters,
            divisors,
            assumed,
            first_row,
            notes,
            dialect,
            sources,
            ..
        } = input;
        let mut hasher = Xxh3::new();
        for source in &sources {
            hasher.update(&(source.text.len() as u64).to_le_bytes());
            hasher.update(source.text.as_bytes());
        }
        let divisors = divisors.into_iter().map(|divisor| divisor.0).collect();
        let request = Request { dialect: Some(dialect), ..request };
        Ok(Self {
            matrix: Arc::new(matrix),
            symbols,
            shown_parameters: parameters.into(),
            assumed,
            narrowed: None,
            notes,
            divisors,
            has_right_side,
            unknowns,
            wanted,
            first_row,
            sources,
            request,
            fingerprint: hasher.digest128(),
        })
    }

    /// The same text with other options.
    pub(crate) fn read_again(&self, request: Request, options: &Options) -> Result<Self, Error> {
        Self::read(self.sources[0].clone(), request, options)
    }

    /// The names of the parameters, in the order that formulas use.
    pub fn parameters(&self) -> &[String] {
        &self.shown_parameters
    }

    /// What was guessed while reading, such as the unknowns. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn fault(&self, message: impl Into<String>, hint: &str) -> Error {
        self.first_row.diagnostic(&self.sources, message, hint).into()
    }

    /// The matrix without a right side that is marked as one.
    pub(crate) fn coefficients(&self) -> Arc<Matrix<Fraction>> {
        if !self.has_right_side {
            return Arc::clone(&self.matrix);
        }
        Arc::new(
            self.matrix.select(
                &(0..self.matrix.height()).collect_vec(),
                &(0..self.matrix.width() - 1).collect_vec(),
            ),
        )
    }

    /// The coefficients, which must be square to have the thing named.
    pub(crate) fn square(&self, thing: &str) -> Result<Arc<Matrix<Fraction>>, Error> {
        let matrix = self.coefficients();
        if matrix.height() != matrix.width() {
            let message = format!(
                "the matrix is {} x {}, and only a square one has {thing}",
                matrix.height(),
                matrix.width()
            );
            return Err(self.fault(message, "`rank`, `rref`, `nullspace` and `solve` take any shape"));
        }
        Ok(matrix)
    }

    /// The names of the unknowns when the last column is the right side, and the wanted ones' positions.
    pub(crate) fn system(&self) -> Result<(Vec<String>, Vec<usize>), Error> {
        let count = self.matrix.width() - 1;
        let unknowns = if self.unknowns.is_empty() {
            (1..=count).map(|k| format!("x{k}")).collect()
        } else {
            self.unknowns.clone()
        };
        if count == 0 || unknowns.len() != count {
            let message = format!(
                "{} columns are needed, one for each unknown and one for the right side, but there are {}",
                unknowns.len().max(1) + 1,
                count + 1
            );
            return Err(self.fault(message, "add the right side as the last column"));
        }
        let positions: HashMap<&String, usize> = unknowns.iter().zip(0..).collect();
        if let Some(name) = self.parameters().iter().find(|name| positions.contains_key(name)) {
            return Err(self.fault(
                format!("`{name}` is a parameter here, so it cannot name an unknown"),
                "name the unknowns with --unknowns",
            ));
        }
        let position = |(name, place): &(String, Place)| {
            let known = || {
                format!(
                    "the unknowns are {}{}",
                    unknowns.iter().take(12).join(", "),
                    if count > 12 { ", ..." } else { "" }
                )
            };
            positions
                .get(name)
                .copied()
                .ok_or_else(|| place.diagnostic(&self.sources, "{} is not an unknown", known()))
        };
        let wanted = match self.wanted.as_ref().filter(|wanted| !wanted.is_empty()) {
            Some(wanted) => wanted
                .iter()
                .map(position)
                .collect::<Result<Vec<_>, _>>()?
                .into_iter()
                .sorted_unstable()
                .dedup()
                .collect(),
            None => (0..count).collect(),
        };
        Ok((unknowns, wanted))
    }
}
