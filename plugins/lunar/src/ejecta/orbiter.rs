//! Hits on a spacecraft in a circular orbit (ATM 1079, chapter IV).

use std::f64::consts::PI;

use standoff_core::units::{
    Angle, Area, DEGREE, Energy, Length, Mass, RADIAN, STANDARD_GRAVITY, SpecificEnergy, Speed,
};
use standoff_core::{All, Inputs, Result, choice, collect_all};

use super::charge::Charge;
use super::keys::*;
use crate::body::Body;

pub const VERTICAL: Angle = DEGREE.times(90.0);

choice! {
    /// How to find which fragments reach the orbiter.
    pub enum Method {
        /// Elliptic flight in the body's own gravity (equation 23b).
        Corrected = "corrected",
        /// As ATM 1079 computes: constant gravity, and the Earth's if the speed comes from energy.
        AsPublished = "as-published",
    }
}

/// What sets the speed of the fragments.
#[derive(Clone, Copy)]
pub enum Drive {
    Speed(Speed),
    Energy(SpecificEnergy),
}

impl Drive {
    fn read(inputs: &Inputs) -> Result<Self> {
        match inputs.optional(&FRAGMENT_SPEED)? {
            Some(speed) => Ok(Self::Speed(speed)),
            None => inputs.get(&SPECIFIC_ENERGY).map(Self::Energy),
        }
    }
}

/// The fragments of one case.
pub struct Fragments {
    pub case_mass: Mass,
    pub count: f64,
    pub speed: Speed,
}

impl Fragments {
    pub fn energy(&self) -> Energy {
        self.speed * self.speed * self.case_mass / 2.0
    }
}

pub struct Orbiter {
    pub body: Body,
    pub method: Method,
    pub altitude: Length,
    pub area: Area,
    pub drive: Drive,
    /// For each charge, in order.
    pub cases: Vec<Fragments>,
}

impl Orbiter {
    pub fn read(inputs: &Inputs, charges: &[Inputs]) -> Result<Self> {
        let (body, method, altitude, area, drive, cases) = (
            Body::read(inputs),
            inputs.get(&METHOD),
            inputs.get(&ALTITUDE),
            inputs.get(&AREA),
            Drive::read(inputs),
            collect_all(charges.iter().map(read_fragments)),
        )
            .all()?;
        Ok(Self { body, method, altitude, area, drive, cases })
    }

    /// The sphere that the orbit lies on (equation 31).
    pub fn sphere(&self) -> Area {
        let radius = self.body.radius + self.altitude;
        radius * radius * (4.0 * PI)
    }

    /// How high `speed` goes if thrown straight up. Nothing if it escapes.
    pub fn ceiling(&self, method: Method, speed: Speed) -> Option<Length> {
        match method {
            Method::Corrected => self.body.arc(speed, VERTICAL).map(|arc| arc.summit),
            Method::AsPublished => Some(self.published_ceiling(speed)),
        }
    }

    /// Equation 25. The paper divides foot-pounds by the case's weight on the Earth.
    fn published_ceiling(&self, speed: Speed) -> Length {
        let gravity = match self.drive {
            Drive::Speed(_) => self.body.gravity,
            Drive::Energy(_) => STANDARD_GRAVITY,
        };
        speed * speed / (2.0 * gravity)
    }

    /// The lowest elevation that reaches the orbit, if any does (equation 23b or 34).
    pub fn lowest_elevation(&self, method: Method, speed: Speed) -> Option<Angle> {
        match method {
            Method::Corrected => self.body.lowest_elevation(speed, self.altitude),
            Method::AsPublished => {
                let share = self.altitude / self.published_ceiling(speed);
                (share < 1.0).then(|| share.sqrt().asin() * RADIAN)
            }
        }
    }

    /// The least speed that reaches the orbit when thrown at `elevation`.
    pub fn speed_needed(&self, method: Method, elevation: Angle) -> Speed {
        match method {
            Method::Corrected => self.body.speed_to_reach(self.altitude, elevation),
            Method::AsPublished => {
                let unit = Speed::from_si(1.0);
                unit * ((self.altitude / self.published_ceiling(unit)).sqrt() / elevation.sin())
            }
        }
    }

    /// The share of things thrown evenly in elevation that reach the orbit.
    pub fn share_reaching(&self, method: Method, speed: Speed) -> f64 {
        self.lowest_elevation(method, speed).map_or(0.0, |lowest| 1.0 - lowest / VERTICAL)
    }

    /// Equation 32: expected hits by `count` things of one speed. Each crosses the sphere going up
    /// and again coming down, unless it escapes.
    pub fn hits(&self, method: Method, count: f64, speed: Speed) -> f64 {
        let crossings =
            if method == Method::Corrected && self.body.escapes(speed) { 1.0 } else { 2.0 };
        crossings * count * self.share_reaching(method, speed) * (self.area / self.sphere())
    }

    /// The corrected hits by all the cases, on an orbiter that moves as a circular orbit does.
    ///
    /// A fragment spends a time at the orbit's height that goes as one over its speed of climb, and
    /// meets the orbiter at their relative speed. Over all azimuths the mean of that is below the root
    /// of the sum of the two speeds' squares, which is used.
    pub fn case_hits_in_motion(&self, charges: &[Charge]) -> f64 {
        const STEPS: u32 = 400;
        let ratio = self.body.radius / (self.body.radius + self.altitude);
        let at_ground = self.body.circular_speed().si().powi(2);
        let sweep = |speed: Speed| {
            let lowest = self.lowest_elevation(Method::Corrected, speed)?;
            let at_height = speed.si().powi(2) - 2.0 * at_ground * (1.0 - ratio);
            let relative = (at_height + at_ground * ratio).sqrt();
            // The climb goes to zero as a root at the lowest elevation; squaring the step takes that out.
            let term = |step: u32| {
                let along = (f64::from(step) + 0.5) / f64::from(STEPS);
                let elevation = lowest + (VERTICAL - lowest) * along * along;
                let climb = (at_height - (speed.si() * elevation.cos() * ratio).powi(2)).sqrt();
                2.0 * along * relative / climb
            };
            Some((0..STEPS).map(term).sum::<f64>() / f64::from(STEPS))
        };
        let at_rest = self.case_hits(Method::Corrected, charges).zip(&self.cases);
        at_rest.map(|(hits, case)| hits * sweep(case.speed).unwrap_or(1.0)).sum()
    }

    /// The least speed that reaches the orbit straight up. As published it is equation 25 in the
    /// body's own gravity, as the paper has it where it gives a threshold.
    pub fn threshold_speed(&self) -> Speed {
        match self.method {
            Method::Corrected => self.speed_needed(Method::Corrected, VERTICAL),
            Method::AsPublished => (self.body.gravity * self.altitude * 2.0).sqrt(),
        }
    }

    /// Expected hits by the cases of each kind of charge, with its count.
    pub fn case_hits(&self, method: Method, charges: &[Charge]) -> impl Iterator<Item = f64> {
        let each = charges.iter().zip(&self.cases);
        each.map(move |(charge, case)| charge.count * self.hits(method, case.count, case.speed))
    }
}

fn read_fragments(charge: &Inputs) -> Result<Fragments> {
    let (mass, case_mass, piece, drive) = (
        charge.get(&CHARGE_MASS),
        charge.get(&CASE_MASS),
        charge.get(&FRAGMENT_MASS),
        Drive::read(charge),
    )
        .all()?;
    if piece > case_mass {
        let problem = charge.problem(&CASE_MASS, "the case is lighter than one of its fragments");
        return Err(problem.help(format!("lower `{}`", FRAGMENT_MASS.path())).into());
    }
    let speed = match drive {
        Drive::Speed(speed) => speed,
        Drive::Energy(specific) => (specific * (2.0 * (mass / case_mass))).sqrt(),
    };
    Ok(Fragments { case_mass, count: case_mass / piece, speed })
}
