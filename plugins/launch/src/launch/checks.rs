//! The checks of `launch`. Its paper prints formulas and no worked case, so none of them reproduces
//! a published result.

use standoff_core::units::{FOOT_PER_SECOND, METRE, METRE_PER_SECOND, PSI, TONNE};
use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Outcome, Problem, Result, Trial};

use super::{BLAST_EXAMPLE, Launch, TOXIC_EXAMPLE};
use crate::hazard::blast::{Propellant, overpressure, scaled_distance};
use crate::hazard::toxic::{Figure, downwind_stretch, still_air_radius};

const PAPER: &str = "Hladkyi and Sheiko 2023";
const WORKED: &str = "The source gives the formula, and the figure is worked from it.";
const READ_BACK: &str = "The source's figure is a constant of the model, read back through it.";
const SWISDAK: &str = "Swisdak 1994";

pub fn all() -> Result<Vec<Check>> {
    Ok([zones(), integral()?, blast()].concat())
}

fn zones() -> Vec<Check> {
    let wind = 4.0 * METRE_PER_SECOND;
    let figure = |is_circle, vertices| Figure { is_circle, vertices }.outline(wind, 1e-6);
    let exact = figure(false, None);
    let dodecagon = figure(false, Some(12));
    let radius = still_air_radius(125.0 * TONNE);
    let close = Tolerance::Percent(0.01);
    let widest_downwind = dodecagon
        .pieces()
        .iter()
        .filter(|edge| edge.p0.x > 0.1)
        .map(|edge| edge.p0.y)
        .fold(0.0, f64::max);
    vec![
        Check::new("Still-air radius for 125 t", format!("{PAPER}, equation 4"), 800.0 * METRE, radius, close).self_consistent(WORKED),
        Check::new("Downwind reach for 125 t at 4 m/s", format!("{PAPER}, equation 5"), 2400.0 * METRE, radius * downwind_stretch(wind), close).self_consistent(WORKED),
        Check::new("Circle's area over the half-ellipse's, at 4 m/s", format!("{PAPER}, section 3.3"), 4.5, figure(true, None).area() / exact.area(), close).self_consistent(WORKED),
        Check::new("Crosswind vertex at 60 deg, for 125 t at 4 m/s", format!("{PAPER}, section 3.3"), 2078.5 * METRE, radius * widest_downwind, close)
            .erratum(692.82 * METRE, "The vertices use R_D1 on both axes; the paper's own ellipse has R_D across the wind."),
        Check::new("Dodecagon's area over the zone's", format!("{PAPER}, section 3.6"), 1.0, dodecagon.area() / exact.area(), close)
            .erratum(3.0 / std::f64::consts::PI, "The dodecagon stands for the zone but is inscribed in it, and loses 4.5 % of its area."),
    ]
}

fn integral() -> Result<Vec<Check>> {
    let trial = Trial::example(&Launch, &TOXIC_EXAMPLE).set("map.cells=2");
    let exact = trial.run()?;
    let dodecagon = trial.clone().set("toxic.vertices=12").run()?;
    let risk =
        |outcome: &Outcome, place: &str| outcome.table("places")?.value::<f64>(place, "risk");
    let kept = |place: &str, right: f64| -> Result<Check> {
        let ratio = risk(&dodecagon, place)? / risk(&exact, place)?;
        let name = format!("Dodecagon's risk over the zone's, at {place} of launch-toxic");
        Ok(Check::new(name, format!("{PAPER}, section 3.6"), 1.0, ratio, Tolerance::Percent(0.2))
            .erratum(right, "The inscribed polygon understates the risk, most at the zone's tip."))
    };
    let certain = standing_until(110.0)?;
    let share = |seconds| {
        standing_until(seconds)?.value::<f64>("unmodelled_failure_share").map(|rest| 1.0 - rest)
    };
    let blast = Trial::example(&Launch, &BLAST_EXAMPLE).set("map.cells=2").run()?;
    let area = |map: &str| {
        Ok::<f64, Problem>(
            blast.map(map)?.contours[0].polygons.iter().map(|polygon| polygon.area()).sum(),
        )
    };
    Ok(vec![
        kept("Camera site", 0.8308)?,
        kept("Downwind farm", 0.7625)?,
        Check::new("Risk to a person whom every failure harms, for Q = 0.01", format!("{PAPER}, equation 1"), 0.01 / 110.0, risk(&certain, "Gate house")?, Tolerance::Percent(0.01))
            .erratum(0.01, "Equation 1 divides by the stage time although P(t) is a density; equation 2 is consistent."),
        Check::new("Share of failures in the first 5 % of the stage", format!("{PAPER}, section 3.2"), 0.25, share(5.5)?, Tolerance::Percent(0.01)).self_consistent(READ_BACK),
        Check::new("Share of failures in the first 85 % of the stage", format!("{PAPER}, section 3.2"), 0.85, share(93.5)?, Tolerance::Percent(0.01)).self_consistent(READ_BACK),
        Check::new("The toxic danger zone is larger than the blast's (1 is yes)", format!("{PAPER}, figure 6"), 1.0, f64::from(u8::from(area("toxic")? > area("blast")?)), Tolerance::Percent(0.0))
            .self_consistent("On our own impact table: the paper prints none."),
    ])
}

/// A vehicle that falls back on the pad until `seconds`, with a zone that always holds the gate house.
fn standing_until(seconds: f64) -> Result<Outcome> {
    let headings = "time [s],downrange [m],crossrange [m],sigma_downrange [m],sigma_crossrange [m],propellant [t]";
    let table = format!("{headings}\n0,0,0,10,10,1000\n{seconds},0,0,10,10,1000\n");
    let trial = Trial::example(&Launch, &TOXIC_EXAMPLE)
        .set("map.cells=2")
        .file("impacts-controlled.csv", table);
    trial.unset("failure.loss_of_control.shutdown_blocked_until").run()
}

fn blast() -> Vec<Check> {
    let step = overpressure(23.8 + 1e-9) / overpressure(23.8);
    let yield_at = |feet: f64| Propellant::Hypergols.tnt_fraction(feet * FOOT_PER_SECOND);
    vec![
        Check::new(
            "Scaled distance of 1 psi, m/kg^(1/3)",
            SWISDAK,
            18.145,
            scaled_distance(PSI),
            Tolerance::Percent(0.01),
        )
        .self_consistent(WORKED),
        Check::new(
            "Step between the fits at a scaled distance of 23.8",
            SWISDAK,
            1.007,
            step,
            Tolerance::absolute(0.0005),
        )
        .self_consistent(WORKED),
        Check::new(
            "TNT fraction of hypergols at 300 ft/s",
            "FAA AC 450.137-1, table 1",
            0.18,
            yield_at(300.0),
            Tolerance::Percent(0.01),
        )
        .self_consistent(READ_BACK),
    ]
}
