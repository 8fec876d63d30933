//! Reading results, and tables from files.

use std::sync::Arc;

use rhai::{Array, Dynamic};
use standoff_core::outcome::{Cell, Chart, Map, Point, Polygon, ResultTable};
use standoff_core::table::{Mapping, Table};
use standoff_core::units::Quantity;
use standoff_core::{Problem, Result};

use super::Api;
use crate::report::layout::Page;
use crate::report::text;
use crate::script::errors::{Fallible, fail, raise};
use crate::script::session::Session;
use crate::script::values::{from_cell, from_quantity, read_quantity};
use crate::study::{Evaluation, Judged};

/// A result. Rhai copies values freely, so large ones are shared.
pub type SharedResult = Arc<Evaluation>;
pub type SharedTable = Arc<ResultTable>;
pub type SharedChart = Arc<Chart>;
pub type SharedMap = Arc<Map>;

/// The rows of a table that `print` shows.
const PRINTED_ROWS: usize = 100;

pub fn register(api: &mut Api) {
    api.printable("Result", |result: &mut SharedResult| {
        text::summary(result, Page::File).trim_end().to_owned()
    });
    api.printable("Table", |table: &mut SharedTable| {
        text::table_section(table, PRINTED_ROWS, Page::File).trim_end().to_owned()
    });
    api.printable("Chart", |chart: &mut SharedChart| {
        text::chart_section(chart, Page::File).trim_end().to_owned()
    });
    api.printable("Map", |map: &mut SharedMap| {
        text::map_section(map, Page::File).trim_end().to_owned()
    });
    results(api);
    tables(api);
    maps(api);
}

fn results(api: &mut Api) {
    let session = api.session();
    api.add(
        "result.metric(name)",
        "A quantity, or a plain number if it has no dimension.",
        move |result: &mut SharedResult, name: &str| -> Fallible<Dynamic> {
            let metric = result.outcome.metric(name).map_err(raise)?;
            session.note_read([metric]);
            Ok(from_quantity(metric.value))
        },
    );
    let session = api.session();
    api.add(
        "result.metrics",
        "An object map of them all.",
        move |result: &mut SharedResult| -> rhai::Map {
            session.note_read(&result.outcome.metrics);
            result
                .outcome
                .metrics
                .iter()
                .map(|metric| (metric.name.as_str().into(), from_quantity(metric.value)))
                .collect()
        },
    );
    api.add(
        "result.verdict",
        "`\"go\"`, `\"no-go\"`, `\"hold\"` or `\"none\"`.",
        |result: &mut SharedResult| result.verdict.name(),
    );
    api.engine.register_fn("verdict", |result: &mut SharedResult| result.verdict.name());
    let session = api.session();
    api.add(
        "result.limits",
        "A list of object maps: `name`, `metric`, `status` and `margin`.",
        move |result: &mut SharedResult| -> Array {
            session.note_read(&result.outcome.metrics);
            result.limits.iter().map(limit).collect()
        },
    );
    api.add("result.warnings", "A list of texts.", |result: &mut SharedResult| -> Array {
        result.outcome.warnings.iter().map(|warning| warning.text.as_str().into()).collect()
    });
    api.add(
        "result.doubts",
        "The codes of the doubts that forbid it a GO.",
        |result: &mut SharedResult| -> Array {
            let doubts = result.outcome.warnings.iter().filter(|warning| warning.is_doubt());
            doubts.map(|doubt| doubt.code.as_str().into()).collect()
        },
    );
    let session = api.session();
    api.add(
        "result.table(name)",
        "One of its tables. Results, tables, charts and maps can all be printed.",
        move |result: &mut SharedResult, name: &str| {
            session.note_read(&result.outcome.metrics);
            result.outcome.table(name).cloned().map(Arc::new).map_err(raise)
        },
    );
    api.add(
        "result.chart(name)",
        "One of its charts; the first if no name is given.",
        |result: &mut SharedResult, name: &str| {
            result.outcome.chart(name).cloned().map(Arc::new).map_err(raise)
        },
    )
    .also(|result: &mut SharedResult| first(&result.outcome.charts, "chart"));
    api.add(
        "result.map(name)",
        "One of its maps; the first if no name is given.",
        |result: &mut SharedResult, name: &str| {
            result.outcome.map(name).cloned().map(Arc::new).map_err(raise)
        },
    )
    .also(|result: &mut SharedResult| first(&result.outcome.maps, "map"));
}

fn first<T: Clone>(items: &[T], noun: &str) -> Fallible<Arc<T>> {
    items
        .first()
        .cloned()
        .map(Arc::new)
        .ok_or_else(|| raise(Problem::new(format!("the result has no {noun}"))))
}

fn limit(judged: &Judged) -> Dynamic {
    let fields = [
        ("name", judged.limit.name.as_str().into()),
        ("metric", judged.limit.metric.as_str().into()),
        ("status", judged.status.to_string().to_lowercase().into()),
        ("margin", judged.margin().map_or(Dynamic::UNIT, from_quantity)),
    ];
    fields.into_iter().map(|(name, value)| (name.into(), value)).collect::<rhai::Map>().into()
}

fn row(table: &ResultTable, cells: &[Cell]) -> Dynamic {
    let fields = table
        .columns
        .iter()
        .zip(cells)
        .map(|(column, cell)| (column.name.as_str().into(), from_cell(cell, column)));
    fields.collect::<rhai::Map>().into()
}

fn tables(api: &mut Api) {
    let session = api.session();
    api.add(
        "read_table(file)",
        "Reads a CSV file. A column with a unit in its heading holds quantities.",
        move |name: &str| read_table(&session, name).map(Arc::new).map_err(raise),
    );
    api.add(
        "table.column(name)",
        "Its values, as a list. An empty cell is `()`.",
        |table: &mut SharedTable, name: &str| -> Fallible<Array> {
            let at = table.position(name).map_err(raise)?;
            Ok(table.rows.iter().map(|cells| from_cell(&cells[at], &table.columns[at])).collect())
        },
    );
    api.add(
        "table.row(name)",
        "The row whose first cell is `name`, as an object map.",
        |table: &mut SharedTable, name: &str| {
            table.row(name).map(|cells| row(table, cells)).map_err(raise)
        },
    );
    api.add("table.rows", "Every row, as object maps.", |table: &mut SharedTable| -> Array {
        table.rows.iter().map(|cells| row(table, cells)).collect()
    });
    api.add("table.columns", "The names of its columns.", |table: &mut SharedTable| -> Array {
        table.columns.iter().map(|column| column.name.as_str().into()).collect()
    });
    api.add("table.len()", "The number of rows.", |table: &mut SharedTable| {
        table.rows.len() as i64
    });
}

fn read_table(session: &Session, name: &str) -> Result<ResultTable> {
    let file = Table::read(&session.open(name)?, Mapping::default())?;
    file.doubts().iter().for_each(|doubt| session.raise(doubt.clone()));
    let mut table = ResultTable::new("data", name);
    let mut rows = vec![Vec::new(); file.row_count()];
    for heading in file.headings().iter().filter(|heading| !heading.name.is_empty()) {
        let texts = file.texts(&heading.name)?;
        let numeric = |text: &String| {
            text.trim_start_matches(['-', '−', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
                && !text.contains([':', '/'])
        };
        let has_unit = heading.unit.as_deref().is_some_and(|unit| unit != "-");
        let (unit, cells): (_, Vec<Cell>) = match file.optional_quantities(&heading.name) {
            Ok((unit, values)) => (
                Some(unit),
                values
                    .iter()
                    .map(|value| value.map_or(Cell::Empty, |value| Cell::Number(value.si())))
                    .collect(),
            ),
            Err(problems)
                if has_unit
                    || texts.iter().filter(|text| !text.is_empty()).all(|text| {
                        numeric(text)
                            && !text.contains(char::is_alphabetic)
                            && text.matches('-').count() < 2
                    }) =>
            {
                return Err(problems);
            }
            Err(_) => (
                None,
                texts
                    .into_iter()
                    .map(|text| if text.is_empty() { Cell::Empty } else { Cell::Text(text) })
                    .collect(),
            ),
        };
        table = table.column(&heading.name, unit);
        rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
    }
    table.rows = rows;
    Ok(table)
}

fn maps(api: &mut Api) {
    let help = "The value at the nearest node, for a read-out. Judge by metrics and tables, which are computed exactly.";
    let session = api.session();
    api.add("map.at(x, y)", help, move |map: &mut SharedMap, x: Dynamic, y: Dynamic| {
        session.note_all_read();
        let along = |value: &Dynamic, axis: &standoff_core::outcome::Axis| {
            read_quantity(value)?.expect(axis.unit.dimension()).map_err(raise)
        };
        match map.value_near(Point { x: along(&x, &map.x)?.si(), y: along(&y, &map.y)?.si() }) {
            Some(si) => Ok(from_quantity(Quantity::new(si, map.value.unit.dimension()))),
            None => fail("the map has no value there", "stay within what it covers"),
        }
    });
    let session = api.session();
    api.add("map.largest", "Its largest value.", move |map: &mut SharedMap| {
        session.note_all_read();
        match map.grids.iter().filter_map(|grid| grid.largest_in(grid.extent())).reduce(f64::max) {
            Some(si) => Ok(from_quantity(Quantity::new(si, map.value.unit.dimension()))),
            None => fail("the map has no values", "it is a drawing"),
        }
    });
    let session = api.session();
    api.add(
        "map.area_above(level)",
        "The area of its main grid that is at or above a level.",
        move |map: &mut SharedMap, level: Dynamic| {
            session.note_all_read();
            let level = read_quantity(&level)?.expect(map.value.unit.dimension()).map_err(raise)?;
            let Some(grid) = map.grids.first() else {
                return fail("the map has no values", "it is a drawing");
            };
            let area: f64 = grid
                .regions_above(level.si(), map.value.scale)
                .map_err(raise)?
                .iter()
                .map(Polygon::area)
                .sum();
            let width = Quantity::new(area + 0.0, map.x.unit.dimension());
            width
                .times(Quantity::new(1.0, map.y.unit.dimension()))
                .map(from_quantity)
                .map_err(raise)
        },
    );
}
