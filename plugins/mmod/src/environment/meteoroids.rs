//! Sporadic meteoroids near the Earth, and how the Earth shades and focuses them, as NASA TM-4527
//! gives them.

use standoff_core::units::{
    Flux, GRAM, KM, KM_PER_SECOND, Length, Mass, PER_SQUARE_METRE_YEAR, Speed,
};

/// The flux of Grün and others (1985) at 1 au, at or above `mass`; for 1e-18 to 100 g.
pub fn grun_flux(mass: Mass) -> Flux {
    let m = mass.to(GRAM);
    let square = m * m;
    let per_second = (2.2e3 * m.powf(0.306) + 15.0).powf(-4.38)
        + 1.3e-9 * (m + 1e11 * square + 1e27 * square * square).powf(-0.36)
        + 1.3e-16 * (m + 1e6 * square).powf(-0.85);
    3.15576e7 * per_second * PER_SQUARE_METRE_YEAR
}

/// The flux of NASA SP-8013 (Cour-Palais, 1969), at or above `mass`; for 1e-6 to 1 g.
pub fn cour_palais_flux(mass: Mass) -> Flux {
    Flux::from_si(10_f64.powf(-14.37) * mass.to(GRAM).powf(-1.213))
}

/// The slowest and fastest meteoroids, seen from the Earth.
pub const SPEEDS: [Speed; 2] = [KM_PER_SECOND.times(11.1), KM_PER_SECOND.times(72.2)];

/// How often a meteoroid has `speed` in the Earth's frame, up to a constant factor.
pub fn speed_weight(speed: Speed) -> f64 {
    match speed.to(KM_PER_SECOND) {
        ..16.3 => 0.112,
        v @ ..55.0 => 3.328e5 * v.powf(-5.34),
        _ => 1.695e-4,
    }
}

/// The Earth's radius, and the height of the air that stops meteoroids, as NASA TM-4527 takes them.
pub const EARTH_RADIUS_KM: f64 = 6378.0;
const ATMOSPHERE_KM: f64 = 100.0;

/// Its gravitational parameter, in km^3/s^2.
const EARTH_GM: f64 = 398_600.4;

/// What the Earth does to the meteoroids that reach a circular orbit.
#[derive(Clone, Copy, Debug)]
pub struct Earth {
    /// The sine of the half-angle that the Earth fills, with 100 km of air.
    sine: f64,
    pub orbital_speed: Speed,
}

impl Earth {
    pub fn seen_from(altitude: Length) -> Self {
        let radius = EARTH_RADIUS_KM + altitude.to(KM);
        let orbital_speed = (EARTH_GM / radius).sqrt() * KM_PER_SECOND;
        Self { sine: ((EARTH_RADIUS_KM + ATMOSPHERE_KM) / radius).min(1.0), orbital_speed }
    }

    /// The factor by which gravity gathers meteoroids.
    pub fn focusing(self) -> f64 {
        1.0 + self.sine
    }

    /// The cosine of the angle from nadir within which nothing arrives.
    pub fn shadow(self) -> f64 {
        (1.0 - self.sine * self.sine).sqrt()
    }

    /// Focusing times the share of the sky that is open: the factor for a tumbling plate.
    pub fn plate_factor(self) -> f64 {
        self.focusing() * (1.0 + self.shadow()) / 2.0
    }
}
