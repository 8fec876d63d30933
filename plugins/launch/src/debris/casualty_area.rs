//! The casualty area in the open of some pieces, as a normal on the ground.
//!
//! A piece that comes down at a slant has a larger casualty area. The pieces that the wind's error
//! carries farthest are also those that it blows the most, so the area lies a little farther downwind
//! and wider than the pieces themselves do. In the tail of a light class that is worth a third.

use kurbo::Vec2;

use crate::bivariate::Covariance;
use crate::catalogue::Class;
use crate::earth::Projection;
use crate::fall::Air;
use crate::merge::Kernel;
use crate::scatter::Pieces;

/// The wind at the ground in the site's frame, and its error, in m/s.
#[derive(Clone, Copy)]
pub struct GroundWind {
    wind: Vec2,
    error: f64,
}

impl GroundWind {
    pub fn new(air: &Air, projection: &Projection) -> Self {
        let (wind, error) = air.surface_wind();
        Self { wind: projection.turned(wind), error }
    }

    /// The casualty area of `pieces` of `class`.
    pub fn casualty_area(self, class: &Class, pieces: &Pieces) -> Kernel {
        let Self { wind, error } = self;
        let mut kernel = pieces.times(pieces.attributes.casualty_area.into());
        let speed = f64::from(pieces.attributes.speed);
        // The mean square of the error's two scores is 2, and 4 if each case is weighted by that square.
        let [usual, weighted] =
            [2.0, 4.0].map(|square| (wind.hypot2() + square * error * error).sqrt());
        if error == 0.0 || speed <= usual {
            return kernel;
        }
        let sink = (speed * speed - usual * usual).sqrt().max(usual / 2.0);
        let growth =
            class.casualty_area_at(weighted / sink) / class.casualty_area_at(usual / sink) - 1.0;
        let drift = f64::from(pieces.attributes.drift_time) * error;
        kernel.normal.mean += wind * (drift * growth * error / (weighted - usual) / usual);
        kernel.normal.covariance = kernel.normal.covariance + Covariance::round(drift) * growth;
        kernel
    }
}
