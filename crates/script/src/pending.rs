//! Results that are computed only when a statement needs them.

use std::cell::OnceCell;
use std::rc::Rc;

use minora_model::Place;
use minora_source::{Result, doubt, fault, with_stack};
use minora_syntax::ast::{Id, Op};
use minora_syntax::limits::{MAX_NESTING, nesting_fault};
use minora_syntax::semantics::Solved;

use crate::evaluator::{Asked, Evaluator};
use crate::refusals::wrong_arguments;
use crate::value::{Pending, Recipe, Subject, Topic, Value};

impl Evaluator<'_> {
    /// Notes that the script asks for something that a command could give.
    pub(crate) fn ask(&mut self, topic: Topic, value: Value) -> Value {
        self.asked.push(Asked { topic, value: value.clone(), position: self.position });
        value
    }

    pub(crate) fn pending(subject: Rc<Subject>, topic: Topic, recipe: Recipe, place: Place) -> Value {
        Value::Pending(Rc::new(Pending { subject, topic, recipe, place, depth: 0, value: OnceCell::new() }))
    }

    /// A value that follows from a pending one, and so is about the same matrix or equations.
    pub(crate) fn derived(parent: &Pending, recipe: Recipe, place: Place) -> Result<Value> {
        if parent.depth == MAX_NESTING {
            return nesting_fault(place);
        }
        let (subject, topic, depth) = (Rc::clone(&parent.subject), parent.topic, parent.depth + 1);
        Ok(Value::Pending(Rc::new(Pending { subject, topic, recipe, place, depth, value: OnceCell::new() })))
    }

    /// An index that has the same value later.
    fn frozen(&mut self, index: Id) -> Result<Id> {
        let is_open = |id: Id| matches!(self.ast.op(id), Op::End | Op::Range) || &*self.string(id) == "All";
        if !self.ast.reached([index]).into_iter().any(is_open) {
            return self.value(index).map(|value| self.hold(value, self.ast.place(index)));
        }
        let children = self
            .ast
            .children(index)
            .to_vec()
            .into_iter()
            .map(|child| self.frozen(child))
            .collect::<Result<Vec<_>>>()?;
        Ok(self.ast.rebuilt(index, &children))
    }

    /// A part or a member of a pending value.
    pub(crate) fn pending_part(
        &mut self,
        whole: &Rc<Pending>,
        op: Op,
        indices: &[Id],
        place: Place,
    ) -> Result<Value> {
        if let (Op::Member(name), Recipe::Solve(solving)) = (op, &whole.recipe)
            && solving.shape == Solved::Structure
        {
            let roots = if solving.unknowns.is_empty() {
                whole.subject.rows.roots().collect()
            } else {
                solving.unknowns.clone()
            };
            if !self
                .ast
                .reached(roots)
                .into_iter()
                .any(|id| matches!(self.ast.op(id), Op::Name(own) | Op::Applied(own) if own == name))
            {
                return doubt(place, "{} is not an unknown of that solution", "check the name");
            }
        }
        let mut children = vec![self.hold(Value::Pending(Rc::clone(whole)), place)];
        for &index in indices {
            children.push(self.frozen(index)?);
        }
        Self::derived(whole, Recipe::Node(self.ast.push(op, &children, place)), place)
    }

    fn computed(&mut self, pending: &Pending) -> Result<Value> {
        let place = pending.place;
        match &pending.recipe {
            Recipe::Solve(solving) => self.solution(&pending.subject, solving, place),
            Recipe::Motion(motion) => self.motion(&pending.subject, motion, place),
            Recipe::Function(grid, time) => self.function_of_matrix(pending.topic, grid, *time, place),
            Recipe::Query(query, grid, variable, results) => {
                self.answer(*query, grid, *variable, *results, place)
            }
            Recipe::Side(side, unknowns) => self.side_of(&pending.subject, *side, unknowns, place),
            Recipe::Call(builtin, operands, results) => {
                let operands = self
                    .values(operands)?
                    .into_iter()
                    .map(|value| self.hold(value, place))
                    .collect::<Vec<_>>();
                let asked = self.asked.len();
                let value = self.call(*builtin, "", None, &operands, *results, place)?;
                self.asked.truncate(asked);
                value.map_or_else(|| wrong_arguments(place), |value| self.forced(value))
            }
            Recipe::Item(whole, at, count) => {
                let whole = self.forced(whole.clone())?;
                let mut items = self.items(&whole, place)?;
                if items.len() != *count {
                    return fault(
                        place,
                        format!("{{}} has {count} names for {} values", items.len()),
                        "give each value a name",
                    );
                }
                Ok(items.swap_remove(*at))
            }
            &Recipe::Node(node) => {
                let mut children = self.ast.children(node).to_vec();
                for child in &mut children {
                    if let Op::Held(_) = self.ast.op(*child) {
                        *child = self.value(*child).map(|value| self.hold(value, place))?;
                    }
                }
                let node = self.ast.rebuilt(node, &children);
                self.value(node)
            }
        }
    }

    /// A value with nothing pending in it.
    pub(crate) fn forced(&mut self, value: Value) -> Result<Value> {
        match &value {
            Value::Pending(pending) => {
                let known = match pending.value.get() {
                    Some(known) => known.clone(),
                    None => {
                        let computed = with_stack(|| self.computed(pending))?;
                        pending.value.get_or_init(|| computed).clone()
                    }
                };
                self.with_late_values(known, pending.place)
            }
            Value::List(list) if list.has_pending => {
                let mut items = Vec::new();
                for item in &list.items {
                    let item = self.forced(item.clone())?;
                    items.extend(
                        item.as_list(crate::value::Listing::Sequence)
                            .map(<[Value]>::to_vec)
                            .unwrap_or(vec![item]),
                    );
                }
                self.list_of(list.kind, items, list.place)
            }
            _ => Ok(value),
        }
    }
}
