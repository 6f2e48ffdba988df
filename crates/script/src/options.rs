//! The named options of a call. One is either known, or refused.

use std::sync::Arc;

use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::semantics::{Binding, Builtin};
use minora_syntax::words::is_listed;

use crate::evaluator::Evaluator;
use crate::symbols::{Kind, is_assumption};
use crate::value::Value;

/// What the options of a call say.
#[derive(Default)]
pub struct Options {
    pub kind: Kind,
    pub assumptions: Vec<Arc<str>>,
    /// The options that the call itself looks at.
    pub named: Vec<(Arc<str>, Value)>,
    /// The number of results that it is asked for.
    pub results: usize,
}

/// The options that choose a method, a storage or a look, and so never change what a call is about.
fn harmless(builtin: Builtin) -> &'static str {
    use Builtin::*;
    match builtin {
        Solve(_) | SolveIdentity(_) | LinearSolve | LinearSolvePair => {
            "simplify rational manual check force method Method free"
        }
        SolveDifferential(_) | SolveRecurrence(_) => "simplify method",
        Determinant | Inverse | Query(_) => {
            "method Method simplify try_block_diag normalize_last Cubics Quartics error_when_incomplete"
        }
        Matrix(_) | Array | Vector | Identity(_) | Zeros(_) | Ones(_) => {
            "dtype datatype storage order readonly"
        }
        Equal | Plus | Times | Power | Derivative | Exact => "evaluate rational",
        Symbols | Var => "seq",

        _ => "",
    }
}

/// The options that a call looks at.
fn heeded(builtin: Builtin) -> &'static str {
    use Builtin::*;
    match builtin {
        Solve(_) | SolveIdentity(_) => "dict solution_dict set",
        SolveDifferential(_) | SolveRecurrence(_) => "ics init func ivar dvar",
        Query(_) => "pivots multiple",
        Matrix(_) | Vector => "shape symbol fill",
        OfFormula(minora_syntax::semantics::OfFormula::Series(_)) => "n x0",
        _ => "",
    }
}

impl Options {
    /// Whether an option is set to true, or to false.
    pub fn flag(&self, names: &str, ast: &Ast) -> Option<bool> {
        self.named
            .iter()
            .find(|own| is_listed(&own.0, names))
            .map(|own| own.1.as_scalar().is_none_or(|id| !ast.is_zero(id)))
    }
}

impl Evaluator<'_> {
    /// The name of the option that an argument is.
    fn option_name(&self, builtin: Builtin, position: usize, argument: Id) -> Option<Arc<str>> {
        let name = self.ast.as_name(*self.ast.children(argument).first()?)?;
        let name = Arc::clone(self.ast.text(name));
        let takes_equations = matches!(
            builtin,
            Builtin::Substitute(_)
                | Builtin::List
                | Builtin::Side(_)
                | Builtin::Assign
                | Builtin::OfList(_)
                | Builtin::OfFormula(_)
                | Builtin::Join
        );
        let is_option = match self.ast.op(argument) {
            Op::Assignment => position > 0 && !matches!(builtin, Builtin::Substitute(_)),
            // Wolfram's and Maple's options look like equations, and stand after all else.
            Op::Rule | Op::Equation => {
                self.semantics.binding == Binding::Late
                    && position > 0
                    && !takes_equations
                    && builtin != Builtin::Equal
            }
            _ => false,
        };
        is_option.then_some(name)
    }

    /// The arguments of a call without its options, and what those say. `first` is the position of the first.
    pub(crate) fn without_options(
        &mut self,
        builtin: Builtin,
        arguments: &[Id],
        first: usize,
    ) -> Result<(Vec<Id>, Options)> {
        let (mut plain, mut options) = (Vec::new(), Options::default());
        let declares = matches!(
            builtin,
            Builtin::Symbols | Builtin::Symbol | Builtin::Var | Builtin::Functions | Builtin::DynamicSymbols
        );
        for (position, &argument) in (first..).zip(arguments) {
            let Some(name) = self.option_name(builtin, position, argument) else {
                plain.push(argument);
                continue;
            };
            let (place, value) = (self.ast.place(argument), self.ast.children(argument)[1]);
            let word = match self.ast.op(value) {
                Op::Member(member) => Arc::clone(self.ast.text(member)),
                _ => self.string(value),
            };
            match (&*name, &*word.to_lowercase()) {
                ("commutative", "true") | ("cls", "symbol" | "dummy") if declares => {}
                ("commutative", _) if declares => {
                    return fault(
                        place,
                        "{} makes symbols that do not commute",
                        "entries must be scalars; write each matrix with its entries",
                    );
                }
                ("cls", "function") if declares => options.kind = Kind::Function,
                (_, "true") if declares && is_assumption(&name) => options.assumptions.push(name),
                // What else is said of a symbol only narrows its values.
                (_, "true" | "false" | "none") if declares => {}
                ("dtype" | "datatype", kind) if kind.contains("int") || kind.contains("bool") => {
                    self.ensure_no_rounding(&plain, argument)?
                }
                _ if is_listed(&name, harmless(builtin)) => {}
                _ if is_listed(&name, heeded(builtin)) => options.named.push((name, self.value(value)?)),
                _ => return unknown_option(place),
            }
        }
        Ok((plain, options))
    }

    /// Refuses an option with which `simplify` or its kin would give another value. Their other arguments only choose a shape.
    pub(crate) fn ensure_same_value(&self, arguments: &[Id]) -> Result<()> {
        let name = |id: Id| self.ast.children(id).first().map(|&name| self.string(name)).unwrap_or_default();
        let changes = |&&id: &&Id| {
            is_listed(&name(id), "modulus Modulus evaluate force inverse IgnoreAnalyticConstraints")
                || is_listed(&self.string(id), "symbolic")
        };
        arguments.iter().find(changes).map_or(Ok(()), |&option| unknown_option(self.ast.place(option)))
    }

    /// Refuses a type of integers for entries that are not written as integers.
    fn ensure_no_rounding(&self, arguments: &[Id], option: Id) -> Result<()> {
        let is_whole = |id: Id| matches!(self.ast.op(id), Op::Integer(_) | Op::Negative | Op::List);
        match self.ast.reached(arguments.iter().copied()).into_iter().all(is_whole) {
            true => Ok(()),
            false => fault(
                self.ast.place(option),
                "{} would round the entries",
                "leave it out, or write the integers",
            ),
        }
    }
}

pub fn unknown_option<T>(place: minora_model::Place) -> Result<T> {
    fault(
        place,
        "{} is not an option that Minora knows, and it could change the answer",
        "leave it out, or carry it out yourself",
    )
}
