//! Distributions, correlations, and ranges over counts and directions.

use serde_json::Value;

use crate::harness::{Folder, assert_close, run};

const SUM: &str =
    "publish_metric(\"sum\", input(\"a\", 0.0) + input(\"b\", 0.0) + input(\"c\", 0.0));";

fn with_tables(tables: &str) -> Folder {
    let folder = Folder::new();
    folder
        .write("sum.rhai", SUM)
        .write("sum.toml", format!("model = 'sum.rhai'\n[uncertainty]\n{tables}"));
    folder.write("seen.csv", "a\n1\n2\n7\n");
    folder
}

/// The columns of `keys` in the raw rows of a sample, as a script gets them.
fn draws<const N: usize>(folder: &Folder, study: &str, keys: [&str; N]) -> [Vec<Value>; N] {
    let text = format!("print(to_json(study(\"{study}\").sample(400, 1, []).table(\"samples\")));");
    let table: Value = serde_json::from_str(&folder.script(&text).out).unwrap();
    keys.map(|key| table["rows"].as_array().unwrap().iter().map(|row| row[key].clone()).collect())
}

fn share(values: &[Value], counts: impl Fn(f64) -> bool) -> f64 {
    values.iter().filter(|value| counts(value.as_f64().unwrap())).count() as f64
        / values.len() as f64
}

#[test]
fn each_new_family_draws_what_it_says() {
    let folder = with_tables(
        "a = { distribution = 'empirical', file = 'seen.csv', column = 'a' }\n\
         b = { distribution = 'log-uniform', min = 1, max = 1e4 }\n\
         c = { distribution = 'discrete', values = [5, 3, 9], weights = [3, 1, 0] }",
    );
    let [a, b, c] = draws(&folder, "sum.toml", ["a", "b", "c"]);
    assert_eq!(share(&a, |a| [1.0, 2.0, 7.0].contains(&a)), 1.0);
    // Three standard errors of 400 draws.
    for (found, expected) in [
        (share(&a, |a| a == 7.0), 1.0 / 3.0),
        (share(&b, |b| b < 10.0), 0.25),
        (share(&c, |c| c == 3.0), 0.25),
    ] {
        assert!((found - expected).abs() < 0.07, "{found}");
    }
    assert_eq!(share(&c, |c| c == 9.0), 0.0);
}

#[test]
fn correlated_inputs_have_their_rank_correlation_and_are_ranked_as_one() {
    let uniform = "distribution = 'uniform', min = 0, max = 1";
    let folder = with_tables(&format!(
        "a = {{ {uniform} }}\nb = {{ {uniform}, correlated_with = 'a', correlation = -0.8 }}\nc = {{ {uniform} }}"
    ));
    let [a, b] = draws(&folder, "sum.toml", ["a", "b"]);
    let product: f64 = a
        .iter()
        .zip(&b)
        .map(|(a, b)| (a.as_f64().unwrap() - 0.5) * (b.as_f64().unwrap() - 0.5))
        .sum();
    assert_close(12.0 * product / a.len() as f64, -0.8, 0.15);
    folder.run(&["sample", "sum.toml", "--samples", "8"]).ok().says("a and b");
    let impossible = "uncertainty.c={ correlated_with = ['a', 'b'], correlation = [0.9, 0.9] }";
    folder
        .run(&["sample", "sum.toml", "--set", impossible])
        .refused(&["no inputs can have all these correlations"]);
}

#[test]
fn a_choice_can_be_drawn_and_a_wrong_one_is_refused() {
    let sample = |values: &str| {
        let table = format!(
            "uncertainty.part.module.shield={{ distribution = 'discrete', values = [{values}] }}"
        );
        run(&["sample", "iss-module", "--samples", "40", "--set", &table, "--format", "json"])
    };
    let ran = sample("'whipple', 'stuffed'").ok();
    assert_close(ran.metric("pnp.p95"), 0.99642, 1e-5);
    assert!(ran.metric("pnp.p5") < 0.99);
    let negative =
        "uncertainty.staging_time={ distribution = 'discrete', values = ['1 s', '-1 s', '3 s'] }";
    run(&["sample", "lander-abort", "--set", negative]).refused(&["out of bounds"]);
}

/// The first field of each row of a sweep.
fn first_column(folder: &Folder, arguments: &[&str]) -> Vec<String> {
    let out = folder.run(&[&["sweep"], arguments].concat()).out;
    let mut rows = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(out.as_bytes());
    let at = rows.headers().unwrap().iter().position(|heading| heading != "point").unwrap();
    rows.records().map(|row| row.unwrap()[at].to_owned()).collect()
}

#[test]
fn ranges_go_through_north_and_keep_to_whole_numbers() {
    let folder = Folder::new();
    let swept = |study: &str, vary: &str| first_column(&folder, &[study, "--vary", vary]);
    assert_eq!(swept("toxic-cloud", "wind.from=350 deg..10 deg:3"), ["350", "0", "10"]);
    assert_eq!(swept("toxic-cloud", "wind.from=-10 deg..10 deg:3"), ["-10", "0", "10"]);
    assert_eq!(swept("launch-toxic", "site.azimuth=350 deg..370 deg:3"), ["350", "0", "10"]);
    run(&["sweep", "iss-module", "--vary", "shield.whipple.spacing=4..5 1/2 in"])
        .refused(&["give both ends a unit"]);
    assert_eq!(swept("toxic-cloud", "wind.from=360 deg..0 deg:3"), ["360", "180", "0"]);
    assert_eq!(swept("lander-abort", "fragments.count=1..10:5"), ["1", "3", "6", "8", "10"]);
}

#[test]
fn cases_may_have_labels() {
    let folder = Folder::new();
    folder.write("cases.csv", "label,staging_time [s]\nquick,2\n=slow,4\n");
    assert_eq!(
        first_column(&folder, &["lander-abort", "--cases", "cases.csv"]),
        ["quick", "'=slow"]
    );
}

#[test]
fn listed_directions_are_ranked_along_their_arc() {
    let folder = with_tables(
        "a = { distribution = 'uniform', min = 0, max = 1, correlated_with = 'd', correlation = 1 }\n\
         d = { distribution = 'discrete', values = ['10 deg', '350 deg'] }",
    );
    folder.write("sum.rhai", format!("{SUM} input(\"d\", 0.deg, #{{ direction: true }});"));
    let [a, direction] = draws(&folder, "sum.toml", ["a", "d"]);
    assert!(
        a.iter()
            .zip(direction)
            .all(|(a, direction)| (a.as_f64() < Some(0.5)) == (direction.as_f64() > Some(3.0)))
    );
}

#[test]
fn observations_that_are_left_out_or_weighted_are_a_doubt() {
    let folder = with_tables("a = { distribution = 'empirical', file = 'seen.csv', column = 'a' }");
    for (table, code) in
        [("a\n1\n# 50\n2\n", "commented-rows"), ("a,weight\n1,1\n20,97\n", "unread-column")]
    {
        folder.write("seen.csv", table).run(&["sample", "sum.toml", "--samples", "4"]).says(code);
    }
}
