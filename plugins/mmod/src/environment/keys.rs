//! The keys of `[debris]` and `[meteoroids]`.

use standoff_core::files::InputFile;
use standoff_core::formula::{Argument, Formula, Returns, Signature};
use standoff_core::schema::Declaration;
use standoff_core::units::{Density, Flux, Length, Mass, SolarFlux};
use standoff_core::{Param, choice, declare};

use super::Threat;
use super::import::COLUMNS;

choice! {
    /// A built-in debris environment.
    pub enum DebrisName {
        /// NASA TM-4527: dates from 1991, and holds up to 1000 km and 2010.
        Nasa91 = "nasa-91",
        /// NASA TM-86552: 500 km, all at 10 km/s and head-on.
        Hubble1986 = "hubble-1986",
        /// A `file` of size against flux, such as ORDEM's, with the speeds of `nasa-91`.
        Table = "table",
        /// The human-made objects of a MASTER `_c.dia` `file`, with the speeds of `nasa-91`.
        Master = "master",
        /// No debris.
        None = "none",
    }
}

choice! {
    /// A built-in meteoroid environment.
    pub enum MeteoroidName {
        /// Grün's flux, with the speeds of NASA TM-4527.
        Grun = "grun",
        /// NASA SP-8013, for 1e-6 to 1 g, with the speeds of `grun`.
        CourPalais1969 = "cour-palais-1969",
        /// NASA TM-86552: 500 km, all at 20 km/s and head-on.
        Hubble1986 = "hubble-1986",
        /// A `file` of size against flux, with the speeds of `grun`.
        Table = "table",
        /// The meteoroids of a MASTER `_c.dia` `file`, with the speeds of `grun`.
        Master = "master",
        /// A MEM 3 `cube_avg.txt` `file`, scaled to other masses by Grün's flux.
        Mem = "mem",
        /// No meteoroids.
        None = "none",
    }
}

choice! {
    /// What a tabulated flux is counted on.
    pub enum Target {
        /// One side of a tumbling plate, per area of surface.
        Plate = "plate",
        /// A sphere, per area of cross-section, as ORDEM gives it: four times a plate's.
        Sphere = "sphere",
    }
}

choice! {
    /// Where a meteoroid flux holds.
    pub enum Place {
        /// Away from the Earth: focusing and shielding are still to be applied.
        FreeSpace = "free-space",
        /// In the mission's orbit: focusing and shielding are already in it.
        Orbit = "orbit",
    }
}

const SIGNATURE: Signature = Signature {
    arguments: &[Argument::of::<Length>("diameter")],
    returns: Returns::Amount(Argument::of::<Flux>("flux")),
};

pub const DEBRIS: Param<Formula<DebrisName>> = Param::new(
    "debris.environment",
    "Gives the impacts on a tumbling plate at or above a diameter. A script function keeps the \
     speeds and directions of `nasa-91`",
)
.signature(&SIGNATURE)
.bind(|inputs| super::as_function(inputs, Threat::Debris));
pub const SOLAR_FLUX: Param<SolarFlux> =
    Param::new("debris.solar_flux", "Smoothed 10.7 cm solar flux, averaged over the mission")
        .at_least("0 sfu")
        .at_most("1000 sfu")
        .valid("60 sfu", "250 sfu");
pub const DEBRIS_DENSITY: Param<Density> = Param::new("debris.density", "Density of the particles")
    .at_least("0.01 g/cm^3")
    .at_most("25 g/cm^3")
    .unit("g/cm^3")
    .default("2.8 g/cm^3");
pub const DEBRIS_FILE: Param<InputFile> =
    Param::new("debris.file", "The imported flux").table("debris.columns", COLUMNS);
pub const DEBRIS_TARGET: Param<Target> =
    Param::new("debris.flux_on", "What the flux of a table is counted on").default("plate");

pub const METEOROIDS: Param<Formula<MeteoroidName>> = Param::new(
    "meteoroids.environment",
    "Gives the impacts on a tumbling plate at or above a diameter. A script function keeps the \
     speeds and directions of `grun`",
)
.signature(&SIGNATURE)
.bind(|inputs| super::as_function(inputs, Threat::Meteoroids));
pub const METEOROID_DENSITY: Param<Density> = Param::new(
    "meteoroids.density",
    "Density of the particles. Without it: 2 g/cm^3 up to 1e-6 g, 1 up to 0.01 g, then 0.5; for \
     `cour-palais-1969` and `hubble-1986`, 0.5",
)
.at_least("0.01 g/cm^3")
.at_most("25 g/cm^3")
.unit("g/cm^3")
.optional();
pub const METEOROID_FILE: Param<InputFile> =
    Param::new("meteoroids.file", "The imported flux").table("meteoroids.columns", COLUMNS);
pub const METEOROID_TARGET: Param<Target> =
    Param::new("meteoroids.flux_on", "What the flux of a table is counted on").default("plate");
pub const PLACE: Param<Place> =
    Param::new("meteoroids.flux_in", "Where the flux of a table or a script function holds")
        .default("free-space");
pub const LIMITING_MASS: Param<Mass> =
    Param::new("meteoroids.limiting_mass", "The least mass that the MEM run counted")
        .at_least("1e-6 g")
        .at_most("10 g")
        .unit("g")
        .default("1e-6 g");
pub const TWIN_FILE: Param<InputFile> =
    Param::new("meteoroids.twin.file", "The cube of the MEM run's other density population")
        .optional();
pub const TWIN_DENSITY: Param<Density> =
    Param::new("meteoroids.twin.density", "Density of that other population")
        .at_least("0.01 g/cm^3")
        .at_most("25 g/cm^3")
        .unit("g/cm^3");
pub const COMPLETE: Param<bool> =
    Param::new("meteoroids.complete", "Declares that one MEM cube holds every meteoroid")
        .default("false");

pub fn parameters() -> Vec<Declaration> {
    declare![
        DEBRIS,
        SOLAR_FLUX,
        DEBRIS_DENSITY,
        DEBRIS_FILE,
        DEBRIS_TARGET,
        METEOROIDS,
        METEOROID_DENSITY,
        METEOROID_FILE,
        METEOROID_TARGET,
        PLACE,
        LIMITING_MASS,
        TWIN_FILE,
        TWIN_DENSITY,
        COMPLETE,
    ]
}
