//! Chooses a method.

use minora_budget::{Budget, Result};

use super::Features;
use crate::regular::Regular;
use crate::{Context, Method};

pub fn run<T>(
    system: &Regular,
    features: &Features,
    context: &Context,
    mut job: impl FnMut(Method, &Budget) -> Result<T>,
) -> Result<T> {
    let budget = context.budget;
    budget.note(|| format!("n {} blocks {} largest {} sides {} wanted {} nnz {} vars {} degree {} bits {:.0} terms {:.1e} mono {:.1e}", system.size(), system.blocks.len(), system.blocks.iter().map(|b| b.rows.len()).max().unwrap_or(0), system.sides.len(), system.wanted.len(), system.matrix.non_zeros(), features.degrees.len(), features.degree, features.bits, features.terms(), features.monomials(features.degree)));
    let before = budget.spent();
    let result = job(if context.method == Method::Auto { Method::Minors } else { context.method }, budget);
    budget.note(|| format!("work {}M", (budget.spent() - before) / 1000000));
    result
}
