//! Finds the mathematics in a LaTeX text.

use std::ops::Range;

/// The displayed formulas. If there are none, what stands between dollar signs, or else everything.
pub fn mathematics(text: &str) -> Vec<Range<usize>> {
    let body = text.find("\\begin{document}").unwrap_or(0);
    let displays = |from: usize| {
        let openers = text[from..]
            .match_indices('\\')
            .map(|(at, _)| from + at)
            .filter(|&at| !text[..at].ends_with('\\'));
        openers
            .filter(|&at| !text[text[..at].rfind('\n').map_or(0, |line| line + 1)..].starts_with('%'))
            .find_map(|at| {
                let name = text[at..].strip_prefix("\\begin{").and_then(|rest| rest.split('}').next());
                let is_display = |name: &&str| {
                    ["align", "alignat", "equation", "eqnarray", "gather", "multline", "displaymath"]
                        .contains(&name.trim_end_matches('*'))
                };
                let closer = if text[at..].starts_with("\\[") {
                    "\\]".into()
                } else {
                    format!("\\end{{{}}}", name.filter(is_display)?)
                };
                Some(at..text[at..].find(&closer).map_or(text.len(), |length| at + length + closer.len()))
            })
    };
    let mut ranges: Vec<_> = std::iter::successors(displays(body), |last| displays(last.end)).collect();
    let inline = text
        .find('$')
        .zip(text.rfind('$'))
        .filter(|(first, last)| first < last && !text[..*first].contains("\\begin"));
    ranges.extend(ranges.is_empty().then(|| inline.map_or(0..text.len(), |(first, last)| first..last)));
    ranges
}
