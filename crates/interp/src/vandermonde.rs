//! Sparse interpolation with known terms, from as many points as there are terms.
//!
//! At the points start * ratio^j a polynomial has the values sum(c s m^j), where s and m are each
//! monomial's values at start and at ratio: a transposed Vandermonde system in the nodes m.
//!
//! Transposed Vandermonde systems: Zippel, *Interpolating Polynomials from Their Values*, 1990.

use minora_budget::ParallelMap;
use minora_modular::{Rng, SmallField, Univariate};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Support;

pub struct Vandermonde {
    field: SmallField,
    starts: Vec<u32>,
    nodes: Vec<u32>,
    /// The number of different nodes, which is the number of points of this round.
    distinct: usize,
    collisions: Option<Box<Collisions>>,
}

/// Terms that share a node are told apart by a second round, whose nodes are all different.
struct Collisions {
    terms: Vec<usize>,
    round: Vandermonde,
    /// The values of all monomials at the start and at the ratio of that round.
    starts: Vec<u32>,
    nodes: Vec<u32>,
}

impl Vandermonde {
    /// Appends the points to `coordinates`, and gives their solver. Exponents count in `strides`.
    pub fn new(
        field: SmallField,
        support: &Support,
        strides: &[u32],
        coordinates: &mut [Vec<u32>],
        rng: &mut Rng,
    ) -> Self {
        let mut draw = || [(); 2].map(|()| strides.iter().map(|_| field.element(rng)).collect::<Vec<u32>>());
        let monomials = |support: &Support, point: &[u32]| {
            let strided: Vec<u32> =
                point.iter().zip(strides).map(|(&x, &s)| field.pow(x, s.into())).collect();
            support.monomials(&field, &strided)
        };
        let round = |support: &Support, [start, ratio]: &[Vec<u32>; 2]| {
            let (starts, nodes) = (monomials(support, start), monomials(support, ratio));
            let mut multiplicities: FxHashMap<u32, u32> = FxHashMap::default();
            nodes.iter().for_each(|&node| *multiplicities.entry(node).or_default() += 1);
            let colliding: Vec<usize> =
                (0..nodes.len()).filter(|&term| multiplicities[&nodes[term]] > 1).collect();
            (Self { field, starts, nodes, distinct: multiplicities.len(), collisions: None }, colliding)
        };
        let mut append = |[start, ratio]: &[Vec<u32>; 2], count: usize| {
            for ((values, &first), &ratio) in coordinates.iter_mut().zip(start).zip(ratio) {
                values.extend(field.progression(first, ratio).take(count));
            }
        };
        let points = draw();
        let (mut first, terms) = round(support, &points);
        append(&points, first.distinct);
        while !terms.is_empty() && first.collisions.is_none() {
            let points = draw();
            let (round, colliding) = round(&support.select(&terms), &points);
            if colliding.is_empty() {
                append(&points, round.distinct);
                let [starts, nodes] = points.map(|point| monomials(support, &point));
                first.collisions = Some(Box::new(Collisions { terms: terms.clone(), round, starts, nodes }));
            }
        }
        first
    }

    /// The number of points.
    pub fn count(&self) -> usize {
        self.distinct + self.collisions.as_ref().map_or(0, |collisions| collisions.round.count())
    }

    /// Replaces the values of each polynomial by its coefficients.
    pub fn solve(&self, polynomials: &mut [Vec<u32>]) {
        let (field, count) = (&self.field, self.distinct);
        let mut later: Vec<Vec<u32>> = polynomials.iter_mut().map(|values| values.split_off(count)).collect();
        let mut roots = self.nodes.clone();
        roots.sort_unstable();
        roots.dedup();
        let master = with_roots(&roots, field);
        // With M the master polynomial, c s = P(m) / M'(m), where P is the polynomial part of M sum(v_j /
        // z^(j+1)).
        let numerator =
            |values: &Vec<u32>| (1..=count).map(|k| field.dot(&master.coefficients()[k..], values)).collect();
        let mut tops: Vec<Vec<u32>> = polynomials.iter().par_map(numerator).collect();
        tops.push(master.derivative(field).coefficients().to_vec());
        let mut table = vec![0; self.nodes.len() * tops.len()];
        let rows = table
            .par_chunks_mut(tops.len())
            .zip(&self.nodes)
            .with_min_len(1 + (1 << 18) / (1 + count * tops.len()));
        rows.for_each_init(
            || vec![1; count],
            |powers, (row, &node)| {
                fill_powers(powers, node, field);
                row.iter_mut().zip(&tops).for_each(|(value, top)| *value = field.dot(top, powers));
            },
        );
        let column =
            |index: usize| table.iter().skip(index).step_by(tops.len()).copied().collect::<Vec<u32>>();
        let mut scales = column(polynomials.len());
        field.mul_each(&mut scales, &self.starts);
        field.invert_all(&mut scales);
        for (index, coefficients) in polynomials.iter_mut().enumerate() {
            *coefficients = column(index);
            field.mul_each(coefficients, &scales);
        }
        if let Some(collisions) = &self.collisions {
            collisions.resolve(field, polynomials, &mut later);
        }
    }
}

impl Collisions {
    fn resolve(&self, field: &SmallField, polynomials: &mut [Vec<u32>], values: &mut [Vec<u32>]) {
        self.subtract_known(field, polynomials, values);
        self.round.solve(values);
        for (coefficients, found) in polynomials.iter_mut().zip(values) {
            self.terms.iter().zip(found).for_each(|(&term, &mut c)| coefficients[term] = c);
        }
    }

    /// Leaves in `values` only what the colliding terms contribute.
    fn subtract_known(&self, field: &SmallField, polynomials: &mut [Vec<u32>], values: &mut [Vec<u32>]) {
        for coefficients in polynomials.iter_mut() {
            self.terms.iter().for_each(|&term| coefficients[term] = 0);
        }
        let mut monomials = self.starts.clone();
        for point in 0..self.round.distinct {
            for (coefficients, values) in polynomials.iter().zip(values.iter_mut()) {
                values[point] = field.sub(values[point], field.dot(coefficients, &monomials));
            }
            field.mul_each(&mut monomials, &self.nodes);
        }
    }
}

fn with_roots(roots: &[u32], field: &SmallField) -> Univariate {
    match roots {
        [] => Univariate::one(),
        [root] => Univariate::new(vec![field.neg(*root), 1]),
        _ => with_roots(&roots[..roots.len() / 2], field)
            .mul(&with_roots(&roots[roots.len() / 2..], field), field),
    }
}

/// 1, x, x^2, ..., by doubling, so that the products do not wait for each other.
fn fill_powers(powers: &mut [u32], x: u32, field: &SmallField) {
    let (mut known, mut step) = (1, x);
    while known < powers.len() {
        let (low, high) = powers.split_at_mut(known);
        field.set_scaled(high, step, &low[..known.min(high.len())]);
        (known, step) = (2 * known, field.mul(step, step));
    }
}
