//! Adds many streams in a hash table, and sorts only the monomials that remain.

use minora_integer::{Int, Sums};

use super::streams::{Stream, WindowSum};
use crate::key::{Key, Numbering};
use crate::terms::Terms;

/// Products in a window.
pub const WINDOW: usize = 8192;

pub struct Hash<K, S> {
    numbering: Numbering<K>,
    sums: S,
    found: Vec<(K, Int)>,
}

impl<K: Key, S> Hash<K, S> {
    pub fn new(sums: S) -> Self {
        Self { numbering: Numbering::new(), sums, found: Vec::new() }
    }
}

impl<K: Key, S: Sums> WindowSum<K> for Hash<K, S> {
    fn add(&mut self, streams: &[Stream<K>], terms: &mut Terms) {
        self.numbering.clear();
        for stream in streams {
            self.sums.grow(self.numbering.keys.len() + stream.coefficients.len());
            for (key, coefficient) in stream.terms() {
                self.sums.add_product(self.numbering.number(key), stream.factor, coefficient);
            }
        }
        let keys = self.numbering.keys.drain(..).enumerate();
        self.found.extend(keys.filter_map(|(slot, key)| Some((key, self.sums.take(slot)?))));
        self.found.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        for (key, coefficient) in self.found.drain(..) {
            key.write(&mut terms.words);
            terms.coefficients.push(coefficient);
        }
    }
}
