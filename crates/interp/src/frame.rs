//! Samples surveyed polynomials in as few variables, and as low degrees, as they allow.

use minora_budget::{Budget, Result};
use minora_modular::{Rng, SmallField, rows_a_thread};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::survey::{Span, Survey, gcd};
use crate::{Batch, BlackBox, Nodes};

/// Lines that are tried through a singular point before the prime is given up.
const REPAIR_LINES: usize = 4;

/// The change of variables that all surveyed polynomials allow.
///
/// For each set in which they are all homogeneous, one variable is held fixed and its exponent
/// is recovered afterwards. The exponent of a kept variable is its lowest one plus a number of strides.
pub struct Frame<'a> {
    pub black_box: &'a dyn BlackBox,
    pub sets: &'a [Vec<usize>],
    /// Each dropped variable with its set, which has no variable that was dropped earlier.
    dropped: Vec<(usize, usize)>,
    pub kept: Vec<usize>,
    pub strides: Vec<u32>,
}

/// A non-zero polynomial to find.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub output: usize,
    pub spans: &'a [Span],
}

impl<'a> Frame<'a> {
    pub fn new(black_box: &'a dyn BlackBox, survey: &'a Survey) -> Self {
        let spans = |set: usize| survey.spans.iter().flatten().map(move |spans| spans[set]);
        let mut dropped: Vec<(usize, usize)> = Vec::new();
        for (index, set) in survey.sets.iter().enumerate() {
            // A variable that is homogeneous alone has a known exponent, so it may be in any set.
            let is_open = |variable: &&usize| !dropped.contains(&(**variable, **variable));
            let overlaps = set.iter().filter(is_open).any(|v| dropped.iter().any(|(other, _)| other == v));
            if let Some(&last) = set.iter().rfind(is_open)
                && !overlaps
                && spans(index).all(|span| span.stride == 0)
            {
                dropped.push((last, index));
            }
        }
        let kept: Vec<usize> =
            (0..black_box.variables()).filter(|v| dropped.iter().all(|(other, _)| other != v)).collect();
        let strides =
            kept.iter().map(|&variable| spans(variable).fold(0, |all, span| gcd(all, span.stride))).collect();
        Self { black_box, sets: &survey.sets, dropped, kept, strides }
    }

    /// The work of the black box for one point.
    pub fn point_work(&self) -> f64 {
        self.black_box.work(1024) as f64 / 1024.0
    }

    /// The true exponents of one of a member's terms. `None` shows that the survey was wrong.
    pub fn exponents(&self, member: &Member, vector: &[u32], exponents: &mut [u32]) -> Option<()> {
        exponents.iter_mut().zip(member.spans).for_each(|(exponent, span)| *exponent = span.low);
        for ((&variable, stride), steps) in self.kept.iter().zip(&self.strides).zip(vector) {
            exponents[variable] += stride * steps;
        }
        for &(variable, set) in self.dropped.iter().rev().filter(|(variable, set)| variable != set) {
            let others =
                self.sets[set].iter().filter(|&&other| other != variable).map(|&other| exponents[other]);
            exponents[variable] = member.spans[set].high.checked_sub(others.sum())?;
        }
        Some(())
    }

    /// The members, divided by their lowest powers, at points in the kept variables. `None` if the
    /// prime is unlucky. The values at singular points are filled in.
    pub fn sample(
        &self,
        members: &[Member],
        field: SmallField,
        (kept, count): (Vec<Vec<u32>>, usize),
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<Vec<Vec<u32>>>> {
        budget.reserve(4 * (count * (members.len() + self.black_box.variables())) as u64)?;
        let mut coordinates = vec![Vec::new(); self.black_box.variables()];
        self.kept.iter().zip(kept).for_each(|(&variable, values)| coordinates[variable] = values);
        self.dropped.iter().for_each(|&(variable, _)| coordinates[variable] = vec![1; count]);
        let lowest_powers = self.lowest_powers(members, &coordinates, &field);
        // The black box may be singular wherever a variable is 1, so each homogeneous set is scaled at random.
        let scales: Vec<u32> = self.dropped.iter().map(|_| field.element(rng)).collect();
        for (&(_, set), &scale) in self.dropped.iter().zip(&scales) {
            for &variable in &self.sets[set] {
                coordinates[variable].iter_mut().for_each(|x| *x = field.mul(*x, scale));
            }
        }
        let batch = Batch {
            prime: field.prime(),
            count,
            coordinates,
            outputs: members.iter().map(|m| m.output).collect(),
        };
        let mut samples = self.black_box.evaluate(&batch, budget)?;
        if 2 * samples.failed.len() > count {
            return Ok(None);
        }
        let degree =
            members.iter().filter_map(|member| member.spans.last()).map(|span| span.high).max().unwrap_or(0);
        for &point in &samples.failed {
            let Some(values) = self.repair(&batch, point, degree, rng, budget)? else { return Ok(None) };
            samples.values.iter_mut().zip(values).for_each(|(row, value)| row[point] = value);
        }
        samples.values.par_iter_mut().zip(members).with_min_len(rows_a_thread(count)).for_each(
            |(row, member)| {
                for divisors in self.kept.iter().filter_map(|&v| lowest_powers.get(&(v, member.spans[v].low)))
                {
                    field.mul_each(row, divisors);
                }
                let powers = self
                    .dropped
                    .iter()
                    .zip(&scales)
                    .map(|(&(_, set), &x)| field.pow(x, member.spans[set].high.into()));
                let scale = powers.fold(1, |product, power| field.mul(product, power));
                if scale != 1 {
                    let scaled = row.clone();
                    field.set_scaled(row, field.inv(scale), &scaled);
                }
            },
        );
        Ok(Some(samples.values))
    }

    /// For each kept variable and positive lowest power of a member, 1 over that power at each point.
    fn lowest_powers(
        &self,
        members: &[Member],
        coordinates: &[Vec<u32>],
        field: &SmallField,
    ) -> FxHashMap<(usize, u32), Vec<u32>> {
        let mut inverses = FxHashMap::default();
        for key in members
            .iter()
            .flat_map(|member| self.kept.iter().map(|&v| (v, member.spans[v].low)))
            .filter(|key| key.1 > 0)
        {
            inverses.entry(key).or_insert_with(|| {
                let mut powers: Vec<u32> =
                    coordinates[key.0].iter().map(|&x| field.pow(x, key.1.into())).collect();
                field.invert_all(&mut powers);
                powers
            });
        }
        inverses
    }

    /// A polynomial's value at a point where the black box fails follows from a line through it.
    fn repair(
        &self,
        batch: &Batch,
        point: usize,
        degree: u32,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<Vec<u32>>> {
        let (field, count) = (SmallField::new(batch.prime), degree as usize + 1);
        for _ in 0..REPAIR_LINES {
            let nodes = Nodes::random(field, count, 1, rng);
            let coordinate = |values: &Vec<u32>| {
                let slope = field.element(rng);
                nodes.points().iter().map(|&t| field.mul_add(values[point], slope, t)).collect()
            };
            let coordinates = batch.coordinates.iter().map(coordinate).collect();
            let line = Batch { prime: batch.prime, count, coordinates, outputs: batch.outputs.clone() };
            let samples = self.black_box.evaluate(&line, budget)?;
            if samples.failed.is_empty() {
                return Ok(Some(
                    samples
                        .values
                        .into_iter()
                        .map(|values| nodes.polynomial(values).coefficient(0))
                        .collect(),
                ));
            }
        }
        Ok(None)
    }
}
