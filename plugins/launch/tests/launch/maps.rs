//! Maps against the risk at places, which is computed another way.

use std::f64::consts::PI;

use standoff_core::Trial;

use crate::common::*;

/// The worst relative error over a sample of the nodes above 1e-9, on every grid of the first map.
fn worst_error(study: &Trial) -> f64 {
    ratios(study, 0.9e-9).iter().map(|ratio| (ratio - 1.0).abs()).fold(0.0, f64::max)
}

/// The map over the exact risk, at a sample of its nodes above `floor`.
fn ratios(study: &Trial, floor: f64) -> Vec<f64> {
    let map = study.run().unwrap().maps.remove(0);
    let mut sample = Vec::new();
    for grid in &map.grids {
        let nodes = grid.y().nodes().flat_map(|y| grid.x().nodes().map(move |x| (x, y)));
        let above: Vec<_> = nodes.zip(grid.values()).filter(|(_, value)| **value > floor).collect();
        sample.extend(
            above.iter().step_by((above.len() / 1500) | 1).map(|(at, value)| (*at, **value)),
        );
    }
    assert!(sample.len() > 100);
    let (points, values): (Vec<_>, Vec<_>) = sample.into_iter().unzip();
    risks(study, &points).iter().zip(values).map(|(exact, value)| value / exact).collect()
}

#[test]
fn a_map_is_within_a_fifth_of_a_per_cent_above_1e_9() {
    let toxic = || example("launch-toxic").with("map.cells=128");
    let studies = [
        ("toxic", example("launch-toxic")),
        ("certain failure", toxic().with("vehicle.failure_probability=1")),
        ("dodecagon", toxic().with("toxic.vertices=12")),
        ("breeze", toxic().with("wind.speed=0.3 m/s; wind.from=30 deg")),
        ("along the track", toxic().with("wind.from=10 deg")),
        ("circle", toxic().with("toxic.zone=circle")),
        ("gale", toxic().with("wind.speed=25 m/s; wind.from=100 deg")),
        ("union", toxic().with("blast.tnt_fraction=1.5")),
        ("sector", toxic().with("wind.sector=['20 deg', '110 deg']")),
        ("puff", toxic().with("toxic.zone=puff; toxic.mixture_ratio=2.6; blast.tnt_fraction=0.1")),
        (
            "raised puff",
            toxic().with("toxic.zone=puff; toxic.dose=500 mg*min/m^3; toxic.release_height=40 m"),
        ),
        ("hook", toxic().function("toxic.zone", scaled_zone(HOOK))),
        (
            "capped",
            standing(300.0).with(
                "failure.fall.fragments=3000; failure.fall.casualty_area=1000 m^2; map.cells=100",
            ),
        ),
        ("wide", standing(5e4).with("map.cells=64")),
    ];
    let errors = studies.map(|(name, study)| (name, worst_error(&study)));
    assert!(errors.iter().all(|(_, error)| *error < 2e-3), "{errors:?}");
}

#[test]
fn the_map_of_a_rose_is_close_to_the_mean_of_its_winds() {
    let ratios = ratios(&example("launch-rose").unset("population").with("map.cells=64"), 1e-6);
    let least = ratios.iter().copied().fold(f64::MAX, f64::min);
    let most = ratios.iter().copied().fold(0.0, f64::max);
    assert!(least > 0.99 && most < 1.06, "{least} to {most}");
}

#[test]
fn the_danger_area_of_a_sure_impact_is_its_zone() {
    let area = PI * 800.0 * (800.0 + 2400.0) / 2.0;
    let outcome = standing(0.01).with("vehicle.failure_probability=2e-6").tables();
    assert_near(metric(&outcome, "danger_area"), area, 0.01);
    assert!(outcome.assumptions.iter().any(|text| text.contains("Maps widen")));
}

#[test]
fn the_danger_area_does_not_depend_on_the_map() {
    let cropped = example("launch-toxic")
        .with("map.downrange=['0 km', '2 km']; map.crossrange=['-1 km', '1 km']; map.cells=[5, 3]");
    let cropped = cropped.run().unwrap();
    let whole = example("launch-toxic").run().unwrap();
    assert_eq!(metric(&cropped, "danger_area"), metric(&whole, "danger_area"));
    let grid = &cropped.maps[0].grids[0];
    assert_eq!(grid.x().nodes().collect::<Vec<_>>(), [0.0, 500.0, 1000.0, 1500.0, 2000.0]);
    assert_eq!(grid.y().count(), 3);
}

#[test]
fn the_default_map_holds_the_danger_zone_and_resolves_the_pad() {
    let map = example("launch-toxic").run().unwrap().maps.remove(0);
    let whole = map.grids[0].extent();
    assert!(
        map.contours[0]
            .polygons
            .iter()
            .flat_map(|polygon| &polygon.outer)
            .all(|at| whole.contains(*at))
    );
    assert!(map.grids.last().unwrap().x().step() < 60.0);
}

#[test]
fn each_hazard_has_a_map_and_ships_have_contours() {
    let outcome = example("launch-coast").with("map.cells=32").run().unwrap();
    let names: Vec<&str> = outcome.maps.iter().map(|map| map.name.as_str()).collect();
    assert_eq!(names, ["risk", "toxic", "blast", "debris", "ships"]);
    let levels =
        outcome.maps[4].contours.iter().map(|contour| (contour.level, contour.polygons.is_empty()));
    assert_eq!(levels.collect::<Vec<_>>(), [(1e-6, false), (1e-5, false)]);
    assert!(outcome.maps[0].paths.iter().any(|path| path.label == "coast"));
}

#[test]
fn a_ship_is_hit_by_fragments_that_touch_its_deck() {
    let study = plain("0,0,0,5000,5000,0\n100,0,0,5000,5000,0").with(
        "failure.fall.fragments=10; failure.fall.casualty_area=4 m^2; ship.length=100 m; ship.beam=25 m; \
         map.downrange=['0 m', '1 km']; map.crossrange=['0 m', '1 km']",
    );
    let peak = study.tables().map("ships").unwrap().grids[0].values()[0];
    assert_near(peak, 10.0 * 52.0 * 52.0 / (2.0 * PI * 25e6), 1e-4);
}

#[test]
fn a_vehicle_with_a_count_of_no_fragments_hits_a_ship_whole() {
    let study = plain("0,0,0,5000,5000,0\n100,0,0,5000,5000,0").with(
        "failure.fall.fragments=0; failure.fall.casualty_area=4 m^2; ship.length=100 m; ship.beam=25 m; \
         map.downrange=['0 m', '1 km']; map.crossrange=['0 m', '1 km']",
    );
    let peak = study.tables().map("ships").unwrap().grids[0].values()[0];
    assert_near(peak, 2500.0 / (2.0 * PI * 25e6), 2e-3);
}
