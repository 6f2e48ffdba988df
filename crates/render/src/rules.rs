//! A reduction as a list of the Wolfram Language's rules, laid out as Kira writes them.

use itertools::Itertools;
use minora_budget::ParallelMap;
use minora_model::{Body, Expr, Linear, Report, Solution, Symbol};

use crate::notation::Printer;
use crate::plain::Plain;

/// Each wanted integral in terms of the masters, or why the report has no such form.
pub fn kira_rules(report: &Report) -> Result<String, &'static str> {
    let Body::Solution(Solution { values, conflict: None, .. }) = &report.body else {
        return Err("it is not one solution of a system");
    };
    let is_plain =
        |name: &String| name.chars().all(|letter| letter.is_ascii_alphanumeric() || "[],-".contains(letter));
    if !report.definitions.is_empty()
        || !report.derivatives.is_empty()
        || report.exprs().any(Expr::has_minor)
        || report.digits.is_some()
    {
        return Err("its coefficients are not written out exactly");
    } else if !report.names().all(is_plain)
        || report.symbols.iter().any(|own| matches!(own, Symbol::Call(..)))
    {
        return Err("it has a function, or a symbol that the Wolfram Language would read as something else");
    }
    let printer = Printer::new(Plain, &report.symbols);
    let rule = |(name, Linear { constant, terms }): &(String, Linear)| {
        let terms = terms
            .iter()
            .map(|(master, coefficient)| format!(" + {master}*({})\n", printer.print(coefficient)));
        let sum = terms.chain(constant.iter().map(|own| format!(" + ({})\n", printer.print(own)))).join("");
        if sum.is_empty() { format!("{name} -> 0\n") } else { format!("{name} -> \n{sum}") }
    };
    Ok(format!("{{\n{}}}\n", values.iter().par_map(rule).collect::<Vec<_>>().join(",\n")))
}
