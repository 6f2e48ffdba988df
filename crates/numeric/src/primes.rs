//! Chinese remaindering: images modulo more and more primes, on all threads.

use std::collections::HashSet;

use minora_budget::{Budget, ParallelMap, Result, Stop};
use minora_integer::Int;
use minora_modular::{Crt, Rng, SmallField};

use crate::sizes::{MARGIN, PRIME_BITS};

/// The primes of the first round. They hold a result of 56 bits.
const FIRST_PRIMES: usize = 4;

/// Distinct random primes.
pub struct Primes<'a> {
    rng: &'a mut Rng,
    seen: HashSet<u32>,
}

impl<'a> Primes<'a> {
    pub fn new(rng: &'a mut Rng) -> Self {
        Self { rng, seen: HashSet::new() }
    }

    pub fn draw(&mut self) -> SmallField {
        loop {
            let field = SmallField::random(self.rng);
            if self.seen.insert(field.prime()) {
                return field;
            }
        }
    }
}

/// A list of numbers, modulo each of some primes.
#[derive(Default)]
pub struct Images {
    pub crt: Crt,
    pub by_prime: Vec<Vec<u32>>,
}

impl Images {
    /// Factors by which each round raises the number of primes. The slow one is for images that cost far more than a try.
    pub const GROWTH: f64 = 1.5;
    pub const SLOW_GROWTH: f64 = 1.03;

    /// Adds rounds of images until `finish` gives a result, which has at most `bits` bits.
    /// `image` gives `None` for a prime that divides a denominator.
    pub fn until<T>(
        bits: f64,
        growth: f64,
        rng: &mut Rng,
        budget: &Budget,
        image: impl Fn(&SmallField) -> Result<Option<Vec<u32>>> + Sync,
        mut finish: impl FnMut(&Self) -> Result<Option<T>>,
    ) -> Result<T> {
        let (mut primes, mut images) = (Primes::new(rng), Self::default());
        let enough = ((bits.max(0.0) + MARGIN as f64) / PRIME_BITS) as usize + 2;
        while images.by_prime.len() < enough {
            let known = images.by_prime.len();
            let goal = ((known as f64 * growth) as usize).max(known + 2).max(FIRST_PRIMES).min(enough);
            budget.progress("computing modulo primes", known, enough);
            budget.reserve(
                4 * ((goal - known) * (goal + images.by_prime.first().map_or(0, Vec::len))) as u64,
            )?;
            let fields: Vec<SmallField> = (known..goal).map(|_| primes.draw()).collect();
            let found: Vec<Option<Vec<u32>>> = fields.iter().try_par_map(&image).collect::<Result<_>>()?;
            for (field, values) in fields.into_iter().zip(found).filter_map(|(field, x)| Some((field, x?))) {
                budget.spend(3000 + 4 * images.by_prime.len() as u64)?;
                images.crt.push(field);
                images.by_prime.push(values);
            }
            if images.by_prime.is_empty() {
                break;
            }
            if let Some(result) = finish(&images)? {
                return Ok(result);
            }
        }
        Err(Stop::Unverified)
    }

    /// The integer of about least size whose residue modulo each prime comes from that prime's image.
    pub fn integer(&self, residue: impl Fn(&SmallField, &[u32]) -> u32) -> Int {
        let residues =
            self.crt.fields().iter().zip(&self.by_prime).map(|(field, image)| residue(field, image));
        self.crt.integer(residues.collect())
    }

    /// The number at a position, if the primes suffice for it.
    pub fn short(&self, position: usize) -> Option<Int> {
        Some(self.integer(|_, image| image[position]))
            .filter(|n| n.bits() + MARGIN <= self.crt.modulus().bits())
    }

    /// The first so many numbers, if the primes suffice for them. The next one is a sum of them all, and is tried first.
    pub fn all_short(&self, count: usize, budget: &Budget) -> Result<Option<Vec<Int>>> {
        let short = |at: usize| budget.spend(self.integer_work()).map(|()| self.short(at));
        match short(count)? {
            None => Ok(None),
            Some(_) => (0..count).try_par_map(short).collect(),
        }
    }

    /// The work of one integer.
    pub fn integer_work(&self) -> u64 {
        100 + (self.by_prime.len() * (self.by_prime.len() / 3 + 10)) as u64
    }
}
