//! What the questions about real parameters need of an answer.

use minora_algebra::{Exact, Failure, Result, Value};
use minora_budget::Budget;
use minora_model::{Body, Entry, Expr, Report};
use minora_poly::{Fraction, Poly};
use minora_real::{Point, Root};

use crate::algebraic::written;

pub struct Finder<'a> {
    pub exact: &'a Exact,
    pub report: &'a mut Report,
    pub digits: Option<u32>,
    pub budget: &'a Budget,
}

pub fn whole(value: &Value, budget: &Budget) -> Result<Fraction> {
    value.expanded(budget)?.ok_or_else(|| {
        Failure::new(
            "--sign, --where and --extremes need whole formulas",
            "leave out --series and --form minors",
        )
    })
}

impl Finder<'_> {
    pub fn is_parameter(&self, variable: usize) -> bool {
        variable < self.exact.domain.parameters.len()
    }

    /// What the answer needs or is assumed not to vanish, as far as it has no call.
    pub fn nonzero(&self) -> Vec<&Poly> {
        let all = self.exact.needed_polys().chain(&self.exact.domain.given.nonzero);
        all.filter(|poly| poly.degrees().all(|power| self.is_parameter(power.0))).collect()
    }

    /// The formulas of the answer that have names.
    pub fn named(&self) -> Vec<(String, Value)> {
        match &self.exact.body {
            Body::Determinant(value) => vec![("determinant".into(), value.clone())],
            Body::Solution(solution) => solution
                .values
                .iter()
                .map(|(name, own)| (name.clone(), own.constant.clone().unwrap_or_else(Value::zero)))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Refuses formulas that are no quotients of polynomials in free parameters.
    pub fn ensure_rational(&self, mut variables: impl Iterator<Item = usize>, option: &str) -> Result<()> {
        if variables.all(|own| self.is_parameter(own)) && self.exact.domain.equation().is_none() {
            return Ok(());
        }
        let cause =
            format!("{option} needs quotients of polynomials, without functions or assumed equations");
        Err(Failure::new(cause, "--plot draws any answer"))
    }

    /// The value of a formula in one variable at a root.
    pub fn at(&mut self, value: &Fraction, root: Root) -> Result<Expr> {
        Ok(written(value, root, self.digits, &mut self.report.symbols, self.budget)?)
    }

    /// A point with the names of its parameters.
    pub fn named_point(&self, point: &Point) -> Vec<(String, Expr)> {
        let names = &self.exact.domain.parameters;
        point.iter().map(|(own, value)| (names[*own].clone(), Expr::from(&value.fraction()))).collect()
    }
}
