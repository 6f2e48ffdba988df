//! Shrinks a nonsingular system before any symbolic work, and clears its denominators.
//!
//! Sources:
//! - Lumping: Kemeny and Snell, *Finite Markov Chains*, 1960.
//! - Finding the lumps from values at a random point: our own.

use itertools::Itertools;
use minora_budget::{Budget, ParallelMap, Result, Stop};
use minora_det::{Block, diagonal_blocks};
use minora_model::Matrix;
use minora_poly::{Content, Fraction, Int, Poly};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::row::{clear_denominators, merge_columns};
use crate::{Echelon, Probe};

/// Polynomials [A | B] with a nonsingular A, of which some rows of A^-1 B are wanted.
pub struct NonsingularSystem {
    pub matrix: Matrix<Poly>,
    /// Distinct columns of A. Every block is needed for one of them.
    pub wanted: Vec<usize>,
    pub blocks: Vec<Block>,
    /// For each column of B, its position in the B that this was made from.
    pub sides: Vec<usize>,
    /// What turns det A into the determinant of the system that this one is condensed from.
    pub scale: Option<Scale>,
}

/// factor / divisor^exponent.
pub struct Scale {
    pub factor: Int,
    pub divisor: Int,
    pub exponent: u64,
}

/// Part of a system, with the value of each unknown at a random point.
struct Subsystem {
    matrix: Matrix<Fraction>,
    values: Vec<u64>,
    /// The column of each wanted unknown, or nothing if it is zero.
    wanted: Vec<Option<usize>>,
}

impl NonsingularSystem {
    /// The smallest system found for the `wanted` unknowns, and the position of each among its
    /// wanted ones, or nothing if it is zero. `values` has the unknowns at the probe, for random sides.
    pub fn new(
        system: &Matrix<Fraction>,
        wanted: &[usize],
        probe: &Probe,
        values: &[u64],
        budget: &Budget,
    ) -> Result<(Self, Vec<Option<usize>>)> {
        let wanted = wanted.iter().map(|&column| (values[column] != 0).then_some(column)).collect();
        let mut part = Subsystem::reached(system, values, wanted)?;
        if part.values.contains(&0) || !part.values.iter().all_unique() {
            part = part.lumped(probe, budget)?;
        }
        let size = part.matrix.height();
        let sides: Vec<usize> = part
            .matrix
            .rows()
            .iter()
            .flatten()
            .filter_map(|entry| entry.0.checked_sub(size))
            .sorted_unstable()
            .dedup()
            .collect();
        let renumber = |column: usize| {
            column
                .checked_sub(size)
                .map_or(column, |side| size + sides.partition_point(|&other| other < side))
        };
        let clear = |row: &Vec<(usize, Fraction)>| {
            let (mut row, _) = clear_denominators(row, budget)?;
            row.iter_mut().for_each(|entry| entry.0 = renumber(entry.0));
            let mut contents = row.iter().map(|entry| entry.1.content());
            let shared = |all: Content, next: Content| Some(all.gcd(&next)).filter(|all| !all.is_one());
            if let Some(content) = contents.next().and_then(|first| contents.try_fold(first, shared)) {
                row.iter_mut().for_each(|entry| entry.1 = entry.1.without(&content));
            }
            Ok(row)
        };
        let matrix = Matrix::new(
            part.matrix.rows().iter().try_par_map(clear).collect::<Result<_>>()?,
            size + sides.len(),
        );
        let wanted: Vec<usize> = part.wanted.iter().flatten().copied().sorted_unstable().dedup().collect();
        let places = part.wanted.iter().map(|column| wanted.binary_search(&(*column)?).ok()).collect();
        Ok((
            Self {
                blocks: diagonal_blocks(&matrix, wanted.iter().copied()).ok_or(Stop::Unverified)?,
                matrix,
                wanted,
                sides,
                scale: None,
            },
            places,
        ))
    }

    /// A square matrix of one block, whose determinant alone is wanted.
    pub fn square(matrix: Matrix<Poly>) -> Self {
        let all: Vec<usize> = (0..matrix.height()).collect();
        Self {
            matrix,
            wanted: Vec::new(),
            blocks: vec![Block { rows: all.clone(), columns: all }],
            sides: Vec::new(),
            scale: None,
        }
    }

    /// det A times the scale.
    pub fn rescaled(&self, determinant: Poly, budget: &Budget) -> Result<Poly> {
        let Some(Scale { factor, divisor, exponent }) = &self.scale else { return Ok(determinant) };
        determinant.scaled(factor).div_exact(&Poly::constant(divisor.pow(*exponent)), budget)
    }

    pub fn size(&self) -> usize {
        self.matrix.height()
    }
}

impl Subsystem {
    /// The equations and unknowns that the wanted ones depend on.
    fn reached(matrix: &Matrix<Fraction>, values: &[u64], wanted: Vec<Option<usize>>) -> Result<Self> {
        let blocks = diagonal_blocks(matrix, wanted.iter().flatten().copied()).ok_or(Stop::Unverified)?;
        let rows: Vec<usize> =
            blocks.iter().flat_map(|block| &block.rows).copied().sorted_unstable().collect();
        let kept: Vec<usize> =
            blocks.iter().flat_map(|block| &block.columns).copied().sorted_unstable().collect();
        Ok(Self {
            matrix: matrix
                .select(&rows, &kept.iter().copied().chain(matrix.height()..matrix.width()).collect_vec()),
            values: kept.iter().map(|&column| values[column]).collect(),
            wanted: wanted.into_iter().map(|column| kept.binary_search(&column?).ok()).collect(),
        })
    }

    /// The rows of the blocks in which a non-zero value first occurs. They determine all values.
    fn deciding_rows(&self) -> Result<Vec<usize>> {
        let mut seen = FxHashSet::from_iter([0]);
        let mut blocks = diagonal_blocks(&self.matrix, 0..self.values.len()).ok_or(Stop::Unverified)?;
        blocks.retain(|block| block.columns.iter().filter(|&&at| seen.insert(self.values[at])).count() > 0);
        Ok(blocks.into_iter().flat_map(|block| block.rows).sorted_unstable().collect())
    }

    /// Lumping: unknowns with equal values at a random point are equal, so they become one, and those that
    /// are zero are dropped. In a Markov chain this finds the symmetries, and every state that merely passes
    /// on to another.
    fn lumped(self, probe: &Probe, budget: &Budget) -> Result<Self> {
        let (size, values) = (
            self.values.len(),
            self.values.iter().copied().filter(|&value| value != 0).unique().collect_vec(),
        );
        let class: FxHashMap<u64, usize> = values.iter().copied().zip(0..).collect();
        let merged = |column: usize| {
            if column < size {
                class.get(&self.values[column]).copied()
            } else {
                Some(column - size + values.len())
            }
        };
        let width = self.matrix.width() - size + values.len();
        let candidates = self.matrix.select(&self.deciding_rows()?, &(0..self.matrix.width()).collect_vec());
        let residues = probe.matrix(&candidates).ok_or(Stop::Unverified)?;
        let residues = merge_columns(
            residues.rows().iter(),
            merged,
            width,
            |a, b| Ok(probe.field.add(*a, *b)),
            |sum| *sum == 0,
        )?;
        let echelon =
            Echelon::full_rank(probe.field, &residues, values.len(), budget)?.ok_or(Stop::Unverified)?;
        let rows = echelon
            .pivots()
            .into_iter()
            .map(|pivot| pivot.row)
            .sorted_unstable()
            .map(|row| &candidates.rows()[row]);
        let matrix = merge_columns(rows, merged, width, |a, b| a.plus(b, budget), Fraction::is_zero)?;
        Self::reached(&matrix, &values, self.wanted.iter().map(|column| merged((*column)?)).collect())
    }
}
