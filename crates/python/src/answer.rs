//! The library's answers and formulas, as Python objects.

use minora::{Format, Layout, Options, Status, View};
use pyo3::prelude::*;

use crate::errors::{choice, exception};
use crate::pool::in_pool;
use crate::request::with;
use crate::trees;

#[pyclass(frozen, module = "minora._native")]
pub struct Formula(minora::Formula);

#[pymethods]
impl Formula {
    fn text(&self, py: Python<'_>) -> PyResult<String> {
        in_pool(py, || self.0.to_string())
    }

    fn latex(&self, py: Python<'_>) -> PyResult<String> {
        in_pool(py, || self.0.latex())
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn tree<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        trees::to_python(&self.0.tree(), py)
    }
}

#[pyclass(frozen, module = "minora._native")]
pub struct Answer(pub minora::Answer);

type Case = (Vec<Formula>, Vec<Formula>, Option<&'static str>, Option<Answer>);

type Eigenspace = (Formula, Option<Formula>, usize, Vec<Vec<Formula>>);

type Extreme = (Formula, Vec<(String, Formula)>, Option<[Formula; 2]>);

/// The keywords of a layout.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Choices {
    width: Option<String>,
    label: Option<String>,
    name: Option<String>,
    abbreviations: Option<String>,
    spell: Vec<(String, String)>,
    bare: bool,
}

impl Choices {
    fn layout(self) -> Layout {
        let layout =
            with(with(Layout::new().bare(self.bare), self.width, Layout::width), self.label, Layout::label);
        let layout = with(with(layout, self.name, Layout::name), self.abbreviations, Layout::abbreviations);
        self.spell.into_iter().fold(layout, |layout, (name, latex)| layout.spell(name, latex))
    }
}

fn wrapped(formulas: Vec<minora::Formula>) -> Vec<Formula> {
    formulas.into_iter().map(Formula).collect()
}

#[pymethods]
impl Answer {
    #[pyo3(signature = (format, choices = None))]
    fn render(&self, py: Python<'_>, format: &str, choices: Option<Choices>) -> PyResult<String> {
        use Format::*;
        let formats = [
            Text,
            Latex,
            LatexDocument,
            Json,
            Summary,
            Sympy,
            Mathematica,
            Maple,
            Matlab,
            C,
            Rust,
            Python,
            Html,
            Markdown,
            Typst,
            Mathml,
            Kira,
        ];
        let format = choice("format", format, &formats)?;
        let layout = choices.map(Choices::layout).unwrap_or_default();
        in_pool(py, || self.0.render_with(format, &layout))?.map_err(exception)
    }

    fn difference(&self, py: Python<'_>, name: &str, expected: &[u8]) -> PyResult<Option<String>> {
        let found =
            in_pool(py, || self.0.difference_from(name, expected, &Options::new()))?.map_err(exception)?;
        Ok(found.map(|own| own.to_string()))
    }

    fn plain_name(&self, name: &str) -> String {
        self.0.plain_name(name)
    }

    fn plot(&self, py: Python<'_>, over: &str, log: bool, as_page: bool) -> PyResult<String> {
        let view = View::over(over).map_err(exception)?.log(log);
        in_pool(py, || if as_page { self.0.page(&view) } else { self.0.plot(&view) })?.map_err(exception)
    }

    fn arguments(&self) -> PyResult<Vec<String>> {
        self.0.arguments().map_err(exception)
    }

    fn derivative(&self, parameter: &str) -> Option<Self> {
        self.0.derivative(parameter).map(Self)
    }

    fn status(&self) -> Option<&'static str> {
        self.0.status().map(Status::word)
    }

    fn rank(&self) -> Option<usize> {
        self.0.rank()
    }

    fn free(&self) -> Vec<String> {
        self.0.free().to_vec()
    }

    fn values(&self) -> Vec<(String, Formula)> {
        self.0.values().into_iter().map(|(name, value)| (name, Formula(value))).collect()
    }

    fn results(&self) -> Vec<(String, Vec<Vec<Formula>>)> {
        self.0
            .results()
            .into_iter()
            .map(|(name, rows)| (name, rows.into_iter().map(wrapped).collect()))
            .collect()
    }

    fn formula(&self) -> Option<Formula> {
        self.0.formula().map(Formula)
    }

    fn shape(&self) -> Option<(usize, usize)> {
        self.0.shape()
    }

    fn entry(&self, row: usize, column: usize) -> Option<Formula> {
        self.0.entry(row, column).map(Formula)
    }

    fn input_entry(&self, row: usize, column: usize) -> Option<Formula> {
        self.0.input_entry(row, column).map(Formula)
    }

    fn assumptions(&self) -> Vec<Formula> {
        wrapped(self.0.assumptions())
    }

    fn cases(&self) -> Vec<Case> {
        let case = |case: minora::Case| {
            (wrapped(case.zero), wrapped(case.nonzero), case.status.map(Status::word), case.answer.map(Self))
        };
        self.0.cases().into_iter().map(case).collect()
    }

    fn eigenspaces(&self) -> Vec<Eigenspace> {
        let space = |space: minora::Eigenspace| {
            (
                Formula(space.value),
                space.root_of.map(Formula),
                space.multiplicity,
                space.vectors.into_iter().map(wrapped).collect(),
            )
        };
        self.0.eigenspaces().into_iter().map(space).collect()
    }

    fn signs(&self) -> Vec<(String, String)> {
        self.0.signs().into_iter().map(|sign| (sign.of, sign.word)).collect()
    }

    fn intervals(&self) -> Option<Vec<(Formula, Formula, bool, bool)>> {
        let one = |own: minora::Interval| (Formula(own.from), Formula(own.to), own.has_from, own.has_to);
        self.0.intervals().map(|all| all.into_iter().map(one).collect())
    }

    fn region(&self) -> Option<Vec<(Formula, bool)>> {
        self.0.region().map(|all| all.into_iter().map(|own| (Formula(own.0), own.1)).collect())
    }

    fn extremes(&self) -> Option<[Extreme; 2]> {
        let one = |own: minora::Extreme| {
            let at = own.at.into_iter().map(|(name, value)| (name, Formula(value)));
            (Formula(own.value), at.collect(), own.bounds.map(|both| both.map(Formula)))
        };
        self.0.extremes().map(|both| both.map(one))
    }

    fn is_diagonalisable(&self) -> Option<bool> {
        self.0.is_diagonalisable()
    }

    fn definitions(&self) -> Vec<(String, Formula)> {
        self.0.definitions().into_iter().map(|(name, formula)| (name, Formula(formula))).collect()
    }

    fn provisos(&self) -> Vec<String> {
        self.0.provisos().to_vec()
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn formula_from(&self, bytes: &[u8]) -> Option<Formula> {
        self.0.formula_from(bytes).map(Formula)
    }

    fn assumes_branches(&self) -> bool {
        self.0.assumes_branches()
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        minora::Answer::from_bytes(bytes).map(Self)
    }

    fn is_complete(&self) -> bool {
        self.0.is_complete()
    }
}
