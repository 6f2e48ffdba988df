//! What a script asks of a matrix, in the shape that its language returns it.

use itertools::Itertools;
use minora_algebra::Command;
use minora_model::{Body, Matrix, Place};
use minora_poly::Fraction;
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::semantics::{Query, Scoping};

use crate::evaluator::Evaluator;
use crate::solutions::no_closed_form;
use crate::value::{Grid, Value};

/// An eigenvalue, its multiplicity, and its eigenvectors.
type Space = (Id, usize, Vec<Vec<Id>>);

/// A basis in which the last entry of each vector that is not zero is 1, as the algebra systems scale it.
fn normalised(
    basis: &Matrix<Fraction>,
    budget: &minora_budget::Budget,
) -> minora_budget::Result<Matrix<Fraction>> {
    let row = |row: &Vec<(usize, Fraction)>| {
        let scale = row.last().and_then(|last| last.1.inverse()).unwrap_or_else(Fraction::one);
        row.iter().map(|(column, entry)| Ok((*column, entry.times(&scale, budget)?))).collect()
    };
    Ok(Matrix::new(basis.rows().iter().map(row).collect::<minora_budget::Result<_>>()?, basis.width()))
}

impl Evaluator<'_> {
    fn of_rows_given(&self, rows: Vec<Vec<Id>>, width: usize) -> Grid {
        Grid::new(rows.concat(), [rows.len(), width], self.semantics.algebra)
    }

    /// Each of some vectors as a value of its own.
    fn vectors(&mut self, vectors: Vec<Vec<Id>>, place: Place) -> Result<Value> {
        let (algebra, is_vector) = (self.semantics.algebra, self.semantics.calls_with_square_brackets);
        self.list(
            vectors.into_iter().map(|own| Grid { is_vector, ..Grid::vector(own, algebra) }.into()).collect(),
            place,
        )
    }

    fn eigenspaces(
        &mut self,
        grid: &Grid,
        query: Query,
        has_vectors: bool,
        place: Place,
    ) -> Result<Vec<Space>> {
        let limited = self.setting.limited;
        let mut calculator = self.calculator(place);
        let system = calculator.system(&grid.entries, grid.width)?;
        let own: Vec<Id> = system.divisors.iter().map(|own| calculator.poly(&own.0)).try_collect()?;
        let (Body::Eigen(spaces), needs) = calculator.answer(&Command::Eigen("#".into()), system)? else {
            unreachable!("that is what the command gives")
        };
        // A list with repetitions stays right where eigenvalues meet.
        let needs = if query == Query::Eigenvalues && !has_vectors { own } else { needs };
        let mut all = Vec::new();
        for space in spaces {
            if space.root_of.is_some() {
                return no_closed_form(place);
            }
            let vectors = has_vectors
                .then(|| limited.run(place, |budget| normalised(&space.vectors, budget)))
                .transpose()?;
            let vectors = vectors.map_or(Ok(Vec::new()), |vectors| calculator.rows(&vectors, &needs))?;
            all.push((calculator.given(&space.value, &needs)?, space.multiplicity, vectors));
        }
        if self.semantics.calls_with_square_brackets
            && let Some(sizes) = all.iter().map(|own| self.plain_number(own.0)).collect::<Option<Vec<_>>>()
        {
            let size = |at: &usize| crate::numbers::Rational(sizes[*at].0.abs(), sizes[*at].1.clone());
            all = (0..all.len())
                .sorted_by(|a, b| size(b).compare(&size(a)))
                .map(|at| all[at].clone())
                .collect();
        }
        if all.len() > 1 {
            self.ast
                .notes
                .add("eigenvalues are in Minora's order, which may not be that of the script's system");
        }
        Ok(all)
    }

    fn eigen(&mut self, query: Query, grid: &Grid, results: usize, place: Place) -> Result<Value> {
        use Query::*;
        let query = if query == Eigenvalues && results > 1 && self.semantics.scoping == Scoping::Sealed {
            Diagonalization
        } else {
            query
        };
        let has_vectors = !matches!(query, Eigenvalues | Multiplicities | Spectrum);
        let (spaces, order) = (self.eigenspaces(grid, query, has_vectors, place)?, grid.height);
        if has_vectors {
            self.ast
                .notes
                .add("each vector of a basis is scaled so that its last entry that is not zero is 1");
        }
        let values = spaces.iter().flat_map(|own| vec![own.0; own.1]).collect_vec();
        // Zero vectors stand for those that a matrix lacks.
        let padded = spaces
            .iter()
            .flat_map(|own| own.2.iter().cloned().pad_using(own.1, |_| vec![Ast::ZERO; order]))
            .collect_vec();
        let (listed, columns) = (
            self.eigenvalue_list(&values, place)?,
            self.of_rows_given(padded.clone(), order).transposed().into(),
        );
        let counts = spaces.iter().map(|own| self.count(own.1, place)).collect_vec();
        let distinct = spaces.iter().map(|own| Value::Scalar(own.0)).collect_vec();
        let parts = match query {
            Eigenvalues => return Ok(listed),
            Multiplicities => {
                return self.dictionary(distinct.into_iter().zip(counts).map(Into::into).collect(), place);
            }
            EigenRows => return self.vectors(padded, place),
            Eigensystem => vec![listed, self.vectors(padded, place)?],
            EigenColumns => vec![listed, columns],
            Diagonalization if spaces.iter().any(|own| own.2.len() < own.1) => {
                return fault(
                    place,
                    "the matrix of {} is not diagonalisable",
                    "`minora eigen` gives the eigenvectors that it has",
                );
            }
            Diagonalization => vec![
                columns,
                Grid::from_fn([order; 2], grid.algebra, |i, j| if i == j { values[i] } else { Ast::ZERO })
                    .into(),
            ],
            Eigenspaces => {
                let triple = |((value, count), space): ((Value, Value), &Space)| {
                    let vectors = self.vectors(space.2.clone(), place)?;
                    self.list(vec![value, count, vectors], place)
                };
                distinct.into_iter().zip(counts).zip(&spaces).map(triple).try_collect()?
            }
            _ => vec![self.list(distinct, place)?, self.list(counts, place)?],
        };
        let whole = self.list(parts, place)?;
        if query != SpectrumAndVectors {
            return Ok(whole);
        }
        let mut each = Vec::new();
        for space in spaces {
            let vectors = space.2.into_iter().map(|vector| self.flat_list(vector, place)).try_collect()?;
            each.push(self.list(vectors, place)?);
        }
        let each = self.list(each, place)?;
        self.list(vec![whole, each], place)
    }

    fn eigenvalue_list(&mut self, values: &[Id], place: Place) -> Result<Value> {
        match self.semantics.scoping {
            Scoping::Sealed => {
                Ok(Grid::new(values.to_vec(), [values.len(), 1], self.semantics.algebra).into())
            }
            _ => self.flat_list(values.to_vec(), place),
        }
    }

    fn characteristic(
        &mut self,
        query: Query,
        grid: &Grid,
        variable: Option<Id>,
        place: Place,
    ) -> Result<Value> {
        let name = if self.semantics.name == "Sage" { "x" } else { "lambda" };
        let own = variable.unwrap_or_else(|| {
            self.ast.name(if self.semantics.scoping == Scoping::Sealed { "#" } else { name }, place)
        });
        let entry = |i: usize, j: usize| {
            let (entry, shift) = (grid.get(i, j), if i == j { own } else { Ast::ZERO });
            let [kept, negated] = if query == Query::Charpoly { [shift, entry] } else { [entry, shift] };
            let negative = self.ast.negative(negated, place);
            self.ast.sum(vec![kept, negative], place)
        };
        let shifted = Grid::from_fn(grid.shape(), grid.algebra, entry);
        let determinant = self.ast.push(Op::Determinant, &shifted.entries, place);
        if variable.is_none() && self.semantics.scoping == Scoping::Sealed {
            return self.all_coefficients(determinant, own, place).and_then(|all| self.flat_list(all, place));
        }
        Ok(self.polynomial(determinant, vec![own], place))
    }

    fn factors(
        &mut self,
        query: Query,
        [lower, upper, permutation]: [Grid; 3],
        results: usize,
        place: Place,
    ) -> Result<Value> {
        let turned = Value::from(permutation.transposed());
        let parts = match query {
            Query::Plu => vec![turned, lower.into(), upper.into()],
            Query::Lu if results == 2 => vec![self.dot(&turned, &lower.into(), place)?, upper.into()],
            Query::Lu if results == 3 => vec![lower.into(), upper.into(), permutation.into()],
            Query::Lu => return fault(place, "{} needs two or three results", "write [L, U, P] before it"),
            _ => {
                let (mut order, mut swaps) = (Vec::from_iter(0..permutation.height), Vec::new());
                for step in 0..order.len() {
                    let is_source =
                        |&at: &usize| self.ast.integer(permutation.get(step, order[at])) == Some(1);
                    if let Some(other) = (step + 1..order.len()).find(is_source) {
                        order.swap(step, other);
                        let pair = vec![self.count(step, place), self.count(other, place)];
                        swaps.push(self.list(pair, place)?);
                    }
                }
                vec![lower.into(), upper.into(), self.list(swaps, place)?]
            }
        };
        self.ast.notes.add("in an LU factorisation, rows are swapped only where a pivot is zero");
        self.list(parts, place)
    }

    /// The result of a call that asks something of a matrix.
    pub(crate) fn answer(
        &mut self,
        query: Query,
        grid: &Grid,
        variable: Option<Id>,
        results: usize,
        place: Place,
    ) -> Result<Value> {
        use Query::*;
        let command = match query {
            Rank => Command::Rank,
            NullColumns | NullVectors | NullRows => Command::Nullspace,
            Rref | RrefAndPivots => Command::Rref,
            PseudoInverse => Command::PseudoInverse,
            Lu | LuAndSwaps | Plu => Command::Lu,
            _ => {
                let grid = self.square(&grid.clone().into(), place)?;
                let is_polynomial = matches!(query, Charpoly | ShiftedDeterminant);
                return if is_polynomial {
                    self.characteristic(query, &grid, variable, place)
                } else {
                    self.eigen(query, &grid, results, place)
                };
            }
        };
        let limited = self.setting.limited;
        let mut calculator = self.calculator(place);
        let system = calculator.system(&grid.entries, grid.width)?;
        match calculator.answer(&command, system)? {
            (Body::Rank(rank), needs) => {
                Ok(Value::Scalar(calculator.given(&minora_poly::Poly::from(rank as i64).into(), &needs)?))
            }
            (Body::Nullspace(basis, _), needs) => {
                let mut rows =
                    calculator.rows(&limited.run(place, |budget| normalised(&basis, budget))?, &needs)?;
                self.needs.extend(needs.into_iter().filter(|_| rows.is_empty()));
                self.ast
                    .notes
                    .add("each vector of a basis is scaled so that its last entry that is not zero is 1");
                if query == NullRows {
                    rows.reverse();
                }
                if query == NullColumns {
                    Ok(self.of_rows_given(rows, grid.width).transposed().into())
                } else {
                    self.vectors(rows, place)
                }
            }
            (Body::Matrix(matrix, _), needs) => {
                let rows = calculator.rows(&matrix, &needs)?;
                let reduced = self.of_rows_given(rows, grid.width).into();
                if query == Rref && results == 1 {
                    return Ok(reduced);
                }
                let first = self.semantics.first_index;
                let pivots = matrix
                    .rows()
                    .iter()
                    .filter_map(|row| row.first())
                    .map(|entry| self.integer(entry.0 as i64 + first, place))
                    .collect();
                let pivots = self.flat_list(pivots, place)?;
                self.list(vec![reduced, pivots], place)
            }
            (Body::Sides(_, columns), needs) => {
                let zero = Fraction::zero();
                let entries = columns
                    .iter()
                    .flat_map(|column| &column.values)
                    .map(|value| calculator.given(value.1.constant.as_ref().unwrap_or(&zero), &needs));
                let entries = entries.try_collect()?;
                self.ast.notes.add("a pseudo-inverse takes the parameters to be real");
                Ok(Grid::new(entries, grid.shape(), grid.algebra).transposed().into())
            }
            (Body::Listed(_, factors), needs) => {
                // The permutation stays plain, so that it can be read.
                let rows: Vec<_> = factors
                    .iter()
                    .zip([&needs[..], &needs, &[]])
                    .map(|(own, needs)| calculator.rows(&own.1, needs))
                    .try_collect()?;
                let grids =
                    rows.into_iter().zip(&factors).map(|(rows, own)| self.of_rows_given(rows, own.1.width()));
                self.factors(query, grids.collect_array().expect("there are three factors"), results, place)
            }
            _ => unreachable!("no other command was asked"),
        }
    }
}
