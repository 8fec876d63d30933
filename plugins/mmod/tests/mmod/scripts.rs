//! Script functions in place of shields and spectra.

use standoff_core::formula::{Answer, Function};
use standoff_core::units::{CM, Measure, PER_SQUARE_METRE_YEAR};

use crate::support::*;

#[test]
fn a_scripted_shield_replaces_the_equation() {
    let shield = Function::new("own", |arguments| {
        Ok(Answer::One((0.9 * CM * (arguments[0].si() / 7e3).powf(-2.0 / 3.0)).quantity()))
    });
    let trial = example("iss-module").function("shield.whipple.equation", shield);
    assert_near(value(&trial, "penetrations_debris"), 0.0140162, 2e-4);
}

#[test]
fn a_scripted_flux_replaces_the_spectrum() {
    let flux = Function::new("own", |arguments| {
        let flux = 2.8e-5 * PER_SQUARE_METRE_YEAR * (arguments[0].si() / 0.01).powf(-2.13);
        Ok(Answer::One(flux.quantity()))
    });
    let trial = example("iss-module").function("debris.environment", flux);
    assert_near(value(&trial, "penetrations_debris"), 0.0390604, 2e-4);
}
