//! Drops the needs and the cases that assumed inequalities rule out.

use minora_budget::{Budget, Result};
use minora_model::{Body, Expr};
use minora_poly::{Effort, Factoring, Poly};
use minora_real::{Region, Sign};

use crate::exact::Exact;

const FACTORING: Effort = Effort { base: 200_000_000, per_term: 4000 };

/// A polynomial without the factors that are real in a region and vanish nowhere in it.
fn doubtful_part(poly: &Poly, region: &Region, budget: &Budget) -> Result<Poly> {
    let mut rest = poly.clone();
    if poly.degrees().any(|power| region.has(power.0)) {
        for (factor, exponent) in Factoring::new(FACTORING).factor(poly, budget)?.factors {
            if factor.poly.degrees().all(|power| region.has(power.0))
                && let Sign::Keeps { is_strict: true, .. } =
                    region.steady_sign(&factor.poly.clone().into(), budget)?
            {
                rest = rest.div_exact(&factor.poly.pow(exponent, budget)?, budget)?;
            }
        }
    }
    Ok(rest)
}

impl Exact {
    /// Assumes that a parameter is positive, if it is one and no inequality has it yet.
    pub fn assume_positive(&mut self, name: &str) {
        let is_free = |&variable: &usize| {
            self.inequalities.iter().flat_map(|own| own.value.variables()).all(|own| own != variable)
        };
        if let Some(variable) = self.domain.variable_of(name).filter(is_free) {
            self.inequalities.push(minora_real::Inequality {
                value: minora_poly::Poly::variable(variable).into(),
                is_strict: true,
            });
        }
    }

    pub(crate) fn within_inequalities(mut self, budget: &Budget) -> Result<Self> {
        if self.inequalities.is_empty() {
            return Ok(self);
        }
        let region = Region::new(self.inequalities.clone());
        let is_number = |own: &Expr| matches!(own, Expr::Poly(poly) if poly.as_constant().is_some());
        for cases in self.cases_mut() {
            for case in cases.iter_mut() {
                for condition in case.zero.iter_mut().chain(&mut case.nonzero) {
                    if let Expr::Poly(poly) = condition {
                        *poly = doubtful_part(poly, &region, budget)?;
                    }
                }
                case.nonzero.retain(|own| !is_number(own));
            }
            cases.retain(|case| !case.zero.iter().any(is_number));
        }
        if !matches!(self.body, Body::Cases(..)) {
            for poly in self.needed_polys_mut() {
                *poly = doubtful_part(poly, &region, budget)?;
            }
        }
        Ok(self)
    }
}
