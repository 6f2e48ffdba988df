//! Finds the guards that may hold in a state, without trying all of them.
//!
//! A generated model can have a command for each state. Most of its guards fix some variable, so they are sorted by its value.

use rustc_hash::FxHashMap;

use super::layout::{Guard, Layout, Variable};

/// So few guards are tried one by one.
const MAX_TRIED: usize = 32;

/// A decision tree over guards, each of which has a position.
pub enum Sieve {
    /// These positions, ascending.
    All(Vec<usize>),
    /// The guards that fix one variable, by its bits, and the others.
    Split { word: usize, mask: u64, fixing: FxHashMap<u64, Sieve>, others: Box<Sieve> },
}

impl Default for Sieve {
    fn default() -> Self {
        Self::All(Vec::new())
    }
}

/// The bits that a guard demands of a variable.
fn demanded(guard: &Guard, variable: &Variable) -> Option<u64> {
    let pattern = guard.patterns.iter().find(|own| own.0 == variable.word && own.1 & variable.mask != 0)?;
    Some(pattern.2 & variable.mask)
}

impl Sieve {
    /// The positions ascend, and several guards may share one.
    pub fn new(guards: Vec<(usize, &Guard)>, layout: &Layout) -> Self {
        Self::by(guards, &layout.variables.iter().collect::<Vec<_>>())
    }

    fn by(guards: Vec<(usize, &Guard)>, variables: &[&Variable]) -> Self {
        let fixing = |variable| guards.iter().filter(|own| demanded(own.1, variable).is_some()).count();
        let candidates = variables.iter().enumerate().filter(|_| guards.len() > MAX_TRIED);
        let best = candidates.map(|(at, variable)| (fixing(variable), at)).max();
        let Some((_, at)) = best.filter(|best| best.0 > MAX_TRIED) else {
            let mut positions: Vec<usize> = guards.iter().map(|own| own.0).collect();
            positions.dedup();
            return Self::All(positions);
        };
        let (variable, rest) = (variables[at], [&variables[..at], &variables[at + 1..]].concat());
        let (mut fixing, mut others) = (FxHashMap::<u64, Vec<_>>::default(), Vec::new());
        for own in guards {
            demanded(own.1, variable).map_or(&mut others, |bits| fixing.entry(bits).or_default()).push(own);
        }
        Self::Split {
            word: variable.word,
            mask: variable.mask,
            fixing: fixing.into_iter().map(|(bits, guards)| (bits, Self::by(guards, &rest))).collect(),
            others: Box::new(Self::by(others, &rest)),
        }
    }

    fn gather(&self, state: &[u64], found: &mut Vec<usize>) {
        match self {
            Self::All(positions) => found.extend(positions),
            Self::Split { word, mask, fixing, others } => {
                if let Some(sieve) = fixing.get(&(state[*word] & mask)) {
                    sieve.gather(state, found);
                }
                others.gather(state, found);
            }
        }
    }

    /// The positions of the guards that may hold, ascending. They may be kept in `room`.
    #[inline]
    pub fn candidates<'a>(&'a self, state: &[u64], room: &'a mut Vec<usize>) -> &'a [usize] {
        if let Self::All(positions) = self {
            return positions;
        }
        room.clear();
        self.gather(state, room);
        room.sort_unstable();
        room.dedup();
        room
    }
}

/// Commands or rewards, with the sieve of their guards.
pub struct Guarded<T> {
    pub items: Vec<T>,
    pub sieve: Sieve,
}

impl<T> Default for Guarded<T> {
    fn default() -> Self {
        Self { items: Vec::new(), sieve: Sieve::default() }
    }
}

impl<T> Guarded<T> {
    /// Makes the sieve, once all items are there.
    pub fn sift(&mut self, guard: impl Fn(&T) -> &Guard, layout: &Layout) {
        self.sieve = Sieve::new(self.items.iter().map(guard).enumerate().collect(), layout);
    }
}
