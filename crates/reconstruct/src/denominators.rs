//! Finds the factors of the denominator of a black box's last output.
//!
//! Along an axis, what two parallel lines share depends on that variable alone. The rest is split
//! by signature, so that a product costs little more than its factors, and is extended one variable
//! at a time: each new line is scaled to agree with what is known where it passes the anchor.
//!
//! The method is our own.

use minora_budget::{Budget, ParallelMap, Result};
use minora_interp::{BlackBox, Scheme, Support};
use minora_modular::{Crt, Rng, SmallField, Univariate};
use minora_poly::{Effort, Factor, Factoring, Factorization, Poly};

use crate::lines::{Line, Lines, Restriction};
use crate::witnesses::{self, Parts, Signature};

/// The work allowed for factoring each piece. A piece that stays whole only costs more points.
const FACTORING: Effort = Effort { base: 20_000_000, per_term: 0 };

/// A square-free part of the denominator modulo one prime, with leading coefficient 1.
#[derive(PartialEq)]
struct SquareFreePart {
    variables: Vec<usize>,
    terms: Support,
    signature: Signature,
}

type Images = Vec<(SquareFreePart, Vec<u32>)>;

/// The distinct factors over Z, or `None` after an unlucky prime or point.
pub fn factors(
    black_box: &dyn BlackBox,
    degrees: [usize; 2],
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<Vec<Factor>>> {
    if degrees[1] == 0 {
        return Ok(Some(Vec::new()));
    }
    let lines = Lines { black_box, witnesses: &[], field: SmallField::random(rng), budget };
    let Some(witnesses) = witnesses::choose(&lines, degrees[0] + degrees[1], rng)? else { return Ok(None) };
    let mut search = FactorSearch {
        degree_sum: degrees[0] + degrees[1],
        axis_degrees: vec![None; black_box.variables()],
        rng,
    };
    if let [only] = &mut search.axis_degrees[..] {
        *only = Some(search.degree_sum);
    }
    let (mut crt, mut open, mut done) =
        (Crt::default(), Vec::<(SquareFreePart, Vec<Vec<u32>>)>::new(), Vec::new());
    while crt.fields().is_empty() || !open.is_empty() {
        let (field, is_first) = (SmallField::random(search.rng), crt.fields().is_empty());
        let needs_mixed = is_first || open.iter().any(|(piece, _)| piece.variables.len() > 1);
        budget.progress("finding denominators", done.len(), done.len() + open.len().max(1));
        let Some(images) = search
            .pieces(&Lines { witnesses: &witnesses, field, ..lines }, needs_mixed)?
            .filter(|_| !crt.fields().contains(&field))
        else {
            return Ok(None);
        };
        crt.push(field);
        for (piece, image) in images {
            match open.iter_mut().find(|(known, _)| *known == piece) {
                Some((_, images)) => images.push(image),
                None if is_first => open.push((piece, vec![image])),
                None => {}
            }
        }
        if open.iter().any(|(_, images)| images.len() < crt.fields().len()) {
            return Ok(None);
        }
        budget.spend(1000 * (crt.fields().len() as u64 + 8) * (crt.fields().len() * open.len()) as u64)?;
        open.retain(|(piece, images)| {
            let exponents: Vec<u32> = piece.terms.iter().flatten().copied().collect();
            let lifted = crt
                .lift(images, true)
                .map(|lifted| Poly::from_interpolated(&exponents, lifted.numerators, &piece.variables));
            lifted.map(|poly| done.push(poly)).is_none()
        });
    }
    let factoring = Factoring::new(FACTORING);
    let parts = done.iter().map(|piece| factoring.factor(piece, budget)).collect::<Result<Vec<_>>>()?;
    Ok(Some(Factorization::product(parts).factors.into_iter().map(|(factor, _)| factor).collect()))
}

struct FactorSearch<'a> {
    /// The total degree of the numerator plus that of the denominator.
    degree_sum: usize,
    /// The same along each axis, once known.
    axis_degrees: Vec<Option<usize>>,
    rng: &'a mut Rng,
}

impl FactorSearch<'_> {
    /// The fractions along one axis through some points.
    fn along(
        &mut self,
        lines: &Lines,
        variable: usize,
        points: Vec<Vec<u32>>,
    ) -> Result<Option<Vec<Restriction>>> {
        let mut axes: Vec<Line> = points.into_iter().map(|point| Line::axis(point, variable)).collect();
        let mut found = Vec::new();
        if self.axis_degrees[variable].is_none() {
            let Some(first) = lines.fraction(&axes.remove(0), self.degree_sum, self.rng)? else {
                return Ok(None);
            };
            self.axis_degrees[variable] = Some(first.numerator.degree() + first.denominator.degree());
            found.push(first);
        }
        let Some(rest) = lines.fractions(&axes, self.axis_degrees[variable].unwrap_or(0), self.rng)? else {
            return Ok(None);
        };
        Ok(Some(found.into_iter().chain(rest).collect()))
    }

    /// The pieces in one variable, and with `needs_mixed` those in several.
    fn pieces(&mut self, lines: &Lines, needs_mixed: bool) -> Result<Option<Images>> {
        let (field, count) = (&lines.field, self.axis_degrees.len());
        let points: Vec<Vec<u32>> =
            (0..count.min(2)).map(|_| (0..count).map(|_| field.element(self.rng)).collect()).collect();
        let (mut images, mut mixed) = (Images::new(), Vec::new());
        for variable in 0..count {
            let Some(found) = self.along(lines, variable, points.clone())? else { return Ok(None) };
            let own = found[0].denominator.gcd(&found[found.len() - 1].denominator, field);
            for (multiplicity, part) in own.square_free_parts(field) {
                let (terms, mut rows) = Support::constant().with_powers(&[part.coefficients().to_vec()]);
                images.push((
                    SquareFreePart { variables: vec![variable], terms, signature: vec![multiplicity] },
                    rows.remove(0),
                ));
            }
            let rest = found[0].denominator.clone().div_rem(&own, field).0;
            mixed.extend((rest.degree() > 0).then(|| Axis {
                variable,
                own,
                parts: witnesses::parts(&rest, &found[0].witnesses, field),
            }));
        }
        if needs_mixed && !mixed.is_empty() {
            let Some(more) = self.mixed_pieces(lines, &points[0], &mixed)? else { return Ok(None) };
            images.extend(more);
        }
        Ok(Some(images))
    }

    fn mixed_pieces(&mut self, lines: &Lines, anchor: &[u32], axes: &[Axis]) -> Result<Option<Images>> {
        let field = &lines.field;
        let mut signatures: Vec<&Signature> =
            axes.iter().flat_map(|axis| &axis.parts).map(|part| &part.0).collect();
        signatures.sort_unstable();
        signatures.dedup();
        let (mut terms, mut rows) = (Support::constant(), vec![vec![1]; signatures.len()]);
        for (stage, axis) in axes.iter().enumerate() {
            let line_work = lines.black_box.work(self.axis_degrees[axis.variable].unwrap_or(0) + 3) as f64;
            let layers = 1 + axis.parts.iter().map(|part| part.1.degree()).max().unwrap_or(0);
            let scheme = Scheme::cheapest(terms, rows.len() * layers, line_work);
            let known_work = (scheme.points() * scheme.terms().len() * (2 * stage + 1)) as u64;
            lines.budget.spend(scheme.solving_work(rows.len() * layers) + known_work)?;
            let plan = scheme.plan(*field, &vec![1; stage], self.rng);
            let known_point =
                |point: usize| plan.coordinates.iter().map(|values| values[point]).collect::<Vec<u32>>();
            let whole_point = |point: usize| {
                let mut whole = anchor.to_vec();
                axes.iter().zip(known_point(point)).for_each(|(axis, x)| whole[axis.variable] = x);
                whole
            };
            let Some(found) = self.along(lines, axis.variable, (0..plan.count).map(whole_point).collect())?
            else {
                return Ok(None);
            };
            let mut slices = vec![Vec::with_capacity(plan.count); rows.len() * layers];
            lines
                .budget
                .spend((found.len() * (1 + lines.witnesses.len()) * axis.parts.len() * 2000) as u64)?;
            let split: Option<Vec<Parts>> = found.iter().par_map(|line| axis.split(line, field)).collect();
            let Some(split) = split else { return Ok(None) };
            for (point, parts) in split.iter().enumerate() {
                let monomials = scheme.terms().monomials(field, &known_point(point));
                for ((slices, row), signature) in slices.chunks_mut(layers).zip(&rows).zip(&signatures) {
                    let part = parts
                        .iter()
                        .find(|part| part.0 == **signature)
                        .map_or_else(Univariate::one, |part| part.1.clone());
                    let at_anchor = part.at(anchor[axis.variable], field);
                    let Some(scale) =
                        field.widened().div(field.dot(row, &monomials).into(), at_anchor.into())
                    else {
                        return Ok(None);
                    };
                    slices.iter_mut().enumerate().for_each(|(power, slice)| {
                        slice.push(field.mul(part.coefficient(power), scale as u32))
                    });
                }
            }
            plan.solve(&mut slices);
            (terms, rows) = scheme
                .terms()
                .with_powers(&slices.chunks(layers).map(<[Vec<u32>]>::concat).collect::<Vec<_>>());
        }
        let piece = |(row, signature): (Vec<u32>, &Signature)| {
            let present: Vec<usize> = (0..row.len()).filter(|&term| row[term] != 0).collect();
            let scale = field.inv(row[*present.last()?]);
            let piece = SquareFreePart {
                variables: axes.iter().map(|axis| axis.variable).collect(),
                terms: terms.select(&present),
                signature: signature.clone(),
            };
            Some((piece, present.iter().map(|&term| field.mul(row[term], scale)).collect()))
        };
        Ok(rows.into_iter().zip(signatures).map(piece).collect())
    }
}

/// The denominator along one axis through the anchor.
struct Axis {
    variable: usize,
    /// The part that has no other variable.
    own: Univariate,
    /// The rest.
    parts: Parts,
}

impl Axis {
    /// The parts of the denominator on a parallel line, if they have the same degrees.
    fn split(&self, line: &Restriction, field: &SmallField) -> Option<Parts> {
        let parts = witnesses::parts(&line.denominator.divide(&self.own, field)?, &line.witnesses, field);
        let shape = |part: &(Signature, Univariate)| (part.0.clone(), part.1.degree());
        parts.iter().map(shape).eq(self.parts.iter().map(shape)).then_some(parts)
    }
}
