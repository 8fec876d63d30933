//! The clouds of `toxic-cloud` as zones of `launch`.

use standoff_core::Trial;

use crate::common::*;
use crate::flown::{PIECES, doubts, flying, rows};

const WEATHER: &str =
    "wind={ from='180 deg', speed='5 m/s', stability='D', temperature='20 degC' }";

/// Half of its failures land at the pad with 10 t, and half far to the right with 100 t.
fn launch(toxic: &str) -> Trial<'static> {
    let rows = "0,0,90000,1,1,100\n50,0,90000,1,1,100\n50.001,0,0,1,1,10\n100,0,0,1,1,10";
    plain(rows).with(WEATHER).unset("toxic").set(format!("toxic={{ {toxic} }}"))
}

#[test]
fn the_zone_of_each_impact_is_that_of_its_own_release() {
    for (toxic, release, dispersion, excess) in [
        ("zone='plume'", "mass='1 t'", "plume", 0.005),
        ("zone='puff', dispersion='dense'", "mass='1 t'", "dense", 0.005),
        ("dispersion='plume', release_height='20 m'", "mass='1 t', height='20 m'", "plume", 0.005),
        ("zone='plume', heat='0.001 MJ/kg'", "mass='1 t', heat='10 MJ'", "plume", 0.005),
        // A small pool is taken to last as long as the largest.
        ("zone='plume', released_fraction=0, spilled_fraction=0.1", "spilled='1 t'", "plume", 0.1),
    ] {
        let alone = released(&format!("substance='UDMH', {release}"))
            .set(format!("toxic.dispersion={dispersion}"));
        let reach = metric(&alone.metrics(), "distance");
        let found = risks(
            &launch(toxic).with("release.substance=UDMH"),
            &[(0.995 * reach, 0.0), ((1.0 + excess) * reach, 0.0)],
        );
        assert!(
            (found[0] - 0.5).abs() < 0.01 && found[1] < 0.01,
            "{toxic} at {reach} m: {found:?}"
        );
    }
}

#[test]
fn the_exposures_to_a_fuel_and_an_oxidiser_add() {
    // In a minute's cloud both are held to their levels for ten minutes, in mg/m^3.
    let level = 24.45_f64.recip() / (0.25 / (18.0 * 60.1) + 0.75 / (20.0 * 46.01));
    let alone = released("mass='1 t'")
        .with(&format!("toxic.dispersion=plume; toxic.concentration={level} mg/m^3"));
    let reach = metric(&alone.metrics(), "distance");
    let found = risks(
        &launch("zone='plume', mixture_ratio=3"),
        &[(0.995 * reach, 0.0), (1.005 * reach, 0.0)],
    );
    assert!((found[0] - 0.5).abs() < 0.01 && found[1] < 0.01, "{found:?}");
}

#[test]
fn a_launch_tries_the_other_methods_and_doubts_a_hot_cloud() {
    let study = launch("zone='plume', mixture_ratio=3");
    let beyond = at_points(study.clone(), &[(5000.0, 0.0)]).metrics();
    assert_eq!(metric(&beyond, "max_individual_risk"), 0.0);
    assert!(bad_case(&beyond, "methods-disagree", "max_individual_risk") > 0.4);
    assert!(doubts(&study.clone().with("toxic.heat=1 MJ/kg").metrics()).contains("hot-cloud"));
    assert_refused(&launch("zone='circle', spilled_fraction=0.5"), "only a cloud");
    assert_refused(&study.clone().with("toxic.dispersion=puff"), "toxic.zone is `plume`");
    assert_refused(&study.clone().with("release.substance=NTO"), "one substance");
    assert_refused(
        &study.clone().with("toxic.spilled_fraction=0.1; release.duration=1 h"),
        "pools or of the vapour",
    );
    assert_refused(&launch("zone='plume'"), "what its cloud is of");
    assert_refused(&study.clone().with("toxic.spilled_fraction=0.95"), "more than all");
    assert_refused(
        &study.with("toxic.zone=puff; toxic.spilled_fraction=0.1"),
        "does not give a puff",
    );
}

#[test]
fn a_place_that_each_doubt_misses_is_tried_with_them_all() {
    let at = |point| at_points(launch("zone='puff', mixture_ratio=3"), &[point]).metrics();
    let far = at((4500.0, 0.0));
    assert!(["casualty-threshold", "methods-disagree"].iter().all(|code| bad_case(
        &far,
        code,
        "max_individual_risk"
    ) == 0.0));
    assert!(bad_case(&far, "toxic-doubts-together", "max_individual_risk") > 0.4);
    let beside = at((200.0, 120.0));
    assert!(metric(&beside, "max_individual_risk") < 1e-8);
    assert_near(bad_case(&beside, "methods-disagree", "max_individual_risk"), 0.5, 0.01);
}

#[test]
fn a_raised_vapour_comes_down_beyond_the_zone_of_its_pool() {
    let vapour = launch("zone='plume', release_height='60 m', released_fraction=0.9")
        .with("release.substance=MMH");
    assert_near(risk_at(&vapour, 5000.0, 0.0), 0.5, 0.01);
    assert_near(risk_at(&vapour.with("toxic.spilled_fraction=0.0001"), 5000.0, 0.0), 0.5, 0.01);
}

#[test]
fn tanks_that_may_land_together_are_tried_as_one() {
    let flight = rows(30, |time, [downrange, height]| format!("{time},{downrange},{height},8"));
    let with_tanks = |count: f64| {
        let pieces =
            format!("{PIECES},propellant_share\ntank,{count},900,3,500,0,{}\n", 1.0 / count);
        let study = flying().file(
            "flight.csv",
            format!("time [s],downrange [m],altitude [m],propellant [t]\n{flight}"),
        );
        let study = study
            .file("pieces.csv", pieces)
            .with(WEATHER)
            .with("toxic.zone=plume; release.substance=NTO");
        at_points(study, &[(500.0, -2000.0)]).metrics()
    };
    let whole = metric(&with_tanks(1.0), "max_individual_risk");
    let apart = with_tanks(8.0);
    assert!(metric(&apart, "max_individual_risk") < whole / 10.0);
    assert_near(bad_case(&apart, "tanks-together", "max_individual_risk"), whole, 0.05);
}

#[test]
fn the_weather_that_a_study_overrides_is_tried_with_the_other_doubts() {
    let pool = launch("zone='plume', released_fraction=0, spilled_fraction=1")
        .with("release.substance=hydrazine; release.sunlight=0 W/m^2")
        .with("wind={ file='wind.txt', stability='D', mixing_height='800 m' }")
        .file("wind.txt", "XPAD 201755Z 18008KT 10SM OVC010 38/15 A3004\n");
    let together = |study: Trial, downwind: f64| {
        let outcome = at_points(study, &[(downwind, 0.0)]).metrics();
        bad_case(&outcome, "toxic-doubts-together", "max_individual_risk")
    };
    let cold = pool.clone().with("wind.temperature=5 degC");
    for downwind in [1000.0, 1500.0, 2000.0, 3000.0] {
        assert_eq!(together(cold.clone(), downwind), together(pool.clone(), downwind));
    }
    assert!(together(cold, 1000.0) > 0.4);
}
