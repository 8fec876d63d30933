//! Script functions in place of shields and spectra.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use standoff_core::Trial;
use standoff_core::formula::{Answer, Function};
use standoff_core::units::{CM, KM_PER_SECOND, Measure, PER_SQUARE_METRE_YEAR};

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

/// The built-in formula at `key`, wrapped as a script would, and a count of its calls.
fn wrapped(trial: &Trial<'_>, key: &str) -> (Function, Arc<AtomicUsize>) {
    let built_in = trial.inputs().unwrap().formula(&key.parse().unwrap()).unwrap();
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let function = Function::new("wrapped", move |arguments| {
        counter.fetch_add(1, Ordering::Relaxed);
        built_in.call(arguments)
    });
    (function, calls)
}

#[test]
fn wrapped_formulas_give_the_native_result_on_geometry_from_few_calls() {
    let native = example("iss-cylinder").set("sampling.samples=20000").set("mission.duration=1 yr");
    let native = native.unset("meteoroids.density");
    let expected = metrics(&native);
    // The tables of debris and of three densities of meteoroid have 37,636 impacts.
    for (key, most_calls) in [
        ("shield.whipple.equation", 16_000),
        ("debris.environment", 500),
        ("meteoroids.environment", 500),
    ] {
        let (function, calls) = wrapped(&native, key);
        let scripted = metrics(&native.clone().function(key, function));
        for name in ["penetrations_debris", "penetrations_meteoroids"] {
            assert_near(metric(&scripted, name), metric(&expected, name), 1e-3);
        }
        assert!(scripted.assumptions.iter().any(|text| text.contains("tabulated to 0.05 %")));
        let calls = calls.load(Ordering::Relaxed);
        assert!(calls < most_calls, "{key}: {calls} calls");
    }
}

#[test]
fn a_wrong_result_is_an_error_not_a_risk() {
    for (result, words) in [
        (KM_PER_SECOND.quantity(), "gave a speed where a length is needed"),
        ((0.0 * CM).quantity(), "critical diameter of 0 m"),
        ((f64::NAN * CM).quantity(), "gave NaN"),
    ] {
        let shield = Function::new("own", move |_| Ok(Answer::One(result)));
        for name in ["iss-module", "iss-cylinder"] {
            assert_refused(
                &example(name).function("shield.whipple.equation", shield.clone()),
                words,
            );
        }
    }
}

#[test]
fn the_short_way_for_fast_meteoroids_gives_what_the_equation_does_at_every_impact() {
    for shield in ["whipple", "stuffed"] {
        for meteoroids in
            ["{ environment = 'grun' }", "{ environment = 'grun', density = '3 g/cm^3' }"]
        {
            let native =
                example("iss-module").unset("meteoroids").set(format!("meteoroids={meteoroids}"));
            let native = native
                .set(format!("part.module.shield={shield}"))
                .set(format!("shield.{shield}.wall.thickness=1 mm"));
            let key = format!("shield.{shield}.equation");
            let called = native.clone().function(&key, wrapped(&native, &key).0);
            assert_near(
                value(&native, "penetrations_meteoroids"),
                value(&called, "penetrations_meteoroids"),
                1e-9,
            );
        }
    }
}
