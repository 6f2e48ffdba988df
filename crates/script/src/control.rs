//! Blocks, branches and loops.

use minora_model::Place;
use minora_source::{Result, fault, with_stack};
use minora_syntax::ast::{Id, Name, Op};
use minora_syntax::limits::{MAX_ENTRIES, MAX_STEPS};
use minora_syntax::semantics::{Binding, Flat, Scoping};

use crate::evaluator::{Evaluator, Jump};
use crate::value::{Grid, Scope, Value};

impl Evaluator<'_> {
    /// Counts one turn of a loop, or one call of a function.
    pub(crate) fn step(&mut self, place: Place) -> Result<()> {
        (self.steps, self.is_in_loop) = (self.steps + 1, true);
        if self.steps > MAX_STEPS || self.ast.size() + self.held.len() > 3 * MAX_ENTRIES {
            let message = format!(
                "with {{}}, the script takes more than {MAX_STEPS} steps, or its formulas grow too long"
            );
            return fault(place, message, "check that its loops end");
        }
        self.setting.limited.carry_out(std::mem::take(&mut self.visited), place)
    }

    /// Whether a node in brackets assigns, and is no equation.
    pub(crate) fn is_assignment(&self, id: Id) -> bool {
        let assigns = self.setting.is_sure
            && self.setting.is_script
            && matches!(self.semantics.scoping, Scoping::Global | Scoping::Dynamic);
        assigns
            && matches!(self.ast.op(id), Op::Assignment | Op::Delayed)
            && self.is_target(self.ast.children(id)[0])
    }

    /// The value of a statement within an expression or a function.
    pub(crate) fn run(&mut self, statement: Id) -> Result<Value> {
        match self.ast.op(statement) {
            Op::Assignment | Op::Delayed | Op::Update(_)
                if self.is_target(self.ast.children(statement)[0]) =>
            {
                self.assign(statement)
            }
            _ => self.lazy(statement),
        }
    }

    /// Runs a job with some local names.
    pub(crate) fn scoped(
        &mut self,
        scope: Scope,
        job: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        // Where values come late, a local name must not give one to the global symbol.
        let names = scope.names.keys().filter(|_| self.semantics.binding == Binding::Late);
        let outer: Vec<(Name, bool, Option<Id>)> =
            names.map(|name| (*name, self.free.remove(name), self.late.set(*name, None))).collect();
        self.bindings.scopes.push(scope);
        let value = with_stack(|| job(self));
        self.bindings.scopes.pop();
        for (name, is_free, late) in outer {
            self.late.set(name, late);
            self.free.extend(is_free.then_some(name));
        }
        value
    }

    fn scope(&mut self, names: Id, body: Id) -> Result<Value> {
        let mut scope = Scope { takes_new: self.semantics.scoping == Scoping::Lexical, ..Scope::default() };
        let items =
            if self.ast.op(names) == Op::List { self.ast.children(names).to_vec() } else { vec![names] };
        for item in items {
            let (name, value) = match self.ast.op(item) {
                Op::Assignment => (self.ast.children(item)[0], Some(self.lazy(self.ast.children(item)[1])?)),
                _ => (item, None),
            };
            let Some(name) = self.ast.as_name(name) else {
                return fault(
                    self.ast.place(item),
                    "{} is not a local name",
                    "list names, each perhaps with its value",
                );
            };
            scope.names.insert(name, value);
        }
        let value = self.scoped(scope, |this| this.run(body))?;
        Ok(self.returned_here().unwrap_or(value))
    }

    /// The value of a `return` in Maxima, which leaves only the nearest block or loop.
    fn returned_here(&mut self) -> Option<Value> {
        let jump = self
            .jump
            .take_if(|jump| self.semantics.scoping == Scoping::Dynamic && matches!(jump, Jump::Return(_)));
        if let Some(Jump::Return(value)) = jump { Some(value) } else { None }
    }

    /// Whether a loop ends after a turn. A `break` or a `continue` has then had its effect.
    pub(crate) fn is_loop_left(&mut self) -> bool {
        let own = self.jump.take_if(|jump| !matches!(jump, Jump::Return(_)));
        matches!(own, Some(Jump::Break)) || self.jump.is_some()
    }

    /// What a loop runs through. In MATLAB those are the columns of a matrix.
    pub(crate) fn turns(&mut self, items: Id) -> Result<Vec<Value>> {
        let place = self.ast.place(items);
        match self.looking(|this| this.value(items))? {
            Value::Matrix(grid) if self.semantics.scoping == Scoping::Sealed && grid.height > 1 => {
                let column = |at: usize| {
                    Grid::from_fn([grid.height, 1], grid.algebra, |row, _| grid.get(row, at)).into()
                };
                Ok((0..grid.width).map(column).collect())
            }
            numbers @ Value::Matrix(_) if self.ast.op(items) == Op::Range => Ok(numbers.leaves()),
            only @ Value::Scalar(_) if self.semantics.scoping == Scoping::Sealed => Ok(vec![only]),
            whole => self.items(&whole, place),
        }
    }

    fn counted_loop(&mut self, [target, items, body]: [Id; 3], is_statement: bool) -> Result<Value> {
        let (place, turns) = (self.ast.place(target), self.turns(items)?);
        let mut last = None;
        for item in turns {
            self.step(place)?;
            last = Some(item.clone());
            self.looking(|this| this.store(target, item, target))?;
            self.nested(body, is_statement)?;
            if self.is_loop_left() {
                return Ok(self.returned_here().unwrap_or(Value::Nothing));
            }
        }
        // Maple's counter stops one step past its end.
        if let (Binding::Late, Op::Range, &[from, step, _]) =
            (self.semantics.binding, self.ast.op(items), self.ast.children(items))
        {
            let next = match last {
                Some(last) => self.value(step).and_then(|step| self.plus(&last, &step, place))?,
                None => self.value(from)?,
            };
            self.looking(|this| this.store(target, next, target))?;
        }
        Ok(Value::Nothing)
    }

    fn nested(&mut self, statement: Id, is_statement: bool) -> Result<Value> {
        if is_statement {
            with_stack(|| self.execute(statement)).map(|()| Value::Nothing)
        } else {
            self.run(statement)
        }
    }

    /// The value of a block, a branch, a loop or a jump. With `is_statement`, the statements in it show their values.
    pub(crate) fn control(&mut self, id: Id, is_statement: bool) -> Result<Value> {
        let (place, children) = (self.ast.place(id), self.ast.children(id).to_vec());
        match (self.ast.op(id), &children[..]) {
            (Op::Block, _) => {
                let mut last = Value::Nothing;
                for &statement in &children {
                    // A value that is still held would have to be copied before it is changed.
                    drop(last);
                    last = self.nested(statement, is_statement)?;
                    if self.jump.is_some() {
                        break;
                    }
                }
                Ok(last)
            }
            (Op::Scope, &[names, body]) => self.scope(names, body),
            (Op::If, _) => {
                for part in children.chunks(2) {
                    if part.len() == 1 || self.holds(part[0])? {
                        return self.nested(part[part.len() - 1], is_statement);
                    }
                }
                Ok(Value::Nothing)
            }
            (Op::For, &[target, items, body])
                if self.semantics.scoping == Scoping::Dynamic || self.semantics.flat == Flat::Column =>
            {
                let scope = self.scope_of(target);
                self.scoped(scope, |this| this.counted_loop([target, items, body], is_statement))
            }
            (Op::For, &[target, items, body]) => self.counted_loop([target, items, body], is_statement),
            (Op::While, &[condition, body, ref step @ ..]) => {
                while self.holds(condition)? {
                    self.step(place)?;
                    self.nested(body, is_statement)?;
                    if self.is_loop_left() {
                        break;
                    }
                    step.iter().try_for_each(|&step| self.run(step).map(drop))?;
                }
                Ok(self.returned_here().unwrap_or(Value::Nothing))
            }
            (op, _) => {
                let value = children.first().map_or(Ok(Value::Nothing), |&value| self.lazy(value))?;
                self.jump = Some(match op {
                    Op::Break => Jump::Break,
                    Op::Continue => Jump::Continue,
                    _ => Jump::Return(value),
                });
                Ok(Value::Nothing)
            }
        }
    }

    /// A scope with the names of a loop's target.
    pub(crate) fn scope_of(&self, target: Id) -> Scope {
        let names = self.ast.reached([target]).into_iter().filter_map(|id| self.ast.as_name(id));
        Scope { names: names.map(|name| (name, None)).collect(), takes_new: false }
    }
}
