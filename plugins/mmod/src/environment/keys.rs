//! The keys of `[debris]` and `[meteoroids]`.

use standoff_core::files::{InputFile, InputFolder};
use standoff_core::formula::{Argument, Formula, Returns, Signature};
use standoff_core::schema::Declaration;
use standoff_core::units::{Density, Flux, Length, Mass, Probability, SolarFlux};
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
        /// A `file` of size against flux, with the speeds of `nasa-91`.
        Table = "table",
        /// The human-made objects of a MASTER `_c.dia` `file`, with the speeds of `nasa-91`.
        Master = "master",
        /// ORDEM's `IGLOOFLUX_SC.OUT`, by direction, speed and density; or its `SIZEFLUX_SC.OUT`.
        Ordem = "ordem",
        /// MASTER's `.sei`, by direction, speed and density.
        Stenvi = "stenvi",
        /// A table of flux by direction, speed, density and diameter.
        Cells = "cells",
        /// Soil that meteoroids throw up on the Moon's surface (NASA SP-8013).
        SecondaryEjecta = "secondary-ejecta",
        /// No debris.
        None = "none",
    }
}

choice! {
    /// A built-in meteoroid environment.
    pub enum MeteoroidName {
        /// Grün's flux, with the speeds of NASA TM-4527; at the Moon, with those of MEM 3.
        Grun = "grun",
        /// NASA SP-8013, for 1e-6 to 1 g, with the speeds of `grun`.
        CourPalais1969 = "cour-palais-1969",
        /// NASA TM-86552: 500 km, all at 20 km/s and head-on.
        Hubble1986 = "hubble-1986",
        /// A `file` of size against flux, with the speeds of `grun`.
        Table = "table",
        /// The meteoroids of a MASTER `_c.dia` `file`, with the speeds of `grun`.
        Master = "master",
        /// The `folder` of a MEM 3 run, or only a `cube_avg.txt` `file`, scaled to other masses by
        /// Grün's flux.
        Mem = "mem",
        /// MASTER's `.sei`, by direction, speed and density.
        Stenvi = "stenvi",
        /// A table of flux by direction, speed, density and diameter.
        Cells = "cells",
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

/// The keys by which one threat is imported.
pub struct Import {
    pub file: Param<InputFile>,
    pub files: Param<Vec<InputFile>>,
    pub target: Param<Target>,
    pub year: Param<u32>,
    pub mirror: Param<bool>,
}

macro_rules! import {
    ($table:literal) => {
        Import {
            file: Param::new(concat!($table, ".file"), "The imported flux").table(concat!($table, ".columns"), COLUMNS),
            files: Param::new(
                concat!($table, ".files"),
                "In place of `file`: for `ordem` and `cells`, those of each year in order; for `master` and \
                 `stenvi`, runs over different sizes",
            )
            .optional(),
            target: Param::new(concat!($table, ".flux_on"), "What the flux of a table is counted on").default("plate"),
            year: Param::new(concat!($table, ".year"), "The year of the first file of `ordem` or `cells`, if it does not say")
                .at_least("1970")
                .at_most("2200")
                .optional(),
            mirror: Param::new(concat!($table, ".mirror"), "Exchanges port and starboard in a directional flux")
                .default("false"),
        }
    };
}

static IMPORTS: [Import; 2] = [import!("debris"), import!("meteoroids")];

impl Threat {
    pub(super) fn import_keys(self) -> &'static Import {
        &IMPORTS[self as usize]
    }

    pub(super) fn density_key(self) -> Param<Density> {
        if self == Self::Debris { DEBRIS_DENSITY } else { METEOROID_DENSITY }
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
pub const SOLAR_FLUXES: Param<Vec<SolarFlux>> = Param::new(
    "debris.solar_flux_by_year",
    "In place of `solar_flux`, one for each year of the mission: the smoothed flux of the year before it",
)
.at_least("0 sfu")
.at_most("1000 sfu")
.valid("60 sfu", "250 sfu")
.optional();

const fn growth(
    path: &'static str,
    help: &'static str,
    baseline: &'static str,
) -> Param<Probability> {
    Param::new(path, help).at_least("0 %").at_most("25 %").unit("%").default(baseline)
}

pub const MASS_GROWTH: Param<Probability> = growth(
    "debris.growth.mass",
    "For `nasa-91`, the yearly growth of the mass in orbit: its p",
    "5 %",
);
pub const FRAGMENT_GROWTH: [Param<Probability>; 2] = [
    growth(
        "debris.growth.fragments",
        "The yearly growth of its fragments until 2011: its q",
        "2 %",
    ),
    growth("debris.growth.later_fragments", "And from 2011: its q'", "4 %"),
];
pub const AVOIDED: Param<Length> = Param::new(
    "debris.avoided_above",
    "Objects this large are tracked and avoided, and do not count",
)
.at_least("1 cm")
.unit("cm")
.optional();
pub const DEBRIS_DENSITY: Param<Density> = Param::new("debris.density", "Density of the particles")
    .at_least("0.01 g/cm^3")
    .at_most("25 g/cm^3")
    .unit("g/cm^3")
    .default("2.8 g/cm^3");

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
pub const FOLDER: Param<InputFolder> =
    Param::new("meteoroids.folder", "The folder of a MEM 3 run").optional();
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
pub const TWIN_DENSITY: Param<Density> = Param::new(
    "meteoroids.twin.density",
    "Density of that other population; in a run with no density files, of the light one",
)
.at_least("0.01 g/cm^3")
.at_most("25 g/cm^3")
.unit("g/cm^3");
pub const COMPLETE: Param<bool> =
    Param::new("meteoroids.complete", "Declares that one MEM cube holds every meteoroid")
        .default("false");

pub fn parameters() -> Vec<Declaration> {
    let import = |threat: Threat| {
        let Import { file, files, target, year, mirror } = threat.import_keys();
        declare![*file, *files, *target, *year, *mirror]
    };
    let [early, late] = FRAGMENT_GROWTH;
    [
        declare![
            DEBRIS,
            SOLAR_FLUX,
            SOLAR_FLUXES,
            MASS_GROWTH,
            early,
            late,
            AVOIDED,
            DEBRIS_DENSITY
        ],
        import(Threat::Debris),
        declare![METEOROIDS, METEOROID_DENSITY, FOLDER],
        import(Threat::Meteoroids),
        declare![PLACE, LIMITING_MASS, TWIN_FILE, TWIN_DENSITY, COMPLETE],
    ]
    .concat()
}
