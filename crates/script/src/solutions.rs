//! Solves equations within a script, and gives the solution the shape that its language has.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use minora_algebra::Command;
use minora_model::{Body, Linear, Matrix, Place, System};
use minora_poly::{Fraction, Poly};
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::draft::Rows;
use minora_syntax::semantics::{Flat, Solved};

use crate::calculator::{Calculator, as_variable};
use crate::evaluator::Evaluator;
use crate::value::{Grid, Listing, Solving, Subject, Value};

/// The highest degree of an equation whose roots are looked for.
const MAX_DEGREE: u64 = 40;

pub fn not_linear<T>(place: Place) -> Result<T> {
    fault(
        place,
        "the equations of {} are not linear in their unknowns",
        "only one equation in one unknown may be a polynomial",
    )
}

pub fn no_closed_form<T>(place: Place) -> Result<T> {
    let hint =
        "`minora eigen` and `minora det` give the polynomial; or give some parameters values in the script";
    fault(place, "{} has roots of a polynomial of degree three or more, which have no short form", hint)
}

/// The value of each unknown, or `None` for one that is free.
pub type Solution = Vec<Option<Id>>;

/// Formulas that are zero, with the variables that are their unknowns.
pub struct Polynomials {
    system: System,
    polys: Vec<Poly>,
    variables: Vec<usize>,
    /// The denominators with unknowns.
    pub guards: Vec<Id>,
}

impl Polynomials {
    /// The linear system that they are, with these names for its unknowns.
    pub fn linear(&self, unknowns: Vec<String>, place: Place) -> Result<System> {
        let (variables, sorted) = (&self.variables, self.variables.iter().copied().sorted().collect_vec());
        let entry = |(powers, part): (Vec<(usize, u64)>, Poly)| match powers[..] {
            [] => Ok((variables.len(), (-&part).into())),
            [(variable, 1)] => Ok((
                variables.iter().position(|&own| own == variable).expect("it was collected"),
                part.into(),
            )),
            _ => not_linear(place),
        };
        let row = |poly: &Poly| {
            let terms = poly.collect(&sorted).into_iter().filter(|part| !part.1.is_zero());
            terms.map(entry).collect::<Result<Vec<_>>>()
        };
        let matrix = Arc::new(Matrix::new(self.polys.iter().map(row).try_collect()?, variables.len() + 1));
        // The variables of the unknowns are in no entry now, and give up their names.
        let mut symbols = self.system.symbols.as_ref().clone();
        variables.iter().for_each(|&own| symbols.rename(own, format!("#unused{own}")));
        Ok(System { matrix, symbols: symbols.into(), has_right_side: true, unknowns, ..self.system.clone() })
    }
}

impl Calculator<'_> {
    /// The distinct roots of a polynomial, as the eigenvalues of its companion matrix. `parts` are its powers with their
    /// coefficients.
    fn roots(&mut self, system: System, parts: &[(u64, Poly)]) -> Result<Vec<Id>> {
        let degree = parts.iter().map(|part| part.0).max().unwrap_or(0) as usize;
        let leading = &parts.iter().max_by_key(|part| part.0).expect("it has a degree").1;
        let mut rows: Vec<Vec<(usize, Fraction)>> =
            (1..degree).map(|column| vec![(column, Fraction::one())]).collect();
        let lower = parts
            .iter()
            .filter(|part| part.0 < degree as u64 && !part.1.is_zero())
            .sorted_by_key(|part| part.0);
        rows.push(
            lower
                .map(|(power, part)| Ok((*power as usize, self.quotient(&-part, leading)?)))
                .collect::<Result<_>>()?,
        );
        let original = system.clone();
        let mut system = System { matrix: Arc::new(Matrix::new(rows, degree)), ..system };
        system.divisors.extend(leading.as_constant().is_none().then(|| (leading.clone(), self.place)));
        let (Body::Eigen(spaces), needs) = self.answer(&Command::Eigen("#".into()), system)? else {
            unreachable!("that is what the command gives")
        };
        if spaces.iter().all(|space| space.root_of.is_none()) {
            return spaces.iter().map(|space| self.given(&space.value, &needs)).collect();
        } else if parts.iter().any(|part| part.0 % 2 == 1 && !part.1.is_zero()) {
            return no_closed_form(self.place);
        }
        // An equation for frequencies has only even powers.
        let halved = parts
            .iter()
            .filter(|part| !part.1.is_zero())
            .map(|part| (part.0 / 2, part.1.clone()))
            .collect_vec();
        let (place, mut roots) = (self.place, Vec::new());
        for square in self.roots(original, &halved)? {
            let root = self.ast.call("sqrt", &[square], place);
            roots.push(root);
            roots.extend((!self.value(square)?.0.is_zero()).then(|| self.ast.negative(root, place)));
        }
        Ok(roots)
    }

    /// Some formulas that are zero, as polynomials in some unknowns.
    pub(crate) fn polynomials(&mut self, formulas: &[Id], unknowns: &[Id]) -> Result<Polynomials> {
        let mut system = self.system(&[formulas, unknowns].concat(), formulas.len() + unknowns.len())?;
        let (entries, place) = (Self::entries(&system), self.place);
        let Some(variables) = entries[formulas.len()..]
            .iter()
            .map(as_variable)
            .collect::<Option<Vec<_>>>()
            .filter(|own| own.iter().all_unique())
        else {
            return fault(place, "the unknowns of {} are not distinct symbols", "list each name once");
        };
        let depends = system.symbols.depending_on(&variables);
        let (guards, divisors): (Vec<_>, Vec<_>) =
            system.divisors.drain(..).partition(|own| own.0.degrees().any(|power| depends[power.0]));
        let guards = guards.iter().map(|own| self.poly(&own.0)).try_collect()?;
        system.divisors = divisors;
        let polys = entries[..formulas.len()].iter().map(|own| own.numerator().clone()).collect_vec();
        if polys
            .iter()
            .flat_map(|poly| poly.degrees())
            .any(|power| depends[power.0] && !variables.contains(&power.0))
        {
            return not_linear(place);
        }
        Ok(Polynomials { system, polys, variables, guards })
    }

    /// The formula for an unknown, given a node for each one that is free.
    pub(crate) fn combination(
        &mut self,
        value: &Linear<Fraction>,
        free: impl Fn(&mut Ast, &String) -> Id,
        needs: &[Id],
    ) -> Result<Id> {
        let mut terms = vec![self.node(value.constant.as_ref().unwrap_or(&Fraction::zero()))?];
        for (name, coefficient) in &value.terms {
            let (coefficient, unknown) = (self.node(coefficient)?, free(self.ast, name));
            terms.push(self.ast.times(coefficient, unknown, self.place));
        }
        let sum = self.ast.sum(terms, self.place);
        Ok(self.ast.given(sum, needs, self.place))
    }

    /// The solutions of some formulas that are zero, and the denominators with unknowns, which no solution may make zero.
    fn solve(&mut self, formulas: &[Id], unknowns: &[Id]) -> Result<(Vec<Solution>, Vec<Id>)> {
        let whole = self.polynomials(formulas, unknowns)?;
        if let ([poly], &[variable]) = (&whole.polys[..], &whole.variables[..])
            && (2..=MAX_DEGREE).contains(&poly.degree(variable))
        {
            let roots = self.roots(whole.system, &poly.coefficients_in(variable))?;
            return Ok((roots.into_iter().map(|root| vec![Some(root)]).collect(), whole.guards));
        }
        let names = (0..unknowns.len()).map(|at| format!("#{at}")).collect_vec();
        let system = whole.linear(names.clone(), self.place)?;
        let (Body::Solution(found), needs) = self.answer(&Command::Solve, system)? else {
            unreachable!("that is what the command gives")
        };
        if found.conflict.is_some() {
            return Ok((Vec::new(), needs));
        }
        let (column, mut solution) = (
            |name: &String| names.iter().position(|own| own == name).expect("it is an unknown"),
            vec![None; names.len()],
        );
        for (name, value) in &found.values {
            solution[column(name)] =
                Some(self.combination(value, |_, free| unknowns[column(free)], &needs)?);
        }
        Ok((vec![solution], whole.guards))
    }
}

impl Evaluator<'_> {
    /// The equations of a subject in some unknowns, or in those that its call implies.
    fn equations_in(
        &mut self,
        subject: &Subject,
        unknowns: &[Id],
        place: Place,
    ) -> Result<(Vec<[Id; 2]>, Vec<Id>)> {
        let (rows, width) = match &subject.rows {
            Rows::Matrix { rows, width, .. } if subject.second.is_none() => (rows, *width),
            Rows::Equations(equations) if !unknowns.is_empty() => {
                return Ok((equations.clone(), unknowns.to_vec()));
            }
            Rows::Equations(equations) => {
                let mut symbols = self.symbols_in(subject.rows.roots());
                symbols.sort_by_key(|&id| self.string(id));
                if symbols.len() != equations.len() {
                    symbols.retain(|&id| minora_syntax::words::is_conventional(&self.string(id)));
                }
                if symbols.len() != equations.len() {
                    return fault(place, "{} does not name its unknowns", "list them after the equations");
                }
                return Ok((equations.clone(), symbols));
            }
            _ => {
                return fault(
                    place,
                    "{} has several right sides and no square matrix",
                    "solve for one column at a time",
                );
            }
        };
        let fresh = (1..width).map(|number| self.ast.name(&format!("tau{number}"), place)).collect_vec();
        let unknowns = if unknowns.is_empty() { fresh } else { unknowns.to_vec() };
        if unknowns.len() + 1 != width {
            return fault(place, "{} does not have an unknown for each column", "list them all");
        }
        let mut equation = |row: &Vec<(usize, Id)>| {
            let terms = row
                .iter()
                .filter_map(|&(column, entry)| Some(self.ast.times(entry, *unknowns.get(column)?, place)))
                .collect();
            [
                self.ast.sum(terms, place),
                row.last().filter(|last| last.0 + 1 == width).map_or(Ast::ZERO, |last| last.1),
            ]
        };
        Ok((rows.iter().map(&mut equation).collect(), unknowns))
    }

    /// The matrix or the right side of some equations.
    pub(crate) fn side_of(
        &mut self,
        subject: &Subject,
        side: usize,
        unknowns: &[Id],
        place: Place,
    ) -> Result<Value> {
        let (equations, unknowns) = self.equations_in(subject, unknowns, place)?;
        let [matrix, constants] = self.coefficients(&equations, &unknowns, place)?;
        if side == 0 { Ok(matrix.into()) } else { self.negated(&constants.into(), place) }
    }

    /// The solutions of some equations, each as the value of every unknown that is not free.
    pub(crate) fn solutions(
        &mut self,
        equations: &[[Id; 2]],
        unknowns: &[Id],
        place: Place,
    ) -> Result<Vec<Solution>> {
        let formulas = equations.iter().map(|&sides| self.ast.difference(sides, place)).collect_vec();
        let (found, conditions) = self.calculator(place).solve(&formulas, unknowns)?;
        if found.is_empty() {
            self.needs.extend(&conditions);
        }
        let mut kept = Vec::new();
        for solution in found {
            let rules = unknowns
                .iter()
                .zip(&solution)
                .filter_map(|(&name, value)| self.ast.spelled(name).zip(*value))
                .collect();
            let (known, mut is_defined) = (self.needs.len(), true);
            for &condition in &conditions {
                let there = self
                    .substituted(&Value::Scalar(condition), &rules, place)
                    .and_then(|there| self.scalar(&there, place))?;
                is_defined &= !self.is_zero(there)?;
            }
            let needs = self.needs.split_off(known);
            kept.extend(is_defined.then(|| {
                solution
                    .into_iter()
                    .map(|value| value.map(|value| self.ast.given(value, &needs, place)))
                    .collect()
            }));
        }
        Ok(kept)
    }

    /// The result of `solve` or its kin.
    pub(crate) fn solution(&mut self, subject: &Subject, solving: &Solving, place: Place) -> Result<Value> {
        let (equations, unknowns) = self.equations_in(subject, &solving.unknowns, place)?;
        let found = self.solutions(&equations, &unknowns, place)?;
        if found.len() > 1 {
            self.ast.notes.add("roots are in Minora's order, which may not be that of the script's system");
        } else if found.iter().flatten().any(Option::is_none) {
            if solving.shape == Solved::Structure
                || solving.unknowns.is_empty() && matches!(subject.rows, Rows::Matrix { .. })
            {
                return fault(
                    place,
                    "{} has many solutions, of which the script's system picks one",
                    "`minora solve` gives them all",
                );
            }
            self.ast.notes.add("where a solution is not unique, its last unknowns are the free ones");
        }
        let values = |solution: &Solution| {
            solution
                .iter()
                .zip(&unknowns)
                .map(|(value, &name)| Value::Scalar(value.unwrap_or(name)))
                .collect_vec()
        };
        let rules = |solution: &Solution| {
            let pairs = unknowns
                .iter()
                .zip(solution)
                .filter_map(|(&name, value)| Some([name, (*value)?].map(Value::Scalar)));
            pairs.map(|[name, value]| Value::equation(name, value)).collect_vec()
        };
        let (is_single, [is_unbracketed, is_name]) = (unknowns.len() == 1, solving.is_unbracketed);
        let all_values = found.iter().flat_map(values).collect_vec();
        let each = |this: &mut Self, kind: Listing, items: &dyn Fn(&Solution) -> Vec<Value>| {
            let lists =
                found.iter().map(|solution| this.list_of(kind, items(solution), place)).try_collect()?;
            this.list(lists, place)
        };
        let column = |this: &Self, at: usize| match &found[..] {
            [only] => values(only).swap_remove(at),
            _ => Value::Matrix(
                Rc::new(Grid::vector(
                    found.iter().filter_map(|own| own[at]).collect(),
                    this.semantics.algebra,
                ))
                .oriented(Flat::Column),
            ),
        };
        match (solving.shape, &found[..]) {
            (Solved::Dictionary, _) if is_single && is_unbracketed => self.list(all_values, place),
            (Solved::Dictionary, [only]) if !is_unbracketed => {
                self.list_of(Listing::Dictionary, rules(only), place)
            }
            (Solved::Dictionary, [_, _, ..]) => each(self, Listing::Plain, &values),
            (Solved::Dictionary | Solved::Dictionaries, _) => each(self, Listing::Dictionary, &rules),
            (Solved::Structure, _) if is_single => Ok(column(self, 0)),
            (Solved::Structure, _) if solving.results > 1 => {
                let columns = (0..unknowns.len()).map(|at| column(self, at)).collect();
                self.list(columns, place)
            }
            (Solved::Structure, _) => {
                let fields = unknowns
                    .iter()
                    .enumerate()
                    .map(|(at, &name)| [Value::Scalar(name), column(self, at)])
                    .collect();
                self.dictionary(fields, place)
            }
            (Solved::Set, [only]) if is_name && is_unbracketed => Ok(values(only).swap_remove(0)),
            (Solved::Set, _) if is_name && is_unbracketed => {
                self.list_of(Listing::Sequence, all_values, place)
            }
            (Solved::Roots, _) if is_single && equations.len() == 1 => {
                self.list(found.iter().flat_map(rules).collect(), place)
            }
            (Solved::Set | Solved::Equations, [] | [_]) => {
                self.list(found.iter().flat_map(rules).collect(), place)
            }
            (Solved::Rules | Solved::Roots | Solved::Set | Solved::Equations, _) => {
                each(self, Listing::Plain, &rules)
            }
            (Solved::Tuples, _) if is_name && is_unbracketed => self.list(all_values, place),
            (Solved::Tuples, _) => each(self, Listing::Plain, &values),
            (Solved::Values, [only]) if is_name => Ok(values(only).swap_remove(0)),
            (Solved::Values, [only]) => {
                let entries = values(only).iter().filter_map(Value::as_scalar).collect();
                Ok(Grid {
                    is_vector: self.semantics.calls_with_square_brackets,
                    ..Grid::vector(entries, self.semantics.algebra)
                }
                .into())
            }
            (Solved::Values, _) => {
                fault(place, "{} does not have exactly one solution", "`minora solve` shows why")
            }
        }
    }

    /// Whether the equation of a call is one polynomial in one unknown, whose degree is above the first.
    pub(crate) fn asks_for_roots(&mut self, subject: &Subject, solving: &Solving, place: Place) -> bool {
        let (Rows::Equations(equations), [_] | []) = (&subject.rows, &solving.unknowns[..]) else {
            return false;
        };
        let has_determinant =
            self.ast.reached(subject.rows.roots()).into_iter().any(|id| self.ast.op(id) == Op::Determinant);
        let Some((equations, unknowns)) = (has_determinant && equations.len() == 1)
            .then(|| self.equations_in(subject, &solving.unknowns, place).ok())
            .flatten()
        else {
            return false;
        };
        let formula = self.ast.difference(equations[0], place);
        let mut calculator = self.calculator(place);
        let entries =
            calculator.system(&[formula, unknowns[0]], 2).map(|system| Calculator::entries(&system));
        entries.is_ok_and(|entries| {
            as_variable(&entries[1]).is_some_and(|variable| entries[0].numerator().degree(variable) > 1)
        })
    }
}
