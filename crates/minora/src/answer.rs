//! Answers, their cases and their formulas.

use std::fmt;
use std::sync::Arc;

use minora_model::{Annex, Body, Expr, Key, Matrix, Report, Status, Verdict};

use crate::formula::Formula;
use crate::layout::spellings;

/// The answer to a command. It displays as [text](crate::Format::Text).
///
/// ```
/// use minora::{Format, Options, Problem, Status};
///
/// let answer = Problem::parse("unknowns: x, y \n a*x + y = 1")?.solve(&Options::new())?;
/// assert_eq!(answer.status(), Some(Status::Infinite));
/// assert_eq!(answer.free(), ["y"]);
/// assert!(answer.render(Format::Latex)?.contains(r"x &= \frac{1}{a} - \frac{y}{a}"));
/// # Ok::<(), minora::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Answer(pub(crate) Arc<Report>, Arc<[String]>, pub(crate) Arc<[String]>);

impl Answer {
    pub(crate) fn new(report: Report) -> Self {
        let free = report.body.free().into_iter().cloned().collect();
        Self(Arc::new(report), free, Arc::default())
    }

    pub(crate) fn wrap(&self, expr: Expr) -> Formula {
        Formula::new(Arc::clone(&self.0), expr)
    }

    /// The name in text and JSON of one that is typeset, such as `Gbar` for `\bar{G}`. Any other stays as it is.
    pub fn plain_name(&self, name: &str) -> String {
        spellings(&self.0).resolve(name)
    }

    /// What was guessed or left out while a circuit or a chain was read. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.2
    }

    /// How many solutions there are, if this is the answer to a system.
    pub fn status(&self) -> Option<Status> {
        self.0.body.status()
    }

    /// The number of pivots. A determinant and a characteristic polynomial have none.
    pub fn rank(&self) -> Option<usize> {
        self.0.body.rank()
    }

    /// The unknowns without a pivot. For A X = B they are the entries of X that are free, such as `x2_1`.
    pub fn free(&self) -> &[String] {
        &self.1
    }

    /// A wanted unknown that is not free, in terms of the parameters and the free unknowns.
    pub fn value(&self, unknown: &str) -> Option<Formula> {
        let Body::Solution(solution) = &self.0.body else { return None };
        let find = |unknown: &str| solution.values.iter().find(|(name, _)| name == unknown);
        find(unknown).or_else(|| find(&self.plain_name(unknown))).map(|(_, value)| self.wrap(value.to_expr()))
    }

    /// Each wanted unknown that is not free, with its value.
    pub fn values(&self) -> Vec<(String, Formula)> {
        let Body::Solution(solution) = &self.0.body else { return Vec::new() };
        solution.values.iter().map(|(name, value)| (name.clone(), self.wrap(value.to_expr()))).collect()
    }

    /// An entry of the matrix that this answer's minors are taken from, counted from 0.
    pub fn input_entry(&self, row: usize, column: usize) -> Option<Formula> {
        let input = &self.0.input;
        (row < input.height() && column < input.width())
            .then(|| self.wrap(input.get(row, column).map_or_else(Expr::zero, Expr::from)))
    }

    /// The determinant, the characteristic polynomial or the minor that was asked for, a circuit's transfer function, or a
    /// chain's one result. For a script, the last value that it shows, if that is one formula.
    pub fn formula(&self) -> Option<Formula> {
        if let Some(Key::Own(_)) = self.0.topic.as_ref().and_then(|topic| topic.keys.first()) {
            return self.values().into_iter().next().map(|value| value.1);
        }
        if let Body::Listed(kind, all) = &self.0.body {
            return kind.formula(&all.last()?.1).map(|formula| self.wrap(formula));
        }
        if let Body::Determinant(value) | Body::Charpoly(_, value) = &self.0.body {
            Some(self.wrap(value.clone()))
        } else {
            None
        }
    }

    /// The values that a script shows, or L, U and P: each with its name, which may be empty, and as rows of entries.
    pub fn results(&self) -> Vec<(String, Vec<Vec<Formula>>)> {
        let Body::Listed(_, all) = &self.0.body else { return Vec::new() };
        let rows = |own: &Matrix<Expr>| {
            let entry = |i: usize, j: usize| self.wrap(own.get(i, j).cloned().unwrap_or_else(Expr::zero));
            (0..own.height()).map(|i| (0..own.width()).map(|j| entry(i, j)).collect()).collect()
        };
        all.iter().map(|(name, own)| (name.clone(), rows(own))).collect()
    }

    /// The rows and columns of an answer that is a matrix. A singular matrix's inverse is not one.
    pub fn shape(&self) -> Option<(usize, usize)> {
        self.0.body.matrix().map(|matrix| (matrix.height(), matrix.width()))
    }

    /// An entry of an answer that is a matrix, counted from 0.
    pub fn entry(&self, row: usize, column: usize) -> Option<Formula> {
        let matrix = self.0.body.matrix()?;
        (row < matrix.height() && column < matrix.width())
            .then(|| self.wrap(matrix.get(row, column).cloned().unwrap_or_else(Expr::zero)))
    }

    /// The cases, if they were asked for. Exactly one holds at each point.
    ///
    /// ```
    /// use minora::{Options, Problem, Status};
    ///
    /// let answer = Problem::parse("unknowns: x \n a*x = 1")?.solve(&Options::new().cases(true))?;
    /// let [special, general] = &answer.cases()[..] else { panic!() };
    /// assert_eq!((special.zero[0].to_string(), special.status), ("a".into(), Some(Status::None)));
    /// assert_eq!(general.answer.as_ref().unwrap().value("x").unwrap().to_string(), "1/a");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn cases(&self) -> Vec<Case> {
        let Body::Cases(_, cases) = &self.0.body else { return Vec::new() };
        let formulas = |exprs: &[Expr]| exprs.iter().map(|expr| self.wrap(expr.clone())).collect();
        let case = |(case, index): (&minora_model::Case, usize)| {
            let (status, answer) = match &case.verdict {
                Verdict::Undefined | Verdict::Lacking(_) => (Some(Status::Undefined), None),
                Verdict::Unresolved => (Some(Status::Unresolved), None),
                Verdict::Inconsistent(_) => (Some(Status::None), None),
                Verdict::Holds(body) => {
                    let own = |(name, all): &(String, Body)| match all {
                        Body::Cases(_, cases) => Some((name.clone(), cases[index].answer()?.clone())),
                        _ => None,
                    };
                    let derivatives = self.0.derivatives.iter().filter_map(own).collect();
                    let answer = Self::new(Report { derivatives, ..self.0.with_body(body.clone()) });
                    (answer.status(), Some(answer))
                }
            };
            Case { zero: formulas(&case.zero), nonzero: formulas(&case.nonzero), status, answer }
        };
        cases.iter().zip(0..).map(case).collect()
    }

    /// The eigenvalues with their eigenvectors, if they were asked for.
    pub fn eigenspaces(&self) -> Vec<Eigenspace> {
        let Body::Eigen(spaces) = &self.0.body else { return Vec::new() };
        let space = |space: &minora_model::Eigenspace| {
            let entry =
                |i: usize, j: usize| self.wrap(space.vectors.get(i, j).cloned().unwrap_or_else(Expr::zero));
            Eigenspace {
                value: self.wrap(space.value.clone()),
                root_of: space.root_of.clone().map(|polynomial| self.wrap(polynomial)),
                multiplicity: space.multiplicity,
                vectors: (0..space.vectors.height())
                    .map(|i| (0..space.vectors.width()).map(|j| entry(i, j)).collect())
                    .collect(),
            }
        };
        spaces.iter().map(space).collect()
    }

    /// For eigenvectors, whether they make a basis, given the [assumptions](Self::assumptions).
    pub fn is_diagonalisable(&self) -> Option<bool> {
        self.0.body.is_diagonalisable()
    }

    /// The derivative of each formula by one of the parameters that [`Options::derivatives`](crate::Options::derivatives)
    /// names, as an answer of the same shape.
    pub fn derivative(&self, parameter: &str) -> Option<Self> {
        let (_, body) = self
            .0
            .derivatives
            .iter()
            .find(|derivative| derivative.0 == parameter || derivative.0 == self.plain_name(parameter))?;
        Some(Self::new(Report { derivatives: Vec::new(), ..self.0.with_body(body.clone()) }))
    }

    /// The arguments of the function that the code formats write: parameters, free unknowns and arbitrary calls.
    pub fn arguments(&self) -> Result<Vec<String>, crate::Error> {
        minora_render::arguments(&self.0)
            .map_err(|cause| crate::Error::input(format!("this answer is no function: {cause}")))
    }

    /// The named parts that the formulas of the compact and the nested form use. Each may use those before it.
    pub fn definitions(&self) -> Vec<(String, Formula)> {
        self.0.definitions.iter().map(|(name, formula)| (name.clone(), self.wrap(formula.clone()))).collect()
    }

    /// What is assumed beyond the [assumptions](Self::assumptions), in words, such as "the rank stays 12".
    pub fn provisos(&self) -> &[String] {
        &self.0.provisos
    }

    /// Whether this answer takes one branch of a function, as with sqrt(a^2) = a. Only a stored answer can, and its text says which.
    pub fn assumes_branches(&self) -> bool {
        self.0.branches.len() + self.0.identities.len() > 0
    }

    #[doc(hidden)]
    pub fn formula_from(&self, bytes: &[u8]) -> Option<Formula> {
        postcard::from_bytes(bytes).ok().map(|expr| self.wrap(expr))
    }

    /// This answer as bytes that only the same version of Minora reads.
    #[doc(hidden)]
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(&(&*self.0, &self.0.annex, &self.0.for_floats)).expect("plain data serialises")
    }

    #[doc(hidden)]
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (report, rest) = postcard::take_from_bytes(bytes).ok()?;
        let (annex, for_floats) =
            if rest.is_empty() { <(Annex, _)>::default() } else { postcard::from_bytes(rest).ok()? };
        Some(Self::new(Report { annex, for_floats, ..report }))
    }

    /// Whether this answer is at least three times as long as its [compact form](crate::Form::Compact), as far as is cheap
    /// to tell: through angles that are multiplied out, or through the rows of an assumed minor.
    pub fn is_far_longer_than_compact(&self) -> bool {
        minora_forms::is_far_longer_than_compact(&self.0)
    }

    /// Whether no case is unresolved.
    pub fn is_complete(&self) -> bool {
        self.0.body.is_complete()
    }

    /// What must not vanish for this answer to be the whole truth.
    pub fn assumptions(&self) -> Vec<Formula> {
        self.0.assumes.iter().map(|assumed| self.wrap(assumed.clone())).collect()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&minora_render::text(&self.0))
    }
}

/// One case of an answer. It holds where every `zero` vanishes and no `nonzero` does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// What vanishes.
    pub zero: Vec<Formula>,
    /// What does not.
    pub nonzero: Vec<Formula>,
    /// How many solutions a system has here, or why there is no answer.
    pub status: Option<Status>,
    /// The answer, unless the case has no solution, is undefined, or is unresolved.
    pub answer: Option<Answer>,
}

/// An eigenvalue with its eigenvectors, or all roots of one polynomial with theirs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Eigenspace {
    /// The eigenvalue, or the name of a root.
    pub value: Formula,
    /// The polynomial in that name, if it is one. Each of its roots is an eigenvalue.
    pub root_of: Option<Formula>,
    /// The algebraic multiplicity.
    pub multiplicity: usize,
    /// A basis of the eigenvectors.
    pub vectors: Vec<Vec<Formula>>,
}
