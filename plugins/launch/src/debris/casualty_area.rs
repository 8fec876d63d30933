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

/// The least that a sink is taken to be, as a share of the speed along the ground.
const LEAST_SINK_SHARE: f64 = 0.1;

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
    ///
    /// With the wind's error e in standard deviations, a piece is carried by `drift` e, and has the area
    /// A(s) at the speed s = |wind + error e| along the ground. Weighting the normal of e by A moves its
    /// mean by error A' / A along the wind, and multiplies its variance by the mean of A e^2 / 2 over that of A.
    pub fn casualty_area(self, class: &Class, pieces: &Pieces) -> Kernel {
        let Self { wind, error } = self;
        let mut kernel = pieces.times(pieces.attributes.casualty_area.into());
        let speed = f64::from(pieces.attributes.speed);
        // The mean of e^2 is 2, and it is 4 if each case is weighted by e^2.
        let [usual, weighted] =
            [2.0, 4.0].map(|square| (wind.hypot2() + square * error * error).sqrt());
        if error == 0.0 || speed <= usual {
            return kernel;
        }
        // A piece that is mostly blown along has a sink that this difference gives poorly.
        let sink = (speed * speed - usual * usual).sqrt().max(LEAST_SINK_SHARE * usual);
        let growth =
            class.casualty_area_at(weighted / sink) / class.casualty_area_at(usual / sink) - 1.0;
        let growth_by_speed = growth / (weighted - usual).max(f64::MIN_POSITIVE);
        let drift = f64::from(pieces.attributes.drift_time) * error;
        kernel.normal.mean += wind / usual * (drift * error * growth_by_speed);
        kernel.normal.covariance = kernel.normal.covariance + Covariance::round(drift) * growth;
        kernel
    }
}
