//! What names are bound to, and the statements that change that.

use std::sync::Arc;

use itertools::Itertools;
use minora_model::Place;
use minora_source::{Result, doubt, fault};
use minora_syntax::ast::{Id, Name, Op};
use minora_syntax::semantics::{Algebra, Binding, Builtin, Flat, ScalarSum, Scoping};
use minora_syntax::words::{is_conventional, stem};

use crate::evaluator::{Evaluator, Output};
use crate::refusals::{circular, wrong_arguments};
use crate::value::{Grid, Listing, Recipe, Value};

fn no_target<T>(place: Place) -> Result<T> {
    fault(place, "a value cannot be assigned to {}", "assign to a name, or to an entry as in A[0, 1]")
}

impl Evaluator<'_> {
    /// The value that the script has given a name. It then counts as used.
    pub(crate) fn bound(&mut self, name: Name, place: Place) -> Result<Option<Value>> {
        if self.bindings.is_empty() && self.definitions.is_empty() {
            return Ok(None);
        }
        self.evaluate_definition(name, place)?;
        let Some(value) = self.bindings.get(&name).cloned() else { return Ok(None) };
        if let Value::Failed(_) = value {
            return crate::evaluator::unusable(&value, "a value", place);
        } else if !self.is_looking && !self.bindings.is_local(&name) {
            self.forget_output(name);
        }
        self.with_late_values(value, place).map(Some)
    }

    /// Binds a name that has a definition which holds throughout, unless that is done.
    pub(crate) fn evaluate_definition(&mut self, name: Name, place: Place) -> Result<()> {
        let Some(definition) = self.definitions.get_mut(&name) else { return Ok(()) };
        let Some(statement) = definition.take() else { return circular(place) };
        let value = self.lazy(self.ast.children(statement)[1])?;
        self.definitions.remove(&name);
        self.bind(name, value, statement)
    }

    /// A name that is written as one, and is more: `A'` or `Ax` for a matrix A, or `a[1]` for a list a.
    pub(crate) fn compound_name(&mut self, name: Name, place: Place) -> Result<Option<Value>> {
        let text = Arc::clone(self.ast.text(name));
        let Some((head, tail)) = self.split_at_matrix(&text) else { return Ok(None) };
        let Some(matrix) =
            self.bound(head, place)?.filter(|value| matches!(value, Value::Matrix(_) | Value::List(_)))
        else {
            return Ok(None);
        };
        match tail {
            "'" => self.transpose(&matrix, place).map(Some),
            _ if tail.starts_with('[') => doubt(
                place,
                "{} could be an entry of the matrix, or a name of its own",
                "write the entry itself",
            ),
            _ => {
                let factor = self.ast.name(tail, place);
                let factor = self.value(factor)?;
                self.times(&matrix, &factor, place).map(Some)
            }
        }
    }

    /// The defined name that a name starts with, and the rest, if that is a prime, an index or another such name.
    pub(crate) fn split_at_matrix<'t>(&self, text: &'t str) -> Option<(Name, &'t str)> {
        let defined = |text: &str| {
            self.ast
                .known(text)
                .filter(|name| self.bindings.contains_key(name) || self.definitions.contains_key(name))
        };
        let head = match text.strip_suffix('\'') {
            Some(head) if self.semantics.binding == Binding::Declarative => head,
            _ if text.ends_with(']') => stem(text),
            _ => text.get(..1).filter(|head| {
                let tail = &text[1..];
                self.semantics.juxtaposes
                    && head.starts_with(char::is_uppercase)
                    && (is_conventional(&tail.to_lowercase()) || defined(tail).is_some())
            })?,
        };
        Some((defined(head)?, &text[head.len()..]))
    }

    pub(crate) fn record(&mut self, value: Value, name: Option<Name>, statement: Id) {
        let is_formulas = matches!(
            value,
            Value::Scalar(_)
                | Value::Matrix(_)
                | Value::List(_)
                | Value::Equation(_)
                | Value::Pending(_)
                | Value::Path(_)
        );
        let is_own = !name.is_some_and(|name| self.bindings.is_local(&name));
        if !is_formulas
            || !is_own
            || Self::is_text(&value)
            || value.as_list(Listing::Ring).is_some()
            || self.is_looking
        {
            return;
        }
        self.output_of.extend(name.map(|name| (name, self.outputs.len())));
        self.previous = Some(value.clone());
        self.outputs.push(Some(Output { value, name, statement }));
    }

    fn forget_output(&mut self, name: Name) {
        if let Some(output) = self.output_of.remove(&name).and_then(|at| self.outputs.get_mut(at)) {
            *output = None;
        }
    }

    /// Takes a name's value from it, and from the outputs.
    pub(crate) fn unbind(&mut self, name: Name) -> Option<Value> {
        self.forget_output(name);
        self.late.set(name, None);
        self.bindings.remove(&name)
    }

    pub(crate) fn bind(&mut self, name: Name, value: Value, statement: Id) -> Result<()> {
        let (place, value) =
            (self.ast.place(statement), value.as_scalar().map_or(value, |id| Value::Scalar(self.folded(id))));
        if self.semantics.binding == Binding::Late
            && matches!(value, Value::Scalar(id) if self.ast.as_name(id) == Some(name))
        {
            self.unbind(name);
            return Ok(());
        }
        self.late.set(name, None);
        self.imports.remove(&name);
        self.bindings.insert(name, value.clone());
        if !self.bindings.is_local(&name) {
            self.forget_output(name);
        }
        if self.semantics.binding == Binding::Late && self.free.contains(&name) {
            let value = if let Value::Delayed(body) = value { self.value(body) } else { self.forced(value) }?;
            let Value::Scalar(formula) = value else {
                return fault(
                    place,
                    "{} defines a name that was used as a symbol before",
                    "move the definition before its first use",
                );
            };
            self.late.set(name, Some(formula));
            return self.with_late_values(value, place).map(drop);
        }
        self.record(value, Some(name), statement);
        Ok(())
    }

    /// Forgets some names, or with none or with `all`, everything.
    pub(crate) fn clear(&mut self, names: &[Id]) -> Value {
        let name = |id: Id| match self.ast.op(id) {
            Op::Builtin(Builtin::Quote) => self.ast.as_name(self.ast.children(id)[0]),
            Op::Text(name) if self.ast.text(name).chars().all(minora_syntax::words::is_word_part) => {
                Some(name)
            }
            _ => self.ast.as_name(id),
        };
        let names = names.iter().map(|&id| name(id)).collect_vec();
        let is_all = |name: &Option<Name>| name.is_none_or(|name| &**self.ast.text(name) == "all");
        if names.is_empty() || names.iter().any(is_all) {
            self.bindings
                .globals
                .retain(|_, value| matches!(value, Value::Closure(own) if own.results.is_some()));
            self.late = Default::default();
            self.free.clear();
        }
        for name in names.into_iter().flatten() {
            self.late.set(name, None);
            self.bindings.remove(&name);
            self.bindings.count_scan();
            // Entries such as `a[1]` are names of their own.
            self.bindings.globals.retain(|&own, _| stem(self.ast.text(own)) != &**self.ast.text(name));
        }
        Value::Nothing
    }

    /// Whether a node calls `symbols` or one of its kin.
    pub(crate) fn makes_symbols(&self, id: Id) -> bool {
        let builtin = match (self.ast.op(id), self.ast.children(id).first().map(|&head| self.ast.op(head))) {
            (Op::Applied(name), _) => self.builtin(name),
            (Op::Invoke, Some(Op::Member(name))) => (self.semantics.builtin)(self.ast.text(name)),
            _ => None,
        };
        let is_named = || {
            self.ast.children(id).len() == 1
                && self.string(self.ast.children(id)[0]).starts_with(char::is_alphabetic)
                && matches!(self.ast.op(self.ast.children(id)[0]), Op::Text(_))
        };
        use Builtin::*;
        matches!(builtin, Some(Symbols | Symbol | Var | Functions | DynamicSymbols | MatrixSymbol))
            || builtin == Some(Sym) && is_named()
    }

    /// The targets of `a, b = ...` or `[a, b] = ...`.
    pub(crate) fn unpacked(&self, target: Id) -> Option<Vec<Id>> {
        match (self.ast.op(target), self.ast.children(target)) {
            (Op::List, targets) => Some(targets.to_vec()),
            (Op::Builtin(Builtin::Below(_)), &[row]) => Some(self.ast.children(row).to_vec()),
            _ => None,
        }
    }

    /// Whether a value can be assigned to a node. Otherwise `=` after it makes an equation.
    pub(crate) fn is_target(&self, target: Id) -> bool {
        match self.unpacked(target) {
            Some(targets) => targets.into_iter().all(|target| self.is_target(target)),
            None => matches!(
                self.ast.op(target),
                Op::Name(_) | Op::Applied(_) | Op::Indexed(_) | Op::Part | Op::Member(_)
            ),
        }
    }

    /// Carries out an assignment, and gives the value.
    pub(crate) fn assign(&mut self, statement: Id) -> Result<Value> {
        let [target, source] = self.ast.pair(statement);
        if let Some((name, variables, body)) = self.as_function(statement) {
            return self.define(name, variables, body, statement);
        }
        if self.makes_symbols(source) {
            let targets = self.unpacked(target).unwrap_or(vec![target]);
            self.symbols.targets = targets
                .into_iter()
                .map(|target| self.ast.as_name(target))
                .collect::<Option<_>>()
                .unwrap_or_default();
        }
        let is_fresh = self.ast.as_name(target).is_some() && self.semantics.calls_with_square_brackets;
        self.is_assigning = true;
        self.results = self.unpacked(target).map_or(1, |targets| targets.len());
        let value = match self.ast.op(statement) {
            Op::Delayed if is_fresh => Ok(Value::Delayed(source)),
            Op::Update(builtin) => {
                let old = self.value(target)?;
                self.ensure_unshared(&old, self.ast.as_name(target), self.ast.place(statement))?;
                let operands = [old, self.operand(source)?];
                self.apply(builtin, &operands, self.ast.place(statement))?
                    .map_or_else(|| wrong_arguments(self.ast.place(statement)), Ok)
            }
            _ if matches!(self.ast.op(source), Op::Assignment)
                && self.is_target(self.ast.children(source)[0]) =>
            {
                self.assign(source)
            }
            _ => self.lazy(source),
        };
        (self.is_assigning, self.results) = (false, 1);
        let value = value.map(|value| self.joined(value, self.ast.place(source)))?;
        if let Some(name) =
            self.ast.as_name(target).filter(|_| !matches!(self.ast.op(statement), Op::Update(_)))
        {
            self.views.retain(|pair| !pair.contains(&name));
            let original = self
                .viewed(source, false)
                .filter(|&original| original != name && matches!(value, Value::Matrix(_)));
            self.views.extend(original.map(|original| [name, original]));
        }
        let outputs = self.outputs.len();
        self.store(target, value.clone(), statement)?;
        if self.makes_symbols(source) {
            self.outputs.truncate(outputs);
            self.output_of.retain(|_, at| *at < outputs);
        }

        Ok(value)
    }

    pub(crate) fn store(&mut self, target: Id, value: Value, statement: Id) -> Result<()> {
        let place = self.ast.place(target);
        if let Some(targets) = self.unpacked(target) {
            let count = targets.len();
            let items = match &value {
                _ if count == 1
                    && (self.semantics.scoping == Scoping::Sealed
                        || !matches!(value, Value::List(_) | Value::Pending(_))) =>
                {
                    vec![value.clone()]
                }
                Value::Pending(pending) => (0..count)
                    .map(|at| Self::derived(pending, Recipe::Item(value.clone(), at, count), place))
                    .try_collect()?,
                _ => self.items(&value, self.ast.place(statement))?,
            };
            if items.len() != count {
                return fault(
                    place,
                    format!("{{}} has {count} names for {} values", items.len()),
                    "give each value a name",
                );
            }
            return targets
                .into_iter()
                .zip(items)
                .try_for_each(|(target, item)| self.store(target, item, statement));
        }
        let (op, children) = (self.ast.op(target), self.ast.children(target).to_vec());
        let (owner, indices) = match op {
            Op::Name(name) => return self.bind(name, value, statement),
            Op::Applied(name) | Op::Indexed(name) => (self.ast.push(Op::Name(name), &[], place), children),
            Op::Member(name) => (children[0], vec![self.ast.push(Op::Text(name), &[], place)]),
            Op::Part => (children[0], children[1..].to_vec()),
            _ => return no_target(place),
        };
        let (value, name) = (self.forced(value)?, self.ast.as_name(owner));
        let grows = self.semantics.scoping == Scoping::Sealed
            || self.semantics.scalar_sum == ScalarSum::EachEntry && matches!(op, Op::Applied(_));
        let old = match name {
            Some(name) => self.bindings.get(&name).cloned().map(|old| self.forced(old)).transpose()?,
            None => Some(self.looking(|this| this.value(owner))?),
        };
        let whole = match (old, op) {
            (Some(whole @ (Value::Matrix(_) | Value::List(_))), _) => whole,
            (Some(failed @ Value::Failed(_)), _) => {
                return crate::evaluator::unusable(&failed, "a matrix", place);
            }
            (Some(Value::Scalar(id)), Op::Applied(_)) if grows && !self.ast.is_symbol(id) => {
                Grid::new(vec![id], [1, 1], self.semantics.algebra).into()
            }
            (None, Op::Member(_)) if grows => self.dictionary(Vec::new(), place)?,
            (None, Op::Part) if grows => self.list(Vec::new(), place)?,
            (None, _) if grows => Grid::new(Vec::new(), [0, 0], self.semantics.algebra).into(),
            (old, Op::Applied(_) | Op::Indexed(_)) => {
                return self.store_under_name(target, old, value, statement);
            }
            _ => return no_target(place),
        };
        if matches!(op, Op::Member(_)) && whole.as_list(Listing::Dictionary).is_none() {
            return no_target(place);
        }
        self.ensure_unshared(&whole, name, place)?;
        // The matrix changes in place if nothing else holds it, and no index needs it.
        let is_needed = |id: Id| matches!(self.ast.op(id), Op::Name(own) | Op::Applied(own) | Op::Indexed(own) if Some(own) == name);
        let own = name.filter(|_| !self.ast.reached(indices.iter().copied()).into_iter().any(is_needed));
        self.previous = None;
        name.into_iter().for_each(|name| self.forget_output(name));
        own.and_then(|name| self.bindings.get_mut(&name)).into_iter().for_each(|slot| *slot = Value::Nothing);
        let changed = self.looking(|this| this.with_part(whole, &indices, value, grows, place))?;
        match name.and_then(|name| Some((name, self.bindings.get_mut(&name)?))) {
            Some((name, slot)) => {
                *slot = changed.clone();
                self.record(changed, Some(name), statement);
                Ok(())
            }
            None => self.store(owner, changed, statement),
        }
    }

    /// Assigns to `a[1]` where a is no list, so that the whole is one name.
    fn store_under_name(
        &mut self,
        target: Id,
        head: Option<Value>,
        value: Value,
        statement: Id,
    ) -> Result<()> {
        let (place, children) = (self.ast.place(target), self.ast.children(target).to_vec());
        let indices = children
            .into_iter()
            .map(|index| self.formula(index).map(|index| self.as_index(index)))
            .collect::<Result<Vec<_>>>()?;
        let is_plain = |&index: &Id| {
            self.ast.integer(index).is_some()
                || self.ast.as_name(index).is_some()
                    && !(self.semantics.calls_with_square_brackets && self.string(index).contains('_'))
        };
        let op = match (self.ast.op(target), head.and_then(|head| self.ast.as_name(head.as_scalar()?))) {
            (Op::Applied(_), Some(head)) => Op::Applied(head),
            (_, Some(head)) => Op::Indexed(head),
            (own, None) => own,
        };
        let symbol = indices.iter().all(is_plain).then(|| self.ast.push(op, &indices, place));
        let Some(spelled) = symbol.and_then(|symbol| self.ast.spelled(symbol)) else {
            return no_target(place);
        };
        let name = self.ast.intern(&spelled);
        self.bind(name, value, statement)
    }

    /// Maple's `assign`.
    pub(crate) fn assign_all(&mut self, equations: &[Value], place: Place) -> Result<Value> {
        for equation in equations.iter().flat_map(Value::leaves) {
            let Value::Equation(sides) = equation else { return no_target(place) };
            let Some(name) = self.as_text(&sides[0], true) else { return no_target(place) };
            let target = self.ast.name(&name, place);
            self.store(target, sides[1].clone(), target)?;
        }
        Ok(Value::Nothing)
    }

    /// The matrix whose entries a node shares without being it: NumPy's slices and transposes, and Julia's transposes.
    fn viewed(&self, id: Id, is_transposed: bool) -> Option<Name> {
        let transposes = |builtin| matches!(builtin, Some(Builtin::Transpose | Builtin::Adjoint));
        let inner = |is_transposed| self.viewed(*self.ast.children(id).first()?, is_transposed);
        let name = match self.ast.op(id) {
            Op::Group | Op::Part | Op::Invoke => return inner(is_transposed),
            Op::Builtin(builtin) if transposes(Some(builtin)) => return inner(true),
            Op::Member(name) if transposes((self.semantics.method)(self.ast.text(name))) => {
                return inner(true);
            }
            Op::Applied(name) if transposes(self.builtin(name)) => return inner(true),
            Op::Name(name) | Op::Indexed(name) => self.ast.known(stem(self.ast.text(name)))?,
            _ => return None,
        };
        let Some(Value::Matrix(grid)) = self.bindings.get(&name) else { return None };
        let is_view = if grid.algebra == Algebra::Array {
            self.semantics.joins_lists || !is_transposed
        } else {
            is_transposed && self.semantics.flat == Flat::Column
        };
        is_view.then_some(name)
    }

    /// Refuses to change in place what a second name shares, since that would change too.
    fn ensure_unshared(&self, value: &Value, name: Option<Name>, place: Place) -> Result<()> {
        let is_shared = || {
            let holders = self.bindings.values().flat_map(|own| match own {
                Value::List(list) if name.is_none() => &list.items[..],
                _ => std::slice::from_ref(own),
            });
            !matches!(value, Value::Scalar(_)) && holders.filter(|own| own.is(value)).count() > 1
        };
        let has_view = name.is_some_and(|name| self.views.iter().any(|pair| pair.contains(&name)));
        if self.semantics.shares_matrices && (has_view || is_shared()) {
            return fault(
                place,
                "{} changes a matrix or a list that another name shares",
                "make a copy first",
            );
        }
        Ok(())
    }

    /// Python's `list.append` and `list.extend`, and their kin.
    pub(crate) fn append(
        &mut self,
        owner: Id,
        list: &Value,
        arguments: &[Id],
        builtin: Builtin,
        place: Place,
    ) -> Result<Value> {
        let (name, is_flat) = (
            self.ast.as_name(owner),
            matches!(list, Value::List(_))
                || matches!(list, Value::Matrix(grid) if grid.is_vector || grid.entries.is_empty()),
        );
        let (true, &[argument]) = (is_flat && self.is_target(owner), arguments) else {
            return fault(
                place,
                "{} needs a list that has a name, and one argument",
                "write the items in one list",
            );
        };
        self.ensure_unshared(list, name, place)?;
        let more = self.value(argument)?;
        let more = if builtin == Builtin::Append { vec![more] } else { self.items(&more, place)? };
        let items = [self.items(list, place)?, more].concat();
        let longer = self.list(items, place)?;
        match name.and_then(|name| Some((name, self.bindings.get_mut(&name)?))) {
            Some((name, slot)) => {
                *slot = longer.clone();
                self.forget_output(name);
                self.record(longer, Some(name), owner);
            }
            None => self.store(owner, longer, owner)?,
        }
        Ok(Value::Nothing)
    }
}
