//! Derivatives and Jacobians.

use minora_model::{Function, Place, Rule};
use minora_source::{Result, doubt, fault};
use minora_syntax::ast::{Ast, Id, Name, Op};
use minora_syntax::semantics::Constant;
use minora_syntax::words::{is_function, is_rare_function};

use crate::evaluator::Evaluator;
use crate::substitution::formulas;
use crate::value::{Grid, Value};

/// The highest order of a derivative.
const MAX_ORDER: i64 = 20;

impl Evaluator<'_> {
    /// The derivative of a function about which nothing is known, by its argument at a position: `f'`, or `f'[0,1]`.
    pub(crate) fn primed(&mut self, function: Name, position: usize, arguments: usize) -> Name {
        let text = self.ast.text(function);
        if arguments == 1 {
            let primed = format!("{text}'");
            return self.ast.intern(&primed);
        }
        let (stem, orders) = text.split_once("'[").unwrap_or((text, ""));
        let mut orders = orders.trim_end_matches(']').split(',').map(|order| order.parse().unwrap_or(0));
        let orders =
            (0..arguments).map(|at| (orders.next().unwrap_or(0) + usize::from(at == position)).to_string());
        let primed = format!("{stem}'[{}]", orders.collect::<Vec<_>>().join(","));
        self.ast.intern(&primed)
    }

    /// A rule of the table of derivatives for a call.
    fn by_rule(&mut self, rule: &Rule, call: Id) -> Id {
        let place = self.ast.place(call);
        let mut both = |parts: &[Rule; 2]| parts.each_ref().map(|part| self.by_rule(part, call));
        match rule {
            Rule::Sum(parts) => {
                let parts = both(parts);
                self.ast.sum(parts.into(), place)
            }
            Rule::Product(parts) => {
                let parts = both(parts);
                self.ast.push(Op::Product, &parts, place)
            }
            Rule::Quotient(parts) => {
                let [above, below] = both(parts);
                self.ast.over(above, below, place)
            }
            Rule::Own => call,
            Rule::Argument(position) => self.ast.children(call)[*position],
            Rule::One => Ast::ONE,
            Rule::Negative(inner) => {
                let inner = self.by_rule(inner, call);
                self.ast.negative(inner, place)
            }
            Rule::Call(function, inner) => {
                let inner = self.by_rule(inner, call);
                self.ast.call(function.name(), &[inner], place)
            }
        }
    }

    /// The derivative of a call by its argument at a position.
    fn outer_derivative(&mut self, call: Id, position: usize) -> Result<Id> {
        let (op, place, arguments) =
            (self.ast.op(call), self.ast.place(call), self.ast.children(call).to_vec());
        let (Op::Call(function) | Op::Applied(function) | Op::Indexed(function)) = op else {
            return Ok(Ast::ZERO);
        };
        let name = self.ast.text(function).to_string();
        let short = name.strip_prefix("arc").map_or_else(|| name.clone(), |rest| format!("a{rest}"));
        if let Some(rule) = Function::named(&short, arguments.len()).derivative(position) {
            return Ok(self.by_rule(&rule, call));
        } else if is_function(&name)
            || is_rare_function(&name)
            || self.semantics.juxtaposes && !arguments.iter().all(|&argument| self.ast.is_symbol(argument))
        {
            return fault(place, "Minora does not differentiate {}", "write out the derivative");
        }
        let primed = self.primed(function, position, arguments.len());
        let op = if matches!(op, Op::Indexed(_)) { Op::Indexed(primed) } else { Op::Applied(primed) };
        Ok(self.ast.push(op, &arguments, place))
    }

    /// The derivative of a node, given those of its children.
    fn chain_rule(&mut self, id: Id, inner: &[Id]) -> Result<Id> {
        let (place, children) = (self.ast.place(id), self.ast.children(id).to_vec());
        let mut terms = Vec::new();
        match self.ast.op(id) {
            Op::Given => return Ok(self.ast.given(inner[0], &children[1..], place)),
            Op::Remainder => return Ok(id),
            // The derivative of an inverse is -A^-1 A' A^-1.
            Op::Inverse if inner.iter().any(|&own| own != Ast::ZERO) => {
                return Ok(self.ast.push(Op::Inverse, inner, place));
            }
            Op::Entry(at) if inner[0] != Ast::ZERO => {
                let (slopes, at) = (self.ast.children(inner[0]).to_vec(), at as usize);
                let order = slopes.len().isqrt();
                self.charge(slopes.len(), place)?;
                for (own, &slope) in slopes.iter().enumerate().filter(|own| *own.1 != Ast::ZERO) {
                    let entries = [at - at % order + own / order, own % order * order + at % order];
                    let [left, right] =
                        entries.map(|entry| self.ast.push(Op::Entry(entry as u32), &children, place));
                    terms.push(self.ast.push(Op::Product, &[left, slope, right], place));
                }
                let sum = self.ast.sum(terms, place);
                return Ok(self.ast.negative(sum, place));
            }
            _ => {}
        }
        for (at, &inner) in inner.iter().enumerate().filter(|(_, inner)| **inner != Ast::ZERO) {
            let outer = match self.ast.op(id) {
                Op::Group | Op::Sum => Ast::ONE,
                Op::Negative => self.ast.negative(Ast::ONE, place),
                Op::Reciprocal => {
                    let square = self.ast.push(Op::Product, &[id, id], place);
                    self.ast.negative(square, place)
                }
                Op::Product => {
                    self.charge(children.len(), place)?;
                    self.ast.push(
                        Op::Product,
                        &[&children[..at], &[Ast::ONE], &children[at + 1..]].concat(),
                        place,
                    )
                }
                Op::Power if at == 0 => {
                    let minus_one = self.ast.negative(Ast::ONE, place);
                    let lowered = self.ast.sum(vec![children[1], minus_one], place);
                    let power = self.ast.push(Op::Power, &[children[0], lowered], place);
                    self.ast.times(children[1], power, place)
                }
                Op::Power if self.constant(children[0]) == Some(Constant::Euler) => id,
                Op::Power => {
                    let logarithm = self.ast.call("log", &children[..1], place);
                    self.ast.times(id, logarithm, place)
                }
                // The cofactor: the entry's row is replaced by a unit vector.
                Op::Determinant => {
                    self.charge(children.len(), place)?;
                    let (order, mut entries) = (children.len().isqrt(), children.clone());
                    entries[at - at % order..][..order].fill(Ast::ZERO);
                    entries[at] = Ast::ONE;
                    self.ast.push(Op::Determinant, &entries, place)
                }
                Op::Call(_) | Op::Applied(_) | Op::Indexed(_) => self.outer_derivative(id, at)?,
                _ => return fault(place, "Minora does not differentiate {}", "write out the derivative"),
            };
            terms.push(self.ast.times(outer, inner, place));
        }
        Ok(self.ast.sum(terms, place))
    }

    /// The derivative by a symbol.
    pub(crate) fn derivative(&mut self, value: &Value, variable: Id, place: Place) -> Result<Value> {
        let Some(spelled) = self.ast.spelled(variable).filter(|_| self.ast.is_symbol(variable)) else {
            return fault(place, "{} differentiates by something that is no symbol", "name the variable");
        };
        self.rewritten(value, place, |this, id, inner| match this.ast.op(id) {
            _ if this.ast.is_symbol(id) && this.ast.spelled(id).as_ref() == Some(&spelled) => Ok(Ast::ONE),
            Op::Name(name)
                if this.symbols.dependent.get(&name).is_some_and(|&own| **this.ast.text(own) == *spelled) =>
            {
                let primed = this.primed(name, 0, 1);
                this.symbols.dependent.insert(primed, this.symbols.dependent[&name]);
                Ok(this.ast.push(Op::Name(primed), &[], place))
            }
            _ => this.chain_rule(id, inner),
        })
    }

    /// The variables of `diff(f, x, 2, y)` or `D[f, {x, 2}]`, each as often as it counts.
    fn variables(&mut self, arguments: &[Value], place: Place) -> Option<Vec<Id>> {
        let mut variables = Vec::new();
        for argument in arguments {
            let is_pair = matches!(argument, Value::List(list) if list.depth == 1 && list.items.len() == 2);
            let leaves = argument.leaves();
            // A list of variables asks for a gradient.
            if leaves.len() > 1 && !(is_pair && self.sizes(&leaves[1..]).is_some()) {
                return None;
            }
            for leaf in leaves {
                let id = self.scalar(&leaf, place).ok()?;
                match self.ast.integer(id) {
                    Some(order @ 0..=MAX_ORDER) => {
                        let last = variables.pop()?;
                        variables.extend(std::iter::repeat_n(last, order as usize));
                    }
                    _ => variables.push(Some(id).filter(|&id| self.ast.is_symbol(id))?),
                }
            }
        }
        (!arguments.is_empty()).then_some(variables)
    }

    /// The variable of a value that is one function of one symbol, for a derivative that names none.
    fn only_variable(&mut self, value: &Value, place: Place) -> Option<Value> {
        let id = self.scalar(value, place).ok()?;
        match (self.ast.op(id), self.ast.children(id)) {
            (Op::Name(name), _) => {
                self.symbols.dependent.get(&name).map(|&own| self.ast.push(Op::Name(own), &[], place))
            }
            (Op::Applied(_), &[only]) => self.ast.is_symbol(only).then_some(only),
            _ => None,
        }
        .map(Value::Scalar)
    }

    /// `diff` and its kin, or nothing if the arguments are not those of a derivative.
    /// With `is_noun`, a bare name is a function of the variable.
    pub(crate) fn diff(&mut self, arguments: &[Value], is_noun: bool, place: Place) -> Result<Option<Value>> {
        let Some((value, rest)) = arguments.split_first() else { return Ok(None) };
        let is_order = |own: &Value| own.as_scalar().is_some_and(|id| self.ast.integer(id).is_some());
        let implied =
            (rest.len() < 2 && rest.iter().all(is_order)).then(|| self.only_variable(value, place)).flatten();
        // Wolfram's `D[f, {{x, y}}]`.
        if let [Value::List(outer)] = rest
            && let [variables @ Value::List(_)] = &outer.items[..]
            && self.semantics.calls_with_square_brackets
        {
            return self.of_matrix(
                minora_syntax::semantics::OfMatrix::Gradient,
                &[value.clone(), variables.clone()],
                place,
            );
        }
        let Some(variables) = self.variables(&[Vec::from_iter(implied), rest.to_vec()].concat(), place)
        else {
            return Ok(None);
        };
        let name = if let Value::Scalar(id) = value { self.ast.as_name(*id) } else { None };
        if let (Some(name), [variable, others @ ..]) =
            (name.filter(|name| is_noun && !self.symbols.dependent.contains_key(name)), &variables[..])
            && let Some(variable) = self
                .ast
                .as_name(*variable)
                .filter(|&own| own != name && others.iter().all(|other| other == variable))
        {
            let (time, function, variable) = (variable, self.ast.text(name), self.ast.text(variable));
            let primed = format!("{function}{}", "'".repeat(variables.len()));
            let order = if others.is_empty() { String::new() } else { variables.len().to_string() };
            let named = if &**variable == "t" {
                primed.clone()
            } else {
                format!("d{order}{function}_d{variable}{order}")
            };
            self.ast.notes.on("derivative", || format!("a derivative is a name of its own, such as {named}"));
            let [named, primed] = [named, primed].map(|own| self.ast.intern(&own));
            self.symbols.derivatives.insert(named, (primed, time));
            self.symbols.declared.insert(named);
            return Ok(Some(Value::Scalar(self.ast.push(Op::Name(named), &[], place))));
        }
        let derivative = variables
            .iter()
            .try_fold(value.clone(), |value, &variable| self.derivative(&value, variable, place))?;
        if is_noun && self.semantics.juxtaposes && matches!(derivative, Value::Scalar(Ast::ZERO)) {
            return doubt(
                place,
                "{} is zero, unless its names are functions",
                "write each function with its argument, as in x(t)",
            );
        }
        Ok(Some(derivative))
    }

    pub(crate) fn jacobian(&mut self, functions: &Value, variables: &Value, place: Place) -> Result<Value> {
        let (functions, variables) = (self.grid(functions, place)?, self.grid(variables, place)?);
        let mut entries = Vec::new();
        for &variable in &variables.entries {
            entries.extend(formulas(&self.derivative(&Value::Matrix(functions.clone()), variable, place)?));
        }
        Ok(Grid::new(entries, [variables.entries.len(), functions.entries.len()], self.semantics.algebra)
            .transposed()
            .into())
    }
}
