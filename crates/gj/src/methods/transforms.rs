//! Long entries in one parameter: a transform evaluates each at all roots of unity, the recorded elimination runs on
//! those values, and the inverse transform gives Cramer's minors. All is quasi-linear in the degree.

use minora_budget::{Budget, ParallelMap, Result};
use minora_modular::{Crt, Rng, Schedule, SmallField, Transform, Univariate, Wire};
use minora_poly::{Content, Fraction, Int, Poly};
use rayon::prelude::*;

use super::features::Features;
use super::numbers::in_one_variable;
use super::recording::Recording;
use crate::nonsingular::NonsingularSystem;
use crate::row::Row;

/// With fewer terms in the mean, an entry costs less to evaluate at each point than to transform.
const MIN_TERMS: usize = 48;

/// The most values of all entries and minors modulo one prime, at four bytes each.
const MAX_VALUES: u64 = 1 << 26;

/// Whether the entries are long polynomials in one parameter.
pub fn suits(system: &NonsingularSystem, features: &Features) -> bool {
    let (entries, minors) = (system.matrix.non_zeros(), system.wanted.len() * system.sides.len());
    features.degrees.len() == 1
        && system.size() > 1
        && system.matrix.entries().map(Poly::len).sum::<usize>() >= MIN_TERMS * entries
        && features.degree.saturating_mul(2 * (entries + minors) as u64) <= MAX_VALUES
}

/// The coefficients of p(shift x), given the powers of the shift.
fn shifted(poly: &Poly, powers: &[u32], field: &SmallField) -> Vec<u32> {
    let mut coefficients = vec![0; powers.len()];
    for (mut monomial, coefficient) in poly.terms() {
        coefficients[monomial.next().map_or(0, |power| power.1 as usize)] = field.reduce(coefficient);
    }
    field.mul_each(&mut coefficients, powers);
    coefficients
}

/// Cramer's minors.
struct Minors {
    /// For each wanted unknown, the sides at which it is not zero.
    sides: Vec<Vec<usize>>,
    /// Their numerators, and last the determinant.
    polys: Vec<Poly>,
}

/// `None` if the system is singular, or the primes with such long transforms run out.
fn minors(
    system: &NonsingularSystem,
    features: &Features,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<Minors>> {
    let Some(Recording { mut circuit, determinant, rows, .. }) = Recording::of_entries(system, rng, budget)?
    else {
        return Ok(None);
    };
    budget.note(|| "method interpolate by transforms, since the entries are long".into());
    let outputs = rows.iter().flatten().map(|entry| entry.1).chain([Wire::ONE]);
    let outputs: Vec<Wire> = outputs.map(|entry| circuit.mul(entry, determinant)).collect();
    let (schedule, entries) = (Schedule::new(&circuit, &outputs), Vec::from_iter(system.matrix.entries()));
    let (terms, length) = (features.degree as usize + 1, Transform::length_for(features.degree as usize + 1));
    let (mut crt, mut images) = (Crt::default(), vec![Vec::new(); outputs.len()]);
    for field in SmallField::with_transforms(length, rng) {
        budget.reserve((4 * length * (entries.len() + 2 * outputs.len())) as u64)?;
        budget.spend(
            schedule.work(length) + (entries.len() + outputs.len()) as u64 * Transform::work(length),
        )?;
        // The points are the roots of unity times a random shift, so that no pivot vanishes by design.
        let (transform, shift) = (Transform::new(field, length), field.element(rng));
        let [powers, inverses] =
            [shift, field.inv(shift)].map(|ratio| Vec::from_iter(field.progression(1, ratio).take(terms)));
        let evaluate = |entry: &&Poly| {
            let mut values = shifted(entry, &powers[..=entry.total_degree() as usize], &field);
            values.resize(length, 0);
            transform.forward(&mut values);
            values
        };
        let samples = schedule.run(&field, &entries.iter().par_map(evaluate).collect::<Vec<_>>(), length);
        if !samples.failed.is_empty() {
            continue;
        }
        images.par_iter_mut().zip(samples.values).for_each(|(images, mut values)| {
            transform.backward(&mut values);
            values.truncate(terms);
            field.mul_each(&mut values, &inverses);
            images.push(values);
        });
        crt.push(field);
        // Thousands of coefficients are not all short by chance, and the caller checks the result.
        let lifted =
            images.iter().try_par_map(|images| crt.lift(images, false).map(|own| own.numerators).ok_or(()));
        if let Ok(lifted) = lifted.collect::<std::result::Result<Vec<Vec<Int>>, ()>>() {
            let variable = entries.iter().flat_map(|entry| entry.degrees()).next().expect("one parameter").0;
            let polys =
                lifted.into_iter().par_map(|coefficients| in_one_variable(coefficients, variable)).collect();
            return Ok(Some(Minors {
                sides: rows.iter().map(|row| row.iter().map(|entry| entry.0).collect()).collect(),
                polys,
            }));
        }
    }
    Ok(None)
}

/// The determinant of one block.
pub fn determinant(
    system: &NonsingularSystem,
    features: &Features,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<Poly>> {
    Ok(minors(system, features, rng, budget)?.and_then(|mut minors| minors.polys.pop()))
}

/// Whether one gcd modulo a prime proves that no numerator shares more than a number with the denominator.
fn are_coprime(numerators: &[Poly], denominator: &Poly, rng: &mut Rng) -> bool {
    let field = &SmallField::random(rng);
    let image =
        |poly: &Poly| Univariate::new(shifted(poly, &vec![1; poly.total_degree() as usize + 1], field));
    let modulus = image(denominator);
    let times = |a: Univariate, b: Univariate| a.mul(&b, field).rem(&modulus, field);
    field.reduce(denominator.leading()) != 0
        && numerators
            .par_iter()
            .map(image)
            .reduce_with(times)
            .is_none_or(|all| modulus.gcd(&all, field).degree() == 0)
}

/// The wanted rows of A^-1 B.
pub fn solve(
    system: &NonsingularSystem,
    features: &Features,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<Vec<Row<Fraction>>>> {
    let Some(Minors { sides, mut polys }) = minors(system, features, rng, budget)? else { return Ok(None) };
    let determinant = polys.pop().expect("the last minor");
    let (are_coprime, content) = (are_coprime(&polys, &determinant, rng), determinant.content().integer);
    let fraction = |numerator: &Poly| {
        if !are_coprime {
            return Fraction::new(numerator, &determinant, budget);
        }
        let common = Content { integer: numerator.integer_gcd(&content), powers: Vec::new() };
        Ok(Fraction::coprime(numerator.without(&common), determinant.without(&common)))
    };
    let mut found = polys.iter().try_par_map(fraction).collect::<Result<Vec<_>>>()?.into_iter();
    Ok(Some(sides.into_iter().map(|sides| sides.into_iter().zip(&mut found).collect()).collect()))
}
