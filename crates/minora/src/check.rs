//! Tests a saved or hand-written solution.

use std::fmt;

use itertools::Itertools;
use minora_gj::Flaw;
use minora_syntax::{Request, Source};
use serde_json::Value;

use crate::{Error, Options, Problem};

/// The outcome of [`Problem::check`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict(Option<String>);

impl Verdict {
    /// Whether the answer is right for all but special values of the parameters.
    pub fn is_right(&self) -> bool {
        self.0.is_none()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            None => f.write_str("The answer is right."),
            Some(flaw) => write!(f, "The answer is wrong: {flaw}."),
        }
    }
}

/// A solution in JSON as equations.
fn equations(json: &Value) -> Option<String> {
    if json.get("status").is_some_and(|status| status == "none") {
        return Some("0 = 1".into());
    }
    let equation = |(name, formula): (&String, &Value)| Some(format!("{name} = {}", formula.as_str()?));
    json.get("solution")?
        .as_object()?
        .iter()
        .map(equation)
        .chain([Some("0 = 0".into())])
        .collect::<Option<Vec<_>>>()
        .map(|lines| lines.join("\n"))
}

/// What a solution in JSON says wrongly about the rank and the free unknowns.
fn wrong_claim(json: &Value, rank: usize, unknowns: usize) -> Option<String> {
    let is_solvable = json.get("status").is_none_or(|status| status != "none");
    let claims = [
        ("rank", json.get("rank").is_some_and(|claimed| claimed != rank)),
        (
            "status",
            is_solvable
                && json.get("status").is_some_and(|status| (status == "unique") != (rank == unknowns)),
        ),
        (
            "free",
            json.get("free").and_then(Value::as_array).is_some_and(|free| free.len() + rank != unknowns),
        ),
    ];
    claims
        .iter()
        .find(|claim| claim.1)
        .map(|(key, _)| format!("its \"{key}\" does not fit {unknowns} unknowns with rank {rank}"))
}

impl Problem {
    /// Tests a solution, given as equations or as JSON, at two random points modulo two random primes.
    ///
    /// It may leave other unknowns free than Minora would. It must settle every wanted unknown.
    ///
    /// ```
    /// use minora::{Options, Problem};
    ///
    /// let problem = Problem::parse("unknowns: x, y \n x + a*y = 1")?;
    /// assert!(problem.check("y = (1 - x)/a", &Options::new())?.is_right());
    /// assert!(!problem.check("x = 1 \n y = 0", &Options::new())?.is_right());
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn check(&self, answer: impl AsRef<[u8]>, options: &Options) -> Result<Verdict, Error> {
        let (unknowns, wanted) = self.system()?;
        let (mut source, _) = minora_syntax::decode("answer", answer.as_ref())?;
        let json = serde_json::from_str::<Value>(&source.text).ok().filter(Value::is_object);
        if let Some(json) = &json {
            let unusable = || {
                Error::input(
                    "this JSON has no \"solution\" made of formulas\nhint: save it with `solve --format json`, and without --form minors or --cases",
                )
            };
            source = Source::new("answer", &equations(json).ok_or_else(unusable)?);
        }
        let request =
            Request { unknowns: Some(unknowns.join(",")), appended: Some(source), ..self.request.clone() };
        let both = self.read_again(request, options)?;
        let both = both.narrowed(options)?;
        let (flaw, rank) = both.compute("check", options, |context| {
            minora_gj::check(&both.matrix, self.matrix.height(), &wanted, context)
        })?;
        Ok(Verdict(match flaw {
            None => json.and_then(|json| wrong_claim(&json, rank, unknowns.len())),
            Some(Flaw::Solvable) => Some("the system has a solution".into()),
            Some(Flaw::Unsolvable) => Some("the system has no solution".into()),
            Some(Flaw::Incomplete(Some(column))) => {
                Some(format!("it gives no value for {}", unknowns[column]))
            }
            Some(Flaw::Incomplete(None)) => Some("it leaves free what the system determines".into()),
            Some(Flaw::Violated(row)) => {
                let names = both.matrix.rows()[self.matrix.height() + row]
                    .iter()
                    .filter_map(|entry| unknowns.get(entry.0));
                Some(format!(
                    "its equation {}, in {}, does not hold for every solution",
                    row + 1,
                    names.take(5).join(", ")
                ))
            }
        }))
    }
}
