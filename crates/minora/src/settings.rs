//! Reads the options that are text, such as the series `d=4:2`, for the engine.

use itertools::Itertools;
use minora_engine::{Inquiry, Original, SeriesAt, Settings};
use minora_model::{System, Tree};
use minora_poly::Fraction;
use minora_reader::{Input, Spellings, Trees};
use minora_render::list_items;
use minora_source::{Sources, words};

use crate::error::Error;
use crate::options::Options;

use crate::reader::Reader;

/// The highest order, and the lowest.
const MAX_ORDER: i64 = 1000;

/// The numerator and the denominator of a number that is written as a formula.
fn rational(text: &str) -> Option<[i64; 2]> {
    let problem = Reader::new().read(text).ok()?;
    let matrix =
        Some(&problem.input.system.matrix).filter(|matrix| (matrix.height(), matrix.width()) == (1, 1))?;
    let Some(value) = matrix.get(0, 0) else { return Some([0, 1]) };
    Some([value.numerator().as_constant()?.to_i64()?, value.denominator().as_constant()?.to_i64()?])
}

/// The series that a request asks for.
fn series(text: &str) -> Result<SeriesAt, Error> {
    let refusal =
        |cause: &str, hint: &str| Error::input(format!("no series for `{text}`: {cause}\nhint: {hint}"));
    let example = "write it as d=4:2, for the powers of d - 4 up to the second";
    let parts = text.split_once('=').and_then(|(name, rest)| Some((name.trim(), rest.rsplit_once(':')?)));
    let (name, (value, order)) = parts.ok_or_else(|| refusal("it is not NAME=VALUE:ORDER", example))?;
    let centre = rational(value).ok_or_else(|| {
        refusal(
            "the value is not a rational number of up to 18 digits",
            "move the parameter first, as with --at 'd=e+a'",
        )
    })?;
    let order = order.trim().parse().ok().filter(|order| (-MAX_ORDER..=MAX_ORDER).contains(order));
    let order = order.ok_or_else(|| {
        refusal(&format!("the order is not an integer from -{MAX_ORDER} to {MAX_ORDER}"), example)
    })?;
    Ok(SeriesAt { text: text.into(), name: name.into(), centre, order })
}

/// A condition, with a system that assumes it and has its names as parameters.
fn condition(text: &str) -> Result<(String, System), Error> {
    let names = words(text)
        .filter(|word| word.starts_with(char::is_alphabetic))
        .unique()
        .map(String::from)
        .collect_vec();
    let all: Tree = names.iter().map(Tree::symbol).sum();
    let read = Reader::new().assume(text).problem(Input::Trees("--where", Trees::Formula(&all, &names)));
    let refusal = || {
        Error::input(format!(
            "--where cannot take `{text}`\nhint: write inequalities such as 'x > 1/2' or '0 <= 2*x < a'"
        ))
    };
    let system = read.ok().map(|own| own.input.as_read).filter(|own| !own.assumed.is_empty());
    Ok((text.trim().into(), system.ok_or_else(refusal)?))
}

/// A parameter and the exact ends of its range.
fn range(text: &str) -> Result<(String, [Fraction; 2]), Error> {
    let end = |text: &str| rational(text).map(|[above, below]| Fraction::coprime(above.into(), below.into()));
    let parts = text.split_once('=').and_then(|(name, ends)| Some((name, ends.split_once("..")?)));
    let found = parts.and_then(|(name, (low, high))| Some((name.trim().into(), [end(low)?, end(high)?])));
    found.ok_or_else(|| Error::input("--extremes needs ranges with rational ends\nhint: write --over p=0..1, or --over p=0..1,q=1/2..2"))
}

impl Options {
    /// The same options with a plain name for each that is typeset.
    pub(crate) fn with_plain_names(mut self, spellings: &Spellings) -> Self {
        for list in
            [&mut self.collect, &mut self.derivatives, &mut self.inverse_laplace].into_iter().flatten()
        {
            let plain = list_items(list).map(|name| spellings.resolve(name)).join(",");
            *list = plain;
        }
        if let Some((name, rest)) = self.series.as_ref().and_then(|text| text.split_once('=')) {
            self.series = Some(format!("{}={rest}", spellings.resolve(name)));
        }
        self
    }

    /// The options that change the answer to what was read from some texts.
    pub(crate) fn settings(&self, sources: &Sources) -> Result<Settings, Error> {
        Ok(Settings {
            form: self.form,
            collect: self
                .collect
                .iter()
                .flat_map(|list| list_items(list))
                .unique()
                .map(String::from)
                .collect(),
            groups: Vec::new(),
            inquiry: Inquiry {
                wants_signs: self.signs,
                condition: self.condition.as_deref().map(condition).transpose()?,
                ranges: self.extremes.iter().flat_map(|list| list.split(',')).map(range).try_collect()?,
            },
            original: self.inverse_laplace.as_ref().map(|name| Original {
                variable: name.trim().into(),
                time: None,
                is_discrete: false,
            }),
            series: self.series.as_deref().map(series).transpose()?,
            derivatives: self.derivatives.as_ref().map(|_| self.differentiated()),
            digits: self.digits,
            cases: self.cases.then_some(self.most_cases),
            certify: self.certify,
            fingerprint: sources.fingerprint() as u64,
        })
    }
}
