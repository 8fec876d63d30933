//! A passive Gaussian puff, with the spreads of a cloud that is released at once.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::sync::Arc;

use standoff_core::numerics::normal;
use standoff_core::units::{Dose, Length, METRE, Mass, Speed, Time};

use super::{Emission, Layer, NEAREST, Passage};
use crate::surface_air::Stability;

/// The distances over which the fits of its spread hold.
pub const FITTED: RangeInclusive<Length> = Length::from_si(100.0)..=Length::from_si(10_000.0);

/// What the ground does to a puff.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    Reflects,
    Absorbs,
}

/// One release in one weather.
#[derive(Clone, Debug)]
pub struct Puff {
    pub mass: Mass,
    /// How the mass is given off. Only its shape counts.
    pub emission: Arc<Emission>,
    pub speed: Speed,
    pub stability: Stability,
    pub layer: Layer,
    pub ground: Ground,
    /// The time from the release for which the dose is counted.
    pub dose_window: Option<Time>,
    /// The spread in every direction that a hot cloud starts with.
    pub initial_sigma: Length,
}

/// The standard deviation along and across the wind, `downwind` of the release.
/// CCPS 1999 puff fits, in metres.
fn horizontal_sigma(class: Stability, downwind: Length) -> Length {
    let (factor, power) = match class {
        Stability::A => (0.18, 0.92),
        Stability::B => (0.14, 0.92),
        Stability::C => (0.10, 0.92),
        Stability::D => (0.06, 0.92),
        Stability::E => (0.04, 0.92),
        Stability::F => (0.02, 0.89),
    };
    factor * downwind.to(METRE).powf(power) * METRE
}

/// The vertical standard deviation, from the same fits.
fn vertical_sigma(class: Stability, downwind: Length) -> Length {
    let (factor, power) = match class {
        Stability::A => (0.60, 0.75),
        Stability::B => (0.53, 0.73),
        Stability::C => (0.34, 0.71),
        Stability::D => (0.15, 0.70),
        Stability::E => (0.10, 0.65),
        Stability::F => (0.05, 0.61),
    };
    factor * downwind.to(METRE).powf(power) * METRE
}

impl Puff {
    pub fn crosswind_sigma(&self, downwind: Length) -> Length {
        self.with_initial_sigma(horizontal_sigma(self.stability, downwind))
    }

    fn with_initial_sigma(&self, sigma: Length) -> Length {
        (sigma * sigma + self.initial_sigma * self.initial_sigma).sqrt()
    }

    /// The dose of its whole passage, straight downwind at a `height`, where its spread is `sigma`.
    fn whole_dose(&self, downwind: Length, height: Length, sigma: Length) -> Dose {
        if downwind < NEAREST {
            return Dose::ZERO;
        }
        let depth = self.with_initial_sigma(vertical_sigma(self.stability, downwind));
        let images = match self.ground {
            Ground::Reflects => self.layer.images(height, depth),
            Ground::Absorbs => self.layer.unreflected(height, depth),
        };
        Dose::from_si(self.mass.si() * images / (TAU * sigma.si() * depth.si() * self.speed.si()))
    }

    /// Its passage over a point straight downwind, with the spread held at that of the point.
    pub fn passage(&self, downwind: Length, height: Length) -> Passage<'_> {
        let sigma = self.crosswind_sigma(downwind.max(NEAREST));
        Passage {
            dose: self.whole_dose(downwind, height, sigma),
            travel: downwind / self.speed,
            blur: sigma / self.speed,
            emission: &self.emission,
        }
    }

    /// The concentration summed from the release to the end of its window: Hladkyi and Sheiko
    /// 2023, section 4, with the images added.
    pub fn dose(&self, downwind: Length, height: Length) -> Dose {
        let sigma = self.crosswind_sigma(downwind.max(NEAREST));
        let passed = match self.dose_window {
            Some(time) => normal::between((downwind - self.speed * time) / sigma, downwind / sigma),
            None => 1.0 - normal::above(downwind / sigma),
        };
        self.whole_dose(downwind, height, sigma) * passed
    }
}
