//! What holds for real parameters, in sentences and in JSON.

use std::cell::LazyCell;

use itertools::Itertools;
use minora_model::{Expr, Extreme, Findings, Report};
use serde_json::{Map, Value, json};

use crate::notation::Printer;
use crate::plain::Plain;

/// The most formulas whose signs get a sentence.
const MAX_VERDICTS: usize = 200;

/// How a format writes the pieces of a sentence.
pub struct Voice<'a> {
    pub formula: &'a dyn Fn(&Expr) -> String,
    /// Sets mathematics apart from the words.
    pub inline: &'a dyn Fn(&str) -> String,
    /// Keeps the user's text from being markup.
    pub words: &'a dyn Fn(&str) -> String,
    pub at_least: &'a str,
}

fn inequalities(all: &[(Expr, bool)], formula: &dyn Fn(&Expr) -> String, at_least: &str) -> Vec<String> {
    let one = |(value, may_vanish): &(Expr, bool)| {
        format!("{} {} 0", formula(value), if *may_vanish { at_least } else { ">" })
    };
    all.iter().map(one).unique().collect()
}

/// The sentences in plain text.
pub fn plain_sentences(report: &Report) -> Vec<String> {
    let printer = LazyCell::new(|| Printer::new(Plain, &report.symbols));
    let words = |text: &str| text.split_whitespace().join(" ");
    sentences(
        report,
        &Voice {
            formula: &|expr| printer.print(expr),
            inline: &str::to_owned,
            words: &words,
            at_least: ">=",
        },
    )
}

pub fn sentences(report: &Report, Voice { formula, inline, words, at_least }: &Voice) -> Vec<String> {
    let Findings { given, verdicts, intervals, region, extremes, .. } = &report.annex.findings;
    let (name, shown) =
        (|name: &String| formula(&Expr::Name(name.clone())), |expr: &Expr| inline(&formula(expr)));
    let at = |point: &[(String, Expr)]| {
        point.iter().map(|own| inline(&format!("{} = {}", name(&own.0), formula(&own.1)))).join(", ")
    };
    let listed = |all: &[(Expr, bool)], joint: &str| {
        inequalities(all, formula, at_least).iter().map(|own| inline(own)).join(joint)
    };
    let mut all = Vec::from_iter((!given.is_empty()).then(|| format!("Given {}.", listed(given, ", "))));
    all.extend(verdicts.iter().take(MAX_VERDICTS).map(|(label, sign, points)| {
        match (words(label), points) {
            (label, Some([below, above])) => {
                format!("{label} is negative at {}, and positive at {}.", at(below), at(above))
            }
            (label, None) if sign == "unknown" => format!("The sign of {label} is unknown."),
            (label, None) => format!("{label} is {sign}."),
        }
    }));
    all.extend(
        (verdicts.len() > MAX_VERDICTS).then(|| "JSON has the signs of the other formulas too.".into()),
    );
    if let Some((condition, parameter, intervals)) = intervals {
        let interval = |[low, high]: &[(Expr, bool); 2]| {
            let [open, close] = [if low.1 { '[' } else { '(' }, if high.1 { ']' } else { ')' }];
            inline(&format!("{open}{}, {}{close}", formula(&low.0), formula(&high.0)))
        };
        let (condition, parameter) = (words(condition), inline(&name(parameter)));
        all.push(match intervals.is_empty() {
            true => format!("{condition} holds for no real {parameter}."),
            false => format!(
                "{condition} holds for {parameter} in {}.",
                intervals.iter().map(interval).join(" and ")
            ),
        });
    }
    all.extend(region.iter().map(|(condition, open)| match open.is_empty() {
        true => format!("{} holds throughout.", words(condition)),
        false => format!("{} holds where {}.", words(condition), listed(open, " and ")),
    }));
    for (Extreme { value, point, bounds }, word) in extremes.iter().flatten().zip(["least", "greatest"]) {
        all.push(match bounds {
            None => format!("The {word} value is {}, at {}.", shown(value), at(point)),
            Some([low, high]) => format!(
                "The {word} value is between {} and {}; a value in that range is taken at {}.",
                shown(low),
                shown(high),
                at(point)
            ),
        });
    }
    all
}

/// The same, but that a formula which is left out for being 0 says so in a word.
pub fn with_zeros_named(signs: Value) -> Value {
    match signs {
        Value::Array(items) => items.into_iter().map(with_zeros_named).collect(),
        Value::Object(keys) => {
            keys.into_iter().map(|(key, own)| (key, with_zeros_named(own))).collect::<Map<_, _>>().into()
        }
        zero if zero == "0" => json!("zero"),
        other => other,
    }
}

/// All keys but that of the signs.
pub fn keys(report: &Report, printer: &Printer<Plain>) -> Vec<(&'static str, Value)> {
    let (findings, mut keys) = (&report.annex.findings, Vec::new());
    let point = |point: &[(String, Expr)]| {
        Value::from(
            point
                .iter()
                .map(|(name, value)| (name.clone(), json!(printer.print(value))))
                .collect::<Map<_, _>>(),
        )
    };
    let listed = |all: &[(Expr, bool)]| json!(inequalities(all, &|expr| printer.print(expr), ">="));
    keys.extend((!findings.given.is_empty()).then(|| ("inequalities", listed(&findings.given))));
    keys.extend(findings.region.iter().map(|own| ("region", listed(&own.1))));
    let varying = findings.verdicts.iter().filter_map(|(label, _, points)| Some((label, points.as_ref()?)));
    let varying: Map<_, _> = varying
        .map(|(label, [below, above])| {
            (label.clone(), json!({"negative": point(below), "positive": point(above)}))
        })
        .collect();
    keys.extend((!varying.is_empty()).then(|| ("varies_at", varying.into())));
    if let Some((_, _, intervals)) = &findings.intervals {
        let one = |[low, high]: &[(Expr, bool); 2]| json!({"from": printer.print(&low.0), "to": printer.print(&high.0), "has_from": low.1, "has_to": high.1});
        keys.push(("intervals", intervals.iter().map(one).collect()));
    }
    for (own, key) in findings.extremes.iter().flatten().zip(["minimum", "maximum"]) {
        let mut found = json!({"value": printer.print(&own.value), "at": point(&own.point)});
        if let Some(bounds) = &own.bounds {
            found["bounds"] = bounds.iter().map(|end| printer.print(end)).collect();
        }
        keys.push((key, found));
    }
    keys
}
