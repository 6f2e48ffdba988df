//! Evaluates a script's statements in turn.

use std::rc::Rc;

use itertools::Itertools;
use minora_model::Place;
use minora_source::{Result, fault};
use minora_syntax::ast::{Id, Op};
use minora_syntax::parser::Declared;
use minora_syntax::semantics::{Binding, Builtin, Flat, Scoping};
use minora_syntax::words::{is_conventional, stem};

use crate::evaluator::{Evaluator, Output};
use crate::matrices::ragged;
use crate::refusals::unknown_call;
use crate::value::{Grid, Purpose, Subject, Topic, Value};

impl Evaluator<'_> {
    /// What a script is about. `whole` is its place.
    pub(crate) fn script(&mut self, statements: &[Id], whole: Place) -> Result<Subject> {
        let statements = self
            .with_functions_first(statements)
            .into_iter()
            .flat_map(|own| self.separated(own))
            .collect_vec();
        let definitions = self.hoist_definitions(&statements)?;
        let is_written_as_equations = self.is_written_as_equations(&statements);
        for (position, &statement) in statements.iter().enumerate() {
            let place = self.ast.place(statement);
            (self.position, self.is_in_loop) = (position, false);
            self.setting.limited.carry_out(
                (std::mem::take(&mut self.visited) + self.bindings.scanned.take()) / 8 + 8,
                place,
            )?;
            let target = self.ast.children(statement).first().copied().unwrap_or(statement);
            let outcome = match self.ast.op(statement) {
                _ if definitions.contains(&statement) => {
                    self.ast.as_name(target).map_or(Ok(()), |name| self.evaluate_definition(name, place))
                }
                Op::Assignment if self.is_equation(statement, is_written_as_equations) => {
                    self.show(statement)
                }
                // `\det A =` is the caption of a formula, as Minora writes it.
                Op::Equation if self.is_caption(target) => self.show(self.ast.children(statement)[1]),
                _ => self.execute(statement),
            };
            let goes_on =
                outcome.map_or_else(|fault| self.pass_over(&statements[position..], fault), |()| Ok(true))?;
            if !goes_on || self.jump.take().is_some() {
                break;
            }
        }
        let mut subject = self.subject(whole)?;
        self.add_needs(&mut subject, whole);
        Ok(subject)
    }

    /// MATLAB's functions are known before their place. A file that has nothing else is the body of its first.
    fn with_functions_first(&mut self, statements: &[Id]) -> Vec<Id> {
        let function = |id: Id| {
            self.ast.children(id).get(1).copied().filter(|&own| {
                self.ast.op(id) == Op::Assignment
                    && self.ast.op(own) == Op::Function
                    && self.ast.children(own).len() == 3
            })
        };
        let (functions, mut others): (Vec<Id>, Vec<Id>) =
            statements.iter().partition(|&&own| function(own).is_some());
        let is_idle = |&id: &Id| {
            matches!(self.ast.op(id), Op::Builtin(Builtin::Setup | Builtin::Clear) | Op::Integer(_))
        };
        if let Some(first) =
            functions.first().and_then(|&first| function(first)).filter(|_| others.iter().all(is_idle))
        {
            let [parameters, body] = self.ast.pair(first).map(|own| self.ast.children(own).to_vec());
            let declaration =
                self.ast.push(Op::Builtin(Builtin::Declare), &parameters, self.ast.place(first));
            others = [vec![declaration], body].concat();
        } else if !functions.is_empty() {
            // Octave starts a script that defines functions with `1;`.
            others.retain(|&own| !matches!(self.ast.op(own), Op::Integer(_)));
        }
        [functions, others].concat()
    }

    /// Carries out a statement that may show its value.
    pub(crate) fn execute(&mut self, statement: Id) -> Result<()> {
        let has_statements = matches!(self.semantics.scoping, Scoping::Lexical | Scoping::Sealed);
        match self.ast.op(statement) {
            Op::Assignment | Op::Delayed | Op::Update(_)
                if self.is_target(self.ast.children(statement)[0]) =>
            {
                self.assign(statement).map(drop).and_then(|()| self.echo(statement))
            }
            Op::Block | Op::If | Op::For | Op::While if has_statements => {
                let is_quiet = self.is_quiet
                    || self.semantics.scoping == Scoping::Lexical && self.ast.silent.contains(&statement);
                let outer = std::mem::replace(&mut self.is_quiet, is_quiet);
                let outcome = self.control(statement, true);
                self.is_quiet = outer;
                outcome.map(drop)
            }
            _ => self.show(statement),
        }
    }

    /// The equations of a statement that has commas between them and no brackets around them.
    fn separated(&self, statement: Id) -> Vec<Id> {
        let items = self.ast.children(statement);
        let is_unbracketed = matches!(self.ast.op(statement), Op::List | Op::And)
            && items
                .first()
                .is_some_and(|&first| self.ast.place(first).start == self.ast.place(statement).start)
            && items.iter().all(|&item| self.ast.op(item) == Op::Equation);
        if is_unbracketed { items.to_vec() } else { vec![statement] }
    }

    fn is_caption(&self, id: Id) -> bool {
        let name = self.ast.children(id).first().and_then(|&operand| self.ast.as_name(operand));
        self.ast.op(id) == Op::Builtin(Builtin::Determinant)
            && name.is_some_and(|name| {
                !self.bindings.contains_key(&name) && !self.definitions.contains_key(&name)
            })
    }

    pub(crate) fn is_given_unknown(&self, id: Id) -> bool {
        self.ast.spelled(id).is_some_and(|name| (self.setting.declared)(&name) == Some(Declared::Unknown))
    }

    fn has_list(&self, id: Id) -> bool {
        let is_list = |id: Id| match self.ast.op(id) {
            Op::Name(name) => {
                self.definitions.get(&name).is_some_and(|_| !is_conventional(self.ast.text(name)))
            }
            op => matches!(op, Op::List | Op::Builtin(Builtin::Below(_))),
        };
        self.ast.reached([id]).into_iter().any(is_list)
    }

    /// Whether the name before an `=` stands after it too.
    fn is_in_itself(&self, statement: Id) -> bool {
        let [name, value] = self.ast.pair(statement);
        let is_own = |text: &str| {
            text == &*self.string(name) || Self::split_off_letter(text) == Some(&self.string(name))
        };
        self.ast
            .reached([value])
            .into_iter()
            .any(|id| matches!(self.ast.op(id), Op::Name(own) if is_own(self.ast.text(own))))
    }

    /// What follows the capital in a name such as `Ax`.
    fn split_off_letter(text: &str) -> Option<&str> {
        text.strip_prefix(char::is_uppercase).filter(|rest| is_conventional(rest))
    }

    /// Whether a lone `name = formula` is an equation that is to be solved.
    fn is_solved(&self, statement: Id) -> bool {
        let is_unknown = |id: Id| match self.setting.has_unknowns {
            true => self.is_given_unknown(id),
            false => {
                *self.setting.purpose == Purpose::Topic(Topic::Solution) && is_conventional(&self.string(id))
            }
        };
        self.ast.reached([statement]).into_iter().any(|id| self.ast.is_symbol(id) && is_unknown(id))
    }

    /// In a book, `name = value` beside a matrix is a definition, wherever it stands. Gives those statements.
    fn hoist_definitions(&mut self, statements: &[Id]) -> Result<Vec<Id>> {
        if self.semantics.binding != Binding::Declarative {
            return Ok(Vec::new());
        }
        let named = statements
            .iter()
            .filter(|&&statement| self.ast.op(statement) == Op::Equation)
            .filter_map(|&statement| {
                let target = self.ast.children(statement)[0];
                if let Op::Name(name) = self.ast.op(target) {
                    Some((statement, name))
                        .filter(|_| !self.is_given_unknown(target) && !self.is_in_itself(statement))
                } else {
                    None
                }
            });
        let (unknowns, others): (Vec<_>, Vec<_>) =
            named.partition(|&(_, name)| is_conventional(self.ast.text(name)));
        let has_lists = statements.iter().any(|&statement| self.has_list(statement));
        let mut hoisted = Vec::new();
        let shortest_first = others.into_iter().sorted_by_key(|&(_, name)| self.ast.text(name).len());
        for (statement, name) in shortest_first.chain(unknowns) {
            let is_definition = match is_conventional(self.ast.text(name)) {
                true => self.has_list(self.ast.children(statement)[1]),
                false => {
                    (has_lists || statements.len() == 1 && !self.is_solved(statement))
                        && self.split_at_matrix(self.ast.text(name)).is_none()
                }
            };
            if is_definition && self.definitions.insert(name, Some(statement)).is_some() {
                return fault(
                    self.ast.place(statement),
                    "{} defines a name a second time",
                    "give each matrix a name of its own",
                );
            }
            hoisted.extend(is_definition.then_some(statement));
        }
        Ok(hoisted)
    }

    /// Whether a text that has declarations like a script's goes on with equations that have a single `=`.
    fn is_written_as_equations(&self, statements: &[Id]) -> bool {
        let is_setup = |&&statement: &&Id| match self.ast.op(statement) {
            Op::Assignment => self.makes_symbols(self.ast.children(statement)[1]),
            op => matches!(
                op,
                Op::Builtin(Builtin::Import | Builtin::Declare | Builtin::Setup | Builtin::Clear)
            ),
        };
        let targets = statements.iter().filter(|statement| !is_setup(statement)).map(|&statement| {
            (self.ast.op(statement) == Op::Assignment).then(|| self.ast.children(statement)[0])
        });
        targets.clone().flatten().any(|target| !self.is_target(target)) || { targets }
            .all(|target| target.is_some_and(|target| is_conventional(&self.string(target))))
    }

    /// Whether a statement with a single `=` is an equation all the same.
    fn is_equation(&self, statement: Id, is_written_as_equations: bool) -> bool {
        let [target, source] = self.ast.pair(statement);
        let is_formula = || {
            let is_structure = |id: Id| match self.ast.op(id) {
                Op::Name(name) => matches!(
                    self.bindings.get(&name),
                    Some(Value::Matrix(_) | Value::List(_) | Value::Equation(_))
                ),
                op => matches!(
                    op,
                    Op::List | Op::Builtin(Builtin::Below(_)) | Op::Equation | Op::Text(_) | Op::Function
                ),
            };
            !self.ast.reached([source]).into_iter().any(is_structure)
        };
        let is_unknown = self.is_given_unknown(target)
            || is_written_as_equations
                && self.ast.spelled(target).is_some_and(|name| is_conventional(stem(&name)));
        !self.is_target(target) || is_unknown && is_formula()
    }

    fn is_literal(&self, statement: Id) -> bool {
        let value = if matches!(self.ast.op(statement), Op::Assignment | Op::Equation) {
            self.ast.children(statement)[1]
        } else {
            statement
        };
        matches!(self.ast.op(value), Op::List | Op::Builtin(Builtin::Below(_)))
    }

    /// Evaluates a statement that assigns nothing. Rows on lines of their own, as MATLAB prints them, make one matrix.
    fn show(&mut self, statement: Id) -> Result<()> {
        let (known, value, place) = (self.shown.len(), self.lazy(statement)?, self.ast.place(statement));
        self.ensure_is_statement(statement, &value)?;
        let is_printed = self.builtin_of(statement) == Some(Builtin::Print)
            || self.shown[known..].last().is_some_and(|last| last.1.is(&value));
        if !is_printed && !self.is_quiet && !self.ast.silent.contains(&statement) {
            let caption =
                self.ast.as_name(statement).map_or(String::new(), |name| self.ast.text(name).to_string());
            self.show_as(caption, value.clone(), place)?;
        }
        let is_rows = |value: &Value| {
            matches!(value, Value::Matrix(_) | Value::List(_))
                && !value.has_equation()
                && !value.has_pending()
        };
        let above = self
            .outputs
            .last()
            .and_then(Option::as_ref)
            .filter(|above| self.is_literal(above.statement) && is_rows(&above.value));
        if let Some(above) =
            above.map(|above| above.value.clone()).filter(|_| self.is_literal(statement) && is_rows(&value))
        {
            let rows = self.grid(&value, place)?.oriented(Flat::Row);
            if rows.height == 1 {
                let mut whole = self.grid(&above, place)?.oriented(Flat::Row);
                drop(above);
                let Some(Output { name, .. }) = self.outputs.pop().flatten() else { return Ok(()) };
                self.previous = None;
                name.and_then(|name| self.bindings.remove(&name));
                Self::append_row(&mut whole, &rows, place)?;
                self.bindings.globals.extend(name.map(|name| (name, Value::Matrix(Rc::clone(&whole)))));
                if let Some(last) = self.shown.pop().and(self.shown.last_mut()) {
                    last.1 = Value::Matrix(Rc::clone(&whole));
                }
                self.record(Value::Matrix(whole), name, statement);
                return Ok(());
            }
        }
        self.record(value, None, statement);
        Ok(())
    }

    /// Refuses a call that Minora does not know, and a name without a value where the language needs one.
    fn ensure_is_statement(&mut self, statement: Id, value: &Value) -> Result<()> {
        let (Some(id), true) =
            (value.as_scalar(), self.setting.is_sure && self.semantics.binding != Binding::Declarative)
        else {
            return Ok(());
        };
        match (self.ast.op(statement), self.ast.op(id)) {
            (Op::Applied(name) | Op::Indexed(name), Op::Applied(own) | Op::Indexed(own))
                if name == own && self.is_foreign(name) =>
            {
                unknown_call(self.ast.place(statement))
            }
            (Op::Name(name), Op::Name(_))
                if id == statement
                    && self.semantics.declares_symbols
                    && !self.is_declared(id)
                    && self.bindings.get(&name).is_none() =>
            {
                let missing = fault::<()>(
                    self.ast.place(id),
                    "{} is shown, and the script does not give it its value",
                    "paste the line that defines it",
                );
                self.bindings.insert(name, Value::Failed(missing.unwrap_err().into()));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn append_row(matrix: &mut Rc<Grid>, row: &Grid, place: Place) -> Result<()> {
        if row.width != matrix.width || row.has_right_side != matrix.has_right_side {
            return ragged(place, row.width, matrix.width);
        }
        let matrix = Rc::make_mut(matrix);
        matrix.entries.extend(&row.entries);
        matrix.height += 1;
        Ok(())
    }
}
