//! Eliminates the numbers of a large system that has symbols in few rows and columns, once and for all points.
//!
//! With a nonsingular block N of numbers, [N B; C D] becomes [d I, d N^-1 B; 0, d (D - C N^-1 B)], where d is the
//! denominator of N^-1 B. The block at the lower right is d times the Schur complement.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use itertools::Itertools;
use minora_budget::{Budget, ParallelMap, Result};
use minora_det::diagonal_blocks;
use minora_model::{Matrix, Minor, is_odd};
use minora_modular::{Field, Rng};
use minora_numeric::{Fractions, Sizes};
use minora_poly::{Int, Poly, Summand};

use crate::Echelon;
use crate::nonsingular::{NonsingularSystem, Scale};
use crate::row::Row;

/// Below these orders all of a system is cheap at each point, and above them one dense elimination takes many seconds.
/// With five symbols, order 15 takes 11 ms as a whole, and order 16 takes 8 ms in this way.
const ORDERS: RangeInclusive<usize> = 16..=3000;

/// The rows and columns with symbols are at most one in this many of the order. At order 30, ten symbols take 20 ms in this way,
/// and eleven take 53 ms as a whole, with twice the terms.
const SYMBOLIC_ONE_IN: usize = 3;

type Monomial = Vec<(usize, u64)>;

/// The rows and the columns that are left when a few with all the symbols are taken away. Within the columns,
/// those come first that have no symbol in any row.
fn numeric_lines(system: &NonsingularSystem) -> Option<Minor> {
    let size = system.size();
    let rows = system.matrix.rows().iter().enumerate();
    let mut open = rows
        .flat_map(|(row, entries)| entries.iter().map(move |(column, entry)| ([row, *column], entry)))
        .filter(|([_, column], entry)| *column < size && entry.as_constant().is_none())
        .map(|entry| entry.0)
        .collect_vec();
    let mut has_symbol = vec![false; size];
    open.iter().for_each(|position| has_symbol[position[1]] = true);
    let mut is_taken = [vec![false; size], vec![false; size]];
    let mut counts = [vec![0; size], vec![0; size]];
    open.iter().for_each(|position| [0, 1].into_iter().for_each(|kind| counts[kind][position[kind]] += 1));
    for left in (1..=size / SYMBOLIC_ONE_IN).rev() {
        let lines = (0..2).cartesian_product(0..size);
        let (kind, line) = lines.min_by_key(|&(kind, line)| Reverse(counts[kind][line]))?;
        if open.is_empty() || counts[kind][line] * left < open.len() {
            break;
        }
        is_taken[kind][line] = true;
        for position in open.extract_if(.., |position| position[kind] == line) {
            [0, 1].into_iter().for_each(|kind| counts[kind][position[kind]] -= 1);
        }
    }
    let [rows, mut columns] =
        is_taken.map(|is_taken| (0..size).filter(|&line| !is_taken[line]).collect_vec());
    columns.sort_by_key(|&column| has_symbol[column]);
    open.is_empty().then_some(Minor { rows, columns })
}

/// The block of numbers that a system has, if it is most of it.
pub struct NumericPart<'a> {
    system: &'a NonsingularSystem,
    pivots: Minor,
    /// N, and a side for each monomial of each other column.
    numbers: Matrix<Int>,
    /// The column and the monomial of each side.
    sides: Vec<(usize, Monomial)>,
}

impl<'a> NumericPart<'a> {
    pub fn of(system: &'a NonsingularSystem, rng: &mut Rng, budget: &Budget) -> Result<Option<Self>> {
        let Some(lines) = ORDERS.contains(&system.size()).then(|| numeric_lines(system)).flatten() else {
            return Ok(None);
        };
        let field = Field::random(rng);
        let residues = system
            .matrix
            .select(&lines.rows, &lines.columns)
            .filter_map(|entry| Some(field.reduce(entry.as_constant()?)).filter(|&residue| residue != 0));
        let found = Echelon::new(field, &residues, lines.columns.len(), &|_| 0, budget)?.pivots();
        if found.len() < system.size() - system.size() / SYMBOLIC_ONE_IN {
            return Ok(None);
        }
        let pivots = Minor {
            rows: found.iter().map(|pivot| lines.rows[pivot.row]).sorted().collect(),
            columns: found.iter().map(|pivot| lines.columns[pivot.column]).sorted().collect(),
        };
        let (mut sides, mut rows) = (BTreeMap::new(), vec![Vec::new(); found.len()]);
        for (row, &index) in rows.iter_mut().zip(&pivots.rows) {
            for (column, entry) in &system.matrix.rows()[index] {
                for (monomial, coefficient) in entry.terms() {
                    let next = found.len() + sides.len();
                    let side = |_| *sides.entry((*column, monomial.collect())).or_insert(next);
                    row.push((
                        pivots.columns.binary_search(column).unwrap_or_else(side),
                        coefficient.clone(),
                    ));
                }
            }
        }
        let numbers = Matrix::new(rows, found.len() + sides.len());
        let sides = sides.into_iter().sorted_by_key(|side| side.1).map(|side| side.0).collect_vec();
        Ok((!sides.is_empty()).then_some(Self { system, pivots, numbers, sides }))
    }

    /// The work of the elimination.
    pub fn work(&self) -> u64 {
        Sizes::new(&self.numbers).work()
    }

    /// The system in the other unknowns and in the wanted ones.
    /// `None` if numbers cancel so that the wanted unknowns no longer need all of it.
    pub fn eliminate(&self, rng: &mut Rng, budget: &Budget) -> Result<Option<NonsingularSystem>> {
        let (Self { system, pivots, .. }, order) = (self, self.numbers.height());
        let Fractions { numerators, denominator } =
            minora_numeric::solve(&self.numbers, &Vec::from_iter(0..order), rng, budget)?;
        let determinant = minora_numeric::determinant_with_divisor(&self.numbers, &denominator, rng, budget)?;
        let solved: Vec<Row<Poly>> =
            numerators.chunks(self.sides.len()).par_map(|row| self.polynomials(row)).collect();

        let others = |lines: &[usize]| {
            (0..system.size()).filter(|line| lines.binary_search(line).is_err()).collect_vec()
        };
        let (rows, columns, scale) =
            (others(&pivots.rows), others(&pivots.columns), Poly::constant(denominator.clone()));
        let complement = |&row: &usize| {
            let mut sums = BTreeMap::<usize, Vec<Summand>>::new();
            for (column, entry) in &system.matrix.rows()[row] {
                match pivots.columns.binary_search(column) {
                    Ok(at) => solved[at].iter().for_each(|(other, value)| {
                        sums.entry(*other).or_default().push(Summand::minus(entry, value))
                    }),
                    Err(_) => sums.entry(*column).or_default().push(Summand::plus(entry, &scale)),
                }
            }
            let sum = |(column, summands): (usize, Vec<Summand>)| {
                Ok((column, Poly::sum_of_products(&summands, budget)?))
            };
            sums.into_iter().map(sum).filter_ok(|entry| !entry.1.is_zero()).collect::<Result<Row<Poly>>>()
        };
        let mut entries: Vec<Row<Poly>> = rows.iter().try_par_map(complement).collect::<Result<_>>()?;
        for &column in &system.wanted {
            if let Ok(at) = pivots.columns.binary_search(&column) {
                entries.push(solved[at].iter().cloned().chain([(column, scale.clone())]).collect());
            }
        }
        let kept = columns.iter().chain(&system.wanted).copied().sorted().dedup().collect_vec();
        let matrix = Matrix::new(entries, system.matrix.width()).select(
            &Vec::from_iter(0..kept.len()),
            &kept.iter().copied().chain(system.size()..system.matrix.width()).collect_vec(),
        );
        budget.note(|| {
            format!("{order} rows of numbers are eliminated first, which leaves order {}", rows.len())
        });

        let is_negative =
            is_odd([&pivots.rows[..], &rows].concat()) != is_odd([&pivots.columns[..], &columns].concat());
        let scale = Scale {
            factor: if is_negative { -&determinant } else { determinant },
            divisor: denominator,
            exponent: kept.len() as u64,
        };
        if system.wanted.is_empty() {
            return Ok(Some(NonsingularSystem { scale: Some(scale), ..NonsingularSystem::square(matrix) }));
        }
        let wanted =
            system.wanted.iter().map(|column| kept.partition_point(|other| other < column)).collect_vec();
        let blocks = diagonal_blocks(&matrix, wanted.iter().copied())
            .filter(|blocks| blocks.iter().map(|block| block.rows.len()).sum::<usize>() == kept.len());
        Ok(blocks.map(|blocks| NonsingularSystem {
            matrix,
            wanted,
            blocks,
            sides: system.sides.clone(),
            scale: Some(scale),
        }))
    }

    /// One row of d N^-1 B, from its number for each side.
    fn polynomials(&self, numbers: &[Int]) -> Row<Poly> {
        let mut terms = BTreeMap::<usize, (Vec<Int>, Vec<&Monomial>)>::new();
        for ((column, monomial), number) in self.sides.iter().zip(numbers).filter(|side| !side.1.is_zero()) {
            terms.entry(*column).or_default().extend([(number.clone(), monomial)]);
        }
        let poly = |(numbers, monomials): (Vec<Int>, Vec<&Monomial>)| {
            Poly::from_terms(numbers, |term| monomials[term].iter().copied())
        };
        terms.into_iter().map(|(column, terms)| (column, poly(terms))).collect()
    }
}
