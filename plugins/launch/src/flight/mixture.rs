//! The distribution of the impact point: a mixture of normals, each with a full covariance.
//!
//! The risk integrals are fast for a normal whose axes lie along and across the flight. A slanted
//! one is a sum of such normals, its slices. With u, e1 and e2 independent standard normals,
//!
//! ```text
//! x = sx (a u + sqrt(1 - a^2) e1),   y = sy (b u + sqrt(1 - b^2) e2)
//! ```
//!
//! have the correlation r = a b, and for each value of u they have none. A slice is one value of u.
//! The loading a is the same at all times, so a slice moves smoothly even where r changes sign.

use std::sync::Arc;

use kurbo::{Point, Vec2};

/// The greatest correlation, which takes 213 slices.
pub const MOST_CORRELATION: f64 = 0.99;

/// The least square of the loading a. A smaller one would save a few slices, but they would swing
/// from side to side as a small correlation changed.
const LEAST_SQUARE_LOADING: f64 = 0.5;

/// Slices go out to this many standard deviations of u: all but 2e-19 of the impacts.
const REACH: f64 = 9.0;

/// Their spacing, in standard deviations of the integrand over u. The trapezoid rule then errs by
/// 2 exp(-2 pi^2 / spacing^2), or 2 parts in a million, in the tails as at the centre.
const SPACING: f64 = 1.2;

/// A normal distribution on the ground, in metres downrange and crossrange.
#[derive(Clone, Copy, Debug)]
pub struct Normal {
    pub mean: Point,
    pub sigma: Vec2,
    pub correlation: f64,
}

/// One normal of a mixture: its share of the impacts, and where it is at each row of a table.
#[derive(Clone, Debug)]
pub struct Component {
    pub weight: f64,
    pub rows: Arc<[Normal]>,
}

/// A part of a [`Component`] that has no correlation.
#[derive(Clone, Debug)]
pub struct Slice {
    pub weight: f64,
    rows: Arc<[Normal]>,
    /// a, which is 0 for a component that is not slanted and so is its own one slice.
    loading: f64,
    u: f64,
}

impl Slice {
    /// Its mean and standard deviations at `along`, from 0 to 1, of the way to the row `next`.
    /// It is the component that is linear between rows, and not the slice.
    pub fn at(&self, next: usize, along: f64) -> (Point, Vec2) {
        let from = self.rows[next - 1];
        let to = self.rows[next];
        let sigma = from.sigma.lerp(to.sigma, along);
        let correlation = from.correlation + (to.correlation - from.correlation) * along;
        let a = self.loading;
        let b = if a > 0.0 { correlation / a } else { 0.0 };
        (
            from.mean.lerp(to.mean, along) + Vec2::new(sigma.x * a, sigma.y * b) * self.u,
            Vec2::new(sigma.x * (1.0 - a * a).sqrt(), sigma.y * (1.0 - b * b).sqrt()),
        )
    }
}

/// The same distribution as `mixture`, in slices.
pub fn sliced(mixture: &[Component]) -> Vec<Slice> {
    mixture.iter().flat_map(slices).collect()
}

fn slices(Component { weight, rows }: &Component) -> Vec<Slice> {
    let most = rows.iter().map(|row| row.correlation.abs()).fold(0.0, f64::max);
    if most == 0.0 {
        return vec![Slice { weight: *weight, rows: rows.clone(), loading: 0.0, u: 0.0 }];
    }
    // With a^2 at least |r|, b is never more than a.
    let square = most.max(LEAST_SQUARE_LOADING);
    let step = SPACING * ((1.0 - square) / (1.0 + square)).sqrt();
    let count = (REACH / step).ceil() as i32;
    let positions = (-count..=count).map(|index| f64::from(index) * step);
    let density = |u: f64| (-u * u / 2.0).exp();
    let total: f64 = positions.clone().map(density).sum();
    let slice = |u: f64| Slice {
        weight: weight * density(u) / total,
        rows: rows.clone(),
        loading: square.sqrt(),
        u,
    };
    positions.map(slice).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn density(Normal { mean, sigma, correlation: r }: Normal, at: Point) -> f64 {
        let x = (at.x - mean.x) / sigma.x;
        let y = (at.y - mean.y) / sigma.y;
        let exponent = (x * x - 2.0 * r * x * y + y * y) / (2.0 * (1.0 - r * r));
        (-exponent).exp() / (sigma.x * sigma.y * (1.0 - r * r).sqrt())
    }

    #[test]
    fn the_slices_of_a_mixture_have_its_density_at_rows_and_between_them() {
        let normal = |x, correlation| Normal {
            mean: Point::new(x, 0.0),
            sigma: Vec2::new(3.0, 1.0),
            correlation,
        };
        let places = [(0.0, 0.0), (3.0, 0.8), (-9.0, -3.0), (9.0, -3.0), (1.0, 2.0)];
        for r in [0.0, 0.01, 0.5, -0.9, MOST_CORRELATION] {
            let slices = sliced(&[
                Component { weight: 0.7, rows: [normal(0.0, r), normal(0.0, -r)].into() },
                Component { weight: 0.3, rows: [normal(4.0, -r), normal(4.0, r)].into() },
            ]);
            for (along, at) in [0.0, 0.3, 0.5].iter().flat_map(|a| places.map(|p| (*a, p.into()))) {
                let now = r * (1.0 - 2.0 * along);
                let whole =
                    0.7 * density(normal(0.0, now), at) + 0.3 * density(normal(4.0, -now), at);
                let part = |slice: &Slice| {
                    let (mean, sigma) = slice.at(1, along);
                    slice.weight * density(Normal { mean, sigma, correlation: 0.0 }, at)
                };
                let ratio = slices.iter().map(part).sum::<f64>() / whole;
                assert!((ratio - 1.0).abs() < 1e-5, "{r} at {at}, {along} along: {ratio}");
            }
        }
    }
}
