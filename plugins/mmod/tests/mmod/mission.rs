//! The Moon, repairs, and the choices of `nasa-91`.

use standoff_core::Trial;

use crate::support::*;

fn module() -> Trial<'static> {
    example("iss-module").unset("sampling")
}

fn debris(trial: &Trial<'_>) -> f64 {
    value(trial, "penetrations_debris")
}

fn on_moon() -> Trial<'static> {
    let cube = example("cube").set("sampling.samples=60000").unset("mission").unset("debris");
    cube.set("mission={ body = 'moon', surface = true, duration = '1 yr' }")
        .set("debris.environment=secondary-ejecta")
}

#[test]
fn on_the_ground_a_wall_gets_half_of_what_a_roof_does_and_a_floor_nothing() {
    let outcome = on_moon().set("sampling.samples=600000").run().unwrap();
    let [roof, wall, floor] =
        ["zenith", "port", "nadir"].map(|face| penetrations(&outcome, &format!("cube.{face}")));
    assert_near(wall[1], roof[1] / 2.0, 0.01);
    assert_near(wall[0], roof[0] / 2.0, 0.01);
    assert_eq!(floor, [0.0; 2]);
}

#[test]
fn secondary_ejecta_add_up_to_the_three_published_terms() {
    let grams = std::f64::consts::FRAC_PI_6 * 1e-6 * 2.5;
    let terms: f64 = [-10.79, -11.88, -13.41].map(|term| 10_f64.powf(term)).iter().sum();
    let outcome = on_moon().set("debris.density=2.5 g/cm^3").run().unwrap();
    assert_near(
        penetrations(&outcome, "cube.zenith")[0],
        terms * grams.powf(-1.2) * 3.15576e7,
        0.01,
    );
}

#[test]
fn the_moon_takes_no_environment_of_the_earth_and_misses_no_ejecta() {
    assert_refused(&on_moon().set("debris.environment=nasa-91"), "the mission is at the Moon");
    assert_refused(&on_moon().set("mission.body=earth"), "surface");
    assert_raises(&on_moon().set("debris.environment=none"), "ejecta-left-out");
    assert_raises(
        &in_debris(on_moon(), "cells", &cell_table(&["0,90,0,10,1,2,2.8"])),
        "ejecta-left-out",
    );
}

#[test]
fn a_repair_starts_the_tolerated_count_again() {
    let steady = cell_table(&["-0.1,0.1,-0.1,0.1,9,11,2.8"]);
    let plate =
        scene(&[("a", "shape = 'plate', size = ['1 m', '1 m'], axis = [1, 0, 0], tolerated = 1")]);
    let plate = in_debris(plate, "cells", &steady).set("mission.duration=2.5 yr");
    let at_most_one = |expected: f64| (-expected).exp() * (1.0 + expected);
    assert_near(value(&plate, "pnp"), at_most_one(2.5), 1e-3);
    let mended = plate.set("mission.repair_interval=1 yr");
    assert_near(value(&mended, "pnp"), at_most_one(1.0).powi(2) * at_most_one(0.5), 1e-3);
    assert_near(value(&mended.set("part.a.tolerated=0"), "pnp"), (-2.5_f64).exp(), 1e-3);
}

#[test]
fn a_solar_flux_by_year_is_the_sum_of_its_years() {
    let year = |start: u32, flux: u32| {
        debris(
            &module()
                .set(format!("mission={{ start = {start}-01-01, duration = '1 yr' }}"))
                .set(format!("debris.solar_flux={flux} sfu")),
        )
    };
    let varying =
        module().unset("debris.solar_flux").set("debris.solar_flux_by_year=['70 sfu', '200 sfu']");
    let two_years = varying.clone().set("mission={ start = 2000-01-01, duration = '2 yr' }");
    assert_near(debris(&two_years), year(2000, 70) + year(2001, 200), 1e-6);
    assert_refused(&varying.set("mission.duration=3 yr"), "2 of the mission's 3 years");
}

#[test]
fn slower_growth_and_avoiding_small_objects_are_doubted() {
    let slow = module().set("debris.growth.fragments=0 %");
    assert!(debris(&slow) < 0.9 * debris(&module()));
    assert_raises(&slow, "slow-growth");
    assert_raises(&module().set("debris.avoided_above=2 cm"), "avoidance");
}

#[test]
fn avoidance_takes_away_just_the_flux_above_its_size() {
    let plate = scene(&[("a", "effective_area = { debris = '1 m^2', meteoroids = '1 m^2' }")]);
    let above = |size: &str| plate.clone().set(format!("shield.count.diameter={size}"));
    let avoiding = |size: &str| debris(&above(size).set("debris.avoided_above=10 cm"));
    assert_near(avoiding("3 cm"), debris(&above("3 cm")) - debris(&above("10 cm")), 1e-9);
    assert_eq!(avoiding("20 cm"), 0.0);
}

#[test]
fn a_mission_today_is_tried_at_the_speeds_of_mem() {
    assert_raises(
        &module().set("mission={ start = 2018-01-01, duration = '5 yr' }"),
        "slow-meteoroids",
    );
    assert!(!codes(&module()).contains(&"slow-meteoroids".to_owned()));
}

#[test]
fn avoidance_takes_nothing_off_a_flux_that_ends_below_its_size() {
    let short = cell_table(&["-1,1,-1,1,9,11,2.8"]).replace("1e4,1e-10", "10,1e-4");
    let plate = scene(&[("a", "shape = 'plate', size = ['1 m', '1 m'], axis = [1, 0, 0]")]);
    let plate = in_debris(plate, "cells", &short).set("shield.count.diameter=2 cm");
    assert_near(debris(&plate.set("debris.avoided_above=10 cm")), 1e-4, 1e-3);
}
