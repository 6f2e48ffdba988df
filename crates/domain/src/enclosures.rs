//! Encloses the values of formulas without parameters, in as high a precision as a purpose needs.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use itertools::Itertools;
use minora_budget::{Budget, Result};
use minora_model::{Call, Expr, Function};
use minora_poly::{Fraction, Int, Poly};

use crate::ball::Ball;
use crate::isolation::isolated;
use crate::point::{Point, dense_coefficients, has_values};

/// The bits of the first try, and the most that are added to those that a purpose asks for.
const FIRST_BITS: usize = 128;
const MAX_EXTRA_BITS: usize = 1 << 15;
/// One part of a complex number counts as zero once it is known to be this many bits below the other's last.
const NEGLIGIBLE_BITS: f64 = 256.0;

/// Rational bounds on the real and on the imaginary part of a number.
pub type Enclosure = [[Fraction; 2]; 2];

/// The variables that are numbers.
pub struct Constants<'a> {
    calls: Vec<Option<Call>>,
    is_constant: Vec<bool>,
    points: BTreeMap<usize, Point>,
    /// A variable that stands for a root, the coefficients of its polynomial from the constant on, and which root it is.
    root: Option<(usize, Vec<Poly>, usize)>,
    /// All roots of that polynomial, by precision.
    roots: BTreeMap<usize, Option<Vec<Ball>>>,
    budget: &'a Budget,
}

fn of_expr(expr: &Expr, point: &Point, budget: &Budget) -> Result<Ball> {
    let parts: Vec<Ball> = expr.parts().iter().map(|part| of_expr(part, point, budget)).try_collect()?;
    Ok(match expr {
        Expr::Poly(poly) => point.poly(poly, budget)?,
        Expr::Decimal(..) => {
            point.fraction(&expr.expanded(budget)?.expect("a decimal is a number"), budget)?
        }
        Expr::Name(_) | Expr::Minor(_) => point.poly(&Poly::one(), budget)?.unknown(),
        Expr::Power(_, exponent) => parts[0].pow(*exponent),
        Expr::Negative(_) => parts[0].negated(),
        Expr::Product(_) => parts[1..].iter().fold(parts[0].clone(), |all, next| all.times(next)),
        Expr::Sum(_) => parts[1..].iter().fold(parts[0].clone(), |all, next| all.plus(next)),
        Expr::Quotient(_) => parts[0].over(&parts[1]),
    })
}

impl<'a> Constants<'a> {
    /// `calls` has each variable's call, or nothing for a name.
    pub fn new(calls: Vec<Option<Call>>, budget: &'a Budget) -> Self {
        let sums = || calls.iter().flatten().filter(|call| call.function == Function::RootSum);
        let roots = sums().flat_map(|call| call.arguments[1].variables()).collect_vec();
        // What is no number may still be one within a sum, where its root has a value.
        let (mut is_constant, mut has_value) = (Vec::<bool>::new(), Vec::<bool>::new());
        for (variable, call) in calls.iter().enumerate() {
            let rests_on = |known: &[bool]| {
                call.iter()
                    .flat_map(|call| &call.arguments)
                    .flat_map(Fraction::variables)
                    .all(|inner| known[inner])
            };
            let (is_known, is_sum) = call
                .as_ref()
                .map_or((false, false), |call| (has_values(call), call.function == Function::RootSum));
            let is_inner = is_known && rests_on(&has_value);
            is_constant.push(is_inner && rests_on(&is_constant) || is_sum && rests_on(&has_value));
            has_value.push(is_inner || roots.contains(&variable));
        }
        let calls =
            calls.into_iter().enumerate().map(|(at, call)| call.filter(|_| is_constant[at] || has_value[at]));
        Self {
            calls: calls.collect(),
            is_constant,
            points: BTreeMap::new(),
            root: None,
            roots: BTreeMap::new(),
            budget,
        }
    }

    /// Whether a variable is a number.
    pub fn has(&self, variable: usize) -> bool {
        self.is_constant.get(variable) == Some(&true)
            || self.root.as_ref().is_some_and(|root| root.0 == variable)
    }

    /// From now on, a variable is one root of a polynomial in it and in numbers that has no repeated factor. The roots
    /// count from 0, by their real and then their imaginary parts.
    pub fn choose_root(&mut self, variable: usize, polynomial: &Poly, index: usize) {
        let coefficients = dense_coefficients(polynomial, variable);
        if self.root.as_ref().is_none_or(|root| root.1 != coefficients) {
            self.roots.clear();
        }
        self.root = Some((variable, coefficients, index));
    }

    fn point(&mut self, precision: usize) -> Result<&Point> {
        let point = match self.points.entry(precision) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let mut point = Point::new(&self.calls, 0, precision, self.budget)?;
                let calls = self.calls.iter().enumerate().filter_map(|(at, call)| Some((at, call.as_ref()?)));
                let inner = calls.clone().filter(|own| !self.is_constant[own.0]).collect_vec();
                for (variable, call) in calls.filter(|own| own.1.function == Function::RootSum) {
                    let arguments = call.arguments[..].try_into().expect("a sum has three arguments");
                    point.sum_over_roots(variable, arguments, &inner, self.budget)?;
                }
                new.insert(point)
            }
        };
        if let Some((variable, coefficients, index)) = &self.root {
            if !self.roots.contains_key(&precision) {
                let values: Vec<Ball> =
                    coefficients.iter().map(|part| point.poly(part, self.budget)).try_collect()?;
                let found = isolated(
                    &values,
                    self.roots.values().flatten().next_back().map(Vec::as_slice),
                    self.budget,
                )?;
                self.roots.insert(precision, found);
            }
            let unknown = || point.variable(*variable).unknown();
            let value = self.roots[&precision].as_ref().map_or_else(unknown, |roots| roots[*index].clone());
            point.set(*variable, value);
        }
        Ok(point)
    }

    /// The first result of a job on a formula's ball, in precisions that double.
    fn refined<T>(
        &mut self,
        formula: &Expr,
        bits: usize,
        mut job: impl FnMut(&Ball, bool) -> Option<T>,
    ) -> Result<Option<T>> {
        let height = formula.polys().iter().map(|poly| poly.height() as usize).max().unwrap_or(0);
        let (mut precision, most, budget) =
            ((bits + FIRST_BITS).next_power_of_two(), bits + 2 * height + MAX_EXTRA_BITS, self.budget);
        loop {
            let found = job(&of_expr(formula, self.point(precision)?, budget)?, precision >= most);
            if found.is_some() || precision >= most {
                return Ok(found);
            }
            precision *= 2;
        }
    }

    /// Whether a variable is proved to be a real number.
    pub fn is_real(&mut self, variable: usize) -> Result<bool> {
        if !self.has(variable) {
            return Ok(false);
        }
        let is_real = |ball: &Ball, _| ball.excludes_zero().then(|| ball.is_real());
        Ok(self.refined(&Expr::Poly(Poly::variable(variable)), 0, is_real)? == Some(true))
    }

    /// Bounds on a number that is proved to be real, which settle something.
    pub(crate) fn real_ends(
        &mut self,
        value: &Fraction,
        is_settled: &dyn Fn(&[Fraction; 2]) -> bool,
    ) -> Result<Option<[Fraction; 2]>> {
        let found = self.refined(&value.into(), 0, |ball, _| match ball.is_real() {
            true => ball.ends(0).filter(is_settled).map(Some),
            false => ball.excludes_zero().then_some(None),
        });
        Ok(found?.flatten())
    }

    /// How a formula compares with zero, if it is proved to be a real number and that is settled.
    pub fn sign(&mut self, value: &Fraction) -> Result<Option<Ordering>> {
        let of_rational = |value: &Fraction| {
            value.numerator().as_constant().map_or(Ordering::Equal, |own| own.cmp(&Int::ZERO))
        };
        if value.is_number() || !value.variables().all(|own| self.has(own)) {
            return Ok(value.is_number().then(|| of_rational(value)));
        }
        let found = self.real_ends(value, &|ends| of_rational(&ends[0]) == of_rational(&ends[1]))?;
        Ok(found.map(|ends| of_rational(&ends[0])))
    }

    /// Bounds on a formula in numbers that agree in so many leading bits, and that settle something if any do. `None` if it
    /// cannot be told from zero, or has no value.
    pub fn enclose(
        &mut self,
        formula: &Expr,
        bits: usize,
        is_settled: &dyn Fn(&[Fraction; 2]) -> bool,
    ) -> Result<Option<Enclosure>> {
        self.refined(formula, bits, |ball, is_last| {
            let part = |which: usize| {
                if ball.accuracy_of(which) >= bits as f64 {
                    return ball.ends(which).filter(|ends| is_last || is_settled(ends));
                }
                let is_negligible =
                    ball.accuracy_of(which) < 1.0 && ball.accuracy() >= bits as f64 + NEGLIGIBLE_BITS;
                (which == 1 && ball.is_real() || is_negligible)
                    .then(|| [(); 2].map(|()| Poly::constant(Int::ZERO).into()))
            };
            Some([part(0)?, part(1)?])
        })
    }
}
