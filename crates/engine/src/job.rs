//! One request on its way from a system to a report.

use minora_algebra::{Exact, Input, Profile, Question, Request, Result, run};
use minora_budget::Budget;
use minora_domain::Knowledge;
use minora_gj::Context;
use minora_model::{Form, Report};
use minora_poly::Fraction;
use minora_present::{Inquiry, Style, add_findings, report_in_style, rounded};

use crate::meanings::ensure_meaning;
use crate::settings::Settings;

/// The angles are also kept as typed unless that needs more than this many further variables, in a matrix of more than
/// the second number of rows. Its expansion might then be out of reach.
const MAX_EXTRA_VARIABLES: usize = 8;
const MAX_SMALL_ORDER: usize = 5;
/// They are also written in each other unless the entries then have more than 4 times the terms, and this many more.
const SPARE_TERMS: usize = 200;

/// A system with valid options.
#[derive(Clone, Debug)]
pub struct Job {
    /// The system.
    pub input: Input,
    /// The options that change the values.
    pub request: Request,
    /// Those that change how they are shown.
    pub style: Style,
    /// What is asked about the answer for real parameters.
    pub inquiry: Inquiry,
    /// Whether the answer is an inverse Laplace transform, which says nothing of negative times.
    starts_at_zero: bool,
}

impl Job {
    /// The job for a kind of question. `parameters` are the input's own, without any that the question adds.
    pub fn new(
        input: Input,
        parameters: &[String],
        profile: &Profile,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Self> {
        let (input, parameters, transform) = match &settings.original {
            Some(original) => original.prepared(&input, parameters, profile, settings, budget)?,
            None => (input, parameters.to_vec(), None),
        };
        let (domain, form) = (&input.domain, settings.form.unwrap_or_default());
        let held = Vec::from_iter(input.system.point.iter().map(|own| domain.parameters[own.0].clone()));
        let parameters = Vec::from_iter(parameters.iter().filter(|name| !held.contains(name)).cloned());
        ensure_meaning(profile, settings, domain).and(settings.ensure_collectable(domain))?;
        let request = Request {
            names_minors: form == Form::Minors,
            prefers_graph: form == Form::Nested && settings.collect.is_empty() && settings.inquiry.is_empty(),
            prefers_products: matches!(form, Form::Factored | Form::Compact) && settings.collect.is_empty(),
            cases: settings.cases,
            derivatives: settings.differentiated(&parameters, &held, domain)?,
            series: settings.truncation(&parameters, domain)?,
            transform,
            fingerprint: settings.fingerprint,
            ..Request::default()
        };
        let style = Style {
            form,
            collected: settings.collect.clone(),
            groups: settings.groups.clone(),
            digits: settings.digits,
            parameters,
            ..Style::default()
        };
        let starts_at_zero = settings.original.as_ref().is_some_and(|own| own.time.is_none());
        Ok(Self { input, request, style, inquiry: settings.inquiry.clone(), starts_at_zero })
    }

    /// The same job for a front end that says in words what the answer assumes.
    pub fn without_needs(mut self) -> Self {
        (self.request.omits_needs, self.style.omits_needs) = (true, true);
        self
    }

    /// The exact values, which a front end may name or add to.
    pub fn run(&self, question: &dyn Question, context: &Context) -> Result<Exact> {
        run(question, &self.input, &self.request, context)
    }

    fn unrounded_report(&self, exact: Exact, context: &Context) -> Result<Report> {
        let mut exact = exact.completed(&self.request, context)?;
        if self.starts_at_zero && !self.inquiry.is_empty() {
            exact.assume_positive("t");
        }
        let plain = Style { form: Form::Expanded, collected: Vec::new(), ..self.style.clone() };
        let twin = exact
            .for_floats
            .as_ref()
            .map(|twin| report_in_style(twin, &plain, context.budget))
            .transpose()?;
        let mut report = Report {
            for_floats: twin.map(Into::into),
            ..report_in_style(&exact, &self.style, context.budget)?
        };
        add_findings(&mut report, &exact, &self.inquiry, self.style.digits, context.budget).map(|()| report)
    }

    /// The report of exact values, with all other options applied.
    pub fn report(&self, exact: Exact, context: &Context) -> Result<Report> {
        rounded(self.unrounded_report(exact, context)?, self.style.digits, context.budget)
    }

    /// The report of a question. Where the form allows and it is shorter, each angle stays as it was typed.
    pub fn answer(&self, question: &dyn Question, context: &Context) -> Result<Report> {
        let (input, is_nested) = (&self.input, self.style.form == Form::Nested);
        let solve =
            |input: &Input| self.unrounded_report(run(question, input, &self.request, context)?, context);
        let terms = |input: &Input| input.system.matrix.entries().map(Fraction::size).sum::<usize>();
        let (mut as_typed, mut is_enough) = (None, false);
        if (is_nested || self.style.form == Form::Compact)
            && input.domain.has_combined_angles
            && self.request.cases.is_none()
            && self.request.transform.is_none()
        {
            let knowledge = Knowledge { keeps_angles: true, ..Knowledge::default() };
            let typed = Input::new(input.as_read.clone(), &knowledge, context.budget)?;
            let is_small = input.system.matrix.height() <= MAX_SMALL_ORDER
                || typed.domain.count() <= input.domain.count() + MAX_EXTRA_VARIABLES;
            as_typed = (is_nested || is_small).then(|| solve(&typed)).transpose()?;
            is_enough = is_nested || terms(input) > 4 * terms(&typed) + SPARE_TERMS;
        }
        // One report alone is not measured, which would take as long as finding it.
        let report = match as_typed {
            Some(typed) if is_enough => typed,
            Some(typed) => std::cmp::min_by_key(typed, solve(input)?, minora_forms::length),
            None => solve(input)?,
        };
        rounded(report, self.style.digits, context.budget)
    }
}
