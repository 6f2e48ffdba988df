//! Answers the questions about real parameters: signs, where a condition holds, and extremes.

mod conditions;
mod extremes;
mod finder;
mod signs;

use finder::Finder;
use minora_algebra::{Exact, Failure, Result};
use minora_budget::Budget;
use minora_model::{Expr, Report, System};
use minora_poly::Fraction;

/// What is asked about an answer for real parameters.
#[derive(Clone, Debug, Default)]
pub struct Inquiry {
    /// Whether the sign of each formula is.
    pub wants_signs: bool,
    /// A condition as it was typed, and a system that assumes it. Its parameters are the answer's names and parameters.
    pub condition: Option<(String, System)>,
    /// The parameters and their ranges, if the least and the greatest value are asked for.
    pub ranges: Vec<(String, [Fraction; 2])>,
}

impl Inquiry {
    /// Whether nothing is asked.
    pub fn is_empty(&self) -> bool {
        !self.wants_signs && self.condition.is_none() && self.ranges.is_empty()
    }
}

/// Adds to a report the inequalities that its answer assumes, and what is asked about that for real parameters.
pub fn add_findings(
    report: &mut Report,
    exact: &Exact,
    inquiry: &Inquiry,
    digits: Option<u32>,
    budget: &Budget,
) -> Result<()> {
    let given = exact.inequalities.iter().filter(|own| !own.value.is_number());
    report.annex.findings.given = given.map(|own| (Expr::from(&own.value), !own.is_strict)).collect();
    if inquiry.is_empty() {
        return Ok(());
    } else if exact.body.is_refutation() || !exact.body.free().is_empty() {
        return Err(Failure::new(
            "--sign, --where and --extremes need exactly one answer",
            "see the answer without them",
        ));
    }
    let mut finder = Finder { exact, report, digits, budget };
    if inquiry.wants_signs {
        finder.add_signs()?;
    }
    inquiry.condition.iter().try_for_each(|(text, system)| finder.add_where(text, system))?;
    if inquiry.ranges.is_empty() { Ok(()) } else { finder.add_extremes(&inquiry.ranges) }
}
