//! Maps a list of jobs on all threads.
//!
//! Rayon's iterators compile their scheduler again for each closure, which lengthens a first build. Here it is compiled
//! once, and a job costs a slot and an indirect call. So this suits rows and polynomials, and rayon's own suit single terms.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

/// Enough for jobs of very different sizes to even out.
const TASKS_PER_THREAD: usize = 64;

/// Maps that run on the current pool, and give their results in order.
pub trait ParallelMap: Iterator<Item: Send> + Sized {
    /// The image of each item.
    fn par_map<T: Send>(self, image: impl Fn(Self::Item) -> T + Sync) -> impl Iterator<Item = T> {
        map_until(self, &image, |_| false)
    }

    /// The same, but no job starts after one has failed. So collect the results into one `Result`.
    fn try_par_map<T: Send, E: Send>(
        self,
        image: impl Fn(Self::Item) -> Result<T, E> + Sync,
    ) -> impl Iterator<Item = Result<T, E>> {
        map_until(self, &image, Result::is_err)
    }
}

impl<I: Iterator<Item: Send>> ParallelMap for I {}

fn map_until<I: Iterator<Item: Send>, T: Send>(
    items: I,
    image: &(dyn Fn(I::Item) -> T + Sync),
    is_last: fn(&T) -> bool,
) -> impl Iterator<Item = T> + use<I, T> {
    let mut slots: Vec<(Option<I::Item>, Option<T>)> = items.map(|item| (Some(item), None)).collect();
    let length = slots.len().div_ceil(TASKS_PER_THREAD * rayon_core::current_num_threads()).max(1);
    let (count, has_ended) = (slots.len().div_ceil(length), AtomicBool::new(false));
    let tasks: Vec<_> = slots.chunks_mut(length).map(Mutex::new).collect();
    run(0..count, &|task| {
        for (item, found) in tasks[task].lock().unwrap_or_else(PoisonError::into_inner).iter_mut() {
            *found = item.take().filter(|_| !has_ended.load(Ordering::Relaxed)).map(image);
            if found.as_ref().is_some_and(is_last) {
                has_ended.store(true, Ordering::Relaxed);
            }
        }
    });
    slots.into_iter().filter_map(|slot| slot.1)
}

fn run(tasks: Range<usize>, task: &(dyn Fn(usize) + Sync)) {
    if tasks.len() < 2 {
        return tasks.for_each(task);
    }
    let middle = tasks.start.midpoint(tasks.end);
    rayon_core::join(|| run(tasks.start..middle, task), || run(middle..tasks.end, task));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order() {
        for count in [0, 1, 2, 1000, 100_003] {
            assert!((0..count).par_map(|item| 2 * item).eq((0..count).map(|item| 2 * item)));
        }
    }

    #[test]
    fn a_failure_is_reported_and_ends_the_jobs() {
        let pool = rayon_core::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let job = |item| if item == 7 { Err(item) } else { Ok(item) };
        assert_eq!((0..1000).try_par_map(job).collect::<Result<Vec<_>, _>>(), Err(7));
        assert_eq!(pool.install(|| (0..1000).try_par_map(job).count()), 8);
    }
}
