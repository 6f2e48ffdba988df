//! Validates a command, once for every front end, and asks the engine.

use std::borrow::Cow;
use std::sync::Arc;

use minora_algebra::{Command, Input, divided};
use minora_domain::Knowledge;
use minora_engine::{Job, Settings};
use minora_gj::Context;
use minora_model::{Closing, Second, System};
use minora_reader::Request;

use crate::answer::Answer;
use crate::dynamics::stability_topic;
use crate::error::Error;
use crate::options::Options;
use crate::origin::{Origin, Substitutions, purpose};
use crate::problem::Problem;

/// The command that a front end's flags ask for: the one of `special` that is there, or else `plain`.
///
/// ```
/// use minora::{Command, choose_command};
///
/// assert_eq!(choose_command(Command::Solve, [None, Some(Command::LeastNorm)])?, Command::LeastNorm);
/// assert!(choose_command(Command::Solve, [Some(Command::IntegerSolutions), Some(Command::LeastNorm)]).is_err());
/// # Ok::<(), minora::Error>(())
/// ```
pub fn choose_command(
    plain: Command,
    special: impl IntoIterator<Item = Option<Command>>,
) -> Result<Command, Error> {
    let mut special = special.into_iter().flatten();
    match (special.next(), special.next()) {
        (Some(a), Some(b)) => Err(Error::input(format!(
            "{} cannot be used with {}\nhint: ask for one of them",
            a.profile().noun,
            b.profile().noun
        ))),
        (only, _) => Ok(only.unwrap_or(plain)),
    }
}

impl Problem {
    /// The answer to a command. Each command also has a method of its own, such as [`Self::solve`].
    ///
    /// ```
    /// use minora::{Command, Options, Problem};
    ///
    /// let answer = Problem::parse("a, b \n b, a")?.run(&Command::Determinant, &Options::new())?;
    /// assert_eq!(answer.to_string(), "(a - b)*(a + b)\n");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn run(&self, command: &Command, options: &Options) -> Result<Answer, Error> {
        let options = &options.with_deadline();
        let problem = self.for_command(command, options)?;
        if let Some((problem, command)) = problem.as_scripted(command, options)? {
            return problem.answer(&command, options);
        }
        // The roots of a determinant are a list of values.
        let lists_roots = *command == Command::Solve && !problem.input.system.results.is_empty();
        problem.answer(if lists_roots { &Command::Eval } else { command }, options)
    }

    /// The problem that a script is for a command.
    pub(crate) fn for_command(&self, command: &Command, options: &Options) -> Result<Cow<'_, Self>, Error> {
        let (Some(origin), Some(own)) = (&self.origin, &self.reading.purpose) else {
            return Ok(Cow::Borrowed(self));
        };
        let request =
            Request { purpose: purpose(command, origin.shown.as_deref()), ..origin.request.clone() };
        if request.purpose == *own {
            return Ok(Cow::Borrowed(self));
        }
        Ok(Cow::Owned(Self { moment: self.moment.clone(), ..self.read_again(origin, request, options)? }))
    }

    /// The problem that the same input is for another request.
    pub(crate) fn read_again(
        &self,
        origin: &Origin,
        request: Request,
        options: &Options,
    ) -> Result<Self, Error> {
        let problem = options
            .started()?
            .run(|budget| Self::new(origin.read(&request, budget)?, self.has_only, budget))?;
        let dynamics = if self.reading.dynamics.is_some() { None } else { self.dynamics.clone() };
        Ok(Self {
            origin: Some(Arc::new(Origin { request, ..origin.clone() })),
            dynamics: dynamics.or(problem.dynamics.clone()),
            ..problem
        })
    }

    fn answer(&self, command: &Command, options: &Options) -> Result<Answer, Error> {
        let spellings = &self.reading.spellings;
        let command = &match command {
            Command::Charpoly(variable) => Command::Charpoly(spellings.resolve(variable)),
            Command::Eigen(variable) => Command::Eigen(spellings.resolve(variable)),
            other => other.clone(),
        };
        self.validate(command)?;
        self.validate_time(command, options)?;
        let options = &options.started()?.with_plain_names(spellings);
        let problem = self.with_values_held_back(options)?;
        let (sources, second) =
            (&problem.reading.sources, problem.input.system.second.as_ref().map(|second| second.0));
        let moment = self.moment(command, options)?;
        let (mut settings, subject) = (
            Settings { groups: problem.reading.groups.clone(), ..options.settings(sources)? },
            problem.subject(command)?,
        );
        let report = options.in_context(sources, &command.task(second), |context| {
            let mut input = subject.input(context)?;
            if let Some(time) = command.time() {
                let (system, original) = self.transformed(&input.as_read, time, context)?;
                input = Input::new(
                    moment.iter().fold(system, System::with_conditions),
                    &Knowledge::default(),
                    context.budget,
                )?;
                settings.original = Some(original);
            }
            let mut parameters = input.as_read.symbols.parameters().to_vec();
            let variable = match command {
                Command::Charpoly(variable) | Command::Eigen(variable) => Some(variable.clone()),
                Command::Stability { variable, .. } => {
                    variable.clone().or_else(|| Some(input.as_read.unused_name("z")))
                }
                _ => None,
            };
            if let Some(variable) = variable {
                // It comes first, so that polynomials are written in its descending powers.
                input = Input::new(
                    input.as_read.with_first_parameter(&variable),
                    &Knowledge::default(),
                    context.budget,
                )?;
                parameters.retain(|name| *name != variable);
            }
            Job::new(input, &parameters, &command.profile(), &settings, context.budget)?
                .answer(command, context)
        });
        let mut report = report?;
        if let Command::Stability { variable, is_discrete } = command {
            report.topic = Some(stability_topic(&report, variable.is_some(), *is_discrete));
        }
        (report.annex.spellings, report.annex.special) =
            (spellings.all().to_vec(), self.reading.special.clone());
        Ok(Answer::new(report))
    }

    /// Refuses a command that does not suit the input.
    fn validate(&self, command: &Command) -> Result<(), Error> {
        let (profile, system) = (command.profile(), &self.input.system);
        let what = profile.noun;
        Err(Error::input(match (command, system.second.as_ref().map(|second| second.0)) {
            _ if self.has_only && !profile.solves => {
                format!("{what} has no unknowns to choose from\nhint: --only goes only with solve and check")
            }
            (Command::Eval, _) if system.has_right_side && !system.unknowns.is_empty() => {
                "the input has equations, and shows no value\nhint: `minora solve` solves them".into()
            }
            (Command::SolutionMinor(_), None | Some(Second::Within)) => {
                "a minor of the solution needs right sides\nhint: give them with --rhs FILE".into()
            }
            (Command::IntegerSolutions, Some(_)) | (Command::LeastNorm, Some(Second::Within)) => {
                format!("{what} cannot be used with a second matrix\nhint: leave out --rhs and --within")
            }
            _ if profile.is_about_one_matrix && system.closing == Some(Closing::Rref) => {
                format!(
                    "the input ends in a reduced form, so {what} could be that of either matrix\nhint: end it with the matrix itself"
                )
            }
            (Command::Charpoly(variable) | Command::Eigen(variable), _) if !self.is_new_name(variable) => {
                format!(
                    "`{variable}` cannot be the polynomial's variable\nhint: give --variable a name that the input does not use"
                )
            }
            _ => return Ok(()),
        }))
    }

    pub(crate) fn is_new_name(&self, name: &str) -> bool {
        let is_taken = self.parameters().iter().chain(&self.input.system.unknowns).any(|taken| taken == name);
        !is_taken && Self::parse(name).is_ok_and(|alone| alone.parameters() == [name])
    }

    /// The problem in which the parameters to differentiate by get their values only afterwards.
    fn with_values_held_back(&self, options: &Options) -> Result<Cow<'_, Self>, Error> {
        let (Some(origin), names) = (&self.origin, options.differentiated()) else {
            return Ok(Cow::Borrowed(self));
        };
        let is_held = |name: &str| {
            names.iter().any(|own| own == name) && self.parameters().iter().all(|own| own != name)
        };
        let parted = Substitutions::new(
            origin.request.at.as_deref().unwrap_or_default(),
            &self.reading.spellings,
            is_held,
        );
        if parted.held.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let assume = Some(parted.after(origin.request.assume.as_deref().unwrap_or_default()));
        let request = Request { at: Some(parted.early.clone()), assume, ..origin.request.clone() };
        options.run(|budget| {
            let mut reading = origin.read(&request, budget)?;
            for system in [&mut reading.system].into_iter().chain(reading.as_zeros.iter_mut().flatten()) {
                let Some(held) = system.clone().with_point(&parted.held, budget)? else {
                    return Ok(Cow::Borrowed(self));
                };
                *system = held;
            }
            Self::new(reading, self.has_only, budget).map(Cow::Owned)
        })
    }

    /// What a command is about. A script's last inverse is carried out, unless the command asks for just that.
    pub(crate) fn subject(&self, command: &Command) -> Result<Subject<'_>, Error> {
        let solves = command.profile().solves;
        let is_asked_for = match self.input.system.closing {
            Some(Closing::Inverse) => {
                matches!(command, Command::Inverse | Command::PseudoInverse | Command::InverseMinor(_))
            }
            Some(Closing::LeftDivision) => solves || matches!(command, Command::SolutionMinor(_)),
            Some(Closing::Rref) | None => true,
        };
        Ok(match &self.reading.as_zeros {
            Some(system) if solves => Subject::Zeros(system.as_ref().map_err(Clone::clone)?),
            _ if is_asked_for => Subject::AsRead(&self.input),
            _ => Subject::Quotient(&self.input.as_read),
        })
    }
}

/// The system that a command is about.
pub(crate) enum Subject<'a> {
    AsRead(&'a Input),
    /// That each formula of a list is zero.
    Zeros(&'a System),
    /// The result of a system's last division.
    Quotient(&'a System),
}

impl Subject<'_> {
    pub fn input(&self, context: &Context) -> minora_algebra::Result<Input> {
        let system = match *self {
            Self::AsRead(input) => return Ok(input.clone()),
            Self::Zeros(system) => system.clone(),
            Self::Quotient(system) => divided(system, context)?,
        };
        Input::new(system, &Knowledge::default(), context.budget)
    }
}
