//! A map with its cursor; and beside it the limits, what drives the risk, and the worst places.

use ratatui::layout::{Constraint, Layout, Rect};
use standoff_core::outcome::{Breakdown, Extent, Map, Marker, MarkerKind, Metric, Share};

use super::map_view::MapView;
use super::result_rows::{self, Age, spread};
use super::widgets::{Pen, Row, inside, row, size};
use super::{Drawable, TerminalStyle, Tone};
use crate::picture::{Placement, Scene, marker_letters};
use crate::study::{Evaluation, Status};

/// The width of what stands beside the map, and the least screen that has room for it.
pub const SIDE: u16 = 29;
const ROOM_FOR_SIDE: u16 = 72;

/// So many places come before anything that is shown only for filling room.
const FEW_PLACES: usize = 4;

/// From this height on, more drivers are listed.
const TALL_SIDE: u16 = 36;

/// Map number `at`, or the last if there are fewer now.
pub fn chosen(shown: &Drawable, at: usize) -> Option<(&Map, &Scene)> {
    shown.evaluation.outcome.maps.iter().zip(&shown.scenes).take(at + 1).next_back()
}

/// Draws a map and its cursor inside a box.
pub fn draw(pen: &mut Pen, inner: Rect, (map, scene): (&Map, &Scene), view: &MapView) {
    let TerminalStyle { glyphs, lines, .. } = pen.terminal_style;
    pen.picture(inner, &scene.draw(map, &view.view, glyphs, lines, size(inner)));
    let Placement { projection, corner: [left, top] } = scene.place(map, &view.view, size(inner));
    if let Some([column, row]) = view.cursor.and_then(|cursor| projection.cell(cursor)) {
        draw_cursor(pen, inner, [left + column, top + row]);
    }
}

/// Marks a cell of a picture in `inner`. A place's letter there is kept.
pub fn draw_cursor(pen: &mut Pen, inner: Rect, [column, row]: [usize; 2]) {
    let at = (inner.x + column as u16, inner.y + row as u16);
    let style = pen.terminal_style.style(Tone::Selected);
    if let Some(cell) = pen.frame.buffer_mut().cell_mut(at) {
        let symbol = cell.symbol().chars().next().filter(char::is_ascii_uppercase).unwrap_or('+');
        cell.reset();
        cell.set_char(symbol).set_style(style);
    }
    pen.frame.set_cursor_position(at);
}

/// The lettered places of a map, with their exact values.
pub fn places(map: &Map, columns: u16) -> Vec<Row> {
    let lettered = marker_letters(map)
        .filter(|(letter, marker)| *letter != 'x' && marker.kind != MarkerKind::Source);
    let line = |(letter, marker): (char, &Marker)| {
        let value = marker.value.map(|si| map.value.unit.show(si, 2)).unwrap_or_default();
        vec![
            (Tone::Strong, format!("{letter} ")),
            (Tone::Plain, spread(&marker.label, &value, usize::from(columns).saturating_sub(2))),
        ]
    };
    lettered.map(line).collect()
}

/// The largest `most` shares of each of the map's breakdowns under `extent`.
fn drivers(map: &Map, extent: Extent, most: usize, columns: u16) -> Vec<Row> {
    let shares = map.shares_under(extent);
    let indent = shares.iter().map(|(breakdown, _)| breakdown.by.len() + 1).max().unwrap_or(0);
    let rows_of = |(breakdown, shares): (&Breakdown, Vec<Share>)| {
        let line = |(rank, share): (usize, &Share)| {
            let by = if rank == 0 { breakdown.by.as_str() } else { "" };
            let figures = spread(
                share.label,
                &format!("{}%", share.percent),
                usize::from(columns).saturating_sub(indent),
            );
            vec![(Tone::Faint, format!("{by:indent$}")), (Tone::Plain, figures)]
        };
        shares.iter().take(most).enumerate().map(line).collect::<Vec<Row>>()
    };
    let mut rows: Vec<Row> = shares.into_iter().flat_map(rows_of).collect();
    if rows.is_empty() && !map.breakdowns.is_empty() {
        rows.push(row(Tone::Faint, "No risk is mapped here."));
    }
    rows
}

/// In the side panel, a limit has its name on one row and its figures on the next.
const ROWS_OF_A_LIMIT: usize = 2;

/// Draws the limits, the changes from a baseline, what drives the risk under the `cursor` and the
/// places. If room is left, it shows what drives the risk at the worst place, and the metrics.
pub fn draw_side(
    pen: &mut Pen,
    area: Rect,
    (evaluation, age): (&Evaluation, Age),
    (map, cursor): (&Map, Option<Extent>),
    baseline: Option<&Evaluation>,
) {
    let columns = inside(area).width;
    let metric_rows = |most: usize, figure: &dyn Fn(&Metric) -> String| -> Vec<Row> {
        let line = |metric: &Metric| {
            row(Tone::Plain, spread(&metric.name, &figure(metric), columns.into()))
        };
        evaluation.outcome.metrics.iter().take(most).map(line).collect()
    };
    let mut limits = result_rows::narrow(&evaluation.limits, age, columns, 2);
    let changes = baseline
        .map(|old| metric_rows(4, &|metric| result_rows::change(metric, old)))
        .unwrap_or_default();
    let places = places(map, columns);
    let worst = map.markers.iter().find(|marker| marker.value.is_some());
    let height = |rows: &[Row]| if rows.is_empty() { 0 } else { rows.len() + 2 };
    let mut spare = usize::from(area.height).saturating_sub(
        height(&limits) + height(&changes) + height(&places[..places.len().min(FEW_PLACES)]),
    );

    let is_tall = area.height >= TALL_SIDE;
    let place = cursor.map_or(worst, |cursor| {
        map.markers.iter().find(|marker| Extent::of_point(marker.at) == cursor)
    });
    let (title, extent) = match place {
        Some(Marker { label, at, worst_at, .. }) => {
            (format!("Drivers at {label}"), Some(Extent::of_point(worst_at.unwrap_or(*at))))
        }
        None => ("Drivers at the cursor".to_owned(), cursor),
    };
    let mut drivers = extent
        .map(|extent| drivers(map, extent, if is_tall { 4 } else { 2 }, columns))
        .unwrap_or_default();
    if height(&drivers) > spare && cursor.is_none() {
        drivers.clear();
    } else if height(&drivers) > spare && evaluation.limits.len() > 2 {
        // Only the tightest limit stays.
        limits.truncate(ROWS_OF_A_LIMIT);
        limits.push(other_limits(evaluation));
    }
    spare = spare.saturating_sub(height(&drivers) + places.len().saturating_sub(FEW_PLACES));
    let boxes = [
        (if age == Age::WhatIf { "WHAT-IF limits" } else { "Limits" }, limits),
        ("From the baseline", changes),
        (&title, drivers),
        (if worst.is_some() { "Worst places" } else { "Places" }, places),
        ("Metrics", metric_rows(spare.saturating_sub(2), &Metric::shown)),
    ];
    pen.stack(area, boxes);
}

/// A row for all the limits but the tightest, which counts those that are not kept.
fn other_limits(evaluation: &Evaluation) -> Row {
    let others = evaluation.limits.len() - 1;
    let with = |status| evaluation.limits.iter().filter(|judged| judged.status == status).count();
    match (with(Status::Fail), with(Status::Hold)) {
        (broken @ 2.., _) => row(Tone::Strong, format!("... {others} more, {} FAIL", broken - 1)),
        (broken, held) if broken + held > 1 => {
            row(Tone::Doubt, format!("... {others} more, {} HOLD", broken + held - 1))
        }
        _ => row(Tone::Faint, format!("... {others} more, all kept")),
    }
}

/// The map's box, and what is left beside it.
pub fn split(body: Rect, side: bool) -> [Rect; 2] {
    let side = if side && body.width >= ROOM_FOR_SIDE {
        SIDE + (body.width - ROOM_FOR_SIDE) / 12
    } else {
        0
    };
    Layout::horizontal([Constraint::Fill(1), Constraint::Length(side)]).areas(body)
}
