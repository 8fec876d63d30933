//! How a toxic cloud forms and spreads. It reads no study, and knows no level of harm.

mod britter_mcquaid;
mod dense;
mod emission;
mod passage;
pub mod plume;
pub mod pool;
pub mod puff;
mod rise;
mod vertical;

use standoff_core::units::{Dose, Length, Speed, Time};

pub use britter_mcquaid::{Decay, VolumeRate};
pub use dense::{Dense, Slumping};
pub use emission::{Emission, SHORTEST_PLUME, Step, mass_of};
pub use passage::Passage;
pub use plume::Plume;
pub use puff::Puff;
pub use rise::{Fireball, Risen};
pub use vertical::Layer;

/// The least wind in which a cloud is computed: its dose grows without bound as the wind drops.
pub const LEAST_SPEED: Speed = Speed::from_si(1.0);

/// Nearer than this to its source, a cloud is as it is here.
const NEAREST: Length = Length::from_si(1e-3);

/// The distances between which a cloud is followed.
pub const DISTANCES: [Length; 2] = [NEAREST, Length::from_si(2e6)];

/// The logarithm of a distance at which `holds` has only just ceased to, from one `inside` and one `outside`.
pub fn just_outside(mut inside: f64, mut outside: f64, holds: impl Fn(f64) -> bool) -> f64 {
    const PRECISION: f64 = 1e-4;
    while (inside - outside).abs() > PRECISION {
        let middle = inside.midpoint(outside);
        if holds(middle) { inside = middle } else { outside = middle }
    }
    outside
}

/// One substance in the air. Across the wind it falls off as a normal curve.
#[derive(Clone, Debug)]
pub enum Cloud {
    Puff(Puff),
    Plume(Plume),
    Dense(Box<Dense>),
}

impl Cloud {
    /// Its passage over a point straight downwind, at a `height` above the ground.
    pub fn passage(&self, downwind: Length, height: Length) -> Passage<'_> {
        match self {
            Self::Puff(puff) => puff.passage(downwind, height),
            Self::Plume(plume) => plume.passage(downwind, height),
            Self::Dense(dense) => dense.passage(downwind, height),
        }
    }

    /// The dose that counts there.
    pub fn dose(&self, downwind: Length, height: Length) -> Dose {
        match self {
            Self::Puff(puff) => puff.dose(downwind, height),
            _ => self.passage(downwind, height).dose,
        }
    }

    pub fn crosswind_sigma(&self, downwind: Length) -> Length {
        match self {
            Self::Puff(puff) => puff.crosswind_sigma(downwind),
            Self::Plume(plume) => plume.crosswind_sigma(downwind),
            Self::Dense(dense) => dense.crosswind_sigma(downwind),
        }
    }

    /// How much later than the wind would bring it a heavy cloud's tail may come.
    pub fn delay(&self, downwind: Length) -> Time {
        if let Self::Dense(dense) = self { dense.delay(downwind) } else { Time::ZERO }
    }

    /// The wind that carries it.
    pub fn speed(&self) -> Speed {
        match self {
            Self::Puff(puff) => puff.speed,
            Self::Plume(plume) => plume.speed,
            Self::Dense(dense) => dense.passive.speed,
        }
    }
}
