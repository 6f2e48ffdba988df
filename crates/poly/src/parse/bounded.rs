//! The parser's arithmetic, which refuses an operation before it takes too much time or memory.
//!
//! Each operation is charged a bound on the machine words that it handles, and so on the size of its
//! result. The charges of one text add up.

use itertools::Itertools;
use minora_integer::Int;

use super::error::{MAX_DEGREE, ParseErrorKind};
use crate::Poly;
use crate::layout::Layout;

/// The words that any text may use.
const BASE_WORDS: u64 = 1 << 24;
/// The further words for each byte, so that a long text that is already expanded is read.
const WORDS_PER_BYTE: u64 = 64;
/// The words of a term besides its monomial and the limbs of its coefficient.
const TERM_WORDS: u64 = 2;
/// Decimal digits that always fit one limb.
const DIGITS_PER_LIMB: usize = 19;

type Result<T> = std::result::Result<T, ParseErrorKind>;

pub struct Bounded {
    words_left: u64,
}

fn limbs(poly: &Poly) -> u64 {
    poly.height() / 64 + 1
}

/// The words of a monomial that holds these powers, given as (variable, exponent).
fn monomial_words(powers: impl Iterator<Item = (usize, u64)> + Clone) -> usize {
    Layout::fitting(|| powers.clone(), 0).packing.words
}

impl Bounded {
    pub fn for_text(text: &str) -> Self {
        Self { words_left: BASE_WORDS.saturating_add(WORDS_PER_BYTE.saturating_mul(text.len() as u64)) }
    }

    fn charge(&mut self, count: u64, words_each: u64) -> Result<()> {
        let words = count.saturating_mul(words_each);
        self.words_left = self.words_left.checked_sub(words).ok_or(ParseErrorKind::TooLarge)?;
        Ok(())
    }

    /// The conversion from decimal takes quadratic time.
    pub fn number(&mut self, digits: &str) -> Result<Poly> {
        let limbs = digits.len().div_ceil(DIGITS_PER_LIMB) as u64;
        self.charge(limbs, limbs)?;
        digits.parse().map(Poly::constant).map_err(|_| ParseErrorKind::ExpectedOperand)
    }

    pub fn variable(&mut self, variable: usize) -> Result<Poly> {
        self.charge(1, monomial_words([(variable, 1)].into_iter()) as u64)?;
        Ok(Poly::variable(variable))
    }

    /// The sum of polynomials, each negated where its flag is set. All terms are sorted at once, since
    /// adding one polynomial at a time takes quadratic time.
    pub fn sum(&mut self, summands: &[(bool, Poly)]) -> Result<Poly> {
        if let [(false, only)] = summands {
            return Ok(only.clone());
        }
        let polys = || summands.iter().map(|(_, poly)| poly);
        let words = monomial_words(polys().flat_map(Poly::degrees)) as u64;
        let count = polys().map(|poly| poly.len() as u64).sum();
        self.charge(count, TERM_WORDS + words + polys().map(limbs).max().unwrap_or(0))?;

        let places = polys().flat_map(|poly| (0..poly.len()).map(move |term| (poly, term))).collect_vec();
        let coefficients: Vec<Int> = summands
            .iter()
            .flat_map(|(negative, poly)| {
                poly.coefficients().iter().map(move |c| if *negative { -c } else { c.clone() })
            })
            .collect();
        Ok(Poly::from_terms(coefficients, |k| places[k].0.monomial(places[k].1)))
    }

    pub fn product(&mut self, a: &Poly, b: &Poly) -> Result<Poly> {
        let pairs = a.degrees().merge_join_by(b.degrees(), |x, y| x.0.cmp(&y.0));
        let degrees = pairs.map(|pair| pair.reduce(|x, y| (x.0, x.1 + y.1))).collect_vec();
        if degrees.iter().any(|&(_, degree)| degree > MAX_DEGREE) {
            return Err(ParseErrorKind::DegreeTooHigh);
        }
        self.charge(1, degrees.len() as u64)?;
        // The product may keep the packing of an operand.
        let words = monomial_words(degrees.into_iter()).max(a.packing().words).max(b.packing().words);
        let term_products = (a.len() as u64).saturating_mul(b.len() as u64);
        self.charge(term_products, (TERM_WORDS + words as u64).saturating_add(limbs(a) * limbs(b)))?;
        Ok(a * b)
    }

    /// A single term is squared repeatedly, and a sum is multiplied in one factor at a time.
    pub fn power(&mut self, base: &Poly, exponent: u64) -> Result<Poly> {
        if exponent > MAX_DEGREE || base.degrees().any(|(_, degree)| degree * exponent > MAX_DEGREE) {
            return Err(ParseErrorKind::DegreeTooHigh);
        }
        let Some(top_bit) = exponent.checked_ilog2() else { return Ok(Poly::one()) };
        if base.len() > 1 {
            return (1..exponent).try_fold(base.clone(), |power, _| self.product(&power, base));
        }
        (0..top_bit).rev().try_fold(base.clone(), |power, bit| {
            let square = self.product(&power, &power)?;
            if exponent >> bit & 1 == 1 { self.product(&square, base) } else { Ok(square) }
        })
    }
}
