//! Prepares the commands whose answers are functions of time, or conditions for stability.

use std::sync::Arc;

use minora_algebra::{Command, Failure};
use minora_budget::Budget;
use minora_dynamics::Dynamics;
use minora_engine::Original;
use minora_gj::Context;
use minora_model::{Body, Key, Report, System, Topic, Tree};
use minora_render::list_items;
use minora_source::{Inputs, words};
use minora_syntax::semantics::Builtin;

use crate::conditions::conditions;
use crate::origin::Moment;
use crate::{Error, Options, Problem, Reader, Syntax};

/// Whether a text is a script that calls `dsolve` or its kin.
fn has_solving_call(text: &str) -> bool {
    let solves = |word: &str, syntax: Syntax| {
        matches!(
            (syntax.grammar().semantics().builtin)(word),
            Some(Builtin::SolveDifferential(_) | Builtin::SolveRecurrence(_))
        )
    };
    let languages = [Syntax::Python, Syntax::Sage, Syntax::Mathematica, Syntax::Maxima];
    let mut lines = text.lines().map(|line| line.split('#').next().unwrap_or(line));
    lines.any(|line| words(line).any(|word| languages.iter().any(|&syntax| solves(word, syntax))))
}

impl Reader {
    /// Reads a matrix that a program has built, for one command. [`Self::at`] and [`Self::assume`] may then name its time.
    ///
    /// ```
    /// use minora::{Command, Options, Reader, Tree};
    ///
    /// let command = Command::Power("n".into());
    /// let problem = Reader::new().at("n=3").matrix_for(&command, &[vec![Tree::symbol("a")]])?;
    /// assert_eq!(problem.run(&command, &Options::new())?.entry(0, 0).unwrap().to_string(), "a^3");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn matrix_for(&self, command: &Command, rows: &[Vec<Tree>]) -> Result<Problem, Error> {
        let Some((time, _)) = command.time() else { return self.matrix(rows) };
        let mut reader = self.clone();
        let moment = Moment::taken_from(&mut reader.request, time);
        Ok(Problem { moment, ..reader.matrix(rows)? })
    }

    /// Reads an input for a command with a time.
    pub(crate) fn read_in_time(
        mut self,
        command: &Command,
        (time, is_discrete): (&str, bool),
        bytes: &[u8],
    ) -> Result<Problem, Error> {
        if !matches!(command, Command::Ode(_) | Command::Recurrence(_)) {
            let moment = Moment::taken_from(&mut self.request, time);
            return Ok(Problem { moment, ..self.read(bytes)? });
        }
        let mut inputs = Inputs::default();
        let (text, _) = inputs.decode(
            self.shown_name(),
            bytes,
            |_, line| line.split('#').next().unwrap_or(line),
            &Budget::unlimited(),
        )?;
        if has_solving_call(&text) {
            return self.read(bytes);
        }
        let moment = Moment::taken_from(&mut self.request, time);
        let declared = Vec::from_iter(self.request.unknowns.iter().flat_map(|list| list_items(list)));
        let (dynamics, plain) =
            Dynamics::read(&text, time, is_discrete, &declared).map_err(|found| inputs.failure(&found))?;
        self.request.unknowns = Some(itertools::join(dynamics.names(), ", "));
        let mut problem = self.read(plain)?;
        let has = |name: &str| problem.parameters().iter().any(|own| own == name);
        let doubts = [
            (has("e") && text.contains("e^"))
                .then(|| "e is read as a parameter; write exp(...) for Euler's number".into()),
            (has("x") && !has(time)).then(|| {
                format!("x is read as a constant, and the time is {time}; --variable x changes that")
            }),
        ];
        Arc::make_mut(&mut problem.reading).notes.extend(doubts.into_iter().flatten());
        Ok(Problem { moment, dynamics: Some(Arc::new(dynamics)), ..problem })
    }
}

impl Problem {
    /// For a script that solves for functions of time, and a command that solves: the problem and the command that this means.
    pub(crate) fn as_scripted(
        &self,
        command: &Command,
        options: &Options,
    ) -> Result<Option<(Self, Command)>, Error> {
        let (Some(dynamics), Some(origin), Command::Solve | Command::Ode(_) | Command::Recurrence(_)) =
            (&self.reading.dynamics, &self.origin, command)
        else {
            return Ok(None);
        };
        let ((time, is_discrete), mut request) = (dynamics.time(), origin.request.clone());
        let moment = Moment::taken_from(&mut request, time);
        let problem = if moment.conditions.is_empty() {
            self.clone()
        } else {
            self.read_again(origin, request, options)?
        };
        let command = if is_discrete { Command::Recurrence(time.into()) } else { Command::Ode(time.into()) };
        Ok(Some((Self { moment, ..problem }, command)))
    }

    /// Refuses a command with a time that does not suit the input.
    pub(crate) fn validate_time(&self, command: &Command, options: &Options) -> Result<(), Error> {
        let has_equations = matches!(command, Command::Ode(_) | Command::Recurrence(_));
        Err(Error::input(match (command.time(), &self.dynamics) {
            _ if options.cases && matches!(command, Command::Stability { .. }) => {
                "the conditions for stability hold for all values, so they have no cases\nhint: leave out --cases".into()
            }
            (None, None) => return Ok(()),
            _ if options.inverse_laplace.is_some() => "this answer is a function of time already\nhint: leave out --inverse-laplace".into(),
            (Some((time, is_discrete)), Some(own)) if has_equations && own.time() == (time, is_discrete) => return Ok(()),
            (Some((time, _)), None) if !has_equations && self.is_new_name(time) => return Ok(()),
            (Some((time, _)), None) if !has_equations => format!(
                "`{time}` cannot be the time: the entries must not vary with it, and it must be a name\nhint: give --variable a name that the input does not use"
            ),
            (None, Some(_)) if self.reading.dynamics.is_some() => {
                "the script solves for functions of time\nhint: run `minora solve`, or `minora eval` for all that it shows".into()
            }
            _ => "differential equations and recurrences are read for their own command\nhint: use Reader::read_for".into(),
        }))
    }

    /// The conditions on the time and the value that it gets last, as a system that has those.
    pub(crate) fn moment(&self, command: &Command, options: &Options) -> Result<Option<System>, Error> {
        let Some((time, _)) = command.time() else { return Ok(None) };
        let others = self.parameters().iter().filter(|name| *name != time).cloned();
        conditions(
            &self.moment.conditions,
            &self.moment.held,
            &Vec::from_iter(others.chain([time.into()])),
            &mut Inputs::default(),
            options,
        )
    }

    /// The system whose answer is the transform of a command's, and how to take that back.
    pub(crate) fn transformed(
        &self,
        system: &System,
        (time, is_discrete): (&str, bool),
        context: &Context,
    ) -> Result<(System, Original), Failure> {
        let timed = system.with_time(time);
        let variable = timed.unused_name("z");
        let system =
            self.dynamics.as_ref().map_or(Ok(timed), |own| own.transformed(system, &variable, context))?;
        let original = Original { variable, time: Some(system.weights.len() - 1), is_discrete };
        Ok((system, original))
    }
}

/// What is said of the conditions for stability.
pub fn stability_topic(report: &Report, is_polynomial: bool, is_discrete: bool) -> Topic {
    let count = if let Body::Solution(solution) = &report.body { solution.values.len() } else { 0 };
    let (roots, place) = (
        if is_polynomial { "root" } else { "eigenvalue" },
        if is_discrete { "a size below 1" } else { "a negative real part" },
    );
    let which = if count == 1 { "this is" } else { "all these are" };
    Topic {
        keys: vec![Key::Item("conditions".into()); count],
        remarks: vec![format!(
            "For real parameters, each {roots} has {place} if and only if {which} positive."
        )],
        ..Topic::default()
    }
}
