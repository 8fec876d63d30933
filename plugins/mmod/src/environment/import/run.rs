//! The orbit and the dates that a file says it was computed for.

use standoff_core::units::{Angle, KM, Length};

use crate::environment::meteoroids::EARTH_RADIUS_KM;

/// What a file says of its run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Run {
    pub orbit: Option<Orbit>,
    /// Its start and end, as years with a fraction.
    pub years: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Orbit {
    /// The lowest and the highest.
    pub altitudes: [Length; 2],
    pub inclination: Option<Angle>,
}

impl Orbit {
    pub fn of_earth(
        semi_major_axis: Length,
        eccentricity: f64,
        inclination: Option<Angle>,
    ) -> Self {
        let altitude =
            |side: f64| semi_major_axis * (1.0 + side * eccentricity) - EARTH_RADIUS_KM * KM;
        Self { altitudes: [-1.0, 1.0].map(altitude), inclination }
    }
}
