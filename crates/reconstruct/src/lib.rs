//! Multivariate rational function reconstruction: from a circuit to its outputs in lowest terms, at a cost
//! that follows their size.
//!
//! A random sum of the outputs has all their denominators' factors, and those are found first. One
//! line then shows how often each factor divides each denominator. What remains are polynomials.
//!
//! Separation of numerator and denominator along lines: Kaltofen and Trager, *Computing with Polynomials
//! Given by Black Boxes for Their Evaluations*, 1990.

mod denominators;
mod lines;
#[cfg(test)]
mod tests;
mod witnesses;

use std::sync::{Arc, OnceLock};

use lines::{Line, Lines, Restriction};
use minora_budget::{Budget, ParallelMap, Result, Stop};
use minora_interp::{Batch, BlackBox, Goal, Nodes, Polynomial, Program, Sampler, interpolate};
use minora_modular::{Circuit, Rng, SmallField, Univariate, Wire};
use minora_poly::{Content, Factor, Fraction, Int, Poly};
use rustc_hash::FxHashMap;

/// Fresh starts after an unlucky point or prime.
const ATTEMPTS: usize = 8;

/// Outputs whose values along a line are held at once.
const OUTPUTS_PER_BATCH: usize = 1 << 16;

/// A reconstruction. Its total degrees are found first, so that its cost can be judged before it runs.
pub struct Reconstruction<'a> {
    sampler: &'a dyn Sampler,
    /// The wanted outputs, and last their random sum.
    program: Arc<Program>,
    black_box: Arc<dyn BlackBox + 'a>,
    degrees: OnceLock<[usize; 2]>,
}

impl<'a> Reconstruction<'a> {
    /// Adds the outputs' random sum.
    pub fn new(
        mut circuit: Circuit,
        mut outputs: Vec<Wire>,
        sampler: &'a dyn Sampler,
        rng: &mut Rng,
    ) -> Result<Self> {
        let sum = outputs.iter().fold(Wire::ZERO, |sum, &output| {
            let weight = circuit.constant(&rng.u64(1..1 << 62).into());
            circuit.mul_add(sum, weight, output)
        });
        outputs.push(sum);
        let program = Arc::new(Program::new(circuit, outputs));
        Ok(Self {
            sampler,
            black_box: sampler.load(Arc::clone(&program))?,
            program,
            degrees: OnceLock::new(),
        })
    }

    /// The circuit with the outputs, and last their sum.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Probes one line for the [degrees](Self::degrees), unless they are known. `None` if they are above `max_degree`.
    pub fn degrees_within(
        &self,
        max_degree: u64,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<[usize; 2]>> {
        if self.degrees.get().is_none() {
            let field = SmallField::random(rng);
            let line = Line::random(self.black_box.variables(), &field, rng);
            let degree_sum = max_degree.saturating_mul(2).try_into().unwrap_or(usize::MAX);
            let lines = Lines { black_box: &*self.black_box, witnesses: &[], field, budget };
            if let Some(found) = lines.fraction(&line, degree_sum, rng)? {
                self.degrees.get_or_init(|| [found.numerator.degree(), found.denominator.degree()]);
            }
        }
        Ok(self.degrees.get().copied())
    }

    /// The highest total degree of a numerator over the common denominator, and that denominator's.
    ///
    /// `max_degree` bounds both.
    pub fn degrees(&self, max_degree: u64, rng: &mut Rng, budget: &Budget) -> Result<[usize; 2]> {
        (0..ATTEMPTS)
            .find_map(|_| self.degrees_within(max_degree, rng, budget).transpose())
            .unwrap_or(Err(Stop::Unverified))
    }

    /// The outputs, given their degrees, and perhaps some factors among which are those of all denominators.
    pub fn run(
        &self,
        degrees: [usize; 2],
        known: Option<&[Factor]>,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Vec<Fraction>> {
        for _ in 0..ATTEMPTS {
            let found = match known {
                Some(known) => Some(known.to_vec()),
                None => denominators::factors(&*self.black_box, degrees, rng, budget)?,
            };
            let Some(factors) = found else { continue };
            let Some(exponents) = self.exponents(&factors, degrees, rng, budget)? else { continue };
            budget.note(|| format!("the denominators have {} different factors", factors.len()));
            match self.numerators(&factors, &exponents, degrees[0], rng, budget) {
                Err(Stop::Unverified) => {}
                numerators => return divided(numerators?, &factors, &exponents, budget),
            }
        }
        Err(Stop::Unverified)
    }

    /// For each output, the exponent of each factor in its denominator. `None` if a factor is missing.
    ///
    /// Divisibility survives the restriction to a line, so an exponent is never too high.
    fn exponents(
        &self,
        factors: &[Factor],
        degrees: [usize; 2],
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<Vec<Vec<u32>>>> {
        let (field, count) = (&SmallField::random(rng), self.black_box.outputs() - 1);
        if factors.is_empty() && degrees[1] == 0 {
            return Ok(Some(vec![Vec::new(); count]));
        }
        let line = Line::random(self.black_box.variables(), field, rng);
        let lines = Lines { black_box: &*self.black_box, witnesses: &[], field: *field, budget };
        let Some(Restriction { denominator: mut rest, .. }) = lines
            .fractions(std::slice::from_ref(&line), degrees[0] + degrees[1], rng)?
            .and_then(|mut all| all.pop())
        else {
            return Ok(None);
        };
        let images: Vec<Univariate> =
            factors.iter().map(|factor| line.restrict(&factor.poly, field, rng).monic(field)).collect();
        let (mut common, mut max_exponent) = (Univariate::one(), vec![0; factors.len()]);
        for (image, max_exponent) in images.iter().zip(&mut max_exponent) {
            while let Some(shared) = Some(rest.gcd(image, field)).filter(|shared| shared.degree() > 0) {
                (rest, common, *max_exponent) =
                    (rest.div_rem(&shared, field).0, common.mul(image, field), *max_exponent + 1);
            }
        }
        if rest.degree() > 0 || common.degree() < degrees[1] {
            return Ok(None);
        }
        let points = degrees[0] + common.degree() - degrees[1] + 1;
        let nodes = Nodes::random(*field, points, 1, rng);
        let scales = nodes.values(&common);
        let of_output = |mut values: Vec<u32>| {
            budget.spend(
                Nodes::work(points) / 2 + 5 * points as u64 * u64::from(max_exponent.iter().sum::<u32>()),
            )?;
            field.mul_each(&mut values, &scales);
            let mut numerator = nodes.polynomial(values);
            let exponent = |(image, &max_exponent): (&Univariate, &u32)| {
                max_exponent
                    - (0..max_exponent)
                        .take_while(|_| numerator.divide(image, field).map(|rest| numerator = rest).is_some())
                        .count() as u32
            };
            Ok(images.iter().zip(&max_exponent).map(exponent).collect())
        };
        let mut exponents = Vec::with_capacity(count);
        for outputs in (0..count).collect::<Vec<_>>().chunks(OUTPUTS_PER_BATCH) {
            let batch = Batch {
                prime: field.prime(),
                count: points,
                coordinates: line.points(&nodes, field),
                outputs: outputs.to_vec(),
            };
            let samples = self.black_box.evaluate(&batch, budget)?;
            if !samples.failed.is_empty() {
                return Ok(None);
            }
            exponents.extend(samples.values.into_iter().try_par_map(of_output).collect::<Result<Vec<_>>>()?);
        }
        Ok(Some(exponents))
    }

    /// Each output times its denominator, as a polynomial over an integer.
    fn numerators(
        &self,
        factors: &[Factor],
        exponents: &[Vec<u32>],
        top_degree: usize,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Vec<(Poly, Int)>> {
        let (circuit, outputs) = self.program.parts();
        let mut circuit = circuit.clone();
        let variables: Vec<usize> = (0..circuit.inputs()).collect();
        let inputs: Vec<Wire> = variables.iter().map(|&variable| circuit.input(variable)).collect();
        let wires: Vec<Wire> = factors
            .iter()
            .map(|factor| factor.poly.record(&mut circuit, &|variable| inputs[variable]))
            .collect();
        let times_denominator = |(&output, exponents): (&Wire, &Vec<u32>)| {
            let denominator = wires.iter().zip(exponents).fold(Wire::ONE, |product, (&wire, &exponent)| {
                let power = circuit.pow(wire, exponent.into());
                circuit.mul(product, power)
            });
            circuit.mul_add(Wire::ZERO, output, denominator)
        };
        let outputs = outputs.iter().zip(exponents).map(times_denominator).collect();
        let degrees: Vec<u64> = factors.iter().map(|factor| factor.poly.total_degree()).collect();
        let degree = |exponents: &Vec<u32>| {
            exponents.iter().zip(&degrees).map(|(&e, degree)| u64::from(e) * degree).sum::<u64>()
        };
        let goal = Goal {
            fractions: true,
            max_degree: top_degree as u64 + exponents.iter().map(degree).max().unwrap_or(0),
        };
        let finish =
            |p: Polynomial| (Poly::from_interpolated(&p.exponents, p.numerators, &variables), p.denominator);
        interpolate(
            &*self.sampler.load(Arc::new(Program::new(circuit, outputs)))?,
            goal,
            rng,
            budget,
            &finish,
        )
    }
}

/// Puts each numerator over its denominator. Equal denominators are expanded once.
fn divided(
    numerators: Vec<(Poly, Int)>,
    factors: &[Factor],
    exponents: &[Vec<u32>],
    budget: &Budget,
) -> Result<Vec<Fraction>> {
    let mut distinct: Vec<&[u32]> = exponents.iter().map(Vec::as_slice).collect();
    distinct.sort_unstable();
    distinct.dedup();
    let expand = |exponents: &[u32]| {
        let powers = factors.iter().zip(exponents).map(|(factor, &e)| factor.poly.pow(e.into(), budget));
        Poly::product(powers.collect::<Result<Vec<_>>>()?, budget)
    };
    let expanded: FxHashMap<&[u32], Poly> =
        distinct.into_iter().try_par_map(|key| Ok((key, expand(key)?))).collect::<Result<_>>()?;
    let fraction = |((numerator, divisor), exponents): ((Poly, Int), &Vec<u32>)| {
        let common = Content { integer: numerator.integer_gcd(&divisor), powers: Vec::new() };
        let (numerator, denominator) = (
            numerator.without(&common),
            expanded[&exponents[..]].scaled(&divisor.div_exact(&common.integer)),
        );
        if factors.iter().zip(exponents).all(|(factor, &e)| e == 0 || factor.irreducible) {
            Ok(Fraction::coprime(numerator, denominator))
        } else {
            Fraction::new(&numerator, &denominator, budget)
        }
    };
    numerators.into_iter().zip(exponents).try_par_map(fraction).collect()
}
