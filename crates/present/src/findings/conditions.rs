//! Where a condition on the answer holds: intervals of one parameter, or inequalities in several.

use std::collections::BTreeSet;

use itertools::Itertools;
use minora_algebra::{Failure, Result};
use minora_budget::Budget;
use minora_model::{Expr, Function, Relation, Symbol, System};
use minora_poly::{Fraction, Poly};
use minora_real::{End, Inequality, Rational, Region, intervals};

use super::finder::{Finder, whole};

fn not_zero(value: Fraction, budget: &Budget) -> minora_budget::Result<Inequality> {
    Ok(Inequality { value: value.pow(2, budget)?, is_strict: true })
}

impl Finder<'_> {
    /// `system` assumes the condition, and has its names as parameters.
    pub(super) fn add_where(&mut self, text: &str, system: &System) -> Result<()> {
        let (named, budget, mut images) = (self.named(), self.budget, Vec::new());
        for name in system.symbols.parameters() {
            images.push(
                match (named.iter().find(|own| own.0 == *name), self.exact.domain.variable_of(name)) {
                    (Some((_, value)), _) => whole(value, budget)?,
                    (_, Some(variable))
                        if self.report.parameters.contains(name)
                            && self.exact.domain.given.zero.is_empty() =>
                    {
                        Poly::variable(variable).into()
                    }
                    _ => {
                        let known = named.iter().map(|own| &own.0).take(20).join(", ");
                        return Err(Failure::new(
                            format!(
                                "--where has `{name}`, which is no value and no free parameter of the answer"
                            ),
                            format!("the values are {known}"),
                        ));
                    }
                },
            );
        }
        if !system.symbols.calls().is_empty()
            || system.assumed.iter().any(|own| own.relation == Relation::Zero)
        {
            return Err(Failure::new(
                "--where takes inequalities without functions",
                "write one such as 'x > 1/2'",
            ));
        }
        let mut all = Vec::new();
        for own in &system.assumed {
            let value =
                minora_domain::composed_fraction(&own.value, &|variable| images.get(variable), budget)?;
            let value = value.ok_or_else(|| {
                Failure::new("the condition of --where divides by zero", "multiply it through")
            })?;
            all.push(if own.relation == Relation::NotZero {
                not_zero(value, budget)?
            } else {
                Inequality { value, is_strict: own.relation == Relation::Positive }
            });
        }

        let variables = images.iter().flat_map(Fraction::variables).sorted().dedup().collect_vec();
        match self.parameters_in(&variables)[..] {
            [] => Err(Failure::new(
                "the condition of --where has no parameter left",
                "leave one without a value",
            )),
            [only] => {
                self.ensure_rational(variables.into_iter(), "--where in one parameter")?;
                self.add_intervals(text, only, all, &images)
            }
            _ if self.exact.domain.is_complex => Err(Failure::new(
                "--where needs real values, and this answer has I",
                "take the real part in a script",
            )),
            _ => self.add_region(text, &all),
        }
    }

    /// The parameters that some variables are, or have in their calls.
    fn parameters_in(&self, variables: &[usize]) -> Vec<usize> {
        let mut used = BTreeSet::from_iter(variables.iter().copied());
        for (variable, symbol) in self.exact.domain.symbols().iter().enumerate().rev() {
            if let (Symbol::Call(_, arguments), true) = (symbol, used.contains(&variable)) {
                used.extend(arguments.iter().flat_map(Expr::polys).flat_map(Poly::degrees).map(|own| own.0));
            }
        }
        used.into_iter().filter(|&own| self.is_parameter(own)).collect()
    }

    /// The inequalities, without what the assumptions settle.
    fn add_region(&mut self, text: &str, all: &[Inequality]) -> Result<()> {
        let (assumed, mut open) = (Region::new(self.exact.inequalities.clone()), Vec::new());
        for Inequality { value, is_strict } in all {
            let value = assumed.without_steady_factors(value, self.budget)?;
            match Rational::of(&value) {
                Some(number) if number > 0.into() || value.is_zero() && !is_strict => {}
                _ => open.push((Expr::from(&value), !is_strict)),
            }
        }
        self.report.annex.findings.region = Some((text.into(), open));
        Ok(())
    }

    fn add_intervals(
        &mut self,
        text: &str,
        variable: usize,
        mut all: Vec<Inequality>,
        images: &[Fraction],
    ) -> Result<()> {
        let budget = self.budget;
        let is_own = |value: &Fraction| value.variables().any(|own| own == variable);
        all.extend(self.exact.inequalities.iter().filter(|own| is_own(&own.value)).cloned());
        let undefined = self
            .nonzero()
            .into_iter()
            .chain(images.iter().map(Fraction::denominator))
            .map(|own| Fraction::from(own.clone()));
        for value in undefined.filter(|own| is_own(own) && own.variables().all(|own| own == variable)) {
            all.push(not_zero(value, budget)?);
        }
        if let Some(other) = all.iter().flat_map(|own| own.value.variables()).find(|&own| own != variable) {
            let [own, other] = [variable, other].map(|own| &self.exact.domain.parameters[own]);
            let cause = format!("the intervals of `{own}` depend on `{other}`, through what is assumed");
            return Err(Failure::new(cause, "give that a value with --at"));
        }
        let (mut found, own) = (Vec::new(), Poly::variable(variable).into());
        for [low, high] in intervals(&Region::new(all), variable, budget)? {
            let mut end = |end: End, is_low: bool| match end {
                Some((root, is_in)) => self.at(&own, root).map(|value| (value, is_in)),
                None => Ok((
                    Symbol::add_call(&mut self.report.symbols, Function::Infinity, Vec::new()).signed(is_low),
                    false,
                )),
            };
            found.push([end(low, true)?, end(high, false)?]);
        }
        self.report.annex.findings.intervals =
            Some((text.into(), self.exact.domain.parameters[variable].clone(), found));
        Ok(())
    }
}
