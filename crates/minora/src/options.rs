//! How an answer is computed and what shape it takes.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use itertools::Itertools;
use minora_budget::{Budget, Limits};
use minora_model::{Form, Method};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, ErrorKind, Event, Executor};

/// Options for a computation.
///
/// ```
/// use std::time::Duration;
/// use minora::{Form, Options, Problem};
///
/// let options = Options::new().form(Form::Expanded).threads(1).timeout(Duration::from_secs(60));
/// assert_eq!(Problem::parse("a, b \n b, a")?.determinant(&options)?.to_string(), "a^2 - b^2\n");
/// # Ok::<(), minora::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) form: Option<Form>,
    pub(crate) collect: Option<String>,
    pub(crate) series: Option<String>,
    pub(crate) inverse_laplace: Option<String>,
    pub(crate) signs: bool,
    pub(crate) condition: Option<String>,
    pub(crate) extremes: Option<String>,
    pub(crate) derivatives: Option<String>,
    pub(crate) digits: Option<u32>,
    pub(crate) cases: bool,
    pub(crate) most_cases: usize,
    pub(crate) method: Method,
    pub(crate) seed: u64,
    pub(crate) certify: bool,
    pub(crate) checkpoint: Option<PathBuf>,
    pub(crate) executor: Option<Arc<dyn Executor>>,
    threads: usize,
    /// Those threads, once a call has started them.
    pool: Option<Arc<ThreadPool>>,
    timeout: Option<Duration>,
    limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The factored form, the automatic method, all cores and no limits.
    pub fn new() -> Self {
        Self {
            form: None,
            collect: None,
            series: None,
            inverse_laplace: None,
            signs: false,
            condition: None,
            extremes: None,
            derivatives: None,
            digits: None,
            cases: false,
            most_cases: 1000,
            method: Method::Auto,
            seed: 0,
            certify: false,
            checkpoint: None,
            executor: None,
            threads: 0,
            pool: None,
            timeout: None,
            limits: Limits::default(),
        }
    }

    /// Whether the answer is nested, and no other option needs its formulas multiplied out.
    pub(crate) fn multiplies_nothing_out(&self) -> bool {
        let requests = [&self.collect, &self.series, &self.inverse_laplace, &self.condition, &self.extremes];
        self.form == Some(Form::Nested)
            && !(self.certify || self.cases || self.signs)
            && requests.iter().all(|own| own.is_none())
    }

    /// The shape of the formulas. A [circuit](crate::Circuit) has a default of its own.
    pub fn form(self, form: Form) -> Self {
        Self { form: Some(form), ..self }
    }

    /// Writes each numerator and denominator as a polynomial in some parameters, such as `"s"` or `"x, y"`.
    pub fn collect(self, parameter: impl Into<String>) -> Self {
        Self { collect: Some(parameter.into()), ..self }
    }

    /// Gives each value as a Laurent series: `"d=4:2"` asks for the powers of d - 4 up to the second.
    ///
    /// ```
    /// use minora::{Options, Problem};
    ///
    /// let answer = Problem::parse("e*(a - e)*x = 1")?.solve(&Options::new().series("e=0:0"))?;
    /// assert_eq!(answer.value("x").unwrap().to_string(), "1/(a*e) + 1/a^2");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn series(self, request: impl Into<String>) -> Self {
        Self { series: Some(request.into()), ..self }
    }

    /// Takes each value for a Laplace transform in a parameter, and gives its function of `t`.
    ///
    /// ```
    /// use minora::{Options, Problem};
    ///
    /// let answer = Problem::parse("(s + a)*x = 1")?.solve(&Options::new().inverse_laplace("s"))?;
    /// assert_eq!(answer.value("x").unwrap().to_string(), "exp(-a*t)");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn inverse_laplace(self, parameter: impl Into<String>) -> Self {
        Self { inverse_laplace: Some(parameter.into()), ..self }
    }

    /// Adds the answer's [derivatives](crate::Answer::derivative) by some parameters, such as `"p, q"`, or `"*"` for all.
    /// One that [`Reader::at`](crate::Reader::at) gives a value gets that after the answer has been differentiated.
    ///
    /// ```
    /// use minora::{Options, Problem};
    ///
    /// let answer = Problem::parse("(a + b)*x = a")?.solve(&Options::new().derivatives("a"))?;
    /// assert_eq!(answer.derivative("a").unwrap().value("x").unwrap().to_string(), "b/(a + b)^2");
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn derivatives(self, parameters: impl Into<String>) -> Self {
        Self { derivatives: Some(parameters.into()), ..self }
    }

    /// Whether to say what is proved about the sign of each formula and derivative, for real parameters.
    ///
    /// ```
    /// use minora::{Options, Reader};
    ///
    /// let problem = Reader::new().assume("0 < c < 1").read("y = c*y + 1")?;
    /// assert!(problem.solve(&Options::new().signs(true))?.to_string().contains("y is positive."));
    /// # Ok::<(), minora::Error>(())
    /// ```
    pub fn signs(self, signs: bool) -> Self {
        Self { signs, ..self }
    }

    /// Adds where a condition on the answer holds, such as `"x > 1/2"`: as [intervals](crate::Answer::intervals) of one
    /// parameter, or as a [region](crate::Answer::region) of several.
    pub fn holding(self, condition: impl Into<String>) -> Self {
        Self { condition: Some(condition.into()), ..self }
    }

    /// Adds the least and the greatest value of the one formula over some ranges, such as `"p=0..1"` or `"p=0..1, q=1..2"`.
    pub fn extremes(self, range: impl Into<String>) -> Self {
        Self { extremes: Some(range.into()), ..self }
    }

    /// Rounds each coefficient to a decimal with this many digits, from 1 to 1000. The answer is then no longer exact.
    pub fn digits(self, digits: u32) -> Self {
        Self { digits: Some(digits), ..self }
    }

    /// Whether to answer for every value of the parameters, in disjoint [cases](crate::Answer::cases).
    pub fn cases(self, cases: bool) -> Self {
        Self { cases, ..self }
    }

    /// The most cases to resolve, 1000 by default. What remains, as at a timeout, is marked unresolved.
    pub fn max_cases(self, most_cases: usize) -> Self {
        Self { most_cases, ..self }
    }

    /// The method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The number of threads. With 0, the work runs in the caller's Rayon pool, or the global one.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The seed of the random points and primes. It never changes an answer.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Whether to prove the answer with exact arithmetic, beyond the check at a random point.
    pub fn certify(self, certify: bool) -> Self {
        Self { certify, ..self }
    }

    /// A directory that keeps the sampled points, so that a killed run can resume.
    pub fn checkpoint(self, directory: impl Into<PathBuf>) -> Self {
        Self { checkpoint: Some(directory.into()), ..self }
    }

    /// Where to evaluate points in place of this machine's threads.
    pub fn executor(self, executor: impl Executor + 'static) -> Self {
        Self { executor: Some(Arc::new(executor)), ..self }
    }

    /// The longest that each call may take.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// The time by which every call must have ended. Unlike a timeout, it spans reading and solving.
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.limits.deadline = Some(deadline);
        self
    }

    /// The most resident memory of the whole process, in bytes.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.limits.memory = Some(bytes);
        self
    }

    /// A flag that stops the computation once it is true.
    pub fn cancel(mut self, flag: Arc<AtomicBool>) -> Self {
        self.limits.cancel = Some(flag);
        self
    }

    /// A function that is told of decisions and progress. It is called from worker threads.
    pub fn observe(mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.limits.observer = Some(Arc::new(observer));
        self
    }

    /// The names in the list of derivatives.
    pub(crate) fn differentiated(&self) -> Vec<String> {
        self.derivatives
            .iter()
            .flat_map(|list| minora_render::list_items(list))
            .unique()
            .map(String::from)
            .collect()
    }

    /// The same options with a deadline in place of their timeout, so that it spans several calls.
    pub(crate) fn with_deadline(&self) -> Self {
        let end = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let limits =
            Limits { deadline: end.into_iter().chain(self.limits.deadline).min(), ..self.limits.clone() };
        Self { limits, timeout: None, ..self.clone() }
    }

    /// These options for one call from now on: its timeout is a deadline, and its threads are started.
    pub(crate) fn started(&self) -> Result<Self, Error> {
        let pool = (self.threads > 0)
            .then(|| ThreadPoolBuilder::new().num_threads(self.threads).build())
            .transpose();
        let pool = pool.map_err(|error| {
            Error::new(ErrorKind::Environment, format!("cannot start {} threads: {error}", self.threads))
        })?;
        Ok(Self { pool: pool.map(Arc::new), ..self.with_deadline() })
    }

    /// Runs one phase of a call that has [started](Self::started).
    pub(crate) fn run<T: Send>(
        &self,
        job: impl FnOnce(&Budget) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let (mut job, mut result) = (Some(job), None);
        self.on_threads(&mut |budget| result = job.take().map(|job| job(budget)));
        result.expect("the job has run")
    }

    /// The part of `run` that is compiled once, and not for each job.
    fn on_threads(&self, job: &mut (dyn FnMut(&Budget) + Send)) {
        debug_assert!(self.timeout.is_none() && self.pool.is_some() == (self.threads > 0));
        let budget = Budget::new(self.limits.clone());
        match &self.pool {
            Some(pool) => pool.install(|| job(&budget)),
            None => rayon::scope(|_| job(&budget)),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { form, method, cases, threads, timeout, .. } = self;
        let mut fields = f.debug_struct("Options");
        fields.field("form", &form.unwrap_or_default()).field("method", method).field("cases", cases);
        fields.field("threads", threads).field("timeout", timeout).finish_non_exhaustive()
    }
}
