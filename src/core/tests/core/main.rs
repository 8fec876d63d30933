//! The core, through its public interface.

mod dates;
mod inputs;
mod numerics;
mod outcome;
mod tables;
mod units;

use proptest::test_runner::{Config, RngSeed};

/// Property tests try the same cases on every run.
fn seeded() -> Config {
    Config {
        cases: 512,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not {expected}");
}
