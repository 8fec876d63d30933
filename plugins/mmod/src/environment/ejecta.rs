//! Soil that meteoroids throw up on the Moon, from NASA SP-8013, whose figures are second-hand here.

use std::sync::{Arc, LazyLock};

use standoff_core::units::{DEGREE, Density, Flux, GRAM, GRAM_PER_CC, KM_PER_SECOND, Mass};

use super::cells::{Cell, CellSky};

pub const DENSITY: Density = GRAM_PER_CC.times(2.5);

/// The top of each range of speed in km/s, and log10 of its flux on the ground above 1 g, in SI.
const RANGES: [(f64, f64); 3] = [(0.1, -10.79), (0.25, -11.88), (1.0, -13.41)];

/// The flux on a tumbling plate at or above `mass`, which is half of that on the ground.
pub fn flux(mass: Mass) -> Flux {
    let on_ground: f64 = RANGES.iter().map(|(_, flux)| 10_f64.powf(*flux)).sum();
    Flux::from_si(on_ground / 2.0 * mass.to(GRAM).powf(-1.2))
}

/// Evenly from above the ground, each range at its top speed. Both are our choices.
pub static SKY: LazyLock<Arc<CellSky>> = LazyLock::new(|| {
    let cell = |(speed, flux): (f64, f64)| {
        let all_round = [-180.0 * DEGREE, 180.0 * DEGREE];
        let cell =
            Cell::between(all_round, [0.0 * DEGREE, 90.0 * DEGREE], [speed * KM_PER_SECOND; 2]);
        (cell, 10_f64.powf(flux))
    };
    Arc::new(CellSky::with_one_spectrum("secondary ejecta".to_owned(), RANGES.map(cell).into()))
});
