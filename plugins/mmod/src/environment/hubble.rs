//! The environment of NASA TM-86552 at 500 km: one speed for each threat, striking head-on.

use standoff_core::units::{
    CM, Flux, GRAM, KM_PER_SECOND, Length, Mass, PER_SQUARE_METRE_YEAR, Speed,
};

pub const METEOROID_SPEED: Speed = KM_PER_SECOND.times(20.0);
pub const DEBRIS_SPEED: Speed = KM_PER_SECOND.times(10.0);

/// Debris on a surface that faces forward, and on one that faces sideways, per tumbling plate.
pub const FRONT_FACTOR: f64 = 1.86;
pub const SIDE_FACTOR: f64 = 1.19;

/// The flux at or above `mass`, with the Earth's shielding in it (appendix 1); for 1e-6 to 1 g.
pub fn meteoroid_flux(mass: Mass) -> Flux {
    Flux::from_si(2.88325e-15 * mass.to(GRAM).powf(-1.213))
}

/// The flux at or above `diameter` (appendices 1 and 6).
pub fn debris_flux(diameter: Length) -> Flux {
    // The parabola turns upward at 85 cm, which a cumulative flux cannot do.
    let size = diameter.to(CM).log10().min(1.358 / (2.0 * 0.352));
    let log_flux =
        if size <= 0.0 { -2.52 * size - 5.46 } else { -5.444 - 1.358 * size + 0.352 * size * size };
    10_f64.powf(log_flux) * PER_SQUARE_METRE_YEAR
}
