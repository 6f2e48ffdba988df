//! What an answer rests on, each thing once and briefly.

use itertools::Itertools;
use minora_model::Expr;

use super::blocks::{inline, listing, words};
use super::sheet::Sheet;
use crate::conditions::denominators;
use crate::findings::{Voice, sentences};
use crate::remarks::{PIVOT_MINOR, on_topic, rounding, series};

/// More denominators than this are not listed again.
const MAX_LISTED: usize = 4;

impl Sheet<'_> {
    /// What is assumed, in clauses that can follow "that".
    fn assumed(&mut self) -> Vec<String> {
        let (report, line) = (self.report, self.layout.line());
        let (minors, mut formulas): (Vec<&Expr>, Vec<&Expr>) =
            report.assumes.iter().partition(|own| own.has_minor());
        let below = denominators(&report.body);
        let is_below = |own: &&Expr| below.contains(*own);
        let widths =
            formulas.iter().copied().filter(is_below).map(|own| self.width(&self.named(own))).collect_vec();
        let is_long = widths.len() > MAX_LISTED || widths.iter().any(|&width| width > 0.3 * line);
        formulas.retain(|own| !(is_long && is_below(own)));
        let mut clauses =
            formulas.into_iter().map(|own| inline(&self.relation(own, " \\neq "))).collect_vec();
        clauses.extend(is_long.then(|| "no denominator vanishes".into()));
        clauses.extend((!minors.is_empty()).then(|| PIVOT_MINOR.into()));
        clauses.extend(report.provisos.iter().map(|proviso| words(proviso)));
        clauses
    }

    pub fn remarks(&mut self) {
        let report = self.report;
        on_topic(report).for_each(|remark| self.remark(words(&remark)));
        let voice =
            Voice { formula: &|expr| self.print(expr), inline: &inline, words: &words, at_least: "\\geq" };
        sentences(report, &voice).into_iter().for_each(|sentence| self.remark(sentence));
        let in_powers = series(report, |base| inline(&self.print(base)));
        let equal =
            |[left, right]: &[Expr; 2]| inline(&format!("{} = {}", self.print(left), self.print(right)));
        let root = |[radicand, root]: &[Expr; 2]| {
            inline(&format!("\\sqrt{{{}}} = {}", self.print(radicand), self.print(root)))
        };
        let taken = listing(
            &report.identities.iter().map(equal).chain(report.branches.iter().map(root)).collect_vec(),
        );
        let opaque = listing(&report.opaque.iter().map(|call| inline(&self.print(call))).collect_vec());
        let sentences = [
            ("This assumes that", listing(&self.assumed())),
            ("It is given that", self.in_words(&report.given[0], &report.given[1])),
            ("It assumes no further relations for", opaque),
            ("It takes", taken),
        ];
        let said = sentences
            .into_iter()
            .filter(|own| !own.1.is_empty())
            .map(|(start, rest)| format!("{start} {rest}."));
        let partly = report.partly_factored.then(|| "It is not fully factored.".into());
        in_powers
            .into_iter()
            .chain(said)
            .chain(rounding(report))
            .chain(partly)
            .for_each(|sentence| self.remark(sentence));
    }
}
