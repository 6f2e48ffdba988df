//! A statement that cannot be evaluated is passed over if the answer cannot depend on it. What it might have changed then
//! carries its fault, which any use brings up.

use std::rc::Rc;

use minora_source::{Fault, Result};
use minora_syntax::ast::{Id, Name, Op};
use minora_syntax::semantics::{Binding, Builtin, Scoping};
use minora_syntax::words::stem;
use rustc_hash::FxHashSet;

use crate::evaluator::{Evaluator, Failure};
use crate::questions::topic_of;
use crate::value::{Purpose, Topic, Value};

impl Evaluator<'_> {
    /// The known call or operator that a node is.
    pub(crate) fn builtin_of(&self, id: Id) -> Option<Builtin> {
        match self.ast.op(id) {
            Op::Builtin(builtin) => Some(builtin),
            Op::Applied(name) | Op::Indexed(name) | Op::Name(name) => self.builtin(name),
            Op::Member(name) => (self.semantics.method)(self.ast.text(name))
                .or_else(|| (self.semantics.builtin)(self.ast.text(name))),
            Op::Invoke => self.builtin_of(self.ast.children(id)[0]),
            _ => None,
        }
    }

    fn name_of(&self, id: Id) -> Option<Name> {
        let (Op::Name(name) | Op::Applied(name) | Op::Indexed(name)) = self.ast.op(id) else { return None };
        Some(self.ast.known(stem(self.ast.text(name))).unwrap_or(name))
    }

    /// The nodes of a statement, and of the functions that it names.
    fn reach(&self, statement: Id) -> Vec<Id> {
        let (mut open, mut seen) = (vec![statement], FxHashSet::default());
        while let Some(id) = open.pop() {
            if seen.insert(id) {
                open.extend(self.ast.children(id));
                open.extend(match self.name_of(id).and_then(|name| self.bindings.get(&name)) {
                    Some(Value::Closure(closure)) => Some(closure.body),
                    Some(Value::Delayed(body)) => Some(*body),
                    _ => None,
                });
            }
        }
        seen.into_iter().collect()
    }

    /// The number of calls in a statement that ask for something.
    pub(crate) fn calls_for(&self, statement: Id, topic: Topic) -> usize {
        let asks =
            |&id: &Id| self.ast.op(id) != Op::Invoke && self.builtin_of(id).and_then(topic_of) == Some(topic);
        self.reach(statement).into_iter().filter(asks).count()
    }

    /// The names that an assignment to a target changes.
    fn roots(&self, target: Id, out: &mut Vec<Name>) {
        match (self.ast.op(target), self.ast.children(target)) {
            (Op::Name(name), _) => out.extend([name].into_iter().chain(self.name_of(target))),
            (Op::Applied(name) | Op::Indexed(name), _) => out.push(name),
            (Op::Part | Op::Member(_) | Op::Invoke, [owner, ..]) => self.roots(*owner, out),
            (_, inner) => inner.iter().for_each(|&inner| self.roots(inner, out)),
        }
    }

    /// The names that a statement may change, unless it may change any.
    fn changed_by(&self, statement: Id) -> Option<Vec<Name>> {
        use Builtin::*;
        let (nodes, mut names) = (self.reach(statement), Vec::new());
        let is_assignment = matches!(self.ast.op(statement), Op::Assignment | Op::Delayed | Op::Update(_));
        let is_inert = matches!(self.builtin_of(statement), Some(Print | Same | Skip | Assert));
        // Where a call may assign to its arguments or set a flag, an unknown one could do anything.
        let assigns = self.semantics.binding == Binding::Late || self.semantics.scoping == Scoping::Dynamic;
        if assigns
            && !is_assignment
            && self.builtin_of(statement).is_none()
            && self.name_of(statement).is_some_and(|name| self.is_foreign(name))
        {
            return None;
        }
        let is_in_place = |&id: &Id| {
            self.name_of(id)
                .is_some_and(|name| self.ast.text(name).ends_with('!') || &**self.ast.text(name) == "inplace")
        };
        let may_change_arguments =
            self.semantics.shares_matrices && !is_inert && (!is_assignment || nodes.iter().any(is_in_place));
        for id in nodes {
            match (self.ast.op(id), self.builtin_of(id)) {
                (Op::Name(_), Some(_)) => {}
                (_, Some(Effect | Depends | Declare | Assume | Assign | Clear | Var | Import)) => {
                    return None;
                }
                (Op::Assignment | Op::Delayed | Op::Update(_) | Op::For, _) | (_, Some(Append | Extend)) => {
                    self.ast
                        .children(id)
                        .first()
                        .into_iter()
                        .for_each(|&target| self.roots(target, &mut names));
                }
                _ => {}
            }
            let is_mutable =
                |name: &Name| matches!(self.bindings.get(name), Some(Value::Matrix(_) | Value::List(_)));
            names.extend(self.name_of(id).filter(|name| may_change_arguments && is_mutable(name)));
        }
        let is_late =
            self.semantics.binding == Binding::Late && names.iter().any(|name| self.free.contains(name));
        // A second name of a matrix would change with it.
        let values = names
            .iter()
            .filter_map(|name| self.bindings.get(name))
            .filter(|value| may_change_arguments && !matches!(value, Value::Scalar(_)));
        let sharing: Vec<Name> = values
            .flat_map(|value| self.bindings.globals.iter().filter(|own| own.1.is(value)).map(|own| *own.0))
            .collect();
        (!is_late).then(|| [names, sharing].concat())
    }

    /// Passes over the first of some statements, which has failed. Gives whether the others can still be evaluated.
    pub(crate) fn pass_over(&mut self, statements: &[Id], fault: Box<Fault>) -> Result<bool> {
        let is_program = self.setting.is_sure && self.semantics.binding != Binding::Declarative;
        if !is_program
            || fault.is_doubt
            || *self.setting.purpose == Purpose::Any
            || self.setting.limited.visit(64, fault.place).is_err()
        {
            return Err(fault);
        }
        let (fault, changed) =
            (Rc::<Fault>::from(fault), self.changed_by(statements[0]).filter(|_| !self.has_effect));
        (self.is_assigning, self.end, self.jump, self.previous) =
            (false, None, None, Some(Value::Failed(Rc::clone(&fault))));
        for &name in changed.iter().flatten() {
            self.unbind(name);
            self.bindings.insert(name, Value::Failed(Rc::clone(&fault)));
        }
        // Entries such as `a[1]` are names of their own.
        let is_entry = |name: &Name| {
            changed.iter().flatten().any(|root| stem(self.ast.text(*name)) == &**self.ast.text(*root))
        };
        self.bindings.count_scan();
        let entries: Vec<Name> = self.bindings.globals.keys().copied().filter(is_entry).collect();
        self.bindings
            .globals
            .extend(entries.into_iter().map(|name| (name, Value::Failed(Rc::clone(&fault)))));
        self.has_effect = changed.is_none();
        let failed =
            statements.iter().take(if changed.is_some() { 1 } else { statements.len() }).zip(self.position..);
        self.failures.extend(failed.map(|(&statement, position)| Failure {
            position,
            statement,
            fault: Rc::clone(&fault),
            is_in_loop: self.is_in_loop,
        }));
        Ok(changed.is_some())
    }

    /// Brings up the first failure that matters, or else notes that the others were passed over.
    pub(crate) fn ensure_no_failure(&mut self, matters: impl Fn(&Self, &Failure) -> bool) -> Result<()> {
        if let Some(failure) = self.failures.iter().find(|failure| matters(self, failure)) {
            return Err(Box::new(Fault::clone(&failure.fault)));
        }
        self.skipped.extend(self.failures.iter().map(|failure| self.ast.place(failure.statement)));
        Ok(())
    }
}
