//! A charge on the ground, and the soil that it throws (ATM 1079, chapters II and V).

use std::f64::consts::PI;

use standoff_core::units::{Density, FOOT, Length, METRE, Mass, POUND, Speed, Volume};
use standoff_core::{All, Inputs, Result};

use super::keys::*;

/// Olsen's formula for a brisant explosive on average soil, in pounds and cubic feet. It was fitted
/// on the Earth, and the paper applies it from 1/8 to 6 lb.
pub fn crater_volume(charge: Mass) -> Volume {
    FOOT * FOOT * FOOT * (0.4 * charge.to(POUND).powf(8.0 / 7.0))
}

/// The charges that the paper applies its formulas to.
pub const STUDIED: [Mass; 2] = [POUND.times(0.125), POUND.times(6.0)];

pub fn sphere_volume(diameter: Length) -> Volume {
    diameter * diameter * diameter * (PI / 6.0)
}

/// Equation 35: the speed of the soil once the gas has passed it.
pub fn ejecta_speed(gas: Speed, mound: Speed, beta: f64) -> Speed {
    let gained = (gas - mound) * beta;
    gas * ((mound + gained) / (gas + gained))
}

#[derive(Clone, Copy)]
pub struct Soil {
    pub density: Density,
    pub particle_mass: Mass,
}

impl Soil {
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let (density, particle_mass) =
            (inputs.get(&SOIL_DENSITY), inputs.get(&PARTICLE_MASS)).all()?;
        Ok(Self { density, particle_mass })
    }

    /// Equation 36: how strongly the gas drags a spherical particle, with the gas spread through
    /// ten times the crater.
    pub fn beta(self, charge: Mass, explosive: Density) -> f64 {
        let charge_volume = charge / explosive;
        let diameter = (self.particle_mass / self.density / sphere_volume(METRE)).cbrt();
        let dilution = charge_volume / (10.0 * crater_volume(charge));
        explosive / (2.0 * self.density) * dilution * charge_volume.si().cbrt() / diameter
    }
}

/// Where the speed of a charge's soil comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum SpeedSource {
    Given,
    Equations,
}

/// `count` equal charges. Every other figure is for one of them.
pub struct Charge {
    pub name: String,
    pub count: f64,
    pub mass: Mass,
    pub explosive_volume: Volume,
    pub soil_mass: Mass,
    pub particles: f64,
    pub beta: f64,
    pub ejecta_speed: Speed,
    pub speed_source: SpeedSource,
}

impl Charge {
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let (mass, count, given, soil, explosive) = (
            inputs.get(&CHARGE_MASS),
            inputs.get(&COUNT),
            inputs.optional(&EJECTA_SPEED),
            Soil::read(inputs),
            inputs.get(&EXPLOSIVE_DENSITY),
        )
            .all()?;
        let beta = soil.beta(mass, explosive);
        let (ejecta_speed, speed_source) = match given {
            Some(speed) => (speed, SpeedSource::Given),
            None => (computed_speed(inputs, beta)?, SpeedSource::Equations),
        };
        let soil_mass = soil.density * crater_volume(mass);
        Ok(Self {
            name: inputs.name().to_owned(),
            count: count.into(),
            mass,
            explosive_volume: mass / explosive,
            soil_mass,
            particles: soil_mass / soil.particle_mass,
            beta,
            ejecta_speed,
            speed_source,
        })
    }
}

fn computed_speed(inputs: &Inputs, beta: f64) -> Result<Speed> {
    let (gas, mound) = (inputs.get(&GAS_SPEED), inputs.get(&MOUND_SPEED)).all()?;
    if mound > gas {
        let problem =
            inputs.problem(&MOUND_SPEED, "the soil is faster than the gas that drives it");
        return Err(problem.help(format!("make it at most `{}`, {gas}", GAS_SPEED.path())).into());
    }
    Ok(ejecta_speed(gas, mound, beta))
}
