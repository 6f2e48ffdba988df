//! What an answer rests on, in plain sentences.

use itertools::Itertools;
use minora_model::{Body, Eigenspace, Expr, Report};
use minora_poly::Poly;

use crate::conditions::{alternatives, sides, spelled_out};
use crate::notation::Printer;
use crate::plain::Plain;

/// What stands for an assumed minor that is too large to show.
pub const PIVOT_MINOR: &str = "the minor on the pivot rows and columns is not zero";

/// Equations and inequations, with commas between them.
pub fn conditions<'a>(
    zero: &[Expr],
    nonzero: impl Iterator<Item = &'a Expr>,
    printer: &Printer<Plain>,
) -> String {
    let relation = |expr: &Expr, sign: &str| sides(expr).iter().map(|side| printer.print(side)).join(sign);
    let equations =
        zero.iter().map(|expr| alternatives(expr).iter().map(|factor| relation(factor, " = ")).join(" or "));
    let nonzero = nonzero.map(|expr| relation(expr, " != ")).collect_vec();
    let is_alone = zero.len() + nonzero.len() == 1;
    equations
        .map(|text| if is_alone || !text.contains(" or ") { text } else { format!("({text})") })
        .chain(nonzero)
        .join(", ")
}

/// Whether a matrix with these eigenvectors is diagonalisable.
pub fn diagonalisability(body: &Body) -> &'static str {
    if body.is_diagonalisable() == Some(true) {
        "The matrix is diagonalisable."
    } else {
        "The matrix is not diagonalisable: an eigenvalue has fewer eigenvectors than its multiplicity."
    }
}

/// The root that an eigenspace's polynomial defines, if its value is a formula in that root and not the root itself.
pub fn root_apart(space: &Eigenspace, report: &Report) -> Option<Expr> {
    Some(Expr::Poly(Poly::variable(report.root_in(space.root_of.as_ref()?)?)))
        .filter(|root| *root != space.value)
}

/// That the coefficients are rounded, if they are.
pub fn rounding(report: &Report) -> Option<String> {
    report.digits.map(|digits| {
        format!("Rounded to {digits} digit{}, so not exact.", if digits == 1 { "" } else { "s" })
    })
}

/// What is assumed in words.
pub fn provisos(report: &Report) -> Option<String> {
    (!report.provisos.is_empty()).then(|| format!("Assumes that {}.", report.provisos.join(", and that ")))
}

/// That the formulas are series, if they are.
pub fn series(report: &Report, print: impl Fn(&Expr) -> String) -> Option<String> {
    let (base, order) = report.series.as_ref()?;
    let proviso = if report.assumes.iter().any(Expr::has_minor) {
        ", for values at which the minor keeps its lowest power"
    } else {
        ""
    };
    Some(format!("A series in {}, up to the power {order}{proviso}.", print(base)))
}

/// What a field's front end says, each in one line.
pub fn on_topic(report: &Report) -> impl Iterator<Item = String> {
    report.topic.iter().flat_map(|topic| &topic.remarks).map(|remark| remark.split_whitespace().join(" "))
}

/// What the answer rests on, in sentences.
pub fn remarks(report: &Report, printer: &Printer<Plain>) -> Vec<String> {
    let (mut remarks, [zero, nonzero]) =
        (on_topic(report).chain(crate::findings::plain_sentences(report)).collect_vec(), &report.given);
    if matches!(report.body, Body::Sides(..)) && !report.body.free().is_empty() {
        remarks.push(format!(
            "Infinitely many solutions. Free unknowns: {}.",
            report.body.free().iter().join(", ")
        ));
    }
    remarks.extend(rounding(report));
    remarks.extend(series(report, |base| printer.print(base)));
    if zero.len() + nonzero.len() > 0 {
        remarks.push(format!("Given {}.", conditions(zero, nonzero.iter(), printer)));
    }
    if !report.assumes.is_empty() {
        let (spelled, has_more) = spelled_out(&report.body, &report.assumes, report.annex.is_compact);
        let parts = [
            conditions(&[], spelled.into_iter(), printer),
            if has_more { "the denominators above != 0".into() } else { String::new() },
        ];
        let pointer = if !report.is_derived
            && report.topic.is_none()
            && report.series.is_none()
            && matches!(
                report.body,
                Body::Solution(_) | Body::Rank(_) | Body::Matrix(..) | Body::Nullspace(..)
            ) {
            " For the other values, use --cases."
        } else {
            ""
        };
        remarks
            .push(format!("Assumes {}.{pointer}", parts.iter().filter(|part| !part.is_empty()).join(", ")));
    }
    remarks.extend(provisos(report));
    if !report.identities.is_empty() {
        let identity = |sides: &[Expr; 2]| sides.iter().map(|side| printer.print(side)).join(" = ");
        let identities = report.identities.iter().map(identity).join(", ");
        remarks.push(format!("Assumes {identities}, as holds at the positive values that were tried."));
    }
    if !report.opaque.is_empty() {
        remarks.push(format!(
            "Assumes no further relations for {}.",
            report.opaque.iter().map(|call| printer.print(call)).join(", ")
        ));
    }
    if !report.branches.is_empty() {
        let branch = |[radicand, root]: &[Expr; 2]| {
            format!("sqrt({}) = {}", printer.print(radicand), printer.print(root))
        };
        remarks.push(format!(
            "Assumes {}, and not the other sign.",
            report.branches.iter().map(branch).join(", ")
        ));
    }
    remarks.extend(
        report
            .partly_factored
            .then(|| "Not fully factored: the work limit for factoring was reached.".into()),
    );
    remarks
}
