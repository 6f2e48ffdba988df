//! The value at a point modulo a prime.
//!
//! The packed monomials of a long polynomial are cut into digits of a few bits, each with a table of
//! its values. Horner's rule then runs from the last digit to the first, and adds up terms as soon as
//! their other digits agree. So a term costs two or three products however many variables it has.
//!
//! The method is our own.

use std::hint::select_unpredictable;

use minora_integer::Int;
use minora_modular::Field;

use crate::Poly;

/// Shorter polynomials are evaluated term by term, and so are those with longer monomials, which are mostly zeros.
const LONG_TERMS: usize = 64;
const MAX_WORDS: usize = 8;

/// The bits of a digit. Within these bounds, a table has an entry for every sixteenth term.
const DIGIT_BITS: [u32; 2] = [4, 12];

/// Terms that stay in the first-level cache through all digits.
const BLOCK: usize = 1024;

struct Digit {
    word: usize,
    shift: u32,
    /// The bits of a monomial before this digit.
    before: u32,
    values: Vec<u64>,
}

/// Consecutive terms that agree in all digits still to come.
#[derive(Clone, Copy)]
struct Run {
    value: u64,
    /// One of its terms.
    term: u32,
    /// The leading bits that it has in common with the run before.
    shared: u32,
}

/// The digits that cover all bits in use, last first.
fn digits(poly: &Poly, field: &Field, point: &[u64]) -> Vec<Digit> {
    let width = (poly.len().ilog2() - 4).clamp(DIGIT_BITS[0], DIGIT_BITS[1]);
    let mut digits = Vec::<Digit>::new();
    for (variable, degree) in poly.degrees().collect::<Vec<_>>().into_iter().rev() {
        let ((word, lowest), mut x) = (poly.layout().place(variable).expect("it occurs"), point[variable]);
        for shift in lowest..=lowest + degree.ilog2() {
            let mut digit = (digits.pop_if(|digit| digit.word == word && shift < digit.shift + width))
                .unwrap_or_else(|| Digit { word, shift, before: 0, values: vec![1] });
            let known = 1 << (shift - digit.shift);
            digit.values.resize(known, 0);
            digit.values.extend_from_within(..);
            digit.values[known..].iter_mut().for_each(|value| *value = field.mul(*value, x));
            digits.push(Digit { before: 64 * word as u32 + 63 - shift, ..digit });
            x = field.mul(x, x);
        }
    }
    digits
}

fn block_value(words: &[u64], coefficients: &[Int], digits: &[Digit], field: &Field) -> u64 {
    let width = words.len() / coefficients.len();
    let shared = |term: usize| {
        let difference = |word: usize| words[(term - 1) * width + word] ^ words[term * width + word];
        let word = (0..width - 1).find(|&word| difference(word) != 0).unwrap_or(width - 1);
        64 * word as u32 + difference(word).leading_zeros()
    };
    let run = |(term, coefficient)| Run {
        value: field.reduce(coefficient),
        term: term as u32,
        shared: if term == 0 { 0 } else { shared(term) },
    };
    let mut runs: Vec<Run> = coefficients.iter().enumerate().map(run).collect();
    for digit in digits {
        let (mask, mut last, mut current) = (digit.values.len() - 1, 0, Run { value: 0, ..runs[0] });
        for at in 0..runs.len() {
            let Run { value, term, shared } = runs[at];
            let bits = (words[term as usize * width + digit.word] >> digit.shift) as usize & mask;
            let is_new = (at > 0) & (shared < digit.before);
            current = Run {
                value: field.mul_add(
                    select_unpredictable(is_new, 0, current.value),
                    value,
                    digit.values[bits],
                ),
                term,
                shared: select_unpredictable(is_new, shared, current.shared),
            };
            last += usize::from(is_new);
            runs[last] = current;
        }
        runs.truncate(last + 1);
    }
    runs[0].value
}

impl Poly {
    /// The value at a point, which has a coordinate for each variable.
    pub fn evaluate(&self, field: &Field, point: &[u64]) -> u64 {
        let add = |a, b| field.add(a, b);
        if self.len() < LONG_TERMS || self.packing().words > MAX_WORDS {
            let scale = |value, (variable, exponent)| field.mul(value, field.pow(point[variable], exponent));
            return self.terms().map(|(monomial, c)| monomial.fold(field.reduce(c), scale)).fold(0, add);
        }
        let digits = digits(self, field, point);
        let piece = |words: &[u64], coefficients: &[Int]| {
            let blocks = words.chunks(BLOCK * self.packing().words).zip(coefficients.chunks(BLOCK));
            blocks.map(|(words, coefficients)| block_value(words, coefficients, &digits, field)).fold(0, add)
        };
        self.pass(piece, add)
    }
}
