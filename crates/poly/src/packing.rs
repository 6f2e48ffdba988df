//! Exponent vectors packed into words, so that comparing and adding them are word operations.
//!
//! Packed exponent vectors: Monagan and Pearce, *Polynomial Division Using Dynamic Arrays, Heaps, and Packed
//! Exponent Vectors*, 2007.

/// Fields are no wider than this unless a degree needs it, so that few variables share one packing.
const USUAL_BITS: u32 = 16;

/// Monomials that stay in the first-level cache through several passes.
const BLOCK: usize = 512;

/// Equal fields, filled from the top of each word. There are no guard bits: an overflow is ruled
/// out beforehand from the operands' degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    bits: u32,
    per_word: u32,
    pub words: usize,
    /// The lowest bit of each field but the last of a word: where a carry or a borrow arrives.
    carry_bits: u64,
}

impl Packing {
    /// The fewest words that hold these exponents, with the widest fields that those words allow.
    pub fn fitting(fields: usize, degree: u64) -> Self {
        let needed = (64 - degree.leading_zeros()).max(1);
        assert!(needed < 64, "degrees stay below 2^63");
        let words = fields.div_ceil((64 / needed) as usize).max(1);
        let widest = 64 / fields.div_ceil(words).max(1) as u32;
        let bits = widest.min(if needed <= USUAL_BITS { USUAL_BITS } else { 63 });
        let per_word = 64 / bits;
        Self {
            bits,
            per_word,
            words,
            carry_bits: (1..per_word).fold(0, |carry_bits, field| carry_bits | 1 << (64 - bits * field)),
        }
    }

    pub fn fields(&self) -> usize {
        self.words * self.per_word as usize
    }

    pub fn holds(&self, exponent: u64) -> bool {
        exponent >> self.bits == 0
    }

    fn mask(&self) -> u64 {
        (1 << self.bits) - 1
    }

    /// The word and the shift of a field.
    #[inline]
    pub fn place(&self, field: usize) -> (usize, u32) {
        let field = field as u32;
        ((field / self.per_word) as usize, 64 - self.bits * (field % self.per_word + 1))
    }

    #[inline]
    pub fn field(&self, word: u64, shift: u32) -> u64 {
        word >> shift & self.mask()
    }

    /// Appends a monomial, given as (field, exponent). The exponents of a repeated field add up.
    #[inline]
    pub fn push(&self, words: &mut Vec<u64>, powers: impl IntoIterator<Item = (usize, u64)>) {
        let start = words.len();
        words.resize(start + self.words, 0);
        for (field, exponent) in powers {
            let (word, shift) = self.place(field);
            words[start + word] += exponent << shift;
        }
    }

    /// All bits of some fields.
    pub fn selection(&self, fields: impl Iterator<Item = usize>) -> Vec<u64> {
        let mut words = Vec::new();
        self.push(&mut words, fields.map(|field| (field, self.mask())));
        words
    }

    /// Whether no field of a + b overflows.
    #[inline]
    pub fn can_add(&self, a: u64, b: u64) -> bool {
        a.checked_add(b).is_some_and(|sum| (a ^ b ^ sum) & self.carry_bits == 0)
    }

    /// Whether each field of a is at least that of b.
    #[inline]
    pub fn covers(&self, a: u64, b: u64) -> bool {
        a >= b && (a ^ b ^ (a - b)) & self.carry_bits == 0
    }

    /// The fields of two words, combined one by one.
    pub fn zip(&self, a: u64, b: u64, combine: fn(u64, u64) -> u64) -> u64 {
        let shifts = (1..=self.per_word).map(|field| 64 - self.bits * field);
        shifts.fold(0, |word, shift| word | combine(self.field(a, shift), self.field(b, shift)) << shift)
    }

    /// The highest exponent of each variable in a list of monomials.
    pub fn highest(&self, words: &[u64]) -> Box<[u64]> {
        self.extreme(words, |all, next| self.covers(all, next), u64::max)
    }

    /// The lowest exponent of each variable in a list of monomials.
    pub fn lowest(&self, words: &[u64]) -> Box<[u64]> {
        self.extreme(words, |all, next| self.covers(next, all), u64::min)
    }

    /// `is_settled` tells in a few steps when a word changes nothing, which is nearly always.
    #[inline]
    fn extreme(
        &self,
        words: &[u64],
        is_settled: impl Fn(u64, u64) -> bool,
        pick: fn(u64, u64) -> u64,
    ) -> Box<[u64]> {
        let column = |word: usize| {
            let (mut all, mut at) = (words.get(word).copied().unwrap_or(0), word);
            while let Some(&next) = words.get(at) {
                if !is_settled(all, next) {
                    all = self.zip(all, next, pick);
                }
                at += self.words;
            }
            all
        };
        (0..self.words).map(column).collect()
    }

    /// The highest sum of the exponents of one monomial of a list. Neighbours are added in ever wider fields.
    pub fn total_degree(&self, words: &[u64]) -> u64 {
        let used = self.bits * self.per_word;
        let widths =
            std::iter::successors(Some(self.bits), |width| Some(2 * width)).take_while(|&width| width < used);
        let every_other = |width: u32| {
            (0..64).step_by(2 * width as usize).fold(0, |mask, at| mask | ((1 << width) - 1) << at)
        };
        let steps: Vec<(u32, u64)> = widths.map(|width| (width, every_other(width))).collect();
        let mut sums = Vec::new();
        let in_block = |block: &[u64]| {
            sums.clear();
            sums.extend(block.iter().map(|word| word >> (64 - used)));
            for &(width, mask) in &steps {
                sums.iter_mut().for_each(|sum| *sum = (*sum & mask) + (*sum >> width & mask));
            }
            match self.words {
                1 => sums.iter().copied().max(),
                width => sums.chunks_exact(width).map(|monomial| monomial.iter().sum()).max(),
            }
        };
        words.chunks(BLOCK * self.words).filter_map(in_block).max().unwrap_or(0)
    }

    /// Fills zeroed monomials from those of another packing, in which only `fields` are used.
    pub fn repack(
        &self,
        target: &mut [u64],
        from: Self,
        source: &[u64],
        fields: impl Iterator<Item = usize> + Clone,
    ) {
        for (target, source) in target.chunks_mut(BLOCK * self.words).zip(source.chunks(BLOCK * from.words)) {
            for field in fields.clone() {
                let ((read, down), (write, up)) = (from.place(field), self.place(field));
                for (new, old) in target.chunks_exact_mut(self.words).zip(source.chunks_exact(from.words)) {
                    new[write] |= from.field(old[read], down) << up;
                }
            }
        }
    }

    /// `listed` has the variable of each field, or is empty if the k-th is variable k.
    #[inline]
    pub fn monomial<'a>(&self, words: &'a [u64], listed: &'a [u32]) -> Monomial<'a> {
        Monomial {
            listed,
            rest: &words[1..],
            word: words[0],
            field: 0,
            next_word: self.per_word as usize,
            packing: *self,
        }
    }
}

/// The pairs (variable, exponent) of a term with a non-zero exponent, by ascending variable.
#[derive(Clone)]
pub struct Monomial<'a> {
    packing: Packing,
    /// The unread fields of the current word, moved to the top; the first is at the position `field`.
    word: u64,
    field: usize,
    listed: &'a [u32],
    rest: &'a [u64],
    next_word: usize,
}

impl Iterator for Monomial<'_> {
    type Item = (usize, u64);

    #[inline]
    fn next(&mut self) -> Option<(usize, u64)> {
        while self.word == 0 {
            (self.word, self.field) = (*self.rest.split_off_first()?, self.next_word);
            self.next_word += self.packing.per_word as usize;
        }
        let bits = self.packing.bits;
        let skipped = self.word.leading_zeros() / bits;
        let top = self.word << (skipped * bits);
        self.word = top << bits;
        self.field += skipped as usize + 1;
        let variable = self.listed.get(self.field - 1).map_or(self.field - 1, |&listed| listed as usize);
        Some((variable, top >> (64 - bits)))
    }
}
