//! The calls that a command answers, such as `solve` and `det`. Each says what it is about, and stays pending.

use std::rc::Rc;

use itertools::Itertools;
use minora_model::{Closing, Place};
use minora_source::{Result, doubt, fault};
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::draft::{NameList, Rows};
use minora_syntax::semantics::{Algebra, Binding, Builtin, Flat, Query, ScalarSum, Scoping, Solved};
use minora_syntax::words::{is_letter, is_word_part};

use crate::evaluator::{Evaluator, unusable};
use crate::matrices::mismatch;
use crate::options::{Options, unknown_option};
use crate::refusals::wrong_arguments;
use crate::value::{Grid, Listing, Origin, Purpose, Recipe, Solving, Subject, Topic, Value};

/// What a call asks for, if a command could give that.
pub fn topic_of(builtin: Builtin) -> Option<Topic> {
    use Builtin::*;
    use minora_syntax::semantics::Query::*;
    Some(match builtin {
        Solve(_) | SolveIdentity(_) | LinearSolve | LinearSolvePair | LeftDivide | ToMatrix
        | SolveDifferential(_) | SolveRecurrence(_) => Topic::Solution,
        Determinant => Topic::Determinant,
        Exponential => Topic::Exponential,
        Inverse | Query(PseudoInverse) => Topic::Inverse,
        Query(Rank) => Topic::Rank,
        Query(NullColumns | NullVectors | NullRows) => Topic::Nullspace,
        Query(Lu | LuAndSwaps | Plu) => Topic::Factors,
        Query(Rref | RrefAndPivots) => Topic::Rref,
        Query(_) => Topic::Spectrum,
        _ => return None,
    })
}

impl Evaluator<'_> {
    pub(crate) fn rows_of(&self, grid: &Grid) -> Rows {
        Rows::dense(&grid.entries, grid.width, grid.has_right_side, self.ast)
    }

    /// The system A X = B.
    pub(crate) fn with_sides(&mut self, a: &Rc<Grid>, b: &Rc<Grid>, place: Place) -> Result<Subject> {
        let b = Rc::clone(b).oriented(Flat::Column);
        if a.height != b.height {
            return mismatch("a system", [a, &b], place);
        }
        if b.width > 1 {
            return Ok(Subject { second: Some(self.rows_of(&b)), ..self.rows_of(a).into() });
        }
        let whole = self.beside(&[Value::Matrix(Rc::clone(a)), Value::Matrix(b)], Flat::Column, place)?;
        let whole = self.grid(&whole, place)?;
        Ok(Rows::dense(&whole.entries, whole.width, true, self.ast).into())
    }

    /// What a value is about, if it is a matrix or one formula. A last inverse or determinant is left undone.
    pub(crate) fn subject_of(&mut self, value: &Value, place: Place) -> Result<Subject> {
        if let Value::Scalar(id) = value
            && self.ast.op(self.ast.ungrouped(*id)) == Op::Determinant
        {
            let entries = self.ast.children(self.ast.ungrouped(*id));
            return Ok(Rows::dense(entries, entries.len().isqrt(), false, self.ast).into());
        }
        let grid = self.grid(value, place)?;
        match &grid.origin {
            Origin::Inverse(matrix) => {
                Ok(Subject { closing: Some(Closing::Inverse), ..self.rows_of(matrix).into() })
            }
            Origin::Quotient([a, b]) => {
                let subject = self.with_sides(a, b, place)?;
                Ok(Subject { closing: subject.second.is_some().then_some(Closing::LeftDivision), ..subject })
            }
            _ if grid.entries.is_empty() => {
                fault(place, "{} has no entries", "write one row a line, such as `a, 1`")
            }
            _ => {
                let is_flat_list = grid.is_vector
                    || grid.height == 1
                        && self.semantics.scalar_sum == ScalarSum::EachEntry
                        && grid.algebra != Algebra::Array;
                let oriented = grid.oriented(self.semantics.flat);
                let is_computed = |&id: &Id| matches!(self.ast.op(id), Op::Inverse | Op::Given);
                if oriented.height == 1
                    && self.ast.reached(oriented.entries.iter().copied()).iter().any(is_computed)
                {
                    if self.is_for(Topic::Solution) {
                        return doubt(
                            place,
                            "{} is a row that the script has computed, and no system",
                            "`minora eval` gives its value",
                        );
                    }
                    self.ast.notes.add(
                        "the script ends in a row that it has computed, which `solve` takes as one equation",
                    );
                }
                Ok(Subject { is_flat_list, ..self.rows_of(&oriented).into() })
            }
        }
    }

    pub(crate) fn determinant(&mut self, value: &Value, place: Place) -> Result<Value> {
        let grid = self.matrix(value, place)?;
        // The command says better what is wrong with a matrix that is not square.
        if grid.height != grid.width || grid.has_right_side {
            let (subject, recipe) =
                (Rc::new(self.rows_of(&grid).into()), Recipe::Query(Query::Charpoly, grid, None, 1));
            return Ok(
                self.ask(Topic::Determinant, Self::pending(subject, Topic::Determinant, recipe, place))
            );
        }
        self.charge(grid.entries.len(), place)?;
        let grid = self.square(&Value::Matrix(grid), place)?;
        let determinant = Value::Scalar(self.ast.push(Op::Determinant, &grid.entries, place));
        Ok(self.ask(Topic::Determinant, determinant))
    }

    /// A rank, a null space or the like. A further argument is the variable of a characteristic polynomial, or the B of
    /// A v = lambda B v.
    pub(crate) fn query(
        &mut self,
        query: Query,
        value: &Value,
        rest: &[Value],
        options: &Options,
        place: Place,
    ) -> Result<Option<Value>> {
        let query = match query {
            Query::RrefAndPivots if options.flag("pivots", self.ast) == Some(false) => Query::Rref,
            Query::Multiplicities if options.flag("multiple", self.ast) == Some(true) => Query::Eigenvalues,
            other => other,
        };
        let (topic, is_polynomial) = (
            topic_of(Builtin::Query(query)).expect("each has one"),
            matches!(query, Query::Charpoly | Query::ShiftedDeterminant),
        );
        let is_matrix = |this: &mut Self, own: &Value| {
            own.size() > 1 && this.grid(own, place).is_ok_and(|grid| !grid.is_flat())
        };
        let pair = value.as_list(Listing::Plain).filter(|pair| pair.len() == 2 && is_matrix(self, &pair[0]));
        let (value, rest) = pair.map_or((value, rest), |pair| (&pair[0], &pair[1..]));
        let (grid, variable) = match rest {
            [] => (self.matrix(value, place)?, None),
            [mass] if topic == Topic::Spectrum && !is_polynomial && mass.size() > 1 => {
                let (mass, stiffness) =
                    (Value::Matrix(self.square(mass, place)?), Value::Matrix(self.square(value, place)?));
                let quotient =
                    self.inverse(&mass, place).and_then(|inverse| self.dot(&inverse, &stiffness, place))?;
                (self.grid(&quotient, place)?.plain(), None)
            }
            [variable @ (Value::Scalar(_) | Value::Text(_))] if is_polynomial => {
                let variable = self.scalar(variable, place)?;
                match self.ast.spelled(variable).filter(|_| self.ast.is_symbol(variable)) {
                    Some(name) if name == "lambda" || matches!(self.setting.purpose, Purpose::Shown(_)) => {}
                    Some(name) => self.ast.notes.on("variable", || {
                        format!("for a characteristic polynomial in {name}, add --variable {name}")
                    }),
                    None => return Ok(None),
                }
                (self.matrix(value, place)?, Some(variable))
            }
            _ => return Ok(None),
        };
        let subject = Subject {
            closing: (topic == Topic::Rref).then_some(Closing::Rref),
            ..self.rows_of(&grid).into()
        };
        let pending = Self::pending(
            Rc::new(subject),
            topic,
            Recipe::Query(query, grid, variable, options.results),
            place,
        );
        Ok(Some(self.ask(topic, pending)))
    }

    /// A call on a pending value that is still about the same equations, such as the determinant of their matrix.
    pub(crate) fn on_pending(
        &mut self,
        builtin: Builtin,
        values: &[Value],
        results: usize,
        place: Place,
    ) -> Result<Option<Value>> {
        use Builtin::*;
        let both = values.first().and_then(|pair| pair.as_list(Listing::Plain)).unwrap_or(values);
        let are_sides = matches!(both, [a, b, ..] if a.as_side(0).zip(b.as_side(1)).is_some_and(|(a, b)| Rc::ptr_eq(a, b)));
        let is_same = match (builtin, values) {
            (Determinant | Query(_) | Inverse, [matrix, ..]) => {
                matrix.as_side(0).is_some()
                    || matches!(matrix, Value::Pending(own) if own.topic == Topic::Solution && matches!(own.recipe, Recipe::Call(Beside(_), ..)))
            }
            (LeftDivide | LinearSolve | LinearSolvePair | Solve(_) | Beside(_), _) => are_sides,
            (
                Exact | Items | Flatten | Transpose | OfList(minora_syntax::semantics::OfList::Item(_)),
                [Value::Pending(own)],
            ) => own.topic == Topic::Solution,
            _ => false,
        };
        let (true, Some(Value::Pending(parent))) = (is_same, both.first()) else { return Ok(None) };
        let operands = values.iter().map(|value| self.hold(value.clone(), place)).collect_vec();
        let (call, topic) = (Recipe::Call(builtin, operands, results), topic_of(builtin));
        let mut value = Self::derived(parent, call, place)?;
        let unknowns = values.get(1..).filter(|_| {
            matches!(builtin, Solve(_)) && both.len() == 2 && values.len() > 1 && !values[1].has_pending()
        });
        if let Value::Pending(pending) = &mut value
            && let Some(pending) = Rc::get_mut(pending)
        {
            pending.topic = topic.unwrap_or(pending.topic);
            if let Some(names) =
                unknowns.and_then(|all| all.iter().map(|own| self.names(own)).collect::<Option<Vec<_>>>())
            {
                pending.subject =
                    Rc::new(Subject { unknowns: Some(names.concat()), ..Subject::clone(&pending.subject) });
            }
        }
        Ok(Some(topic.map_or(value.clone(), |topic| self.ask(topic, value))))
    }

    /// `a\b`.
    pub(crate) fn left_divide(&mut self, a: &Value, b: &Value, place: Place) -> Result<Value> {
        if matches!(a, Value::Scalar(id) if !self.ast.is_symbol(*id) || self.is_declared(*id)) {
            let reciprocal = self.inverse(a, place)?;
            return self.scaled([&reciprocal, b], place);
        }
        let (matrix, sides) =
            (self.matrix(a, place)?, self.matrix(b, place).and_then(|_| self.grid(b, place))?);
        if matrix.height != matrix.width {
            self.ast.notes.add("a system that is not square is solved exactly; for its least-squares solution, add --least-norm");
            let solving = Solving {
                shape: Solved::Values,
                unknowns: Vec::new(),
                is_unbracketed: [false; 2],
                results: 1,
            };
            let subject = Rc::new(self.with_sides(&matrix, &sides, place)?);
            return Ok(self.ask(
                Topic::Solution,
                Self::pending(subject, Topic::Solution, Recipe::Solve(solving), place),
            ));
        }
        if matrix.height != sides.height && matrix.height > 1 {
            return mismatch("a system", [&matrix, &sides], place);
        }
        let inverse = self.inverse(&Value::Matrix(matrix), place)?;
        self.dot(&inverse, b, place).map(|quotient| self.ask(Topic::Solution, quotient))
    }

    /// The equations between entries that an equation between two values is.
    fn entrywise(&mut self, [left, right]: &[Value; 2], place: Place, out: &mut Vec<[Id; 2]>) -> Result<()> {
        if let (Value::Scalar(left), Value::Scalar(right)) = (left, right) {
            out.push([*left, *right]);
            return Ok(());
        }
        let (a, b) = (self.grid(left, place)?, self.grid(right, place)?);
        let spreads = |grid: &Grid| {
            grid.entries.len() == 1
                && (self.ast.is_zero(grid.entries[0]) || self.semantics.scalar_sum == ScalarSum::EachEntry)
        };
        let is_alike = a.shape() == b.shape()
            || (a.is_vector || b.is_vector)
                && a.is_flat()
                && b.is_flat()
                && a.entries.len() == b.entries.len();
        if !is_alike && !spreads(&a) && !spreads(&b) {
            return mismatch("an equation", [&a, &b], place);
        }
        let count = a.entries.len().max(b.entries.len());
        out.extend(
            a.entries
                .iter()
                .cycle()
                .zip(b.entries.iter().cycle())
                .take(count)
                .map(|(&left, &right)| [left, right]),
        );
        Ok(())
    }

    /// Appends the equations in a value. With `are_zeros`, a formula among them is one that is zero.
    pub(crate) fn equations(
        &mut self,
        value: &Value,
        are_zeros: bool,
        place: Place,
        out: &mut Vec<[Id; 2]>,
    ) -> Result<()> {
        match value {
            Value::Equation(sides) => self.entrywise(sides, place, out),
            Value::Matrix(grid) if grid.entries.is_empty() => Ok(()),
            Value::List(list) => {
                list.items.iter().try_for_each(|item| self.equations(item, are_zeros, place, out))
            }
            Value::Text(text) => {
                self.parsed(*text).and_then(|value| self.equations(&value, are_zeros, place, out))
            }
            Value::Scalar(_) | Value::Matrix(_) if are_zeros => {
                self.entrywise(&[value.clone(), Value::Scalar(Ast::ZERO)], place, out)
            }
            Value::Scalar(id) => fault(
                self.ast.place(*id),
                "{} has no `=`",
                "every equation needs one; add `= 0` if that is meant",
            ),
            _ => unusable(value, "an equation", place),
        }
    }

    /// The equations that a node of a text without lists stands for.
    pub fn equations_of(&mut self, id: Id, out: &mut Vec<[Id; 2]>) -> Result<()> {
        let value = self.value(id)?;
        self.equations(&value, false, self.ast.place(id), out)
    }

    /// The system that an equation such as `A x = b` is, where x is a bare name that stands for all unknowns.
    pub(crate) fn as_matrix_equation(&mut self, value: &Value, place: Place) -> Result<Option<Subject>> {
        let Value::Equation(sides) = value else { return Ok(None) };
        let [Value::Matrix(left), right] = &**sides else { return Ok(None) };
        let Origin::Scaled(matrix, name) = &left.origin else { return Ok(None) };
        let mut right = self.grid(right, place)?;
        if right.entries.len() == 1 && self.ast.is_zero(right.entries[0]) {
            right = Rc::new(Grid::vector(vec![Ast::ZERO; matrix.height], matrix.algebra));
        }
        let is_unknown_matrix = self.semantics.binding == Binding::Declarative
            && self.ast.text(*name).starts_with(char::is_uppercase);
        if matrix.width == 1 || right.shape() == matrix.shape() && !is_unknown_matrix {
            return Ok(None);
        }
        self.has_bare_unknown = true;
        self.with_sides(matrix, &right, place).map(Some)
    }

    /// The symbols in a value that is only those. A string may list several.
    fn symbols_of(&mut self, value: &Value) -> Option<Vec<Id>> {
        let symbols = |leaf: Value| match leaf {
            Value::Scalar(id) if self.ast.is_symbol(id) && self.ast.spelled(id).is_some() => Some(vec![id]),
            Value::Text(id) => {
                let (text, place) = (self.string(id), self.ast.place(id));
                let name = |name: &str| {
                    Some(name.trim())
                        .filter(|name| name.starts_with(is_letter) && name.chars().all(is_word_part))
                        .map(|name| self.ast.name(name, place))
                };
                text.split(',').map(name).collect()
            }
            _ => None,
        };
        value.leaves().into_iter().map(symbols).collect::<Option<Vec<_>>>().map(|all| all.concat())
    }

    /// Their names.
    pub(crate) fn names(&mut self, value: &Value) -> Option<NameList> {
        self.symbols_of(value)?
            .into_iter()
            .map(|id| Some((self.ast.spelled(id)?, self.ast.place(id))))
            .collect()
    }

    /// The variable whose coefficients SymPy matches, given one equation and several unknowns: the only symbol that stands
    /// both in terms with an unknown and in terms without.
    fn matched_variable(&mut self, sides: [Id; 2], unknowns: &[Id], place: Place) -> Result<Option<Id>> {
        let formula = self.ast.difference(sides, place);
        let Ok((_, terms)) = self.terms(formula, unknowns, false, place) else { return Ok(None) };
        let (plain, others): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|term| term.0.iter().all(|&power| power == 0));
        let [plain, others] =
            [plain, others].map(|terms| self.symbols_in(terms.into_iter().map(|term| term.1)));
        let is_shared =
            |id: &&Id| others.iter().any(|&other| self.ast.as_name(other) == self.ast.as_name(**id));
        Ok(plain.iter().filter(is_shared).exactly_one().ok().copied())
    }

    /// The vector of symbols that a matrix multiplies in an equation, which are then its unknowns.
    pub(crate) fn multiplied_symbols(&mut self, value: &Value) -> Option<NameList> {
        let Value::Equation(sides) = value else { return None };
        let symbols = sides.iter().filter_map(|side| match side {
            Value::Matrix(grid) => {
                if let Origin::Image(symbols) = &grid.origin {
                    Some(symbols)
                } else {
                    None
                }
            }
            _ => None,
        });
        let vector = Grid::vector(symbols.exactly_one().ok()?.clone(), self.semantics.algebra);
        self.names(&vector.into())
    }

    /// Refuses a third argument such as Wolfram's `Integers`, or MATLAB's `'Real', true`.
    fn without_domain<'v>(&self, arguments: &'v [Value], place: Place) -> Result<&'v [Value]> {
        let word = |value: &Value| match value {
            Value::Scalar(id) | Value::Text(id) => self.string(*id),
            _ => "".into(),
        };
        match arguments {
            [rest @ .., domain] if !rest.is_empty() && ["Reals", "Complexes"].contains(&&*word(domain)) => {
                Ok(rest)
            }
            [_, _, _, ..] if self.semantics.binding == Binding::Late => unknown_option(place),
            // MATLAB's options are a name in a string and its value.
            [_, .., name @ Value::Text(_), Value::Scalar(_)]
                if self.semantics.scoping == Scoping::Sealed
                    && word(name).len() > 3
                    && word(name).chars().all(char::is_alphabetic) =>
            {
                unknown_option(place)
            }
            [_, .., last] if ["true", "false", "Integers", "Rationals", "Primes"].contains(&&*word(last)) => {
                unknown_option(place)
            }
            _ => Ok(arguments),
        }
    }

    /// `solve`, `linsolve` and their kin.
    pub(crate) fn solve(
        &mut self,
        builtin: Builtin,
        arguments: &[Value],
        options: &Options,
        place: Place,
    ) -> Result<Value> {
        let mut arguments = self.without_domain(arguments, place)?;
        if let [a, b] = arguments
            && matches!(builtin, Builtin::LinearSolve | Builtin::LinearSolvePair)
            && !a.has_equation()
        {
            let solution = self.left_divide(a, b, place)?;
            if builtin == Builtin::LinearSolve {
                return Ok(solution);
            }
            let subject = if let Value::Pending(own) = &solution {
                Rc::clone(&own.subject)
            } else {
                Rc::new(self.subject_of(&solution, place)?)
            };
            let pair = [self.hold(solution, place), Ast::ZERO];
            let recipe = Recipe::Node(self.ast.push(Op::List, &pair, place));
            self.asked.pop();
            return Ok(self.ask(Topic::Solution, Self::pending(subject, Topic::Solution, recipe, place)));
        }
        let mut variables = Vec::new();
        if let (Builtin::SolveIdentity(_), [rest @ .., last]) = (builtin, arguments)
            && rest.len() == 2 - usize::from(self.semantics.calls_with_square_brackets)
        {
            (variables, arguments) = (self.symbols_of(last).unwrap_or_default(), rest);
        }
        let given = 1 + arguments[1..]
            .iter()
            .rposition(|argument| self.names(argument).is_none())
            .map_or(0, |last| last + 1);
        let mut unknowns =
            arguments[given..].iter().filter_map(|argument| self.symbols_of(argument)).concat();
        let mut names = arguments[given..].iter().filter_map(|argument| self.names(argument)).concat();
        let is_wide = |value: &Value| matches!(value, Value::Matrix(grid) if grid.width > 1 && (grid.height > 1 || builtin == Builtin::LinearSolve || self.semantics.joins_lists));
        let pair = match &arguments[..given] {
            [Value::List(pair)] => &pair.items[..],
            all => all,
        };
        let is_unbracketed = |all: &[Value]| matches!(all, [only] if !matches!(only, Value::List(_) | Value::Matrix(_)) && only.size() <= 2);
        let is_unbracketed = [
            is_unbracketed(&arguments[..given]),
            is_unbracketed(&arguments[given..]) || given == arguments.len() && is_unbracketed(arguments),
        ];
        let subject = match pair {
            [Value::Matrix(a), b @ (Value::Matrix(_) | Value::List(_))]
                if is_wide(&pair[0]) && !b.has_equation() =>
            {
                let b = self.grid(b, place)?;
                self.with_sides(a, &b, place)?
            }
            [Value::Matrix(augmented)] if is_wide(&pair[0]) && !self.mentions_any(augmented, &names) => {
                Rows::dense(&augmented.entries, augmented.width, true, self.ast).into()
            }
            _ => {
                let mut equations = Vec::new();
                pair.iter().try_for_each(|argument| self.equations(argument, true, place, &mut equations))?;
                let may_match =
                    matches!(builtin, Builtin::Solve(Solved::Dictionary) | Builtin::SolveIdentity(_))
                        && self.semantics.joins_lists;
                if may_match
                    && variables.is_empty()
                    && is_unbracketed[0]
                    && unknowns.len() > 1
                    && equations.len() == 1
                {
                    variables.extend(self.matched_variable(equations[0], &unknowns, place)?);
                    if let Some(name) = variables.first().map(|&own| self.string(own)) {
                        self.ast.notes.on("matched", || {
                            format!("as in SymPy, the equation is to hold for every {name}")
                        });
                    }
                }
                if matches!(builtin, Builtin::SolveIdentity(_)) && variables.is_empty() {
                    return wrong_arguments(place);
                } else if !variables.is_empty() {
                    let mut calculator = self.calculator(place);
                    equations = equations
                        .into_iter()
                        .map(|sides| calculator.matched(sides, &variables))
                        .flatten_ok()
                        .try_collect()?;
                    if unknowns.is_empty() {
                        unknowns = self.symbols_in(equations.concat());
                        unknowns.sort_by_key(|&own| self.string(own));
                        names = self
                            .names(&Grid::vector(unknowns.clone(), self.semantics.algebra).into())
                            .unwrap_or_default();
                    }
                }
                let multiplied =
                    pair.iter().exactly_one().ok().and_then(|only| self.multiplied_symbols(only));
                Subject { unknowns: multiplied, ..Rows::Equations(equations).into() }
            }
        };
        let subject =
            Rc::new(if names.is_empty() { subject } else { Subject { unknowns: Some(names), ..subject } });
        let pending = |recipe: Recipe| Self::pending(Rc::clone(&subject), Topic::Solution, recipe, place);
        let shape = match builtin {
            Builtin::ToMatrix => {
                let sides = (0..2).map(|side| pending(Recipe::Side(side, unknowns.clone()))).collect_vec();
                let is_one = options.results == 1 && self.semantics.scoping == Scoping::Sealed;
                return if is_one { Ok(sides[0].clone()) } else { self.list(sides, place) };
            }
            _ if options.flag("dict solution_dict", self.ast) == Some(true) => Solved::Dictionaries,
            Builtin::Solve(shape) | Builtin::SolveIdentity(shape) => shape,
            _ => Solved::Values,
        };
        let recipe = match options.flag("set", self.ast) {
            Some(true) => Recipe::Node(self.ast.push(Op::Builtin(Builtin::Unsupported), &[], place)),
            _ => Recipe::Solve(Solving {
                shape,
                unknowns,
                is_unbracketed: [is_unbracketed[0] && variables.is_empty(), is_unbracketed[1]],
                results: options.results,
            }),
        };
        Ok(self.ask(Topic::Solution, pending(recipe)))
    }

    fn mentions_any(&self, grid: &Grid, names: &NameList) -> bool {
        let is_listed = |id: Id| {
            self.ast.is_symbol(id)
                && self.ast.spelled(id).is_some_and(|own| names.iter().any(|name| name.0 == own))
        };
        self.ast.reached(grid.entries.iter().copied()).into_iter().any(is_listed)
    }
}
