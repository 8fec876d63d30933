//! A passive Gaussian plume of any duration, with Briggs's spreads as NOAA's ALOHA uses them.
//!
//! The equations were read in an open reimplementation of ALOHA, and not in NOAA's own text.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::sync::Arc;

use standoff_core::units::{Density, Dose, Length, METRE, Mass, Speed};

use super::{Emission, Layer, NEAREST, Passage};
use crate::surface_air::Stability;

/// The distances over which the method holds.
pub const FITTED: RangeInclusive<Length> = Length::ZERO..=Length::from_si(10_000.0);

/// From this roughness up, the vertical spread is that of a town.
const TOWN_ROUGHNESS: Length = Length::from_si(0.2);

/// One release in one weather.
#[derive(Clone, Debug)]
pub struct Plume {
    pub mass: Mass,
    /// How the mass is given off. Only its shape counts.
    pub emission: Arc<Emission>,
    /// The wind that carries it.
    pub speed: Speed,
    pub stability: Stability,
    pub roughness: Length,
    pub layer: Layer,
    /// That of a pool that it rises from.
    pub diameter: Length,
    /// The spread in every direction that a hot cloud starts with.
    pub initial_sigma: Length,
    /// The density of the pure vapour, which no concentration passes, if it is known.
    pub pure: Option<Density>,
}

impl Plume {
    pub fn crosswind_sigma(&self, downwind: Length) -> Length {
        let x = downwind.max(NEAREST).si();
        let factor = [0.22, 0.16, 0.11, 0.08, 0.06, 0.04][self.stability as usize];
        let variance = (factor * x).powi(2) / (1.0 + 0.0001 * x) + self.diameter.si().powi(2) / TAU;
        self.with_initial_sigma(variance)
    }

    fn vertical_sigma(&self, downwind: Length) -> Length {
        use Stability::{A, B, C, D, E, F};
        let x = downwind.max(NEAREST).si();
        // Each is a x (1 + b x)^c, here with 2 c.
        let (a, b, twice_c) = match (self.stability, self.roughness >= TOWN_ROUGHNESS) {
            (A, false) => (0.20, 0.0, 0),
            (B, false) => (0.12, 0.0, 0),
            (C, false) => (0.08, 0.0002, -1),
            (D, false) => (0.06, 0.0015, -1),
            (E, false) => (0.03, 0.0003, -2),
            (F, false) => (0.016, 0.0003, -2),
            (A | B, true) => (0.24, 0.001, 1),
            (C, true) => (0.20, 0.0, 0),
            (D, true) => (0.14, 0.0003, -1),
            (E | F, true) => (0.08, 0.0015, -1),
        };
        self.with_initial_sigma((a * x).powi(2) * (1.0 + b * x).powi(twice_c))
    }

    fn alongwind_sigma(&self, downwind: Length) -> Length {
        let (factor, power) = match self.stability {
            Stability::A | Stability::B | Stability::C => (0.02, 1.22),
            Stability::D => (0.04, 1.14),
            Stability::E | Stability::F => (0.17, 0.97),
        };
        self.with_initial_sigma((factor * downwind.max(NEAREST).si().powf(power)).powi(2))
    }

    fn with_initial_sigma(&self, variance: f64) -> Length {
        (variance + self.initial_sigma.si().powi(2)).sqrt() * METRE
    }

    /// Its passage over a point straight downwind, at a `height`.
    pub fn passage(&self, downwind: Length, height: Length) -> Passage<'_> {
        let depth = self.vertical_sigma(downwind);
        let section = TAU * (self.crosswind_sigma(downwind) * depth).si();
        let dose = self.mass.si() * self.layer.images(height, depth) / (section * self.speed.si());
        let most = self
            .pure
            .map_or(f64::INFINITY, |pure| pure.si() / self.emission.highest_fractional_rate().si());
        Passage {
            dose: Dose::from_si(dose.min(most)),
            travel: downwind.max(Length::ZERO) / self.speed,
            blur: self.alongwind_sigma(downwind) / self.speed,
            emission: &self.emission,
        }
    }
}
