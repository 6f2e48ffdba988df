//! Exponential, trigonometric and hyperbolic functions, all through e^w and e^-w.
//!
//! Each exponent w is u + I (v + r pi), with u and v free of I and r rational. The u and the v are integer
//! combinations of a basis each, and a basis element gets the generators that the input used for it.
//!
//! The method is our own.

use itertools::Itertools;
use minora_budget::Result;
use minora_model::Function;
use minora_poly::{Fraction, Int, Poly};

use crate::builder::Builder;
use crate::cyclotomic::{gcd, lcm};
use crate::generator::Meaning;
use crate::lattice::{Lattice, MAX_POWER};
use crate::powers::integer;
use crate::root::{Root, monomial};

/// The highest multiple of a basis element that is multiplied out.
const MAX_MULTIPLE: i64 = 100;

/// With exact angles, the most parts that a turn is divided into.
pub const MAX_PARTS: u64 = 1440;

/// What a call is made of: e^w itself, or a quotient of two of sinh w, cosh w and 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Exp,
    Sine,
    Cosine,
    One,
}

/// Whether a function is circular, and its numerator and denominator.
pub fn family(function: &Function) -> Option<(bool, [Part; 2])> {
    use Function::{Cos, Cosh, Cot, Coth, Csc, Csch, Sec, Sech, Sin, Sinh, Tan, Tanh};
    use Part::{Cosine, Exp, One, Sine};
    let parts = match function {
        Function::Exp => [Exp, One],
        Sin | Sinh => [Sine, One],
        Cos | Cosh => [Cosine, One],
        Tan | Tanh => [Sine, Cosine],
        Cot | Coth => [Cosine, Sine],
        Sec | Sech => [One, Cosine],
        Csc | Csch => [One, Sine],
        _ => return None,
    };
    Some((matches!(function, Sin | Cos | Tan | Cot | Sec | Csc), parts))
}

pub struct Angle {
    is_circular: bool,
    parts: [Part; 2],
    /// u and v.
    exponent: [Fraction; 2],
    /// r pi as some parts of a turn: their count, and how many the turn has.
    shift: [u64; 2],
}

impl Angle {
    fn is_tangent(&self) -> bool {
        !self.parts.contains(&Part::One)
    }
}

impl Builder<'_> {
    /// Splits the exponent of a call.
    pub fn angle(&mut self, (is_circular, kind): (bool, [Part; 2]), argument: &Fraction) -> Result<Angle> {
        let (budget, unit) = (self.budget, self.imaginary_unit()?);
        let exponent = if is_circular { argument.times(&unit, budget)? } else { argument.clone() };
        let variable = unit.numerator().degrees().map(|power| power.0).max().expect("I is not rational");
        let exponent = self.field().rationalised(&exponent)?;
        let part = |power: u64| {
            let found =
                exponent.numerator().coefficients_in(variable).into_iter().find(|part| part.0 == power);
            Fraction::new(&found.map_or_else(Poly::zero, |part| part.1), exponent.denominator(), budget)
        };
        let (real, mut imaginary, mut shift) = (part(0)?, part(1)?, [0, 24]);
        if let Some(term) = self.multiple_of_pi(&imaginary)? {
            let (count, below) = (term.numerator().leading(), term.denominator().leading());
            let parts = (below * &Int::from(2)).to_i64().map_or(u64::MAX, |parts| parts as u64);
            let is_kept = self.knowledge.keeps_angles && imaginary != term;
            if if is_kept { 4 } else { 24u64 }.is_multiple_of(parts) {
                shift = [count.residue(parts) * (24 / parts), 24];
            } else if self.knowledge.has_exact_angles && parts <= MAX_PARTS {
                shift = [count.residue(parts), parts];
            } else {
                return Ok(Angle { is_circular, parts: kind, exponent: [real, imaginary], shift });
            }
            self.has_combined_angles |= imaginary != term && !4u64.is_multiple_of(parts);
            imaginary = imaginary.plus(&term.negated(), budget)?;
        }
        Ok(Angle { is_circular, parts: kind, exponent: [real, imaginary], shift })
    }

    /// The term of a formula that is a rational multiple of pi. With exact angles, that of pi*(L - a)/L is pi.
    fn multiple_of_pi(&self, formula: &Fraction) -> Result<Option<Fraction>> {
        let below = formula.denominator();
        let (Some(pi), true) = (self.pi, below.as_constant().is_some() || self.knowledge.has_exact_angles)
        else {
            return Ok(None);
        };
        let wanted = &Poly::variable(pi) * &Poly::term(1.into(), &below.monomial(0).collect_vec());
        let found = formula.numerator().terms().find(|(monomial, _)| monomial.clone().eq(wanted.monomial(0)));
        let term = |count: &Int| {
            Fraction::new(
                &Poly::term(count.clone(), &[(pi, 1)]),
                &Poly::constant(below.leading().clone()),
                self.budget,
            )
        };
        found.map(|(_, count)| term(count)).transpose()
    }

    /// The numerator and denominator of each call, not yet reduced.
    ///
    /// Calls of earlier rounds are not among these, so after the first round all generators are doubtful.
    pub fn values(&mut self, angles: &[Angle], is_first_round: bool) -> Result<Vec<[Fraction; 2]>> {
        let (budget, mut exponentials) = (self.budget, self.roots_of_unity(angles)?);
        for axis in 0..2 {
            let formulas = angles.iter().map(|angle| angle.exponent[axis].clone()).collect_vec();
            let only_exp =
                angles.iter().all(|angle| angle.parts[0] == Part::Exp || angle.exponent[axis].is_zero());
            // The functions of 37 degrees are not written in those of one degree.
            let stays = |formula: &Fraction| {
                self.knowledge.keeps_angles
                    || axis == 1 && matches!(self.multiple_of_pi(formula), Ok(Some(_)))
            };
            let lattice =
                Lattice::new(&formulas, if only_exp { MAX_POWER } else { MAX_MULTIPLE }, stays, budget)?;
            self.has_combined_angles |= lattice.combines();
            // For each element of the basis, the positions of the angles that have it, and how often they do.
            let mut multiples = vec![Vec::new(); lattice.basis.len()];
            for (at, formula) in formulas.iter().enumerate() {
                lattice.coordinates[formula]
                    .iter()
                    .for_each(|&(index, multiple)| multiples[index].push((at, multiple)));
            }
            for (index, element) in lattice.basis.iter().enumerate() {
                let users = multiples[index].iter().map(|&(at, _)| &angles[at]).collect_vec();
                let is_sure =
                    is_first_round && index < lattice.independent && !self.may_hide_relations(element);
                let pair = match self.undone(element, axis == 1)? {
                    Some(pair) => pair,
                    None => self.generators(element, axis == 1, &users, is_sure)?,
                };
                for &(at, multiple) in &multiples[index] {
                    for (side, value) in exponentials[at].iter_mut().enumerate() {
                        let factor = &pair[usize::from((side == 1) != (multiple < 0))];
                        let product = value.times(&factor.pow(multiple.unsigned_abs(), budget)?, budget)?;
                        *value = self.field().reduced(&product)?;
                    }
                }
            }
        }
        let (unit, half) = (self.imaginary_unit()?, Fraction::coprime(Poly::one(), 2.into()));
        let value = |(angle, [plus, minus]): (&Angle, [Fraction; 2])| {
            let part = |part: Part| match part {
                Part::Exp => Ok(plus.clone()),
                Part::One => Ok(Fraction::one()),
                Part::Cosine => plus.plus(&minus, budget)?.times(&half, budget),
                Part::Sine if angle.is_circular => {
                    minus.plus(&plus.negated(), budget)?.times(&half, budget)?.times(&unit, budget)
                }
                Part::Sine => plus.plus(&minus.negated(), budget)?.times(&half, budget),
            };
            Ok([part(angle.parts[0])?, part(angle.parts[1])?])
        };
        angles.iter().zip(exponentials).map(value).collect()
    }

    /// Whether a basis element may be a multiple of pi or of I in disguise, as with (pi*a + 1)/a or sqrt(I).
    fn may_hide_relations(&self, element: &Fraction) -> bool {
        let has_pi = self.pi.is_some_and(|pi| element.variables().contains(&pi));
        has_pi && element.denominator().as_constant().is_none()
            || element.variables().any(|variable| self.adjoined.contains_key(&variable))
    }

    /// The same as [`Self::generators`], if the element is an integer multiple of a logarithm or an inverse function.
    fn undone(&mut self, element: &Fraction, is_circular: bool) -> Result<Option<[Fraction; 2]>> {
        let (budget, multiple) = (self.budget, element.numerator().leading());
        let is_multiple =
            |&variable: &usize| *element == Poly::term(multiple.clone(), &[(variable, 1)]).into();
        let generator = element.variables().next().filter(is_multiple).and_then(|v| self.generator_of(v));
        let times = multiple.to_i64().filter(|times| (1..=MAX_MULTIPLE).contains(times));
        let Some((call, times)) = generator.map(|generator| generator.call.clone()).zip(times) else {
            return Ok(None);
        };
        let one = Fraction::one();
        // The root of a^2 + sign * b^2.
        let mut root = |a: &Fraction, sign: i64, b: &Fraction| {
            let square = b.pow(2, budget)?.times(&integer(sign), budget)?.plus(&a.pow(2, budget)?, budget)?;
            self.radical(&self.field().reduced(&square)?, 2)
        };
        let [cosine, sine, radius] = match (&call.function, &call.arguments[..], is_circular) {
            (Function::Log, [x], false) => {
                return Ok(self.power(x, times)?.zip(self.power(x, -times)?).map(Into::into));
            }
            (Function::Asin, [x], true) => [root(&one, -1, x)?, x.clone(), one],
            (Function::Acos, [x], true) => [x.clone(), root(&one, -1, x)?, one],
            (Function::Atan, [x], true) => [one.clone(), x.clone(), root(&one, 1, x)?],
            (Function::Atan2, [y, x], true) => [x.clone(), y.clone(), root(x, 1, y)?],
            _ => return Ok(None),
        };
        let Some(scale) = radius.inverse() else { return Ok(None) };
        let [plus, minus] = self.cis(&cosine.times(&scale, budget)?, &sine.times(&scale, budget)?)?;
        Ok(self.power(&plus, times)?.zip(self.power(&minus, times)?).map(Into::into))
    }

    /// cos + I sin, and cos - I sin.
    fn cis(&mut self, cosine: &Fraction, sine: &Fraction) -> Result<[Fraction; 2]> {
        let i_sine = self.imaginary_unit()?.times(sine, self.budget)?;
        Ok([cosine.plus(&i_sine, self.budget)?, cosine.plus(&i_sine.negated(), self.budget)?])
    }

    /// e^x and e^-x for a basis element x, or for I x if it is circular. For tangents alone the two
    /// need only be right up to a common factor.
    fn generators(
        &mut self,
        element: &Fraction,
        is_circular: bool,
        users: &[&Angle],
        is_sure: bool,
    ) -> Result<[Fraction; 2]> {
        let (budget, unit) =
            (self.budget, if is_circular { self.imaginary_unit()? } else { Fraction::one() });
        let known = self.tower.variables;
        let mut generator = |function: Function, argument: Fraction, meaning| {
            let variable = self.generator(function, vec![argument], meaning);
            if is_sure { variable } else { self.doubt(variable) }
        };
        let is_exp = |user: &&Angle| user.parts[0] == Part::Exp;
        if if is_circular { users.iter().all(is_exp) } else { users.iter().any(is_exp) } {
            let power =
                Poly::variable(generator(Function::Exp, element.times(&unit, budget)?, Meaning::Exponential));
            return Ok([power.clone().into(), Fraction::coprime(Poly::one(), power)]);
        }
        let mut generator = |[circular, hyperbolic]: [Function; 2], meaning| {
            generator(if is_circular { circular } else { hyperbolic }, element.clone(), meaning)
        };
        let [cosine, sine] = if users.iter().all(|user| user.is_tangent()) {
            [Poly::one(), Poly::variable(generator([Function::Tan, Function::Tanh], Meaning::Tangent))]
        } else {
            let [cosine, sine] = [[Function::Cos, Function::Cosh], [Function::Sin, Function::Sinh]]
                .map(|both| generator(both, Meaning::SineOrCosine));
            if cosine >= known {
                let sign = Poly::from(if is_circular { -1 } else { 1 });
                let sine_square = &sign * &(&monomial(cosine, 2) - &Poly::one());
                self.tower.roots.push(Root::square(sine, sine_square.into()));
                let cosine_square = &Poly::one() + &(&sign * &monomial(sine, 2));
                self.tower.cosine_relations.push(Root::square(cosine, cosine_square.into()));
            }
            [cosine, sine].map(Poly::variable)
        };
        let (cosine, i_sine) = (Fraction::from(cosine), unit.times(&sine.into(), budget)?);
        Ok([cosine.plus(&i_sine, budget)?, cosine.plus(&i_sine.negated(), budget)?])
    }

    /// e^(I r pi) and its inverse for each angle. Unless all are twelfths of pi, they are powers of one root of unity.
    fn roots_of_unity(&mut self, angles: &[Angle]) -> Result<Vec<[Fraction; 2]>> {
        let order = |&Angle { shift: [count, parts], .. }: &Angle| {
            parts as usize / gcd(count as usize, parts as usize)
        };
        let common = angles.iter().map(order).filter(|own| !4usize.is_multiple_of(*own)).fold(1, lcm);
        let is_common = !24usize.is_multiple_of(common) && common as u64 <= MAX_PARTS;
        let value = |angle: &Angle| {
            let [count, parts] = angle.shift;
            if parts == 24 && (!is_common || 4usize.is_multiple_of(order(angle))) {
                return self.root_of_unity(count);
            }
            let order = if is_common { common } else { order(angle) } as u64;
            let root = self.primitive_root(self.pi.expect("a shift has pi"), order as usize)?;
            let steps = count * order / parts;
            let [plus, minus] =
                [steps, order - steps].map(|steps| self.field().value(&monomial(0, steps), 0, &root));
            Ok([plus?, minus?])
        };
        angles.iter().map(value).collect()
    }

    /// The root of unity e^(I k pi/12) and its inverse, from those for 90, 45 and 30 degrees.
    fn root_of_unity(&mut self, twelfths: u64) -> Result<[Fraction; 2]> {
        let (budget, unit) = (self.budget, self.imaginary_unit()?);
        let (eighths, half) = (twelfths % 2, Fraction::coprime(Poly::one(), 2.into()));
        let sixths = (twelfths + 24 - 3 * eighths) / 2;
        let mut both = [Fraction::one(), Fraction::one()];
        for (value, unit) in both.iter_mut().zip([unit.clone(), unit.negated()]) {
            *value = unit.pow(sixths / 3, budget)?;
            if eighths == 1 {
                *value = value
                    .times(&unit.plus(&Fraction::one(), budget)?, budget)?
                    .times(&self.sqrt(&half)?, budget)?;
            }
            for _ in 0..sixths % 3 {
                *value = value.times(
                    &self.sqrt(&Poly::from(3).into())?.plus(&unit, budget)?.times(&half, budget)?,
                    budget,
                )?;
            }
        }
        Ok(both)
    }
}
