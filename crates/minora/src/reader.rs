//! Reads a problem from text, bytes or trees.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use itertools::Itertools;
use minora_algebra::Command;
use minora_budget::Budget;
use minora_model::{Second, Tree};
use minora_reader::{Choices, Input, Request, Syntax, Trees};
use minora_source::decode;

use crate::error::{Error, ErrorKind};
use crate::fields;
use crate::options::Options;
use crate::origin::{Given, Origin, purpose};
use crate::problem::Problem;

/// A table with more columns is no netlist.
const MAX_NETLIST_COLUMNS: usize = 6;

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
    pub(crate) request: Request,
    second: Option<(Second, String, Given)>,
    /// The one name whose value is shown.
    shown: Option<String>,
    /// A reader only looks at them, so it may cross a panic's boundary.
    options: Option<Arc<AssertUnwindSafe<Options>>>,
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
        self.request.syntax = Some(syntax);
        self
    }

    /// The threads, the limits and the cancel flag that hold while reading, and the method, the seed and the proof of the
    /// determinants and inverses that a script takes on its way.
    pub fn options(self, options: &Options) -> Self {
        Self { options: Some(Arc::new(AssertUnwindSafe(options.clone()))), ..self }
    }

    /// The unknowns in order, such as `"x, y"` or a pattern such as `"G[*]"`, in place of the input's `unknowns:` line.
    pub fn unknowns(mut self, names: impl Into<String>) -> Self {
        self.request.unknowns = Some(names.into());
        self
    }

    /// The unknowns to compute, in place of the input's `wanted:` line. A command that solves for none is then refused.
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

    /// Names such as `"s"`, for all values of which the equations hold. Each equation then gives one for each power of them.
    ///
    /// ```
    /// use minora::{Options, Reader};
    ///
    /// let problem = Reader::new().unknowns("A, B").for_all("s").read("1/(s*(s + a)) = A/s + B/(s + a)")?;
    /// assert_eq!(problem.solve(&Options::new())?.value("B").unwrap().to_string(), "-1/a");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn for_all(mut self, names: impl Into<String>) -> Self {
        self.request.for_all = Some(names.into());
        self
    }

    /// The one name of a script whose value [`Problem::eval`] gives.
    pub fn show(self, name: impl Into<String>) -> Self {
        Self { shown: Some(name.into()), ..self }
    }

    /// Whether integrals are ordered as Kira orders them, so that the same ones are the masters.
    pub fn kira_order(mut self, kira_order: bool) -> Self {
        self.request.has_kira_order = kira_order;
        self
    }

    /// A nonsingular matrix B, with the name that messages give it, so that [`Problem::eigen`] solves A v = lambda B v.
    /// The problem is then B^-1 A.
    pub fn mass(mut self, name: impl Into<String>, input: impl Into<Vec<u8>>) -> Self {
        self.request.has_mass = true;
        self.right_sides(name, input)
    }

    /// The same, for a matrix that a program has built.
    pub fn mass_of(mut self, rows: Vec<Vec<Tree>>) -> Self {
        self.request.has_mass = true;
        self.right_sides_of(rows)
    }

    /// Reads an input for one command. Unlike [`Self::read`], this also takes a script that makes sense only for that
    /// command, and its notes are those for it.
    pub fn read_for(&self, command: &Command, input: impl AsRef<[u8]>) -> Result<Problem, Error> {
        let request = Request {
            purpose: purpose(command, self.shown.as_deref()),
            prefers_parts: command.profile().has_graph
                && self.options.as_ref().is_some_and(|options| options.multiplies_nothing_out()),
            ..self.request.clone()
        };
        let reader = Self { request, ..self.clone() };
        match command.time() {
            Some(time) => reader.read_in_time(command, time, input.as_ref()),
            None => reader.read(input),
        }
    }

    /// Reads the equations in several of Kira's files, each after its name, as one system.
    pub fn read_kira(&self, files: &[(String, Vec<u8>)]) -> Result<Problem, Error> {
        let (reader, budget) =
            (self.clone().syntax(self.request.syntax.unwrap_or(Syntax::Kira)), Budget::unlimited());
        let text = |(name, bytes): &(String, Vec<u8>)| {
            decode(name, bytes, |_, line| line, &budget).map(|own| own.0.text)
        };
        let whole = files.iter().map(text).process_results(|mut texts| texts.join("\n\n"))?;
        reader.read(whole).map_err(|error| {
            // A fault of one file is shown in that file.
            let alone = Self {
                request: Request { syntax: reader.request.syntax, ..Request::default() },
                ..reader.clone()
            };
            let own = files
                .iter()
                .take_while(|_| error.kind() == ErrorKind::Input)
                .find_map(|own| alone.clone().name(&own.0).read(&own.1).err());
            own.unwrap_or(error)
        })
    }

    /// A matrix B, with the name that messages give it, so that [`Problem::solve`] solves A X = B.
    /// The input is then A alone; the right sides of equations are ignored.
    pub fn right_sides(self, name: impl Into<String>, input: impl Into<Vec<u8>>) -> Self {
        Self { second: Some((Second::RightSides, name.into(), Given::File(input.into()))), ..self }
    }

    /// The same, for a matrix that a program has built.
    pub fn right_sides_of(self, rows: Vec<Vec<Tree>>) -> Self {
        Self { second: Some((Second::RightSides, "second matrix".into(), Given::Matrix(rows))), ..self }
    }

    /// A matrix, with the name that messages give it, in whose column space [`Problem::solve`] looks for solutions.
    pub fn within(self, name: impl Into<String>, input: impl Into<Vec<u8>>) -> Self {
        Self { second: Some((Second::Within, name.into(), Given::File(input.into()))), ..self }
    }

    /// The same, for a matrix that a program has built.
    pub fn within_of(self, rows: Vec<Vec<Tree>>) -> Self {
        Self { second: Some((Second::Within, "second matrix".into(), Given::Matrix(rows))), ..self }
    }

    /// Reads text, or the bytes of a file, which gzip may have packed.
    pub fn read(&self, input: impl AsRef<[u8]>) -> Result<Problem, Error> {
        let bytes = input.as_ref();
        let mut problem =
            self.problem(Input::Bytes(self.shown_name(), bytes)).map_err(
                |error| match fields::command_for(bytes) {
                    Some(pointer) if error.kind() == ErrorKind::Input => {
                        error.with_line(&format!("note: {pointer}"))
                    }
                    _ => error,
                },
            )?;
        // A short netlist passes for a table.
        if problem.input.system.matrix.width() <= MAX_NETLIST_COLUMNS && !problem.input.system.has_right_side
        {
            Arc::make_mut(&mut problem.reading).notes.extend(fields::command_for(bytes).map(String::from));
        }
        Ok(problem)
    }

    /// Reads a matrix that a program has built.
    pub fn matrix(&self, rows: &[Vec<Tree>]) -> Result<Problem, Error> {
        self.problem(Input::Trees(self.shown_name(), Trees::Matrix(rows)))
    }

    /// Reads a matrix from its non-zero entries, each after its row and column. Those at one position add up.
    ///
    /// ```
    /// use minora::{Options, Reader, Tree};
    ///
    /// // Each of two springs adds to four entries.
    /// let [k, c] = Tree::symbols(["k", "c"]);
    /// let spring = |i, j, k: &Tree| [(i, i, k.clone()), (j, j, k.clone()), (i, j, -k), (j, i, -k)];
    /// let stiffness = Reader::new().sparse(3, 3, &[spring(0, 1, &k), spring(1, 2, &c)].concat())?;
    /// assert_eq!(stiffness.rank(&Options::new())?.rank(), Some(2));
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn sparse(
        &self,
        height: usize,
        width: usize,
        entries: &[(usize, usize, Tree)],
    ) -> Result<Problem, Error> {
        self.problem(Input::Trees(self.shown_name(), Trees::Sparse([height, width], entries)))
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
        self.problem(Input::Trees(self.shown_name(), Trees::Equations(sides)))
    }

    pub(crate) fn shown_name(&self) -> &str {
        self.name.as_deref().unwrap_or("input")
    }

    pub(crate) fn problem(&self, input: Input) -> Result<Problem, Error> {
        let second = self.second.as_ref().map(|(role, name, given)| (*role, given.input(name)));
        let options =
            self.options.as_ref().map_or_else(|| Ok(Options::new()), |options| options.started())?;
        let choices = Choices { method: options.method, seed: options.seed, certify: options.certify };
        let request = Request { choices, ..self.request.clone() };
        let read = |budget: &_| {
            Problem::new(
                minora_reader::read(input, second, &request, budget)?,
                request.only.is_some(),
                budget,
            )
        };
        let problem = options.run(read)?;
        let is_kept = request.at.is_some() || problem.reading.purpose.is_some();
        let origin = is_kept.then(|| {
            Arc::new(Origin {
                main: Given::of(input),
                second: self.second.clone(),
                request,
                shown: self.shown.clone(),
            })
        });
        Ok(Problem { origin, ..problem })
    }
}

impl Problem {
    /// Reads equations or a matrix. [`Reader`] has more options.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Reader::new().read(text)
    }

    /// The system of some equations in some unknowns. Every other symbol is a parameter.
    ///
    /// ```
    /// use minora::{Options, Problem, Tree};
    ///
    /// let [a, x, y] = &Tree::symbols(["a", "x", "y"]);
    /// let problem = Problem::from_equations(&[(a * x + y).equals(1), (x - 2 * y).equals(a)], &[x, y])?;
    /// assert_eq!(problem.solve(&Options::new())?.value("x").unwrap(), (a + 2) / (2 * a + 1));
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn from_equations(equations: &[[Tree; 2]], unknowns: &[&Tree]) -> Result<Self, Error> {
        let name = |unknown: &&Tree| match unknown {
            Tree::Name(name) => Ok(name.clone()),
            other => {
                Err(Error::input(format!("{other:?} cannot be an unknown\nhint: make one with Tree::symbol")))
            }
        };
        Reader::new()
            .unknowns(unknowns.iter().map(name).process_results(|mut names| names.join(", "))?)
            .equations(equations)
    }
}
