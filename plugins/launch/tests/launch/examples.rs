//! The examples and the published figures.

use standoff_core::Model;
use standoff_launch::{DebrisFall, Launch, ToxicCloud};

use crate::common::*;

#[test]
fn every_published_figure_holds() {
    for check in
        [Launch.checks(), DebrisFall.checks(), ToxicCloud.checks()].map(Result::unwrap).concat()
    {
        assert!(check.holds(), "{}: {} against {}", check.name, check.ours, check.expected);
    }
}

#[test]
fn the_toxic_example_keeps_its_headline_figures() {
    let outcome = example("launch-toxic").tables();
    assert_near(metric(&outcome, "expected_casualties"), 8.39796e-3, 3e-4);
    assert_near(metric(&outcome, "danger_area"), 1.03929e9, 5e-3);
    assert_near(metric(&outcome, "unmodelled_failure_share"), 0.351136, 1e-5);
}

#[test]
fn the_examples_have_the_verdicts_that_their_comments_promise() {
    assert_eq!(Launch.examples()[0].name, "launch-flight");
    assert!(!is_go(&example("launch-toxic").metrics()));
    for name in ["launch-flight", "launch-cleared", "launch-coast", "launch-countdown"] {
        let outcome = example(name).metrics();
        assert!(is_go(&outcome), "{name}: {:?}", outcome.metrics);
    }
    assert!(!is_go(&example("launch-coast").with("wind.from=70 deg; wind.speed=12 m/s").metrics()));
}

#[test]
fn every_example_draws_finite_maps_and_has_the_same_metrics_without_them() {
    for example in Launch.examples().iter().map(|known| example(known.name).with("map.cells=32")) {
        let whole = example.run().unwrap();
        let quick = example.metrics();
        assert!(quick.metrics.iter().all(|metric| whole.metrics.contains(metric)));
        let texts = |of: &standoff_core::Outcome| -> Vec<String> {
            of.warnings.iter().map(|warning| warning.text.clone()).collect()
        };
        assert_eq!((&quick.limits, texts(&quick)), (&whole.limits, texts(&whole)));
        assert!(quick.maps.is_empty() && quick.metric("danger_area").is_err());
        let values = whole
            .maps
            .iter()
            .filter(|map| !map.name.starts_with("planned"))
            .flat_map(|map| &map.grids)
            .flat_map(|grid| grid.values());
        assert!(
            values.clone().count() > 0 && values.into_iter().all(|risk| (0.0..=1.0).contains(risk))
        );
    }
}
