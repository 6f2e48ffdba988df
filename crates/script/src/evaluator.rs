//! The state of a script, and the value of each kind of node.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use minora_lower::Conventions;
use minora_model::Place;
use minora_source::{Fault, Result, fault, with_stack};
use minora_syntax::ast::{Ast, Id, Name, Op};
use minora_syntax::languages::Syntax;
use minora_syntax::limits::{Limited, MAX_CHAIN, MAX_ENTRIES, MAX_NESTING, chain_fault, nesting_fault};
use minora_syntax::parser::{Declared, Grammar, Parser};
use minora_syntax::semantics::{Builtin, Constant, Semantics};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bindings::Bindings;
use crate::calculator::Calculator;
use crate::late::Late;
use crate::value::{Grid, List, Listing, Purpose, Topic, Value};

/// How a text is read, beyond its language.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    /// Its language.
    pub grammar: &'static dyn Grammar,
    /// Whether the language was named, or shown by marks that no other has.
    pub is_sure: bool,
    /// Whether the text has matrices, lists or assignments. Otherwise only calls on numbers are known.
    pub is_script: bool,
    /// Whether the user has listed the unknowns, outside the script.
    pub has_unknowns: bool,
    /// What the user has declared a name to be, outside the script.
    pub declared: &'a (dyn Fn(&str) -> Option<Declared> + Sync),
    /// What it is read for.
    pub purpose: &'a Purpose,
    /// The limits.
    pub limited: Limited<'a>,
}

impl<'a> Setting<'a> {
    /// The setting of formulas in a language, about whose names nothing is known.
    pub fn plain(syntax: Syntax, limited: Limited<'a>) -> Self {
        let (grammar, purpose) = (syntax.grammar(), &Purpose::Any);
        Self {
            grammar,
            is_sure: true,
            is_script: false,
            has_unknowns: false,
            declared: &|_| None,
            purpose,
            limited,
        }
    }

    /// A parser for a text from `at` on, whose first byte has the number `offset`.
    pub fn parser<'p>(&self, text: &'p str, at: usize, offset: usize, ast: &'p mut Ast) -> Parser<'p>
    where
        'a: 'p,
    {
        let mut parser = Parser::new(text, at, offset, self.grammar, ast);
        (parser.is_sure, parser.is_script, parser.declared) = (self.is_sure, self.is_script, self.declared);
        parser
    }
}

/// The value of a statement that nothing has used since.
pub(crate) struct Output {
    pub value: Value,
    /// The name that it was assigned to.
    pub name: Option<Name>,
    pub statement: Id,
}

/// What a script has said about its symbols.
#[derive(Default)]
pub(crate) struct Symbols {
    pub declared: FxHashSet<Name>,
    pub real: FxHashSet<Name>,
    /// The names that stand for functions of a variable, each with that variable.
    pub dependent: FxHashMap<Name, Name>,
    /// For each derivative that is a name of its own, such as `dy_dx`, the same with primes, and its variable.
    pub derivatives: FxHashMap<Name, (Name, Name)>,
    /// The initial values that were given ahead of any equation.
    pub initial_values: Vec<[Id; 2]>,
    /// The constants of the last general solution of differential equations.
    pub constants: Vec<Id>,
    /// The name that each string given to `symbols` goes by.
    pub by_string: FxHashMap<String, Name>,
    /// The variables that the symbols being made are assigned to.
    pub targets: Vec<Name>,
}

/// A call whose result a command could give.
pub(crate) struct Asked {
    pub topic: Topic,
    pub value: Value,
    /// The position of its statement in the script.
    pub position: usize,
}

/// A statement that ends a loop or a function early.
pub(crate) enum Jump {
    Break,
    Continue,
    Return(Value),
}

/// A statement of the script that could not be evaluated.
pub(crate) struct Failure {
    pub position: usize,
    pub statement: Id,
    pub fault: Rc<Fault>,
    /// Whether it had started a loop or a function.
    pub is_in_loop: bool,
}

/// The state of a script.
pub struct Evaluator<'a> {
    /// The tree, which grows by the nodes of the values.
    pub ast: &'a mut Ast,
    pub(crate) setting: Setting<'a>,
    pub(crate) semantics: &'static Semantics,
    pub(crate) bindings: Bindings,
    /// The names that are numbers unless they are declared.
    pub(crate) constants: Vec<(&'static str, Constant)>,
    /// The definitions that hold throughout and are not yet evaluated. One that is being evaluated has no node.
    pub(crate) definitions: FxHashMap<Name, Option<Id>>,
    /// The names that were used while they had no value.
    pub(crate) free: FxHashSet<Name>,
    /// Those of them that have a value now, where the language puts that in afterwards.
    pub(crate) late: Late,
    /// The assigned formulas that are no plain numbers, so that a chain of them is not followed again.
    pub(crate) unfolded: FxHashSet<Id>,
    /// Names of matrices that share their entries, though one is a slice or a transpose of the other.
    pub(crate) views: Vec<[Name; 2]>,
    /// How many results the call being evaluated is asked for.
    pub(crate) results: usize,
    /// Whether names are only looked at, and do not count as used.
    pub(crate) is_looking: bool,
    /// Whether the value being computed goes to a name.
    pub(crate) is_assigning: bool,
    pub(crate) symbols: Symbols,
    /// The path of each imported name.
    pub(crate) imports: FxHashMap<Name, Arc<str>>,
    /// The module that all names were last imported from.
    pub(crate) star_import: Option<Arc<str>>,
    pub(crate) outputs: Vec<Option<Output>>,
    /// The position among the outputs of each name's value.
    pub(crate) output_of: FxHashMap<Name, usize>,
    pub(crate) previous: Option<Value>,
    /// What `end` stands for in the current index.
    pub(crate) end: Option<usize>,
    /// The values that nodes stand for.
    pub(crate) held: Vec<Value>,
    /// The variables of each formula that was made as a polynomial.
    pub(crate) variables: FxHashMap<Id, Vec<Id>>,
    /// What must not vanish for the script to take the course that it has taken.
    pub(crate) needs: Vec<Id>,
    /// What the script has shown, each with a caption.
    pub(crate) shown: Vec<(String, Value, Place)>,
    pub(crate) asked: Vec<Asked>,
    pub(crate) failures: Vec<Failure>,
    /// The statements that were not carried out, since the answer cannot depend on them.
    pub(crate) skipped: Vec<Place>,
    /// Whether a call has done something that cannot be followed.
    pub(crate) has_effect: bool,
    /// Whether a loop is under way.
    pub(crate) is_in_loop: bool,
    /// Whether the statements under way show nothing by themselves.
    pub(crate) is_quiet: bool,
    /// Whether the script was read as A x = b with a bare name for x.
    pub(crate) has_bare_unknown: bool,
    /// The bare names that have met a matrix as if they were one, each with the sizes that this shows.
    pub(crate) unshaped: BTreeMap<Name, ([Option<usize>; 2], Place)>,
    /// The position of the current statement in the script.
    pub(crate) position: usize,
    pub(crate) jump: Option<Jump>,
    pub(crate) calls: usize,
    pub(crate) steps: usize,
    /// The nodes that were evaluated and are not yet counted as work.
    pub(crate) visited: usize,
    entries_left: usize,
    depth: usize,
}

impl<'a> Evaluator<'a> {
    /// An evaluator in which no name has a value.
    pub fn new(ast: &'a mut Ast, setting: Setting<'a>) -> Self {
        Self {
            entries_left: MAX_ENTRIES + 4 * ast.size(),
            ast,
            setting,
            semantics: setting.grammar.semantics(),
            bindings: Bindings::default(),
            constants: setting.grammar.semantics().constants.to_vec(),
            definitions: FxHashMap::default(),
            free: FxHashSet::default(),
            late: Late::default(),
            unfolded: FxHashSet::default(),
            views: Vec::new(),
            results: 1,
            is_looking: false,
            is_assigning: false,
            symbols: Symbols::default(),
            imports: FxHashMap::default(),
            star_import: None,
            outputs: Vec::new(),
            output_of: FxHashMap::default(),
            previous: None,
            end: None,
            held: Vec::new(),
            variables: FxHashMap::default(),
            needs: Vec::new(),
            shown: Vec::new(),
            asked: Vec::new(),
            failures: Vec::new(),
            skipped: Vec::new(),
            has_effect: false,
            is_in_loop: false,
            is_quiet: false,
            has_bare_unknown: false,
            unshaped: BTreeMap::new(),
            position: 0,
            jump: None,
            calls: 0,
            steps: 0,
            visited: 0,
            depth: 0,
        }
    }

    /// The names that the script has declared to be symbols.
    pub fn declared(&self) -> impl Iterator<Item = &Arc<str>> {
        self.symbols.declared.iter().map(|&name| self.ast.text(name))
    }

    /// Counts entries that are about to be computed.
    pub(crate) fn charge(&mut self, entries: usize, place: Place) -> Result<()> {
        let Some(left) = self.entries_left.checked_sub(entries) else {
            let message = format!("with {{}}, the script computes more than {MAX_ENTRIES} entries");
            return fault(place, message, "write the system as equations, which hold only what is not zero");
        };
        self.entries_left = left;
        self.setting.limited.visit(entries / 4, place)
    }

    /// The value of a node.
    pub(crate) fn value(&mut self, id: Id) -> Result<Value> {
        self.lazy(id).and_then(|value| self.forced(value))
    }

    /// A calculator for a call at a place, in which names mean what they do here.
    pub(crate) fn calculator(&mut self, place: Place) -> Calculator<'_> {
        let is_constant = |(name, _): &(&str, Constant)| {
            (self.setting.declared)(name).is_none()
                && self.ast.known(name).is_none_or(|name| !self.symbols.declared.contains(&name))
        };
        let conventions = Conventions {
            constants: self
                .constants
                .iter()
                .copied()
                .chain(self.implied_constants())
                .filter(is_constant)
                .collect(),
            juxtaposes: self.semantics.juxtaposes,
            calls_with_square_brackets: self.semantics.calls_with_square_brackets,
            ..Conventions::default()
        };
        Calculator::new(self.ast, conventions, self.setting.limited, place)
    }

    /// A node that stands for a value.
    pub(crate) fn hold(&mut self, value: Value, place: Place) -> Id {
        self.held.push(value);
        self.ast.push(Op::Held(self.held.len() as u32 - 1), &[], place)
    }

    /// Runs a job for which names are only looked at.
    pub(crate) fn looking<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_looking, true);
        let result = job(self);
        self.is_looking = outer;
        result
    }

    /// The value of a node, which may still be pending.
    pub(crate) fn lazy(&mut self, id: Id) -> Result<Value> {
        self.visited += 1;
        match self.ast.op(id) {
            Op::Integer(_) | Op::Number(_) | Op::Constant(_) => Ok(Value::Scalar(id)),
            Op::Text(_) => Ok(Value::Text(id)),
            Op::Held(at) => Ok(self.held[at as usize].clone()),
            _ if self.depth > MAX_CHAIN => chain_fault(self.ast.place(id)),
            _ => {
                self.depth += 1;
                let value = with_stack(|| self.compound(id));
                self.depth -= 1;
                value
            }
        }
    }

    /// The values of some nodes. The items of `*list` and of a sequence each count as one.
    pub(crate) fn values(&mut self, ids: &[Id]) -> Result<Vec<Value>> {
        self.lazy_values(ids)?.into_iter().map(|value| self.forced(value)).collect()
    }

    /// The same, but they may still be pending.
    pub(crate) fn lazy_values(&mut self, ids: &[Id]) -> Result<Vec<Value>> {
        let mut values = Vec::with_capacity(ids.len());
        for &id in ids {
            if self.ast.op(id) == Op::Spread {
                let spread = self.value(self.ast.children(id)[0])?;
                values.extend(self.items(&spread, self.ast.place(id))?);
            } else {
                let value = self.lazy(id)?;
                match value.as_list(Listing::Sequence) {
                    Some(items) => values.extend_from_slice(items),
                    None => values.push(value),
                }
            }
        }
        Ok(values)
    }

    fn compound(&mut self, id: Id) -> Result<Value> {
        let (op, place, children) = (self.ast.op(id), self.ast.place(id), self.ast.children(id).to_vec());
        // Only the outermost call of an assignment has several results.
        let results = std::mem::replace(&mut self.results, 1);
        match op {
            Op::Name(name) => self.lookup(name, id),
            Op::Group if self.is_assignment(children[0]) => self.run(children[0]),
            Op::Group => match self.lazy(children[0])? {
                Value::Scalar(inner) => Ok(Value::Scalar(self.ast.rebuilt(id, &[inner]))),
                Value::Text(text) if !self.setting.is_sure => self.parsed(text),
                other => Ok(other),
            },
            Op::Negative | Op::Reciprocal | Op::Sum | Op::Product | Op::Power => {
                let values = children.iter().map(|&child| self.operand(child)).collect::<Result<Vec<_>>>()?;
                match scalars(&values) {
                    Some(scalars) => Ok(Value::Scalar(self.ast.rebuilt(id, &scalars))),
                    None => self.arithmetic(op, values, place),
                }
            }
            Op::Call(function) => self.known_function(function, id),
            Op::Applied(name) | Op::Indexed(name) => self.applied(name, id, results),
            Op::List if matches!(children[..], [only] if matches!(self.ast.op(only), Op::Each(_))) => {
                self.lazy(children[0])
            }
            Op::List | Op::And => {
                let items = self.lazy_values(&children)?;
                self.list(items, place)
            }
            Op::Words => self.values(&children).and_then(|parts| self.list_of(Listing::Words, parts, place)),
            Op::Block | Op::Scope | Op::If | Op::For | Op::While | Op::Break | Op::Continue | Op::Return => {
                self.control(id, false)
            }
            Op::Function => self.closure(id),
            Op::Slot(number) => self.slot(number, place),
            Op::Each(is_matrix) => self.comprehension(&children, is_matrix, place),
            Op::Update(_) => self.run(id),
            Op::Equation | Op::Rule | Op::Assignment => {
                let [left, right] =
                    [self.value(children[0])?, self.value(children[1])?].map(|own| self.as_formula(own));
                if left.has_equation() || right.has_equation() {
                    return fault(place, "{} has a second `=`", "write one equation a line");
                }
                Ok(Value::equation(left, right))
            }
            Op::Builtin(builtin) => self.operator(builtin, &children, place),
            Op::Member(member) => self.member(children[0], member, None, place),
            Op::Invoke => self.invoke(children[0], &children[1..], place),
            Op::Part => {
                let whole = self.lazy(children[0])?;
                self.part(whole, &children[1..], place)
            }
            Op::Range => self.range(id),
            Op::End if self.end.is_some() => {
                Ok(Value::Scalar(self.integer(self.end.unwrap_or(0) as i64, place)))
            }
            Op::Previous if self.previous.is_some() => {
                self.outputs.pop_if(|last| last.as_ref().is_some_and(|last| last.name.is_none()));
                let previous = self.previous.clone().unwrap_or(Value::Nothing);
                self.mark_used(&previous);
                if let Value::Failed(_) = previous {
                    unusable(&previous, "a value", place)
                } else {
                    Ok(previous)
                }
            }
            Op::Differs | Op::Order(..) | Op::Or | Op::Not | Op::In => self.truth_value(id),
            _ => fault(place, "{} has no value here", "write a number, a formula, a list or a matrix"),
        }
    }

    fn mark_used(&mut self, value: &Value) {
        if let Some(last) = self.outputs.last_mut() {
            last.take_if(|last| last.value.is(value));
        }
    }

    pub(crate) fn integer(&mut self, value: i64, place: Place) -> Id {
        let size = self.ast.number(value.unsigned_abs().into(), 1.into(), place);
        if value < 0 { self.ast.negative(size, place) } else { size }
    }

    pub(crate) fn list(&mut self, items: Vec<Value>, place: Place) -> Result<Value> {
        self.list_of(Listing::Plain, items, place)
    }

    pub(crate) fn list_of(&mut self, kind: Listing, items: Vec<Value>, place: Place) -> Result<Value> {
        let size = items.iter().map(Value::size).sum::<usize>().max(items.len());
        let depth = 1 + items.iter().map(Value::depth).max().unwrap_or(0);
        if depth > MAX_NESTING {
            return nesting_fault(place);
        }
        self.charge(size, place)?;
        let has_pending = items.iter().any(Value::has_pending);
        Ok(Value::List(Rc::new(List { items, size, depth, place, kind, has_pending })))
    }

    /// What a value yields when it is iterated or unpacked.
    pub(crate) fn items(&mut self, value: &Value, place: Place) -> Result<Vec<Value>> {
        self.charge(value.size(), place)?;
        match value {
            Value::List(list) if list.kind == Listing::Dictionary => Ok(sides(&list.items, 0)),
            Value::List(list) if list.kind == Listing::Span => {
                self.steps(&list.items[0], None, &list.items[1], place)
            }
            Value::List(list) => Ok(list.items.clone()),
            Value::Matrix(grid) if self.has_rows_as_items(grid) => Ok(grid
                .entries
                .chunks(grid.width.max(1))
                .map(|row| Grid::vector(row.to_vec(), grid.algebra).into())
                .collect()),
            Value::Matrix(_) => Ok(value.leaves()),
            _ => fault(place, "{} needs a list", "write its items in brackets, with commas between them"),
        }
    }

    /// A value where one formula must stand.
    pub(crate) fn scalar(&mut self, value: &Value, place: Place) -> Result<Id> {
        match value {
            Value::Scalar(id) => Ok(*id),
            Value::Text(text) => self.parsed(*text).and_then(|value| self.scalar(&value, place)),
            Value::Matrix(grid) if grid.entries.len() == 1 => Ok(grid.entries[0]),
            Value::List(list) if list.items.len() == 1 => self.scalar(&list.items[0], place),
            Value::Pending(_) => self.forced(value.clone()).and_then(|value| self.scalar(&value, place)),
            Value::Equation(_) => {
                self.as_truth(value).map_or_else(|| unusable(value, "one value", place), Ok)
            }
            _ => unusable(value, "one value", place),
        }
    }

    /// The formula that a node of a text without lists stands for.
    pub fn formula(&mut self, id: Id) -> Result<Id> {
        let value = self.value(id)?;
        self.scalar(&value, self.ast.place(id))
    }

    /// What a string stands for. Its names are symbols, whatever the script has assigned to them.
    pub(crate) fn parsed(&mut self, text: Id) -> Result<Value> {
        let (string, offset) = (self.string(text), self.ast.place(text).start as usize);
        let place = self.ast.place(text);
        let mut parser = self.setting.parser(&string, 0, offset, self.ast);
        parser.fixed_place = (string.len() != (place.end - place.start) as usize).then_some(place);
        let id = parser.run(|parser| {
            let id = parser.expression()?;
            if parser.is_at_end() { Ok(id) } else { parser.unexpected() }
        })?;
        let renamed = self.symbols.by_string.clone().into_iter().map(|(string, name)| {
            (
                self.ast.intern(&string),
                Value::Scalar(self.ast.push(Op::Name(name), &[], self.ast.place(text))),
            )
        });
        let renamed = Bindings { globals: renamed.collect(), ..Bindings::default() };
        let outer = std::mem::replace(&mut self.bindings, renamed);
        let value = self.value(id);
        self.bindings = outer;
        value
    }

    /// The characters of a string's node, or the name that a node is.
    pub(crate) fn string(&self, id: Id) -> Arc<str> {
        match self.ast.op(id) {
            Op::Text(name) | Op::Name(name) => Arc::clone(self.ast.text(name)),
            _ => "".into(),
        }
    }

    /// The same value with each of its formulas replaced.
    pub(crate) fn map(
        &mut self,
        value: &Value,
        place: Place,
        image: &mut dyn FnMut(&mut Self, Id) -> Result<Id>,
    ) -> Result<Value> {
        match value {
            Value::Matrix(grid) => {
                self.charge(grid.entries.len(), place)?;
                let entries = grid.entries.iter().map(|&entry| image(self, entry)).collect::<Result<_>>()?;
                Ok(grid.with_entries(entries).into())
            }
            Value::List(list) if list.kind == Listing::Dictionary => {
                let entry = |item: &Value| match item {
                    Value::Equation(sides) => {
                        Ok(Value::equation(sides[0].clone(), self.map(&sides[1], place, image)?))
                    }
                    other => Ok(other.clone()),
                };
                let items = list.items.iter().map(entry).collect::<Result<_>>()?;
                self.list_of(list.kind, items, list.place)
            }
            Value::List(list) => {
                let items =
                    list.items.iter().map(|item| self.map(item, place, image)).collect::<Result<_>>()?;
                self.list_of(list.kind, items, list.place)
            }
            Value::Equation(sides) => {
                Ok(Value::equation(self.map(&sides[0], place, image)?, self.map(&sides[1], place, image)?))
            }
            _ => {
                let scalar = self.scalar(value, place)?;
                image(self, scalar).map(Value::Scalar)
            }
        }
    }

    /// What a call of a name means, unless the name is the script's own.
    pub(crate) fn builtin(&self, name: Name) -> Option<Builtin> {
        let (text, lookup) = (self.ast.text(name), self.semantics.builtin);
        if self.bindings.contains_key(&name)
            || self.symbols.declared.contains(&name)
            || (self.setting.declared)(text).is_some()
        {
            return None;
        }
        let starred = || lookup(&format!("{}.{text}", self.star_import.as_ref()?));
        let builtin =
            self.imports.get(&name).map_or_else(|| starred().or_else(|| lookup(text)), |path| lookup(path));
        builtin.filter(|builtin| self.setting.is_script || builtin.is_scalar())
    }
}

/// One side of each equation among some values.
pub(crate) fn sides(values: &[Value], side: usize) -> Vec<Value> {
    let side =
        |value: &Value| if let Value::Equation(sides) = value { sides[side].clone() } else { value.clone() };
    values.iter().map(side).collect()
}

/// The formulas of some values, if each is one.
pub(crate) fn scalars(values: &[Value]) -> Option<Vec<Id>> {
    values.iter().map(|value| if let Value::Scalar(id) = value { Some(*id) } else { None }).collect()
}

/// Refuses a value where another kind must stand.
pub(crate) fn unusable<T>(value: &Value, needed: &str, place: Place) -> Result<T> {
    let (kind, hint) = match value {
        Value::Scalar(_) | Value::Text(_) => ("one value", "a name that has no definition here is a symbol"),
        Value::Matrix(_) | Value::List(_) => ("a list or a matrix", "check the brackets"),
        Value::Equation(_) => ("an equation", "write the equations as one list"),
        Value::Pending(_) | Value::Delayed(_) => ("a result that is not computed", "give it a name first"),
        Value::Failed(fault) => return Err(Box::new(Fault::clone(fault))),
        Value::Path(_) => ("a name from a module that Minora does not know", "write out its value"),
        Value::Nothing => ("a call without a result", "put it on a line of its own"),
        Value::Function(_)
        | Value::Definition(_)
        | Value::Closure(_)
        | Value::DerivativeOfOrder(_)
        | Value::DerivativeBy(_) => ("a function without its arguments", "write them after it"),
    };
    fault(place, format!("{{}} has {kind}, where {needed} must stand"), hint)
}
