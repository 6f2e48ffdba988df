//! Which variable each field of a packed monomial belongs to.
//!
//! Usually the k-th field is that of variable k. Among thousands of variables a polynomial has few, so it lists those, and
//! its size does not depend on how many others there are. The list ascends, so the order of the terms is the same.

use std::sync::Arc;

use crate::packing::{Monomial, Packing};

/// Variables below this are never listed, so that all polynomials of an ordinary system can share a layout.
const MAX_UNLISTED: usize = 256;

/// A packing, with the variables of its fields.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub packing: Packing,
    listed: Option<Arc<[u32]>>,
}

impl Layout {
    /// A short layout that holds the (variable, exponent) that `powers` gives, in any order, and exponents up to `degree`.
    pub fn fitting<P: Iterator<Item = (usize, u64)>>(powers: impl Fn() -> P, degree: u64) -> Self {
        let (end, degree) =
            powers().fold((0, degree), |(end, highest), (v, e)| (end.max(v + 1), highest.max(e)));
        if end > MAX_UNLISTED {
            let mut listed: Vec<u32> = powers().map(|power| power.0 as u32).collect();
            listed.sort_unstable();
            listed.dedup();
            if 2 * listed.len() <= end {
                return Self { packing: Packing::fitting(listed.len(), degree), listed: Some(listed.into()) };
            }
        }
        Self { packing: Packing::fitting(end, degree), listed: None }
    }

    pub fn is_listed(&self) -> bool {
        self.listed.is_some()
    }

    /// The position of a variable's field, if it has one.
    #[inline]
    fn field_of(&self, variable: usize) -> Option<usize> {
        match &self.listed {
            Some(listed) => listed.binary_search(&u32::try_from(variable).ok()?).ok(),
            None => Some(variable).filter(|&variable| variable < self.packing.fields()),
        }
    }

    pub fn holds(&self, (variable, exponent): (usize, u64)) -> bool {
        self.packing.holds(exponent) && self.field_of(variable).is_some()
    }

    /// The word and the shift of a variable's field, if it has one.
    #[inline]
    pub fn place(&self, variable: usize) -> Option<(usize, u32)> {
        self.field_of(variable).map(|field| self.packing.place(field))
    }

    /// Appends a monomial that this layout holds. The exponents of a repeated variable add up.
    #[inline]
    pub fn push(&self, words: &mut Vec<u64>, powers: impl IntoIterator<Item = (usize, u64)>) {
        let powers = powers.into_iter().filter(|power| power.1 != 0);
        match self.listed {
            None => self.packing.push(words, powers),
            Some(_) => {
                self.packing.push(words, powers.map(|(v, e)| (self.field_of(v).expect("it is listed"), e)))
            }
        }
    }

    /// All bits of the fields of some variables.
    pub fn selection(&self, variables: &[usize]) -> Vec<u64> {
        self.packing.selection(variables.iter().filter_map(|&variable| self.field_of(variable)))
    }

    /// All bits of the fields of the variables before one.
    pub fn selection_before(&self, variable: usize) -> Vec<u64> {
        self.packing.selection(
            0..match &self.listed {
                Some(listed) => listed.partition_point(|&own| (own as usize) < variable),
                None => variable.min(self.packing.fields()),
            },
        )
    }

    #[inline]
    pub fn monomial<'a>(&'a self, words: &'a [u64]) -> Monomial<'a> {
        self.packing.monomial(words, self.listed.as_deref().unwrap_or_default())
    }
}
