//! From properties to the values that must be found for them.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use minora_model::Place;
use minora_poly::Fraction;
use minora_source::{Failure, fault, with_stack};

use crate::checker::{Space, no_state};
use crate::condition::Condition;
use crate::graph::{Graph, State};
use crate::language::{Evaluator, Filter, Horizon, Names, Operator, Query, Term, Type, Value};
use crate::model::{Aim, Earning, Model, RewardKind, Valuations, Workshop};
use crate::values::Cached;

/// The most states that get a result each.
const MAX_RESULTS: usize = 100_000;

/// A property with its names resolved.
#[derive(Clone)]
pub struct Asked {
    /// What tells it from the others: in the name of its value, in JSON, and for people.
    pub number: String,
    pub key: String,
    pub text: String,
    pub term: Term,
    pub kind: Type,
}

/// A term whose values are needed in some states. Of an infinite margin, only the sign is.
pub struct Column {
    pub term: Term,
    pub states: Vec<State>,
    pub is_margin: bool,
}

/// A result, by the positions of its values among those of all columns.
#[derive(Clone, PartialEq)]
pub enum Shown {
    Number(usize),
    Truth(Condition),
}

/// The results of a property, each with the name of its state.
pub struct Results {
    pub number: String,
    pub key: String,
    pub text: String,
    pub rows: Vec<(String, Shown)>,
}

/// The initial states, or all if there are none or `is_whole`.
pub fn roots(graph: &Graph, is_whole: bool) -> minora_source::Result<Vec<State>> {
    few(if is_whole || graph.initial.is_empty() { graph.states() } else { graph.initial.clone() })
}

fn few(states: Vec<State>) -> minora_source::Result<Vec<State>> {
    if states.len() > MAX_RESULTS {
        let message = format!("over {MAX_RESULTS} states would get a result each");
        return fault(Place::default(), message, "add a --query, or choose states with --initial");
    }
    Ok(states)
}

impl Asked {
    /// The property itself, or for a range its two ends.
    pub fn parts(self) -> Vec<Self> {
        let Some((Query::Filter(Filter::Range), operands, place)) = self.term.as_query() else {
            return vec![self];
        };
        let end = |(filter, name, words)| Self {
            number: format!("{}_{name}", self.number),
            key: format!("{} ({name})", self.key),
            text: format!("{}, with the {words} value", self.text),
            term: Term::Apply(Operator::Query(Query::Filter(filter)), operands.to_vec(), place),
            kind: self.kind,
        };
        [(Filter::Min, "min", "least"), (Filter::Max, "max", "greatest")].map(end).into()
    }
}

/// The one time that a query of a continuous chain has in its bounds, if it has one that is not 0.
pub fn time_of(term: &Term) -> Option<Fraction> {
    let bounds = match term.as_query()? {
        (Query::Until { are_strict, .. }, [_, _, Term::Value(earliest), ..], _)
            if are_strict[0] && earliest.clone().fraction().is_zero() =>
        {
            return None;
        }
        (Query::Until { .. }, operands, _) => &operands[2..],
        (Query::Reward(Horizon::Steps | Horizon::Instant), operands, _) => &operands[1..],
        _ => return None,
    };
    let values = bounds
        .iter()
        .map(|bound| if let Term::Value(value) = bound { Some(value.clone().fraction()) } else { None });
    let time = values
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .skip_while(Fraction::is_zero)
        .dedup()
        .exactly_one()
        .ok()?;
    Some(time).filter(|own| !own.is_number() || !own.numerator().leading().is_negative())
}

/// The times of the queries that have thresholds in a condition, outside of other queries.
fn times_in(condition: &Term) -> Vec<Fraction> {
    match condition.bare() {
        _ if condition.is_qualitative() => Vec::new(),
        Term::Apply(operator, operands, _) if operator.is_comparison() && time_of(&operands[0]).is_some() => {
            Vec::from_iter(time_of(&operands[0]))
        }
        Term::Apply(Operator::Query(query), ..) if !matches!(query, Query::Filter(_)) => Vec::new(),
        Term::Apply(_, operands, _) => with_stack(|| operands.iter().flat_map(times_in).collect()),
        _ => Vec::new(),
    }
}

/// The time that all properties are queries at, if the chain is continuous and there is one.
pub fn common_time(all: &[Asked], model: &dyn Model) -> Option<Fraction> {
    let time = |asked: &Asked| match asked.kind {
        Type::Bool => times_in(&asked.term).into_iter().dedup().exactly_one().ok(),
        _ => time_of(&asked.term),
    };
    all.iter().map(time).dedup().exactly_one().ok()?.filter(|_| model.is_continuous())
}

/// Builds all states, once for each kind of reward that is asked for.
pub fn space(
    all: &[Asked],
    model: &mut dyn Model,
    names: &mut Names,
    seed: u64,
    workshop: &mut Workshop,
) -> Result<Space, Failure> {
    let (mut rewards, mut constants) = (BTreeMap::new(), BTreeMap::new());
    let values = Cached::new(workshop.values, workshop.budget);
    for asked in all {
        asked.term.each(&mut |term| match term {
            Term::Apply(Operator::Query(Query::Reward(horizon)), operands, _) => {
                rewards.insert(RewardKind::of(*horizon, operands), Vec::new());
            }
            Term::Value(Value::Real(value)) if !value.is_number() => {
                constants.insert(value.clone(), values.id(value.clone()));
            }
            _ => {}
        });
    }
    let mut last = None;
    for (&kind, earned) in &mut rewards {
        drop(last.take());
        let built = last.insert(model.graph(
            &Aim { earning: Earning::Rewards(kind), ..Aim::default() },
            names,
            workshop,
        )?);
        *earned = std::mem::take(&mut built.0.rewards);
    }
    let (graph, states): (Graph, Arc<dyn Valuations>) =
        last.map_or_else(|| model.graph(&Aim::default(), names, workshop), Ok)?;
    Ok(Space {
        graph,
        states,
        rewards,
        constants,
        deadlock: names.mark("deadlock"),
        time: common_time(all, model).map(|time| values.id(time)),
        seed,
    })
}

/// Whether a property adds up rewards without end, so that it matters whether they vanish.
pub fn has_total(term: &Term) -> bool {
    term.has(|inner| matches!(inner.as_query(), Some((Query::Reward(Horizon::Total), ..))))
}

pub struct Planner<'p, 'a> {
    pub space: &'p Space,
    pub evaluator: Evaluator<'a>,
    pub has_parameters: bool,
    /// Whether the states may differ from case to case.
    pub may_narrow: bool,
    pub columns: Vec<Column>,
}

impl Planner<'_, '_> {
    /// Adds a column, and gives the positions of its values.
    fn column(&mut self, term: Term, states: &[State], is_margin: bool) -> std::ops::Range<usize> {
        let first = self.columns.iter().map(|column| column.states.len()).sum();
        self.columns.push(Column { term, states: states.to_vec(), is_margin });
        first..first + states.len()
    }

    /// The condition in each state, with each outermost threshold that may depend on a parameter as the sign of a margin.
    fn conditions(&mut self, term: &Term, states: &[State]) -> Vec<Condition> {
        let is_open = |inner: &Term| {
            inner.as_query().is_some() || matches!(inner, Term::Value(value) if value.has_parameter())
        };
        let (margin, operator) = match term.bare() {
            _ if !self.has_parameters && self.space.time.is_none()
                || !term.has(is_open)
                || term.is_qualitative() =>
            {
                (term.clone(), Operator::Above)
            }
            Term::Apply(Operator::Not, operands, _) => {
                return self.conditions(&operands[0], states).into_iter().map(Condition::negated).collect();
            }
            Term::Apply(operator @ (Operator::And | Operator::Or), operands, _) => {
                let parts = operands.iter().map(|operand| self.conditions(operand, states)).collect_vec();
                let joined = |at: usize| {
                    Condition::Joined(
                        *operator == Operator::And,
                        parts.iter().map(|part| part[at].clone()).collect(),
                    )
                };
                return (0..states.len()).map(joined).collect();
            }
            Term::Apply(operator @ (Operator::Equals | Operator::Differs), operands, _)
                if operands.iter().any(|own| !times_in(own).is_empty()) =>
            {
                let [left, right] = [0, 1].map(|at| self.conditions(&operands[at], states));
                let compared = |(left, right): (Condition, Condition)| {
                    let right = if *operator == Operator::Equals { right } else { right.negated() };
                    let neither =
                        Condition::Joined(true, vec![left.clone().negated(), right.clone().negated()]);
                    Condition::Joined(false, vec![Condition::Joined(true, vec![left, right]), neither])
                };
                return left.into_iter().zip(right).map(compared).collect();
            }
            Term::Apply(operator, operands, place) if operator.is_comparison() => {
                let subtracted = Term::Apply(Operator::Minus, vec![operands[1].clone()], *place);
                (Term::Apply(Operator::Plus, vec![operands[0].clone(), subtracted], *place), *operator)
            }
            _ => (term.clone(), Operator::Above),
        };
        self.column(margin, states, true).map(|at| Condition::Sign(at, operator)).collect()
    }

    pub fn results(&mut self, asked: Asked) -> minora_source::Result<Results> {
        let (Space { graph, states: valuations, .. }, is_truth) = (self.space, asked.kind == Type::Bool);
        // As in PRISM, a condition holds if it does in all initial states.
        let (mut term, mut states) = (&asked.term, None);
        let mut needs_all = Some(true).filter(|_| !graph.initial.is_empty());
        if let Some((Query::Filter(filter), [inner, condition], place)) = asked.term.as_query() {
            let is_quantifier = [Filter::ForAll, Filter::Exists, Filter::State].contains(&filter);
            let is_open = is_quantifier
                && is_truth
                && (self.has_parameters || self.space.time.is_some())
                && !self.may_narrow;
            if !condition.has_query() && (filter == Filter::Print || is_open) {
                let holds = self
                    .evaluator
                    .holds_in(condition, 0..graph.len() as State, |state, at| valuations.value(state, at))?;
                let chosen = holds.iter().positions(|&holds| holds).map(|state| state as State).collect_vec();
                let most = if filter == Filter::State { 1 } else { MAX_RESULTS };
                if chosen.is_empty() {
                    return no_state(place);
                } else if !is_open || chosen.len() <= most {
                    let sorted =
                        few(chosen)?.into_iter().sorted_by_cached_key(|&state| valuations.order(state));
                    (term, states, needs_all) =
                        (inner, Some(sorted.collect()), is_open.then_some(filter != Filter::Exists));
                }
            } else if filter == Filter::Print {
                return fault(
                    place,
                    "the states that {} prints are chosen by a query",
                    "print all, or count those",
                );
            }
        }
        let states = states.map_or_else(|| roots(graph, false), Ok)?;
        let shown = match (is_truth, needs_all) {
            (true, Some(needs_all)) => {
                vec![Shown::Truth(Condition::Joined(needs_all, self.conditions(term, &states)))]
            }
            (true, None) => self.conditions(term, &states).into_iter().map(Shown::Truth).collect(),
            (false, _) => self.column(term.clone(), &states, false).map(Shown::Number).collect(),
        };
        let rows = states.iter().map(|&state| valuations.spelled(state)).zip(shown).collect();
        Ok(Results { number: asked.number, key: asked.key, text: asked.text, rows })
    }
}
