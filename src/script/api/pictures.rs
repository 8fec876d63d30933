//! Tables, charts and maps that a script makes.

use std::sync::Arc;

use rhai::{Array, Dynamic, FnPtr, NativeCallContext};
use standoff_core::outcome::{
    Axis, Cell, Chart, Contour, Grid, Map, Mark, Plane, ResultTable, Scale, Spacing,
};
use standoff_core::table::Heading;
use standoff_core::units::{Dimension, Quantity, Unit};

use super::Api;
use super::results::{SharedChart, SharedMap, SharedTable};
use crate::script::errors::{Fallible, fail, raise};
use crate::script::values::{
    as_quantity, kind_of, parse_unit, read_quantity, series, texts, to_quantity,
};

/// The most cells of a script's map.
const MAX_CELLS: usize = 1_000_000;

pub fn register(api: &mut Api) {
    let help = "An empty table. A heading gives its column's unit, `\"mass [kg]\"`; without one it holds text or plain numbers.";
    api.add(
        "new_table(name, title, headings)",
        help,
        |name: &str, title: &str, headings: Array| -> Fallible<SharedTable> {
            let column = |table: ResultTable, text: &String| -> Fallible<ResultTable> {
                let heading = Heading::parse(text);
                Ok(table.column(heading.name, heading.unit.as_deref().map(parse_unit).transpose()?))
            };
            texts(&headings)?.iter().try_fold(ResultTable::new(name, title), column).map(Arc::new)
        },
    );
    api.add("table.add(values)", "Adds a row.", |table: &mut SharedTable, values: Array| {
        add_row(Arc::make_mut(table), &values)
    });

    api.add(
        "new_chart(name, title, x, y)",
        "An empty chart. Each axis is a heading such as `\"spacing [cm]\"`.",
        |name: &str, title: &str, x: &str, y: &str| -> Fallible<SharedChart> {
            Ok(Arc::new(Chart::new(name, title, axis(x)?, axis(y)?)))
        },
    );
    for (usage, mark) in [
        ("chart.line(label, xs, ys)", Mark::Line),
        ("chart.points(label, xs, ys)", Mark::Points),
        ("chart.bars(label, xs, ys)", Mark::Bars),
    ] {
        api.add(
            usage,
            "Adds a series.",
            move |chart: &mut SharedChart, label: &str, xs: Array, ys: Array| {
                let xs = along(&chart.x, &xs)?;
                let ys = along(&chart.y, &ys)?;
                if xs.len() != ys.len() {
                    return fail(
                        format!("{} values across but {} up", xs.len(), ys.len()),
                        "give lists of one length",
                    );
                }
                *chart = Arc::new(Chart::clone(chart).with(mark, label, xs.into_iter().zip(ys)));
                Ok(())
            },
        );
    }
    api.add(
        "chart.rule(label, level)",
        "Draws a level across it.",
        |chart: &mut SharedChart, label: &str, level: Dynamic| -> Fallible<()> {
            *chart = Arc::new(
                Chart::clone(chart).with_rule(label, on(&chart.y, read_quantity(&level)?)?),
            );
            Ok(())
        },
    );
    api.add("chart.log_x()", "Makes the axis across logarithmic.", |chart: &mut SharedChart| {
        Arc::make_mut(chart).x.scale = Scale::Log
    });
    api.add("chart.log_y()", "Makes the axis up logarithmic.", |chart: &mut SharedChart| {
        Arc::make_mut(chart).y.scale = Scale::Log
    });

    let help = "A map of `field(x, y)` at evenly spaced `xs` and `ys`. `axes` lists three headings: x, y and the value.";
    api.add("new_map(name, title, axes, xs, ys, field)", help, new_map);
    api.add("map.log()", "Shades it by logarithms.", |map: &mut SharedMap| {
        Arc::make_mut(map).value.scale = Scale::Log
    });
    api.add(
        "map.contour(label, level)",
        "Outlines where it is at or above a level.",
        |map: &mut SharedMap, label: &str, level: Dynamic| -> Fallible<()> {
            let level = on(&map.value, read_quantity(&level)?)?;
            let regions = map
                .grids
                .first()
                .map(|grid| grid.regions_above(level, map.value.scale))
                .transpose()
                .map_err(raise)?;
            Arc::make_mut(map).contours.push(Contour::new(
                label,
                level,
                regions.unwrap_or_default(),
            ));
            Ok(())
        },
    );
}

fn axis(text: &str) -> Fallible<Axis> {
    let heading = Heading::parse(text);
    Ok(Axis::in_unit(heading.name, parse_unit(heading.unit.as_deref().unwrap_or("1"))?))
}

/// A value in SI, if it suits `axis`.
fn on(axis: &Axis, value: Quantity) -> Fallible<f64> {
    match value.expect(axis.unit.dimension()) {
        Ok(value) => Ok(value.si()),
        Err(error) => fail(
            format!("`{}`: {error}", axis.heading()),
            "give the heading the values' unit, as in \"spacing [cm]\"",
        ),
    }
}

fn along(axis: &Axis, values: &Array) -> Fallible<Vec<f64>> {
    values
        .iter()
        .map(|value| if value.is_unit() { Ok(f64::NAN) } else { on(axis, to_quantity(value)?) })
        .collect()
}

fn add_row(table: &mut ResultTable, values: &Array) -> Fallible<()> {
    if values.len() != table.columns.len() {
        return fail(
            format!("{} values for {} columns", values.len(), table.columns.len()),
            "give one for each, or `()`",
        );
    }
    let mut row = Vec::new();
    for (column, value) in table.columns.iter_mut().zip(values) {
        row.push(match as_quantity(value) {
            Some(quantity) => {
                let unit = column.unit.get_or_insert_with(|| Unit::si(Dimension::NONE));
                Cell::Number(on(&Axis::in_unit(&column.name, unit.clone()), quantity)?)
            }
            None if value.is_unit() => Cell::Empty,
            None if value.is_string() || value.is_bool() => Cell::Text(value.to_string()),
            None => {
                return fail(
                    format!("a table cannot hold {}", kind_of(value)),
                    "give text or quantities",
                );
            }
        });
    }
    table.push(row);
    Ok(())
}

fn new_map(
    call: NativeCallContext,
    name: &str,
    title: &str,
    axes: Array,
    xs: Array,
    ys: Array,
    field: FnPtr,
) -> Fallible<SharedMap> {
    let axes = texts(&axes)?.iter().map(|text| axis(text)).collect::<Fallible<Vec<_>>>()?;
    let Ok([x, y, value]) = <[Axis; 3]>::try_from(axes) else {
        return fail("a map needs three headings", "list x, y and the value");
    };
    if xs.len().saturating_mul(ys.len()) > MAX_CELLS {
        return fail(
            format!("a script's map may have {MAX_CELLS} cells at most"),
            "use fewer values",
        );
    }
    let spacing = |axis: &Axis, values: &Array| {
        series(values)?;
        let nodes = along(axis, values)?;
        let spacing = Spacing::new(nodes[0], nodes[nodes.len() - 1], nodes.len());
        let even = nodes.len() > 1
            && spacing
                .nodes()
                .zip(&nodes)
                .all(|(even, node)| (even - node).abs() < 1e-6 * spacing.step());
        if even {
            Ok(spacing)
        } else {
            fail(format!("`{}` does not rise in equal steps", axis.label), "make it with linspace")
        }
    };
    let across = spacing(&x, &xs)?;
    let up = spacing(&y, &ys)?;
    let nodes = ys.iter().flat_map(|y| xs.iter().map(move |x| (x.clone(), y.clone())));
    let values = nodes
        .map(|node| on(&value, to_quantity(&field.call_within_context(&call, node)?)?))
        .collect::<Fallible<_>>()?;
    let mut map = Map::new(name, title, Plane::Diagram, [x, y, value]);
    map.grids.push(Grid::new(across, up, values).map_err(raise)?);
    Ok(Arc::new(map))
}
