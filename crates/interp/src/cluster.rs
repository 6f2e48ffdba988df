//! Interpolation on other machines: the caller hands out slices, and passes their images on to be assembled.
//!
//! The caller first searches for the terms of a slice, on samples from all workers. Then all groups advance together, so
//! that every round has many tasks.

use minora_budget::{Budget, ParallelMap, Result, Stop};
use minora_modular::{Rng, Samples, SmallField};
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::deflation::Deflation;
use crate::groups::Group;
use crate::packed::{Packed, PackedRow, decode, encode};
use crate::profile::DegreeProfile;
use crate::slices::{Assembled, Assembly, Prime, Slice, SliceImage, SlicedGroup, Sum};
use crate::zippel::{Source, find_support};
use crate::{Batch, BlackBox, Goal, Polynomial, Support, Workers};

/// A group is sliced if its grid takes this much work: about 20 ms, or ten times what handing out a task costs.
const MIN_SLICED_WORK: f64 = 5e7;

/// The least work in a task of the search for terms: a few times what handing it out costs.
const MIN_SUM_WORK: f64 = 1e7;

/// The slices in one assembly add up to about this many bytes.
const ASSEMBLY_BYTES: usize = 1 << 20;

#[derive(Serialize, Deserialize)]
enum Task {
    Sample(Batch),
    Sum(Sum),
    Slice(Slice),
    Assembly(Assembly),
}

/// A worker's job. It stops with `Stop::Sampler` if the bytes are no task.
pub fn answer_task(task: &[u8], black_box: &dyn BlackBox) -> Result<Vec<u8>> {
    let budget = &Budget::unlimited();
    Ok(match decode(task)? {
        Task::Sample(batch) => encode(&black_box.evaluate(&batch, budget)?),
        Task::Sum(sum) => encode(&sum.answer(black_box, budget)?),
        Task::Slice(slice) => encode(&slice.answer(black_box, budget)?),
        Task::Assembly(assembly) => encode(&assembly.answer(black_box, budget)?),
    })
}

fn run<T: DeserializeOwned + Send>(
    workers: &dyn Workers,
    tasks: impl Iterator<Item = Task>,
    budget: &Budget,
) -> Result<Vec<T>> {
    let tasks: Vec<Vec<u8>> = tasks.map(|task| encode(&task)).collect();
    if tasks.is_empty() {
        return Ok(Vec::new());
    }
    workers.run(tasks, budget)?.into_iter().try_par_map(|answer| decode(&answer)).collect()
}

impl Batch {
    /// Has workers answer this batch, in tasks of `size` points.
    pub fn on(&self, workers: &dyn Workers, size: usize, budget: &Budget) -> Result<Samples> {
        let mut all = self.no_samples();
        run(workers, self.parts(size).map(Task::Sample), budget)?
            .into_iter()
            .for_each(|part| all.append(part));
        all.values.iter().all(|row| row.len() == self.count).then_some(all).ok_or(Stop::Sampler)
    }
}

/// A group on its way through the rounds.
pub struct Job {
    group: SlicedGroup,
    terms: Packed<Support>,
    primes: Vec<Prime>,
    /// Each unfinished polynomial's place in the group, and its slices.
    open: Vec<(usize, Vec<PackedRow>)>,
}

/// The terms of a slice. `None` after bad luck.
fn find_terms(
    sliced: &SlicedGroup,
    (black_box, workers): (&dyn BlackBox, &dyn Workers),
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<Packed<Support>>> {
    let ((deflation, group), field) = (sliced.open(black_box), SmallField::random(rng));
    let (value, weights) =
        (field.element(rng), Vec::from_iter(sliced.outputs.iter().map(|_| field.element(rng))));
    let (deflation, width) = (deflation.with_last_fixed(value), workers.width());
    let point_work = deflation.point_work() / width as f64;
    let sample = &|(coordinates, count): (Vec<Vec<u32>>, usize), rng: &mut Rng| {
        budget.spend((point_work * count as f64) as u64)?;
        let batch = Batch { prime: field.prime(), count, coordinates, outputs: Vec::new() };
        let size = count
            .div_ceil(width)
            .max((MIN_SUM_WORK / deflation.point_work()) as usize)
            .max(1)
            .next_multiple_of(32);
        let mut sum =
            |batch| Sum { group: sliced.clone(), value, weights: weights.clone(), batch, seed: rng.u64(..) };
        let parts: Vec<Option<Vec<u32>>> = match count as f64 * deflation.point_work() < MIN_SUM_WORK {
            true => vec![sum(batch).answer(black_box, budget)?],
            false => run(workers, batch.parts(size).map(sum).map(Task::Sum), budget)?,
        };
        let values = parts.into_iter().collect::<Option<Vec<_>>>().map(|parts| parts.concat());
        Ok(values.filter(|values| values.len() == count).map(|values| vec![values]))
    };
    let found =
        find_support(&deflation, &group, Source { sample, polynomials: 1, point_work }, field, rng, budget)?;
    Ok(found.map(|(scheme, _)| Packed::new(scheme.terms())))
}

impl Job {
    /// `None` if the group is too small to be sliced, has only one variable, or met bad luck.
    pub fn new(
        deflation: &Deflation,
        group: &Group,
        goal: Goal,
        workers: &dyn Workers,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        if deflation.size(group) * deflation.point_work() < MIN_SLICED_WORK {
            return Ok(None);
        }
        let outputs: Vec<usize> = group.targets.iter().map(|target| target.output).collect();
        let ranges = group.targets.iter().map(|target| Some(target.ranges.to_vec())).collect();
        let profile = DegreeProfile { sets: deflation.sets.to_vec(), ranges };
        let own = Deflation::new(deflation.black_box, &profile);
        let whole = own.one_group(&profile, &outputs);
        // The search costs about three slices, and then each value has a slice for each of two primes.
        let time = |(&variable, degree): (&usize, u32)| {
            let slice = own.clone().with_last(variable).with_last_fixed(1).size(&whole);
            (slice * (3 + (2 * (degree as usize + 1)).max(workers.width() / 2)) as f64, variable)
        };
        let times = own.kept.iter().zip(own.degrees(&whole)).map(time);
        let Some((_, variable)) = times.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| own.kept.len() > 1)
        else {
            return Ok(None);
        };
        let open = (0..outputs.len()).map(|place| (place, Vec::new())).collect();
        let group = SlicedGroup { profile, outputs, variable, goal };
        let terms = find_terms(&group, (deflation.black_box, workers), rng, budget)?;
        Ok(terms.map(|terms| Self { group, terms, primes: Vec::new(), open }))
    }

    /// The slices for further primes: two at first, and then half as many again each time.
    fn slices(&mut self, black_box: &dyn BlackBox, rng: &mut Rng) -> Vec<Task> {
        let (count, mut slices) = ((self.primes.len() * 3 / 2).max(2), Vec::new());
        while self.primes.len() < count {
            let prime @ Prime { modulus, .. } =
                Prime { modulus: SmallField::random(rng).prime(), seed: rng.u64(..) };
            if self.primes.iter().all(|known| known.modulus != modulus) {
                let slice = |&value: &u32| {
                    let (group, terms) = (self.group.clone(), self.terms.clone());
                    Task::Slice(Slice { group, terms, modulus, value, seed: rng.u64(..) })
                };
                slices.extend(self.group.nodes(black_box, prime).points().iter().map(slice));
                self.primes.push(prime);
            }
        }
        slices
    }

    /// Gives the work that the slice took.
    fn receive(&mut self, image: Option<SliceImage>) -> u64 {
        let Some((rows, work)) = image else {
            self.open.clear();
            return 0;
        };
        self.open.iter_mut().for_each(|(place, slices)| slices.push(rows[*place].clone()));
        work
    }

    /// The assemblies of all open polynomials, in order.
    fn assemblies(&self, rng: &mut Rng) -> Vec<Task> {
        let bytes: usize = self.open.iter().flat_map(|open| &open.1).map(PackedRow::bytes).sum();
        let assembly = |slices: &[(usize, Vec<PackedRow>)]| {
            let (group, terms, primes) = (self.group.clone(), self.terms.clone(), self.primes.clone());
            Task::Assembly(Assembly { group, terms, primes, slices: slices.to_vec(), seed: rng.u64(..) })
        };
        self.open.chunks(self.open.len().div_ceil(1 + bytes / ASSEMBLY_BYTES).max(1)).map(assembly).collect()
    }
}

/// The polynomials of these jobs, with their outputs. Those that met bad luck are left out.
pub fn interpolate<T: Send>(
    mut jobs: Vec<Job>,
    (black_box, workers): (&dyn BlackBox, &dyn Workers),
    rng: &mut Rng,
    budget: &Budget,
    finish: &(dyn Fn(Polynomial) -> T + Sync),
) -> Result<Vec<(usize, T)>> {
    let (mut found, total) = (Vec::new(), jobs.iter().map(|job| job.open.len()).sum());
    while !jobs.is_empty() {
        budget.progress("interpolating on the workers", found.len(), total);
        let slices: Vec<Vec<Task>> = jobs.iter_mut().map(|job| job.slices(black_box, rng)).collect();
        let counts: Vec<usize> = slices.iter().map(Vec::len).collect();
        let (mut images, mut work) = (run(workers, slices.into_iter().flatten(), budget)?.into_iter(), 0);
        for (job, count) in jobs.iter_mut().zip(counts) {
            work += images.by_ref().take(count).map(|image| job.receive(image)).sum::<u64>();
        }
        // The caller's other methods share its time, not the workers' work.
        budget.spend(work / workers.width() as u64)?;
        budget.poll(0)?;
        let answers: Vec<Vec<Assembled>> =
            run(workers, jobs.iter().flat_map(|job| job.assemblies(rng)), budget)?;
        let (mut answers, mut done) = (answers.into_iter().flatten(), Vec::new());
        for job in &mut jobs {
            job.open.retain(|(place, _)| match answers.next() {
                Some(Assembled::TooFewPrimes) => true,
                Some(Assembled::Found(polynomial)) => {
                    done.push((job.group.outputs[*place], polynomial));
                    false
                }
                Some(Assembled::Wrong) | None => false,
            });
        }
        found
            .par_extend(done.into_par_iter().map(|(output, polynomial)| (output, finish(polynomial.into()))));
        jobs.retain(|job| !job.open.is_empty());
    }
    Ok(found)
}
