//! The options that are formulas: substitutions and assumptions.

use crate::error::{Result, fault};
use crate::layout::{NameList, equation, name_list};
use crate::token::{Kind, Span, Token, Tokens};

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

/// The names in a span.
pub fn mentioned<'a>(tokens: &'a Tokens, span: &Span) -> impl Iterator<Item = u32> + use<'a> {
    tokens.list[span.clone()]
        .iter()
        .filter_map(|token: &Token| if let Kind::Name(name) = token.kind { Some(name) } else { None })
}
