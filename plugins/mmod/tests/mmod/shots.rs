//! Test shots against an equation.

use standoff_core::Trial;
use standoff_core::outcome::Severity;
use standoff_mmod::BallisticLimit;

use crate::support::*;

const STUDY: &str = r#"
[shield.whipple]
equation = "whipple-1993"
[shots]
file = "shots.csv"
[shots.columns]
diameter = "d"
bumper_thickness = "tb"
wall_thickness = "tw"
wall_yield_strength = "sy"
"#;

/// The first shield stops 0.861 cm, and the thin one 0.400 cm.
const SHOTS: &str = "\u{feff}d,density,angle,velocity,tb,bumper_density,spacing,tw,sy,result
cm,g/cm3,deg,km/s,in,g/cm3,in,in,ksi,-
0.85,2.8,0,7,0.063,2.8,4,0.188,62,NP
0.87,2.8,0,7,0.063,2.8,4,0.188,62,P
0.87,2.8,0,7,0.063,2.8,4,0.188,62,NP
0.85,2.8,0,7,0.063,2.8,4,0.188,62,P
0.50,2.8,0,7,0.063,2.8,4,0.0595,62,P
0.50,2.8,0,7,0.063,2.8,4,,62,P
0.50,2.8,0,7,0.063,2.8,4,0.188,62,
";

fn trial(shots: &str) -> Trial<'static> {
    Trial::new(&BallisticLimit, STUDY).file("shots.csv", shots)
}

#[test]
fn each_shot_is_judged_by_its_own_shield_and_blanks_are_counted() {
    let outcome = trial(SHOTS).run().unwrap();
    let counts = ["shots", "shots_right", "shots_unsafe", "shots_cautious", "shots_skipped"];
    assert_eq!(counts.map(|name| metric(&outcome, name)), [5.0, 3.0, 1.0, 1.0, 2.0]);
    assert_warns(&outcome, Severity::Hold, "2, from line 8");
    assert_eq!(outcome.table("shots").unwrap().rows[0][0], "line 6".into());
    assert_eq!(outcome.chart("shots").unwrap().series.len(), 2);
}

#[test]
fn shots_by_mass_at_named_shields_are_drawn_on_their_curves() {
    let outcome = example("hubble-shots").run().unwrap();
    assert_eq!(metric(&outcome, "shots"), 32.0);
    let chart = outcome.chart("light_shield.shots.0").unwrap();
    let counts: Vec<usize> = chart.series[1..].iter().map(|series| series.points.len()).collect();
    assert_eq!(counts, [2, 13]);
}

#[test]
fn a_wrong_cell_is_refused_at_its_line() {
    assert_refused(&trial(&SHOTS.replacen("62,NP", "62,maybe", 1)), "shots.csv:3: `maybe` is not");
    assert_refused(&trial(&SHOTS.replacen(",0,7", ",90,7", 1)), "below 90 deg");
    assert_refused(&trial(&SHOTS.replace("spacing", "gap")), "spacing` is missing");
}
