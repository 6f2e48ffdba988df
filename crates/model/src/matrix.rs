//! A matrix that stores only its non-zero entries.

use minora_budget::ParallelMap;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// The rows that are worth a task of their own in a pass over the entries.
const ROWS_PER_TASK: usize = 1024;

/// Rows of (column, entry), by ascending column. Entries that are zero are left out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Matrix<T> {
    rows: Vec<Vec<(usize, T)>>,
    columns: usize,
}

impl<T> Matrix<T> {
    /// The matrix with these rows. Each is sorted here, and must not repeat a column.
    pub fn new(mut rows: Vec<Vec<(usize, T)>>, columns: usize) -> Self {
        for row in &mut rows {
            row.sort_unstable_by_key(|entry| entry.0);
            debug_assert!(row.is_sorted_by(|a, b| a.0 < b.0) && row.iter().all(|entry| entry.0 < columns));
        }
        Self { rows, columns }
    }

    /// Appends rows whose columns ascend.
    pub fn extend(&mut self, rows: Vec<Vec<(usize, T)>>) {
        self.rows.extend(rows);
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.columns
    }

    /// The rows.
    pub fn rows(&self) -> &[Vec<(usize, T)>] {
        &self.rows
    }

    /// The rows, taken apart.
    pub fn into_rows(self) -> Vec<Vec<(usize, T)>> {
        self.rows
    }

    /// An entry, unless it is zero.
    pub fn get(&self, row: usize, column: usize) -> Option<&T> {
        let row = &self.rows[row];
        row.binary_search_by_key(&column, |entry| entry.0).ok().map(|at| &row[at].1)
    }

    /// The non-zero entries.
    pub fn entries(&self) -> impl Iterator<Item = &T> {
        self.rows.iter().flatten().map(|entry| &entry.1)
    }

    /// The non-zero entries, to change into other non-zero ones.
    pub fn entries_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.rows.iter_mut().flatten().map(|entry| &mut entry.1)
    }

    /// The number of non-zero entries.
    pub fn non_zeros(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    /// The same as [`Self::filter_map`], for images that may fail.
    pub fn try_filter_map<U, E>(
        &self,
        mut image: impl FnMut(&T) -> Result<Option<U>, E>,
    ) -> Result<Matrix<U>, E> {
        let mut row = |row: &Vec<(usize, T)>| {
            row.iter()
                .filter_map(|(column, entry)| image(entry).transpose().map(|found| Ok((*column, found?))))
                .collect()
        };
        Ok(Matrix { rows: self.rows.iter().map(&mut row).collect::<Result<_, E>>()?, columns: self.columns })
    }

    /// The matrix of the entries' images, where `None` stands for zero.
    pub fn filter_map<U>(&self, mut image: impl FnMut(&T) -> Option<U>) -> Matrix<U> {
        let mut row = |row: &Vec<(usize, T)>| {
            let mut images = Vec::with_capacity(row.len());
            images.extend(row.iter().filter_map(|(column, entry)| Some((*column, image(entry)?))));
            images
        };
        Matrix { rows: self.rows.iter().map(&mut row).collect(), columns: self.columns }
    }
}

impl<T: Sync> Matrix<T> {
    /// The image of each row, found on all threads if there are many.
    pub fn map_rows<U: Send>(&self, image: impl Fn(&Vec<(usize, T)>) -> U + Sync) -> Vec<U> {
        in_tasks(&self.rows, image)
    }
}

fn in_tasks<T: Sync, U: Send>(items: &[T], image: impl Fn(&T) -> U + Sync) -> Vec<U> {
    if items.len() < 2 * ROWS_PER_TASK {
        return items.iter().map(image).collect();
    }
    items.iter().par_map(image).collect()
}

impl<T: Clone + Send + Sync> Matrix<T> {
    /// The given rows and distinct columns, in the given order. The cost follows those rows alone.
    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Self {
        // A table costs the width, which many small selections cannot afford.
        let table = (self.columns <= 4 * columns.len()).then(|| {
            let mut table = vec![None; self.columns];
            columns.iter().enumerate().for_each(|(at, &column)| table[column] = Some(at));
            table
        });
        let map: FxHashMap<usize, usize> =
            columns.iter().copied().zip(0..).take_while(|_| table.is_none()).collect();
        let position =
            |column: usize| table.as_ref().map_or_else(|| map.get(&column).copied(), |table| table[column]);
        let row = |&index: &usize| {
            let row = &self.rows[index];
            let mut kept = Vec::with_capacity(row.len().min(columns.len()));
            kept.extend(row.iter().filter_map(|(column, entry)| Some((position(*column)?, entry.clone()))));
            kept.sort_unstable_by_key(|entry| entry.0);
            kept
        };
        Self { rows: in_tasks(rows, row), columns: columns.len() }
    }
}

impl<T: Clone> Matrix<T> {
    /// The transpose.
    pub fn transposed(&self) -> Self {
        let mut lengths = vec![0; self.columns];
        self.rows.iter().flatten().for_each(|entry| lengths[entry.0] += 1);
        let mut rows: Vec<Vec<(usize, T)>> = lengths.into_iter().map(Vec::with_capacity).collect();
        for (index, row) in self.rows.iter().enumerate() {
            row.iter().for_each(|(column, entry)| rows[*column].push((index, entry.clone())));
        }
        Self { rows, columns: self.rows.len() }
    }
}

/// Whether sorting distinct numbers takes an odd number of exchanges.
pub fn is_odd(numbers: impl IntoIterator<Item = usize>) -> bool {
    let mut order: Vec<(usize, usize)> = numbers.into_iter().zip(0..).collect();
    order.sort_unstable();
    let mut odd = false;
    for start in 0..order.len() {
        while order[start].1 != start {
            let home = order[start].1;
            order.swap(start, home);
            odd = !odd;
        }
    }
    odd
}
