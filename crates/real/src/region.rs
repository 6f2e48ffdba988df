//! The real points that satisfy some inequalities, and the sign of a formula there.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use itertools::Itertools;
use minora_budget::{Budget, Result};
use minora_poly::{Effort, Factoring, Fraction, Poly};

use crate::cells::{Range, signs};
use crate::rational::Rational;

pub(crate) const FACTORING: Effort = Effort { base: 1_000_000_000, per_term: 4000 };

/// The work allowed for the sign of one factor, and the points that are tried to show that a sign varies.
const WORK: u64 = 300_000_000;
const SAMPLES: usize = 300;

/// That a formula is positive, or at least not negative.
#[derive(Clone, Debug)]
pub struct Inequality {
    /// The formula.
    pub value: Fraction,
    /// Whether it is not zero.
    pub is_strict: bool,
}

/// Values of some variables.
pub type Point = BTreeMap<usize, Rational>;

/// The two ends of a closed range for each of some variables.
pub type Sides = BTreeMap<usize, [Rational; 2]>;

/// What is proved about a formula wherever it is defined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sign {
    /// It is 0.
    Zero,
    /// It is never of the other sign.
    Keeps {
        /// Whether it is never positive.
        is_negative: bool,
        /// Whether it is never 0 either.
        is_strict: bool,
    },
    /// It is negative at the first point, and positive at the second.
    Varies([Point; 2]),
    /// Nothing is.
    Unknown,
}

impl Sign {
    /// Its name in JSON.
    pub fn word(&self) -> &'static str {
        match *self {
            Self::Zero => "zero",
            Self::Keeps { is_negative, is_strict } => {
                [["nonnegative", "positive"], ["nonpositive", "negative"]][usize::from(is_negative)]
                    [usize::from(is_strict)]
            }
            Self::Varies(_) => "varies",
            Self::Unknown => "unknown",
        }
    }
}

/// All variables are real.
#[derive(Clone, Default)]
pub struct Region {
    /// The bounds on single variables.
    ranges: BTreeMap<usize, Range>,
    all: Vec<Inequality>,
}

impl Region {
    /// The points that satisfy some inequalities.
    pub fn new(all: Vec<Inequality>) -> Self {
        let mut ranges = BTreeMap::<usize, Range>::new();
        for Inequality { value, is_strict } in
            all.iter().filter(|own| own.value.denominator().as_constant().is_some())
        {
            let Ok((variable, 1)) = value.numerator().degrees().exactly_one() else { continue };
            let (first, slope) =
                (Rational::value(value.numerator(), &|_| 0.into()), value.numerator().leading());
            let (end, is_upper) = (first.times(&Rational::new(&(-1).into(), slope)), slope.is_negative());
            let known = &mut ranges.entry(variable).or_default()[usize::from(is_upper)];
            if known
                .as_ref()
                .is_none_or(|own| if own.0 == end { *is_strict } else { (end < own.0) == is_upper })
            {
                *known = Some((end, !is_strict));
            }
        }
        Self { ranges, all }
    }

    /// Its inequalities.
    pub fn inequalities(&self) -> &[Inequality] {
        &self.all
    }

    /// Whether a variable stands in one of them.
    pub fn has(&self, variable: usize) -> bool {
        self.all.iter().any(|own| own.value.variables().any(|other| other == variable))
    }

    fn range(&self, variable: usize) -> Range {
        self.ranges.get(&variable).cloned().unwrap_or_default()
    }

    /// Whether it is proved to have no point.
    pub fn is_empty(&self, budget: &Budget) -> Result<bool> {
        let is_crossed = |range: &Range| matches!(range, [Some(low), Some(high)] if low.0 > high.0 || low.0 == high.0 && !(low.1 && high.1));
        if self.ranges.values().any(is_crossed) {
            return Ok(true);
        }
        for (at, own) in self.all.iter().enumerate() {
            let others = Self::new([&self.all[..at], &self.all[at + 1..]].concat());
            match others.proved(&own.value, budget)?.0 {
                Sign::Keeps { is_negative: true, is_strict } if is_strict || own.is_strict => {
                    return Ok(true);
                }
                Sign::Zero if own.is_strict => return Ok(true),
                _ => {}
            }
        }
        Ok(false)
    }

    /// The sign of a polynomial, and points at which it has different ones.
    fn of_factor(&self, poly: &Poly, budget: &Budget) -> Result<(Sign, Vec<Point>)> {
        let found = budget
            .within(WORK, |budget| signs(poly, &|variable| self.range(variable), budget))?
            .unwrap_or_default();
        let plain = self.all.iter().filter(|own| {
            own.value.denominator().as_constant().is_some()
                && own.value.numerator().primitive() == poly.primitive()
        });
        let given = plain.max_by_key(|own| own.is_strict).map(|own| Sign::Keeps {
            is_negative: own.value.numerator().leading().is_negative() != poly.leading().is_negative(),
            is_strict: own.is_strict,
        });
        let sign = match (found.occur, given) {
            (_, Some(given @ Sign::Keeps { is_strict: true, .. })) => given,
            ([false, true, false], _) if found.is_complete => Sign::Zero,
            ([is_negative, is_zero, is_positive], _) if found.is_complete && is_negative != is_positive => {
                Sign::Keeps { is_negative, is_strict: !is_zero }
            }
            (_, given) => given.unwrap_or(Sign::Unknown),
        };
        Ok((sign, found.samples))
    }

    /// A sign that does not vary, or else points that may show that it does.
    fn proved(&self, value: &Fraction, budget: &Budget) -> Result<(Sign, Vec<Point>)> {
        if value.is_zero() {
            return Ok((Sign::Zero, Vec::new()));
        }
        let (mut is_negative, mut is_strict, mut is_known, mut samples) = (false, true, true, Vec::new());
        for (poly, is_above) in [(value.numerator(), true), (value.denominator(), false)] {
            let found = Factoring::new(FACTORING).factor(poly, budget)?;
            is_negative ^= found.unit.is_negative();
            for (factor, exponent) in found.factors.iter().filter(|own| is_above || own.1 % 2 == 1) {
                let (sign, points) = self.of_factor(&factor.poly, budget)?;
                samples.extend(points);
                is_strict &= !is_above || matches!(sign, Sign::Keeps { is_strict: true, .. });
                match sign {
                    Sign::Zero if is_above => return Ok((sign, samples)),
                    _ if exponent % 2 == 0 => {}
                    Sign::Keeps { is_negative: own, .. } => is_negative ^= own,
                    _ => is_known = false,
                }
            }
        }
        Ok((if is_known { Sign::Keeps { is_negative, is_strict } } else { Sign::Unknown }, samples))
    }

    /// The sign of a formula if that is proved not to vary, and else [`Sign::Unknown`].
    pub fn steady_sign(&self, value: &Fraction, budget: &Budget) -> Result<Sign> {
        Ok(self.proved(value, budget)?.0)
    }

    /// A formula with the same sign here, without those of its factors that are proved never to vanish. Only factors whose
    /// variables all stand in inequalities are looked at.
    pub fn without_steady_factors(&self, value: &Fraction, budget: &Budget) -> Result<Fraction> {
        if value.is_zero() {
            return Ok(value.clone());
        }
        let rest = |poly: &Poly| {
            let found = Factoring::new(FACTORING).factor(poly, budget)?;
            let mut rest = Poly::from(if found.unit.is_negative() { -1 } else { 1 });
            for (factor, exponent) in &found.factors {
                let is_bounded = factor.poly.degrees().all(|own| self.has(own.0));
                let left = match is_bounded.then(|| self.of_factor(&factor.poly, budget)).transpose()? {
                    Some((Sign::Keeps { is_negative, is_strict: true }, _)) => {
                        &Poly::from(if is_negative { -1 } else { 1 })
                    }
                    _ => &factor.poly,
                };
                rest = rest.times(&left.pow(*exponent, budget)?, budget)?;
            }
            Ok(rest)
        };
        Fraction::new(&rest(value.numerator())?, &rest(value.denominator())?, budget)
    }

    /// The closed box with these ends.
    pub fn of_sides(sides: &Sides, budget: &Budget) -> Result<Self> {
        let mut walls = Vec::new();
        for (&variable, [low, high]) in sides {
            let own = Fraction::from(Poly::variable(variable));
            walls.extend([
                own.plus(&low.fraction().negated(), budget)?,
                high.fraction().plus(&own.negated(), budget)?,
            ]);
        }
        Ok(Self::new(walls.into_iter().map(|value| Inequality { value, is_strict: false }).collect()))
    }

    /// Whether a point satisfies all inequalities.
    pub(crate) fn contains(&self, point: &impl Fn(usize) -> Rational) -> bool {
        let holds = |own: &Inequality| {
            Rational::quotient(&own.value, point)
                .is_some_and(|value| value.sign().is_gt() || value.sign().is_eq() && !own.is_strict)
        };
        self.all.iter().all(holds)
    }

    /// The sign of a formula. A point that shows it to vary has none of `nonzero` vanish.
    pub fn sign(&self, value: &Fraction, nonzero: &[&Poly], budget: &Budget) -> Result<Sign> {
        let (sign, samples) = self.proved(value, budget)?;
        if sign != Sign::Unknown {
            return Ok(sign);
        }
        let others = self.all.iter().flat_map(|own| own.value.variables());
        let variables = value
            .variables()
            .chain(others)
            .chain(nonzero.iter().flat_map(|own| own.degrees()).map(|own| own.0));
        let (variables, mut rng, mut found) =
            (variables.sorted().dedup().collect_vec(), fastrand::Rng::with_seed(0), [None, None]);
        for attempt in 0..SAMPLES {
            let known = samples.get(attempt % (2 * samples.len()).max(1));
            let mut coordinate = |variable: usize| {
                let mut ends = self.range(variable).map(|end| end.map(|own| own.0));
                // Later attempts go further into a random part of the range.
                for _ in 0..attempt.min(rng.usize(..10)) {
                    ends[usize::from(rng.bool())] =
                        Some(Rational::between(ends[0].as_ref(), ends[1].as_ref()));
                }
                known
                    .and_then(|own| own.get(&variable))
                    .cloned()
                    .unwrap_or_else(|| Rational::between(ends[0].as_ref(), ends[1].as_ref()))
            };
            let point: Point = variables.iter().map(|&variable| (variable, coordinate(variable))).collect();
            let at = |variable: usize| point[&variable].clone();
            budget.spend(500 * value.size() as u64)?;
            let is_allowed =
                self.contains(&at) && nonzero.iter().all(|own| Rational::value(own, &at).sign().is_ne());
            if let Some(sign @ (Ordering::Less | Ordering::Greater)) =
                Rational::quotient(value, &at).filter(|_| is_allowed).map(|own| own.sign())
            {
                found[usize::from(sign.is_gt())].get_or_insert(point);
            }
            if let [Some(negative), Some(positive)] = &found {
                return Ok(Sign::Varies([negative.clone(), positive.clone()]));
            }
        }
        Ok(Sign::Unknown)
    }
}
