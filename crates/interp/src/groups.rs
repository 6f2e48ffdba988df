//! Groups polynomials of similar degrees, which then share their points.

use rustc_hash::FxHashMap;

use crate::Support;
use crate::frame::{Frame, Member};
use crate::scheme::grid_work;
use crate::survey::Survey;

/// The most values of one group modulo one prime (128 MiB), unless it has few polynomials.
const GROUP_VALUES: f64 = (1 << 25) as f64;

/// The least polynomials in a group that is cut down to that size.
const LEAST_MEMBERS: usize = 16;

/// The latest groups that a polynomial may join.
const OPEN_GROUPS: usize = 64;

/// Polynomials that are sampled together.
pub struct Group<'a> {
    pub members: Vec<Member<'a>>,
    /// For each set of variables, the most that the exponents over it exceed the lowest ones.
    room: Vec<u32>,
}

impl<'a> Frame<'a> {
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
            let savings = groups.iter_mut().rev().take(OPEN_GROUPS).map(|old| (saving(old), old));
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
            let most = ((GROUP_VALUES / self.size(&group)) as usize).max(LEAST_MEMBERS);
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
}
