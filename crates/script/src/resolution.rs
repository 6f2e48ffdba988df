//! Puts the values that came late into the formulas that have used their names.

use std::collections::hash_map::Entry;

use minora_model::Place;
use minora_source::Result;
use minora_syntax::ast::Id;
use rustc_hash::FxHashMap;

use crate::evaluator::Evaluator;
use crate::late::Resolved;
use crate::refusals::circular;
use crate::substitution::formulas;
use crate::value::Value;

impl Evaluator<'_> {
    /// A value in which each name that was assigned after its use has its value.
    pub(crate) fn with_late_values(&mut self, value: Value, place: Place) -> Result<Value> {
        if self.late.formulas.is_empty()
            || value.has_pending()
            || !matches!(value, Value::Scalar(_) | Value::Matrix(_) | Value::List(_) | Value::Equation(_))
        {
            return Ok(value);
        }
        let mut resolved = std::mem::take(&mut self.late.resolved);
        if self.late.changed.drain(..).any(|name| resolved.symbols.contains(&**self.ast.text(name))) {
            resolved = Resolved::default();
        }
        let roots = formulas(&value);
        self.resolve(roots.clone(), &mut resolved, place)?;
        let image = |id: Id| resolved.images.get(&id).copied().unwrap_or(id);
        let is_unchanged = roots.iter().all(|&root| image(root) == root);
        let value =
            if is_unchanged { Ok(value) } else { self.map(&value, place, &mut |_, id| Ok(image(id))) };
        self.late.resolved = resolved;
        value
    }

    /// Finds the images of some nodes, depth first. A node that is needed for its own image closes a circle.
    fn resolve(&mut self, mut open: Vec<Id>, resolved: &mut Resolved, place: Place) -> Result<()> {
        let Resolved { images, symbols } = resolved;
        // Each node that is under way, with what it becomes once its children have their images.
        let mut under_way = FxHashMap::<Id, Option<Id>>::default();
        while let Some(&id) = open.last() {
            if images.contains_key(&id) {
                open.pop();
                continue;
            }
            match under_way.entry(id) {
                Entry::Vacant(entry) => {
                    entry.insert(None);
                    self.charge(1, place)?;
                    open.extend(self.ast.children(id));
                }
                Entry::Occupied(mut entry) => {
                    if let Some(next) = entry.get() {
                        let Some(&image) = images.get(next) else { return circular(place) };
                        images.insert(id, image);
                        continue;
                    }
                    let children = self.ast.children(id).iter().map(|child| images.get(child).copied());
                    let Some(children) = children.collect::<Option<Vec<_>>>() else { return circular(place) };
                    let next = self.replaced(id, &children, place, |this, symbol| {
                        symbols.insert(symbol.into());
                        this.late.formulas.get(&this.ast.known(symbol)?).copied()
                    })?;
                    if next == id {
                        images.insert(id, id);
                    } else {
                        entry.insert(Some(next));
                        open.push(next);
                    }
                }
            }
        }
        Ok(())
    }
}
