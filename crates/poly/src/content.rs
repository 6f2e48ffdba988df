//! The term content of a polynomial: the greatest term that divides all its terms.

use itertools::{EitherOrBoth, Itertools};
use minora_integer::Int;

use crate::Poly;
use crate::terms::{Terms, mapped, shifted};

/// An integer times a monomial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Content {
    /// The integer.
    pub integer: Int,
    /// The pairs (variable, exponent), by ascending variable.
    pub powers: Vec<(usize, u64)>,
}

impl Content {
    /// Whether this is 1.
    pub fn is_one(&self) -> bool {
        self.integer.is_one() && self.powers.is_empty()
    }

    /// The greatest common divisor, with a positive integer.
    pub fn gcd(&self, other: &Self) -> Self {
        let pairs = self.powers.iter().merge_join_by(&other.powers, |a, b| a.0.cmp(&b.0));
        let powers = pairs.filter_map(EitherOrBoth::both).map(|(a, b)| (a.0, a.1.min(b.1))).collect();
        Self { integer: self.integer.gcd(&other.integer), powers }
    }

    /// The same as a polynomial.
    pub fn to_poly(&self) -> Poly {
        if self.is_one() { Poly::one() } else { Poly::term(self.integer.clone(), &self.powers) }
    }
}

impl Poly {
    /// The greatest common divisor of `start` and the coefficients.
    pub fn integer_gcd(&self, start: &Int) -> Int {
        // The last coefficient is often the smallest.
        let mut gcd = self.coefficients().last().map_or_else(|| start.abs(), |last| last.gcd(start));
        for coefficient in self.coefficients() {
            if gcd.is_one() {
                break;
            }
            gcd = gcd.gcd(coefficient);
        }
        gcd
    }

    /// The greatest term that divides a non-zero polynomial, with the sign of its leading coefficient.
    pub fn content(&self) -> Content {
        let gcd = self.integer_gcd(&Int::ZERO);
        let packing = self.packing();
        let has_constant = self.packed().next_back().is_none_or(|last| last.iter().all(|&word| word == 0));
        let lowest = match has_constant {
            true => Box::from([0]),
            false => self.pass(|words, _| packing.lowest(words), |a, b| packing.lowest(&[a, b].concat())),
        };
        let integer = if self.leading().is_negative() { -&gcd } else { gcd };
        Content { integer, powers: self.layout().monomial(&lowest).collect() }
    }

    /// The quotient by a term that divides every term.
    pub fn without(&self, content: &Content) -> Self {
        if content.is_one() || self.is_zero() {
            return self.clone();
        }
        let mut lowest = Vec::new();
        self.layout().push(&mut lowest, content.powers.iter().copied());
        lowest.iter_mut().for_each(|word| *word = word.wrapping_neg());
        let words = shifted(&self.0.terms.words, &lowest);
        let coefficients = mapped(self.coefficients(), |c| c.div_exact(&content.integer));
        Self::new(self.layout().clone(), Terms { words, coefficients })
    }

    /// The primitive part of a non-zero polynomial, with a positive leading coefficient.
    pub fn primitive(&self) -> Self {
        self.without(&Content { powers: Vec::new(), ..self.content() })
    }
}
