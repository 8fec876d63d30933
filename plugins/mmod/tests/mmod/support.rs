//! What the tests share.

use standoff_core::{Model, Outcome, Trial};
use standoff_mmod::Mmod;

pub fn example(name: &str) -> Trial<'static> {
    let example = Mmod.examples().into_iter().find(|example| example.name == name);
    Trial::example(&Mmod, &example.unwrap())
}

pub fn metric(outcome: &Outcome, name: &str) -> f64 {
    outcome.metric(name).unwrap().value.si()
}

pub fn value(trial: &Trial<'_>, name: &str) -> f64 {
    metric(&trial.run().unwrap(), name)
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not {expected}");
}

#[track_caller]
pub fn assert_refused(trial: &Trial<'_>, words: &str) {
    let message = trial.run().expect_err("it should be refused").to_string();
    assert!(message.contains(words), "{message}");
}
