//! Lets several ways to one result take turns, so that a wrong first guess costs a small factor.
//!
//! Each contestant has a position: the work that it has done or announced, times its handicap.
//! Only the one that is furthest behind runs, and nothing is ever restarted. The first result wins.

use std::sync::{Arc, Condvar, Mutex, MutexGuard};

use crate::{Budget, Result, Stop};

/// Where all but the first contestant start, so that a short job meets no rival at all.
const HEAD_START: u64 = 150_000_000;

/// How far a contestant may get ahead before it yields.
const TURN: u64 = 20_000_000;

/// After one contestant runs out of memory, the others may go this many times as far.
const AFTER_FAILURE: u64 = 2;

struct State {
    positions: Vec<u64>,
    /// No contestant may go beyond this. It is 0 once the race is decided.
    finish: u64,
}

struct Track {
    state: Mutex<State>,
    changed: Condvar,
}

impl Track {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }
}

/// One contestant's place in a race.
#[derive(Clone)]
pub(crate) struct Lane {
    track: Arc<Track>,
    pub index: usize,
    handicap: u64,
    /// The work done before the budget that has this lane was made.
    pub base: u64,
}

impl Lane {
    /// Announces that the work will reach `work`, and waits until that is this contestant's turn.
    pub fn advance(&self, work: u64) -> Result<()> {
        let mut state = self.track.lock();
        let start = if self.index == 0 { 0 } else { HEAD_START };
        let position = self.base.saturating_add(work).saturating_mul(self.handicap).saturating_add(start);
        state.positions[self.index] = state.positions[self.index].max(position).min(u64::MAX - 1);
        self.track.changed.notify_all();
        loop {
            let own = state.positions[self.index];
            if own >= state.finish {
                return Err(Stop::Work);
            }
            if state.positions.iter().all(|&other| own <= other.saturating_add(TURN)) {
                return Ok(());
            }
            state = self.track.changed.wait(state).unwrap_or_else(std::sync::PoisonError::into_inner);
        }
    }
}

/// Takes a contestant off the track when it ends, even by a panic.
struct Departure<'a> {
    lane: &'a Lane,
    /// Whether the others may go on.
    is_open: bool,
    is_out_of_memory: bool,
}

impl Drop for Departure<'_> {
    fn drop(&mut self) {
        let mut state = self.lane.track.lock();
        let reached = std::mem::replace(&mut state.positions[self.lane.index], u64::MAX);
        if !self.is_open {
            state.finish = 0;
        } else if self.is_out_of_memory {
            state.finish = state.finish.min(reached.saturating_mul(AFTER_FAILURE));
        }
        self.lane.track.changed.notify_all();
    }
}

impl Budget {
    /// Races `job(k, budget)` for each handicap, and gives the winner's k and result. A contestant
    /// with handicap h gets 1/h of the work that one with handicap 1 gets.
    ///
    /// The first runs on the caller's threads. Each other one gets as many of its own, because a
    /// thread that waits for its turn must not hold up a rival.
    pub fn race<T: Send>(
        &self,
        handicaps: &[u64],
        job: impl Fn(usize, &Budget) -> Result<T> + Sync,
    ) -> Result<(usize, T)> {
        let positions = (0..handicaps.len()).map(|index| if index == 0 { 0 } else { HEAD_START }).collect();
        let track = Arc::new(Track {
            state: Mutex::new(State { positions, finish: u64::MAX }),
            changed: Condvar::new(),
        });
        let threads = rayon_core::current_num_threads();
        let contend = |index: usize| {
            let lane = Lane { track: Arc::clone(&track), index, handicap: handicaps[index], base: 0 };
            let mut departure = Departure { lane: &lane, is_open: false, is_out_of_memory: false };
            let allowance = self.allowance.saturating_sub(self.spent());
            let budget = Self { allowance, lane: Some(lane.clone()), ..Self::new(self.limits.clone()) };
            let result = lane.advance(0).and_then(|()| match index {
                0 => job(index, &budget),
                _ => rayon_core::ThreadPoolBuilder::new()
                    .num_threads(threads)
                    .build()
                    .map_err(|_| Stop::Work)?
                    .install(|| job(index, &budget)),
            });
            departure.is_open = matches!(result, Err(Stop::Memory | Stop::Unverified | Stop::Work));
            departure.is_out_of_memory = matches!(result, Err(Stop::Memory));
            result.map(|value| (index, value, budget.spent()))
        };
        let results: Vec<_> = std::thread::scope(|scope| {
            let rivals: Vec<_> =
                (1..handicaps.len()).map(|index| scope.spawn(move || contend(index))).collect();
            let first = contend(0);
            let joined = rivals
                .into_iter()
                .map(|rival| rival.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            [first].into_iter().chain(joined).collect()
        });
        let cause = results
            .iter()
            .filter_map(|result| result.as_ref().err().copied())
            .find(|&stop| stop != Stop::Work);
        let (index, value, spent) =
            results.into_iter().find_map(Result::ok).ok_or(cause.unwrap_or(Stop::Work))?;
        self.spend(spent).map(|()| (index, value))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

    use super::*;

    const STEP: u64 = 5_000_000;

    /// The winner, and the steps that each contestant took, when they need the given numbers.
    fn run(handicaps: &[u64], needs: &[Result<u64>]) -> (Result<usize>, Vec<u64>) {
        let taken: Vec<AtomicU64> = needs.iter().map(|_| AtomicU64::new(0)).collect();
        let job = |index: usize, budget: &Budget| {
            for _ in 0..needs[index].unwrap_or(1000) {
                budget.spend(STEP)?;
                taken[index].fetch_add(1, Relaxed);
            }
            needs[index]
        };
        let winner = Budget::unlimited().race(handicaps, job).map(|won| won.0);
        (winner, taken.into_iter().map(AtomicU64::into_inner).collect())
    }

    #[test]
    fn rivals_get_their_share_and_no_more() {
        let (winner, taken) = run(&[1, 4, 8], &[Ok(1000), Ok(u64::MAX), Ok(u64::MAX)]);
        assert!(
            winner == Ok(0) && (230..260).contains(&taken[1]) && (110..130).contains(&taken[2]),
            "{taken:?}"
        );
        assert_eq!(run(&[1, 4], &[Ok(10), Ok(1)]), (Ok(0), vec![10, 0]));
    }

    #[test]
    fn a_wrong_first_guess_costs_the_winners_handicap() {
        let (winner, taken) = run(&[1, 4], &[Ok(u64::MAX), Ok(500)]);
        assert!(winner == Ok(1) && taken[0] < 2100, "{taken:?}");
    }

    #[test]
    fn running_out_of_memory_ends_a_race_that_nobody_wins_soon_after() {
        assert_eq!(run(&[1, 2], &[Err(Stop::Memory), Ok(u64::MAX)]).0, Err(Stop::Memory));
        assert_eq!(run(&[1, 2], &[Err(Stop::Memory), Ok(700)]).0, Ok(1));
        assert_eq!(run(&[1, 2], &[Err(Stop::Timeout), Ok(u64::MAX)]).0, Err(Stop::Timeout));
    }
}
