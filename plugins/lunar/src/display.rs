//! The units that results are shown in. The Apollo papers are in feet and pounds.

use standoff_core::{Param, choice};

choice! {
    /// A family of units.
    pub enum Display {
        /// Metres, kilograms and pascals.
        Metric = "metric",
        /// Feet, pounds and psi.
        Customary = "us-customary",
    }
}

pub const DISPLAY: Param<Display> =
    Param::new("display", "The units of tables, charts and maps; it changes no value")
        .default("metric");

/// A unit for each kind of result.
pub struct Units {
    pub length: &'static str,
    pub area: &'static str,
    pub volume: &'static str,
    pub speed: &'static str,
    pub mass: &'static str,
    pub mass_rate: &'static str,
    pub energy: &'static str,
    pub pressure: &'static str,
    pub fluence: &'static str,
}

impl Display {
    pub fn units(self) -> &'static Units {
        match self {
            Self::Metric => &Units {
                length: "m",
                area: "m^2",
                volume: "m^3",
                speed: "m/s",
                mass: "kg",
                mass_rate: "kg/s",
                energy: "kJ",
                pressure: "kPa",
                fluence: "1/m^2",
            },
            Self::Customary => &Units {
                length: "ft",
                area: "ft^2",
                volume: "ft^3",
                speed: "ft/s",
                mass: "lb",
                mass_rate: "lb/s",
                energy: "ft*lbf",
                pressure: "psi",
                fluence: "1/ft^2",
            },
        }
    }
}
