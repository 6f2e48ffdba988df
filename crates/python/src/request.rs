//! A call from Python, as the library's reader, options and command.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use minora::{
    Answer, Command, Error, Form, Method, Minor, Options, Problem, Reader, Syntax, Tree, Working,
    choose_command,
};
use pyo3::prelude::*;

use crate::errors::{InputError, choice};
use crate::{fields, trees};

#[derive(FromPyObject)]
struct Entry(#[pyo3(from_py_with = trees::from_python)] Tree);

#[derive(FromPyObject)]
struct Language(#[pyo3(from_py_with = syntax)] Syntax);

fn syntax(name: &Bound<'_, PyAny>) -> PyResult<Syntax> {
    let unknown = || {
        InputError::new_err(format!(
            "there is no syntax `{name}`\nhint: choose from those of `minora solve --help`"
        ))
    };
    Syntax::named(&name.extract::<String>()?).ok_or_else(unknown)
}

/// How long after its timeout a job may still report that itself.
const GRACE_SECONDS: f64 = 0.3;

#[derive(FromPyObject)]
enum Source {
    File(String, pyo3::pybacked::PyBackedBytes),
    Rows(Vec<Vec<Entry>>),
    Folder {
        #[pyo3(item)]
        files: Vec<(String, pyo3::pybacked::PyBackedBytes)>,
    },
}

fn unwrapped(rows: Vec<Vec<Entry>>) -> Vec<Vec<Tree>> {
    rows.into_iter().map(|row| row.into_iter().map(|entry| entry.0).collect()).collect()
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    command: String,
    source: Source,
    are_equations: bool,
    #[pyo3(default)]
    rhs: Option<Source>,
    #[pyo3(default)]
    within: Option<Source>,
    #[pyo3(default)]
    mass: Option<Source>,
    #[pyo3(default)]
    show: Option<String>,
    #[pyo3(default)]
    for_all: Option<String>,
    #[pyo3(default)]
    kira_order: bool,
    #[pyo3(default)]
    unknowns: Option<String>,
    #[pyo3(default)]
    only: Option<String>,
    #[pyo3(default)]
    at: Option<String>,
    #[pyo3(default)]
    assume: Option<String>,
    #[pyo3(default)]
    collect: Option<String>,
    #[pyo3(default)]
    series: Option<String>,
    #[pyo3(default)]
    inverse_laplace: Option<String>,
    #[pyo3(default)]
    discrete: bool,
    #[pyo3(default)]
    sign: bool,
    #[pyo3(default, item("where"))]
    condition: Option<String>,
    #[pyo3(default)]
    extremes: Option<String>,
    #[pyo3(default)]
    derivative: Option<String>,
    #[pyo3(default)]
    digits: Option<u32>,
    #[pyo3(default)]
    variable: String,
    #[pyo3(default)]
    field: HashMap<String, String>,
    #[pyo3(default)]
    minor: Option<(Vec<usize>, Vec<usize>)>,
    #[pyo3(default)]
    pivots: Option<Vec<usize>>,
    #[pyo3(default)]
    step: Option<usize>,
    #[pyo3(default)]
    pairs: bool,
    #[pyo3(default)]
    safe_pivots: bool,
    #[pyo3(default)]
    bar: bool,
    #[pyo3(default)]
    echelon: bool,
    #[pyo3(default)]
    no_fractions: bool,
    #[pyo3(default)]
    conclude: bool,

    #[pyo3(default)]
    pseudo: bool,
    #[pyo3(default)]
    least_norm: bool,
    #[pyo3(default)]
    integers: bool,
    #[pyo3(default)]
    syntax: Option<Language>,
    #[pyo3(default)]
    form: Option<String>,
    #[pyo3(default)]
    method: Option<String>,
    #[pyo3(default)]
    cases: bool,
    #[pyo3(default)]
    max_cases: Option<usize>,
    #[pyo3(default)]
    certify: bool,
    #[pyo3(default)]
    threads: usize,
    #[pyo3(default)]
    seed: u64,
    #[pyo3(default)]
    timeout: Option<f64>,
    #[pyo3(default)]
    max_memory: Option<u64>,
    #[pyo3(default)]
    checkpoint: Option<PathBuf>,
}

/// A subject with a value set, if there is one.
pub fn with<T, V>(subject: T, value: Option<V>, set: impl FnOnce(T, V) -> T) -> T {
    if let Some(value) = value { set(subject, value) } else { subject }
}

/// A reader with a second matrix, if there is one. The package gives no folder for that.
fn second(
    reader: Reader,
    source: Option<Source>,
    of_file: fn(Reader, String, Vec<u8>) -> Reader,
    of_rows: fn(Reader, Vec<Vec<Tree>>) -> Reader,
) -> Reader {
    match source {
        Some(Source::File(name, bytes)) => of_file(reader, name, bytes.to_vec()),
        Some(Source::Rows(rows)) => of_rows(reader, unwrapped(rows)),
        Some(Source::Folder { .. }) | None => reader,
    }
}

impl Request {
    pub fn options(&self) -> PyResult<Options> {
        let forms = [Form::Factored, Form::Expanded, Form::Minors, Form::Compact, Form::Nested];
        let methods = [Method::Auto, Method::Bareiss, Method::Minors, Method::Sparse, Method::Interpolate];
        let timeout = self.timeout.map(Duration::try_from_secs_f64).transpose();
        let timeout = timeout.map_err(|error| InputError::new_err(format!("timeout: {error}")))?;
        let options =
            Options::new().cases(self.cases).certify(self.certify).threads(self.threads).seed(self.seed);
        let options = with(
            options,
            self.form.as_ref().map(|name| choice("form", name, &forms)).transpose()?,
            Options::form,
        );
        let options = with(
            options,
            self.method.as_ref().map(|name| choice("method", name, &methods)).transpose()?,
            Options::method,
        );
        let options = with(options, self.collect.as_ref(), Options::collect);
        let options = with(options, self.series.as_ref(), Options::series);
        let options = with(options, self.derivative.as_ref(), Options::derivatives);
        let options = with(options, self.inverse_laplace.as_ref(), Options::inverse_laplace);
        let options = with(options.signs(self.sign), self.condition.as_ref(), Options::holding);
        let options = with(options, self.extremes.as_ref(), Options::extremes);
        let options = with(options, self.digits, Options::digits);
        let options = with(options, self.max_cases, Options::max_cases);
        let options = with(options, self.max_memory, Options::max_memory);
        let options = with(options, self.checkpoint.as_ref(), Options::checkpoint);
        Ok(with(options, timeout.and_then(|timeout| Instant::now().checked_add(timeout)), Options::deadline))
    }

    /// When the caller stops waiting for a job that others hold up. Cases end by themselves, with what they have found.
    pub fn last_moment(&self) -> Option<Instant> {
        let seconds = self.timeout.filter(|_| !self.cases)? + GRACE_SECONDS;
        Instant::now().checked_add(Duration::try_from_secs_f64(seconds).ok()?)
    }

    pub fn has_timed_cases(&self) -> bool {
        self.cases && self.timeout.is_some()
    }

    fn command(&self) -> Result<Command, Error> {
        let minor = self.minor.clone().map(|(rows, columns)| Minor { rows, columns });
        match self.command.as_str() {
            "det" => Ok(Command::Determinant),
            "rank" => Ok(Command::Rank),
            "eval" => Ok(Command::Eval),
            "lu" => Ok(Command::Lu),
            "nullspace" => Ok(Command::Nullspace),
            "charpoly" => Ok(Command::Charpoly(self.variable.clone())),
            "eigen" => Ok(Command::Eigen(self.variable.clone())),
            "exp" => Ok(Command::Exponential(self.variable.clone())),
            "power" => Ok(Command::Power(self.variable.clone())),
            "ode" => Ok(Command::Ode(self.variable.clone())),
            "recurrence" => Ok(Command::Recurrence(self.variable.clone())),
            "stability" => Ok(Command::Stability {
                variable: Some(self.variable.clone()).filter(|name| !name.is_empty()),
                is_discrete: self.discrete,
            }),
            "steps" => {
                let mut working = Working::default();
                (working.pairs, working.safe_pivots, working.bar) = (self.pairs, self.safe_pivots, self.bar);
                (working.echelon, working.no_fractions, working.conclude) =
                    (self.echelon, self.no_fractions, self.conclude);
                Ok(working.into())
            }
            "rref" => choose_command(
                Command::Rref,
                [self.step.map(Command::RrefStep), self.pivots.clone().map(Command::Tableau)],
            ),
            "inverse" => choose_command(
                Command::Inverse,
                [self.pseudo.then_some(Command::PseudoInverse), minor.map(Command::InverseMinor)],
            ),
            "solve" => {
                let kinds = [
                    self.least_norm.then_some(Command::LeastNorm),
                    self.integers.then_some(Command::IntegerSolutions),
                ];
                choose_command(Command::Solve, kinds.into_iter().chain([minor.map(Command::SolutionMinor)]))
            }
            other => unreachable!("the package has no command `{other}`"),
        }
    }

    /// The answer, and the reader's notes.
    pub fn run(self, options: &Options) -> Result<(Answer, Vec<String>), Error> {
        if let ("circuit" | "chain", Source::File(name, bytes)) = (self.command.as_str(), &self.source) {
            let job = if self.command == "circuit" { fields::circuit } else { fields::chain };
            let answer = job(
                name,
                bytes,
                [&self.at, &self.assume].map(|text| text.as_deref().unwrap_or("")),
                &self.field,
                options,
            )?;
            return Ok((answer.clone(), answer.notes().to_vec()));
        }
        let command = self.command()?;
        let reader = with(Reader::new().options(options), self.unknowns, Reader::unknowns);
        let reader = with(reader, self.syntax.as_ref().map(|syntax| syntax.0), Reader::syntax);
        let reader = with(with(reader, self.only, Reader::only), self.at, Reader::at);
        let reader = with(reader, self.assume, Reader::assume);
        let reader = with(with(reader, self.show, Reader::show), self.for_all, Reader::for_all)
            .kira_order(self.kira_order);
        let reader =
            second(reader, self.rhs, |own, name, bytes| own.right_sides(name, bytes), Reader::right_sides_of);
        let reader =
            second(reader, self.within, |own, name, bytes| own.within(name, bytes), Reader::within_of);
        let reader = second(reader, self.mass, |own, name, bytes| own.mass(name, bytes), Reader::mass_of);
        let problem: Problem = match self.source {
            Source::File(name, bytes) => reader.name(name).read_for(&command, &*bytes),
            Source::Folder { files } => {
                reader.read_kira(&files.into_iter().map(|own| (own.0, own.1.to_vec())).collect::<Vec<_>>())
            }
            Source::Rows(rows) if self.are_equations => {
                let sides = unwrapped(rows).into_iter().filter_map(|sides| sides.try_into().ok());
                reader.equations(&sides.collect::<Vec<_>>())
            }
            Source::Rows(rows) => reader.matrix_for(&command, &unwrapped(rows)),
        }?;
        let answer = problem.run(&command, options)?;
        Ok((answer, problem.notes().to_vec()))
    }
}
