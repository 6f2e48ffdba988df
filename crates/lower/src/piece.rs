//! Lowers one draft to a system in its own symbols and unknowns.

use std::sync::Arc;

use itertools::Itertools;
use minora_model::{Assumed, Builder, Expr, Place, System, natural_order};
use minora_source::Result;
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::draft::{Draft, Rows};
use minora_syntax::limits::Limited;
use minora_syntax::notes::Notes;

use crate::arithmetic::Arithmetic;
use crate::formulas::{Lowering, Role};
use crate::groups::groups;
use crate::meanings::{Conventions, Meanings, Substitution};
use crate::resolve::{Resolver, Usage, Usages};
use crate::unknowns::Unknown;

/// Gives equations that say the same and are linear, or that hold for all values of some names. The roles are those of the
/// tree's names.
pub type Rewrite = fn(&mut Ast, &[[Id; 2]], &[Role], &[String], Limited) -> Result<Vec<[Id; 2]>>;

/// A draft as a system in its own symbols.
pub struct Piece {
    /// With equations, its columns are [`Self::unknowns`] and the right side.
    pub system: System,
    /// Whether its rows are equations.
    pub has_equations: bool,
    /// How many of its last rows are no equations, but what a cleared denominator must not be.
    pub guards: usize,
    /// The unknowns that it has.
    pub unknowns: Vec<Unknown>,
    /// The names that are values here and are no unknowns, with what each is.
    pub values: Vec<(Arc<str>, Role)>,
    /// For each condition its place, and the names in it.
    pub conditions: Vec<(Place, Vec<Arc<str>>)>,
    /// How products were read.
    pub readings: Vec<String>,
    /// The sums of parameters that were typed.
    pub groups: Vec<Expr>,
    /// What was guessed.
    pub notes: Notes,
}

/// Orders parameters: the declared ones as they are declared, and then the others as people sort names.
pub fn parameter_order(meanings: &Meanings, a: &str, b: &str) -> std::cmp::Ordering {
    let rank = |name: &str| meanings.parameters.get(name).copied().unwrap_or(usize::MAX);
    rank(a).cmp(&rank(b)).then_with(|| natural_order(a, b))
}

fn names_in(ast: &Ast, roots: impl IntoIterator<Item = Id>) -> impl Iterator<Item = usize> {
    ast.reached(roots)
        .into_iter()
        .filter_map(|id| if let Op::Name(name) = ast.op(id) { Some(name as usize) } else { None })
}

/// The role of each name, the unknowns by column, and the parameters by variable.
type Named = (Vec<Role>, Vec<Unknown>, Vec<String>);

fn roles(resolver: &Resolver, uses: &[u8], substitutions: &[Substitution]) -> Named {
    let (ast, meanings) = (&*resolver.ast, resolver.meanings);
    let (mut roles, mut unknowns, mut parameters) =
        (vec![Role::None; ast.names().len()], Vec::new(), Vec::new());
    for id in ast.ids().filter(|&id| uses[id as usize] > 0) {
        let Op::Name(name) = ast.op(id) else { continue };
        if roles[name as usize] != Role::None {
            continue;
        }
        let text = ast.text(name);
        let unknown = resolver
            .members
            .get(&name)
            .cloned()
            .or_else(|| meanings.unknown(text))
            .or_else(|| resolver.indexed_member(text));
        roles[name as usize] = if let Some(unknown) = unknown {
            unknowns.push(unknown);
            Role::Unknown(unknowns.len() - 1)
        } else if let Some(position) = meanings.substitution(text) {
            // One whose value is written in terms of itself stays a parameter.
            parameters
                .extend(names_in(ast, [substitutions[position].value]).find(|&inner| inner == name as usize));
            Role::Replaced(position, None)
        } else if let Some(constant) = meanings.constant(text, resolver.conventions) {
            Role::Constant(constant)
        } else {
            parameters.push(name as usize);
            Role::Parameter(0)
        };
    }
    parameters.sort_by(|&a, &b| parameter_order(meanings, &ast.names()[a], &ast.names()[b]));
    for (variable, &name) in parameters.iter().enumerate() {
        roles[name] = if let Role::Replaced(position, _) = roles[name] {
            Role::Replaced(position, Some(variable))
        } else {
            Role::Parameter(variable)
        };
    }
    (roles, unknowns, parameters.into_iter().map(|name| ast.names()[name].to_string()).collect())
}

/// How a draft uses its names, and the piece that it gives with what `everywhere` adds to that.
pub fn piece(
    draft: Draft,
    meanings: &Meanings,
    conventions: &Conventions,
    everywhere: &Usages,
    rewrite: Option<Rewrite>,
    limited: Limited,
) -> (Vec<(Arc<str>, Usage)>, Result<Piece>) {
    let (Draft { mut ast, mut rows, place }, mut substitutions) = (draft, meanings.substitutions.clone());
    let uses_of = |ast: &Ast, rows: &Rows, substitutions: &[Substitution]| {
        ast.uses(rows.roots().chain(substitutions.iter().map(|all| all.value)))
    };
    let mut uses = uses_of(&ast, &rows, &substitutions);
    let mut resolver = Resolver::new(&mut ast, &uses, meanings, conventions);
    let usages = resolver
        .ast
        .names()
        .iter()
        .cloned()
        .zip(resolver.usages.iter().copied())
        .filter(|(_, usage)| *usage != Usage::default())
        .collect();
    resolver.learn(everywhere);
    if resolver.has_work() {
        let images = match resolver.rewrite(&uses) {
            Ok(images) => images,
            Err(fault) => return (usages, Err(fault)),
        };
        rows.map_roots(|root| images[root as usize]);
        substitutions
            .iter_mut()
            .for_each(|substitution| substitution.value = images[substitution.value as usize]);
        uses = uses_of(resolver.ast, &rows, &substitutions);
    }
    let mut named = roles(&resolver, &uses, &substitutions);
    // A list of formulas that all have unknowns lists formulas that are zero, as SymPy's solvers take them.
    let has_unknown = |&formula: &Id| {
        names_in(resolver.ast, [formula]).any(|name| matches!(named.0[name], Role::Unknown(_)))
    };
    if let Some(formulas) =
        (!named.1.is_empty()).then(|| rows.as_vector()).flatten().filter(|all| all.iter().all(has_unknown))
    {
        rows = Rows::zeros(&formulas);
        resolver.ast.notes.add("each formula is read as equal to 0");
    }
    let attempt = |ast: &Ast, rows: &Rows, uses: &[u8], (roles, unknowns, parameters): &Named| {
        let mut lowering = Lowering::new(
            ast,
            uses,
            roles,
            unknowns.len(),
            &substitutions,
            Builder::new(parameters.clone()),
            limited,
        );
        lowering.keeps_parts = meanings.keeps_parts;
        lowered(lowering, ast, rows, unknowns.len(), limited)
    };
    let for_all = meanings
        .for_all
        .iter()
        .map(|own| own.0.clone())
        .filter(|_| matches!(rows, Rows::Equations(_)))
        .collect_vec();
    let mut outcome = for_all.is_empty().then(|| attempt(resolver.ast, &rows, &uses, &named));
    let is_disguised = outcome
        .as_ref()
        .is_none_or(|own| own.as_ref().is_err_and(|fault| fault.message.contains("not linear")));
    if let (Some(rewrite), Rows::Equations(equations), true) =
        (rewrite, &rows, is_disguised && (!meanings.keeps_parts || outcome.is_none()))
    {
        let second = rewrite(resolver.ast, equations, &named.0, &for_all, limited).and_then(|equations| {
            rows = Rows::Equations(equations);
            uses = uses_of(resolver.ast, &rows, &substitutions);
            named = roles(&resolver, &uses, &substitutions);
            attempt(resolver.ast, &rows, &uses, &named)
        });
        outcome = if second.is_ok() { Some(second) } else { outcome.or(Some(second)) };
    }
    let ((roles, unknowns, _), readings) = (named, resolver.readings);
    let piece = outcome.expect("whoever matches coefficients gives a way to").map(|(system, guards, has_lost_need)| {
        if guards > 0 {
            ast.notes.add("an equation is multiplied by a denominator that has an unknown, which then must not vanish");
        }
        if has_lost_need {
            ast.notes.add("the script puts values into a result at which that is not proved to hold");
        }
        let names =
            |sides: [Id; 2]| names_in(&ast, sides).map(|name| Arc::clone(&ast.names()[name])).collect();
        let conditions = if let Rows::Conditions(all) = &rows { &all[..] } else { &[] };
        Piece {
            system: System { place, ..system },
            has_equations: matches!(rows, Rows::Equations(_)),
            guards, unknowns, values: ast
                .names()
                .iter()
                .cloned()
                .zip(roles.iter().copied())
                .filter(|(_, role)| !matches!(role, Role::None | Role::Unknown(_)))
                .collect(),
            conditions: conditions
                .iter()
                .map(|&([left, right], _)| (ast.place(left).to(ast.place(right)), names([left, right])))
                .collect(),
            groups: groups(&ast, &uses, &roles),
            readings: readings.into_iter().unique().collect(),
            notes: ast.notes.clone(),
        }
    });
    (usages, piece)
}

/// The system of some rows, the number of its guards, and whether something that a result needs has vanished.
fn lowered(
    mut lowering: Lowering,
    ast: &Ast,
    rows: &Rows,
    unknowns: usize,
    limited: Limited,
) -> Result<(System, usize, bool)> {
    lowering.substitute_all()?;
    match rows {
        Rows::Equations(equations) => {
            for &sides in equations {
                let row = lowering.equation(sides)?;
                lowering.builder.row(row);
            }
            let guards = std::mem::take(&mut lowering.guards).into_iter().sorted().dedup().collect_vec();
            let count = guards.len();
            guards.into_iter().for_each(|guard| lowering.builder.row(guard));
            Ok((
                System { has_right_side: true, ..lowering.builder.matrix(unknowns + 1) },
                count,
                lowering.has_lost_need,
            ))
        }
        &Rows::Matrix { ref rows, width, has_right_side } => {
            for row in rows {
                limited.visit(row.len(), row.first().map_or(Place::default(), |first| ast.place(first.1)))?;
                let row = row
                    .iter()
                    .map(|&(column, entry)| Ok((column, lowering.scalar(entry)?)))
                    .collect::<Result<_>>()?;
                lowering.builder.row(row);
            }
            Ok((System { has_right_side, ..lowering.builder.matrix(width) }, 0, lowering.has_lost_need))
        }
        Rows::Conditions(conditions) => {
            lowering.builder.forget_divisors();
            for &([left, right], relation) in conditions {
                let place = ast.place(left).min(ast.place(right)).to(ast.place(left).max(ast.place(right)));
                let value =
                    limited.plus(&lowering.scalar(left)?, &lowering.scalar(right)?.negated(), place)?;
                lowering.builder.assume(Assumed { value, relation, place });
            }
            Ok((lowering.builder.matrix(0), 0, false))
        }
    }
}
