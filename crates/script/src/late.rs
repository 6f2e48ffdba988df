//! Names that get their value after a formula has used them, as in the Wolfram Language and Maple.

use minora_syntax::ast::{Id, Name};
use rustc_hash::{FxHashMap, FxHashSet};

/// The formulas of those names.
#[derive(Default)]
pub struct Late {
    pub formulas: FxHashMap<Name, Id>,
    /// The names that have changed since `resolved` was used.
    pub changed: Vec<Name>,
    pub resolved: Resolved,
}

/// The nodes that have had all late values put in. They are kept, so that a chain of definitions is followed once.
#[derive(Default)]
pub struct Resolved {
    pub images: FxHashMap<Id, Id>,
    /// The symbols that those depend on, as they are spelled.
    pub symbols: FxHashSet<String>,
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
