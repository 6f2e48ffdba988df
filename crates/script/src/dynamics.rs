//! The calls that solve differential equations and recurrences, such as `dsolve`.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use minora_dynamics::{Argument, Dynamics, Mention};
use minora_model::Place;
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Name, Op};
use minora_syntax::draft::Rows;
use minora_syntax::notes::listing;
use minora_syntax::semantics::{Builtin, Solved};
use minora_syntax::words;
use rustc_hash::FxHashMap;

use crate::evaluator::{Evaluator, sides};
use crate::options::{Options, unknown_option};
use crate::refusals::wrong_arguments;
use crate::substitution::formulas;
use crate::value::{Listing, Motion, Recipe, Subject, Topic, Value};

/// What other systems call the constants of a general solution.
const CONSTANTS: &str = "C1 C2 _C1 _C2 _C _K1 _K2 c__1 c__2 C[1] C[2] %c %k1 %k2 %k[1] %k[2]";

/// A function as a node has it.
pub struct Occurrence {
    node: Id,
    pub function: String,
    pub derivative: i64,
    pub argument: Id,
}

/// The arguments of a call, by their roles.
#[derive(Default)]
struct Roles {
    equations: Vec<[Id; 2]>,
    /// The functions and the variable that are named.
    names: Vec<Value>,
    /// Initial values that are given by their positions.
    values: Vec<Id>,
}

impl Evaluator<'_> {
    /// The function of one argument that a node is, unless it is a known one.
    pub(crate) fn occurrence(&mut self, node: Id) -> Option<Occurrence> {
        let place = self.ast.place(node);
        let (text, argument) = match (self.ast.op(node), self.ast.children(node)) {
            (Op::Applied(name) | Op::Indexed(name), &[argument]) => {
                (Arc::clone(self.ast.text(name)), argument)
            }
            (Op::Name(name), _) => {
                let dependent = self.symbols.dependent.get(&name).map(|&variable| (name, variable));
                match self.symbols.derivatives.get(&name).copied().or(dependent) {
                    Some((name, variable)) => {
                        (Arc::clone(self.ast.text(name)), self.ast.push(Op::Name(variable), &[], place))
                    }
                    // `y[0]` is read as one name.
                    None => {
                        let text = Arc::clone(self.ast.text(name));
                        let (head, index) = text.strip_suffix(']')?.split_once('[')?;
                        (head.into(), self.integer(index.parse().ok()?, place))
                    }
                }
            }
            _ => return None,
        };
        let function = text.trim_end_matches('\'');
        let derivative = (text.len() - function.len()) as i64;
        let is_known = words::is_function(function) || words::is_rare_function(function);
        (!is_known).then(|| Occurrence { node, function: function.into(), derivative, argument })
    }

    /// How an argument stands to the time.
    fn argument(&mut self, argument: Id, time: Id, place: Place) -> Argument {
        let Ok((_, terms)) = self.terms(argument, &[time], false, place) else { return Argument::Other };
        let terms = terms
            .iter()
            .map(|term| (term.0[0], self.ast.integer(term.1).and_then(|own| i32::try_from(own).ok())));
        match terms.collect_vec()[..] {
            [] => Argument::Fixed(0),
            [(0, Some(at))] => Argument::Fixed(at.into()),
            [(1, Some(1))] => Argument::Moving(0),
            [(1, Some(1)), (0, Some(shift))] => Argument::Moving(shift.into()),
            _ => Argument::Other,
        }
    }

    fn roles(&mut self, arguments: &[Value], options: &Options, place: Place) -> Result<Roles> {
        let mut roles = Roles::default();
        self.equations(&arguments[0], true, place, &mut roles.equations)?;
        let names_first = arguments.get(1).filter(|own| !own.has_equation()).is_some();
        let positional = arguments[1..]
            .iter()
            .enumerate()
            .map(|(at, own)| (at == 1 && names_first && matches!(own, Value::List(_)), own));
        let named = options.named.iter().map(|(name, own)| (words::is_listed(name, "ics init"), own));
        for (has_values, argument) in positional.chain(named) {
            match argument {
                Value::Text(_) => return unknown_option(place),
                _ if argument.has_equation() => {
                    self.equations(argument, false, place, &mut roles.equations)?
                }
                _ if has_values => roles.values.extend(formulas(argument)),
                _ => roles.names.extend(argument.leaves()),
            }
        }
        Ok(roles)
    }

    /// The unknown functions that are named, each with whether it has no argument there; and the time.
    fn functions_and_time(
        &mut self,
        named: &[Value],
        all: &[Occurrence],
        place: Place,
    ) -> Result<(Vec<(String, bool)>, Id)> {
        let (mut functions, mut times) = (Vec::new(), Vec::new());
        for value in named {
            let node = match value {
                Value::Function(name) => self.ast.push(Op::Name(*name), &[], place),
                other => self.scalar(other, place)?,
            };
            match self.occurrence(node) {
                Some(Occurrence { function, derivative: 0, argument, .. }) => {
                    functions.push((function, false));
                    times.extend(self.symbols_in([argument]));
                }
                None if all.iter().any(|own| own.function == *self.string(node)) => {
                    functions.push((self.string(node).to_string(), true));
                }
                None if self.ast.as_name(node).is_some() => times.push(node),
                _ => return wrong_arguments(place),
            }
        }
        if times.is_empty() {
            let has_derivative = all.iter().any(|own| own.derivative > 0);
            times = self.symbols_in(
                all.iter().filter(|own| own.derivative > 0 || !has_derivative).map(|own| own.argument),
            );
        }
        match times.into_iter().unique_by(|&id| self.ast.as_name(id)).exactly_one() {
            Ok(time) => Ok((functions, time)),
            Err(_) => fault(
                place,
                "{} does not have functions of exactly one variable",
                "write each with its argument, as in y(t), and give no further options",
            ),
        }
    }

    /// The equations for initial values that are given by their positions. In continuous time, the first is the time.
    fn listed_values(
        &mut self,
        values: &[Id],
        functions: &[&str],
        is_discrete: bool,
        place: Place,
    ) -> Vec<[Id; 2]> {
        let mut equations = Vec::new();
        for (at, &value) in values.iter().skip(usize::from(!is_discrete)).enumerate() {
            let (function, order) = (functions[at % functions.len()], at / functions.len());
            let (name, argument) = match is_discrete {
                true => (function.into(), self.integer(order as i64, place)),
                false => (format!("{function}{}", "'".repeat(order)), values[0]),
            };
            let name = self.ast.intern(&name);
            equations.push([self.ast.push(Op::Applied(name), &[argument], place), value]);
        }
        equations
    }

    fn occurrences(&mut self, equations: &[[Id; 2]]) -> Vec<Occurrence> {
        self.ast.reached(equations.concat()).into_iter().filter_map(|id| self.occurrence(id)).collect()
    }

    /// `dsolve`, `rsolve` and their kin. The call stays pending, since a command may ask for just that.
    pub(crate) fn solve_in_time(
        &mut self,
        builtin: Builtin,
        arguments: &[Value],
        options: &Options,
        place: Place,
    ) -> Result<Value> {
        let (Builtin::SolveDifferential(shape) | Builtin::SolveRecurrence(shape)) = builtin else {
            unreachable!("the caller has one of those")
        };
        let is_discrete = builtin == Builtin::SolveRecurrence(shape);
        let Roles { mut equations, names, values } = self.roles(arguments, options, place)?;
        let all = self.occurrences(&equations);
        let (mut functions, time) = self.functions_and_time(&names, &all, place)?;
        if functions.is_empty() {
            let mut is_moving =
                |own: &&Occurrence| matches!(self.argument(own.argument, time, place), Argument::Moving(_));
            let moving = all.iter().filter(&mut is_moving).sorted_by_key(|own| own.derivative == 0);
            functions = moving.map(|own| (own.function.clone(), false)).unique().collect();
            if shape == Solved::Structure {
                functions.sort();
            }
        }
        let unknowns = functions.iter().map(|own| own.0.as_str()).unique().collect_vec();
        if unknowns.is_empty() {
            return fault(place, "{} has no unknown function", "write each with its argument, as in y(t)");
        }
        equations.extend(self.listed_values(&values, &unknowns, is_discrete, place));
        for earlier in self.symbols.initial_values.clone() {
            let is_own = self.occurrence(earlier[0]).is_some_and(|own| unknowns.contains(&&*own.function));
            equations.extend(is_own.then_some(earlier));
        }
        let mut all = self.occurrences(&equations);
        // In Maxima, a function that has a derivative needs no argument.
        let bare = self
            .symbols_in(equations.concat())
            .into_iter()
            .filter(|id| all.iter().all(|own| self.ast.op(own.node) != self.ast.op(*id)));
        let bare = bare.filter_map(|id| self.ast.as_name(id)).collect_vec();
        for node in self.ast.reached(equations.concat()) {
            if matches!(self.ast.op(node), Op::Name(name) if bare.contains(&name)) {
                all.push(Occurrence {
                    node,
                    function: self.string(node).to_string(),
                    derivative: 0,
                    argument: time,
                });
            }
        }
        all.retain(|own| unknowns.contains(&&*own.function));
        let mut mention =
            |own: &'_ Occurrence| (self.argument(own.argument, time, place), self.ast.place(own.node));
        let found = all.iter().map(&mut mention).collect_vec();
        let mentions = all
            .iter()
            .zip(found)
            .map(|(own, (argument, place))| Mention {
                name: &own.function,
                derivative: own.derivative,
                argument,
                place,
            })
            .collect_vec();
        let taken =
            self.symbols_in(equations.concat()).into_iter().map(|id| self.string(id).to_string()).collect();
        let dynamics = Dynamics::new((&self.string(time), is_discrete), &unknowns, &mentions, taken)?;
        let mut plain = FxHashMap::default();
        for (own, mention) in all.iter().zip(&mentions) {
            plain.insert(own.node, self.ast.name(dynamics.plain_name(mention)?, mention.place));
        }
        let whole = self.list(equations.concat().into_iter().map(Value::Scalar).collect(), place)?;
        let whole = self.rewritten(&whole, place, |this, id, children| {
            Ok(plain.get(&id).copied().unwrap_or_else(|| this.ast.rebuilt(id, children)))
        })?;
        let subject = Subject {
            unknowns: Some(dynamics.names().into_iter().map(|name| (name.clone(), place)).collect()),
            dynamics: Some(Arc::new(dynamics)),
            ..Rows::Equations(formulas(&whole).chunks(2).map(|pair| [pair[0], pair[1]]).collect()).into()
        };
        let is_list = |own: &Value| matches!(own, Value::List(_) | Value::Matrix(_)) && !own.has_equation();
        let is_listed = arguments.get(1).is_some_and(is_list) && !names.is_empty();
        let mut left_sides = Vec::new();
        for (function, lacks_argument) in functions.iter().unique_by(|own| &own.0) {
            let written = all
                .iter()
                .zip(&mentions)
                .filter(|own| own.0.function == *function && matches!(own.1.argument, Argument::Moving(_)));
            let (name, ops) =
                (self.ast.intern(function), written.map(|own| self.ast.op(own.0.node)).collect_vec());
            let is_function = *lacks_argument && self.semantics.calls_with_square_brackets;
            left_sides.push(match ops.first() {
                Some(Op::Applied(_)) if !is_function => self.ast.push(Op::Applied(name), &[time], place),
                Some(Op::Indexed(_)) if !is_function => self.ast.push(Op::Indexed(name), &[time], place),
                _ => self.ast.push(Op::Name(name), &[], place),
            });
        }
        let is_listed = is_listed
            || left_sides.len() > 1
            || self.semantics.joins_lists
                && shape == Solved::Equations
                && matches!(arguments[0], Value::List(_) | Value::Matrix(_));
        let recipe = Recipe::Motion(Motion { shape, left_sides, time, is_listed, results: options.results });
        Ok(self.ask(Topic::Solution, Self::pending(Rc::new(subject), Topic::Solution, recipe, place)))
    }

    /// The result of such a call, in the shape that its language has.
    pub(crate) fn motion(&mut self, subject: &Subject, motion: &Motion, place: Place) -> Result<Value> {
        let (Rows::Equations(equations), Some(dynamics)) = (&subject.rows, &subject.dynamics) else {
            unreachable!("the call has made this subject")
        };
        let (found, constants) = self.calculator(place).motion(equations, dynamics)?;
        if !constants.is_empty() {
            let is_theirs = |id: Id| matches!(self.ast.op(id), Op::Name(name) if words::is_listed(self.ast.text(name), CONSTANTS));
            let own = self
                .ast
                .reached(equations.concat())
                .into_iter()
                .filter_map(|id| self.ast.as_name(id))
                .collect_vec();
            let names = listing(constants.iter().map(|&id| self.string(id)).collect_vec());
            if let Some(id) = self
                .ast
                .ids()
                .find(|&id| is_theirs(id) && self.ast.as_name(id).is_some_and(|name| !own.contains(&name)))
            {
                let hint = format!("here they are the initial values {names}; or give those to the call");
                return fault(
                    self.ast.place(id),
                    "{} is another system's name for a constant of a solution",
                    hint,
                );
            }
            self.ast.notes.on("constants", || {
                format!("the constants of a general solution are its initial values: {names}")
            });
        }
        self.symbols.constants = constants;
        let variable: Name = self.ast.as_name(motion.time).expect("the time is a name");
        let mut rules = Vec::new();
        for (&left, formula) in motion.left_sides.iter().zip(found) {
            let is_function = self.semantics.calls_with_square_brackets && self.ast.as_name(left).is_some();
            let value = Value::Scalar(formula);
            let value = if is_function { Value::Definition((vec![variable], value).into()) } else { value };
            rules.push(Value::equation(Value::Scalar(left), value));
        }
        let mut values = sides(&rules, 1);
        match (motion.shape, motion.is_listed) {
            (Solved::Rules, _) => self.list(rules, place).and_then(|only| self.list(vec![only], place)),
            (Solved::Equations, false) => Ok(rules.swap_remove(0)),
            (Solved::Equations | Solved::Set, true) => self.list(rules, place),
            (Solved::Structure, true) if motion.results == 1 => {
                let name = |left: &Id| self.occurrence(*left).map(|own| self.ast.name(&own.function, place));
                let fields = motion.left_sides.iter().filter_map(name).zip(values);
                let fields =
                    fields.map(|(name, value)| Value::equation(Value::Scalar(name), value)).collect();
                self.list_of(Listing::Dictionary, fields, place)
            }
            (_, true) => self.list(values, place),
            (_, false) => Ok(values.swap_remove(0)),
        }
    }

    /// Maxima's `atvalue(f(t), t = 0, value)`.
    pub(crate) fn note_initial_value(&mut self, arguments: &[Value], place: Place) -> Result<Value> {
        let [function, Value::Equation(point), value] = arguments else { return wrong_arguments(place) };
        let [function, time, moment, value] =
            [function, &point[0], &point[1], value].map(|own| self.scalar(own, place));
        let (there, value) = (self.at(function?, time?, moment?, place)?, value?);
        let spelled = self.ast.spelled(there).filter(|_| matches!(self.ast.op(there), Op::Applied(_)));
        if spelled.is_none() {
            return wrong_arguments(place);
        }
        self.symbols.initial_values.retain(|own| self.ast.spelled(own[0]) != spelled);
        self.symbols.initial_values.push([there, value]);
        Ok(Value::Nothing)
    }

    /// Maxima's `ic2(solution, t = 0, y = 1, 'diff(y, t) = 0)`. Each value is at the time that was named last.
    pub(crate) fn with_conditions(&mut self, arguments: &[Value], place: Place) -> Result<Value> {
        let [solution @ Value::Equation(general), Value::Equation(first), ..] = arguments else {
            return wrong_arguments(place);
        };
        let (time, mut moment, mut equations) = (self.scalar(&first[0], place)?, Ast::ZERO, Vec::new());
        for condition in &arguments[1..] {
            let &[left, right] = &formulas(condition)[..] else { return wrong_arguments(place) };
            let order = match self.occurrence(left) {
                _ if self.ast.as_name(left) == self.ast.as_name(time) => {
                    moment = right;
                    continue;
                }
                Some(own) => own.derivative,
                None if self.ast.as_name(left)
                    == general[0].as_scalar().and_then(|own| self.ast.as_name(own)) =>
                {
                    0
                }
                None => return wrong_arguments(place),
            };
            let slope =
                (0..order).try_fold(general[1].clone(), |own, _| self.derivative(&own, time, place))?;
            let slope = self.scalar(&slope, place)?;
            equations.push([self.at(slope, time, moment, place)?, right]);
        }
        let constants = self.symbols.constants.clone();
        let found = self.solutions(&equations, &constants, place)?.into_iter().exactly_one().ok();
        let rules = found.and_then(|only| {
            constants.iter().zip(only).map(|(&name, value)| self.ast.spelled(name).zip(value)).collect()
        });
        match rules {
            Some(rules) => {
                // To a command, the script now asks for this solution, and no longer for the general one.
                let found = self.substituted(solution, &rules, place)?;
                let &[function, formula] = &formulas(&found)[..] else { return wrong_arguments(place) };
                let unknowns = Some(vec![(self.string(function).to_string(), place)]);
                let subject = Subject { unknowns, ..Rows::Equations(vec![[function, formula]]).into() };
                let recipe = Recipe::Node(self.hold(found, place));
                Ok(self.ask(Topic::Solution, Self::pending(Rc::new(subject), Topic::Solution, recipe, place)))
            }
            None => {
                fault(place, "the conditions of {} do not settle the constants", "give one for each order")
            }
        }
    }
}
