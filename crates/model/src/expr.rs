//! Formulas as they are to be shown. The constructors leave out ones, zeros and double signs.

use minora_budget::{Budget, Result};
use minora_poly::{Factorization, Fraction, Int, Monomial, Poly};
use serde::{Deserialize, Serialize};

use crate::minor::{Minor, Pair};

/// A formula.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Expr {
    /// A polynomial in the report's symbols, multiplied out.
    Poly(Poly),
    /// An unknown, or a part that the report defines.
    Name(String),
    /// Positive digits times a power of 10, after rounding.
    Decimal(Int, i64),
    /// A minor of the input.
    Minor(Minor),
    /// A power above the first.
    Power(Box<Expr>, u64),
    /// Two or more factors.
    Product(Vec<Expr>),
    /// A numerator and a denominator.
    Quotient(Box<[Expr; 2]>),
    /// The negative.
    Negative(Box<Expr>),
    /// Two or more terms.
    Sum(Vec<Expr>),
}

impl Expr {
    /// 0.
    pub fn zero() -> Self {
        Self::Poly(Poly::zero())
    }

    /// Whether this is written as 1.
    pub fn is_one(&self) -> bool {
        matches!(self, Self::Poly(poly) if poly.is_one())
            || matches!(self, Self::Minor(minor) if minor.rows.is_empty())
    }

    /// The negative, if `negative` is set.
    pub fn signed(self, negative: bool) -> Self {
        match self {
            Self::Negative(inner) if negative => *inner,
            other if negative => Self::Negative(Box::new(other)),
            other => other,
        }
    }

    /// Whether there is a sign in front of the whole, and the rest.
    fn unsigned(self) -> (bool, Self) {
        match self {
            Self::Negative(inner) => (true, *inner),
            Self::Poly(poly) if poly.len() == 1 && poly.leading().is_negative() => (true, Self::Poly(-&poly)),
            other => (false, other),
        }
    }

    /// The product. Signs go in front, and a quotient takes the other factors into its numerator.
    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let (mut negative, mut above, mut below) = (false, Vec::new(), Vec::new());
        for factor in factors {
            let (sign, factor) = factor.unsigned();
            negative ^= sign;
            let numerator = if let Self::Quotient(parts) = factor {
                let [numerator, denominator] = *parts;
                below.push(denominator);
                numerator
            } else {
                factor
            };
            match numerator {
                Self::Product(inner) => above.extend(inner),
                other => above.extend((!other.is_one()).then_some(other)),
            }
        }
        let above = if above.len() > 1 {
            Self::Product(above)
        } else {
            above.pop().unwrap_or(Self::Poly(Poly::one()))
        };
        if below.is_empty() { above } else { above.over(Self::product(below)) }.signed(negative)
    }

    /// The quotient.
    pub fn over(self, denominator: Self) -> Self {
        let (negative, numerator) = self.unsigned();
        if denominator.is_one() { numerator } else { Self::Quotient(Box::new([numerator, denominator])) }
            .signed(negative)
    }

    /// The sum.
    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let mut terms: Vec<Self> = terms.into_iter().collect();
        if terms.len() > 1 { Self::Sum(terms) } else { terms.pop().unwrap_or_else(Self::zero) }
    }

    /// The formulas that this one is made of.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Poly(_) | Self::Name(_) | Self::Decimal(..) | Self::Minor(_) => &[],
            Self::Power(inner, _) | Self::Negative(inner) => std::slice::from_ref(inner),
            Self::Product(parts) | Self::Sum(parts) => parts,
            Self::Quotient(parts) => &parts[..],
        }
    }

    /// The same kind of formula, made of other parts.
    pub fn map_parts(&self, mut map: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Poly(_) | Self::Name(_) | Self::Decimal(..) | Self::Minor(_) => self.clone(),
            Self::Power(base, exponent) => Self::Power(Box::new(map(base)), *exponent),
            Self::Negative(inner) => Self::Negative(Box::new(map(inner))),
            Self::Product(parts) => Self::Product(parts.iter().map(map).collect()),
            Self::Sum(parts) => Self::Sum(parts.iter().map(map).collect()),
            Self::Quotient(parts) => Self::Quotient(Box::new(parts.each_ref().map(map))),
        }
    }

    /// The same operation on other parts, without the ones and the nested signs and quotients that those may bring.
    pub fn rebuilt(&self, mut parts: Vec<Self>) -> Self {
        match self {
            Self::Poly(_) | Self::Name(_) | Self::Decimal(..) | Self::Minor(_) => self.clone(),
            Self::Power(_, exponent) => Self::Power(Box::new(parts.remove(0)), *exponent),
            Self::Negative(_) => Self::product(parts).signed(true),
            Self::Product(_) => Self::product(parts),
            Self::Sum(_) => Self::sum(parts),
            Self::Quotient(_) => {
                let (negative, above, below) = parts[1].as_quotient();
                let inverse = below.cloned().unwrap_or(Self::Poly(Poly::one())).over(above.clone());
                Self::product([parts[0].clone(), inverse.signed(negative)])
            }
        }
    }

    /// The value multiplied out, unless there is a name or a minor, or a division by zero.
    pub fn expanded(&self, budget: &Budget) -> Result<Option<Fraction>> {
        let parts: Option<Vec<_>> =
            self.parts().iter().map(|part| part.expanded(budget)).collect::<Result<_>>()?;
        let Some(parts) = parts else { return Ok(None) };
        match self {
            Self::Poly(poly) => Ok(poly.clone().into()),
            Self::Decimal(digits, exponent) => {
                let [digits, power] =
                    [digits.clone(), Int::from(10).pow(exponent.unsigned_abs())].map(Poly::constant);
                if *exponent < 0 {
                    Fraction::new(&digits, &power, budget)
                } else {
                    Ok((&digits * &power).into())
                }
            }
            Self::Name(_) | Self::Minor(_) => return Ok(None),
            Self::Power(_, exponent) => parts[0].pow(*exponent, budget),
            Self::Negative(_) => Ok(parts[0].negated()),
            Self::Product(_) => parts.iter().try_fold(Fraction::one(), |all, next| all.times(next, budget)),
            Self::Sum(_) => Fraction::sum(parts, budget),
            Self::Quotient(_) => {
                return parts[1].inverse().map(|inverse| parts[0].times(&inverse, budget)).transpose();
            }
        }
        .map(Some)
    }

    /// Whether there is a minor in this formula.
    pub fn has_minor(&self) -> bool {
        matches!(self, Self::Minor(_)) || self.parts().iter().any(Self::has_minor)
    }

    /// A sum of multiples of rows.
    pub fn of_rows(multiples: &[(usize, Self)]) -> Self {
        let term = |(row, multiple): &(usize, Self)| {
            let name = Self::Name(format!("row{}", row + 1));
            match multiple.as_quotient() {
                (negative, above, Some(below)) if !above.is_one() => {
                    Self::Product(vec![above.clone().over(below.clone()), name]).signed(negative)
                }
                _ => Self::product([multiple.clone(), name]),
            }
        };
        Self::sum(multiples.iter().map(term))
    }

    /// The polynomials in this formula.
    pub fn polys(&self) -> Vec<&Poly> {
        if let Self::Poly(poly) = self {
            vec![poly]
        } else {
            self.parts().iter().flat_map(Self::polys).collect()
        }
    }

    /// The names in this formula, each as often as it occurs.
    pub fn names(&self) -> Vec<&String> {
        if let Self::Name(name) = self {
            vec![name]
        } else {
            self.parts().iter().flat_map(Self::names).collect()
        }
    }

    /// The number of terms in all its polynomials.
    pub fn size(&self) -> usize {
        match self {
            Self::Poly(poly) => poly.len(),
            Self::Decimal(..) => 1,
            _ => self.parts().iter().map(Self::size).sum(),
        }
    }

    /// The names and numbers in its polynomials, other than ones that stand beside a name.
    pub fn symbol_count(&self) -> usize {
        let of_term = |(monomial, coefficient): (Monomial, &Int)| match monomial.count() {
            names @ 1.. if coefficient.abs().is_one() => names,
            names => names + 1,
        };
        self.polys().into_iter().flat_map(Poly::terms).map(of_term).sum()
    }

    /// Whether there is a sign in front, the numerator, and the denominator if there is one.
    pub fn as_quotient(&self) -> (bool, &Self, Option<&Self>) {
        let (negative, inner) =
            if let Self::Negative(inner) = self { (true, &**inner) } else { (false, self) };
        if let Self::Quotient(parts) = inner {
            (negative, &parts[0], Some(&parts[1]))
        } else {
            (negative, inner, None)
        }
    }
}

impl From<&Fraction> for Expr {
    fn from(fraction: &Fraction) -> Self {
        Self::Poly(fraction.numerator().clone()).over(Self::Poly(fraction.denominator().clone()))
    }
}

impl From<&Factorization> for Expr {
    /// The number and the single variables make one term in front.
    fn from(factorization: &Factorization) -> Self {
        let (single, longer): (Vec<_>, Vec<_>) =
            factorization.factors.iter().partition(|(factor, _)| factor.poly.len() == 1);
        let powers: Vec<(usize, u64)> = single
            .iter()
            .flat_map(|(factor, e)| factor.poly.degrees().map(|(variable, _)| (variable, *e)))
            .collect();
        let power = |(poly, e): (&Poly, u64)| {
            if e == 1 { Self::Poly(poly.clone()) } else { Self::Power(Box::new(Self::Poly(poly.clone())), e) }
        };
        let term = Self::Poly(Poly::term(factorization.unit.clone(), &powers));
        Self::product([term].into_iter().chain(longer.iter().map(|(factor, e)| power((&factor.poly, *e)))))
    }
}

impl From<&Pair> for Expr {
    fn from(pair: &Pair) -> Self {
        Self::Minor(pair.numerator.clone()).over(Self::Minor(pair.denominator.clone())).signed(pair.negative)
    }
}
