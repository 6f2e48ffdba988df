//! From a question to exact values: narrows the domain, asks, and guards the answer.

use std::borrow::Cow;
use std::sync::Arc;

use minora_budget::Stop;
use minora_domain::{Domain, Failure, Knowledge, Result, rewritten};
use minora_gj::{Assumption, Context, Naming};
use minora_model::{Body, System, Verdict};
use minora_poly::Fraction;

use crate::exact::{Exact, within};
use crate::guard::{self, Finding};
use crate::request::{Input, Question, Request};
use crate::solver::Solver;
use crate::{cases, point};

/// The domain and the system under the assumptions. A split into cases keeps them as its first conditions, unless some
/// parameters must stay free to vary.
fn narrowed(input: &Input, request: &Request, context: &Context) -> Result<(Domain, System)> {
    let (varied, seed, budget) = (request.varied(), request.fingerprint, context.budget);
    let (mut domain, mut system) =
        input.domain.clone().with_calls_narrowed(input.system.clone(), &varied, seed, budget)?;
    if request.cases.is_none() || !varied.is_empty() && !domain.given.zero.is_empty() {
        (domain, system) = domain.narrowed(system, &varied, seed, budget)?;
    }
    if let Some(&fixed) = varied.iter().find(|&&parameter| domain.is_fixed(parameter, &system)) {
        let cause = format!("`{}` cannot vary, since the assumed equations fix it", domain.parameters[fixed]);
        return Err(Failure::new(
            cause,
            "give its value with --at, or assume an equation that another parameter can be solved from",
        ));
    }
    Ok((domain, system))
}

/// One answer by the fast methods.
fn generic(
    question: &dyn Question,
    system: &System,
    domain: &Domain,
    request: &Request,
    context: &Context,
) -> Result<Exact> {
    let (profile, is_plain) =
        (question.profile(), request.derivatives.is_empty() && request.transform.is_none());
    let series = request
        .series
        .filter(|own| profile.has_own_series && is_plain && !domain.is_in_call(own.centre.variable));
    let naming = match series {
        _ if request.names_minors => Naming::Minors,
        Some(series) => Naming::Series(series),
        None if request.transform.is_some() => Naming::Expanded,
        None if request.prefers_graph && profile.has_graph && request.series.is_none() => Naming::Nested,
        None => Naming::Expanded,
    };
    let at_point = system
        .point
        .iter()
        .map(|(own, value)| (domain.parameters[*own].clone(), point::approximately(value, domain)));
    let nominal = [request.nominal.clone(), at_point.collect()].concat();
    let nominal = if nominal.is_empty() { Vec::new() } else { domain.nominal_values(&nominal) };
    let is_strict = !system.point.is_empty() || request.series.is_some();
    let omits_assumptions = request.omits_needs && !domain.has_doubts() && !is_strict;
    let context = &Context { nominal: &nominal, omits_assumptions, ..within(domain, context) };

    let mut solver = Solver::new(domain, context, naming, None);
    solver.is_strict = is_strict;
    solver.is_last = is_plain && !is_strict && naming == Naming::Expanded;
    solver.prefers_products = request.prefers_products;
    let Verdict::Holds(body) = question.answer(system, &mut solver)? else {
        return Err(Stop::Unverified.into());
    };
    let Solver { needs, provisos, graph, pivots, input, extended, .. } = solver;
    let input = input.unwrap_or_else(|| Arc::clone(&system.matrix));
    let mut exact = Exact::new(extended.unwrap_or_else(|| domain.clone()), body, input, system);
    if context.relations.is_some() {
        // Simplifying by a relation may change a denominator into one that is no divisor of the pivot minor.
        exact.divisors.extend(exact.body.entries().flat_map(|value| value.polys()[1].clone()).cloned());
        exact.divisors.sort();
        exact.divisors.dedup();
        let divisors = exact.divisors.iter().flat_map(Assumption::not_zero).map(|need| match need {
            Assumption::Formula(poly) => Ok(context.simplify(&poly.into())?.numerator().clone()),
            Assumption::Minor(_) => Err(Stop::Unverified),
        });
        exact.divisors = divisors.collect::<std::result::Result<_, _>>()?;
    }
    Ok(Exact { needs, provisos, pivots, series, graph: (naming == Naming::Nested).then_some(graph), ..exact })
}

/// An answer may hold at its point though something that it needs vanishes there, since other pivots would have done. It then
/// agrees with the answer at that point, and takes the needs of that.
fn with_needs_at_point(
    mut exact: Exact,
    question: &dyn Question,
    system: &System,
    request: &Request,
    context: &Context,
) -> Result<Exact> {
    let (domain, budget) = (&exact.domain, context.budget);
    let at_point = |value: &Fraction| point::substituted(value, &system.point, domain, budget);
    let mut vanishes = exact.needs.iter().any(|need| matches!(need, Assumption::Minor(_)));
    for poly in exact.needed_polys() {
        vanishes |= at_point(&poly.clone().into())?.is_some_and(|own| own.is_zero());
    }
    if !vanishes
        || exact.graph.is_some()
        || matches!(exact.body, Body::Eigen(_))
        || system.point.iter().any(|own| domain.is_in_call(own.0))
    {
        return Ok(exact);
    }
    let Ok(there) = rewritten(system, &mut |value| at_point(value))? else { return Ok(exact) };
    let there = generic(question, &there, domain, &Request { series: None, ..request.clone() }, context)?;
    let [ours, theirs] = [&exact, &there].map(|own| {
        own.body.try_map(|value| {
            value.expanded(budget).ok().flatten().and_then(|own| at_point(&own).ok()?).ok_or(())
        })
    });
    if ours.is_ok() && ours == theirs {
        (exact.needs, exact.input) = (there.needs, there.input);
    }
    Ok(exact)
}

/// The answer to a question, before its derivatives and its series.
pub fn run(question: &dyn Question, input: &Input, request: &Request, context: &Context) -> Result<Exact> {
    let (mut input, mut is_loose) = (Cow::Borrowed(input), false);
    loop {
        let (domain, system) = narrowed(&input, request, context)?;
        let time = request.transform.map(|transform| system.weights[transform.time].clone());
        if request.cases.is_some() {
            return Ok(Exact {
                time,
                ..cases::all(question, &system, &domain, request, &within(&domain, context))?
            });
        }
        // Only a field has factors and roots, and an assumed equation brings no tower.
        let needs_site = is_loose || domain.equation().is_some() && question.profile().has_roots;
        let exact = match needs_site {
            true => cases::generic(question, &system, &domain, request, &within(&domain, context))?,
            false => generic(question, &system, &domain, request, context)?,
        };
        match guard::inspect(&exact, context)? {
            Finding::Sound { is_complete } => {
                let exact = Exact { is_untested: !is_complete, time, ..exact };
                return if system.point.is_empty() {
                    Ok(exact)
                } else {
                    with_needs_at_point(exact, question, &system, request, context)
                };
            }
            Finding::Retry(knowledge) => {
                let knowledge = Knowledge { keeps_angles: false, ..knowledge };
                input = Cow::Owned(Input::new(input.as_read.clone(), &knowledge, context.budget)?);
            }
            Finding::Hidden(_) if domain.knowledge.keeps_angles => {
                input = Cow::Owned(Input::new(input.as_read.clone(), &Knowledge::default(), context.budget)?);
            }
            Finding::Hidden(_) if !is_loose && domain.has_loose_relations() => is_loose = true,
            Finding::Hidden(zero) => return Err(guard::refusal(zero, &exact.domain)),
        }
    }
}
