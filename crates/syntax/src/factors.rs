//! Evaluates the factors of a product: powers, numbers, names, calls and brackets.

use minora_poly::{Fraction, Int};

use crate::arithmetic::{MOST_DEGREE, degree_fault};
use crate::error::{Result, fault};
use crate::evaluate::{Evaluator, Factor, LINEAR_HINT};
use crate::names::Role;
use crate::scope::Scope;
use crate::token::{Bracket, Kind, MOST_DEPTH, Span};
use crate::vocabulary::{EULER, RATIOS, WRAPPERS, is_function};
use crate::{Dialect, Place};

impl Evaluator<'_> {
    pub fn power(&mut self) -> Result<Factor> {
        let start = self.at;
        let is_euler = matches!(self.peek(), Some(Kind::Name(name)) if self.scope.roles[name as usize] == Role::Constant(EULER));
        let base = if is_euler {
            self.at += 1;
            None
        } else {
            Some(self.nested(Self::atom)?)
        };
        if self.peek() != Some(Kind::Power) {
            return Ok(base.unwrap_or_else(|| {
                Factor::Scalar(self.scope.call("exp", vec![Fraction::one()], self.since(start)))
            }));
        }
        self.at += 1;
        let (negative, first, exponent) = (self.signs(), self.at, self.nested(Self::power)?);
        let Scope { tokens, limited, dialect, .. } = self.scope;
        let place = self.since(start);
        if *dialect == Dialect::Matlab
            && tokens.outer(&(first..self.at)).any(|at| tokens.list[at].kind == Kind::Power)
        {
            return fault(
                place,
                "MATLAB groups {} from the left, and mathematics from the right",
                "add brackets",
            );
        }
        if let (Some(Factor::Power(variable, 1)), Factor::Number(above, below), false) =
            (&base, &exponent, negative)
            && let Some(small) =
                above.to_i64().filter(|&small| below.is_one() && (1..=MOST_DEGREE as i64).contains(&small))
        {
            return Ok(Factor::Power(*variable, small as u64));
        }
        let Factor::Scalar(exponent) = self.simplest(self.form(exponent)) else {
            return fault(place, "{} is not linear in the unknowns", LINEAR_HINT);
        };
        let exponent = if negative { exponent.negated() } else { exponent };
        let Some(base) = base else {
            return Ok(Factor::Scalar(self.scope.call("exp", vec![exponent], place)));
        };
        let whole = exponent.numerator().as_constant().filter(|_| exponent.denominator().is_one());
        let base = if whole.is_some_and(Int::is_negative) { self.reciprocal(base, start)? } else { base };
        let count = whole.map(|whole| whole.abs().to_i64().map_or(u64::MAX, |count| count as u64));
        match (self.simplest(self.form(base)), count) {
            (Factor::Scalar(_), Some(u64::MAX)) => degree_fault(place),
            (Factor::Scalar(base), Some(count)) => Ok(Factor::Scalar(limited.pow(&base, count, place)?)),
            (Factor::Scalar(base), None) => {
                Ok(Factor::Scalar(self.scope.call("^", vec![base, exponent], place)))
            }
            (Factor::Form(base), Some(count)) => {
                let power = (0..count).try_fold(self.form(Factor::Scalar(Fraction::one())), |power, _| {
                    self.expand(&power, &base, place)
                })?;
                Ok(self.simplest(power))
            }
            _ => fault(place, "{} is not linear in the unknowns", LINEAR_HINT),
        }
    }

    /// Runs a step that may recurse, within the limit on depth.
    fn nested(&mut self, step: fn(&mut Self) -> Result<Factor>) -> Result<Factor> {
        if self.depth > MOST_DEPTH {
            return fault(
                self.since(self.at),
                format!("powers and calls are nested more than {MOST_DEPTH} deep"),
                "name the inner part",
            );
        }
        self.depth += 1;
        let factor = step(self);
        self.depth -= 1;
        factor
    }

    /// The span inside the bracket at the current token, which is then passed.
    fn inside(&mut self, distance: u32) -> Span {
        let start = self.at + 1;
        self.at += distance as usize + 1;
        start..self.at - 1
    }

    fn atom(&mut self) -> Result<Factor> {
        let (kind, start, scope) = (self.peek(), self.at, self.scope);
        let factor = match kind {
            Some(Kind::Integer(small)) => Factor::Number(i64::from(small).into(), Int::ONE),
            Some(Kind::Number(index)) => {
                let (numerator, denominator) = scope.tokens.numbers[index as usize].clone();
                Factor::Number(numerator, denominator)
            }
            Some(Kind::Name(name)) => return self.name(name),
            Some(Kind::Open(bracket, distance)) => {
                let inside = self.inside(distance);
                if let (Bracket::Quote, Some(value)) = (bracket, self.quoted_decimal(&inside)?) {
                    return Ok(value);
                }
                let is_list =
                    |span| scope.tokens.has(span, Kind::Comma) || scope.tokens.has(span, Kind::Semicolon);
                return match scope.tokens.list[inside.start].kind {
                    Kind::Repeat(id) => self.repeat(id),
                    _ if matches!(bracket, Bracket::Square | Bracket::Curly) && is_list(&inside) => fault(
                        self.since(start),
                        "{} is a list or a matrix, where one value must stand",
                        "a matrix cannot be scaled, multiplied or transposed here; write out its entries",
                    ),
                    _ => self.group(&inside),
                };
            }
            Some(Kind::Repeat(id)) => self.repeat(id)?,
            Some(_) => {
                return fault(
                    scope.tokens.list[start].place,
                    "expected a value, and found {}",
                    "a value is a number, a name, or a formula in round brackets",
                );
            }
            None => {
                return fault(
                    scope.tokens.place(&(start..start)),
                    "a value is missing next to {}",
                    "complete the formula; write 0 for an empty entry",
                );
            }
        };
        self.at += 1;
        Ok(factor)
    }

    fn repeat(&mut self, id: u32) -> Result<Factor> {
        if let Some(known) = self.remembered.get(&id) {
            return Ok(Factor::Scalar(known.clone()));
        }
        let factor = self.group(&self.scope.tokens.repeated[id as usize])?;
        if let Factor::Scalar(value) = &factor {
            self.remembered.insert(id, value.clone());
        }
        Ok(factor)
    }

    /// A cell such as "1,5", which a spreadsheet writes for a decimal comma.
    fn quoted_decimal(&self, inside: &Span) -> Result<Option<Factor>> {
        let (tokens, place) = (self.scope.tokens, self.scope.tokens.place(inside));
        if inside.len() > 4 || !tokens.has(inside, Kind::Comma) {
            return Ok(None);
        }
        let Some((whole, fraction)) = place.text(self.scope.sources).split_once(',') else { return Ok(None) };
        let Ok(digits) = [whole, fraction].concat().parse::<Int>() else { return Ok(None) };
        if fraction.len() == 3 && !whole.trim_start_matches('-').starts_with('0') {
            return fault(
                place,
                "in {}, the comma could be a decimal point or separate thousands",
                "write a decimal point, or leave out the separator",
            );
        }
        self.scope.note("the commas in quoted numbers are read as decimal points");
        Ok(Some(Factor::Number(digits, Int::from(10).pow(fraction.len() as u64))))
    }

    fn name(&mut self, name: u32) -> Result<Factor> {
        let (start, scope) = (self.at, self.scope);
        let text = scope.tokens.names[name as usize].as_str();
        self.at += 1;
        let is_called = matches!(self.peek(), Some(Kind::Open(..))) && is_function(text);
        if is_called || scope.roles[name as usize] == Role::Function {
            self.call(text, start)
        } else {
            self.value(name, self.since(start))
        }
    }

    fn value(&mut self, name: u32, place: Place) -> Result<Factor> {
        let scope = self.scope;
        Ok(match scope.roles[name as usize] {
            Role::Unknown(column) => Factor::Unknown(column),
            Role::Parameter(variable) => Factor::Power(variable, 1),
            Role::Product(coefficient, column) => {
                let coefficient = self.value(coefficient, place)?;
                Factor::Form(self.expand(
                    &self.form(coefficient),
                    &self.form(Factor::Unknown(column)),
                    place,
                )?)
            }
            Role::Replaced(position) => match &scope.substitutes[position] {
                Some(value) => Factor::Scalar(value.clone()),
                None => {
                    return fault(
                        place,
                        "{} is defined in terms of itself",
                        "substitutions may use each other, but not in a circle",
                    );
                }
            },
            Role::Constant(name) => Factor::Scalar(scope.call(name, Vec::new(), place)),
            Role::Function => unreachable!("a name that is a value somewhere has another role"),
        })
    }

    /// A call: `f(a, b)`, and for known functions also `sin 2t` and `sin^2(t)`.
    fn call(&mut self, function: &str, start: usize) -> Result<Factor> {
        let (scope, mut exponent) = (self.scope, 1);
        if self.peek() == Some(Kind::Power) {
            self.at += 1;
            let (negative, value) = (self.signs(), self.nested(Self::atom)?);
            let count = self.form(value).pop().and_then(|(_, value)| {
                value.numerator().as_constant().filter(|_| value.denominator().is_one())?.to_i64()
            });
            let Some(count) = count.filter(|&count| count > 0 && !negative) else {
                return fault(
                    self.since(start),
                    "{} could be a power or an inverse function",
                    "put the power after the argument",
                );
            };
            exponent = count as u64;
        }
        let arguments = match self.peek() {
            Some(Kind::Open(_, distance)) => {
                let (inside, place) = (self.inside(distance), self.since(start));
                match (&scope.tokens.split(&inside, |kind| kind == Kind::Comma)[..], scope.dialect) {
                    ([above, below], _) if RATIOS.contains(&function) => {
                        let (above, below) = (self.scalar(above)?, self.group(below)?);
                        let inverse = self.reciprocal(below, start)?;
                        return Ok(Factor::Scalar(scope.limited.times(
                            &above,
                            &self.form(inverse).remove(0).1,
                            place,
                        )?));
                    }
                    ([first, ..], dialect)
                        if dialect != Dialect::Plain && WRAPPERS.contains(&function)
                            || RATIOS.contains(&function) =>
                    {
                        return self.group(first);
                    }
                    (spans, _) => spans.iter().map(|span| self.group(span)).collect::<Result<Vec<_>>>()?,
                }
            }
            _ => vec![self.bare_argument(function == "sqrt", start)?],
        };
        let place = self.since(start);
        let scalars = arguments
            .into_iter()
            .map(|argument| if let Factor::Scalar(value) = argument { Some(value) } else { None });
        let Some(arguments) = scalars.collect() else {
            return fault(place, "{} is not linear in the unknowns", LINEAR_HINT);
        };
        Ok(Factor::Scalar(scope.limited.pow(&scope.call(function, arguments, place), exponent, place)?))
    }

    /// An argument without brackets: one factor, and unless `is_single` the parameters that follow it.
    fn bare_argument(&mut self, is_single: bool, start: usize) -> Result<Factor> {
        let first = self.nested(if is_single { Self::atom } else { Self::power })?;
        let mut product = self.form(first);
        while let Some(Kind::Name(name)) = self.peek().filter(|_| !is_single)
            && matches!(
                self.scope.roles[name as usize],
                Role::Parameter(_) | Role::Constant(_) | Role::Replaced(_)
            )
        {
            let next = self.nested(Self::power)?;
            product = self.expand(&product, &self.form(next), self.since(start))?;
        }
        Ok(self.simplest(product))
    }
}
