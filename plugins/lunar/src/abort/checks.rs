//! The figures of Apollo Working Paper 1203, recomputed.

use standoff_core::units::{
    Energy, FOOT, FOOT_PER_SECOND, Length, Measure, POUND_FORCE, SECOND, Time,
};
use standoff_core::validation::Tolerance::Percent;
use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Outcome, Result, Trial};

use super::{APOLLO, LanderAbort};

const MASS: &str = "The mass of 239 slug is not printed, and is fitted to this table";

/// Seconds to go, the vertical speed in ft/s, and the two energies in ft lbf. The horizontal energy
/// is left out where it is zero or illegible.
const TABLE_I: [(&str, f64, f64, Option<f64>); 6] = [
    ("60", 55.75, 372_000.0, Some(368_000.0)),
    ("50", 50.81, 309_000.0, Some(242_000.0)),
    ("40", 45.00, 242_000.0, Some(122_500.0)),
    ("30", 38.20, 174_000.0, None),
    ("20", 31.35, 117_500.0, None),
    ("10", 23.20, 63_500.0, None),
];

fn check<T: Measure>(name: &str, place: &str, printed: T, ours: T, room: Tolerance) -> Check {
    Check::new(name, format!("Apollo Working Paper 1203, {place}"), printed, ours, room)
}

pub fn all() -> Result<Vec<Check>> {
    let apollo = Trial::example(&LanderAbort, &APOLLO);
    let slow = apollo.run()?;
    let quick = apollo.set("staging_time=2 s").run()?;
    Ok([windows(&slow, &quick)?, impacts(&slow)?].concat())
}

fn windows(slow: &Outcome, quick: &Outcome) -> Result<Vec<Check>> {
    let start =
        |name: &str, figure: &str, outcome: &Outcome, metric: &str, printed: f64, room: f64| {
            let ours: Time = outcome.value(metric)?;
            Result::<Check>::Ok(check(
                name,
                figure,
                printed * SECOND,
                ours,
                Tolerance::absolute(room * SECOND),
            ))
        };
    let fragments = "fragment_hazard_start";
    let pressure = "pressure_hazard_start";
    let timeline = slow.table("timeline")?;
    let separation = timeline.value::<Length>("60", "separation")?.to(FOOT);
    let by_appendix = 500.0 / separation.powi(2) * (11.48 + 123.0 / 500f64.sqrt());
    Ok(vec![
        check(
            "Allowed hit probability",
            "discussion",
            0.2,
            slow.value("allowed_hit_probability")?,
            Percent(0.01),
        ),
        start("Fragment hazard, 2 s staging", "figure 11", quick, fragments, 44.0, 0.5)?,
        start("Fragment hazard, 4 s staging", "figure 11", slow, fragments, 65.0, 1.5)?
            .calibrated("It rests on the profile above 60 s to go, which is not printed"),
        start("Pressure hazard, 2 s staging", "figure 9", quick, pressure, 32.6, 0.1)?
            .calibrated("gas.specific_energy is fitted to this figure"),
        start("Pressure hazard, 4 s staging", "figure 9", slow, pressure, 53.7, 3.0)?
            .calibrated("By our own cloud, with that fitted energy and assumed propellant; 2.6 s from the paper's"),
        check(
            "Hits at 60 s to go",
            "appendix A",
            by_appendix,
            timeline.value("60", "hits")?,
            Percent(0.5),
        ).self_consistent("The appendix's formula, worked at our own separation"),
    ])
}

fn impacts(outcome: &Outcome) -> Result<Vec<Check>> {
    let table = outcome.table("impact")?;
    let foot_pound = POUND_FORCE * FOOT;
    let mut checks = Vec::new();
    for (row, speed, vertical, horizontal) in TABLE_I {
        let name = format!("Impact speed at {row} s to go");
        let ours = table.value(row, "vertical")?;
        let speed =
            check(&name, "table I", speed * FOOT_PER_SECOND, ours, Percent(1.5)).shown_in("ft/s");
        let energy = |what: &str, column: &str, printed: f64, percent: f64| {
            let name = format!("{what} energy at {row} s to go");
            let ours = table.value::<Energy>(row, column)?;
            let check = check(&name, "table I", printed * foot_pound, ours, Percent(percent));
            Result::<Check>::Ok(check.shown_in("ft*lbf").calibrated(MASS))
        };
        let vertical = energy("Vertical", "energy_v", vertical, 3.0)?;
        if row == "20" {
            let why = "A fall from 100 ft at 5 ft/s ends at 32.45 ft/s";
            checks.push(speed.erratum(32.45 * FOOT_PER_SECOND, why));
            checks.push(vertical.erratum(125_800.0 * foot_pound, why));
        } else {
            checks.extend([speed, vertical]);
        }
        if let Some(horizontal) = horizontal {
            checks.push(energy("Horizontal", "energy_h", horizontal, 0.5)?);
        }
    }
    Ok(checks)
}
