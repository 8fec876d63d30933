//! Sporadic meteoroids, and how the Earth or the Moon shades and focuses them, after NASA TM-4527.

use std::f64::consts::LN_10;
use std::sync::LazyLock;

use standoff_core::units::{
    Flux, GRAM, KM, KM_PER_SECOND, Length, Mass, PER_SQUARE_METRE_YEAR, Speed,
};

use crate::mission::Body;

/// The flux of Grün and others (1985) at 1 au, at or above `mass`; for 1e-18 to 100 g.
pub fn grun_flux(mass: Mass) -> Flux {
    let m = mass.to(GRAM);
    let square = m * m;
    let per_second = (2.2e3 * m.powf(0.306) + 15.0).powf(-4.38)
        + 1.3e-9 * (m + 1e11 * square + 1e27 * square * square).powf(-0.36)
        + 1.3e-16 * (m + 1e6 * square).powf(-0.85);
    3.15576e7 * per_second * PER_SQUARE_METRE_YEAR
}

/// [`grun_flux`] to a relative 1e-7, from a table in place of its five powers.
#[derive(Clone, Copy)]
pub struct GrunTable(&'static [f64]);

impl GrunTable {
    /// The logarithm of the mass at the first node, and the steps to each unit of it.
    const FIRST: f64 = -42.0;
    const STEPS_PER_UNIT: f64 = 32.0;
    const STEPS: usize = 47 * Self::STEPS_PER_UNIT as usize;

    pub fn get() -> Self {
        static FLUXES: LazyLock<Vec<f64>> = LazyLock::new(|| {
            let log_grams = |step| GrunTable::FIRST + step as f64 / GrunTable::STEPS_PER_UNIT;
            (0..=GrunTable::STEPS)
                .map(|step| grun_flux(log_grams(step).exp() * GRAM).si())
                .collect()
        });
        Self(&FLUXES)
    }

    /// The flux at the logarithm of a mass in grams. Nothing outside the masses for which it holds.
    #[inline]
    pub fn at(self, log_grams: f64) -> Option<Flux> {
        if !(-18.0 * LN_10..2.0 * LN_10).contains(&log_grams) {
            return None;
        }
        // The cubic through the two nodes on each side.
        let place = (log_grams - Self::FIRST) * Self::STEPS_PER_UNIT;
        let at = place as i32;
        let t = place - f64::from(at);
        let [before, low, high, after] = *self.0[at as usize - 1..].first_chunk()?;
        let bend = (2.0 - t) * (before - 2.0 * low + high) + (1.0 + t) * (low - 2.0 * high + after);
        Some(Flux::from_si(low + t * (high - low) + t * (t - 1.0) * bend * (1.0 / 6.0)))
    }
}

/// The flux of NASA SP-8013 (Cour-Palais, 1969), at or above `mass`; for 1e-6 to 1 g.
pub fn cour_palais_flux(mass: Mass) -> Flux {
    Flux::from_si(10_f64.powf(-14.37) * mass.to(GRAM).powf(-1.213))
}

/// The speeds of meteoroids, seen from the planet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speeds {
    /// Those of NASA TM-4527, near the Earth.
    Tm4527,
    /// The shares of MEM 3's impacts on the Moon, which do far more damage; near the Earth, with what
    /// they gain by falling to it.
    Mem(Body),
}

/// The shares of MEM 3's impacts on the Moon, in steps of speed from 0.
const MEM_SHARES: [f64; 5] = [15.6, 48.4, 24.2, 9.0, 2.7];
const MEM_STEP: Speed = KM_PER_SECOND.times(15.0);

/// The speeds of escape, below which nothing arrives.
const EARTH_ESCAPE: Speed = KM_PER_SECOND.times(11.1);
const MOON_ESCAPE: Speed = KM_PER_SECOND.times(2.4);

impl Speeds {
    /// The slowest and the fastest.
    pub fn range(self) -> [Speed; 2] {
        match self {
            Self::Tm4527 => [EARTH_ESCAPE, 72.2 * KM_PER_SECOND],
            Self::Mem(body) => [mem_edge(body, 0), mem_edge(body, MEM_SHARES.len())],
        }
    }

    /// How often a meteoroid has `speed`, up to a constant factor.
    pub fn weight(self, speed: Speed) -> f64 {
        match (self, speed.to(KM_PER_SECOND)) {
            (Self::Tm4527, ..16.3) => 0.112,
            (Self::Tm4527, v @ ..55.0) => 3.328e5 * v.powf(-5.34),
            (Self::Tm4527, _) => 1.695e-4,
            (Self::Mem(body), _) => {
                let step =
                    (1..MEM_SHARES.len()).filter(|step| mem_edge(body, *step) <= speed).count();
                MEM_SHARES[step]
                    / (mem_edge(body, step + 1) - mem_edge(body, step)).to(KM_PER_SECOND)
            }
        }
    }
}

/// The speed at which number `step` of MEM's shares begins.
fn mem_edge(body: Body, step: usize) -> Speed {
    let at_moon = MEM_STEP * step as f64;
    match body {
        Body::Moon => at_moon.max(MOON_ESCAPE),
        Body::Earth => Speed::from_si(at_moon.si().hypot(EARTH_ESCAPE.si())),
    }
}

/// The Earth's radius, and the height of the air that stops meteoroids, as NASA TM-4527 takes them.
pub const EARTH_RADIUS_KM: f64 = 6378.0;
const ATMOSPHERE_KM: f64 = 100.0;
pub const MOON_RADIUS_KM: f64 = 1737.4;

/// Gravitational parameters, in km^3/s^2.
const EARTH_GM: f64 = 398_600.4;
const MOON_GM: f64 = 4902.8;

/// What the Earth or the Moon does to the meteoroids that reach a circular orbit, or its surface.
#[derive(Clone, Copy, Debug)]
pub struct Planet {
    /// The sine of the half-angle that it fills, with the Earth's 100 km of air.
    sine: f64,
    /// The factor by which gravity gathers meteoroids.
    pub focusing: f64,
    /// Zero on the surface.
    pub orbital_speed: Speed,
}

impl Planet {
    /// An `altitude` of 0 is the surface.
    pub fn seen_from(body: Body, altitude: Length) -> Self {
        let top_of_air = EARTH_RADIUS_KM + ATMOSPHERE_KM;
        let (ground, opaque, gm) = match body {
            Body::Earth => (EARTH_RADIUS_KM, top_of_air, EARTH_GM),
            Body::Moon => (MOON_RADIUS_KM, MOON_RADIUS_KM, MOON_GM),
        };
        let radius = ground + altitude.to(KM);
        let is_orbit = altitude > Length::ZERO;
        Self {
            sine: (opaque / radius).min(1.0),
            // Focusing goes as the depth of the well, and is 2 at the top of the Earth's air.
            focusing: 1.0 + gm / EARTH_GM * (top_of_air / radius),
            orbital_speed: if is_orbit {
                (gm / radius).sqrt() * KM_PER_SECOND
            } else {
                Speed::ZERO
            },
        }
    }

    /// The cosine of the angle from nadir within which nothing arrives.
    pub fn shadow(self) -> f64 {
        (1.0 - self.sine * self.sine).sqrt()
    }

    /// Focusing times the share of the sky that is open: the factor for a tumbling plate.
    pub fn plate_factor(self) -> f64 {
        self.focusing * (1.0 + self.shadow()) / 2.0
    }
}

#[cfg(test)]
mod tests {
    use standoff_core::numerics::logspace;

    use super::*;

    #[test]
    fn the_table_of_gruns_flux_keeps_to_its_formula() {
        for grams in logspace(1.01e-18, 99.0, 50_001) {
            assert!(
                (GrunTable::get().at(grams.ln()).unwrap() / grun_flux(grams * GRAM) - 1.0).abs()
                    < 1e-7
            );
        }
    }
}
