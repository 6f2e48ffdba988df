//! The calls that look into a formula: coefficients, numerators, series and limits.

use std::rc::Rc;

use itertools::Itertools;
use minora_algebra::{Command, Request};
use minora_gj::{Centre, Truncation};
use minora_model::Place;
use minora_poly::Poly;
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::semantics::{Binding, Flat, OfFormula, Operand, Scoping};
use minora_syntax::words::is_listed;

use crate::calculator::{Calculator, as_variable};
use crate::evaluator::Evaluator;
use crate::options::Options;
use crate::refusals::wrong_arguments;
use crate::value::{Grid, Value};

/// The highest power of a series, and the highest degree whose coefficients are all listed.
const MAX_ORDER: i64 = 200;
const MAX_LISTED: i64 = 100_000;
/// The number of terms of a series that does not say.
const USUAL_ORDER: i64 = 6;

/// The exponents of some variables in each term of a formula, with that term's coefficient.
pub type Terms = Vec<(Vec<i64>, Id)>;

/// The formulas in some arguments, with lists and equations taken apart.
pub fn flattened(values: &[Value]) -> Vec<Id> {
    values.iter().flat_map(crate::substitution::formulas).collect()
}

impl Evaluator<'_> {
    /// The terms of a formula in some symbols or calls, from the highest, and those. With `with_calls`, all other calls that
    /// have one of them in their arguments are added to them.
    pub(crate) fn terms(
        &mut self,
        formula: Id,
        variables: &[Id],
        with_calls: bool,
        place: Place,
    ) -> Result<(Vec<Id>, Terms)> {
        let mut calculator = self.calculator(place);
        let system = calculator.system(&[&[formula], variables].concat(), variables.len() + 1)?;
        let entries = Calculator::entries(&system);
        let Some(mut own) = entries[1..].iter().map(as_variable).collect::<Option<Vec<_>>>() else {
            return fault(place, "in {}, a variable is no symbol", "name the variable");
        };
        let calls = system.symbols.depending_on(&own).into_iter().positions(|depends| depends && with_calls);
        own.extend(calls.filter(|call| !own.contains(call)).collect_vec());
        let sorted = own.iter().copied().sorted().dedup().collect_vec();
        let Ok([(lowest, below)]) = <[_; 1]>::try_from(entries[0].denominator().collect(&sorted)) else {
            return fault(
                place,
                "{} has its variable in a denominator",
                "multiply through by the denominator",
            );
        };
        let is_constant = |poly: &&Poly| poly.degrees().all(|power| !own.contains(&power.0));
        let needs: Vec<Id> = system
            .divisors
            .iter()
            .map(|own| &own.0)
            .filter(is_constant)
            .map(|own| calculator.poly(own))
            .try_collect()?;
        let exponent = |powers: &[(usize, u64)], variable: usize| {
            powers.iter().find(|power| power.0 == variable).map_or(0, |power| power.1 as i64)
        };
        let mut terms = Terms::new();
        for (powers, above) in
            entries[0].numerator().collect(&sorted).into_iter().filter(|part| !part.1.is_zero())
        {
            let exponents = own
                .iter()
                .map(|&variable| exponent(&powers, variable) - exponent(&lowest, variable))
                .collect();
            terms.push((exponents, calculator.given(&calculator.quotient(&above, &below)?, &needs)?));
        }
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        Ok((own.into_iter().map(|variable| calculator.variable(variable)).try_collect()?, terms))
    }

    /// The symbols of some formulas that are no constants, each once.
    pub(crate) fn symbols_in(&self, formulas: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let is_symbol = |&id: &Id| matches!(self.ast.op(id), Op::Name(_)) && self.constant(id).is_none();
        self.ast
            .reached(formulas)
            .into_iter()
            .filter(is_symbol)
            .unique_by(|&id| self.ast.as_name(id))
            .collect()
    }

    /// The variable that a call means if it names none: the only symbol, or else x.
    pub(crate) fn usual_variable(&self, formula: &Value) -> Option<Id> {
        let symbols = self.symbols_in(crate::substitution::formulas(formula));
        symbols.iter().copied().find(|&id| symbols.len() == 1 || &*self.string(id) == "x")
    }

    pub(crate) fn is_infinity(&self, id: Id) -> bool {
        self.ast
            .reached([id])
            .into_iter()
            .any(|id| is_listed(&self.string(id), "oo Inf inf minf Infinity infinity"))
    }

    pub(crate) fn at(&mut self, formula: Id, variable: Id, value: Id, place: Place) -> Result<Id> {
        let rules = self.ast.spelled(variable).map(|name| (name, value)).into_iter().collect();
        self.substituted(&Value::Scalar(formula), &rules, place).and_then(|value| self.scalar(&value, place))
    }

    pub(crate) fn power_of(&mut self, base: Id, exponent: i64, place: Place) -> Id {
        let size = self.integer(exponent, place);
        match exponent {
            0 => Ast::ONE,
            1 => base,
            _ => self.ast.push(Op::Power, &[base, size], place),
        }
    }

    /// The coefficients of a formula's series around zero, up to a power.
    fn expansion(&mut self, formula: Id, variable: Id, order: i64, place: Place) -> Result<Vec<(i64, Id)>> {
        let mut calculator = self.calculator(place);
        let system = calculator.system(&[formula, variable], 2)?;
        let own = as_variable(&Calculator::entries(&system)[1])
            .filter(|&own| own < system.symbols.parameters().len());
        let Some(variable) = own.filter(|_| order.abs() <= MAX_ORDER) else {
            return wrong_arguments(place);
        };
        let series = Some(Truncation { centre: Centre { variable, numerator: 0, denominator: 1 }, order });
        let (exact, needs) =
            calculator.run_command(&Command::Eval, system, &Request { series, ..Request::default() })?;
        let minora_model::Body::Listed(_, results) = &exact.body else {
            unreachable!("that is what the command gives")
        };
        let terms = match results[0].1.get(0, 0) {
            Some(minora_algebra::Value::Series(terms)) => &terms[..],
            Some(_) => unreachable!("each value gives way to its series"),
            None => &[],
        };
        terms
            .iter()
            .map(|(power, coefficient)| Ok((*power, calculator.given(coefficient, &needs)?)))
            .collect()
    }

    fn series(&mut self, formula: Id, [variable, centre]: [Id; 2], order: i64, place: Place) -> Result<Id> {
        if self.is_infinity(centre) {
            return fault(
                place,
                "{} is a series at infinity",
                "put 1/x for the variable, and expand around 0",
            );
        }
        let (shifted, less) = (self.ast.sum(vec![variable, centre], place), self.ast.negative(centre, place));
        let (formula, base) =
            (self.at(formula, variable, shifted, place)?, self.ast.sum(vec![variable, less], place));
        let mut terms = Vec::new();
        for (power, coefficient) in self.expansion(formula, variable, order, place)? {
            let power = self.power_of(base, power, place);
            terms.push(self.ast.times(coefficient, power, place));
        }
        Ok(self.ast.sum(terms, place))
    }

    fn limit(&mut self, formula: Id, [variable, point]: [Id; 2], place: Place) -> Result<Id> {
        let is_far = self.is_infinity(point);
        let near = if is_far {
            self.ast.push(Op::Reciprocal, &[variable], place)
        } else {
            self.ast.sum(vec![variable, point], place)
        };
        let formula = self.at(formula, variable, near, place)?;
        match self.expansion(formula, variable, 0, place)?[..] {
            [] => Ok(Ast::ZERO),
            [(0, value)] => Ok(value),
            _ => fault(place, "{} is not finite", "ask for the series"),
        }
    }

    /// A series without its order term.
    pub(crate) fn truncated(&mut self, id: Id) -> Id {
        match *self.ast.children(self.ast.ungrouped(id)) {
            [terms, last]
                if self.ast.op(self.ast.ungrouped(id)) == Op::Sum && self.ast.op(last) == Op::Remainder =>
            {
                terms
            }
            _ => id,
        }
    }

    /// The coefficient of a product of powers, which is first raised to `times`.
    fn coefficient(&mut self, formula: Id, monomial: Id, times: i64, place: Place) -> Result<Id> {
        let is_factor = |&id: &Id| {
            !matches!(self.ast.op(id), Op::Integer(_) | Op::Negative | Op::Group | Op::Product | Op::Power)
        };
        let (mut open, mut variables) =
            (vec![monomial], self.variables.get(&formula).cloned().unwrap_or_default());
        while let Some(id) = open.pop() {
            let is_whole =
                self.ast.op(id) == Op::Power && self.ast.integer(self.ast.children(id)[1]).is_none();
            if is_factor(&id) || is_whole { variables.push(id) } else { open.extend(self.ast.children(id)) }
        }
        let (formula, wanted) = (self.truncated(formula), self.terms(monomial, &variables, false, place)?.1);
        let ([(exponents, Ast::ONE)], false) = (
            &wanted
                .iter()
                .map(|(own, id)| (own, if self.ast.integer(*id) == Some(1) { Ast::ONE } else { Ast::ZERO }))
                .collect_vec()[..],
            variables.is_empty(),
        ) else {
            return wrong_arguments(place);
        };
        let exponents = exponents.iter().map(|own| own.saturating_mul(times)).collect_vec();
        Ok(self
            .terms(formula, &variables, false, place)?
            .1
            .into_iter()
            .find(|term| term.0 == exponents)
            .map_or(Ast::ZERO, |term| term.1))
    }

    pub(crate) fn flat_list(&mut self, entries: Vec<Id>, place: Place) -> Result<Value> {
        match self.semantics.scoping {
            Scoping::Sealed => {
                Ok(Value::Matrix(Rc::new(Grid::vector(entries, self.semantics.algebra)).oriented(Flat::Row)))
            }
            _ => self.list(entries.into_iter().map(Value::Scalar).collect(), place),
        }
    }

    /// The coefficients of a formula in one variable, from the highest power down to the constant.
    pub(crate) fn all_coefficients(&mut self, formula: Id, variable: Id, place: Place) -> Result<Vec<Id>> {
        let terms = self.terms(formula, &[variable], false, place)?.1;
        let degree = terms.first().map_or(0, |term| term.0[0]);
        if degree > MAX_LISTED || terms.iter().any(|term| term.0[0] < 0) {
            return fault(place, "{} needs a polynomial", "multiply through by the denominator");
        }
        let mut all = vec![Ast::ZERO; degree as usize + 1];
        terms.into_iter().for_each(|(powers, coefficient)| all[(degree - powers[0]) as usize] = coefficient);
        Ok(all)
    }

    /// A formula that keeps its variables in mind.
    pub(crate) fn polynomial(&mut self, formula: Id, variables: Vec<Id>, place: Place) -> Value {
        let own = self.ast.push(Op::Group, &[formula], place);
        self.variables.insert(own, variables);
        Value::Scalar(own)
    }

    /// The calls that list the coefficients of a formula, or give its degree.
    fn of_polynomial(
        &mut self,
        call: OfFormula,
        whole: &Value,
        rest: &[Value],
        results: usize,
        place: Place,
    ) -> Result<Option<Value>> {
        let (formula, is_all) = (self.scalar(whole, place)?, rest.iter().any(Self::is_text));
        let is_other =
            |word: &Value| self.as_text(word, false).is_some_and(|word| !word.eq_ignore_ascii_case("all"));
        if rest.iter().any(is_other) {
            return Ok(None);
        }
        let mut variables = flattened(rest);
        if variables.is_empty() {
            let symbols = self.symbols_in([formula]);
            variables = self
                .variables
                .get(&formula)
                .cloned()
                .or((symbols.len() == 1).then_some(symbols))
                .unwrap_or_default();
        }
        let inner = self.truncated(formula);
        let (mut entries, end) = match (call, &variables[..]) {
            (_, []) => return Ok(None),
            (OfFormula::Polynomial, _) => return Ok(Some(self.polynomial(inner, variables, place))),
            (OfFormula::Degree, &[variable]) => {
                let Some((powers, leading)) =
                    self.terms(inner, &[variable], false, place)?.1.into_iter().next()
                else {
                    return Ok(None);
                };
                self.needs.push(leading);
                return Ok(Some(Value::Scalar(self.integer(powers[0], place))));
            }
            (OfFormula::AllCoefficients(end), &[variable]) => {
                (self.all_coefficients(inner, variable, place)?, end)
            }
            (OfFormula::Coefficients(_), &[variable]) if is_all && results == 1 => {
                (self.all_coefficients(inner, variable, place)?, Operand::First)
            }
            (OfFormula::Coefficients(end), _) if !is_all => {
                let terms = self.terms(inner, &variables, false, place)?.1;
                let coefficients = terms.iter().map(|term| term.1).collect_vec();
                if results > 1 {
                    let mut monomial = |powers: &[i64]| {
                        let factors = variables
                            .iter()
                            .zip(powers)
                            .map(|(&base, &power)| self.power_of(base, power, place))
                            .collect_vec();
                        self.ast.push(Op::Product, &factors, place)
                    };
                    let monomials = terms.iter().map(|term| monomial(&term.0)).collect();
                    let both = vec![self.flat_list(coefficients, place)?, self.flat_list(monomials, place)?];
                    return self.list(both, place).map(Some);
                } else if self.semantics.binding == Binding::Late {
                    return self
                        .list_of(
                            crate::value::Listing::Sequence,
                            coefficients.into_iter().rev().map(Value::Scalar).collect(),
                            place,
                        )
                        .map(Some);
                }
                (coefficients, end)
            }
            _ => return Ok(None),
        };
        if end == Operand::Last {
            entries.reverse();
        }
        self.flat_list(entries, place).map(Some)
    }

    /// The variable, the centre and the highest power of a series.
    fn series_arguments(
        &mut self,
        call: OfFormula,
        whole: &Value,
        rest: &[Value],
        options: &Options,
    ) -> Option<([Id; 2], i64)> {
        let cut = rest.iter().position(|own| matches!(own, Value::Text(_))).unwrap_or(rest.len());
        let mut named = options.named.clone();
        for pair in rest[cut..].chunks(2) {
            named.push((self.as_text(&pair[0], false)?, pair.get(1)?.clone()));
        }
        let mut given = flattened(&rest[..cut]);
        given.extend(self.usual_variable(whole).filter(|_| given.is_empty()));
        // Maple's `series(f, x, n)` has no centre.
        if self.semantics.binding == Binding::Late && matches!(rest, [Value::Scalar(_), _]) {
            given.insert(1, Ast::ZERO);
        }
        let (mut centre, mut count) = (given.get(1).copied(), given.get(2).copied());
        for (name, value) in named {
            match &*name.to_lowercase() {
                "x0" | "expansionpoint" => centre = Some(value.as_scalar()?),
                "n" | "order" => count = Some(value.as_scalar()?),
                _ => return None,
            }
        }
        let count = count
            .map_or(Some(USUAL_ORDER), |count| self.whole(&Value::Scalar(count)))
            .filter(|_| given.len() <= 3)?;
        Some((
            [*given.first()?, centre.unwrap_or(Ast::ZERO)],
            count.saturating_sub(i64::from(call != OfFormula::Series(false))),
        ))
    }

    /// A call that looks into a formula, or nothing if it does not take these values.
    pub(crate) fn of_formula(
        &mut self,
        call: OfFormula,
        values: &[Value],
        options: &Options,
        place: Place,
    ) -> Result<Option<Value>> {
        use OfFormula::*;
        let Some((whole, rest)) = values.split_first() else { return Ok(None) };
        match (call, rest) {
            (Integral, _) => return self.integrate(whole, rest, place),
            (Series(_) | Taylor, _) => {
                let Some((point, order)) = self.series_arguments(call, whole, rest, options) else { return Ok(None) };
                self.map(whole, place, &mut |this, formula| {
                    let parts = [this.series(formula, point, order, place)?, this.ast.push(Op::Remainder, &[], place)];
                    Ok(if call == Taylor { parts[0] } else { this.ast.push(Op::Sum, &parts, place) })
                })
            }
            (Truncated, []) => self.map(whole, place, &mut |this, formula| Ok(this.truncated(formula))),
            // Maple's `convert`.
            (Truncated, [kind, ..]) => match self.as_text(kind, true).as_deref().unwrap_or("") {
                "polynom" => return self.of_formula(call, &values[..1], options, place),
                "rational" | "exp" | "trig" | "sincos" | "parfrac" | "float" => Ok(whole.clone()),
                "list" | "set" if !matches!(whole, Value::Matrix(grid) if !grid.is_flat()) => self.items(whole, place).and_then(|items| self.list(items, place)),
                "Matrix" | "matrix" | "listlist" => self.of_rows(whole, Flat::Row, place),
                "Vector" | "vector" => self.of_rows(whole, Flat::Column, place),
                _ => return Ok(None),
            },
            (Limit, _) => {
                let Ok(point) = <[Id; 2]>::try_from(flattened(rest)) else { return Ok(None) };
                self.map(whole, place, &mut |this, formula| this.limit(formula, point, place))
            }
            (Coefficient, [monomial] | [monomial, _]) => {
                let Some(times) = rest.get(1).map_or(Some(1), |times| self.whole(times)) else { return Ok(None) };
                if let Value::List(list) = monomial && matches!(whole, Value::Scalar(_)) {
                    let each = list.items.iter().map(|own| self.of_formula(call, &[whole.clone(), own.clone()], options, place));
                    let each = each.collect::<Result<Option<Vec<_>>>>()?.filter(|_| rest.len() == 1);
                    return each.map(|each| self.list(each, place)).transpose();
                }
                let monomial = self.scalar(monomial, place)?;
                self.map(whole, place, &mut |this, formula| this.coefficient(formula, monomial, times, place))
            }
            (Part(_) | Parts, []) if matches!(whole, Value::Scalar(_)) => {
                let formula = self.scalar(whole, place)?;
                let mut calculator = self.calculator(place);
                let system = calculator.system(&[formula], 1)?;
                let value = Calculator::entries(&system).remove(0);
                let parts = [calculator.poly(value.numerator())?, calculator.poly(value.denominator())?].map(Value::Scalar);
                self.ast.notes.add("a numerator and a denominator are those in lowest terms, and another system may scale both");
                if let Part(side) = call { Ok(parts[usize::from(side == Operand::Last)].clone()) } else if options.results == 1 && self.semantics.scoping == Scoping::Sealed { Ok(parts[0].clone()) } else { self.list(parts.into(), place) }
            }
            (AllCoefficients(_) | Coefficients(_) | Polynomial | Degree, _) => return self.of_polynomial(call, whole, rest, options.results, place),
            _ => return Ok(None),
        }
        .map(Some)
    }
}
