//! Hands a system of degree one in one parameter to lifting in that parameter, where its elimination is costly.

use minora_budget::{Budget, ParallelMap, Result};
use minora_model::Matrix;
use minora_modular::{Field, Pattern, Rng};
use minora_numeric::{PencilSystem, Sizes};
use minora_poly::{Fraction, Int, Poly};

use super::features::Features;
use super::numbers::{as_pencil, in_one_variable};
use crate::lu::{Arithmetic, MulAdd, Step, eliminate};
use crate::nonsingular::NonsingularSystem;
use crate::row::Row;

/// Below these degrees, replaying the elimination fills its lanes once or twice. Above them, the dense matrices take 200 MB.
const DEGREES: std::ops::RangeInclusive<u64> = 64..=4000;

/// The centres that are tried. A chain is often singular at 0, and seldom at 1 too.
const CENTRES: std::ops::Range<u32> = 0..4;

/// A replay does this many products of an elimination in a unit of work.
const REPLAYED_PER_WORK: u64 = 4;

/// Residues in which a sum that cancels stays an entry, so that the pattern holds for every prime.
struct Structural(Field);

impl Arithmetic for Structural {
    type Value = u64;
    const PIVOT_SEARCH_WIDTH: usize = 3;

    fn is_last_resort(value: &u64) -> bool {
        *value == 0
    }

    fn negated_inverse(&mut self, &value: &u64) -> Result<u64> {
        Ok(if value == 0 { 0 } else { self.0.neg(self.0.inv(value)) })
    }

    fn mul_add_all(&mut self, jobs: Vec<MulAdd<u64>>) -> Result<Vec<Option<u64>>> {
        Ok(jobs.into_iter().map(|(sum, &a, &b)| Some(self.0.mul_add(sum.unwrap_or(0), a, b))).collect())
    }
}

/// The wanted rows of A^-1 b, if [A | b] is a pencil and lifting is cheaper than a replay at each point.
pub fn solve(
    system: &NonsingularSystem,
    features: &Features,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<Vec<Row<Fraction>>>> {
    let most_products: u64 = system.blocks.iter().map(|block| (block.rows.len() as u64).pow(3) / 3).sum();
    let may_pay = system.sides.len() == 1
        && DEGREES.contains(&features.degree)
        && most_products > features.degree.pow(2);
    let Some((pencil, variable)) = may_pay.then(|| as_pencil(&system.matrix)).flatten() else {
        return Ok(None);
    };
    let ordered = CENTRES
        .into_iter()
        .find_map(|centre| ordered(&pencil, &system.wanted, centre, rng, budget).transpose());
    let pays = |lifted: &PencilSystem| {
        lifted.work() < features.degree * lifted.pattern.products() / REPLAYED_PER_WORK
    };
    let Some(lifted) = ordered.transpose()?.filter(pays) else { return Ok(None) };
    budget.note(|| {
        format!(
            "method interpolate by lifting, since an elimination needs {} products",
            lifted.pattern.products()
        )
    });
    let bits = Sizes::row_bits(&pencil) + system.size() as f64 / 2.0;
    let mut found = lifted.solve(bits, rng, budget)?;
    let denominator = in_one_variable(found.pop().expect("the last polynomial"), variable);
    let row = |coefficients: Vec<Int>| {
        let numerator: Poly = in_one_variable(coefficients, variable);
        Ok(if numerator.is_zero() {
            Row::new()
        } else {
            vec![(0, Fraction::new(&numerator, &denominator, budget)?)]
        })
    };
    found.into_iter().try_par_map(row).collect::<Result<_>>().map(Some)
}

/// The pencil [A | b] about a centre, in the order of a sparse elimination, unless it is singular there.
///
/// The right side becomes the column of one more unknown, whose own equation makes it -1.
fn ordered(
    pencil: &Matrix<Int>,
    wanted: &[usize],
    centre: u32,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<PencilSystem>> {
    let (size, field) = (pencil.height(), Field::random(rng));
    let (mut at_centre, mut slope) = (Vec::new(), Vec::new());
    for row in pencil.rows().iter().chain([&vec![(size, Int::from(-1))]]) {
        let (constant, linear) = row.split_at(row.partition_point(|entry| entry.0 <= size));
        let linear: Row<Int> = linear.iter().map(|(column, n)| (column - size - 1, n.clone())).collect();
        let mut sums: std::collections::BTreeMap<usize, Int> = constant.iter().cloned().collect();
        for (column, n) in &linear {
            let sum = sums.entry(*column).or_insert(Int::ZERO);
            *sum = &*sum + &(n * &Int::from(u64::from(centre)));
        }
        at_centre.push(Vec::from_iter(sums.into_iter().filter(|entry| !entry.1.is_zero())));
        slope.push(linear);
    }
    let residues = Matrix::new(at_centre.clone(), size + 1).filter_map(|n| Some(field.reduce(n)));
    let lu = eliminate(&mut Structural(field), residues, &vec![false; size + 1], budget)?;
    let Some(steps) = lu.map(|lu| lu.steps).filter(|steps| steps.iter().all(|step| step.pivot != 0)) else {
        return Ok(None);
    };
    let mut position = vec![0; size + 1];
    steps.iter().enumerate().for_each(|(at, step)| position[step.column] = at);
    let permuted = |rows: &[Row<Int>]| {
        let row = |step: &Step<u64>| rows[step.row].iter().map(|(j, n)| (position[*j], n.clone())).collect();
        steps.iter().map(row).collect()
    };
    let upper = |step: &Step<u64>| {
        let mut columns: Vec<u32> = step.upper.iter().map(|entry| position[entry.0] as u32).collect();
        columns.sort_unstable();
        columns
    };
    Ok(Some(PencilSystem {
        at_centre: permuted(&at_centre),
        slope: permuted(&slope),
        pattern: Pattern {
            lower: steps.iter().map(|step| step.lower.iter().map(|entry| entry.0 as u32).collect()).collect(),
            upper: steps.iter().map(upper).collect(),
        },
        centre,
        side: steps.iter().position(|step| step.row == size).expect("each row has a pivot"),
        wanted: wanted.iter().map(|&column| position[column]).collect(),
    }))
}
