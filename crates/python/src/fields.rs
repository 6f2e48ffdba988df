//! A call for a circuit or a chain. Its own arguments come as text, and a flag is there or not.

use std::collections::HashMap;

use minora::{Answer, Chain, Circuit, Error, Options, Question, Stimulus};

type Arguments = HashMap<String, String>;

pub fn circuit(
    name: &str,
    bytes: &[u8],
    [at, assume]: [&str; 2],
    arguments: &Arguments,
    options: &Options,
) -> Result<Answer, Error> {
    let with = |circuit: Circuit, (key, text): (&String, &String)| match key.as_str() {
        "probe" => circuit.probe(text),
        "source" => circuit.source(text),
        "symbolic" => circuit.symbolic(text),
        "ideal" => circuit.ideal(text),
        "approximate" => circuit.approximate(text),
        "band" => circuit.band(text),
        "step" => circuit.response(Stimulus::Step),
        "impulse" => circuit.response(Stimulus::Impulse),
        "poles" => circuit.ask(Question::PolesAndZeros),
        "dc" => circuit.ask(Question::DcGain),
        "sections" => circuit.ask(Question::Sections),
        "stability" => circuit.ask(Question::Stability),
        "sensitivity" => circuit.ask(Question::Sensitivities),
        _ => unreachable!("the package passes no other key"),
    };
    arguments.iter().fold(Circuit::new(name, bytes).at(at).assume(assume), with).transfer(options)
}

pub fn chain(
    name: &str,
    bytes: &[u8],
    [at, assume]: [&str; 2],
    arguments: &Arguments,
    options: &Options,
) -> Result<Answer, Error> {
    let text = |key: &str| arguments.get(key).map_or("", String::as_str);
    let chain = Chain::new(name, bytes).at(at).assume(assume).query(text("query")).symbolic(text("symbolic"));
    let chain = match arguments.get("properties") {
        Some(properties) => chain.properties(text("properties_name"), properties.as_str()),
        None => chain,
    };
    chain
        .property(text("property"))
        .initial(text("initial"))
        .rates(arguments.contains_key("rates"))
        .solve(options)
}
