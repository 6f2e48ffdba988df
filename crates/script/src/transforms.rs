//! Results that are found through their transforms: exponentials, powers with a formula for the exponent, and motions.

use std::rc::Rc;

use itertools::Itertools;
use minora_algebra::{Command, Request, Transform};
use minora_dynamics::Dynamics;
use minora_model::{Body, Function, Place, System};
use minora_poly::Fraction;
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id};

use crate::calculator::Calculator;
use crate::evaluator::Evaluator;
use crate::refusals::no_exponent;
use crate::solutions::not_linear;
use crate::value::{Grid, Recipe, Topic, Value};

impl Calculator<'_> {
    /// The answer to a command with a time, which is the system's last weight, and what it needs not to vanish.
    fn in_time(&mut self, command: &Command, system: System) -> Result<(Body<Fraction>, Vec<Id>)> {
        let is_discrete = command.time().is_some_and(|own| own.1);
        let transform = Some(Transform { time: system.weights.len() - 1, is_discrete });
        let (exact, needs) =
            self.run_command(command, system, &Request { transform, ..Request::default() })?;
        if exact.domain.symbols().iter().any(|own| own.is_call_of(&Function::RootSum)) {
            let cause = "{} is a sum over the roots of a polynomial, which a script cannot go on with";
            return fault(
                self.place,
                cause,
                "end the script with it, and run `minora exp`, `power`, `ode` or `recurrence`",
            );
        }
        Ok((self.expanded(&exact)?, needs))
    }

    /// The formula for each unknown function of some equations in plain names, and the initial values that stay free.
    pub(crate) fn motion(
        &mut self,
        equations: &[[Id; 2]],
        dynamics: &Dynamics,
    ) -> Result<(Vec<Id>, Vec<Id>)> {
        let (place, names) = (self.place, dynamics.names().into_iter().cloned().collect_vec());
        let unknowns = names.iter().map(|name| self.ast.name(name, place)).collect_vec();
        let formulas = equations.iter().map(|&sides| self.ast.difference(sides, place)).collect_vec();
        let whole = self.polynomials(&formulas, &unknowns)?;
        if !whole.guards.is_empty() {
            return not_linear(place);
        }
        let (linear, (time, is_discrete)) = (whole.linear(names, place)?, dynamics.time());
        let variable = linear.with_time(time).unused_name("z");
        let system = self.run(|context| dynamics.transformed(&linear, &variable, context))?;
        let command = if is_discrete { Command::Recurrence(time.into()) } else { Command::Ode(time.into()) };
        let (Body::Solution(found), needs) = self.in_time(&command, system)? else {
            unreachable!("that is what the command gives")
        };
        if found.conflict.is_some() {
            return fault(place, "the initial values of {} contradict each other", "leave one out");
        }
        let named = |ast: &mut Ast, name: &String| ast.name(name, place);
        let formulas =
            found.values.iter().map(|own| self.combination(&own.1, named, &needs)).try_collect()?;
        Ok((formulas, found.free.iter().map(|name| named(self.ast, name)).collect()))
    }
}

impl Evaluator<'_> {
    /// The exponential of a square matrix. To a command, that of A t is about A.
    pub(crate) fn exponential(&mut self, matrix: &Value, place: Place) -> Result<Value> {
        let (grid, time) = (self.square(matrix, place)?, self.ast.name("t", place));
        let mut rate = |&entry: &Id| match &self.terms(entry, &[time], true, place).ok()?.1[..] {
            [] => Some(Ast::ZERO),
            [(powers, rate)] => (powers[..] == [1]).then_some(*rate),
            _ => None,
        };
        let rates = grid.entries.iter().map(&mut rate).collect::<Option<Vec<_>>>();
        let (grid, time) =
            rates.map_or((Rc::clone(&grid), Ast::ONE), |own| (grid.with_entries(own).into(), time));
        let (subject, recipe) = (Rc::new(self.rows_of(&grid).into()), Recipe::Function(grid, time));
        Ok(self.ask(Topic::Exponential, Self::pending(subject, Topic::Exponential, recipe, place)))
    }

    /// The power of a square matrix with a formula for the exponent.
    pub(crate) fn general_power(&mut self, matrix: &Value, exponent: Id, place: Place) -> Result<Value> {
        let grid = self.square(matrix, place)?;
        let (subject, recipe) = (Rc::new(self.rows_of(&grid).into()), Recipe::Function(grid, exponent));
        Ok(self.ask(Topic::Power, Self::pending(subject, Topic::Power, recipe, place)))
    }

    /// The value of either.
    pub(crate) fn function_of_matrix(
        &mut self,
        topic: Topic,
        grid: &Grid,
        time: Id,
        place: Place,
    ) -> Result<Value> {
        let (mut calculator, size) = (self.calculator(place), grid.width);
        let mut system = calculator.system(&[&grid.entries[..], &vec![time; size]].concat(), size)?;
        let (time, all) =
            (system.matrix.get(size, 0).cloned().unwrap_or_else(Fraction::zero), Vec::from_iter(0..size));
        if !time.denominator().is_one()
            || time.variables().any(|own| own >= system.symbols.parameters().len())
        {
            return no_exponent(place);
        }
        (system.matrix, system.weights) = (system.matrix.select(&all, &all).into(), vec![time]);
        let command =
            if topic == Topic::Power { Command::Power } else { Command::Exponential }(String::new());
        let (Body::Function(entries), needs) =
            calculator.in_time(&command, system.with_first_parameter(&system.unused_name("z")))?
        else {
            unreachable!("that is what the command gives")
        };
        Ok(grid.with_entries(calculator.rows(&entries, &needs)?.concat()).into())
    }
}
