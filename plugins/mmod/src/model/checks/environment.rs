//! The meteoroid flux, and how it falls on a cube.

use standoff_core::units::{GRAM, PER_SQUARE_METRE_YEAR};
use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Result, Trial};

use super::HANDBOOK;
use crate::environment::meteoroids::grun_flux;
use crate::model::{CUBE, Mmod};

pub fn checks() -> Result<Vec<Check>> {
    let grun =
        [(1e-12, 1.09e3), (1e-6, 1.49), (1e-3, 5.97e-4), (1.0, 7.02e-8)].map(|(mass, flux)| {
            Check::new(
                format!("Grün flux above {mass:e} g"),
                "ECSS-E-ST-10-04C, table J-5",
                flux * PER_SQUARE_METRE_YEAR,
                grun_flux(mass * GRAM),
                Tolerance::Percent(0.5),
            )
        });
    let cube = Trial::example(&Mmod, &CUBE).set("debris.environment=none");
    let cube = cube.set("sampling={ samples = 100000, pixels = 4 }").run()?;
    let mut checks = grun.to_vec();
    let faces = [("ram", 8.31), ("port", 3.64), ("wake", 0.92), ("zenith", 5.16), ("nadir", 0.53)];
    for (face, published) in faces {
        checks.push(Check::new(
            format!("Meteoroids above 0.1 mm in a year on a cube's {face} face"),
            format!("{HANDBOOK}, table 2-2"),
            published,
            cube.table("parts")?.value(&format!("cube.{face}"), "penetrations_meteoroids")?,
            Tolerance::Percent(4.0),
        ));
    }
    Ok(checks)
}
