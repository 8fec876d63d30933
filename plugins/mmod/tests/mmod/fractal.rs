//! The fractal method.

use standoff_core::outcome::Severity;

use crate::support::*;

#[test]
fn the_closed_form_matches_an_independent_one_and_forbids_a_go() {
    for (shield, debris, meteoroids) in
        [("whipple", 0.0111771, 0.00038985), ("stuffed", 0.00485966, 4.08669e-6)]
    {
        let integral = example("iss-module").set(format!("part.module.shield={shield}"));
        let outcome = metrics(&integral.clone().set("method=fractal"));
        assert_near(metric(&outcome, "penetrations_debris"), debris, 2e-4);
        assert_near(metric(&outcome, "penetrations_meteoroids"), meteoroids, 2e-4);
        assert_eq!(metric(&outcome, "integral_debris"), value(&integral, "penetrations_debris"));
        assert_warns(&outcome, Severity::Hold, "only approximates");
    }
}

#[test]
fn enough_segments_bring_debris_within_two_per_cent() {
    for study in ["iss-module", "iss-cylinder"] {
        for shield in ["whipple", "stuffed"] {
            for segments in [6, 16] {
                let trial = example(study)
                    .set("method=fractal")
                    .set("meteoroids.environment=none")
                    .set("sampling.samples=20000")
                    .set(format!("part.module.shield={shield}"))
                    .set(format!("segments={segments}"));
                let error = value(&trial, "fractal_error_debris");
                assert!(error.abs() < 0.02, "{study} {shield} {segments}: {error}");
            }
        }
    }
}

#[test]
fn a_cylinder_has_both_thermal_plots() {
    let trial = example("iss-cylinder").set("method=fractal").set("sampling.samples=5000");
    let outcome = trial.run().unwrap();
    assert!(outcome.map("module.fractals").is_ok() && outcome.map("module.segments").is_ok());
    assert!(outcome.table("fits").unwrap().row("module.front.debris.limit").is_ok());
}

#[test]
fn with_nothing_to_fit_the_result_is_the_integral() {
    assert_near(value(&example("hubble").set("method=fractal"), "pnp"), 0.900797, 1e-5);
}

#[test]
fn other_geometry_is_refused() {
    assert_refused(&example("cube").set("method=fractal"), "cylinders, not cube");
    let tumbling = example("iss-cylinder").set("attitude.tumbling=true");
    assert_refused(&tumbling.set("method=fractal"), "one fixed attitude");
}

#[test]
fn other_orbits_keep_the_whole_grid_of_speeds() {
    let at = |inclination: &str| {
        example("iss-module")
            .set("method=fractal")
            .set(format!("mission.inclination={inclination}"))
    };
    // Some speeds never occur at 28.5 degrees. The limit is fitted over them all the same.
    assert_near(value(&at("28.5 deg"), "penetrations_debris"), 0.0102782, 2e-4);
    // At 98 degrees the fastest debris is the commonest.
    assert!(value(&at("98 deg").set("segments=8"), "fractal_error_debris").abs() < 0.02);
}
