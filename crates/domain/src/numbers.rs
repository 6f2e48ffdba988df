//! The exact values of functions at numbers: factorials, floors, minima, absolute values and the like.

use std::cmp::Ordering;

use itertools::Itertools;
use minora_budget::Result;
use minora_model::Function;
use minora_poly::{Fraction, Int, Poly};

use crate::builder::Builder;
use crate::enclosures::Constants;
use crate::generator::Meaning;
use crate::powers::integer;

/// The most factors of a factorial or a binomial coefficient that are multiplied out.
const MAX_FACTORS: i64 = 100_000;
/// The squares of the sines and of the tangents of some angles, each with that angle in twelfths of pi.
const SINES: [([i64; 2], i64); 5] = [([0, 1], 0), ([1, 4], 2), ([1, 2], 3), ([3, 4], 4), ([1, 1], 6)];
const TANGENTS: [([i64; 2], i64); 4] = [([0, 1], 0), ([1, 3], 2), ([1, 1], 3), ([3, 1], 4)];

fn as_integer(value: &Fraction) -> Option<&Int> {
    value.numerator().as_constant().filter(|_| value.denominator().is_one())
}

fn as_count(value: &Fraction) -> Option<i64> {
    as_integer(value)?.to_i64().filter(|count| (0..=MAX_FACTORS).contains(count))
}

/// The floor of a rational number.
fn floor(value: &Fraction) -> Int {
    let (quotient, rest) = value.numerator().leading().div_rem(value.denominator().leading());
    if rest.is_negative() { &quotient - &Int::ONE } else { quotient }
}

fn product(factors: impl Iterator<Item = Int>) -> Int {
    factors.tree_reduce(|a, b| &a * &b).unwrap_or(Int::ONE)
}

impl Builder<'_> {
    /// The floor of a real number, if an enclosure settles it.
    fn floor(&self, value: &Fraction) -> Result<Option<Int>> {
        if value.is_number() {
            return Ok(Some(floor(value)));
        }
        let is_settled = |ends: &[Fraction; 2]| floor(&ends[0]) == floor(&ends[1]);
        let found = Constants::new(self.calls(), self.budget).real_ends(value, &is_settled)?;
        Ok(found.map(|ends| floor(&ends[0])))
    }

    /// How a real number compares with zero, if that is proved.
    fn sign(&self, value: &Fraction) -> Result<Option<Ordering>> {
        Constants::new(self.calls(), self.budget).sign(&self.field().reduced(value)?)
    }

    /// The conjugate of a number whose generators are real, but for I.
    fn conjugate(&self, value: &Fraction) -> Result<Option<Fraction>> {
        let (mut constants, mut found) = (Constants::new(self.calls(), self.budget), Some(value.clone()));
        for variable in value.variables().unique() {
            if self.generator_of(variable).is_some_and(|own| own.call.function == Function::ImaginaryUnit) {
                found = value.substitute(
                    variable,
                    &Fraction::from(Poly::variable(variable)).negated(),
                    self.budget,
                )?;
            } else if !constants.is_real(variable)? {
                return Ok(None);
            }
        }
        Ok(found)
    }

    fn twelfths_of_pi(&mut self, count: i64) -> Result<Fraction> {
        let pi = self.generator(Function::Pi, Vec::new(), Meaning::Pi);
        Fraction::new(&Poly::term(count.into(), &[(*self.pi.insert(pi), 1)]), &12.into(), self.budget)
    }

    /// The angle in twelfths of pi that has a real number for its sine or tangent, if a table has it.
    fn twelfths(&self, value: &Fraction, table: &[([i64; 2], i64)]) -> Result<Option<i64>> {
        let square = self.field().reduced(&value.pow(2, self.budget)?)?;
        let found = table
            .iter()
            .find(|([above, below], _)| square == Fraction::coprime((*above).into(), (*below).into()));
        let Some((_, count)) = found else { return Ok(None) };
        Ok(self.sign(value)?.map(|sign| count * sign as i64))
    }

    /// The angle of the point (x, y) in twelfths of pi, if it is one of the table's.
    fn direction(&self, y: &Fraction, x: &Fraction) -> Result<Option<i64>> {
        let (Some(up), Some(right)) = (self.sign(y)?, self.sign(x)?) else { return Ok(None) };
        let Some(inverse) = x.inverse() else { return Ok(up.is_ne().then_some(6 * up as i64)) };
        let half_turn = if right.is_gt() {
            0
        } else if up.is_lt() {
            -12
        } else {
            12
        };
        Ok(self.twelfths(&y.times(&inverse, self.budget)?, &TANGENTS)?.map(|count| count + half_turn))
    }

    /// The least of some real numbers, or the greatest.
    fn extreme(&self, values: &[Fraction], wanted: Ordering) -> Result<Option<Fraction>> {
        let mut best = &values[0];
        for value in &values[1..] {
            let Some(order) = self.sign(&value.plus(&best.negated(), self.budget)?)? else { return Ok(None) };
            best = if order == wanted { value } else { best };
        }
        Ok(self.sign(best)?.map(|_| best.clone()))
    }

    fn binomial(&self, top: &Fraction, count: &Fraction) -> Result<Option<Fraction>> {
        // The systems disagree where the lower number is negative.
        let Some(count) = as_count(count).filter(|_| top.is_number()) else { return Ok(None) };
        let (above, below) = (top.numerator().leading(), top.denominator().leading());
        self.budget.spend((count as u64 * (above.bits() + 20)).pow(2) / 1_000_000)?;
        let falling = product((0..count).map(|k| above - &(below * &k.into())));
        let divisor = product((1..=count).map(|k| below * &k.into()));
        Fraction::new(&Poly::constant(falling), &Poly::constant(divisor), self.budget).map(Some)
    }

    /// The value of a function at numbers, if it has one that can be written without it.
    pub fn at_numbers(&mut self, function: &Function, arguments: &[Fraction]) -> Result<Option<Fraction>> {
        use Function::*;
        if !arguments.iter().all(|argument| self.is_constant(argument)) {
            return Ok(None);
        }
        let (budget, half) = (self.budget, Fraction::coprime(Poly::one(), 2.into()));
        let twelfths = match (function, arguments) {
            (Asin, [x]) => self.twelfths(x, &SINES)?,
            (Acos, [x]) => self.twelfths(x, &SINES)?.map(|count| 6 - count),
            (Atan, [x]) => self.twelfths(x, &TANGENTS)?,
            (Atan2, [y, x]) => self.direction(y, x)?,
            _ => None,
        };
        if let Some(count) = twelfths {
            return self.twelfths_of_pi(count).map(Some);
        }
        let integers = || {
            arguments.iter().map(|argument| as_integer(argument).map(Int::abs)).collect::<Option<Vec<_>>>()
        };
        Ok(match (function, arguments) {
            (Asinh | Atanh | Erf, [x]) if x.is_zero() => Some(Fraction::zero()),
            (Erfc, [x]) if x.is_zero() => Some(Fraction::one()),
            (Acosh, [x]) if x.is_one() => Some(Fraction::zero()),
            (Factorial, [n]) => as_count(n).map(|n| integer(product((1..=n).map(Int::from)))),
            (Binomial, [top, count]) => self.binomial(top, count)?,
            (Floor, [x]) => self.floor(x)?.map(integer),
            (Ceiling, [x]) => self.floor(&x.negated())?.map(|floor| integer(-&floor)),
            // The systems disagree on ties, and on a modulus that is not positive.
            (Round, [x]) if *x.denominator() != 2.into() || !x.is_number() => {
                self.floor(&x.plus(&half, budget)?)?.map(integer)
            }
            (Mod, [x, modulus]) if self.sign(modulus)? == Some(Ordering::Greater) => {
                let quotient = self.floor(
                    &self.field().reduced(&x.times(&modulus.inverse().expect("it is positive"), budget)?)?,
                )?;
                quotient
                    .map(|quotient| x.plus(&modulus.times(&integer(-&quotient), budget)?, budget))
                    .transpose()?
            }
            (Min, _) => self.extreme(arguments, Ordering::Less)?,
            (Max, _) => self.extreme(arguments, Ordering::Greater)?,
            (Gcd, _) => integers().and_then(|all| all.into_iter().reduce(|a, b| a.gcd(&b))).map(integer),
            (Lcm, _) if arguments.iter().any(Fraction::is_zero) => Some(Fraction::zero()),
            (Lcm, _) => integers().and_then(|all| all.into_iter().reduce(|a, b| a.lcm(&b))).map(integer),
            (Sign, [x]) => self.sign(x)?.map(|sign| integer(sign as i64)),
            (Abs, [x]) => match (self.sign(x)?, self.conjugate(x)?) {
                (Some(sign), _) => Some(x.times(&integer(sign as i64), budget)?),
                (_, Some(other)) if other != *x => {
                    Some(self.radical(&self.field().reduced(&x.times(&other, budget)?)?, 2)?)
                }
                _ => None,
            },
            (Conjugate, [z]) => self.conjugate(z)?,
            (Re | Im | Arg, [z]) => {
                let Some(other) = self.conjugate(z)? else { return Ok(None) };
                let real = self.field().reduced(&z.plus(&other, budget)?.times(&half, budget)?)?;
                let imaginary = real.plus(&z.negated(), budget)?.times(&self.imaginary_unit()?, budget)?;
                let imaginary = self.field().reduced(&imaginary)?;
                match function {
                    Re => Some(real),
                    Im => Some(imaginary),
                    _ => self
                        .direction(&imaginary, &real)?
                        .map(|count| self.twelfths_of_pi(count))
                        .transpose()?,
                }
            }
            _ => None,
        })
    }
}
