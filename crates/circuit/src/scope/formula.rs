//! Reads and evaluates one formula.

use std::cmp::Ordering;

use itertools::Itertools;
use minora_model::Place;
use minora_poly::{Fraction, Int, Poly};
use minora_source::{Result, fault, with_stack};

use super::Scopes;
use crate::dialects::Dialect;
use crate::netlist::{Word, number, shortest_decimal};
use crate::table::{LAPLACE, Signal};

const MAX_NESTING: usize = 200;
const MAX_EXPONENT: u64 = 1000;
const ROOM_TEMPERATURE: i64 = 27;

/// The operators, from the loosest to the tightest. Of two that start alike, the longer comes first.
const LEVELS: [&[&str]; 5] =
    [&["||", "|"], &["&&", "&"], &["==", "!=", "<>", "<=", ">=", "<", ">"], &["+", "-"], &["*", "/"]];

const FUNCTIONS: [&str; 15] = [
    "sqrt", "exp", "log", "abs", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "asinh",
    "acosh", "atanh",
];

struct Formula<'s, 'a> {
    scopes: &'s mut Scopes<'a>,
    word: &'s Word,
    at: usize,
    scope: usize,
    /// The arguments of the function that this is the formula of.
    arguments: Vec<(String, Fraction)>,
    has_signals: bool,
    /// Whether `I` and `j` are the imaginary unit.
    has_unit: bool,
    /// Whether this is a branch that is not taken, so that it is only passed over.
    is_idle: bool,
    depth: usize,
}

fn integer(n: i64) -> Fraction {
    Poly::from(n).into()
}

impl Scopes<'_> {
    pub fn value(&mut self, word: &Word, scope: usize) -> Result<Fraction> {
        Formula::new(self, word, scope).read()
    }

    /// The value of a formula that may have `s`, voltages and currents.
    pub fn behaviour(&mut self, word: &Word, scope: usize) -> Result<Fraction> {
        Formula { has_signals: true, ..Formula::new(self, word, scope) }.read()
    }

    /// A formula that is written for a part. Messages show it under that part's name.
    pub fn word(&mut self, part: &str, formula: &str) -> Word {
        let (text, offset) = self.inputs.add(part, formula);
        Word { text: text.to_string(), place: Place::new(offset..offset + text.len()) }
    }

    /// The value of such a formula.
    pub fn composed(&mut self, part: &str, formula: &str, scope: usize) -> Result<Fraction> {
        let word = self.word(part, formula);
        self.behaviour(&word, scope)
    }

    /// The option `temp` or `tnom`, in degrees Celsius.
    pub fn temperature(&mut self, option: &str) -> Result<Fraction> {
        let Some(word) = self.temperatures.remove(option) else { return Ok(integer(ROOM_TEMPERATURE)) };
        // It is taken out meanwhile, so that one which names itself comes to an end.
        let value = self.value(&word, 0);
        self.temperatures.insert(option.into(), word);
        value
    }

    /// The value of a formula that may have the imaginary unit.
    pub(super) fn complex(&mut self, word: &Word) -> Result<Fraction> {
        Formula { has_unit: true, ..Formula::new(self, word, 0) }.read()
    }
}

impl<'s, 'a> Formula<'s, 'a> {
    fn new(scopes: &'s mut Scopes<'a>, word: &'s Word, scope: usize) -> Self {
        Self {
            scopes,
            word,
            at: 0,
            scope,
            arguments: Vec::new(),
            has_signals: false,
            has_unit: false,
            is_idle: false,
            depth: 0,
        }
    }

    fn read(mut self) -> Result<Fraction> {
        let value = self.choice()?;
        if self.rest().is_empty() { Ok(value) } else { self.unexpected() }
    }

    fn rest(&mut self) -> &'s str {
        let rest = self.word.text[self.at..].trim_start();
        self.at = self.word.text.len() - rest.len();
        rest
    }

    fn since(&self, start: usize) -> Place {
        let offset = self.word.place.start as usize;
        Place::new(offset + start..offset + self.word.text[..self.at].trim_end().len().max(start))
    }

    fn unexpected<T>(&mut self) -> Result<T> {
        let hint = "write a number such as 4.7k, a name, or a formula in braces";
        match self.rest() {
            "" => fault(self.word.place, "{} ends too early", hint),
            _ => fault(self.word.from(self.at).place, "{} is not understood in this value", hint),
        }
    }

    fn eat(&mut self, sign: &str) -> bool {
        let is_there = self.rest().starts_with(sign);
        self.at += if is_there { sign.len() } else { 0 };
        is_there
    }

    fn expect(&mut self, sign: &str) -> Result<()> {
        if self.eat(sign) { Ok(()) } else { self.unexpected() }
    }

    /// How a value compares with zero. It must be a number.
    fn sign(&mut self, value: &Fraction, place: Place) -> Result<Ordering> {
        match self.scopes.table.number(value).filter(|_| !self.scopes.table.has_name(value)) {
            _ if self.is_idle => Ok(Ordering::Equal),
            Some(number) => Ok((number + 0.0).total_cmp(&0.0)),
            None => {
                fault(place, "{} needs numbers", "give its names values, and leave them out of --symbolic")
            }
        }
    }

    /// Whether one of some values depends on a voltage or a current, so that only the operating point decides on it.
    fn varies(&self, values: &[&Fraction]) -> bool {
        !self.is_idle && values.iter().any(|value| self.scopes.table.has_signal(value))
    }

    fn branch(&mut self, is_taken: bool) -> Result<Fraction> {
        let was_idle = self.is_idle;
        self.is_idle |= !is_taken;
        self.choice().inspect(|_| self.is_idle = was_idle)
    }

    /// The one of two branches that a condition chooses.
    fn chosen(&mut self, condition: &Fraction, place: Place, between: &str) -> Result<Fraction> {
        if self.varies(&[condition]) {
            let first = self.choice()?;
            let second = self.expect(between).and_then(|()| self.choice())?;
            return self.scopes.table.call("?", vec![condition.clone(), first, second], place);
        }
        let holds = self.sign(condition, place)? != Ordering::Equal;
        let first = self.branch(holds)?;
        self.expect(between)?;
        self.branch(!holds).map(|second| if holds { first } else { second })
    }

    fn choice(&mut self) -> Result<Fraction> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return fault(
                self.word.place,
                format!("{{}} is nested more than {MAX_NESTING} deep"),
                "a function cannot call itself",
            );
        }
        let (start, value) = (self.at, with_stack(|| self.operations(0))?);
        let place = self.since(start);
        if self.eat("?") { self.chosen(&value, place, ":") } else { Ok(value) }.inspect(|_| self.depth -= 1)
    }

    fn operations(&mut self, level: usize) -> Result<Fraction> {
        let Some(signs) = LEVELS.get(level) else { return self.signed() };
        let (start, mut left) = (self.word.text.len() - self.rest().len(), self.operations(level + 1)?);
        // The terms of a sum are added in pairs, so that none passes over a long sum.
        let mut terms = Vec::new();
        while let Some(&sign) = signs.iter().find(|sign| self.eat(sign)) {
            let right = self.operations(level + 1)?;
            match sign {
                "+" => terms.push(right),
                "-" => terms.push(right.negated()),
                _ => left = self.operation(sign, &left, &right, self.since(start))?,
            }
        }
        let terms = [left].into_iter().chain(terms).map(Ok);
        terms.tree_reduce(|a, b| self.operation("+", &a?, &b?, self.since(start))).expect("there is a term")
    }

    fn operation(&mut self, sign: &str, a: &Fraction, b: &Fraction, place: Place) -> Result<Fraction> {
        self.scopes.count_operation(place)?;
        let table = &self.scopes.table;
        let holds = match sign {
            _ if self.is_idle => false,
            "+" => return table.plus(a, b, place),
            "-" => return table.plus(a, &b.negated(), place),
            "*" => return table.times(a, b, place),
            "/" => return table.over(a, b, place),
            _ if self.varies(&[a, b]) => {
                let sign = [("|", "||"), ("&", "&&"), ("<>", "!=")]
                    .into_iter()
                    .find(|own| own.0 == sign)
                    .map_or(sign, |own| own.1);
                return self.scopes.table.call(sign, vec![a.clone(), b.clone()], place);
            }
            "||" | "|" => self.sign(a, place)?.is_ne() || self.sign(b, place)?.is_ne(),
            "&&" | "&" => self.sign(a, place)?.is_ne() && self.sign(b, place)?.is_ne(),
            _ => {
                let difference = self.operation("-", a, b, place)?;
                match self.sign(&difference, place)? {
                    Ordering::Equal => ["==", "<=", ">="].contains(&sign),
                    Ordering::Less => ["!=", "<>", "<=", "<"].contains(&sign),
                    Ordering::Greater => ["!=", "<>", ">=", ">"].contains(&sign),
                }
            }
        };
        Ok(integer(holds.into()))
    }

    fn signs(&mut self) -> bool {
        std::iter::from_fn(|| self.eat("-").then_some(true).or_else(|| self.eat("+").then_some(false)))
            .fold(false, |a, b| a != b)
    }

    fn signed(&mut self) -> Result<Fraction> {
        let (start, is_negative) = (self.word.text.len() - self.rest().len(), self.signs());
        let mut value = self.atom()?;
        if let Some(sign) = ["**", "^"].into_iter().find(|sign| self.eat(sign)) {
            let (is_inverse, exponent) = (self.signs(), self.atom()?);
            let place = self.since(start);
            if self.eat("**") || self.eat("^") {
                return fault(
                    self.since(start),
                    "simulators disagree on the order of the powers in {}",
                    "add brackets",
                );
            } else if is_negative {
                self.scopes.inputs.note("power", place, "{} is read with its sign outside the power");
            } else if sign == "^" && self.scopes.dialect == Dialect::Ltspice && !self.has_signals {
                self.scopes.inputs.note(
                    "caret",
                    place,
                    "{} is read as a power, where LTspice has an exclusive or",
                );
            }
            value = self.power(&value, &if is_inverse { exponent.negated() } else { exponent }, place)?;
        }
        Ok(if is_negative { value.negated() } else { value })
    }

    fn power(&mut self, base: &Fraction, exponent: &Fraction, place: Place) -> Result<Fraction> {
        let table = &mut self.scopes.table;
        let whole = exponent
            .is_number()
            .then(|| exponent.numerator().coefficients().first().map_or(Some(0), Int::to_i64));
        let Some(whole) = whole.flatten().filter(|_| exponent.denominator().is_one()) else {
            return table.call("^", vec![base.clone(), exponent.clone()], place);
        };
        if self.is_idle || whole.unsigned_abs() > MAX_EXPONENT {
            return if self.is_idle {
                Ok(integer(0))
            } else {
                table.checked(Err(minora_budget::Stop::Work), place)
            };
        }
        if whole % 2 != 0
            && whole.abs() > 1
            && self.scopes.dialect == Dialect::Spice
            && (table.has_signal(base) || table.number(base).is_some_and(|base| base < 0.0))
        {
            self.scopes.inputs.note(
                "odd",
                place,
                "{} keeps the sign of its base, as in LTspice; ngspice takes the base's size",
            );
        }
        let power = (0..whole.abs()).try_fold(integer(1), |power, _| table.times(&power, base, place))?;
        if whole < 0 { table.over(&integer(1), &power, place) } else { Ok(power) }
    }

    fn atom(&mut self) -> Result<Fraction> {
        let (rest, start) = (self.rest(), self.at);
        if let Some([_, close]) =
            [["(", ")"], ["{", "}"], ["'", "'"], ["\"", "\""]].into_iter().find(|pair| self.eat(pair[0]))
        {
            let value = self.choice()?;
            return self.expect(close).map(|()| value);
        }
        if rest.starts_with(|letter: char| letter.is_ascii_digit() || letter == '.') {
            let Some(number) = number(rest) else { return self.unexpected() };
            self.at += number.length;
            let place = self.since(start);
            number
                .doubt
                .into_iter()
                .for_each(|doubt| self.scopes.inputs.note(doubt, place, &format!("{{}} {doubt}")));
            return Ok(number.value);
        }
        let name = &rest
            [..rest.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(rest.len())];
        self.at += name.len();
        let (key, place) = (name.to_lowercase(), self.since(start));
        if name.is_empty() {
            return self.unexpected();
        } else if self.eat("(") {
            return self.call(&key, start);
        } else if let Some((_, value)) = self.arguments.iter().find(|argument| argument.0 == key) {
            return Ok(value.clone());
        }
        if self.is_idle {
            return Ok(integer(0));
        } else if !(key == "s" && self.has_signals)
            && let Some(value) = self.scopes.parameter(&key, self.scope, place)?
        {
            return Ok(value);
        }
        match key.as_str() {
            "s" => Ok(Poly::variable(LAPLACE).into()),
            "pi" => self.scopes.table.call("pi", Vec::new(), place),
            "i" | "j" if self.has_unit => self.scopes.table.call("I", Vec::new(), place),
            "temp" | "temper" => self.scopes.temperature("temp"),
            "time" if self.has_signals => {
                self.scopes.inputs.note("time", place, "{} is 0, as at the operating point");
                Ok(integer(0))
            }
            "time" | "freq" | "frequency" | "hertz" => fault(
                place,
                "{} is a variable of the simulator",
                "write a constant, or a function of s after laplace=",
            ),
            _ => self.scopes.undefined(name, place),
        }
    }

    /// `v(a)`, `v(a, b)` or `i(name)`, after its bracket.
    fn signal(&mut self, is_voltage: bool, start: usize) -> Result<Fraction> {
        let Some(length) = self.rest().find(')') else { return self.unexpected() };
        let inside = Word { text: self.rest()[..length].into(), place: self.word.from(self.at).place };
        let words: Vec<Word> =
            crate::netlist::fields(&inside)?.into_iter().map(|field| field.value).collect();
        self.at += length + 1;
        let signal = match (&words[..], is_voltage) {
            ([node], true) => Signal::Voltage([node.clone(), Word { text: "0".into(), ..node.clone() }]),
            ([plus, minus], true) => Signal::Voltage([plus.clone(), minus.clone()]),
            ([name], false) => Signal::Current(name.clone()),
            _ => {
                return fault(
                    self.since(start),
                    "{} is no voltage or current",
                    "write v(a), v(a,b) or i(V1)",
                );
            }
        };
        let place = self.since(start);
        self.scopes.table.add_signal(signal, place)
    }

    fn call(&mut self, function: &str, start: usize) -> Result<Fraction> {
        let mut scopes = std::iter::successors(Some(self.scope), |&scope| self.scopes.all[scope].outer);
        let own = scopes.find_map(|scope| self.scopes.all[scope].functions.get(function).cloned());
        if own.is_none() && self.has_signals && ["v", "i"].contains(&function) {
            return self.signal(function == "v", start);
        } else if own.is_none() && ["if", "ternary_fcn"].contains(&function) {
            let condition = self.choice()?;
            self.expect(",")?;
            let value = self.chosen(&condition, self.since(start), ",")?;
            return self.expect(")").map(|()| value);
        }
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() {
                self.expect(",")?;
            }
            arguments.push(self.choice()?);
        }
        let place = self.since(start);
        self.scopes.count_operation(place)?;
        match own.as_ref().and_then(|words| words.split_last()) {
            _ if self.is_idle => Ok(integer(0)),
            Some((body, names)) if names.len() == arguments.len() => {
                let key = (body.place.start, self.scope, self.has_signals, arguments.clone());
                if let Some(value) = self.scopes.calls.get(&key) {
                    return Ok(value.clone());
                }
                let arguments = names.iter().map(Word::key).zip(arguments).collect();
                let formula = Formula {
                    arguments,
                    depth: self.depth,
                    has_signals: self.has_signals,
                    ..Formula::new(self.scopes, body, self.scope)
                };
                formula.read().inspect(|value| drop(self.scopes.calls.insert(key, value.clone())))
            }
            Some((_, names)) => {
                fault(place, format!("{{}} needs {} arguments", names.len()), "see its .func")
            }
            None => self.builtin(function, &arguments, place),
        }
    }

    /// The broken line through some points, which is level beyond the first and the last.
    fn table(&mut self, x: &Fraction, points: &[Fraction], place: Place) -> Result<Fraction> {
        let mut sum = points[1].clone();
        for pair in points.windows(4).step_by(2) {
            let [run, rise] = [
                self.operation("-", &pair[2], &pair[0], place)?,
                self.operation("-", &pair[3], &pair[1], place)?,
            ];
            if self.sign(&run, place)?.is_le() {
                return fault(place, "the points of {} do not ascend", "sort them");
            }
            let within = self.builtin("limit", &[x.clone(), pair[0].clone(), pair[2].clone()], place)?;
            let [slope, step] =
                [self.operation("/", &rise, &run, place)?, self.operation("-", &within, &pair[0], place)?];
            let gained = self.operation("*", &slope, &step, place)?;
            sum = self.operation("+", &sum, &gained, place)?;
        }
        Ok(sum)
    }

    fn builtin(&mut self, function: &str, arguments: &[Fraction], place: Place) -> Result<Fraction> {
        let varies = self.varies(&Vec::from_iter(arguments));
        let mut call =
            |function: &str, x: &Fraction| self.scopes.table.call(function, vec![x.clone()], place);
        match (function, arguments) {
            ("min" | "max", [_, _]) | ("sgn" | "floor" | "ceil" | "u" | "uramp", [_]) if varies => {
                self.scopes.table.call(function, arguments.to_vec(), place)
            }
            ("u" | "stp", [x]) => self.operation(">", x, &integer(0), place),
            ("uramp", [x]) => self.builtin("max", &[x.clone(), integer(0)], place),
            ("pwrs", [x, y]) => {
                let [sign, size] = [
                    self.builtin("sgn", std::slice::from_ref(x), place)?,
                    self.builtin("pwr", &[x.clone(), y.clone()], place)?,
                ];
                self.operation("*", &sign, &size, place)
            }
            ("table" | "tbl", [x, points @ ..]) if points.len() >= 2 && points.len().is_multiple_of(2) => {
                self.table(x, points, place)
            }
            ("ln", [x]) => call("log", x),
            ("atan" | "arctan", [x]) => call("atan", x),
            ("log10", [x]) => {
                let [above, below] = [call("log", x)?, call("log", &integer(10))?];
                self.scopes.table.over(&above, &below, place)
            }
            ("abs", [x]) if x.is_number() => {
                Ok(if self.sign(x, place)?.is_lt() { x.negated() } else { x.clone() })
            }
            (_, [x]) if FUNCTIONS.contains(&function) => {
                self.scopes.table.call(function, vec![x.clone()], place)
            }
            ("pow", [x, y]) => self.power(x, y, place),
            ("pwr", [x, y]) => self
                .builtin("abs", std::slice::from_ref(x), place)
                .and_then(|size| self.power(&size, y, place)),
            ("min" | "max", [x, y]) => {
                let is_first =
                    self.operation(if function == "min" { "<" } else { ">" }, x, y, place)?.is_one();
                Ok(if is_first { x } else { y }.clone())
            }
            ("limit", [x, a, b]) => {
                let is_reversed =
                    a.is_number() && b.is_number() && self.operation(">", a, b, place)?.is_one();
                let [low, high] = if is_reversed { [b, a] } else { [a, b] };
                let raised = self.builtin("max", &[x.clone(), low.clone()], place)?;
                self.builtin("min", &[raised, high.clone()], place)
            }
            ("sgn", [x]) => Ok(integer(self.sign(x, place)? as i64)),
            ("floor" | "ceil" | "int", [x]) => {
                self.sign(x, place)?;
                let number = self.scopes.table.number(x).unwrap_or(0.0);
                let whole = if function == "floor" {
                    number.floor()
                } else if function == "ceil" {
                    number.ceil()
                } else {
                    number.trunc()
                };
                Ok(shortest_decimal(whole).unwrap_or_else(Fraction::zero))
            }
            ("mc" | "unif" | "aunif", [nominal, _]) | ("gauss" | "agauss", [nominal, _, _]) => {
                self.scopes.inputs.note("random", place, "{} is read as its nominal value");
                Ok(nominal.clone())
            }
            _ => fault(
                place,
                "{} is not a function that Minora knows, with these arguments",
                "define it with .func, or use --ideal for an op-amp",
            ),
        }
    }
}
