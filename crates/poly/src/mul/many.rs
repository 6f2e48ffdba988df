//! Products of many polynomials, in an order that keeps the work small.

use itertools::Itertools;
use minora_budget::{Budget, Result};

use crate::{Effort, Factoring, Factorization, Poly};

/// From this many products of terms on, it pays to factor the operands first.
const LARGE_PRODUCT: f64 = 1e8;

/// The work allowed for that.
const FACTORING: Effort = Effort { base: 50_000_000, per_term: 4000 };

/// Longer lists are halved pairwise, or each small factor would pass over a growing product.
const LONG_LIST: usize = 32;

/// Two factors are multiplied on trial if that takes up to this many products of terms.
const TRIAL_PRODUCTS: usize = 1000;

impl Poly {
    /// The product of many.
    pub fn product(factors: impl IntoIterator<Item = Self>, budget: &Budget) -> Result<Self> {
        // Single terms go last, so that a large number does not weigh on every step.
        let (terms, mut longer): (Vec<Self>, Vec<Self>) =
            factors.into_iter().partition(|factor| factor.len() <= 1);
        while longer.len() > LONG_LIST {
            let pair = |pair: &[Self]| {
                pair.get(1).map_or_else(|| Ok(pair[0].clone()), |second| pair[0].times(second, budget))
            };
            longer = longer.chunks(2).map(pair).collect::<Result<_>>()?;
        }
        longer.sort_by_key(Self::len);
        let fold = |factors: &[Self]| {
            factors.iter().try_fold(Self::one(), |product, factor| product.times(factor, budget))
        };
        fold(&longer)?.times(&fold(&terms)?, budget)
    }

    /// The product of powers. Where that is large and sparse, the longest factors are multiplied
    /// first, and the growing product meets only short ones.
    pub fn product_of_powers(powers: &[(Self, u64)], budget: &Budget) -> Result<Self> {
        let plain = |powers: &[(Self, u64)]| {
            Self::product(
                powers.iter().map(|(base, e)| base.pow(*e, budget)).collect::<Result<Vec<_>>>()?,
                budget,
            )
        };
        let (mut terms, longer): (Vec<_>, Vec<_>) =
            powers.iter().cloned().partition(|(base, _)| base.len() <= 1);
        let products: f64 = longer.iter().map(|(base, e)| (base.len() as f64).powf(*e as f64)).product();
        let variables =
            longer.iter().flat_map(|(base, _)| base.degrees()).map(|power| power.0).unique().count();
        if products < LARGE_PRODUCT || variables <= 2 || matches!(longer[..], [(_, 1)]) {
            return plain(powers);
        }
        let (factoring, mut parts) = (Factoring::new(FACTORING), Vec::new());
        for (base, exponent) in longer {
            let found = factoring.factor(&base, budget)?;
            factoring.remember(&found);
            parts.push(found.pow(exponent));
        }
        let Factorization { unit, factors } = Factorization::product(parts);
        terms.push((Self::constant(unit), 1));
        let mut steps: Vec<(Self, u64)> = Vec::new();
        for (factor, exponent) in factors {
            let (list, base) = (if factor.poly.len() == 1 { &mut terms } else { &mut steps }, factor.poly);
            list.push((base, exponent));
            // Factors such as a - b and a + b are shorter together than apart.
            while let [.., (a, e), (b, f)] = &list[..]
                && e == f
                && a.len() * b.len() <= TRIAL_PRODUCTS
            {
                let (joined, exponent) = (a.times(b, budget)?, *e);
                if joined.len() > a.len() + b.len() {
                    break;
                }
                list.truncate(list.len() - 2);
                list.push((joined, exponent));
            }
        }
        steps.sort_by_key(|(base, _)| std::cmp::Reverse(base.len()));
        let (mut product, total) = (Self::one(), steps.iter().map(|step| step.1 as usize).sum());
        for (done, base) in
            steps.iter().flat_map(|(base, e)| std::iter::repeat_n(base, *e as usize)).enumerate()
        {
            budget.progress("multiplying out", done, total);
            product = product.times(base, budget)?;
        }
        product.times(&plain(&terms)?, budget)
    }
}
