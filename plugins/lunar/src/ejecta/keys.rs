//! The parameters and metrics of `lunar-ejecta`.
//!
//! The outer bounds are far past any real case. They keep every product of inputs finite.

use standoff_core::outcome::MetricSpec;
use standoff_core::schema::Declaration;
use standoff_core::units::{Angle, Area, Density, Fluence, Length, Mass, SpecificEnergy, Speed};
use standoff_core::{Param, declare};

use super::orbiter::Method;
use crate::body::{GRAVITY, RADIUS};
use crate::display::DISPLAY;

const fn mass(path: &'static str, help: &'static str) -> Param<Mass> {
    Param::new(path, help).at_least("1e-18 kg").at_most("1e9 kg")
}

const fn length(path: &'static str, help: &'static str) -> Param<Length> {
    Param::new(path, help).at_least("0.001 um").at_most("1e9 km")
}

const fn speed(path: &'static str, help: &'static str) -> Param<Speed> {
    Param::new(path, help).at_least("0.001 m/s").at_most("100 km/s")
}

const fn density(path: &'static str, help: &'static str) -> Param<Density> {
    Param::new(path, help).at_least("0.001 g/cm^3").at_most("30 g/cm^3").unit("g/cm^3")
}

pub const METHOD: Param<Method> =
    Param::new("method", "How to find which fragments reach the orbiter").default("corrected");

pub const SOIL_DENSITY: Param<Density> =
    density("soil.density", "The bulk density of the soil").default("1.2 g/cm^3");
pub const PARTICLE_MASS: Param<Mass> =
    mass("soil.particle_mass", "The mass of a soil particle whose hit matters").default("0.001 lb");
pub const DUST_DIAMETER: Param<Length> =
    length("soil.dust_diameter", "The diameter of a grain of dust").unit("um").default("800 um");
pub const DUST_DENSITY: Param<Density> =
    density("soil.dust_density", "The density of a grain of dust").default("1.7 g/cm^3");
pub const MOUND_SPEED: Param<Speed> =
    speed("soil.mound_speed", "The speed of the soil as the gas vents; ATM 1079 gives 9 to 22 m/s")
        .default("22 m/s");
pub const GAS_SPEED: Param<Speed> =
    speed("explosive.gas_speed", "The speed of the gas just after venting").default("1500 m/s");
pub const EXPLOSIVE_DENSITY: Param<Density> =
    density("explosive.density", "The density of the explosive; by default that of HNS")
        .default("1.73 g/cm^3");

pub const FRAGMENT_MASS: Param<Mass> = mass("fragments.mass", "The mass of one piece of a case");
pub const FRAGMENT_SPEED: Param<Speed> =
    speed("fragments.speed", "The speed of the fragments, in place of `specific_energy`")
        .optional();
pub const SPECIFIC_ENERGY: Param<SpecificEnergy> = Param::new(
    "fragments.specific_energy",
    "The energy per mass of explosive, all of which goes to speed the case",
)
.at_least("1 J/kg")
.at_most("1e9 MJ/kg");

pub const ALTITUDE: Param<Length> = length(
    "orbiter.altitude",
    "The height of a circular orbit; leave out the table for no orbiter",
)
.unit("km");
pub const AREA: Param<Area> =
    Param::new("orbiter.area", "The orbiter's projected area").above("0 m^2").at_most("1e9 m^2");

pub const WIDTH: Param<Length> =
    length("target.width", "The width of the asset on the ground; leave out the table for none");
pub const HEIGHT: Param<Length> = length("target.height", "The height of the asset's side");
pub const HORIZON: Param<Angle> =
    Param::new("target.horizon", "Terrain stops soil that is thrown below this elevation")
        .at_least("0 deg")
        .at_most("90 deg")
        .default("0 deg");
pub const SAFE_PROBABILITY: Param<f64> =
    Param::new("target.safe_probability", "The chance of a hit that `safe_distance` is found for")
        .at_least("1e-15")
        .below("1")
        .default("0.01");

pub const CHARGE_MASS: Param<Mass> = mass("charge.*.mass", "The mass of explosive");
pub const CASE_MASS: Param<Mass> =
    mass("charge.*.case_mass", "The mass that breaks into fragments");
pub const COUNT: Param<u32> =
    Param::new("charge.*.count", "How many such charges there are").default("1");
pub const DISTANCE: Param<Length> = length("charge.*.distance", "Its distance from the target");
pub const BEARING: Param<Angle> = Param::new(
    "charge.*.bearing",
    "Its direction from the target, clockwise from north, for the map",
)
.default("0 deg");
pub const EJECTA_SPEED: Param<Speed> =
    speed("charge.*.ejecta_speed", "The speed of its soil; by default equations 35 and 36")
        .optional();
pub const CASE_HIT_PROBABILITY: Param<f64> = Param::new(
    "charge.*.case_hit_probability",
    "The chance that its case hits the target, from a study such as ATM 1046; without it, no GO",
)
.fraction()
.optional();

pub fn parameters() -> Vec<Declaration> {
    [
        declare![METHOD, DISPLAY, RADIUS, GRAVITY],
        declare![
            CHARGE_MASS,
            CASE_MASS,
            COUNT,
            DISTANCE,
            BEARING,
            EJECTA_SPEED,
            CASE_HIT_PROBABILITY
        ],
        declare![ALTITUDE, AREA, FRAGMENT_MASS, FRAGMENT_SPEED, SPECIFIC_ENERGY],
        declare![WIDTH, HEIGHT, HORIZON, SAFE_PROBABILITY],
        declare![SOIL_DENSITY, PARTICLE_MASS, DUST_DIAMETER, DUST_DENSITY, MOUND_SPEED],
        declare![GAS_SPEED, EXPLOSIVE_DENSITY],
    ]
    .concat()
}

pub const TARGET_HIT_PROBABILITY: MetricSpec =
    MetricSpec::new::<f64>("target_hit_probability", "The chance of any hit on the target")
        .labelled("Probability of a hit on the target");
pub const TARGET_HITS: MetricSpec =
    MetricSpec::new::<f64>("target_hits", "Expected hits on the target by soil and cases");
pub const TARGET_SOIL_HITS: MetricSpec =
    MetricSpec::new::<f64>("target_soil_hits", "Expected hits on the target by soil particles");
pub const DUST_FLUENCE: MetricSpec =
    MetricSpec::new::<Fluence>("dust_fluence", "Grains per area at the target, were all soil dust")
        .labelled("Dust fluence at the target");
pub const SAFE_DISTANCE: MetricSpec = MetricSpec::new::<Length>(
    "safe_distance",
    "With every charge this far away or further, the chance of a hit is within `safe_probability`",
)
.labelled("Safe distance")
.costly();
pub const ORBITER_HITS: MetricSpec =
    MetricSpec::new::<f64>("orbiter_hits", "Expected hits on the orbiter by case fragments");
pub const THRESHOLD_SPEED: MetricSpec = MetricSpec::new::<Speed>(
    "threshold_speed",
    "The least speed that reaches the orbiter's height",
)
.labelled("Least speed that reaches the orbiter");

pub const METRICS: [MetricSpec; 7] = [
    TARGET_HIT_PROBABILITY,
    TARGET_HITS,
    TARGET_SOIL_HITS,
    DUST_FLUENCE,
    SAFE_DISTANCE,
    ORBITER_HITS,
    THRESHOLD_SPEED,
];
