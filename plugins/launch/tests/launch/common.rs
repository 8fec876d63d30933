//! Studies to start from, and ways to read their outcomes.

use standoff_core::formula::{Answer, Function};
use standoff_core::units::METRE;
use standoff_core::{AnyModel, Context, Outcome, Scope, Trial};
use standoff_launch::{Launch, ToxicCloud};

/// A built-in example.
pub fn example(name: &str) -> Trial<'static> {
    let model: &'static dyn AnyModel =
        if name.starts_with("toxic-") { &ToxicCloud } else { &Launch };
    let found = model.built_in_examples().into_iter().find(|example| example.name == name);
    Trial::example(model, &found.expect("an example of that name"))
}

/// An hour's leak of 1 kg/s of HCl, in a wind of 5 m/s from the west, with a receptor 1 km downwind.
pub fn leak() -> Trial<'static> {
    let study = r#"
        release = { substance = "HCl", rate = "1 kg/s", duration = "1 h" }
        wind = { from = "270 deg", speed = "5 m/s", stability = "D", temperature = "20 degC" }
        site = { latitude = "28.5 deg", longitude = "-80.5 deg" }
        receptor.downwind = "1 km"
    "#;
    Trial::new(&ToxicCloud, study)
}

/// [`leak`] with another `release`, as the inside of an inline table.
pub fn released(release: &str) -> Trial<'static> {
    leak().unset("release").set(format!("release={{ {release} }}"))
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

pub const HEADINGS: &str =
    "time [s],downrange [m],crossrange [m],sigma_downrange [m],sigma_crossrange [m],propellant [t]";

/// A certain failure within 100 s, flying north in a wind of 4 m/s from the south. `rows` are those
/// of its impact table. At 125 t the still-air radius is 800 m.
pub fn plain(rows: &str) -> Trial<'static> {
    let study = r#"
        site = { azimuth = "0 deg", latitude = "10 deg", longitude = "20 deg" }
        vehicle = { failure_probability = 1, stage_time = "100 s" }
        failure.fall = { share = 1, impacts = "impacts.csv" }
        wind = { from = "180 deg", speed = "4 m/s" }
        toxic.zone = "half-ellipse"
        population.file = "places.csv"
    "#;
    at_points(Trial::new(&Launch, study), &[(0.0, 0.0)])
        .file("impacts.csv", format!("{HEADINGS}\n{rows}\n"))
}

/// The same, always aimed at the pad with 125 t and a spread of `sigma` metres.
pub fn standing(sigma: f64) -> Trial<'static> {
    plain(&format!("0,0,0,{sigma},{sigma},125\n100,0,0,{sigma},{sigma},125"))
}

/// With one person at each point, in metres, named by its index.
pub fn at_points<'a>(trial: Trial<'a>, points: &[(f64, f64)]) -> Trial<'a> {
    let rows = points.iter().enumerate().map(|(index, (x, y))| format!("{index},{x},{y},1,0\n"));
    let table = format!(
        "name,downrange [m],crossrange [m],population,radius [m]\n{}",
        rows.collect::<String>()
    );
    trial.set("population.file=places.csv").file("places.csv", table)
}

/// The risk at each point.
pub fn risks(trial: &Trial, points: &[(f64, f64)]) -> Vec<f64> {
    let outcome = at_points(trial.clone(), points).tables();
    (0..points.len()).map(|index| risk(&outcome, &index.to_string())).collect()
}

/// The risk at one point.
pub fn risk_at(trial: &Trial, x: f64, y: f64) -> f64 {
    metric(&at_points(trial.clone(), &[(x, y)]).metrics(), "max_individual_risk")
}

/// A script's zone: `shape` in units of the still-air radius.
pub fn scaled_zone(shape: &'static [(f64, f64)]) -> Function {
    Function::new("shape", move |arguments| {
        let radius = 160.0 * (arguments[0].si() / 1000.0).cbrt() * METRE;
        Ok(Answer::Rows(
            shape.iter().map(|(x, y)| vec![(radius * *x).into(), (radius * *y).into()]).collect(),
        ))
    })
}

/// A hook, open on one side.
pub const HOOK: &[(f64, f64)] = &[
    (-0.5, -1.0),
    (3.0, -1.0),
    (3.0, -0.5),
    (0.5, -0.5),
    (0.5, 1.0),
    (2.0, 1.0),
    (2.0, 1.5),
    (-0.5, 1.5),
];

#[track_caller]
pub fn assert_refused(trial: &Trial, cause: &str) {
    match trial.run_in(&Context::new().with_scope(Scope::Metrics([].into()))) {
        Ok(outcome) => panic!("expected `{cause}`, but got {:?}", outcome.metrics),
        Err(problems) => {
            assert!(problems.to_string().contains(cause), "no `{cause}` in: {problems}")
        }
    }
}

/// The expected casualties of a study.
pub fn casualties(study: &Trial) -> f64 {
    metric(&study.metrics(), "expected_casualties")
}

pub fn has_code(outcome: &Outcome, code: &str) -> bool {
    outcome.warnings.iter().any(|warning| warning.code == code)
}

pub fn warns(outcome: &Outcome, words: &str) -> bool {
    outcome.warnings.iter().any(|warning| warning.text.contains(words))
}

/// Whether every warning is bounded, and so is for the limits to settle.
pub fn is_sound(outcome: &Outcome) -> bool {
    outcome.warnings.iter().all(|warning| warning.bad_case.is_some())
}

/// The highest value of the metric `name` in any bad case of the doubts with `code`.
pub fn bad_case(outcome: &Outcome, code: &str, name: &str) -> f64 {
    let doubts = outcome.warnings.iter().filter(|warning| warning.code == code);
    let metrics = doubts.flat_map(|doubt| doubt.bad_case.iter().flatten());
    let values = metrics.filter(|metric| metric.name == name).map(|metric| metric.value.si());
    values.reduce(f64::max).expect("such a doubt")
}
