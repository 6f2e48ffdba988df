//! Only the sizes of an answer: terms, degrees and the bits of coefficients.

use minora_budget::ParallelMap;
use minora_model::{Body, Expr, Report};

/// With more formulas than this, only the totals are given.
const LISTED: usize = 60;

#[derive(Clone, Copy, Default)]
struct Size {
    terms: usize,
    degree: u64,
    bits: u64,
}

impl Size {
    /// The terms as written, and the total degree of the whole.
    fn of(expr: &Expr) -> Self {
        let parts = || expr.parts().iter().map(Self::of);
        match expr {
            Expr::Poly(poly) => Self { terms: poly.len(), degree: poly.total_degree(), bits: poly.height() },
            Expr::Power(base, exponent) => {
                let base = Self::of(base);
                Self { degree: base.degree * exponent, ..base }
            }
            Expr::Product(_) => parts().fold(Self::default(), |all, next| Self {
                degree: all.degree + next.degree,
                ..all.with(next)
            }),
            _ => parts().fold(Self::default(), Self::with),
        }
    }

    fn with(self, other: Self) -> Self {
        Self {
            terms: self.terms + other.terms,
            degree: self.degree.max(other.degree),
            bits: self.bits.max(other.bits),
        }
    }
}

fn describe(expr: &Expr, Size { terms, degree, bits }: Size) -> String {
    match expr {
        Expr::Minor(minor) => format!("a minor of order {}", minor.rows.len()),
        _ => format!(
            "{terms} term{}, degree {degree}, {bits}-bit coefficients",
            if terms == 1 { "" } else { "s" }
        ),
    }
}

/// The sizes of a report's formulas.
pub fn summary(report: &Report) -> String {
    let mut lines = vec![format!("parameters: {}", report.parameters.len())];
    match &report.body {
        Body::Solution(solution) => lines.extend([
            format!("status: {}", solution.status().word()),
            format!("free: {}", solution.free.len()),
        ]),
        Body::Singular(..) => lines.push("status: singular".into()),
        Body::Cases(_, cases) => lines
            .extend([format!("cases: {}", cases.len()), format!("complete: {}", report.body.is_complete())]),
        Body::Sides(..) | Body::Obstructed(..) => {
            lines.extend(report.body.status().map(|status| format!("status: {}", status.word())))
        }
        Body::Eigen(_) => {
            lines.push(format!("diagonalisable: {}", report.body.is_diagonalisable() == Some(true)))
        }
        _ => {}
    }
    lines.extend(report.body.rank().map(|rank| format!("rank: {rank}")));
    let measure = |(label, formula): &(String, &Expr)| {
        let (_, above, below) = formula.as_quotient();
        let (upper, lower) = rayon::join(|| Size::of(above), || below.map(Size::of).unwrap_or_default());
        let over = below.map_or(String::new(), |below| format!(" over {}", describe(below, lower)));
        (format!("{label}: {}{over}", describe(above, upper)), upper.with(lower))
    };
    let (listed, sizes): (Vec<String>, Vec<Size>) = report.body.formulas().iter().par_map(measure).unzip();
    lines.extend(listed.into_iter().filter(|_| sizes.len() <= LISTED));
    let total = sizes.iter().copied().fold(Size::default(), Size::with);
    lines.extend(
        (sizes.len() > 1 && total.terms > 0)
            .then(|| format!("all {} formulas: {}", sizes.len(), describe(&Expr::zero(), total))),
    );
    let defined: usize = report.definitions.iter().map(|definition| definition.1.size()).sum();
    lines.extend(
        (defined > 0).then(|| format!("definitions: {}, with {defined} terms", report.definitions.len())),
    );
    lines.extend(report.partly_factored.then(|| "not fully factored".into()));
    lines.push(format!("assumptions: {}\n", report.assumes.len() + report.provisos.len()));
    lines.join("\n")
}
