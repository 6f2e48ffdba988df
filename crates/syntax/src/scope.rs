//! What formulas are evaluated in: the meaning of each name, and the calls met so far.

use std::collections::BTreeMap;
use std::sync::Mutex;

use minora_poly::{Fraction, Poly};

use crate::arithmetic::Limited;
use crate::names::Role;
use crate::token::Tokens;
use crate::{Dialect, Place, Source};

/// A function applied to formulas. It stands in the input as a variable of its own.
///
/// `I` and `pi` are calls without arguments, and a power that is not an integer one is a call of `^`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// The function's name.
    pub function: String,
    /// The arguments, in the parameters and earlier calls.
    pub arguments: Vec<Fraction>,
    /// Where it first stands.
    pub place: Place,
}

#[derive(Clone, Default)]
pub struct Calls {
    pub list: Vec<Call>,
    known: BTreeMap<(String, Vec<Fraction>), usize>,
}

pub struct Scope<'a> {
    pub sources: &'a [Source],
    pub tokens: &'a Tokens,
    pub dialect: Dialect,
    pub roles: Vec<Role>,
    pub unknowns: usize,
    pub parameters: usize,
    /// The value of each substitution that has been evaluated.
    pub substitutes: Vec<Option<Fraction>>,
    pub calls: Mutex<Calls>,
    pub notes: Mutex<Vec<String>>,
    pub limited: Limited<'a>,
}

impl Scope<'_> {
    /// Adds a note, unless it is there.
    pub fn note(&self, text: &str) {
        let mut notes = self.notes.lock().expect("no holder of the lock panics");
        if !notes.iter().any(|known| known == text) {
            notes.push(text.into());
        }
    }

    /// The variable that stands for a call. These follow the parameters.
    pub fn call(&self, function: &str, arguments: Vec<Fraction>, place: Place) -> Fraction {
        let Calls { list, known } = &mut *self.calls.lock().expect("no holder of the lock panics");
        let index = *known.entry((function.into(), arguments.clone())).or_insert_with(|| {
            list.push(Call { function: function.into(), arguments, place });
            list.len() - 1
        });
        Poly::variable(self.parameters + index).into()
    }
}
