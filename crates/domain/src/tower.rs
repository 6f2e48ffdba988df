//! A tower of field extensions: variables that are algebraic over the others.

use itertools::Itertools;
use minora_budget::{Budget, Result, Stop};
use minora_gj::{Probe, Relations};
use minora_modular::Rng;
use minora_poly::{Fraction, Poly};

use crate::extension::{Extension, factors_over_z};
use crate::probes;
use crate::root::{Root, parts};

/// A denominator is rationalised only if that takes fewer products of terms than this.
const MAX_RATIONALISING_PRODUCTS: usize = 20_000;

/// Nor is it if its roots are not plain square roots, and their degrees multiply to more than this.
const MAX_RATIONALISED_DEGREE: u64 = 8;

/// Roots over the field of the remaining variables, each with its minimal polynomial over those before it.
#[derive(Clone, Debug, Default)]
pub struct Tower {
    pub(crate) variables: usize,
    pub(crate) roots: Vec<Root>,
    /// The relation of a sine, solved for its cosine instead.
    pub(crate) cosine_relations: Vec<Root>,
    /// The order of the root of unity among the roots, or 0.
    pub(crate) unity: u64,
}

/// The terms, and then the degrees, where those of the denominator count double.
fn cost(fraction: &Fraction) -> (usize, u64) {
    (fraction.size(), fraction.numerator().total_degree() + 2 * fraction.denominator().total_degree())
}

impl Tower {
    /// Whether there is no relation.
    pub fn is_empty(&self) -> bool {
        self.roots.is_empty()
    }

    pub(crate) fn over<'a>(&'a self, budget: &'a Budget) -> Extension<'a> {
        Extension { roots: &self.roots, budget }
    }

    /// Whether a variable is a root, or in the relation of one.
    pub fn has(&self, variable: usize) -> bool {
        self.roots.iter().any(|root| root.variable == variable || root.power.variables().contains(&variable))
    }

    /// Whether a formula has no variable that a relation could change.
    pub(crate) fn is_plain(&self, fraction: &Fraction) -> bool {
        let is_absent = |root: &Root| parts(fraction).iter().all(|poly| poly.degree(root.variable) == 0);
        self.roots.iter().chain(&self.cosine_relations).all(is_absent)
    }

    /// Whether probes prove that a root's polynomial is irreducible over this tower.
    pub(crate) fn is_plainly_irreducible(&self, root: &Root, budget: &Budget) -> Result<bool> {
        probes::is_plainly_irreducible(root, &self.roots, self.variables, self.unity, budget)
    }

    /// Whether all roots are square roots of formulas that have none.
    pub(crate) fn is_flat(&self) -> bool {
        let roots = self.roots.iter().map(|root| root.variable).sorted_unstable().collect_vec();
        let is_root = |variable: usize| roots.binary_search(&variable).is_ok();
        self.roots.iter().all(|root| root.degree == 2 && !root.power.variables().any(is_root))
    }

    /// The relations of the marked variables alone, and of the roots that those rest on.
    pub fn restricted(&self, is_used: &[bool]) -> Self {
        let (mut is_needed, mut roots) = (is_used.to_vec(), Vec::new());
        for cosine in self.cosine_relations.iter().filter(|cosine| is_used[cosine.variable]) {
            cosine.power.variables().for_each(|sine| is_needed[sine] = true);
        }
        for root in self.roots.iter().rev() {
            if is_needed[root.variable] {
                root.power.variables().for_each(|variable| is_needed[variable] = true);
                roots.push(root.clone());
            }
        }
        roots.reverse();
        let is_paired = |cosine: &&Root| cosine.power.variables().all(|sine| is_needed[sine]);
        Self {
            variables: self.variables,
            unity: self.unity,
            cosine_relations: self.cosine_relations.iter().filter(is_paired).cloned().collect(),
            roots,
        }
    }

    /// This tower among more variables, with one of them a root of a monic polynomial that is irreducible over it.
    pub fn with_root(
        &self,
        variable: usize,
        monic: &Fraction,
        variables: usize,
        budget: &Budget,
    ) -> Result<Self> {
        let roots = [&self.roots[..], &[Root::of(variable, monic, budget)?]].concat();
        Ok(Self { variables, roots, ..self.clone() })
    }

    /// The same tower among more variables.
    pub fn among(&self, variables: usize) -> Self {
        Self { variables, ..self.clone() }
    }

    /// A value with each root below its degree.
    pub fn reduced(&self, value: &Fraction, budget: &Budget) -> Result<Fraction> {
        self.over(budget).reduced(value)
    }

    /// The one form of a value that has each root below its degree, and none in its denominator.
    pub fn normal_form(&self, value: &Fraction, budget: &Budget) -> Result<Fraction> {
        self.over(budget).rationalised(value)
    }

    /// Where values can be written in a cosine alone, or in a sine alone, does so and drops their relation.
    /// The first `kept` pairs are left alone.
    pub(crate) fn drop_needless_pairs(
        &mut self,
        kept: usize,
        values: &mut [&mut Fraction],
        budget: &Budget,
    ) -> Result<()> {
        for cosine in self.cosine_relations.clone().into_iter().skip(kept) {
            let at = self
                .roots
                .iter()
                .position(|sine| cosine.power.variables().eq([sine.variable]))
                .expect("a cosine has its sine");
            for eliminated in [self.roots[at].clone(), cosine.clone()] {
                let has_it = |value: &Fraction| {
                    value.numerator().degree(eliminated.variable)
                        + value.denominator().degree(eliminated.variable)
                        > 0
                };
                let values =
                    values.iter_mut().map(|value| &mut **value).filter(|value| has_it(value)).collect_vec();
                let rewrite = |value: &&mut Fraction| {
                    let [numerator, denominator] = eliminated.reduce_quotient(&parts(value), budget)?;
                    Fraction::new(&numerator, &denominator, budget)
                };
                let rewritten = values.iter().map(rewrite).collect::<Result<Vec<_>>>()?;
                if !rewritten.iter().any(has_it) {
                    values.into_iter().zip(rewritten).for_each(|(value, new)| *value = new);
                    self.roots.remove(at);
                    self.cosine_relations.retain(|other| other.variable != cosine.variable);
                    break;
                }
            }
        }
        Ok(())
    }

    /// A short form of a quotient, or `None` if its denominator is zero by the relations.
    ///
    /// High powers of roots always go. Then, one relation at a time, rationalising the denominator and
    /// writing cos^2 as 1 - sin^2 are tried, and kept if the result is shorter.
    pub fn quotient(
        &self,
        numerator: &Poly,
        denominator: &Poly,
        budget: &Budget,
    ) -> Result<Option<Fraction>> {
        let [numerator, denominator] =
            self.over(budget).reduced_parts([numerator.clone(), denominator.clone()])?;
        if denominator.is_zero() {
            return Ok(None);
        }
        let mut best =
            self.shortest_rationalised(Fraction::new(&numerator, &denominator, budget)?, budget)?;
        for root in &self.cosine_relations {
            if best.numerator().degree(root.variable) > 1 || best.denominator().degree(root.variable) > 1 {
                let [numerator, denominator] = root.reduce_quotient(&parts(&best), budget)?;
                best = std::cmp::min_by_key(best, Fraction::new(&numerator, &denominator, budget)?, cost);
            }
        }
        Ok(Some(best))
    }

    fn shortest_rationalised(&self, mut best: Fraction, budget: &Budget) -> Result<Fraction> {
        let (field, mut whole) = (self.over(budget), best.clone());
        let is_short = |fraction: &Fraction| {
            fraction.denominator().len() * fraction.size() <= MAX_RATIONALISING_PRODUCTS
        };
        if best.denominator().as_constant().is_some() {
            return Ok(best);
        } else if !self.is_flat() {
            let mut is_below = vec![false; self.variables];
            best.denominator()
                .degrees()
                .filter(|power| power.0 < self.variables)
                .for_each(|(variable, _)| is_below[variable] = true);
            let roots = self.restricted(&is_below).roots;
            let degree = roots.iter().fold(1u64, |degree, root| degree.saturating_mul(root.degree));
            if is_short(&best) && degree <= MAX_RATIONALISED_DEGREE {
                whole = field.rationalised(&best)?;
            }
            return Ok(std::cmp::min_by_key(best, whole, cost));
        }
        for (position, root) in self.roots.iter().enumerate() {
            if [&best, &whole].iter().all(|own| own.denominator().degree(root.variable) == 0) {
                continue;
            }
            if is_short(&best) {
                best = std::cmp::min_by_key(best.clone(), field.without(position, &best)?, cost);
            }
            if is_short(&whole) {
                whole = field.without(position, &whole)?;
            }
        }
        Ok(std::cmp::min_by_key(best, whole, cost))
    }

    /// The monic irreducible factors of a polynomial in a variable that is no root, each with its exponent. `None` past
    /// the limits.
    pub fn factors(
        &self,
        poly: &Poly,
        variable: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<(Fraction, u64)>>> {
        let Some(over_z) = factors_over_z(poly, variable, budget)? else { return Ok(None) };
        let mut all = Vec::new();
        for (part, exponent) in over_z {
            let Some(found) = self.split(&part, variable, budget)? else { return Ok(None) };
            all.extend(found.into_iter().map(|factor| (factor, exponent)));
        }
        let merged = |(a, m): (Fraction, u64), (b, n): (Fraction, u64)| {
            if a == b { Ok((a, m + n)) } else { Err(((a, m), (b, n))) }
        };
        Ok(Some(all.into_iter().sorted().coalesce(merged).collect()))
    }

    /// The same for a polynomial that is irreducible over Z, with each factor as often as it occurs.
    pub(crate) fn split(
        &self,
        poly: &Poly,
        variable: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<Fraction>>> {
        let field = self.over(budget);
        let monic = field.monic(variable, &field.reduced(&poly.clone().into())?)?;
        let root = Root::of(variable, &monic, budget)?;
        if self.is_empty() || self.is_plainly_irreducible(&root, budget)? {
            return Ok(Some(vec![monic]));
        }
        field.factors(variable, &monic, self.variables)
    }
}

impl Relations for Tower {
    fn probe(&self, rng: &mut Rng, budget: &Budget) -> Result<Probe> {
        probes::probe(&self.roots, self.variables, self.unity, rng, budget)
    }

    fn simplify(&self, fraction: &Fraction, budget: &Budget) -> Result<Fraction> {
        if self.is_plain(fraction) {
            return Ok(fraction.clone());
        }
        self.quotient(fraction.numerator(), fraction.denominator(), budget)?.ok_or(Stop::Unverified)
    }
}
