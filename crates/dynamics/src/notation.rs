//! Finds the derivatives, shifts and initial values in a text.

use itertools::Itertools;
use minora_model::{Function, Place};
use minora_source::{Result, fault, lines};

use crate::unknowns::{Argument, Dynamics, Mention};

fn is_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn word(text: &str) -> &str {
    &text[..text.find(|letter| !is_letter(letter)).unwrap_or(text.len())]
}

fn argument(text: &str, time: &str) -> Argument {
    let parts =
        text.split_inclusive(['+', '-']).map(str::trim).map(|part| match part.strip_suffix(['+', '-']) {
            Some(head) => head.trim_end().to_owned() + &part[head.len()..],
            None => part.into(),
        });
    let text = parts.collect::<String>();
    let number = |text: &str| text.parse::<i32>().ok().map(i64::from);
    match text.strip_prefix(time) {
        Some("") => Some(Argument::Moving(0)),
        Some(shift) if shift.starts_with(['+', '-']) => number(shift).map(Argument::Moving),
        _ => number(&text).map(Argument::Fixed),
    }
    .unwrap_or(Argument::Other)
}

/// The name, the order and the length of `dx/dt` or `d^2x/dt^2` at the start of a text.
fn quotient<'t>(text: &'t str, time: &str) -> Option<(&'t str, i64, usize)> {
    let rest = text.strip_prefix('d')?;
    let digits =
        rest.strip_prefix('^').map_or("", |own| &own[..own.bytes().take_while(u8::is_ascii_digit).count()]);
    let (order, power) =
        if digits.is_empty() { (1, String::new()) } else { (digits.parse().ok()?, format!("^{digits}")) };
    let above = if power.is_empty() { rest } else { rest[power.len()..].trim_start() };
    let name = Some(word(above)).filter(|name| name.starts_with(char::is_alphabetic))?;
    let after = above[name.len()..].trim_start().strip_prefix('/')?.trim_start();
    let after = after.strip_prefix('d')?.strip_prefix(time)?.strip_prefix(&power)?;
    (!after.starts_with(|letter| is_letter(letter) || letter == '^')).then_some((
        name,
        order,
        text.len() - after.len(),
    ))
}

/// The name at the start of a text, with its marks.
fn mention<'t>(text: &'t str, start: usize, time: &str, is_discrete: bool) -> Mention<'t> {
    if let Some((name, derivative, length)) = quotient(text, time).filter(|_| !is_discrete) {
        return Mention {
            name,
            derivative,
            argument: Argument::None,
            place: Place::new(start..start + length),
        };
    }
    let name = word(text);
    let mut rest = text[name.len()..].trim_start_matches(['\'', '′', '’', '″']);
    let derivative =
        text[name.len()..text.len() - rest.len()].chars().map(|mark| 1 + i64::from(mark == '″')).sum();
    let brackets = [('(', ')'), ('[', ']')]
        .into_iter()
        .find_map(|(open, close)| rest.strip_prefix(open)?.split_once(close));
    let argument = brackets.map_or(Argument::None, |(inside, _)| argument(inside, time));
    if let Some((_, after)) = brackets.filter(|_| argument != Argument::Other) {
        rest = after;
    }
    Mention { name, derivative, argument, place: Place::new(start..start + text.len() - rest.len()) }
}

fn mentions<'t>(text: &'t str, time: &str, is_discrete: bool) -> Vec<Mention<'t>> {
    let mut all = Vec::new();
    for (start, line) in lines(text) {
        let (line, mut at) =
            (["#", "%", "//"].iter().fold(line, |line, sign| line.split(sign).next().unwrap_or(line)), 0);
        while let Some(skipped) = line[at..].find(|letter: char| letter.is_alphabetic() || letter == '_') {
            let found = mention(&line[at + skipped..], start + at + skipped, time, is_discrete);
            at = found.place.end as usize - start;
            all.push(found);
        }
    }
    all
}

impl Dynamics {
    /// Reads the notation of a text, and gives the text with plain names. `declared` are names of unknowns.
    pub fn read(text: &str, time: &str, is_discrete: bool, declared: &[&str]) -> Result<(Self, String)> {
        let all = mentions(text, time, is_discrete);
        let is_unclear = |own: &&Mention| match is_discrete {
            true => own.name.ends_with('_') || own.name.ends_with(&format!("_{time}")),
            false => {
                own.name.trim_end_matches(|letter: char| letter.is_ascii_digit()).strip_prefix('d')
                    == Some(time)
            }
        };
        if let Some(unclear) = all.iter().find(is_unclear) {
            let hint = if is_discrete {
                format!("write x({time} + 1) or x[{time} + 1]")
            } else {
                format!("write x', x'' or dx/d{time}")
            };
            return fault(unclear.place, "{} would be read as a constant", hint);
        }
        let is_function = |own: &&Mention| {
            own.derivative > 0
                || matches!(own.argument, Argument::Moving(_))
                    && matches!(Function::named(own.name, 1), Function::Opaque(_))
                    && !["ln", "abs"].contains(&own.name)
        };
        let names = declared
            .iter()
            .copied()
            .chain(all.iter().filter(is_function).map(|own| own.name))
            .unique()
            .collect_vec();
        let own = all.iter().filter(|own| names.contains(&own.name)).cloned().collect_vec();
        let dynamics =
            Self::new((time, is_discrete), &names, &own, all.iter().map(|own| own.name.into()).collect())?;
        let (mut plain, mut rest) = (String::new(), 0);
        for mention in &own {
            let (start, end) = (mention.place.start as usize, mention.place.end as usize);
            let is_touched = text[end..].starts_with(|letter| is_letter(letter) || letter == '(');
            plain.extend([
                &text[rest..start],
                dynamics.plain_name(mention)?,
                if is_touched { "*" } else { "" },
            ]);
            rest = end;
        }
        Ok((dynamics, plain + &text[rest..]))
    }
}
