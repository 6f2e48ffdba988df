//! A circuit's response in time.

use minora_algebra::{Command, Input, Result};
use minora_engine::{Job, Original, Settings};
use minora_model::{Body, Key, Report, Solution, Topic};
use minora_poly::{Fraction, Poly};

use super::draft::{Analysis, Stimulus, not_unique, transfer_in};

impl Analysis<'_> {
    /// The response to a stimulus, as a function of t.
    pub(super) fn response(&self, stimulus: Stimulus) -> Result<Report> {
        let (mut system, budget) = (self.system()?.with_first_parameter("s"), self.context.budget);
        if stimulus == Stimulus::Step {
            let (side, step) = (system.unknowns.len(), Fraction::coprime(Poly::one(), Poly::variable(0)));
            let scaled = |(column, entry): &(usize, Fraction)| {
                Ok((*column, if *column == side { entry.times(&step, budget)? } else { entry.clone() }))
            };
            let rows = system
                .matrix
                .rows()
                .iter()
                .map(|row| row.iter().map(scaled).collect())
                .collect::<minora_budget::Result<_>>()?;
            system.matrix = minora_model::Matrix::new(rows, side + 1).into();
        }
        let original = Some(Original { variable: "s".into(), time: None, is_discrete: false });
        let (settings, input) = (
            Settings { original, ..self.settings.clone() },
            Input::new(system, &Default::default(), budget)?,
        );
        let parameters = input.domain.parameters.clone();
        let job = Job::new(input, &parameters, &Command::Solve.profile(), &settings, budget)?;
        let (mut exact, name) =
            (job.run(&Command::Solve, self.context)?, self.circuit.network.unused("response"));
        self.assume_passive(&mut exact);
        let is_cases = matches!(exact.body, Body::Cases(..));
        exact.body = exact.body.with_answers(|body| match transfer_in(body) {
            Some(value) => Ok(Body::Solution(Solution::of(vec![(name.clone(), value)]))),
            None if is_cases => Ok(body.clone()),
            None => Err(not_unique()),
        })?;
        if let Body::Cases(unknowns, _) = &mut exact.body {
            *unknowns = vec![name.clone()];
        }
        (exact.needs, exact.provisos) = (Vec::new(), vec!["the circuit has a unique solution".into()]);
        let kind = if stimulus == Stimulus::Step { "step" } else { "impulse" };
        let remarks = vec![format!("{name} is that of {} to a unit {kind} at t = 0.", self.circuit.title)];
        let topic = Topic {
            keys: vec![Key::Own("response".into())],
            remarks,
            nominal: self.nominal(),
            ..Topic::default()
        };
        Ok(Report { topic: Some(topic), ..job.report(exact, self.context)? })
    }
}
