//! Lists as matrices, and the algebra of matrices whose entries stay trees.

use std::rc::Rc;

use itertools::Itertools;
use minora_model::Place;
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::semantics::{Algebra, Binding, Flat, ScalarSum};

use crate::evaluator::{Evaluator, unusable};
use crate::refusals::no_exponent;
use crate::value::{Grid, List, Origin, Value};

pub fn mismatch<T>(what: &str, [a, b]: [&Grid; 2], place: Place) -> Result<T> {
    let message = format!("in {{}}, the sizes do not fit {what}: {} and {}", a.described(), b.described());
    fault(place, message, "check the rows, and whether a vector is a row or a column")
}

/// Refuses a row whose length differs from the first.
pub fn ragged<T>(place: Place, length: usize, first: usize) -> Result<T> {
    let count = |count: usize| format!("{count} {}", if count == 1 { "entry" } else { "entries" });
    fault(
        place,
        format!("the row {{}} has {}, but the first row has {}", count(length), count(first)),
        "give every row the same length; write 0 for a missing entry, and start a title with #",
    )
}

impl Evaluator<'_> {
    /// Whether one index, or iteration, takes the rows of a matrix and not its entries.
    pub(crate) fn has_rows_as_items(&self, grid: &Grid) -> bool {
        !grid.is_vector
            && (grid.algebra == Algebra::Array || self.semantics.binding == Binding::Late && !grid.is_flat())
    }

    /// A value as a matrix or a vector. One formula is 1 x 1.
    pub(crate) fn grid(&mut self, value: &Value, place: Place) -> Result<Rc<Grid>> {
        match value {
            Value::Matrix(grid) => Ok(Rc::clone(grid)),
            Value::List(list) => self.of_list(list).map(Rc::new),
            Value::Scalar(id) => Ok(Rc::new(Grid::new(vec![*id], [1, 1], self.semantics.algebra))),
            Value::Text(text) => self.parsed(*text).and_then(|value| self.grid(&value, place)),
            Value::Pending(_) => self.forced(value.clone()).and_then(|value| self.grid(&value, place)),
            _ => unusable(value, "a matrix", place),
        }
    }

    fn of_list(&mut self, list: &List) -> Result<Grid> {
        let algebra = self.semantics.algebra;
        if list.items.iter().any(|item| !matches!(item, Value::List(_) | Value::Matrix(_)))
            || list.items.is_empty()
        {
            let entries = list.items.iter().map(|item| self.scalar(item, list.place));
            return Ok(Grid::vector(entries.collect::<Result<_>>()?, algebra));
        }
        let (mut entries, mut width) = (Vec::with_capacity(list.size), None);
        for item in &list.items {
            let place = if let Value::List(row) = item { row.place } else { list.place };
            let row = self.grid(item, place)?;
            match *width.get_or_insert(row.entries.len()) {
                // Brackets around a whole matrix add nothing.
                _ if !row.is_vector && list.items.len() == 1 => return Ok(Rc::unwrap_or_clone(row)),
                _ if !row.is_vector && row.height > 1 => return unusable(item, "a row", place),
                first if first != row.entries.len() => return ragged(place, row.entries.len(), first),
                _ => entries.extend(&row.entries),
            }
        }
        Ok(Grid::new(entries, [list.items.len(), width.unwrap_or(0)], algebra))
    }

    /// A value that a call takes as its matrix. A bare name is more likely a matrix that is not defined than 1 x 1.
    pub(crate) fn matrix(&mut self, value: &Value, place: Place) -> Result<Rc<Grid>> {
        if matches!(value, Value::Scalar(id) if self.ast.is_symbol(*id)) {
            return fault(
                place,
                "{} needs a matrix, and the script does not define one",
                "paste its definition too",
            );
        }
        Ok(self.grid(value, place)?.oriented(self.semantics.flat))
    }

    pub(crate) fn square(&mut self, value: &Value, place: Place) -> Result<Rc<Grid>> {
        let grid = self.matrix(value, place)?;
        if grid.height != grid.width || grid.entries.is_empty() {
            return fault(
                place,
                format!("{{}} needs a square matrix, and this one is {}", grid.described()),
                "check its rows",
            );
        }
        Ok(grid)
    }

    /// Combines the entries of two matrices of one shape. One that is 1 x 1 goes with each entry of the other.
    pub(crate) fn zip(
        &mut self,
        [a, b]: [&Grid; 2],
        place: Place,
        combine: fn(&mut Ast, Id, Id, Place) -> Id,
    ) -> Result<Value> {
        let is_alike = a.shape() == b.shape() && (a.is_vector == b.is_vector || a.algebra == Algebra::Matrix);
        if !is_alike && a.entries.len() != 1 && b.entries.len() != 1 {
            return self.broadcast([a, b], place, combine);
        }
        let larger = if a.entries.len() == 1 && (b.entries.len() != 1 || b.is_vector) { b } else { a };
        self.charge(larger.entries.len(), place)?;
        let pairs = a.entries.iter().cycle().zip(b.entries.iter().cycle()).take(larger.entries.len());
        Ok(larger.with_entries(pairs.map(|(&a, &b)| combine(self.ast, a, b, place)).collect()).into())
    }

    /// The same where MATLAB and NumPy repeat a single row or column. To NumPy, a vector is a row.
    fn broadcast(
        &mut self,
        [a, b]: [&Grid; 2],
        place: Place,
        combine: fn(&mut Ast, Id, Id, Place) -> Id,
    ) -> Result<Value> {
        let broadcasts = match a.algebra {
            Algebra::Array => self.semantics.joins_lists && b.algebra == Algebra::Array,
            _ => self.semantics.scalar_sum == ScalarSum::EachEntry,
        };
        let [left, right] = [a, b].map(|grid| Rc::new(grid.clone()).oriented(Flat::Row));
        let shape = [0, 1].map(|side| left.shape()[side].max(right.shape()[side]));
        let fits = |grid: &Grid| (0..2).all(|side| [1, shape[side]].contains(&grid.shape()[side]));
        if !broadcasts || !fits(&left) || !fits(&right) {
            return mismatch("each other", [a, b], place);
        }
        self.charge(shape[0].saturating_mul(shape[1]), place)?;
        let entry = |grid: &Grid, row: usize, column: usize| grid.get(row % grid.height, column % grid.width);
        Ok(Grid::from_fn(shape, a.algebra, |row, column| {
            combine(self.ast, entry(&left, row, column), entry(&right, row, column), place)
        })
        .into())
    }

    fn product(&mut self, a: &Grid, b: &Grid, place: Place) -> Result<Grid> {
        self.charge(a.height.saturating_mul(b.width), place)?;
        let mut entries = Vec::with_capacity(a.height * b.width);
        for row in 0..a.height {
            let inner = (0..a.width).filter(|&k| !self.ast.is_zero(a.get(row, k))).collect_vec();
            self.setting.limited.visit(inner.len() * b.width / 16, place)?;
            for column in 0..b.width {
                let inner = inner.iter().filter(|&&k| !self.ast.is_zero(b.get(k, column))).collect_vec();
                self.charge(inner.len(), place)?;
                let terms = inner
                    .into_iter()
                    .map(|&k| self.ast.times(a.get(row, k), b.get(k, column), place))
                    .collect();
                entries.push(self.ast.sum(terms, place));
            }
        }
        Ok(Grid::new(entries, [a.height, b.width], a.algebra))
    }

    /// The matrix product. A vector is a row on the left, and a column on the right.
    pub(crate) fn dot(&mut self, left: &Value, right: &Value, place: Place) -> Result<Value> {
        let (a, b) = (self.grid(left, place)?, self.grid(right, place)?);
        if a.entries.len() > 1 && (a.width > 1 || a.is_vector) {
            self.note_unshaped(right, [Some(if a.is_vector { a.height } else { a.width }), None], place);
        } else if b.entries.len() > 1 && self.semantics.calls_with_square_brackets {
            self.note_unshaped(left, [None, Some(b.height)], place);
        }
        let is_row = a.is_vector && (b.is_vector || b.height == a.height);
        let row_or_matrix = if is_row { Rc::clone(&a).oriented(Flat::Row) } else { Rc::clone(&a) };
        if row_or_matrix.width != b.height {
            let is_scaling = a.entries.len() == 1 || b.entries.len() == 1;
            return if is_scaling {
                self.scaled([left, right], place)
            } else {
                mismatch("a product", [&a, &b], place)
            };
        }
        let product = self.product(&row_or_matrix, &b, place)?;
        let is_unknowns = b.width == 1
            && b.entries.iter().all(|&entry| self.ast.is_symbol(entry))
            && b.entries.iter().map(|&entry| self.ast.spelled(entry)).all_unique();
        let origin = match (&a.origin, &b.origin) {
            (Origin::Inverse(matrix), _) => Origin::Quotient([Rc::clone(matrix), b.plain()]),
            // x = b A^-1 solves A' x = b.
            (_, Origin::Inverse(matrix)) if row_or_matrix.height == 1 => Origin::Quotient(
                [matrix.transposed(), Grid::vector(a.entries.clone(), a.algebra)].map(Rc::new),
            ),
            _ if is_unknowns => Origin::Image(b.entries.clone()),
            _ => Origin::None,
        };
        Ok(match (is_row, b.is_vector) {
            (true, true) => Value::Scalar(product.entries[0]),
            _ if !is_row && !b.is_vector || self.semantics.keeps_matrices => {
                Grid { origin, ..product }.into()
            }
            _ => Grid { origin, ..Grid::vector(product.entries, a.algebra) }.into(),
        })
    }

    pub(crate) fn inverse(&mut self, value: &Value, place: Place) -> Result<Value> {
        if let (Value::Scalar(id), false) =
            (value, matches!(value, Value::Scalar(id) if self.ast.is_symbol(*id) && !self.is_declared(*id)))
        {
            return Ok(Value::Scalar(self.ast.push(Op::Reciprocal, &[*id], place)));
        }
        let grid = self.square(value, place)?;
        self.charge(2 * grid.entries.len(), place)?;
        let inverse = self.ast.push(Op::Inverse, &grid.entries, place);
        let entries = (0..grid.entries.len())
            .map(|at| self.ast.push(Op::Entry(at as u32), &[inverse], place))
            .collect();
        Ok(Grid { origin: Origin::Inverse(grid.plain()), ..grid.with_entries(entries) }.into())
    }

    pub(crate) fn identity(&mut self, shape: [usize; 2], algebra: Algebra, place: Place) -> Result<Grid> {
        self.charge(shape[0].saturating_mul(shape[1]), place)?;
        Ok(Grid::from_fn(shape, algebra, |row, column| if row == column { Ast::ONE } else { Ast::ZERO }))
    }

    pub(crate) fn matrix_power(&mut self, base: &Value, exponent: &Value, place: Place) -> Result<Value> {
        let exponent = self.scalar(exponent, place)?;
        let Some(exponent) = self.whole(&Value::Scalar(exponent)) else {
            // In a book, any other letter may be a mark, as in A^c.
            let is_count = |&id: &Id| ["n", "m", "k", "N"].contains(&&*self.string(id));
            let names = self.symbols_in([exponent]);
            if !names.is_empty()
                && (self.semantics.binding != Binding::Declarative || names.iter().all(is_count))
            {
                return self.general_power(base, exponent, place);
            }
            return no_exponent(place);
        };
        let base = if exponent < 0 { self.inverse(base, place)? } else { base.clone() };
        let (grid, count) = (self.square(&base, place)?, exponent.unsigned_abs());
        let Some(highest) = count.checked_ilog2() else {
            return Ok(self.identity(grid.shape(), grid.algebra, place)?.into());
        };
        let mut power = Rc::clone(&grid);
        for bit in (0..highest).rev() {
            power = Rc::new(self.product(&power, &power, place)?);
            if count >> bit & 1 == 1 {
                power = Rc::new(self.product(&power, &grid, place)?);
            }
        }
        Ok(Value::Matrix(power))
    }

    pub(crate) fn transpose(&mut self, value: &Value, place: Place) -> Result<Value> {
        // Wolfram also turns lists of lists of anything.
        if let Value::List(list) = value
            && self.semantics.calls_with_square_brackets
            && (value.has_equation() || list.depth > 2)
            && list.items.iter().all(|item| matches!(item, Value::List(_) | Value::Matrix(_)))
        {
            let turned = self.of_lists(minora_syntax::semantics::OfList::Zip, &list.items, place)?;
            return Ok(turned.unwrap_or_else(|| value.clone()));
        }
        if matches!(value, Value::Scalar(_)) || value.has_equation() {
            return Ok(value.clone());
        }
        let grid = self.grid(value, place)?;
        self.charge(grid.entries.len(), place)?;
        // NumPy's and Wolfram's vectors have no orientation to change.
        if grid.is_vector && (self.semantics.joins_lists || self.semantics.calls_with_square_brackets) {
            return Ok(Value::Matrix(grid));
        }
        Ok(grid.oriented(self.semantics.flat).transposed().into())
    }

    pub(crate) fn kronecker(&mut self, left: &Value, right: &Value, place: Place) -> Result<Value> {
        let flat = self.semantics.flat;
        let (a, b) = (self.grid(left, place)?.oriented(flat), self.grid(right, place)?.oriented(flat));
        self.charge(a.entries.len().saturating_mul(b.entries.len()), place)?;
        let entry = |row: usize, column: usize| {
            self.ast.times(
                a.get(row / b.height, column / b.width),
                b.get(row % b.height, column % b.width),
                place,
            )
        };
        Ok(Grid::from_fn([a.height * b.height, a.width * b.width], a.algebra, entry).into())
    }

    pub(crate) fn trace(&mut self, value: &Value, place: Place) -> Result<Value> {
        let grid = self.square(value, place)?;
        Ok(Value::Scalar(self.ast.sum((0..grid.height).map(|at| grid.get(at, at)).collect(), place)))
    }

    /// `a.dot(b)`: SymPy's inner product of two rows or columns, and NumPy's matrix product.
    pub(crate) fn inner(&mut self, left: &Value, right: &Value, place: Place) -> Result<Value> {
        let (a, b) = (self.grid(left, place)?, self.grid(right, place)?);
        if a.algebra == Algebra::Array || !a.is_flat() || !b.is_flat() {
            return self.dot(left, right, place);
        }
        let [a, b] = [a, b].map(|grid| Value::from(Grid::vector(grid.entries.clone(), grid.algebra)));
        self.dot(&a, &b, place)
    }

    pub(crate) fn cross(&mut self, left: &Value, right: &Value, place: Place) -> Result<Value> {
        let (a, b) = (self.grid(left, place)?, self.grid(right, place)?);
        if a.entries.len() != 3 || b.entries.len() != 3 {
            return mismatch("a cross product", [&a, &b], place);
        }
        let entry = |at: usize| {
            let [j, k] = [(at + 1) % 3, (at + 2) % 3];
            let (plus, minus) = (
                self.ast.times(a.entries[j], b.entries[k], place),
                self.ast.times(a.entries[k], b.entries[j], place),
            );
            let minus = self.ast.negative(minus, place);
            self.ast.sum(vec![plus, minus], place)
        };
        Ok(a.with_entries((0..3).map(entry).collect()).into())
    }
}
