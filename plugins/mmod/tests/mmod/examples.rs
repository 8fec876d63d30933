//! What holds for every example, and the validation checks.

use standoff_core::Trial;
use standoff_core::inputs::Usage;
use standoff_core::outcome::Cell;

use crate::support::*;

#[test]
fn every_validation_check_holds() {
    let checks = MODELS.into_iter().flat_map(|model| model.validate().unwrap());
    let failed: Vec<_> =
        checks.filter(|check| !check.holds()).map(|c| (c.name, c.ours.si())).collect();
    assert!(failed.is_empty(), "{failed:?}");
}

#[test]
fn every_example_gives_declared_finite_results_whatever_the_scope() {
    for model in MODELS {
        for example in model.built_in_examples() {
            let trial = Trial::example(model, &example);
            let outcome = trial.run().unwrap();
            assert_eq!(outcome.metrics, metrics(&trial).metrics, "{}", example.name);
            for metric in &outcome.metrics {
                assert!(model.metric_specs().iter().any(|spec| spec.name == metric.name));
                assert!(metric.value.si().is_finite(), "{}", metric.name);
            }
            let mut cells = outcome.tables.iter().flat_map(|table| table.rows.iter().flatten());
            assert!(cells.all(|cell| !matches!(cell, Cell::Number(n) if !n.is_finite())));
        }
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let trial = example("smallsat").set("sampling.samples=20000");
        // Maps hold NaN, which equals nothing.
        format!("{:?}", pool.install(|| trial.run().unwrap()))
    };
    assert!(on(1) == on(5));
}

#[test]
fn a_shield_that_no_part_has_is_shown_as_unused() {
    let inputs = example("iss-module").unset("sampling").inputs().unwrap();
    assert!(MODELS[0].prepare(&inputs).is_ok());
    let unused = inputs.readings().into_iter().filter(|reading| reading.usage == Usage::Unused);
    let unused: Vec<String> = unused.map(|reading| reading.key).collect();
    assert!(unused.len() == 8 && unused.iter().all(|key| key.starts_with("shield.stuffed.")));
}
