//! States that a pivot minor does not vanish, as formulas where those are cheap.
//!
//! Which blocks are expanded depends on the input and the answer alone, never on the method.

use itertools::Itertools;
use minora_budget::{Result, Stop};
use minora_det::{Block, diagonal_blocks};
use minora_model::{Matrix, Method, Minor};
use minora_poly::{Fraction, Poly};

use crate::methods::Features;
use crate::row::clear_denominators;
use crate::{Context, Echelon, Naming, Probe, Value, determinant};

/// Blocks are expanded, smallest first, while their orders squared times their bounds on terms add up to
/// this.
const MAX_EXPANDED_SIZE: f64 = 300_000.0;

/// What each expanded block adds to that, whatever its size.
const BLOCK_SIZE: f64 = 2000.0;

/// Up to this order, a block that is not expanded is compared with the answer's denominator.
const MAX_COMPARED_ORDER: usize = 64;

/// Something that must not vanish.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Assumption {
    /// A polynomial that is not constant.
    Formula(Poly),
    /// A minor of the input.
    Minor(Minor),
}

impl Assumption {
    /// Its polynomial, unless it is a minor.
    pub fn formula_mut(&mut self) -> Option<&mut Poly> {
        if let Self::Formula(poly) = self { Some(poly) } else { None }
    }

    /// That a polynomial is not zero: one assumption for each variable that divides it, and one for the rest.
    pub fn not_zero(poly: &Poly) -> impl Iterator<Item = Self> + use<> {
        let content = poly.content();
        let rest = (poly.len() > 1).then(|| poly.without(&content));
        content
            .powers
            .into_iter()
            .map(|(variable, _)| Poly::variable(variable))
            .chain(rest)
            .map(Self::Formula)
    }
}

/// That `minor` is not zero. `known` is the answer's longest denominator, which is often that minor.
pub fn of_minor(
    matrix: &Matrix<Fraction>,
    minor: &Minor,
    known: Option<&[(Poly, u64)]>,
    form: Naming,
    context: &Context,
) -> Result<Vec<Assumption>> {
    if context.omits_assumptions {
        return Ok(Vec::new());
    }
    let square = minor.matrix(matrix);
    if square.entries().all(Fraction::is_number) {
        return Ok(Vec::new());
    }
    if matches!(form, Naming::Minors | Naming::Nested) {
        return Ok(vec![Assumption::Minor(minor.clone())]);
    }
    let quiet = context.budget.quiet();
    let context = &Context {
        method: Method::Auto,
        certify: false,
        keeps_factors: false,
        sampler: &minora_interp::Local,
        budget: &quiet,
        ..*context
    };
    let (mut found, mut larger) = (Vec::new(), Vec::new());
    for block in diagonal_blocks(&square, 0..square.height()).ok_or(Stop::Unverified)? {
        if let ([row], [column]) = (&block.rows[..], &block.columns[..]) {
            found.extend(
                square
                    .get(*row, *column)
                    .into_iter()
                    .flat_map(|entry| Assumption::not_zero(entry.numerator())),
            );
            continue;
        }
        let part = square.select(&block.rows, &block.columns);
        if !part.entries().all(Fraction::is_number) {
            let whole = if block.rows.len() <= MAX_COMPARED_ORDER {
                Some(without_denominators(&part, context)?)
            } else {
                None
            };
            let size = whole
                .as_ref()
                .map_or(f64::INFINITY, |whole| Features::new(whole).terms() * block.rows.len().pow(2) as f64);
            larger.push((size + BLOCK_SIZE, block, part, whole));
        }
    }
    larger.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| a.1.columns.cmp(&b.1.columns)));
    let (mut total, mut left) = (0.0, Block { rows: Vec::new(), columns: Vec::new() });
    for (size, block, part, whole) in larger {
        total += size;
        if total <= MAX_EXPANDED_SIZE {
            found.extend(
                determinant(&part, context)?
                    .numerator
                    .iter()
                    .flat_map(|(piece, _)| Assumption::not_zero(piece)),
            );
        } else if let Some((whole, known)) = whole.zip(known)
            && left.rows.is_empty()
            && is_multiple(&whole, known, context)?
        {
            found.extend(known.iter().flat_map(|piece| Assumption::not_zero(&piece.0)));
        } else {
            left.rows.extend(block.rows.iter().map(|&row| minor.rows[row]));
            left.columns.extend(block.columns.iter().map(|&column| minor.columns[column]));
        }
    }
    if !left.rows.is_empty() {
        found.push(Assumption::Minor(Minor {
            rows: left.rows.into_iter().sorted().collect(),
            columns: left.columns.into_iter().sorted().collect(),
        }));
    }
    Ok(found.into_iter().sorted().dedup().collect())
}

/// What an answer with these values assumes, given its pivot minor.
pub fn of_values<'a>(
    matrix: &Matrix<Fraction>,
    minor: &Minor,
    values: impl Iterator<Item = &'a Value>,
    form: Naming,
    context: &Context,
) -> Result<Vec<Assumption>> {
    // A product is taken to be the longer for its higher degree.
    let degree =
        |pieces: &[(Poly, u64)]| pieces.iter().map(|(piece, e)| e * piece.total_degree()).sum::<u64>();
    let denominator = |value: &Value| match value {
        Value::Fraction(own) => Some((own.denominator().len() as u64, vec![(own.denominator().clone(), 1)])),
        Value::Product(own) => Some((degree(&own.denominator), own.denominator.clone())),
        _ => None,
    };
    let longest = values.filter_map(denominator).max_by_key(|own| own.0);
    of_minor(matrix, minor, longest.as_ref().map(|own| &own.1[..]), form, context)
}

fn without_denominators(matrix: &Matrix<Fraction>, context: &Context) -> Result<Matrix<Poly>> {
    Ok(Matrix::new(
        matrix
            .rows()
            .iter()
            .map(|row| Ok(clear_denominators(row, context.budget)?.0))
            .collect::<Result<_>>()?,
        matrix.width(),
    ))
}

/// Whether a determinant is a number times a product, judged at a random point.
///
/// Any point where the product does not vanish gives the number, and the cheapest is (1, ..., 1).
fn is_multiple(matrix: &Matrix<Poly>, pieces: &[(Poly, u64)], context: &Context) -> Result<bool> {
    let mut rng = context.rng("assume");
    let Probe { field, point } = Probe::random(2 * context.variables, &mut rng);
    let (random, spare) = point.split_at(context.variables);
    let determinant = |value: &dyn Fn(&Poly) -> u64| {
        let residues = matrix.filter_map(|entry| Some(value(entry)).filter(|&value| value != 0));
        Echelon::determinant(field, &residues, context.budget)
    };
    let both = |value: &dyn Fn(&Poly) -> u64, product: u64| Ok((determinant(value)?, product));
    let product = |value: &dyn Fn(&Poly) -> u64| {
        pieces.iter().fold(1, |all, (piece, e)| field.mul(all, field.pow(value(piece), *e)))
    };
    let at = |point: &[u64]| {
        let value = |poly: &Poly| poly.evaluate(&field, point);
        both(&value, product(&value))
    };
    let at_ones = |poly: &Poly| poly.coefficients().iter().fold(0, |sum, c| field.add(sum, field.reduce(c)));
    let scale = || match product(&at_ones) {
        0 => at(spare),
        value => both(&at_ones, value),
    };
    let (first, second) = rayon::join(|| at(random), scale);
    let ((a, b), (c, d)) = (first?, second?);
    Ok(field.mul(a, d) == field.mul(b, c))
}
