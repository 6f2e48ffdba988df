//! Reads the formulas of some items, and sorts them into named parts, conditions and claims.

use itertools::Itertools;
use minora_lower::Substitution;
use minora_model::{Claim, ClaimedSpace, Grid, Lack, Place};
use minora_script::{Evaluator, Setting, Shown};
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Op};
use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Fragment, Item, Question, number_after, verdict};

const EQUALS: [&str; 4] = [":=", "==", "=", "->"];

struct Sorter<'a> {
    question: &'a Question,
    columns: FxHashMap<&'a str, usize>,
    ast: &'a mut Ast,
    setting: Setting<'a>,
    claims: Vec<Claim>,
    rows: Vec<[Id; 2]>,
    definitions: Vec<Substitution>,
    /// The names that stand in some formula, and not only as its left side.
    used: FxHashSet<String>,
    /// Whether the next formula is the polynomial of a root, and where the next matrix goes within the last.
    wants_polynomial: bool,
    block: Option<(usize, usize)>,
}

fn place(fragment: &Fragment) -> Place {
    Place::new(fragment.offset..fragment.offset + if fragment.is_verbatim { fragment.text.len() } else { 0 })
}

/// The function and the parameter of a left side such as `diff(x, a)`.
fn differentiated(left: &Fragment) -> Option<[Fragment; 2]> {
    if left.text.starts_with("diff(") && left.text.ends_with(')') {
        return left.part("diff(".len()..left.text.len() - 1).split(&[","]).try_into().ok();
    }
    let (start, middle) = ("\\frac{\\partial ", "}{\\partial ");
    let at = left.text.find(middle).filter(|_| left.text.starts_with(start) && left.text.ends_with('}'))?;
    Some([left.part(start.len()..at), left.part(at + middle.len()..left.text.len() - 1)])
}

fn is_equations(shown: &Shown) -> bool {
    match shown {
        Shown::List(items) => items.iter().all(is_equations),
        other => matches!(other, Shown::Relation(_, true)),
    }
}

/// Whether some values are matrices, perhaps among formulas. MATLAB has them in one row.
fn are_results(items: &[Shown]) -> bool {
    items.iter().any(is_grid) && items.iter().all(|own| is_grid(own) || matches!(own, Shown::Formula(_)))
        || matches!(items, [Shown::List(row)] if row.iter().all(|own| matches!(own, Shown::Matrix(_))) && are_results(row))
}

/// Whether a value is a matrix, and no vector among the rows of one.
fn is_grid(value: &Shown) -> bool {
    let is_row = |row: &Shown| matches!(row, Shown::List(own) if !own.is_empty() && own.iter().all(|entry| matches!(entry, Shown::Formula(_))));
    match value {
        Shown::Matrix(rows) => rows.len() > 1 && rows[0].len() > 1,
        Shown::List(rows) => !rows.is_empty() && rows.iter().all(is_row),
        _ => false,
    }
}

impl Sorter<'_> {
    fn parsed(&mut self, fragment: &Fragment) -> Result<Id> {
        let mut parser = self.setting.parser(&fragment.text, 0, fragment.offset, self.ast);
        parser.fixed_place = (!fragment.is_verbatim).then(|| place(fragment));
        parser.run(|parser| {
            parser.expression().and_then(|id| if parser.is_at_end() { Ok(id) } else { parser.unexpected() })
        })
    }

    fn shown(&mut self, fragment: &Fragment) -> Result<Shown> {
        let id = self.parsed(fragment)?;
        Evaluator::new(self.ast, self.setting).shown(id)
    }

    fn formula(&mut self, fragment: &Fragment) -> Result<Id> {
        let id = self.parsed(fragment)?;
        Evaluator::new(self.ast, self.setting).formula(id)
    }

    /// The name that a fragment is.
    fn name(&mut self, fragment: &Fragment) -> Option<String> {
        let id = self.parsed(fragment).ok()?;
        self.ast.spelled(id).filter(|_| self.ast.is_symbol(id))
    }

    fn names_in(&self, id: Id) -> Vec<String> {
        let name = |id: Id| match self.ast.op(id) {
            Op::Name(name) | Op::Applied(name) => Some(self.ast.text(name).to_string()),
            _ => None,
        };
        self.ast.reached([id]).into_iter().filter_map(name).collect()
    }

    fn row(&mut self, sides: [Id; 2]) -> usize {
        self.rows.push(sides);
        self.rows.len() - 1
    }

    fn value(&mut self, formula: Id) -> usize {
        self.row([formula, Ast::ZERO])
    }

    fn claim(&mut self) -> &mut Claim {
        self.claims.last_mut().expect("there is a first claim")
    }

    fn start_case(&mut self) {
        let by = self.claim().by.clone();
        self.claims.push(Claim { by, ..Claim::default() });
    }

    fn condition(&mut self, alternatives: Vec<Shown>, place: Place) -> Result<()> {
        let (count, mut zero) = (alternatives.len(), Vec::new());
        for shown in alternatives {
            match shown {
                Shown::Relation(sides, true) => zero.push(self.row(sides)),
                Shown::Relation(sides, false) if count == 1 => {
                    let row = self.row(sides);
                    self.claim().nonzero.push(row);
                }
                _ => {
                    return fault(
                        place,
                        "{} is not a condition",
                        "write `=` or `!=`, and `or` only between equations",
                    );
                }
            }
        }
        self.claim().zero.extend((!zero.is_empty()).then_some(zero));
        Ok(())
    }

    fn start_derivative(&mut self, parameter: &Fragment) -> Result<()> {
        let Some(name) = self.name(parameter) else {
            return fault(place(parameter), "{} is not a parameter", "name the parameter of the derivative");
        };
        match self.claim() {
            own if own.by.as_ref() == Some(&name) => {}
            own if own.is_empty() && own.is_case() => own.by = Some(name),
            _ => self.claims.push(Claim { by: Some(name), ..Claim::default() }),
        }
        Ok(())
    }

    fn eigenvalue(&mut self, value: Id, multiplicity: Option<usize>) {
        let value = self.value(value);
        match self
            .claim()
            .spaces
            .last_mut()
            .filter(|last| last.root_of.is_some() && last.vectors.is_empty() && last.multiplicity.is_none())
        {
            Some(root) => root.value = value,
            None => self.claim().spaces.push(ClaimedSpace { value, multiplicity, ..ClaimedSpace::default() }),
        }
    }

    fn matrix(&mut self, entries: Vec<Vec<Id>>, place: Place) -> Result<()> {
        if !entries.iter().map(Vec::len).all_equal() {
            return fault(place, "the rows from {} on differ in length", "give each row all its entries");
        }
        if self.question.has_eigenvalues
            && self.claim().spaces.is_empty()
            && (entries.len() == 1 || entries.iter().all(|row| row.len() == 1))
        {
            entries.concat().into_iter().for_each(|value| self.eigenvalue(value, None));
            return Ok(());
        }
        let grid: Grid =
            entries.iter().map(|row| row.iter().map(|&entry| self.value(entry)).collect()).collect();
        let (block, claim) = (self.block.take().filter(|&block| block != (0, 0)), self.claim());
        let all = claim.spaces.last_mut().map_or(&mut claim.matrices, |space| &mut space.vectors);
        let Some(((top, left), whole)) = block.zip(all.last_mut()) else {
            all.push(grid);
            return Ok(());
        };
        for (row, at) in grid.into_iter().zip(top..) {
            whole.extend((at == whole.len()).then(Vec::new));
            match whole.get_mut(at).filter(|own| own.len() == left) {
                Some(own) => own.extend(row),
                None => {
                    return fault(
                        place,
                        "{} does not fit beside the blocks before it",
                        "check its rows and columns",
                    );
                }
            }
        }
        Ok(())
    }

    fn equation(&mut self, sides: [Id; 2]) {
        let unknown = self.ast.spelled(sides[0]).and_then(|name| self.columns.get(name.as_str()).copied());
        let row = self.row(sides);
        self.claim().equations.push((row, unknown));
    }

    /// A value that has no caption, or whose caption is gone. Lists are those that Minora writes for other systems.
    fn result(&mut self, shown: Shown, place: Place) -> Result<()> {
        let formulas = |items: &[Shown]| {
            items
                .iter()
                .map(|item| if let Shown::Formula(id) = item { Some(*id) } else { None })
                .collect::<Option<Vec<_>>>()
        };
        let row = |item: &Shown| match item {
            Shown::List(entries) => formulas(entries),
            Shown::Matrix(column) if column.iter().all(|row| row.len() == 1) => Some(column.concat()),
            _ => None,
        };
        match shown {
            Shown::Formula(id) if std::mem::take(&mut self.wants_polynomial) => {
                let row = self.value(id);
                self.claim().spaces.iter_mut().last().into_iter().for_each(|root| root.root_of = Some(row));
            }
            Shown::Formula(id) => self.matrix(vec![vec![id]], place)?,
            Shown::Relation(sides, true) => self.equation(sides),
            Shown::Matrix(rows) => self.matrix(rows, place)?,
            Shown::Words(words) => match verdict(&words, self.question) {
                Some(Item::Lacks(lack)) => self.claim().lack = Some(lack),
                _ => self.claim().lack = Some(Lack::Meaning),
            },
            Shown::List(items) if items.iter().all(is_equations) && !self.question.unknowns.is_empty() => {
                items.into_iter().try_for_each(|item| self.result(item, place))?
            }
            // The results of a script, or the factors of a matrix.
            Shown::List(items) if are_results(&items) => {
                items.into_iter().try_for_each(|item| self.result(item, place))?
            }
            Shown::List(items) => match (
                formulas(&items).filter(|own| !own.is_empty()),
                items.iter().map(row).collect::<Option<Vec<_>>>(),
            ) {
                (Some(only), _) => self.matrix(vec![only], place)?,
                (_, Some(rows)) => self.matrix(rows, place)?,
                _ => items.into_iter().try_for_each(|record| self.record(record, place))?,
            },
            Shown::Relation(..) => {
                return fault(
                    place,
                    "{} is not an answer",
                    "leave out what is assumed, or start a case with `if`",
                );
            }
        }
        Ok(())
    }

    /// A case as its conditions and its answer, or an eigenvalue with its multiplicity and its vectors.
    fn record(&mut self, record: Shown, place: Place) -> Result<()> {
        let unknown = || {
            fault(
                place,
                "{} is not a list that Minora writes",
                "write equations, a matrix, or the cases as text",
            )
        };
        let Shown::List(fields) = record else { return unknown() };
        let mut fields = fields.into_iter();
        match (fields.next(), fields.next(), fields.next(), fields.next()) {
            (Some(Shown::List(conditions)), Some(answer), None, _) => {
                self.start_case();
                conditions.into_iter().try_for_each(|condition| self.condition(vec![condition], place))?;
                self.result(answer, place)
            }
            (
                Some(ref first @ (Shown::Formula(id) | Shown::Relation([id, _], true))),
                Some(Shown::Formula(count)),
                Some(vectors),
                value,
            ) => {
                let root_of = matches!(first, Shown::Relation(..)).then(|| self.value(id));
                let is_root = |name: &String| self.question.roots.contains(name);
                let root = root_of
                    .and_then(|_| self.names_in(id).into_iter().find(is_root))
                    .map(|name| self.ast.name(&name, place));
                let value = self.value(if let Some(Shown::Formula(value)) = value {
                    value
                } else {
                    root.unwrap_or(id)
                });
                let multiplicity = self.ast.integer(count).map(|count| count as usize);
                self.claim().spaces.push(ClaimedSpace { value, root_of, multiplicity, vectors: Vec::new() });
                self.result(vectors, place)
            }
            _ => unknown(),
        }
    }

    fn define(&mut self, name: String, left: &Fragment, right: &Fragment) -> Result<()> {
        let value = self.formula(right)?;
        self.definitions.push(Substitution { name, place: place(left), value, is_definition: true });
        Ok(())
    }

    fn statement(&mut self, statement: &Fragment, is_definition: bool) -> Result<()> {
        if EQUALS.iter().any(|sign| statement.text.ends_with(sign)) {
            return fault(place(statement), "{} has no right side", "write the formula after it");
        }
        let sides = statement.split(&EQUALS);
        let (right, lefts) = sides.split_last().unwrap_or((statement, &[]));
        let mut left = lefts.first().cloned();
        if let Some([function, parameter]) = left.as_ref().and_then(differentiated) {
            self.start_derivative(&parameter)?;
            left = Some(function);
        }
        let name = left
            .as_ref()
            .and_then(|left| self.name(left))
            .filter(|name| (self.setting.declared)(name).is_none());
        if let Some((name, left)) =
            name.clone().filter(|name| is_definition || self.used.contains(name)).zip(left.as_ref())
        {
            return self.define(name, left, right);
        } else if self.claim().lack.is_some() {
            return Ok(());
        }
        let shown = self.shown(right)?;
        let Some(left) = left else { return self.result(shown, place(statement)) };
        let has_unknown = |sorter: &mut Self| {
            let names = sorter
                .parsed(&left)
                .map(|id| sorter.names_in(id).into_iter().chain(sorter.ast.spelled(id)).collect_vec());
            names.is_ok_and(|names| names.iter().any(|name| sorter.columns.contains_key(name.as_str())))
        };
        let is_caption =
            left.find(&["+", "-"]).is_none() && !left.text.starts_with(|first: char| first.is_ascii_digit());
        match shown {
            Shown::Formula(value) if self.question.has_eigenvalues => {
                // The last subscript of `\lambda_1 = \dots = \lambda_5` counts them.
                let number = |own: &Fragment| number_after(&own.text.replace('{', ""), "_");
                let span = number(&left)
                    .zip(lefts.last().and_then(number))
                    .and_then(|(first, last)| last.checked_sub(first));
                self.eigenvalue(value, Some(span.map_or(lefts.len(), |span| span + 1)));
            }
            _ if lefts.len() > 1 => {
                return fault(place(statement), "{} has a second `=`", "write one equation a line");
            }
            Shown::Formula(value) if !is_caption || has_unknown(self) => {
                let left = self.formula(&left)?;
                self.equation([left, value]);
            }
            other => self.result(other, place(statement))?,
        }
        Ok(())
    }

    fn item(&mut self, item: &Item) -> Result<()> {
        match item {
            Item::Case(conditions) => {
                self.start_case();
                for alternatives in conditions.iter().filter(|own| !own.is_empty()) {
                    let shown = alternatives.iter().map(|own| self.shown(own)).try_collect()?;
                    self.condition(shown, place(&alternatives[0]))?;
                }
            }
            Item::Derivative(parameter) => self.start_derivative(parameter)?,
            Item::Lacks(lack) => self.claim().lack = Some(*lack),
            Item::Root(name) => {
                let value = self.formula(name).map(|id| self.value(id))?;
                self.claim().spaces.push(ClaimedSpace { value, ..ClaimedSpace::default() });
                self.wants_polynomial = true;
            }
            Item::Eigenvalue(value) => self.formula(value).map(|id| self.eigenvalue(id, None))?,
            Item::Multiplicity(count) => self
                .claim()
                .spaces
                .iter_mut()
                .last()
                .into_iter()
                .for_each(|own| own.multiplicity = Some(*count)),
            Item::Block(row, column) => self.block = Some((*row, *column)),
            Item::Definition(statement) => self.statement(statement, true)?,
            Item::Statement(statement) => self.statement(statement, false)?,
            Item::Table(_) if self.claim().lack.is_some() => {}
            Item::Table(rows) => {
                let entries = rows
                    .iter()
                    .map(|row| row.iter().map(|entry| self.formula(entry)).try_collect())
                    .try_collect()?;
                self.matrix(entries, rows.iter().flatten().next().map(place).unwrap_or_default())?;
            }
        }
        Ok(())
    }

    /// In the Wolfram Language, a call at integers such as `X[0]` is read as one name. This gives it the value of the call.
    fn define_calls(&mut self) {
        for name in self.ast.names().to_vec() {
            let Some((function, indices)) = name.strip_suffix(']').and_then(|own| own.split_once('[')) else {
                continue;
            };
            if self.question.functions.iter().any(|own| own == function)
                && (self.setting.declared)(&name).is_none()
            {
                let place = Place::default();
                let integer =
                    |index: &str| Some(self.ast.number(index.parse::<i64>().ok()?.into(), 1.into(), place));
                if let Some(arguments) = indices.split(',').map(integer).collect::<Option<Vec<_>>>() {
                    let value = self.ast.call(function, &arguments, place);
                    self.definitions.push(Substitution {
                        name: name.to_string(),
                        place,
                        value,
                        is_definition: true,
                    });
                }
            }
        }
    }

    /// Notes the names that some items use. What does not parse is refused later, if it counts.
    fn survey(&mut self, items: &[Item]) {
        for item in items {
            let formulas = match item {
                Item::Statement(own) | Item::Definition(own) => Vec::from_iter(own.split(&EQUALS).pop()),
                Item::Eigenvalue(own) => vec![own.clone()],
                Item::Case(all) | Item::Table(all) => all.concat(),
                _ => Vec::new(),
            };
            for formula in formulas {
                let names = self.parsed(&formula).map(|id| self.names_in(id));
                self.used.extend(names.unwrap_or_default());
            }
        }
    }
}

/// Claims, the two sides of each row that they refer to, and the named parts.
type Sorted = (Vec<Claim>, Vec<[Id; 2]>, Vec<Substitution>);

/// What some items claim.
pub fn claims(items: &[Item], question: &Question, ast: &mut Ast, setting: Setting) -> Result<Sorted> {
    let (columns, claims) =
        (question.unknowns.iter().map(String::as_str).zip(0..).collect(), vec![Claim::default()]);
    let (rows, definitions, used) = Default::default();
    let mut sorter = Sorter {
        question,
        columns,
        ast,
        setting,
        claims,
        rows,
        definitions,
        used,
        wants_polynomial: false,
        block: None,
    };
    sorter.survey(items);
    items.iter().try_for_each(|item| sorter.item(item))?;
    sorter.define_calls();
    let Sorter { mut claims, rows, definitions, .. } = sorter;
    // What stands before the first case is none itself.
    let is_heading = |pair: &[Claim]| pair[0].is_empty() && !pair[0].is_case() && pair[1].by == pair[0].by;
    let headings = claims.windows(2).positions(is_heading).collect_vec();
    headings.into_iter().rev().for_each(|at| _ = claims.remove(at));
    Ok((claims, rows, definitions))
}
