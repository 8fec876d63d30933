//! Hits on an upright asset on flat ground (ATM 1079, chapter V).
//!
//! Hits do not simply fall with distance. They gather again at the edge of the soil's range, where
//! a wide span of elevations lands together, and they return where the low arc clears the terrain.
//! So maps and safe distances take the worst over a span of distances, never one sample of it.

use std::f64::consts::{FRAC_PI_2, TAU};

use standoff_core::numerics::bisect;
use standoff_core::units::{Acceleration, Angle, Fluence, Length, METRE, Mass, RADIAN};
use standoff_core::{All, Inputs, Result, collect_all};

use super::charge::{Charge, sphere_volume};
use super::keys::*;
use crate::body::GRAVITY;

/// Further than any distance that matters.
const FAR: Length = METRE.times(1e30);

/// Where a charge stands.
pub struct Placement {
    pub distance: Length,
    pub bearing: Angle,
    pub case_hit_probability: Option<f64>,
}

pub struct Target {
    pub gravity: Acceleration,
    pub width: Length,
    pub height: Length,
    pub horizon: Angle,
    pub grain_mass: Mass,
    pub safe_probability: f64,
    /// For each charge, in order.
    pub placements: Vec<Placement>,
}

impl Target {
    pub fn read(inputs: &Inputs, charges: &[Inputs]) -> Result<Self> {
        let place = |charge: &Inputs| {
            let (distance, bearing, case_hit_probability) = (
                charge.get(&DISTANCE),
                charge.get(&BEARING),
                charge.optional(&CASE_HIT_PROBABILITY),
            )
                .all()?;
            Ok(Placement { distance, bearing, case_hit_probability })
        };
        let (gravity, width, height, horizon, diameter, density, safe_probability, placements) = (
            inputs.get(&GRAVITY),
            inputs.get(&WIDTH),
            inputs.get(&HEIGHT),
            inputs.get(&HORIZON),
            inputs.get(&DUST_DIAMETER),
            inputs.get(&DUST_DENSITY),
            inputs.get(&SAFE_PROBABILITY),
            collect_all(charges.iter().map(place)),
        )
            .all()?;
        let grain_mass = density * sphere_volume(diameter);
        Ok(Self { gravity, width, height, horizon, grain_mass, safe_probability, placements })
    }

    pub fn exposures<'a>(&'a self, charges: &'a [Charge]) -> Vec<Exposure<'a>> {
        let expose = |(charge, placement)| Exposure { target: self, charge, placement };
        charges.iter().zip(&self.placements).map(expose).collect()
    }

    /// The least distance at and beyond which these charges together keep to `safe_probability`.
    pub fn safe_distance(&self, exposures: &[Exposure]) -> Length {
        let allowed = -(-self.safe_probability).ln_1p();
        let is_safe = |ln_distance: f64| {
            let worst = |each: &Exposure| each.worst_hits(ln_distance.exp() * METRE, FAR);
            exposures.iter().map(worst).sum::<f64>() <= allowed
        };
        let nearest = -FAR.si().ln();
        if is_safe(nearest) {
            Length::ZERO
        } else {
            bisect(-nearest, nearest, is_safe).exp() * METRE
        }
    }
}

/// The target and one kind of charge.
#[derive(Clone, Copy)]
pub struct Exposure<'a> {
    target: &'a Target,
    pub charge: &'a Charge,
    pub placement: &'a Placement,
}

impl Exposure<'_> {
    /// The furthest that the soil flies: v^2 / g.
    pub fn range(&self) -> Length {
        self.charge.ejecta_speed * self.charge.ejecta_speed / self.target.gravity
    }

    /// Equation 37: the low and the high elevation that pass `height` at `distance`, if any do.
    pub fn elevations(&self, distance: Length, height: Length) -> Option<[Angle; 2]> {
        let a = self.range() / distance;
        let product = 1.0 + 2.0 * a * (height / distance);
        let high = a + (a * a - product).sqrt();
        // The low root comes from the product of the two, where a difference would cancel.
        (a * a >= product).then(|| [product / high, high].map(|tangent| tangent.atan() * RADIAN))
    }

    /// The elevations that strike the side and clear the terrain, added up.
    fn striking_span(&self, distance: Length) -> Angle {
        let Some([lowest, highest]) = self.elevations(distance, Length::ZERO) else {
            return Angle::ZERO;
        };
        let clear = |from: Angle, to: Angle| (to - from.max(self.target.horizon)).max(Angle::ZERO);
        match self.elevations(distance, self.target.height) {
            Some([over, under]) => clear(lowest, over) + clear(under, highest),
            // Nothing clears the top, so all that comes this far strikes the side.
            None => clear(lowest, highest),
        }
    }

    /// Equation 38: expected hits by the soil of one charge.
    pub fn soil_hits(&self, distance: Length) -> f64 {
        let around = (self.target.width / (TAU * distance)).min(1.0);
        self.charge.particles * self.striking_span(distance).si() / FRAC_PI_2 * around
    }

    /// Expected hits by the soil of one charge on a top as deep as the target is wide: all that
    /// clears the near edge and has come down to the top's height by the far one.
    pub fn top_hits(&self) -> f64 {
        let Target { width, height, horizon, .. } = *self.target;
        let near = self.placement.distance;
        let above = |distance: Length| {
            let span = |[low, high]: [Angle; 2]| [low.max(horizon), high.max(horizon)];
            self.elevations(distance, height).map(span)
        };
        let Some([low, high]) = above(near) else { return 0.0 };
        let still_above = above(near + width)
            .map_or(Angle::ZERO, |[from, to]| (to.min(high) - from.max(low)).max(Angle::ZERO));
        let around = (width / (TAU * near)).min(1.0);
        self.charge.particles * (high - low - still_above).si() / FRAC_PI_2 * around
    }

    /// Expected hits by the case of one charge. Away from the distance that the study gives them
    /// for, they follow the solid angle of the target.
    pub fn case_hits(&self, distance: Length) -> f64 {
        let given = self.placement.case_hit_probability;
        given.map_or(0.0, |hits| hits * (self.placement.distance / distance).powi(2))
    }

    /// Expected hits by all the charges of this kind.
    pub fn hits(&self, distance: Length) -> f64 {
        self.charge.count * (self.soil_hits(distance) + self.case_hits(distance))
    }

    /// The distances at which the hits can peak: where the top of the target goes out of reach, and
    /// where the arc that grazes the terrain meets its top or its foot.
    pub fn peaks(&self) -> impl Iterator<Item = Length> + use<> {
        let range = self.range();
        let height = self.target.height;
        let horizon = self.target.horizon;
        let lift = 2.0 * (height / range);
        let sin = horizon.sin();
        let cos = horizon.cos();
        let root = (sin * sin - lift).sqrt();
        let shares = [(1.0 - lift).sqrt(), 2.0 * sin * cos, cos * (sin - root), cos * (sin + root)];
        shares.into_iter().filter(|share| *share > 0.0).map(move |share| range * share)
    }

    /// The most hits at any distance from `near` to `far`.
    pub fn worst_hits(&self, near: Length, far: Length) -> f64 {
        let peaks = self.peaks().filter(|peak| near < *peak && *peak < far);
        [near, far].into_iter().chain(peaks).map(|distance| self.hits(distance)).fold(0.0, f64::max)
    }

    /// The grains in one crater, were it all dust.
    pub fn grains(&self) -> f64 {
        self.charge.soil_mass / self.target.grain_mass
    }

    /// Table 5: one charge's grains, spread over a wall round it as high as they can rise.
    pub fn dust_fluence(&self) -> Fluence {
        let wall = self.range() / 2.0 * (TAU * self.placement.distance);
        Fluence::from_si(self.grains() / wall.si())
    }
}

#[cfg(test)]
mod tests {
    use standoff_core::Trial;
    use standoff_core::numerics::{linspace, logspace};

    use super::super::{APOLLO, Case, LunarEjecta};
    use super::*;

    fn case(height: f64, horizon: f64) -> Case {
        let trial = Trial::example(&LunarEjecta, &APOLLO).set(format!("target.height={height} m"));
        let inputs = trial.set(format!("target.horizon={horizon} deg")).inputs().unwrap();
        standoff_core::Model::read(&LunarEjecta, &inputs).unwrap()
    }

    /// Steps a particle through its flight, and says whether it meets the side of the target.
    fn strikes(exposure: &Exposure, elevation: Angle, distance: f64) -> bool {
        let speed = exposure.charge.ejecta_speed.si();
        let target = exposure.target;
        let step = distance / (speed * elevation.cos()) / 16.0;
        let mut height = 0.0;
        let mut climb = speed * elevation.sin();
        for _ in 0..16 {
            let next = climb - target.gravity.si() * step;
            (height, climb) = (height + step * climb.midpoint(next), next);
        }
        elevation >= target.horizon && (0.0..=target.height.si()).contains(&height)
    }

    #[test]
    fn the_striking_span_agrees_with_particles_flown_one_by_one() {
        const THROWS: usize = 100_000;
        for horizon in [0.0, 10.0, 50.0] {
            let case = case(200.0, horizon);
            let exposure = case.target.as_ref().unwrap().exposures(&case.charges)[0];
            // The range is 3839 m, and the top is out of reach from 3633 m.
            for distance in [100.0, 1200.0, 3600.0, 3750.0, 3900.0] {
                let throws = linspace(0.0, FRAC_PI_2, THROWS).map(Angle::from_si);
                let struck = throws.filter(|angle| strikes(&exposure, *angle, distance)).count();
                let share = exposure.striking_span(distance * METRE).si() / FRAC_PI_2;
                assert!(
                    (share * THROWS as f64 - struck as f64).abs() < 3.0,
                    "{horizon} {distance}"
                );
            }
        }
    }

    #[test]
    fn no_distance_is_worse_than_the_worst() {
        for height in [0.76, 50.0, 1000.0, 3000.0] {
            for horizon in [0.0, 1.0, 5.0, 30.0, 44.0, 46.0, 70.0] {
                let case = case(height, horizon);
                let exposure = case.target.as_ref().unwrap().exposures(&case.charges)[0];
                let mut sampled = 0.0f64;
                for distance in logspace(5000.0, 0.01, 4000).map(Length::from_si) {
                    sampled = sampled.max(exposure.hits(distance));
                    let worst = exposure.worst_hits(distance, FAR);
                    assert!(
                        sampled <= worst * (1.0 + 1e-6),
                        "{height} m, {horizon} deg, {distance}"
                    );
                }
            }
        }
    }
}
