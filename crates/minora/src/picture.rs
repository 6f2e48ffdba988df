//! Answers as pictures.

use minora_present::for_floating_point;
use minora_render::{Axis, list_items};

use crate::{Answer, Error};

/// What a picture shows: the ranges of parameters, and the scale of the values.
///
/// ```
/// use minora::{Options, Problem, View};
///
/// let answer = Problem::parse("(p - 1/2)*x = 1")?.solve(&Options::new())?;
/// assert!(answer.plot(&View::over("p=0..1")?)?.starts_with("<svg"));
/// assert!(View::over("p=1..0").is_err());
/// # Ok::<(), minora::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct View {
    pub(crate) axes: Vec<Axis>,
    is_log: bool,
}

impl View {
    /// Ranges such as `"p=0..1"` or `"p=0..1, w=1..1e6:log"`, where `:log` asks for a logarithmic axis.
    pub fn over(ranges: &str) -> Result<Self, Error> {
        let axes = list_items(ranges).map(str::parse).collect::<Result<_, _>>();
        Ok(Self { axes: axes.map_err(Error::input)?, is_log: false })
    }

    /// Whether the scale of the values is logarithmic.
    pub fn log(self, is_log: bool) -> Self {
        Self { is_log, ..self }
    }
}

impl Answer {
    fn axes(&self, view: &View) -> Vec<Axis> {
        view.axes.iter().map(|axis| Axis { name: self.plain_name(&axis.name), ..axis.clone() }).collect()
    }

    /// The answer against one parameter, or as a heat map over two, as SVG. Poles are gaps, and a complex answer is
    /// drawn by its size. Every other parameter must have been given a value with [`Reader::at`](crate::Reader::at).
    /// A [region](Self::region) and the conditions for stability are shaded over two.
    pub fn plot(&self, view: &View) -> Result<String, Error> {
        minora_render::plot(&self.0, &for_floating_point(&self.0), &self.axes(view), view.is_log)
            .map_err(Error::input)
    }

    /// [`Format::Html`](crate::Format::Html) with ranges for the sliders. The first is also that of the plot.
    pub fn page(&self, view: &View) -> Result<String, Error> {
        minora_render::page(&self.0, &for_floating_point(&self.0), &self.axes(view), view.is_log)
            .map_err(Error::input)
    }
}
