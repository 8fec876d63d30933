//! The report for programs. Values are in coherent SI; one that is not finite is `null`.

use serde_json::{Map as Object, Value, json};
use standoff_core::outcome::{
    Axis, Cell, Chart, Map, Metric, Polygon, ResultTable, Severity, Warning,
};
use standoff_core::units::{Quantity, Unit};

use crate::study::{Evaluation, Judged, accept};

/// The version of the JSON format. Keys are only ever added within one.
pub const FORMAT: u32 = 1;

pub fn report(evaluation: &Evaluation) -> Value {
    let outcome = &evaluation.outcome;
    let holds = outcome.warnings.iter().filter(|warning| warning.severity == Severity::Hold);
    let mut report = json!({
        "format": FORMAT,
        "model": evaluation.model,
        "title": evaluation.title,
        "verdict": evaluation.verdict,
        "metrics": metrics(&outcome.metrics),
        "tables": null,
        "limits": evaluation.limits.iter().map(limit).collect::<Value>(),
        "warnings": outcome.warnings.iter().map(|warning| warning.text.as_str()).collect::<Value>(),
        "holds": holds.map(|warning| warning.text.as_str()).collect::<Value>(),
        "assumptions": outcome.assumptions,
        "charts": outcome.charts.iter().map(|c| (c.name.clone(), chart(c))).collect::<Object<_, _>>(),
        "maps": outcome.maps.iter().map(|m| (m.name.clone(), map(m))).collect::<Object<_, _>>(),
        "inputs": evaluation.inputs,
        "provenance": evaluation.provenance,
    });
    for metric in &outcome.metrics {
        report["metrics"][&metric.name]["label"] = metric.label().into();
    }
    for (at, judged) in evaluation.limits.iter().enumerate() {
        report["limits"][at]["label"] = evaluation.label_of(judged).into();
    }
    report["tables"] = outcome.tables.iter().map(|t| (t.name.clone(), table(t))).collect();
    add_caveats(&mut report, evaluation);
    report
}

/// Adds the keys that stand beside a verdict to `object`.
pub fn add_caveats(object: &mut Value, evaluation: &Evaluation) {
    let outcome = &evaluation.outcome;
    let kinds = [
        ("doubts", Severity::Hold),
        ("accepted", Severity::Accepted),
        ("notes", Severity::Caution),
    ];
    for (key, severity) in kinds {
        object[key] =
            outcome.warnings.iter().filter(|one| one.severity == severity).map(warning).collect();
    }
    let tried = |doubt: &Warning| json!({ "code": doubt.code, "text": doubt.text });
    object["cleared"] = evaluation.cleared.iter().map(tried).collect();
    object["not_judged"] = outcome.not_judged.clone().into();
    let observed = outcome.observations.iter();
    object["observations"] = observed
        .map(|seen| json!({ "label": seen.label, "time": seen.at.to_string(), "file": seen.file }))
        .collect();
}

fn warning(warning: &Warning) -> Value {
    let mut object = json!({ "code": warning.code, "text": warning.text, "size": warning.size });
    if let Some(reason) = &warning.reason {
        object["reason"] = reason.as_str().into();
    }
    if warning.is_doubt() {
        object["cure"] = warning.cure.as_str().into();
        object["accept"] =
            warning.can_be_accepted.then(|| accept::lines_for(warning).join("\n")).into();
    }
    object
}

pub fn quantity(value: Quantity) -> Value {
    json!({ "value": value.si(), "unit": value.dimension().to_string() })
}

pub fn metrics(metrics: &[Metric]) -> Value {
    let one = |metric: &Metric| {
        let mut object = quantity(metric.value);
        if let Some(error) = metric.error {
            object["error"] = error.si().into();
        }
        if let Some(note) = &metric.note {
            object["note"] = note.as_str().into();
        }
        (metric.name.clone(), object)
    };
    metrics.iter().map(one).collect()
}

fn limit(judged: &Judged) -> Value {
    let limit = &judged.limit;
    json!({
        "name": limit.name,
        "metric": limit.metric,
        "status": judged.status,
        "value": judged.value.map(Quantity::si),
        "min": limit.min.map(Quantity::si),
        "max": limit.max.map(Quantity::si),
        "margin": judged.margin().map(Quantity::si),
        "unit": si(&judged.unit),
        "used": judged.used(),
        "source": limit.source,
        "note": judged.note,
    })
}

fn si(unit: &Unit) -> String {
    unit.dimension().to_string()
}

pub fn cell(cell: &Cell) -> Value {
    match cell {
        Cell::Text(text) => text.as_str().into(),
        Cell::Number(number) => (*number).into(),
        _ => Value::Null,
    }
}

pub fn table(table: &ResultTable) -> Value {
    let units = table
        .columns
        .iter()
        .filter_map(|column| Some((column.name.clone(), si(column.unit.as_ref()?))));
    let row = |row: &Vec<Cell>| -> Value {
        table
            .columns
            .iter()
            .zip(row)
            .map(|(column, value)| (column.name.clone(), cell(value)))
            .collect()
    };
    let mut object = json!({ "title": table.title, "units": units.collect::<Value>() });
    object["rows"] = table.rows.iter().map(row).collect();
    object
}

fn axis(axis: &Axis) -> Value {
    json!({ "label": axis.label, "unit": si(&axis.unit), "scale": axis.scale })
}

fn chart(chart: &Chart) -> Value {
    let series = chart.series.iter().map(|series| {
        let (x, y): (Vec<f64>, Vec<f64>) =
            series.points.iter().map(|point| (point.x, point.y)).unzip();
        json!({ "label": series.label, "mark": series.mark, "x": x, "y": y })
    });
    json!({ "title": chart.title, "x": axis(&chart.x), "y": axis(&chart.y), "series": series.collect::<Value>() })
}

fn map(map: &Map) -> Value {
    let contours = map.contours.iter().map(|contour| {
        let area = contour.polygons.iter().map(Polygon::area).fold(0.0, |sum, area| sum + area);
        json!({ "label": contour.label, "level": contour.level, "area": area })
    });
    let grids = map.grids.iter().map(|grid| {
        let [x, y] = [grid.x(), grid.y()].map(|axis| [axis.node(0), axis.node(axis.count() - 1)]);
        json!({ "x": x, "y": y, "nodes": [grid.x().count(), grid.y().count()], "largest": grid.largest_in(grid.extent()) })
    });
    json!({
        "title": map.title,
        "x": axis(&map.x),
        "y": axis(&map.y),
        "value": axis(&map.value),
        "grids": grids.collect::<Value>(),
        "contours": contours.collect::<Value>(),
    })
}
