//! The meteoroid flux, and how it falls on a cube and on the Moon.

use standoff_core::units::{GRAM, Length, PER_SQUARE_METRE_YEAR};
use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Result, Trial};

use super::HANDBOOK;
use crate::environment::meteoroids::{Planet, grun_flux};
use crate::mission::Body;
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
    checks.extend(moon()?);
    Ok(checks)
}

/// Meteoroids above a microgram in a year on a box of 100 by 100 by 10 m, on the Moon.
fn moon() -> Result<[Check; 2]> {
    const BOX: &str = "
        mission = { body = 'moon', surface = true, duration = '1 yr' }
        debris.environment = 'none'
        meteoroids = { environment = 'grun', density = '1 g/cm^3' }
        shield.count = { equation = 'any-impact', diameter = '0.012407 cm' }
        part.base = { shape = 'box', size = ['100 m', '100 m', '10 m'], shield = 'count' }
        sampling.samples = 50000";
    let impacts =
        super::metrics(Trial::new(&Mmod, BOX))?.metric("penetrations_meteoroids")?.value.si();
    let unfocused = impacts / Planet::seen_from(Body::Moon, Length::ZERO).focusing;
    let name = "Meteoroids in a year on a box on the Moon";
    Ok([
        Check::new(
            format!("{name}, before focusing"),
            "Grün's flux",
            17_856.0,
            unfocused,
            Tolerance::Percent(0.5),
        )
        .self_consistent("the flux on its roof, and half of that on its walls"),
        Check::new(name, "MEM 3, in arXiv 2511.04740", 19_676.0, impacts, Tolerance::Percent(15.0))
            .note("the mean of 1,000 sites, which have from 14,780 to 22,983"),
    ])
}
