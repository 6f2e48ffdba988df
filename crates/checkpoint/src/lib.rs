//! Keeps sampled values on disk, so that a killed run resumes where it was.
//!
//! A run is a deterministic sequence of batches. Each answered batch is appended to a journal under
//! a hash of its program and points, and a later run that asks for the same batch reads it back.
//!
//! A checkpoint that is started with a cluster keeps the answers to its workers' tasks in the same way. It stays with
//! those tasks when it is resumed on other workers, or on none.

mod journal;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use journal::Journal;
pub use journal::{Error, FILE_NAME};
use minora_budget::{Budget, Result, Stop};
use minora_interp::{Batch, BlackBox, Program, Sampler, Workers, answer_task};
use minora_modular::Samples;
use serde_bytes::{ByteBuf, Bytes};
use xxhash_rust::xxh3::xxh3_128;

/// The work in one record, which bounds what a kill can lose: about a quarter of a second.
const RECORD_WORK: u64 = 400_000_000;

/// The maximum number of values in one record.
const RECORD_VALUES: usize = 1 << 24;

/// The key of the number of workers that a checkpoint was started with.
const WIDTH_KEY: u128 = 0;

/// The tasks for each worker whose answers are written together.
const TASKS_PER_WAVE: usize = 8;

/// A sampler that asks another one only for what its journal lacks.
pub struct Checkpoint<'a> {
    inner: &'a dyn Sampler,
    journal: Mutex<Journal>,
    failure: OnceLock<Error>,
}

impl<'a> Checkpoint<'a> {
    /// Opens or starts the checkpoint of a problem, which `fingerprint` identifies.
    pub fn open(
        directory: &Path,
        fingerprint: u128,
        inner: &'a dyn Sampler,
    ) -> std::result::Result<Self, Error> {
        Ok(Self {
            inner,
            journal: Mutex::new(Journal::open(directory, fingerprint)?),
            failure: OnceLock::new(),
        })
    }

    /// The number of batches on record.
    pub fn records(&self) -> usize {
        self.journal.lock().expect("no holder of the lock panics").len()
    }

    /// The cause, if this sampler stopped a computation.
    pub fn into_failure(self) -> Option<Error> {
        self.failure.into_inner()
    }

    fn with_journal<T>(&self, job: impl FnOnce(&mut Journal) -> std::result::Result<T, Error>) -> Result<T> {
        job(&mut self.journal.lock().expect("no holder of the lock panics")).map_err(|error| {
            let _ = self.failure.set(error);
            Stop::Sampler
        })
    }
}

fn hash(value: &impl serde::Serialize) -> u128 {
    xxh3_128(&postcard::to_stdvec(value).expect("plain data serialises"))
}

impl Sampler for Checkpoint<'_> {
    fn load(&self, program: Arc<Program>) -> Result<Arc<dyn BlackBox + '_>> {
        let (key, inner) = (hash(&*program), self.inner.load(program)?);
        let width = self.with_journal(|journal| {
            if let Some(workers) = inner.workers().filter(|_| journal.len() == 0) {
                journal.append(WIDTH_KEY, &workers.width())?;
            }
            journal.get(WIDTH_KEY)
        })?;
        Ok(Arc::new(Journaled { checkpoint: self, program: key, inner, width }))
    }
}

struct Journaled<'a> {
    checkpoint: &'a Checkpoint<'a>,
    program: u128,
    inner: Arc<dyn BlackBox + 'a>,
    width: Option<usize>,
}

impl Workers for Journaled<'_> {
    fn width(&self) -> usize {
        self.width.unwrap_or(1)
    }

    fn run(&self, tasks: Vec<Vec<u8>>, budget: &Budget) -> Result<Vec<Vec<u8>>> {
        let (mut answers, mut missing) = (Vec::new(), Vec::new());
        for task in tasks {
            let key = hash(&(self.program, "task", xxh3_128(&task)));
            let known: Option<ByteBuf> = self.checkpoint.with_journal(|journal| journal.get(key))?;
            missing.extend(known.is_none().then_some((answers.len(), key, task)));
            answers.push(known.unwrap_or_default().into_vec());
        }
        let workers = self.inner.workers();
        for wave in missing.chunks_mut(workers.map_or(1, |workers| TASKS_PER_WAVE * workers.width())) {
            budget.poll(0)?;
            let tasks: Vec<Vec<u8>> = wave.iter_mut().map(|own| std::mem::take(&mut own.2)).collect();
            let found = match workers {
                Some(workers) => workers.run(tasks, budget)?,
                None => vec![answer_task(&tasks[0], &*self.inner)?],
            };
            for (&(index, key, _), answer) in wave.iter().zip(found) {
                self.checkpoint.with_journal(|journal| journal.append(key, &Bytes::new(&answer)))?;
                answers[index] = answer;
            }
        }
        Ok(answers)
    }
}

impl BlackBox for Journaled<'_> {
    fn variables(&self) -> usize {
        self.inner.variables()
    }

    fn outputs(&self) -> usize {
        self.inner.outputs()
    }

    fn work(&self, points: usize) -> u64 {
        self.inner.work(points)
    }

    fn workers(&self) -> Option<&dyn Workers> {
        self.width.map(|_| self as &dyn Workers)
    }

    fn evaluate(&self, batch: &Batch, budget: &Budget) -> Result<Samples> {
        // Neither the parts nor the work counted may depend on the threads or on what is on record.
        let rounds = ((RECORD_WORK / self.work(256).max(1)) as usize)
            .min(RECORD_VALUES / 256 / batch.outputs.len().max(1));
        budget.expect(self.work(batch.count))?;
        batch.in_parts(256 * rounds.max(1), budget, |part| {
            budget.spend(self.work(part.count))?;
            let key = hash(&(self.program, part));
            if let Some(samples) = self.checkpoint.with_journal(|journal| journal.get(key))? {
                return Ok(samples);
            }
            let samples = self.inner.evaluate(part, &budget.quiet())?;
            self.checkpoint.with_journal(|journal| journal.append(key, &samples))?;
            Ok(samples)
        })
    }
}
