//! The options that are formulas: substitutions and assumptions.

use itertools::Itertools;
use minora_poly::Poly;

use crate::error::{Result, fault};
use crate::evaluate::Evaluator;
use crate::layout::{NameList, equation, name_list};
use crate::names::{Names, Role};
use crate::scope::Scope;
use crate::token::{Kind, Span, Tokens};
use crate::{Assumed, Place};

/// The items of an option, which commas separate.
pub fn items(tokens: &Tokens, span: &Span) -> Vec<Span> {
    tokens
        .split(span, |kind| matches!(kind, Kind::Comma | Kind::Semicolon | Kind::Line))
        .into_iter()
        .filter(|item| !item.is_empty())
        .collect()
}

/// The names on the left of `a=1`, `b=2`, and the spans on the right.
pub fn substitutions(tokens: &Tokens, items: &[Span]) -> Result<(NameList, Vec<Span>)> {
    let substitution = |item: &Span| {
        let hint = "write name=value, such as a=1/2";
        let [left, right] = equation(tokens, item)
            .or_else(|_| fault(tokens.place(item), "{} is not a substitution", hint))?;
        if let [name] = name_list(tokens, &left)?[..] {
            Ok((name, right))
        } else {
            fault(tokens.place(&left), "{} is not one name", hint)
        }
    };
    items.iter().map(substitution).collect()
}

/// The sides of each of `a != 0`, `p + q = 1`, and whether they are equal.
pub fn conditions(tokens: &Tokens, items: &[Span]) -> Result<Vec<([Span; 2], bool)>> {
    let condition =
        |item: &Span| match &tokens.split(item, |kind| matches!(kind, Kind::Equals | Kind::NotEquals))[..] {
            [left, right] if !tokens.has(item, Kind::Order) => {
                Ok(([left.clone(), right.clone()], tokens.has(item, Kind::Equals)))
            }
            _ => fault(
                tokens.place(item),
                "{} cannot be assumed",
                "parameters are complex, so write one `=` or `!=`, such as `R != 0`",
            ),
        };
    items.iter().map(condition).collect()
}

/// Refuses a substitution or an assumption that is about nothing in the input, since that is a slip.
pub fn ensure_known(
    names: &Names,
    tokens: &Tokens,
    replaced: &[(u32, Place)],
    conditions: &[([Span; 2], bool)],
) -> Result<()> {
    let (is_known, hint) =
        (|name: u32| names.is_value[name as usize], "names are case-sensitive; check the spelling");
    if let Some(&(_, place)) = replaced.iter().find(|(name, _)| !is_known(*name)) {
        return fault(place, "{} does not occur in the input", hint);
    }
    let whole = conditions.iter().map(|([left, right], _)| left.start..right.end);
    whole
        .into_iter()
        .find(|span| !tokens.mentions(span, &is_known))
        .map_or(Ok(()), |span| fault(tokens.place(&span), "{} has no parameter of the input", hint))
}

/// Evaluates each substitution after the others that it mentions, and gives what they divide by.
pub fn substitute(scope: &mut Scope, replaced: &NameList, values: &[Span]) -> Result<Vec<(Poly, Place)>> {
    let (mut open, mut divisors) = ((0..values.len()).collect_vec(), Vec::new());
    while !open.is_empty() {
        let is_waiting = |name: u32| match scope.roles[name as usize] {
            Role::Replaced(other) => scope.substitutes[other].is_none(),
            _ => false,
        };
        let is_ready = |&k: &usize| {
            !scope.tokens.mentions(&values[k], &|name| {
                is_waiting(name)
                    || name != replaced[k].0 && open.iter().any(|&other| replaced[other].0 == name)
            })
        };
        // If none is ready they form a circle, which evaluating any of them reports.
        let next = open.remove(open.iter().position(is_ready).unwrap_or(0));
        let mut evaluator = Evaluator::new(scope);
        let value = evaluator.scalar(&values[next])?;
        divisors.append(&mut evaluator.divisors);
        scope.substitutes[next] = Some(value);
        scope.roles[replaced[next].0 as usize] = Role::Replaced(next);
    }
    Ok(divisors)
}

/// Each condition, after the conditions that nothing it divides by is zero.
pub fn assumed(scope: &Scope, conditions: Vec<([Span; 2], bool)>) -> Result<Vec<Assumed>> {
    let mut assumed = Vec::new();
    for ([left, right], is_zero) in conditions {
        let (mut evaluator, place) = (Evaluator::new(scope), scope.tokens.place(&(left.start..right.end)));
        let value =
            scope.limited.plus(&evaluator.scalar(&left)?, &evaluator.scalar(&right)?.negated(), place)?;
        assumed.extend(evaluator.divisors.into_iter().map(|(divisor, place)| Assumed {
            value: divisor.into(),
            is_zero: false,
            place,
        }));
        assumed.push(Assumed { value, is_zero, place });
    }
    Ok(assumed)
}
