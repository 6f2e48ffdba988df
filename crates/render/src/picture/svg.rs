//! Draws curves, heat maps and shaded regions.

use std::ops::Range;

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::colors::colormaps::ViridisRGB;

use super::Axis;
use super::curves::Pieces;

const WIDTH: u32 = 720;
const FONT: (&str, u32) = ("sans-serif", 16);

/// Colours that stay apart for those who cannot tell red from green (Okabe and Ito).
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// Where there are poles, this share of the values at each end does not count for the scale.
const OUTLIERS: f64 = 0.04;

/// One function along an axis.
pub struct Curve {
    /// Its name in the legend.
    pub label: String,
    /// The runs of points that are joined by lines.
    pub pieces: Pieces,
}

/// Curves that share a scale.
pub struct Panel {
    /// What the scale measures.
    pub label: String,
    /// Whether it is logarithmic.
    pub is_log: bool,
    /// The least that it spans.
    pub span: f64,
    /// The curves.
    pub curves: Vec<Curve>,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        first + (self.share(*value).clamp(0.0, 1.0) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let [low, high] = self.range;
        if !self.is_log || high / low < 30.0 {
            return RangedCoordf64::from(low..high).key_points(hint);
        }
        let decades = (low.log10() - 1e-9).ceil() as i32..=(high.log10() + 1e-9).floor() as i32;
        let step = decades.clone().count().div_ceil(hint.max_num_points().max(1));
        decades.step_by(step).map(|decade| 10f64.powi(decade)).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range[0]..self.range[1]
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let is_zero = !self.is_log && value.abs() < 1e-9 * (self.range[1] - self.range[0]);
        match format!("{value:.11e}").parse::<f64>().unwrap_or(*value) {
            _ if is_zero => "0".into(),
            short if (1e-3..1e5).contains(&short.abs()) => format!("{short}"),
            short => format!("{short:e}"),
        }
    }
}

/// A scale for some values. With `has_poles`, the most extreme do not count.
fn scale(
    name: &str,
    values: impl Iterator<Item = f64>,
    is_log: bool,
    has_poles: bool,
    margin: f64,
) -> Result<Axis, String> {
    let sorted = values.filter(|value| value.abs() < 1e300).sorted_by(f64::total_cmp).collect_vec();
    let skipped = if has_poles && !is_log { (OUTLIERS * sorted.len() as f64) as usize } else { 0 };
    let (Some(&low), Some(&high)) = (sorted.get(skipped), sorted.iter().nth_back(skipped)) else {
        let kind = if is_log { "positive" } else { "real" };
        return Err(format!(
            "the answer has no finite {kind} value in this range\nhint: choose another range"
        ));
    };
    let [low, high] = [low, high].map(|end| if is_log { end.max(1e-300).ln() } else { end });
    let spare =
        if high - low > 1e-9 * high.abs() { margin * (high - low) } else { (high.abs() / 10.0).max(0.1) };
    let range =
        [low - spare, high + spare].map(|end| if is_log { end.exp().clamp(1e-305, 1e305) } else { end });
    Ok(Axis { name: name.into(), range, is_log })
}

fn drawn(height: u32, draw: impl FnOnce(Area) -> Drawn) -> Result<String, String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
    area.fill(&WHITE).and_then(|()| draw(area)).map_err(|error| error.to_string())?;
    Ok(svg)
}

/// The points of a piece that are within a scale, in runs that end on its edges.
fn clipped(piece: &[(f64, f64)], Axis { range: [low, high], .. }: &Axis) -> Pieces {
    let side = |y: f64| i8::from(y > *high) - i8::from(y < *low);
    let is_hidden = |a: &(f64, f64), b: &(f64, f64)| side(a.1) != 0 && side(a.1) == side(b.1);
    piece.chunk_by(|a, b| !is_hidden(a, b)).filter(|run| run.len() > 1).map(<[_]>::to_vec).collect()
}

fn panel(area: &Area, x: &Axis, y: &Axis, curves: &[Curve]) -> Drawn {
    let mut builder = ChartBuilder::on(area);
    builder.margin(14).margin_right(30).x_label_area_size(44).y_label_area_size(76);
    let mut chart = builder.build_cartesian_2d(x.clone(), y.clone())?;
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.1)).label_style(FONT).x_labels(11).y_labels(8);
    mesh.x_desc(&x.name).y_desc(&y.name).draw()?;
    for (index, curve) in curves.iter().enumerate() {
        let style = COLOURS[index % COLOURS.len()].stroke_width(if index < COLOURS.len() { 2 } else { 1 });
        let runs =
            curve.pieces.iter().flat_map(|piece| clipped(piece, y)).map(|run| PathElement::new(run, style));
        chart
            .draw_series(runs)?
            .label(&curve.label)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], style));
    }
    if curves.len() > 1 {
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::UpperRight)
            .label_font(FONT)
            .background_style(WHITE.mix(0.85))
            .draw()?;
    }
    Ok(())
}

/// Panels one under the other, as SVG.
pub fn panels(x: &Axis, panels: &[Panel]) -> Result<String, String> {
    let scale_of = |Panel { label, is_log, span, curves }: &Panel| {
        let values = curves.iter().flat_map(|curve| curve.pieces.iter().flatten()).map(|point| point.1);
        let is_whole = |curve: &Curve| matches!(&curve.pieces[..], [only] if [only[0].0, only[only.len() - 1].0] == x.range);
        let axis = scale(label, values, *is_log, !curves.iter().all(is_whole), 0.05)?;
        let spare = (span - (axis.range[1] - axis.range[0])).max(0.0) / 2.0;
        Ok::<_, String>(Axis { range: [axis.range[0] - spare, axis.range[1] + spare], ..axis })
    };
    let scales = panels.iter().map(scale_of).collect::<Result<Vec<_>, _>>()?;
    drawn(160 + 240 * panels.len() as u32, |area| {
        let mut all = area.split_evenly((panels.len(), 1)).into_iter().zip(&scales).zip(panels);
        all.try_for_each(|((area, y), own)| panel(&area, x, y, &own.curves))
    })
}

/// Rows of values from the bottom up as colours, beside their scale. A cell without a value stays white.
pub fn heat_map([x, y]: [&Axis; 2], label: &str, rows: &[Vec<f64>], is_log: bool) -> Result<String, String> {
    let [whole, inner] =
        [false, true].map(|has_poles| scale(label, rows.iter().flatten().copied(), is_log, has_poles, 0.0));
    let width = |axis: &Axis| axis.range[1] - axis.range[0];
    let (whole, inner) = (whole?, inner?);
    let z = if width(&whole) > 4.0 * width(&inner) { inner } else { whole };
    let colour = |value: f64| ViridisRGB::get_color(z.share(value).clamp(0.0, 1.0)).filled();
    let edge = |axis: &Axis, cell: usize| axis.at(cell as f64 / rows.len() as f64);
    let svg = drawn(520, |area| {
        let (map, bar) = area.split_horizontally(WIDTH - 130);
        let mut builder = ChartBuilder::on(&map);
        let mut chart = builder
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(76)
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .disable_mesh()
            .label_style(FONT)
            .x_labels(8)
            .x_desc(&x.name)
            .y_desc(&y.name)
            .draw()?;
        let cells = (0..rows.len()).cartesian_product(0..rows.len()).filter(|&(j, i)| rows[j][i].is_finite());
        let corners = |i: usize, j: usize| [(edge(x, i), edge(y, j)), (edge(x, i + 1), edge(y, j + 1))];
        chart.draw_series(cells.map(|(j, i)| Rectangle::new(corners(i, j), colour(rows[j][i]))))?;
        let mut builder = ChartBuilder::on(&bar);
        let mut chart = builder
            .margin(14)
            .margin_bottom(58)
            .right_y_label_area_size(80)
            .build_cartesian_2d(0.0..1.0, z.clone())?;
        chart.configure_mesh().disable_mesh().label_style(FONT).y_desc(label).draw()?;
        let step =
            |k: usize| Rectangle::new([(0.0, edge(&z, k)), (1.0, edge(&z, k + 1))], colour(edge(&z, k)));
        chart.draw_series((0..rows.len()).map(step)).map(drop)
    });
    svg.map(without_seams)
}

/// The cells that hold, in rows from the bottom up, under a title.
pub fn shaded([x, y]: [&Axis; 2], title: &str, rows: &[Vec<bool>]) -> Result<String, String> {
    let edge = |axis: &Axis, cell: usize| axis.at(cell as f64 / rows.len() as f64);
    let mut runs = Vec::new();
    for (j, row) in rows.iter().enumerate() {
        let mut start = 0;
        for run in row.chunk_by(bool::eq) {
            runs.extend(
                run[0].then(|| [(edge(x, start), edge(y, j)), (edge(x, start + run.len()), edge(y, j + 1))]),
            );
            start += run.len();
        }
    }
    let svg = drawn(560, |area| {
        let mut builder = ChartBuilder::on(&area);
        builder.caption(format!("Shaded: {title}"), FONT).margin(14).margin_right(30);
        let mut chart =
            builder.x_label_area_size(44).y_label_area_size(76).build_cartesian_2d(x.clone(), y.clone())?;
        chart.draw_series(runs.into_iter().map(|corners| Rectangle::new(corners, COLOURS[5].filled())))?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.1)).label_style(FONT).x_labels(8);
        mesh.x_desc(&x.name).y_desc(&y.name).draw()
    });
    svg.map(without_seams)
}

/// A picture whose cells meet without a line between them.
fn without_seams(svg: String) -> String {
    svg.replacen("<svg ", "<svg shape-rendering=\"crispEdges\" ", 1)
}
