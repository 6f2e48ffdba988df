//! Answers as pictures: curves and heat maps in SVG, and a page with sliders.

mod axis;
mod bode;
mod curves;
mod function;
mod page;
mod region;
mod svg;
mod typeset;

pub use axis::Axis;
pub use bode::frequency_response;
use function::Function;
use itertools::Itertools;
use minora_model::Report;
pub use page::page;
use svg::{Curve, Panel, panels};
pub(crate) use typeset::escaped;

/// The cells along each side of a heat map.
const CELLS: usize = 64;

/// The most curves in one picture.
const MAX_CURVES: usize = 12;

/// The answer against one parameter, or as a heat map over two, as SVG. With `is_log`, the values' scale is logarithmic.
///
/// A complex answer is drawn by its size. Without an axis, a transfer function gets its Bode plot. Conditions are
/// shaded over two. `report` is `exact` as it is computed in floating point.
pub fn plot(exact: &Report, report: &Report, axes: &[Axis], is_log: bool) -> Result<String, String> {
    let nominal = report.topic.as_ref().map_or(&[][..], |topic| &topic.nominal);
    if let [x, y] = axes
        && let Some(picture) = region::shaded(exact, [x, y], nominal)
    {
        return picture;
    }
    if let Some(response) =
        report.topic.as_ref().and_then(|topic| topic.response.as_ref()).filter(|_| axes.is_empty())
    {
        return bode::bode(report, response, nominal);
    }
    let function = Function::new(report)?;
    let values = function.on_axes(axes, nominal, is_log)?;
    let labels = function
        .labels
        .iter()
        .map(|label| if function.is_complex { format!("|{label}|") } else { label.clone() });
    let (labels, count) = (labels.collect_vec(), function.labels.len());
    match axes {
        [axis] if count <= MAX_CURVES => {
            let curves = curves::sampled(axis, count, |x| values(&[x])).into_iter().zip(&labels);
            let curves = curves.map(|(pieces, label)| Curve { label: label.clone(), pieces }).collect();
            let label = if count == 1 { labels[0].clone() } else { String::new() };
            panels(axis, &[Panel { label, is_log, span: 0.0, curves }])
        }
        [x, y] if count == 1 => {
            let middle = |axis: &Axis, cell: usize| axis.at((cell as f64 + 0.5) / CELLS as f64);
            let row = |j: usize| (0..CELLS).map(|i| values(&[middle(x, i), middle(y, j)])[0]).collect();
            svg::heat_map([x, y], &labels[0], &(0..CELLS).map(row).collect_vec(), is_log)
        }
        [_] | [_, _] => Err(format!(
            "the answer has {count} values, and a picture has room for {}\nhint: choose with --only or --minor",
            if axes.len() == 1 { MAX_CURVES } else { 1 }
        )),
        _ => {
            Err("a picture needs ranges for one or two parameters\nhint: give them as in --over p=0..1"
                .into())
        }
    }
}
