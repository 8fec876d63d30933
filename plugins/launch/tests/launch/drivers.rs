//! What is said to drive the risk, against the risk at places.

use standoff_core::Context;
use standoff_core::outcome::{Extent, Point};

use crate::common::*;

#[test]
fn the_shares_at_a_spot_are_those_of_the_exact_risk_there() {
    let study = at_points(example("launch-coast").unset("population"), &[(6000.0, 300.0)]);
    let outcome = study.run_in(&Context::new().with_breakdowns()).unwrap();
    let at = Point { x: 6000.0, y: 300.0 };
    let shares = outcome.maps[0].shares_under(Extent { min: at, max: at });
    let [hazard, mode, time] = [0, 1, 2].map(|index| shares[index].1[0]);
    assert_eq!((hazard.label, time.label), ("the toxic zone", "20 to 40 s"));
    let of_mode: f64 = outcome.table("modes").unwrap().value(mode.label, "casualties").unwrap();
    let exact = 100.0 * of_mode / metric(&outcome, "expected_casualties");
    assert!((f64::from(mode.percent) - exact).abs() < 5.0, "{mode:?}, {exact}");
    let driver = outcome.metric("max_individual_risk").unwrap().driver.clone().unwrap();
    assert!(driver.contains(&format!("{} ({} %)", mode.label, mode.percent)), "{driver}");
}

#[test]
fn asking_for_them_changes_no_value() {
    let study = example("launch-cleared").with("map.cells=32");
    let mut explained = study.run_in(&Context::new().with_breakdowns()).unwrap();
    assert_eq!(std::mem::take(&mut explained.maps[0].breakdowns).len(), 3);
    explained.metrics.iter_mut().for_each(|metric| metric.driver = None);
    explained.maps[0].markers.iter_mut().for_each(|marker| marker.worst_at = None);
    assert!(explained == study.run().unwrap());
}

#[test]
fn a_town_is_explained_at_its_worst_spot_and_its_casualties_over_all_of_it() {
    // It stops 1.7 km short of the pad, which its bounding square holds.
    let town = "name,latitude,longitude,population,radius [km]\nTown,28.4,-80.62,10,9\n";
    let study = example("launch-coast").file("coast-places.csv", town);
    let outcome = study.run_in(&Context::new().with_breakdowns()).unwrap();
    let driver = |name: &str| outcome.metric(name).unwrap().driver.clone().unwrap();
    assert!(
        driver("max_individual_risk").contains("at 10 to 20 s"),
        "{}",
        driver("max_individual_risk")
    );
    assert!(
        driver("expected_casualties").contains("at 20 to 40 s"),
        "{}",
        driver("expected_casualties")
    );
}

#[test]
fn cleared_places_are_a_condition_of_the_result() {
    let outcome = example("launch-coast").set("population.cleared=['Dune Park']").metrics();
    assert_eq!(outcome.conditions, ["nobody is at Dune Park"]);
}
