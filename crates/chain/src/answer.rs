//! Asks the engine for the values of a chain.

use std::sync::Mutex;

use minora_algebra::{Command, Failure, Profile, Question, Result, Solver, Value};
use minora_budget::{Budget, Stop};
use minora_domain::Domain;
use minora_model::{Body, Function, Solution, System, Verdict};
use minora_poly::{Fraction, Poly};
use minora_source::Sources;

use crate::checker::{Checker, Halt, Precision, Space};
use crate::equations::{Equations, not_unique};
use crate::language::{self, Operator, Term};
use crate::plan::{Column, Results, Shown, time_of};
use crate::values::{Cached, Values};
use crate::walk::Walk;

/// Properties of a chain, ready to be answered.
pub struct Chain {
    /// If the answer is one system's, this is it. Its weights are the values that a graph refers to.
    pub(crate) equations: Equations,
    pub(crate) method: Method,
    pub(crate) results: Vec<Results>,
    /// Whether those are the shares of a distribution.
    pub(crate) is_distribution: bool,
    /// The closed classes of a distribution that has one for each, with the names of their states.
    pub(crate) classes: Vec<Vec<String>>,
    /// The states and the transitions that were built.
    pub(crate) size: [usize; 2],
    /// What must not vanish.
    pub(crate) proviso: &'static str,
}

/// How the values are found.
pub enum Method {
    /// From the equations.
    Solve,
    /// From equations that are built anew, without the transitions that vanish.
    Narrow(Walk),
    /// Query by query. The texts are those that a fault may stand in.
    Check(Space, Vec<Column>, Sources),
}

/// The value that stands for a constant, which the system must have.
pub fn constant(function: &Function, domain: &Domain) -> minora_budget::Result<Fraction> {
    let variable = domain.symbols().iter().position(|symbol| symbol.is_call_of(function));
    Ok(Poly::variable(variable.ok_or(Stop::Unverified)?).into())
}

/// The Laplace transforms of a column: of a query with a time, of a constant, or of the sum of both, which is a margin.
fn transforms(
    checker: &mut Checker,
    Column { term, states, is_margin }: &Column,
    budget: &Budget,
) -> std::result::Result<Vec<language::Value>, Halt> {
    let (query, rest) = match term {
        _ if !is_margin => return checker.measured(term, states, Precision::Transform),
        Term::Apply(Operator::Plus, operands, _) if time_of(&operands[0]).is_some() => {
            (Some(&operands[0]), &operands[1])
        }
        _ => (None, term),
    };
    let (step, mut all) = (Fraction::coprime(Poly::one(), Poly::variable(0)), Vec::new());
    let moving =
        query.map(|own| checker.measured(own, states, Precision::Transform)).transpose()?.unwrap_or_default();
    for (at, value) in checker.values(rest, states)?.into_iter().enumerate() {
        // Of an infinite margin, only the sign is needed.
        let value =
            if value.infinity() == 0 { value.fraction() } else { Poly::from(value.infinity()).into() };
        let sum = moving.get(at).map_or_else(Fraction::zero, |own| own.clone().fraction());
        all.push(language::Value::Real(sum.plus(&value.times(&step, budget)?, budget)?));
    }
    Ok(all)
}

fn checked(
    space: &Space,
    columns: &[Column],
    weights: &[Fraction],
    solver: &mut Solver,
) -> std::result::Result<Vec<Value>, Halt> {
    let (values, domain, mut all) = (Mutex::<Values>::default(), solver.domain, Vec::new());
    let budget = solver.context.budget;
    let mut checker = Checker::new(space, weights, &values, solver)?;
    for column in columns {
        let found = match space.time {
            Some(_) => transforms(&mut checker, column, budget)?,
            None => checker.values(&column.term, &column.states)?,
        };
        for value in found {
            all.push(Value::from(match value {
                language::Value::Infinite { .. } if column.is_margin => Poly::from(value.infinity()).into(),
                language::Value::Infinite { is_negative: true } => {
                    constant(&Function::Infinity, domain)?.negated()
                }
                language::Value::Infinite { .. } => constant(&Function::Infinity, domain)?,
                finite => finite.fraction(),
            }));
        }
    }
    Ok(all)
}

impl Chain {
    /// The system that conditions on the parameters are added to.
    pub fn system(&self) -> &System {
        &self.equations.system
    }

    pub(crate) fn has_truth(&self) -> bool {
        self.results.iter().flat_map(|own| &own.rows).any(|row| matches!(row.1, Shown::Truth(_)))
    }

    fn values(&self, system: &System, solver: &mut Solver) -> Result<Vec<Value>> {
        let (values, budget) = (Mutex::<Values>::default(), solver.context.budget);
        let found = match &self.method {
            Method::Solve => self.equations.solved(system, solver)?,
            Method::Narrow(walk) => {
                let mut values = Cached::new(&values, budget);
                let graph = walk.graph.narrowed(&system.weights, &values, solver)?.0;
                match (Walk { graph, roots: walk.roots.clone(), ..*walk }).equations(
                    &mut values,
                    solver.context.variables,
                    budget,
                ) {
                    Err(Stop::Unverified) => return Err(not_unique()),
                    Err(other) => return Err(other.into()),
                    Ok((own, _)) => own.solved(&own.system, solver)?,
                }
            }
            Method::Check(space, columns, sources) => {
                return checked(space, columns, &system.weights, solver).or_else(|halt| match halt {
                    Halt::Engine(failure) => Err(failure),
                    Halt::Fault(found) => {
                        // A case has no place to point at, so its cause quotes the text.
                        let quoted = sources.diagnostic(found.place, &found.message, "").message().to_owned();
                        let cause = if solver.is_case() { quoted } else { found.message };
                        budget.poll(0)?;
                        Err(Failure::new(cause, found.hint).at(found.place))
                    }
                });
            }
        };
        let infinity = || Ok(constant(&Function::Infinity, solver.domain)?.into());
        found.into_iter().map(|value| value.map_or_else(infinity, Ok)).collect()
    }
}

impl Question for Chain {
    fn profile(&self) -> Profile {
        let (solve, is_one_system) = (Command::Solve.profile(), !matches!(self.method, Method::Check(..)));
        Profile {
            noun: if self.has_truth() { "a truth value" } else { "a chain's answer" },
            is_function: !self.has_truth(),
            has_minors: false,
            has_graph: is_one_system,
            has_own_series: is_one_system,
            ..solve
        }
    }

    fn unknowns(&self, _: &System) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// The values that the results refer to.
    fn answer(&self, system: &System, solver: &mut Solver) -> Result<Verdict<Value>> {
        match self.values(system, solver) {
            Ok(values) => {
                let named = values.into_iter().zip(0..).map(|(value, at)| (format!("#{at}"), value));
                Ok(Verdict::Holds(Body::Solution(Solution::of(named.collect()))))
            }
            Err(failure) => solver.refuse(failure),
        }
    }
}
