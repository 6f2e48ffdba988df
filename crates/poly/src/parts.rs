//! The terms of a polynomial, grouped by their monomial in some variables.

use crate::Poly;
use crate::key::{Key, Numbering, with_key};
use crate::terms::Terms;

/// The groups are numbered in the order of their first terms.
pub struct Parts<'a> {
    poly: &'a Poly,
    /// The bits of those variables.
    mask: Vec<u64>,
    /// The terms, group by group.
    order: Vec<u32>,
    /// Where each group starts in that list, and where the last ends.
    starts: Vec<usize>,
}

/// The group of each term, and the size of each group.
fn numbered<K: Key>(poly: &Poly, mask: &[u64]) -> (Vec<u32>, Vec<usize>) {
    let (mask, mut numbering, mut sizes) = (K::read(mask), Numbering::new(), Vec::new());
    let group = |words: &[u64]| {
        let group = numbering.number(K::read(words).zip(&mask, |word, mask| word & mask));
        sizes.resize(numbering.keys.len(), 0);
        sizes[group] += 1;
        group as u32
    };
    (poly.packed().map(group).collect(), sizes)
}

impl<'a> Parts<'a> {
    pub fn new(poly: &'a Poly, variables: &[usize]) -> Self {
        let mask = poly.layout().selection(variables);
        let (groups, mut starts) = with_key!(mask.len(), numbered(poly, &mask));
        starts.push(0);
        (1..starts.len()).for_each(|group| starts[group] += starts[group - 1]);
        let mut order = vec![0; groups.len()];
        for (term, &group) in groups.iter().enumerate().rev() {
            starts[group as usize] -= 1;
            order[starts[group as usize]] = term as u32;
        }
        Self { poly, mask, order, starts }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn terms(&self, group: usize) -> &[u32] {
        &self.order[self.starts[group]..self.starts[group + 1]]
    }

    fn words(&self, term: u32) -> impl Iterator<Item = (&u64, &u64)> {
        self.poly.0.terms.words[term as usize * self.mask.len()..].iter().zip(&self.mask)
    }

    /// A group's packed monomial in the variables.
    pub fn monomial(&self, group: usize) -> Vec<u64> {
        self.words(self.terms(group)[0]).map(|(word, mask)| word & mask).collect()
    }

    /// A group's terms without that monomial.
    pub fn coefficient(&self, group: usize) -> Poly {
        let mut terms = Terms::with_capacity(self.terms(group).len(), self.poly.packing());
        for &term in self.terms(group) {
            terms.words.extend(self.words(term).map(|(word, mask)| word & !mask));
            terms.coefficients.push(self.poly.coefficients()[term as usize].clone());
        }
        Poly::new(self.poly.layout().clone(), terms)
    }
}
