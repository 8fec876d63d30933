//! The puff of `toxic-cloud`.

use std::f64::consts::{PI, TAU};

use standoff_core::Outcome;

use crate::common::*;

fn cloud(changes: &str) -> Outcome {
    example("toxic-cloud").with(changes).run().unwrap()
}

#[test]
fn the_example_matches_its_reference() {
    let cases = [
        ("", [2407.72, 1.8758, 0.164041]),
        ("wind.stability=B; receptor.crosswind=60 m", [581.932, 0.0699582, 0.00262197]),
        ("toxic.ground_reflection=false; toxic.exposure=5 min", [1186.04, 0.937899, 0.0820205]),
    ];
    for (changes, expected) in cases {
        let outcome = cloud(changes);
        for (name, expected) in ["distance", "receptor_dose", "receptor_peak"].iter().zip(expected)
        {
            assert_near(metric(&outcome, name), expected, 1e-5);
        }
    }
}

#[test]
fn the_dose_is_the_area_under_the_concentration() {
    let outcome = cloud("receptor.crosswind=20 m; release.height=10 m");
    let points = &outcome.chart("concentration").unwrap().series[0].points;
    let area: f64 =
        points.windows(2).map(|pair| (pair[1].x - pair[0].x) * pair[0].y.midpoint(pair[1].y)).sum();
    assert_near(area, metric(&outcome, "receptor_dose"), 1e-5);
}

#[test]
fn height_lowers_the_dose_and_a_low_lid_mixes_it_evenly() {
    let dose = |changes: &str| metric(&cloud(changes), "receptor_dose");
    let across = 0.06 * 500_f64.powf(0.92);
    let up = 0.15 * 500_f64.powf(0.7);
    assert_near(dose("release.height=20 m") / dose(""), (-0.5 * (20.0 / up).powi(2)).exp(), 1e-9);
    // The two lids are either side of where the images give way to even mixing.
    for lid in [5.0, 7.0] {
        assert_near(
            dose(&format!("wind.mixing_height={lid} m")),
            5000.0 / (TAU.sqrt() * across * lid * 4.0),
            1e-4,
        );
    }
    assert_near(dose("wind.mixing_height=500 m"), dose(""), 1e-12);
    assert_eq!(metric(&cloud("release.height=900 m"), "distance"), 0.0);
    assert_refused(
        &example("toxic-cloud").with("release.height=90 m; wind.mixing_height=50 m"),
        "above it",
    );
}

#[test]
fn guideline_levels_use_the_molar_mass_of_nitrogen_dioxide() {
    let study = example("toxic-cloud").unset("toxic.dose");
    let outcome = study
        .clone()
        .with("release.substance=NTO; toxic.threshold=aegl-2; toxic.averaging=30 min")
        .run()
        .unwrap();
    let dose: standoff_core::units::Dose =
        outcome.table("zones").unwrap().value("AEGL-2", "dose").unwrap();
    assert_near(dose.si(), 15.0 * 46.01 / 24.45 * 1e-6 * 1800.0, 1e-9);
    assert_refused(&study.with("release.substance=MMH"), "no lethal dose");
}

#[test]
fn without_a_class_the_worst_possible_is_used_and_named() {
    for (speed, class) in [(2, "F"), (4, "E"), (9, "D")] {
        let outcome = example("toxic-cloud")
            .unset("wind.stability")
            .set(format!("wind.speed={speed} m/s"))
            .metrics();
        let given = cloud(&format!("wind.speed={speed} m/s; wind.stability={class}"));
        assert_eq!(metric(&outcome, "distance"), metric(&given, "distance"));
        assert!(warns(&outcome, &format!("class {class}")));
    }
}

#[test]
fn a_calm_is_one_metre_a_second_in_every_direction() {
    let calm = cloud("wind.speed=0.2 m/s; receptor.downwind=-500 m");
    let light = cloud("wind.speed=1 m/s");
    assert_near(metric(&calm, "receptor_dose"), metric(&light, "receptor_dose"), 1e-9);
    assert_near(metric(&calm, "zone_area"), PI * metric(&light, "distance").powi(2), 1e-4);
    assert!(warns(&calm, "below 1 m/s") && !warns(&light, "below 1 m/s"));
}

#[test]
fn a_sector_brings_the_puff_to_a_receptor_within_it() {
    let dose = |sector| {
        metric(
            &cloud(&format!(
                "receptor.downwind=400 m; receptor.crosswind=300 m; wind.sector={sector}"
            )),
            "receptor_dose",
        )
    };
    assert_near(dose("['270 deg', '310 deg']"), metric(&cloud(""), "receptor_dose"), 1e-9);
    assert!(dose("['230 deg', '270 deg']") < 1e-9);
}

#[test]
fn distances_beyond_the_fits_are_warned_of() {
    assert!(cloud("").warnings.is_empty());
    assert!(warns(&cloud("release.mass=500 t"), "outside the puff fits"));
    assert!(warns(&cloud("receptor.downwind=50 m"), "within 100 m"));
}
