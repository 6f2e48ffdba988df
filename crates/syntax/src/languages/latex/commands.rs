//! The commands that are values: fractions, derivatives, roots, functions and letters.

use minora_source::{Result, doubt, fault};

use super::matrices::{bars, matrix};
use super::names::{named, no_name, note_mark, raw_argument};
use crate::ast::{Ast, Id, Op};
use crate::parser::{Mode, Parser};
use crate::semantics::{Builtin, Constant, Query};
use crate::typeset::tex::{self, FONTS, TEXTS};
use crate::typeset::{is_letter_command, starts_name, word};
use crate::words::{self, CONNECTIVES, is_listed};

/// A formula in braces, which `\over` makes a fraction.
pub fn braces(parser: &mut Parser) -> Result<Id> {
    let start = parser.at;
    let inside = parser.bracketed(Mode::default(), |parser| {
        let above = parser.expression()?;
        if tex::command(parser.rest()) != Some("over") {
            return Ok(above);
        }
        parser.advance("\\over".len());
        let parts = [above, parser.sum()?];
        Ok(derivative(parser, parts, start)?
            .unwrap_or_else(|| parser.ast.over(parts[0], parts[1], parser.since(start))))
    })?;
    Ok(parser.node(Op::Group, &[inside], start))
}

/// One argument as a formula: what stands in braces, or one digit, letter or command.
pub fn argument(parser: &mut Parser) -> Result<Id> {
    parser.peek();
    let start = parser.at;
    match parser.letter() {
        '{' => braces(parser),
        digit @ '0'..='9' => {
            parser.advance(1);
            Ok(parser.node(Op::Integer(digit as u32 - '0' as u32), &[], start))
        }
        '\\' => parser.nested(command),
        letter if letter.is_alphabetic() => {
            parser.advance(letter.len_utf8());
            Ok(parser.ast.name(letter.encode_utf8(&mut [0; 4]), parser.since(start)))
        }
        _ => parser.no_value(),
    }
}

/// A node's base and its exponent, which is 1 if it has none.
fn as_power(ast: &Ast, id: Id) -> (Id, Option<i64>) {
    if ast.op(id) == Op::Power {
        (ast.children(id)[0], ast.integer(ast.children(id)[1]))
    } else {
        (id, Some(1))
    }
}

fn is_differential(ast: &Ast, id: Id) -> bool {
    ast.op(id) == Op::Builtin(Builtin::Unsupported)
        || ast.as_name(id).is_some_and(|name| &**ast.text(name) == "d")
}

fn factors(ast: &Ast, id: Id) -> Vec<Id> {
    let id = ast.ungrouped(id);
    if ast.op(id) == Op::Product { ast.children(id).to_vec() } else { vec![id] }
}

/// The derivative that a fraction such as `\frac{d^2 x}{dt^2}` or `\frac{d}{dt}` is.
fn derivative(parser: &mut Parser, [above, below]: [Id; 2], start: usize) -> Result<Option<Id>> {
    let ast = &*parser.ast;
    let (mut above, below) = (factors(ast, above), factors(ast, below));
    let (sign, order) = as_power(ast, above.remove(0));
    let bracketed = matches!(ast.op(sign), Op::Applied(name) if &**ast.text(name) == "d");
    if !(is_differential(ast, sign) || bracketed) || below.len() < 2 || !is_differential(ast, below[0]) {
        return Ok(None);
    }
    let (variable, power) = as_power(ast, below[1]);
    above.extend(ast.children(sign).iter().filter(|_| bracketed));
    if below.len() > 2
        || above.len() > 1
        || power != order
        || order.is_none_or(|order| order < 1)
        || ast.as_name(variable).is_none()
    {
        return doubt(
            parser.since(start),
            "{} could be a derivative or a quotient",
            "cancel the d, or give the derivative a name",
        );
    }
    let function = match above.pop() {
        Some(function) => function,
        None => parser.nested(Parser::power)?,
    };
    let order = parser.ast.number(order.unwrap_or(1).into(), 1.into(), parser.since(start));
    Ok(Some(parser.node(Op::Builtin(Builtin::Derivative), &[function, variable, order], start)))
}

fn fraction(parser: &mut Parser, start: usize) -> Result<Id> {
    let before = parser.text[..start].trim_end();
    let digits = before.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let follows_number =
        digits.len() < before.len() && !digits.ends_with(['_', '^']) && !digits.ends_with("frac");
    let place = parser.since(start);
    let parts = [argument(parser)?, argument(parser)?];
    if follows_number
        && parts.iter().all(|&part| matches!(parser.ast.op(parser.ast.ungrouped(part)), Op::Integer(_)))
    {
        return doubt(
            place,
            "a number before {} could be a mixed number or a product",
            "write + or \\cdot between them",
        );
    }
    if let Some(derivative) = derivative(parser, parts, start)? {
        return Ok(derivative);
    }
    let quotient = parser.ast.over(parts[0], parts[1], parser.since(start));
    Ok(parser.node(Op::Group, &[quotient], start))
}

fn root(parser: &mut Parser, start: usize) -> Result<Id> {
    let index =
        if parser.byte(0) == b'[' { parser.group()? } else { parser.node(Op::Integer(2), &[], start) };
    let radicand = argument(parser)?;
    let exponent = parser.node(Op::Reciprocal, &[index], start);
    let power = parser.node(Op::Power, &[radicand, exponent], start);
    Ok(parser.node(Op::Group, &[power], start))
}

/// Whether a letter comes next that belongs to a bare argument, as the t of `\sin \omega t` does.
fn continues_argument(parser: &mut Parser) -> bool {
    parser.peek();
    match tex::command(parser.rest()) {
        Some(name) => is_letter_command(name) && !parser.is_unknown(name),
        None => {
            let word = parser.word();
            let first = &word[..word.chars().next().map_or(0, char::len_utf8)];
            parser.starts_name()
                && !words::is_function(word)
                && !parser.is_unknown(first)
                && !parser.is_unknown(word)
        }
    }
}

/// The call of a function whose name was just read, as in `\sin^2 2t` or `\log_2(a)`.
pub fn function(parser: &mut Parser, name: &str, start: usize) -> Result<Id> {
    let base = (name == "log" && parser.eat("_")).then(|| argument(parser)).transpose()?;
    let exponent = parser.eat("^").then(|| argument(parser)).transpose()?;
    let exponent = parser.ensure_power_of_function(exponent, start)?;
    let mut factors = vec![match parser.peek() {
        b'(' | b'[' | b'{' => parser.nested(|parser| parser.grammar.atom(parser))?,
        _ => parser.nested(Parser::power)?,
    }];
    let lacks_brackets =
        !parser.text[..parser.last].ends_with([')', ']']) && parser.ast.op(factors[0]) != Op::Group;
    while lacks_brackets && continues_argument(parser) {
        factors.push(parser.nested(Parser::power)?);
    }
    let (argument, place) = (parser.node(Op::Product, &factors, start), parser.since(start));
    let mut call = parser.ast.call(name, &[argument], place);
    if let Some(base) = base {
        let of_base = parser.ast.call(name, &[base], place);
        call = parser.ast.over(call, of_base, place);
    }
    Ok(exponent.map_or(call, |exponent| parser.node(Op::Power, &[call, exponent], start)))
}

/// An operator such as `\det` with its operand.
fn of_matrix(parser: &mut Parser, builtin: Builtin, start: usize) -> Result<Id> {
    let operand = parser.nested(Parser::power)?;
    Ok(parser.node(Op::Builtin(builtin), &[operand], start))
}

/// A word in some font: a name, a function or a constant.
fn styled(parser: &mut Parser, font: &str, start: usize) -> Result<Id> {
    let inside = tex::argument(parser.rest()).map_or("", |(inside, _)| inside.trim());
    let is_prose = is_listed(font, TEXTS) && (inside.contains(' ') || CONNECTIVES.contains(&inside));
    if is_prose {
        raw_argument(parser, start)?;
        return fault(
            parser.since(start),
            "{} is text, in the midst of a formula",
            "remove it, with any condition that it starts",
        );
    }
    let inside = raw_argument(parser, start)?;
    let Some(word) = word(font, inside) else { return no_name(parser, start) };
    match (font, word.as_str()) {
        ("mathrm", "i") => Ok(parser.node(Op::Constant(Constant::Unit), &[], start)),
        ("mathrm", "e") => Ok(parser.node(Op::Constant(Constant::Euler), &[], start)),
        ("operatorname" | "mathrm" | "text", "det") => of_matrix(parser, Builtin::Determinant, start),
        ("operatorname", "rank") => of_matrix(parser, Builtin::Query(Query::Rank), start),
        ("operatorname", "tr") => of_matrix(parser, Builtin::Trace, start),
        ("operatorname" | "mathrm" | "text", "diag") if parser.peek() == b'(' => {
            let entries = parser.arguments(b')')?;
            Ok(parser.node(Op::Builtin(Builtin::BlockDiagonal), &entries, start))
        }
        (_, name) => match words::function(name).filter(|_| {
            words::is_function(name) && !parser.rest().trim_start().starts_with(['&', '+', '-', '=', '_'])
        }) {
            Some(name) => function(parser, name, start),
            None => named(parser, start),
        },
    }
}

/// The value that starts with the command here.
pub fn command(parser: &mut Parser) -> Result<Id> {
    let (start, name) = (parser.at, tex::command(parser.rest()).unwrap_or(""));
    match name {
        "begin" => return matrix(parser),
        "lvert" | "vert" => return bars(parser),
        _ => parser.advance(1 + name.len()),
    }
    match name {
        "frac" | "dfrac" | "tfrac" | "cfrac" => fraction(parser, start),
        "sqrt" => root(parser, start),
        "binom" | "dbinom" | "tbinom" => {
            let parts = [argument(parser)?, argument(parser)?];
            Ok(parser.ast.call("binomial", &parts, parser.since(start)))
        }
        "det" => of_matrix(parser, Builtin::Determinant, start),
        "partial" => Ok(parser.node(Op::Builtin(Builtin::Unsupported), &[], start)),
        "imath" | "jmath" => Ok(parser.node(Op::Constant(Constant::Unit), &[], start)),
        "overline" => {
            let value = argument(parser)?;
            if parser.ast.as_name(value).is_some() {
                note_mark(parser, start, "a conjugate");
            }
            Ok(parser.ast.call("conjugate", &[value], parser.since(start)))
        }
        "{" => {
            let inside = parser.within(Mode::default(), |parser| parser.items(0, Parser::expression))?;
            if !parser.eat("\\}") {
                return fault(
                    parser.place(start..start + 2),
                    "{} is never closed",
                    "add the closing bracket",
                );
            }
            Ok(parser.node(if inside.0.len() == 1 { Op::Group } else { Op::List }, &inside.0, start))
        }
        _ if is_listed(name, FONTS) || is_listed(name, TEXTS) => styled(parser, name, start),
        _ if starts_name(name) => named(parser, start),
        _ => match words::function(name).filter(|_| words::is_function(name)) {
            Some(name) => function(parser, name, start),
            None => fault(
                parser.since(start),
                "{} is not a command that Minora reads",
                "write out every entry, with \\frac, \\sqrt, \\cdot, Greek letters and subscripts",
            ),
        },
    }
}
