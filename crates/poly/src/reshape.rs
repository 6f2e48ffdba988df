//! Views of a polynomial in some of its variables, and changes of variables.

use std::cmp::Reverse;

use itertools::Itertools;
use minora_budget::{Budget, Result};
use minora_integer::Int;

use crate::parts::Parts;
use crate::{Poly, Summand};

impl Poly {
    /// The non-zero coefficients with respect to some variables, each after its monomial in them,
    /// greatest monomial first.
    pub fn collect(&self, variables: &[usize]) -> Vec<(Vec<(usize, u64)>, Self)> {
        let parts = Parts::new(self, variables);
        let order = (0..parts.count()).sorted_by_cached_key(|&part| Reverse(parts.monomial(part)));
        order
            .map(|part| (self.layout().monomial(&parts.monomial(part)).collect(), parts.coefficient(part)))
            .collect()
    }

    /// The same coefficients, shortest first. Each is copied out only when it is reached.
    pub(crate) fn shortest_coefficients(&self, variables: &[usize]) -> impl Iterator<Item = Self> + use<'_> {
        let parts = Parts::new(self, variables);
        (0..parts.count())
            .sorted_by_key(|&part| parts.terms(part).len())
            .map(move |part| parts.coefficient(part))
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
        let ((word, shift), degree) =
            (self.layout().place(variable).expect("it occurs"), self.degree(variable));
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

    /// Substitutes numerator / denominator for a variable, and multiplies by denominator^`degree`, where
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
