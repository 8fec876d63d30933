//! Flies pieces to the ground, as point masses in the Earth-fixed frame:
//!
//! ```text
//! acceleration = gravity - 2 w x velocity - w x (w x r) - density |u| u / (2 beta)
//! ```
//!
//! where w is the Earth's rotation, u the velocity through the air and beta the ballistic
//! coefficient. Everything here is in bare SI units.

mod air;
mod crossings;
mod integrator;

use glam::DVec3;
use kurbo::Point;

pub use air::{Air, AirSample};

use crate::earth::{self, Projection};

/// A ballistic coefficient so high that the piece falls as in a vacuum.
pub const NO_DRAG: f64 = 1e20;

/// A piece at the moment when it is released.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub position: DVec3,
    pub velocity: DVec3,
    pub beta: f64,
}

/// Where and how a piece comes down through a level.
#[derive(Clone, Copy, Debug, Default)]
pub struct Crossing {
    pub at: Point,
    /// From its release.
    pub time: f64,
    /// Its speed downwards.
    pub sink: f64,
    /// Its speed over the ground.
    pub horizontal_speed: f64,
    /// How far it would move for each m/s added to the wind at every height.
    pub drift_time: f64,
    /// The standard deviation of its place along each axis, from the error of the wind.
    pub wind_sigma: f64,
}

/// The whole fall of a piece.
#[derive(Clone, Debug)]
pub struct Fall {
    /// The height at which it last begins to come down.
    pub apogee: f64,
    /// One for each level. For a level above the apogee it is the apogee, with no sink.
    pub crossings: Vec<Crossing>,
}

/// What pieces fall through.
#[derive(Clone, Copy)]
pub struct Sky<'a> {
    pub air: &'a Air,
    pub projection: &'a Projection,
    /// Rising heights above sea level at which crossings are wanted. A fall ends at the first.
    pub levels: &'a [f64],
    /// [`earth::J2`], or 0 to compare with a result that leaves it out.
    pub j2: f64,
}

impl<'a> Sky<'a> {
    pub fn new(air: &'a Air, projection: &'a Projection, levels: &'a [f64]) -> Self {
        Self { air, projection, levels, j2: earth::J2 }
    }

    /// The same with only its lowest level.
    pub fn lowest_only(self) -> Self {
        Self { levels: &self.levels[..1], ..self }
    }

    /// The fall of each piece; nothing for one that stays up for most of the way round the Earth.
    pub fn fly(&self, pieces: &[Piece]) -> Vec<Option<Fall>> {
        pulp::Arch::new().dispatch(integrator::Flights { sky: self, pieces })
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Vec2;
    use standoff_core::geo::SiteFrame;
    use standoff_core::units::Angle;

    use super::*;
    use crate::site::position;

    #[test]
    fn vector_instructions_change_no_bit() {
        let origin = position(28.5, -80.5);
        let projection = Projection::new(SiteFrame { origin, azimuth: Angle::ZERO });
        let air = Air::new(0.0, |height| AirSample {
            wind: Vec2::new(height / 1000.0, 4.0),
            wind_error: 3.0,
            ..AirSample::standard(height)
        });
        let sky = Sky::new(&air, &projection, &[0.0, 9000.0]);
        let piece = |index: i32| Piece {
            position: earth::earth_fixed(origin, 1500.0 * f64::from(index)),
            velocity: earth::east_north_up(origin) * DVec3::new(900.0, 0.0, 400.0),
            beta: 1.25_f64.powi(index),
        };
        let pieces: Vec<Piece> = (0..37).map(piece).collect();
        let scalar =
            pulp::Arch::Scalar.dispatch(integrator::Flights { sky: &sky, pieces: &pieces });
        assert!(scalar.iter().all(Option::is_some));
        assert_eq!(format!("{scalar:?}"), format!("{:?}", sky.fly(&pieces)));
    }
}
