//! What the variables of a system's polynomials stand for: its parameters, and then its calls.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Range;

use minora_budget::{Budget, Result};
use minora_poly::{Fraction, Poly};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::expr::Expr;
use crate::function::Function;

/// Where something stands in what a front end has read, as a range of bytes. Only that front end can show it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

impl Place {
    /// The place of a range that ends below 2^32.
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this place to the end of a later one.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end.max(self.end) }
    }
}

/// A function applied to formulas. It stands in polynomials as a variable of its own.
///
/// `I` and `pi` are calls without arguments, and a power whose exponent is no integer is a call of `^`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Call {
    /// The function.
    pub function: Function,
    /// The arguments, in the variables before this call's own.
    pub arguments: Vec<Fraction>,
}

impl Call {
    /// Whether this is a part of a formula that is not multiplied out.
    pub fn is_part(&self) -> bool {
        self.function == Function::Part
    }
}

/// What a variable of the polynomials stands for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub enum Symbol {
    /// A parameter.
    Name(String),
    /// A function of formulas, or a constant such as `pi` if there are none. `^` is a power.
    Call(Function, Vec<Expr>),
}

/// A symbol as pickles hold it.
#[derive(Serialize, Deserialize)]
enum Stored {
    Name(String),
    Call(String, Vec<Expr>),
}

impl From<Stored> for Symbol {
    fn from(stored: Stored) -> Self {
        match stored {
            Stored::Name(name) => Self::Name(name),
            Stored::Call(name, arguments) => Self::Call(Function::named(&name, arguments.len()), arguments),
        }
    }
}

impl From<Symbol> for Stored {
    fn from(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Name(name) => Self::Name(name),
            Symbol::Call(function, arguments) => Self::Call(function.name().into(), arguments),
        }
    }
}

impl Symbol {
    /// The call that it is, with its arguments multiplied out.
    pub fn as_call(&self, budget: &Budget) -> Result<Option<Call>> {
        let Self::Call(function, arguments) = self else { return Ok(None) };
        let arguments = arguments.iter().filter_map(|argument| argument.expanded(budget).transpose());
        Ok(Some(Call { function: function.clone(), arguments: arguments.collect::<Result<_>>()? }))
    }

    /// Whether this is a call of a function.
    pub fn is_call_of(&self, function: &Function) -> bool {
        matches!(self, Self::Call(own, _) if own == function)
    }

    /// Whether this is I, which is written as a root where its name is taken.
    pub fn is_imaginary_unit(&self) -> bool {
        self.is_call_of(&Function::ImaginaryUnit)
            || matches!(self, Self::Call(Function::Sqrt, of) if of[0] == Expr::Poly(Poly::from(-1)))
    }

    /// The variable of a call, which is added unless it is there, as a formula.
    pub fn add_call(symbols: &mut Vec<Self>, function: Function, arguments: Vec<Expr>) -> Expr {
        let symbol = Self::Call(function, arguments);
        let variable = symbols.iter().position(|known| *known == symbol).unwrap_or(symbols.len());
        symbols.extend((variable == symbols.len()).then_some(symbol));
        Expr::Poly(Poly::variable(variable))
    }
}

/// The parameters and the distinct calls of a system.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    parameters: Vec<String>,
    calls: Vec<Call>,
    /// Where each call first stands.
    places: Vec<Place>,
    positions: BTreeMap<Call, usize>,
}

impl Symbols {
    /// These parameters in this order, and no calls.
    pub fn new(parameters: Vec<String>) -> Self {
        Self { parameters, ..Self::default() }
    }

    /// The parameters. The k-th is variable k.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// Gives a parameter another name, which no other has.
    pub fn rename(&mut self, parameter: usize, name: String) {
        self.parameters[parameter] = name;
    }

    /// The calls. Their variables follow those of the parameters.
    pub fn calls(&self) -> &[Call] {
        &self.calls
    }

    /// The number of variables.
    pub fn count(&self) -> usize {
        self.parameters.len() + self.calls.len()
    }

    /// The symbols that a value needs and one more, and that value in those.
    pub fn restricted(&self, value: &Fraction, other: Option<usize>) -> (Self, Fraction) {
        let mut is_needed = vec![false; self.count()];
        value.variables().chain(other).for_each(|variable| is_needed[variable] = true);
        for variable in (0..self.count()).rev() {
            let arguments = self
                .call_of(variable)
                .filter(|_| is_needed[variable])
                .into_iter()
                .flat_map(|call| &call.arguments);
            arguments.flat_map(Fraction::variables).for_each(|inner| is_needed[inner] = true);
        }
        let kept: Vec<usize> = (0..self.count()).filter(|&variable| is_needed[variable]).collect();
        let renamed = |value: &Fraction| value.renamed(|old| kept.partition_point(|&other| other < old));
        let mut symbols =
            Self::new(kept.iter().filter_map(|&variable| self.parameters.get(variable).cloned()).collect());
        for (call, variable) in kept.iter().filter_map(|&variable| Some((self.call_of(variable)?, variable)))
        {
            let call = Call {
                function: call.function.clone(),
                arguments: call.arguments.iter().map(renamed).collect(),
            };
            symbols.variable_of(call, self.place_of(variable - self.parameters.len()));
        }
        (symbols, renamed(value))
    }

    /// What each variable stands for in a report.
    pub fn spelled(&self) -> Vec<Symbol> {
        let call = |call: &Call| {
            Symbol::Call(call.function.clone(), call.arguments.iter().map(Expr::from).collect())
        };
        self.parameters.iter().cloned().map(Symbol::Name).chain(self.calls.iter().map(call)).collect()
    }

    /// The call that a variable stands for, unless that is a parameter.
    pub fn call_of(&self, variable: usize) -> Option<&Call> {
        self.calls.get(variable.checked_sub(self.parameters.len())?)
    }

    /// For each variable, whether it is one of some or has one in its arguments.
    pub fn depending_on(&self, variables: &[usize]) -> Vec<bool> {
        let mut depends = Vec::new();
        for variable in 0..self.count() {
            let mut inner = self
                .call_of(variable)
                .into_iter()
                .flat_map(|call| &call.arguments)
                .flat_map(Fraction::variables);
            let own = variables.contains(&variable) || inner.any(|inner| depends[inner]);
            depends.push(own);
        }
        depends
    }

    /// Where the call at a position among [`Self::calls`] first stands.
    pub fn place_of(&self, call: usize) -> Place {
        self.places[call]
    }

    /// The variable of a call, which is added unless there is an equal one.
    pub fn variable_of(&mut self, call: Call, place: Place) -> usize {
        let position = *self.positions.entry(call).or_insert_with_key(|call| {
            self.calls.push(call.clone());
            self.places.push(place);
            self.calls.len() - 1
        });
        self.parameters.len() + position
    }

    /// Adds the calls of others, whose parameters must all be among these. Gives for each of them
    /// the new number of each of its variables.
    pub(crate) fn absorb<'a>(&mut self, others: impl Iterator<Item = &'a Self>) -> Vec<Vec<usize>> {
        let variables: FxHashMap<String, usize> = self.parameters.iter().cloned().zip(0..).collect();
        let absorb = |other: &Self| {
            let mut numbers: Vec<usize> = other.parameters.iter().map(|name| variables[name]).collect();
            for (Call { function, arguments }, &place) in other.calls.iter().zip(&other.places) {
                let arguments = arguments.iter().map(|value| value.renamed(|old| numbers[old])).collect();
                numbers.push(self.variable_of(Call { function: function.clone(), arguments }, place));
            }
            numbers
        };
        others.map(absorb).collect()
    }
}

/// Orders names as people do: letters regardless of case, and runs of digits by their value.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(name: &str) -> impl Iterator<Item = (bool, usize, Vec<u8>)> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            if !run[0].is_ascii_digit() {
                return (true, 0, run.to_ascii_lowercase());
            }
            let digits: Vec<u8> = run.iter().copied().skip_while(|&digit| digit == b'0').collect();
            (false, digits.len(), digits)
        })
    }
    runs(a).cmp(runs(b)).then_with(|| a.cmp(b))
}
