//! An answer as a function in complex floating point, whose exponents have no limit.

use itertools::Itertools;
use minora_model::{Graph, Node, Report};
use num_complex::Complex64 as Complex;

use super::Axis;
use crate::code::{Branch, Operations, Output, STEP_BITS, scaled};

/// A number times 2^(256 scale).
#[derive(Clone, Copy)]
struct Wide(Complex, i64);

/// The most rounds of the search for the roots of a polynomial.
const MAX_ROUNDS: usize = 500;
const STEP: f64 = f64::from_bits((1023 + STEP_BITS) << 52);

impl Wide {
    fn new(mut digits: Complex, mut scale: i64) -> Self {
        while digits.l1_norm() > STEP && digits.is_finite() {
            (digits, scale) = (digits / STEP, scale + 1);
        }
        while digits.l1_norm() < 1.0 / STEP && digits != Complex::ZERO {
            (digits, scale) = (digits * STEP, scale - 1);
        }
        Self(digits, scale)
    }

    /// With a zero imaginary part that is not negative, which chooses the principal side of a cut.
    fn narrow(self) -> Complex {
        let step = if self.1 < 0 { 1.0 / STEP } else { STEP };
        (0..self.1.abs().min(6)).fold(self.0, |digits, _| digits * step) + Complex::ZERO
    }

    fn plus(self, y: Self) -> Self {
        let is_smaller = self.0 == Complex::ZERO || y.1 > self.1 && y.0 != Complex::ZERO;
        let (x, y) = if is_smaller { (y, self) } else { (self, y) };
        Self::new(x.0 + Self(y.0, y.1 - x.1).narrow(), x.1)
    }
}

/// The roots of a polynomial by their real parts, given its coefficients from the constant on (Weierstrass's iteration).
fn roots(coefficients: &[Complex]) -> Vec<Complex> {
    let degree = coefficients.len() - 1;
    let radius = (0..degree)
        .map(|k| (coefficients[k] / coefficients[degree]).norm().powf(1.0 / (degree - k) as f64))
        .fold(0.0, f64::max);
    let mut roots = Vec::from_iter(
        (0..degree)
            .map(|k| Complex::from_polar(radius, 0.4 + std::f64::consts::TAU * k as f64 / degree as f64)),
    );
    for _ in 0..MAX_ROUNDS {
        let mut has_moved = false;
        for k in 0..degree {
            let value = coefficients.iter().rev().fold(Complex::ZERO, |sum, part| sum * roots[k] + part);
            let product = (0..degree)
                .filter(|&other| other != k)
                .fold(coefficients[degree], |all, other| all * (roots[k] - roots[other]));
            let step = if product == Complex::ZERO { product } else { value / product };
            roots[k] -= step;
            has_moved |= step.norm() > 1e-15 * roots[k].norm();
        }
        if !has_moved {
            break;
        }
    }
    roots.into_iter().sorted_by(|a, b| (a.re + 1e-9 * a.im).total_cmp(&(b.re + 1e-9 * b.im))).collect()
}

/// The values of an answer, as a function of the names that they have.
pub struct Function {
    /// The parameters, free unknowns and arbitrary calls that the values depend on.
    pub inputs: Vec<String>,
    /// What each value is.
    pub labels: Vec<String>,
    /// Whether the formulas have I.
    pub is_complex: bool,
    pub(super) graph: Graph,
    pub(super) branches: Vec<Branch>,
    /// For each node that is an input, its place among them.
    places: Vec<usize>,
    parameters: Vec<String>,
}

impl Function {
    /// The function of a report, or why there is none.
    pub fn new(report: &Report) -> Result<Self, String> {
        let refusal = |cause: &str| {
            format!("this answer cannot be drawn: {cause}\nhint: it needs one list of formulas")
        };
        let Operations { graph, plan, read, is_complex } = Operations::new(report, true).map_err(refusal)?;
        if !plan.eliminations.is_empty() {
            return Err(refusal("it names minors"));
        }
        let inputs =
            report.names().filter(|name| read.contains(name)).chain(&read).unique().cloned().collect_vec();
        let place = |node: &Node| match node {
            Node::Input(name) => inputs.iter().position(|input| input == name).unwrap_or(0),
            _ => 0,
        };
        let places = graph.nodes().iter().map(place).collect();
        Ok(Self {
            inputs,
            labels: plan.labels,
            is_complex,
            graph,
            branches: plan.branches,
            places,
            parameters: report.parameters.clone(),
        })
    }

    /// Refuses the inputs that have no value.
    pub(super) fn ensure_values(&self, has_value: impl Fn(&String) -> bool) -> Result<(), String> {
        match self
            .inputs
            .iter()
            .filter(|name| !has_value(name))
            .take(20)
            .map(|name| format!("`{name}`"))
            .join(", ")
        {
            missing if missing.is_empty() => Ok(()),
            missing => Err(format!(
                "there is no value for {missing}\nhint: give values with --at, or ranges for one or two with --over"
            )),
        }
    }

    /// Each axis's place among the inputs, unless the answer does not depend on it.
    pub(super) fn places_of(&self, axes: &[Axis]) -> Result<Vec<Option<usize>>, String> {
        let names = || self.inputs.iter().chain(&self.parameters).unique();
        if let Some(name) = axes.iter().map(|axis| &axis.name).duplicates().next() {
            return Err(format!("`{name}` has two ranges\nhint: leave one out"));
        }
        match axes.iter().find(|axis| !names().contains(&axis.name)) {
            Some(Axis { name, .. }) => Err(format!(
                "`{name}` has a range, but is not a parameter\nhint: the parameters are {}",
                names().take(20).join(", ")
            )),
            None => {
                Ok(axes.iter().map(|axis| self.inputs.iter().position(|name| *name == axis.name)).collect())
            }
        }
    }

    /// The heights as a function of a point on some axes. The other inputs have their nominal values.
    pub(super) fn on_axes(
        &self,
        axes: &[Axis],
        nominal: &[(String, f64)],
        is_log: bool,
    ) -> Result<impl Fn(&[f64]) -> Vec<f64> + use<'_>, String> {
        let (places, usual) = (self.places_of(axes)?, |name: &String| {
            nominal.iter().find(|own| own.0 == *name).map(|own| own.1)
        });
        self.ensure_values(|name| axes.iter().any(|axis| axis.name == *name) || usual(name).is_some())?;
        let usual = self.inputs.iter().map(|name| usual(name).unwrap_or(0.0).into()).collect_vec();
        Ok(move |point: &[f64]| {
            let mut inputs = usual.clone();
            places
                .iter()
                .zip(point)
                .filter_map(|(place, x)| place.zip(Some(x)))
                .for_each(|(place, x)| inputs[place] = x.into());
            self.heights(&inputs, is_log)
        })
    }

    /// The values, given one for each input.
    pub fn values(&self, inputs: &[Complex]) -> Vec<Complex> {
        let mut values = Vec::<Wide>::with_capacity(self.graph.nodes().len());
        for (node, &place) in self.graph.nodes().iter().zip(&self.places) {
            let value = match *node {
                Node::Number(ref number) => {
                    let (digits, scale) = scaled(number);
                    Wide::new(digits.into(), scale as i64)
                }
                Node::Input(_) => Wide::new(inputs[place], 0),
                Node::Constant(ref function) => Wide(function.value(&[]), 0),
                Node::Root(index, ref coefficients) => Wide::new(
                    roots(&coefficients.iter().map(|&id| values[id].narrow()).collect_vec())[index],
                    0,
                ),
                Node::Original(ref function, ref arguments) => Wide::new(
                    function.value(&arguments.iter().map(|&id| values[id].narrow()).collect_vec()),
                    0,
                ),
                Node::Formula(_) => unreachable!("a function has single operations"),
                Node::Negative(a) => Wide(-values[a].0, values[a].1),
                Node::Call(ref function, a) => Wide::new(function.value(&[values[a].narrow()]), 0),
                Node::Binary(operator, a, b) => match (operator, values[a], values[b]) {
                    ('+', x, y) => x.plus(y),
                    ('-', x, y) => x.plus(Wide(-y.0, y.1)),
                    ('*', x, y) => Wide::new(x.0 * y.0, x.1 + y.1),
                    ('/', x, y) => Wide::new(x.0 / y.0, x.1 - y.1),
                    (_, x, y) => Wide::new(x.narrow().powc(y.narrow()), 0),
                },
            };
            values.push(value);
        }
        let is_zero = |id: &usize| values[*id].0 == Complex::ZERO;
        let holds = |branch: &&Branch| {
            branch.conditions[0].iter().all(is_zero) && !branch.conditions[1].iter().any(is_zero)
        };
        let outputs =
            self.branches.iter().find(holds).into_iter().flat_map(|branch| &branch.outputs).map(Output::node);
        outputs
            .pad_using(self.labels.len(), |_| None)
            .map(|id| id.map_or(f64::NAN.into(), |id| values[id].narrow()))
            .collect()
    }

    /// What is drawn of each value: its size if the formulas are complex, and else the value, with NaN if that is not real.
    pub(super) fn heights(&self, inputs: &[Complex], is_log: bool) -> Vec<f64> {
        let height = |z: Complex| match self.is_complex {
            true => z.norm(),
            false if z.im.abs() <= 1e-9 * z.re.abs() => z.re,
            false => f64::NAN,
        };
        self.values(inputs)
            .into_iter()
            .map(height)
            .map(|y| if is_log && y <= 0.0 { f64::NAN } else { y })
            .collect()
    }
}
