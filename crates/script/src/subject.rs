//! Finds what a script is about: among the calls that a command could answer, and the values that nothing has used.

use std::rc::Rc;

use itertools::Itertools;
use minora_model::Place;
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::draft::Rows;
use minora_syntax::notes::listing;
use minora_syntax::semantics::Binding;
use minora_syntax::words::is_rare_function;

use crate::evaluator::{Evaluator, Output, unusable};
use crate::refusals::unknown_call;
use crate::value::{Grid, Origin, Purpose, Recipe, Subject, Topic, Value};

/// The kinds of output. A script is about those of the first kind that it has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Question,
    Equations,
    Matrix,
    Scalar,
}

impl Evaluator<'_> {
    /// What the script is about, for its purpose.
    pub(crate) fn subject(&mut self, whole: Place) -> Result<Subject> {
        let topic = match self.setting.purpose {
            Purpose::Shown(name) => return self.results(name.as_deref(), whole),
            Purpose::Topic(topic) => Some(*topic),
            Purpose::Any => None,
        };
        let outputs = self.unused()?;
        let asked = self
            .asked
            .iter()
            .rfind(|asked| Some(asked.topic) == topic)
            // In a book, each statement counts, whatever is asked beside it.
            .filter(|_| self.semantics.binding != Binding::Declarative)
            .map(|asked| (asked.value.clone(), asked.position));
        let (Some(topic), Some((value, position))) = (topic, asked) else {
            return self.ensure_no_failure(|_, _| true).and_then(|()| self.among(outputs, whole));
        };
        self.ensure_no_failure(|this, failure| {
            // A statement may fail after its one call has said what it is about.
            let reached = usize::from(failure.position == position && !failure.is_in_loop);
            failure.position >= position && this.calls_for(failure.statement, topic) > reached
        })?;
        let notes = self.ast.notes.clone();
        if self.failures.is_empty()
            && !self.takes_precedence(&value, topic, &outputs)
            && let Ok(subject) = self.among(outputs, whole)
        {
            return Ok(subject);
        }
        self.ast.notes = notes;
        if self.asked.iter().any(|asked| !asked.value.is(&value) && asked.topic == topic) {
            self.ast.notes.add("the script asks for this several times, and only the last one's matrix or equations are read");
        } else if self.asked.iter().any(|asked| asked.position > position) {
            self.ast.notes.add("the script goes on from this answer, and `minora eval` gives what it shows");
        }
        self.about(&value, whole)
    }

    /// Whether a call that asks for what the command does is the subject, though the script goes on to other things.
    fn takes_precedence(&self, asked: &Value, topic: Topic, outputs: &[Output]) -> bool {
        let last = outputs.iter().rfind(|output| self.kind(&output.value) == Kind::Question);
        let own = last.and_then(|last| self.topic_of(&last.value));
        match asked {
            _ if own == Some(topic) => false,
            Value::Pending(pending) if pending.value.get().is_some() => true,
            _ => {
                own.is_some() && outputs.iter().any(|output| output.value.is(asked))
                    || own == Some(Topic::Solution) && topic == Topic::Determinant
            }
        }
    }

    fn topic_of(&self, value: &Value) -> Option<Topic> {
        match value {
            Value::Pending(pending) => Some(pending.topic),
            Value::List(list) => {
                list.items.iter().filter(|item| item.has_pending()).find_map(|item| self.topic_of(item))
            }
            Value::Matrix(grid) => match grid.origin {
                Origin::Inverse(_) => Some(Topic::Inverse),
                Origin::Quotient(_) => Some(Topic::Solution),
                _ => None,
            },
            Value::Scalar(id) => {
                let is_determinant = |id: Id| self.ast.op(self.ast.ungrouped(id)) == Op::Determinant;
                // To `det`, a multiple of a determinant is one too.
                let is_scaled = *self.setting.purpose == Purpose::Topic(Topic::Determinant)
                    && self.ast.op(*id) == Op::Product;
                (is_determinant(*id)
                    || is_scaled && self.ast.children(*id).iter().any(|&own| is_determinant(own)))
                .then_some(Topic::Determinant)
            }
            _ => None,
        }
    }

    /// The matrix or the equations of one value.
    fn about(&mut self, value: &Value, place: Place) -> Result<Subject> {
        match value {
            Value::Pending(pending) => match &pending.recipe {
                Recipe::Solve(solving)
                    if self.is_for(Topic::Solution)
                        && self.asks_for_roots(&pending.subject, solving, pending.place) =>
                {
                    let unknown = solving
                        .unknowns
                        .first()
                        .and_then(|&own| self.ast.spelled(own))
                        .unwrap_or("root".into());
                    let roots = self
                        .forced(value.clone())?
                        .leaves()
                        .into_iter()
                        .flat_map(|leaf| crate::evaluator::sides(&[leaf], 1));
                    self.listed(roots.map(|root| (unknown.clone(), root, pending.place)).collect(), place)
                }
                _ if matches!(pending.topic, Topic::Exponential | Topic::Power)
                    && !(self.is_for(pending.topic) && matches!(pending.recipe, Recipe::Function(..))) =>
                {
                    self.forced(value.clone()).and_then(|result| self.subject_of(&result, place))
                }
                // A factor of a decomposition is a matrix of its own.
                Recipe::Item(..) | Recipe::Node(_)
                    if matches!(pending.topic, Topic::Spectrum | Topic::Factors)
                        && !self.is_for(pending.topic) =>
                {
                    self.forced(value.clone()).and_then(|part| self.subject_of(&part, place))
                }
                _ => Ok(Subject::clone(&pending.subject)),
            },
            Value::List(list) if list.has_pending => {
                let subject = |item: &Value| {
                    if let Value::Pending(pending) = item { Some(Rc::as_ptr(&pending.subject)) } else { None }
                };
                match value.leaves().into_iter().filter(|leaf| !matches!(leaf, Value::Text(_))).collect_vec()
                {
                    leaves if leaves.iter().map(subject).all_equal() => self.about(&leaves[0], place),
                    _ => unusable(value, "one result", place),
                }
            }
            _ => self.subject_of(value, place),
        }
    }

    pub(crate) fn is_for(&self, topic: Topic) -> bool {
        *self.setting.purpose == Purpose::Topic(topic)
    }

    /// Makes the subject assume what the course of the script rests on.
    pub(crate) fn add_needs(&mut self, subject: &mut Subject, place: Place) {
        let needs = std::mem::take(&mut self.needs).into_iter().unique().collect_vec();
        let first = match &mut subject.rows {
            _ if needs.is_empty() => None,
            Rows::Equations(equations) => equations.first_mut().map(|first| &mut first[0]),
            Rows::Matrix { rows, .. } => rows.first_mut().map(|row| {
                row.extend(row.is_empty().then_some((0, Ast::ZERO)));
                &mut row[0].1
            }),
            Rows::Conditions(_) => None,
        };
        if let Some(first) = first {
            *first = self.ast.given(*first, &needs, place);
        }
    }

    fn kind(&self, value: &Value) -> Kind {
        match value {
            _ if self.topic_of(value).is_some() => Kind::Question,
            _ if value.has_equation() => Kind::Equations,
            Value::Matrix(_) | Value::List(_) => Kind::Matrix,
            _ => Kind::Scalar,
        }
    }

    /// The values that nothing has used, in their order.
    fn unused(&mut self) -> Result<Vec<Output>> {
        let mut outputs: Vec<Output> = Vec::new();
        for mut output in
            std::mem::take(&mut self.outputs).into_iter().flatten().sorted_by_key(|output| output.statement)
        {
            if output.name.is_some() {
                output.value = self.with_late_values(output.value, self.ast.place(output.statement))?;
            }
            // A value that is shown twice counts once.
            match outputs.iter_mut().rev().take(8).find(|earlier| earlier.value.is(&output.value)) {
                Some(earlier) if earlier.name.is_some() && output.name.is_none() => {
                    let statement = earlier.statement;
                    outputs.retain(|other| other.statement != statement);
                    outputs.push(output);
                }
                Some(_) => {}
                None => outputs.push(output),
            }
        }
        Ok(outputs)
    }

    /// What a script is about, by the values that it leaves.
    fn among(&mut self, outputs: Vec<Output>, whole: Place) -> Result<Subject> {
        let Some(last) = outputs.last() else {
            return fault(
                whole,
                "there is no equation and no matrix here",
                "write one equation a line, such as `a*x + y = 1`, or one row a line, such as `a, 1`",
            );
        };
        // What a script shows last is what it is about, though it computed something else before.
        let is_shown = last.name.is_none() && self.kind(&last.value) == Kind::Matrix;
        let kind = outputs
            .iter()
            .map(|output| self.kind(&output.value))
            .filter(|&kind| !is_shown || kind != Kind::Question)
            .min();
        let (mut chosen, mut others): (Vec<_>, Vec<_>) =
            outputs.into_iter().partition(|output| Some(self.kind(&output.value)) == kind);
        if kind == Some(Kind::Question)
            || is_shown
                && kind == Some(Kind::Matrix)
                && chosen.iter().rev().skip(1).all(|output| output.name.is_some())
        {
            others.extend(chosen.drain(..chosen.len() - 1));
        }
        self.leave_out(&others, &chosen)?;
        let place = self.ast.place(chosen[0].statement);
        match (kind, &chosen[..]) {
            (Some(Kind::Equations), _) => self.system_of(&chosen),
            (Some(Kind::Scalar), _) => self.of_formulas(&chosen),
            // Of several results that are only assigned, none is singled out.
            (_, [Output { value: Value::Pending(pending), name: Some(_), .. }])
                if matches!(pending.recipe, Recipe::Item(..)) =>
            {
                Ok(Subject::clone(&pending.subject))
            }
            (_, [only]) => self.about(&only.value, place),
            (_, [matrix, side, rest @ ..]) => self.with_right_side(matrix, side, rest),
            _ => unreachable!("the first kind has an output"),
        }
    }

    /// Notes the values that the answer does not use. One that is shown after the subject is refused.
    fn leave_out(&mut self, others: &[Output], chosen: &[Output]) -> Result<()> {
        let is_question = self.kind(&chosen[0].value) == Kind::Question;
        let is_stray = |output: &&Output| {
            output.name.is_none()
                && self.kind(&output.value) != Kind::Question
                && (!is_question || output.statement > chosen[0].statement)
        };
        if let Some(stray) = others.iter().find(is_stray) {
            let place = self.ast.place(stray.statement);
            return match self.kind(&chosen[0].value) {
                Kind::Equations => {
                    fault(place, "{} has no `=`", "every equation needs one; add `= 0` if that is meant")
                }
                _ => fault(
                    place,
                    "{} stands beside the matrix, and is not its right side",
                    "give one matrix, or a matrix and one column",
                ),
            };
        }
        let names = others
            .iter()
            .filter_map(|output| output.name)
            .map(|name| self.ast.text(name).to_string())
            .collect_vec();
        if !names.is_empty() {
            self.ast.notes.on("unused", || format!("the answer does not use {}", listing(names)));
        }
        if others.iter().any(|output| output.name.is_none() && self.kind(&output.value) == Kind::Question) {
            self.ast
                .notes
                .add("the script asks several things, and only the last one's matrix or equations are read");
        }
        Ok(())
    }

    fn system_of(&mut self, outputs: &[Output]) -> Result<Subject> {
        if let [only] = outputs
            && let Some(subject) = self.as_matrix_equation(&only.value, self.ast.place(only.statement))?
        {
            return Ok(subject);
        }
        let mut equations = Vec::new();
        for output in outputs {
            // Reduction programs write lists in which `== 0` may be left out.
            let are_zeros = self.setting.has_unknowns
                && self.semantics.calls_with_square_brackets
                && matches!(output.value, Value::List(_));
            self.equations(&output.value, are_zeros, self.ast.place(output.statement), &mut equations)?;
        }
        let unknowns =
            outputs.iter().exactly_one().ok().and_then(|only| self.multiplied_symbols(&only.value));
        Ok(Subject { unknowns, ..Rows::Equations(equations).into() })
    }

    fn with_right_side(&mut self, matrix: &Output, side: &Output, rest: &[Output]) -> Result<Subject> {
        let place = self.ast.place(side.statement);
        let (a, b) =
            (self.grid(&matrix.value, place)?.oriented(self.semantics.flat), self.grid(&side.value, place)?);
        if side.name.is_none()
            || !b.is_flat()
            || b.entries.len() != a.height
            || !rest.is_empty()
            || a.has_right_side
        {
            let place = rest.last().map_or(place, |last| self.ast.place(last.statement));
            let hint =
                "give one matrix, or a matrix and one column; or end with the name of the one that is meant";
            return fault(place, "{} follows the matrix, and is not its right side", hint);
        }
        self.ast.notes.add("the second matrix is read as the right side");
        self.with_sides(&a, &Rc::new(Grid::vector(b.entries.clone(), b.algebra)), place)
    }

    /// One formula is a matrix with one entry. Several make a column, which may be read as formulas that are zero.
    fn of_formulas(&mut self, outputs: &[Output]) -> Result<Subject> {
        let mut formulas = Vec::new();
        for Output { value, statement, .. } in outputs {
            let formula = self.scalar(value, self.ast.place(*statement))?;
            let is_unknown_call = matches!(self.ast.op(formula), Op::Applied(name) | Op::Indexed(name) if self.ast.text(name).len() > 2 && !is_rare_function(self.ast.text(name)));
            if is_unknown_call {
                return unknown_call(self.ast.place(formula));
            }
            formulas.push(formula);
        }
        let named = outputs.iter().filter(|output| output.name.is_some()).count();
        Ok(match named {
            2.. => {
                self.ast.notes.add("each formula is read as equal to 0");
                Rows::zeros(&formulas)
            }
            _ => Rows::dense(&formulas, 1, false, self.ast),
        }
        .into())
    }
}
