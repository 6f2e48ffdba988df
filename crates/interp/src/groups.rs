//! Turns a survey into groups of polynomials that share their points, in as few variables as possible.

use minora_budget::{Budget, Result};
use minora_modular::{Rng, SmallField};
use rustc_hash::FxHashMap;

use crate::scheme::grid_work;
use crate::survey::{Span, Survey, gcd};
use crate::{Batch, BlackBox, Nodes, Support};

/// The most values of one group modulo one prime (128 MiB), unless it has a single polynomial.
const GROUP_VALUES: f64 = (1 << 25) as f64;

/// Lines that are tried through a singular point before the prime is given up.
const REPAIR_LINES: usize = 4;

/// The change of variables that all surveyed polynomials allow.
///
/// For each set in which they are all homogeneous, one variable is set to 1 and its exponent is
/// recovered afterwards. The exponent of a kept variable is its lowest one plus a number of strides.
pub struct Frame<'a> {
    pub black_box: &'a dyn BlackBox,
    sets: &'a [Vec<usize>],
    /// Each dropped variable with its set, which has no variable that was dropped earlier.
    dropped: Vec<(usize, usize)>,
    kept: Vec<usize>,
    pub strides: Vec<u32>,
}

/// A non-zero polynomial to find.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub output: usize,
    spans: &'a [Span],
}

/// Polynomials that are sampled together.
pub struct Group<'a> {
    pub members: Vec<Member<'a>>,
    /// For each set of variables, the most that the exponents over it exceed the lowest ones.
    room: Vec<u32>,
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

    /// The degree of each kept variable, in strides.
    pub fn degrees(&self, group: &Group) -> Vec<u32> {
        self.degrees_within(&group.room).collect()
    }

    fn degrees_within(&self, room: &[u32]) -> impl Iterator<Item = u32> {
        self.kept.iter().zip(&self.strides).map(|(&variable, stride)| room[variable] / stride)
    }

    /// An upper bound on the number of terms: the best simplex in one set, times a box in the rest.
    pub fn size(&self, group: &Group) -> f64 {
        self.size_within(&group.room)
    }

    fn size_within(&self, room: &[u32]) -> f64 {
        let with_simplex = |(set, &total): (&Vec<usize>, &u32)| {
            let (mut size, mut dimension) = (1.0, 0.0);
            let axes = || self.kept.iter().zip(&self.strides);
            let finest =
                axes().filter(|(v, _)| set.contains(v)).map(|(_, &stride)| stride).min().unwrap_or(1);
            for (variable, stride) in axes() {
                if set.contains(variable) {
                    dimension += 1.0;
                    size *= (f64::from(total / finest) + dimension) / dimension;
                } else {
                    size *= f64::from(room[*variable] / stride) + 1.0;
                }
            }
            size
        };
        self.sets.iter().zip(room).map(with_simplex).reduce(f64::min).unwrap_or(1.0)
    }

    /// Joins polynomials wherever sharing the points saves more than their larger support costs.
    pub fn groups(&self, survey: &'a Survey, outputs: &[usize]) -> Vec<Group<'a>> {
        let mut alike: FxHashMap<Vec<u32>, Vec<Member>> = FxHashMap::default();
        for (&output, spans) in outputs.iter().zip(&survey.spans) {
            let Some(spans) = spans else { continue };
            let lowest = |set: &[usize]| set.iter().map(|&variable| spans[variable].low).sum();
            let room = self.sets.iter().zip(spans).map(|(set, span)| span.high.saturating_sub(lowest(set)));
            alike.entry(room.collect()).or_default().push(Member { output, spans });
        }
        let mut alike: Vec<_> = alike
            .into_iter()
            .map(|(room, members)| (self.size_within(&room), Group { members, room }))
            .collect();
        alike.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.room.cmp(&b.1.room)));
        let point_work = self.point_work();
        let work = |room: &[u32], members: usize| {
            let each = 20.0 + grid_work(self.degrees_within(room));
            (self.size_within(room) + 256.0) * (point_work + each * members as f64) + 1e5
        };
        let mut groups: Vec<Group> = Vec::new();
        for (_, new) in alike {
            let joined =
                |old: &Group| old.room.iter().zip(&new.room).map(|(&a, &b)| a.max(b)).collect::<Vec<u32>>();
            let saving = |old: &Group| {
                let apart = work(&old.room, old.members.len()) + work(&new.room, new.members.len());
                apart - work(&joined(old), old.members.len() + new.members.len())
            };
            let savings = groups.iter_mut().rev().take(64).map(|old| (saving(old), old));
            match savings.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(saving, _)| *saving > 0.0) {
                Some((_, old)) => {
                    old.room = joined(old);
                    old.members.extend(new.members);
                }
                None => groups.push(new),
            }
        }
        let mut bounded = Vec::new();
        for mut group in groups {
            group.members.sort_by_key(|member| member.output);
            let most = ((GROUP_VALUES / self.size(&group)) as usize).max(16);
            bounded.extend(
                group
                    .members
                    .chunks(most)
                    .map(|part| Group { members: part.to_vec(), room: group.room.clone() }),
            );
        }
        bounded
    }

    /// Every vector of strides that the group's room allows, unless there are more than `most`.
    pub fn candidates(&self, group: &Group, most: usize) -> Option<Support> {
        let sets_with =
            |variable| (0..self.sets.len()).filter(|&set| self.sets[set].contains(variable)).collect();
        let sets_of: Vec<Vec<usize>> = self.kept.iter().map(sets_with).collect();
        let (mut vector, mut room) = (vec![0; self.kept.len()], group.room.clone());
        let mut support = Support::empty(vector.len());
        // An odometer: raise the last exponent that has room, and clear those after it.
        while support.len() < most {
            support.push(vector.iter().copied());
            let raised = (0..vector.len()).rev().any(|axis| {
                let (sets, stride) = (&sets_of[axis], self.strides[axis]);
                let fits = sets.iter().all(|&set| room[set] >= stride);
                sets.iter().for_each(|&set| {
                    room[set] = if fits { room[set] - stride } else { room[set] + vector[axis] * stride }
                });
                vector[axis] = if fits { vector[axis] + 1 } else { 0 };
                fits
            });
            if !raised {
                return Some(support);
            }
        }
        None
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
        for (row, member) in samples.values.iter_mut().zip(members) {
            for divisors in self.kept.iter().filter_map(|&v| lowest_powers.get(&(v, member.spans[v].low))) {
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
        }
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
