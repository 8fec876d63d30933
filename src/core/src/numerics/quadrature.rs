//! Gauss-Legendre quadrature.

use std::f64::consts::PI;

/// A rule of n points, exact for polynomials of degree below 2n.
#[derive(Clone, Debug)]
pub struct GaussLegendre {
    /// Nodes on -1..1, rising, with their weights.
    points: Vec<(f64, f64)>,
}

impl GaussLegendre {
    /// The rule of `order` points: the roots of the Legendre polynomial, by Newton's method.
    pub fn new(order: usize) -> Self {
        let n = order as f64;
        let value_and_slope = |x: f64| {
            let (before, value) = (1..order).fold((1.0, x), |(before, value), k| {
                let k = k as f64;
                (value, ((2.0 * k + 1.0) * x * value - k * before) / (k + 1.0))
            });
            (value, n * (x * value - before) / (x * x - 1.0))
        };
        let point = |index: usize| {
            let guess = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
            let root = (0..6).fold(guess, |x, _| {
                let (value, slope) = value_and_slope(x);
                x - value / slope
            });
            (root, 2.0 / ((1.0 - root * root) * value_and_slope(root).1.powi(2)))
        };
        Self { points: (0..order).map(point).collect() }
    }

    /// The nodes and weights for the span from `low` to `high`.
    pub fn over(&self, low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let half = (high - low) / 2.0;
        self.points.iter().map(move |(node, weight)| (low + half * (1.0 + node), half * weight))
    }

    /// The nodes and weights for that span cut into `count` equal panels.
    pub fn panels(
        &self,
        low: f64,
        high: f64,
        count: usize,
    ) -> impl Iterator<Item = (f64, f64)> + '_ {
        let edge = move |index: usize| low + (high - low) * index as f64 / count as f64;
        (0..count).flat_map(move |index| self.over(edge(index), edge(index + 1)))
    }
}
