//! A gas that is heavier than air: it slumps and spreads, and then goes on as a passive plume.

use std::f64::consts::PI;

use standoff_core::units::{Acceleration, Density, Length, METRE, Speed, Time, Volume};

use super::britter_mcquaid::{Decay, LAST_FRACTION, VolumeRate};
use super::{DISTANCES, Layer, Passage, Plume, just_outside};

/// A slumping cloud drifts at this share of the wind at 10 m.
const DRIFT_SHARE: f64 = 0.4;

/// A cloud of even concentration that is twice this many standard deviations wide holds as much as
/// the normal curve with the same peak: the root of pi / 2.
const HALF_WIDTH_SIGMAS: f64 = 1.253;

/// What makes a gas slump.
#[derive(Clone, Copy, Debug)]
pub struct Slumping {
    /// The density of the pure vapour at the air's temperature.
    pub pure: Density,
    /// Gravity times the excess of that vapour's density, and of its chill, over the air's density.
    pub reduced_gravity: Acceleration,
    /// The wind at 10 m.
    pub wind: Speed,
}

/// How gravity widens a cloud, in metres. Britter and McQuaid's rules for it are given from memory,
/// and are unconfirmed.
#[derive(Clone, Copy, Debug)]
struct Spreading {
    /// The scale over which a steady release's weight matters more than the wind.
    buoyancy_length: f64,
    /// The square of a sudden release's first radius, and how much that grows for each metre of drift.
    first_square: f64,
    growth: f64,
}

impl Spreading {
    fn new(
        Slumping { reduced_gravity, wind, .. }: Slumping,
        flow: VolumeRate,
        volume: Volume,
    ) -> Self {
        Self {
            buoyancy_length: reduced_gravity.si() * flow.si() / wind.si().powi(3),
            first_square: (volume.si() / PI).cbrt().powi(2),
            growth: 1.2 * (reduced_gravity.si() * volume.si()).sqrt() / (DRIFT_SHARE * wind.si()),
        }
    }

    /// The lesser of a steady release's half-width, and of the envelope of a sudden one's circles.
    fn half_width(self, downwind: Length) -> Length {
        let Self { buoyancy_length, first_square, growth } = self;
        let x = downwind.si().max(0.0);
        let steady = 8.0 * buoyancy_length + 2.5 * (buoyancy_length * x * x).powf(1.0 / 3.0);
        let sudden = (first_square + growth * x + growth * growth / 4.0).sqrt();
        steady.min(sudden) * METRE
    }
}

/// A heavy gas, and the passive plume of the same release, below which it never reads.
#[derive(Clone, Debug)]
pub struct Dense {
    pub passive: Plume,
    /// The same from the ground, to which the gas sinks.
    grounded: Plume,
    slumping: Slumping,
    spreading: Spreading,
    /// As a steady release and as a sudden one. The lower counts.
    decays: [Decay; 2],
    /// Where it becomes passive.
    end: Length,
    /// Where the grounded plume has the concentration that it then has.
    matching_distance: Length,
}

impl Dense {
    /// The gas of `passive`, where a plume from the ground moves at `ground_speed`.
    pub fn new(passive: Plume, slumping: Slumping, ground_speed: Speed) -> Self {
        let Slumping { pure, reduced_gravity, wind } = slumping;
        let volume = passive.mass / pure;
        let flow =
            VolumeRate::from_si(volume.si() * passive.emission.highest_fractional_rate().si());
        let decays = [
            Decay::of_plume(reduced_gravity, flow, wind),
            Decay::of_puff(reduced_gravity, volume, wind),
        ];
        let layer = Layer { height: Length::ZERO, ..passive.layer };
        let grounded = Plume { layer, speed: ground_speed, ..passive.clone() };
        let is_stronger = |log: f64| {
            grounded.passage(log.exp() * METRE, Length::ZERO).peak() > pure * LAST_FRACTION
        };
        let [nearest, farthest] = DISTANCES.map(|distance| distance.si().ln());
        let matching_distance = just_outside(nearest, farthest, is_stronger).exp() * METRE;
        let end = decays[0].end().min(decays[1].end());
        let spreading = Spreading::new(slumping, flow, volume);
        Self { passive, grounded, slumping, spreading, decays, end, matching_distance }
    }

    /// The standard deviation that gravity adds to its spread.
    fn sigma_by_gravity(&self, downwind: Length) -> Length {
        self.spreading.half_width(downwind.min(self.end)) / HALF_WIDTH_SIGMAS
    }

    /// The time that it loses to the wind by `downwind`, as it drifts slowly while it is heavy.
    pub fn delay(&self, downwind: Length) -> Time {
        let heavy = downwind.min(self.end);
        (heavy / (self.slumping.wind * DRIFT_SHARE) - heavy / self.passive.speed).max(Time::ZERO)
    }

    pub fn crosswind_sigma(&self, downwind: Length) -> Length {
        let by_gravity = self.sigma_by_gravity(downwind);
        let by_air = self.passive.crosswind_sigma(downwind);
        (by_gravity * by_gravity + by_air * by_air).sqrt()
    }

    /// Its passage over a point straight downwind. While it is heavy, every `height` has the
    /// concentration of the ground.
    pub fn passage(&self, downwind: Length, height: Length) -> Passage<'_> {
        let passive = self.passive.passage(downwind, height);
        let heavy = if downwind < self.end {
            self.slumping.pure
                * self.decays[0].fraction(downwind).min(self.decays[1].fraction(downwind))
        } else {
            self.grounded.passage(downwind - self.end + self.matching_distance, Length::ZERO).peak()
        };
        // It spreads along the wind as it does across it, and so takes longer to pass.
        let lingering = self.sigma_by_gravity(downwind) / (self.slumping.wind * DRIFT_SHARE);
        let blur = Time::from_si((passive.blur.si().powi(2) + lingering.si().powi(2)).sqrt());
        let slower = Passage { blur, ..passive };
        Passage { dose: slower.dose_at_peak(heavy.max(passive.peak())), ..slower }
    }
}
