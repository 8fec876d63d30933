//! What the keys of the Tables tab do: sort, filter, and find a row on the map.

use standoff_core::Result;
use standoff_core::outcome::{Cell, Outcome, Point, ResultTable};

use super::app::{App, Tab};
use super::panels;
use super::table_view::Filter;
use crate::tui::Tone;
use crate::tui::map_view::MapView;

/// Where a row is shown.
enum Location {
    /// The index of a map, and a point on it.
    Map(usize, Point),
    /// The index of a solid, and of its part.
    Part(usize, usize),
}

impl Location {
    fn of(outcome: &Outcome, table: &ResultTable, row: usize) -> Option<Self> {
        if let Some(point) = table.locations.get(row).filter(|_| !outcome.maps.is_empty()) {
            return Some(Self::Map(0, *point));
        }
        let Some(Cell::Text(name)) = table.rows[row].first() else { return None };
        let marked = outcome.maps.iter().enumerate().filter_map(|(at, map)| {
            Some((at, map.markers.iter().find(|marker| marker.label == *name)?.at))
        });
        // A map with the table's own name is the one that it is about.
        let on_map = marked.min_by_key(|(at, _)| outcome.maps[*at].name != table.name);
        on_map.map(|(at, point)| Self::Map(at, point)).or_else(|| {
            outcome.solids.iter().enumerate().find_map(|(at, solid)| {
                Some(Self::Part(at, solid.parts.iter().position(|part| part.name == *name)?))
            })
        })
    }
}

impl App {
    pub(super) fn sort_table(&mut self) {
        self.current_mut().with_table(|view, table| view.sort(table));
    }

    /// Shows only the rows that pass `text`, or all of them if it is empty.
    pub(super) fn filter_table(&mut self, text: &str) -> Result<()> {
        let filtered = self.current_mut().with_table(|view, table| {
            view.filter =
                (!text.is_empty()).then(|| Filter::parse(text, table, view.column)).transpose()?;
            view.row = 0;
            view.refresh(table);
            Ok(())
        });
        filtered.unwrap_or(Ok(()))
    }

    pub(super) fn show_row_on_map(&mut self) {
        let open = self.current();
        let (Some(shown), Some(table)) = (open.result.clone(), open.table()) else { return };
        let outcome = &shown.evaluation.outcome;
        let row = open.table_view.rows.get(open.table_view.row);
        let Some(location) = row.and_then(|row| Location::of(outcome, table, *row)) else {
            return self.say(Tone::Plain, "This row has no place on a map.");
        };
        self.tab = Tab::Map;
        let position = &mut self.current_mut().position;
        match location {
            Location::Part(solid, part) => {
                position.map = solid;
                position.solid_viewer.look_at(&outcome.solids[solid], part);
            }
            Location::Map(map, point) => {
                let picture = outcome.solids.len() + map;
                if std::mem::replace(&mut position.map, picture) != picture {
                    position.map_view = MapView::default();
                }
                if let Some(projection) = panels::map::projection(self) {
                    self.current_mut().position.map_view.go_to(point, projection);
                }
            }
        }
    }
}
