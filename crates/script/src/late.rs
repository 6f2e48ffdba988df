//! Names that get their value after a formula has used them, as in the Wolfram Language and Maple.

use std::collections::hash_map::Entry;

use minora_model::Place;
use minora_source::Result;
use minora_syntax::ast::{Id, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::assignments::circular;
use crate::evaluator::Evaluator;
use crate::substitution::formulas;
use crate::value::Value;

/// The formulas of those names.
#[derive(Default)]
pub struct Late {
    formulas: FxHashMap<Name, Id>,
    /// The names that have changed since `resolved` was used.
    changed: Vec<Name>,
    resolved: Resolved,
}

/// The nodes that have had all late values put in. They are kept, so that a chain of definitions is followed once.
#[derive(Default)]
struct Resolved {
    images: FxHashMap<Id, Id>,
    /// The symbols that those depend on, as they are spelled.
    symbols: FxHashSet<String>,
}

impl Late {
    /// Gives a name a formula or takes that from it, and returns the one that it had.
    pub fn set(&mut self, name: Name, formula: Option<Id>) -> Option<Id> {
        let old = match formula {
            Some(formula) => self.formulas.insert(name, formula),
            None => self.formulas.remove(&name),
        };
        if old != formula {
            self.changed.push(name);
        }
        old
    }
}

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
