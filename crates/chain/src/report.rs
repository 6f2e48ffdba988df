//! Names the results of a chain, and says what they answer.

use std::cmp::Ordering;

use itertools::Itertools;
use minora_algebra::{Exact, Failure, Input, Question, Result, Value};
use minora_budget::{Budget, Stop};
use minora_engine::{Job, Original, Settings};
use minora_gj::Context;
use minora_model::{Body, Entry, Fact, Function, Key, Report, Solution, Topic};
use minora_poly::{Int, Poly};

use crate::answer::{Chain, Method, constant};
use crate::checker::Space;
use crate::condition::Condition;
use crate::equations::Outcome;
use crate::plan::{Results, Shown};

fn values(body: &Body<Value>) -> Vec<Value> {
    let solution = if let Body::Solution(solution) = body { &solution.values[..] } else { &[] };
    solution.iter().map(|(_, value)| value.constant.clone().unwrap_or_else(Value::zero)).collect()
}

fn sign(value: &Value) -> Option<Ordering> {
    match value {
        Value::Fraction(own) if own.is_number() => {
            Some(own.numerator().as_constant().map_or(Ordering::Equal, |above| above.cmp(&Int::ZERO)))
        }
        _ => None,
    }
}

/// The same values, with 1 or -1 for each that is an irrational number.
fn with_signs(values: Vec<Value>, exact: &Exact, budget: &Budget) -> minora_budget::Result<Vec<Value>> {
    let calls = exact.domain.symbols().iter().map(|symbol| symbol.as_call(budget)).try_collect()?;
    let mut constants = minora_domain::Constants::new(calls, budget);
    let signed = |value: Value| {
        let Some(whole) = value.expanded(budget)? else { return Ok(value) };
        Ok(constants.sign(&whole)?.map_or(whole, |sign| Poly::from(sign as i64).into()).into())
    };
    values.into_iter().map(signed).collect()
}

fn truth(condition: &Condition, values: &[Value]) -> Option<bool> {
    condition.settled(&|at| sign(&values[at]).ok_or(at)).truth()
}

/// A word, with as many underscores as keep it and its subscripts from the parameters' names.
fn stem(word: &str, parameters: &[String]) -> String {
    let is_taken =
        |stem: &String| parameters.iter().any(|name| name == stem || name.starts_with(&format!("{stem}_")));
    (0..)
        .map(|length| word.to_owned() + &"_".repeat(length))
        .find(|stem| !is_taken(stem))
        .expect("there are endless stems")
}

/// What an answer shows, so far.
struct Page<'p> {
    /// The values that were found, for each case.
    cases: Vec<Vec<Value>>,
    parameters: &'p [String],
    topic: Topic,
    shown: Vec<(String, Shown)>,
    /// The properties that are true only for some values of the parameters: each one's key, what to call it, and where.
    open: Vec<(Key, String, Condition)>,
}

impl Page<'_> {
    fn are_same(&self, a: usize, b: usize) -> bool {
        self.cases.iter().all(|values| values[a] == values[b])
    }

    /// The rows of a property with what is decided, and only one if all have the same value.
    fn rows(&self, results: &Results, may_merge: bool) -> Vec<(String, Shown)> {
        let known = |at: usize| match self.cases.iter().map(|values| sign(&values[at])).dedup().exactly_one()
        {
            Ok(Some(sign)) => Ok(sign),
            _ => Err((0..at).find(|&other| self.are_same(at, other)).unwrap_or(at)),
        };
        let settled = |(state, shown): &(String, Shown)| match shown {
            Shown::Truth(condition) => (state.clone(), Shown::Truth(condition.settled(&known))),
            number => (state.clone(), number.clone()),
        };
        let mut rows = results.rows.iter().map(settled).collect_vec();
        let is_first = |row: &(String, Shown)| match (&row.1, &rows[0].1) {
            (Shown::Number(a), Shown::Number(b)) => self.are_same(*a, *b),
            (a, b) => a == b,
        };
        if may_merge && rows.iter().all(is_first) {
            rows.truncate(1);
        }
        rows
    }

    fn show(&mut self, name: String, key: Key, subject: String, shown: Shown) {
        match shown {
            Shown::Truth(condition)
                if self.cases.iter().any(|values| truth(&condition, values).is_none()) =>
            {
                self.open.push((key, subject, condition))
            }
            shown => {
                self.topic.keys.push(key);
                self.shown.push((name, shown));
            }
        }
    }

    /// Shows the only property, or a distribution.
    fn add_only(&mut self, results: &Results, is_distribution: bool) {
        let stem = stem(if is_distribution { "share" } else { "result" }, self.parameters);
        let (mut rows, count) = (self.rows(results, !is_distribution), results.rows.len());
        if rows.len() == 1 && !is_distribution {
            self.topic
                .remarks
                .extend((count > 1).then(|| format!("It is the same from all {count} initial states.")));
            return self.show(stem, Key::Own("result".into()), "It".into(), rows.remove(0).1);
        }
        let are_words =
            rows.iter().all(|row| row.0.chars().all(|letter| letter.is_alphanumeric() || letter == '_'));
        if are_words && !is_distribution {
            self.topic.remarks.push("Each value is for the state in its name as the initial one.".into());
        }
        for ((state, shown), number) in rows.into_iter().zip(1..) {
            let name = if are_words { format!("{stem}_{state}") } else { format!("{stem}_{number}") };
            self.topic.remarks.extend((!are_words).then(|| format!("{name} is for the state ({state}).")));
            let key = Key::Entry(if is_distribution { "distribution" } else { "results" }.into(), state);
            self.show(name.clone(), key, name, shown);
        }
    }

    /// Shows one of several properties.
    fn add(&mut self, results: &Results) {
        let (rows, stem) = (self.rows(results, true), stem("result", self.parameters));
        let is_one = rows.len() == 1;
        for ((state, shown), number) in rows.into_iter().zip(1..) {
            let [suffix, state, from] = match is_one {
                true => Default::default(),
                false => [format!("_{number}"), format!(" ({state})"), format!(" from the state ({state})")],
            };
            let name = format!("{stem}_{}{suffix}", results.number);
            self.topic.remarks.push(format!("{name} answers {}{from}.", results.text));
            self.show(
                name.clone(),
                Key::Entry("properties".into(), format!("{}{state}", results.key)),
                name,
                shown,
            );
        }
    }

    /// Shows the margins of the open conditions, and states those.
    fn add_margins(&mut self) {
        let margins = self.open.iter().flat_map(|own| own.2.margins()).unique().collect_vec();
        let stem = stem("margin", self.parameters);
        let name = |at: usize| match margins.iter().position(|&own| own == at) {
            Some(position) if margins.len() > 1 => format!("{stem}_{}", position + 1),
            _ => stem.clone(),
        };
        for &at in &margins {
            self.topic.keys.push(Key::Entry("margins".into(), name(at)));
            self.shown.push((name(at), Shown::Number(at)));
        }
        let mut others = Vec::new();
        for (key, subject, condition) in std::mem::take(&mut self.open) {
            let pieces = condition.written(&name);
            self.topic.remarks.push(format!("{subject} is true where {}.", pieces.concat()));
            match key {
                Key::Entry(_, inner) => others.push((inner, pieces.concat())),
                Key::Own(outer) | Key::Item(outer) => self.topic.facts.push((outer, Fact::Condition(pieces))),
            }
        }
        self.topic.facts.extend((!others.is_empty()).then(|| ("conditions".into(), Fact::Formulas(others))));
    }
}

impl Chain {
    /// What is said of every answer.
    fn topic(&self) -> Topic {
        let facts = ["states", "transitions"]
            .into_iter()
            .zip(self.size)
            .map(|(key, count)| (key.into(), Fact::Count(count)));
        let mut remarks = Vec::from_iter(match &self.results[..] {
            _ if self.is_distribution => {
                Some("These are the shares of the time that the states have in the long run.".into())
            }
            [only] => Some(format!("This answers {}.", only.text)),
            _ => None,
        });
        if !self.classes.is_empty() {
            let classes = self.classes.iter().map(|states| format!("{{{}}}", states.join("; "))).join(", ");
            remarks.push(format!(
                "They sum to 1 in each closed class: {classes}. --initial chooses a state to start from."
            ));
        }
        if self.equations.outcomes.contains(&Outcome::Infinite) {
            remarks.push("Where the goal may never be reached, the value is infinite.".into());
        }
        Topic { facts: facts.collect(), remarks, ..Topic::default() }
    }

    /// The answer. `input` has the chain's system, with any conditions on its parameters.
    pub fn report(&self, input: Input, settings: &Settings, context: &Context) -> Result<Report> {
        let (parameters, mut settings) = (input.domain.parameters.clone(), settings.clone());
        if settings.original.is_some() {
            return Err(Failure::new(
                "a chain's answer is no transform",
                "give the query a bound on the time, as in F<=t",
            ));
        } else if let Method::Check(Space { time: Some(time), .. }, ..) = self.method {
            let variable = input.as_read.unused_name("z");
            settings.original = Some(Original { variable, time: Some(time as usize), is_discrete: false });
        }
        let mut job =
            Job::new(input, &parameters, &self.profile(), &settings, context.budget)?.without_needs();

        // A function of time also needs its rates to differ.
        job.style.omits_needs = settings.original.is_none();
        let mut exact = job.run(self, context)?;
        if !job.style.omits_needs {
            (exact.needs, exact.divisors) = Default::default();
        }
        let is_timed = !job.style.omits_needs && self.has_truth();
        if is_timed {
            // A threshold is for the function of time, and not for its transform.
            exact = exact.completed(&job.request, context)?;
            (job.request.transform, exact.for_floats) = (None, None);
        }
        let truths = [Function::False, Function::True].map(|truth| constant(&truth, &exact.domain));
        let signed = |body: &Body<Value>| {
            if is_timed { with_signs(values(body), &exact, context.budget) } else { Ok(values(body)) }
        };
        let cases: Vec<_> = exact.body.answers().map(signed).try_collect()?;
        let mut page =
            Page { cases, parameters: &parameters, topic: self.topic(), shown: Vec::new(), open: Vec::new() };
        match &self.results[..] {
            [only] => page.add_only(only, self.is_distribution),
            all => all.iter().for_each(|results| page.add(results)),
        }
        page.add_margins();
        let named = |body: &Body<Value>| {
            let (values, signs) = (values(body), signed(body)?);
            let one = |(name, shown): &(String, Shown)| match shown {
                Shown::Number(at) => Ok((name.clone(), values[*at].clone())),
                Shown::Truth(own) => truths[usize::from(truth(own, &signs) == Some(true))]
                    .clone()
                    .map(|truth| (name.clone(), truth.into())),
            };
            Ok::<_, Stop>(Body::Solution(Solution::of(page.shown.iter().map(one).try_collect()?)))
        };
        exact.body = exact.body.with_answers(named)?;
        match &mut exact.body {
            Body::Cases(unknowns, _) => *unknowns = page.shown.into_iter().map(|own| own.0).collect(),
            _ => exact.provisos.extend((!job.style.parameters.is_empty()).then(|| self.proviso.into())),
        }
        Ok(Report { topic: Some(page.topic), ..job.report(exact, context)? })
    }
}
