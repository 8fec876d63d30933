//! Attitudes and timelines.

use standoff_core::Trial;

use crate::support::*;

fn cube() -> Trial<'static> {
    example("cube").set("sampling.samples=100000")
}

fn face(trial: &Trial<'_>, name: &str) -> [f64; 2] {
    penetrations(&trial.run().unwrap(), &format!("cube.{name}"))
}

#[test]
fn turns_are_right_handed_and_made_in_order() {
    for (turns, forward, down) in [
        ("yaw = '90 deg'", "starboard", "nadir"),
        ("pitch = '90 deg'", "zenith", "ram"),
        ("roll = '90 deg', yaw = '90 deg'", "zenith", "starboard"),
    ] {
        for table in ["attitude", "part.cube"] {
            let outcome = cube().set(format!("{table}={{ {turns} }}")).run().unwrap();
            assert_near(penetrations(&outcome, &format!("cube.{forward}"))[0], 2.35066, 5e-3);
            assert_near(penetrations(&outcome, &format!("cube.{down}"))[1], 0.549675, 0.01);
        }
    }
}

#[test]
fn phases_follow_each_other_while_the_debris_grows() {
    let long = || cube().set("mission.duration=20 yr").set("meteoroids.environment=none");
    let wake = |trial: Trial<'_>| -> f64 {
        let outcome = trial.run().unwrap();
        outcome.table("parts").unwrap().value("cube.wake", "penetrations_debris").unwrap()
    };
    let phases = long()
        .set("attitude.phase.first.duration=12 yr")
        .set("attitude.phase.second={ duration = '50 yr', yaw = '180 deg' }");
    let late = long().set("mission={ start = 2014-01-01, duration = '8 yr' }");
    assert_near(wake(phases), wake(late.set("attitude.yaw=180 deg")), 3e-3);
}

#[test]
fn a_short_timeline_repeats() {
    let timeline = "duration [min],roll [deg],pitch [deg],yaw [deg]\n60,0,0,0\n30,0,0,180\n";
    let trial = cube().file("turns.csv", timeline).set("attitude.timeline=turns.csv");
    assert_near(face(&trial, "ram")[0], 2.35066 * 2.0 / 3.0, 5e-3);
    assert_near(face(&trial, "wake")[1], (8.20372 + 2.0 * 0.927775) / 3.0, 0.01);
}

#[test]
fn an_attitude_given_twice_is_refused() {
    let both = cube().set("attitude.yaw=5 deg").set("attitude.phase.a.duration=1 day");
    assert_refused(&both, "more than one way");
}

#[test]
fn a_face_toward_the_sun_goes_round_the_orbit_unless_the_sun_is_square_to_it() {
    let pointing = |beta: &str| {
        let attitude =
            format!("attitude={{ sun = [0, 0, 1], orbit_normal = [0, 1, 0], beta = [{beta}] }}");
        let trial =
            in_debris(cube().set(attitude), "cells", &cell_table(&["-0.1,0.1,-0.1,0.1,9,11,2.8"]));
        let parts = trial.run().unwrap();
        ["zenith", "port"].map(|face| -> f64 {
            parts
                .table("parts")
                .unwrap()
                .value(&format!("cube.{face}"), "penetrations_debris")
                .unwrap()
        })
    };
    let [sunward, beside] = pointing("'0 deg'");
    assert_near(sunward, std::f64::consts::FRAC_1_PI, 0.01);
    assert!(beside < 1e-3);
    assert_near(pointing("'60 deg'")[0], 0.5 * std::f64::consts::FRAC_1_PI, 0.01);
    assert_near(
        pointing("'-90 deg', '90 deg'")[0],
        2.0 * std::f64::consts::FRAC_1_PI.powi(2),
        0.01,
    );
    assert_raises(
        &cube().set("attitude={ sun = [0, 0, 1], spinning = true }"),
        "sunward-meteoroids",
    );
}
