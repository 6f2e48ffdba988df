//! Reads a model of any kind with its properties.

use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;
use minora_budget::Budget;
use minora_model::{Place, Symbols};
use minora_reader::Input;
use minora_source::{Failure, Inputs, Result, fault, sample, words};

use crate::answer::Chain;
use crate::explicit::{self, Listing};
use crate::language::{
    Definitions, Expression, Names, Properties, Property, Renaming, Settings, Tokens, Type, code,
};
use crate::model::{Model, Workshop};
use crate::plan::Asked;
use crate::prepare::Prepared;
use crate::prism::Program;
use crate::values::{Cached, Values};

/// What is asked of a model. Each is text as a user gave it.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The query. Without one and without properties, the distribution in the long run is asked for.
    pub query: String,
    /// The name and the bytes of a file of properties, whose definitions the query may use.
    pub properties: Option<(String, Vec<u8>)>,
    /// The number or the name of the one to answer. Without it and without a query, all are answered.
    pub property: String,
    /// Values for constants.
    pub at: String,
    /// The constants that become parameters.
    pub symbolic: String,
    /// The names that get their values later, and so are parameters even where the model defines them.
    pub held: Vec<String>,
    /// A condition on the initial states, in place of the model's.
    pub initial: String,
    /// Whether a matrix or a list of edges has rates.
    pub has_rates: bool,
    /// Whether the parameters will be narrowed, so that transitions may vanish.
    pub may_narrow: bool,
    /// Whether they are real, so that the system is to assume that no probability and no rate is negative.
    pub is_real: bool,
}

fn has_line(text: &str, starts: &[&str]) -> bool {
    text.lines().any(|line| starts.iter().any(|start| code(line).split_whitespace().contains(start)))
}

fn is_drn(text: &str) -> bool {
    sample(text).lines().any(|line| line.trim_start().starts_with("@type"))
}

/// Whether a text is a model in PRISM's language or in DRN.
pub fn is_model(text: &str) -> bool {
    is_drn(text)
        || has_line(text, &["endmodule"])
        || has_line(sample(text), &["module"]) && text.contains("'=")
}

/// A text, and the number of its first byte.
type Text = (Arc<String>, usize);
type Outcome<T> = std::result::Result<T, Failure>;
/// A model with its names, and its symbols if those are not just its parameters.
type Read<'a> = (Box<dyn Model>, Names<'a>, Option<Arc<Symbols>>);

/// Reads a text in PRISM's language, with a note on a power that mathematics would read otherwise.
fn parsed<T>(
    text: &str,
    offset: usize,
    inputs: &mut Inputs,
    parse: impl FnOnce(&mut Tokens) -> Result<T>,
) -> Result<T> {
    let mut tokens = Tokens::of_prism(text, offset)?;
    let found = parse(&mut tokens)?;
    if let Some(place) = tokens.odd_power {
        inputs.note("power", place, "{} is read as in PRISM, where -a^b is (-a)^b, and a^b^c is (a^b)^c");
    }
    Ok(found)
}

struct Reader<'r, 'a> {
    text: &'r str,
    request: &'r Request,
    start: Option<Expression>,
    workshop: Workshop<'r, 'a>,
}

impl<'a> Reader<'_, 'a> {
    fn prism(&mut self, settings: &Settings) -> Result<Read<'a>> {
        let model = parsed(self.text, 0, self.workshop.inputs, |tokens| tokens.model())?;
        let mut names = Names::new(model.definitions.constants.clone(), settings, self.workshop.budget)?;
        Ok((Box::new(Program::new(model, self.start.as_ref(), &mut names)?), names, None))
    }

    fn listed(&mut self, (listing, mut names): (Listing, Names<'a>)) -> Result<Read<'a>> {
        Ok((Box::new(listing.ready(self.start.as_ref(), &mut names, &mut self.workshop)?), names, None))
    }

    fn values(&self) -> Cached<'a> {
        Cached::new(self.workshop.values, self.workshop.budget)
    }

    fn edges(&mut self, settings: &Result<Settings>) -> Outcome<Read<'a>> {
        let (values, has_rates) = (self.values(), self.request.has_rates);
        let found = settings.as_ref().map_err(Clone::clone).and_then(|settings| {
            let found = explicit::edges(
                self.text,
                has_rates,
                settings,
                &values,
                self.workshop.inputs,
                self.workshop.budget,
            )?;
            self.listed(found)
        });
        self.workshop.checked(found)
    }

    fn matrix(&mut self, name: &str, settings: &Settings) -> Outcome<Read<'a>> {
        let (at, budget) =
            (Some(self.request.at.clone()).filter(|at| !at.trim().is_empty()), self.workshop.budget);
        let request = minora_reader::Request { at, ..Default::default() };
        let reading = minora_reader::read(Input::Bytes(name, self.text.as_bytes()), None, &request, budget)?;
        let names = self.workshop.checked(Names::new(Vec::new(), settings, budget))?;
        // The names count their own parameters from 0, so those come first.
        let system =
            names.parameters.iter().rfold(reading.system, |system, name| system.with_first_parameter(name));
        let listing =
            explicit::matrix(&system, self.request.has_rates, &mut self.values(), self.workshop.inputs);
        let found = listing.and_then(|listing| self.listed((listing, names)));
        let (model, names, _) = self.workshop.checked(found)?;
        reading.notes.into_iter().for_each(|note| self.workshop.inputs.note_all(note));
        Ok((model, names, Some(system.symbols)))
    }

    fn model(&mut self, name: &str, [at, symbolic]: [Text; 2], properties: &Properties) -> Outcome<Read<'a>> {
        let mut plain = Settings::default();
        plain.definitions.clone_from(&properties.definitions);
        let settings = Tokens::new(&at.0, at.1).and_then(|at| {
            let mut settings = Settings::new([
                at,
                Tokens::new(&symbolic.0, symbolic.1)?,
                Tokens::new(&self.request.query, 0)?,
            ])?;
            settings.definitions.clone_from(&properties.definitions);
            Ok(settings)
        });
        if is_model(self.text) {
            let found = if self.request.has_rates {
                fault(Place::default(), "this model says itself whether it has rates", "leave out --rates")
            } else if is_drn(self.text) {
                settings
                    .and_then(|settings| {
                        explicit::drn(self.text, &settings, &mut self.values(), self.workshop.budget)
                    })
                    .and_then(|found| self.listed(found))
            } else {
                settings.and_then(|settings| self.prism(&settings))
            };
            return self.workshop.checked(found);
        }
        match explicit::is_edge_list(self.text) {
            Some(true) => self.edges(&settings),
            _ if !symbolic.0.is_empty() => self.workshop.checked(fault(
                Place::new(symbolic.1..symbolic.1 + symbolic.0.len()),
                "a matrix has no constant {}",
                "leave out --symbolic",
            )),
            Some(false) => self.matrix(name, &plain),
            None => {
                let (found, how) = match self.matrix(name, &plain) {
                    Ok(found) => (found, "a matrix; as edges, they would have arrows, as in `1 -> 2 : p`"),
                    Err(refusal) => {
                        *self.workshop.values.lock().unwrap_or_else(PoisonError::into_inner) =
                            Values::default();
                        (
                            self.edges(&settings).map_err(|_| refusal)?,
                            "edges, since they are no chain's matrix",
                        )
                    }
                };
                self.workshop.inputs.note_all(format!("the three lines are read as {how}"));
                Ok(found)
            }
        }
    }

    /// Resolves the names in some properties, each of which comes with its text.
    fn asked(&mut self, chosen: Vec<(Property, String)>, names: &mut Names) -> Result<Vec<Asked>> {
        let mut all = Vec::new();
        for (Property { number, name, expression, .. }, text) in chosen {
            let ((term, kind), number) = (names.typed(&expression, &Renaming::new())?, number.to_string());
            all.extend(
                Asked { key: name.map_or(number.clone(), |name| name.text), number, text, term, kind }
                    .parts(),
            );
        }
        let (kinds, usual) = &names.rewards;
        if let Some(place) = names
            .unnamed_rewards
            .filter(|_| is_drn(self.text) && kinds.len() > 1 && !kinds[*usual].is_empty())
        {
            let message = format!(
                "{{}} is taken for the rewards \"{}\", which the file lists first; Storm does not keep the model's order, so name them",
                kinds[*usual]
            );
            self.workshop.inputs.note("rewards", place, &message);
        }
        Ok(all)
    }
}

/// The file of properties, and those that are asked for with their texts.
fn chosen(
    query: &Text,
    file: Option<Text>,
    which: Option<Text>,
    inputs: &mut Inputs,
) -> Result<(Properties, Vec<(Property, String)>)> {
    let (text, offset) = file.clone().unwrap_or_default();
    let properties = parsed(&text, offset, inputs, |tokens| tokens.properties())?;
    let (name, start) = which.clone().unwrap_or((Arc::default(), offset));
    let place = Place::new(start..start + name.len());
    let chosen = match parsed(&query.0, query.1, inputs, |tokens| tokens.one_property())? {
        Some(_) if which.is_some() => {
            return fault(place, "both a query and the property {} are asked for", "leave out one");
        }
        Some(property) => vec![(property, query.0.to_string())],
        None if file.is_none() && which.is_none() => Vec::new(),
        None => {
            let written = |place: Place| &text[place.start as usize - offset..place.end as usize - offset];
            let in_one_line = |place: Place| {
                written(place).lines().flat_map(|line| code(line).split_whitespace()).join(" ")
            };
            properties
                .chosen(&name, place)?
                .into_iter()
                .map(|own| (own.clone(), in_one_line(own.place)))
                .collect()
        }
    };
    Ok((properties, chosen))
}

/// Declares each name that a continuous chain's query has as its time, unless something else has that name.
fn declare_times(
    model: &str,
    request: &Request,
    chosen: &[(Property, String)],
    definitions: &mut Definitions,
) {
    let has_word = |text: &str, word: &str| text.lines().map(code).flat_map(words).contains(&word);
    for name in chosen.iter().flat_map(|(property, _)| property.expression.bounds()) {
        let (constants, formulas) = (definitions.constants.iter(), definitions.formulas.iter());
        let mut defined = constants.map(|own| &own.0).chain(formulas.map(|own| &own.0));
        if !defined.any(|own| own.text == name.text)
            && !has_word(&request.at, &name.text)
            && !has_word(model, &name.text)
            && (request.has_rates || ["ctmc", "CTMC", "stochastic"].iter().any(|kind| has_word(model, kind)))
        {
            definitions.constants.push((name.clone(), Type::Real, None));
        }
    }
}

impl Chain {
    /// Reads the bytes of a file. The texts that it has read and the notes on them stay in `inputs`, which starts empty.
    pub fn read(
        name: &str,
        bytes: &[u8],
        request: &Request,
        seed: u64,
        inputs: &mut Inputs,
        budget: &Budget,
    ) -> Outcome<Self> {
        let (text, _) =
            inputs.decode(name, bytes, |_, line| code(line).split('#').next().unwrap_or(""), budget)?;
        let mut symbolic = request.symbolic.clone();
        if is_model(&text) && !is_drn(&text) {
            let is_new = |name: &&String| request.symbolic.split([',', ' ']).all(|own| own != *name);
            symbolic.extend(request.held.iter().filter(is_new).map(|name| format!(" {name}")));
        }
        let options = [
            ("--query", &request.query),
            ("--initial", &request.initial),
            ("--at", &request.at),
            ("--symbolic", &symbolic),
        ];
        let [query, initial, at, symbolic] = options.map(|(name, text)| inputs.add(name, text.trim()));
        inputs.add("--rates", &request.has_rates.to_string());
        let file = request
            .properties
            .as_ref()
            .map(|(name, bytes)| inputs.decode(name, bytes, |_, line| code(line), budget));
        let (file, which) = (file.transpose()?, request.property.trim());
        let which = (!which.is_empty()).then(|| inputs.add("--property", which));
        let (mut properties, chosen) =
            chosen(&query, file, which, inputs).map_err(|found| inputs.failure(&found))?;
        declare_times(&text, request, &chosen, &mut properties.definitions);
        let start = parsed(&initial.0, initial.1, inputs, |tokens| {
            let condition = (!tokens.is_at_end()).then(|| tokens.expression()).transpose()?;
            tokens.finish().map(|()| condition)
        });
        let (start, values) = (start.map_err(|found| inputs.failure(&found))?, Mutex::default());
        // The points depend on the input, so no input can be built around them.
        let seed = text.bytes().fold(seed, |seed, byte| {
            (seed.rotate_left(5) ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        let mut reader =
            Reader { text: &text, request, start, workshop: Workshop { values: &values, inputs, budget } };
        let (model, mut names, symbols) = reader.model(name, [at, symbolic], &properties)?;
        let all = reader.asked(chosen, &mut names);
        let symbols = symbols.unwrap_or_else(|| Symbols::new(names.parameters.clone()).into());
        let prepared = Prepared {
            model,
            names,
            symbols,
            may_narrow: request.may_narrow,
            is_real: request.is_real,
            seed,
        };
        prepared.chain(reader.workshop.checked(all)?, &mut reader.workshop)
    }
}
