//! The parameters and metrics of `lander-abort`.
//!
//! The outer bounds are far past any real case. They keep every product of inputs finite.

use standoff_core::files::InputFile;
use standoff_core::formula::{Argument, Formula, Returns, Signature};
use standoff_core::outcome::MetricSpec;
use standoff_core::schema::{Bind, Declaration};
use standoff_core::units::{Area, Length, Mass, MassRate, Pressure, SpecificEnergy, Time};
use standoff_core::{Param, choice, declare};

use super::profile::COLUMNS;
use crate::body::{GRAVITY, RADIUS};
use crate::display::DISPLAY;

const fn area(path: &'static str, help: &'static str) -> Param<Area> {
    Param::new(path, help).above("0 m^2").at_most("1e9 m^2")
}

const fn chance(path: &'static str, help: &'static str) -> Param<f64> {
    Param::new(path, help).at_least("1e-15").at_most("1")
}

pub const STAGING_TIME: Param<Time> =
    Param::new("staging_time", "The time to detect a failure, abort and part the stages")
        .at_least("0 s")
        .at_most("1 day");

pub const PROFILE: Param<InputFile> =
    Param::new("descent.profile", "The planned descent, in either order of time")
        .table("descent.columns", &COLUMNS);
pub const IMPACT_MASS: Param<Mass> =
    Param::new("descent.impact_mass", "The mass of the descent stage, for its energy at impact")
        .above("0 kg")
        .at_most("1e9 kg")
        .optional();
pub const RUPTURES_BEFORE: Param<Time> = Param::new(
    "descent.ruptures_before",
    "With less time to go than this, the tanks survive the fall",
)
.at_least("0 s")
.default("0 s");
pub const DUMP_RATE: Param<MassRate> =
    Param::new("descent.dump_rate", "How fast propellant is dumped, from the abort until impact")
        .at_least("0 kg/s")
        .at_most("1e9 kg/s")
        .default("0 kg/s");

pub const THRUST_TO_WEIGHT: Param<f64> =
    Param::new("ascent.thrust_to_weight", "The ascent stage's thrust over its weight on this body")
        .above("1")
        .at_most("1e12");
pub const AREA: Param<Area> = area("ascent.area", "The cross-section of the ascent stage");
pub const PERIMETER: Param<Length> =
    Param::new("ascent.perimeter", "The perimeter of that cross-section")
        .at_least("0 m")
        .at_most("1000 km");
pub const CLEARANCE: Param<Length> =
    Param::new("ascent.clearance", "The height by which it must stop falling, to avoid recontact")
        .at_least("0 m")
        .at_most("1000 km")
        .default("25 ft");

pub const FRAGMENT_COUNT: Param<u32> =
    Param::new("fragments.count", "The number of equal fragments from an explosion").at_least("1");
pub const SOURCE_AREA: Param<Area> =
    area("fragments.source_area", "The area of skin, tanks and bulkheads that breaks up");

choice! {
    /// A built-in law of the gas cloud's pressure.
    pub enum PressureLaw {
        /// A Gaussian cloud of `specific_energy`, expanding into vacuum.
        GaussianCloud = "gaussian-cloud",
    }
}

const PRESSURE_SIGNATURE: Signature = Signature {
    arguments: &[Argument::of::<Mass>("propellant"), Argument::of::<Length>("distance")],
    returns: Returns::Amount(Argument::of::<Pressure>("peak pressure")),
};

pub const PRESSURE_LAW: Param<Formula<PressureLaw>> = Param::new(
    "gas.pressure",
    "Gives the peak stagnation pressure at a distance from an explosion on the ground",
)
.signature(&PRESSURE_SIGNATURE)
.default("gaussian-cloud");
pub const SPECIFIC_ENERGY: Param<SpecificEnergy> =
    Param::new("gas.specific_energy", "The kinetic energy of the gas cloud per mass of propellant")
        .above("0 J/kg")
        .at_most("1e9 MJ/kg");
pub const PRESSURE_LIMIT: Param<Pressure> =
    Param::new("gas.limit", "The stagnation pressure that the ascent stage can bear")
        .at_least("1e-9 Pa")
        .at_most("1000 GPa");

pub const SAFETY_GOAL: Param<f64> =
    Param::new("crew.safety_goal", "The chance of crew survival required of this phase").fraction();
pub const EXPLOSION_PROBABILITY: Param<f64> =
    chance("crew.explosion_probability", "The chance of an explosion");
pub const FATAL_HIT_PROBABILITY: Param<f64> =
    chance("crew.fatal_hit_probability", "The chance that a fragment's hit is fatal");

/// `as_function` gives the built-in pressure law to scripts.
pub fn parameters(as_function: Bind) -> Vec<Declaration> {
    [
        declare![STAGING_TIME, DISPLAY, GRAVITY, RADIUS],
        declare![PROFILE, IMPACT_MASS, RUPTURES_BEFORE, DUMP_RATE],
        declare![THRUST_TO_WEIGHT, AREA, PERIMETER, CLEARANCE],
        declare![
            FRAGMENT_COUNT,
            SOURCE_AREA,
            PRESSURE_LAW.bind(as_function),
            SPECIFIC_ENERGY,
            PRESSURE_LIMIT
        ],
        declare![SAFETY_GOAL, EXPLOSION_PROBABILITY, FATAL_HIT_PROBABILITY],
    ]
    .concat()
}

const fn time(name: &'static str, help: &'static str) -> MetricSpec {
    MetricSpec::new::<Time>(name, help)
}

pub const FRAGMENT_START: MetricSpec = time(
    "fragment_hazard_start",
    "The greatest time to go at which an abort meets too many fragments; 0 if none does",
)
.labelled("Time to go when the fragment hazard starts");
pub const PRESSURE_START: MetricSpec = time(
    "pressure_hazard_start",
    "The greatest time to go at which an abort meets too much pressure; 0 if none does",
)
.labelled("Time to go when the pressure hazard starts");
pub const RECONTACT_START: MetricSpec = time(
    "recontact_hazard_start",
    "The greatest time to go at which the ascent stage cannot stop falling in time; 0 if it always can",
).labelled("Time to go when the recontact hazard starts");
pub const HAZARD_DURATION: MetricSpec =
    time("hazard_duration", "The time during which an abort meets any of the three hazards")
        .labelled("Duration of the abort hazards");
pub const ALLOWED_HITS: MetricSpec = MetricSpec::new::<f64>(
    "allowed_hit_probability",
    "The expected hits that the safety goal allows",
)
.labelled("Hits that the safety goal allows");
pub const CLEARING_DUMP_RATE: MetricSpec = MetricSpec::new::<MassRate>(
    "clearing_dump_rate",
    "The least dump rate that removes the fragment and pressure hazards",
)
.labelled("Dump rate that clears the hazards")
.costly();

pub const METRICS: [MetricSpec; 6] = [
    FRAGMENT_START,
    PRESSURE_START,
    RECONTACT_START,
    HAZARD_DURATION,
    ALLOWED_HITS,
    CLEARING_DUMP_RATE,
];
