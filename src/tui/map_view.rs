//! Moving about a map: the cursor, pan and zoom.

use crossterm::event::KeyCode::{Char, Down, Left, Right, Up};
use standoff_core::outcome::{Extent, Map, Point};

use super::bindings::{Binding, bindings};
use crate::picture::{Projection, Scene, View, marker_letters};

const ZOOM: std::ops::RangeInclusive<i32> = -8..=40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MapAction {
    /// By some cells, right and down.
    Cursor(i8, i8),
    /// By some quarters of the picture.
    Pan(i8, i8),
    Zoom(i8),
    Reset,
    Turn,
    NextContour,
    NextPlace,
}

use MapAction as A;

pub const KEYS: &[Binding<MapAction>] = bindings! {
    "hjkl", "move the cursor; the arrows do the same", "cursor", [
        Char('h') => A::Cursor(-1, 0), Left => A::Cursor(-1, 0), Char('l') => A::Cursor(1, 0), Right => A::Cursor(1, 0),
        Char('k') => A::Cursor(0, -1), Up => A::Cursor(0, -1), Char('j') => A::Cursor(0, 1), Down => A::Cursor(0, 1)
    ];
    "HJKL", "pan", "", [Char('H') => A::Pan(-1, 0), Char('L') => A::Pan(1, 0), Char('K') => A::Pan(0, -1), Char('J') => A::Pan(0, 1)];
    "+ -", "zoom in or out, about the cursor", "zoom", [Char('+') => A::Zoom(1), Char('=') => A::Zoom(1), Char('-') => A::Zoom(-1)];
    "0", "show the whole map again", "", [Char('0') => A::Reset];
    "g", "go to the next place", "", [Char('g') => A::NextPlace];
    "o", "turn it: north up, or along its axis", "", [Char('o') => A::Turn];
    "t", "outline the next contour", "", [Char('t') => A::NextContour];
};

/// How a map is being looked at.
#[derive(Clone, Copy, Debug, Default)]
pub struct MapView {
    pub view: View,
    pub cursor: Option<Point>,
    next_place: usize,
}

impl MapView {
    /// Does `action` to a map that is drawn in `size` cells.
    pub fn act(&mut self, action: MapAction, map: &Map, scene: &Scene, size: [usize; 2]) {
        let projection = scene.place(map, &self.view, size).projection;
        let moved = |point: Point, across: f64, down: f64| {
            let [x, y] = projection.to_pixel(point);
            projection.to_map([x + across, y + down])
        };
        match action {
            A::Cursor(across, down) => {
                let across = f64::from(across);
                let down = 2.0 * f64::from(down);
                let [column, row] = self
                    .cursor
                    .and_then(|at| projection.cell(at))
                    .unwrap_or([projection.size[0] / 2, projection.size[1] / 4]);
                let cursor = moved(
                    projection.to_map([column as f64 + 0.5, 2.0 * row as f64 + 1.0]),
                    across,
                    down,
                );
                if projection.cell(cursor).is_none() {
                    self.view.centre = Some(moved(projection.middle(), across, down));
                }
                self.cursor = Some(cursor);
            }
            A::Pan(across, down) => {
                let [width, height] = projection.size.map(|pixels| (pixels / 8 * 2) as f64);
                self.view.centre = Some(moved(
                    projection.middle(),
                    f64::from(across) * width,
                    f64::from(down) * height,
                ));
            }
            A::Zoom(steps) => {
                self.view.centre =
                    self.cursor.filter(|at| projection.cell(*at).is_some()).or(self.view.centre);
                self.view.zoom =
                    (self.view.zoom + i32::from(steps)).clamp(*ZOOM.start(), *ZOOM.end());
            }
            A::Reset => *self = Self::default(),
            A::Turn => self.view.orientation = Some(projection.orientation.other()),
            A::NextContour => self.view.contour += 1,
            A::NextPlace => {
                if let Some(marker) = map.markers.get(self.next_place % map.markers.len().max(1)) {
                    self.go_to(marker.at, projection);
                }
                self.next_place += 1;
            }
        }
    }

    /// Puts the cursor at `point`, and brings that into view.
    pub fn go_to(&mut self, point: Point, projection: Projection) {
        self.cursor = Some(point);
        if projection.cell(point).is_none() {
            self.view.centre = Some(point);
        }
    }

    /// The ground that the cursor stands for: that of its cell, unless it is exactly at a place.
    pub fn under_cursor(&self, map: &Map, projection: Projection) -> Option<Extent> {
        let cursor = self.cursor?;
        let [column, row] = projection.cell(cursor)?;
        let is_at_place = map.markers.iter().any(|marker| marker.at == cursor);
        Some(if is_at_place {
            Extent::of_point(cursor)
        } else {
            projection.footprint(column, 2 * row..2 * row + 2)
        })
    }

    /// Where the cursor is, and the largest value in its cell or the exact value of a place there.
    pub fn read_out(&self, map: &Map, projection: Projection) -> Option<String> {
        let cursor = self.cursor?;
        let cell @ [column, row] = projection.cell(cursor)?;
        let place = match map.plane.position(cursor) {
            Some(position) => position.to_string(),
            None => format!(
                "{} {}, {} {}",
                map.x.label,
                map.x.unit.show(cursor.x, 3),
                map.y.label,
                map.y.unit.show(cursor.y, 3)
            ),
        };
        let shown = |si: f64| map.value.unit.show(si, 3);
        let largest = map.largest_under(projection.footprint(column, 2 * row..2 * row + 2));
        let mut text = format!(
            "cursor {place}: {}",
            largest.map_or("not mapped".to_owned(), |si| format!("up to {}", shown(si)))
        );
        let here = || {
            marker_letters(map)
                .map(|(_, marker)| marker)
                .filter(|marker| projection.cell(marker.at) == Some(cell))
        };
        if let Some(marker) = here().find(|marker| marker.at == cursor).or(here().next()) {
            text += &format!("; {} {}", marker.label, marker.value.map(shown).unwrap_or_default());
        }
        Some(text.trim_end().to_owned())
    }
}
