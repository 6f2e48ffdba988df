//! What names stand for, and the types of expressions.

use std::collections::HashMap;

use itertools::Itertools;
use minora_budget::Budget;
use minora_model::{Place, natural_order};
use minora_poly::{Fraction, Poly};
use minora_source::{Result, fault, with_stack};

use super::expression::{Expression, FUNCTIONS};
use super::model::Definitions;
use super::operators::{Query, Type};
use super::term::{Operator, Term, Value};
use super::tokens::{Name, Tokens};

/// The most operations of a model with its formulas put in place, and the most within each other.
const MAX_OPERATIONS: usize = 5_000_000;
const MAX_DEPTH: usize = 1000;

pub type Renaming = HashMap<String, String>;

/// The values of `--at`, and the names of `--symbolic`.
#[derive(Default)]
pub struct Settings {
    pub values: Vec<(Name, Expression)>,
    pub symbolic: Vec<Name>,
    /// The names within those values.
    used: Vec<String>,
    /// The names within the query, which may get values though the model lacks them.
    queried: Vec<String>,
    /// What a file of properties adds to the model.
    pub definitions: Definitions,
}

impl Settings {
    pub fn new([mut at, mut symbolic, query]: [Tokens; 3]) -> Result<Self> {
        let mut settings = Self {
            used: at.names().filter(|name| !["true", "false"].contains(name)).map(String::from).collect(),
            queried: query.names().map(String::from).collect(),
            ..Self::default()
        };
        while !at.is_at_end() {
            settings.values.push((at.name()?, at.expect("=").and_then(|()| at.expression())?));
            if !at.eat(",") {
                at.finish()?;
            }
        }
        while !symbolic.is_at_end() {
            settings.symbolic.push(symbolic.name()?);
            symbolic.eat(",");
        }
        let all = settings.values.iter().map(|value| &value.0).chain(&settings.symbolic);
        match all.duplicates_by(|name| &name.text).next() {
            Some(name) => fault(name.place, "{} is given twice", "give it one value, or make it symbolic"),
            None => Ok(settings),
        }
    }
}

#[derive(Clone)]
enum Meaning {
    /// With where it is declared. It has no value if it has no expression.
    Constant(Type, Option<Expression>, Place),
    Known(Type, Value),
    Formula(Expression),
    Variable(Type, usize),
}

pub struct Names<'a> {
    meanings: HashMap<String, Meaning>,
    labels: HashMap<String, Meaning>,
    pub parameters: Vec<String>,
    /// The names of the kinds of reward, and the position of the one that a query means if it names none.
    pub rewards: (Vec<String>, usize),
    /// A query that has named none.
    pub unnamed_rewards: Option<Place>,
    /// The constants and formulas that are being resolved.
    open: Vec<String>,
    depth: usize,
    operations: usize,
    exact_terms: usize,
    budget: &'a Budget,
}

impl Type {
    fn words(self) -> &'static str {
        ["a truth value", "an integer", "a number"][self as usize]
    }

    fn admits(self, other: Self) -> bool {
        self == other || self == Self::Real && other == Self::Int
    }
}

impl Operator {
    /// The type of the result, if the operands have these.
    fn result(self, types: &[Type]) -> Option<Type> {
        let widest = |types: &mut dyn Iterator<Item = Type>| match types.minmax().into_option()? {
            (Type::Bool, Type::Int | Type::Real) => None,
            (_, widest) => Some(widest),
        };
        let all = widest(&mut types.iter().copied());
        let number = all.filter(|&all| all != Type::Bool);
        match self {
            Self::Choice if types.chunks_exact(2).any(|pair| pair[0] != Type::Bool) => None,
            Self::Choice => widest(&mut types.chunks(2).map(|pair| pair[pair.len() - 1])),
            Self::Or | Self::And | Self::Not => all.filter(|&all| all == Type::Bool),
            Self::Equals | Self::Differs => all.map(|_| Type::Bool),
            _ if self.is_comparison() => number.map(|_| Type::Bool),
            Self::Floor | Self::Ceil | Self::Round => number.filter(|_| types.len() == 1).map(|_| Type::Int),
            Self::Power | Self::Log | Self::Modulo if types.len() != 2 => None,
            Self::Over | Self::Log => number.map(|_| Type::Real),
            Self::Modulo => number.filter(|&all| all == Type::Int),
            _ => number,
        }
    }
}

/// A term whose value is a fraction, even where it is a whole number.
fn real(term: Term, place: Place) -> Term {
    match term {
        Term::Value(value) => Term::Value(Value::Real(value.fraction())),
        _ => Term::Apply(Operator::Times, vec![term, Term::Value(Value::Real(Fraction::one()))], place),
    }
}

impl<'a> Names<'a> {
    /// The names of some constants, with the settings applied. Each constant that is a number without a value is a parameter.
    pub fn new(
        constants: Vec<(Name, Type, Option<Expression>)>,
        settings: &Settings,
        budget: &'a Budget,
    ) -> Result<Self> {
        let (meanings, labels, parameters, open, rewards, unnamed_rewards) = Default::default();
        let mut names = Self {
            meanings,
            labels,
            parameters,
            rewards,
            unnamed_rewards,
            open,
            depth: 0,
            operations: 0,
            exact_terms: 0,
            budget,
        };
        for (name, kind, value) in constants.into_iter().chain(settings.definitions.constants.clone()) {
            names.declare(&name, Meaning::Constant(kind, value, name.place))?;
        }
        for (name, value) in settings.values.iter().filter(|value| settings.queried.contains(&value.0.text)) {
            let kind =
                if matches!(value, Expression::Value(Value::Int(_), _)) { Type::Int } else { Type::Real };
            names.meanings.entry(name.text.clone()).or_insert(Meaning::Constant(kind, None, name.place));
        }
        let changes = settings
            .values
            .iter()
            .map(|(name, value)| (name, Some(value)))
            .chain(settings.symbolic.iter().map(|name| (name, None)));
        for (name, new) in changes {
            let Some(Meaning::Constant(kind, value, _)) = names.meanings.get_mut(&name.text) else {
                let known = names.meanings.keys().sorted_by(|a, b| natural_order(a, b)).take(20).join(", ");
                return fault(
                    name.place,
                    "{} is no constant of this model",
                    format!("its constants are {}", if known.is_empty() { "none" } else { &known }),
                );
            };
            (*kind, *value) = (if new.is_some() { *kind } else { Type::Real }, new.cloned());
        }
        for name in &settings.used {
            names.meanings.entry(name.clone()).or_insert(Meaning::Constant(
                Type::Real,
                None,
                Place::default(),
            ));
        }
        let open = names
            .meanings
            .iter()
            .filter(|(_, meaning)| matches!(meaning, Meaning::Constant(Type::Real, None, _)));
        names.parameters = open.map(|(name, _)| name.clone()).sorted_by(|a, b| natural_order(a, b)).collect();
        for (variable, name) in names.parameters.iter().enumerate() {
            names.meanings.insert(
                name.clone(),
                Meaning::Known(Type::Real, Value::Real(Poly::variable(variable).into())),
            );
        }
        names.define(&settings.definitions).map(|()| names)
    }

    fn declare(&mut self, name: &Name, meaning: Meaning) -> Result<()> {
        match self.meanings.insert(name.text.clone(), meaning) {
            Some(_) => fault(
                name.place,
                format!("`{}` is declared twice", name.text),
                "rename one; a renamed module must rename all its variables",
            ),
            None => Ok(()),
        }
    }

    /// Adds the formulas and the labels.
    pub fn define(&mut self, definitions: &Definitions) -> Result<()> {
        for (name, formula) in &definitions.formulas {
            self.declare(name, Meaning::Formula(formula.clone()))?;
        }
        for (name, formula) in &definitions.labels {
            if self.labels.insert(name.text.clone(), Meaning::Formula(formula.clone())).is_some() {
                return fault(name.place, "the label {} is declared twice", "rename one");
            }
        }
        Ok(())
    }

    pub fn add_variable(&mut self, name: &Name, kind: Type, position: usize) -> Result<()> {
        self.declare(name, Meaning::Variable(kind, position))
    }

    pub fn has(&self, name: &str) -> bool {
        self.meanings.contains_key(name)
    }

    /// The variable that a label stands for, if one does.
    pub fn mark(&self, name: &str) -> Option<usize> {
        if let Some(&Meaning::Variable(_, position)) = self.labels.get(name) { Some(position) } else { None }
    }

    /// Adds a label that a variable stands for, unless there is one of that name.
    pub fn add_mark(&mut self, name: &str, position: usize) {
        self.labels.entry(name.into()).or_insert(Meaning::Variable(Type::Bool, position));
    }

    pub fn variable(&self, name: &str) -> Option<(Type, usize)> {
        if let Some(&Meaning::Variable(kind, position)) = self.meanings.get(name) {
            Some((kind, position))
        } else {
            None
        }
    }

    fn meant(
        &mut self,
        key: &str,
        meaning: Meaning,
        place: Place,
        renaming: &Renaming,
    ) -> Result<(Term, Type)> {
        if self.open.iter().any(|open| open == key) {
            return fault(
                place,
                "{} is defined in terms of itself",
                "definitions may use each other, but not in a circle",
            );
        }
        self.open.push(key.into());
        let found = match meaning {
            Meaning::Known(kind, value) => (Term::Value(value), kind),
            Meaning::Variable(kind, position) => (Term::Variable(position), kind),
            Meaning::Formula(formula) => self.typed(&formula, renaming)?,
            Meaning::Constant(kind, None, declared) => {
                let example = if kind == Type::Int { "3" } else { "true" };
                return fault(
                    declared,
                    format!("the constant {{}} is {} without a value", kind.words()),
                    format!("give it one, as in --at {key}={example}; only a double can be a parameter"),
                );
            }
            Meaning::Constant(kind, Some(expression), _) => {
                let value = self.constant(&expression, kind, &Renaming::new())?;
                self.meanings.insert(key.into(), Meaning::Known(kind, value.clone()));
                (Term::Value(value), kind)
            }
        };
        self.open.pop();
        Ok(found)
    }

    fn mark_as_exact(&mut self, term: Term) -> Term {
        self.exact_terms += 1;
        Term::Exact(self.exact_terms, term.variables().into_iter().unique().collect(), Box::new(term))
    }

    fn reward_kind(&mut self, name: Option<&Name>, place: Place) -> Result<usize> {
        let (all, usual) = &self.rewards;
        let by_number = |name: &Name| name.text.parse::<usize>().ok()?.checked_sub(1);
        let position = name
            .map_or(Some(*usual), |name| all.iter().position(|own| *own == name.text).or(by_number(name)));
        self.unnamed_rewards = self.unnamed_rewards.or(name.is_none().then_some(place));
        match (position.filter(|&position| position < all.len()), name) {
            (Some(position), _) => Ok(position),
            (None, Some(name)) if !all.is_empty() => fault(
                name.place,
                "there are no rewards {}",
                format!("the rewards are {}", all.iter().map(|name| format!("\"{name}\"")).join(", ")),
            ),
            (None, _) => {
                fault(place, "the model has no rewards for {}", "T=? [F a] gives the expected time or steps")
            }
        }
    }

    fn asked(&mut self, query: Query, operands: &[Expression], place: Place) -> Result<(Term, Type)> {
        let typed = |(position, operand)| match query.operand(position) {
            Some(wanted) => self.admitted(operand, wanted, &Renaming::new()),
            None => self.typed(operand, &Renaming::new()),
        };
        let (terms, types): (Vec<Term>, Vec<Type>) = operands.iter().enumerate().map(typed).try_collect()?;
        Ok((Term::Apply(Operator::Query(query), terms, place), query.result(types[0])))
    }

    fn applied(
        &mut self,
        operator: Operator,
        operands: &[Expression],
        place: Place,
        renaming: &Renaming,
    ) -> Result<(Term, Type)> {
        let renamed = || {
            let name = renaming.get(FUNCTIONS.iter().find(|function| function.1 == operator)?.0)?;
            FUNCTIONS.iter().find(|function| function.0 == name).map(|function| function.1)
        };
        let operator = renamed().unwrap_or(operator);
        let (mut terms, types): (Vec<Term>, Vec<Type>) =
            operands.iter().map(|operand| self.typed(operand, renaming)).try_collect()?;
        let Some(kind) = operator.result(&types) else {
            return fault(
                place,
                format!(
                    "the operands do not fit in {{}}: they are {}",
                    types.iter().take(5).map(|kind| kind.words()).join(", ")
                ),
                "see the types in PRISM's manual",
            );
        };
        if (operator, kind) == (Operator::Choice, Type::Real) {
            terms
                .iter_mut()
                .zip(&types)
                .filter(|(_, own)| **own == Type::Int)
                .for_each(|(term, _)| *term = real(term.clone(), place));
        }
        let term = Term::Apply(operator, terms, place);
        // A fault in a constant part counts only if a state comes to it.
        let is_constant = |term: &Term| {
            matches!(term, Term::Apply(_, terms, _) if terms.iter().all(|inner| matches!(inner, Term::Value(_) | Term::Apply(Operator::Log, ..))))
                && term.variables().is_empty()
        };
        Ok(match is_constant(&term).then(|| term.value(&[], self.budget).ok()).flatten() {
            Some(value) if kind == Type::Real => (Term::Value(Value::Real(value.fraction())), kind),
            Some(value) => (Term::Value(value), kind),
            None if kind != Type::Real && types.contains(&Type::Real) => (self.mark_as_exact(term), kind),
            None => (term, kind),
        })
    }

    /// The term of an expression, and its type.
    pub fn typed(&mut self, expression: &Expression, renaming: &Renaming) -> Result<(Term, Type)> {
        (self.depth, self.operations) = (self.depth + 1, self.operations + 1);
        if self.depth > MAX_DEPTH || self.operations > MAX_OPERATIONS {
            let message = format!(
                "with {{}}, the formulas are over {MAX_DEPTH} deep, or have over {MAX_OPERATIONS} operations"
            );
            return fault(expression.place(), message, "use each formula less often within others");
        }
        let found = with_stack(|| match expression {
            Expression::Value(value, _) => Ok((
                Term::Value(value.clone()),
                if let Value::Bool(_) = value {
                    Type::Bool
                } else if let Value::Int(_) = value {
                    Type::Int
                } else {
                    Type::Real
                },
            )),
            Expression::Refused(found) => Err(found.clone()),
            Expression::Rewards(name, place) => {
                Ok((Term::Value(Value::Int(self.reward_kind(name.as_ref(), *place)? as i64)), Type::Int))
            }
            Expression::Apply(Operator::Query(query), operands, place) => {
                self.asked(*query, operands, *place)
            }
            Expression::Apply(operator, operands, place) => {
                self.applied(*operator, operands, *place, renaming)
            }
            Expression::Label(name) => match self.labels.get(&name.text).cloned() {
                Some(meaning) => self.meant(&format!("\"{}\"", name.text), meaning, name.place, renaming),
                None => {
                    let known = self
                        .labels
                        .keys()
                        .sorted_by(|a, b| natural_order(a, b))
                        .take(20)
                        .map(|label| format!("\"{label}\""))
                        .join(", ");
                    fault(name.place, "there is no label {}", format!("the labels are {known}"))
                }
            },
            // A formula is put in place before its names are renamed.
            Expression::Name(name) => {
                let is_formula = matches!(self.meanings.get(&name.text), Some(Meaning::Formula(_)));
                let key = renaming.get(&name.text).filter(|_| !is_formula).unwrap_or(&name.text);
                match self.meanings.get(key).cloned() {
                    Some(meaning) => self.meant(key, meaning, name.place, renaming),
                    None if self.labels.contains_key(key) => fault(
                        name.place,
                        format!("`{key}` is not declared"),
                        format!("a label is in double quotes, which the shell must keep: '\"{key}\"'"),
                    ),
                    None => fault(
                        name.place,
                        format!("`{key}` is not declared"),
                        "names are case-sensitive; a parameter is declared as in `const double p;`",
                    ),
                }
            }
        });
        self.depth -= 1;
        found
    }

    /// The term of an expression that must have a type.
    pub fn term(&mut self, expression: &Expression, wanted: Type, renaming: &Renaming) -> Result<Term> {
        Ok(self.admitted(expression, wanted, renaming)?.0)
    }

    fn admitted(
        &mut self,
        expression: &Expression,
        wanted: Type,
        renaming: &Renaming,
    ) -> Result<(Term, Type)> {
        match self.typed(expression, renaming)? {
            (term, kind) if wanted.admits(kind) => Ok((term, kind)),
            (_, kind) => fault(
                expression.place(),
                format!(
                    "{{}} is {}, where {} is needed",
                    if kind == Type::Real { "no integer" } else { kind.words() },
                    wanted.words()
                ),
                "floor makes an integer of a number, and a parameter cannot be one",
            ),
        }
    }

    /// The term of a probability, a rate or a reward.
    pub fn weight(&mut self, expression: &Expression, renaming: &Renaming) -> Result<Term> {
        let term = real(self.term(expression, Type::Real, renaming)?, expression.place());
        Ok(self.mark_as_exact(term))
    }

    /// The value of an expression that must have no variable.
    pub fn constant(&mut self, expression: &Expression, kind: Type, renaming: &Renaming) -> Result<Value> {
        let term = self.term(expression, kind, renaming)?;
        if !term.variables().is_empty() {
            return fault(
                expression.place(),
                "{} depends on a variable, and must be constant",
                "use a formula for what depends on the state",
            );
        }
        term.value(&[], self.budget)
            .map(|value| if kind == Type::Real { Value::Real(value.fraction()) } else { value })
    }
}
