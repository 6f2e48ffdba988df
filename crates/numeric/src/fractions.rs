//! Rational numbers over a common denominator.

use minora_budget::{Budget, ParallelMap, Result};
use minora_integer::Int;
use minora_modular::{Rng, first_fraction};
use rayon::prelude::*;

use crate::sizes::MARGIN;

/// The numerators that share one gcd with the denominator.
const NUMERATORS_PER_GCD: usize = 32;

/// Below this many bits of the denominator, a gcd costs little more than a product.
const MIN_SHARED_GCD_BITS: u64 = 256;

/// The bits by which a weighted sum may be shorter or longer than its terms.
pub const SUM_BITS: u64 = 48;

/// Rational numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fractions {
    /// The numerators.
    pub numerators: Vec<Int>,
    /// Their positive denominator.
    pub denominator: Int,
}

/// Weights for a sum of fractions, which then has nearly their common denominator.
pub fn weights(count: usize, rng: &mut Rng) -> Vec<u32> {
    (0..count).map(|_| rng.u32(1..1 << 20)).collect()
}

/// The work of a product and a remainder of numbers of this size.
pub fn product_work(n: &Int) -> u64 {
    200 + n.bits() / 8 + (n.bits() / 48).pow(2)
}

impl Fractions {
    /// From each number times `scale`, modulo `modulus`. `None` if the modulus is too short for one of them.
    pub(crate) fn recover(
        count: usize,
        scaled: impl Fn(usize) -> Int + Sync,
        scale: &Int,
        modulus: &Int,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        budget.reserve(count as u64 * (modulus.bits() / 8 + 64))?;
        let fraction = |index: usize| {
            budget
                .spend(product_work(modulus))
                .map(|()| first_fraction(&scaled(index), modulus, MARGIN))
                .transpose()
        };
        let Some(fractions) = (0..count).into_par_iter().map(fraction).collect::<Option<Result<Vec<_>>>>()
        else {
            return Ok(None);
        };
        let fractions = fractions?;
        let extra =
            fractions.iter().fold(Int::ONE, |all, (_, own)| if own.is_one() { all } else { all.lcm(own) });
        let signed = if scale.is_negative() { -&extra } else { extra };
        let numerator = |(n, own): (Int, Int)| if own == signed { n } else { &n * &signed.div_exact(&own) };
        Ok(Some(Self {
            numerators: fractions.into_iter().par_map(numerator).collect(),
            denominator: scale * &signed,
        }))
    }

    /// Each numerator and denominator, without their common factor.
    ///
    /// A product of several numerators has all that any of them shares with the denominator, which is mostly little.
    pub fn lowest_terms(self, budget: &Budget) -> Result<Vec<(Int, Int)>> {
        let denominator = &self.denominator;
        let reduce = |numerators: Vec<Int>| {
            budget.spend(numerators.len() as u64 * product_work(denominator))?;
            let times = |product: Int, n: &Int| (&product * n).div_rem(denominator).1;
            let shared = match denominator.bits() {
                ..MIN_SHARED_GCD_BITS => denominator.clone(),
                _ => numerators.iter().filter(|n| !n.is_zero()).fold(Int::ONE, times).gcd(denominator),
            };
            let fraction = |n: Int| match n.gcd(&shared) {
                _ if n.is_zero() => (n, Int::ONE),
                common if common.is_one() => (n, denominator.clone()),
                common => (n.div_exact(&common), denominator.div_exact(&common)),
            };
            Ok(numerators.into_iter().map(fraction).collect::<Vec<_>>())
        };
        let parts = self.numerators.into_par_iter().chunks(NUMERATORS_PER_GCD).map(reduce);
        Ok(parts.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }
}
