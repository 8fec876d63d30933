//! Fits a mixture of normals to impact points that lie on a slant, in clusters or with long tails.
//!
//! Components are added one at a time, each refined by expectation-maximisation, for as long as the
//! Bayesian information criterion improves. Points are in standard deviations from their mean.

use std::f64::consts::PI;

use kurbo::{Point, Vec2};

use crate::bivariate::{Covariance, Moments, Normal};

/// The greatest correlation of a table or of a component. A map pays for a thin slanted ellipse.
pub const MOST_CORRELATION: f64 = 0.99;

const MOST_COMPONENTS: usize = 10;

/// A component stands for at least this many points, and is at least this wide.
const FEWEST_POINTS: usize = 5;
const LEAST_SIGMA: f64 = 0.01;

/// A point is a stray if the sample would be expected to have fewer than this many as far out.
const STRAY_CHANCE: f64 = 0.1;

/// The figures of one component: its weight, its mean and its covariance.
const FIGURES: f64 = 6.0;

/// Components are chosen on this many of the points, of which this many are tried as a cluster's middle.
const MOST_SEARCHED: usize = 3000;
const MOST_MIDDLES: usize = 600;

/// Refining stops once a round gains less than this in the log-likelihood, or after so many rounds.
const LEAST_GAIN: f64 = 0.01;
const MOST_ROUNDS: u32 = 60;

/// Normals and their weights.
#[derive(Clone, Debug)]
pub struct Mixture(pub Vec<(f64, Normal)>);

fn point(score: Vec2) -> Normal {
    Normal { mean: score.to_point(), covariance: Covariance::default() }
}

/// The normal of `moments`, no narrower and no more slanted than a component may be.
fn regular(moments: &Moments) -> Normal {
    let Normal { mean, covariance } = moments.normal();
    let covariance = covariance + Covariance::round(LEAST_SIGMA);
    let most = MOST_CORRELATION * (covariance.xx * covariance.yy).sqrt();
    Normal { mean, covariance: Covariance { xy: covariance.xy.clamp(-most, most), ..covariance } }
}

impl Mixture {
    /// The standard normal.
    pub fn standard() -> Self {
        Self(vec![(1.0, Normal { mean: Point::ORIGIN, covariance: Covariance::round(1.0) })])
    }

    pub fn fit(scores: &[Vec2]) -> Self {
        let searched: Vec<Vec2> =
            scores.iter().step_by(scores.len().div_ceil(MOST_SEARCHED)).copied().collect();
        let penalty = FIGURES / 2.0 * (searched.len() as f64).ln();
        let Some((mut likelihood, mut best)) = Self::standard().refined(&searched) else {
            return Self::standard();
        };
        while best.0.len() < MOST_COMPONENTS {
            let splits = (0..best.0.len()).flat_map(|index| best.with_split(index));
            let starts = splits.chain(best.with_cluster(&searched));
            let refined = starts.filter_map(|start| start.refined(&searched));
            match refined.max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some(better) if better.0 > likelihood + penalty => (likelihood, best) = better,
                _ => break,
            }
        }
        best.clone().refined(scores).map_or(best, |(_, on_all)| on_all)
    }

    fn density(&self, at: Vec2) -> f64 {
        self.0.iter().map(|(weight, normal)| weight * normal.density(at.to_point())).sum()
    }

    /// The log-likelihood and the mixture after expectation-maximisation, unless a component starves.
    fn refined(mut self, scores: &[Vec2]) -> Option<(f64, Self)> {
        let mut before = f64::NEG_INFINITY;
        let mut parts = Vec::new();
        for _ in 0..MOST_ROUNDS {
            let mut sums: Vec<Moments> =
                self.0.iter().map(|(_, normal)| Moments::about(normal.mean)).collect();
            let mut likelihood = 0.0;
            for score in scores {
                parts.clear();
                // The floor gives a point that is far from them all to each alike.
                parts.extend(
                    self.0
                        .iter()
                        .map(|(weight, one)| weight * one.density(score.to_point()) + 1e-300),
                );
                let total: f64 = parts.iter().sum();
                likelihood += total.ln();
                sums.iter_mut()
                    .zip(&parts)
                    .for_each(|(sum, part)| sum.add(part / total, &point(*score)));
            }
            if sums.iter().any(|sum| sum.weight() < FEWEST_POINTS as f64 - 0.5) {
                return None;
            }
            self.0 =
                sums.iter().map(|sum| (sum.weight() / scores.len() as f64, regular(sum))).collect();
            if likelihood - std::mem::replace(&mut before, likelihood) < LEAST_GAIN {
                break;
            }
        }
        Some((before, self))
    }

    /// The same with one component in two: side by side along its length, or a core and a halo.
    fn with_split(&self, index: usize) -> [Self; 2] {
        let (weight, Normal { mean, covariance }) = self.0[index];
        let way =
            Vec2::from_angle((2.0 * covariance.xy).atan2(covariance.xx - covariance.yy) / 2.0);
        let step = way * (0.8 / covariance.distance(way));
        let narrower = covariance + Covariance::along(step) * -1.0;
        let beside = [step, -step].map(|step| Normal { mean: mean + step, covariance: narrower });
        let within = [0.4, 1.6].map(|factor| Normal { mean, covariance: covariance * factor });
        [beside, within].map(|[first, second]| {
            let mut split = self.clone();
            split.0[index] = (weight / 2.0, first);
            split.0.push((weight / 2.0, second));
            split
        })
    }

    /// The same with a component on the few neighbouring points that it explains the least.
    fn with_cluster(&self, scores: &[Vec2]) -> Option<Self> {
        let neighbours = |middle: Vec2| {
            let mut near = scores.to_vec();
            let by_distance =
                |a: &Vec2, b: &Vec2| (*a - middle).hypot2().total_cmp(&(*b - middle).hypot2());
            let farthest = *near.select_nth_unstable_by(FEWEST_POINTS, by_distance).1;
            near.truncate(FEWEST_POINTS + 1);
            (self.density(middle) * PI * (farthest - middle).hypot2(), near)
        };
        let middles = scores.iter().step_by(scores.len().div_ceil(MOST_MIDDLES));
        let (_, cluster) =
            middles.map(|middle| neighbours(*middle)).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let moments = Moments::of(cluster.into_iter().map(|score| (1.0, point(score))))?;
        let mut more = self.clone();
        more.0.push((moments.weight() / scores.len() as f64, regular(&moments)));
        Some(more)
    }

    /// The same as bad as the points that it was fitted to allow: each component two standard errors
    /// wider and heavier, and a kernel on each stray.
    pub fn widened(&self, scores: &[Vec2]) -> Self {
        let count = scores.len() as f64;
        let widen = |(weight, Normal { mean, covariance }): &(f64, Normal)| {
            let points = weight * count;
            let covariance = *covariance * widening(points).powi(2);
            (
                weight * (1.0 + 2.0 * ((1.0 - weight).max(0.0) / points).sqrt()),
                Normal { mean: *mean, covariance },
            )
        };
        // Scott's rule for the width of a kernel in two dimensions.
        let covariance = Covariance::round(count.powf(-1.0 / 6.0));
        let kernel = |stray: Vec2| (1.0 / count, Normal { mean: stray.to_point(), covariance });
        Self(self.0.iter().map(widen).chain(self.strays(scores).map(kernel)).collect())
    }

    /// The points that lie farther out than any component would put one by chance.
    pub fn strays(&self, scores: &[Vec2]) -> impl Iterator<Item = Vec2> {
        let is_stray = |score: &Vec2| {
            self.0.iter().all(|(weight, Normal { mean, covariance })| {
                let beyond = (-covariance.square_distance(score.to_point() - *mean) / 2.0).exp();
                weight * beyond * (scores.len() as f64) < STRAY_CHANCE
            })
        };
        scores.iter().copied().filter(is_stray)
    }
}

/// The factor that makes the standard deviation of so many `points` two standard errors wider.
pub fn widening(points: f64) -> f64 {
    1.0 + 2.0 / (2.0 * (points - 1.0)).sqrt()
}
