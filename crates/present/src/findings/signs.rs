//! The sign of each formula. A call counts as a further variable, within the bounds that its function and its argument give.

use std::collections::BTreeSet;

use minora_algebra::{Failure, Result};
use minora_budget::Budget;
use minora_domain::Constants;
use minora_model::{Call, Expr, Function};
use minora_poly::{Fraction, Poly};
use minora_real::{Inequality, Region, Sign};

use super::finder::{Finder, whole};

/// The bits of the bounds on a call that is a number.
const BITS: usize = 64;

/// A number, whether a value is below it, and whether it is never equal to it.
type Bound = (Fraction, bool, bool);

/// Bounds on a call with real arguments, or `None` if it is not proved to be real.
fn bounds(call: &Call, region: &Region, budget: &Budget) -> minora_budget::Result<Option<Vec<Bound>>> {
    let Some(argument) = call.arguments.first() else { return Ok(None) };
    let number = |whole: i64| Fraction::from(Poly::from(whole));
    // The value is on the side of `image` on which the argument is of `origin`.
    let rising = |origin: i64, image: i64| {
        Ok::<_, minora_budget::Stop>(
            match region.steady_sign(&argument.plus(&number(-origin), budget)?, budget)? {
                Sign::Keeps { is_negative, is_strict } => Some((number(image), is_negative, is_strict)),
                _ => None,
            },
        )
    };
    let within_one = |is_strict: bool| vec![(number(-1), false, is_strict), (number(1), true, is_strict)];
    let (side, positive) = (rising(0, 0)?, (number(0), false, true));
    let (is_positive, is_not_negative) =
        (side.as_ref() == Some(&positive), side.as_ref().is_some_and(|own| !own.1));
    Ok(Some(match call.function {
        Function::Exp => [positive].into_iter().chain(rising(0, 1)?).collect(),
        Function::Cosh => vec![(number(1), false, false)],
        Function::Sin | Function::Cos => within_one(false),
        Function::Tanh => within_one(true).into_iter().chain(side).collect(),
        Function::Sinh | Function::Asinh | Function::Atan => Vec::from_iter(side),
        Function::Abs => vec![(number(0), false, side.is_some_and(|own| own.2))],
        Function::Sqrt if is_not_negative => side.into_iter().chain(rising(1, 1)?).collect(),
        Function::Log if is_positive => Vec::from_iter(rising(1, 0)?),
        Function::Power if is_positive => vec![positive],
        Function::Tan | Function::Sign => Vec::new(),
        _ => return Ok(None),
    }))
}

impl Finder<'_> {
    /// The variables that are proved to be real, and the region in which they lie.
    fn real_variables(&self) -> Result<(BTreeSet<usize>, Region)> {
        let (calls, budget, mut all) =
            (self.report.calls(self.budget)?, self.budget, self.exact.inequalities.clone());
        let (mut constants, mut real) = (
            Constants::new(calls.clone(), budget),
            BTreeSet::from_iter(0..self.exact.domain.parameters.len()),
        );
        for (variable, call) in calls.iter().enumerate().filter_map(|(at, call)| Some((at, call.as_ref()?))) {
            let own = Fraction::from(Poly::variable(variable));
            let found = if constants.is_real(variable)? {
                let ends = constants.enclose(&Expr::from(&own), BITS, &|_| true)?;
                ends.map(|[[low, high], _]| vec![(low, false, false), (high, true, false)])
            } else if call.arguments.iter().flat_map(Fraction::variables).all(|inner| real.contains(&inner)) {
                bounds(call, &Region::new(all.clone()), budget)?
            } else {
                None
            };
            real.extend(found.is_some().then_some(variable));
            for (end, is_below, is_strict) in found.into_iter().flatten() {
                let beyond = own.plus(&end.negated(), budget)?;
                all.push(Inequality { value: if is_below { beyond.negated() } else { beyond }, is_strict });
            }
        }
        Ok((real, Region::new(all)))
    }

    pub(super) fn add_signs(&mut self) -> Result<()> {
        let ((real, with_calls), plain) =
            (self.real_variables()?, Region::new(self.exact.inequalities.clone()));
        let derivatives = self.exact.derivatives.iter().map(|(name, body)| (Some(name), body));
        for (parameter, body) in [(None, &self.exact.body)].into_iter().chain(derivatives) {
            let mut signs = Vec::new();
            let positions = body.try_map(|value| {
                let value = whole(value, self.budget)?;
                // Only free parameters can be given values that show a sign to vary.
                signs.push(if self.ensure_rational(value.variables(), "--sign").is_ok() {
                    plain.sign(&value, &self.nonzero(), self.budget)?
                } else if value.variables().all(|own| real.contains(&own)) {
                    with_calls.steady_sign(&value, self.budget)?
                } else {
                    Sign::Unknown
                });
                Ok::<_, Failure>(Expr::Poly((signs.len() as i64).into()))
            })?;
            let sign = |position: &Expr| &signs[position.polys()[0].leading().to_f64() as usize - 1];
            for (label, position) in positions.formulas() {
                let label = parameter.map_or_else(|| label.clone(), |name| format!("diff({label}, {name})"));
                let points = if let Sign::Varies(points) = sign(position) {
                    Some(points.each_ref().map(|point| self.named_point(point)))
                } else {
                    None
                };
                self.report.annex.findings.verdicts.push((label, sign(position).word().into(), points));
            }
            self.report
                .annex
                .findings
                .signs
                .push(positions.map(&mut |position| Expr::Name(sign(position).word().into())));
        }
        Ok(())
    }
}
