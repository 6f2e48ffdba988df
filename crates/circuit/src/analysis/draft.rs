//! The exact transfer function of one system.

use minora_algebra::{Command, Exact, Failure, Input, Profile, Result, Solver, Value};
use minora_budget::Stop;
use minora_engine::{Job, Settings};
use minora_gj::Context;
use minora_model::{Body, Entry, Form, Solution, System, Verdict};
use minora_poly::{Fraction, Poly};

use crate::circuit::Circuit;
use crate::network::Network;

/// With up to this many parameters, an answer is always expanded. With more, it is if its denominator has about 2 to the
/// second number of terms or fewer.
pub const FEW_PARAMETERS: usize = 4;
const MAX_TERM_BITS: f64 = 9.5;

/// What is asked beside the transfer function. Each adds values to the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// `dc_gain`.
    DcGain,
    /// `pole1`, `pole2`, ... and `zero1`, `zero2`, ..., in radians a second.
    PolesAndZeros,
    /// `omega0` and `Q`, numbered if there are several second-order sections.
    Sections,
    /// `S_R1`, ...: the relative change of the transfer function over that of each symbolic part.
    Sensitivities,
    /// `condition1`, ...: formulas that are all positive just where all poles have a negative real part.
    Stability,
}

/// What a source does at the time 0, from rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stimulus {
    /// It goes to 1, and stays there.
    Step,
    /// It gives a pulse of the area 1.
    Impulse,
}

/// A circuit that has been read, with what is asked of it.
pub struct Analysis<'a> {
    /// The circuit.
    pub circuit: &'a Circuit,
    /// What is asked beside the transfer function.
    pub questions: &'a [Question],
    /// A system that has the conditions on the circuit's parameters, if there are some.
    pub conditions: Option<System>,
    /// The options.
    pub settings: &'a Settings,
    /// The method and the limits.
    pub context: &'a Context<'a>,
}

/// A transfer function, with the job that gave it and that will present it.
#[derive(Clone)]
pub struct Draft {
    pub job: Job,
    pub exact: Exact,
}

/// The transfer function in an answer, unless it has none.
pub fn transfer_in(body: &Body<Value>) -> Option<Value> {
    let Body::Solution(Solution { values, conflict: None, .. }) = body else { return None };
    let (_, value) = values.first().filter(|value| value.1.terms.is_empty())?;
    Some(value.constant.clone().unwrap_or_else(Value::zero))
}

/// The question for the transfer function.
struct Transfer {
    /// Whether more will be computed from it, so that it must be whole, and in each case must keep its degrees in s.
    has_questions: bool,
}

/// A polynomial without those of its highest and its lowest powers of a variable that vanish here. The next are needed.
fn trimmed(poly: &Poly, variable: usize, solver: &mut Solver) -> minora_budget::Result<Poly> {
    let mut parts = poly.coefficients_in(variable);
    for _ in ["lowest", "highest"] {
        while let Some((_, part)) = parts.last()
            && solver.as_divisor(&part.clone().into())?.is_zero()
        {
            parts.pop();
        }
        parts.reverse();
    }
    Ok(Poly::from_coefficients(variable, &parts))
}

impl minora_algebra::Question for Transfer {
    fn profile(&self) -> Profile {
        let (has_own_series, has_minors) = (!self.has_questions, !self.has_questions);
        let noun = if self.has_questions {
            "a pole, a gain, a section, a sensitivity or a condition"
        } else {
            "a transfer function"
        };
        Profile { noun, has_own_series, has_minors, ..Command::Solve.profile() }
    }

    fn unknowns(&self, system: &System) -> Result<Vec<String>> {
        Command::Solve.unknowns(system)
    }

    fn answer(&self, system: &System, solver: &mut Solver) -> Result<Verdict<Value>> {
        let body = match Command::Solve.answer(system, solver)? {
            Verdict::Holds(body) if solver.is_case() || !body.is_refutation() && body.free().is_empty() => {
                body
            }
            other if solver.is_case() => return Ok(other),
            _ => return Err(not_unique()),
        };
        let Some(laplace) = solver.domain.variable_of("s").filter(|_| self.has_questions && solver.is_case())
        else {
            return Ok(Verdict::Holds(body));
        };
        let Some(Value::Fraction(value)) = transfer_in(&body) else { return solver.refuse(not_unique()) };
        let (above, below) =
            (trimmed(value.numerator(), laplace, solver)?, trimmed(value.denominator(), laplace, solver)?);
        let value = Fraction::new(&above, &below, solver.context.budget)?;
        Ok(Verdict::Holds(Body::Solution(Solution::of(vec![("H".into(), value.into())]))))
    }
}

impl Analysis<'_> {
    pub(super) fn nominal(&self) -> Vec<(String, f64)> {
        let Network { symbols, nominal, .. } = &self.circuit.network;
        symbols
            .parameters()
            .iter()
            .cloned()
            .zip(nominal.iter().copied())
            .filter(|both| both.1.is_finite())
            .collect()
    }

    /// Where signs matter, assumes that resistances, capacitances and inductances are positive, unless their values are not.
    pub(super) fn assume_passive(&self, exact: &mut Exact) {
        let Network { symbols, nominal, .. } = &self.circuit.network;
        if !self.settings.inquiry.is_empty() || self.questions.contains(&Question::Stability) {
            for (name, value) in symbols.parameters().iter().zip(nominal) {
                if name.starts_with(['R', 'C', 'L', 'r', 'c', 'l']) && (*value > 0.0 || value.is_nan()) {
                    exact.assume_positive(name);
                }
            }
        }
    }

    /// The circuit's equations, with the conditions on its parameters.
    pub(super) fn system(&self) -> Result<System> {
        let (network, budget) = (&self.circuit.network, self.context.budget);
        let may_short = self.settings.cases.is_some() || self.conditions.is_some();
        let system =
            if may_short { network.system_without_denominators(budget) } else { network.system(budget) }?;
        Ok(self.conditions.iter().fold(system, System::with_conditions))
    }

    fn solved(&self, system: System, question: &Transfer, settings: &Settings) -> Result<Draft> {
        let input = Input::new(system, &Default::default(), self.context.budget)?;
        let parameters = input.domain.parameters.clone();
        let mut job = Job::new(
            input,
            &parameters,
            &minora_algebra::Question::profile(question),
            settings,
            self.context.budget,
        )?;
        let is_named = settings.form == Some(Form::Minors);
        // An expansion is in lowest terms, so it holds wherever the circuit has a transfer function.
        job = if is_named { job } else { job.without_needs() };
        (job.request.nominal, job.style.frequency) = (self.nominal(), Some("s".into()));
        let mut exact = job.run(question, self.context)?;
        exact.is_derived = true;
        self.assume_passive(&mut exact);
        if let (Body::Solution(solution), false) = (&exact.body, is_named) {
            let value = transfer_in(&exact.body).ok_or(Stop::Unverified)?;
            exact.body = Body::Solution(Solution::of(vec![(solution.values[0].0.clone(), value)]));
            exact.provisos = vec!["the circuit has a unique solution".into()];
        }
        Ok(Draft { job, exact })
    }

    /// The transfer function of a system in one form.
    pub(super) fn draft(&self, system: System, form: Form, settings: &Settings) -> Result<Draft> {
        self.solved(
            system,
            &Transfer { has_questions: !self.questions.is_empty() },
            &Settings { form: Some(form), ..settings.clone() },
        )
    }

    /// The same multiplied out and with no other option, for what is computed from it.
    pub(super) fn expanded(&self, system: System) -> Result<Draft> {
        let settings = Settings {
            form: Some(Form::Expanded),
            fingerprint: self.settings.fingerprint,
            ..Settings::default()
        };
        self.solved(system, &Transfer { has_questions: false }, &settings)
    }

    /// Whether the expansion is short enough to be read. The estimate decides the form, so it does not depend on the seed.
    pub(super) fn is_small(&self, system: &System) -> Result<bool> {
        let context = Context::new(system.symbols.count(), self.context.budget);
        let bits = || minora_gj::term_bits(&system.matrix, system.unknowns.len() - 1, &context);
        Ok(system.symbols.parameters().len() <= FEW_PARAMETERS || bits()? <= MAX_TERM_BITS)
    }
}

pub(super) fn not_unique() -> Failure {
    Failure::new("the circuit has no unique solution at these values", "change one, or make it symbolic")
}
