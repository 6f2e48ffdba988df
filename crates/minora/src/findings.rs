//! What an answer says about real parameters.

use minora_model::Expr;

use crate::{Answer, Formula};

/// What is proved about the sign of one formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sign {
    /// The formula's name, such as `x` or `diff(x, a)`.
    pub of: String,
    /// `positive`, `negative`, `nonnegative`, `nonpositive`, `zero`, `varies` or `unknown`.
    pub word: String,
    /// If it varies, a point where it is negative and one where it is positive.
    pub points: Option<[Vec<(String, Formula)>; 2]>,
}

/// An interval of a parameter. An end may be `infinity` or `-infinity`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interval {
    /// The lower end.
    pub from: Formula,
    /// The upper end.
    pub to: Formula,
    /// Whether the lower end belongs to it.
    pub has_from: bool,
    /// Whether the upper end does.
    pub has_to: bool,
}

/// A least or a greatest value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Extreme {
    /// The value at the point.
    pub value: Formula,
    /// Each parameter with its value there.
    pub at: Vec<(String, Formula)>,
    /// If the true extreme may lie beyond that value, a proved lower and upper bound on it.
    pub bounds: Option<[Formula; 2]>,
}

impl Answer {
    fn point(&self, point: &[(String, Expr)]) -> Vec<(String, Formula)> {
        point.iter().map(|(name, value)| (name.clone(), self.wrap(value.clone()))).collect()
    }

    /// The sign of each formula and derivative, if [`Options::signs`](crate::Options::signs) asks for those.
    pub fn signs(&self) -> Vec<Sign> {
        let verdicts = self.0.annex.findings.verdicts.iter().cloned();
        verdicts
            .map(|(of, word, points)| Sign {
                of,
                word,
                points: points.map(|both| both.map(|own| self.point(&own))),
            })
            .collect()
    }

    /// Where the condition of [`Options::holding`](crate::Options::holding) holds, if it has one parameter.
    ///
    /// ```
    /// use minora::{Options, Problem};
    ///
    /// let answer = Problem::parse("unknowns: x \n x = p^2")?.solve(&Options::new().holding("x < 4"))?;
    /// let [only] = &answer.intervals().unwrap()[..] else { panic!() };
    /// assert_eq!(format!("{} to {}", only.from, only.to), "-2 to 2");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn intervals(&self) -> Option<Vec<Interval>> {
        let one = |[(from, has_from), (to, has_to)]: [(Expr, bool); 2]| Interval {
            from: self.wrap(from),
            to: self.wrap(to),
            has_from,
            has_to,
        };
        self.0.annex.findings.intervals.as_ref().map(|own| own.2.iter().cloned().map(one).collect())
    }

    /// The same with several parameters: formulas that are all positive there, each with whether it may be 0 too.
    pub fn region(&self) -> Option<Vec<(Formula, bool)>> {
        let (_, all) = self.0.annex.findings.region.clone()?;
        Some(all.into_iter().map(|(value, may_vanish)| (self.wrap(value), may_vanish)).collect())
    }

    /// The least and the greatest value, if [`Options::extremes`](crate::Options::extremes) asks for those.
    pub fn extremes(&self) -> Option<[Extreme; 2]> {
        Some(self.0.annex.findings.extremes.clone()?.map(|own| Extreme {
            value: self.wrap(own.value),
            at: self.point(&own.point),
            bounds: own.bounds.map(|both| both.map(|end| self.wrap(end))),
        }))
    }
}
