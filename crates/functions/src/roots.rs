//! Square roots of numbers and formulas, written in independent ones.
//!
//! A radicand is a product of powers of pairwise coprime atoms. Roots depend on each other exactly
//! when their vectors of exponents do modulo 2.

use std::collections::{BTreeMap, BTreeSet};

use minora_budget::{Budget, Result};
use minora_poly::{Effort, Factoring, Fraction, Int, Poly};

use crate::tower::Root;
use crate::translate::{Builder, Meaning};

/// The work allowed for factoring a radicand. One that stays whole is taken to be irreducible.
const FACTORING: Effort = Effort { base: 1_000_000_000, per_term: 0 };

/// Primes up to this are divided out of numbers, so that sqrt(8) is written 2*sqrt(2).
const TRIAL_DIVISORS: i64 = 1000;

/// Exponents of atoms: -1, coprime integers that are no squares, and irreducible polynomials.
type Powers = BTreeMap<Poly, i64>;

pub struct Roots {
    /// Pairwise coprime, and no squares. Every number under a root is a product of their powers.
    base: Vec<Int>,
    /// Products of generators, each with the atoms of its square, in echelon form modulo 2.
    known: Vec<Known>,
}

#[derive(Clone)]
struct Known {
    odd: BTreeSet<Poly>,
    generators: BTreeSet<usize>,
}

fn exact_root(n: &Int) -> Option<Int> {
    let (mut root, two) = (Int::from(2).pow(n.bits().div_ceil(2)), Int::from(2));
    loop {
        let next = (&root + &n.div_rem(&root).0).div_rem(&two).0;
        if next >= root {
            return (&root * &root == *n).then_some(root);
        }
        root = next;
    }
}

/// Divides as often as possible, and gives the count.
fn remove(n: &mut Int, divisor: &Int) -> i64 {
    (0..).take_while(|_| n.divide(divisor).map(|rest| *n = rest).is_some()).count() as i64
}

impl Roots {
    /// Prepares for these radicands, and for 2 and 3.
    pub fn new<'a>(radicands: impl Iterator<Item = &'a Fraction>) -> Self {
        let contents = radicands
            .filter(|r| !r.is_zero())
            .flat_map(|r| [r.numerator(), r.denominator()])
            .map(|poly| poly.content().integer.abs());
        let (mut open, mut base) = (contents.chain([6.into()]).collect::<Vec<Int>>(), Vec::<Int>::new());
        for divisor in (2..TRIAL_DIVISORS).map(Int::from) {
            if open.iter_mut().map(|n| remove(n, &divisor)).sum::<i64>() > 0 {
                base.push(divisor);
            }
        }
        while let Some(n) = open.pop() {
            match base.iter().position(|known| !known.gcd(&n).is_one()) {
                _ if n.is_one() => {}
                Some(at) => {
                    let known = base.swap_remove(at);
                    let common = known.gcd(&n);
                    open.extend([known.div_exact(&common), n.div_exact(&common), common]);
                }
                None => match exact_root(&n) {
                    Some(root) => open.push(root),
                    None => base.push(n),
                },
            }
        }
        Self { base, known: Vec::new() }
    }

    fn powers(&self, radicand: &Fraction, budget: &Budget) -> Result<(Powers, bool)> {
        let (mut powers, mut is_complete) = (Powers::new(), true);
        for (poly, sign) in [(radicand.numerator(), 1), (radicand.denominator(), -1)] {
            let found = Factoring::new(FACTORING).factor(poly, budget)?;
            is_complete &= found.is_complete();
            let mut rest = found.unit.abs();
            let numbers =
                self.base.iter().map(|atom| (Poly::constant(atom.clone()), remove(&mut rest, atom)));
            let factors = found.factors.iter().map(|(factor, e)| (factor.poly.clone(), *e as i64));
            for (atom, exponent) in
                numbers.chain(factors).chain([(Poly::from(-1), i64::from(found.unit.is_negative()))])
            {
                *powers.entry(atom).or_default() += sign * exponent;
            }
        }
        Ok((powers, is_complete))
    }
}

/// The product of the atoms to half their exponents, rounded down.
fn half<'a>(powers: impl Iterator<Item = (&'a Poly, &'a i64)>, budget: &Budget) -> Result<Fraction> {
    let mut parts = [Vec::new(), Vec::new()];
    for (atom, exponent) in powers {
        parts[usize::from(*exponent < 0)].push(atom.pow(exponent.div_euclid(2).unsigned_abs(), budget)?);
    }
    let [above, below] = parts.map(|factors| Poly::product(factors, budget));
    Fraction::new(&above?, &below?, budget)
}

impl Builder<'_> {
    /// The principal square root of a formula in the parameters.
    pub fn sqrt(&mut self, radicand: &Fraction) -> Result<Fraction> {
        let budget = self.budget;
        if radicand.is_zero() {
            return Ok(Fraction::zero());
        }
        let (powers, is_complete) = self.roots.powers(radicand, budget)?;
        let mut rest = Known {
            odd: powers.iter().filter(|power| power.1 % 2 != 0).map(|power| power.0.clone()).collect(),
            generators: BTreeSet::new(),
        };
        for known in &self.roots.known {
            if known.odd.last().is_some_and(|pivot| rest.odd.contains(pivot)) {
                rest =
                    Known { odd: &rest.odd ^ &known.odd, generators: &rest.generators ^ &known.generators };
            }
        }
        if !rest.odd.is_empty() {
            let is_imaginary = radicand.is_number() && radicand.numerator().leading().is_negative();
            if is_imaginary && (*radicand.numerator() != Poly::from(-1) || !radicand.denominator().is_one()) {
                return self.sqrt(&radicand.negated())?.times(&self.imaginary_unit()?, budget);
            }
            let outside = half(powers.iter().filter(|power| power.0.as_constant().is_some()), budget)?;
            let square = radicand.times(&outside.pow(2, budget)?.inverse().expect("not zero"), budget)?;
            let meaning = if square.is_number() {
                Meaning::Algebraic
            } else if is_complete {
                Meaning::Root
            } else {
                Meaning::Opaque
            };
            let variable = if is_imaginary {
                self.generator("I", Vec::new(), meaning)
            } else {
                self.generator("sqrt", vec![square.clone()], meaning)
            };
            self.tower.roots.push(Root { variable, square });
            rest.generators.insert(variable);
            self.roots.known.push(rest);
            return outside.times(&Poly::variable(variable).into(), budget);
        }
        // The radicand is a square times those of some generators. The root of that square is taken to be positive.
        let used: Vec<Root> = self
            .tower
            .roots
            .iter()
            .filter(|root| rest.generators.contains(&root.variable))
            .cloned()
            .collect();
        let (mut quotient, mut value) = (radicand.clone(), Fraction::one());
        for Root { variable, square } in &used {
            quotient = quotient.times(&square.inverse().expect("not zero"), budget)?;
            value = value.times(&Poly::variable(*variable).into(), budget)?;
        }
        let value = value.times(&half(self.roots.powers(&quotient, budget)?.0.iter(), budget)?, budget)?;
        let formulas = used.iter().filter(|root| !root.square.is_number()).count();
        let is_rotated = formulas > 0
            && used.iter().any(|root| *root.square.numerator() == Poly::from(-1) && root.square.is_number());
        if formulas > 1 || is_rotated || !quotient.is_number() {
            self.branches.push((radicand.clone(), value.clone()));
        }
        Ok(value)
    }

    pub fn imaginary_unit(&mut self) -> Result<Fraction> {
        self.sqrt(&Poly::from(-1).into())
    }
}
