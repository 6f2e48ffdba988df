//! Declarations of symbols, and imports.

use std::sync::Arc;

use itertools::Itertools;
use minora_model::Place;
use minora_source::{Result, fault};
use minora_syntax::ast::{Id, Name, Op};
use minora_syntax::semantics::{Binding, Constant, ScalarSum};
use minora_syntax::words::{is_letter, is_listed, is_word_part};

use crate::evaluator::{Evaluator, unusable};
use crate::value::{Grid, Listing, Value};

/// The assumptions that make a symbol real. All others on this list are allowed too, and no others.
const REAL: &str = "real positive negative nonnegative nonpositive integer rational";
const OTHER_ASSUMPTIONS: &str = "complex finite nonzero constant clear number";

/// The most symbols that one range makes.
const MAX_RANGE: usize = 100_000;

/// What a declaration makes of each name.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Symbol,
    Function,
    FunctionOfTime,
}

pub fn is_assumption(word: &str) -> bool {
    is_listed(word, REAL) || is_listed(word, OTHER_ASSUMPTIONS)
}

/// The names that one word of SymPy's `symbols` stands for, such as `x0:3`, `a:c` or `a(1:3)(1:3)`.
fn expanded(word: &str) -> Option<Vec<String>> {
    let Some((before, after)) = word.split_once(':') else { return Some(vec![word.into()]) };
    let is_digit = |letter: char| letter.is_ascii_digit();
    let (head, values, tail): (_, Vec<String>, _) = if after.starts_with(is_digit) {
        let (head, tail) = (before.trim_end_matches(is_digit), after.trim_start_matches(is_digit));
        let (first, end) = (
            before[head.len()..].parse().unwrap_or(0),
            after[..after.len() - tail.len()].parse::<usize>().ok()?,
        );
        (head, (first..end).take(MAX_RANGE + 1).map(|index| index.to_string()).collect(), tail)
    } else {
        let last = after.chars().next().filter(char::is_ascii_alphabetic)?;
        let head = before.strip_suffix(|letter: char| letter.is_ascii_alphabetic()).unwrap_or(before);
        (
            head,
            (before[head.len()..].chars().next().unwrap_or('a')..=last).map(String::from).collect(),
            &after[1..],
        )
    };
    let (head, tail) = head.strip_suffix('(').zip(tail.strip_prefix(')')).unwrap_or((head, tail));
    let tails = expanded(tail).filter(|tails| tails.len() * values.len() <= MAX_RANGE && tail.len() < 100)?;
    Some(
        values.iter().cartesian_product(&tails).map(|(value, tail)| format!("{head}{value}{tail}")).collect(),
    )
}

/// The words of a string of names. A backslash keeps a comma or a space within one.
fn words_of(names: &str) -> Vec<String> {
    let protected = names.replace("\\\\", "\\").replace("\\,", "\0").replace("\\ ", "");
    protected
        .split([',', ' ', '\t', '\n'])
        .filter(|word| !word.is_empty())
        .map(|word| word.replace('\0', ","))
        .collect()
}

impl Evaluator<'_> {
    /// Whether a node is a name that the script or the user has declared.
    pub(crate) fn is_declared(&self, id: Id) -> bool {
        self.ast.as_name(id).is_some_and(|name| {
            self.symbols.declared.contains(&name) || (self.setting.declared)(self.ast.text(name)).is_some()
        })
    }

    /// The names that this script uses as constants, though many texts in its language use them as symbols.
    pub fn implied_constants(&self) -> impl Iterator<Item = (&'static str, Constant)> + use<> {
        let is_complete = self.setting.is_sure && !self.symbols.declared.is_empty();
        // After h, i and j are only the next letters.
        let has_units = self.semantics.name == "MATLAB"
            && self.setting.is_sure
            && (is_complete || self.ast.known("h").is_none());
        let has_euler = self.semantics.name == "Python" && is_complete;
        [
            ("i", Constant::Unit, has_units),
            ("j", Constant::Unit, has_units),
            ("E", Constant::Euler, has_euler),
        ]
        .into_iter()
        .filter_map(|(name, constant, holds)| holds.then_some((name, constant)))
    }

    /// Records what is assumed of a symbol.
    fn assume(&mut self, name: Name, assumption: &str) {
        if is_listed(assumption, REAL) {
            self.symbols.real.insert(name);
        }
        if !["real", "complex", "clear", "number", "constant"].contains(&assumption) {
            self.ast
                .notes
                .on("assumption", || format!("the answer does not use that a symbol is {assumption}"));
        }
    }

    fn declare(&mut self, name: Name, kind: Kind, assumptions: &[Arc<str>], place: Place) -> Value {
        self.symbols.declared.insert(name);
        assumptions.iter().for_each(|assumption| self.assume(name, assumption));
        if kind == Kind::FunctionOfTime {
            let time = self.ast.intern("t");
            self.symbols.dependent.insert(name, self.symbols.by_string.get("t").copied().unwrap_or(time));
        }
        if kind == Kind::Function {
            Value::Function(name)
        } else {
            Value::Scalar(self.ast.push(Op::Name(name), &[], place))
        }
    }

    /// The name of the symbol that a string makes. An answer uses the names that the script writes,
    /// so that is the variable which it is first assigned to.
    fn name_for(&mut self, string: &str, variable: Option<Name>, place: Place) -> Result<Name> {
        if let Some(&name) = self.symbols.by_string.get(string) {
            return Ok(name);
        }
        let plain = string.replace(['\\', '{', '}'], "");
        let is_name = plain.starts_with(is_letter)
            && plain.chars().all(|letter| is_word_part(letter) || "[](),'-$".contains(letter));
        let choices = [variable, is_name.then(|| self.ast.intern(&plain))];
        let is_free = |name: &Name| {
            !self.symbols.declared.contains(name) || !self.symbols.by_string.values().contains(name)
        };
        let Some(name) = choices.into_iter().flatten().find(is_free) else {
            return fault(
                place,
                format!("in {{}}, `{string}` cannot name a symbol"),
                "assign it to a variable that names no other",
            );
        };
        self.symbols.by_string.insert(string.into(), name);
        Ok(name)
    }

    /// The strings in a value, and whether it makes a list however many they are.
    fn strings(&self, names: &Value, splits: bool, place: Place) -> Result<(Vec<String>, bool)> {
        let (mut strings, mut is_list) = (Vec::new(), names.as_list(Listing::Plain).is_some());
        for leaf in names.as_list(Listing::Plain).unwrap_or(std::slice::from_ref(names)) {
            let Some(text) = self.as_text(leaf, false) else {
                return unusable(leaf, "a string of names", place);
            };
            is_list |= splits && (text.contains(':') || text.trim_end().ends_with(','));
            for word in if splits { words_of(&text) } else { vec![text.replace("\\\\", "\\")] } {
                let Some(names) = (if splits { expanded(&word) } else { Some(vec![word]) }) else {
                    return fault(
                        place,
                        "{} has a range of names that Minora does not read",
                        "list the names",
                    );
                };
                strings.extend(names);
            }
            if strings.len() > MAX_RANGE {
                return fault(
                    place,
                    format!("{{}} makes more than {MAX_RANGE} symbols"),
                    "write the system as equations",
                );
            }
        }
        Ok((strings, is_list))
    }

    /// `symbols('a b')`, and without `splits`, `Symbol('a')`.
    pub(crate) fn make_symbols(
        &mut self,
        names: &Value,
        splits: bool,
        kind: Kind,
        assumptions: &[Arc<str>],
        place: Place,
    ) -> Result<Value> {
        let ((strings, is_list), targets) =
            (self.strings(names, splits, place)?, std::mem::take(&mut self.symbols.targets));
        let is_list = is_list || strings.len() != 1;
        // In a loop or a function, one variable holds many symbols in turn.
        let targets = if self.calls > 0 || self.is_in_loop { Vec::new() } else { targets };
        let indexed = targets.first().copied().filter(|&target| {
            targets.len() == 1 && is_list && self.ast.ids().any(|id| self.ast.op(id) == Op::Indexed(target))
        });
        let mut symbols = Vec::new();
        for (at, string) in strings.iter().enumerate() {
            let variable = match indexed {
                Some(list) => Some(self.ast.intern(&format!("{}[{at}]", self.ast.text(list)))),
                None => targets.get(at).copied().filter(|_| targets.len() == strings.len()),
            };
            let name = self.name_for(string, variable, place)?;
            // Where symbols need no declaration, this is only a way to write a name, which may have a value.
            let written = (!self.semantics.declares_symbols && self.semantics.binding == Binding::Late)
                .then(|| self.ast.push(Op::Name(name), &[], place));
            symbols.push(match written {
                Some(written) => self.value(written)?,
                None => self.declare(name, kind, assumptions, place),
            });
        }
        if is_list { self.list(symbols, place) } else { Ok(symbols.remove(0)) }
    }

    /// SymPy's `var`, which also binds each name.
    pub(crate) fn bind_symbols(&mut self, symbols: &Value) {
        for leaf in symbols.leaves() {
            let name = match leaf {
                Value::Scalar(id) => self.ast.as_name(id),
                Value::Function(name) => Some(name),
                _ => None,
            };
            name.into_iter().for_each(|name| self.bindings.insert(name, leaf.clone()));
        }
    }

    /// A matrix of new symbols, each named by its row and column.
    pub(crate) fn symbolic_matrix(
        &mut self,
        sizes: &[Value],
        assumptions: &[Arc<str>],
        name: impl Fn(usize, usize, bool) -> String,
        place: Place,
    ) -> Result<Value> {
        let shape = match self.sizes(sizes).as_deref() {
            Some(&[size]) => [size, size],
            Some(&[height, width]) => [height, width],
            _ => {
                return fault(
                    place,
                    "{} needs its size as whole numbers",
                    "write the numbers of rows and columns",
                );
            }
        };
        self.charge(shape[0].saturating_mul(shape[1]).saturating_mul(100), place)?;
        let algebra = self.semantics.algebra;
        let entry = |row: usize, column: usize| {
            let name = self.ast.intern(&name(row, column, shape.contains(&1)));
            self.declare(name, Kind::Symbol, assumptions, place);
            self.ast.push(Op::Name(name), &[], place)
        };
        Ok(Grid::from_fn(shape, algebra, entry).into())
    }

    /// MATLAB's symbols `A1_2`, or `x1` in a vector. Each `%d` in the stem takes an index.
    fn matlab_matrix(
        &mut self,
        stem: &str,
        sizes: &[Value],
        assumptions: &[Arc<str>],
        place: Place,
    ) -> Result<Value> {
        let name = |row: usize, column: usize, is_flat: bool| match (stem.matches("%d").count(), is_flat) {
            (0, false) => format!("{stem}{}_{}", row + 1, column + 1),
            (0, true) => format!("{stem}{}", row + column + 1),
            (1, _) => stem.replace("%d", &(row + column + 1).to_string()),
            _ => stem.replacen("%d", &(row + 1).to_string(), 1).replacen("%d", &(column + 1).to_string(), 1),
        };
        if !stem.starts_with(is_letter) || !stem.replace("%d", "").chars().all(is_word_part) {
            return fault(place, "{} does not start with a name", "write a stem such as 'A' or 'a%d%d'");
        }
        self.symbolic_matrix(sizes, assumptions, name, place)
    }

    /// MATLAB's `sym`.
    pub(crate) fn sym(&mut self, arguments: &[Value], place: Place) -> Result<Option<Value>> {
        let string =
            |value: &Value| if let Value::Text(text) = value { Some(self.string(*text)) } else { None };
        let Some((first, rest)) = arguments.split_first() else { return Ok(None) };
        let (assumptions, sizes): (Vec<_>, Vec<_>) =
            rest.iter().cloned().partition(|value| string(value).is_some_and(|word| is_assumption(&word)));
        let assumptions = assumptions.iter().filter_map(string).collect_vec();
        match string(first) {
            Some(stem) if !sizes.is_empty() => {
                self.matlab_matrix(&stem, &sizes, &assumptions, place).map(Some)
            }
            Some(name) if name.starts_with(is_letter) && name.chars().all(is_word_part) && &*name != "pi" => {
                self.make_symbols(first, false, Kind::Symbol, &assumptions, place).map(Some)
            }
            _ if rest.is_empty() => self.parse_if_text(first).map(Some),
            _ => Ok(None),
        }
    }

    /// One item of `syms` or `@variables`: a name, a function such as `f(t)`, or an array such as `x[1:3]`.
    fn declare_item(&mut self, item: Id, sizes: Option<&Value>, assumptions: &[Arc<str>]) -> Result<()> {
        let (place, children) = (self.ast.place(item), self.ast.children(item).to_vec());
        let (name, value) = match self.ast.op(item) {
            Op::Name(name) | Op::Text(name) => match sizes {
                Some(sizes) => (
                    name,
                    self.matlab_matrix(&self.string(item), std::slice::from_ref(sizes), assumptions, place)?,
                ),
                None => (name, self.declare(name, Kind::Symbol, assumptions, place)),
            },
            Op::Applied(name) if children.iter().all(|&child| self.ast.as_name(child).is_some()) => {
                children.iter().try_for_each(|&variable| self.declare_item(variable, None, &[]))?;
                let bare = self.declare(name, Kind::Symbol, assumptions, place);
                let is_called = self.ast.ids().any(|id| id != item && self.ast.op(id) == Op::Applied(name));
                match children[..] {
                    [variable] if !is_called => {
                        self.symbols
                            .dependent
                            .extend(self.ast.as_name(variable).map(|variable| (name, variable)));
                        (name, bare)
                    }
                    _ => (name, Value::Scalar(item)),
                }
            }
            Op::Indexed(name)
                if children.iter().all(|&range| {
                    self.ast.op(range) == Op::Range
                        && self.ast.children(range).len() == 2
                        && self.ast.integer(self.ast.children(range)[0]) == Some(1)
                }) =>
            {
                let mut sizes =
                    self.values(&children.iter().map(|&range| self.ast.children(range)[1]).collect_vec())?;
                sizes.extend((children.len() == 1).then(|| Value::Scalar(self.integer(1, place))));
                let stem = Arc::clone(self.ast.text(name));
                let entry = |row: usize, column: usize, _| match children.len() {
                    1 => format!("{stem}[{}]", row + 1),
                    _ => format!("{stem}[{},{}]", row + 1, column + 1),
                };
                (name, self.symbolic_matrix(&sizes, assumptions, entry, place)?)
            }
            Op::List if children.len() == 2 && is_assumption(&self.string(children[1])) => {
                return self.declare_item(children[0], None, &[self.string(children[1])]);
            }
            _ => {
                return fault(
                    place,
                    "{} is not a symbol that can be declared",
                    "list names, with spaces between them",
                );
            }
        };
        self.bindings.insert(name, value);
        Ok(())
    }

    /// A statement that lists symbols. In MATLAB a size and assumptions may follow them. Julia's are real.
    pub(crate) fn declaration(&mut self, items: &[Id]) -> Result<Value> {
        let is_size = |item: Id| matches!(self.ast.op(item), Op::Builtin(_) | Op::Integer(_));
        // With its size, a matrix is that of its entries.
        let items = match items {
            [rest @ .., size, last] if &*self.string(*last) == "matrix" && is_size(*size) => {
                &items[..=rest.len()]
            }
            all => all,
        };
        if let Some(&item) = items.iter().find(|&&item| &*self.string(item) == "matrix") {
            return fault(
                self.ast.place(item),
                "{} makes symbols that do not commute",
                "entries must be scalars; declare the entries",
            );
        }
        let (assumptions, items): (Vec<Id>, Vec<Id>) =
            items.iter().partition(|&&item| is_assumption(&self.string(item)));
        let mut assumptions = assumptions.into_iter().map(|item| self.string(item)).collect_vec();
        assumptions.extend((self.semantics.scalar_sum == ScalarSum::Undefined).then(|| "real".into()));
        for group in items
            .split_inclusive(|&item| matches!(self.ast.op(item), Op::Builtin(_) | Op::Integer(_)))
            .collect_vec()
        {
            let size =
                group.last().filter(|&&last| matches!(self.ast.op(last), Op::Builtin(_) | Op::Integer(_)));
            let sizes = size.map(|&size| self.value(size)).transpose()?;
            let names = &group[..group.len() - usize::from(size.is_some())];
            names.iter().try_for_each(|&item| self.declare_item(item, sizes.as_ref(), &assumptions))?;
        }
        Ok(Value::Nothing)
    }

    /// `assume(a, 'real')` or `assume(a > 0)`. Inequalities make their names real, and are otherwise not used.
    pub(crate) fn assumption(&mut self, arguments: &[Id], place: Place) -> Result<Value> {
        let word = arguments
            .last()
            .map(|&last| self.string(last))
            .filter(|word| arguments.len() == 2 && is_assumption(word));
        let (subjects, word) = match word {
            Some(word) => (vec![self.value(arguments[0])?], word),
            None if arguments.iter().all(|&argument| matches!(self.ast.op(argument), Op::Order(..))) => {
                self.ast.notes.add("the answer does not use the inequalities that the script assumes");
                (
                    self.values(
                        &arguments.iter().flat_map(|&argument| self.ast.pair(argument)).collect_vec(),
                    )?,
                    "real".into(),
                )
            }
            None => {
                return fault(
                    place,
                    "{} is not an assumption that Minora reads",
                    "give `=` and `!=` with --assume",
                );
            }
        };
        for leaf in subjects.iter().flat_map(Value::leaves) {
            if let Value::Scalar(id) = leaf
                && let Some(name) = self.ast.as_name(id)
            {
                self.assume(name, &word);
            }
        }
        Ok(Value::Nothing)
    }

    /// A ring, with the generators that some arguments name. A ring that is called with one formula gives that.
    pub(crate) fn ring(
        &mut self,
        name: &str,
        ring: Option<Value>,
        arguments: &[Id],
        place: Place,
    ) -> Result<Value> {
        let names = |id: Id| {
            if self.ast.op(id) == Op::Assignment && &*self.string(self.ast.children(id)[0]) == "names" {
                self.ast.children(id)[1]
            } else {
                id
            }
        };
        let arguments = arguments
            .iter()
            .map(|&id| names(id))
            .filter(|&id| self.ast.op(id) != Op::Assignment)
            .collect_vec();
        let (values, mut generators) = (self.values(&arguments)?, Vec::new());
        let is_names = |text: &str| text.chars().all(|letter| is_word_part(letter) || ", ".contains(letter));
        match &values[..] {
            [only @ Value::Text(text)] if ring.is_some() || !is_names(&self.string(*text)) => {
                return self.parse_if_text(only);
            }
            [only]
                if only.as_list(Listing::Ring).is_none()
                    && !Self::is_text(only)
                    && (name.len() < 8 || ring.is_some()) =>
            {
                return Ok(only.clone());
            }
            _ => {}
        }
        let count = values.iter().find_map(|value| self.whole(value));
        for value in &values {
            match (value.as_list(Listing::Ring), self.as_text(value, false), count) {
                (Some(own), _, _) => generators.extend_from_slice(own),
                _ if matches!(value, Value::Scalar(_)) => {}
                (_, Some(stem), Some(count @ 2..)) if !stem.contains(',') => {
                    let range = Value::Text(self.ast.string(&format!("{stem}0:{count}"), place));
                    generators = self.make_symbols(&range, true, Kind::Symbol, &[], place)?.leaves();
                }
                _ => generators = self.make_symbols(value, true, Kind::Symbol, &[], place)?.leaves(),
            }
        }
        self.list_of(Listing::Ring, generators, place)
    }

    /// An import, as pairs of a name and its path.
    pub(crate) fn import(&mut self, names: &[Id]) -> Value {
        for pair in names.chunks_exact(2) {
            let (alias, path) = (self.string(pair[0]), self.string(pair[1]));
            let name = self.ast.intern(&alias);
            self.bindings.remove(&name);
            match path.strip_prefix("sympy.abc.") {
                Some("*") => {
                    let letters = ["E", "I", "S", "N", "D", "pi"].map(|letter| self.ast.intern(letter));
                    self.symbols.declared.extend(letters);
                }
                Some(_) => _ = self.symbols.declared.insert(name),
                None if &*alias == "*" => self.star_import = path.strip_suffix(".*").map(Arc::from),
                None => _ = self.imports.insert(name, path),
            }
        }
        Value::Nothing
    }

    /// The value of a name in a module.
    pub(crate) fn at_path(&mut self, path: Arc<str>, place: Place) -> Value {
        let (module, name) = path.rsplit_once('.').unwrap_or(("", &path));
        let is_numeric = ["math", "cmath", "numpy"].contains(&module);
        let op = match name {
            _ if module == "sympy.abc" => {
                let name = self.ast.intern(name);
                return self.declare(name, Kind::Symbol, &[], place);
            }
            "_t" => {
                Op::Name(self.symbols.by_string.get("t").copied().unwrap_or_else(|| self.ast.intern("t")))
            }
            "pi" | "Pi" => Op::Constant(Constant::Pi),
            "I" | "ImaginaryUnit" => Op::Constant(Constant::Unit),
            "E" | "Exp1" => Op::Constant(Constant::Euler),
            "e" if is_numeric => Op::Constant(Constant::Euler),
            "Zero" => Op::Integer(0),
            "One" => Op::Integer(1),
            "Half" => return Value::Scalar(self.ast.number(1.into(), 2.into(), place)),
            "NegativeOne" => return Value::Scalar(self.integer(-1, place)),
            _ => return Value::Path(path),
        };
        Value::Scalar(self.ast.push(op, &[], place))
    }
}
