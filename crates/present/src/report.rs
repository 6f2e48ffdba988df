//! Turns each value and each need of an exact answer into a formula.

use std::sync::Arc;

use itertools::Itertools;
use minora_algebra::{Exact, Value};
use minora_budget::{Budget, Result, Stop};
use minora_domain::Domain;
use minora_gj::Assumption;
use minora_model::{Body, Expr, Form, Report};
use minora_poly::Poly;

use crate::nodes::{definitions, named};
use crate::presenter::Presenter;
use crate::style::Style;

/// A polynomial in the descending powers of one variable.
fn in_powers_of(variable: usize, poly: &Poly) -> Expr {
    let term = |(power, part): (u64, Poly)| {
        Expr::product([Expr::Poly(part), Expr::Poly(Poly::term(1.into(), &[(variable, power)]))])
    };
    Expr::sum(poly.coefficients_in(variable).into_iter().map(term))
}

/// With `is_first_apart`, the first value gets as much work for its factors as if it were alone.
fn body(body: &Body<Value>, domain: &Domain, is_first_apart: bool, presenter: &Presenter) -> Result<Body> {
    let (mut body, mut formulas) = (body.clone(), Vec::new());
    for polynomial in body.polynomials_mut() {
        let whole = polynomial.expanded(presenter.budget)?.ok_or(Stop::Unverified)?;
        *polynomial =
            Value::Written(in_powers_of(domain.root_in(&whole).ok_or(Stop::Unverified)?, whole.numerator()));
    }
    for group in body.groups() {
        let (first, rest) = group.split_at(usize::from(is_first_apart).min(group.len()));
        for values in [first, rest].into_iter().filter(|values| !values.is_empty()) {
            formulas.extend(presenter.values(values)?);
        }
    }
    let mut formulas = formulas.into_iter();
    let mut body = body.try_map(|_| formulas.next().ok_or(Stop::Unverified))?;
    match &mut body {
        Body::Cases(_, cases) => {
            for conditions in cases.iter_mut().flat_map(|case| [&mut case.zero, &mut case.nonzero]) {
                *conditions =
                    presenter.conditions(&conditions.iter().flat_map(Expr::polys).cloned().collect_vec())?;
            }
        }
        Body::Steps(_, steps) => {
            for step in steps {
                let above = step.pivot.as_quotient().1;
                let can_vanish =
                    above.has_minor() || above.polys().iter().any(|poly| !domain.never_vanishes(poly));
                step.assumes = can_vanish.then(|| above.clone());
            }
        }
        _ => {}
    }
    Ok(body)
}

/// The report of an answer, before its form is shortened and its numbers are rounded.
pub fn presented(exact: &Exact, form: Form, style: &Style, budget: &Budget) -> Result<Report> {
    let (domain, collected) = (
        &exact.domain,
        style.collected.iter().filter_map(|name| exact.domain.variable_of(name)).collect_vec(),
    );
    let presenter = || Presenter::new(form, collected.clone(), exact.series, exact.graph.as_ref(), budget);
    let (own, of_derivatives) = (presenter(), presenter());
    // The needs come first, so that the denominators find their factors.
    let mut needs = own.split(&exact.needs)?;
    let answer = body(&exact.body, domain, style.frequency.is_some(), &own)?;
    needs.extend(own.split(&exact.divisors.iter().flat_map(Assumption::not_zero).collect_vec())?);
    let derivative = |(name, found): &(String, Body<Value>)| {
        Ok((name.clone(), body(found, domain, false, &of_derivatives)?))
    };
    let derivatives = exact.derivatives.iter().map(derivative).collect::<Result<_>>()?;

    let is_known = |poly: &Poly| domain.is_given(poly) || !exact.is_untested && domain.is_constant(poly);
    let shown = needs.into_iter().sorted().dedup().filter_map(|need| match need {
        Assumption::Formula(poly) => (!is_known(&poly)).then(|| own.assumed(poly)),
        Assumption::Minor(minor) => Some(Ok(Expr::Minor(minor))),
    });
    let (mut assumes, mut defined): (Vec<Expr>, _) = (shown.try_collect()?, Vec::new());
    if let Some(graph) = exact.graph.as_ref().filter(|graph| !graph.nodes().is_empty()) {
        // A list of all pivots tells more than their product does, and replaces it.
        assumes.retain(|assumed| !assumed.has_minor() || exact.pivots.contains(&None));
        assumes.extend(exact.pivots.iter().flatten().map(|&pivot| named(graph, pivot)));
        let bodies = [&exact.body].into_iter().chain(exact.derivatives.iter().map(|own| &own.1));
        let nodes = bodies
            .flat_map(Body::entries)
            .filter_map(|value| if let Value::Node(id) = value { Some(*id) } else { None });
        defined = definitions(graph, nodes.chain(exact.pivots.iter().flatten().copied()));
    }
    if style.omits_needs {
        assumes.retain(|assumed| (exact.graph.is_some() || exact.series.is_some()) && !assumed.has_minor());
    }
    let given = [&domain.given.zero, &domain.given.nonzero].map(|polys| {
        polys.iter().filter(|poly| !poly.is_zero()).map(|poly| Expr::Poly(poly.primitive())).collect()
    });
    // A proof that there is no answer is given whole.
    let series =
        exact.series.filter(|_| !exact.body.is_refutation()).map(|own| (Expr::Poly(own.base()), own.order));
    let report = Report {
        is_derived: exact.is_derived,
        definitions: defined,
        derivatives,
        assumes,
        provisos: exact.provisos.clone(),
        given,
        opaque: domain.opaque(exact.is_untested),
        series,
        partly_factored: own.is_partial() || of_derivatives.is_partial(),
        ..Report::new(domain.symbols().to_vec(), style.parameters.clone(), Arc::clone(&exact.input), answer)
    };
    Ok(match &domain.parts {
        Some(parts) => parts.defined_in(report),
        None => report,
    })
}
