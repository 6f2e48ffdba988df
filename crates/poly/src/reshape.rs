//! Views of a polynomial in some of its variables, and changes of variables.

use std::collections::BTreeMap;

use minora_budget::{Budget, Result};
use minora_integer::Int;

use crate::terms::Terms;
use crate::{Poly, Summand};

impl Poly {
    /// The non-zero coefficients with respect to some variables, each after its monomial in them,
    /// greatest monomial first.
    pub fn collect(&self, variables: &[usize]) -> Vec<(Vec<(usize, u64)>, Self)> {
        let (packing, mut selected, mut slot) = (self.packing(), Vec::new(), 0);
        let mask = packing.selection(variables.iter().copied());
        let (mut slots, mut parts) = (BTreeMap::<Vec<u64>, usize>::new(), Vec::<Terms>::new());
        for (words, coefficient) in self.packed().zip(self.coefficients()) {
            let own = || words.iter().zip(&mask).map(|(word, mask)| word & mask);
            if !own().eq(selected.iter().copied()) {
                selected.clear();
                selected.extend(own());
                slot = slots.get(&selected).copied().unwrap_or_else(|| {
                    slots.insert(selected.clone(), parts.len());
                    parts.push(Terms::default());
                    parts.len() - 1
                });
            }
            parts[slot].words.extend(words.iter().zip(&mask).map(|(word, mask)| word & !mask));
            parts[slot].coefficients.push(coefficient.clone());
        }
        let part = |(words, slot): (Vec<u64>, usize)| {
            (packing.monomial(&words).collect(), Self::new(packing, std::mem::take(&mut parts[slot])))
        };
        slots.into_iter().rev().map(part).collect()
    }

    /// The non-zero coefficients with respect to one variable, each after its power, highest first.
    pub fn coefficients_in(&self, variable: usize) -> Vec<(u64, Self)> {
        let power = |monomial: Vec<(usize, u64)>| monomial.first().map_or(0, |&(_, exponent)| exponent);
        self.collect(&[variable]).into_iter().map(|(monomial, part)| (power(monomial), part)).collect()
    }

    /// The sum of coefficients that are free of `variable`, each times a power of it.
    pub fn from_coefficients(variable: usize, parts: &[(u64, Self)]) -> Self {
        let places: Vec<(u64, &Self, usize)> = parts
            .iter()
            .flat_map(|(power, part)| (0..part.len()).map(move |term| (*power, part, term)))
            .collect();
        let coefficients = parts.iter().flat_map(|(_, part)| part.coefficients().iter().cloned()).collect();
        Self::from_terms(coefficients, |k| places[k].1.monomial(places[k].2).chain([(variable, places[k].0)]))
    }

    /// The number of terms of the leading coefficient with respect to a variable that occurs.
    pub(crate) fn leading_terms(&self, variable: usize) -> usize {
        let ((word, shift), degree) = (self.packing().place(variable), self.degree(variable));
        self.packed().filter(|words| self.packing().field(words[word], shift) == degree).count()
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: usize) -> Self {
        let lower =
            |(power, part): (u64, Self)| Some((power.checked_sub(1)?, part.scaled(&Int::from(power))));
        Self::from_coefficients(
            variable,
            &self.coefficients_in(variable).into_iter().filter_map(lower).collect::<Vec<_>>(),
        )
    }

    /// The same polynomial with its variables renumbered, no two of them alike.
    pub fn renamed(&self, rename: impl Fn(usize) -> usize) -> Self {
        Self::from_terms(self.coefficients().to_vec(), |term| {
            self.monomial(term).map(|(v, e)| (rename(v), e))
        })
    }

    /// Puts numerator / denominator for a variable, and multiplies by denominator^`degree`, where
    /// `degree` is at least the degree in that variable.
    pub fn substitute(
        &self,
        variable: usize,
        [numerator, denominator]: [&Self; 2],
        degree: u64,
        budget: &Budget,
    ) -> Result<Self> {
        // Horner's rule, from the highest power down.
        let (mut sum, mut scale, mut above) = (Self::zero(), Self::one(), degree);
        for (power, part) in self.coefficients_in(variable) {
            scale = scale.times(&denominator.pow(above - power, budget)?, budget)?;
            let step = if sum.is_zero() { Self::one() } else { numerator.pow(above - power, budget)? };
            sum = Self::sum_of_products(&[Summand::plus(&sum, &step), Summand::plus(&part, &scale)], budget)?;
            above = power;
        }
        if sum.is_zero() { Ok(sum) } else { sum.times(&numerator.pow(above, budget)?, budget) }
    }
}
