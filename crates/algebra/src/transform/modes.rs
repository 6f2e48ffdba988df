//! Writes the residues at each factor of a denominator as functions of time, in real form.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use minora_budget::{Budget, Result, Stop};
use minora_domain::Domain;
use minora_gj::Context;
use minora_model::{Expr, Function};
use minora_poly::{Effort, Factoring, Fraction, Poly};

use super::residues::Pole;
use crate::eigen::factors;
use crate::quadratic::Squares;
use crate::univariate::{X, coefficient, degree, derivative, resultant};

/// The work allowed for factoring all coefficients.
const FACTORING: Effort = Effort { base: 200_000_000, per_term: 4000 };

/// The positive points at which a discriminant is looked at. That only chooses between two forms which both hold everywhere.
const SAMPLES: u64 = 32;

/// Four times the square of a cosine, with its angle as a share of pi.
const ANGLES: [(i64, [i64; 2]); 4] = [(0, [1, 2]), (1, [1, 3]), (2, [1, 4]), (3, [1, 6])];

fn ratio(above: i64, below: i64) -> Fraction {
    Fraction::coprime(above.into(), below.into())
}

fn one() -> Expr {
    Expr::Poly(Poly::one())
}

pub struct Modes<'a> {
    base: &'a Domain,
    /// The same with the calls of the time.
    pub domain: Domain,
    time: Fraction,
    is_discrete: bool,
    /// What the formulas divide by.
    pub needs: Vec<Poly>,
    /// Whether there is a sum over roots, and whether those depend on parameters.
    pub has_root_sum: bool,
    pub has_open_roots: bool,
    /// By their monic denominators.
    poles: BTreeMap<Fraction, Rc<[Pole]>>,
    factoring: Factoring,
    written: BTreeMap<Poly, Expr>,
    context: &'a Context<'a>,
    budget: &'a Budget,
}

impl<'a> Modes<'a> {
    pub fn new(base: &'a Domain, time: Fraction, is_discrete: bool, context: &'a Context<'a>) -> Self {
        let (needs, has_root_sum, has_open_roots, poles, written) = Default::default();
        let (domain, factoring, budget) = (base.clone(), Factoring::new(FACTORING), context.budget);
        Self {
            base,
            domain,
            time,
            is_discrete,
            needs,
            has_root_sum,
            has_open_roots,
            poles,
            factoring,
            written,
            context,
            budget,
        }
    }

    fn factored(&mut self, value: &Fraction) -> Result<Expr> {
        if value.is_zero() {
            return Ok(Expr::zero());
        }
        for poly in [value.numerator(), value.denominator()] {
            if !self.written.contains_key(poly) {
                self.written.insert(poly.clone(), Expr::from(&self.factoring.factor(poly, self.budget)?));
            }
        }
        Ok(self.written[value.numerator()].clone().over(self.written[value.denominator()].clone()))
    }

    fn call(&mut self, function: Function, arguments: Vec<Expr>) -> Result<Expr> {
        Ok(Expr::Poly(Poly::variable(self.domain.call_as_written(function, arguments, self.budget)?)))
    }

    /// A function of a multiple of the time.
    fn of_time(&mut self, function: Function, rate: &Fraction) -> Result<Expr> {
        let argument = if self.time.is_number() {
            self.factored(&rate.times(&self.time, self.budget)?)?
        } else {
            Expr::product([self.factored(rate)?, self.factored(&self.time.clone())?])
        };
        self.call(function, vec![argument])
    }

    /// exp(z t), or z^n.
    fn growth(&mut self, root: &Fraction) -> Result<Expr> {
        match self.is_discrete {
            true if root.is_one() => Ok(one()),
            false if root.is_zero() => Ok(one()),
            true => {
                let arguments = vec![self.factored(root)?, Expr::from(&self.time)];
                self.call(Function::Power, arguments)
            }
            false => self.of_time(Function::Exp, root),
        }
    }

    /// The sum of some multiples of functions. One whose multiple is zero is left out.
    fn combination(&mut self, terms: impl IntoIterator<Item = (Fraction, Expr)>) -> Result<Vec<Expr>> {
        let terms = terms.into_iter().filter(|term| !term.0.is_zero());
        terms.map(|(multiple, function)| Ok(Expr::product([self.factored(&multiple)?, function]))).collect()
    }

    /// The coefficient of each power of the root, as a polynomial in the time: the sum of parts times t^k/k!, or n over k.
    fn amplitudes(&mut self, parts: &[Fraction], count: u64) -> Result<Vec<Fraction>> {
        let (budget, mut sum, mut weight) = (self.budget, Fraction::zero(), Fraction::one());
        for (part, order) in parts.iter().zip(0..) {
            let part = self.context.simplify(part)?;
            self.needs.push(part.denominator().clone());
            sum = sum.plus(&part.times(&weight, budget)?, budget)?;
            let next = self.time.plus(&ratio(if self.is_discrete { -order } else { 0 }, 1), budget)?;
            weight = weight.times(&next, budget)?.times(&ratio(1, order + 1), budget)?;
        }
        (0..count).map(|power| coefficient(&sum, power, budget)).collect()
    }

    /// The terms of the pole 0 in discrete time, each of which is there at one step.
    fn pulses(&mut self, parts: &[Fraction]) -> Result<Vec<Expr>> {
        let mut terms = Vec::new();
        for (part, step) in parts.iter().zip(0..).filter(|own| !own.0.is_zero()) {
            let gap = Expr::from(&self.time.plus(&ratio(-step, 1), self.budget)?);
            let exponent = if step == 0 { gap } else { self.call(Function::Abs, vec![gap])? };
            self.needs.push(part.denominator().clone());
            terms.push((
                self.context.simplify(part)?,
                self.call(Function::Power, vec![Expr::zero(), exponent])?,
            ));
        }
        self.combination(terms)
    }

    /// A square root of either sign, and whether it is plainly real for real parameters.
    fn root(&mut self, square: &Fraction) -> Result<(Fraction, bool)> {
        let budget = self.budget;
        let Squares { outside, inside } =
            Squares::of(&square.numerator().times(square.denominator(), budget)?, &|_| false, budget)?;
        let scale = Fraction::new(&outside, square.denominator(), budget)?;
        let radicand = Poly::product(inside.factors.iter().map(|factor| factor.0.poly.clone()), budget)?
            .scaled(&inside.unit);
        let is_square =
            |(variable, exponent): (usize, u64)| variable < self.base.parameters.len() && exponent % 2 == 0;
        let is_real = radicand
            .terms()
            .all(|(mut monomial, multiple)| !multiple.is_negative() && monomial.all(is_square));
        if radicand.is_one() {
            return Ok((scale, is_real));
        }
        let root = self
            .call(Function::Sqrt, vec![Expr::from(&inside)])?
            .expanded(budget)?
            .ok_or(Stop::Unverified)?;
        Ok((scale.times(&root, budget)?, is_real))
    }

    /// Whether a formula is positive at some points where all parameters are.
    fn seems_positive(&self, value: &Fraction) -> bool {
        let mut rng = minora_modular::Rng::with_seed(0);
        (0..SAMPLES).all(|_| {
            let point = self
                .base
                .parameters
                .iter()
                .map(|name| (name.clone(), 2f64.powi(rng.i32(-5..5)) * (1.0 + rng.f64())));
            let values = self.base.nominal_values(&point.collect_vec());
            minora_model::floats::value(value, &|variable| values[variable].into()).re > 0.0
        })
    }

    /// The angle of the point with these coordinates, given the square of its distance from 0.
    fn angle(&mut self, [x, y]: [&Fraction; 2], norm: &Fraction) -> Result<Expr> {
        let square = x.pow(2, self.budget)?.times(&norm.inverse().ok_or(Stop::Unverified)?, self.budget)?;
        let square = square.times(&ratio(4, 1), self.budget)?;
        let known = ANGLES.iter().find(|own| square == ratio(own.0, 1) && x.is_number() && norm.is_number());
        let Some(&(_, [above, below])) = known else {
            let arguments = vec![self.factored(y)?, self.factored(x)?];
            return self.call(Function::Atan2, arguments);
        };
        let share = ratio(if x.numerator().leading().is_negative() { below - above } else { above }, below);
        Ok(Expr::product([Expr::from(&share), self.call(Function::Pi, Vec::new())?]))
    }

    /// The terms of the roots `centre` +- sqrt(`square`).
    fn pair(&mut self, factor: &Fraction, amplitudes: &[Fraction]) -> Result<Vec<Expr>> {
        let (budget, half) = (self.budget, ratio(1, 2));
        let (centre, norm) = (
            coefficient(factor, 1, budget)?.times(&half.negated(), budget)?,
            coefficient(factor, 0, budget)?,
        );
        let square = self.context.simplify(&centre.pow(2, budget)?.plus(&norm.negated(), budget)?)?;
        self.needs.push(square.numerator().clone());
        if square.is_zero() {
            return Err(Stop::Unverified);
        }
        let may_turn = !self.seems_positive(&square);
        let turning = may_turn
            .then(|| self.root(&square.negated()))
            .transpose()?
            .filter(|root| root.1 || !self.is_discrete);
        let (turns, (rate, _)) = (turning.is_some(), turning.map_or_else(|| self.root(&square), Ok)?);
        let odd = amplitudes[0].plus(&centre.times(&amplitudes[1], budget)?, budget)?;
        let (even, odd) =
            (amplitudes[1].clone(), odd.times(&rate.inverse().ok_or(Stop::Unverified)?, budget)?);
        let (envelope, waves) = match (self.is_discrete, turns) {
            (false, true) => (
                self.growth(&centre)?,
                [self.of_time(Function::Cos, &rate)?, self.of_time(Function::Sin, &rate)?],
            ),
            (false, false) => (
                self.growth(&centre)?,
                [self.of_time(Function::Cosh, &rate)?, self.of_time(Function::Sinh, &rate)?],
            ),
            (true, true) => {
                self.needs.push(norm.numerator().clone());
                let phase =
                    Expr::product([self.factored(&self.time.clone())?, self.angle([&centre, &rate], &norm)?]);
                let arguments = vec![self.factored(&norm)?, Expr::from(&self.time.times(&half, budget)?)];
                let radius = if norm.is_one() { one() } else { self.call(Function::Power, arguments)? };
                (
                    radius,
                    [self.call(Function::Cos, vec![phase.clone()])?, self.call(Function::Sin, vec![phase])?],
                )
            }
            (true, false) => {
                let mut terms = Vec::new();
                for (odd, rate) in [(odd.clone(), rate.clone()), (odd.negated(), rate.negated())] {
                    terms.push((
                        even.plus(&odd, budget)?.times(&half, budget)?,
                        self.growth(&centre.plus(&rate, budget)?)?,
                    ));
                }
                return self.combination(terms);
            }
        };
        let terms = self.combination([even, odd].into_iter().zip(waves))?;
        Ok(if envelope.is_one() || terms.is_empty() {
            terms
        } else {
            vec![Expr::product([Expr::sum(terms), envelope])]
        })
    }

    fn in_powers(&mut self, poly: &Poly) -> Result<Expr> {
        let power = |exponent: u64| Expr::Poly(Poly::term(1.into(), &[(X, exponent)]));
        let terms =
            poly.coefficients_in(X).into_iter().map(|(exponent, part)| (part.into(), power(exponent)));
        self.combination(terms.collect_vec()).map(Expr::sum)
    }

    /// The terms of a factor p of any degree. All values share the sums of z^k exp(z t)/p'(z) over its roots.
    fn root_sums(&mut self, factor: &Fraction, amplitudes: &[Fraction]) -> Result<Vec<Expr>> {
        let (budget, poly, root) = (self.budget, factor.numerator(), Fraction::from(Poly::variable(X)));
        if factor.variables().any(|variable| self.base.is_doubtful(variable))
            || self.base.equation().is_some()
            || self.base.has_loose_relations()
        {
            self.needs
                .push(resultant(factor, &derivative(factor, budget)?, self.context)?.numerator().clone());
        }
        self.has_root_sum = true;
        self.has_open_roots |=
            factor.variables().any(|variable| variable != X && !self.base.is_number(variable));
        let (whole, slope, growth) =
            (self.in_powers(poly)?, self.in_powers(&poly.derivative(X))?, self.growth(&root)?);
        let mut terms = Vec::new();
        for (amplitude, power) in amplitudes.iter().zip(0..).filter(|own| !own.0.is_zero()) {
            let term =
                Expr::product([Expr::from(&root.pow(power, budget)?), growth.clone()]).over(slope.clone());
            let sum = self.call(Function::RootSum, vec![whole.clone(), Expr::from(&root), term])?;
            terms.push((amplitude.times(&factor.denominator().clone().into(), budget)?, sum));
        }
        self.combination(terms)
    }

    /// The function of time, given the numerator and the monic denominator of its transform.
    pub fn sum(&mut self, [above, below]: &[Fraction; 2]) -> minora_domain::Result<Expr> {
        if !self.poles.contains_key(below) {
            let found = factors(below.numerator(), &self.base.tower, self.budget)?;
            let poles =
                found.into_iter().map(|(factor, order)| Pole::new(below, factor, order, self.context));
            self.poles.insert(below.clone(), poles.collect::<Result<_>>()?);
        }
        let mut terms = Vec::new();
        for pole in Rc::clone(&self.poles[below]).iter() {
            let (factor, is_pulse) =
                (&pole.factor, self.is_discrete && pole.factor == Poly::variable(X).into());
            let parts = pole.parts(above, self.is_discrete && !is_pulse, self.context)?;
            let amplitudes = self.amplitudes(&parts, degree(factor))?;
            terms.extend(match &amplitudes[..] {
                _ if is_pulse => self.pulses(&parts)?,
                [only] => {
                    let growth = self.growth(&coefficient(factor, 0, self.budget)?.negated())?;
                    self.combination([(only.clone(), growth)])?
                }
                [_, _] => self.pair(factor, &amplitudes)?,
                _ => self.root_sums(factor, &amplitudes)?,
            });
        }
        Ok(Expr::sum(terms))
    }
}
