//! A map with its cursor, and the limits and the worst places beside it.

use ratatui::layout::{Constraint, Layout, Rect};
use standoff_core::outcome::{Map, Marker, MarkerKind, Metric};

use super::map_view::MapView;
use super::result_rows::{self, Age, spread};
use super::widgets::{Pen, Row, inside, row, size};
use super::{Drawable, Tone};
use crate::picture::{Placement, Scene, marker_letters};
use crate::study::Evaluation;

/// The width of what stands beside the map, and the least screen that has room for it.
pub const SIDE: u16 = 29;
const ROOM_FOR_SIDE: u16 = 72;

/// Map number `at`, or the last if there are fewer now.
pub fn chosen(shown: &Drawable, at: usize) -> Option<(&Map, &Scene)> {
    shown.evaluation.outcome.maps.iter().zip(&shown.scenes).take(at + 1).next_back()
}

/// Draws a map and its cursor inside a box.
pub fn draw(pen: &mut Pen, inner: Rect, (map, scene): (&Map, &Scene), view: &MapView) {
    pen.picture(inner, &scene.draw(map, &view.view, pen.terminal_style.glyphs, size(inner)));
    let Placement { projection, left } = scene.place(map, &view.view, size(inner));
    if let Some([column, row]) = view.cursor.and_then(|cursor| projection.cell(cursor)) {
        draw_cursor(pen, inner, [left + column, row]);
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

/// Draws the limits over the places, or over the changes from a baseline.
pub fn draw_side(
    pen: &mut Pen,
    area: Rect,
    (evaluation, age): (&Evaluation, Age),
    map: &Map,
    baseline: Option<&Evaluation>,
) {
    let columns = inside(area).width;
    let change = |baseline: &Evaluation| -> Vec<Row> {
        let line = |metric: &Metric| {
            row(
                Tone::Plain,
                spread(&metric.name, &result_rows::change(metric, baseline), columns.into()),
            )
        };
        evaluation.outcome.metrics.iter().take(4).map(line).collect()
    };
    let worst = if map.markers.iter().any(|marker| marker.value.is_some()) {
        "Worst places"
    } else {
        "Places"
    };
    let boxes = [
        (
            if age == Age::WhatIf { "WHAT-IF limits" } else { "Limits" },
            result_rows::narrow(&evaluation.limits, age, columns, 2),
        ),
        ("From the baseline", baseline.map(change).unwrap_or_default()),
        (worst, places(map, columns)),
    ];
    pen.stack(area, boxes);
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
