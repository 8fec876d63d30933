//! Published figures, recomputed from the examples and the formulas.

mod environment;
mod hubble;
mod iss;

use standoff_core::validation::Check;
use standoff_core::{Context, Outcome, Result, Scope, Trial};

const HANDBOOK: &str = "NASA TM-2009-214785";

pub fn all() -> Result<Vec<Check>> {
    Ok([iss::checks()?, hubble::checks()?, environment::checks()?].concat())
}

/// Runs a trial for its metrics alone.
fn metrics(trial: Trial<'_>) -> Result<Outcome> {
    trial.run_in(&Context::new().with_scope(Scope::Metrics([].into())))
}
