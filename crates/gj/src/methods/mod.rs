//! The methods that expand a nonsingular system, behind three functions.

mod choice;
mod coefficients;
mod cramer;
mod features;
mod interpolate;
mod numbers;
mod pencil;
mod recorder;
mod recording;
mod schur;
mod shortening;
mod sparse;
mod sweep;
mod tearing;
mod transforms;

use choice::Ranking;
use coefficients::Probed;
use cramer::{cramer, lowest_terms};
pub use features::Features;
use interpolate::Recorded;
use minora_budget::{Budget, ParallelMap, Result};
use minora_model::Method;
use minora_modular::Rng;
use minora_numeric::Sizes;
use minora_poly::{Fraction, Poly};
use numbers::{as_integers, as_pencil, dense_unless_sparse_is_faster};
pub use recording::Recording;
use schur::NumericPart;

use crate::nonsingular::NonsingularSystem;
use crate::row::Row;
use crate::{Context, Probe, Truncation};

/// Whether the modular methods for numbers may be used. They count as interpolation, in no variable.
fn allows_numeric_methods(system: &NonsingularSystem, context: &Context) -> bool {
    context.method == Method::Interpolate
        || context.method == Method::Auto && system.size() > choice::MAX_TINY_ORDER
}

/// Runs `general` on what is left of a system without its numeric part, if it has one, or else on all of it.
fn after_numbers<T>(
    system: &NonsingularSystem,
    rng: &mut Rng,
    context: &Context,
    general: impl Fn(&NonsingularSystem, &mut Rng, &Context) -> Result<T>,
) -> Result<T> {
    let whole = |rng: &mut Rng, budget: &Budget| general(system, rng, &Context { budget, ..*context });
    if choice::is_nearly_triangular(system) {
        return whole(rng, context.budget);
    }
    let Some(part) = NumericPart::of(system, rng, context.budget)? else { return whole(rng, context.budget) };
    dense_unless_sparse_is_faster(
        system,
        || part.work(),
        rng,
        context.budget,
        whole,
        |rng| general(part.eliminate(rng, context.budget)?.as_ref().unwrap_or(system), rng, context),
    )
}

/// The wanted rows of A^-1 B.
pub fn solve(system: &NonsingularSystem, rng: &mut Rng, context: &Context) -> Result<Vec<Row<Fraction>>> {
    if !allows_numeric_methods(system, context) {
        return solve_in_general(system, rng, context);
    }
    let Some(matrix) = as_integers(&system.matrix) else {
        return after_numbers(system, rng, context, solve_in_general);
    };
    let general =
        |rng: &mut Rng, budget: &Budget| solve_in_general(system, rng, &Context { budget, ..*context });
    dense_unless_sparse_is_faster(
        system,
        || Sizes::new(&matrix).work(),
        rng,
        context.budget,
        general,
        |rng| numbers::solve(&matrix, &system.wanted, rng, context.budget),
    )
}

/// The series of the wanted rows of A^-1 B. Where interpolation is not the favourite, they come from the fractions.
pub fn series(
    system: &NonsingularSystem,
    truncation: Truncation,
    probe: &Probe,
    rng: &mut Rng,
    context: &Context,
) -> Result<Vec<Row<Probed>>> {
    let features = Features::new(&system.matrix);
    let (ranking, recorded) = probed_ranking(system, &features, rng, context)?;
    if interpolates(ranking, context) {
        let recording = recorded.map_or_else(
            || Recording::nonsingular(system, rng, context.budget),
            |recorded| Ok(recorded.recording),
        )?;
        if let Some(rows) = coefficients::solve(&recording, truncation, features.degree, probe, rng, context)?
        {
            return Ok(rows);
        }
    }
    let series =
        |(side, entry): (usize, Fraction)| Ok((side, (truncation.of(&entry, context)?, probe.value(&entry))));
    solve(system, rng, context)?
        .into_iter()
        .try_par_map(|row| row.into_iter().try_par_map(series).collect())
        .collect()
}

/// Whether interpolation is asked for, or is the favourite.
fn interpolates(ranking: Ranking, context: &Context) -> bool {
    Method::Interpolate == if context.method == Method::Auto { ranking.favourite() } else { context.method }
}

/// Transforms count as interpolation, and leave no samples for a checkpoint or a cluster.
fn may_transform(system: &NonsingularSystem, features: &Features, context: &Context) -> bool {
    matches!(context.method, Method::Auto | Method::Interpolate)
        && context.sampler.is_plain()
        && transforms::suits(system, features)
}

/// The ranking of the methods, and the recording if a probe of the answer needed one.
fn probed_ranking<'a>(
    system: &NonsingularSystem,
    features: &Features,
    rng: &mut Rng,
    context: &Context<'a>,
) -> Result<(Ranking, Option<Recorded<'a>>)> {
    let (ranking, budget) = (choice::ranking(system, features), context.budget);
    if context.method == Method::Auto
        && ranking.is_in_doubt
        && let Some(recorded) = budget
            .within(choice::probe_work(system), |inner| Recorded::new(system, context.sampler, rng, inner))?
    {
        return Ok((ranking.after_probe(&recorded, features, rng, budget)?, Some(recorded)));
    }
    Ok((ranking, None))
}

fn solve_in_general(
    system: &NonsingularSystem,
    rng: &mut Rng,
    context: &Context,
) -> Result<Vec<Row<Fraction>>> {
    let (features, mut rng) = (Features::new(&system.matrix), rng.fork());
    if may_transform(system, &features, context)
        && let Some(rows) = transforms::solve(system, &features, &mut rng, context.budget)?
    {
        return Ok(rows);
    }
    let (ranking, recorded) = probed_ranking(system, &features, &mut rng, context)?;
    if interpolates(ranking, context)
        && context.sampler.is_plain()
        && let Some(rows) = pencil::solve(system, &features, &mut rng, context.budget)?
    {
        return Ok(rows);
    }
    let record = |rng: &mut Rng, budget: &Budget| Recorded::new(system, context.sampler, rng, budget);
    choice::run(system, &features, ranking, &[], context, |method, budget| match method {
        Method::Sparse => sparse::solve(system, budget),
        Method::Interpolate => {
            let rng = &mut rng.clone();
            let own = recorded.is_none().then(|| record(rng, budget)).transpose()?;
            let recorded = recorded.as_ref().or(own.as_ref()).expect("one of the two");
            interpolate::solve(system, recorded, &features, context.sampler, rng, budget)
        }
        _ => lowest_terms(cramer(system, method, budget)?, budget),
    })
}

/// The determinant of a system of one block. If it is to be certified, only exact methods are used.
pub fn determinant(system: &NonsingularSystem, rng: &mut Rng, context: &Context) -> Result<Poly> {
    if context.certify || !allows_numeric_methods(system, context) {
        return determinant_in_general(system, rng, context);
    }
    let general =
        |rng: &mut Rng, budget: &Budget| determinant_in_general(system, rng, &Context { budget, ..*context });
    let budget = context.budget;
    if let Some(matrix) = as_integers(&system.matrix) {
        dense_unless_sparse_is_faster(
            system,
            || Sizes::new(&matrix).work(),
            rng,
            budget,
            general,
            |rng| minora_numeric::determinant(&matrix, rng, budget).map(Poly::constant),
        )
    } else if let Some((pencil, variable)) = as_pencil(&system.matrix) {
        dense_unless_sparse_is_faster(
            system,
            || Sizes::new(&pencil).pencil_work(),
            rng,
            budget,
            general,
            |rng| numbers::pencil_determinant(&pencil, variable, rng, budget),
        )
    } else {
        after_numbers(system, rng, context, determinant_in_general)
    }
}

fn determinant_in_general(system: &NonsingularSystem, rng: &mut Rng, context: &Context) -> Result<Poly> {
    let (features, rng) = (Features::new(&system.matrix), rng.fork());
    if !context.certify
        && may_transform(system, &features, context)
        && let Some(found) = transforms::determinant(system, &features, &mut rng.clone(), context.budget)?
    {
        return Ok(found);
    }
    let excluded = if context.certify { &[Method::Interpolate][..] } else { &[] };
    choice::run(system, &features, choice::ranking(system, &features), excluded, context, |method, budget| {
        match method {
            Method::Sparse => system.rescaled(sparse::determinant(system, budget)?, budget),
            Method::Interpolate => {
                interpolate::determinant(system, &features, context.sampler, &mut rng.clone(), budget)
            }
            _ => system.rescaled(cramer(system, method, budget)?.determinant, budget),
        }
    })
}
