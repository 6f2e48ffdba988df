//! Monomials as numbers, in the graded reverse lexicographic order.

use std::cmp::Ordering;

use minora_modular::Rng;
use rustc_hash::FxHashMap;

pub type Id = u32;

/// A table of the monomials met so far. Each is known by a 128-bit hash that adds when they multiply.
#[derive(Clone)]
pub struct Monomials {
    weights: Vec<u128>,
    /// For each monomial its degree, and then its exponents.
    exponents: Vec<u32>,
    hashes: Vec<u128>,
    ids: FxHashMap<u128, Id>,
}

impl Monomials {
    pub fn new(variables: usize) -> Self {
        let mut rng = Rng::with_seed(0);
        Self {
            weights: (0..variables).map(|_| rng.u128(..)).collect(),
            exponents: Vec::new(),
            hashes: Vec::new(),
            ids: FxHashMap::default(),
        }
    }

    pub fn variables(&self) -> usize {
        self.weights.len()
    }

    pub fn len(&self) -> usize {
        self.hashes.len()
    }

    fn row(&self, id: Id) -> &[u32] {
        &self.exponents[id as usize * (self.variables() + 1)..][..self.variables() + 1]
    }

    pub fn degree(&self, id: Id) -> u32 {
        self.row(id)[0]
    }

    pub fn exponents(&self, id: Id) -> &[u32] {
        &self.row(id)[1..]
    }

    pub fn id(&mut self, exponents: &[u32]) -> Id {
        let hash = exponents
            .iter()
            .zip(&self.weights)
            .fold(0u128, |hash, (&e, weight)| hash.wrapping_add(weight.wrapping_mul(e.into())));
        *self.ids.entry(hash).or_insert_with(|| {
            self.exponents.push(exponents.iter().sum());
            self.exponents.extend(exponents);
            self.hashes.push(hash);
            self.hashes.len() as Id - 1
        })
    }

    pub fn combine(&mut self, a: Id, b: Id, exponent: fn(u32, u32) -> u32) -> Id {
        self.id(&self
            .exponents(a)
            .iter()
            .zip(self.exponents(b))
            .map(|(&a, &b)| exponent(a, b))
            .collect::<Vec<_>>())
    }

    #[inline]
    pub fn product(&mut self, a: Id, b: Id) -> Id {
        let known = self.ids.get(&self.hashes[a as usize].wrapping_add(self.hashes[b as usize])).copied();
        known.unwrap_or_else(|| self.combine(a, b, |a, b| a + b))
    }

    pub fn divides(&self, a: Id, b: Id) -> bool {
        self.row(a).iter().zip(self.row(b)).all(|(a, b)| a <= b)
    }

    pub fn compare(&self, a: Id, b: Id) -> Ordering {
        self.degree(a)
            .cmp(&self.degree(b))
            .then_with(|| self.exponents(b).iter().rev().cmp(self.exponents(a).iter().rev()))
    }
}
