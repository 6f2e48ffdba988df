//! Univariate rational function reconstruction of the last output of a black box, along lines.
//!
//! Cauchy interpolation: von zur Gathen and Gerhard, *Modern Computer Algebra*, 2013.

use std::cell::OnceCell;

use minora_budget::{Budget, ParallelMap, Result};
use minora_interp::{Batch, BlackBox, Nodes};
use minora_modular::{Rng, SmallField, Univariate};
use minora_poly::Poly;

/// Points beyond those that a fraction needs. Each makes a false fit about 10^8 times rarer.
const EXTRA_POINTS: usize = 2;

/// Rounds with fresh nodes for the lines that met a singular point.
const ROUNDS: usize = 4;

/// The points base + t * direction.
#[derive(Clone)]
pub struct Line {
    base: Vec<u32>,
    direction: Vec<u32>,
}

impl Line {
    pub fn random(variables: usize, field: &SmallField, rng: &mut Rng) -> Self {
        let [base, direction] = [(); 2].map(|()| (0..variables).map(|_| field.element(rng)).collect());
        Self { base, direction }
    }

    /// The line through a point on which one variable is t.
    pub fn axis(mut base: Vec<u32>, variable: usize) -> Self {
        base[variable] = 0;
        Self { direction: (0..base.len()).map(|other| u32::from(other == variable)).collect(), base }
    }

    /// For each variable, its value at each node.
    pub fn points(&self, nodes: &Nodes, field: &SmallField) -> Vec<Vec<u32>> {
        let coordinate =
            |(&base, &slope)| nodes.points().iter().map(|&t| field.mul_add(base, slope, t)).collect();
        self.base.iter().zip(&self.direction).map(coordinate).collect()
    }

    /// A polynomial along this line.
    pub fn restrict(&self, poly: &Poly, field: &SmallField, rng: &mut Rng) -> Univariate {
        let nodes = Nodes::random(*field, poly.total_degree() as usize + 1, 1, rng);
        let (points, wide) = (self.points(&nodes, field), field.widened());
        let value = |node: usize| {
            poly.evaluate(&wide, &points.iter().map(|values| values[node].into()).collect::<Vec<_>>()) as u32
        };
        nodes.polynomial((0..nodes.points().len()).map(value).collect())
    }
}

/// The last output along a line.
#[derive(Clone)]
pub struct Restriction {
    pub numerator: Univariate,
    /// It is monic.
    pub denominator: Univariate,
    /// The witnesses' numerators over that denominator.
    pub witnesses: Vec<Univariate>,
}

#[derive(Clone, Copy)]
pub struct Lines<'a> {
    pub black_box: &'a dyn BlackBox,
    /// Other outputs that are wanted too.
    pub witnesses: &'a [usize],
    pub field: SmallField,
    pub budget: &'a Budget,
}

impl Lines<'_> {
    /// The fraction along a line, by doubling the points until the two degrees add up to `degree_sum`.
    pub fn fraction(&self, line: &Line, degree_sum: usize, rng: &mut Rng) -> Result<Option<Restriction>> {
        let mut degree = 31 - EXTRA_POINTS;
        loop {
            let found = self.fractions(std::slice::from_ref(line), degree.min(degree_sum), rng)?;
            if found.is_some() || degree >= degree_sum {
                return Ok(found.and_then(|mut all| all.pop()));
            }
            // A bound that is near is the likeliest degree, so it is not approached in steps.
            degree = if degree_sum / 8 <= degree { degree_sum } else { 2 * degree + EXTRA_POINTS + 1 };
        }
    }

    /// The fractions along lines, if on each the two degrees add up to no more than `degree`.
    pub fn fractions(
        &self,
        lines: &[Line],
        degree: usize,
        rng: &mut Rng,
    ) -> Result<Option<Vec<Restriction>>> {
        let (field, count) = (&self.field, degree + 1 + EXTRA_POINTS);
        let mut found: Vec<Option<Restriction>> = vec![None; lines.len()];
        for _ in 0..ROUNDS {
            let open: Vec<usize> = (0..lines.len()).filter(|&line| found[line].is_none()).collect();
            if open.is_empty() {
                break;
            }
            let each = 400 * count as u64
                + (count as u64).pow(2).min(40 * Nodes::work(count))
                + self.witnesses.len() as u64 * (20 * count as u64 + Nodes::work(count) / 2);
            let solving = each.saturating_mul(open.len() as u64);
            self.budget.expect(solving.saturating_add(self.black_box.work(open.len() * count)))?;
            self.budget.reserve(
                (4 * open.len() * count * (self.black_box.variables() + 1 + 2 * self.witnesses.len())) as u64,
            )?;
            let (nodes, mut coordinates) =
                (Nodes::random(*field, count, 1, rng), vec![Vec::new(); self.black_box.variables()]);
            for &line in &open {
                coordinates
                    .iter_mut()
                    .zip(lines[line].points(&nodes, field))
                    .for_each(|(all, more)| all.extend(more));
            }
            let batch = Batch {
                prime: field.prime(),
                count: open.len() * count,
                coordinates,
                outputs: [self.witnesses, &[self.black_box.outputs() - 1]].concat(),
            };
            let (samples, vanishing) = (self.black_box.evaluate(&batch, self.budget)?, nodes.vanishing());
            let fit = |line: usize| {
                self.budget.spend(solving / open.len() as u64)?;
                let values = |output: usize| samples.values[output][line * count..][..count].to_vec();
                let last = nodes.polynomial(values(self.witnesses.len()));
                Ok(last.rational_reconstruction(&vanishing, EXTRA_POINTS, field).map(
                    |(numerator, denominator)| {
                        let scales = OnceCell::new();
                        let witness = |output: usize| {
                            let mut values = values(output);
                            field.mul_each(&mut values, scales.get_or_init(|| nodes.values(&denominator)));
                            nodes.polynomial(values)
                        };
                        Restriction {
                            witnesses: (0..self.witnesses.len()).map(witness).collect(),
                            numerator,
                            denominator,
                        }
                    },
                ))
            };
            let fits: Vec<Option<Restriction>> = (0..open.len()).try_par_map(fit).collect::<Result<_>>()?;
            for (index, (line, fit)) in open.into_iter().zip(fits).enumerate() {
                let first_failed =
                    samples.failed.get(samples.failed.partition_point(|&point| point < index * count));
                match fit {
                    _ if first_failed.is_some_and(|&point| point < (index + 1) * count) => {}
                    None => return Ok(None),
                    fit => found[line] = fit,
                }
            }
        }
        Ok(found.into_iter().collect())
    }
}
