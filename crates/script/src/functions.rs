//! The functions that a script defines.

use std::rc::Rc;

use itertools::Itertools;
use minora_model::Place;
use minora_source::{Result, fault};
use minora_syntax::ast::{Id, Name, Op};
use minora_syntax::limits::{MAX_CALLS, MAX_NESTING, nesting_fault};
use minora_syntax::parser::Parser;
use minora_syntax::semantics::{Binding, Builtin, Flat, Scoping};

use crate::evaluator::{Evaluator, Jump, Setting};
use crate::refusals::circular;
use crate::value::{Closure, Scope, Value};

fn wrong_count<T>(place: Place) -> Result<T> {
    fault(
        place,
        "{} does not have the arguments that its function takes",
        "compare the call with the definition",
    )
}

/// Maxima names an operator by a string.
fn operator_named(sign: &str) -> Option<Builtin> {
    let all = [
        ("+", Builtin::Plus),
        ("*", Builtin::Times),
        (".", Builtin::Dot),
        ("=", Builtin::Equal),
        ("[", Builtin::List),
    ];
    all.into_iter().find(|own| own.0 == sign).map(|own| own.1)
}

/// The name under which a function's rule for some fixed arguments is kept, such as `f[_,0]`.
fn rule_name(function: &str, fixed: impl IntoIterator<Item = Option<i64>>) -> String {
    format!(
        "{function}[{}]",
        fixed.into_iter().map(|own| own.map_or("_".into(), |own| own.to_string())).join(",")
    )
}

/// The most arguments of a function that has such rules.
const MAX_FIXED: usize = 6;

impl Evaluator<'_> {
    /// The function that a node of [`Op::Function`] is here.
    pub(crate) fn closure(&mut self, id: Id) -> Result<Value> {
        let (children, scoping) = (self.ast.children(id).to_vec(), self.semantics.scoping);
        let listed = match self.ast.op(children[0]) {
            Op::End => None,
            Op::List => Some(self.ast.children(children[0]).to_vec()),
            _ => Some(vec![self.ast.ungrouped(children[0])]),
        };
        let mut parameter = |own: Id| match self.ast.op(own) {
            Op::Assignment => Ok((self.ast.children(own)[0], Some(self.value(self.ast.children(own)[1])?))),
            _ => Ok((own, None)),
        };
        let parameters =
            listed.map(|all| all.into_iter().map(&mut parameter).collect::<Result<_>>()).transpose()?;
        let results = children.get(2).map(|&list| self.ast.children(list).to_vec());
        let scopes = match scoping {
            Scoping::Sealed if results.is_none() => {
                let name = |id: Id| {
                    if let Op::Name(name) | Op::Applied(name) = self.ast.op(id) { Some(name) } else { None }
                };
                let names = self.ast.reached([children[1]]).into_iter().filter_map(name);
                let names = names.filter_map(|name| Some((name, Some(self.bindings.get(&name)?.clone()))));
                vec![Scope { names: names.collect(), takes_new: false }]
            }
            Scoping::Sealed | Scoping::Dynamic => Vec::new(),
            Scoping::Lexical | Scoping::Global => self.bindings.scopes.clone(),
        };
        let captured = || scopes.iter().flat_map(|scope| scope.names.values().flatten());
        let depth = scopes.len() + 1 + captured().map(Value::depth).max().unwrap_or(0);
        self.visited += captured().count();
        if depth > MAX_NESTING {
            return nesting_fault(self.ast.place(id));
        }
        Ok(Value::Closure(Rc::new(Closure { parameters, body: children[1], results, scopes, depth })))
    }

    /// The name that a parameter gives its argument. Wolfram's `x_` and `x_Integer` give x.
    pub(crate) fn parameter_name(&mut self, parameter: Id) -> Option<Name> {
        let text = self.string(self.ast.ungrouped(parameter));
        let name =
            text.split('_').next().filter(|_| self.semantics.calls_with_square_brackets).unwrap_or(&text);
        self.ast.as_name(parameter).map(|_| self.ast.intern(name))
    }

    fn pass(&mut self, parameter: Id, value: Value, scope: &mut Scope, place: Place) -> Result<()> {
        if let Some(name) = self.parameter_name(parameter) {
            let value = value.as_scalar().map_or(value, |id| Value::Scalar(self.folded(id)));
            scope.names.insert(name, Some(value));
            return Ok(());
        }
        let (inner, value) = (self.ast.children(parameter).to_vec(), self.forced(value)?);
        let items = self.items(&value, place)?;
        if self.ast.op(parameter) != Op::List || inner.len() != items.len() {
            return wrong_count(place);
        }
        inner
            .into_iter()
            .zip(items)
            .try_for_each(|(parameter, item)| self.pass(parameter, item, scope, place))
    }

    /// The local names of a call.
    fn passed(&mut self, closure: &Closure, arguments: &[Id], place: Place) -> Result<Scope> {
        let is_named = |id: &Id| self.ast.op(*id) == Op::Assignment && self.semantics.joins_lists;
        let (named, plain): (Vec<Id>, Vec<Id>) = arguments.iter().copied().partition(is_named);
        let mut scope = Scope {
            takes_new: matches!(self.semantics.scoping, Scoping::Lexical | Scoping::Sealed),
            ..Scope::default()
        };
        let values = self.lazy_values(&plain)?;
        let Some(parameters) = &closure.parameters else {
            scope.names.extend(
                values
                    .into_iter()
                    .zip(1..)
                    .map(|(value, at)| (self.ast.intern(&format!("#{at}")), Some(value))),
            );
            return Ok(scope);
        };
        let (mut values, mut named) = (values.into_iter(), named);
        for (parameter, default) in parameters {
            let own = named
                .iter()
                .position(|&own| self.ast.as_name(self.ast.children(own)[0]) == self.ast.as_name(*parameter));
            let value = match (values.next(), own) {
                (Some(value), _) => value,
                (None, Some(at)) => self.lazy(self.ast.children(named.remove(at))[1])?,
                (None, None) => default.clone().map_or_else(|| wrong_count(place), Ok)?,
            };
            self.pass(*parameter, value, &mut scope, place)?;
        }
        if values.next().is_some() || !named.is_empty() { wrong_count(place) } else { Ok(scope) }
    }

    /// Calls a function for so many results.
    pub(crate) fn call_closure(
        &mut self,
        closure: &Closure,
        arguments: &[Id],
        count: usize,
        place: Place,
    ) -> Result<Value> {
        self.step(place)?;
        if self.calls == MAX_CALLS {
            return fault(
                place,
                format!("with {{}}, functions call each other more than {MAX_CALLS} deep"),
                "check that the recursion ends",
            );
        }
        let (scope, scoping) = (self.passed(closure, arguments, place)?, self.semantics.scoping);
        let own = if scoping == Scoping::Dynamic {
            std::mem::take(&mut self.bindings.scopes)
        } else {
            closure.scopes.clone()
        };
        self.visited += own.iter().map(|scope| scope.names.len()).sum::<usize>();
        let outer = std::mem::replace(&mut self.bindings.scopes, own);
        self.bindings.suspended.push(outer);
        let was =
            (std::mem::replace(&mut self.bindings.is_sealed, scoping == Scoping::Sealed), self.end.take());
        self.calls += 1;
        let value = self.scoped(scope, |this| {
            let last = this.run(closure.body)?;
            let last = if let Some(Jump::Return(value)) = this.jump.take() { value } else { last };
            let Some(results) = &closure.results else { return Ok(last) };
            if count > results.len().max(1) {
                return fault(
                    place,
                    "{} is asked for more results than its function has",
                    "compare the call with the definition",
                );
            }
            let mut values =
                results.iter().take(count).map(|&result| this.lazy(result)).collect::<Result<Vec<_>>>()?;
            if count > 1 { this.list(values, place) } else { Ok(values.pop().unwrap_or(Value::Nothing)) }
        });
        self.calls -= 1;
        (self.bindings.is_sealed, self.end) = was;
        let outer = self.bindings.suspended.pop().unwrap_or_default();
        if scoping != Scoping::Dynamic {
            self.bindings.scopes = outer;
        }
        value
    }

    /// Calls a function that a language's table has as text. It sees none of the script's names.
    pub(crate) fn call_defined(&mut self, text: &str, arguments: &[Value], place: Place) -> Result<Value> {
        let mut parser = Setting { is_sure: true, ..self.setting }.parser(text, 0, 0, self.ast);
        parser.fixed_place = Some(place);
        let function = parser.run(Parser::expression)?;
        let outer =
            (std::mem::take(&mut self.bindings), std::mem::take(&mut self.imports), self.star_import.take());
        let value = self.value(function).and_then(|function| self.call_with(&function, arguments, place));
        (self.bindings, self.imports, self.star_import) = outer;
        value
    }

    /// Wolfram's `#`.
    pub(crate) fn slot(&mut self, number: u32, place: Place) -> Result<Value> {
        let value = self.ast.known(&format!("#{number}")).and_then(|name| self.bindings.get(&name));
        value.cloned().map_or_else(
            || fault(place, "{} is no argument of a function here", "end its function with &"),
            Ok,
        )
    }

    /// Calls any function, or the name of one, with some values.
    pub(crate) fn call_with(&mut self, function: &Value, arguments: &[Value], place: Place) -> Result<Value> {
        self.step(place)?;
        if let Some(operator) = self.as_text(function, false).and_then(|sign| operator_named(&sign)) {
            return self.apply(operator, arguments, place)?.map_or_else(|| wrong_count(place), Ok);
        }
        let (known, mut nodes) = (self.held.len(), Vec::new());
        nodes.push(match function {
            Value::Scalar(id) if self.ast.as_name(*id).is_some() => self.ast.ungrouped(*id),
            _ => self.hold(function.clone(), place),
        });
        nodes.extend(arguments.iter().map(|argument| self.hold(argument.clone(), place)).collect_vec());
        let value = self.invoke(nodes[0], &nodes[1..], place).and_then(|value| self.forced(value));
        self.held[known..known + arguments.len()].fill(Value::Nothing);
        value
    }

    /// The name, the variables and the body of `f(t) = ...`, `f[t_] := ...` or `f = t -> ...`.
    pub(crate) fn as_function(&self, statement: Id) -> Option<(Name, Vec<Id>, Id)> {
        let ([target, source], is_delayed) =
            (self.ast.pair(statement), self.ast.op(statement) == Op::Delayed);
        let variables = self.ast.children(target).to_vec();
        let (name, variables, body) = match (self.ast.op(target), self.ast.op(source)) {
            _ if matches!(self.ast.op(statement), Op::Update(_)) => return None,
            (Op::Name(name), Op::Rule) if !self.semantics.calls_with_square_brackets => {
                let [variables, body] = self.ast.pair(source);
                (name, self.unpacked(variables).unwrap_or(vec![variables]), body)
            }
            (Op::Indexed(name), _) if self.semantics.calls_with_square_brackets => {
                let is_pattern = |id: Id| self.ast.op(id) == Op::List || self.string(id).contains('_');
                let may_be_fixed =
                    is_delayed && variables.len() <= MAX_FIXED && variables.iter().any(|&id| is_pattern(id));
                let patterns = self.ast.reached(
                    variables.iter().copied().filter(|&id| !may_be_fixed || self.ast.integer(id).is_none()),
                );
                let are_distinct = patterns.iter().filter_map(|&id| self.ast.as_name(id)).all_unique();
                return (patterns.into_iter().all(is_pattern) && are_distinct)
                    .then_some((name, variables, source));
            }
            // Maxima also has the array function `f[n] := ...`.
            (Op::Applied(name), _) => (name, variables, source),
            (Op::Indexed(name), _) if is_delayed => (name, variables, source),
            _ => return None,
        };
        let is_variable = |&variable: &Id| {
            let is_position = |name| {
                matches!(self.bindings.get(&name), Some(Value::Matrix(_)))
                    || self
                        .bindings
                        .get(&name)
                        .and_then(Value::as_scalar)
                        .is_some_and(|id| self.ast.integer(id).is_some())
            };
            self.ast
                .as_name(variable)
                .is_some_and(|name| self.is_called_late(statement) || !is_position(name))
        };
        (!matches!(self.bindings.get(&name), Some(Value::Matrix(_) | Value::List(_)))
            && variables.iter().all(is_variable))
        .then_some((name, variables, body))
    }

    /// Whether the body of a definition is evaluated at each call: after `:=`, and always in Julia.
    fn is_called_late(&self, statement: Id) -> bool {
        self.ast.op(statement) == Op::Delayed || self.semantics.flat == Flat::Column
    }

    /// Defines a function for some fixed arguments, as `f[t_, 0] := t` does.
    fn define_rule(&mut self, name: Name, variables: &[Id], body: Id, statement: Id) -> Result<Value> {
        let (place, fixed) =
            (self.ast.place(statement), variables.iter().map(|&id| self.ast.integer(id)).collect_vec());
        let mut open =
            |(&id, fixed): (&Id, &Option<i64>)| if fixed.is_some() { self.ast.name("#_", place) } else { id };
        let variables = variables.iter().zip(&fixed).map(&mut open).collect_vec();
        if !self.bindings.contains_key(&name) {
            let no_rule = self.ast.push(Op::Builtin(Builtin::Unsupported), &[], place);
            self.define(name, variables.clone(), no_rule, statement)?;
        }
        let own = self.ast.intern(&rule_name(self.ast.text(name), fixed));
        self.define(own, variables, body, statement)
    }

    /// The rule of a function that fixes most of some arguments, if it has one for them.
    pub(crate) fn fitting_rule(
        &self,
        function: Name,
        arguments: &[Value],
        place: Place,
    ) -> Result<Option<Value>> {
        if !self.semantics.calls_with_square_brackets || !(2..=MAX_FIXED).contains(&arguments.len()) {
            return Ok(None);
        }
        let choices = |own: &Value| {
            [None, own.as_scalar().and_then(|id| self.plain_number(id)?.as_whole())]
                .into_iter()
                .dedup()
                .collect_vec()
        };
        let rule = |fixed: Vec<Option<i64>>| {
            let count = fixed.iter().flatten().count();
            let name = self.ast.known(&rule_name(self.ast.text(function), fixed))?;
            self.bindings.get(&name).filter(|own| matches!(own, Value::Closure(_))).map(|own| (count, own))
        };
        match arguments
            .iter()
            .map(choices)
            .multi_cartesian_product()
            .filter_map(rule)
            .max_set_by_key(|own| own.0)[..]
        {
            [] => Ok(None),
            [(_, only)] => Ok(Some(only.clone())),
            _ => {
                fault(place, "several rules fit {}", "give the function one definition, with a branch in it")
            }
        }
    }

    /// Gives a name the function that a statement defines.
    pub(crate) fn define(
        &mut self,
        name: Name,
        variables: Vec<Id>,
        body: Id,
        statement: Id,
    ) -> Result<Value> {
        let place = self.ast.place(statement);
        if variables.iter().any(|&id| self.ast.integer(id).is_some()) {
            return self.define_rule(name, &variables, body, statement);
        }
        let has_other = matches!(self.bindings.get(&name), Some(Value::Closure(old)) if old.parameters.as_ref().is_some_and(|old| old.len() != variables.len() || self.semantics.binding == Binding::Late && old.iter().zip(&variables).any(|(old, new)| self.string(old.0).ends_with('_') != self.string(*new).ends_with('_'))));
        if has_other && self.semantics.scoping != Scoping::Dynamic {
            return fault(
                place,
                "{} adds a second rule to a function",
                "give each function one definition, with a branch in it",
            );
        }
        let function = if self.is_called_late(statement) {
            let parameters = self.ast.push(Op::List, &variables, place);
            let function = self.ast.push(Op::Function, &[parameters, body], place);
            self.closure(function)?
        } else {
            if self
                .ast
                .reached([body])
                .into_iter()
                .any(|id| matches!(self.ast.op(id), Op::Applied(own) | Op::Indexed(own) if own == name))
            {
                return circular(place);
            }
            let Some(variables) =
                variables.into_iter().map(|id| self.parameter_name(id)).collect::<Option<Vec<_>>>()
            else {
                return wrong_count(place);
            };
            let scope =
                Scope { names: variables.iter().map(|&name| (name, None)).collect(), takes_new: false };
            Value::Definition(Rc::new((variables, self.scoped(scope, |this| this.value(body))?)))
        };
        self.bind(name, function, statement).map(|()| Value::Nothing)
    }
}
