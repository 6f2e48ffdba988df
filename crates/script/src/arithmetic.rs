//! `+`, `*`, `/` and `^` where an operand is a matrix, a list or an equation.

use std::rc::Rc;

use minora_model::Place;
use minora_source::{Result, doubt, fault};
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::semantics::{Algebra, Binding, Constant, ScalarSum};
use minora_syntax::words::is_rare_function;

use crate::evaluator::Evaluator;
use crate::matrices::mismatch;
use crate::value::{Grid, Listing, Origin, Value};

pub fn sum_of(ast: &mut Ast, a: Id, b: Id, place: Place) -> Id {
    ast.sum(vec![a, b], place)
}

pub fn power_of(ast: &mut Ast, base: Id, exponent: Id, place: Place) -> Id {
    ast.push(Op::Power, &[base, exponent], place)
}

fn no_matrix<T>(place: Place) -> Result<T> {
    fault(
        place,
        "{} computes with a Python list, which is no matrix",
        "write Matrix(...) or array(...) around the list",
    )
}

impl Evaluator<'_> {
    /// The value of an arithmetic node whose children have these values.
    pub(crate) fn arithmetic(&mut self, op: Op, values: Vec<Value>, place: Place) -> Result<Value> {
        if self.setting.is_sure && self.semantics.joins_lists && values.iter().any(Self::is_text) {
            let count =
                values.get(1).and_then(|count| self.whole(count)).filter(|count| (0..1000).contains(count));
            match (op, count) {
                (Op::Sum, _) if values.iter().all(|own| Self::is_text(own) || !matches!(own, Value::Scalar(id) if self.ast.is_symbol(*id) || self.plain_number(*id).is_some())) => return self.list_of(Listing::Words, values, place),
                (Op::Product, Some(count)) if values.len() == 2 => return self.list_of(Listing::Words, vec![values[0].clone(); count as usize], place),
                _ => {}
            }
        }
        let mut values = values
            .into_iter()
            .map(|value| match value {
                Value::Text(text) => self.parsed(text),
                other => Ok(other),
            })
            .collect::<Result<Vec<_>>>()?
            .into_iter();
        let first = values.next().unwrap_or(Value::Nothing);
        match op {
            Op::Negative => self.negated(&first, place),
            Op::Reciprocal => self.reciprocal(&first, place),
            Op::Sum => values.try_fold(first, |sum, term| self.plus(&sum, &term, place)),
            Op::Product => values.try_fold(first, |product, factor| self.times(&product, &factor, place)),
            Op::Power => values.try_fold(first, |base, exponent| self.power(&base, &exponent, place)),
            _ => Ok(first),
        }
    }

    /// Refuses arithmetic on a Python list, unless it only stands for brackets around one formula.
    fn ensure_no_list(&self, value: &Value, place: Place) -> Result<()> {
        let is_list = matches!(value, Value::List(list) if list.size != 1 || list.depth > 1);
        if is_list && self.semantics.joins_lists { no_matrix(place) } else { Ok(()) }
    }

    pub(crate) fn negated(&mut self, value: &Value, place: Place) -> Result<Value> {
        self.ensure_no_list(value, place)?;
        self.map(value, place, &mut |this, entry| Ok(this.ast.negative(entry, place)))
    }

    pub(crate) fn reciprocal(&mut self, value: &Value, place: Place) -> Result<Value> {
        self.ensure_no_list(value, place)?;
        if !matches!(value, Value::Scalar(_))
            && value.size() > 1
            && self.grid(value, place)?.algebra == Algebra::Matrix
        {
            return self.inverse(value, place);
        }
        self.ensure_each_entry_is_meant(value, place)?;
        self.map(value, place, &mut |this, entry| Ok(this.ast.push(Op::Reciprocal, &[entry], place)))
    }

    /// Refuses to act on each entry of `{{a, b}, {c, d}}`, unless more than its braces shows the Wolfram Language.
    fn ensure_each_entry_is_meant(&mut self, value: &Value, place: Place) -> Result<()> {
        if self.semantics.calls_with_square_brackets
            && !self.setting.is_sure
            && value.size() > 1
            && !self.grid(value, place)?.is_vector
        {
            return doubt(
                place,
                "the Wolfram Language applies {} to each entry, and mathematics to the matrix",
                "write A.B, Inverse[A] or MatrixPower[A, n]; for each entry, add --from mathematica",
            );
        }
        Ok(())
    }

    /// Applies an operation to both sides of an equation, if an operand is one.
    fn on_sides(
        &mut self,
        [a, b]: [&Value; 2],
        place: Place,
        operation: fn(&mut Self, &Value, &Value, Place) -> Result<Value>,
    ) -> Option<Result<Value>> {
        let side = |value: &Value, side: usize| {
            if let Value::Equation(sides) = value { sides[side].clone() } else { value.clone() }
        };
        (matches!(a, Value::Equation(_)) || matches!(b, Value::Equation(_))).then(|| {
            let left = operation(self, &side(a, 0), &side(b, 0), place)?;
            Ok(Value::equation(left, operation(self, &side(a, 1), &side(b, 1), place)?))
        })
    }

    pub(crate) fn plus(&mut self, a: &Value, b: &Value, place: Place) -> Result<Value> {
        if let Some(equation) = self.on_sides([a, b], place, Self::plus) {
            return equation;
        }
        match (a, b) {
            (Value::Scalar(a), Value::Scalar(b)) => {
                Ok(Value::Scalar(self.ast.push(Op::Sum, &[*a, *b], place)))
            }
            (Value::List(a), Value::List(b)) if self.semantics.joins_lists => {
                // Without a sign of Python, a sum of nested lists is meant as one of matrices.
                if !self.setting.is_sure && !a.items.iter().chain(&b.items).all(Value::has_equation) {
                    return no_matrix(place);
                }
                self.list([&a.items[..], &b.items].concat(), place)
            }
            (Value::Scalar(scalar), matrix) | (matrix, Value::Scalar(scalar)) => {
                self.ensure_no_list(matrix, place)?;
                self.plus_scalar(matrix, *scalar, place)
            }
            _ => {
                let (a, b) = (self.grid(a, place)?, self.grid(b, place)?);
                if a.shape() != b.shape()
                    && a.algebra == Algebra::Matrix
                    && self.semantics.scalar_sum != ScalarSum::EachEntry
                {
                    return mismatch("a sum", [&a, &b], place);
                }
                self.zip([&a, &b], place, sum_of)
            }
        }
    }

    fn plus_scalar(&mut self, matrix: &Value, scalar: Id, place: Place) -> Result<Value> {
        let grid = self.grid(matrix, place)?;
        self.ensure_scalar_is_meant(scalar, &grid)?;
        let multiple = self.multiple_of_identity(scalar, 0).filter(|_| grid.entries.len() > 1);
        let mut bare = scalar;
        while matches!(self.ast.op(bare), Op::Group | Op::Negative) {
            bare = self.ast.children(bare)[0];
        }
        let name = self.ast.as_name(bare).filter(|_| {
            multiple.is_none()
                && grid.entries.len() > 1
                && !self.is_declared(bare)
                && self.constant(bare).is_none()
        });
        if name.is_some_and(|name| self.ast.text(name).starts_with(char::is_uppercase))
            && self.semantics.declares_symbols
            && self.is_complete()
        {
            return fault(
                self.ast.place(bare),
                "{} is added to a matrix, and the script does not define it",
                "paste its definition too",
            );
        } else if self.semantics.binding == Binding::Declarative
            && multiple.is_none()
            && grid.entries.len() > 1
        {
            self.note_unshaped(
                &Value::Scalar(bare),
                [Some(grid.height), Some(grid.width).filter(|&width| width > 1)],
                place,
            );
        }
        let rule =
            if grid.algebra == Algebra::Array { ScalarSum::EachEntry } else { self.semantics.scalar_sum };
        let diagonal = match (multiple, rule) {
            _ if grid.entries.len() == 1 => {
                return self.zip([&grid, &grid.with_entries(vec![scalar])], place, sum_of);
            }
            (Some(multiple), _)
                if !(self.setting.is_sure && grid.algebra == Algebra::Array)
                    && rule != ScalarSum::Diagonal =>
            {
                self.ast.notes.add("beside a matrix, I is read as the identity");
                multiple
            }
            (_, ScalarSum::Diagonal) if grid.height == grid.width => scalar,
            (_, ScalarSum::EachEntry) => {
                self.ensure_each_entry_is_meant(matrix, place)?;
                return self.zip([&grid, &Grid::new(vec![scalar], [1, 1], grid.algebra)], place, sum_of);
            }
            _ => {
                return fault(
                    place,
                    "{} adds a matrix and one value",
                    "multiply the value by an identity matrix, or define it as a matrix",
                );
            }
        };
        let grid = self.square(matrix, place)?;
        self.charge(grid.entries.len(), place)?;
        let entry = |row, column| {
            if row == column {
                sum_of(self.ast, grid.get(row, column), diagonal, place)
            } else {
                grid.get(row, column)
            }
        };
        Ok(Grid::from_fn(grid.shape(), grid.algebra, entry).into())
    }

    /// The c of a formula that is written as c*I, where I is no symbol of the script's.
    fn multiple_of_identity(&mut self, id: Id, depth: usize) -> Option<Id> {
        let mut children = self.ast.children(id).to_vec();
        match self.ast.op(id) {
            Op::Name(name) if !self.is_declared(id) => {
                let text = self.ast.text(name);
                (&**text == "I" || self.semantics.binding == Binding::Declarative && text.starts_with("I_"))
                    .then_some(Ast::ONE)
            }
            Op::Group | Op::Negative | Op::Product if depth < 8 => {
                let (at, multiple) = (0..children.len())
                    .find_map(|at| Some((at, self.multiple_of_identity(children[at], depth + 1)?)))?;
                children[at] = multiple;
                Some(self.ast.rebuilt(id, &children))
            }
            _ => None,
        }
    }

    /// Refuses a call such as `magic(3)` beside a matrix, since it may well be a matrix itself.
    fn ensure_scalar_is_meant(&self, scalar: Id, grid: &Grid) -> Result<()> {
        let mut call = scalar;
        while matches!(self.ast.op(call), Op::Group | Op::Negative) {
            call = self.ast.children(call)[0];
        }
        let is_sized = matches!(self.ast.op(call), Op::Applied(name) if self.ast.text(name).len() > 2 && !is_rare_function(self.ast.text(name)))
            && self.ast.children(call).iter().all(|&size| self.ast.integer(size) == Some(grid.height as i64));
        if is_sized {
            return doubt(
                self.ast.place(call),
                "{} is not a call that Minora knows, and could be a matrix",
                "write out its entries",
            );
        }
        Ok(())
    }

    /// A matrix times one value, in either order.
    pub(crate) fn scaled(&mut self, [a, b]: [&Value; 2], place: Place) -> Result<Value> {
        let (matrix, factor) =
            if a.size() == 1 && b.size() != 1 || matches!(a, Value::Scalar(_)) { (b, a) } else { (a, b) };
        let (grid, scalar) = (self.grid(matrix, place)?, self.scalar(factor, place)?);
        self.ensure_scalar_is_meant(scalar, &grid)?;
        self.charge(grid.entries.len(), place)?;
        let entries = grid.entries.iter().map(|&entry| self.ast.times(scalar, entry, place)).collect();
        let name = self.ast.as_name(scalar).filter(|_| std::ptr::eq(factor, b));
        let origin = name.map_or(Origin::None, |name| Origin::Scaled(grid.plain(), name));
        Ok(Value::Matrix(Rc::new(Grid { origin, ..grid.with_entries(entries) })))
    }

    pub(crate) fn times(&mut self, a: &Value, b: &Value, place: Place) -> Result<Value> {
        if let Some(equation) = self.on_sides([a, b], place, Self::times) {
            return equation;
        }
        match (a, b) {
            (Value::Scalar(a), Value::Scalar(b)) => {
                Ok(Value::Scalar(self.ast.push(Op::Product, &[*a, *b], place)))
            }
            (Value::List(list), Value::Scalar(count)) | (Value::Scalar(count), Value::List(list))
                if self.semantics.joins_lists =>
            {
                match self.whole(&Value::Scalar(*count)).and_then(|count| usize::try_from(count).ok()) {
                    Some(count) if self.setting.is_sure => {
                        self.charge(list.size.max(1).saturating_mul(count), place)?;
                        self.list(
                            list.items.iter().cycle().take(count * list.items.len()).cloned().collect(),
                            place,
                        )
                    }
                    _ if list.size == 1 => self.scaled([a, b], place),
                    _ => no_matrix(place),
                }
            }
            (Value::Scalar(_), other) | (other, Value::Scalar(_)) => {
                // In a book a number stands before a matrix, and is no capital.
                let grid = self.grid(other, place)?;
                if self.semantics.binding == Binding::Declarative && !grid.is_flat() {
                    self.note_unshaped(b, [Some(grid.width), None], place);
                    if a.as_scalar().is_some_and(|own| {
                        self.string(own).starts_with(char::is_uppercase) && self.is_given_unknown(own)
                    }) {
                        self.note_unshaped(a, [None, Some(grid.height)], place);
                    }
                }
                self.scaled([a, b], place)
            }
            (Value::List(_), Value::List(_)) if self.semantics.joins_lists => no_matrix(place),
            _ => {
                let (left, right) = (self.grid(a, place)?, self.grid(b, place)?);
                if left.algebra == Algebra::Matrix && right.algebra == Algebra::Matrix {
                    return self.dot(a, b, place);
                }
                self.ensure_each_entry_is_meant(a, place)?;
                self.zip([&left, &right], place, Ast::times)
            }
        }
    }

    pub(crate) fn power(&mut self, base: &Value, exponent: &Value, place: Place) -> Result<Value> {
        self.ensure_no_list(base, place)?;
        let letter = if let Value::Scalar(id) = exponent {
            self.ast.as_name(*id).map(|name| self.ast.text(name).to_string())
        } else {
            None
        };
        match (base, letter.as_deref().filter(|_| self.semantics.binding == Binding::Declarative)) {
            (Value::Scalar(id), _)
                if exponent.size() > 1 && self.grid(exponent, place)?.algebra == Algebra::Matrix =>
            {
                let is_euler = self.constant(*id) == Some(Constant::Euler)
                    || self.semantics.binding == Binding::Declarative && &*self.string(*id) == "e";
                if is_euler {
                    return self.exponential(exponent, place);
                }
                fault(place, "{} has a matrix in its exponent", "only Euler's number may have one")
            }
            (Value::Matrix(_) | Value::List(_), Some("T" | "t")) if base.size() > 1 => {
                self.transpose(base, place)
            }
            (Value::Matrix(_) | Value::List(_), Some("H")) if base.size() > 1 => self.adjoint(base, place),
            _ if base.size() > 1 && self.grid(base, place)?.algebra == Algebra::Matrix => {
                self.matrix_power(base, exponent, place)
            }
            _ => {
                self.ensure_each_entry_is_meant(base, place)?;
                self.each([base, exponent], place, power_of)
            }
        }
    }

    /// Combines two values entry by entry.
    pub(crate) fn each(
        &mut self,
        [a, b]: [&Value; 2],
        place: Place,
        combine: fn(&mut Ast, Id, Id, Place) -> Id,
    ) -> Result<Value> {
        if let (Value::Scalar(a), Value::Scalar(b)) = (a, b) {
            return Ok(Value::Scalar(combine(self.ast, *a, *b, place)));
        }
        let (a, b) = (self.grid(a, place)?, self.grid(b, place)?);
        self.zip([&a, &b], place, combine)
    }
}
