//! Evaluates the rows of an input, in parallel where there are many.

use itertools::Itertools;
use minora_poly::{Fraction, Poly};
use rayon::prelude::*;

use crate::Place;
use crate::error::Result;
use crate::evaluate::Evaluator;
use crate::form::Form;
use crate::scope::Scope;
use crate::token::{Kind, Span};

/// Tokens that one thread evaluates at a time.
const PIECE_TOKENS: usize = 1 << 16;

pub fn equations(
    scope: &Scope,
    equations: &[[Span; 2]],
    divisors: &mut Vec<(Poly, Place)>,
) -> Result<Vec<Form>> {
    rows(scope, equations, divisors, |evaluator, sides| evaluator.equation(sides))
}

pub fn matrix(scope: &Scope, cells: &[Vec<Span>], divisors: &mut Vec<(Poly, Place)>) -> Result<Vec<Form>> {
    let is_zero = |cell: &Span| cell.len() == 1 && scope.tokens.list[cell.start].kind == Kind::Integer(0);
    rows(scope, cells, divisors, |evaluator, cells| {
        let entries = cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| !is_zero(cell))
            .map(|(column, cell)| Ok((column, evaluator.scalar(cell)?)));
        entries.filter_ok(|entry: &(usize, Fraction)| !entry.1.is_zero()).collect()
    })
}

/// Of several faults, the first is reported.
fn rows<T: Sync>(
    scope: &Scope,
    rows: &[T],
    divisors: &mut Vec<(Poly, Place)>,
    row: impl Fn(&mut Evaluator, &T) -> Result<Form> + Sync,
) -> Result<Vec<Form>> {
    let piece = |rows: &[T]| {
        let mut evaluator = Evaluator::new(scope);
        let forms: Result<Vec<Form>> = rows.iter().map(|each| row(&mut evaluator, each)).collect();
        forms.map(|forms| (forms, evaluator.divisors))
    };
    let run = |pieces: usize| {
        rows.par_chunks(rows.len().div_ceil(pieces).max(1)).with_max_len(1).map(piece).collect::<Vec<_>>()
    };
    let pieces = (scope.tokens.list.len() / PIECE_TOKENS).clamp(1, 8 * rayon::current_num_threads());
    let calls = || scope.calls.lock().expect("no holder of the lock panics");
    let known = calls().clone();
    let mut results = run(pieces);
    // Calls are numbered as they are met, so threads must not race for them.
    if pieces > 1 && calls().list.len() > known.list.len() {
        *calls() = known;
        results = run(1);
    }
    let mut all = Vec::with_capacity(rows.len());
    for result in results {
        let (forms, more) = result?;
        all.extend(forms);
        divisors.extend(more);
    }
    Ok(all)
}
