//! What an input leaves unsaid: its unknowns, and which runs of letters and brackets are products.

use itertools::Itertools;

use crate::Dialect;
use crate::layout::NameList;
use crate::names::natural_order;
use crate::token::{Bracket, Kind, Span, Tokens};
use crate::vocabulary::{GREEK, RATIOS, WRAPPERS, is_function};

const CONVENTIONAL: &str = "xyzw";

/// The most names that a note lists.
const LISTED: usize = 12;

/// x, y, z or w, alone or with a number.
fn is_conventional(name: &str) -> bool {
    name.strip_prefix(|first| CONVENTIONAL.contains(first))
        .is_some_and(|index| index.chars().all(|letter| letter.is_ascii_digit() || "_[],".contains(letter)))
}

/// Whether the name at a position is a conventional unknown.
pub fn has_conventional(tokens: &Tokens, at: usize) -> bool {
    matches!(tokens.list[at].kind, Kind::Name(name) if is_conventional(&tokens.names[name as usize]))
}

pub fn listing<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let names = names.take(LISTED + 1).collect_vec();
    format!("{}{}", names.iter().take(LISTED).join(", "), if names.len() > LISTED { ", ..." } else { "" })
}

/// How the names of some formulas are to be read.
pub struct Spelling {
    /// The names that occur, each with its first position.
    pub occurring: Vec<(u32, usize)>,
    /// Whether products are written without a sign.
    is_juxtaposed: bool,
    pub dialect: Dialect,
}

impl Spelling {
    pub fn new<'a>(tokens: &Tokens, spans: impl Iterator<Item = &'a Span>, dialect: Dialect) -> Self {
        let (mut is_seen, mut occurring, mut has_times) =
            (vec![false; tokens.names.len()], Vec::new(), false);
        tokens.visit(spans, |at| match tokens.list[at].kind {
            Kind::Name(name) if !std::mem::replace(&mut is_seen[name as usize], true) => {
                occurring.push((name, at))
            }
            kind => has_times |= kind == Kind::Times,
        });
        Self {
            occurring,
            is_juxtaposed: dialect == Dialect::Latex || dialect == Dialect::Plain && !has_times,
            dialect,
        }
    }

    /// The ways to cut a name into a coefficient and an unknown, longest unknown first.
    fn cuts<'a>(&self, name: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let may_split = self.is_juxtaposed
            && self.dialect == Dialect::Plain
            && !is_function(name)
            && !GREEK.contains(&name);
        let starts = name.char_indices().skip(1).take(if may_split { 64 } else { 0 });
        starts
            .map(|(at, _)| name.split_at(at))
            .filter(|(head, _)| !head.ends_with('_') && !head.contains('['))
    }

    /// The conventional unknowns that occur and are not declared to be something else.
    pub fn conventional(&self, tokens: &mut Tokens, taken: &[u32]) -> NameList {
        let mut found = Vec::new();
        for &(name, at) in self.occurring.iter().filter(|(name, _)| !taken.contains(name)) {
            let text = &tokens.names[name as usize];
            let tails = [text.as_str()].into_iter().chain(self.cuts(text).map(|cut| cut.1));
            found.extend(
                tails
                    .filter(|tail| is_conventional(tail))
                    .take(1)
                    .map(|tail| (tail.to_owned(), tokens.list[at].place)),
            );
        }
        let letter = |name: &str| CONVENTIONAL.find(&name[..1]);
        found.sort_by(|a, b| letter(&a.0).cmp(&letter(&b.0)).then_with(|| natural_order(&a.0, &b.0)));
        found
            .into_iter()
            .dedup_by(|a, b| a.0 == b.0)
            .map(|(name, place)| (tokens.name_id(&name), place))
            .filter(|(name, _)| !taken.contains(name))
            .collect()
    }

    /// The names that are a coefficient times an unknown, as `ky` is: each with those two.
    pub fn products(
        &self,
        tokens: &mut Tokens,
        is_unknown: &dyn Fn(u32) -> bool,
        declared: &[u32],
    ) -> Vec<[u32; 3]> {
        let (mut products, mut open) = (Vec::new(), self.occurring.iter().map(|name| name.0).collect_vec());
        while let Some(name) = open.pop() {
            let text = tokens.names[name as usize].clone();
            let cut = self.cuts(&text).find_map(|(head, tail)| {
                Some((head, tokens.known_name(tail).filter(|&tail| is_unknown(tail))?))
            });
            if let Some((head, unknown)) = cut.filter(|_| !is_unknown(name) && !declared.contains(&name)) {
                let coefficient = tokens.name_id(head);
                products.push([name, coefficient, unknown]);
                open.push(coefficient);
            }
        }
        products.reverse();
        products
    }

    /// Whether the name at a position is called, as far as that place alone shows.
    pub fn is_call(&self, tokens: &Tokens, at: usize, has_unknown: &dyn Fn(u32) -> bool) -> bool {
        let (Kind::Name(name), next) = (tokens.list[at].kind, tokens.list[at + 1]) else { return false };
        let name = tokens.names[name as usize].as_str();
        let Kind::Open(bracket, distance) = next.kind else {
            return is_function(name) && (next.kind.starts_value() || next.kind == Kind::Power);
        };
        if is_function(name)
            || RATIOS.contains(&name)
            || WRAPPERS.contains(&name) && self.dialect != Dialect::Plain
        {
            return true;
        }
        let inside = at + 2..at + 1 + distance as usize;
        let is_sum =
            tokens.outer(&inside).skip(1).any(|at| matches!(tokens.list[at].kind, Kind::Plus | Kind::Minus));
        match (bracket, self.dialect) {
            (_, Dialect::Mathematica) => bracket == Bracket::Square,
            _ if bracket != Bracket::Round || tokens.list[at].place.end < next.place.start => false,
            (_, Dialect::Plain | Dialect::Latex) if tokens.mentions(&inside, &has_unknown) => false,
            _ => !(self.is_juxtaposed && is_sum && name.chars().count() == 1 && !"fgh".contains(name)),
        }
    }
}
