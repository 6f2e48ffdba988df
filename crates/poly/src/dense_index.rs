//! Numbers all monomials within given degrees, in term order (Kronecker's substitution).
//!
//! Kronecker substitution: von zur Gathen and Gerhard, *Modern Computer Algebra*, 2013.

use crate::packing::Packing;

/// The maximum number of monomials that are numbered.
const MAX_MONOMIALS: u64 = 1 << 31;

pub struct DenseIndex {
    packing: Packing,
    /// For each variable that occurs, last first: its word, its shift, and one more than its degree.
    digits: Vec<(usize, u32, u32)>,
    /// The number of monomials.
    pub size: usize,
}

impl DenseIndex {
    /// `None` if there are more than `limit` monomials within the packed `degrees`.
    pub fn new(packing: Packing, degrees: &[u64], limit: u64) -> Option<Self> {
        let (mut digits, mut size) = (Vec::new(), 1u64);
        for (field, degree) in packing.monomial(degrees, &[]) {
            size = size.checked_mul(degree + 1).filter(|&size| size <= limit.min(MAX_MONOMIALS))?;
            let (word, shift) = packing.place(field);
            digits.push((word, shift, degree as u32 + 1));
        }
        digits.reverse();
        Some(Self { packing, digits, size: size as usize })
    }

    /// The number of each monomial of a packed list. Numbers add when monomials multiply.
    pub fn numbers(&self, words: &[u64]) -> Vec<u32> {
        let number = |monomial: &[u64]| {
            let digit = |word: usize, shift| self.packing.field(monomial[word], shift) as u32;
            self.digits
                .iter()
                .rev()
                .fold(0, |number, &(word, shift, radix)| number * radix + digit(word, shift))
        };
        words.chunks_exact(self.packing.words).map(number).collect()
    }

    /// Appends the monomial that has a number.
    #[inline]
    pub fn push(&self, mut number: u32, words: &mut Vec<u64>) {
        let start = words.len();
        words.extend(std::iter::repeat_n(0, self.packing.words));
        for &(word, shift, radix) in &self.digits {
            words[start + word] |= u64::from(number % radix) << shift;
            number /= radix;
        }
    }
}
