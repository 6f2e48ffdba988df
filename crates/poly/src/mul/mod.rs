//! Sums of products, the one operation behind addition and multiplication, and the choice of kernel.

mod dense;
mod hash;
mod heap;
mod job;
mod many;
mod merge;
mod streams;

use std::ops::{Add, Mul, Neg, Sub};

pub(crate) use dense::WINDOW_BYTES;
use itertools::Itertools;
pub(crate) use job::Kernel;
use job::{Job, Pair};
use minora_budget::{Budget, Result, unlimited};
use minora_integer::{NarrowSums, Sums, WideSums};
use streams::Streams;

use crate::Poly;
use crate::dense_index::DenseIndex;
use crate::key::{Key, with_key};
use crate::layout::Layout;
use crate::terms::{Terms, mapped, shifted};

/// Up to this many shifted copies are merged, or go through a heap. More go through a hash table.
const MAX_MERGED_STREAMS: usize = 24;

/// The dense kernel is used while it scans no more than this many cells for each product of terms.
const CELLS_PER_PRODUCT: u64 = 4;

/// Below this many terms in the shorter operands, numbering the monomials costs more than it saves.
const MIN_DENSE_STREAMS: usize = 4;

/// The same for fewer products of terms than this.
const MIN_DENSE_PRODUCTS: u64 = 64;

/// From this size of the coefficients, it pays for any number of terms, since its windows spread over the threads.
const LONG_BITS: u64 = 1024;

/// A signed product within a sum.
#[derive(Clone, Copy)]
pub struct Summand<'a> {
    negative: bool,
    short: &'a Poly,
    long: &'a Poly,
}

impl<'a> Summand<'a> {
    /// a b, or its negative.
    pub fn new(negative: bool, a: &'a Poly, b: &'a Poly) -> Self {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        Self { negative, short, long }
    }

    /// a b.
    pub fn plus(a: &'a Poly, b: &'a Poly) -> Self {
        Self::new(false, a, b)
    }

    /// -a b.
    pub fn minus(a: &'a Poly, b: &'a Poly) -> Self {
        Self::new(true, a, b)
    }

    /// The variables of the product, each with its degree.
    fn degrees(&self) -> impl Iterator<Item = (usize, u64)> {
        let pairs = self.short.degrees().merge_join_by(self.long.degrees(), |a, b| a.0.cmp(&b.0));
        pairs.map(|pair| pair.reduce(|a, b| (a.0, a.1 + b.1)))
    }

    fn fits(&self, layout: &Layout) -> bool {
        if self.short.layout() == layout && self.long.layout() == layout {
            let mut pairs = self.short.bounds().degrees.iter().zip(&self.long.bounds().degrees);
            return pairs.all(|(&a, &b)| layout.packing.can_add(a, b));
        }
        self.degrees().all(|power| layout.holds(power))
    }
}

/// The layout of the longest operand if all products fit it, or else one that they do fit.
fn common_layout(summands: &[Summand]) -> Layout {
    let longest = summands
        .iter()
        .flat_map(|summand| [summand.short, summand.long])
        .max_by_key(|poly| (poly.len(), poly.packing().fields()))
        .map(Poly::layout);
    let fitting = || Layout::fitting(|| summands.iter().flat_map(Summand::degrees), 0);
    longest
        .filter(|layout| summands.iter().all(|summand| summand.fits(layout)))
        .cloned()
        .unwrap_or_else(fitting)
}

/// The work of multiplying two coefficients of these sizes, beyond that for machine words.
pub(crate) fn coefficient_work(a_bits: u64, b_bits: u64) -> u64 {
    if a_bits.max(b_bits) < 64 { 0 } else { 6 + 2 * (a_bits / 64 + 1) * (b_bits / 64 + 1) }
}

impl Poly {
    /// The sum of products, with no intermediate polynomial.
    pub fn sum_of_products(summands: &[Summand], budget: &Budget) -> Result<Self> {
        Self::sum_by(summands, None, budget)
    }

    /// The same by a given kernel, where that kernel applies.
    pub(crate) fn sum_by(summands: &[Summand], forced: Option<Kernel>, budget: &Budget) -> Result<Self> {
        let summands: Vec<Summand> =
            summands.iter().copied().filter(|summand| !summand.short.is_zero()).collect();
        match summands[..] {
            [] => return Ok(Self::zero()),
            [Summand { negative: false, short: a, long: b }] if a.is_one() || b.is_one() => {
                return Ok(if a.is_one() { b } else { a }.clone());
            }
            _ => {}
        }
        let layout = common_layout(&summands);
        let packing = layout.packing;
        let streams: usize = summands.iter().map(|summand| summand.short.len()).sum();
        let products: u64 =
            summands.iter().map(|summand| summand.short.len() as u64 * summand.long.len() as u64).sum();
        let heights = || summands.iter().map(|summand| (summand.short.height(), summand.long.height()));
        let bits = heights().map(|(a, b)| a + b).max().unwrap_or(0);
        let is_narrow = heights().all(|(a, b)| NarrowSums::default().admits(a, b, streams));
        let fits_word = bits + u64::from(streams.ilog2()) < 63;
        let may_be_dense = forced.map_or(
            (streams >= MIN_DENSE_STREAMS || bits >= LONG_BITS) && products >= MIN_DENSE_PRODUCTS,
            |kernel| kernel == Kernel::Dense,
        );
        let cells = if forced.is_some() {
            1 << 20
        } else {
            products * CELLS_PER_PRODUCT / if is_narrow { 1 } else { 2 }
        };
        let index = may_be_dense
            .then(|| DenseIndex::new(packing, &product_degrees(&summands, &layout), cells))
            .flatten();
        let (kernel, each) = match forced {
            _ if index.is_some() => (Kernel::Dense, 2),
            Some(Kernel::Hash) => (Kernel::Hash, 8),
            None if streams > MAX_MERGED_STREAMS => (Kernel::Hash, 8),
            Some(Kernel::Merge) | None if fits_word => (Kernel::Merge, 7),
            _ => (Kernel::Heap, 25),
        };
        let each = each + heights().map(|(a, b)| coefficient_work(a, b)).max().unwrap_or(0);
        let touched: u64 = summands.iter().map(|summand| summand.long.len() as u64).sum();
        budget.spend(
            products.saturating_mul(each).saturating_add(300 + touched * if is_narrow { 3 } else { 40 }),
        )?;
        let term_bytes = 16 + 8 * packing.words as u64 + if bits < 64 { 0 } else { 64 + bits / 8 };
        budget.reserve(touched / summands.len() as u64 * term_bytes)?;
        let pairs: Vec<Pair> = summands.iter().map(|summand| Pair::new(summand, &layout)).collect();
        let job = Job { pairs: &pairs, packing, products, kernel, index, budget };
        let terms = match &pairs[..] {
            [pair] if pair.short.len() == 1 => pair.shifted(),
            _ if is_narrow => job.run(NarrowSums::default())?,
            _ => job.run(WideSums::new(bits))?,
        };
        Ok(Self::new(layout, terms))
    }

    /// The product.
    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self> {
        Self::sum_of_products(&[Summand::plus(self, other)], budget)
    }

    /// This polynomial to a power.
    pub fn pow(&self, exponent: u64, budget: &Budget) -> Result<Self> {
        if exponent == 0 {
            return Ok(Self::one());
        }
        // In several variables a square has so many terms that one factor at a time is cheaper.
        if self.len() > 1 && self.degrees().count() > 1 {
            return (1..exponent).try_fold(self.clone(), |power, _| power.times(self, budget));
        }
        (0..exponent.ilog2()).rev().try_fold(self.clone(), |power, bit| {
            let square = power.times(&power, budget)?;
            if exponent >> bit & 1 == 1 { square.times(self, budget) } else { Ok(square) }
        })
    }
}

/// The packed degrees that no product exceeds.
fn product_degrees(summands: &[Summand], layout: &Layout) -> Vec<u64> {
    let packing = layout.packing;
    let (mut highest, mut degrees) = (vec![0; packing.words], Vec::new());
    for summand in summands {
        degrees.clear();
        layout.push(&mut degrees, summand.short.degrees().chain(summand.long.degrees()));
        highest
            .iter_mut()
            .zip(&degrees)
            .for_each(|(highest, &next)| *highest = packing.zip(*highest, next, u64::max));
    }
    highest
}

impl<'a> Pair<'a> {
    fn new(&Summand { negative, short, long }: &Summand<'a>, layout: &Layout) -> Self {
        let signed = if negative {
            short.coefficients().iter().map(Neg::neg).collect()
        } else {
            short.coefficients().into()
        };
        Self {
            short_words: short.words_in(layout),
            short: signed,
            long_words: long.words_in(layout),
            long: long.coefficients(),
        }
    }

    /// The product by a single term.
    fn shifted(&self) -> Terms {
        Terms {
            words: shifted(&self.long_words, &self.short_words),
            coefficients: mapped(self.long, |c| c * &self.short[0]),
        }
    }
}

impl Job<'_> {
    fn run(&self, sums: impl Sums) -> Result<Terms> {
        match &self.index {
            Some(index) => dense::multiply(self, index, sums),
            None => with_key!(self.packing.words, sparse(self, sums)),
        }
    }
}

fn sparse<K: Key>(job: &Job, sums: impl Sums) -> Result<Terms> {
    let streams = Streams::<K>::new(job);
    match job.kernel {
        Kernel::Merge => streams.by_windows(merge::WINDOW, merge::Merge::new),
        Kernel::Heap => streams.by_windows(heap::WINDOW, || heap::Heap::new(sums.clone())),
        Kernel::Hash | Kernel::Dense => streams.by_windows(hash::WINDOW, || hash::Hash::new(sums.clone())),
    }
}

fn signed_sum(a: &Poly, negative: bool, b: &Poly) -> Poly {
    let one = Poly::one();
    unlimited(|budget| {
        Poly::sum_of_products(&[Summand::plus(a, &one), Summand::new(negative, b, &one)], budget)
    })
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: &Poly) -> Poly {
        signed_sum(self, false, other)
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: &Poly) -> Poly {
        signed_sum(self, true, other)
    }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: &Poly) -> Poly {
        unlimited(|budget| self.times(other, budget))
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.map_coefficients(|c| -c)
    }
}
