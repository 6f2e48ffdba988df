//! Substitution on rational functions, forwards and backwards in turns.
//!
//! The values on the way can be far larger in one direction than in the other, as in a Bayesian network, and only
//! trying shows in which. The direction that seems nearer to its end has the turn.

use std::collections::BTreeMap;

use minora_budget::{Budget, ParallelMap, Result};
use minora_model::Matrix;
use minora_poly::{FactoredFraction, Poly};
use rayon::prelude::*;

use super::shortening::{scaled_terms, shortened};
use crate::row::Row;
use crate::substitution::{Relation, Source, Substitution};

/// The total weight below which a batch is not worth a second thread.
const PARALLEL_WEIGHT: u64 = 200;

/// A turn ends after relations of this total weight, which take a few milliseconds.
const TURN_WEIGHT: u64 = 100_000;

/// The forward direction runs alone for this much work for each term of a relation. Turning a term round takes a fifth of it.
const SOLO_WORK: u64 = 1000;

/// With this many rounds, values grow so long that merging relations costs little beside them. It is 10 times faster on
/// the retransmission protocol, which has 3,000 rounds and more.
const MANY_ROUNDS: usize = 512;

/// The backward direction has the turn only if it seems this many times nearer to its end. Where both are alike,
/// it then takes a few percent of the work.
const FORWARD_BIAS: f64 = 3.0;

/// Whatever the estimates say, a direction gets the other's work divided by this.
const MIN_SHARE: u64 = 16;

/// Backwards, each value has a component for each wanted unknown. It is tried with up to this many for each side.
const MAX_WANTED_PER_SIDE: usize = 4;

type Value = Row<FactoredFraction>;
type Relations = [Option<Relation<FactoredFraction>>];

/// Maps jobs, in parallel if they are heavy enough.
pub fn map_jobs<T: Send, U: Send>(
    jobs: Vec<T>,
    weight: u64,
    job: impl Fn(T) -> Result<U> + Send + Sync,
) -> Result<Vec<U>> {
    if weight < PARALLEL_WEIGHT {
        jobs.into_iter().map(job).collect()
    } else {
        jobs.into_iter().try_par_map(job).collect()
    }
}

/// A substitution in progress. It goes in rounds of relations that do not depend on each other, and frees each value
/// after its last use.
struct Sweep<'a> {
    rounds: Vec<Vec<(usize, &'a Relation<FactoredFraction>)>>,
    /// The current round, and how many of its relations are done.
    next: (usize, usize),
    reads: Vec<usize>,
    values: Vec<Value>,
    weights: Vec<u64>,
    /// After each turn, the work so far and the rounds done, with their fraction.
    history: Vec<(u64, f64)>,
}

impl<'a> Sweep<'a> {
    fn new(relations: &'a Relations, outputs: &[usize]) -> Self {
        let (mut depths, mut reads) = (vec![0; relations.len()], vec![0; relations.len()]);
        let mut rounds = Vec::<Vec<_>>::new();
        outputs.iter().for_each(|&output| reads[output] += 1);
        for (index, relation) in relations.iter().enumerate() {
            let Some(relation) = relation else { continue };
            relation.inputs().for_each(|input| reads[input] += 1);
            depths[index] = relation.inputs().map(|input| depths[input] + 1).max().unwrap_or(0);
            rounds.resize(rounds.len().max(depths[index] + 1), Vec::new());
            rounds[depths[index]].push((index, relation));
        }
        Self {
            rounds,
            next: (0, 0),
            reads,
            values: vec![Row::new(); relations.len()],
            weights: vec![0; relations.len()],
            history: vec![(0, 0.0)],
        }
    }

    fn is_done(&self) -> bool {
        self.next.0 == self.rounds.len()
    }

    fn spent(&self) -> u64 {
        self.history[self.history.len() - 1].0
    }

    /// The work of the remaining rounds, at the pace of the last quarter of the work so far.
    fn remaining_work(&self) -> f64 {
        let (spent, done) = self.history[self.history.len() - 1];
        let recent = self.history.partition_point(|turn| turn.0 <= spent - spent / 4) - 1;
        let (earlier, done_earlier) = self.history[recent];
        (spent - earlier) as f64 * (self.rounds.len() as f64 - done) / (done - done_earlier).max(f64::EPSILON)
    }

    /// Evaluates some relations of the current round.
    fn turn(&mut self, budget: &Budget) -> Result<()> {
        let (round, before) = (&self.rounds[self.next.0], budget.spent());
        budget.progress("substituting", self.next.0, self.rounds.len());
        let (mut jobs, mut total) = (Vec::new(), 0);
        for &(index, relation) in &round[self.next.1..] {
            if total > TURN_WEIGHT && jobs.len() >= 4 * rayon::current_num_threads() {
                break;
            }
            total += relation.inputs().map(|input| self.weights[input]).sum::<u64>();
            jobs.push((index, relation));
        }
        let job =
            |(_, relation)| evaluate(relation, &self.values, budget).map(|value| (weigh(&value), value));
        let (found, mut unread) = (map_jobs(jobs.clone(), total, job)?, Vec::new());
        self.next.1 += jobs.len();
        for ((index, relation), (weight, value)) in jobs.into_iter().zip(found) {
            (self.weights[index], self.values[index]) = (weight, value);
            for input in relation.inputs() {
                self.reads[input] -= 1;
                unread.extend((self.reads[input] == 0).then(|| std::mem::take(&mut self.values[input])));
            }
        }
        if total > TURN_WEIGHT / 10 {
            unread.into_par_iter().for_each(drop);
        }
        let done = self.next.0 as f64 + self.next.1 as f64 / round.len() as f64;
        if self.next.1 == round.len() {
            self.next = (self.next.0 + 1, 0);
        }
        self.history.push((self.spent() + budget.spent() - before, done));
        Ok(())
    }

    fn values_of(mut self, outputs: &[usize]) -> Vec<Value> {
        outputs.iter().map(|&output| std::mem::take(&mut self.values[output])).collect()
    }
}

/// The values of the outputs, each with a component for some of the `sides`.
pub fn substitute(
    substitution: &Substitution<FactoredFraction>,
    sides: usize,
    budget: &Budget,
) -> Result<Vec<Value>> {
    let mut forwards = Sweep::new(&substitution.relations, &substitution.outputs);
    let short =
        (forwards.rounds.len() >= MANY_ROUNDS).then(|| shortened(substitution, budget)).transpose()?;
    if let Some(short) = &short {
        forwards = Sweep::new(&short.relations, &short.outputs);
    }
    let substitution @ Substitution { relations, outputs, .. } = short.as_ref().unwrap_or(substitution);
    let terms: usize = relations.iter().flatten().map(|relation| relation.terms.len()).sum();
    let has_rival = outputs.len() <= MAX_WANTED_PER_SIDE * sides;
    let solo_work = if has_rival { SOLO_WORK * (terms * sides) as u64 } else { u64::MAX };
    while !forwards.is_done() && forwards.spent() < solo_work {
        forwards.turn(budget)?;
    }
    if forwards.is_done() {
        return Ok(forwards.values_of(outputs));
    }
    let (reversed, ends) = substitution.transposed(sides, &Poly::one().into());
    let mut backwards = Sweep::new(&reversed, &ends);
    while !forwards.is_done() && !backwards.is_done() {
        let seems_nearer = FORWARD_BIAS * backwards.remaining_work() < forwards.remaining_work();
        let [favourite, other] =
            if seems_nearer { [&mut backwards, &mut forwards] } else { [&mut forwards, &mut backwards] };
        if other.spent() < favourite.spent() / MIN_SHARE { other } else { favourite }.turn(budget)?;
    }
    budget.note(|| {
        let (work, winner) = ([&forwards, &backwards].map(Sweep::spent), usize::from(backwards.is_done()));
        let direction = ["forwards", "backwards"][winner];
        format!(
            "substitution ended {direction}, after {} units of work, and {} the other way",
            work[winner],
            work[1 - winner]
        )
    });
    Ok(if forwards.is_done() {
        forwards.values_of(outputs)
    } else {
        Matrix::new(backwards.values_of(&ends), outputs.len()).transposed().into_rows()
    })
}

fn weigh(value: &Value) -> u64 {
    value.iter().map(|(_, component)| 10 + component.weight()).sum()
}

fn evaluate(relation: &Relation<FactoredFraction>, values: &[Value], budget: &Budget) -> Result<Value> {
    let (terms, minus_one) = (scaled_terms(relation, budget)?, FactoredFraction::from(Poly::from(-1)));
    let mut sums = BTreeMap::<usize, Vec<(&FactoredFraction, &FactoredFraction)>>::new();
    for (source, coefficient) in &terms {
        match *source {
            Source::Side(side) => sums.entry(side).or_default().push((coefficient, &minus_one)),
            Source::Relation(input) => values[input]
                .iter()
                .for_each(|(side, value)| sums.entry(*side).or_default().push((coefficient, value))),
        }
    }
    let weight = relation.inputs().map(|input| weigh(&values[input])).sum();
    let mut row = map_jobs(sums.into_iter().collect(), weight, |(side, pairs)| {
        Ok((side, FactoredFraction::sum_of_products(&pairs, budget)?))
    })?;
    row.retain(|(_, value)| !value.is_zero());
    Ok(row)
}
