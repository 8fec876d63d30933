use standoff_core::Trial;
use standoff_core::units::{Length, MM};
use standoff_fractal::PowerLawFit;

use crate::{assert_close, assert_refused, number, warns};

fn fit(table: &str) -> Trial<'static> {
    Trial::new(&PowerLawFit, "data = 'data.csv'").file("data.csv", table)
}

#[test]
fn the_coefficient_is_in_the_tables_units_and_says_so() {
    let outcome = fit("x [mm],y [g]\n1,3\n2,24\n0.4 cm,192\n").run().unwrap();
    assert_close(number(&outcome, "coefficient"), 3.0, 1e-12);
    assert_close(number(&outcome, "exponent"), 3.0, 1e-12);
    assert_eq!(outcome.metric("coefficient").unwrap().note.as_deref(), Some("y in g, x in mm"));
    let last = *outcome.chart("fit").unwrap().series[0].points.last().unwrap();
    assert_close(last.x, 0.004, 1e-15);
    assert_close(last.y, 0.192, 1e-12);
}

#[test]
fn a_running_sum_takes_any_order_ties_and_empty_bins() {
    let table = "x,y\n4,1\n1,4\n16,0\n2,1\n8,1\n2,1\n";
    let outcome = fit(table).set("cumulative=true").run().unwrap();
    assert_close(number(&outcome, "coefficient"), 8.0, 1e-12);
    assert_close(number(&outcome, "exponent"), -1.0, 1e-12);
    assert!(warns(&outcome, "top 1"));
}

#[test]
fn segments_report_their_breaks_in_units() {
    let rows = (1..=12).map(f64::from).map(|x| format!("{x},{}\n", x.min(4.5).powi(2) / x));
    let outcome = fit(&format!("x [mm],y\n{}", rows.collect::<String>())).set("segments=2").run();
    let outcome = outcome.unwrap();
    let segments = outcome.table("segments").unwrap();
    assert_close(segments.value::<Length>("1", "to").unwrap().to(MM), 4.5, 1e-9);
    assert_close(segments.value("2", "exponent").unwrap(), -1.0, 1e-9);
    assert_close(segments.value("2", "coefficient").unwrap(), 20.25, 1e-8);
    assert_eq!(outcome.table("curve").unwrap().rows.len(), 3);
}

#[test]
fn a_poor_fit_says_so_and_a_surer_interval_is_wider() {
    let trial = fit("x,y\n1,5\n2,1\n3,40\n4,2\n5,6\n");
    let usual = trial.run().unwrap();
    let surer = trial.set("confidence=99 %").run().unwrap();
    assert!(warns(&usual, "Not significant") && warns(&usual, "too low at x 3"));
    // Student's t for three degrees of freedom: 5.8409 at 99 % and 3.1824 at 95 %.
    let reach = |outcome| number(outcome, "exponent_high") - number(outcome, "exponent");
    assert_close(reach(&surer) / reach(&usual), 5.8409 / 3.1824, 1e-4);
}

#[test]
fn data_that_cannot_be_fitted_is_refused_at_its_line() {
    let good = "x,z,y\n1,2,1\n2,4,3\n3,6,4\n4,8,9\n";
    assert_refused(&fit("x,y\n1,1\n2,0\n3,1\n"), "data.csv:3: column `y`: cannot fit 0");
    assert_refused(&fit("x,y\n1,1\n2,\n3,1\n"), "data.csv:3: column `y`: a value is missing");
    assert_refused(&fit("x,y\n1,1\n2,-1\n3,5\n").set("cumulative=true"), "cannot be negative");
    assert_refused(&fit("x,y\n1,0\n2,0\n3,0\n").set("cumulative=true"), "at least 3 points");
    assert_refused(&fit("x,y\n2,1\n2,2\n2,3\n"), "`x` is the same at every point");
    assert_refused(&fit("x,y\n1e9,1\n2e9,1e100\n4e9,1e200\n"), "past what a number can hold");
    assert_refused(&fit(good).set("x=['x', 'z']"), "`z` is a power law of the variables before");
    assert_refused(&fit(good).set("x=['x', 'z']").set("segments=2"), "exactly one variable");
    assert_refused(&fit(good).set("x=['x', 'z']").set("cumulative=true"), "exactly one variable");
    assert_refused(&fit(good).set("x=[]"), "cannot fit 0 variables");
    assert_refused(&fit(good).set("segments=2"), "use at most 1");
    assert_refused(&fit(good).set("y=w"), "no column `w`");
}
