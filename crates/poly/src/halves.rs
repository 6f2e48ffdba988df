//! A long polynomial, split at a middle variable.
//!
//! Its terms then fall into runs with one upper half, and repeat few lower halves, so a term costs
//! one or two products however many variables it has.

use std::ops::Range;

use crate::Poly;
use crate::key::{Key, Numbering, with_key};

/// Some consecutive terms, split before the variable `middle`.
pub struct Halves<'a> {
    poly: &'a Poly,
    middle: usize,
    /// The terms of each run.
    pub runs: Vec<Range<usize>>,
    /// For each distinct lower half, a term that has it.
    pub lows: Vec<usize>,
    /// For each term from `first` on, the number of its lower half.
    low_of: Vec<u32>,
    first: usize,
}

fn split<K: Key>(poly: &Poly, terms: Range<usize>) -> Halves<'_> {
    let weight = |(_, degree): (usize, u64)| (degree + 1).ilog2() + 1;
    let (whole, mut above) = (poly.degrees().map(weight).sum::<u32>(), 0);
    let middle = poly.degrees().find(|&power| {
        above += weight(power);
        2 * above > whole
    });
    let middle = middle.map_or(0, |(variable, _)| variable);
    let upper = K::read(&poly.layout().selection_before(middle));
    let (mut runs, mut lows, mut low_of) =
        (Vec::<Range<usize>>::new(), Vec::new(), Vec::with_capacity(terms.len()));
    let (mut numbering, mut current) = (Numbering::new(), None);
    for term in terms.clone() {
        let key = K::at(&poly.0.terms.words, poly.packing().words, term);
        let high = Some(key.zip(&upper, |word, mask| word & mask));
        match runs.last_mut() {
            Some(run) if high == current => run.end += 1,
            _ => {
                runs.push(term..term + 1);
                current = high;
            }
        }
        let low = numbering.number(key.zip(&upper, |word, mask| word & !mask));
        lows.extend((low == lows.len()).then_some(term));
        low_of.push(low as u32);
    }
    Halves { poly, middle, runs, lows, low_of, first: terms.start }
}

impl<'a> Halves<'a> {
    pub fn new(poly: &'a Poly, terms: Range<usize>) -> Self {
        with_key!(poly.packing().words, split(poly, terms))
    }

    pub fn upper(&self, run: &Range<usize>) -> impl Iterator<Item = (usize, u64)> + Clone {
        self.poly.monomial(run.start).take_while(|&(variable, _)| variable < self.middle)
    }

    pub fn lower(&self, term: usize) -> impl Iterator<Item = (usize, u64)> + Clone {
        self.poly.monomial(term).skip_while(|&(variable, _)| variable < self.middle)
    }

    pub fn low(&self, term: usize) -> usize {
        self.low_of[term - self.first] as usize
    }
}
