//! Shapes, shadows and the error of sampling.

use std::f64::consts::PI;

use standoff_core::outcome::{Point, Severity};
use standoff_core::{Context, Trial};

use crate::support::*;

const CUBE: &str = "shape = 'box', size = ['1 m', '1 m', '1 m']";

/// Debris of 0.1 mm and more on one square metre of tumbling plate.
fn plate_debris() -> f64 {
    let plate = scene(&[("plate", "effective_area = { debris = '1 m^2', meteoroids = '1 m^2' }")]);
    value(&plate, "penetrations_debris")
}

#[test]
fn the_faces_of_a_cube_match_a_quadrature() {
    let outcome = example("cube").run().unwrap();
    for (face, debris, meteoroids) in [
        ("ram", 2.35066, 8.20372),
        ("wake", 0.0, 0.927775),
        ("port", 1.08618, 3.60448),
        ("zenith", 0.0, 5.16113),
        ("nadir", 0.0, 0.549675),
    ] {
        let found = penetrations(&outcome, &format!("cube.{face}"));
        assert_near(found[0], debris, 2e-3);
        assert_near(found[1], meteoroids, 2e-3);
    }
}

#[test]
fn the_iss_cylinder_matches_a_quadrature() {
    let outcome = metrics(&example("iss-cylinder"));
    assert_near(metric(&outcome, "penetrations_debris"), 0.0127278, 2e-3);
    assert_near(metric(&outcome, "penetrations_meteoroids"), 0.000640143, 2e-3);
}

#[test]
fn a_tumbling_convex_shape_is_struck_in_proportion_to_its_surface() {
    for (keys, surface) in [
        ("shape = 'box', size = ['1 m', '2 m', '3 m'], yaw = '20 deg'", 22.0),
        ("shape = 'sphere', diameter = '2 m'", 4.0 * PI),
        ("shape = 'cylinder', diameter = '1 m', length = '3 m', axis = [1, 1, 1]", 3.5 * PI),
        ("shape = 'plate', size = ['1 m', '2 m']", 4.0),
        ("shape = 'plate', diameter = '2 m', axis = [-1, 0, 0]", 2.0 * PI),
    ] {
        let trial =
            scene(&[("a", keys)]).set("attitude.tumbling=true").set("sampling.samples=200000");
        assert_near(value(&trial, "penetrations_debris"), surface * plate_debris(), 5e-3);
    }
}

#[test]
fn an_enclosed_part_gets_nothing() {
    let inside = "shape = 'box', size = ['30 cm', '30 cm', '30 cm'], roll = '30 deg'";
    for outside in [CUBE, "shape = 'sphere', diameter = '0.6 m'", "mesh = 'cube.obj', unit = 'm'"] {
        let trial =
            scene(&[("inside", inside), ("outside", outside)]).set("sampling.samples=500000");
        let outcome = trial.run().unwrap();
        assert_eq!(penetrations(&outcome, "inside"), [0.0, 0.0]);
        assert_warns(&outcome, Severity::Hold, "nothing reaches inside");
    }
}

#[test]
fn two_boxes_that_touch_or_overlap_are_one_long_box() {
    let long =
        value(&scene(&[("a", "shape = 'box', size = ['2 m', '1 m', '1 m']")]), "penetrations");
    let ahead = format!("{CUBE}, position = ['1 m', '0 m', '0 m']");
    let across = format!("{CUBE}, position = ['0.4 m', '0 m', '0 m']");
    let parts = [("a", CUBE), ("b", &ahead), ("c", &across)];
    for count in [2, 3] {
        let trial = scene(&parts[..count]).set("sampling.samples=300000");
        assert_near(value(&trial, "penetrations"), long, 4e-3);
    }
}

#[test]
fn a_speck_on_a_large_wall_gets_its_full_share() {
    let wall = "shape = 'box', size = ['20 m', '20 m', '20 m']";
    let speck = "shape = 'plate', size = ['5 mm', '5 mm'], position = ['10 m', '3 m', '1 m']";
    let outcome = scene(&[("wall", wall), ("speck", speck)]).run().unwrap();
    // A plate is open to both sides, but the back of this one faces the inside of the box.
    let [debris, meteoroids] = penetrations(&outcome, "speck");
    assert_near(debris, 2.35066 * 25e-6, 0.01);
    assert_near(meteoroids, 8.20372 * 25e-6, 0.01);
    let dust = speck.replace("5 mm", "0.1 mm");
    assert_warns(&metrics(&scene(&[("wall", wall), ("dust", &dust)])), Severity::Hold, "dust");
}

#[test]
fn a_thin_boom_on_a_large_spacecraft_does_not_shade_itself() {
    let far = "shape = 'sphere', diameter = '0.1 m', position = ['0 m', '100 m', '0 m']";
    let boom = |diameter: &str| {
        let boom = format!("shape = 'cylinder', diameter = '{diameter}', length = '2 m'");
        let trial = scene(&[("boom", &boom), ("far", far)]).set("attitude.tumbling=true");
        trial.set("sampling.samples=200000").run().unwrap()
    };
    let surface = PI * 0.01 * (2.0 + 0.005);
    assert_near(penetrations(&boom("1 cm"), "boom")[0], surface * plate_debris(), 0.01);
    assert_warns(&boom("1 mm"), Severity::Hold, "too fine beside the rest to be traced: boom");
}

#[test]
fn a_screen_takes_what_it_hides_and_need_not_count() {
    let screen = "shape = 'plate', size = ['500 m', '2 m'], position = ['0.6 m', '0 m', '0 m']";
    let trial = scene(&[("cube", CUBE), ("screen", screen)]).set("part.screen.shadow_only=true");
    let outcome = trial.run().unwrap();
    assert!(penetrations(&outcome, "cube")[0] < 1e-3);
    assert_eq!(outcome.table("parts").unwrap().rows.len(), 1);
}

#[test]
fn the_stated_error_covers_the_true_one() {
    let with =
        |samples: u32| metrics(&example("smallsat").set(format!("sampling.samples={samples}")));
    let converged = with(2_000_000);
    let mut misses = Vec::new();
    for samples in (1..=12).map(|step| 9000 * step) {
        let outcome = with(samples);
        for name in ["penetrations_debris", "penetrations_meteoroids", "pnp"] {
            let stated = outcome.metric(name).unwrap().error.unwrap().si();
            misses.push((metric(&outcome, name) - metric(&converged, name)).abs() / stated);
        }
    }
    let worst = misses.iter().copied().fold(0.0, f64::max);
    assert!((0.25..1.0).contains(&worst), "{misses:?}");
    assert_warns(&with(1000), Severity::Caution, "raise sampling.samples");
}

#[test]
fn the_views_and_charts_agree_with_the_integral() {
    let outcome = example("cube").set("sampling.samples=30000").run().unwrap();
    for (view, face) in [("front", "ram"), ("side", "starboard"), ("top", "zenith")] {
        let shown = outcome.map(view).unwrap().value_near(Point { x: 0.1, y: 0.2 }).unwrap();
        assert_near(shown, penetrations(&outcome, &format!("cube.{face}")).iter().sum(), 0.15);
    }
    let sky: f64 = outcome.map("sky").unwrap().grids[0].values().iter().sum();
    assert_near(sky, metric(&outcome, "penetrations"), 1e-9);
    let last = outcome.chart("time").unwrap().series[1].points.last().unwrap().y;
    assert_near(last, 1.0 - metric(&outcome, "pnp_debris"), 1e-9);
}

#[test]
fn the_1986_debris_gives_its_flux_factors() {
    let old = |trial: Trial<'static>| trial.set("debris.environment=hubble-1986");
    let areas = "effective_area = { front = '1 m^2', sides = '2 m^2', meteoroids = '6 m^2' }";
    let [shape, areas] =
        [CUBE, areas].map(|keys| value(&old(scene(&[("a", keys)])), "penetrations_debris"));
    assert_near(shape, areas, 1e-4);
}

#[test]
fn wrong_shapes_are_refused() {
    for (keys, words) in [
        ("shape = 'box', size = ['1 m', '1 m']", "a box has 3 sizes"),
        ("shape = 'sphere', diameter = '1 m', axis = [0, 0, 0]", "points nowhere"),
        ("shape = 'sphere', diameter = '1 m', mesh = 'cube.obj'", "exactly one of"),
        ("shape = 'sphere', diameter = '1 m', shadow_only = true", "no part is at risk"),
    ] {
        assert_refused(&scene(&[("a", keys)]), words);
    }
}

#[test]
fn a_run_can_be_cancelled() {
    let context = Context::new();
    context.cancel();
    assert!(example("smallsat").run_in(&context).unwrap_err().is_cancelled());
}
