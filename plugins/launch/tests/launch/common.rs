//! Studies to start from, and ways to read their outcomes.

use standoff_core::{AnyModel, Context, Outcome, Scope, Trial};
use standoff_launch::{Launch, ToxicCloud};

/// A built-in example.
pub fn example(name: &str) -> Trial<'static> {
    let model: &'static dyn AnyModel = if name == "toxic-cloud" { &ToxicCloud } else { &Launch };
    let found = model.built_in_examples().into_iter().find(|example| example.name == name);
    Trial::example(model, &found.expect("an example of that name"))
}

pub trait Study: Sized {
    /// With several assignments, separated by `;`.
    fn with(self, assignments: &str) -> Self;
    /// The tables, with next to no map.
    fn tables(&self) -> Outcome;
    /// The cheap metrics alone.
    fn metrics(&self) -> Outcome;
}

impl Study for Trial<'_> {
    fn with(self, assignments: &str) -> Self {
        assignments
            .split(';')
            .filter(|one| !one.is_empty())
            .fold(self, |trial, one| trial.set(one.trim()))
    }

    fn tables(&self) -> Outcome {
        self.clone().set("map.cells=2").run().unwrap_or_else(|problems| panic!("{problems}"))
    }

    fn metrics(&self) -> Outcome {
        let context = Context::new().with_scope(Scope::Metrics([].into()));
        self.run_in(&context).unwrap_or_else(|problems| panic!("{problems}"))
    }
}

/// A metric in SI.
pub fn metric(outcome: &Outcome, name: &str) -> f64 {
    outcome.metric(name).unwrap().value.si()
}

/// The individual risk at a place.
pub fn risk(outcome: &Outcome, place: &str) -> f64 {
    outcome.table("places").unwrap().value(place, "risk").unwrap()
}

/// Whether every limit holds.
pub fn is_go(outcome: &Outcome) -> bool {
    outcome.limits.iter().all(|limit| metric(outcome, &limit.metric) <= limit.max.unwrap().si())
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    let error = (found - expected).abs();
    assert!(error <= tolerance * expected.abs(), "{found:e} is not {expected:e} to {tolerance:e}");
}
