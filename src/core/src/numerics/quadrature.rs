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

/// The integral of `f` from `low` to `high`, to a `tolerance` relative to that of its size. The panel with the
/// greatest error is halved until that is met. Nothing if a few thousand halvings do not meet it.
pub fn integrate<E>(
    low: f64,
    high: f64,
    tolerance: f64,
    mut f: impl FnMut(f64) -> Result<f64, E>,
) -> Result<Option<f64>, E> {
    const FIRST_PANELS: usize = 32;
    const END_CUTS: i32 = 10;
    const MOST_PANELS: usize = 4000;
    struct Panel {
        ends: [f64; 2],
        sum: f64,
        error: f64,
    }
    // An even rule has a gap at its middle and an odd one a node, so a step there cannot fool both.
    let rules = [GaussLegendre::new(7), GaussLegendre::new(13), GaussLegendre::new(8)];
    let mut panel = |from: f64, to: f64| {
        let mut sums = [0.0; 3];
        for (rule, sum) in rules.iter().zip(&mut sums) {
            for (x, weight) in rule.over(from, to) {
                *sum += weight * f(x)?;
            }
        }
        let [odd, fine, even] = sums;
        Ok(Panel {
            ends: [from, to],
            sum: fine,
            error: (fine - odd).abs().max((fine - even).abs()),
        })
    };
    // A far end often stands for infinity, with all that counts near the other. So the end panels are cut ever finer.
    let near_an_end = (1..=END_CUTS).map(|cut| 0.125_f64.powi(cut) / FIRST_PANELS as f64);
    let mut shares: Vec<f64> = super::linspace(0.0, 1.0, FIRST_PANELS + 1)
        .chain(near_an_end.flat_map(|share| [share, 1.0 - share]))
        .collect();
    shares.sort_by(f64::total_cmp);
    let edges: Vec<f64> = shares.into_iter().map(|share| low + (high - low) * share).collect();
    let mut panels =
        edges.windows(2).map(|pair| panel(pair[0], pair[1])).collect::<Result<Vec<_>, E>>()?;
    while panels.len() < MOST_PANELS {
        let total = |part: fn(&Panel) -> f64| panels.iter().map(part).sum::<f64>();
        if total(|panel| panel.error) <= tolerance * total(|panel| panel.sum.abs()) {
            return Ok(Some(total(|panel| panel.sum)));
        }
        let worst = (0..panels.len())
            .max_by(|a, b| panels[*a].error.total_cmp(&panels[*b].error))
            .unwrap_or(0);
        let [from, to] = panels.swap_remove(worst).ends;
        panels.extend([panel(from, from.midpoint(to))?, panel(from.midpoint(to), to)?]);
    }
    Ok(None)
}
