//! The true values of parameters and calls at a point.

use minora_budget::{Budget, Result, Stop};
use minora_model::{Call, Function};
use minora_modular::Rng;
use minora_poly::{Fraction, Poly};

use crate::ball::Ball;
use crate::isolation::isolated;

/// The value of a known function.
fn known(function: &Function, arguments: &[Ball], one: &Ball, pi: impl Fn() -> Ball) -> Option<Ball> {
    let minus_i = |z: Ball| z.times_i().negated();
    let sinh = |z: &Ball| z.exp().minus(&z.negated().exp()).shifted(-1);
    let cosh = |z: &Ball| z.exp().plus(&z.negated().exp()).shifted(-1);
    let asinh = |z: &Ball| z.plus(&z.times(z).plus(one).sqrt()).log();
    let atanh = |z: &Ball| one.plus(z).log().minus(&one.minus(z).log()).shifted(-1);
    let is_real = arguments.iter().all(Ball::is_real);
    let asin = |z: &Ball| {
        let cosine = one.minus(&z.times(z)).sqrt();
        minus_i(z.times_i().plus(&cosine).log()).real_if(is_real && cosine.is_real())
    };
    let abs = |z: &Ball| z.times(&z.conjugate()).real_part().sqrt().real_if(true);
    let [sin, cos]: [&dyn Fn(&Ball) -> Ball; 2] =
        [&|z| minus_i(sinh(&z.times_i())).real_if(is_real), &|z| cosh(&z.times_i()).real_if(is_real)];
    use Function::*;
    Some(match (function, arguments) {
        (ImaginaryUnit, []) => one.times_i(),
        (Pi, []) => pi(),
        (Power, [base, exponent]) => base.to_the(exponent),
        (Sqrt, [z]) => z.sqrt(),
        (Exp, [z]) => z.exp(),
        (Log, [z]) => z.log(),
        (Sin, [z]) => sin(z),
        (Cos, [z]) => cos(z),
        (Tan, [z]) => sin(z).over(&cos(z)),
        (Sinh, [z]) => sinh(z),
        (Cosh, [z]) => cosh(z),
        (Tanh, [z]) => sinh(z).over(&cosh(z)),
        (Asin, [z]) => asin(z),
        (Acos, [z]) => pi().shifted(-1).minus(&asin(z)),
        (Atan, [z]) => minus_i(atanh(&z.times_i())).real_if(is_real),
        (Asinh, [z]) => asinh(z),
        (Acosh, [z]) => z.plus(&z.plus(one).sqrt().times(&z.minus(one).sqrt())).log(),
        (Atanh, [z]) => atanh(z),
        (Atan2, [y, x]) => {
            minus_i(x.plus(&y.times_i()).over(&x.times(x).plus(&y.times(y)).sqrt()).log()).real_if(is_real)
        }
        (Abs, [z]) => abs(z),
        (Sign, [z]) => z.over(&abs(z)),
        (Conjugate, [z]) => z.conjugate(),
        (Re, [z]) => z.clone().real_if(true),
        (Im, [z]) => minus_i(z.clone()).real_if(true),
        (Arg, [z]) => minus_i(z.log()).real_if(true),
        _ => return None,
    })
}

/// Whether a call is one that can be evaluated. Any other is taken to be an arbitrary function.
pub fn has_values(call: &Call) -> bool {
    let unknown = Ball::pi(8).unknown();
    known(&call.function, &vec![unknown.clone(); call.arguments.len()], &unknown, || unknown.clone())
        .is_some()
}

/// The coefficients of a polynomial in one variable, from the constant on.
pub fn dense_coefficients(polynomial: &Poly, variable: usize) -> Vec<Poly> {
    let mut coefficients = vec![Poly::zero(); polynomial.degree(variable) as usize + 1];
    for (power, part) in polynomial.coefficients_in(variable) {
        coefficients[power as usize] = part;
    }
    coefficients
}

/// A number between 1/4 and 1.
fn random(rng: &mut Rng, precision: usize) -> Ball {
    Ball::integer(&rng.u64(1 << 62..).into(), precision).shifted(-64)
}

/// A value for each variable.
pub struct Point {
    values: Vec<Ball>,
    one: Ball,
    precision: usize,
}

impl Point {
    /// How many points there are.
    pub const COUNT: u64 = 8;

    /// The point with a number. `calls` has each variable's call, or nothing for a parameter.
    ///
    /// At the first, the parameters are positive and below 1. At the others they are also large, negative, complex or tiny.
    /// An arbitrary function gets random values that depend smoothly on its arguments.
    pub fn new(calls: &[Option<Call>], number: u64, precision: usize, budget: &Budget) -> Result<Self> {
        let mut point = Self { values: Vec::new(), one: Ball::integer(&1.into(), precision), precision };
        let mut rng = Rng::with_seed(number);
        for call in calls {
            let [re, im] = [(); 2].map(|()| random(&mut rng, precision));
            let mut signed = |part: Ball| if rng.bool() { part.negated() } else { part };
            let value = match (call, number) {
                (Some(call), _) => point.call(call, number, budget)?,
                (None, 0) => re,
                (None, 1) => re.shifted(12),
                (None, 2) => re.negated().shifted(3),
                (None, 3) => signed(re).plus(&signed(im).times_i()).shifted(3),
                (None, 4) => re.shifted(-40),
                (None, 5) => re.negated().shifted(30),
                (None, 6) => re.shifted(30),
                (None, _) => signed(re).shifted(rng.isize(-30..30)),
            };
            point.values.push(value);
        }
        Ok(point)
    }

    pub fn set(&mut self, variable: usize, value: Ball) {
        self.values[variable] = value;
    }

    /// Gives a sum over the roots of a polynomial its value, given the calls that have the root.
    pub fn sum_over_roots(
        &mut self,
        variable: usize,
        [whole, root, term]: &[Fraction; 3],
        inner: &[(usize, &Call)],
        budget: &Budget,
    ) -> Result<()> {
        let root = root.variables().next().ok_or(Stop::Unverified)?;
        let coefficients = dense_coefficients(whole.numerator(), root);
        let coefficients =
            coefficients.iter().map(|own| self.poly(own, budget)).collect::<Result<Vec<_>>>()?;
        let Some(roots) = isolated(&coefficients, None, budget)? else {
            self.values[variable] = self.one.unknown();
            return Ok(());
        };
        // With real numbers alone, the terms of two conjugate roots are conjugate.
        let formulas = [whole, term].into_iter().chain(inner.iter().flat_map(|own| &own.1.arguments));
        let is_real = inner.iter().all(|own| own.1.function == Function::Exp)
            && formulas.flat_map(Fraction::variables).all(|own| {
                own == root || inner.iter().any(|call| call.0 == own) || self.values[own].is_real()
            });
        let mut sum = self.one.like(0);
        for value in roots {
            self.values[root] = value;
            for &(own, call) in inner {
                self.values[own] = self.call(call, 0, budget)?;
            }
            sum = sum.plus(&self.fraction(term, budget)?);
        }
        self.values[variable] = sum.real_if(is_real);
        Ok(())
    }

    fn call(&self, call: &Call, number: u64, budget: &Budget) -> Result<Ball> {
        budget.spend(100 * self.operation_work())?;
        let arguments = call.arguments.iter().map(|argument| self.fraction(argument, budget));
        let arguments = arguments.collect::<Result<Vec<_>>>()?;
        Ok(known(&call.function, &arguments, &self.one, || Ball::pi(self.precision)).unwrap_or_else(|| {
            let seed = call
                .function
                .name()
                .bytes()
                .fold(number, |seed, byte| Rng::with_seed(seed ^ u64::from(byte)).u64(..));
            let mut rng = Rng::with_seed(seed);
            let start = random(&mut rng, self.precision);
            let phase =
                arguments.iter().fold(start, |sum, z| sum.plus(&z.times(&random(&mut rng, self.precision))));
            let wave = phase.times_i().exp().shifted(-2);
            let value = self.one.shifted(-1).plus(&if number == 3 { wave } else { wave.real_part() });
            if number == 2 { value.negated() } else { value }
        }))
    }

    /// The work of one product.
    pub fn operation_work(&self) -> u64 {
        1000 + (self.precision as u64 / 32).pow(2)
    }

    pub fn variable(&self, variable: usize) -> &Ball {
        &self.values[variable]
    }

    pub fn poly(&self, poly: &Poly, budget: &Budget) -> Result<Ball> {
        poly.terms().try_fold(self.one.like(0), |sum, (monomial, coefficient)| {
            budget.spend(self.operation_work() * (1 + 2 * monomial.clone().count() as u64))?;
            let start = Ball::integer(coefficient, self.precision);
            Ok(sum
                .plus(&monomial.fold(start, |term, (variable, e)| term.times(&self.values[variable].pow(e)))))
        })
    }

    pub fn fraction(&self, fraction: &Fraction, budget: &Budget) -> Result<Ball> {
        let numerator = self.poly(fraction.numerator(), budget)?;
        let denominator = fraction.denominator();
        Ok(if denominator.is_one() { numerator } else { numerator.over(&self.poly(denominator, budget)?) })
    }
}
