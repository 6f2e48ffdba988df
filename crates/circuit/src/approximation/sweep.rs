//! The exact response on a band, with more frequencies where it changes fast.

use minora_budget::{Budget, ParallelMap, Result};
use num_complex::Complex64 as Complex;

use crate::network::Network;

/// The most unknowns and parts. Each frequency costs the cube of the first.
const MAX_ORDER: usize = 400;
const MAX_STAMPS: usize = 1500;

const FREQUENCIES_PER_DECADE: f64 = 24.0;
const MIN_FREQUENCIES: usize = 48;
const MAX_FREQUENCIES: usize = 1000;

/// An interval is halved, so many times at most, while the response or the determinant's direction changes by this share.
/// The second shows a resonance that a zero hides.
const MAX_CHANGE: f64 = 0.15;
const MAX_HALVINGS: usize = 12;

/// Frequencies in hertz, each with the transfer function's value.
pub struct Sweep(pub Vec<(f64, Complex)>);

impl Sweep {
    /// The sweep of a band, or why there is none.
    pub fn new(
        network: &Network,
        [low, high]: [f64; 2],
        budget: &Budget,
    ) -> Result<std::result::Result<Self, String>> {
        let order = network.unknowns.len();
        if order > MAX_ORDER || network.stamps.len() > MAX_STAMPS {
            return Ok(Err(format!(
                "the circuit has over {MAX_ORDER} nodes and branches, or too many parts"
            )));
        }
        let count = ((FREQUENCIES_PER_DECADE * (high / low).log10()) as usize)
            .clamp(MIN_FREQUENCIES, MAX_FREQUENCIES / 2);
        let mut wanted: Vec<f64> =
            (0..count).map(|k| low * (high / low).powf(k as f64 / count as f64)).chain([high]).collect();
        let mut known = Vec::<(f64, [Complex; 2])>::new();
        for _ in 0..=MAX_HALVINGS {
            let response = |&frequency: &f64| {
                budget
                    .spend(order.pow(3) as u64)
                    .map(|()| network.response(frequency).map(|both| (frequency, both)))
            };
            known.extend(
                wanted.iter().try_par_map(response).collect::<Result<Vec<_>>>()?.into_iter().flatten(),
            );
            known.sort_by(|a, b| a.0.total_cmp(&b.0));
            let is_steep = |pair: &&[(f64, [Complex; 2])]| {
                pair[0]
                    .1
                    .iter()
                    .zip(pair[1].1)
                    .any(|(a, b)| (a - b).norm() > MAX_CHANGE * a.norm().max(b.norm()))
            };
            wanted = known.windows(2).filter(is_steep).map(|pair| (pair[0].0 * pair[1].0).sqrt()).collect();
            if known.len() + wanted.len() > MAX_FREQUENCIES {
                break;
            }
        }
        known.retain(|(_, [value, _])| *value != Complex::ZERO);
        let points: Vec<_> = known.into_iter().map(|(frequency, [value, _])| (frequency, value)).collect();
        Ok(if points.len() > count / 2 {
            Ok(Self(points))
        } else {
            Err("at the nominal values, the response is zero or has no value".into())
        })
    }

    /// So many of its frequencies, with the first and the last.
    pub(super) fn thinned(&self, count: usize) -> Self {
        Self((0..count).map(|k| self.0[k * (self.0.len() - 1) / (count - 1)]).collect())
    }

    /// The largest relative error of some values, one for each frequency. It is infinite if one is no number.
    pub fn error(&self, values: impl Iterator<Item = Complex>) -> f64 {
        let squares = self
            .0
            .iter()
            .zip(values)
            .map(|((_, exact), value)| (value - exact).norm_sqr() / exact.norm_sqr());
        squares
            .fold(0.0, |worst: f64, next| if next.is_nan() { f64::INFINITY } else { worst.max(next) })
            .sqrt()
    }
}
