//! The values of names: the global ones, and those of the calls and blocks that are under way.

use std::cell::Cell;

use minora_syntax::ast::Name;
use rustc_hash::FxHashMap;

use crate::value::{Scope, Value};

#[derive(Default)]
pub struct Bindings {
    pub globals: FxHashMap<Name, Value>,
    /// Those that the current statement sees, the innermost last.
    pub scopes: Vec<Scope>,
    /// Those of the callers.
    pub suspended: Vec<Vec<Scope>>,
    /// Whether the only global names to be seen are those of named functions.
    pub is_sealed: bool,
    /// The names that have been passed over in searches, whose work is not counted yet.
    pub scanned: Cell<usize>,
}

impl Bindings {
    fn scope_of(&self, name: &Name) -> Option<usize> {
        self.scopes.iter().rposition(|scope| scope.names.contains_key(name))
    }

    pub fn is_local(&self, name: &Name) -> bool {
        self.scope_of(name).is_some()
    }

    pub fn get(&self, name: &Name) -> Option<&Value> {
        match self.scope_of(name) {
            Some(at) => self.scopes[at].names[name].as_ref(),
            None => self.globals.get(name).filter(|value| {
                !self.is_sealed || matches!(value, Value::Closure(own) if own.results.is_some())
            }),
        }
    }

    pub fn contains_key(&self, name: &Name) -> bool {
        self.get(name).is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.globals.is_empty() && self.scopes.is_empty()
    }

    /// Gives a name a value, as an assignment does.
    pub fn insert(&mut self, name: Name, value: Value) {
        match self.scope_of(&name).or_else(|| self.scopes.iter().rposition(|scope| scope.takes_new)) {
            Some(at) => drop(self.scopes[at].names.insert(name, Some(value))),
            None => drop(self.globals.insert(name, value)),
        }
    }

    /// The value of a name, to change where it is.
    pub fn get_mut(&mut self, name: &Name) -> Option<&mut Value> {
        match self.scope_of(name) {
            Some(at) => self.scopes[at].names.get_mut(name)?.as_mut(),
            None => self.globals.get_mut(name),
        }
    }

    pub fn remove(&mut self, name: &Name) -> Option<Value> {
        match self.scope_of(name) {
            Some(at) => self.scopes[at].names.get_mut(name)?.take(),
            None if self.is_sealed => None,
            None => self.globals.remove(name),
        }
    }

    /// Counts a search through the global names.
    pub fn count_scan(&self) {
        self.scanned.set(self.scanned.get() + self.globals.len());
    }

    /// The values of all names, whether they are seen or not.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.count_scan();
        let scopes = self.suspended.iter().flatten().chain(&self.scopes);
        self.globals.values().chain(scopes.flat_map(|scope| scope.names.values().flatten()))
    }
}
