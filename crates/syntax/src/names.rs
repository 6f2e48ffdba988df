//! Sorts the names of an input into unknowns, parameters and the rest.

use std::cmp::Ordering;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::error::{Result, fault};
use crate::layout::{Declarations, NameList};
use crate::token::{Bracket, Kind, Span, Tokens};

/// The names that are numbers unless they are declared.
const CONSTANTS: [&str; 2] = ["I", "pi"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// With its column.
    Unknown(usize),
    /// With its variable.
    Parameter(usize),
    /// With its position among the substitutions.
    Replaced(usize),
    Constant,
    /// It is only ever called.
    Function,
}

pub struct Names {
    /// By name.
    pub roles: Vec<Role>,
    pub unknowns: Vec<String>,
    pub parameters: Vec<String>,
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

/// For each name, whether it stands anywhere in the spans other than before a bracket.
pub fn used_as_values<'a>(tokens: &Tokens, spans: impl Iterator<Item = &'a Span>) -> Vec<bool> {
    let mut used = vec![false; tokens.names.len()];
    for at in spans.flat_map(Span::clone) {
        if let Kind::Name(name) = tokens.list[at].kind {
            used[name as usize] |= !matches!(tokens.list[at + 1].kind, Kind::Open(Bracket::Round, _));
        }
    }
    used
}

fn positions(list: &NameList) -> Result<FxHashMap<u32, usize>> {
    let mut positions = FxHashMap::default();
    match list.iter().zip(0..).find(|&(&(name, _), position)| positions.insert(name, position).is_some()) {
        Some((&(_, place), _)) => fault(place, "{} is listed twice", "list each name once"),
        None => Ok(positions),
    }
}

impl Names {
    /// `used` marks the names that are values, and `replaced` lists those that get a substitute.
    /// A name in `kept` stays a parameter, since its substitute is written in terms of itself.
    pub fn new(
        tokens: &Tokens,
        declared: &Declarations,
        used: &[bool],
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
        let text = |name: u32| tokens.names[name as usize].clone();
        let is_constant = |name: u32| {
            CONSTANTS.contains(&&*tokens.names[name as usize])
                && !order.contains_key(&name)
                && !substitutes.contains_key(&name)
        };
        let is_parameter = |&name: &u32| {
            (used[name as usize] || order.contains_key(&name))
                && !(columns.contains_key(&name) || is_constant(name))
                && (!substitutes.contains_key(&name) || kept.contains(&name))
        };
        let rank = |name: &u32| order.get(name).copied().unwrap_or(usize::MAX);
        let sorted = |a: &u32, b: &u32| {
            rank(a)
                .cmp(&rank(b))
                .then_with(|| natural_order(&tokens.names[*a as usize], &tokens.names[*b as usize]))
        };
        let parameters = (0..tokens.names.len() as u32).filter(is_parameter).sorted_by(sorted).collect_vec();
        let mut roles: Vec<Role> = (0..tokens.names.len() as u32)
            .map(|name| if is_constant(name) { Role::Constant } else { Role::Function })
            .collect();
        substitutes.iter().for_each(|(&name, &position)| roles[name as usize] = Role::Replaced(position));
        parameters
            .iter()
            .enumerate()
            .for_each(|(variable, &name)| roles[name as usize] = Role::Parameter(variable));
        columns.iter().for_each(|(&name, &column)| roles[name as usize] = Role::Unknown(column));
        Ok(Self {
            roles,
            unknowns: unknowns.iter().map(|&(name, _)| text(name)).collect(),
            parameters: parameters.into_iter().map(text).collect(),
        })
    }
}
