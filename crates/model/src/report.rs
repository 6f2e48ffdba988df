//! An answer, ready to be written in any format.

use std::collections::HashSet;
use std::sync::Arc;

use minora_budget::{Budget, Result};
use minora_poly::{Fraction, Poly};
use serde::{Deserialize, Serialize};

use crate::annex::{Annex, Findings};
use crate::body::{Body, Solution};
use crate::expr::Expr;
use crate::function::Function;
use crate::matrix::Matrix;
use crate::symbols::{Call, Symbol};
use crate::topic::Topic;

/// An answer with everything that is needed to write it. Pickles hold its bytes, so its fields stay as they are.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Report {
    /// What each variable stands for.
    pub symbols: Vec<Symbol>,
    /// The input's parameters.
    pub parameters: Vec<String>,
    /// The matrix that minors refer to.
    pub input: Arc<Matrix<Fraction>>,
    /// Whether that matrix was built from the user's, and so is shown beside its minors.
    pub is_derived: bool,
    /// Named parts of the formulas. Each may use those before it.
    pub definitions: Vec<(String, Expr)>,
    /// The answer.
    pub body: Body,
    /// Parameters, each with the answer's derivative by it.
    pub derivatives: Vec<(String, Body)>,
    /// The formulas and minors that must not vanish.
    pub assumes: Vec<Expr>,
    /// What else is assumed, in words that can follow "that".
    pub provisos: Vec<String>,
    /// What the user assumed to vanish, and not to vanish.
    pub given: [Vec<Expr>; 2],
    /// The calls that are taken to be independent of everything else.
    pub opaque: Vec<Expr>,
    /// Radicands, each with the one of its two roots that was taken. Only a stored answer has some.
    pub branches: Vec<[Expr; 2]>,
    /// Other formulas that were taken to be equal. Only a stored answer has some.
    pub identities: Vec<[Expr; 2]>,
    /// If the formulas are series: what they are in powers of, and the highest power that is kept.
    pub series: Option<(Expr, i64)>,
    /// The digits that coefficients are rounded to, if they are.
    pub digits: Option<u32>,
    /// Whether some factor was left whole at the limit of work.
    pub partly_factored: bool,
    /// What a field's front end says about the answer.
    pub topic: Option<Topic>,
    /// What is stored apart.
    #[serde(skip)]
    pub annex: Annex,
    /// The same answer as code and pictures compute it, if that differs. It is stored apart too.
    #[serde(skip)]
    pub for_floats: Option<Arc<Report>>,
}

impl Report {
    /// An answer that assumes nothing.
    pub fn new(
        symbols: Vec<Symbol>,
        parameters: Vec<String>,
        input: Arc<Matrix<Fraction>>,
        body: Body,
    ) -> Self {
        let (definitions, assumes, provisos, given, opaque, branches, identities) = Default::default();
        Self {
            symbols,
            parameters,
            input,
            is_derived: false,
            definitions,
            body,
            assumes,
            provisos,
            identities,
            given,
            opaque,
            branches,
            derivatives: Vec::new(),
            digits: None,
            series: None,
            partly_factored: false,
            topic: None,
            annex: Annex::default(),
            for_floats: None,
        }
    }

    /// Whether a formula is infinity.
    pub fn is_infinite(&self, formula: &Expr) -> bool {
        let infinity = self.symbols.iter().position(|symbol| symbol.is_call_of(&Function::Infinity));
        infinity.is_some_and(|variable| *formula == Expr::Poly(Poly::variable(variable)))
    }

    /// Whether a value of the answer is infinite.
    pub fn has_infinity(&self) -> bool {
        self.symbols.iter().any(|symbol| symbol.is_call_of(&Function::Infinity))
            && self.body.entries().any(|formula| self.is_infinite(formula))
    }

    /// The variable of the root that the polynomial of an eigenspace defines.
    pub fn root_in(&self, polynomial: &Expr) -> Option<usize> {
        let is_root = |&variable: &usize| matches!(&self.symbols[variable], Symbol::Name(name) if !self.parameters.contains(name));
        let formulas = self.definitions_for(polynomial).into_iter().map(|own| &own.1).chain([polynomial]);
        formulas.flat_map(Expr::polys).flat_map(Poly::degrees).map(|power| power.0).find(is_root)
    }

    /// The matrix that the minors are taken from, if there are some and it is not the user's.
    pub fn derived_input(&self) -> Option<Matrix<Expr>> {
        let has_minor =
            self.body.formulas().iter().map(|formula| formula.1).chain(&self.assumes).any(Expr::has_minor);
        (self.is_derived && has_minor).then(|| self.input.filter_map(|entry| Some(entry.into())))
    }

    /// The names of the parameters and of the unknowns.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        let unknowns = match &self.body {
            Body::Solution(Solution { unknowns, .. }) | Body::Cases(unknowns, _) => &unknowns[..],
            Body::Worked(worked) => match worked.conclusion.as_ref().and_then(|verdict| verdict.answer()) {
                Some(Body::Solution(solution)) => &solution.unknowns[..],
                _ => &[],
            },
            _ => &[],
        };
        self.symbols
            .iter()
            .filter_map(|symbol| if let Symbol::Name(name) = symbol { Some(name) } else { None })
            .chain(unknowns)
            .chain(self.body.free())
    }

    /// Each variable's call with its arguments multiplied out, or nothing for a name.
    pub fn calls(&self, budget: &Budget) -> Result<Vec<Option<Call>>> {
        self.symbols.iter().map(|symbol| symbol.as_call(budget)).collect()
    }

    /// The definitions that a formula uses, directly or not, in their order.
    pub fn definitions_for<'a>(&'a self, formula: &'a Expr) -> Vec<&'a (String, Expr)> {
        let mut used: HashSet<&String> = formula.names().into_iter().collect();
        let mut found = Vec::new();
        for definition in self.definitions.iter().rev() {
            if used.contains(&definition.0) {
                used.extend(definition.1.names());
                found.push(definition);
            }
        }
        found.reverse();
        found
    }

    /// A formula with the definitions that it uses put in.
    pub fn written_out(&self, formula: &Expr) -> Expr {
        match self.definitions.iter().find(|own| matches!(formula, Expr::Name(name) if *name == own.0)) {
            Some((_, definition)) => self.written_out(definition),
            None => formula.map_parts(|part| self.written_out(part)),
        }
    }

    /// Whether a name or a function is some letters, alone or with an index.
    pub fn uses_stem(&self, stem: &str) -> bool {
        let is_index = |letter: char| letter.is_ascii_digit() || "_['(".contains(letter);
        let has_stem = |name: &str| {
            name.strip_prefix(stem).is_some_and(|rest| rest.is_empty() || rest.starts_with(is_index))
        };
        let is_function =
            |symbol: &Symbol| matches!(symbol, Symbol::Call(function, _) if has_stem(function.name()));
        self.names().any(|name| has_stem(name)) || self.symbols.iter().any(is_function)
    }

    /// Letters that give a new name with any number after them.
    pub fn unused_stem(&self) -> String {
        let functions = self.symbols.iter().filter_map(|symbol| {
            if let Symbol::Call(function, _) = symbol { Some(function.name()) } else { None }
        });
        let is_index = |letter: char| letter.is_ascii_digit() || letter == '_' || letter == '[';
        let taken: Vec<&str> = self
            .names()
            .map(String::as_str)
            .chain(functions)
            .filter_map(|name| Some(&name[..name.find(is_index)?]))
            .collect();
        let mut stems = (1..).flat_map(|length| ["t", "u", "q"].map(|letter| letter.repeat(length)));
        stems.find(|stem| !taken.contains(&stem.as_str())).expect("there are endless stems")
    }

    /// A report on the same input with another answer.
    pub fn with_body(&self, body: Body) -> Self {
        Self {
            symbols: self.symbols.clone(),
            parameters: self.parameters.clone(),
            input: Arc::clone(&self.input),
            body,
            definitions: self.definitions.clone(),
            derivatives: self.derivatives.clone(),
            assumes: self.assumes.clone(),
            provisos: self.provisos.clone(),
            identities: self.identities.clone(),
            given: self.given.clone(),
            opaque: self.opaque.clone(),
            branches: self.branches.clone(),
            series: self.series.clone(),
            topic: self.topic.clone(),
            annex: Annex {
                findings: Findings { given: self.annex.findings.given.clone(), ..Findings::default() },
                ..self.annex.clone()
            },
            for_floats: None,
            ..*self
        }
    }
}
