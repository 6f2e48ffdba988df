//! Values modulo a prime: at a point, along each axis, and as wires of a circuit.
//!
//! A long polynomial is split at a middle variable. Its terms then fall into runs with one upper
//! half, and repeat few lower halves, so a term costs one or two products however many variables it has.

use std::ops::Range;
use std::sync::LazyLock;

use minora_modular::{Circuit, Field, Rng, SmallField, Univariate, Wire};
use rayon::prelude::*;

use crate::key::{Key, Numbering, with_key};
use crate::{Monomial, Poly};

/// Shorter polynomials are not split.
const SPLIT_TERMS: usize = 24;

/// Terms that one thread evaluates at a time.
const PIECE_TERMS: usize = 1 << 16;

/// The field of the cached images. A polynomial that suits it badly only makes a test inconclusive.
pub static IMAGE_FIELD: LazyLock<SmallField> = LazyLock::new(|| SmallField::new(536_870_879));

/// Some consecutive terms, split before the variable `middle`.
struct Halves<'a> {
    poly: &'a Poly,
    middle: usize,
    /// The terms of each run.
    runs: Vec<Range<usize>>,
    /// For each distinct lower half, a term that has it.
    lows: Vec<usize>,
    /// For each term from `first` on, the number of its lower half.
    low_of: Vec<u32>,
    first: usize,
}

fn split<K: Key>(poly: &Poly, terms: Range<usize>) -> Halves<'_> {
    let weight = |(_, degree): (usize, u64)| (degree + 1).ilog2() + 1;
    let (whole, mut above) = (poly.degrees().map(weight).sum::<u32>(), 0);
    let middle = poly.degrees().find(|&power| {
        above += weight(power);
        2 * above > whole
    });
    let middle = middle.map_or(0, |(variable, _)| variable);
    let upper = K::read(&poly.packing().selection(0..middle));
    let (mut runs, mut lows, mut low_of) =
        (Vec::<Range<usize>>::new(), Vec::new(), Vec::with_capacity(terms.len()));
    let (mut numbering, mut current) = (Numbering::new(), None);
    for term in terms.clone() {
        let key = K::at(&poly.0.terms.words, poly.packing().words, term);
        let high = Some(key.zip(&upper, |word, mask| word & mask));
        match runs.last_mut() {
            Some(run) if high == current => run.end += 1,
            _ => {
                runs.push(term..term + 1);
                current = high;
            }
        }
        let low = numbering.number(key.zip(&upper, |word, mask| word & !mask));
        lows.extend((low == lows.len()).then_some(term));
        low_of.push(low as u32);
    }
    Halves { poly, middle, runs, lows, low_of, first: terms.start }
}

impl<'a> Halves<'a> {
    fn new(poly: &'a Poly, terms: Range<usize>) -> Self {
        with_key!(poly.packing().words, split(poly, terms))
    }

    fn pieces(poly: &'a Poly) -> impl ParallelIterator<Item = Self> {
        let starts = (0..poly.len()).into_par_iter().step_by(PIECE_TERMS);
        starts.map(|start| Self::new(poly, start..poly.len().min(start + PIECE_TERMS)))
    }

    fn upper(&self, run: &Range<usize>) -> impl Iterator<Item = (usize, u64)> + Clone {
        self.poly.monomial(run.start).take_while(|&(variable, _)| variable < self.middle)
    }

    fn lower(&self, term: usize) -> impl Iterator<Item = (usize, u64)> + Clone {
        self.poly.monomial(term).skip_while(|&(variable, _)| variable < self.middle)
    }

    fn low(&self, term: usize) -> usize {
        self.low_of[term - self.first] as usize
    }

    fn value(&self, field: &Field, point: &[u64]) -> u64 {
        let lows: Vec<u64> =
            self.lows.iter().map(|&term| scaled_monomial(1, self.lower(term), field, point)).collect();
        let coefficient = |term: usize| field.reduce(&self.poly.coefficients()[term]);
        self.runs.iter().fold(0, |sum, run| {
            let inner = run
                .clone()
                .fold(0, |inner, term| field.mul_add(inner, coefficient(term), lows[self.low(term)]));
            field.add(sum, scaled_monomial(inner, self.upper(run), field, point))
        })
    }

    fn add_images(&self, axes: &mut Axes) {
        let field = axes.field;
        let lows: Vec<u32> = self.lows.iter().map(|&term| axes.monomial(self.lower(term))).collect();
        let mut totals = vec![0; lows.len()];
        for run in &self.runs {
            let (high, mut inner) = (axes.monomial(self.upper(run)), 0);
            for term in run.clone() {
                let (coefficient, low) = (field.reduce(&self.poly.coefficients()[term]), self.low(term));
                inner += u64::from(field.mul(coefficient, lows[low]));
                totals[low] = field.mul_add(totals[low], coefficient, high);
            }
            let value = field.mul(field.reduce_word(inner), high);
            axes.add(self.upper(run), value);
            axes.total += u64::from(value);
        }
        for ((&term, low), total) in self.lows.iter().zip(lows).zip(totals) {
            axes.add(self.lower(term), field.mul(low, total));
        }
    }
}

fn scaled_monomial(
    scale: u64,
    powers: impl Iterator<Item = (usize, u64)>,
    field: &Field,
    point: &[u64],
) -> u64 {
    powers.fold(scale, |value, (variable, exponent)| field.mul(value, field.pow(point[variable], exponent)))
}

/// For each variable and positive exponent, the sum of the values of the terms that have it.
#[derive(Clone)]
struct Axes {
    field: SmallField,
    /// Where each variable's entries start, and where the last end.
    starts: Vec<usize>,
    powers: Vec<u32>,
    sums: Vec<u64>,
    total: u64,
}

impl Axes {
    fn new(poly: &Poly, field: SmallField, seed: u64) -> Self {
        let (mut starts, mut powers) = (Vec::new(), Vec::new());
        for (variable, degree) in poly.degrees() {
            starts.resize(variable + 1, powers.len());
            let x = field
                .element(&mut Rng::with_seed(seed ^ (variable as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)));
            powers.extend(field.progression(1, x).take(degree as usize + 1));
        }
        starts.push(powers.len());
        Self { field, starts, sums: vec![0; powers.len()], powers, total: 0 }
    }

    fn monomial(&self, powers: impl Iterator<Item = (usize, u64)>) -> u32 {
        powers.fold(1, |value, (v, exponent)| {
            self.field.mul(value, self.powers[self.starts[v] + exponent as usize])
        })
    }

    fn add(&mut self, powers: impl Iterator<Item = (usize, u64)>, value: u32) {
        powers.for_each(|(v, exponent)| self.sums[self.starts[v] + exponent as usize] += u64::from(value));
    }

    fn join(mut self, other: Self) -> Self {
        self.sums.iter_mut().zip(other.sums).for_each(|(sum, more)| *sum += more);
        Self { total: self.total + other.total, ..self }
    }

    fn images(&self) -> Box<[Univariate]> {
        let image = |ends: &[usize]| {
            let mut sums: Vec<u32> =
                self.sums[ends[0]..ends[1]].iter().map(|&sum| self.field.reduce_word(sum)).collect();
            let rest =
                sums.iter().fold(self.field.reduce_word(self.total), |rest, &sum| self.field.sub(rest, sum));
            sums.iter_mut().take(1).for_each(|constant| *constant = rest);
            Univariate::new(sums)
        };
        self.starts.windows(2).map(image).collect()
    }
}

impl Poly {
    /// The value at a point, which has a coordinate for each variable.
    pub fn evaluate(&self, field: &Field, point: &[u64]) -> u64 {
        if self.len() < SPLIT_TERMS {
            let term =
                |(monomial, coefficient)| scaled_monomial(field.reduce(coefficient), monomial, field, point);
            return self.terms().map(term).fold(0, |sum, value| field.add(sum, value));
        }
        Halves::pieces(self).map(|halves| halves.value(field, point)).reduce(|| 0, |a, b| field.add(a, b))
    }

    /// For each variable v that occurs, the polynomial in t that results from scaling coordinate v
    /// of a point by t. The seed fixes the point for all polynomials alike.
    pub(crate) fn images(&self, field: SmallField, seed: u64) -> Box<[Univariate]> {
        let mut axes = Axes::new(self, field, seed);
        if self.len() < SPLIT_TERMS {
            for (monomial, coefficient) in self.terms() {
                let value = field.mul(field.reduce(coefficient), axes.monomial(monomial.clone()));
                axes.add(monomial, value);
                axes.total += u64::from(value);
            }
            return axes.images();
        }
        let piece = |halves: Halves| {
            let mut axes = axes.clone();
            halves.add_images(&mut axes);
            axes
        };
        Halves::pieces(self).map(piece).reduce_with(Axes::join).unwrap_or(axes).images()
    }

    /// The image along one axis through a fixed point modulo [`IMAGE_FIELD`], for a variable that occurs.
    pub(crate) fn image(&self, variable: usize) -> &Univariate {
        // Not `get_or_init`: a thread that waits inside it for other threads could be handed this very call.
        if self.0.images.get().is_none() {
            let _ = self.0.images.set(self.images(*IMAGE_FIELD, 1));
        }
        &self.0.images.get().expect("just set")[variable]
    }

    /// Adds this polynomial to a circuit, in which `input` gives the wire of each variable.
    pub fn record(&self, circuit: &mut Circuit, input: &dyn Fn(usize) -> Wire) -> Wire {
        let monomial = |circuit: &mut Circuit, powers: &mut dyn Iterator<Item = (usize, u64)>| {
            powers.fold(Wire::ONE, |product, (variable, exponent)| {
                let power = circuit.pow(input(variable), exponent);
                circuit.mul(product, power)
            })
        };
        let add_term = |circuit: &mut Circuit, sum: Wire, term: usize, wire: Wire| {
            let coefficient = circuit.constant(&self.coefficients()[term]);
            circuit.mul_add(sum, coefficient, wire)
        };
        if self.len() < 4 * SPLIT_TERMS {
            return self.terms().enumerate().fold(
                Wire::ZERO,
                |sum, (term, (mut powers, _)): (usize, (Monomial, _))| {
                    let wire = monomial(circuit, &mut powers);
                    add_term(circuit, sum, term, wire)
                },
            );
        }
        let halves = Halves::new(self, 0..self.len());
        let lows: Vec<Wire> =
            halves.lows.iter().map(|&term| monomial(circuit, &mut halves.lower(term))).collect();
        halves.runs.iter().fold(Wire::ZERO, |sum, run| {
            let inner = run
                .clone()
                .fold(Wire::ZERO, |inner, term| add_term(circuit, inner, term, lows[halves.low(term)]));
            let high = monomial(circuit, &mut halves.upper(run));
            circuit.mul_add(sum, high, inner)
        })
    }
}
