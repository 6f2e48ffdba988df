//! The polynomial type: construction, inspection and order.

use minora_budget::ParallelMap;
use std::borrow::Cow;
use std::cell::OnceCell;
use std::cmp::{Ordering, Reverse};
use std::fmt;
use std::sync::{Arc, LazyLock, OnceLock};

use itertools::Itertools;
use minora_integer::Int;
use minora_modular::Univariate;
use rayon::prelude::*;

use crate::layout::Layout;
use crate::packing::{Monomial, Packing};
use crate::terms::{PASS_TERMS, Terms, mapped};

/// Fewer terms are added up one exponent at a time.
const FEW_TERMS: usize = 16;

/// Longer monomials are mostly zeros, so they are repacked term by term, and not field by field.
const MAX_COLUMN_WORDS: usize = 8;

/// Each thread makes the constants below this size once, so a large matrix of them allocates nothing.
const SHARED_CONSTANTS: i64 = 1024;

/// A polynomial over Z. It is immutable, and a clone shares its terms.
#[derive(Clone)]
pub struct Poly(pub(crate) Arc<Inner>);

pub(crate) struct Inner {
    pub layout: Layout,
    pub terms: Terms,
    bounds: OnceLock<Bounds>,
    pub images: OnceLock<Box<[Univariate]>>,
}

pub(crate) struct Bounds {
    /// The degree in each variable, packed.
    pub degrees: Box<[u64]>,
    pub height: u64,
}

/// Not `get_or_init`: a thread that waits inside that for other threads could be handed this very call.
pub(crate) fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = compute();
        cell.get_or_init(|| value)
    })
}

impl Poly {
    pub(crate) fn new(layout: Layout, mut terms: Terms) -> Self {
        debug_assert!(terms.words.chunks_exact(layout.packing.words).is_sorted_by(|a, b| a > b));
        if terms.coefficients.capacity() > 16 + terms.coefficients.len() / 4 * 5 {
            terms.words.shrink_to_fit();
            terms.coefficients.shrink_to_fit();
        }
        Self(Arc::new(Inner { layout, terms, bounds: OnceLock::new(), images: OnceLock::new() }))
    }

    /// The sum of terms in any order: `monomial(k)` lists the powers that go with `coefficients[k]`,
    /// each variable at most once.
    pub fn from_terms<M: IntoIterator<Item = (usize, u64)>>(
        coefficients: Vec<Int>,
        monomial: impl Fn(usize) -> M,
    ) -> Self {
        let layout =
            Layout::fitting(|| (0..coefficients.len()).flat_map(&monomial).filter(|power| power.1 != 0), 0);
        let mut words = Vec::with_capacity(coefficients.len() * layout.packing.words);
        (0..coefficients.len()).for_each(|term| layout.push(&mut words, monomial(term)));
        let terms = Terms { words, coefficients }.normalised(layout.packing);
        Self::new(layout, terms)
    }

    /// The numerator of an interpolated polynomial, whose k-th variable is `variables[k]`.
    pub fn from_interpolated(exponents: &[u32], numerators: Vec<Int>, variables: &[usize]) -> Self {
        let vector = |term: usize| &exponents[term * variables.len()..][..variables.len()];
        Self::from_terms(numerators, |term| variables.iter().zip(vector(term)).map(|(&v, &e)| (v, e.into())))
    }

    /// The zero polynomial.
    pub fn zero() -> Self {
        static ZERO: LazyLock<Poly> = LazyLock::new(|| Poly::term(Int::ZERO, &[]));
        ZERO.clone()
    }

    /// The constant 1.
    pub fn one() -> Self {
        static ONE: LazyLock<Poly> = LazyLock::new(|| Poly::term(Int::ONE, &[]));
        ONE.clone()
    }

    /// A constant.
    pub fn constant(value: Int) -> Self {
        thread_local! {
            static SMALL: Box<[OnceCell<Poly>]> = vec![OnceCell::new(); 2 * SHARED_CONSTANTS as usize].into();
        }
        match value.to_i64() {
            Some(1) => Self::one(),
            Some(small) if (-SHARED_CONSTANTS..SHARED_CONSTANTS).contains(&small) => SMALL.with(|all| {
                all[(small + SHARED_CONSTANTS) as usize].get_or_init(|| Self::term(value, &[])).clone()
            }),
            _ => Self::term(value, &[]),
        }
    }

    /// One variable.
    pub fn variable(variable: usize) -> Self {
        Self::term(Int::ONE, &[(variable, 1)])
    }

    /// A coefficient times powers of distinct variables.
    pub fn term(coefficient: Int, powers: &[(usize, u64)]) -> Self {
        Self::from_terms(vec![coefficient], |_| powers.iter().copied())
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.coefficients().len()
    }

    /// Whether there are no terms: the same as [`Self::is_zero`].
    pub fn is_empty(&self) -> bool {
        self.is_zero()
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.coefficients().is_empty()
    }

    /// Whether this is 1.
    pub fn is_one(&self) -> bool {
        self.as_constant().is_some_and(Int::is_one)
    }

    /// The value of a polynomial without variables.
    pub fn as_constant(&self) -> Option<&Int> {
        (self.len() <= 1 && self.0.terms.words.iter().all(|&word| word == 0)).then(|| self.leading())
    }

    /// The leading coefficient, or 0.
    pub fn leading(&self) -> &Int {
        static ZERO: Int = Int::ZERO;
        self.coefficients().first().unwrap_or(&ZERO)
    }

    /// The coefficients, in the order of the terms.
    pub fn coefficients(&self) -> &[Int] {
        &self.0.terms.coefficients
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.0.layout
    }

    pub(crate) fn packing(&self) -> Packing {
        self.0.layout.packing
    }

    pub(crate) fn packed(&self) -> std::slice::ChunksExact<'_, u64> {
        self.0.terms.words.chunks_exact(self.packing().words)
    }

    /// The powers of one term.
    #[inline]
    pub fn monomial(&self, term: usize) -> Monomial<'_> {
        let width = self.packing().words;
        self.layout().monomial(&self.0.terms.words[term * width..][..width])
    }

    /// The terms, greatest first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Monomial<'_>, &Int)> {
        self.packed().map(|words| self.layout().monomial(words)).zip(self.coefficients())
    }

    /// The results of a pass over the terms, joined. A long polynomial is spread over the threads.
    pub(crate) fn pass<T: Send>(
        &self,
        job: impl Fn(&[u64], &[Int]) -> T + Sync,
        join: impl Fn(T, T) -> T + Send + Sync,
    ) -> T {
        let Terms { words, coefficients } = &self.0.terms;
        if self.len() < 2 * PASS_TERMS {
            return job(words, coefficients);
        }
        let pieces = words.chunks(PASS_TERMS * self.packing().words).zip(coefficients.chunks(PASS_TERMS));
        pieces
            .par_map(|(words, coefficients)| job(words, coefficients))
            .reduce(join)
            .expect("there are terms")
    }

    pub(crate) fn bounds(&self) -> &Bounds {
        let packing = self.packing();
        let measure = |words: &[u64], coefficients: &[Int]| Bounds {
            degrees: packing.highest(words),
            height: Int::max_bits(coefficients),
        };
        let join = |a: Bounds, b: Bounds| Bounds {
            degrees: packing.highest(&[a.degrees, b.degrees].concat()),
            height: a.height.max(b.height),
        };
        cached(&self.0.bounds, || self.pass(measure, join))
    }

    /// The variables that occur, ascending, each with its degree.
    pub fn degrees(&self) -> Monomial<'_> {
        self.layout().monomial(&self.bounds().degrees)
    }

    /// The degree in one variable.
    pub fn degree(&self, variable: usize) -> u64 {
        self.layout()
            .place(variable)
            .map_or(0, |(word, shift)| self.packing().field(self.bounds().degrees[word], shift))
    }

    /// The highest sum of a term's exponents.
    pub fn total_degree(&self) -> u64 {
        if self.len() < FEW_TERMS {
            return self
                .terms()
                .map(|(monomial, _)| monomial.map(|(_, exponent)| exponent).sum())
                .max()
                .unwrap_or(0);
        }
        let packing = self.packing();
        self.pass(|words, _| packing.total_degree(words), u64::max)
    }

    /// The bit length of the largest coefficient: the logarithmic height.
    pub fn height(&self) -> u64 {
        self.bounds().height
    }

    /// The monomials in another layout, which must hold them.
    pub(crate) fn words_in(&self, layout: &Layout) -> Cow<'_, [u64]> {
        let packing = layout.packing;
        if layout == self.layout() {
            return Cow::Borrowed(&self.0.terms.words);
        } else if layout.is_listed() || self.layout().is_listed() || self.packing().words > MAX_COLUMN_WORDS {
            let mut words = Vec::with_capacity(self.len() * packing.words);
            self.terms().for_each(|(monomial, _)| layout.push(&mut words, monomial));
            return Cow::Owned(words);
        }
        let (own, mut words) = (self.packing(), vec![0; self.len() * packing.words]);
        let variables = || self.degrees().map(|power| power.0);
        if self.len() < 2 * PASS_TERMS {
            packing.repack(&mut words, own, &self.0.terms.words, variables());
        } else {
            let pieces = words
                .par_chunks_mut(PASS_TERMS * packing.words)
                .zip(self.0.terms.words.par_chunks(PASS_TERMS * own.words));
            pieces.for_each(|(target, source)| packing.repack(target, own, source, variables()));
        }
        Cow::Owned(words)
    }

    /// Gives polynomials one layout that holds exponents up to `degree`, so that their products need no
    /// repacking.
    pub fn align<'a>(polys: impl IntoIterator<Item = &'a mut Self>, degree: u64) {
        let mut polys: Vec<&mut Self> = polys.into_iter().collect();
        let layout = Layout::fitting(|| polys.iter().flat_map(|poly| poly.degrees()), degree);
        for poly in polys.iter_mut().filter(|poly| *poly.layout() != layout) {
            let terms = Terms {
                words: poly.words_in(&layout).into_owned(),
                coefficients: poly.coefficients().to_vec(),
            };
            **poly = Self::new(layout.clone(), terms);
        }
    }

    /// The same monomials with other coefficients. Those that become zero are dropped.
    pub fn map_coefficients(&self, change: impl Fn(&Int) -> Int + Send + Sync) -> Self {
        let terms = Terms {
            words: mapped(&self.0.terms.words, u64::clone),
            coefficients: mapped(self.coefficients(), change),
        };
        let vanished = terms.coefficients.iter().any(Int::is_zero);
        Self::new(self.layout().clone(), if vanished { terms.normalised(self.packing()) } else { terms })
    }

    /// This polynomial times an integer.
    pub fn scaled(&self, factor: &Int) -> Self {
        if factor.is_one() { self.clone() } else { self.map_coefficients(|c| c * factor) }
    }
}

/// Shorter polynomials come first; then those whose monomials are greater; then by coefficients.
impl Ord for Poly {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        let monomials = || {
            if self.layout() == other.layout() {
                return other.0.terms.words.cmp(&self.0.terms.words);
            }
            let lexical = |poly, term| {
                Self::monomial(poly, term).map(|(variable, exponent)| (Reverse(variable), exponent))
            };
            let mut orders = (0..self.len()).map(|term| lexical(other, term).cmp(lexical(self, term)));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        self.len()
            .cmp(&other.len())
            .then_with(monomials)
            .then_with(|| self.coefficients().cmp(other.coefficients()))
    }
}

impl PartialOrd for Poly {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Poly {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl std::hash::Hash for Poly {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        for (monomial, coefficient) in self.terms() {
            monomial.for_each(|power| power.hash(state));
            coefficient.hash(state);
        }
    }
}

impl Eq for Poly {}

impl From<i64> for Poly {
    fn from(value: i64) -> Self {
        Self::constant(value.into())
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |(monomial, c): (Monomial, &Int)| {
            format!("{c}{}", monomial.map(|(v, e)| format!("*x{v}^{e}")).join(""))
        };
        write!(f, "({})", self.terms().map(term).join(" + "))
    }
}
