//! The plugin through its public interface.

mod abort;
mod ejecta;

use standoff_core::outcome::{Cell, Severity};
use standoff_core::{AnyModel, Context, Outcome, Registry, Scope, Trial};

/// The model's first example, with settings separated by semicolons.
fn apollo(model: &'static dyn AnyModel, settings: &str) -> Trial<'static> {
    let trial = Trial::example(model, &model.built_in_examples()[0]);
    settings.split_terminator(';').fold(trial, Trial::set)
}

/// The outcome, once it is seen to hold only finite numbers.
#[track_caller]
fn run(trial: &Trial) -> Outcome {
    let outcome = trial.run().unwrap();
    let cells = outcome.tables.iter().flat_map(|table| table.rows.iter().flatten());
    let cells =
        cells.filter_map(|cell| if let Cell::Number(value) = cell { Some(*value) } else { None });
    let points =
        outcome.charts.iter().flat_map(|chart| &chart.series).flat_map(|series| &series.points);
    let grids = outcome.maps.iter().flat_map(|map| &map.grids).flat_map(|grid| grid.values());
    assert!(
        outcome.metrics.iter().all(|metric| metric.value.si().is_finite()),
        "{:?}",
        outcome.metrics
    );
    assert!(cells.chain(points.flat_map(|p| [p.x, p.y])).chain(grids.copied()).all(f64::is_finite));
    outcome
}

fn si(outcome: &Outcome, metric: &str) -> f64 {
    outcome.metric(metric).unwrap().value.si()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not {expected}");
}

#[track_caller]
fn assert_refused(trial: &Trial, words: &str) {
    let error = trial.run().map(|_| ()).expect_err("it should be refused").to_string();
    assert!(error.contains(words), "`{words}` is not in: {error}");
}

fn says(outcome: &Outcome, severity: Severity, words: &str) -> bool {
    outcome
        .warnings
        .iter()
        // A bounded doubt is for the limits to settle.
        .filter(|warning| !words.is_empty() || warning.bad_case.is_none())
        .any(|warning| warning.severity == severity && warning.text.contains(words))
}

#[test]
fn every_check_holds_and_examples_give_the_same_bits_in_any_scope() {
    for registered in Registry::new().with(standoff_lunar::register).models() {
        let model = registered.model();
        let failed: Vec<_> = model.validate().unwrap().into_iter().filter(|c| !c.holds()).collect();
        assert!(failed.is_empty(), "{failed:#?}");
        for example in model.built_in_examples() {
            let trial = Trial::example(model, &example);
            let whole = run(&trial);
            assert!(!says(&whole, Severity::Hold, ""), "{:?}", whole.warnings);
            for metric in &whole.metrics {
                let context =
                    Context::new().with_scope(Scope::Metrics([metric.name.clone()].into()));
                let alone = trial.run_in(&context).unwrap();
                assert_eq!(
                    (alone.metric(&metric.name), &alone.warnings),
                    (Ok(metric), &whole.warnings)
                );
            }
        }
    }
}

/// Each bound that a value may sit on, one at a time.
#[test]
fn the_ends_of_every_range_give_finite_answers_or_a_refusal() {
    use standoff_core::schema::Bound;
    for model in
        [&standoff_lunar::LunarEjecta as &'static dyn AnyModel, &standoff_lunar::LanderAbort]
    {
        for declared in model.declarations() {
            for bound in [declared.lower, declared.upper] {
                let Some(Bound::Included(value)) = bound else { continue };
                let setting = format!("{}={value}", declared.path.replace('*', "six"));
                let trial = apollo(model, &setting);
                println!("{setting}");
                if model.prepare(&trial.inputs().unwrap()).is_ok() {
                    run(&trial);
                }
            }
        }
    }
}
