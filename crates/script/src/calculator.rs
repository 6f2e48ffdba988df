//! Takes formulas from the tree to the algebra, and results back to the tree.

use std::sync::Arc;

use itertools::Itertools;
use minora_algebra::{Command, Exact, Failure, Input, Request, Value};
use minora_domain::Knowledge;
use minora_gj::{Assumption, Context};
use minora_lower::{Conventions, Meanings, Unknowns, Usages, context, piece};
use minora_model::{Body, Expr, Function, Matrix, Place, Symbol, System};
use minora_poly::{Effort, Factoring, Fraction, Int, Poly};
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::draft::{Draft, Rows};
use minora_syntax::limits::{Limited, size_fault};
use minora_syntax::semantics::Constant;
use rustc_hash::{FxHashMap, FxHashSet};

/// The work allowed for splitting a denominator into its factors.
const FACTORING: Effort = Effort { base: 5_000_000, per_term: 4000 };

/// The most terms of one result.
const MAX_TERMS: usize = 500_000;

pub struct Calculator<'a> {
    pub ast: &'a mut Ast,
    conventions: Conventions,
    pub limited: Limited<'a>,
    /// The place of the call, which its results get.
    pub place: Place,
    /// The names with arguments, such as `f[t]`, by their spelling.
    indexed: FxHashMap<String, Id>,
    /// The functions that are certainly called.
    called: FxHashSet<Arc<str>>,
    /// What the variables of the last result stand for, and their nodes so far.
    symbols: Vec<Symbol>,
    nodes: FxHashMap<usize, Id>,
}

impl<'a> Calculator<'a> {
    pub fn new(ast: &'a mut Ast, conventions: Conventions, limited: Limited<'a>, place: Place) -> Self {
        let (indexed, called, symbols, nodes) = Default::default();
        Self { ast, conventions, limited, place, indexed, called, symbols, nodes }
    }

    /// The matrix with some entries, row by row. All names are parameters, and each call is a variable of its own.
    pub fn system(&mut self, entries: &[Id], width: usize) -> Result<System> {
        for id in self.ast.reached(entries.iter().copied()) {
            match self.ast.op(id) {
                Op::Indexed(_) => self.indexed.extend(self.ast.spelled(id).map(|spelled| (spelled, id))),
                Op::Call(name) => _ = self.called.insert(Arc::clone(self.ast.text(name))),
                _ => {}
            }
        }
        let (ast, roots) = self.ast.extract(entries);
        self.limited.visit(4 * ast.size() + 100, self.place)?;
        let rows = Rows::dense(&roots, width, false, &ast);
        let meanings = Meanings::new(Unknowns::default(), &Vec::new(), Vec::new())?;
        let draft = Draft { ast, rows, place: self.place };
        let system =
            piece(draft, &meanings, &self.conventions, &Usages::default(), None, self.limited).1?.system;
        self.speak_of(system.symbols.spelled());
        Ok(system)
    }

    /// The entries of a system that has one row.
    pub fn entries(system: &System) -> Vec<Fraction> {
        (0..system.matrix.width())
            .map(|at| system.matrix.get(0, at).cloned().unwrap_or_else(Fraction::zero))
            .collect()
    }

    /// Says what the variables of the next results stand for.
    fn speak_of(&mut self, symbols: Vec<Symbol>) {
        (self.symbols, self.nodes) = (symbols, FxHashMap::default());
    }

    /// Runs a job of the algebra within the limits of the reading.
    pub fn run<T>(&self, job: impl FnOnce(&Context) -> minora_algebra::Result<T>) -> Result<T> {
        let outcome =
            self.limited.run(self.place, |budget| match job(&context(self.limited.choices, 0, budget)) {
                Ok(result) => Ok(Ok(result)),
                Err(Failure::Refused(refusal)) => Ok(Err(refusal)),
                Err(Failure::Stopped(stop)) => Err(stop),
            })?;
        outcome.or_else(|refusal| fault(refusal.place.unwrap_or(self.place), refusal.cause, refusal.hint))
    }

    /// A system with the relations of its calls put in.
    pub fn input(&mut self, system: System) -> Result<Input> {
        let input = self.run(|context| Input::new(system, &Knowledge::default(), context.budget))?;
        self.speak_of(input.domain.symbols().to_vec());
        Ok(input)
    }

    /// One formula in its simplest form, and what it needs not to vanish.
    pub fn value(&mut self, id: Id) -> Result<(Fraction, Vec<Id>)> {
        let system = self.system(&[id], 1)?;
        let input = self.input(system)?;
        let needs = input.system.divisors.iter().map(|own| self.poly(&own.0)).try_collect()?;
        Ok((Self::entries(&input.system).remove(0), needs))
    }

    /// The answer to a command, and what it needs not to vanish.
    pub fn run_command(
        &mut self,
        command: &Command,
        system: System,
        request: &Request,
    ) -> Result<(Exact, Vec<Id>)> {
        let input = self.input(system)?;
        let (exact, needs) = self.run(|context| {
            let exact =
                minora_algebra::run(command, &input, request, context)?.completed(request, context)?;
            let within =
                Context { variables: exact.domain.count(), relations: exact.domain.relations(), ..*context };
            let need = |need: &Assumption| match need {
                Assumption::Formula(poly) => Ok(poly.clone()),
                Assumption::Minor(minor) => {
                    minora_gj::expand_minor(minor, &exact.input, &within).map(|own| own.numerator().clone())
                }
            };
            let needs: Vec<Poly> = exact.needs.iter().map(need).try_collect()?;
            Ok((exact, needs))
        })?;
        self.speak_of(exact.domain.symbols().to_vec());
        let needs = needs
            .iter()
            .chain(&exact.divisors)
            .filter(|need| !exact.domain.never_vanishes(need))
            .sorted()
            .dedup();
        let needs = needs.map(|need| self.poly(need)).try_collect()?;
        Ok((exact, needs))
    }

    /// The same with each value multiplied out.
    pub fn answer(&mut self, command: &Command, system: System) -> Result<(Body<Fraction>, Vec<Id>)> {
        let system =
            if let Command::Eigen(name) = command { system.with_first_parameter(name) } else { system };
        let (exact, needs) = self.run_command(command, system, &Request::default())?;
        Ok((self.expanded(&exact)?, needs))
    }

    /// The values of an answer, multiplied out.
    pub fn expanded(&mut self, exact: &Exact) -> Result<Body<Fraction>> {
        for proviso in &exact.provisos {
            self.ast.notes.on("proviso", || format!("a result within the script assumes that {proviso}"));
        }
        let expanded = |value: &Value| {
            self.limited
                .run(self.place, |budget| value.expanded(budget))?
                .map_or_else(|| size_fault(self.place), Ok)
        };
        exact.body.try_map(expanded)
    }

    /// The irreducible factors of a polynomial, as far as they are cheap to find.
    pub fn factors(&self, poly: &Poly) -> Result<Vec<Poly>> {
        let found = self.limited.run(self.place, |budget| Factoring::new(FACTORING).factor(poly, budget))?;
        Ok(found.factors.into_iter().map(|factor| factor.0.poly).collect())
    }

    pub fn quotient(&self, above: &Poly, below: &Poly) -> Result<Fraction> {
        self.limited.run(self.place, |budget| Fraction::new(above, below, budget))
    }

    pub fn variable(&mut self, variable: usize) -> Result<Id> {
        if let Some(&known) = self.nodes.get(&variable) {
            return Ok(known);
        }
        let (place, is_square) = (self.place, self.conventions.calls_with_square_brackets);
        let node = match self.symbols[variable].clone() {
            Symbol::Name(name) => {
                self.indexed.get(&name).copied().unwrap_or_else(|| self.ast.name(&name, place))
            }
            Symbol::Call(function, arguments) => {
                let arguments: Vec<Id> = arguments.iter().map(|own| self.expr(own)).try_collect()?;
                let name = self.ast.intern(function.name());
                let op = match function {
                    Function::ImaginaryUnit => Op::Constant(Constant::Unit),
                    Function::Pi => Op::Constant(Constant::Pi),
                    Function::Power => Op::Power,
                    Function::Opaque(name) if self.called.contains(&*name) => {
                        Op::Call(self.ast.intern(&name))
                    }
                    Function::Opaque(_) => {
                        if is_square {
                            Op::Indexed(name)
                        } else {
                            Op::Applied(name)
                        }
                    }
                    _ => Op::Call(name),
                };
                self.ast.push(op, &arguments, place)
            }
        };
        self.nodes.insert(variable, node);
        Ok(node)
    }

    fn expr(&mut self, expr: &Expr) -> Result<Id> {
        let value = self.limited.run(self.place, |budget| expr.expanded(budget))?;
        self.node(&value.map_or_else(|| size_fault(self.place), Ok)?)
    }

    pub fn poly(&mut self, poly: &Poly) -> Result<Id> {
        if poly.len() > MAX_TERMS {
            return size_fault(self.place);
        }
        let (place, mut terms) = (self.place, Vec::new());
        self.limited.visit(8 * poly.len(), place)?;
        for (monomial, coefficient) in poly.terms() {
            let mut term = self.ast.rational(coefficient, &Int::ONE, place);
            for (variable, exponent) in monomial {
                let mut factor = self.variable(variable)?;
                if exponent > 1 {
                    let exponent = self.ast.number(exponent.into(), Int::ONE, place);
                    factor = self.ast.push(Op::Power, &[factor, exponent], place);
                }
                term = self.ast.times(term, factor, place);
            }
            terms.push(term);
        }
        Ok(self.ast.sum(terms, place))
    }

    pub fn node(&mut self, value: &Fraction) -> Result<Id> {
        let above = self.poly(value.numerator())?;
        if value.denominator().is_one() {
            return Ok(above);
        }
        let below = self.poly(value.denominator())?;
        Ok(self.ast.over(above, below, self.place))
    }

    /// A formula that holds where none of some others vanishes.
    pub fn given(&mut self, value: &Fraction, needs: &[Id]) -> Result<Id> {
        let node = self.node(value)?;
        Ok(self.ast.given(node, needs, self.place))
    }

    /// The rows of a matrix, each entry with its needs.
    pub fn rows(&mut self, matrix: &Matrix<Fraction>, needs: &[Id]) -> Result<Vec<Vec<Id>>> {
        let zero = Fraction::zero();
        let mut row = |i: usize| {
            (0..matrix.width()).map(|j| self.given(matrix.get(i, j).unwrap_or(&zero), needs)).collect()
        };
        (0..matrix.height()).map(&mut row).collect()
    }
}

/// The variable that a formula is.
pub fn as_variable(value: &Fraction) -> Option<usize> {
    value.variables().next().filter(|&variable| *value == Poly::variable(variable).into())
}
