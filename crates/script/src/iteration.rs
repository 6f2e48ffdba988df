//! Comprehensions, tables, sums and products: a formula for each value of a variable.

use std::rc::Rc;

use itertools::Itertools;
use minora_model::Place;
use minora_source::Result;
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::semantics::{Flat, Gather, Scoping};

use crate::evaluator::{Evaluator, Jump, scalars};
use crate::refusals::wrong_arguments;
use crate::value::{Grid, Listing, Value};

/// A variable, if there is one, and what says which values it takes.
type Range = (Option<Id>, Vec<Id>);

impl Evaluator<'_> {
    fn gather_clauses(
        &mut self,
        item: Id,
        clauses: &[Id],
        out: &mut Vec<Value>,
        lengths: &mut Vec<usize>,
    ) -> Result<()> {
        let Some((&clause, rest)) = clauses.split_first() else {
            out.push(self.lazy(item)?);
            return Ok(());
        };
        if self.ast.op(clause) != Op::For {
            return if self.holds(clause)? { self.gather_clauses(item, rest, out, lengths) } else { Ok(()) };
        }
        let [target, items] = self.ast.pair(clause);
        let turns = self.value(items).and_then(|whole| self.items(&whole, self.ast.place(items)))?;
        lengths.push(turns.len());
        let each = |this: &mut Self| {
            for turn in turns {
                this.step(this.ast.place(clause))?;
                this.store(target, turn, target)?;
                this.gather_clauses(item, rest, out, lengths)?;
            }
            Ok(Value::Nothing)
        };
        self.scoped(self.scope_of(target), each).map(drop)
    }

    /// `[item for x in items if condition]`.
    pub(crate) fn comprehension(&mut self, parts: &[Id], is_matrix: bool, place: Place) -> Result<Value> {
        let (mut items, mut lengths) = (Vec::new(), Vec::new());
        self.gather_clauses(parts[0], &parts[1..], &mut items, &mut lengths)?;
        match (scalars(&items), &lengths[..]) {
            (Some(entries), &[height, width, ..])
                if is_matrix && parts.len() == 3 && entries.len() == height * width =>
            {
                Ok(Grid::new(entries, [height, width], self.semantics.algebra).into())
            }
            _ => self.list(items, place),
        }
    }

    /// The ranges of `{i, 1, n}`, `(i, 1, n)`, `i = 1..n`, `i in list` or `i, 1, n`, unless the arguments are something else.
    fn ranges(&self, arguments: &[Id], gather: Gather) -> Option<Vec<Range>> {
        let named = |parts: &[Id]| match parts {
            [name, rest @ ..] if !rest.is_empty() => {
                self.ast.as_name(*name).map(|_| (Some(*name), rest.to_vec()))
            }
            _ => Some((None, parts.to_vec()))
                .filter(|_| !matches!(gather, Gather::Sum | Gather::Product) && parts.len() == 1),
        };
        let is_one = |id: &Id| matches!(self.ast.op(*id), Op::List | Op::Equation | Op::In);
        match arguments {
            [] => None,
            _ if arguments.iter().all(is_one) => {
                arguments.iter().map(|&own| named(self.ast.children(own))).collect()
            }
            _ => named(arguments).map(|range| vec![range]),
        }
    }

    fn values_of(&mut self, range: &[Id], place: Place) -> Result<Vec<Value>> {
        match &self.looking(|this| this.values(range))?[..] {
            [items @ (Value::List(_) | Value::Matrix(_))] => self.items(items, place),
            [to] => self.steps(&Value::Scalar(Ast::ONE), None, to, place),
            [from, to] => self.steps(from, None, to, place),
            [from, to, step] => self.steps(from, Some(step), to, place),
            _ => wrong_arguments(place),
        }
    }

    fn over_ranges(&mut self, gather: Gather, body: Id, ranges: &[Range], place: Place) -> Result<Value> {
        let Some(((variable, range), inner)) = ranges.split_first() else {
            return self.run(body).and_then(|value| {
                if gather == Gather::Nothing { Ok(Value::Nothing) } else { self.forced(value) }
            });
        };
        let (name, mut all) = (variable.and_then(|variable| self.ast.as_name(variable)), Vec::new());
        // An earlier formula may have the variable as a symbol.
        let is_symbol =
            name.is_some_and(|name| self.free.contains(&name) || self.symbols.declared.contains(&name));
        for turn in self.values_of(range, place)? {
            self.step(place)?;
            let mut scope = variable.map(|variable| self.scope_of(variable)).unwrap_or_default();
            scope.names.values_mut().for_each(|value| *value = Some(turn.clone()));
            let symbol = name.zip(turn.as_scalar()).filter(|_| is_symbol);
            let value = self.scoped(scope, |this| {
                if let Some((name, turn)) = symbol.filter(|_| this.semantics.scoping == Scoping::Global) {
                    this.late.set(name, Some(turn));
                }
                this.over_ranges(gather, body, inner, place)
            })?;
            all.push(match symbol.filter(|_| !matches!(value, Value::Nothing)) {
                Some((name, turn)) => self.substituted(
                    &value,
                    &[(self.ast.text(name).to_string(), turn)].into_iter().collect(),
                    place,
                )?,
                None => value,
            });
            if matches!(self.jump, Some(Jump::Break)) && !inner.is_empty() || self.is_loop_left() {
                break;
            }
        }
        let all = all
            .into_iter()
            .flat_map(|item| item.as_list(Listing::Sequence).map(<[Value]>::to_vec).unwrap_or(vec![item]))
            .collect();
        match gather {
            Gather::List => self.list(all, place),
            Gather::Sequence => self.list_of(Listing::Sequence, all, place),
            Gather::Sum | Gather::Product => self.total(gather, all, place),
            Gather::Nothing => Ok(Value::Nothing),
        }
    }

    /// The sum or the product of some values.
    fn total(&mut self, gather: Gather, items: Vec<Value>, place: Place) -> Result<Value> {
        let (op, none) = if gather == Gather::Sum { (Op::Sum, Ast::ZERO) } else { (Op::Product, Ast::ONE) };
        match scalars(&items) {
            Some(none_at_all) if none_at_all.is_empty() => Ok(Value::Scalar(none)),
            Some(scalars) => Ok(Value::Scalar(self.ast.push(op, &scalars, place))),
            None => self.arithmetic(op, items, place),
        }
    }

    /// `Table`, `seq`, `sum` and their kin.
    pub(crate) fn iterate(&mut self, gather: Gather, arguments: &[Id], place: Place) -> Result<Value> {
        let Some((&body, rest)) = arguments.split_first() else { return wrong_arguments(place) };
        if let Some(mut ranges) = self.ranges(rest, gather) {
            let has_break = self.ast.reached([body]).into_iter().any(|id| self.ast.op(id) == Op::Break);
            if ranges.len() > 1 && has_break {
                return wrong_arguments(place);
            } else if self.semantics.joins_lists {
                // SymPy has the innermost first.
                ranges.reverse();
            }
            let value = self.over_ranges(gather, body, &ranges, place)?;
            let returned = self.jump.take_if(|_| gather == Gather::Nothing);
            return Ok(if let Some(Jump::Return(value)) = returned { value } else { value });
        }
        let (values, by_columns) = (self.values(arguments)?, self.semantics.scoping == Scoping::Sealed);
        let side = values.get(1).filter(|_| by_columns).map(|side| self.whole(side));
        match (&values[..], side) {
            _ if !matches!(gather, Gather::Sum | Gather::Product) => wrong_arguments(place),
            ([Value::Matrix(grid)], None) | ([Value::Matrix(grid), _], Some(Some(1 | 2)))
                if by_columns && (side.is_some() || !grid.is_flat()) =>
            {
                let (lines, flat) = if side == Some(Some(2)) {
                    (Rc::clone(grid), Flat::Column)
                } else {
                    (Rc::new(grid.transposed()), Flat::Row)
                };
                let op = if gather == Gather::Sum { Op::Sum } else { Op::Product };
                let totals = lines
                    .entries
                    .chunks(lines.width.max(1))
                    .map(|line| self.ast.push(op, line, place))
                    .collect_vec();
                Ok(Value::Matrix(Rc::new(Grid::vector(totals, grid.algebra)).oriented(flat)))
            }
            ([only @ Value::Scalar(_)], _) => Ok(only.clone()),
            ([whole], _) => self.items(whole, place).and_then(|items| self.total(gather, items, place)),
            ([whole, start], _) if self.semantics.joins_lists => {
                let items = [vec![start.clone()], self.items(whole, place)?].concat();
                self.total(gather, items, place)
            }
            _ => wrong_arguments(place),
        }
    }
}
