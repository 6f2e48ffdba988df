//! The request for the functions of time whose transforms an answer's values are.

use minora_algebra::{Failure, Input, Profile, Result, Transform};
use minora_budget::Budget;
use minora_domain::Knowledge;
use minora_model::Form;

use crate::settings::{Original, Settings};

impl Original {
    /// The input with the transform's variable first, the parameters of the answer, and what the engine must know.
    pub(crate) fn prepared(
        &self,
        input: &Input,
        parameters: &[String],
        profile: &Profile,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<(Input, Vec<String>, Option<Transform>)> {
        let (mut system, Self { variable, time, is_discrete }) = (input.as_read.clone(), self);
        let mut parameters = parameters.to_vec();
        if !profile.is_function && time.is_none()
            || profile.has_roots
            || parameters.len() < input.domain.parameters.len()
        {
            return Err(Failure::new(
                format!("{} has no inverse transform", profile.noun),
                "leave out --inverse-laplace",
            ));
        } else if settings.form == Some(Form::Minors) {
            return Err(Failure::new("a function of time has no form of minors", "use --form factored"));
        } else if time.is_none() {
            if !parameters.contains(variable) {
                let cause =
                    format!("there is no inverse transform in `{variable}`, which is not a parameter");
                return Err(Failure::new(
                    cause,
                    format!("the parameters are {}", parameters[..parameters.len().min(20)].join(", ")),
                ));
            } else if system.unused_name("t") != "t" {
                return Err(Failure::new(
                    "`t` is to be the time, and the input has that name",
                    "rename it with --at",
                ));
            }
            system = system.with_time("t");
            parameters.push("t".into());
        }
        parameters.retain(|name| name != variable);
        let transform =
            Transform { time: time.unwrap_or(system.weights.len() - 1), is_discrete: *is_discrete };
        Ok((
            Input::new(system.with_first_parameter(variable), &Knowledge::default(), budget)?,
            parameters,
            Some(transform),
        ))
    }
}
