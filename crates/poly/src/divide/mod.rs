//! Exact division, and the choice of kernel.

mod dense;
mod division;
mod hash;
mod heap;

use std::sync::Arc;

use division::{Division, Failure, Outcome};
use minora_budget::{Budget, ParallelMap, Result};
use minora_integer::{NarrowSums, Sums, WideSums};

use crate::Poly;
use crate::dense_index::DenseIndex;
use crate::key::with_key;
use crate::terms::Terms;

/// The maximum number of cells that the dense kernel scans.
const MAX_DENSE_CELLS: u64 = 1 << 23;

/// A divisor of up to this many terms goes through a heap, and a longer one through a hash table.
const MAX_HEAP_TERMS: usize = 8;

/// The minimum number of terms of the dividend that one thread takes.
const PART_TERMS: usize = 1 << 14;

impl Poly {
    /// The quotient by a non-zero polynomial, if the division leaves no remainder.
    pub fn divide(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>> {
        if let Some(quotient) = self.divide_in_parts(divisor, budget)? {
            return Ok(quotient);
        }
        let cells = (self.len() as u64).saturating_mul(8 + divisor.len() as u64);
        self.divide_by(divisor, cells, budget)
    }

    /// A long dividend falls into runs with equal powers of the variables before the divisor's first.
    /// Those divide independently, so they are spread over the threads. `None` if there is one run.
    fn divide_in_parts(&self, divisor: &Self, budget: &Budget) -> Result<Option<Option<Self>>> {
        let Some((first, _)) = divisor.degrees().next().filter(|_| self.len() >= 2 * PART_TERMS) else {
            return Ok(None);
        };
        let (packing, Terms { words, coefficients }) = (self.packing(), &self.0.terms);
        let mask = self.layout().selection_before(first);
        let upper =
            |term: usize| words[term * packing.words..].iter().zip(&mask).map(|(word, mask)| word & mask);
        let next =
            |&start: &usize| (start + PART_TERMS..self.len()).find(|&term| upper(term).ne(upper(term - 1)));
        let starts: Vec<usize> = std::iter::successors(Some(0), next).chain([self.len()]).collect();
        if starts.len() == 2 {
            return Ok(None);
        }
        let part = |ends: &[usize]| {
            let terms = Terms {
                words: words[ends[0] * packing.words..ends[1] * packing.words].to_vec(),
                coefficients: coefficients[ends[0]..ends[1]].to_vec(),
            };
            Self::new(self.layout().clone(), terms).divide_by(divisor, 8 * (ends[1] - ends[0]) as u64, budget)
        };
        let quotients: Vec<Option<Self>> = starts.windows(2).try_par_map(part).collect::<Result<_>>()?;
        let terms = |part: Option<Self>| Some(Arc::into_inner(part?.0).expect("no other holder").terms);
        Ok(Some(
            quotients
                .into_iter()
                .map(terms)
                .collect::<Option<_>>()
                .map(|parts| Self::new(self.layout().clone(), Terms::joined(parts))),
        ))
    }

    /// The quotient by a known divisor.
    pub fn div_exact(&self, divisor: &Self, budget: &Budget) -> Result<Self> {
        Ok(self.divide(divisor, budget)?.expect("the divisor divides"))
    }

    /// The same as `divide`, in an array if that needs no more than `cells`.
    pub(crate) fn divide_by(&self, divisor: &Self, cells: u64, budget: &Budget) -> Result<Option<Self>> {
        assert!(!divisor.is_zero(), "division by zero");
        if self.is_zero() || divisor.is_one() {
            return Ok(Some(self.clone()));
        }
        if divisor.degrees().any(|(variable, degree)| degree > self.degree(variable))
            || self.coefficients()[self.len() - 1]
                .divide(&divisor.coefficients()[divisor.len() - 1])
                .is_none()
        {
            return Ok(None);
        }
        let (packing, mut used) = (self.packing(), Vec::new());
        self.layout().push(&mut used, divisor.degrees());
        let quotient_degrees = self.bounds().degrees.iter().zip(used).map(|(all, used)| all - used).collect();
        let division = Division {
            dividend: self,
            divisor,
            words: &divisor.words_in(self.layout()),
            negated: divisor.coefficients().iter().map(|c| -c).collect(),
            packing,
            quotient_degrees,
            cells,
            budget,
        };
        budget.spend(300 + 10 * self.len() as u64)?;
        let mut outcome = Err(Failure::TooWide(self.height().saturating_sub(divisor.height())));
        if divisor.height() < 64 && self.height() < divisor.height() + 63 {
            outcome = division.run(NarrowSums::default());
        }
        while let Err(Failure::TooWide(bits)) = outcome {
            outcome =
                division.run(WideSums::new((bits + bits / 2 + divisor.height()).max(self.height()) + 32));
        }
        match outcome {
            Ok(terms) => Ok(Some(Self::new(self.layout().clone(), terms))),
            Err(Failure::Stopped(stop)) => Err(stop),
            Err(_) => Ok(None),
        }
    }
}

impl Division<'_> {
    fn run(&self, sums: impl Sums) -> Outcome<Terms> {
        let cells = self.cells.min(MAX_DENSE_CELLS);
        match DenseIndex::new(self.packing, &self.dividend.bounds().degrees, cells)
            .filter(|_| self.divisor.len() > 1)
        {
            Some(index) => dense::divide(self, &index, sums),
            None if self.divisor.len() <= MAX_HEAP_TERMS => {
                with_key!(self.packing.words, heap::divide(self, sums))
            }
            None => with_key!(self.packing.words, hash::divide(self, sums)),
        }
    }
}
