//! A sum of products as sorted streams, cut into windows of monomials that fit the cache.
//!
//! A stream is a long operand times one term of a short one. The windows are independent, so they
//! also spread a large product over the threads.
//!
//! The method is our own.

use std::ops::Range;

use minora_budget::{Budget, ParallelMap, Result};
use minora_integer::Int;
use minora_modular::Rng;

use super::job::Job;
use crate::key::Key;
use crate::terms::Terms;

/// Sampled monomials for each window, to place the cuts.
const SAMPLES: usize = 8;

/// Memory is reserved for a result this many times as long as the longest operand. Growing would copy it
/// into fresh pages.
const LIKELY_GROWTH: usize = 10;

/// The maximum number of terms that is reserved on that guess.
const MAX_PREALLOCATED_TERMS: usize = 1 << 25;

/// Products below which a second thread is not worth waking.
const PARALLEL_PRODUCTS: u64 = 100_000;

pub struct Stream<'a, K> {
    pub shift: K,
    pub factor: &'a Int,
    words: &'a [u64],
    width: usize,
    pub coefficients: &'a [Int],
}

impl<K: Key> Stream<'_, K> {
    #[inline(always)]
    pub fn key(&self, term: usize) -> K {
        K::at(self.words, self.width, term).plus(&self.shift)
    }

    /// The monomials of the stream, each with the long operand's coefficient.
    #[inline(always)]
    pub fn terms(&self) -> impl Iterator<Item = (K, &Int)> {
        let monomials = self.words.chunks_exact(K::WORDS.unwrap_or(self.width));
        monomials.map(|words| K::read(words).plus(&self.shift)).zip(self.coefficients)
    }

    /// The number of terms above a monomial, given that it is at least `low`. Doubling steps find a near one
    /// fast.
    fn above(&self, cut: &K, mut low: usize) -> usize {
        let (mut high, mut step) = (low, 1);
        while high < self.coefficients.len() && self.key(high) > *cut {
            (low, high, step) = (high + 1, (high + step).min(self.coefficients.len()), 2 * step);
        }
        while low < high {
            let middle = (low + high) / 2;
            (low, high) = if self.key(middle) > *cut { (middle + 1, high) } else { (low, middle) };
        }
        low
    }

    fn part(&self, range: Range<usize>) -> Self {
        let words = &self.words[range.start * self.width..range.end * self.width];
        Self { shift: self.shift.clone(), words, coefficients: &self.coefficients[range], ..*self }
    }
}

/// A kernel that adds up non-empty streams, and keeps its buffers from one window to the next.
pub trait WindowSum<K> {
    fn add(&mut self, streams: &[Stream<K>], terms: &mut Terms);
}

/// Each window searches every stream, so it must be long enough to pay for that.
const PRODUCTS_PER_STREAM: usize = 24;

pub struct Streams<'a, K> {
    streams: Vec<Stream<'a, K>>,
    job: &'a Job<'a>,
}

impl<'a, K: Key> Streams<'a, K> {
    pub(super) fn new(job: &'a Job<'a>) -> Self {
        let width = job.packing.words;
        let streams = job.pairs.iter().flat_map(|pair| {
            let shifts = pair.short_words.chunks_exact(width).map(K::read);
            shifts.zip(&*pair.short).map(|(shift, factor)| Stream {
                shift,
                factor,
                words: &pair.long_words,
                width,
                coefficients: pair.long,
            })
        });
        Self { streams: streams.collect(), job }
    }

    /// Descending monomials that cut the streams into windows of about `size` products.
    fn cuts(&self, size: usize) -> Vec<K> {
        let (mut samples, mut next, mut rng) = (Vec::new(), size / SAMPLES / 2, Rng::with_seed(0));
        for stream in &self.streams {
            while next < stream.coefficients.len() {
                samples.push(stream.key(next));
                // Even steps would meet streams of one length at the same few terms.
                next += rng.usize(size / SAMPLES / 2..=size / SAMPLES * 3 / 2);
            }
            next -= stream.coefficients.len();
        }
        samples.sort_unstable();
        samples.into_iter().rev().skip(SAMPLES).step_by(SAMPLES).collect()
    }

    /// The sum of the streams, in windows of at least `size` products.
    pub fn by_windows<W: WindowSum<K>>(&self, size: usize, kernel: impl Fn() -> W + Sync) -> Result<Terms> {
        let size = size.max(PRODUCTS_PER_STREAM * self.streams.len());
        let longest = self.streams.iter().map(|stream| stream.coefficients.len()).max().unwrap_or(0);
        let likely = (self.job.products as usize)
            .min(LIKELY_GROWTH * longest)
            .min(MAX_PREALLOCATED_TERMS.max(2 * longest));
        if self.job.products < 2 * size as u64 {
            let mut terms = Terms::with_capacity(likely, self.job.packing);
            kernel().add(&self.streams, &mut terms);
            return Ok(terms);
        }
        let cuts = self.cuts(size);
        in_pieces(cuts.len() + 1, self.job.products, |windows| {
            let (mut kernel, mut parts) = (kernel(), Vec::with_capacity(self.streams.len()));
            // An eighth more than its share, since the cuts are only sampled.
            let mut terms =
                Terms::with_capacity(likely * windows.len() / (cuts.len() + 1) / 8 * 9, self.job.packing);
            let start = |stream: &Stream<K>| {
                windows.start.checked_sub(1).map_or(0, |cut| stream.above(&cuts[cut], 0))
            };
            let mut starts: Vec<usize> = self.streams.iter().map(start).collect();
            for window in windows {
                parts.clear();
                for (stream, start) in self.streams.iter().zip(&mut starts) {
                    let end =
                        cuts.get(window).map_or(stream.coefficients.len(), |cut| stream.above(cut, *start));
                    parts.extend((*start < end).then(|| stream.part(*start..end)));
                    *start = end;
                }
                kernel.add(&parts, &mut terms);
                poll_limits(&terms, window, self.job.budget)?;
            }
            Ok(terms)
        })
    }
}

/// Looks at the limits now and then while a result grows.
pub fn poll_limits(terms: &Terms, window: usize, budget: &Budget) -> Result<()> {
    if window % 64 == 63 { budget.poll(8 * terms.words.len() as u64) } else { Ok(()) }
}

/// Joins the terms of consecutive ranges of windows, which run in parallel if the job is large.
pub fn in_pieces(
    windows: usize,
    products: u64,
    piece: impl Fn(Range<usize>) -> Result<Terms> + Sync,
) -> Result<Terms> {
    let threads = rayon::current_num_threads();
    // A thread that has other work queued gains nothing by splitting, and would pay for the joining.
    if products < PARALLEL_PRODUCTS
        || threads == 1
        || rayon_core::current_thread_has_pending_tasks() == Some(true)
    {
        return piece(0..windows);
    }
    let count = (if products < 100 * PARALLEL_PRODUCTS { threads } else { 4 * threads }).min(windows);
    let pieces: Vec<Terms> = (0..count)
        .try_par_map(|k| piece(k * windows / count..(k + 1) * windows / count))
        .collect::<Result<_>>()?;
    Ok(Terms::joined(pieces))
}
