//! Nominal and measured numbers, as formulas and in sentences.

use minora_model::{Expr, Function, Symbol};
use minora_poly::{Fraction, Int, Poly};
use minora_render::{Plain, Printer};
use num_complex::Complex64 as Complex;

/// Integers up to this are written out.
const MAX_PLAIN: i64 = 100_000;

/// Digits times a power of 10.
fn scaled(mut digits: Int, mut exponent: i64) -> Expr {
    let (ten, is_negative) = (Int::from(10), digits.is_negative());
    while let Some(shorter) = digits.divide(&ten).filter(|_| !digits.is_zero()) {
        (digits, exponent) = (shorter, exponent + 1);
    }
    let whole = u64::try_from(exponent).ok().map(|exponent| &digits.abs() * &ten.pow(exponent));
    match whole.filter(|whole| *whole <= Int::from(MAX_PLAIN)) {
        _ if digits.is_zero() => Expr::zero(),
        Some(whole) => Expr::Poly(Poly::constant(whole)).signed(is_negative),
        None => Expr::Decimal(digits.abs(), exponent).signed(is_negative),
    }
}

/// An exact value, as a decimal if it is one.
pub fn decimal_or_fraction(value: &Fraction) -> Expr {
    let decimal = || {
        let (above, below) = (value.numerator().as_constant()?, value.denominator().as_constant()?);
        Some(scaled(above * &Int::from(10).pow(below.bits()).divide(below)?, -(below.bits() as i64)))
    };
    decimal().unwrap_or_else(|| value.into())
}

/// A number to so many digits. The symbols that it needs are added.
pub fn rounded(value: Complex, digits: u32, symbols: &mut Vec<Symbol>) -> Expr {
    let part = |part: f64| {
        let text = format!("{part:.*e}", digits as usize - 1).replace('.', "");
        let (mantissa, exponent) = text.split_once('e')?;
        Some(scaled(mantissa.parse().ok()?, exponent.parse::<i64>().ok()? + 1 - i64::from(digits)))
    };
    match [value.re, value.im].map(part) {
        [Some(real), _] if value.im == 0.0 => real,
        [Some(real), Some(imaginary)] => {
            let imaginary =
                Expr::product([imaginary, Symbol::add_call(symbols, Function::ImaginaryUnit, Vec::new())]);
            if value.re == 0.0 { imaginary } else { Expr::sum([real, imaginary]) }
        }
        _ => Symbol::add_call(symbols, Function::Infinity, Vec::new()),
    }
}

/// A number in a sentence.
pub fn spoken(value: impl Into<Complex>) -> String {
    let mut symbols = Vec::new();
    let formula = rounded(value.into(), 4, &mut symbols);
    Printer::new(Plain, &symbols).print(&formula)
}
