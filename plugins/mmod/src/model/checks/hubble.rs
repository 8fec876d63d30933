//! The tables and the areas of NASA TM-86552.

use standoff_core::units::{Area, FOOT, INCH, SQUARE_METRE};
use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Outcome, Result, Trial};

use crate::model::{HUBBLE, Mmod};
use crate::part::effective::Outlines;

fn source(place: &str) -> String {
    format!("NASA TM-86552, {place}")
}

/// The outcome's tables, in the order of the report's tables 2 to 6.
const TABLES: [&str; 5] = [
    "straylight_meteoroids",
    "straylight_debris",
    "components_meteoroids",
    "components_debris",
    "overall",
];

/// A cell of the report's table `number`.
fn cell(
    outcome: &Outcome,
    number: usize,
    [row, column]: [&str; 2],
    published: f64,
    tolerance: f64,
) -> Result<Check> {
    Ok(Check::new(
        format!("Hubble: {row}, {}", column.replace('_', " ")),
        source(&format!("table {number}")),
        published,
        outcome.table(TABLES[number - 2])?.value(row, column)?,
        Tolerance::absolute(tolerance),
    ))
}

pub fn checks() -> Result<Vec<Check>> {
    let outcome = Trial::example(&Mmod, &HUBBLE).run()?;
    let cell = |number, at, published, tolerance| cell(&outcome, number, at, published, tolerance);
    let fitted_area = "the debris area is not printed and is fitted";
    let fitted_shell = "it includes the forward shell, whose spacing is fitted";
    let one_torquer = "table 5 counts one torquer where table 4 counts two";
    let shroud = "the test shot of aft shroud 2B gives a lower chance than table 2 prints";
    let tables = vec![
        cell(2, ["shroud_2c (1 of 2), 2 yr", "level_1"], 0.6164, 2e-3)?
            .note("\"no violation\" means at most one; for none it would be 0.26"),
        cell(2, ["shroud_2c (1 of 2), 15 yr", "level_10"], 0.8746, 1e-3)?,
        cell(2, ["shroud_2b (1 of 2), 2 yr", "level_1"], 0.2470, 5e-4)?
            .not_reproduced(0.084, "this is what the region's test shot gives"),
        cell(2, ["bulkhead, 2 yr", "level_1"], 0.0519, 5e-4)?
            .not_reproduced(0.057, "shot 906 gives 2.5 % fewer penetrations"),
        cell(2, ["bulkhead, 15 yr", "level_100"], 0.9920, 5e-4)?,
        cell(3, ["shroud_2c (1 of 2), 5 yr", "level_1"], 0.5193, 1e-3)?.calibrated(fitted_area),
        cell(3, ["shroud_2b (1 of 2), 5 yr", "level_10"], 0.9368, 1e-3)?.calibrated(fitted_area),
        cell(3, ["bulkhead, 2 yr", "level_100"], 0.9986, 1e-4)?,
        cell(3, ["aperture_door, 15 yr", "level_1"], 0.9993, 1e-4)?,
        cell(4, ["torquer (1 of 2)", "2 yr"], 0.9625, 1e-4)?,
        cell(4, ["mast (1 of 2)", "15 yr"], 0.9913, 2e-4)?,
        cell(4, ["waveguides", "15 yr"], 0.9972, 1e-4)?,
        cell(4, ["forward_shell", "15 yr"], 0.9946, 1e-4)?
            .calibrated("the wall is not shown, and its spacing is fitted"),
        cell(4, ["total", "15 yr"], 0.5497, 1e-4)?.calibrated(fitted_shell),
        cell(5, ["torquer (1 of 2)", "15 yr"], 0.9251, 4e-4)?,
        cell(5, ["total", "2 yr"], 0.9880, 5e-4)?.erratum(0.9880 * 0.9897, one_torquer),
        cell(6, ["meteoroids, 2 yr", "level_100"], 0.9225, 1e-3)?.calibrated(format!(
            "the report's headline, 92.25 %, is for meteoroids alone; {fitted_shell}"
        )),
        cell(6, ["meteoroids, 15 yr", "level_100"], 0.5415, 5e-3)?.calibrated(fitted_shell),
        cell(6, ["combined, 2 yr", "level_100"], 0.9094, 1e-3)?
            .erratum(0.9094 * 0.9897, one_torquer),
        cell(6, ["debris, 2 yr", "level_100"], 0.9858, 1e-3)?.erratum(0.9858 * 0.9897, one_torquer),
        cell(6, ["debris, 2 yr", "level_10"], 0.9053, 2e-3)?.erratum(0.9053 * 0.9897, one_torquer),
        cell(6, ["debris, 2 yr", "level_1"], 0.0965, 5e-4)?
            .not_reproduced(0.0985, "the debris areas of the shroud are not printed"),
        cell(6, ["meteoroids, 2 yr", "level_10"], 0.8644, 1e-3)?.not_reproduced(0.8406, shroud),
        cell(6, ["meteoroids, 2 yr", "level_1"], 0.0012, 5e-5)?.not_reproduced(0.00014, shroud),
        cell(6, ["combined, 2 yr", "level_10"], 0.7825, 1e-3)?
            .not_reproduced(0.7547, format!("{shroud}; {one_torquer}")),
        cell(6, ["combined, 2 yr", "level_1"], 0.0001, 5e-6)?.not_reproduced(0.000014, shroud),
    ];
    Ok([tables, areas()].concat())
}

fn areas() -> Vec<Check> {
    let area = |name: &str, appendix: u32, published: Area, ours: Area| {
        let place = source(&format!("appendix {appendix}"));
        Check::new(format!("Hubble: {name}"), place, published, ours, Tolerance::Percent(0.2))
    };
    let dish = Outlines::dish(51.2 * INCH, 12.94 * INCH);
    let torquer = Outlines::cylinder(2.25 * INCH, 98.0 * INCH);
    let light_shield = Outlines::tube(121.0 * INCH, 157.5 * INCH);
    let m2 = SQUARE_METRE;
    vec![
        area("one side of the dish", 1, 1.625 * m2, dish.surface / 2.0),
        area("debris area of the dish", 1, 3.48 * m2, dish.debris_area())
            .not_reproduced(3.149 * m2, "this is what the printed formula gives"),
        area("surface of a torquer", 2, 0.452 * m2, torquer.surface),
        area("debris area of a torquer", 2, 0.2768 * m2, torquer.debris_area())
            .erratum(0.2707 * m2, "the report counts each end twice"),
        area("surface of the light shield", 3, 415.77 * FOOT * FOOT, light_shield.surface),
        area("debris area of the light shield", 6, 22.87 * m2, light_shield.debris_area()),
    ]
}
