//! The transitions out of one state.

use std::ops::Range;

use minora_model::Place;
use minora_poly::{Fraction, Poly};
use minora_source::{Fault, Result, fault};

use super::layout::Guard;
use super::program::{Command, Program, Reward};
use super::sieve::Guarded;
use crate::graph::{MAX_TRANSITIONS, Mark};
use crate::language::Evaluator;
use crate::values::{Id, ONE, ZERO, is_nearly_one};

/// The most transitions out of one state.
const MAX_SUCCESSORS: usize = MAX_TRANSITIONS / 10;

/// What a state shows that a note may be about.
#[derive(Clone, Copy, PartialEq)]
pub enum Oddity {
    Deadlock,
    /// Several commands of a DTMC are enabled, this one among them.
    Overlap(Place),
    /// The probabilities of this command add up to nearly 1.
    Rounded(Place),
}

/// States one after the other, each with a weight.
#[derive(Default)]
pub struct Weighted {
    pub words: Vec<u64>,
    pub weights: Vec<Id>,
}

/// One thread's room for the work.
pub struct Stepper<'a> {
    program: &'a Program,
    pub evaluator: Evaluator<'a>,
    /// Those of the variables, and then of the labels "init" and "deadlock".
    values: Vec<i64>,
    enabled: Vec<&'a Command>,
    /// For each action that can fire, its position and the range among `groups` of its modules' ranges among `enabled`.
    firing: Vec<(usize, Range<usize>)>,
    groups: Vec<Range<usize>>,
    /// The successors after the modules so far, and after one more.
    partial: [Weighted; 2],
    changes: Vec<(usize, u64, u64)>,
    /// Room for the candidates among the actions, and among commands or rewards.
    candidates: [Vec<usize>; 2],
    pub oddity: Option<Oddity>,
}

/// A limit is reported by the caller, who looks at the budget first.
fn stopped(_: minora_budget::Stop) -> Box<Fault> {
    fault::<()>(Place::default(), "a limit was reached", "raise it").unwrap_err()
}

impl<'a> Stepper<'a> {
    pub fn new(program: &'a Program, evaluator: Evaluator<'a>) -> Self {
        let (enabled, firing, groups, partial, changes, candidates) = Default::default();
        Self {
            program,
            evaluator,
            values: vec![0; program.layout.variables.len() + 2],
            enabled,
            firing,
            groups,
            partial,
            changes,
            candidates,
            oddity: None,
        }
    }

    #[inline]
    fn holds(&mut self, guard: &Guard, state: &[u64]) -> Result<bool> {
        if !guard.patterns.iter().all(|&(word, mask, bits)| state[word] & mask == bits) {
            return Ok(false);
        }
        for term in &guard.rest {
            if !self.evaluator.holds(term, &self.values)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn earned(&mut self, rewards: &Guarded<Reward>, state: &[u64]) -> Result<Id> {
        if rewards.items.is_empty() {
            return Ok(ZERO);
        }
        let (mut sum, mut room) = (ZERO, std::mem::take(&mut self.candidates[1]));
        for (guard, value) in rewards.sieve.candidates(state, &mut room).iter().map(|&at| &rewards.items[at])
        {
            if self.holds(guard, state)? {
                let value = self.evaluator.weight(value, &self.values)?;
                sum = self.evaluator.values.plus(sum, value).map_err(stopped)?;
            }
        }
        self.candidates[1] = room;
        Ok(sum)
    }

    /// Whether all rates of a command are 0 here. A fault in one counts only if the command fires.
    fn vanishes(&mut self, command: &Command) -> bool {
        command
            .updates
            .iter()
            .all(|update| self.evaluator.weight(&update.weight, &self.values).is_ok_and(|rate| rate == ZERO))
    }

    /// Finds the enabled commands, and gives the number of ways to choose among them.
    fn enable(&mut self, state: &[u64]) -> Result<u64> {
        let mut choices = 0u64;
        self.enabled.clear();
        self.firing.clear();
        self.groups.clear();
        let (program, [mut for_actions, mut for_commands]) =
            (self.program, std::mem::take(&mut self.candidates));
        for &position in program.sieve.candidates(state, &mut for_actions) {
            let (first, mut ways) = (self.groups.len(), 1u64);
            for commands in &program.actions[position].modules {
                let start = self.enabled.len();
                for command in
                    commands.sieve.candidates(state, &mut for_commands).iter().map(|&at| &commands.items[at])
                {
                    if self.holds(&command.guard, state)? && !(command.may_vanish && self.vanishes(command)) {
                        self.enabled.push(command);
                    }
                }
                ways = ways.saturating_mul((self.enabled.len() - start) as u64);
                if ways == 0 {
                    break;
                }
                self.groups.push(start..self.enabled.len());
            }
            self.firing.extend((ways > 0).then_some((position, first..self.groups.len())));
            choices = choices.saturating_add(ways);
        }
        self.candidates = [for_actions, for_commands];
        Ok(choices)
    }

    /// Adds the partial successors after each update of a command, and gives the sum of its weights.
    fn apply(&mut self, command: &Command) -> Result<Id> {
        let (layout, mut total) = (&self.program.layout, ZERO);
        for update in &command.updates {
            let weight = self.evaluator.weight(&update.weight, &self.values)?;
            if self.evaluator.values.is_negative(weight) {
                return fault(
                    command.place,
                    "a probability or a rate of this command is negative",
                    "check its constants",
                );
            } else if weight == ZERO {
                continue;
            }
            total = self.evaluator.values.plus(total, weight).map_err(stopped)?;
            self.changes.clear();
            for (variable, term, place) in &update.assignments {
                let (variable, value) =
                    (&layout.variables[*variable], self.evaluator.integer(term, &self.values)?);
                let Some(bits) = variable.bits(value) else {
                    let message = format!(
                        "`{}` becomes {value}, which is out of its range {}..{}",
                        variable.name, variable.range[0], variable.range[1]
                    );
                    return fault(*place, message, "widen the range, or narrow the guard");
                };
                self.changes.push((variable.word, variable.mask, bits));
            }
            let [before, after] = &mut self.partial;
            if after.weights.len() + before.weights.len() > MAX_SUCCESSORS {
                return fault(
                    command.place,
                    format!("a state has over {MAX_SUCCESSORS} transitions"),
                    "make the model smaller",
                );
            }
            for (words, &own) in before.words.chunks_exact(layout.words()).zip(&before.weights) {
                let start = after.words.len();
                after.words.extend_from_slice(words);
                self.changes.iter().for_each(|&(word, mask, bits)| {
                    after.words[start + word] = after.words[start + word] & !mask | bits
                });
                after.weights.push(self.evaluator.values.times(own, weight).map_err(stopped)?);
            }
        }
        if total != ONE && !self.program.is_continuous {
            if !is_nearly_one(&self.evaluator.values.value(total)) {
                return fault(
                    command.place,
                    "the probabilities of this command do not sum to 1",
                    "write the last as 1 minus the others, or tie parameters as in --at q=1-p",
                );
            }
            self.oddity = Some(Oddity::Rounded(command.place));
        }
        Ok(total)
    }

    /// Adds the transitions out of a state, if it is open. Gives its mark and its reward.
    pub fn step(&mut self, state: &[u64], is_initial: bool, out: &mut Weighted) -> Result<(Mark, Id)> {
        let (program, count, first) = (self.program, self.program.layout.variables.len(), out.weights.len());
        program.layout.unpack(state, &mut self.values);
        let choices = self.enable(state)?;
        (self.values[count], self.values[count + 1], self.oddity) =
            (is_initial.into(), (choices == 0).into(), None);
        for (condition, expected, mark) in
            [(&program.goal, true, Mark::Goal), (&program.path, false, Mark::Barred)]
        {
            if let Some(condition) = condition
                && self.evaluator.holds(condition, &self.values)? == expected
            {
                return Ok((mark, ZERO));
            }
        }
        let mut share = ONE;
        if choices > 1 && !program.is_continuous {
            share = self.evaluator.values.id(Fraction::coprime(Poly::one(), Poly::constant(choices.into())));
            self.oddity =
                Some(Oddity::Overlap(self.enabled[self.groups[self.firing[0].1.start].start].place));
        }
        let mut reward = self.earned(&program.rewards, state)?;
        for at in 0..self.firing.len() {
            let ((position, groups), mut rate) = (self.firing[at].clone(), share);
            let (earned, [start, _]) =
                (self.earned(&program.actions[position].rewards, state)?, &mut self.partial);
            start.words.clear();
            start.weights.clear();
            start.words.extend_from_slice(state);
            start.weights.push(share);
            for group in groups {
                self.partial[1].words.clear();
                self.partial[1].weights.clear();
                let mut total = ZERO;
                for command in self.groups[group].clone() {
                    let own = self.apply(self.enabled[command])?;
                    if earned != ZERO {
                        total = self
                            .evaluator
                            .values
                            .plus(total, if program.is_continuous { own } else { ONE })
                            .map_err(stopped)?;
                    }
                }
                rate = self.evaluator.values.times(rate, total).map_err(stopped)?;
                self.partial.swap(0, 1);
            }
            let values = &mut self.evaluator.values;
            reward = values.times(rate, earned).and_then(|own| values.plus(reward, own)).map_err(stopped)?;
            out.words.extend_from_slice(&self.partial[0].words);
            out.weights.extend_from_slice(&self.partial[0].weights);
        }
        if let Some(Oddity::Rounded(place)) = self.oddity {
            let (values, weights) = (&mut self.evaluator.values, &out.weights[first..]);
            let targets =
                out.words[out.words.len() - weights.len() * state.len()..].chunks_exact(state.len());
            let staying =
                targets.zip(weights).filter(|(target, _)| *target == state).map(|(_, &weight)| weight);
            let (sum, staying) = (values.sum(weights.iter().copied()), values.sum(staying));
            if sum.and_then(|sum| values.is_magnified(sum, staying?)).map_err(stopped)? {
                return fault(
                    place,
                    "the probabilities of this command do not sum to 1",
                    "write that of staying as 1 minus the others",
                );
            }
        }
        if out.weights.len() == first {
            out.words.extend_from_slice(state);
            out.weights.push(ONE);
            self.oddity = Some(Oddity::Deadlock);
        }
        Ok((Mark::Open, reward))
    }
}
