//! A quantity cannot be shown under the wrong unit, in any build.

use standoff_core::outcome::{Axis, Cell, Chart, Mark, MetricSpec, ResultTable};
use standoff_core::row;
use standoff_core::units::{KG, KM, Length};

fn table() -> ResultTable {
    ResultTable::new("sizes", "Sizes").text("name").quantity::<Length>("size", "km")
}

fn chart() -> Chart {
    Chart::new("sizes", "Sizes", Axis::number("count"), Axis::new::<Length>("size", "km"))
}

#[test]
fn a_quantity_of_the_right_dimension_becomes_a_number_in_si() {
    let mut table = table();
    for row in [row!["typed", 2.0 * KM], row!["optional", Some(2.0 * KM)], row!["bare", 2000.0]] {
        table.push(row);
    }
    assert!(table.rows.iter().all(|row| row[1] == Cell::Number(2000.0)));
    assert_eq!(chart().with(Mark::Line, "one", [(1.0, 2.0 * KM)]).series[0].points[0].y, 2000.0);
}

#[test]
#[should_panic(expected = "column `size`")]
fn a_cell_of_another_dimension_fails() {
    table().push(row!["mass", Some(KG)]);
}

#[test]
#[should_panic(expected = "axis `size`")]
fn a_series_of_another_dimension_fails() {
    chart().with(Mark::Line, "masses", [(1.0, KG)]);
}

#[test]
#[should_panic(expected = "metric `size`")]
fn a_metric_of_another_dimension_fails() {
    MetricSpec::new::<Length>("size", "A size").of(KG);
}
