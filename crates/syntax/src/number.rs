//! Decimal numbers, read exactly.

use minora_poly::Int;

use crate::Place;
use crate::error::{Result, fault};
use crate::token::{Kind, Tokens};

/// The most digits of a number, counting the zeros that its exponent stands for.
pub const MOST_DIGITS: usize = 200_000;

/// A decimal with this many digits after the point is compared with fractions up to the denominator below.
const ROUNDED_DIGITS: usize = 8;
const ROUNDED_DENOMINATOR: u32 = 1000;

/// The most zeros that all exponents so far may stand for.
pub fn most_zeros(tokens: &Tokens) -> usize {
    100 * (MOST_DIGITS + tokens.list.len())
}

/// The length of the digits, fraction and exponent at the start of a text.
pub fn length(text: &[u8], point: u8) -> usize {
    let digits = |from: usize| from + text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits(0);
    let mantissa = match text[whole..] {
        [first, b'0'..=b'9', ..] if first == point => digits(whole + 1),
        [b'.', b'.', ..] => whole,
        [b'.', ..] => digits(whole + 1),
        _ => whole,
    };
    match text[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] | [b'*', b'^', b'0'..=b'9', ..] => digits(mantissa + 2),
        [b'*', b'^', b'+' | b'-', b'0'..=b'9', ..] => digits(mantissa + 3),
        _ => mantissa,
    }
}

/// The token of a number that [`length`] has measured.
pub fn token(text: &str, place: Place, tokens: &mut Tokens) -> Result<Kind> {
    if let Ok(small) = text.parse() {
        return Ok(Kind::Integer(small));
    }
    let (mantissa, exponent) = text
        .split_once(['e', 'E', '*'])
        .map_or((text, "0"), |(mantissa, rest)| (mantissa, rest.trim_start_matches('^')));
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let shift = exponent.parse::<i32>().ok().map(|exponent| i64::from(exponent) - fraction.len() as i64);
    let Some(shift) = shift.filter(|shift| mantissa.len() + shift.unsigned_abs() as usize <= MOST_DIGITS)
    else {
        return fault(
            place,
            format!("the number {{}} has more than {MOST_DIGITS} digits"),
            "give it a name, and leave it as a parameter",
        );
    };
    tokens.digits += shift.unsigned_abs() as usize;
    if tokens.digits > most_zeros(tokens) {
        return fault(
            place,
            "with {}, the exponents stand for too many digits",
            "give the large powers of ten a name",
        );
    }
    if let Some((above, below)) = rounded(whole, fraction).filter(|_| exponent == "0") {
        tokens.note("rounded", || {
            format!("{text} is read exactly as written; if it stands for {above}/{below}, write that")
        });
    }
    let (digits, scale): (Int, _) =
        ([whole, fraction].concat().parse().expect("digits"), Int::from(10).pow(shift.unsigned_abs()));
    tokens.numbers.push(if shift < 0 { (digits, scale) } else { (&digits * &scale, Int::ONE) });
    Ok(Kind::Number(tokens.numbers.len() as u32 - 1))
}

/// A simple fraction that a decimal is very near, and that has no finite decimal itself.
fn rounded(whole: &str, fraction: &str) -> Option<(f64, u32)> {
    let value: f64 = format!("0{whole}.{fraction}")
        .parse()
        .ok()
        .filter(|&value| fraction.len() >= ROUNDED_DIGITS && value < 1e5)?;
    let error = 0.1f64.powi(fraction.len().min(20) as i32).max(value * 4e-16);
    let below = (1..=ROUNDED_DENOMINATOR).find(|&below| {
        (value * f64::from(below) - (value * f64::from(below)).round()).abs() <= error * f64::from(below)
    })?;
    (!1_000_000_000u32.is_multiple_of(below)).then(|| ((value * f64::from(below)).round(), below))
}
