//! Gives computed values the form that was asked for.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use itertools::Itertools;
use minora_budget::{Budget, Result};
use minora_gj::{self as gj, Assumption, Determinant, Matrix, Value};
use minora_poly::{Factoring, Factorization, Poly};
use minora_render::{Expr, Linear, Solution};
use rayon::prelude::*;

use crate::Form;

/// The work for factoring that the polynomials of one answer share evenly.
const SHARED_WORK: u64 = 100_000_000;

/// The work that each of them gets on top, and for each of its terms.
const OWN_WORK: [u64; 2] = [1_000_000, 4000];

pub struct Presenter<'a> {
    form: Form,
    budget: &'a Budget,
    /// The factors of the denominators so far, which an assumption is likely to repeat.
    known: std::sync::Mutex<BTreeMap<Poly, Factorization>>,
    partial: AtomicBool,
}

impl<'a> Presenter<'a> {
    pub fn new(form: Form, budget: &'a Budget) -> Self {
        Self { form, budget, known: Default::default(), partial: AtomicBool::new(false) }
    }

    /// Whether the engine is to expand entries or only name them.
    pub fn naming(&self) -> gj::Form {
        if self.form == Form::Minors { gj::Form::Minors } else { gj::Form::Expanded }
    }

    /// Whether some polynomial was not factored completely.
    pub fn is_partial(&self) -> bool {
        self.partial.load(Relaxed)
    }

    /// Factors distinct polynomials. Those in `shared` go first, shortest first, and each then tries
    /// the factors found before it; the rest run in parallel.
    fn factor<'p>(
        &self,
        shared: impl Iterator<Item = &'p Poly>,
        rest: impl Iterator<Item = &'p Poly>,
    ) -> Result<BTreeMap<Poly, Factorization>> {
        let (shared, rest) = (shared.sorted().dedup().collect_vec(), rest.sorted().dedup().collect_vec());
        let count = shared.iter().chain(&rest).filter(|poly| poly.len() > 1).count() as u64;
        let factoring = Factoring::new(OWN_WORK[0] + SHARED_WORK / count.max(1), OWN_WORK[1]);
        let mut found = std::mem::take(&mut *self.known.lock().expect("no holder of the lock panics"));
        found.values().for_each(|known| factoring.remember(known));
        // Each round is as long as all before it, so most factors are known early and the threads have work.
        let mut start = 0;
        while start < shared.len() {
            self.budget.progress("factoring", start, shared.len() + rest.len());
            let round = &shared[start..shared.len().min(2 * start + 1)];
            let new = self.factor_new(round, &found, &factoring)?;
            new.iter().for_each(|(_, factors)| factoring.remember(factors));
            found.extend(new);
            start += round.len();
        }
        let denominators = found.clone();
        found.extend(self.factor_new(&rest, &denominators, &factoring)?);
        *self.known.lock().expect("no holder of the lock panics") = denominators;
        Ok(found)
    }

    fn factor_new(
        &self,
        polys: &[&Poly],
        known: &BTreeMap<Poly, Factorization>,
        factoring: &Factoring,
    ) -> Result<Vec<(Poly, Factorization)>> {
        let factor = |&poly: &&Poly| {
            let factors = factoring.factor(poly, &self.budget.quiet())?;
            self.partial.fetch_or(!factors.is_complete(), Relaxed);
            Ok((poly.clone(), factors))
        };
        polys.par_iter().with_max_len(1).filter(|poly| !known.contains_key(poly)).map(factor).collect()
    }

    fn values(&self, values: &[&Value]) -> Result<Vec<Expr>> {
        let fractions =
            || values.iter().filter_map(|value| value.fraction()).filter(|_| self.form == Form::Factored);
        let factors = self.factor(
            fractions().map(|fraction| fraction.denominator()),
            fractions().map(|fraction| fraction.numerator()),
        )?;
        let expr = |value: &&Value| match value {
            Value::Pair(pair) => Expr::from(&**pair),
            Value::Fraction(fraction) if self.form == Form::Factored => {
                Expr::from(&factors[fraction.numerator()]).over((&factors[fraction.denominator()]).into())
            }
            Value::Fraction(fraction) => fraction.into(),
        };
        Ok(values.iter().map(expr).collect())
    }

    pub fn determinant(&self, determinant: &Determinant) -> Result<Expr> {
        if self.form != Form::Factored {
            return Ok((&determinant.expand(self.budget)?).into());
        }
        let Determinant { numerator, denominator } = determinant;
        let factors =
            self.factor(denominator.iter().chain(numerator).map(|piece| &piece.0), std::iter::empty())?;
        let power = |(piece, exponent): &(Poly, u64)| factors[piece].pow(*exponent);
        let product = |pieces: &[(Poly, u64)]| Expr::from(&Factorization::product(pieces.iter().map(power)));
        Ok(product(numerator).over(product(denominator)))
    }

    pub fn matrix(&self, matrix: Matrix<Value>) -> Result<Matrix<Expr>> {
        let mut exprs = self.values(&matrix.entries().collect_vec())?.into_iter();
        Ok(matrix.filter_map(|_| exprs.next()))
    }

    pub fn solution(&self, found: gj::Solution, unknowns: &[String], wanted: &[usize]) -> Result<Solution> {
        let name = |column: usize| unknowns[column].clone();
        let (values, conflict) = match &found.unknowns {
            Err(conflict) => {
                (Vec::new(), Some((conflict.row, self.values(&[&conflict.residual])?.remove(0))))
            }
            Ok(solved) => {
                let all = solved.iter().flat_map(|unknown| {
                    unknown.constant.iter().chain(unknown.terms.iter().map(|term| &term.1))
                });
                let mut exprs = self.values(&all.collect_vec())?.into_iter();
                let mut linear = |unknown: &gj::Unknown| {
                    let constant = unknown.constant.as_ref().and_then(|_| exprs.next());
                    Linear {
                        constant,
                        terms: unknown.terms.iter().map(|term| name(term.0)).zip(&mut exprs).collect(),
                    }
                };
                (solved.iter().map(|unknown| (name(unknown.column), linear(unknown))).collect(), None)
            }
        };
        let free = found.free.into_iter().map(name).collect();
        Ok(Solution {
            unknowns: unknowns.to_vec(),
            wanted: wanted.to_vec(),
            rank: found.rank,
            free,
            values,
            conflict,
        })
    }

    /// The distinct assumptions in a fixed order. In the factored form, each factor is one.
    pub fn assumptions(&self, assumes: impl Iterator<Item = Assumption>) -> Result<Vec<Expr>> {
        let (mut polys, minors): (Vec<Poly>, Vec<_>) = assumes.partition_map(|assumption| match assumption {
            Assumption::Formula(poly) => itertools::Either::Left(poly),
            Assumption::Minor(minor) => itertools::Either::Right(Expr::Minor(minor)),
        });
        if self.form == Form::Factored {
            let factors = self.factor(polys.iter(), std::iter::empty())?;
            polys = polys
                .iter()
                .flat_map(|poly| &factors[poly].factors)
                .map(|(factor, _)| factor.poly.clone())
                .collect();
        }
        Ok(polys.into_iter().sorted().dedup().map(Expr::Poly).chain(minors).collect())
    }
}
