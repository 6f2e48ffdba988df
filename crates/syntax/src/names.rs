//! Sorts the names of an input into unknowns, parameters and the rest.

use std::cmp::Ordering;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::Dialect;
use crate::error::{Result, fault};
use crate::guess::{Spelling, listing};
use crate::layout::{Declarations, NameList};
use crate::token::{Bracket, Kind, Span, Tokens};
use crate::vocabulary::{EULER, NON_NUMBERS, PI, constant};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// With its column.
    Unknown(usize),
    /// With its variable.
    Parameter(usize),
    /// With its position among the substitutions.
    Replaced(usize),
    /// Another name times the unknown of a column.
    Product(u32, usize),
    /// With the name of its call.
    Constant(&'static str),
    /// It is only ever called.
    Function,
}

pub struct Names {
    /// By name.
    pub roles: Vec<Role>,
    pub unknowns: Vec<String>,
    pub parameters: Vec<String>,
    /// By name, whether it is a value somewhere.
    pub is_value: Vec<bool>,
}

/// Orders names as people do: letters regardless of case, and runs of digits by their value.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(name: &str) -> impl Iterator<Item = (bool, usize, Vec<u8>)> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            match run[0].is_ascii_digit() {
                true => {
                    let digits = run.iter().copied().skip_while(|&digit| digit == b'0').collect_vec();
                    (false, digits.len(), digits)
                }
                false => (true, 0, run.to_ascii_lowercase()),
            }
        })
    }
    runs(a).cmp(runs(b)).then_with(|| a.cmp(b))
}

fn positions(list: &NameList) -> Result<FxHashMap<u32, usize>> {
    let mut positions = FxHashMap::default();
    match list.iter().zip(0..).find(|&(&(name, _), position)| positions.insert(name, position).is_some()) {
        Some((&(_, place), _)) => fault(place, "{} is listed twice", "list each name once"),
        None => Ok(positions),
    }
}

impl Names {
    /// `formulas` are all that will be evaluated, and `replaced` lists the names that get a substitute.
    /// A name in `kept` stays a parameter, since its substitute is written in terms of itself.
    pub fn new(
        tokens: &mut Tokens,
        declared: &Declarations,
        spelling: &Spelling,
        formulas: &[Span],
        replaced: &NameList,
        kept: &[u32],
    ) -> Result<Self> {
        let [unknowns, listed] =
            [&declared.unknowns, &declared.parameters].map(|list| list.clone().unwrap_or_default());
        let (columns, order, substitutes) =
            (positions(&unknowns)?, positions(&listed)?, positions(replaced)?);
        if let Some(&(_, place)) = listed.iter().chain(replaced).find(|(name, _)| columns.contains_key(name))
        {
            return fault(
                place,
                "{} is an unknown, so it cannot be a parameter",
                "to fix an unknown's value, add an equation for it",
            );
        }
        let declared_pi = unknowns.iter().chain(&listed).find(|name| tokens.names[name.0 as usize] == "pi");
        let products = spelling.products(
            tokens,
            &|name| columns.contains_key(&name),
            &listed.iter().chain(replaced).map(|name| name.0).collect_vec(),
        );
        let mut roles = vec![Role::Function; tokens.names.len()];
        products
            .iter()
            .for_each(|&[name, head, unknown]| roles[name as usize] = Role::Product(head, columns[&unknown]));
        columns.iter().for_each(|(&name, &column)| roles[name as usize] = Role::Unknown(column));

        let (mut is_value, mut bracketed) = (vec![false; tokens.names.len()], Vec::new());
        tokens.visit(formulas.iter(), |at| {
            if let Kind::Name(name) = tokens.list[at].kind {
                let has_unknown = |name: u32| roles[name as usize] != Role::Function;
                is_value[name as usize] = is_value[name as usize]
                    || has_unknown(name)
                    || !spelling.is_call(tokens, at, &has_unknown);
                let next = tokens.list[at + 1];
                bracketed.extend(
                    (matches!(next.kind, Kind::Open(Bracket::Round, _))
                        && next.place.start == tokens.list[at].place.end)
                        .then_some(name),
                );
            }
        });
        products.iter().for_each(|&[_, head, _]| is_value[head as usize] = true);
        let as_constant = |name: u32| {
            constant(&tokens.names[name as usize])
                .filter(|_| !order.contains_key(&name) && !substitutes.contains_key(&name))
        };
        let open = (0..tokens.names.len() as u32)
            .filter(|&name| roles[name as usize] == Role::Function)
            .collect_vec();
        let is_parameter = |&name: &u32| {
            (is_value[name as usize] || order.contains_key(&name))
                && as_constant(name).is_none()
                && (!substitutes.contains_key(&name) || kept.contains(&name))
        };
        let rank = |name: &u32| order.get(name).copied().unwrap_or(usize::MAX);
        let sorted = |a: &u32, b: &u32| {
            rank(a)
                .cmp(&rank(b))
                .then_with(|| natural_order(&tokens.names[*a as usize], &tokens.names[*b as usize]))
        };
        let parameters = open.iter().copied().filter(is_parameter).sorted_by(sorted).collect_vec();
        for &name in &open {
            roles[name as usize] = as_constant(name).map_or(Role::Function, Role::Constant);
        }
        substitutes.iter().for_each(|(&name, &position)| roles[name as usize] = Role::Replaced(position));
        parameters
            .iter()
            .enumerate()
            .for_each(|(variable, &name)| roles[name as usize] = Role::Parameter(variable));

        let text = |name: u32| tokens.names[name as usize].clone();
        let names = Self {
            roles,
            unknowns: unknowns.iter().map(|name| text(name.0)).collect(),
            parameters: parameters.into_iter().map(text).collect(),
            is_value,
        };
        if let Some(&(_, place)) = declared_pi.filter(|_| names.role_of(PI, tokens).is_some()) {
            return fault(place, "{} is declared, and the constant is used as well", "give it another name");
        }
        let notes = [
            names.products_note(tokens, &products, bracketed),
            names.doubtful(tokens, &order, spelling.dialect),
        ];
        tokens.notes.extend(notes.into_iter().flatten());
        Ok(names)
    }

    /// The role of a name, if it is a value somewhere.
    fn role_of(&self, name: &str, tokens: &Tokens) -> Option<Role> {
        let name = tokens.known_name(name)? as usize;
        self.is_value[name].then(|| self.roles[name])
    }

    /// A note on the products that have no sign. `bracketed` are the names that a bracket follows.
    fn products_note(&self, tokens: &Tokens, products: &[[u32; 3]], bracketed: Vec<u32>) -> Vec<String> {
        let text = |name: u32| &tokens.names[name as usize];
        let read_as = products
            .iter()
            .unique()
            .map(|&[name, head, unknown]| format!("{} as {}*{}", text(name), text(head), text(unknown)));
        let factors = bracketed
            .into_iter()
            .unique()
            .filter(|&name| self.is_value[name as usize])
            .map(|name| format!("{0}(...) as {0}*(...)", text(name)));
        let guesses = read_as.chain(factors).collect_vec();
        Vec::from_iter((!guesses.is_empty()).then(|| format!("reading {}", listing(guesses.iter()))))
    }

    /// Notes on the undeclared names that may be meant as numbers, or may not be.
    fn doubtful(&self, tokens: &Tokens, declared: &FxHashMap<u32, usize>, dialect: Dialect) -> Vec<String> {
        let is_constant = |name| matches!(self.role_of(name, tokens), Some(Role::Constant(_)));
        let is_parameter = |name: &&str| {
            matches!(self.role_of(name, tokens), Some(Role::Parameter(_)))
                && tokens.known_name(name).is_some_and(|name| !declared.contains_key(&name))
        };
        let notes = [
            is_constant("I")
                .then(|| "I is read as the imaginary unit; declare `parameters: I` if it is not".into()),
            is_constant(EULER).then(|| match dialect {
                Dialect::Mathematica => {
                    "E is read as Euler's number; declare `parameters: E` if it is not".into()
                }
                _ => "e is read as Euler's number".into(),
            }),
            // After h, they are only the next letters.
            ["i", "j"].into_iter().find(is_parameter).filter(|_| !is_parameter(&"h")).map(|name| {
                format!("{name} is read as a parameter; if it is the imaginary unit, add --at {name}=I")
            }),
            NON_NUMBERS
                .into_iter()
                .find(is_parameter)
                .map(|name| format!("{name} is read as a parameter, not as a number")),
        ];
        notes.into_iter().flatten().collect()
    }
}
