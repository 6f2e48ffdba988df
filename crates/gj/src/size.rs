//! Refuses an expansion that cannot fit, from a lower bound on its terms.
//!
//! Some parameters y enter a matrix as M + sum (y - y0) u v', perhaps as reciprocals: conductances, probabilities, entries of
//! their own. The determinant is then det M * det(I + (Y - Y0) K), with K = V' M^-1 U, and has degree 1 in each. Its terms in
//! those are the leaves of a tree that asks of each y whether it occurs. A random path down that tree costs one
//! elimination of K, and 2 to the power of its forks has the number of leaves as its mean. The other parameters only add terms.
//!
//! The size of a tree from random paths: Knuth, *Estimating the Efficiency of Backtrack Programs*, 1975.

use std::collections::BTreeMap;

use itertools::Itertools;
use minora_budget::{Budget, Result, Stop};
use minora_det::diagonal_blocks;
use minora_model::Matrix;
use minora_modular::{Field, Rng};
use minora_poly::Fraction;

use crate::{Context, Echelon, Probe};

/// No term takes fewer bytes than this: a word of exponents and a word for its coefficient.
const TERM_BYTES: f64 = 16.0;

/// The memory that is assumed where there is no limit.
const UNLIMITED_BYTES: u64 = 1 << 44;

/// An answer is refused if most of `PATHS` paths give over `MARGIN` times the terms that fit. By Markov's inequality, that
/// happens to one that fits with a chance below (4/8 * 7/8)^(41/2), or 1 in 20 million.
const PATHS: usize = 41;
const MARGIN: f64 = 8.0;

/// A first path that gives this many times fewer terms ends the estimate.
const HOPELESS: f64 = 1000.0;

/// Fewer parameters than the first number give no terms that are worth counting, and only as many as the second are used.
pub const MIN_PARAMETERS: usize = 24;
const MAX_PARAMETERS: usize = 300;

/// The most parameters that are tried.
const MAX_TRIED: usize = 3 * MAX_PARAMETERS;

/// The paths of a rough estimate, and the forks that each is followed for.
const ROUGH_PATHS: u32 = 12;
const ROUGH_FORKS: u32 = 20;

/// K, and the value of each parameter y0.
struct Kernel {
    rows: Vec<Vec<u64>>,
    values: Vec<u64>,
    field: Field,
}

type Vector = Vec<(usize, u64)>;

/// A parameter that changes the matrix by (y - `value`) u v'.
struct RankOne {
    value: u64,
    u: Vector,
    v: Vector,
}

/// The changes of some entries, as u v' if they have rank one.
fn factored(changes: &[(usize, usize, u64)], field: &Field) -> Option<[Vector; 2]> {
    let &(row, column, first) = changes.first()?;
    let u =
        changes.iter().filter(|change| change.1 == column).map(|change| (change.0, change.2)).collect_vec();
    let v = changes
        .iter()
        .filter(|change| change.0 == row)
        .map(|c| (c.1, field.mul(c.2, field.inv(first))))
        .collect_vec();
    let product = u.iter().cartesian_product(&v).map(|(u, v)| (u.0, v.0, field.mul(u.1, v.1)));
    product.eq(changes.iter().copied()).then_some([u, v])
}

/// The parameters that enter with rank one, and whose changes add up.
fn rank_ones(matrix: &Matrix<Fraction>, probe: &Probe, rng: &mut Rng) -> Option<Vec<RankOne>> {
    let (field, mut places) = (&probe.field, BTreeMap::<usize, Vec<(usize, usize, &Fraction)>>::new());
    for (row, entries) in matrix.rows().iter().enumerate() {
        for (column, entry) in entries {
            entry
                .variables()
                .unique()
                .for_each(|variable| places.entry(variable).or_default().push((row, *column, entry)));
        }
    }
    // `all` has the parameters so far at other values.
    let (mut found, mut all, mut one) = (Vec::new(), probe.clone(), probe.clone());
    let mut places =
        places.into_iter().filter(|(_, places)| places.len() <= 4 * matrix.width()).collect_vec();
    // Neighbours tend to share a row, and so to exclude each other from a term.
    if places.len() > MAX_PARAMETERS {
        Rng::with_seed(0).shuffle(&mut places);
    }
    for (variable, places) in places.into_iter().take(MAX_TRIED) {
        let (start, [first, second]) = (probe.point[variable], [(); 2].map(|()| field.element(rng)));
        let changes = |point: &mut Probe, value: u64| {
            let before = places.iter().map(|place| point.value(place.2)).collect::<Option<Vec<_>>>()?;
            point.point[variable] = value;
            let after = places.iter().map(|place| point.value(place.2)).collect::<Option<Vec<_>>>();
            point.point[variable] = start;
            Some(after?.into_iter().zip(before).map(|(after, before)| field.sub(after, before)).collect_vec())
        };
        let (alone, among_others) = (changes(&mut one, first)?, changes(&mut all, second)?);
        for y in [|_: &Field, x: u64| x, |field: &Field, x: u64| field.inv(x)] {
            let slopes = |changes: &[u64], x: u64| {
                let scale = field.inv(field.sub(y(field, x), y(field, start)));
                places
                    .iter()
                    .zip(changes)
                    .map(|(place, &change)| (place.0, place.1, field.mul(change, scale)))
                    .collect_vec()
            };
            let own = slopes(&alone, first);
            if let Some([u, v]) = factored(&own, field).filter(|_| own == slopes(&among_others, second)) {
                all.point[variable] = second;
                found.push(RankOne { value: y(field, start), u, v });
                break;
            }
        }
        if found.len() == MAX_PARAMETERS {
            break;
        }
    }
    Some(found)
}

/// The number of forks on a random path, or at least `enough`.
fn forks(mut kernel: Vec<Vec<u64>>, values: &[u64], enough: u32, field: &Field, rng: &mut Rng) -> u32 {
    let mut forks = 0;
    while let Some(mut row) = kernel.pop().filter(|_| forks < enough) {
        let (own, start) = (row.pop().expect("the kernel is square"), values[kernel.len()]);
        // The Schur complement's scale if y occurs, and if it does not.
        let without = field.div(field.neg(start), field.sub(1, field.mul(start, own)));
        let choices = field.div(1, own).into_iter().chain(without).collect_vec();
        forks += choices.len() as u32 - 1;
        let scale = field.neg(choices[rng.usize(..choices.len())]);
        for other in &mut kernel {
            let factor = field.mul(other.pop().expect("the kernel is square"), scale);
            if factor != 0 {
                other
                    .iter_mut()
                    .zip(&row)
                    .for_each(|(entry, &above)| *entry = field.mul_add(*entry, factor, above));
            }
        }
    }
    forks
}

/// An estimate of log2 of the terms of det(I + (Y - Y0) K), if that is most likely over `limit`.
fn bits_over(Kernel { rows, values, field }: &Kernel, limit: f64, budget: &Budget) -> Result<Option<f64>> {
    let (size, rng, enough) = (rows.len(), &mut Rng::with_seed(0), limit.ceil() as u32);
    let mut path = |enough: u32| {
        budget.spend(size.pow(3) as u64).map(|()| forks(rows.clone(), values, enough, field, rng))
    };
    let first = f64::from(path(u32::MAX)?);
    if first < limit - HOPELESS.log2() {
        return Ok(None);
    }
    let mut votes = [0, 0];
    while votes.iter().all(|&count| 2 * count < PATHS) {
        votes[usize::from(path(enough)? >= enough)] += 1;
    }
    let mean = (first.exp2() + f64::from(path(u32::MAX)?).exp2() + f64::from(path(u32::MAX)?).exp2()) / 3.0;
    Ok((votes[1] > votes[0]).then(|| mean.log2().max(limit)))
}

/// log2 of the terms from which an estimate refuses.
fn limit_bits(context: &Context) -> f64 {
    (context.budget.memory_limit().unwrap_or(UNLIMITED_BYTES) as f64 / TERM_BYTES * MARGIN).log2()
}

/// Whether an estimate could refuse a matrix at all.
pub fn may_be_too_large(matrix: &Matrix<Fraction>, context: &Context) -> bool {
    let terms =
        |row: &Vec<(usize, Fraction)>| row.iter().map(|entry| entry.1.numerator().len()).sum::<usize>();
    let products = || matrix.rows().iter().map(|row| (terms(row) as f64).log2()).sum::<f64>();
    context.relations.is_none()
        && context.variables as f64 >= limit_bits(context)
        && products() >= limit_bits(context)
}

/// A K for each factor of the determinant that has `least` parameters or more, with the values of those. Given [A | b] and
/// an unknown, they are the factors of that unknown's reduced denominator.
fn kernels(
    matrix: &Matrix<Fraction>,
    unknown: Option<usize>,
    least: f64,
    context: &Context,
) -> Result<Vec<Kernel>> {
    let (budget, size, mut rng) = (context.budget, matrix.height(), context.rng("size"));
    let probe = Probe::random(context.variables, &mut rng);
    let (field, parts) = (probe.field, rank_ones(matrix, &probe, &mut rng).unwrap_or_default());
    let Some(values) = probe.matrix(matrix).filter(|_| parts.len() as f64 >= least) else {
        return Ok(Vec::new());
    };
    let (width, mut rows) = (values.width(), values.into_rows());
    for (index, part) in parts.iter().enumerate() {
        part.u.iter().for_each(|&(row, entry)| rows[row].push((width + index, entry)));
    }
    let Some(echelon) = Echelon::full_rank(field, &Matrix::new(rows, width + parts.len()), size, budget)?
    else {
        return Ok(Vec::new());
    };
    // M^-1 times a column, and then -1 for that column itself.
    let solved = |column: usize| {
        let mut vector = vec![0; width + parts.len()];
        vector[column] = field.neg(1);
        echelon.back_substitute(&mut vector);
        vector
    };
    let dot = |v: &Vector, x: &[u64]| v.iter().fold(0, |sum, &(at, entry)| field.mul_add(sum, entry, x[at]));
    let (solution, mut columns, mut kept) = (unknown.map(|_| solved(size)), Vec::new(), Vec::new());
    for (index, part) in parts.iter().enumerate() {
        budget.spend(10 * matrix.non_zeros() as u64)?;
        let column = solved(width + index);
        // A parameter that the unknown does not depend on is in a factor that cancels.
        if unknown
            .zip(solution.as_ref())
            .is_none_or(|(unknown, x)| column[unknown] != 0 && dot(&part.v, x) != 0)
        {
            kept.push(index);
        }
        let entries = parts.iter().enumerate().map(|(other, own)| (other, dot(&own.v, &column)));
        columns.push(entries.filter(|entry| entry.1 != 0).collect());
    }
    let kernel = Matrix::new(columns, parts.len()).select(&kept, &kept);
    let mut pattern = kernel.filter_map(|_| Some(())).into_rows();
    for (index, row) in pattern.iter_mut().enumerate() {
        row.extend(kernel.get(index, index).is_none().then_some((index, ())));
    }
    let blocks = diagonal_blocks(&Matrix::new(pattern, kept.len()), 0..kept.len()).unwrap_or_default();
    let of_block = |own: &[usize]| Kernel {
        rows: own
            .iter()
            .map(|&i| own.iter().map(|&j| kernel.get(i, j).copied().unwrap_or(0)).collect())
            .collect(),
        values: own.iter().map(|&at| parts[kept[at]].value).collect(),
        field,
    };
    Ok(blocks
        .iter()
        .filter(|block| block.columns.len() as f64 >= least)
        .map(|block| of_block(&block.columns))
        .collect())
}

/// Stops if the determinant of a square matrix has a factor that is too large to expand. Given [A | b] and an unknown,
/// it stops if that unknown's reduced denominator has one.
pub fn ensure_fits(matrix: &Matrix<Fraction>, unknown: Option<usize>, context: &Context) -> Result<()> {
    let limit = limit_bits(context);
    for kernel in kernels(matrix, unknown, limit, context)? {
        if let Some(bits) = bits_over(&kernel, limit, context.budget)? {
            return Err(Stop::TooLarge { digits: (bits * std::f64::consts::LOG10_2) as u32 });
        }
    }
    Ok(())
}

/// A rough log2 of the terms of an unknown's denominator, given [A | b]. It is the same for every seed, and ends near 20.
pub fn term_bits(matrix: &Matrix<Fraction>, unknown: usize, context: &Context) -> Result<f64> {
    let bits = |Kernel { rows, values, field }: &Kernel| {
        let rng = &mut Rng::with_seed(0);
        let leaves = (0..ROUGH_PATHS).map(|_| 1u64 << forks(rows.clone(), values, ROUGH_FORKS, field, rng));
        (leaves.sum::<u64>() as f64 / f64::from(ROUGH_PATHS)).log2()
    };
    Ok(kernels(matrix, Some(unknown), 0.0, context)?.iter().map(bits).sum())
}
