//! Numbers with SPICE's suffixes, exactly.

use minora_poly::{Fraction, Int, Poly};

/// Each suffix with its power of 10. The longer come first.
const SCALES: [(&str, i32); 11] = [
    ("meg", 6),
    ("mil", -7),
    ("t", 12),
    ("g", 9),
    ("k", 3),
    ("m", -3),
    ("u", -6),
    ("μ", -6),
    ("n", -9),
    ("p", -12),
    ("f", -15),
];

const UNITS: [&str; 20] = [
    "", "ohm", "ohms", "ω", "r", "f", "farad", "farads", "h", "henry", "v", "volt", "volts", "a", "amp",
    "amps", "s", "sec", "hz", "mho",
];

const MAX_EXPONENT: i32 = 300;

pub struct Number {
    pub value: Fraction,
    /// The bytes that it takes.
    pub length: usize,
    /// How it was read, if it may have been meant otherwise.
    pub doubt: Option<&'static str>,
}

fn scaled(digits: Int, exponent: i32) -> Fraction {
    let power = Int::from(10).pow(exponent.unsigned_abs().into());
    let [above, below] = if exponent < 0 { [digits, power] } else { [&digits * &power, Int::ONE] };
    let common = above.gcd(&below);
    Fraction::coprime(Poly::constant(above.div_exact(&common)), Poly::constant(below.div_exact(&common)))
}

fn split(text: &str, test: fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|letter| !test(letter)).unwrap_or(text.len()))
}

/// The number without a sign that a text starts with, unless it is malformed or out of range.
pub fn number(text: &str) -> Option<Number> {
    let digits = |text| split(text, |letter| letter.is_ascii_digit());
    let (whole, rest) = digits(text);
    let (mut decimals, mut rest) = rest.strip_prefix('.').map_or(("", rest), digits);
    let mut exponent = 0;
    if let Some(signed) = rest.strip_prefix(['e', 'E'])
        && let (power, after) = digits(signed.strip_prefix(['+', '-']).unwrap_or(signed))
        && !power.is_empty()
    {
        (exponent, rest) = (signed[..signed.len() - after.len()].parse::<i16>().ok()?.into(), after);
    }
    let is_integer = text.len() - rest.len() == whole.len();
    let (letters, rest) = split(rest, char::is_alphabetic);
    let (suffix, (after_suffix, rest)) = (letters.to_lowercase(), digits(rest));
    let (scale, power) = SCALES.into_iter().find(|scale| suffix.starts_with(scale.0)).unwrap_or(("", 0));
    let (unit, (last_unit, rest)) = (&suffix[scale.len()..], split(rest, char::is_alphabetic));
    let doubt = match () {
        () if !after_suffix.is_empty() => {
            let is_marked = unit.is_empty() && scale != "mil" || suffix == "r";
            decimals = Some(after_suffix)
                .filter(|_| is_integer && is_marked && UNITS.contains(&&*last_unit.to_lowercase()))?;
            Some(
                "has its suffix read as the decimal point, as in LTspice; ngspice would drop the digits after it",
            )
        }
        () if letters == "F" => Some("is read as femto, as in SPICE; leave out the F for farads"),
        () if scale == "m" && letters.starts_with('M') => {
            Some("is read as milli, as in SPICE; write Meg for millions")
        }
        () if !UNITS.contains(&unit) => Some("ends in letters that are taken for a unit, and change nothing"),
        () => None,
    };
    let digits =
        &format!("{whole}{decimals}").parse::<Int>().ok()? * &Int::from(if scale == "mil" { 254 } else { 1 });
    let is_in_range =
        (exponent + power).abs() <= MAX_EXPONENT && whole.len() + decimals.len() <= MAX_EXPONENT as usize;
    is_in_range.then(|| Number {
        value: scaled(digits, exponent + power - decimals.len() as i32),
        length: text.len() - rest.len(),
        doubt,
    })
}

/// A number such as `1e3` or `10kHz`. In `MHz`, the M means millions.
pub fn quantity(text: &str) -> Option<f64> {
    let text = text.trim().replace("MHz", "Meg");
    let value = number(&text).filter(|number| number.length == text.len() && (number.doubt.is_none()))?.value;
    Some(
        value.numerator().coefficients().first().map_or(0.0, Int::to_f64)
            / value.denominator().leading().to_f64(),
    )
}

fn of_decimal(text: &str) -> Option<Fraction> {
    let (mantissa, exponent) = text.split_once('e')?;
    let decimals = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
    Some(scaled(mantissa.replace('.', "").parse().ok()?, exponent.parse::<i32>().ok()? - decimals as i32))
}

/// The shortest decimal that a finite number stands for.
pub fn shortest_decimal(value: f64) -> Option<Fraction> {
    of_decimal(&format!("{value:e}"))
}

/// A finite number to so many digits.
pub fn rounded(value: f64, digits: usize) -> Option<Fraction> {
    of_decimal(&format!("{value:.*e}", digits - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suffixes_and_units_are_those_of_spice() {
        let read = |text: &str| {
            number(text)
                .filter(|found| found.length == text.len())
                .map(|found| (found.value, found.doubt.is_some()))
        };
        let plain = [
            ("1k", 1e3),
            ("2.2uF", 2.2e-6),
            (".02p", 2e-14),
            ("1MEGohm", 1e6),
            ("1e3k", 1e6),
            ("2mil", 50.8e-6),
            ("10V", 10.0),
            ("1.", 1.0),
        ];
        plain.into_iter().for_each(|(text, value)| {
            assert_eq!(read(text), Some((shortest_decimal(value).unwrap(), false)), "{text}")
        });
        let doubtful = [("4k7", 4700.0), ("4R7", 4.7), ("1M", 1e-3), ("1F", 1e-15), ("3x", 3.0)];
        doubtful.into_iter().for_each(|(text, value)| {
            assert_eq!(read(text), Some((shortest_decimal(value).unwrap(), true)), "{text}")
        });
        ["1.5k7", "1d3", "1e999", ".", "1.2.3"]
            .into_iter()
            .for_each(|text| assert_eq!(read(text), None, "{text}"));
    }
}
