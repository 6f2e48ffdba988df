//! Builds the states that the initial ones reach, breadth first and on all threads. Their order is that of one thread.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashTable;
use itertools::Itertools;
use minora_budget::{Budget, ParallelMap};
use minora_model::Place;
use minora_source::{Failure, Inputs, Result, fault};
use rustc_hash::FxBuildHasher;

use super::layout::Layout;
use super::program::Program;
use super::successors::{Oddity, Stepper, Weighted};
use crate::graph::{Graph, MAX_STATES, MAX_TRANSITIONS, Mark, State};
use crate::language::{Evaluator, Names};
use crate::model::{Aim, Model, Valuations, Workshop};
use crate::values::{Id, NEARLY_ONE};

/// The transitions that one thread finds at a time, roughly, and the most states for that.
const PIECE_TRANSITIONS: usize = 4096;
const PIECE_STATES: usize = 512;

/// The pieces for each thread between two looks at the limits.
const PIECES: usize = 8;

/// The most valuations that are tried for the initial states.
const MAX_VALUATIONS: f64 = 1e8;

/// The states so far.
struct States {
    width: usize,
    words: Vec<u64>,
    table: HashTable<State>,
}

impl States {
    fn get(&self, state: State) -> &[u64] {
        &self.words[state as usize * self.width..][..self.width]
    }

    fn find(&self, words: &[u64]) -> Option<State> {
        self.table.find(FxBuildHasher.hash_one(words), |&state| self.get(state).iter().eq(words)).copied()
    }

    fn number(&mut self, new: &[u64]) -> State {
        let Self { width, words, table } = self;
        let (get, next) =
            (|state: &State| &words[*state as usize * *width..][..*width], table.len() as State);
        let entry = table.entry(
            FxBuildHasher.hash_one(new),
            |state| get(state).iter().eq(new),
            |state| FxBuildHasher.hash_one(get(state)),
        );
        let state = *entry.or_insert(next).get();
        words.extend_from_slice(if state == next { new } else { &[] });
        state
    }
}

/// What some states in a row lead to.
#[derive(Default)]
struct Piece {
    /// For each, its mark, its reward and where its transitions end.
    states: Vec<(Mark, Id, usize)>,
    successors: Weighted,
    /// The number of each successor that was known already.
    known: Vec<Option<State>>,
    oddities: Vec<(Oddity, State)>,
}

fn piece(
    range: Range<usize>,
    initial: usize,
    states: &States,
    program: &Program,
    stepper: &mut Stepper,
) -> Result<Piece> {
    let mut piece = Piece::default();
    for state in range.map(|state| state as State) {
        let (mark, reward) = stepper
            .step(states.get(state), (state as usize) < initial, &mut piece.successors)
            .map_err(|mut found| {
                found.message += &format!(", in the state ({})", program.layout.spelled(states.get(state)));
                found
            })?;
        piece.states.push((mark, reward, piece.successors.weights.len()));
        piece.oddities.extend(stepper.oddity.map(|oddity| (oddity, state)));
    }
    piece.known = piece.successors.words.chunks_exact(states.width).map(|words| states.find(words)).collect();
    Ok(piece)
}

fn too_many<T>(place: Place) -> Result<T> {
    fault(
        place,
        format!(
            "the model has over {MAX_STATES} states or {MAX_TRANSITIONS} transitions, which is the limit"
        ),
        "make its constants smaller",
    )
}

fn initial_states(program: &Program, evaluator: &mut Evaluator, budget: &Budget) -> Result<States> {
    let layout = &program.layout;
    let mut states = States { width: layout.words(), words: Vec::new(), table: HashTable::new() };
    let Some((condition, place)) = &program.initial else {
        states
            .number(&layout.packed(&layout.variables.iter().map(|variable| variable.initial).collect_vec()));
        return Ok(states);
    };
    let mut ranges = layout.variables.iter().map(|variable| variable.range).collect_vec();
    layout.fixed_by(condition).into_iter().for_each(|(variable, value)| ranges[variable] = [value; 2]);
    if ranges.iter().map(|[low, high]| high.abs_diff(*low) as f64 + 1.0).product::<f64>() > MAX_VALUATIONS {
        return fault(
            *place,
            format!("{{}} leaves over {MAX_VALUATIONS} states to try"),
            "fix more variables in it, as in x=0 & y=1",
        );
    }
    let mut values = ranges.iter().map(|range| range[0]).collect_vec();
    while budget.spend(50).is_ok() {
        if evaluator.holds(condition, &values)?
            && states.number(&layout.packed(&values)) as usize == MAX_STATES
        {
            return too_many(*place);
        }
        let Some(at) = (0..values.len()).rfind(|&at| values[at] < ranges[at][1]) else { break };
        values[at] += 1;
        (at + 1..values.len()).for_each(|later| values[later] = ranges[later][0]);
    }
    if states.table.is_empty() {
        fault(*place, "no state satisfies {}", "check the ranges of its variables")
    } else {
        Ok(states)
    }
}

fn note(oddities: &[(Oddity, State, usize)], spelled: impl Fn(State) -> String, inputs: &mut Inputs) {
    for &(oddity, state, count) in oddities {
        let which = if count == 1 {
            format!("the state ({})", spelled(state))
        } else {
            format!("{count} states, such as ({})", spelled(state))
        };
        match oddity {
            Oddity::Deadlock => {
                inputs.note_all(format!("there is a deadlock in {which}; it gets a loop, as in PRISM"))
            }
            Oddity::Overlap(place) => inputs.note(
                "overlap",
                place,
                &format!("several commands are enabled in {which}; each is equally likely, as in PRISM"),
            ),
            Oddity::Rounded(place) => inputs.note("rounded", place, NEARLY_ONE),
        }
    }
}

/// All states, once they are found.
struct Explored {
    layout: Layout,
    states: States,
    /// How many are initial. They come first.
    initial: usize,
    deadlocks: Vec<State>,
}

impl Valuations for Explored {
    fn value(&self, state: State, variable: usize) -> i64 {
        match variable.checked_sub(self.layout.variables.len()) {
            None => self.layout.variables[variable].value(self.states.get(state)),
            Some(0) => ((state as usize) < self.initial).into(),
            Some(_) => self.deadlocks.binary_search(&state).is_ok().into(),
        }
    }

    fn spelled(&self, state: State) -> String {
        self.layout.spelled(self.states.get(state))
    }

    fn order(&self, state: State) -> Vec<i64> {
        (0..self.layout.variables.len()).map(|variable| self.value(state, variable)).collect()
    }

    fn are_reached(&self) -> bool {
        true
    }
}

impl Model for Program {
    fn is_continuous(&self) -> bool {
        self.is_continuous
    }

    fn graph(
        &mut self,
        aim: &Aim,
        names: &mut Names,
        workshop: &mut Workshop,
    ) -> std::result::Result<(Graph, Arc<dyn Valuations>), Failure> {
        workshop.checked(self.take(aim, names))?;
        explore(self, workshop).map(|(graph, states)| (graph, Arc::new(states) as _))
    }
}

fn explore(program: &Program, workshop: &mut Workshop) -> std::result::Result<(Graph, Explored), Failure> {
    let (values, budget, mut deadlocks) = (workshop.values, workshop.budget, Vec::new());
    let mut states =
        workshop.checked(initial_states(program, &mut Evaluator::new(values, budget), budget))?;
    let (initial, threads) = (states.table.len(), rayon::current_num_threads());
    let steppers =
        (0..threads).map(|_| Mutex::new(Stepper::new(program, Evaluator::new(values, budget)))).collect_vec();
    let mut graph = Graph {
        is_continuous: program.is_continuous,
        initial: (0..initial as State).collect(),
        ..Graph::default()
    };
    // The first state of each kind, and their number.
    let mut oddities = Vec::<(Oddity, State, usize)>::new();
    while graph.len() < states.table.len() {
        budget.progress("building states", graph.len(), states.table.len());
        // The hash table and the lists may all double.
        budget
            .reserve(8 * (states.words.len() + graph.transitions.len()) as u64)
            .map_err(Failure::Stopped)?;
        let size = (PIECE_TRANSITIONS * graph.len() / (1 + graph.transitions.len())).clamp(1, PIECE_STATES);
        let end = states.table.len().min(graph.len() + size * PIECES * threads);
        let job = |start: usize| {
            let stepper = &steppers[rayon::current_thread_index().unwrap_or(0) % threads];
            piece(
                start..end.min(start + size),
                initial,
                &states,
                program,
                &mut stepper.lock().unwrap_or_else(PoisonError::into_inner),
            )
        };
        let starts = (graph.len()..end).step_by(size).collect_vec();
        let pieces = starts.into_iter().par_map(job).collect_vec();
        for piece in pieces {
            let (Piece { states: own, successors, known, oddities: found }, first) =
                (workshop.checked(piece)?, graph.transitions.len());
            budget.spend(50 * (own.len() + known.len()) as u64).map_err(Failure::Stopped)?;
            let targets = known
                .into_iter()
                .zip(successors.words.chunks_exact(states.width))
                .map(|(known, words)| known.unwrap_or_else(|| states.number(words)));
            graph.transitions.extend(targets.zip(successors.weights));
            for (mark, reward, end) in own {
                graph.marks.push(mark);
                graph.rewards.push(reward);
                graph.ends.push((first + end) as u32);
            }
            for (oddity, state) in found {
                deadlocks.extend((oddity == Oddity::Deadlock).then_some(state));
                match oddities
                    .iter_mut()
                    .find(|known| std::mem::discriminant(&known.0) == std::mem::discriminant(&oddity))
                {
                    Some(known) => known.2 += 1,
                    None => oddities.push((oddity, state, 1)),
                }
            }
            if states.table.len() > MAX_STATES || graph.transitions.len() > MAX_TRANSITIONS {
                return workshop.checked(too_many(Place::default()));
            }
        }
    }
    note(&oddities, |state| program.layout.spelled(states.get(state)), workshop.inputs);
    states.table = HashTable::new();
    Ok((graph, Explored { layout: program.layout.clone(), states, initial, deadlocks }))
}
