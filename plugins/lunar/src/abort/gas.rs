//! The pressure of the gas cloud from the descent stage: a Gaussian cloud's, or a script's law.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use standoff_core::formula::{Answer, Formula, Function, Scripted};
use standoff_core::numerics::{linspace, logspace};
use standoff_core::units::{Length, METRE, Mass, Measure, Pressure, SpecificEnergy, Speed, Time};
use standoff_core::{Inputs, Problem, Problems, Result};

use super::keys::{PRESSURE_LAW, PressureLaw, SPECIFIC_ENERGY};

/// The ground confines the cloud to a hemisphere, which doubles its density.
const GROUND: f64 = 2.0;

/// The peak of rho u^2 / 2 at distance r, in units of energy / r^3, as a Gaussian cloud passes.
///
/// In free expansion u = r / t, and the pressure goes as x^5 exp(-x^2 / 2), where x is u over the
/// spread of speeds along one axis. It peaks at x^2 = 5. This stands in for the paper's figure 6.
pub fn peak_pressure_factor() -> f64 {
    5f64.powf(2.5) * (-2.5f64).exp() / (3.0 * TAU.powf(1.5))
}

/// A cloud of this kinetic energy per mass, whose density falls off as a normal curve.
#[derive(Clone, Copy)]
pub struct GaussianCloud(SpecificEnergy);

impl GaussianCloud {
    fn peak_pressure(self, propellant: Mass, distance: Length) -> Pressure {
        self.0 * propellant * (GROUND * peak_pressure_factor()) / (distance * distance * distance)
    }

    /// The standard deviation of its speeds along one axis.
    fn spread(self) -> Speed {
        Speed::from_si((2.0 / 3.0 * self.0.si()).sqrt())
    }

    /// The time after the explosion at which the pressure peaks at `distance`.
    pub fn peak_time(self, distance: Length) -> Time {
        distance / (self.spread() * 5f64.sqrt())
    }

    /// The density and the stagnation pressure at a `multiple` of the time of the pressure's peak, each
    /// as a share of its own peak. They are the same at every distance.
    pub fn history(multiple: f64) -> [f64; 2] {
        let square = 5.0 / (multiple * multiple);
        [3.0, 5.0]
            .map(|power: f64| (square / power).powf(power / 2.0) * ((power - square) / 2.0).exp())
    }
}

pub enum Gas {
    Cloud(GaussianCloud),
    /// With the first problem of any call. Searches cannot stop for one, so it is kept for [`Gas::finish`].
    Script(Scripted, OnceLock<Problems>),
}

impl Gas {
    pub fn read(inputs: &Inputs) -> Result<Self> {
        Ok(match inputs.get(&PRESSURE_LAW)? {
            Formula::BuiltIn(PressureLaw::GaussianCloud) => {
                Self::Cloud(GaussianCloud(inputs.get(&SPECIFIC_ENERGY)?))
            }
            Formula::Script(law) => Self::Script(law, OnceLock::new()),
        })
    }

    /// The peak stagnation pressure at `distance`: none with no propellant, and no bound at no distance.
    pub fn peak_pressure(&self, propellant: Mass, distance: Length) -> Pressure {
        let unbounded = Pressure::from_si(f64::INFINITY);
        match self {
            _ if propellant == Mass::ZERO => Pressure::ZERO,
            Self::Cloud(cloud) => cloud.peak_pressure(propellant, distance),
            Self::Script(_, fault) if distance == Length::ZERO || fault.get().is_some() => {
                unbounded
            }
            Self::Script(law, fault) => law
                .amount(&[propellant.quantity(), distance.quantity()])
                .unwrap_or_else(|problems| {
                    fault.get_or_init(|| problems);
                    unbounded
                }),
        }
    }

    /// Whether the pressure never falls with more propellant, nor rises with distance, up to the `fullest`
    /// tanks and the `farthest` separation. The search for hazard windows needs that.
    pub fn is_monotonic(&self, fullest: Mass, farthest: Length) -> bool {
        const MASSES: usize = 17;
        const DISTANCES: usize = 129;
        if matches!(self, Self::Cloud(_)) {
            return true;
        }
        let farthest = farthest.max(METRE).si();
        let row = |mass: f64| -> Vec<Pressure> {
            let distances = logspace(farthest / 1e3, farthest, DISTANCES).map(Length::from_si);
            distances.map(|distance| self.peak_pressure(Mass::from_si(mass), distance)).collect()
        };
        let rows: Vec<_> = linspace(0.0, fullest.si(), MASSES).map(row).collect();
        let is_within = |lower: &Pressure, higher: &Pressure| *lower <= *higher * (1.0 + 1e-9);
        rows.iter().all(|row| row.is_sorted_by(|nearer, farther| is_within(farther, nearer)))
            && rows.is_sorted_by(|lighter, heavier| {
                lighter.iter().zip(heavier).all(|(one, other)| is_within(one, other))
            })
    }

    /// Gives the problem of any call of a script's law.
    pub fn finish(&self) -> Result<()> {
        match self {
            Self::Script(_, fault) => fault.get().cloned().map_or(Ok(()), Err),
            Self::Cloud(_) => Ok(()),
        }
    }
}

/// The built-in law, for a script to wrap.
pub fn as_function(inputs: &Inputs) -> Result<Function> {
    let cloud = GaussianCloud(inputs.get(&SPECIFIC_ENERGY)?);
    Ok(Function::new("gaussian-cloud", move |arguments| {
        let [propellant, distance] = arguments else {
            return Err(Problem::new("a pressure law takes a mass and a distance").into());
        };
        Ok(Answer::One(cloud.peak_pressure(propellant.typed()?, distance.typed()?).quantity()))
    }))
}
