//! What the tests share.

use standoff_core::outcome::Severity;
use standoff_core::{AnyModel, Context, Outcome, Scope, Trial};
use standoff_mmod::{BallisticLimit, Mmod};

pub const MODELS: [&dyn AnyModel; 2] = [&Mmod, &BallisticLimit];

pub fn example(name: &str) -> Trial<'static> {
    let of_model = |model: &'static dyn AnyModel| {
        let example = model.built_in_examples().into_iter().find(|example| example.name == name);
        example.map(|example| Trial::example(model, &example))
    };
    let trial = MODELS.into_iter().find_map(of_model).unwrap();
    if name == "hubble-shots" { trial } else { trial.set("sampling.pixels=6") }
}

/// The cube example with few samples and these parts, each an inline table, in place of the cube.
pub fn scene(parts: &[(&str, &str)]) -> Trial<'static> {
    let empty = example("cube").unset("part").set("sampling.samples=30000");
    parts.iter().fold(empty, |trial, (name, keys)| {
        trial.set(format!("part.{name}={{ shield = 'count', {keys} }}"))
    })
}

pub fn metric(outcome: &Outcome, name: &str) -> f64 {
    outcome.metric(name).unwrap().value.si()
}

#[track_caller]
pub fn metrics(trial: &Trial<'_>) -> Outcome {
    trial.run_in(&Context::new().with_scope(Scope::Metrics([].into()))).unwrap()
}

#[track_caller]
pub fn value(trial: &Trial<'_>, name: &str) -> f64 {
    metric(&metrics(trial), name)
}

/// The penetrations of a row of the table of parts, by debris and by meteoroids.
#[track_caller]
pub fn penetrations(outcome: &Outcome, part: &str) -> [f64; 2] {
    let table = outcome.table("parts").unwrap();
    ["penetrations_debris", "penetrations_meteoroids"].map(|name| table.value(part, name).unwrap())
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

#[track_caller]
pub fn assert_warns(outcome: &Outcome, severity: Severity, words: &str) {
    let mut warnings = outcome.warnings.iter().filter(|warning| warning.severity == severity);
    assert!(warnings.any(|warning| warning.text.contains(words)), "{:?}", outcome.warnings);
}

/// The codes of the warnings of `trial`.
#[track_caller]
pub fn codes(trial: &Trial<'_>) -> Vec<String> {
    metrics(trial).warnings.iter().map(|warning| warning.code.to_string()).collect()
}

#[track_caller]
pub fn assert_raises(trial: &Trial<'_>, code: &str) {
    let codes = codes(trial);
    assert!(codes.iter().any(|own| own == code), "{codes:?}");
}

/// A table of cells. Each of `cells` is its six edges and its density, and has one particle a year
/// on a square metre at 0.1 mm, and the inverse square of the diameter at other sizes.
pub fn cell_table(cells: &[&str]) -> String {
    let heading = "azimuth_min [deg],azimuth_max [deg],elevation_min [deg],elevation_max [deg],\
        speed_min [km/s],speed_max [km/s],density [g/cm^3],diameter [mm],flux [1/m^2/yr]\n";
    let rows =
        cells.iter().map(|cell| format!("{cell},0.001,1e4\n{cell},1,1e-2\n{cell},1e4,1e-10\n"));
    rows.fold(heading.to_owned(), |table, rows| table + &rows)
}

/// `trial` with no meteoroids, and with debris of `environment` from a file of `contents`.
pub fn in_debris(trial: Trial<'static>, environment: &str, contents: &str) -> Trial<'static> {
    trial
        .unset("debris")
        .unset("meteoroids")
        .set("meteoroids.environment=none")
        .set(format!("debris={{ environment = '{environment}', file = 'flux.txt' }}"))
        .file("flux.txt", contents)
}
