//! The plugin through its public interface.

mod figure;
mod fit;

use standoff_core::{Outcome, Registry, Trial};

fn number(outcome: &Outcome, metric: &str) -> f64 {
    outcome.value(metric).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[track_caller]
fn assert_refused(trial: &Trial, words: &str) {
    let error = trial.run().expect_err("it should be refused").to_string();
    assert!(error.contains(words), "`{words}` is not in: {error}");
}

fn warns(outcome: &Outcome, words: &str) -> bool {
    outcome.warnings.iter().any(|warning| warning.text.contains(words))
}

#[test]
fn every_check_holds_and_every_example_runs() {
    for registered in Registry::new().with(standoff_fractal::register).models() {
        let model = registered.model();
        let failed: Vec<_> = model.validate().unwrap().into_iter().filter(|c| !c.holds()).collect();
        assert!(failed.is_empty(), "{failed:#?}");
        for example in model.built_in_examples() {
            assert!(!Trial::example(model, &example).run().unwrap().charts.is_empty());
        }
    }
}
