//! The code of each command.

mod blocks;
mod dynamics;
mod guards;
mod integers;
mod listings;
mod matrices;
mod positions;
mod ratios;
mod solutions;
mod stability;
mod steps;
mod worked;

pub use blocks::{assembled, identity};
use minora_domain::Result;
use minora_model::{Body, System, Verdict};
pub use positions::named_unknowns;
use positions::square;
pub use solutions::NOT_REAL;

use crate::command::{Command, Profile, Working};
use crate::eigen;
use crate::request::Question;
use crate::solver::Solver;
use crate::value::Value;

impl Question for Command {
    fn profile(&self) -> Profile {
        self.profile()
    }

    fn unknowns(&self, system: &System) -> Result<Vec<String>> {
        let concludes =
            matches!(self, Self::Worked(own) if own.conclude && (own.bar || system.has_right_side));
        let has_own = (self.profile().solves || concludes) && !blocks::has_right_sides(system);
        Ok(if has_own { named_unknowns(system)?.0 } else { Vec::new() })
    }

    fn answer(&self, system: &System, solver: &mut Solver) -> Result<Verdict<Value>> {
        if !system.guards.is_empty() && (*self != Self::Solve || system.second.is_some()) {
            solver.provisos.push(guards::PROVISO.into());
        }
        solver.takes_products = matches!(self, Self::Solve | Self::Inverse) && system.guards.is_empty();
        let body = match self {
            Self::Solve if !system.guards.is_empty() && system.second.is_none() => {
                return guards::solution(system, solver);
            }
            Self::Solve => return solutions::general(system, solver),
            Self::Eval => listings::values(system, solver)?,
            Self::Exponential(_) | Self::Power(_) => {
                dynamics::resolvent(&square(system, self.profile().noun)?, solver)?
            }
            Self::Ode(_) | Self::Recurrence(_) => return dynamics::solution(system, solver),
            Self::Stability { variable, is_discrete } => {
                let assumed = minora_real::Region::new(minora_domain::inequalities(system));
                stability::stability(
                    &square(system, "stability")?,
                    &assumed,
                    variable.is_some(),
                    *is_discrete,
                    solver,
                )?
            }
            Self::Lu => listings::factors(&system.coefficients(), solver)?,
            Self::LeastNorm => return solutions::of_least_norm(system, solver),
            Self::PseudoInverse => return solutions::pseudo_inverse(system, solver),
            Self::SolutionMinor(minor) => return ratios::of_solution(minor, system, solver),
            Self::InverseMinor(minor) => return ratios::of_inverse(minor, system, solver),
            Self::Tableau(columns) => return matrices::tableau(columns, system, solver),
            Self::IntegerSolutions => integers::solutions(system, solver)?,
            Self::Determinant => matrices::determinant(&square(system, "a determinant")?, solver)?,
            Self::Rank => Body::Rank(solver.rank(&system.coefficients())?),
            Self::Rref => matrices::reduced(None, system, solver)?,
            Self::RrefStep(steps) => matrices::reduced(Some(*steps), system, solver)?,
            Self::Inverse => solver.inverse(&square(system, "an inverse")?)?,
            Self::Nullspace => {
                solver.nullspace(&system.coefficients()).map(|(basis, rank)| Body::Nullspace(basis, rank))?
            }
            Self::Charpoly(name) => {
                matrices::charpoly(name, &square(system, "a characteristic polynomial")?, solver)?
            }
            Self::Eigen(_) => eigen::spaces(&square(system, "eigenvalues")?, solver)?,
            &Self::Steps { pairs } if solver.is_case => {
                worked::by_rules(Working { pairs, ..Working::default() }, system, solver)?
            }
            Self::Steps { pairs } => steps::worked(*pairs, system, solver)?,
            Self::Worked(working) => worked::by_rules(*working, system, solver)?,
        };
        Ok(Verdict::Holds(body))
    }
}
