use std::f64::consts::PI;

use standoff_core::Trial;
use standoff_core::outcome::Point;
use standoff_core::outcome::Severity::{Caution, Hold};
use standoff_core::units::Length;
use standoff_lunar::LunarEjecta;

use crate::{assert_near, assert_refused, run, says, si};

fn apollo(settings: &str) -> Trial<'static> {
    crate::apollo(&LunarEjecta, settings)
}

/// One charge whose soil flies 5,000 m.
fn shot(distance: f64) -> Trial<'static> {
    let study = "body.gravity = '2 m/s^2'
        target = { width = '1 m', height = '1 m' }
        charge.a = { mass = '1 lb', ejecta_speed = '100 m/s', case_hit_probability = 0 }";
    Trial::new(&LunarEjecta, study).set(format!("charge.a.distance={distance} m"))
}

#[test]
fn corrected_is_the_default_and_each_method_names_the_other() {
    let published = run(&apollo(""));
    let corrected = run(&apollo("").unset("method"));
    assert_near(si(&published, "orbiter_hits"), 7.04348e-9, 1e-5);
    assert_near(si(&corrected, "orbiter_hits"), 1.70865e-8, 1e-5);
    assert!(says(&published, Hold, "1.71e-8, not 7.04e-9: the paper lifts"));
    assert!(corrected.assumptions.iter().any(|text| text.contains("would be 7.04e-9")));
    assert!(corrected.warnings.iter().all(|warning| warning.code != "as-published"));
}

#[test]
fn terrain_stops_the_low_soil() {
    assert_near(si(&run(&apollo("")), "target_soil_hits"), 0.0555144, 1e-5);
    assert_near(si(&run(&apollo("target.horizon=5 deg")), "target_soil_hits"), 0.00240522, 1e-5);
    assert_eq!(si(&run(&apollo("target.horizon=90 deg")), "target_soil_hits"), 0.0);
}

#[test]
fn escaping_fragments_cross_the_orbit_once() {
    let hits = |speed: &str| {
        si(&run(&apollo(&format!("method=corrected;fragments.speed={speed}"))), "orbiter_hits")
    };
    let once = 21_306.0 * 326.2 / (4.0 * PI * (5_796_473.0f64 + 370_500.0).powi(2));
    assert_near(hits("2500 m/s"), once, 1e-12);
    assert_near(hits("2300 m/s"), 2.0 * once, 1e-12);
}

#[test]
fn a_target_out_of_range_gets_no_soil_unless_the_ground_curves_it_in() {
    let outcome = run(&shot(5100.0));
    assert_eq!(si(&outcome, "target_hits"), 0.0);
    assert!(says(&outcome, Caution, "Out of soil range") && !says(&outcome, Hold, ""));
    assert!(says(&run(&shot(5100.0).set("body.radius=20 km")), Hold, "curved ground"));
}

#[test]
fn soil_that_cannot_clear_the_top_still_strikes_the_side() {
    let span = PI / 2.0 - (4999.5f64 / 5000.0).asin();
    let particles = 0.4 * 0.3048f64.powi(3) * 1200.0 / 0.000_453_592_37;
    let expected = particles * span / (PI / 2.0) / (2.0 * PI * 4999.5);
    assert_near(si(&run(&shot(4999.5)), "target_soil_hits"), expected, 1e-9);
}

#[test]
fn the_safe_distance_meets_the_limit_and_lies_beyond_the_ring_at_full_range() {
    let safe = |limit: f64| {
        si(&run(&shot(100.0).set(format!("target.safe_probability={limit}"))), "safe_distance")
    };
    let chance = |distance: f64| si(&run(&shot(distance)), "target_hit_probability");
    assert_near(chance(safe(0.05)), 0.05, 1e-9);
    // The chance is under 1 % at 1 km, and over it again in the last metres of the range.
    assert!(chance(1000.0) < 0.01 && chance(4999.0) > 0.01);
    assert!((4999.0..5000.0).contains(&safe(0.01)));
    assert_near(chance(safe(0.01)), 0.01, 1e-6);
}

#[test]
fn the_map_places_charges_by_bearing_and_never_understates() {
    let outcome = run(&shot(1000.0).set("charge.a.bearing=90 deg"));
    let map = outcome.map("ground").unwrap();
    assert!(map.markers[1].at.x.abs() < 1e-9 && map.markers[1].at.y == 1000.0);
    assert_eq!(map.markers[0].value, Some(si(&outcome, "target_hit_probability")));
    for distance in [30.0, 700.0, 3000.0, 4999.0] {
        let shown = outcome
            .map("reach")
            .unwrap()
            .value_near(Point { x: 0.6 * distance, y: 1000.0 - 0.8 * distance })
            .unwrap();
        assert!(shown >= si(&run(&shot(distance)), "target_hit_probability"), "{distance}");
    }
    let alone: Length = outcome.table("charges").unwrap().value("a", "safe_distance").unwrap();
    assert_eq!(alone.si(), si(&outcome, "safe_distance"));
}

#[test]
fn what_is_left_out_forbids_a_go() {
    assert!(says(&run(&apollo("").unset("charge.six.case_hit_probability")), Hold, "for six"));
    let asteroid = apollo("body.radius=8 km;body.gravity=0.006 m/s^2;orbiter.altitude=30 km");
    assert!(says(&run(&asteroid), Hold, "Soil also reaches the orbiter"));
}

#[test]
fn either_the_orbiter_or_the_target_may_be_absent() {
    let no_target = run(&apollo("").unset("target"));
    let no_orbiter = run(&apollo("").unset("orbiter"));
    assert!(no_target.metric("target_hits").is_err() && no_target.metric("orbiter_hits").is_ok());
    assert!(no_orbiter.metric("target_hits").is_ok() && no_orbiter.metric("orbiter_hits").is_err());
    assert_refused(&apollo("").unset("target").unset("orbiter"), "nothing for the charges to hit");
}

#[test]
fn impossible_input_is_refused() {
    assert_refused(&apollo("").unset("charge"), "there are 0 kinds");
    assert_refused(&apollo("charge.six.distance=0 m"), "out of bounds");
    assert_refused(&apollo("fragments.mass=3 lb"), "lighter than one of its fragments");
    assert_refused(&apollo("charge.new.mass=1 lb"), "`charge.new.distance` is missing");
    assert_refused(
        &apollo("soil.mound_speed=2 km/s").unset("charge.six.ejecta_speed"),
        "faster than the gas",
    );
}

#[test]
fn the_published_threshold_is_the_papers_and_says_what_the_hits_use() {
    let outcome = run(&apollo("").set("orbiter.altitude=60 nmi"));
    let threshold = outcome.metric("threshold_speed").unwrap();
    assert!((threshold.value.si() - 602.0).abs() < 1.5, "{threshold:?}");
    assert!(threshold.note.as_ref().unwrap().contains("the hits use 14"));
}
