//! Shades the values of two parameters at which some conditions hold.

use itertools::Itertools;
use minora_model::{Body, Expr, Key, Report, Solution};

use super::axis::Axis;
use super::function::Function;
use super::svg;

/// The cells along each side.
const CELLS: usize = 300;

/// What is shaded, and its formulas, each with whether it may be 0 too: those of `--where`, or else of stability.
fn conditions(report: &Report) -> Option<(String, Vec<(Expr, bool)>)> {
    let stable = || {
        let (Some(topic), Body::Solution(solution)) = (&report.topic, &report.body) else { return None };
        let is_condition = |key: &Key| matches!(key, Key::Item(kind) if kind == "conditions");
        let own = topic.keys.iter().zip(&solution.values).filter(|own| is_condition(own.0));
        Some(own.map(|(_, value)| (value.1.to_expr(), false)).collect_vec()).filter(|all| !all.is_empty())
    };
    report.annex.findings.region.clone().or_else(|| Some(("stable".into(), stable()?)))
}

/// The picture, if the report has conditions. `nominal` are the values of the other parameters.
pub fn shaded(
    report: &Report,
    [x, y]: [&Axis; 2],
    nominal: &[(String, f64)],
) -> Option<Result<String, String>> {
    let (title, mut all) = conditions(report)?;
    let is_drawn = |name: &String| *name == x.name || *name == y.name;
    let has_axes = |own: &&(Expr, bool)| {
        let mut variables = own.0.polys().into_iter().flat_map(|poly| poly.degrees());
        variables.all(
            |power| matches!(&report.symbols[power.0], minora_model::Symbol::Name(name) if is_drawn(name)),
        )
    };
    all.extend(
        report.annex.findings.given.iter().filter(has_axes).cloned().chain([(Expr::Poly(1.into()), false)]),
    );
    let values = all.iter().zip(0..).map(|(own, at)| (format!("#{at}"), own.0.clone())).collect();
    let report = Report {
        derivatives: Vec::new(),
        topic: None,
        ..report.with_body(Body::Solution(Solution::of(values)))
    };
    Some(Function::new(&report).and_then(|function| {
        let at = function.on_axes(&[x.clone(), y.clone()], nominal, false)?;
        let holds = |i: usize, j: usize| {
            let values =
                at(&[(x, i), (y, j)].map(|(axis, cell)| axis.at((cell as f64 + 0.5) / CELLS as f64)));
            values.iter().zip(&all).all(|(&value, own)| value > 0.0 || value == 0.0 && own.1)
        };
        svg::shaded(
            [x, y],
            &title,
            &(0..CELLS).map(|j| (0..CELLS).map(|i| holds(i, j)).collect()).collect_vec(),
        )
    }))
}
