//! Adds the answers to an engineer's questions to a transfer function.

use std::f64::consts::TAU;

use itertools::Itertools;
use minora_algebra::{Exact, Failure, Result, Value};
use minora_budget::Stop;
use minora_model::{Body, Case, Entry, Expr, Fact, Function, Key, Solution, Symbol, Topic, Verdict};
use minora_poly::{Fraction, Poly};
use num_complex::Complex64 as Complex;

use super::draft::{Analysis, Draft, Question, transfer_in};
use super::numbers::{rounded, spoken};
use crate::network::Network;
use crate::transfer::Transfer;

/// The digits of a pole that has no formula, unless others are asked for, and the most that are known.
const DIGITS: u32 = 6;
const MAX_DIGITS: u32 = 14;

/// Further values of an answer, each with its name and its key.
type Values = Vec<(String, Key, Value)>;

impl Analysis<'_> {
    /// Runs a job on a transfer function that is multiplied out. The job may add symbols.
    fn on_transfer<T>(
        &self,
        value: &Value,
        exact: &Exact,
        job: impl FnOnce(&mut Transfer) -> Result<T>,
    ) -> Result<T> {
        let (domain, budget) = (&exact.domain, self.context.budget);
        let laplace = domain.variable_of("s").filter(|&own| !domain.is_in_call(own)).ok_or_else(|| {
            Failure::new(
                "the transfer function is no quotient of polynomials in s",
                "leave out --poles, --dc, --sections and --stability",
            )
        })?;
        job(&mut Transfer {
            value: value.expanded(budget)?.ok_or(Stop::Unverified)?,
            laplace,
            symbols: domain.symbols().to_vec(),
            nominal: domain.nominal_values(&self.nominal()),
            is_rounded: self.settings.digits.is_some(),
            simplify: &|value| domain.simplify(value, budget),
            budget,
        })
    }

    fn on_draft<T>(&self, draft: &Draft, job: impl FnOnce(&mut Transfer) -> Result<T>) -> Result<T> {
        self.on_transfer(&transfer_in(&draft.exact.body).ok_or(Stop::Unverified)?, &draft.exact, job)
    }

    /// The poles and the zeros at the nominal values.
    pub(super) fn nominal_roots(&self, draft: &Draft) -> Result<Vec<Complex>> {
        self.on_draft(draft, |transfer| {
            Ok([transfer.roots(true)?, transfer.roots(false)?]
                .into_iter()
                .flatten()
                .flatten()
                .filter_map(|root| root.value)
                .collect())
        })
    }

    /// Answers the questions other than that for the sensitivities. With `numbers`, all answers are numbers in those symbols.
    fn answers(
        &self,
        transfer: &mut Transfer,
        mut numbers: Option<&mut Vec<Symbol>>,
        topic: &mut Topic,
    ) -> Result<Values> {
        let (digits, is_asked) = (self.settings.digits.unwrap_or(DIGITS).min(MAX_DIGITS), |question| {
            self.questions.contains(&question)
        });
        let mut values = Values::new();
        let mut add = |transfer: &mut Transfer,
                       name: String,
                       key: Key,
                       formula: Option<Expr>,
                       value: Option<Complex>| {
            let (formula, symbols) = match &mut numbers {
                Some(symbols) => (None, &mut **symbols),
                None => (formula, &mut transfer.symbols),
            };
            let formula =
                formula.unwrap_or_else(|| rounded(value.unwrap_or(f64::INFINITY.into()), digits, symbols));
            values.push((
                self.circuit.network.unused(&name),
                key,
                if formula.is_zero() { Value::zero() } else { Value::Written(formula) },
            ));
        };
        if is_asked(Question::DcGain) {
            let (formula, value) = transfer.gain()?.unzip();
            add(
                transfer,
                "dc_gain".into(),
                Key::Own("dc_gain".into()),
                formula,
                value.flatten().map(Complex::from),
            );
            topic.remarks.extend(
                value
                    .flatten()
                    .map(|gain| format!("At the nominal values, the gain at DC is {}.", spoken(gain))),
            );
        }
        for kind in ["pole", "zero"].into_iter().filter(|_| is_asked(Question::PolesAndZeros)) {
            let roots = transfer.roots(kind == "pole")?.map_err(|degree| {
                Failure::new(format!("the {kind}s of a factor of degree {degree} have no formula, and its parts lack nominal values"), "give them values")
            })?;
            let nominal = roots.iter().map(|root| root.value.map(spoken)).collect::<Option<Vec<_>>>();
            topic.remarks.push(match nominal {
                _ if roots.is_empty() => format!("There is no {kind}."),
                Some(all) if roots.iter().any(|root| root.formula.is_some()) => {
                    let verb = if all.len() == 1 { " is" } else { "s are" };
                    format!("At the nominal values, the {kind}{verb} {} rad/s.", all.join(", "))
                }
                _ if roots.iter().any(|root| root.formula.is_none()) => {
                    format!("The {kind}s are in rad/s. The numbers are rounded, and for the nominal values.")
                }
                _ => format!("The {kind}s are in rad/s."),
            });
            topic.facts.extend(roots.is_empty().then(|| (format!("{kind}s"), Fact::Names(Vec::new()))));
            for (root, number) in roots.into_iter().zip(1..) {
                add(
                    transfer,
                    format!("{kind}{number}"),
                    Key::Item(format!("{kind}s")),
                    root.formula,
                    root.value,
                );
            }
        }
        if is_asked(Question::Sections) {
            let sections = transfer.sections()?;
            topic.remarks.extend(sections.is_empty().then(|| "There is no second-order section.".into()));
            for [omega, quality] in sections.iter().filter_map(|section| section.values) {
                topic.remarks.push(format!(
                    "At the nominal values, a section has the frequency {} Hz and a Q of {}.",
                    spoken(omega / TAU),
                    spoken(quality)
                ));
            }
            for (which, name) in ["omega0", "Q"].into_iter().enumerate() {
                topic.facts.extend(sections.is_empty().then(|| (name.into(), Fact::Names(Vec::new()))));
                for (section, number) in sections.iter().zip(1..) {
                    let own = if sections.len() == 1 { name.into() } else { format!("{name}_{number}") };
                    let (formula, value) = (
                        section.formulas.as_ref().map(|both| both[which].clone()),
                        section.values.map(|both| both[which].into()),
                    );
                    add(transfer, own, Key::Item(name.into()), formula, value);
                }
            }
        }
        Ok(values)
    }

    /// (x/H) dH/dx for each symbolic part x.
    fn sensitivities(&self, value: &Value, exact: &mut Exact) -> Result<Values> {
        let parts = exact.domain.parameters.iter().cloned().zip(0..).filter(|part| part.0 != "s");
        let (names, variables): (Vec<String>, Vec<usize>) = parts.unzip();
        if names.is_empty() || value.is_zero() {
            let cause = "sensitivities need a symbolic part, and a transfer function that is not zero";
            return Err(Failure::new(cause, "choose parts with --symbolic"));
        }
        let named = |(name, value): (String, Value)| {
            (
                self.circuit.network.unused(&format!("S_{name}")),
                Key::Entry("sensitivities".into(), name),
                value,
            )
        };
        Ok(names
            .into_iter()
            .zip(exact.sensitivities(value, &variables, self.context.budget)?)
            .map(named)
            .collect())
    }

    /// The conditions for stability.
    fn stability(&self, value: &Value, exact: &Exact) -> Result<Values> {
        if exact.graph.is_some() {
            let cause = "the conditions for stability need the transfer function multiplied out";
            return Err(Failure::new(
                cause,
                "ask for --form compact, or make fewer parts symbolic with --symbolic",
            ));
        }
        let all = self.on_transfer(value, exact, |own| {
            exact.stability_conditions(own.value.denominator(), own.laplace, own.budget)
        })?;
        let name = |number: usize| self.circuit.network.unused(&format!("condition{number}"));
        Ok(all
            .into_iter()
            .zip(1..)
            .map(|(own, number)| (name(number), Key::Item("conditions".into()), own.into()))
            .collect())
    }

    /// The same as [`Self::answers`] for a transfer function in the nested form: from its expansion if that is small, and else
    /// as numbers. Also gives the symbols that those have.
    fn answers_to_nested(
        &self,
        draft: &Draft,
        is_approximate: bool,
        topic: &mut Topic,
    ) -> Result<(Values, Vec<Symbol>)> {
        let (system, mut symbols) = (&draft.job.input.as_read, draft.exact.domain.symbols().to_vec());
        if is_approximate || self.is_small(system)? {
            let expanded = self.expanded(system.clone())?;
            if expanded.exact.domain.symbols() == symbols {
                return self.on_draft(&expanded, |transfer| {
                    Ok((self.answers(transfer, None, topic)?, transfer.symbols.clone()))
                });
            }
        }
        let is_usable =
            |network: &&Network| network.symbols.parameters().len() <= 1 && self.conditions.is_none();
        let network = self.circuit.at_nominal.as_ref().filter(is_usable).ok_or_else(|| {
            Failure::new(
                "the circuit is too large for these formulas, and lacks nominal values",
                "give its parts values, or make fewer of them symbolic",
            )
        })?;
        topic.remarks.push("The expansion is too large, so the questions get numbers. --approximate or --symbolic give formulas.".into());
        let at_nominal = self.expanded(network.system(self.context.budget)?)?;
        Ok((
            self.on_draft(&at_nominal, |transfer| self.answers(transfer, Some(&mut symbols), topic))?,
            symbols,
        ))
    }

    /// A transfer function, and then the answer to each question.
    fn values(
        &self,
        value: Value,
        draft: &mut Draft,
        is_approximate: bool,
        topic: &mut Topic,
    ) -> Result<Values> {
        let mut values = Values::new();
        if self
            .questions
            .iter()
            .any(|question| !matches!(question, Question::Sensitivities | Question::Stability))
        {
            let symbols;
            (values, symbols) = match draft.exact.graph {
                Some(_) => self.answers_to_nested(draft, is_approximate, topic)?,
                None => self.on_transfer(&value, &draft.exact, |own| {
                    Ok((self.answers(own, None, topic)?, own.symbols.clone()))
                })?,
            };
            draft.exact.domain.adopt(&symbols, self.context.budget)?;
        }
        if self.questions.contains(&Question::Sensitivities) {
            values.extend(self.sensitivities(&value, &mut draft.exact)?);
            topic
                .remarks
                .push("Each S is the relative change of the transfer function over that of a part.".into());
        }
        if self.questions.contains(&Question::Stability) {
            values.extend(self.stability(&value, &draft.exact)?);
            topic.remarks.push(
                "All its poles have a negative real part just where each condition is positive.".into(),
            );
        }
        Ok([vec![(self.circuit.network.unused("H"), Key::Own("transfer".into()), value)], values].concat())
    }

    /// Adds the answers to each case that holds for almost every s. All get the same names, with infinity for what one lacks.
    fn add_to_cases(
        &self,
        mut cases: Vec<Case<Value>>,
        draft: &mut Draft,
        topic: &mut Topic,
    ) -> Result<Body<Value>> {
        let (laplace, mut all) = (draft.exact.domain.variable_of("s"), Vec::new());
        let has = |conditions: &[Expr], variable: usize| {
            conditions.iter().flat_map(Expr::polys).any(|own| own.degree(variable) > 0)
        };
        cases.retain(|case| laplace.is_none_or(|laplace| !has(&case.zero, laplace)));
        for case in &mut cases {
            let is_tied = (0..draft.exact.domain.parameters.len()).any(|part| has(&case.zero, part));
            let found = match case.answer().and_then(transfer_in) {
                Some(_) if is_tied && self.questions.contains(&Question::Sensitivities) => {
                    Err(Failure::new("the parts cannot vary alone here", ""))
                }
                value => {
                    value.map(|value| self.values(value, draft, false, &mut Topic::default())).transpose()
                }
            };
            all.push(match found {
                Err(Failure::Refused(refusal)) => {
                    case.verdict = Verdict::Lacking(refusal.cause);
                    None
                }
                other => other?,
            });
        }
        let kind = |key: &Key| match key {
            Key::Own(kind) | Key::Item(kind) | Key::Entry(kind, _) => kind.clone(),
        };
        let longest = all
            .iter()
            .flatten()
            .sorted_by_key(|values| std::cmp::Reverse(values.len()))
            .flatten()
            .unique_by(|own| &own.0)
            .collect_vec();
        let first_of_kind = |key: &Key| longest.iter().position(|own| kind(&own.1) == kind(key));
        let names;
        (names, topic.keys) = longest
            .iter()
            .sorted_by_key(|own| first_of_kind(&own.1))
            .map(|own| (own.0.clone(), own.1.clone()))
            .unzip::<_, _, Vec<_>, _>();
        let infinity = Value::from(Fraction::from(Poly::variable(
            draft.exact.domain.call(Function::Infinity, Vec::new()),
        )));
        for (case, values) in cases.iter_mut().zip(&all) {
            let Some(values) = values else { continue };
            let value = |name: &String| {
                (
                    name.clone(),
                    values.iter().find(|own| own.0 == *name).map_or(&infinity, |own| &own.2).clone(),
                )
            };
            case.verdict = Verdict::Holds(Body::Solution(Solution::of(names.iter().map(value).collect())));
        }
        Ok(Body::Cases(names, cases))
    }

    /// Gives a draft a value for each question.
    pub(super) fn add_answers(
        &self,
        draft: &mut Draft,
        is_approximate: bool,
        topic: &mut Topic,
    ) -> Result<()> {
        draft.exact.body = match draft.exact.body.clone() {
            _ if self.questions.is_empty() => return Ok(()),
            Body::Cases(_, cases) => self.add_to_cases(cases, draft, topic)?,
            body => {
                let values =
                    self.values(transfer_in(&body).ok_or(Stop::Unverified)?, draft, is_approximate, topic)?;
                topic.keys = values.iter().map(|value| value.1.clone()).collect();
                Body::Solution(Solution::of(
                    values.into_iter().map(|(name, _, value)| (name, value)).collect(),
                ))
            }
        };
        Ok(())
    }
}
