//! Packed monomials as values, in the narrowest type that holds their words.

/// A packed monomial. Its order is that of the terms. Sums never carry between words.
pub trait Key: Clone + Ord + Send + Sync {
    /// The number of words, if the type fixes it.
    const WORDS: Option<usize>;

    fn read(words: &[u64]) -> Self;
    fn write(&self, words: &mut Vec<u64>);
    fn zip(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self;
    fn hash(&self) -> u64;

    /// The key of one term of a list with `width` words a term.
    #[inline(always)]
    fn at(words: &[u64], width: usize, term: usize) -> Self {
        let width = Self::WORDS.unwrap_or(width);
        Self::read(&words[term * width..][..width])
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

#[inline(always)]
fn mix(words: &[u64]) -> u64 {
    words.iter().fold(0, |hash, word| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    })
}

impl Key for u64 {
    const WORDS: Option<usize> = Some(1);

    #[inline(always)]
    fn read(words: &[u64]) -> Self {
        words[0]
    }

    #[inline(always)]
    fn write(&self, words: &mut Vec<u64>) {
        words.push(*self);
    }

    #[inline(always)]
    fn zip(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        combine(*self, *other)
    }

    #[inline(always)]
    fn hash(&self) -> u64 {
        mix(&[*self])
    }
}

impl Key for u128 {
    const WORDS: Option<usize> = Some(2);

    #[inline(always)]
    fn read(words: &[u64]) -> Self {
        Self::from(words[0]) << 64 | Self::from(words[1])
    }

    #[inline(always)]
    fn write(&self, words: &mut Vec<u64>) {
        words.extend([(self >> 64) as u64, *self as u64]);
    }

    #[inline(always)]
    fn zip(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self::read(&[
            combine((self >> 64) as u64, (other >> 64) as u64),
            combine(*self as u64, *other as u64),
        ])
    }

    #[inline(always)]
    fn hash(&self) -> u64 {
        mix(&[(self >> 64) as u64, *self as u64])
    }
}

impl<const N: usize> Key for [u64; N] {
    const WORDS: Option<usize> = Some(N);

    #[inline(always)]
    fn read(words: &[u64]) -> Self {
        std::array::from_fn(|k| words[k])
    }

    #[inline(always)]
    fn write(&self, words: &mut Vec<u64>) {
        words.extend(self);
    }

    #[inline(always)]
    fn zip(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        std::array::from_fn(|k| combine(self[k], other[k]))
    }

    #[inline(always)]
    fn hash(&self) -> u64 {
        mix(self)
    }
}

impl Key for Vec<u64> {
    const WORDS: Option<usize> = None;

    fn read(words: &[u64]) -> Self {
        words.to_vec()
    }

    fn write(&self, words: &mut Vec<u64>) {
        words.extend(self);
    }

    fn zip(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        std::iter::zip(self, other).map(|(&a, &b)| combine(a, b)).collect()
    }

    fn hash(&self) -> u64 {
        mix(self)
    }
}

/// Calls a function that is generic over [`Key`] with the key type for a number of words.
macro_rules! with_key {
    ($words:expr, $($function:ident)::+($($argument:expr),*)) => {
        match $words {
            1 => $($function)::+::<u64>($($argument),*),
            2 => $($function)::+::<u128>($($argument),*),
            3 => $($function)::+::<[u64; 3]>($($argument),*),
            4 => $($function)::+::<[u64; 4]>($($argument),*),
            _ => $($function)::+::<Vec<u64>>($($argument),*),
        }
    };
}
pub(crate) use with_key;

/// Numbers keys in the order of their first appearance. Open addressing, at most a quarter full.
pub struct Numbering<K> {
    pub keys: Vec<K>,
    /// One more than a key's number, or 0 for an empty cell.
    cells: Vec<u32>,
}

impl<K: Key> Numbering<K> {
    pub fn new() -> Self {
        Self { keys: Vec::new(), cells: vec![0; 256] }
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.cells.fill(0);
    }

    #[inline(always)]
    pub fn number(&mut self, key: K) -> usize {
        let mask = self.cells.len() - 1;
        let mut cell = (key.hash() >> 32) as usize & mask;
        while let Some(number) = (self.cells[cell] as usize).checked_sub(1) {
            if self.keys[number] == key {
                return number;
            }
            cell = (cell + 1) & mask;
        }
        self.keys.push(key);
        self.cells[cell] = self.keys.len() as u32;
        if 4 * self.keys.len() > self.cells.len() {
            self.grow();
        }
        self.keys.len() - 1
    }

    #[cold]
    fn grow(&mut self) {
        self.cells = vec![0; 2 * self.cells.len()];
        for key in std::mem::take(&mut self.keys) {
            self.number(key);
        }
    }
}
