//! Turns products and powers of sines, cosines and exponentials into sums of functions of combined angles.
//!
//! With z = e^w for each angle, a polynomial in them is a Laurent polynomial in the z. Each of its terms has one angle.

use std::collections::BTreeMap;

use itertools::Itertools;
use minora_budget::{Budget, Result};
use minora_model::Function::{Cos, Cosh, Exp, Sin, Sinh, Tan, Tanh};
use minora_poly::{Fraction, Poly};

use crate::symbols::{Symbols, sum};

/// The work allowed for one formula.
const WORK: u64 = 300_000_000;

/// The work for each angle in each term.
const ANGLE_WORK: u64 = 1000;

/// The circular functions with e^(I x), or the hyperbolic ones with e^x.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Circular,
    Hyperbolic,
}

/// The variables of one angle.
#[derive(Default)]
struct Functions {
    sine: Option<usize>,
    cosine: Option<usize>,
    tangent: Option<usize>,
    exponential: Option<usize>,
}

/// Polynomials in one family's functions of some angles.
struct Angles<'a> {
    family: Family,
    all: Vec<(Fraction, Functions)>,
    /// I for the circular family, and else 1.
    unit: Poly,
    /// The z of the k-th angle is this variable plus k.
    first: usize,
    budget: &'a Budget,
}

/// A coefficient for each combined angle.
type Series = BTreeMap<Fraction, Poly>;

impl<'a> Angles<'a> {
    fn of(polys: &[Poly; 2], family: Family, symbols: &Symbols, budget: &'a Budget) -> Result<Option<Self>> {
        let mut all = BTreeMap::<Fraction, Functions>::new();
        let imaginary = |argument: &Fraction| {
            let unit = Poly::variable(symbols.unit()?);
            let angle = argument.numerator().divide(&unit, budget).ok()??;
            Some(Fraction::coprime(angle, argument.denominator().clone()))
        };
        for variable in polys.iter().flat_map(Poly::degrees).map(|power| power.0) {
            let Some((function, arguments)) = symbols.as_call(variable, budget)? else { continue };
            let [argument] = &arguments[..] else { continue };
            let (own, angle) = match (function, imaginary(argument)) {
                (Exp, Some(angle)) => (Family::Circular, angle),
                (Exp | Sinh | Cosh | Tanh, _) => (Family::Hyperbolic, argument.clone()),
                (Sin | Cos | Tan, _) => (Family::Circular, argument.clone()),
                _ => continue,
            };
            if own == family {
                let functions = all.entry(angle).or_default();
                *match function {
                    Sin | Sinh => &mut functions.sine,
                    Cos | Cosh => &mut functions.cosine,
                    Tan | Tanh => &mut functions.tangent,
                    _ => &mut functions.exponential,
                } = Some(variable);
            }
        }
        let unit =
            if family == Family::Circular { symbols.unit().map(Poly::variable) } else { Some(Poly::one()) };
        let (all, first) = (all.into_iter().collect_vec(), symbols.all.len());
        Ok(unit.filter(|_| !all.is_empty()).map(|unit| Self { family, all, unit, first, budget }))
    }

    /// The same value with I^2 = -1.
    fn reduced(&self, poly: &Poly) -> Poly {
        let Some((unit, _)) = self.unit.degrees().next() else { return poly.clone() };
        let term = |(power, part): (u64, Poly)| {
            &part * &Poly::term(if power % 4 < 2 { 1 } else { -1 }.into(), &[(unit, power % 2)])
        };
        sum(poly.coefficients_in(unit).into_iter().map(term))
    }

    /// The same quotient in the z. Also gives the angle that its denominator is centred on if it has no exponential.
    fn substituted(&self, mut polys: [Poly; 2]) -> Result<([Poly; 2], Fraction)> {
        let mut centre = Fraction::zero();
        for (z, (angle, functions)) in (self.first..).zip(&self.all) {
            let (z, one) = (Poly::variable(z), Poly::one());
            let (plus, minus, twice) = (&(&z * &z) + &one, &(&z * &z) - &one, z.scaled(&2.into()));
            // 1/I is -I.
            let odd = if self.family == Family::Circular { -&(&minus * &self.unit) } else { minus };
            let values = [
                (functions.sine, [&odd, &twice], 1),
                (functions.cosine, [&plus, &twice], 1),
                (functions.tangent, [&odd, &plus], 1),
                (functions.exponential, [&z, &one], 0),
            ];
            for (variable, value, shift) in values {
                let Some(variable) = variable else { continue };
                let degree = polys[0].degree(variable).max(polys[1].degree(variable));
                for poly in &mut polys {
                    *poly = self.reduced(&poly.substitute(variable, value, degree, self.budget)?);
                }
                centre = centre.plus(&self.multiple(angle, shift * degree)?, self.budget)?;
            }
        }
        Ok((polys, centre))
    }

    fn multiple(&self, angle: &Fraction, times: u64) -> Result<Fraction> {
        angle.times(&Poly::constant(times.into()).into(), self.budget)
    }

    fn series(&self, poly: &Poly) -> Result<Vec<(Fraction, Poly)>> {
        let term = |(monomial, part): (Vec<(usize, u64)>, Poly)| {
            self.budget.spend(5000)?;
            let multiple = |(z, times): (usize, u64)| self.multiple(&self.all[z - self.first].0, times);
            let multiples = monomial.into_iter().map(multiple).collect::<Result<Vec<_>>>()?;
            Ok((Fraction::sum(multiples, self.budget)?, part))
        };
        poly.collect(&Vec::from_iter(self.first..self.first + self.all.len())).into_iter().map(term).collect()
    }

    fn shifted(&self, terms: &[(Fraction, Poly)], centre: &Fraction) -> Result<Series> {
        let mut series = Series::new();
        for (angle, part) in terms {
            let sum = series.entry(angle.plus(&centre.negated(), self.budget)?).or_insert_with(Poly::zero);
            *sum = &*sum + part;
        }
        Ok(series)
    }

    fn in_exponentials(&self, series: &Series, symbols: &mut Symbols) -> Result<Poly> {
        let term = |(angle, part): (&Fraction, &Poly)| {
            let exponent = angle.times(&self.unit.clone().into(), self.budget)?;
            Ok(if angle.is_zero() { part.clone() } else { part * &symbols.call(Exp, &[&exponent]) })
        };
        Ok(sum(series.iter().map(term).collect::<Result<Vec<_>>>()?))
    }

    fn in_sines_and_cosines(&self, series: &Series, symbols: &mut Symbols) -> Poly {
        let [cosine, sine] = if self.family == Family::Circular { [Cos, Sin] } else { [Cosh, Sinh] };
        let term = |(angle, part): (&Fraction, &Poly)| {
            if angle.is_zero() {
                return part.clone();
            }
            let is_negative = angle.numerator().leading().is_negative();
            let size = if is_negative { angle.negated() } else { angle.clone() };
            let (even, odd) =
                (symbols.call(cosine.clone(), &[&size]), &self.unit * &symbols.call(sine.clone(), &[&size]));
            part * &if is_negative { &even - &odd } else { &even + &odd }
        };
        self.reduced(&sum(series.iter().map(term)))
    }

    /// The quotient in a few ways, since both parts can be multiplied by any exponential.
    fn quotients(&self, polys: [Poly; 2], symbols: &mut Symbols) -> Result<Vec<Fraction>> {
        // Over a common denominator, each term has every angle.
        self.budget.expect(ANGLE_WORK * (self.all.len() * (polys[0].len() + polys[1].len())) as u64)?;
        let (polys, centre) = self.substituted(polys)?;
        let terms = [self.series(&polys[0])?, self.series(&polys[1])?];
        let ([(highest, _), .., (lowest, _)] | [(highest @ lowest, _)]) = &terms[1][..] else {
            return Ok(Vec::new());
        };
        let middle = highest
            .plus(lowest, self.budget)?
            .times(&Fraction::coprime(Poly::one(), 2.into()), self.budget)?;
        let has_exponential = self.all.iter().any(|(_, functions)| functions.exponential.is_some());
        let centres = if has_exponential { vec![&centre, &middle, lowest, highest] } else { vec![&centre] };
        let mut found = Vec::new();
        for centre in centres.into_iter().sorted().dedup() {
            let [above, below] = [self.shifted(&terms[0], centre)?, self.shifted(&terms[1], centre)?];
            found.push([&above, &below].map(|series| self.in_sines_and_cosines(series, symbols)));
            if has_exponential {
                found.push([self.in_exponentials(&above, symbols)?, self.in_exponentials(&below, symbols)?]);
            }
        }
        let quotient = |[above, below]: &[Poly; 2]| Fraction::new(above, below, self.budget);
        found.iter().filter(|parts| !parts[1].is_zero()).map(quotient).collect()
    }
}

/// Other ways to write a quotient, in which no two functions of one family are multiplied.
pub fn combined(polys: &[Poly; 2], symbols: &mut Symbols, budget: &Budget) -> Result<Vec<Fraction>> {
    let all = |budget: &Budget| {
        let mut found: Vec<Fraction> = Vec::new();
        for family in [Family::Circular, Family::Hyperbolic] {
            let shortest = found.iter().min_by_key(|fraction| symbols.length(&(*fraction).into()));
            let earlier =
                shortest.map(|fraction| [fraction.numerator().clone(), fraction.denominator().clone()]);
            for polys in [polys.clone()].into_iter().chain(earlier) {
                if let Some(angles) = Angles::of(&polys, family, symbols, budget)? {
                    found.extend(angles.quotients(polys, symbols)?);
                }
            }
        }
        Ok(found)
    };
    Ok(budget.within(WORK, all)?.unwrap_or_default())
}
