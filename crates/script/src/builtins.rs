//! Carries out a known call, once it is found.

use std::rc::Rc;
use std::sync::Arc;

use minora_model::Place;
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::semantics::{Algebra, Builtin, Constant, Flat, OfList, Operand};
use minora_syntax::words;

use crate::arithmetic::power_of;
use crate::evaluator::Evaluator;
use crate::options::Options;
use crate::refusals::unknown_call;
use crate::refusals::wrong_arguments;
use crate::symbols::Kind;
use crate::value::{Grid, Listing, Origin, Topic, Value};

/// The solution of a system is still that when it is turned into a row.
fn with_origin_of(original: &Value, turned: Value) -> Value {
    match (original, &turned) {
        (Value::Matrix(old), Value::Matrix(new))
            if matches!(old.origin, Origin::Quotient(_)) && old.is_flat() && old.entries == new.entries =>
        {
            Grid { origin: old.origin.clone(), ..Grid::clone(new) }.into()
        }
        _ => turned,
    }
}

impl Evaluator<'_> {
    /// A known call, or nothing if the name is not meant as that here, as `S(t)` and `D[1]` are not.
    pub(crate) fn call(
        &mut self,
        builtin: Builtin,
        name: &str,
        owner: Option<Value>,
        arguments: &[Id],
        results: usize,
        place: Place,
    ) -> Result<Option<Value>> {
        let is_letter = name.len() == 1;
        match (builtin, arguments) {
            (Builtin::Setup, _) => Ok(Value::Nothing),
            (Builtin::Skip, _) => {
                self.skipped.push(place);
                Ok(Value::Nothing)
            }
            (Builtin::Assert, [condition, ..]) => Ok(self.assertion(*condition, place)),
            (Builtin::Print, _) => self.print(arguments, place),
            (Builtin::Declare, _) => self.declaration(arguments),
            (Builtin::Assume, _) => self.assumption(arguments, place),
            (Builtin::Clear, _) => Ok(self.clear(arguments)),
            (Builtin::Ring, _) => self.ring(name, None, arguments, place),
            (Builtin::MatrixSpace, [ring, height, rest @ ..])
                if self.builtin_of(*ring) == Some(Builtin::Ring) =>
            {
                let width = rest.first().filter(|&&own| self.ast.op(own) != Op::Assignment).unwrap_or(height);
                let [height, width, entries] =
                    [self.formula(*height)?, self.formula(*width)?, self.ast.name("#", place)];
                let parts = [
                    entries,
                    self.ast.push(Op::Builtin(Builtin::Matrix(Flat::Row)), &[height, width, entries], place),
                ];
                let function = self.ast.push(Op::Function, &parts, place);
                self.closure(function)
            }
            (Builtin::Quote, &[inner]) => match self.ast.as_name(inner) {
                Some(name) if self.builtin(name).is_none() => Ok(Value::Scalar(self.ast.ungrouped(inner))),
                _ => self.lazy(inner),
            },
            (Builtin::Cells, &[rows]) => self.cells_of(rows, place),
            (Builtin::Holds, &[condition]) => self.holds(condition).map(Self::truth),
            (Builtin::Piecewise, _) => self.piecewise(arguments, place),
            (Builtin::Iterate(gather), _) => self.iterate(gather, arguments, place),
            (Builtin::Append | Builtin::Extend, [list, rest @ ..]) => {
                self.value(*list).and_then(|old| self.append(*list, &old, rest, builtin, place))
            }
            // `N(t)` is more likely a function of the user's.
            (Builtin::Same, _)
                if is_letter
                    && owner.is_none()
                    && (!self.setting.is_script
                        || arguments.iter().all(|&own| self.is_plain_argument(own))) =>
            {
                return Ok(None);
            }
            (Builtin::Same, _)
                if owner.is_some()
                    || !arguments.is_empty() && (arguments.len() == 1 || self.setting.is_script) =>
            {
                if ["apart", "Apart", "partfrac"].contains(&name) && matches!(self.setting.purpose, crate::value::Purpose::Shown(_)) {
        self.ast.notes.add("a value is shown as one fraction, and not in partial fractions; --for-all finds their coefficients");
    }
self.ensure_same_value(&arguments[usize::from(owner.is_none())..])?;
                match owner.map_or_else(|| self.lazy(arguments[0]), Ok)? {
                    // A copy shares nothing with its original.
                    Value::Matrix(grid) => Ok(Grid::clone(&grid).into()),
                    Value::List(list) => self.list_of(list.kind, list.items.clone(), list.place),
                    other => self.parse_if_text(&other),
                }
            }
            (Builtin::Unsupported, _) => unknown_call(place),
            (Builtin::Effect, _) => self.effect(place),
            _ => return self.call_on_values(builtin, name, owner, arguments, results, place),
        }
        .map(Some)
    }

    /// Whether an argument is a number or a name without a value.
    fn is_plain_argument(&self, id: Id) -> bool {
        let has_value = |name| {
            self.bindings
                .get(&name)
                .is_some_and(|own| own.as_scalar().is_none_or(|own| self.ast.as_name(own) != Some(name)))
        };
        self.ast.integer(id).is_some() || self.ast.as_name(id).is_some_and(|name| !has_value(name))
    }

    fn effect<T>(&mut self, place: Place) -> Result<T> {
        self.has_effect = true;
        let hint = "Minora reads no files and runs no programs or strings; put what it brings into the script itself";
        fault(place, "{} could change anything, in a way that Minora cannot follow", hint)
    }

    /// An assertion never changes a value, so one that does not plainly hold is only noted.
    fn assertion(&mut self, condition: Id, place: Place) -> Value {
        let (needs, asked) = (self.needs.len(), self.asked.len());
        match self.holds(condition) {
            Ok(true) => {}
            Ok(false) => {
                self.ast.notes.add("an assertion of the script does not hold for all values of its symbols")
            }
            Err(_) => self.skipped.push(place),
        }
        self.needs.truncate(needs);
        self.asked.truncate(asked);
        Value::Nothing
    }

    /// A known call whose arguments are evaluated first.
    fn call_on_values(
        &mut self,
        builtin: Builtin,
        name: &str,
        owner: Option<Value>,
        arguments: &[Id],
        results: usize,
        place: Place,
    ) -> Result<Option<Value>> {
        let (arguments, options) = self.without_options(builtin, arguments, usize::from(owner.is_some()))?;
        let options = Options { results, ..options };
        let is_looking = self.is_looking
            || matches!(
                builtin,
                Builtin::OfList(
                    OfList::Length
                        | OfList::Count
                        | OfList::Longest
                        | OfList::Size
                        | OfList::Height
                        | OfList::Width
                )
            );
        let outer = std::mem::replace(&mut self.is_looking, is_looking);
        let values = self.lazy_values(&arguments);
        self.is_looking = outer;
        let values = [Vec::from_iter(owner), values?].concat();
        if let Some(value) = self.on_pending(builtin, &values, results, place)? {
            return Ok(Some(value));
        }
        let mut values = values
            .into_iter()
            .map(|value| self.forced(value).map(|value| self.joined(value, place)))
            .collect::<Result<Vec<_>>>()?;
        values.retain(|value| {
            value.as_list(Listing::Ring).is_none() || matches!(builtin, Builtin::OfList(_) | Builtin::Items)
        });
        let is_letter = name.len() == 1;
        if name == "eval" && values.first().is_some_and(Self::is_text) {
            return self.effect(place);
        }
        match (builtin, &values[..]) {
            (Builtin::Exact, [Value::Scalar(id)])
                if is_letter
                    && self.ast.reached([*id]).iter().any(|&part| self.ast.is_symbol(part))
                    && self.ast.op(*id) != Op::Product =>
            {
                Ok(None)
            }
            (Builtin::InDegrees, [angle]) => {
                let (pi, fraction) = (
                    self.ast.push(Op::Constant(Constant::Pi), &[], place),
                    self.ast.number(1.into(), 180.into(), place),
                );
                self.map(angle, place, &mut |this, angle| {
                    let radians = this.ast.push(Op::Product, &[angle, pi, fraction], place);
                    Ok(this.ast.call(&name[..3], &[radians], place))
                })
                .map(Some)
            }
            _ => match self
                .declaring(builtin, &values, &options, place)?
                .map_or_else(|| self.apply_with(builtin, &values, &options, place), |value| Ok(Some(value)))?
            {
                None if !is_letter && self.setting.is_script => wrong_arguments(place),
                outcome => Ok(outcome),
            },
        }
    }

    /// The calls that make symbols.
    fn declaring(
        &mut self,
        builtin: Builtin,
        values: &[Value],
        options: &Options,
        place: Place,
    ) -> Result<Option<Value>> {
        let Options { kind, assumptions, .. } = options;
        match (builtin, values) {
            (Builtin::Symbols, [names]) => self.make_symbols(names, true, *kind, assumptions, place),
            (Builtin::Symbol, [names]) => self.make_symbols(names, false, *kind, assumptions, place),
            (Builtin::Functions, [names]) => {
                self.make_symbols(names, false, Kind::Function, assumptions, place)
            }
            (Builtin::DynamicSymbols, [names]) => {
                self.make_symbols(names, true, Kind::FunctionOfTime, assumptions, place)
            }
            (Builtin::DynamicSymbols, [names, Value::Scalar(order)]) => {
                self.symbols.targets.clear();
                let functions = self.make_symbols(names, true, Kind::FunctionOfTime, assumptions, place)?;
                let time = self.at_path("dynamicsymbols._t".into(), place);
                return self.diff(&[functions, time, Value::Scalar(*order)], false, place);
            }
            (Builtin::Var, [names]) => {
                let symbols = self.make_symbols(names, true, *kind, assumptions, place)?;
                self.bind_symbols(&symbols);
                Ok(if self.is_assigning { symbols } else { Value::Nothing })
            }
            (Builtin::MatrixSymbol, [Value::Text(stem), sizes @ ..]) => {
                let stem = self
                    .symbols
                    .targets
                    .pop()
                    .map_or_else(|| self.string(*stem), |target| Arc::clone(self.ast.text(target)));
                self.symbolic_matrix(sizes, &[], |row, column, _| format!("{stem}[{row},{column}]"), place)
            }
            (Builtin::Sym, _) => return self.sym(values, place),
            _ => return Ok(None),
        }
        .map(Some)
    }

    /// The formula that a string stands for. Any other value is exact already.
    pub(crate) fn parse_if_text(&mut self, value: &Value) -> Result<Value> {
        if let Value::Text(text) = value { self.parsed(*text) } else { Ok(value.clone()) }
    }

    /// A builtin that has options or several results, or any other.
    fn apply_with(
        &mut self,
        builtin: Builtin,
        values: &[Value],
        options: &Options,
        place: Place,
    ) -> Result<Option<Value>> {
        use Builtin::*;
        match (builtin, values) {
            (OfFormula(call), _) => return self.of_formula(call, values, options, place),
            (Query(query), [value, rest @ ..]) => return self.query(query, value, rest, options, place),
            (Solve(_) | SolveIdentity(_) | LinearSolve | LinearSolvePair | ToMatrix, [_, ..]) => {
                self.solve(builtin, values, options, place)
            }
            (Matrix(_) | Vector, _) if !options.named.is_empty() => {
                self.with_shape(builtin, values, options, place)
            }
            (SolveDifferential(_) | SolveRecurrence(_), [_, ..]) => {
                self.solve_in_time(builtin, values, options, place)
            }
            (InitialValue, _) => self.note_initial_value(values, place),
            (WithConditions, _) => self.with_conditions(values, place),
            (Exponential, [value]) => self.exponential(value, place),
            // Wolfram's second argument is a vector.
            (Exponential, [value, vector @ (Value::List(_) | Value::Matrix(_))]) => self
                .exponential(value, place)
                .and_then(|own| self.forced(own))
                .and_then(|own| self.dot(&own, vector, place)),
            (Exponential, [value, time]) => {
                self.scaled([value, time], place).and_then(|own| self.exponential(&own, place))
            }
            (Inverse, [value] | [value, Value::Text(_)]) => {
                self.inverse(value, place).map(|inverse| self.ask(Topic::Inverse, inverse))
            }
            _ => return self.apply(builtin, values, place),
        }
        .map(Some)
    }

    /// A builtin of some values, or nothing if it does not take those.
    pub(crate) fn apply(
        &mut self,
        builtin: Builtin,
        values: &[Value],
        place: Place,
    ) -> Result<Option<Value>> {
        use Builtin::*;
        let fold = |this: &mut Self, step: fn(&mut Self, &Value, &Value, Place) -> Result<Value>| {
            values[1..].iter().try_fold(values[0].clone(), |all, next| step(this, &all, next, place))
        };
        match (builtin, values) {
            (Exact, [value]) => self.parse_if_text(value),
            (Exact, [value, Value::Scalar(digits)])
                if self.setting.is_script && self.ast.integer(*digits).is_some() =>
            {
                self.parse_if_text(value)
            }
            (IsEven(is_even), [value]) => {
                return Ok(self.whole(value).map(|whole| Self::truth((whole % 2 == 0) == is_even)));
            }
            (Depends, [functions, variable]) => {
                let names = |value: &Value| {
                    value
                        .leaves()
                        .iter()
                        .map(|own| self.ast.as_name(own.as_scalar()?))
                        .collect::<Option<Vec<_>>>()
                };
                let (Some(functions), Some(&[variable])) = (names(functions), names(variable).as_deref())
                else {
                    return Ok(None);
                };
                self.symbols.dependent.extend(functions.into_iter().map(|function| (function, variable)));
                Ok(Value::Nothing)
            }
            (Defined(text), _) => self.call_defined(text, values, place),
            (Assign, _) => self.assign_all(values, place),
            (IsEqual, [first, others @ ..]) if !others.is_empty() => {
                let is_literal = self.semantics.calls_with_square_brackets
                    && values.iter().any(|own| !matches!(own, Value::Scalar(_)));
                let each = others.iter().map(|other| self.are_equal(first, other, is_literal, place));
                each.collect::<Result<Vec<_>>>().map(|all| Self::truth(!all.contains(&false)))
            }
            (Remainder, [Value::Text(format), given]) => {
                let given = given.as_list(Listing::Plain).unwrap_or(std::slice::from_ref(given));
                self.formatted(&self.string(*format), given, place)
            }
            // Julia's takes the sign of what is divided.
            (Remainder, [a, b]) if self.semantics.flat == Flat::Column => {
                self.each([a, b], place, |ast, a, b, place| ast.call("rem", &[a, b], place))
            }
            (Remainder, [a, b]) => {
                self.each([a, b], place, |ast, a, b, place| ast.call("mod", &[a, b], place))
            }
            (Quotient, [a, b]) => {
                let (a, b) = (self.scalar(a, place)?, self.scalar(b, place)?);
                let quotient = self.ast.over(a, b, place);
                Ok(Value::Scalar(self.ast.call(
                    if self.semantics.flat == Flat::Column { "trunc" } else { "floor" },
                    &[quotient],
                    place,
                )))
            }
            (OfList(call), _) => return self.of_lists(call, values, place),
            (OfMatrix(call), _) => return self.of_matrix(call, values, place),
            (Plus, [_, ..]) => fold(self, Self::plus),
            (Times, [_, ..]) => fold(self, Self::times),
            (Dot, [_, _, ..]) => fold(self, Self::dot),
            (Kronecker, [_, _, ..]) => fold(self, Self::kronecker),
            (Minus, [value]) => self.negated(value, place),
            (Subtract, [a, b]) => self.negated(b, place).and_then(|b| self.plus(a, &b, place)),
            (Ratio, [value]) => self.parse_if_text(value),
            (Ratio, [a, b]) => self
                .reciprocal(b, place)
                .and_then(|b| self.arithmetic(Op::Product, vec![a.clone(), b], place)),
            (Power, [a, b]) => self.power(a, b, place),
            (Complex, [real, imaginary]) => {
                let unit = Value::Scalar(self.ast.push(Op::Constant(Constant::Unit), &[], place));
                self.times(imaginary, &unit, place).and_then(|imaginary| self.plus(real, &imaginary, place))
            }
            (LogToBase(base), [value]) => {
                let base = self.integer(base.into(), place);
                let below = self.ast.call("log", &[base], place);
                self.map(value, place, &mut |this, entry| {
                    let above = this.ast.call("log", &[entry], place);
                    Ok(this.ast.over(above, below, place))
                })
            }
            (Spelling(function), [value]) => {
                self.map(value, place, &mut |this, entry| Ok(this.ast.call(function, &[entry], place)))
            }
            (Conjugate, [value]) => self.conjugate(value, place),
            (Diff | Derivative, _) => return self.diff(values, builtin == Derivative, place),
            (DerivativeOf, [function @ (Value::Function(_) | Value::Definition(_) | Value::Closure(_))]) => {
                self.with_primes(function, 1, place)
            }
            (DerivativeOf, [function @ Value::Scalar(id)]) if self.ast.as_name(*id).is_some() => {
                self.with_primes(function, 1, place)
            }
            (DerivativeOfOrder, [_]) => {
                return Ok(self
                    .sizes(values)
                    .and_then(|orders| Some(Value::DerivativeOfOrder(*orders.first()?))));
            }
            (DerivativeBy, [Value::Scalar(variable)]) => Ok(Value::DerivativeBy(*variable)),
            (Substitute(operand), _) => self.substitute(values, operand, place),
            (Subscript, [_, _, ..]) => return Ok(self.subscripted(values, place)),
            (Equal, [left]) => Ok(Value::equation(left.clone(), Value::Scalar(Ast::ZERO))),
            (Equal, [left, right]) if !left.has_equation() && !right.has_equation() => {
                Ok(Value::equation(left.clone(), right.clone()))
            }
            (Side(side), [Value::Equation(sides)]) => Ok(sides[usize::from(side == Operand::Last)].clone()),
            (List, _) => self.list(values.to_vec(), place),
            (Items, [value]) => self.items(value, place).and_then(|items| self.list(items, place)),
            (Flatten, [value]) => self.list(value.leaves(), place),
            _ => return self.apply_to_matrices(builtin, values, place),
        }
        .map(Some)
    }

    fn apply_to_matrices(
        &mut self,
        builtin: Builtin,
        values: &[Value],
        place: Place,
    ) -> Result<Option<Value>> {
        use Builtin::*;
        match (builtin, values) {
            (Matrix(_) | Array | Vector, [value]) if value.has_equation() => Ok(value.clone()),
            (Matrix(flat), [_, ..]) => self.constructed(values, flat, place),
            (Array, [value]) => {
                Ok(Grid { algebra: Algebra::Array, ..Rc::unwrap_or_clone(self.grid(value, place)?) }.into())
            }
            (Vector, [_, ..]) => self.column(values, place),
            (Identity(algebra), _) => self.sized_identity(values, algebra, place),
            (Zeros(algebra), _) => self.filled(Ast::ZERO, values, algebra, place),
            (Ones(algebra), _) => self.filled(Ast::ONE, values, algebra, place),
            (Filled, [Value::Scalar(entry), sizes]) => {
                self.filled(*entry, std::slice::from_ref(sizes), Algebra::Array, place)
            }
            (Diagonal(algebra), _) => self.diagonal(values, algebra, place),
            (BlockDiagonal, _) => self.block_diagonal(values, place),
            (Blocks(algebra), [rows]) => self.of_blocks(rows, algebra, place),
            // NumPy takes the parts as one list.
            (Beside(flat), [Value::List(parts)]) if self.semantics.joins_lists => {
                self.beside(&parts.items, flat, place)
            }
            (Below(flat), [Value::List(parts)]) if self.semantics.joins_lists => {
                self.below(&parts.items, &[], flat, place)
            }
            (Beside(flat), _) => self.beside(values, flat, place),
            (Below(flat), _) => self.below(values, &[], flat, place),
            (Augmented, [value]) => Ok(Grid {
                has_right_side: true,
                ..Rc::unwrap_or_clone(self.grid(value, place)?.oriented(Flat::Row))
            }
            .into()),
            (Join, _) => self.join(values, place),
            (Transpose, [value]) => self.transpose(value, place).map(|turned| with_origin_of(value, turned)),
            (Adjoint, [value]) => self.adjoint(value, place).map(|turned| with_origin_of(value, turned)),

            (MatrixPower, [base, exponent]) => self.matrix_power(base, exponent, place),
            (Inner, [a, b]) => self.inner(a, b, place),
            (Cross, [a, b]) => self.cross(a, b, place),
            (Trace, [value]) => self.trace(value, place),
            (Jacobian, [functions, variables]) => self.jacobian(functions, variables, place),
            (EachTimes, [a, b]) => self.each([a, b], place, Ast::times),
            (EachOver, [a, b]) => self.each([a, b], place, Ast::over),
            (EachPower, [a, b]) => self.each([a, b], place, power_of),
            (Determinant, [value]) | (Determinant, [value, Value::Text(_)]) => self.determinant(value, place),
            (LeftDivide, [a, b]) => self.left_divide(a, b, place),

            _ => return Ok(None),
        }
        .map(Some)
    }

    /// Wolfram's `Subscript[x, 1]`, as the name `x_1`, or `k[-1]` if an index has a sign.
    fn subscripted(&mut self, parts: &[Value], place: Place) -> Option<Value> {
        let spelled = |part: &Value| if let Value::Scalar(id) = part { self.ast.spelled(*id) } else { None };
        let parts = parts
            .iter()
            .map(spelled)
            .collect::<Option<Vec<_>>>()
            .filter(|parts| parts[0].starts_with(words::is_letter))?;
        let is_plain = parts.iter().all(|part| part.chars().all(words::is_word_part));
        let name = if is_plain { parts.join("_") } else { format!("{}[{}]", parts[0], parts[1..].join(",")) };
        let id = self.ast.name(&name, place);
        self.value(id).ok()
    }
}
