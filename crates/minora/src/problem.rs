//! A system or a matrix, and its shape.

use std::fmt;
use std::sync::Arc;

use minora_algebra::{Input, named_unknowns};
use minora_budget::Budget;
use minora_domain::Knowledge;
use minora_reader::Reading;

use crate::error::Error;
use crate::origin::{Moment, Origin};

/// A linear system or a matrix, with entries that are formulas in parameters.
///
/// It displays as it was read, in the plain syntax. A precision, as in `{problem:.10}`, limits the rows.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) input: Input,
    pub(crate) reading: Arc<Reading>,
    /// Whether the caller has chosen the wanted unknowns, and not the input.
    pub(crate) has_only: bool,
    /// What it was read from, if it is a script, or if values were put in that a derivative may have to hold back.
    pub(crate) origin: Option<Arc<Origin>>,
    /// What its unknowns are, if they are functions of a time.
    pub(crate) dynamics: Option<Arc<minora_dynamics::Dynamics>>,
    pub(crate) moment: Moment,
}

impl Problem {
    pub(crate) fn new(reading: Reading, has_only: bool, budget: &Budget) -> Result<Self, Error> {
        let input = Input::new(reading.system.clone(), &Knowledge::default(), budget);
        let input = input.map_err(|failure| Error::of(failure, &reading.sources))?;
        let (dynamics, moment) = (reading.dynamics.clone(), Moment::default());
        Ok(Self { input, reading: Arc::new(reading), has_only, origin: None, dynamics, moment })
    }

    /// The names of the parameters, in the order that formulas use.
    pub fn parameters(&self) -> &[String] {
        self.input.as_read.symbols.parameters()
    }

    /// What was guessed while reading, such as the unknowns. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.reading.notes
    }

    /// The column of an unknown, counted from 0.
    pub fn column_of(&self, unknown: &str) -> Option<usize> {
        named_unknowns(&self.input.system)
            .ok()?
            .0
            .iter()
            .position(|name| *name == self.reading.spellings.resolve(unknown))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&minora_render::system(
            &self.input.as_read.with_parts_as_parameters().0,
            f.precision().unwrap_or(usize::MAX),
        ))
    }
}
