//! The options of the commands for circuits and Markov chains.

use std::path::PathBuf;

use clap::Args;
use minora::{Chain, Circuit, Question, Stimulus};

use crate::failure::Failure;
use crate::files;
use crate::with::With;

pub const CIRCUIT_EXAMPLES: &str = "\
Examples:
  minora circuit filter.cir --probe 'v(out)' --plot bode.svg
  minora circuit filter.cir --probe 'v(out)' --ideal U1 --poles --sections
  minora circuit amplifier.cir --probe 'v(out)' --approximate 5% --band 1k..100k
  minora circuit amplifier.cir --probe 'z(V1)' --symbolic 'R*' --digits 3";

#[derive(Args)]
#[command(next_help_heading = "Circuit")]
pub struct Netlist {
    /// A SPICE netlist, an LTspice schematic or a netlist for Lcapy; without one, or with -, standard input
    file: Option<PathBuf>,
    /// A line of input, in place of a file; may be repeated
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "file")]
    expression: Vec<String>,
    /// What is measured: v(out), v(a,b), i(V2), the impedance z(out) or z(V1), or a ratio such as v(out)/v(in)
    #[arg(long, value_name = "v(out)")]
    probe: Option<String>,
    /// The source that drives [default: the only one, or the only one with an AC value]
    #[arg(long, value_name = "V1")]
    source: Option<String>,
    /// The parts and parameters that stay symbolic: all, none, or names and patterns [default: all]
    #[arg(long, value_name = "R1,C*")]
    symbolic: Vec<String>,
    /// Replace these by ideal op-amps; U1(3,2,6) gives the positions of the pins +, - and output
    #[arg(long, value_name = "U1,U2")]
    ideal: Vec<String>,
    /// Give parts, parameters or small-signal values other values
    #[arg(long, value_name = "R1=4.7k,R2=R1")]
    at: Vec<String>,
    /// Narrow the parameters, such as 'R1 = R2'; may be repeated
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// Give a short formula within this relative error on the band
    #[arg(long, value_name = "5%", allow_hyphen_values = true)]
    approximate: Option<String>,
    /// The frequencies in hertz of the approximation and the plot [default: those of .ac]
    #[arg(long, value_name = "100..1e5", allow_hyphen_values = true)]
    band: Option<String>,
    /// Also give the poles and zeros
    #[arg(long, alias = "zeros")]
    poles: bool,
    /// Also give the gain at DC
    #[arg(long)]
    dc: bool,
    /// Also give the natural frequency and Q of each second-order section
    #[arg(long)]
    sections: bool,
    /// Also give the relative sensitivity to each symbolic part
    #[arg(long)]
    sensitivity: bool,
    /// Also give the conditions for all poles to have a negative real part
    #[arg(long)]
    stability: bool,
    /// Give the response in time, in place of the transfer function
    #[arg(long, value_name = "STIMULUS", value_parser = ["step", "impulse"])]
    response: Option<String>,
}

impl Netlist {
    pub fn circuit(&self) -> Result<Circuit, Failure> {
        let (name, bytes) = files::read_or(&self.expression, self.file.as_deref())?;
        let circuit = Circuit::new(
            self.file.clone().filter(|path| path.as_os_str() != "-").unwrap_or(name.into()),
            bytes,
        );
        let circuit = circuit
            .symbolic(self.symbolic.join(","))
            .ideal(self.ideal.join(","))
            .at(self.at.join(","))
            .assume(self.assume.join(","))
            .with(self.probe.as_ref(), Circuit::probe)
            .with(self.source.as_ref(), Circuit::source)
            .with(self.approximate.as_ref(), Circuit::approximate)
            .with(self.band.as_ref(), Circuit::band);
        let circuit = match self.response.as_deref() {
            Some(kind) => circuit.response(if kind == "step" { Stimulus::Step } else { Stimulus::Impulse }),
            None => circuit,
        };
        let questions = [
            (self.dc, Question::DcGain),
            (self.poles, Question::PolesAndZeros),
            (self.sections, Question::Sections),
            (self.sensitivity, Question::Sensitivities),
            (self.stability, Question::Stability),
        ];
        Ok(questions
            .into_iter()
            .filter(|question| question.0)
            .fold(circuit, |circuit, (_, question)| circuit.ask(question)))
    }
}

pub const CHAIN_EXAMPLES: &str = "\
Examples:
  minora chain protocol.pm --query 'P=? [F s=5]' --at N=16,MAX=2
  minora chain queue.sm --query 'R{\"customers\"}=? [S]' --symbolic lambda --plot load.svg --over lambda=0..4
  minora chain model.drn --query 'T=? [F \"failed\"]' --form nested --derivative '*'
  minora chain protocol.pm --properties protocol.pctl --property 2
  minora chain matrix.csv

Queries are PRISM's: P=? [F a], P=? [a U<=k b], P=? [G a], P=? [F a || F b], S=? [a], T=? [F a],
R{\"r\"}=? [F a], R=? [C<=k], R=? [I=k], R=? [S], P>=0.9 [F a], filter(max, P=? [X a], s>1).";

#[derive(Args)]
#[command(next_help_heading = "Chain")]
pub struct Model {
    /// A PRISM model, a DRN file, a matrix or a list of edges; without one, or with -, standard input
    file: Option<PathBuf>,
    /// A line of input, in place of a file; may be repeated
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "file")]
    expression: Vec<String>,
    /// The query in PRISM's syntax [default: the distribution in the long run]
    #[arg(long, value_name = "QUERY", allow_hyphen_values = true)]
    query: Option<String>,
    /// A file of PRISM's properties; all are answered, unless --property or --query is given
    #[arg(long, value_name = "FILE")]
    properties: Option<PathBuf>,
    /// Answer only this one of them, by its name or its number from 1
    #[arg(long, value_name = "N", requires = "properties", conflicts_with = "query")]
    property: Option<String>,
    /// Values for constants; the numbers that remain without one are the parameters
    #[arg(long, value_name = "N=16,q=1-p")]
    at: Vec<String>,
    /// Narrow the parameters, such as 'p + q = 1'; may be repeated
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// Make these constants parameters, though they have values
    #[arg(long, value_name = "lambda,mu")]
    symbolic: Vec<String>,
    /// Start from the states that satisfy this, such as s=1 or '"idle"'
    #[arg(long, value_name = "CONDITION")]
    initial: Option<String>,
    /// The matrix or the edges have rates, and not probabilities
    #[arg(long)]
    rates: bool,
}

impl Model {
    pub fn chain(&self) -> Result<Chain, Failure> {
        let (name, bytes) = files::read_or(&self.expression, self.file.as_deref())?;
        let mut chain = Chain::new(name, bytes);
        if let Some(path) = &self.properties {
            let (name, bytes) = files::read(Some(path))?;
            chain = chain.properties(name, bytes).with(self.property.as_ref(), Chain::property);
        }
        let chain = chain
            .at(self.at.join(","))
            .symbolic(self.symbolic.join(","))
            .assume(self.assume.join(","))
            .rates(self.rates);
        Ok(chain.with(self.query.as_ref(), Chain::query).with(self.initial.as_ref(), Chain::initial))
    }
}
