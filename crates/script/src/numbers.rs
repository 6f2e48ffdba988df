//! The formulas whose value is a known number: sizes, positions and the ends of ranges.

use std::cmp::Ordering;

use minora_model::Place;
use minora_poly::{Fraction, Int};
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Op};
use rustc_hash::FxHashSet;

use crate::evaluator::Evaluator;
use crate::value::Value;

/// The most nodes of a formula, and the most bits of a number, that are folded without the calculator.
const MAX_NODES: usize = 400;
const MAX_BITS: u64 = 4096;

/// A fraction in lowest terms, whose denominator is positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rational(pub Int, pub Int);

impl Rational {
    fn new(above: Int, below: Int) -> Option<Self> {
        let common = if below.is_negative() { -&above.gcd(&below) } else { above.gcd(&below) };
        (!below.is_zero() && above.bits() + below.bits() < MAX_BITS)
            .then(|| Self(above.div_exact(&common), below.div_exact(&common)))
    }

    fn of(value: &Fraction) -> Option<Self> {
        let above = if value.is_zero() { Int::from(0) } else { value.numerator().as_constant()?.clone() };
        Some(Self(above, value.denominator().as_constant()?.clone()))
    }

    pub fn whole(value: i64) -> Self {
        Self(value.into(), Int::ONE)
    }

    pub fn as_whole(&self) -> Option<i64> {
        self.0.to_i64().filter(|_| self.1.is_one())
    }

    pub fn plus(&self, other: &Self) -> Option<Self> {
        Self::new(&(&self.0 * &other.1) + &(&other.0 * &self.1), &self.1 * &other.1)
    }

    fn times(&self, other: &Self) -> Option<Self> {
        Self::new(&self.0 * &other.0, &self.1 * &other.1)
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        (&self.0 * &other.1).cmp(&(&other.0 * &self.1))
    }
}

fn folded(ast: &Ast, id: Id, unfolded: &FxHashSet<Id>, nodes_left: &mut usize) -> Option<Rational> {
    *nodes_left = nodes_left.checked_sub(1).filter(|_| !unfolded.contains(&id))?;
    let mut parts = ast.children(id).iter().map(|&child| folded(ast, child, unfolded, nodes_left));
    match ast.op(id) {
        Op::Integer(value) => Some(Rational::whole(value.into())),
        Op::Number(index) => {
            Rational::new(ast.numbers[index as usize].0.clone(), ast.numbers[index as usize].1.clone())
        }
        Op::Group => parts.next()?,
        Op::Negative => parts.next()?.map(|own| Rational(-&own.0, own.1)),
        Op::Reciprocal => parts.next()?.and_then(|own| Rational::new(own.1, own.0)),
        Op::Sum => parts.try_fold(Rational::whole(0), |sum, term| sum.plus(&term?)),
        Op::Product => parts.try_fold(Rational::whole(1), |product, factor| product.times(&factor?)),
        Op::Power => {
            let (base, exponent) = (parts.next()??, u64::try_from(parts.next()??.as_whole()?).ok()?);
            let is_small = (base.0.bits() + base.1.bits()).saturating_mul(exponent) < MAX_BITS;
            is_small.then(|| Rational(base.0.pow(exponent), base.1.pow(exponent)))
        }
        _ => None,
    }
}

impl Evaluator<'_> {
    /// The value of a short formula that has only numbers and arithmetic.
    pub(crate) fn plain_number(&self, id: Id) -> Option<Rational> {
        folded(self.ast, id, &self.unfolded, &mut { MAX_NODES })
    }

    pub(crate) fn rational(&mut self, value: &Rational, place: Place) -> Id {
        self.ast.rational(&value.0, &value.1, place)
    }

    pub(crate) fn count(&mut self, count: usize, place: Place) -> Value {
        Value::Scalar(self.integer(count as i64, place))
    }

    /// A formula as one number if it is plain arithmetic on numbers, so that a counter does not grow.
    pub(crate) fn folded(&mut self, id: Id) -> Id {
        if !self.ast.children(id).is_empty() {
            match self.plain_number(id) {
                Some(value) => return self.rational(&value, self.ast.place(id)),
                None => drop(self.unfolded.insert(id)),
            }
        }
        id
    }

    /// The rational number that a formula is. What that rests on is assumed from now on.
    pub(crate) fn number(&mut self, id: Id) -> Result<Option<Rational>> {
        if let Some(number) = self.plain_number(id) {
            return Ok(Some(number));
        } else if self.ast.as_name(id).is_some() {
            return Ok(None);
        }
        let (value, needs) = self.calculator(self.ast.place(id)).value(id)?;
        Ok(Rational::of(&value).inspect(|_| self.needs.extend(needs)))
    }

    /// The integer that a value is.
    pub(crate) fn whole(&mut self, value: &Value) -> Option<i64> {
        let id = match value {
            Value::Matrix(grid) if grid.entries.len() == 1 => grid.entries[0],
            _ => value.as_scalar()?,
        };
        self.number(id).ok()??.as_whole()
    }

    /// The numbers from one value to another, in steps of 1 or of a third.
    pub(crate) fn steps(
        &mut self,
        from: &Value,
        step: Option<&Value>,
        to: &Value,
        place: Place,
    ) -> Result<Vec<Value>> {
        let mut number = |value: &Value| match self.scalar(value, place).and_then(|id| self.number(id))? {
            Some(number) => Ok(number),
            None => fault(
                place,
                "the range in {} has an end that is no number",
                "give its name a value in the script",
            ),
        };
        let (mut at, to) = (number(from)?, number(to)?);
        let step = step.map_or(Ok(Rational::whole(1)), number)?;
        let (past, mut all) = (step.compare(&Rational::whole(0)), Vec::new());
        while at.compare(&to) != past {
            self.charge(4, place)?;
            all.push(Value::Scalar(self.rational(&at, place)));
            match at.plus(&step).filter(|_| past != Ordering::Equal) {
                Some(next) => at = next,
                None => {
                    return fault(place, "{} is not a range", "give it a step that is small and not zero");
                }
            }
        }
        Ok(all)
    }
}
