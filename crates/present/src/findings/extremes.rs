//! The least and the greatest value of a formula on a box.

use itertools::Itertools;
use minora_algebra::{Failure, Result};
use minora_budget::Stop;
use minora_model::{Expr, Extreme};
use minora_poly::{Fraction, Int, Poly};
use minora_real::{Inequality, Minimum, Rational, Region, Sides, Sign, extremes, minimum, on_lowest_face};

use super::finder::{Finder, whole};
use crate::digits::decimal;

/// The digits of bounds, unless others are asked for.
const DIGITS: u32 = 10;

fn has_pole() -> Failure {
    Failure::new("the formula has a pole in this range, so it is unbounded", "choose a range without it")
}

impl Finder<'_> {
    /// The box of some ranges, which must lie within what is assumed.
    fn sides(&self, ranges: &[(String, [Fraction; 2])]) -> Result<Sides> {
        let mut sides = Sides::new();
        let outside = |name: &str| {
            let cause = format!("the range of `{name}` must ascend, and stay within what is assumed");
            Failure::new(cause, "choose another; a chain assumes that no probability or rate is negative")
        };
        for (name, range) in ranges {
            let variable = self.exact.domain.variable_of(name).ok_or_else(|| {
                Failure::new(format!("`{name}` is not a parameter"), "give --over the range of one")
            })?;
            let [Some(low), Some(high)] = range.each_ref().map(Rational::of) else {
                return Err(Stop::Unverified.into());
            };
            if low > high {
                return Err(outside(name));
            } else if sides.insert(variable, [low, high]).is_some() {
                return Err(Failure::new(format!("`{name}` has two ranges"), "leave one out"));
            }
        }
        let region = Region::of_sides(&sides, self.budget)?;
        for Inequality { value, .. } in &self.exact.inequalities {
            if let Some(variable) = value.variables().find(|own| sides.contains_key(own))
                && !matches!(region.steady_sign(value, self.budget)?, Sign::Keeps { is_negative: false, .. })
            {
                return Err(outside(&self.exact.domain.parameters[variable]));
            }
        }
        Ok(sides)
    }

    /// A decimal that is not below a number, or else not above it.
    fn rounded_outwards(&self, number: &Fraction, is_upper: bool) -> Result<Expr> {
        let digits = self.digits.unwrap_or(DIGITS);
        let (whole, is_further) = (
            Int::from(10).pow(u64::from(digits) - 1),
            is_upper != number.numerator().leading().is_negative(),
        );
        // It is moved by at least half of its last digit first.
        let (below, step) = (&whole + &whole, Int::from(if is_further { 1 } else { -1 }));
        let factor = Fraction::coprime(Poly::constant(&below + &step), Poly::constant(below));
        Ok(decimal(&number.times(&factor, self.budget)?, digits))
    }

    fn extreme(&mut self, value: &Fraction, sides: &Sides, is_greatest: bool) -> Result<Extreme> {
        let signed = |own: Fraction| if is_greatest { own.negated() } else { own };
        let (lowest, fixed) = match sides.len() {
            1 => (signed(value.clone()), Default::default()),
            _ => on_lowest_face(&signed(value.clone()), sides, self.budget)?,
        };
        let (mut open, mut point, mut bounds) = (sides.clone(), self.named_point(&fixed), None);
        open.retain(|variable, _| !fixed.contains_key(variable));
        let value = if let Ok((&variable, range)) = open.iter().exactly_one() {
            let [root, _] = extremes(&lowest, variable, range, self.budget)?.ok_or_else(has_pole)?;
            let found = self.at(&signed(lowest), root.clone())?;
            point.push((
                self.exact.domain.parameters[variable].clone(),
                self.at(&Poly::variable(variable).into(), root)?,
            ));
            found
        } else {
            let Minimum { bound, value, point: rest } =
                minimum(&lowest, &open, self.budget)?.ok_or_else(|| {
                    Failure::new(
                        "the formula may have a pole on this box, so no bound is proved",
                        "choose smaller ranges",
                    )
                })?;
            point.extend(self.named_point(&rest));
            let (is_exact, [bound, value]) =
                (bound == value, [bound, value].map(|own| signed(own.fraction())));
            if !is_exact {
                let [low, high] = if is_greatest { [&value, &bound] } else { [&bound, &value] };
                bounds = Some([self.rounded_outwards(low, false)?, self.rounded_outwards(high, true)?]);
            }
            self.digits
                .or((!is_exact).then_some(DIGITS))
                .map_or_else(|| Expr::from(&value), |digits| decimal(&value, digits))
        };
        point.sort_by_key(|own| self.exact.domain.variable_of(&own.0));
        Ok(Extreme { value, point, bounds })
    }

    pub(super) fn add_extremes(&mut self, ranges: &[(String, [Fraction; 2])]) -> Result<()> {
        let [(_, value)] = &self.named()[..] else {
            return Err(Failure::new(
                "--extremes needs an answer that is one formula",
                "choose an unknown with --only",
            ));
        };
        let (value, sides) = (whole(value, self.budget)?, self.sides(ranges)?);
        self.ensure_rational(value.variables(), "--extremes")?;
        let others = value.variables().filter(|own| !sides.contains_key(own)).sorted().dedup();
        let others = others.map(|own| &self.exact.domain.parameters[own]).join(", ");
        if !others.is_empty() {
            let cause =
                format!("--extremes needs a range for each parameter, and there is none for {others}");
            return Err(Failure::new(cause, "give ranges with --over, or values with --at"));
        }
        let both = [self.extreme(&value, &sides, false)?, self.extreme(&value, &sides, true)?];
        self.report.annex.findings.extremes = Some(both);
        Ok(())
    }
}
