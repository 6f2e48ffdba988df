//! Gives a report its last shape.

use itertools::Itertools;
use minora_algebra::Exact;
use minora_budget::{Budget, Result, Stop};
use minora_model::{Body, Expr, Form, Report};

use crate::presenter::Presenter;
use crate::report::presented;
use crate::style::Style;

fn is_negative(expr: &Expr) -> bool {
    matches!(expr, Expr::Negative(_))
        || matches!(expr, Expr::Poly(poly) if poly.coefficients().iter().all(|part| part.is_negative()))
}

fn negated(expr: &Expr) -> Expr {
    match expr {
        Expr::Poly(poly) => Expr::Poly(-poly),
        Expr::Sum(terms) => Expr::Sum(terms.iter().map(negated).collect()),
        _ => expr.clone().signed(true),
    }
}

/// The same quotient with its sign in front, and not on the last terms of its factors, which are those for DC.
fn with_sign_in_front(expr: &Expr) -> Expr {
    match expr {
        Expr::Sum(terms) if terms.last().is_some_and(is_negative) => negated(expr).signed(true),
        Expr::Product(_) | Expr::Quotient(_) | Expr::Negative(_) => {
            expr.rebuilt(expr.parts().iter().map(with_sign_in_front).collect())
        }
        _ => expr.clone(),
    }
}

/// The same formula with each factor as a polynomial in the presenter's variable.
fn with_factors_collected(expr: &Expr, presenter: &Presenter) -> Result<Expr> {
    match expr {
        Expr::Poly(poly) => presenter.assumed(poly.clone()),
        _ => Ok(expr
            .rebuilt(expr.parts().iter().map(|part| with_factors_collected(part, presenter)).try_collect()?)),
    }
}

/// Values that no single elimination gives have no graph. Their nested form names their repeated parts, as the compact one does.
fn form_of(exact: &Exact, style: &Style) -> Form {
    if style.form == Form::Nested && exact.graph.is_none() { Form::Compact } else { style.form }
}

/// About how many characters an answer has before its form is shortened.
pub fn length(exact: &Exact, style: &Style, budget: &Budget) -> Result<usize> {
    Ok(minora_forms::length(&presented(exact, form_of(exact, style), style, budget)?))
}

fn in_form(exact: &Exact, form: Form, style: &Style, budget: &Budget) -> Result<Report> {
    let mut report = presented(exact, form, style, budget)?;
    Ok(match form {
        Form::Compact => {
            let frequency = style.frequency.as_ref().and_then(|name| exact.domain.variable_of(name));
            if frequency.is_some() && exact.series.is_none() && style.collected.is_empty() {
                let presenter = Presenter::new(form, Vec::from_iter(frequency), None, None, budget);
                report = report.try_map(|expr| with_factors_collected(expr, &presenter))?;
            }
            // A transfer function or a probability keeps its denominator in sight.
            let report = minora_forms::compact(report, &style.groups, !style.omits_needs, budget)?;
            if style.frequency.is_some() {
                let mut signed = |own: &Expr| {
                    if matches!(own, Expr::Sum(_)) { own.clone() } else { with_sign_in_front(own) }
                };
                Report { body: report.body.map(&mut signed), ..report }
            } else {
                report
            }
        }
        Form::Nested => minora_forms::nested(minora_forms::with_powers_folded(report, budget)?),
        _ => minora_forms::with_powers_folded(report, budget)?,
    })
}

/// The report of a completed answer, before it is rounded.
pub fn report_in_style(exact: &Exact, style: &Style, budget: &Budget) -> Result<Report> {
    match in_form(exact, form_of(exact, style), style, budget) {
        // The cases that were found before the time ran out are still shown, only not factored.
        Err(Stop::Timeout) if matches!(exact.body, Body::Cases(..)) => {
            in_form(exact, Form::Expanded, style, &Budget::unlimited())
        }
        other => other,
    }
}
