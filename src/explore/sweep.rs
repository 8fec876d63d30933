//! A whole sweep as one result: a table of points, and a chart or a heat map of each metric.

use std::collections::BTreeSet;

use standoff_core::outcome::{
    Axis, Cell, Chart, Contour, Grid, Map, Mark, Plane, ResultColumn, ResultTable, Scale, Spacing,
    Warning,
};
use standoff_core::text::significant;
use standoff_core::units::Unit;
use standoff_core::{Context, Outcome, Problem, Result};

use super::metric_reader::MetricReader;
use super::plan::{Design, Field, Plan, Row, run_all};
use super::vary::Variation;
use crate::study::{Evaluation, Verdict, codes, metrics_only};

/// The most points of a sweep that is held in memory.
const MAX_HELD: u64 = 250_000;

/// With this many values of the first key or fewer, each is a line rather than a row of a map.
const MAX_LINES: u64 = 6;

pub fn evaluation(plan: &Plan, context: &Context) -> Result<Evaluation> {
    check_size(plan)?;
    Ok(summarise(plan, &run_all(plan, context)?, context))
}

pub fn check_size(plan: &Plan) -> Result<()> {
    if plan.count() > MAX_HELD {
        let problem = Problem::new(format!(
            "{} points are too many to draw; the most is {MAX_HELD}",
            plan.count()
        ));
        return Err(problem.help("write them as CSV or JSON with `standoff sweep`").into());
    }
    Ok(())
}

pub fn summarise(plan: &Plan, rows: &[Row], context: &Context) -> Evaluation {
    let mut outcome = Outcome::new();
    outcome.tables.push(table(ResultTable::new("points", "Points"), plan.columns(), rows));
    tally(&mut outcome, rows, "points");
    // The limits that the study has as written are drawn on the pictures.
    let written = plan.study().evaluate(&metrics_only(&context.quiet(), []));
    let (limits, observations) =
        written.map(|run| (run.limits, run.outcome.observations)).unwrap_or_default();
    outcome.observations = observations;
    let first = plan.keys().count();
    for (at, reader) in plan.readers.iter().enumerate() {
        let values: Vec<f64> = rows
            .iter()
            .map(|row| row.fields[first + at].number().map_or(f64::NAN, |n| reader.unit.of(n).si()))
            .collect();
        let own =
            limits.iter().map(|judged| &judged.limit).filter(|limit| limit.metric == reader.name);
        let levels: Vec<_> = own
            .flat_map(|limit| {
                limit.min.iter().chain(&limit.max).map(|bound| (&*limit.name, bound.si()))
            })
            .collect();
        if values.iter().any(|value| value.is_finite()) {
            draw(&mut outcome, &plan.variations, reader, values, &levels);
        }
    }
    let keys: Vec<String> = plan.keys().map(|(key, _)| key.to_string()).collect();
    let mut evaluation =
        plan.study().summary("sweep", &format!("sweep of {}", keys.join(", ")), outcome);
    evaluation.provenance.overrides.extend(plan.description());
    evaluation
}

/// The empty `table` with the first fields of each row, which are `columns`, and its verdict.
pub(super) fn table(
    mut table: ResultTable,
    columns: Vec<ResultColumn>,
    rows: &[Row],
) -> ResultTable {
    let count = columns.len();
    table.columns = columns;
    let mut table = table.text("verdict").text("error");
    for row in rows {
        let cell = |(field, column): (&Field, &ResultColumn)| match (field, &column.unit) {
            (Field::Number(number), Some(unit)) => Cell::Number(unit.of(*number).si()),
            (Field::Text(text), _) => Cell::Text(text.clone()),
            _ => Cell::Empty,
        };
        let mut cells: Vec<Cell> =
            row.fields.iter().zip(&table.columns[..count]).map(cell).collect();
        cells.extend([
            row.verdict.as_ref().map_or("error", |verdict| verdict.name()).into(),
            row.verdict.clone().err().into(),
        ]);
        table.push(cells);
    }
    table
}

/// Counts the verdicts, and passes on the first of the failures and of the warnings.
pub(super) fn tally(outcome: &mut Outcome, rows: &[Row], noun: &str) {
    const WARNINGS: usize = 4;
    let count = |wanted: Verdict| rows.iter().filter(|row| row.verdict == Ok(wanted)).count();
    let failures: Vec<_> =
        rows.iter().filter_map(|row| Some((row.index + 1, row.verdict.as_ref().err()?))).collect();
    let counts = [
        (noun, rows.len()),
        ("go", count(Verdict::Go)),
        ("no_go", count(Verdict::NoGo)),
        ("hold", count(Verdict::Hold)),
        ("failed", failures.len()),
    ];
    outcome.metrics.extend(counts.map(|(name, count)| {
        standoff_core::outcome::Metric::new(name, (count as f64).into(), "1")
    }));
    if let Some((number, reason)) = failures.first() {
        outcome.raise(codes::POINTS_FAILED.warning(format!(
            "{} {noun} failed; the first, number {number}: {reason}",
            failures.len()
        )));
    }
    let distinct =
        |list: fn(&Row) -> &Vec<String>| rows.iter().flat_map(list).collect::<BTreeSet<_>>();
    let in_doubt = rows
        .iter()
        .filter(|row| row.verdict == Ok(Verdict::Hold) || !row.caveats.doubts.is_empty());
    if let count @ 1.. = in_doubt.count() {
        let codes: Vec<&str> =
            distinct(|row| &row.caveats.doubts).into_iter().map(String::as_str).collect();
        let text = format!("{count} {noun} have doubts: {}", codes.join(", "));
        outcome.raise(codes::POINTS_IN_DOUBT.warning(text));
    }
    for accepted in distinct(|row| &row.caveats.accepted) {
        outcome.raise(codes::POINTS_WARN.warning(format!("The study accepts {accepted}")));
    }
    distinct(|row| &row.caveats.not_judged)
        .into_iter()
        .for_each(|what| outcome.leave_unjudged(what));
    let mut kinds: Vec<(Warning, usize)> = Vec::new();
    for warning in rows.iter().flat_map(|row| &row.warnings).map(Warning::caution) {
        match kinds.iter().position(|(known, _)| known.is_like(&warning)) {
            Some(at) => kinds[at].1 += 1,
            None if kinds.len() < 100 => kinds.push((warning, 1)),
            None => {}
        }
    }
    for (warning, count) in kinds.iter().take(WARNINGS) {
        outcome.raise(
            codes::POINTS_WARN
                .warning(format!("{count} of the {noun} warn, as in: {}", warning.text)),
        );
    }
    if kinds.len() > WARNINGS {
        outcome.raise(codes::POINTS_WARN.warning(format!(
            "{} more kinds of warning are in the CSV or JSON rows",
            kinds.len() - WARNINGS
        )));
    }
}

/// Where each step of a variation lies along an axis: at its value, or else at its number.
fn along(variation: &Variation) -> (Axis, Vec<f64>) {
    let steps = 0..variation.count();
    match &variation.keys[..] {
        [(key, Some(unit))] => {
            let value = |at| {
                // A range through north is drawn on past 360 deg, so that its line does not break.
                let of_range = variation.range().map(|range| range.point(at));
                of_range
                    .or_else(|| super::vary::number_in(&variation.values(at)[0], unit))
                    .map_or(f64::NAN, |n| unit.of(n).si())
            };
            let mut axis = Axis::in_unit(key.to_string(), unit.clone());
            axis.scale = variation.range().map_or(Scale::Linear, |range| range.scale);
            (axis, steps.map(value).collect())
        }
        [(key, None)] => (
            Axis::number(format!("{key}, by its place in the list")),
            steps.map(|at| (at + 1) as f64).collect(),
        ),
        _ => (Axis::number("case"), steps.map(|at| (at + 1) as f64).collect()),
    }
}

fn draw(
    outcome: &mut Outcome,
    variations: &[Variation],
    reader: &MetricReader,
    values: Vec<f64>,
    levels: &[(&str, f64)],
) {
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    let least = finite().filter(|value| *value > 0.0).fold(f64::MAX, f64::min);
    let mut value = Axis::in_unit(&reader.name, reader.unit.clone());
    // A chance that comes near certainty is of interest there, which logarithms would flatten.
    let is_chance = reader.unit.is_one() && (0.5..=1.0).contains(&finite().fold(0.0, f64::max));
    if !is_chance
        && finite().all(|value| value >= 0.0)
        && finite().any(|value| value > 100.0 * least)
    {
        value = value.log();
    }
    let name = reader.name.replace('/', "_");
    let (lines, across) = match variations {
        [across] => (None, across),
        [up, across]
            if up.count() > MAX_LINES
                && across.count() > 1
                && up.range().is_some()
                && across.range().is_some() =>
        {
            return outcome.maps.extend(heat_map(name, [across, up], value, &values, levels));
        }
        [lines, across] => (Some(lines), across),
        _ => return,
    };
    let (axis, xs) = along(across);
    let mark = if across.keys.iter().all(|(_, unit)| unit.is_some()) && across.keys.len() == 1 {
        Mark::Line
    } else {
        Mark::Points
    };
    let by = lines.map(|lines| format!(", by {}", lines.keys[0].0)).unwrap_or_default();
    let mut chart =
        Chart::new(name, format!("{} against {}{by}", reader.name, axis.label), axis, value);
    for (at, ys) in values.chunks(xs.len()).enumerate() {
        let label = lines.map_or(reader.name.clone(), |lines| {
            lines.values(at as u64).iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
        });
        let mut points: Vec<(f64, f64)> = xs.iter().copied().zip(ys.iter().copied()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        chart = chart.with(mark, label, points);
    }
    outcome.charts.push(
        levels
            .iter()
            .fold(chart, |chart, (name, level)| chart.with_rule(format!("limit {name}"), *level)),
    );
}

fn heat_map(
    name: String,
    variations: [&Variation; 2],
    value: Axis,
    values: &[f64],
    levels: &[(&str, f64)],
) -> Option<Map> {
    // A map's axes are linear and rising, so a logarithmic range is drawn by its logarithm.
    let [(x, xs), (y, ys)] = variations.map(along).map(|(axis, nodes)| match axis.scale {
        Scale::Linear => (axis, nodes),
        Scale::Log => {
            let label = format!("log10 of {}", axis.heading());
            (
                Axis::in_unit(label, Unit::usual(standoff_core::units::Dimension::NONE)),
                nodes.iter().map(|si| axis.unit.count(*si).log10()).collect(),
            )
        }
    });
    let rising = |nodes: &[f64]| {
        let first = nodes[0];
        let last = nodes[nodes.len() - 1];
        let count = nodes.len();
        let order: Vec<usize> =
            if first < last { (0..count).collect() } else { (0..count).rev().collect() };
        (Spacing::new(first.min(last), first.max(last), count), order)
    };
    let (across, columns) = rising(&xs);
    let (up, rows) = rising(&ys);
    let grid = Grid::new(
        across,
        up,
        rows.iter().flat_map(|j| columns.iter().map(|i| values[*j * xs.len() + i])).collect(),
    )
    .ok()?;
    let mut map = Map::new(
        name,
        format!("{} over {} and {}", value.label, x.label, y.label),
        Plane::Diagram,
        [x, y, value],
    );
    for (name, level) in levels {
        let label =
            format!("limit {name}: at or above {}", significant(map.value.unit.count(*level), 6));
        map.contours.push(Contour::new(
            label,
            *level,
            grid.regions_above(*level, map.value.scale).ok()?,
        ));
    }
    map.grids.push(grid);
    Some(map)
}
