//! Eight 32-bit lanes, in AVX2 and in portable code. This is the project's only unsafe code.
#![allow(unsafe_code)]

/// Lanes in one vector.
pub const WIDTH: usize = 8;

/// The instructions that a kernel may use. AVX2 can only come from [`Isa::detect`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa {
    avx2: bool,
}

impl Isa {
    pub const PORTABLE: Self = Self { avx2: false };

    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            return Self { avx2: true };
        }
        Self::PORTABLE
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: `avx2` is set only by `detect`, which found the feature on this processor.
            return unsafe { avx2::run(kernel) };
        }
        kernel.run::<Portable>()
    }
}

/// Code that is written once and compiled for each kind of vector. `run` must be `inline(always)`.
pub trait Kernel {
    type Output;
    fn run<V: Vector>(self) -> Self::Output;
}

/// The operations of Montgomery arithmetic with delayed reduction. None of them is modular itself.
pub trait Vector: Copy {
    /// Eight 64-bit sums.
    type Sum: Copy;

    fn load(lanes: &[u32; WIDTH]) -> Self;
    fn lanes(self) -> [u32; WIDTH];
    fn splat(value: u32) -> Self;
    fn add(self, other: Self) -> Self;
    /// Subtracts `bound` from the lanes that reach it.
    fn trim(self, bound: Self) -> Self;
    fn empty_sum() -> Self::Sum;
    fn mul_add(sum: Self::Sum, a: Self, b: Self) -> Self::Sum;
    /// The same as `mul_add` when all lanes of `splat` are equal, and faster.
    fn scale_add(sum: Self::Sum, splat: Self, b: Self) -> Self::Sum;
    /// sum / 2^32 modulo the prime, as a number below sum / 2^32 + prime.
    fn reduce(sum: Self::Sum, prime: Self, montgomery: Self) -> Self;
}

#[derive(Clone, Copy)]
struct Portable([u32; WIDTH]);

impl Vector for Portable {
    type Sum = [u64; WIDTH];

    #[inline(always)]
    fn load(lanes: &[u32; WIDTH]) -> Self {
        Self(*lanes)
    }

    #[inline(always)]
    fn lanes(self) -> [u32; WIDTH] {
        self.0
    }

    #[inline(always)]
    fn splat(value: u32) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }

    #[inline(always)]
    fn trim(self, bound: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i].min(self.0[i].wrapping_sub(bound.0[i]))))
    }

    #[inline(always)]
    fn empty_sum() -> Self::Sum {
        [0; WIDTH]
    }

    #[inline(always)]
    fn mul_add(sum: Self::Sum, a: Self, b: Self) -> Self::Sum {
        std::array::from_fn(|i| sum[i] + u64::from(a.0[i]) * u64::from(b.0[i]))
    }

    #[inline(always)]
    fn scale_add(sum: Self::Sum, splat: Self, b: Self) -> Self::Sum {
        Self::mul_add(sum, splat, b)
    }

    #[inline(always)]
    fn reduce(sum: Self::Sum, prime: Self, montgomery: Self) -> Self {
        let multiple = Self(std::array::from_fn(|i| (sum[i] as u32).wrapping_mul(montgomery.0[i])));
        Self(Self::mul_add(sum, multiple, prime).map(|lane| (lane >> 32) as u32))
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{Kernel, Vector, WIDTH};

    #[target_feature(enable = "avx2")]
    pub fn run<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Avx2>()
    }

    /// Private to this module and named only in `run`, so its methods run only where AVX2 exists.
    #[derive(Clone, Copy)]
    struct Avx2(__m256i);

    impl Vector for Avx2 {
        /// The even lanes and the odd lanes.
        type Sum = [__m256i; 2];

        #[inline(always)]
        fn load(lanes: &[u32; WIDTH]) -> Self {
            // SAFETY: both types are 32 bytes of plain integers.
            Self(unsafe { std::mem::transmute::<[u32; WIDTH], __m256i>(*lanes) })
        }

        #[inline(always)]
        fn lanes(self) -> [u32; WIDTH] {
            // SAFETY: both types are 32 bytes of plain integers.
            unsafe { std::mem::transmute::<__m256i, [u32; WIDTH]>(self.0) }
        }

        #[inline(always)]
        fn splat(value: u32) -> Self {
            // SAFETY: AVX2 is present; see the type.
            Self(unsafe { _mm256_set1_epi32(value as i32) })
        }

        #[inline(always)]
        fn add(self, other: Self) -> Self {
            // SAFETY: AVX2 is present; see the type.
            Self(unsafe { _mm256_add_epi32(self.0, other.0) })
        }

        #[inline(always)]
        fn trim(self, bound: Self) -> Self {
            // SAFETY: AVX2 is present; see the type.
            Self(unsafe { _mm256_min_epu32(self.0, _mm256_sub_epi32(self.0, bound.0)) })
        }

        #[inline(always)]
        fn empty_sum() -> Self::Sum {
            [Self::splat(0).0; 2]
        }

        #[inline(always)]
        fn mul_add([even, odd]: Self::Sum, a: Self, b: Self) -> Self::Sum {
            // SAFETY: AVX2 is present; see the type.
            unsafe {
                let high = _mm256_mul_epu32(_mm256_srli_epi64::<32>(a.0), _mm256_srli_epi64::<32>(b.0));
                [_mm256_add_epi64(even, _mm256_mul_epu32(a.0, b.0)), _mm256_add_epi64(odd, high)]
            }
        }

        #[inline(always)]
        fn scale_add([even, odd]: Self::Sum, splat: Self, b: Self) -> Self::Sum {
            // SAFETY: AVX2 is present; see the type.
            unsafe {
                let high = _mm256_mul_epu32(splat.0, _mm256_srli_epi64::<32>(b.0));
                [_mm256_add_epi64(even, _mm256_mul_epu32(splat.0, b.0)), _mm256_add_epi64(odd, high)]
            }
        }

        #[inline(always)]
        fn reduce([even, odd]: Self::Sum, prime: Self, montgomery: Self) -> Self {
            // SAFETY: AVX2 is present; see the type.
            unsafe {
                let even =
                    _mm256_add_epi64(even, _mm256_mul_epu32(_mm256_mul_epu32(even, montgomery.0), prime.0));
                let odd =
                    _mm256_add_epi64(odd, _mm256_mul_epu32(_mm256_mul_epu32(odd, montgomery.0), prime.0));
                Self(_mm256_blend_epi32::<0b1010_1010>(_mm256_srli_epi64::<32>(even), odd))
            }
        }
    }
}
