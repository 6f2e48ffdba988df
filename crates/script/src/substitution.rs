//! Rewrites formulas from their leaves upwards, and substitutes in them.

use minora_model::Place;
use minora_source::{Result, doubt, fault};
use minora_syntax::ast::{Id, Op};
use minora_syntax::semantics::{Binding, Operand, Scoping};
use rustc_hash::FxHashMap;

use crate::evaluator::{Evaluator, unusable};
use crate::value::Value;

pub fn formulas(value: &Value) -> Vec<Id> {
    match value {
        Value::Scalar(id) => vec![*id],
        Value::Matrix(grid) => grid.entries.clone(),
        Value::List(list) => list.items.iter().flat_map(formulas).collect(),
        Value::Equation(sides) => sides.iter().flat_map(formulas).collect(),
        _ => Vec::new(),
    }
}

/// The new node for each node so far.
type Images = FxHashMap<Id, Id>;

impl Evaluator<'_> {
    /// Rewrites all formulas of a value from their leaves up. `rule` gets each node with the images of its children.
    pub(crate) fn rewritten(
        &mut self,
        value: &Value,
        place: Place,
        mut rule: impl FnMut(&mut Self, Id, &[Id]) -> Result<Id>,
    ) -> Result<Value> {
        let value = &if let Value::Text(text) = value { self.parsed(*text)? } else { value.clone() };
        let (nodes, mut images) = (self.ast.reached(formulas(value)), Images::default());
        self.charge(nodes.len(), place)?;
        for id in nodes {
            let children: Vec<Id> = self.ast.children(id).iter().map(|child| images[child]).collect();
            images.insert(id, rule(self, id, &children)?);
        }
        if images.iter().all(|(id, image)| id == image) {
            return Ok(value.clone());
        }
        self.map(value, place, &mut |_, id| Ok(images.get(&id).copied().unwrap_or(id)))
    }

    /// Puts formulas for symbols, all at once. The symbols are given as they are spelled.
    pub(crate) fn substituted(
        &mut self,
        value: &Value,
        rules: &FxHashMap<String, Id>,
        place: Place,
    ) -> Result<Value> {
        self.rewritten(value, place, |this, id, children| {
            this.replaced(id, children, place, |_, symbol| rules.get(symbol).copied())
        })
    }

    /// The formula that `rule` has for a node that is a symbol, or else the node with other children.
    pub(crate) fn replaced(
        &mut self,
        id: Id,
        children: &[Id],
        place: Place,
        mut rule: impl FnMut(&Self, &str) -> Option<Id>,
    ) -> Result<Id> {
        let variable = self.ast.as_name(id).and_then(|name| self.symbols.dependent.get(&name));
        let spelled = self.ast.is_symbol(id).then(|| self.ast.spelled(id)).flatten();
        match spelled.and_then(|spelled| rule(self, &spelled)) {
            Some(formula) => Ok(formula),
            None if variable.is_some_and(|&variable| rule(self, self.ast.text(variable)).is_some()) => fault(
                place,
                "{} changes the argument of a function that is written without it",
                "write the function with its argument",
            ),
            None if matches!(self.ast.op(id), Op::Applied(_) | Op::Indexed(_))
                && children != self.ast.children(id) =>
            {
                let indices = children.iter().map(|&index| self.as_index(index)).collect::<Vec<_>>();
                Ok(self.ast.rebuilt(id, &indices))
            }
            None => Ok(self.ast.rebuilt(id, children)),
        }
    }

    /// Pairs each symbol in `old` with the formula at its position in `new`.
    fn rules(&mut self, old: &Value, new: &Value, place: Place) -> Result<Vec<(String, Id)>> {
        let (old, mut new) = (old.leaves(), new.leaves());
        // One value goes to each symbol of a matrix.
        if new.len() == 1 && self.semantics.scoping == Scoping::Sealed {
            new.resize(old.len(), new[0].clone());
        }
        if old.len() != new.len() {
            return fault(
                place,
                "{} does not have one value for each symbol",
                "list as many values as symbols",
            );
        }
        let mut rule = |old: &Value, new: &Value| {
            let (old, new) = (self.scalar(old, place)?, self.scalar(new, place)?);
            match self.ast.spelled(old).filter(|_| self.ast.is_symbol(old)) {
                Some(symbol) => Ok((symbol, new)),
                None => fault(
                    place,
                    "{} replaces more than a symbol",
                    "give that part a name, and replace the name",
                ),
            }
        };
        old.iter().zip(&new).map(|(old, new)| rule(old, new)).collect()
    }

    /// The rules in an equation, a pair, or a list of those.
    fn listed_rules(&mut self, rules: &Value, place: Place) -> Result<Vec<(String, Id)>> {
        match rules {
            Value::Equation(sides) => self.rules(&sides[0], &sides[1], place),
            Value::List(pair) if pair.depth == 1 && pair.items.len() == 2 => {
                self.rules(&pair.items[0], &pair.items[1], place)
            }
            Value::List(list) => Ok(list
                .items
                .iter()
                .map(|rule| self.listed_rules(rule, place))
                .collect::<Result<Vec<_>>>()?
                .concat()),
            _ => unusable(rules, "a substitution", place),
        }
    }

    /// `subs` and its kin.
    pub(crate) fn substitute(
        &mut self,
        arguments: &[Value],
        operand: Operand,
        place: Place,
    ) -> Result<Value> {
        let split = if operand == Operand::First { arguments.split_first() } else { arguments.split_last() };
        let Some((value, rest)) = split else { return fault(place, "{} needs a formula", "give it one") };
        // The Wolfram Language gives one result for each list of rules.
        if let [Value::List(all)] = rest
            && self.semantics.calls_with_square_brackets
            && !all.items.is_empty()
            && all.items.iter().all(|own| matches!(own, Value::List(_)))
        {
            let each = all
                .items
                .iter()
                .map(|rules| self.substitute(&[value.clone(), rules.clone()], operand, place))
                .collect::<Result<_>>()?;
            return self.list(each, place);
        }
        let is_for_function =
            |rule: &Value| matches!(rule, Value::Equation(sides) if matches!(sides[1], Value::Definition(_)));
        if let [rules] = rest
            && !rules.leaves().is_empty()
            && rules.leaves().iter().all(is_for_function)
        {
            return rules
                .leaves()
                .iter()
                .try_fold(value.clone(), |value, rule| self.with_function(&value, rule, place));
        }
        let groups = match (rest, operand) {
            ([old, new], Operand::First) | ([new, old], Operand::Last) if !old.has_equation() => {
                vec![self.rules(old, new, place)?]
            }
            _ => rest.iter().map(|rules| self.listed_rules(rules, place)).collect::<Result<_>>()?,
        };
        // Wolfram, Maple and MATLAB put in all values at once, SymPy and Maxima one after the other.
        let is_simultaneous =
            self.semantics.binding == Binding::Late || rest.len() == 2 && !rest[0].has_equation();
        let substituted = groups.into_iter().try_fold(value.clone(), |value, rules| {
            let mentions_symbol = |&id: &Id| {
                self.ast.spelled(id).is_some_and(|spelled| rules.iter().any(|rule| rule.0 == spelled))
            };
            let is_chained = rules.len() > 1
                && self.ast.reached(rules.iter().map(|rule| rule.1)).iter().any(mentions_symbol);
            if is_chained && !is_simultaneous {
                return doubt(
                    place,
                    "the result of {} depends on the order of its substitutions",
                    "make them one at a time",
                );
            }
            self.substituted(&value, &rules.into_iter().rev().collect(), place)
        })?;
        // MATLAB's `subs(A)` and Maxima's `ev` put in the values that names have now.
        let evaluates = rest.is_empty() || self.semantics.keeps_matrices && operand == Operand::First;
        if evaluates && self.semantics.binding == Binding::Early {
            self.with_present_values(&substituted, place)
        } else {
            Ok(substituted)
        }
    }

    /// Puts a function for a name, also in its derivatives, as Wolfram's rule from `DSolve` does.
    fn with_function(&mut self, value: &Value, rule: &Value, place: Place) -> Result<Value> {
        let Value::Equation(sides) = rule else { unreachable!("the caller has a rule") };
        let name = self.scalar(&sides[0], place).map(|own| self.string(own))?;
        if value.as_scalar().is_some_and(|own| self.string(own) == name) {
            return Ok(sides[1].clone());
        }
        self.rewritten(value, place, |this, id, children| {
            let id = this.ast.rebuilt(id, children);
            match this.occurrence(id).filter(|own| own.function == *name) {
                Some(own) => {
                    let function = this.with_primes(&sides[1], own.derivative as usize, place)?;
                    this.call_with(&function, &[Value::Scalar(own.argument)], place)
                        .and_then(|own| this.scalar(&own, place))
                }
                None => Ok(id),
            }
        })
    }

    fn with_present_values(&mut self, value: &Value, place: Place) -> Result<Value> {
        let mut rules = Vec::new();
        for id in self.ast.reached(formulas(value)) {
            if let Op::Name(name) = self.ast.op(id)
                && let Some(present) = self.bound(name, place)?
            {
                rules.push((self.ast.text(name).to_string(), self.scalar(&present, place)?));
            }
        }
        self.substituted(value, &rules.into_iter().collect(), place)
    }
}
