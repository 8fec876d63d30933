//! Tables. The first column stays in place while the others scroll.

use ratatui::layout::Rect;
use standoff_core::outcome::ResultTable;

use crate::console::app::App;
use crate::console::table_view::{Direction, TableView};
use crate::picture::{fit, width};
use crate::report::layout::{alignment, cell_text, heading, pad};
use crate::tui::Tone;
use crate::tui::widgets::{Pen, Row, row, window};

/// The rows that are looked at to size the columns, besides those on screen.
const SIZING_ROWS: usize = 200;

const GAP: &str = "  ";

pub fn draw(app: &App, pen: &mut Pen, body: Rect) {
    let open = app.current();
    let (Some(table), Some(evaluation)) = (open.table(), open.evaluation()) else {
        return super::nothing(open, pen, body, "table");
    };
    let view = &open.table_view;
    let count = evaluation.outcome.tables.len();
    let tone = if open.is_current() { Tone::Plain } else { Tone::Doubt };
    let title = super::titled(open, &table.title, open.position.table.min(count - 1), count);
    let inner = pen.boxed(body, &title, tone);
    let height = usize::from(inner.height).saturating_sub(1);
    let first = window(view.row, view.rows.len(), height);
    let visible = &view.rows[first..view.rows.len().min(first + height)];

    let headings: Vec<String> =
        (0..table.columns.len()).map(|at| marked_heading(table, view, at)).collect();
    let size = |(at, heading): (usize, &String)| {
        let rows = view.rows.iter().take(SIZING_ROWS).chain(visible);
        rows.map(|row| width(&cell_text(&table.rows[*row][at], &table.columns[at])))
            .fold(width(heading), usize::max)
    };
    let sizes: Vec<usize> = headings.iter().enumerate().map(size).collect();
    let shows_chosen =
        |columns: &Vec<(usize, usize)>| columns.iter().any(|(at, _)| *at == view.column);
    let mut choices =
        (1..=view.column.max(1)).map(|second| fitting(&sizes, second, inner.width.into()));
    let columns = choices.find(shows_chosen).unwrap_or_default();

    let cell = |(at, size): (usize, usize), text: &str| {
        pad(&fit(text, size), size, Some(alignment(&table.columns[at])))
    };
    let heading_cells = columns.iter().flat_map(|column @ (at, _)| {
        let tone = if *at == view.column { Tone::Selected } else { Tone::Strong };
        [(tone, cell(*column, &headings[*at])), (Tone::Plain, GAP.to_owned())]
    });
    let mut rows: Vec<Row> = vec![heading_cells.collect()];
    for (place, index) in (first..).zip(visible) {
        let cells = columns.iter().map(|column @ (at, _)| {
            cell(*column, &cell_text(&table.rows[*index][*at], &table.columns[*at]))
        });
        rows.push(row(
            if place == view.row { Tone::Selected } else { Tone::Plain },
            cells.collect::<Vec<_>>().join(GAP),
        ));
    }
    rows.extend(view.rows.is_empty().then(|| row(Tone::Faint, "None.")));
    pen.lines(inner, &rows, 0);
    pen.caption(body, &caption(table, view, table.columns.len() - columns.len()));
}

/// The heading of a column, with `v` or `^` if the rows fall or rise by it.
fn marked_heading(table: &ResultTable, view: &TableView, at: usize) -> String {
    let mark = match view.order.filter(|(column, _)| *column == at) {
        Some((_, Direction::Falling)) => " v",
        Some((_, Direction::Rising)) => " ^",
        None => "",
    };
    heading(&table.columns[at]) + mark
}

/// The index and the width of the first column, and of as many from `second` on as fit in `room`.
/// A column is shown whole or not at all: half a number would read as another number.
fn fitting(sizes: &[usize], second: usize, mut room: usize) -> Vec<(usize, usize)> {
    let mut columns = Vec::new();
    for (at, size) in sizes.iter().enumerate().filter(|(at, _)| *at == 0 || *at >= second) {
        let size = match columns.len() {
            0 if sizes.len() > 1 => (*size).min(room / 2),
            0 | 1 => (*size).min(room),
            _ => *size,
        };
        if size > room {
            break;
        }
        room = room.saturating_sub(size + GAP.len());
        columns.push((at, size));
    }
    columns
}

/// Which row is chosen, what the filter leaves out, and how many columns are `hidden`.
fn caption(table: &ResultTable, view: &TableView, hidden: usize) -> String {
    let shown = view.rows.len();
    let mut caption = format!("row {} of {shown}", shown.min(view.row + 1));
    if let Some(filter) = &view.filter {
        caption += &format!(" with {}, of {}", fit(&filter.label, 24), table.rows.len());
    }
    if hidden > 0 {
        caption += &format!("; {hidden} more across");
    }
    caption
}
