//! The motion of both stages after one abort, and the hazards that follow (Apollo Working Paper
//! 1203, appendices A and B).

use std::f64::consts::PI;
use std::sync::Arc;

use standoff_core::units::{Acceleration, Area, Length, Mass, MassRate, Pressure, Speed, Time};
use standoff_core::{All, Inputs, Result};

use super::gas::Gas;
use super::keys::*;
use super::profile::State;
use crate::body::GRAVITY;

/// A way for an abort to go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    Fragments,
    Pressure,
    Recontact,
}

impl Hazard {
    pub const ALL: [Self; 3] = [Self::Fragments, Self::Pressure, Self::Recontact];
    /// Those that need the tanks to rupture.
    pub const OF_EXPLOSION: [Self; 2] = [Self::Fragments, Self::Pressure];

    pub fn name(self) -> &'static str {
        match self {
            Self::Fragments => "fragments",
            Self::Pressure => "pressure",
            Self::Recontact => "recontact",
        }
    }
}

/// The two stages, and what the crew can bear.
#[derive(Clone)]
pub struct Lander {
    pub gravity: Acceleration,
    pub staging_time: Time,
    pub thrust_to_weight: f64,
    pub clearance: Length,
    pub dump_rate: MassRate,
    pub fragments: f64,
    /// The cross-section of the ascent stage, and its perimeter.
    area: Area,
    perimeter: Length,
    /// The area that breaks into the fragments.
    source_area: Area,
    pub gas: Arc<Gas>,
    pub pressure_limit: Pressure,
    pub allowed_hits: f64,
}

impl Lander {
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let flight = (
            inputs.get(&GRAVITY),
            inputs.get(&STAGING_TIME),
            inputs.get(&THRUST_TO_WEIGHT),
            inputs.get(&CLEARANCE),
            inputs.get(&DUMP_RATE),
        );
        let debris = (
            inputs.get(&FRAGMENT_COUNT),
            inputs.get(&SOURCE_AREA),
            inputs.get(&AREA),
            inputs.get(&PERIMETER),
        );
        let gas = (Gas::read(inputs), inputs.get(&PRESSURE_LIMIT));
        let crew = (
            inputs.get(&SAFETY_GOAL),
            inputs.get(&EXPLOSION_PROBABILITY),
            inputs.get(&FATAL_HIT_PROBABILITY),
        );
        let (flight, debris, gas, crew) =
            (flight.all(), debris.all(), gas.all(), crew.all()).all()?;
        let (gravity, staging_time, thrust_to_weight, clearance, dump_rate) = flight;
        let (count, source_area, area, perimeter) = debris;
        let (goal, explosion, fatal) = crew;
        let fragments = f64::from(count);
        Ok(Self {
            gravity,
            staging_time,
            thrust_to_weight,
            clearance,
            dump_rate,
            fragments,
            area,
            perimeter,
            source_area,
            gas: gas.0.into(),
            pressure_limit: gas.1,
            allowed_hits: (1.0 - goal) / (explosion * fatal),
        })
    }

    /// The vertical speed of the descent stage as it strikes the ground.
    pub fn impact_speed(&self, state: State) -> Speed {
        (state.sink_rate * state.sink_rate + 2.0 * self.gravity * state.altitude).sqrt()
    }

    /// The time from the abort until the descent stage strikes the ground.
    pub fn fall_time(&self, state: State) -> Time {
        ((self.impact_speed(state) - state.sink_rate) / self.gravity).max(Time::ZERO)
    }

    /// How far apart the stages are at impact. Both fall alike, so only the thrust parts them.
    pub fn separation(&self, state: State) -> Length {
        let burn = (self.fall_time(state) - self.staging_time).max(Time::ZERO);
        self.gravity * self.thrust_to_weight * burn * burn / 2.0
    }

    /// The height at which the ascent stage stops falling; negative if the ground comes first.
    pub fn lowest_altitude(&self, state: State) -> Length {
        let at_ignition = state.sink_rate + self.gravity * self.staging_time;
        let coasted = (state.sink_rate + at_ignition) / 2.0 * self.staging_time;
        let sinking = at_ignition.max(Speed::ZERO);
        let braked = sinking * sinking / (2.0 * self.gravity * (self.thrust_to_weight - 1.0));
        state.altitude - coasted - braked
    }

    pub fn propellant_at_impact(&self, state: State) -> Mass {
        (state.propellant - self.dump_rate * self.fall_time(state)).max(Mass::ZERO)
    }

    /// Expected hits if the tanks rupture: none if they are empty, infinite if the stages have not
    /// parted.
    pub fn hits(&self, state: State) -> f64 {
        if self.propellant_at_impact(state) == Mass::ZERO {
            return 0.0;
        }
        self.hits_of(self.fragments, self.separation(state))
    }

    /// Expected hits at a `separation`, if the descent stage breaks into `count` fragments.
    pub fn hits_of(&self, count: f64, separation: Length) -> f64 {
        // The cross-section is widened by the size of a fragment.
        let effective_area =
            self.area + 2.0 * self.perimeter * (self.source_area / (PI * count)).sqrt();
        count * (effective_area / (separation * separation * (4.0 * PI)))
    }

    /// The same lander with another `dump_rate`.
    pub fn dumping(&self, dump_rate: MassRate) -> Self {
        Self { dump_rate, ..self.clone() }
    }

    /// The peak stagnation pressure if the tanks rupture.
    pub fn pressure(&self, state: State) -> Pressure {
        self.gas.peak_pressure(self.propellant_at_impact(state), self.separation(state))
    }

    /// Whether an abort from `state` meets `hazard`, if the tanks rupture.
    pub fn meets(&self, hazard: Hazard, state: State) -> bool {
        match hazard {
            Hazard::Fragments => self.hits(state) > self.allowed_hits,
            Hazard::Pressure => self.pressure(state) > self.pressure_limit,
            Hazard::Recontact => self.lowest_altitude(state) < self.clearance,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use standoff_core::Trial;
    use standoff_core::numerics::{GaussLegendre, logspace};
    use standoff_core::units::{KG, METRE, METRE_PER_SECOND};

    use super::super::gas::peak_pressure_factor;
    use super::super::{APOLLO, LanderAbort};
    use super::*;

    #[test]
    fn the_pressure_factor_is_the_peak_of_a_passing_cloud() {
        let mass = 1400.0;
        let spread = 2100.0;
        let distance = 30.0;
        let density = |r: f64, t: f64| {
            let width: f64 = spread * t;
            mass / (TAU * width * width).powf(1.5) * (-0.5 * (r / width).powi(2)).exp()
        };
        let dynamic = |r: f64, t: f64| density(r, t) * (r / t).powi(2) / 2.0;
        let rule = GaussLegendre::new(20);
        let shells = rule.panels(0.0, 12.0 * spread, 10);
        let energy: f64 =
            shells.map(|(r, weight)| weight * 2.0 * TAU * r * r * dynamic(r, 1.0)).sum();
        let peak = logspace(1e-3, 0.1, 100_000).map(|t| dynamic(distance, t)).fold(0.0, f64::max);
        assert!((peak * distance.powi(3) / energy / peak_pressure_factor() - 1.0).abs() < 1e-8);
    }

    #[test]
    fn the_closed_forms_agree_with_both_stages_flown_in_steps() {
        const STEP: f64 = 1e-4;
        let inputs = Trial::example(&LanderAbort, &APOLLO).inputs().unwrap();
        let lander = Lander::read(&inputs).unwrap();
        let gravity = lander.gravity.si();
        for (altitude, sink) in [(93.0, 1.9), (400.0, 30.0), (60.0, -3.0), (10.0, 1.5)] {
            let mut descent = [altitude, -sink];
            let mut ascent = [altitude, -sink];
            let mut time = 0.0;
            let mut lowest = f64::INFINITY;
            let mut impact = None;
            while impact.is_none() || ascent[1] < 0.0 {
                let lit = time + STEP / 2.0 > lander.staging_time.si();
                let thrust = if lit { gravity * lander.thrust_to_weight } else { 0.0 };
                for ([height, climb], push) in
                    [(&mut descent, -gravity), (&mut ascent, thrust - gravity)]
                {
                    *height += (*climb + push * STEP / 2.0) * STEP;
                    *climb += push * STEP;
                }
                time += STEP;
                lowest = if lit { lowest.min(ascent[0]) } else { lowest };
                impact = impact.or((descent[0] <= 0.0).then_some([
                    time,
                    -descent[1],
                    ascent[0] - descent[0],
                ]));
            }
            let state = State {
                altitude: altitude * METRE,
                sink_rate: sink * METRE_PER_SECOND,
                propellant: KG,
            };
            let [time, speed, separation] = impact.unwrap();
            assert!((lander.fall_time(state).si() - time).abs() < 2.0 * STEP);
            assert!((lander.impact_speed(state).si() - speed).abs() < 1e-3);
            assert!((lander.separation(state).si() - separation).abs() < 5e-3);
            assert!((lander.lowest_altitude(state).si() - lowest).abs() < 1e-3);
        }
    }
}
