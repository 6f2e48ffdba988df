//! Asks the engine for a circuit's transfer function, in a form that suits its size.

mod approximation;
mod draft;
mod numbers;
mod questions;
mod response;

use std::f64::consts::TAU;

pub use draft::{Analysis, Question, Stimulus};
use draft::{Draft, FEW_PARAMETERS};
use itertools::Itertools;
use minora_algebra::{Failure, Result};
use minora_model::{Fact, Form, Key, Report, Response, Topic};
use minora_render::{Plain, Printer};
use numbers::decimal_or_fraction;

use crate::approximation::Sweep;
use crate::circuit::Circuit;

/// An expansion with more characters gives way to the nested form, unless it has few parameters.
const MAX_LENGTH: usize = 30_000;
/// The band of a plot, if there is no pole or zero to go by.
const DEFAULT_BAND: [f64; 2] = [1.0, 1e6];
/// With more unknowns, finding the poles only to choose a band takes too long.
const MAX_SURVEYED_UNKNOWNS: usize = 60;

impl Analysis<'_> {
    /// The exact transfer function: in the form that was asked for, or else compact unless that is too long.
    fn in_best_form(&self) -> Result<Draft> {
        let (system, settings) = (self.system()?, self.settings);
        if settings.form.is_some()
            || settings.cases.is_some()
            || settings.series.is_some()
            || !settings.collect.is_empty()
        {
            return self.draft(system, settings.form.unwrap_or(Form::Compact), settings);
        } else if self.is_small(&system)? {
            let is_few = system.symbols.parameters().len() <= FEW_PARAMETERS;
            let draft = self.draft(system.clone(), Form::Compact, settings)?;
            if is_few
                || self.questions.contains(&Question::Stability)
                || minora_present::length(&draft.exact, &draft.job.style, self.context.budget)? <= MAX_LENGTH
            {
                return Ok(draft);
            }
        }
        self.draft(system, Form::Nested, settings)
    }

    /// From a decade or two below the slowest pole or zero to as far above the fastest.
    fn band_around_roots(&self) -> Result<[f64; 2]> {
        let network =
            self.circuit.at_nominal.as_ref().filter(|network| network.symbols.parameters().len() == 1);
        let system = network.map(|network| network.system(self.context.budget)).transpose()?;
        let system = system.filter(|system| system.unknowns.len() <= MAX_SURVEYED_UNKNOWNS);
        let roots = match system.map(|system| self.nominal_roots(&self.expanded(system)?)) {
            Some(Err(stopped @ Failure::Stopped(_))) => return Err(stopped),
            roots => roots.and_then(Result::ok).unwrap_or_default(),
        };
        let decades = roots.iter().filter(|root| root.norm() > 0.0).map(|root| (root.norm() / TAU).log10());
        Ok(decades.minmax_by(f64::total_cmp).into_option().map_or(DEFAULT_BAND, |(low, high)| {
            [(low - 1.5).round(), (high + 1.5).round()].map(|decade| 10f64.powi(decade as i32))
        }))
    }

    /// What is said of every transfer function.
    fn topic(&self, parameters: &[String], sweep: Option<&Sweep>) -> Result<Topic> {
        let Circuit { network, values: (symbols, values), measured, title, band, .. } = self.circuit;
        let printer = Printer::new(Plain, &symbols.spelled());
        let values = values.iter().filter(|value| parameters.contains(&value.0));
        let values = values
            .map(|(name, value)| (name.clone(), printer.print(&decimal_or_fraction(value))))
            .collect_vec();
        let mut remarks = vec![format!("{} is {title}.", network.unused("H"))];
        let measured = values.iter().filter(|value| measured.contains(&value.0));
        let measured = measured.map(|(name, value)| format!("{name} = {value}")).join(", ");
        remarks.extend((!measured.is_empty()).then(|| format!("At the operating point, {measured}.")));
        let exact = sweep
            .iter()
            .flat_map(|sweep| &sweep.0)
            .map(|&(frequency, value)| [frequency, value.re, value.im])
            .collect();
        let response = match parameters.iter().any(|name| name == "s") {
            true => Some(Response {
                variable: "s".into(),
                band: band.map_or_else(|| self.band_around_roots(), Ok)?,
                exact,
            }),
            false => None,
        };
        let facts = vec![("values".into(), Fact::Formulas(values))];
        Ok(Topic {
            keys: vec![Key::Own("transfer".into())],
            facts,
            remarks,
            nominal: self.nominal(),
            response,
        })
    }

    /// The transfer function with the answers to the questions. With a `tolerance`, it is a short formula within that.
    pub fn report(&self, tolerance: Option<f64>, stimulus: Option<Stimulus>) -> Result<Report> {
        match (stimulus, &self.settings.original) {
            (_, Some(_)) => {
                return Err(Failure::new(
                    "a circuit has its own way into time",
                    "use --response impulse or --response step",
                ));
            }
            (Some(_), _) if tolerance.is_some() || !self.questions.is_empty() => {
                let cause = "a response in time has no poles, gain, sections, sensitivities, conditions or approximation";
                return Err(Failure::new(cause, "ask for those without --response"));
            }
            (Some(stimulus), _) => return self.response(stimulus),
            _ => {}
        }
        let (mut draft, approximation) = match tolerance {
            Some(tolerance) => self.approximation(tolerance).map(|(draft, found)| (draft, Some(found)))?,
            None => (self.in_best_form()?, None),
        };
        let mut topic =
            self.topic(&draft.job.style.parameters, approximation.as_ref().map(|found| &found.sweep))?;
        approximation.iter().for_each(|found| found.describe(&mut topic));
        self.add_answers(&mut draft, approximation.is_some(), &mut topic)?;
        Ok(Report { topic: Some(topic), ..draft.job.report(draft.exact, self.context)? })
    }
}
