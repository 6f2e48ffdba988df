//! Arithmetic in a tower of algebraic extensions, and polynomials in one more variable over it.
//!
//! Factoring over an extension by norms: Trager, *Algebraic Factoring and Rational Function Integration*, 1976.

use itertools::Itertools;
use minora_budget::{Budget, Result, Stop};
use minora_gj::{Context, Naming, Value, charpoly, nullspace};
use minora_model::Matrix;
use minora_poly::{Effort, Factoring, Fraction, Poly};

use crate::root::{Root, parts};

/// The highest degree of a norm. At 192, for the sine of one degree, factoring takes about a second.
const MAX_NORM_DEGREE: u64 = 256;

/// The work allowed for factoring one polynomial over Z.
const FACTORING: Effort = Effort { base: 10_000_000_000, per_term: 0 };

/// A monomial, as its variables with their exponents.
type Powers = Vec<(usize, u64)>;

/// The field that some roots generate, each over those before it.
#[derive(Clone, Copy)]
pub(crate) struct Extension<'a> {
    pub roots: &'a [Root],
    pub budget: &'a Budget,
}

/// The factors over Z that have a variable, with their exponents. `None` past the limit of work.
pub(crate) fn factors_over_z(
    poly: &Poly,
    variable: usize,
    budget: &Budget,
) -> Result<Option<Vec<(Poly, u64)>>> {
    let found = Factoring::new(FACTORING).factor(poly, budget)?;
    let with_variable = found.factors.iter().filter(|(factor, _)| factor.poly.degree(variable) > 0);
    Ok(with_variable.map(|(factor, e)| factor.irreducible.then(|| (factor.poly.clone(), *e))).collect())
}

impl Extension<'_> {
    pub fn reduced_parts(self, quotient: [Poly; 2]) -> Result<[Poly; 2]> {
        self.roots.iter().rev().try_fold(quotient, |quotient, root| {
            let is_reduced = quotient.iter().all(|poly| poly.degree(root.variable) < root.degree);
            if is_reduced { Ok(quotient) } else { root.reduce_quotient(&quotient, self.budget) }
        })
    }

    /// A fraction with a non-zero denominator, with each root below its degree.
    pub fn reduced(self, fraction: &Fraction) -> Result<Fraction> {
        let [numerator, denominator] = self.reduced_parts(parts(fraction))?;
        Fraction::new(&numerator, &denominator, self.budget)
    }

    fn times(self, a: &Fraction, b: &Fraction) -> Result<Fraction> {
        self.reduced(&a.times(b, self.budget)?)
    }

    /// A reduced fraction without one root in its denominator, which has no root that depends on that one.
    pub fn without(self, position: usize, fraction: &Fraction) -> Result<Fraction> {
        let (root, budget, [numerator, denominator]) = (&self.roots[position], self.budget, parts(fraction));
        if denominator.degree(root.variable) == 0 {
            return Ok(fraction.clone());
        }
        if root.degree > 2 || !root.is_pure() {
            let below = Self { roots: &self.roots[..position], ..self };
            let [_, inverse] = below.euclid(root.variable, root.polynomial(budget)?, denominator.into())?;
            return self.times(&numerator.into(), &inverse);
        }
        let negative = -&Poly::variable(root.variable);
        let conjugate = denominator.substitute(root.variable, [&negative, &Poly::one()], 1, budget)?;
        let [numerator, denominator] = self
            .reduced_parts([numerator.times(&conjugate, budget)?, denominator.times(&conjugate, budget)?])?;
        Fraction::new(&numerator, &denominator, budget)
    }

    /// The one form of a value that has no root in its denominator.
    pub fn rationalised(self, fraction: &Fraction) -> Result<Fraction> {
        (0..self.roots.len())
            .rev()
            .try_fold(self.reduced(fraction)?, |fraction, at| self.without(at, &fraction))
    }

    /// 1 over the leading coefficient of a reduced polynomial that is not zero.
    fn normaliser(self, variable: usize, poly: &Fraction) -> Result<Fraction> {
        let (_, leading) = poly.numerator().coefficients_in(variable).swap_remove(0);
        self.rationalised(&Fraction::new(poly.denominator(), &leading, self.budget)?)
    }

    pub fn monic(self, variable: usize, poly: &Fraction) -> Result<Fraction> {
        self.times(poly, &self.normaliser(variable, poly)?)
    }

    /// The quotient and the remainder by a monic polynomial.
    fn divide(self, variable: usize, poly: &Fraction, monic: &Fraction) -> Result<[Fraction; 2]> {
        let budget = self.budget;
        let [above, below] = Root::of(variable, monic, budget)?.reduce_quotient(&parts(poly), budget)?;
        let rest = Fraction::new(&above, &below, budget)?;
        let multiple = poly.plus(&rest.negated(), budget)?;
        Ok([self.times(&multiple, &monic.inverse().ok_or(Stop::Unverified)?)?, self.reduced(&rest)?])
    }

    /// The monic gcd of a monic polynomial and another, and the multiple of the other that it is modulo the first.
    pub fn euclid(self, variable: usize, monic: Fraction, other: Fraction) -> Result<[Fraction; 2]> {
        let (mut last, mut next) = ([monic, Fraction::zero()], [other, Fraction::one()]);
        while !next[0].is_zero() {
            let scale = self.normaliser(variable, &next[0])?;
            let scaled = [self.times(&next[0], &scale)?, self.times(&next[1], &scale)?];
            if scaled[0].is_one() {
                return Ok(scaled);
            }
            let [quotient, rest] = self.divide(variable, &last[0], &scaled[0])?;
            next = [rest, last[1].plus(&self.times(&quotient, &scaled[1])?.negated(), self.budget)?];
            last = scaled;
        }
        Ok(last)
    }

    /// The monic irreducible factors of a monic polynomial, each as often as it occurs. `None` past the limits.
    ///
    /// `spare` is a variable above all others.
    pub fn factors(self, variable: usize, monic: &Fraction, spare: usize) -> Result<Option<Vec<Fraction>>> {
        let degree = monic.numerator().degree(variable);
        if degree <= 1 {
            return Ok(Some(Vec::from_iter((degree == 1).then(|| monic.clone()))));
        }
        let derivative = monic.numerator().derivative(variable).into();
        let [repeated, _] = self.euclid(variable, monic.clone(), derivative)?;
        if repeated.is_one() {
            return self.square_free_factors(variable, monic, spare);
        }
        let [simple, _] = self.divide(variable, monic, &repeated)?;
        let both = self.factors(variable, &simple, spare)?.zip(self.factors(variable, &repeated, spare)?);
        Ok(both.map(|(first, second)| [first, second].concat()))
    }

    /// Each factor of the norm of a generic linear form in all roots has one factor of the polynomial in it.
    fn square_free_factors(
        self,
        variable: usize,
        monic: &Fraction,
        spare: usize,
    ) -> Result<Option<Vec<Fraction>>> {
        let (budget, roots) =
            (self.budget, [self.roots, &[Root::of(variable, monic, self.budget)?]].concat());
        if roots.iter().fold(1u64, |degree, root| degree.saturating_mul(root.degree)) > MAX_NORM_DEGREE {
            return Ok(None);
        }
        let algebra = Extension { roots: &roots, budget };
        for shift in 1i64.. {
            let weighted =
                |form: Poly, root: &Root| &form.scaled(&shift.into()) + &Poly::variable(root.variable);
            let form = roots.iter().fold(Poly::zero(), weighted).into();
            let norm = charpoly(
                &algebra.products(&form, &algebra.basis())?,
                spare,
                &Context::new(spare + 1, budget),
            )?;
            let Some(found) = factors_over_z(norm.expand(budget)?.numerator(), spare, budget)? else { break };
            match found[..] {
                [(_, 1)] => return Ok(Some(vec![monic.clone()])),
                _ if found.iter().any(|factor| factor.1 > 1) => continue,
                _ => {}
            }
            let whole = Poly::product(found.iter().map(|part| part.0.clone()).collect_vec(), budget)?;
            let factor = |(part, _): &(Poly, u64)| {
                let others = algebra.value(&whole.div_exact(part, budget)?, spare, &form)?;
                let degree = part.degree(spare) * roots[roots.len() - 1].degree / whole.degree(spare);
                algebra.annihilator(&others, degree, spare)
            };
            return found.iter().map(factor).collect::<Result<_>>().map(Some);
        }
        Ok(None)
    }

    /// A polynomial's value, by Horner's rule.
    pub fn value(self, poly: &Poly, variable: usize, at: &Fraction) -> Result<Fraction> {
        let (mut sum, mut parts) = (Fraction::zero(), poly.coefficients_in(variable).into_iter().peekable());
        for power in (0..=poly.degree(variable)).rev() {
            let part = parts.next_if(|part| part.0 == power).map_or_else(Poly::zero, |part| part.1);
            sum = self.times(&sum, at)?.plus(&part.into(), self.budget)?;
        }
        Ok(sum)
    }

    /// The monic polynomial of a known degree in the last root whose product with a value is zero. A linear system
    /// finds it without the growth of Euclid's algorithm.
    fn annihilator(self, value: &Fraction, degree: u64, variables: usize) -> Result<Fraction> {
        let (budget, variable, basis) =
            (self.budget, self.roots[self.roots.len() - 1].variable, self.basis());
        let is_lower = |powers: &&Powers| powers.iter().all(|&(own, e)| own != variable || e < degree);
        let monomials =
            basis.iter().filter(is_lower).cloned().chain([vec![(variable, degree)]]).collect_vec();
        let products = self.products(value, &monomials)?.transposed();
        let kernel = nullspace(
            &products,
            Naming::Expanded,
            &Context { certify: true, ..Context::new(variables, budget) },
        )?
        .matrix;
        let [row] = kernel.rows() else { return Err(Stop::Unverified) };
        let term = |sum: Poly, (at, entry): &(usize, Value)| {
            Some(&sum + &(entry.fraction()?.numerator() * &Poly::term(1.into(), &monomials[*at])))
        };
        self.monic(variable, &row.iter().try_fold(Poly::zero(), term).ok_or(Stop::Unverified)?.into())
    }

    /// The monomials in the roots that are reduced, in order.
    fn basis(self) -> Vec<Powers> {
        let roots = self.roots.iter().sorted_by_key(|root| root.variable);
        roots
            .map(|root| (0..root.degree).map(|exponent| (root.variable, exponent)))
            .multi_cartesian_product()
            .map(|powers| powers.into_iter().filter(|power| power.1 > 0).collect())
            .sorted()
            .collect()
    }

    /// A row for the product of a value with each of some monomials, with its coefficients on the basis.
    fn products(self, value: &Fraction, monomials: &[Powers]) -> Result<Matrix<Fraction>> {
        let (variables, basis) =
            (self.roots.iter().map(|root| root.variable).sorted().collect_vec(), self.basis());
        let row = |powers: &Powers| {
            let product = self.times(value, &Poly::term(1.into(), powers).into())?;
            let entry = |(monomial, part): (Powers, Poly)| {
                let column = basis.binary_search(&monomial).map_err(|_| Stop::Unverified)?;
                Ok((column, Fraction::new(&part, product.denominator(), self.budget)?))
            };
            product.numerator().collect(&variables).into_iter().map(entry).collect()
        };
        Ok(Matrix::new(monomials.iter().map(row).collect::<Result<_>>()?, basis.len()))
    }
}
