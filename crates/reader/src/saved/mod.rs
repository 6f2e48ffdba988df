//! Reads a saved or hand-written answer, given what kind of answer it should be.
//!
//! ```text
//! text, LaTeX or JSON -> items, whose formulas are still text -> claims and rows of formulas -> system
//! ```

mod claims;
mod items;
mod json;
mod latex;
mod text;

use std::sync::Arc;

use items::Item;
pub use items::Question;
use minora_budget::Budget;
use minora_lower::{Conventions, Meanings, Unknowns};
use minora_model::{Claim, Place, Second, System};
use minora_script::Setting;
use minora_source::{Failure, Result, Sources, decode};
use minora_syntax::ast::Ast;
use minora_syntax::draft::{Draft, NameList, Rows};
use minora_syntax::languages::Syntax;
use minora_syntax::limits::Limited;
use minora_syntax::parser::Declared;
use minora_syntax::semantics::{Constant, Semantics};
use minora_syntax::typeset::Spellings;

use crate::assemble::{Part, lower};
use crate::paste::{Guess, Markers};
use crate::read::placeless;
use crate::work::limited;

/// What an answer says, and its formulas as the rows of a system.
pub struct Said {
    /// In the order of the text.
    pub claims: Vec<Claim>,
    /// Its columns are the unknowns of the question.
    pub system: System,
}

fn lowered(
    items: &[Item],
    syntax: Syntax,
    base: &Ast,
    question: &Question,
    whole: Place,
    limited: Limited,
) -> Result<Said> {
    let (unknowns, parameters) =
        (Unknowns::new(placeless(&question.unknowns))?, placeless(&question.parameters));
    let known = Meanings::new(unknowns.clone(), &parameters, Vec::new())?;
    let declared = |name: &str| match () {
        () if known.is_unknown(name) => Some(Declared::Unknown),
        () => known.is_taken(name).then_some(Declared::Parameter),
    };
    let (mut ast, semantics) = (base.clone(), syntax.grammar().semantics());
    let setting = Setting {
        is_script: true,
        has_unknowns: true,
        declared: &declared,
        ..Setting::plain(syntax, limited)
    };
    let (claims, mut rows, definitions) = claims::claims(items, question, &mut ast, setting)?;
    rows.push([Ast::ZERO; 2]);
    let conventions = Conventions {
        constants: [Semantics::MATHEMATICS.constants, semantics.constants, &[("I", Constant::Unit)]].concat(),
        juxtaposes: semantics.juxtaposes,
        lacks_times: syntax == Syntax::Latex,
        calls_with_square_brackets: semantics.calls_with_square_brackets,
        functions: question.functions.clone(),
        ..Conventions::default()
    };
    let meanings = Meanings { may_be_idle: true, ..Meanings::new(unknowns, &parameters, definitions)? };
    let draft = Draft::new(ast, Rows::Equations(rows), whole);
    let parts = [Some((Part::Draft(&draft), &conventions)), None, None];
    Ok(Said {
        claims,
        system: lower(parts, Second::RightSides, &meanings, &NameList::new(), whole, limited)?.system,
    })
}

/// Reads an answer. It is added to the texts that places refer to.
pub fn read_answer(
    name: &str,
    bytes: &[u8],
    question: &Question,
    sources: &mut Sources,
    budget: &Budget,
) -> std::result::Result<Said, Failure> {
    let source = decode(name, bytes, |_, line| line.split('#').next().unwrap_or(line), budget)?.0;
    let (text, offset) = (source.text.as_str(), sources.push(source.clone()));
    let (whole, mut base, renamed) =
        (Place::new(offset..offset + text.len()), Ast::default(), Markers::of(text).renamed);
    // A snapshot starts with its command.
    let start = text
        .lines()
        .take_while(|line| line.starts_with("# minora "))
        .map(|line| line.len() + 1)
        .sum::<usize>()
        .min(text.len());
    let (text, offset) = (&text[start..], offset + start);
    let is_json = text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    let guess = Guess::of(text).candidates[0];
    let is_latex = !is_json && latex::is_latex(text);
    if !is_latex {
        renamed.iter().for_each(|(spelled, name)| base.alias(spelled, name));
    }
    if renamed.iter().any(|(_, name)| *name == "Pi") {
        base.alias("Pi", "pi");
    }
    let own = renamed.into_iter().filter(|_| is_latex).map(|(latex, name)| (name, latex));
    base.spellings =
        is_latex.then(|| Arc::new(Spellings::new(question.spellings.iter().cloned().chain(own))));
    let read = |limited: Limited| {
        let items = match () {
            () if is_json => json::items(text, offset, question)?,
            () if is_latex => latex::items(text, offset, question),
            () => text::items(text, offset, question),
        };
        let read = |syntax: Syntax| lowered(&items, syntax, &base, question, whole, limited);
        match guess {
            _ if is_latex => read(Syntax::Latex),
            Syntax::Python
            | Syntax::Mathematica
            | Syntax::Maple
            | Syntax::Matlab
            | Syntax::Maxima
            | Syntax::Julia
                if !is_json =>
            {
                read(guess).or_else(|found| read(Syntax::Text).or(Err(found)))
            }
            _ => read(Syntax::Text),
        }
    };
    limited(budget, 8 * sources.bytes(), |limited| Ok(read(limited)))?
        .map_err(|found| sources.failure(&found))
}
