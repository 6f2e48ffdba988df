//! Large integers by `num-bigint`.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::ToPrimitive;

pub type Big = BigInt;

pub fn from_limbs(negative: bool, limbs: &[u64]) -> Big {
    let sign = if negative { Sign::Minus } else { Sign::Plus };
    let mut short = [0; 32];
    if 2 * limbs.len() > short.len() {
        return Big::new(sign, limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect());
    }
    for (halves, &limb) in short.chunks_exact_mut(2).zip(limbs) {
        halves.copy_from_slice(&[limb as u32, (limb >> 32) as u32]);
    }
    Big::from_slice(sign, &short[..2 * limbs.len()])
}

pub fn limbs(n: &Big) -> impl DoubleEndedIterator<Item = u64> + '_ {
    n.iter_u64_digits()
}

pub fn to_i64(n: &Big) -> Option<i64> {
    n.to_i64()
}

pub fn is_negative(n: &Big) -> bool {
    n.sign() == Sign::Minus
}

pub fn bits(n: &Big) -> u64 {
    n.bits()
}

pub fn add(a: &Big, b: &Big) -> Big {
    a + b
}

pub fn sub(a: &Big, b: &Big) -> Big {
    a - b
}

pub fn mul(a: &Big, b: &Big) -> Big {
    a * b
}

pub fn div_rem(a: &Big, b: &Big) -> (Big, Big) {
    a.div_rem(b)
}

pub fn gcd(a: &Big, b: &Big) -> Big {
    a.gcd(b)
}
