//! A slanted normal as a sum of unslanted ones, its slices, which are all that a raster can draw.
//!
//! With u, e1 and e2 independent standard normals and a the root of |r|,
//!
//! ```text
//! x = sx (a u + sqrt(1 - |r|) e1),   y = sy (sign(r) a u + sqrt(1 - |r|) e2)
//! ```
//!
//! have the correlation r, and for each value of u they have none. A slice is one value of u.

use kurbo::Vec2;

/// How closely the slices follow their normal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// To 2 parts in a million, out to 9 standard deviations.
    Exact,
    /// To about 3 %, out to 4, for a normal that is itself one of many in an approximation.
    Rough,
}

/// One slice: its share of the impacts, and the offset of its mean.
pub struct Slice {
    pub share: f64,
    pub offset: Vec2,
}

/// The standard deviations of every slice, and the slices.
pub fn of(sigma: Vec2, correlation: f64, precision: Precision) -> (Vec2, Vec<Slice>) {
    // The spacing is in standard deviations of the integrand over u. The trapezoid rule errs by
    // 2 exp(-2 pi^2 / spacing^2), in the tails as at the centre.
    let (least_correlation, spacing, reach) = match precision {
        Precision::Exact => (0.0, 1.2, 9.0),
        Precision::Rough => (0.1, 2.1, 3.5),
    };
    let size = correlation.abs();
    if size <= least_correlation {
        return (sigma, vec![Slice { share: 1.0, offset: Vec2::ZERO }]);
    }
    let step = spacing * ((1.0 - size) / (1.0 + size)).sqrt();
    let count = (reach / step).ceil() as i32;
    let positions = (-count..=count).map(|index| f64::from(index) * step);
    let density = |u: f64| (-u * u / 2.0).exp();
    let total: f64 = positions.clone().map(density).sum();
    let way = Vec2::new(sigma.x, sigma.y.copysign(correlation)) * size.sqrt();
    let slices = positions.map(|u| Slice { share: density(u) / total, offset: way * u });
    (sigma * (1.0 - size).sqrt(), slices.collect())
}

#[cfg(test)]
mod tests {
    use kurbo::Point;

    use super::*;
    use crate::bivariate::{Covariance, Normal};

    #[test]
    fn the_slices_of_a_normal_have_its_density() {
        let normal = |mean: Vec2, sigma: Vec2, r: f64| {
            let covariance = Covariance {
                xx: sigma.x * sigma.x,
                xy: r * sigma.x * sigma.y,
                yy: sigma.y * sigma.y,
            };
            Normal { mean: mean.to_point(), covariance }
        };
        let whole = Vec2::new(3.0, 1.0);
        for r in [0.0, 0.01, 0.5, -0.9, 0.99] {
            let (sigma, slices) = of(whole, r, Precision::Exact);
            for at in
                [(0.0, 0.0), (3.0, 0.8), (-9.0, -3.0), (3.0, -1.0), (1.0, 2.0)].map(Point::from)
            {
                let sum: f64 = slices
                    .iter()
                    .map(|one| one.share * normal(one.offset, sigma, 0.0).density(at))
                    .sum();
                let ratio = sum / normal(Vec2::ZERO, whole, r).density(at);
                assert!((ratio - 1.0).abs() < 1e-5, "{r} at {at}: {ratio}");
            }
        }
    }
}
