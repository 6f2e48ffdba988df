//! Expressions as they are written.

use minora_model::Place;
use minora_poly::{Fraction, Int, Poly};
use minora_source::{Fault, Result, fault, with_stack};

use super::operators::{Horizon, Query};
use super::term::{Operator, Value};
use super::tokens::{Kind, Name, Tokens};

const MAX_NESTING: usize = 200;
const MAX_EXPONENT: u32 = 10_000;

/// The operators, from the loosest to the tightest. `!` stands before the level of `=`.
const LEVELS: [&[(&str, Operator)]; 8] = [
    &[("=>", Operator::Or)],
    &[("<=>", Operator::Equals)],
    &[("|", Operator::Or)],
    &[("&", Operator::And)],
    &[("=", Operator::Equals), ("!=", Operator::Differs)],
    &[("<", Operator::Below), ("<=", Operator::AtMost), (">", Operator::Above), (">=", Operator::AtLeast)],
    &[("+", Operator::Plus), ("-", Operator::Minus)],
    &[("*", Operator::Times), ("/", Operator::Over)],
];
const IMPLICATION_LEVEL: usize = 0;
const NEGATED_LEVEL: usize = 4;
const SUM_LEVEL: usize = 6;

pub const FUNCTIONS: [(&str, Operator); 8] = [
    ("min", Operator::Min),
    ("max", Operator::Max),
    ("floor", Operator::Floor),
    ("ceil", Operator::Ceil),
    ("round", Operator::Round),
    ("pow", Operator::Power),
    ("mod", Operator::Modulo),
    ("log", Operator::Log),
];

#[derive(Clone, Debug)]
pub enum Expression {
    Value(Value, Place),
    Name(Name),
    Label(Name),
    /// The position of the rewards with a name or a number, or else of the model's usual ones.
    Rewards(Option<Name>, Place),
    /// A query that cannot be answered.
    Refused(Box<Fault>),
    /// An operator on two operands takes further ones from the left, as in a - b - c.
    Apply(Operator, Vec<Expression>, Place),
}

impl Expression {
    /// The names that stand alone as a query's bound on the time.
    pub fn bounds(&self) -> Vec<&Name> {
        let Self::Apply(operator, operands, _) = self else { return Vec::new() };
        let first = match operator {
            Operator::Query(Query::Until { .. }) => 2,
            Operator::Query(Query::Reward(Horizon::Steps | Horizon::Instant)) => 1,
            _ => operands.len(),
        };
        let own = operands
            .iter()
            .skip(first)
            .filter_map(|bound| if let Self::Name(name) = bound { Some(name) } else { None });
        with_stack(|| own.chain(operands.iter().flat_map(Self::bounds)).collect())
    }

    pub fn place(&self) -> Place {
        match self {
            Self::Value(_, place) | Self::Rewards(_, place) | Self::Apply(_, _, place) => *place,
            Self::Refused(found) => found.place,
            Self::Name(name) | Self::Label(name) => name.place,
        }
    }

    pub fn truth(place: Place) -> Self {
        Self::Value(Value::Bool(true), place)
    }
}

fn number(text: &str) -> Option<Value> {
    if let Ok(integer) = text.parse() {
        return Some(Value::Int(integer));
    }
    let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = i64::from(power.parse::<i32>().ok()?)
        - mantissa.split_once('.').map_or(0, |parts| parts.1.len() as i64);
    let digits: Int = mantissa.replace('.', "").parse().ok()?;
    let scale =
        Int::from(10).pow(Some(exponent.unsigned_abs()).filter(|&size| size <= u64::from(MAX_EXPONENT))?);
    let [above, below] = if exponent < 0 { [digits, scale] } else { [&digits * &scale, Int::ONE] };
    let common = above.gcd(&below);
    Some(Value::Real(Fraction::coprime(
        Poly::constant(above.div_exact(&common)),
        Poly::constant(below.div_exact(&common)),
    )))
}

impl Tokens<'_> {
    fn ensure_shallow(&self, depth: usize) -> Result<()> {
        if depth > MAX_NESTING {
            return fault(
                self.ahead(0).place,
                format!("an expression is nested more than {MAX_NESTING} deep"),
                "name its parts with `formula`",
            );
        }
        Ok(())
    }

    /// An operation that becomes the left operand of the next one.
    fn nested(
        &self,
        operator: Operator,
        operands: Vec<Expression>,
        start: Place,
        depth: &mut usize,
    ) -> Result<Expression> {
        *depth += 1;
        self.ensure_shallow(*depth).map(|()| Expression::Apply(operator, operands, self.since(start)))
    }

    pub(super) fn deeper(
        &mut self,
        step: impl FnOnce(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        self.depth += 1;
        self.ensure_shallow(self.depth)?;
        with_stack(|| step(self)).inspect(|_| self.depth -= 1)
    }

    pub fn expression(&mut self) -> Result<Expression> {
        let (start, mut parts) = (self.ahead(0).place, vec![self.deeper(|this| this.level(0))?]);
        // Conditions and their values in turn, and last the value where none holds.
        while self.eat("?") {
            parts.push(self.deeper(Self::expression)?);
            self.expect(":")?;
            parts.push(self.deeper(|this| this.level(0))?);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            Expression::Apply(Operator::Choice, parts, self.since(start))
        })
    }

    /// An expression without comparisons.
    pub(super) fn arithmetic(&mut self) -> Result<Expression> {
        self.level(SUM_LEVEL)
    }

    fn level(&mut self, level: usize) -> Result<Expression> {
        let start = self.ahead(0).place;
        let Some(operators) = LEVELS.get(level) else {
            return if self.has_prisms_powers { self.powers_from_the_left() } else { self.signed() };
        };
        if level == NEGATED_LEVEL && self.eat("!") {
            let inner = self.deeper(|this| this.level(level))?;
            return Ok(Expression::Apply(Operator::Not, vec![inner], self.since(start)));
        }
        let (mut operands, mut last, mut nesting) = (vec![self.level(level + 1)?], None, self.depth);
        while let Some(&(_, operator)) = operators.iter().find(|(sign, _)| self.eat(sign)) {
            let right = self.level(level + 1)?;
            let inverted = |inverse| Expression::Apply(inverse, vec![right.clone()], right.place());
            // Sums and products stay flat, however long they are.
            let (operator, right) = match operator {
                Operator::Minus => (Operator::Plus, inverted(Operator::Minus)),
                Operator::Over => (Operator::Times, inverted(Operator::Over)),
                _ => (operator, right),
            };
            match last.replace(operator) {
                Some(before @ (Operator::Equals | Operator::Differs)) => {
                    operands = vec![self.nested(before, operands, start, &mut nesting)?];
                }
                Some(before) if before.is_comparison() => {
                    return fault(
                        self.since(start),
                        "{} has two comparisons in a row",
                        "join them with `&`, or add brackets",
                    );
                }
                // a => b => c is a => (b => c), which is !a | !b | c.
                _ if level == IMPLICATION_LEVEL => {
                    let premise = operands.split_off(operands.len() - 1);
                    operands.push(Expression::Apply(Operator::Not, premise, self.since(start)));
                }
                _ => {}
            }
            operands.push(right);
        }
        Ok(match last {
            Some(operator) => Expression::Apply(operator, operands, self.since(start)),
            None => operands.remove(0),
        })
    }

    fn signed_atom(&mut self) -> Result<Expression> {
        let start = self.ahead(0).place;
        if !self.eat("-") {
            return self.atom();
        }
        let inner = self.deeper(Self::signed_atom)?;
        Ok(Expression::Apply(Operator::Minus, vec![inner], self.since(start)))
    }

    fn powers_from_the_left(&mut self) -> Result<Expression> {
        let (first, mut nesting) = (self.ahead(0), self.depth);
        let mut base = self.signed_atom()?;
        while self.eat("^") || self.eat("**") {
            let operands = vec![base, self.signed_atom()?];
            base = self.nested(Operator::Power, operands, first.place, &mut nesting)?;
            if first.text == "-" || nesting > self.depth + 1 {
                self.odd_power.get_or_insert(base.place());
            }
        }
        Ok(base)
    }

    fn signed(&mut self) -> Result<Expression> {
        let start = self.ahead(0).place;
        if self.eat("-") {
            let inner = self.deeper(Self::signed)?;
            return Ok(Expression::Apply(Operator::Minus, vec![inner], self.since(start)));
        }
        let base = self.atom()?;
        if !(self.eat("^") || self.eat("**")) {
            return Ok(base);
        }
        let mut exponent = self.deeper(Self::signed)?;
        // Unlike in PRISM, 3^(-1) is a fraction.
        if let Expression::Apply(Operator::Minus, _, place) = exponent {
            exponent = Expression::Apply(
                Operator::Times,
                vec![exponent, Expression::Value(Value::Real(Fraction::one()), place)],
                place,
            );
        }
        Ok(Expression::Apply(Operator::Power, vec![base, exponent], self.since(start)))
    }

    fn atom(&mut self) -> Result<Expression> {
        if self.is_at_query() {
            return self.deeper(Self::query);
        }
        let (token, is_old_call) = (self.ahead(0), self.ahead(0).text == "func" && self.ahead(1).text == "(");
        let function =
            FUNCTIONS.iter().find(|function| function.0 == self.ahead(if is_old_call { 2 } else { 0 }).text);
        if let Some(&(_, operator)) = function.filter(|_| self.ahead(1).text == "(") {
            (0..if is_old_call { 4 } else { 2 }).for_each(|_| _ = self.next());
            let mut operands = vec![self.expression()?];
            while self.eat(",") {
                operands.push(self.expression()?);
            }
            return self.expect(")").map(|()| Expression::Apply(operator, operands, self.since(token.place)));
        }
        match (token.kind, token.text) {
            (Kind::Number, text) => number(text).map_or_else(
                || fault(token.place, "{} is out of range", "write a smaller exponent"),
                |value| Ok(Expression::Value(value, self.next().place)),
            ),
            (Kind::Word, "true" | "false") => {
                Ok(Expression::Value(Value::Bool(token.text == "true"), self.next().place))
            }
            (Kind::Word, _) => self.name().map(Expression::Name),
            (Kind::Quoted, text) => {
                Ok(Expression::Label(Name { text: text.trim_matches('"').into(), place: self.next().place }))
            }
            _ if self.eat("(") => self.expression().and_then(|inner| self.expect(")").map(|()| inner)),
            _ => self.unexpected("an expression"),
        }
    }
}
