//! Asks a question in each region of the parameter space, or in all of it modulo some equations.

use std::sync::Arc;

use itertools::Itertools;
use minora_budget::{Budget, Stop};
use minora_cases::{Branch, Conditions, Site, Task, split};
use minora_domain::{Domain, Failure, Judgement, Result};
use minora_gj::{self as gj, Assumption, Context, Naming, Truncation};
use minora_model::{Body, Case, Expr, Matrix, System, Verdict};
use minora_poly::{Fraction, Poly};

use crate::commands::NOT_REAL;
use crate::eigen::{Extensions, with_roots};
use crate::exact::{Exact, within};
use crate::request::{Question, Request};
use crate::solver::Solver;
use crate::transform::with_poles_apart;
use crate::univariate::{X, degree};
use crate::value::Value;

fn ask(
    question: &dyn Question,
    system: &System,
    domain: &Domain,
    is_case: bool,
    site: &mut Site,
) -> Result<Verdict<Fraction>> {
    let (context, mut failure) = (site.context, None);
    let mut solver = Solver::new(domain, context, Naming::Expanded, Some(site));
    solver.is_case = is_case;
    let verdict = question.answer(system, &mut solver)?.map(&mut |value| {
        let expanded = value.expanded(context.budget).and_then(|own| own.ok_or(Stop::Unverified));
        expanded.map_err(|stop| failure = Some(stop)).unwrap_or_else(|()| Fraction::zero())
    });
    failure.map_or(Ok(verdict), |stop| Err(stop.into()))
}

/// A polynomial from its first Taylor coefficient that is not zero here, with that coefficient and its power.
fn from_lowest(
    poly: &Poly,
    series: &Truncation,
    site: &mut Site,
) -> minora_budget::Result<Option<(Fraction, Poly, i64)>> {
    let (context, base) = (site.context, Fraction::from(series.base()));
    let whole = Truncation { order: poly.degree(series.centre.variable) as i64, ..*series };
    let mut rest = Fraction::from(poly.clone());
    for (power, coefficient) in whole.of(&rest, context)? {
        if !site.is_zero(coefficient.numerator())? {
            return Ok(Some((rest, coefficient.numerator().clone(), power)));
        }
        let term = coefficient.times(&base.pow(power as u64, context.budget)?, context.budget)?;
        rest = rest.plus(&term.negated(), context.budget)?;
    }
    Ok(None)
}

/// The verdict for all values near the centre of a series. It needs only the lowest Taylor coefficients, so that no condition
/// has the series' variable.
fn ask_near(
    question: &dyn Question,
    system: &System,
    domain: &Domain,
    series: &Truncation,
    site: &mut Site,
) -> Result<Verdict<Fraction>> {
    for (divisor, _) in &system.divisors {
        let divisor = site.apply(&divisor.clone().into())?;
        match from_lowest(divisor.numerator(), series, site)? {
            Some((_, lowest, _)) => site.needed.push(lowest),
            None => return Ok(Verdict::Undefined),
        }
    }
    let verdict = ask(question, system, domain, true, site)?;
    let has_roots = matches!(&verdict, Verdict::Holds(Body::Eigen(spaces)) if spaces.iter().any(|own| degree(&own.value) > 1));
    let mut has_branch_point = false;
    for need in std::mem::take(&mut site.needed) {
        let (_, lowest, power) = from_lowest(&need, series, site)?.ok_or(Stop::Unverified)?;
        has_branch_point |= has_roots && power > 0;
        site.needed.push(lowest);
    }
    let Verdict::Holds(body) = verdict else { return Ok(verdict) };
    if has_branch_point {
        return Ok(Verdict::Lacking("no series is known, since eigenvalues may meet at its centre".into()));
    }
    let budget = site.context.budget;
    let without_zeros = |value: &Fraction| {
        let Some((above, ..)) = from_lowest(value.numerator(), series, site)? else {
            return Ok(Fraction::zero());
        };
        let (below, ..) = from_lowest(value.denominator(), series, site)?.ok_or(Stop::Unverified)?;
        above.times(&below.inverse().ok_or(Stop::Unverified)?, budget)
    };
    Ok(Verdict::Holds(body.try_map(without_zeros)?))
}

/// The verdict for values that are transforms, with no condition on their variable.
fn ask_for_transform(
    question: &dyn Question,
    system: &System,
    domain: &Domain,
    is_discrete: bool,
    site: &mut Site,
) -> Result<Verdict<Fraction>> {
    for (divisor, _) in system.divisors.iter().filter(|divisor| divisor.0.degree(X) > 0) {
        let divisor = site.apply(&divisor.clone().into())?;
        if !site.is_unit(divisor.numerator())? {
            return with_poles_apart(Verdict::Undefined, is_discrete, domain, site);
        }
    }
    with_poles_apart(ask(question, system, domain, true, site)?, is_discrete, domain, site)
}

/// A value simplified by the relations, unless that makes it divide by more in the parameters, which might vanish in its case.
fn simplified(value: &Fraction, domain: &Domain, budget: &Budget) -> minora_budget::Result<Fraction> {
    let degree = |value: &Fraction| {
        value.denominator().degrees().filter(|own| !domain.is_number(own.0)).map(|own| own.1).sum::<u64>()
    };
    let short = domain.simplify(value, budget)?;
    if degree(&short) <= degree(value) { Ok(short) } else { domain.tower.reduced(value, budget) }
}

/// An answer of a site in the shape of a generic one: vectors lose their denominators, and eigenvalues get their roots.
fn finished(
    body: &Body<Fraction>,
    domain: &Domain,
    extensions: &mut Extensions,
    context: &Context,
) -> Result<Body<Value>> {
    let scaled = |vector: &Vec<(usize, Fraction)>| -> Result<Vec<(usize, Value)>> {
        let ((free, _), others) = vector.split_last().ok_or(Stop::Unverified)?;
        let scaled = gj::kernel_vector(*free, others.iter().cloned(), context)?;
        Ok(scaled
            .iter()
            .filter_map(|(column, entry)| Some((*column, entry.fraction()?.clone().into())))
            .collect())
    };
    Ok(match body {
        Body::Nullspace(basis, rank) => {
            Body::Nullspace(Matrix::new(basis.rows().iter().map(scaled).try_collect()?, basis.width()), *rank)
        }
        Body::Singular(multiples, rank) => Body::Singular(scaled(multiples)?, *rank),
        Body::Eigen(spaces) => Body::Eigen(with_roots(spaces, domain, extensions, context.budget)?)
            .map(&mut |own| own.clone().into()),
        _ => body.try_map(|value| simplified(value, domain, context.budget).map(Value::from))?,
    })
}

/// The conditions without those that always hold, unless they never can.
pub(crate) fn settled(
    conditions: Conditions,
    domain: &Domain,
    budget: &Budget,
) -> minora_budget::Result<Option<[Vec<Expr>; 2]>> {
    let (mut guard, mut found) = (None, [Vec::new(), Vec::new()]);
    for (is_zero, mut poly) in conditions
        .zero
        .into_iter()
        .map(|own| (true, own))
        .chain(conditions.nonzero.into_iter().map(|own| (false, own)))
    {
        if domain.has_roots_of_formulas() {
            poly = domain.simplify(&poly.into(), budget)?.numerator().clone();
        }
        let mut never_vanishes =
            !poly.is_zero() && (poly.as_constant().is_some() || domain.is_root_plus_positive(&poly));
        if !poly.is_zero() && !never_vanishes && domain.is_constant(&poly) {
            let guard =
                if let Some(guard) = &mut guard { guard } else { guard.insert(domain.guard(budget)?) };
            never_vanishes = guard.poly(&poly)? == Judgement::NotZero;
        }
        match (poly.is_zero() || never_vanishes, poly.is_zero() == is_zero) {
            (true, false) => return Ok(None),
            (true, true) => {}
            (false, _) => found[usize::from(!is_zero)].push(Expr::Poly(poly)),
        }
    }
    Ok(Some(found.map(|own| own.into_iter().dedup().collect())))
}

fn answer_with_body(domain: Domain, body: Body<Value>, system: &System) -> Exact {
    Exact::new(domain, body, Arc::clone(&system.matrix), system)
}

/// The answer for every value of the parameters. What was found before the time ran out is still given.
pub fn all(
    question: &dyn Question,
    system: &System,
    domain: &Domain,
    request: &Request,
    context: &Context,
) -> Result<Exact> {
    let series = request.series.as_ref();
    if let Some(variable) = series.map(|series| series.centre.variable).filter(|&own| domain.is_in_call(own))
    {
        let cause = format!(
            "the cases of a series cannot be found while `{}` is inside a function",
            domain.parameters[variable]
        );
        return Err(Failure::new(cause, "leave out --cases, or write out that function's series"));
    }
    if series.is_some() && request.transform.is_some() {
        return Err(Failure::new(
            "the cases of a series cannot be found for a function of time",
            "leave out --cases or --series",
        ));
    }
    let is_transformed = |divisor: &Poly| request.transform.is_some() && divisor.degree(X) > 0;
    let task = Task {
        divisors: system
            .divisors
            .iter()
            .filter(|divisor| series.is_none() && !is_transformed(&divisor.0))
            .map(|divisor| divisor.0.clone())
            .collect(),
        given: Domain::conditions_of(system),
        most_cases: request.cases.unwrap_or(usize::MAX),
        fingerprint: request.fingerprint,
        keeps_verdicts: request.transform.is_some(),
    };
    let mut refusal = None;
    let mut job = |site: &mut Site| {
        let verdict = match (series, request.transform) {
            (Some(series), _) => ask_near(question, system, domain, series, site),
            (_, Some(transform)) => ask_for_transform(question, system, domain, transform.is_discrete, site),
            _ => ask(question, system, domain, true, site),
        };
        verdict.map_err(|failure| match failure {
            Failure::Stopped(stop) => stop,
            other => {
                refusal = Some(other);
                Stop::Unverified
            }
        })
    };
    let branches = split(&task, &domain.space(&request.varied()), context, &mut job);
    let branches = refusal.map_or_else(|| Ok(branches?), Err)?;
    let unlimited = Budget::unlimited();
    let budget = if context.budget.poll(0) == Err(Stop::Timeout) { &unlimited } else { context.budget };
    let (context, mut cases) = (&within(domain, &Context { budget, ..*context }), Vec::new());
    let mut extensions = Extensions::new(domain, true, budget);
    for Branch { conditions, verdict } in
        branches.into_iter().filter(|own| own.verdict != Verdict::Lacking(NOT_REAL.into()))
    {
        let Some([zero, nonzero]) = settled(conditions, domain, budget)? else { continue };
        let verdict = match &verdict {
            Verdict::Holds(body) => Verdict::Holds(finished(body, domain, &mut extensions, context)?),
            Verdict::Undefined if system.has_inner_results => Verdict::Lacking(
                "a result within the script does not hold here, so give it these values itself".into(),
            ),
            other => other.map(&mut |own| own.clone().into()),
        };
        cases.push(Case { zero, nonzero, verdict });
    }
    if cases.is_empty() {
        return Err(Domain::contradiction(system));
    }
    Ok(Exact {
        divisors: Vec::new(),
        ..answer_with_body(extensions.domain, Body::Cases(question.unknowns(system)?, cases), system)
    })
}

/// One answer modulo the loose relations and the assumed equation, which the fast methods cannot compute with.
pub fn generic(
    question: &dyn Question,
    system: &System,
    domain: &Domain,
    request: &Request,
    context: &Context,
) -> Result<Exact> {
    let (zero, space) = (Vec::from_iter(domain.equation().cloned()), domain.space(&[]));
    let job = |site: &mut Site| {
        Ok::<_, Failure>((ask(question, system, domain, false, site)?, std::mem::take(&mut site.needed)))
    };
    let (Verdict::Holds(body), needed) = Site::of_whole(&zero, &space, request.fingerprint, context, job)?
    else {
        return Err(Stop::Unverified.into());
    };
    let (context, mut extensions) = (&within(domain, context), Extensions::new(domain, true, context.budget));
    let body = finished(&body.try_map(|value| context.simplify(value))?, domain, &mut extensions, context)?;
    let need = |poly: Poly| {
        Ok(Assumption::Formula(
            domain.simplify(&context.simplify(&poly.into())?, context.budget)?.numerator().clone(),
        ))
    };
    let needs = needed.into_iter().map(need).collect::<minora_budget::Result<_>>()?;
    Ok(Exact { needs, ..answer_with_body(extensions.domain, body, system) })
}
