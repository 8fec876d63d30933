//! Each mistake is refused with its place and its cause.

use crate::common::*;

#[test]
fn wrong_values_are_refused() {
    for (change, cause) in [
        ("wind.speed=4 kg", "wind.speed"),
        ("wind.speed=4", "has no unit"),
        ("wind.speed=-1 m/s", "out of bounds"),
        ("wind.sped=4 m/s", "did you mean `wind.speed`"),
        ("vehicle.failure_probability=1.5", "out of bounds"),
        ("vehicle.failure_probability=nan", "vehicle.failure_probability"),
        ("failure.loss_of_control.impacts=lost.csv", "cannot read lost.csv"),
        ("failure.loss_of_control.shutdown_blocked_until=70 s", "ends earlier"),
        ("failure.loss_of_control.fragments=3", "casualty_area` is missing"),
        (
            "failure.other.share=0.1; failure.other.impacts=impacts-controlled.csv",
            "sum to 1.1 at 0 s",
        ),
        ("toxic.zone=none", "no hazard"),
        ("toxic.vertices=2", "out of bounds"),
        ("blast.overpressure=2 psi", "tnt_fraction` is missing"),
        ("map.downrange=['5 km', '1 km']", "does not rise"),
        ("map.cells=100000", "out of bounds"),
    ] {
        assert_refused(&example("launch-toxic").with(change), cause);
    }
    assert_refused(&example("launch-toxic").unset("failure"), "no failure mode");
}

#[test]
fn wrong_tables_are_refused_at_their_line() {
    for (rows, cause) in [
        (
            "0,0,0,10,10,1\n9,0,0,-10,10,1",
            "impacts.csv:3: column `sigma_downrange`: -10 is out of bounds",
        ),
        ("5,0,0,10,10,1\n5,0,0,10,10,1", "impacts.csv:3: times are out of order"),
        ("0,0,0,10,10,1\n9,0,0,10,10,", "impacts.csv:3: column `propellant`: a value is missing"),
        ("0,0,0,10,10,1\n9,NaN,0,10,10,1", "impacts.csv:3"),
        ("0,0,0,10,10,1\n9,1e300,0,10,10,1", "impacts.csv:3: a distance"),
        ("0,0,0,1e-300,10,1\n9,0,0,10,10,1", "impacts.csv:2: a standard deviation"),
        ("0,0,0,10,10,1", "1 row"),
        ("200,0,0,10,10,1\n300,0,0,10,10,1", "starts after the stage ends"),
        ("", "impacts.csv"),
    ] {
        assert_refused(&plain(rows), cause);
    }
}

#[test]
fn every_mistake_is_reported_at_once() {
    let study = plain("0,0,0,-1,1,1\n9,0,0,1,1,1")
        .with("wind.speed=4; site.azimuth=north")
        .file("places.csv", "name\nFarm\n");
    for cause in ["sigma_downrange", "wind.speed", "site.azimuth", "no column `population`"] {
        assert_refused(&study, cause);
    }
}

#[test]
fn modes_may_each_take_all_the_failures_of_their_own_time() {
    let outcome = example("launch-coast").metrics();
    assert_eq!(metric(&outcome, "unmodelled_failure_share"), 0.0);
    assert!(is_sound(&outcome), "{:?}", outcome.warnings);
    assert!(warns(&example("launch-toxic").metrics(), "35.1 % of failures"));
}
