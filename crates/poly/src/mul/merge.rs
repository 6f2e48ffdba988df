//! Adds a few streams with machine-word sums, by merging them in pairs without branches.

use std::hint::select_unpredictable;

use super::streams::{Stream, WindowSum};
use crate::key::Key;
use crate::terms::Terms;

/// Products in a window: both buffers stay in the second-level cache.
pub const WINDOW: usize = 4096;

pub struct Merge<K> {
    runs: Vec<(K, i64)>,
    ends: Vec<usize>,
    spare: Vec<(K, i64)>,
}

impl<K> Merge<K> {
    pub fn new() -> Self {
        Self { runs: Vec::new(), ends: Vec::new(), spare: Vec::new() }
    }
}

impl<K: Key> WindowSum<K> for Merge<K> {
    fn add(&mut self, streams: &[Stream<K>], terms: &mut Terms) {
        let word = |n: &minora_integer::Int| n.to_i64().expect("the sums fit a word");
        self.runs.clear();
        self.ends.clear();
        self.runs.reserve(streams.iter().map(|stream| stream.coefficients.len()).sum());
        for stream in streams {
            let factor = word(stream.factor);
            self.runs.extend(stream.terms().map(|(key, c)| (key, factor * word(c))));
            self.ends.push(self.runs.len());
        }
        if self.spare.len() < self.runs.len() {
            self.spare.resize(self.runs.len(), self.runs[0].clone());
        }
        let (mut from, mut to) = (&mut self.runs[..], &mut self.spare[..]);
        while self.ends.len() > 1 {
            let (mut start, mut written) = (0, 0);
            for pair in 0..self.ends.len().div_ceil(2) {
                let middle = self.ends[2 * pair];
                let end = self.ends.get(2 * pair + 1).copied().unwrap_or(middle);
                written += merge(&from[start..middle], &from[middle..end], &mut to[written..]);
                (self.ends[pair], start) = (written, end);
            }
            self.ends.truncate(self.ends.len().div_ceil(2));
            (from, to) = (to, from);
        }
        let sum = &from[..self.ends.first().copied().unwrap_or(0)];
        terms.coefficients.extend(sum.iter().map(|term| term.1.into()));
        sum.iter().for_each(|term| term.0.write(&mut terms.words));
    }
}

/// Writes the sum of two descending runs, and gives its length.
fn merge<K: Key>(a: &[(K, i64)], b: &[(K, i64)], sum: &mut [(K, i64)]) -> usize {
    let (mut i, mut j, mut written) = (0, 0, 0);
    while i < a.len() && j < b.len() {
        let (x, y) = (&a[i], &b[j]);
        let (take_x, take_y) = (x.0 >= y.0, y.0 >= x.0);
        let coefficient = select_unpredictable(take_x, x.1, 0) + select_unpredictable(take_y, y.1, 0);
        sum[written] = (select_unpredictable(take_x, x, y).0.clone(), coefficient);
        (i, j, written) =
            (i + usize::from(take_x), j + usize::from(take_y), written + usize::from(coefficient != 0));
    }
    let rest = if i < a.len() { &a[i..] } else { &b[j..] };
    sum[written..][..rest.len()].clone_from_slice(rest);
    written + rest.len()
}
