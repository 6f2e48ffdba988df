//! Replays a recorded elimination at many points: Cramer's minors by interpolation where little
//! cancels, and otherwise the reduced fractions by reconstruction.

use std::sync::Arc;

use minora_budget::{Budget, ParallelMap, Result};
use minora_det::Cramer;
use minora_interp::{Batch, BlackBox, Goal, Local, Nodes, Polynomial, Program, Sampler, interpolate};
use minora_model::Matrix;
use minora_modular::{Rng, SmallField, Wire};
use minora_poly::{Effort, Factor, Factoring, Factorization, Fraction, Poly};
use minora_reconstruct::Reconstruction;

use super::cramer::lowest_terms;
use super::features::Features;
use super::recording::Recording;
use super::tearing::along_lines;
use crate::nonsingular::NonsingularSystem;
use crate::row::Row;

/// Cramer's minors are interpolated if they need at most this many times the points of the reduced
/// fractions. Those cost more for each point, since their denominators must be found first.
const CRAMER_POINTS: f64 = 3.0;

/// Blocks are small if none has more than one in this many of the rows. In two variables, such a determinant has a
/// sixteenth of the whole one's terms, and a quarter of its digits.
const SMALL_BLOCK_ONE_IN: usize = 4;

/// The work allowed for factoring a block's determinant. One that stays whole may cost a gcd in the end.
const FACTORING: Effort = Effort { base: 100_000_000, per_term: 0 };

pub fn determinant(
    system: &NonsingularSystem,
    features: &Features,
    sampler: &dyn Sampler,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Poly> {
    let Some(Recording { circuit, variables, determinant, .. }) = Recording::new(system, rng, budget)? else {
        return Ok(Poly::zero());
    };
    let program = Arc::new(Program::new(circuit, vec![determinant]));
    Ok(polynomials(&*sampler.load(program)?, &variables, features, rng, budget)?.remove(0))
}

fn polynomials(
    black_box: &dyn BlackBox,
    variables: &[usize],
    features: &Features,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Vec<Poly>> {
    let finish = |p: Polynomial| Poly::from_interpolated(&p.exponents, p.numerators, variables);
    interpolate(black_box, Goal { fractions: false, max_degree: features.degree }, rng, budget, &finish)
}

/// A recorded system, ready to be probed and solved.
pub struct Recorded<'a> {
    pub recording: Recording,
    /// The wanted entries that are not zero.
    entries: Vec<Wire>,
    reconstruction: Reconstruction<'a>,
}

impl<'a> Recorded<'a> {
    pub fn new(
        system: &NonsingularSystem,
        sampler: &'a dyn Sampler,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Self> {
        let recording = Recording::nonsingular(system, rng, budget)?;
        let entries: Vec<Wire> = recording.rows.iter().flatten().map(|entry| entry.1).collect();
        let reconstruction = Reconstruction::new(recording.circuit.clone(), entries.clone(), sampler, rng)?;
        budget.note(|| {
            format!(
                "the answer has {} entries, and a point needs {}",
                entries.len(),
                reconstruction.program().describe()
            )
        });
        Ok(Self { recording, entries, reconstruction })
    }

    /// The number of entries of the answer that are not zero.
    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    /// Whether the answer has about this total degree, or less.
    pub fn has_degree_within(&self, degree: u64, rng: &mut Rng, budget: &Budget) -> Result<bool> {
        Ok(self.reconstruction.degrees_within(degree, rng, budget)?.is_some())
    }
}

pub fn solve(
    system: &NonsingularSystem,
    Recorded { recording, entries, reconstruction }: &Recorded,
    features: &Features,
    sampler: &dyn Sampler,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Vec<Row<Fraction>>> {
    let Recording { circuit, variables, determinant, rows } = recording;
    let in_rows = |found: Vec<Fraction>| {
        let mut found = found.into_iter();
        rows.iter().map(|row| row.iter().map(|entry| entry.0).zip(&mut found).collect()).collect()
    };
    let [above, below] = reconstruction.degrees(features.degree, rng, budget)?;
    let renamed = |fractions: Vec<Fraction>| {
        let is_compact = variables.iter().copied().eq(0..variables.len());
        in_rows(if is_compact {
            fractions
        } else {
            fractions.iter().map(|entry| entry.renamed(|input| variables[input])).collect()
        })
    };
    let reduced =
        |rng: &mut Rng, budget: &Budget| reconstruction.run([above, below], None, rng, budget).map(renamed);
    budget.note(|| format!("the answer has degree {above} over {below}"));
    let slack = (CRAMER_POINTS.powf(1.0 / variables.len().max(1) as f64) - 1.0).min(1.0);
    let tolerated = below + (slack * above.max(below) as f64) as usize;
    let mut circuit = circuit.clone();
    let minors = entries
        .iter()
        .chain([&Wire::ONE])
        .map(|&entry| circuit.mul_add(Wire::ZERO, entry, *determinant))
        .collect();
    let program = Arc::new(Program::new(circuit, minors));
    if features.degree > tolerated as u64 && !has_degree_within(&program, tolerated, rng, budget)? {
        budget.note(|| "much cancels, so the reduced fractions are reconstructed".into());
        return reduced(rng, budget);
    }
    // Degrees say nothing about numbers, so there the fractions get a quarter of the work first.
    let primes = features.bits / 29.0;
    let numeric_work = primes * (program.work(1) as f64 + entries.len() as f64 * (30.0 + primes));
    if variables.is_empty()
        && let Some(rows) = budget.within(numeric_work as u64 / 4, |inner| reduced(rng, inner))?
    {
        return Ok(rows);
    }
    if has_small_blocks(system) && !variables.is_empty() && !has_degree_within(&program, below, rng, budget)?
    {
        budget.note(|| "some factors cancel, so the denominators are taken from the blocks".into());
        let factors = block_factors(system, variables, rng, budget)?;
        return reconstruction.run([above, below], Some(&factors), rng, budget).map(renamed);
    }
    budget.note(|| "little cancels, so the determinants are interpolated".into());
    let torn = sampler.is_plain().then(|| along_lines(system, features, recording, &program, rng, budget));
    let black_box: Arc<dyn BlackBox> = match torn.transpose()?.flatten() {
        Some(torn) => Arc::new(torn),
        None => sampler.load(program)?,
    };
    let mut minors = polynomials(&*black_box, variables, features, rng, budget)?;
    let determinant = minors.pop().expect("the last output");
    Ok(in_rows(
        lowest_terms(Cramer { determinant, numerators: vec![minors] }, budget)?
            .into_iter()
            .flatten()
            .map(|entry| entry.1)
            .collect(),
    ))
}

fn has_small_blocks(system: &NonsingularSystem) -> bool {
    system.scale.is_none()
        && system.blocks.iter().all(|block| SMALL_BLOCK_ONE_IN * block.rows.len() <= system.size())
}

/// The factors of the blocks' determinants, in the inputs of a circuit with these variables.
fn block_factors(
    system: &NonsingularSystem,
    variables: &[usize],
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Vec<Factor>> {
    let factoring = Factoring::new(FACTORING);
    let blocks =
        system.blocks.iter().map(|block| (system.matrix.select(&block.rows, &block.columns), rng.fork()));
    let factored = |(matrix, mut rng): (Matrix<Poly>, Rng)| {
        let determinant = match matrix.rows() {
            [row] => row[0].1.clone(),
            _ => {
                let (features, block) = (Features::new(&matrix), NonsingularSystem::square(matrix));
                determinant(&block, &features, &Local, &mut rng, budget)?
            }
        };
        factoring.factor(&determinant.renamed(|own| variables.partition_point(|&other| other < own)), budget)
    };
    let parts: Vec<Factorization> = blocks.into_iter().try_par_map(factored).collect::<Result<_>>()?;
    Ok(Factorization::product(parts).factors.into_iter().map(|(factor, _)| factor).collect())
}

/// Whether a program's last output seems to have at most this total degree.
fn has_degree_within(program: &Program, degree: usize, rng: &mut Rng, budget: &Budget) -> Result<bool> {
    let field = SmallField::random(rng);
    let nodes = Nodes::random(field, degree + 2, 1, rng);
    let slopes = (0..program.variables()).map(|_| field.element(rng));
    let coordinates =
        slopes.map(|slope| nodes.points().iter().map(|&t| field.mul(slope, t)).collect()).collect();
    let batch =
        Batch { prime: field.prime(), count: degree + 2, coordinates, outputs: vec![program.outputs() - 1] };
    let mut values = program.evaluate(&batch, budget)?.values.remove(0);
    nodes.to_newton(&mut values, 1, &mut Vec::new());
    Ok(values[degree + 1] == 0)
}
