//! The counter of work, which enforces the limits.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use crate::limits::{Event, Limits, Observer, resident_memory};
use crate::scheduler::Contestant;
use crate::stop::{Result, Stop};

/// The clock and the resident memory are read once in 2^22 units of work: every few milliseconds.
const POLL_BITS: u32 = 22;

/// Allocations below this size are left to the periodic poll.
const LARGE_ALLOCATION: u64 = 1 << 22;

/// A counter of work that enforces [`Limits`] and an allowance.
pub struct Budget {
    pub(crate) limits: Limits,
    pub(crate) spent: AtomicU64,
    pub(crate) allowance: u64,
    pub(crate) contestant: Option<Contestant>,
}

impl Budget {
    /// A budget with the given limits and an endless allowance.
    pub fn new(limits: Limits) -> Self {
        Self { limits, spent: AtomicU64::new(0), allowance: u64::MAX, contestant: None }
    }

    /// A budget that never stops anything.
    pub fn unlimited() -> Self {
        Self::new(Limits::default())
    }

    /// The same limits with a count of their own and no observer, for small work on the side.
    pub fn quiet(&self) -> Self {
        Self {
            contestant: self.next_contestant(),
            ..Self::new(Limits { observer: None, ..self.limits.clone() })
        }
    }

    /// This budget's place in a race, for a child budget whose count starts at 0.
    fn next_contestant(&self) -> Option<Contestant> {
        self.contestant.clone().map(|mut contestant| {
            contestant.base = contestant.base.saturating_add(self.spent());
            contestant
        })
    }

    /// The limit on memory, in bytes.
    pub fn memory_limit(&self) -> Option<u64> {
        self.limits.memory
    }

    /// The work counted so far.
    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// Counts work that is about to be done.
    pub fn spend(&self, work: u64) -> Result<()> {
        self.expect(work)?;
        let before = self.spent.fetch_add(work, Relaxed);
        let after = before.saturating_add(work);
        if after > self.allowance {
            return Err(Stop::Work);
        }
        if before >> POLL_BITS != after >> POLL_BITS { self.poll(0) } else { Ok(()) }
    }

    /// Stops now if work that is certain to come would exceed the allowance. Counts nothing.
    pub fn expect(&self, work: u64) -> Result<()> {
        if self.limits.cancel.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            return Err(Stop::Cancelled);
        }
        let total = self.spent().saturating_add(work);
        if total > self.allowance {
            return Err(Stop::Work);
        }
        self.contestant
            .as_ref()
            .filter(|_| work >> POLL_BITS != 0)
            .map_or(Ok(()), |contestant| contestant.advance(total))
    }

    /// Stops if allocating this many more bytes would exceed the memory limit.
    pub fn reserve(&self, bytes: u64) -> Result<()> {
        if bytes < LARGE_ALLOCATION { Ok(()) } else { self.poll(bytes) }
    }

    /// Looks at all limits now, with `bytes` about to be allocated. This takes microseconds.
    pub fn poll(&self, bytes: u64) -> Result<()> {
        self.expect(0)?;
        self.contestant.as_ref().map_or(Ok(()), |contestant| contestant.advance(self.spent()))?;
        if self.limits.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::Timeout);
        }
        let limit = self.limits.memory;
        if bytes > isize::MAX as u64 || limit.is_some_and(|limit| resident_memory() + bytes > limit) {
            return Err(Stop::Memory);
        }
        Ok(())
    }

    /// Runs `job` on an allowance of its own, and gives `None` if that was not enough.
    pub fn within<T>(&self, allowance: u64, job: impl FnOnce(&Budget) -> Result<T>) -> Result<Option<T>> {
        let left = self.allowance.saturating_sub(self.spent());
        let inner = Self {
            allowance: allowance.min(left),
            contestant: self.next_contestant(),
            ..Self::new(self.limits.clone())
        };
        match job(&inner) {
            Ok(value) => self.spend(inner.spent()).map(|()| Some(value)),
            // How far the threads got before they noticed varies, so the whole allowance counts.
            Err(Stop::Work) if allowance < left => {
                self.poll(0).and_then(|()| self.spend(allowance)).map(|()| None)
            }
            Err(stop) => Err(stop),
        }
    }

    /// In a race only the favourite reports.
    fn observer(&self) -> Option<&Observer> {
        self.limits
            .observer
            .as_ref()
            .filter(|_| self.contestant.as_ref().is_none_or(|contestant| contestant.index == 0))
    }

    /// Reports a decision. The text is built only if someone listens.
    pub fn note(&self, text: impl FnOnce() -> String) {
        if let Some(observer) = self.observer() {
            observer(Event::Note(&text()));
        }
    }

    /// Reports that a file has been read.
    pub fn has_read(&self, path: &std::path::Path) {
        if let Some(observer) = self.observer() {
            observer(Event::Read(path));
        }
    }

    /// Reports how far a phase has come.
    pub fn progress(&self, phase: &str, done: usize, total: usize) {
        if let Some(observer) = self.observer() {
            observer(Event::Progress { phase, done: done as u64, total: total as u64 });
        }
    }
}

/// Runs a job that can only fail by exceeding a budget, with no budget.
pub fn unlimited<T>(job: impl FnOnce(&Budget) -> Result<T>) -> T {
    job(&Budget::unlimited()).expect("a job without limits is not stopped")
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::AtomicBool;

    use super::*;

    #[test]
    fn an_inner_allowance_fails_softly_and_an_outer_one_hard() {
        let budget = Budget::unlimited();
        assert_eq!(budget.within(10, |inner| inner.spend(10)), Ok(Some(())));
        assert_eq!(budget.within(10, |inner| inner.spend(11)), Ok(None));
        assert_eq!(budget.spent(), 20);
        assert_eq!(budget.within(5, |outer| outer.within(10, |inner| inner.spend(7))), Ok(None));
    }

    #[test]
    fn each_limit_stops_with_its_own_cause() {
        let stop = |limits| Budget::new(limits).spend(1 << POLL_BITS).unwrap_err();
        let cancel = Some(Arc::new(AtomicBool::new(true)));
        assert_eq!(stop(Limits { cancel, ..Limits::default() }), Stop::Cancelled);
        assert_eq!(stop(Limits { deadline: Some(Instant::now()), ..Limits::default() }), Stop::Timeout);
        assert_eq!(stop(Limits { memory: Some(1), ..Limits::default() }), Stop::Memory);
    }
}
