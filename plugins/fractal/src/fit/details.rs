//! The tables and charts of a fit.

use standoff_core::outcome::{Axis, Cell, Chart, Mark, ResultTable};
use standoff_core::row;
use standoff_core::text::significant;

use super::Case;
use super::law::Law;
use super::sample::Variable;

pub fn tables(case: &Case) -> Vec<ResultTable> {
    match case.law.pieces().len() {
        0 => vec![terms(case), points(case)],
        1 => vec![terms(case), points(case), curve(case)],
        _ => vec![segments(case), points(case), curve(case)],
    }
}

pub fn charts(case: &Case) -> Vec<Chart> {
    match case.law {
        Law::Chain(_) => {
            vec![fit_over_data(case), ratios(case, &case.sample.xs[0], "ratio".into())]
        }
        Law::Several(_) => {
            let by = |x| ratios(case, x, format!("ratio-{}", x.name));
            [data_against_fit(case)].into_iter().chain(case.sample.xs.iter().map(by)).collect()
        }
    }
}

/// Leaves out a value that is past what a number can hold.
fn held(value: f64) -> Option<f64> {
    value.is_normal().then_some(value)
}

fn confidence(case: &Case) -> String {
    format!("{} % intervals", significant(100.0 * case.confidence, 6))
}

fn terms(case: &Case) -> ResultTable {
    let title = format!("The coefficient and exponents, with {}", confidence(case));
    let mut table =
        ResultTable::new("terms", title).text("name").number("value").number("low").number("high");
    let law = case.law.first();
    let (low, high) = law.coefficient_interval(case.confidence);
    table.push(row!["coefficient", law.coefficient(), held(low), held(high)]);
    for (x, exponent) in case.sample.xs.iter().zip(&law.exponents) {
        let (low, high) = exponent.interval(case.confidence);
        table.push(row![x.name.as_str(), exponent.value(), low, high]);
    }
    table
}

fn segments(case: &Case) -> ResultTable {
    let x = &case.sample.xs[0];
    let title = format!("Segments ({}), with {}", case.sample.units(), confidence(case));
    let mut table = ResultTable::new("segments", title)
        .text("name")
        .column("from", Some(x.unit.clone()))
        .column("to", Some(x.unit.clone()))
        .number("coefficient")
        .number("exponent")
        .number("low")
        .number("high");
    for (index, piece) in case.law.pieces().iter().enumerate() {
        let coefficient = held(piece.law.coefficient());
        let exponent = piece.law.exponents[0];
        let (low, high) = exponent.interval(case.confidence);
        let name = (index + 1).to_string();
        let from = x.si(piece.from);
        let to = x.si(piece.to);
        table.push(row![name, from, to, coefficient, exponent.value(), low, high]);
    }
    table
}

fn with_column(table: ResultTable, variable: &Variable) -> ResultTable {
    table.column(&variable.name, Some(variable.unit.clone()))
}

/// The data and the fit at each point, in the table's units.
fn data_and_fit(case: &Case) -> impl Iterator<Item = (f64, f64)> {
    let values = case.sample.y.values.iter().enumerate();
    values.map(|(index, y)| (*y, case.law.at(&case.sample.point(index))))
}

fn points(case: &Case) -> ResultTable {
    let xs = &case.sample.xs;
    let y = &case.sample.y;
    let table = xs.iter().fold(ResultTable::new("points", "The data and the fit"), with_column);
    let mut table = with_column(table, y).column("fit", Some(y.unit.clone())).number("fit_to_data");
    for (index, (data, fit)) in data_and_fit(case).enumerate() {
        let place = xs.iter().map(|x| Cell::from(x.si(x.values[index])));
        table.push(place.chain(row![y.si(data), y.si(fit), fit / data]).collect());
    }
    table
}

/// The ends and breaks of a law in one variable, in SI. It is straight between them in logarithms.
fn corners(case: &Case) -> impl Iterator<Item = (f64, f64)> {
    let x = &case.sample.xs[0];
    let y = &case.sample.y;
    let pieces = case.law.pieces();
    let edges = pieces.iter().take(1).map(|piece| piece.from).chain(pieces.iter().map(|p| p.to));
    edges.map(|edge| (x.si(edge), y.si(case.law.at(&[edge]))))
}

fn curve(case: &Case) -> ResultTable {
    let table = ResultTable::new("curve", "The fitted law at its ends and breaks");
    let mut table = [&case.sample.xs[0], &case.sample.y].into_iter().fold(table, with_column);
    corners(case).for_each(|(x, y)| table.push(row![x, y]));
    table
}

fn axis(variable: &Variable) -> Axis {
    Axis::in_unit(&variable.name, variable.unit.clone()).log()
}

fn fit_over_data(case: &Case) -> Chart {
    let x = &case.sample.xs[0];
    let y = &case.sample.y;
    let law = case.law.first();
    let summed = if case.sample.cumulative { " at or above" } else { "" };
    let title = match case.law.pieces().len() {
        1 => {
            let a = significant(law.coefficient(), 4);
            let b = significant(law.exponents[0].value(), 5);
            format!("{}{summed} = {a} {}^{b}", y.name, x.name)
        }
        count => format!("{}{summed}, in {count} segments", y.name),
    };
    let data = x.values.iter().zip(&y.values).map(|(across, up)| (x.si(*across), y.si(*up)));
    Chart::new("fit", title, axis(x), axis(y)).with(Mark::Line, "fit", corners(case)).with(
        Mark::Points,
        "data",
        data,
    )
}

fn data_against_fit(case: &Case) -> Chart {
    let y = &case.sample.y;
    let points: Vec<(f64, f64)> =
        data_and_fit(case).map(|(data, fit)| (y.si(fit), y.si(data))).collect();
    let ends = [f64::min, f64::max].map(|pick| points.iter().map(|point| point.0).reduce(pick));
    Chart::new(
        "fit",
        "The data against the fit",
        Axis::in_unit("fit", y.unit.clone()).log(),
        axis(y),
    )
    .with(Mark::Line, "fit", ends.into_iter().flatten().map(|end| (end, end)))
    .with(Mark::Points, "data", points)
}

fn ratios(case: &Case, x: &Variable, name: String) -> Chart {
    let ratios = data_and_fit(case).map(|(data, fit)| fit / data);
    let title = format!("Fit over data, by {}", x.name);
    Chart::new(name, title, axis(x), Axis::number("fit / data").log())
        .with(Mark::Points, "points", x.values.iter().map(|value| x.si(*value)).zip(ratios))
        .with_rule("exact", 1.0)
}
