//! What a problem was read from, so that it can be read again: for another command, or with some of its values held back.

use itertools::Itertools;
use minora_algebra::Command;
use minora_budget::Budget;
use minora_model::{Second, Tree};
use minora_reader::{Input, Purpose, Reading, Request, Spellings, Topic, Trees};
use minora_render::list_items;
use minora_source::{Failure, words};

/// An input that is not yet read.
#[derive(Clone, Debug)]
pub enum Given {
    File(Vec<u8>),
    Matrix(Vec<Vec<Tree>>),
    Equations(Vec<[Tree; 2]>),
    Sparse([usize; 2], Vec<(usize, usize, Tree)>),
    Formula(Tree, Vec<String>),
}

impl Given {
    pub fn of(input: Input) -> (String, Self) {
        let (Input::Bytes(name, _) | Input::Trees(name, _)) = input;
        let given = match input {
            Input::Bytes(_, bytes) => Self::File(bytes.into()),
            Input::Trees(_, Trees::Matrix(rows)) => Self::Matrix(rows.into()),
            Input::Trees(_, Trees::Equations(sides)) => Self::Equations(sides.into()),
            Input::Trees(_, Trees::Sparse(shape, entries)) => Self::Sparse(shape, entries.into()),
            Input::Trees(_, Trees::Formula(formula, names)) => Self::Formula(formula.clone(), names.into()),
        };
        (name.into(), given)
    }

    pub fn input<'a>(&'a self, name: &'a str) -> Input<'a> {
        match self {
            Self::File(bytes) => Input::Bytes(name, bytes),
            Self::Matrix(rows) => Input::Trees(name, Trees::Matrix(rows)),
            Self::Equations(sides) => Input::Trees(name, Trees::Equations(sides)),
            Self::Sparse(shape, entries) => Input::Trees(name, Trees::Sparse(*shape, entries)),
            Self::Formula(formula, names) => Input::Trees(name, Trees::Formula(formula, names)),
        }
    }
}

/// All that went into a reading. Each input comes after its name.
#[derive(Clone, Debug)]
pub struct Origin {
    pub main: (String, Given),
    pub second: Option<(Second, String, Given)>,
    pub request: Request,
    pub shown: Option<String>,
}

impl Origin {
    pub fn read(&self, request: &Request, budget: &Budget) -> Result<Reading, Failure> {
        let second = self.second.as_ref().map(|(role, name, given)| (*role, given.input(name)));
        minora_reader::read(self.main.1.input(&self.main.0), second, request, budget)
    }
}

/// What a script is read for, given a command and the name to show.
pub fn purpose(command: &Command, shown: Option<&str>) -> Purpose {
    Purpose::Topic(match command {
        Command::Eval => return Purpose::Shown(shown.map(String::from)),
        Command::Solve
        | Command::LeastNorm
        | Command::IntegerSolutions
        | Command::SolutionMinor(_)
        | Command::Ode(_)
        | Command::Recurrence(_) => Topic::Solution,
        Command::Determinant => Topic::Determinant,
        Command::Rank => Topic::Rank,
        Command::Inverse | Command::PseudoInverse | Command::InverseMinor(_) => Topic::Inverse,
        Command::Nullspace => Topic::Nullspace,
        Command::Charpoly(_) | Command::Eigen(_) => Topic::Spectrum,
        Command::Lu => Topic::Factors,
        Command::Exponential(_) => Topic::Exponential,
        Command::Power(_) => Topic::Power,
        Command::Rref | Command::RrefStep(_) | Command::Tableau(_) => Topic::Rref,
        _ => return Purpose::Any,
    })
}

/// Substitutions, parted into those that are made at once and those that wait for the derivatives.
pub struct Substitutions {
    pub early: String,
    pub late: String,
    /// The names that the late ones give values to.
    pub held: Vec<String>,
}

impl Substitutions {
    pub fn new(list: &str, spellings: &Spellings, is_held: impl Fn(&str) -> bool) -> Self {
        let name = |item: &str| {
            spellings
                .resolve(item.split('=').next().and_then(|own| own.split("->").next()).unwrap_or_default())
        };
        let items = list.split([';', '\n']).flat_map(list_items);
        let (late, early): (Vec<&str>, Vec<&str>) = items.partition(|item| is_held(&name(item)));
        Self {
            early: early.join(","),
            held: late.iter().map(|item| name(item)).collect(),
            late: late.join(","),
        }
    }

    /// Some conditions, and then the late substitutions as equations.
    pub fn after(&self, conditions: &str) -> String {
        [conditions.trim(), &self.late].iter().filter(|text| !text.is_empty()).join(",")
    }
}

/// What the options say of a time. It is no constant of the input, so that waits until the answer is a function of it.
#[derive(Clone, Debug, Default)]
pub struct Moment {
    /// The conditions that have the time, and last the equation for its value.
    pub conditions: String,
    /// The time, if it gets a value.
    pub held: Vec<String>,
}

impl Moment {
    /// Takes that out of a request.
    pub fn taken_from(request: &mut Request, time: &str) -> Self {
        let at =
            Substitutions::new(request.at.as_deref().unwrap_or_default(), &Spellings::default(), |name| {
                name == time
            });
        let assumed = request.assume.clone().unwrap_or_default();
        let (late, early): (Vec<&str>, Vec<&str>) =
            assumed.split([';', '\n']).flat_map(list_items).partition(|item| words(item).contains(&time));
        let given = |text: String| Some(text).filter(|own| !own.trim().is_empty());
        if !late.is_empty() {
            request.assume = given(early.join(","));
        }
        let conditions = at.after(&late.join(","));
        request.at = given(at.early);
        Self { conditions, held: at.held }
    }
}
