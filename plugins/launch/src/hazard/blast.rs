//! The blast of propellant that explodes on impact.

use standoff_core::numerics::{bisect, interpolate};
use standoff_core::schema::{Choice, Declaration, Kind, ParamType, Value};
use standoff_core::units::{FOOT_PER_SECOND, KG, KPA, Length, METRE, Mass, PSI, Pressure, Speed};
use standoff_core::{All, Inputs, Param, Problem, Result, choice, declare};

choice! {
    /// Propellants whose yield follows the speed of impact: FAA AC 450.137-1, table 1.
    pub enum Propellant {
        /// Hypergols: from 0.02 at rest to 0.28 at 800 ft/s.
        Hypergols = "hypergols",
        /// Oxygen and kerosene: from 0 at rest to 0.215 at 170 ft/s.
        LoxRp1 = "lox-rp1",
        /// Oxygen and hydrogen: from 0.16 at 85 ft/s to 1.5 at 745 ft/s.
        LoxLh2 = "lox-lh2",
    }
}

impl Propellant {
    /// The TNT fraction at an impact speed: linear between the table's points, level beyond them.
    pub fn tnt_fraction(self, speed: Speed) -> f64 {
        let points: &[(f64, f64)] = match self {
            Self::Hypergols => &[
                (0.0, 0.02),
                (100.0, 0.085),
                (200.0, 0.135),
                (300.0, 0.18),
                (400.0, 0.22),
                (500.0, 0.245),
                (600.0, 0.26),
                (700.0, 0.275),
                (800.0, 0.28),
            ],
            Self::LoxRp1 => &[(0.0, 0.0), (170.0, 0.215)],
            Self::LoxLh2 => &[(85.0, 0.16), (745.0, 1.5)],
        };
        interpolate(points, speed.to(FOOT_PER_SECOND))
    }
}

/// The mass of TNT that explodes as a unit mass of the propellant does.
#[derive(Clone, Copy, Debug)]
pub enum TntFraction {
    Fixed(f64),
    BySpeed(Propellant),
}

impl ParamType for TntFraction {
    const KIND: Kind = Kind::Either(&f64::KIND, &Propellant::KIND);
    fn from_value(value: &Value, inputs: &Inputs) -> Result<Self, Problem> {
        match value {
            Value::Choice(_) => Propellant::chosen(value).map(Self::BySpeed),
            _ => f64::from_value(value, inputs).map(Self::Fixed),
        }
    }
}

const TNT_FRACTION: Param<TntFraction> = Param::new(
    "blast.tnt_fraction",
    "The TNT equivalent of the propellant: a number, or a propellant whose yield follows the speed of impact",
)
.at_least("0")
.at_most("5");
const OVERPRESSURE: Param<Pressure> = Param::new(
    "blast.overpressure",
    "Everyone within the radius of this peak overpressure is a casualty",
)
.at_least("0.25 kPa")
.at_most("17 MPa")
.unit("psi")
.default("1 psi");

pub fn parameters() -> Vec<Declaration> {
    declare![TNT_FRACTION, OVERPRESSURE]
}

/// Swisdak's fits to the Kingery-Bulmash surface burst: the range of scaled distance, in
/// m/kg^(1/3), and the coefficients of ln(kPa) in powers of its logarithm.
const SWISDAK: [([f64; 2], [f64; 5]); 3] = [
    ([0.2, 2.9], [7.2106, -2.1069, -0.3229, 0.1117, 0.0685]),
    ([2.9, 23.8], [7.5938, -3.0523, 0.40977, 0.0261, -0.01267]),
    ([23.8, 198.5], [6.0536, -1.4066, 0.0, 0.0, 0.0]),
];

fn fitted(coefficients: &[f64; 5], scaled_distance: f64) -> Pressure {
    let log = scaled_distance.ln();
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * log + coefficient).exp() * KPA
}

/// The peak incident overpressure at a scaled distance from 0.2 to 198.5 m/kg^(1/3).
pub fn overpressure(scaled_distance: f64) -> Pressure {
    let (_, coefficients) =
        SWISDAK.iter().find(|([_, far], _)| scaled_distance <= *far).unwrap_or(&SWISDAK[2]);
    fitted(coefficients, scaled_distance)
}

/// The farthest scaled distance at which `pressure` is reached. The fits step up where two meet, so
/// some pressures are reached twice.
pub fn scaled_distance(pressure: Pressure) -> f64 {
    let reaching =
        SWISDAK.iter().rfind(|([near, _], coefficients)| fitted(coefficients, *near) >= pressure);
    let ([near, far], coefficients) = reaching.unwrap_or(&SWISDAK[0]);
    bisect(*near, *far, |distance| fitted(coefficients, distance) >= pressure)
}

/// The overpressure from which people in the open and behind glass are seriously hurt.
pub const INJURY: Pressure = PSI;

/// The overpressures at which windows typically break, and at which a tenth of them do.
pub const WINDOWS_BREAK: Pressure = KPA.times(1.03);
pub const TENTH_OF_WINDOWS: Pressure = KPA.times(2.07);

/// The blast of a study.
#[derive(Clone, Copy, Debug)]
pub struct Blast {
    pub fraction: TntFraction,
    pub overpressure: Pressure,
    scaled_distance: f64,
}

impl Blast {
    /// Reads `blast`, if the study has it.
    pub fn read(inputs: &Inputs) -> Result<Option<Self>> {
        if !inputs.has_section("blast") {
            return Ok(None);
        }
        let (fraction, overpressure) =
            (inputs.get(&TNT_FRACTION), inputs.get(&OVERPRESSURE)).all()?;
        Ok(Some(Self::new(fraction, overpressure)))
    }

    pub fn new(fraction: TntFraction, overpressure: Pressure) -> Self {
        Self { fraction, overpressure, scaled_distance: scaled_distance(overpressure) }
    }

    /// The radius of the overpressure. With no speed, the yield is the propellant's greatest.
    pub fn radius(&self, propellant: Mass, speed: Option<Speed>) -> Length {
        let fraction = match self.fraction {
            TntFraction::Fixed(fraction) => fraction,
            TntFraction::BySpeed(kind) => {
                kind.tnt_fraction(speed.unwrap_or(Speed::from_si(f64::MAX)))
            }
        };
        self.scaled_distance * (fraction * propellant.to(KG)).cbrt() * METRE
    }
}
