//! Evaluates a span of tokens by recursive descent, straight to a linear form.

use itertools::Itertools;
use minora_poly::{Fraction, Int, Poly};
use rustc_hash::FxHashMap;

use crate::arithmetic::{MOST_DEGREE, degree_fault};
use crate::error::{Result, fault};
use crate::form::{Form, Monomial, Sum};
use crate::names::Role;
use crate::scope::Scope;
use crate::token::{Kind, MOST_DEPTH, Span};
use crate::{Dialect, Place};

/// The most terms of a product of two forms that both have unknowns.
const MOST_PRODUCTS: usize = 100_000;

/// A longer number within a product goes through the arithmetic that has limits.
const PLAIN_BITS: u64 = 4096;

pub const LINEAR_HINT: &str =
    "each term may have one unknown, to the first power; any other name must be a parameter";

/// A factor of a product. The first three need no polynomial yet.
pub enum Factor {
    Number(Int, Int),
    Power(usize, u64),
    Unknown(usize),
    Scalar(Fraction),
    Form(Form),
}

/// A product so far.
struct Product {
    monomial: Monomial,
    scalar: Option<Fraction>,
    /// The factors that have unknowns.
    linear: Option<Factor>,
}

pub struct Evaluator<'a> {
    pub scope: &'a Scope<'a>,
    pub at: usize,
    end: usize,
    pub depth: usize,
    /// The values of the repeats met so far.
    pub remembered: FxHashMap<u32, Fraction>,
    /// The products of unknowns in the current formula, and where each first stood.
    products: Vec<(Vec<usize>, Place)>,
    product_keys: FxHashMap<Vec<usize>, usize>,
    /// What was divided by, other than numbers.
    pub divisors: Vec<(Poly, Place)>,
}

impl<'a> Evaluator<'a> {
    pub fn new(scope: &'a Scope<'a>) -> Self {
        let (remembered, products, product_keys, divisors) = Default::default();
        Self { scope, at: 0, end: 0, depth: 0, remembered, products, product_keys, divisors }
    }

    /// The left side minus the right, with the constant moved to the right.
    pub fn equation(&mut self, [left, right]: &[Span; 2]) -> Result<Form> {
        let mut sum = Sum::default();
        self.terms(left, false, &mut sum)?;
        self.terms(right, true, &mut sum)?;
        let mut form = sum.finish(&self.scope.limited, self.scope.tokens.place(&(left.start..right.end)))?;
        let products = std::mem::take(&mut self.products);
        self.product_keys.clear();
        if let Some(place) =
            form.iter().filter_map(|term| Some(products[term.0.checked_sub(self.constant() + 1)?].1)).min()
        {
            return fault(place, "{} is not linear in the unknowns", LINEAR_HINT);
        }
        form.iter_mut().filter(|term| term.0 == self.constant()).for_each(|term| term.1 = term.1.negated());
        Ok(form)
    }

    /// A formula without unknowns.
    pub fn scalar(&mut self, span: &Span) -> Result<Fraction> {
        match self.group(span)? {
            Factor::Scalar(value) => Ok(value),
            _ => fault(
                self.scope.tokens.place(span),
                "{} has an unknown, and only parameters may stand here",
                LINEAR_HINT,
            ),
        }
    }

    fn constant(&self) -> usize {
        self.scope.unknowns
    }

    /// The next token, past any line ends inside brackets.
    pub fn peek(&mut self) -> Option<Kind> {
        while self.at < self.end && self.scope.tokens.list[self.at].kind == Kind::Line {
            self.at += 1;
        }
        (self.at < self.end).then(|| self.scope.tokens.list[self.at].kind)
    }

    pub fn since(&self, start: usize) -> Place {
        self.scope.tokens.place(&(start..self.at))
    }

    /// Whether a run of signs, which may be empty, has an odd number of minuses.
    pub fn signs(&mut self) -> bool {
        let mut negative = false;
        while let Some(sign @ (Kind::Plus | Kind::Minus)) = self.peek() {
            (negative, self.at) = (negative != (sign == Kind::Minus), self.at + 1);
        }
        negative
    }

    pub fn group(&mut self, span: &Span) -> Result<Factor> {
        let mut sum = Sum::default();
        self.terms(span, false, &mut sum)?;
        Ok(self.simplest(sum.finish(&self.scope.limited, self.scope.tokens.place(span))?))
    }

    pub fn simplest(&self, mut form: Form) -> Factor {
        match form[..] {
            [] => Factor::Scalar(Fraction::zero()),
            [(key, _)] if key == self.constant() => Factor::Scalar(form.remove(0).1),
            _ => Factor::Form(form),
        }
    }

    fn terms(&mut self, span: &Span, negated: bool, sum: &mut Sum) -> Result<()> {
        let outer = (std::mem::replace(&mut self.at, span.start), std::mem::replace(&mut self.end, span.end));
        loop {
            let negative = self.signs() != negated;
            self.term(negative, sum)?;
            match self.peek() {
                None => break,
                Some(Kind::Plus | Kind::Minus) => {}
                Some(_) => {
                    return fault(
                        self.scope.tokens.list[self.at].place,
                        "expected an operator, and found {}",
                        "write + - * / or ^ between two values, and a comma between two entries; numbers have a decimal point and no separators",
                    );
                }
            }
        }
        (self.at, self.end) = outer;
        Ok(())
    }

    fn term(&mut self, negative: bool, sum: &mut Sum) -> Result<()> {
        let (start, mut divides) = (self.at, false);
        let mut product = Product { monomial: Monomial::signed(negative), scalar: None, linear: None };
        loop {
            if self.signs() {
                product.monomial.numerator = -&product.monomial.numerator;
            }
            let first = self.at;
            let factor = self.power()?;
            let factor = if divides { self.reciprocal(factor, first)? } else { factor };
            self.multiply(&mut product, factor, start)?;
            match self.peek() {
                Some(kind @ (Kind::Times | Kind::Over)) => {
                    (divides, self.at) = (kind == Kind::Over, self.at + 1)
                }
                Some(kind @ (Kind::Name(_) | Kind::Open(..))) => {
                    let role = if let Kind::Name(name) = kind {
                        Some(self.scope.roles[name as usize])
                    } else {
                        None
                    };
                    let is_unknown = matches!(role, Some(Role::Unknown(_)));
                    if std::mem::take(&mut divides)
                        && !is_unknown
                        && self.scope.dialect != Dialect::Mathematica
                    {
                        self.scope.note("a product after a division, such as 1/2a, is read as (1/2)*a");
                    }
                }
                _ => break,
            }
        }
        let (Product { monomial, scalar, linear }, limited, place) =
            (product, &self.scope.limited, self.since(start));
        let coefficient = |monomial: Monomial, scalar: Option<Fraction>| match scalar {
            Some(scalar) if monomial.is_one() => Ok(scalar),
            Some(scalar) if monomial.powers.is_empty() && monomial.numerator == -&monomial.denominator => {
                Ok(scalar.negated())
            }
            Some(scalar) => limited.times(&monomial.to_fraction(), &scalar, place),
            None => Ok(monomial.to_fraction()),
        };
        let key = match linear {
            Some(Factor::Form(form)) => {
                let scale = coefficient(monomial, scalar)?;
                return form.iter().try_for_each(|(key, value)| {
                    limited.times(&scale, value, place).map(|value| sum.add(*key, value))
                });
            }
            Some(Factor::Unknown(column)) => column,
            _ => self.constant(),
        };
        match scalar {
            None => sum.add_monomial(key, monomial),
            scalar => sum.add(key, coefficient(monomial, scalar)?),
        }
        Ok(())
    }

    fn multiply(&mut self, product: &mut Product, factor: Factor, start: usize) -> Result<()> {
        let monomial = &mut product.monomial;
        match factor {
            Factor::Number(numerator, denominator)
                if monomial.numerator.bits() + monomial.denominator.bits() < PLAIN_BITS =>
            {
                (monomial.numerator, monomial.denominator) =
                    (&monomial.numerator * &numerator, &monomial.denominator * &denominator);
            }
            Factor::Power(variable, exponent) => {
                match monomial.powers.iter_mut().find(|power| power.0 == variable) {
                    Some(power) if power.1 + exponent > MOST_DEGREE => {
                        return degree_fault(self.since(start));
                    }
                    Some(power) => power.1 += exponent,
                    None => monomial.powers.push((variable, exponent)),
                }
            }
            Factor::Number(..) | Factor::Scalar(_) => {
                let value = self.form(factor).pop().map_or_else(Fraction::zero, |term| term.1);
                product.scalar = Some(match &product.scalar {
                    Some(earlier) => self.scope.limited.times(earlier, &value, self.since(start))?,
                    None => value,
                });
            }
            Factor::Unknown(_) | Factor::Form(_) => {
                product.linear = Some(match product.linear.take() {
                    Some(earlier) => Factor::Form(self.expand(
                        &self.form(earlier),
                        &self.form(factor),
                        self.since(start),
                    )?),
                    None => factor,
                });
            }
        }
        Ok(())
    }

    pub fn form(&self, factor: Factor) -> Form {
        let value = match factor {
            Factor::Form(form) => return form,
            Factor::Unknown(column) => return vec![(column, Fraction::one())],
            Factor::Number(numerator, denominator) => {
                Monomial { numerator, denominator, powers: Vec::new() }.to_fraction()
            }
            Factor::Power(variable, exponent) => Poly::term(Int::ONE, &[(variable, exponent)]).into(),
            Factor::Scalar(value) => value,
        };
        if value.is_zero() { Form::new() } else { vec![(self.constant(), value)] }
    }

    /// Multiplies out two forms with unknowns, in case the products of unknowns cancel later.
    pub fn expand(&mut self, a: &Form, b: &Form, place: Place) -> Result<Form> {
        let (mut sum, constant) = (Sum::default(), self.constant());
        for ((left, x), (right, y)) in a.iter().cartesian_product(b) {
            let unknowns = |key: usize| {
                if key > constant {
                    self.products[key - constant - 1].0.clone()
                } else {
                    Vec::from_iter((key < constant).then_some(key))
                }
            };
            let unknowns = unknowns(*left).into_iter().merge(unknowns(*right)).collect_vec();
            if a.len() * b.len() + self.products.len() > MOST_PRODUCTS || unknowns.len() > MOST_DEPTH {
                return fault(place, "{} is not linear in the unknowns", LINEAR_HINT);
            }
            let key = match unknowns[..] {
                [] => constant,
                [column] => column,
                _ => *self.product_keys.entry(unknowns.clone()).or_insert_with(|| {
                    self.products.push((unknowns, place));
                    constant + self.products.len()
                }),
            };
            sum.add(key, self.scope.limited.times(x, y, place)?);
        }
        sum.finish(&self.scope.limited, place)
    }

    pub fn reciprocal(&mut self, factor: Factor, start: usize) -> Result<Factor> {
        let place = self.since(start);
        match factor {
            Factor::Number(above, below) if !above.is_zero() => Ok(Factor::Number(below, above)),
            factor => match self.simplest(self.form(factor)) {
                Factor::Scalar(value) => {
                    let Some(inverse) = value.inverse() else {
                        let at = if self.scope.substitutes.is_empty() {
                            ""
                        } else {
                            ", with the substituted values"
                        };
                        return fault(
                            place,
                            format!("division by zero: {{}} is 0{at}"),
                            "multiply through by the denominator, or leave the term out",
                        );
                    };
                    self.divisors.extend(
                        value.numerator().as_constant().is_none().then(|| (value.numerator().clone(), place)),
                    );
                    Ok(Factor::Scalar(inverse))
                }
                _ => fault(
                    place,
                    "dividing by {} is not linear in the unknowns",
                    "multiply through by the denominator",
                ),
            },
        }
    }
}
