//! The values that a script shows, as the rows of one matrix.

use minora_model::Place;
use minora_source::{Result, fault};
use minora_syntax::ast::{Id, Op};
use minora_syntax::draft::Rows;
use minora_syntax::notes::listing;
use minora_syntax::semantics::Builtin;

use crate::evaluator::{Evaluator, Failure, unusable};
use crate::value::{Listing, Purpose, Subject, Value};

/// A value with its caption and its place.
type Captioned = (String, Value, Place);

impl Evaluator<'_> {
    /// Notes a value that the script shows.
    pub(crate) fn show_as(&mut self, caption: String, value: Value, place: Place) -> Result<()> {
        let is_formulas = matches!(
            value,
            Value::Scalar(_) | Value::Matrix(_) | Value::List(_) | Value::Equation(_) | Value::Pending(_)
        );
        if is_formulas && *self.setting.purpose == Purpose::Shown(None) {
            let value = self.forced(value)?;
            self.charge(value.size(), place)?;
            self.shown.push((caption, value, place));
        }
        Ok(())
    }

    /// Shows what an assignment has given its names, in a language that does.
    pub(crate) fn echo(&mut self, statement: Id) -> Result<()> {
        let [target, source] = self.ast.pair(statement);
        if !self.is_heard(statement)
            || self.makes_symbols(source)
            || *self.setting.purpose != Purpose::Shown(None)
        {
            return Ok(());
        }
        for target in self.unpacked(target).unwrap_or(vec![target]) {
            let (Op::Name(name) | Op::Applied(name) | Op::Indexed(name)) = self.ast.op(target) else {
                continue;
            };
            if let Some(value) = self.bindings.get(&name).filter(|_| &**self.ast.text(name) != "_").cloned() {
                self.show_as(self.ast.text(name).to_string(), value, self.ast.place(statement))?;
            }
        }
        Ok(())
    }

    /// Whether a statement shows its value by itself.
    fn is_heard(&self, statement: Id) -> bool {
        let assigns = matches!(self.ast.op(statement), Op::Assignment | Op::Delayed | Op::Update(_));
        (self.semantics.echoes || !assigns) && !self.is_quiet && !self.ast.silent.contains(&statement)
    }

    /// Adds a value as formulas and matrices. A list of anything else is taken apart.
    fn take_apart(
        &mut self,
        (caption, value, place): Captioned,
        out: &mut Vec<(String, Vec<Id>, [usize; 2])>,
    ) -> Result<()> {
        let first = self.semantics.first_index;
        let item = |at: usize| {
            if caption.is_empty() { String::new() } else { format!("{caption}[{}]", at as i64 + first) }
        };
        let parts: Vec<(String, Value)> = match &value {
            Value::Text(_) | Value::Nothing => Vec::new(),
            Value::Definition(function) => vec![(caption.clone(), function.1.clone())],
            Value::Equation(sides) => {
                let function = sides[0]
                    .as_scalar()
                    .filter(|&id| self.ast.is_symbol(id))
                    .and_then(|id| self.ast.spelled(id));
                match function
                    .map(Into::into)
                    .or_else(|| self.as_text(&sides[0], true))
                    .filter(|_| self.as_truth(&value).is_none())
                {
                    Some(name) if name.starts_with(minora_syntax::words::is_letter) => {
                        vec![(name.to_string(), sides[1].clone())]
                    }
                    _ => ["lhs", "rhs"].map(String::from).into_iter().zip(sides.iter().cloned()).collect(),
                }
            }
            Value::List(list)
                if list.kind == Listing::Words
                    || !list.items.is_empty()
                        && (value.has_equation()
                            || self.grid(&value, place).is_err()
                            || value.leaves().iter().any(Self::is_text)) =>
            {
                list.items.iter().enumerate().map(|(at, own)| (item(at), own.clone())).collect()
            }
            Value::Scalar(_) | Value::Matrix(_) | Value::List(_) => {
                let grid = self.grid(&value, place)?.oriented(self.semantics.flat);
                let entries: Vec<Id> = grid.entries.iter().map(|&entry| self.truncated(entry)).collect();
                if entries != grid.entries {
                    self.ast.notes.add("a series is given without its order term");
                }
                out.push((caption, entries, if grid.entries.is_empty() { [0, 0] } else { grid.shape() }));
                return Ok(());
            }
            _ => return unusable(&value, "a formula", place),
        };
        parts.into_iter().try_for_each(|(caption, part)| self.take_apart((caption, part, place), out))
    }

    /// The subject that lists some values.
    pub(crate) fn listed(&mut self, values: Vec<Captioned>, whole: Place) -> Result<Subject> {
        let mut parts = Vec::new();
        values.into_iter().try_for_each(|value| self.take_apart(value, &mut parts))?;
        if parts.is_empty() {
            return fault(
                whole,
                "the script shows no value",
                "end it with a formula, or name one with --show",
            );
        }
        let row =
            |row: &[Id]| row.iter().copied().enumerate().filter(|entry| !self.ast.is_zero(entry.1)).collect();
        // The last row is empty, so that there is one.
        let rows = parts
            .iter()
            .flat_map(|(_, entries, shape)| entries.chunks(shape[1].max(1)).map(row))
            .chain([Vec::new()])
            .collect();
        let width = parts.iter().map(|part| part.2[1]).fold(1, usize::max);
        let results = parts.into_iter().map(|(caption, _, shape)| (caption, shape)).collect();
        Ok(Subject { results, ..Rows::Matrix { rows, width, has_right_side: false }.into() })
    }

    /// What the script shows, or the value of one name. One that shows nothing gives its last value.
    pub(crate) fn results(&mut self, name: Option<&str>, whole: Place) -> Result<Subject> {
        let prints = |this: &Self, failure: &Failure| {
            this.is_heard(failure.statement)
                || this
                    .ast
                    .reached([failure.statement])
                    .into_iter()
                    .any(|id| this.builtin_of(id) == Some(Builtin::Print))
        };
        self.ensure_no_failure(|this, failure| match name {
            Some(_) => this.has_effect,
            None => this.shown.is_empty() || prints(this, failure),
        })?;
        let (mut values, last) = (
            std::mem::take(&mut self.shown),
            self.outputs.iter().flatten().max_by_key(|output| output.statement),
        );
        if let Some(text) = name {
            let Some(value) = self.ast.known(text).map(|name| self.bound(name, whole)).transpose()?.flatten()
            else {
                let mut names: Vec<_> = self
                    .bindings
                    .globals
                    .keys()
                    .filter(|name| !self.symbols.declared.contains(name))
                    .map(|&name| self.ast.text(name))
                    .collect();
                names.sort();
                return fault(
                    Place::new(whole.start as usize..whole.start as usize),
                    format!("the script gives `{}` no value", text.replace("{}", "")),
                    format!("its names are {}", listing(names)),
                );
            };
            values = vec![(text.into(), self.forced(value)?, whole)];
        } else if let Some(last) = last.filter(|_| values.is_empty()) {
            let (caption, place) = (
                last.name.map_or(String::new(), |name| self.ast.text(name).to_string()),
                self.ast.place(last.statement),
            );
            let value =
                self.forced(last.value.clone()).and_then(|value| self.with_late_values(value, place))?;
            values.push((caption, value, place));
        }
        self.listed(values, whole)
    }
}
