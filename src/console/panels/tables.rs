//! Tables. The first column stays in place while the others scroll.

use ratatui::layout::Rect;
use standoff_core::outcome::ResultTable;

use crate::console::app::App;
use crate::console::open_study::OpenStudy;
use crate::picture::{fit, width};
use crate::report::layout::{alignment, cell_text, heading, pad};
use crate::tui::Tone;
use crate::tui::widgets::{Pen, Row, inside, row};

/// The rows that are looked at to size the columns, besides those on screen.
const SIZING_ROWS: usize = 200;

pub fn chosen(open: &OpenStudy) -> Option<&ResultTable> {
    open.evaluation()?.outcome.tables.iter().take(open.position.table + 1).next_back()
}

fn height(body: Rect) -> usize {
    usize::from(inside(body).height).saturating_sub(1)
}

/// How many places the rows can be scrolled to.
pub fn scroll_range(app: &App) -> usize {
    chosen(app.current())
        .map_or(0, |table| table.rows.len().saturating_sub(height(super::body(app))) + 1)
}

pub fn draw(app: &App, pen: &mut Pen, body: Rect) {
    let open = app.current();
    let (Some(table), Some(evaluation)) = (chosen(open), open.evaluation()) else {
        return super::nothing(open, pen, body, "table");
    };
    let count = evaluation.outcome.tables.len();
    let tone = if open.is_current() { Tone::Plain } else { Tone::Doubt };
    let inner = pen.boxed(
        body,
        &super::titled(open, &table.title, open.position.table.min(count - 1), count),
        tone,
    );
    let first = open.position.row.min(table.rows.len().saturating_sub(height(body)));
    let visible = &table.rows[first..table.rows.len().min(first + height(body))];

    // A column is shown whole or not at all: half a number would read as another number.
    let mut room = usize::from(inner.width);
    let mut columns = Vec::new();
    let wanted = (0..table.columns.len()).filter(|at| *at == 0 || *at > open.position.column);
    for (at, column) in wanted.map(|at| (at, &table.columns[at])) {
        let cells = table
            .rows
            .iter()
            .take(SIZING_ROWS)
            .chain(visible)
            .map(|cells| width(&cell_text(&cells[at], column)));
        let size = cells.chain([width(&heading(column))]).max().unwrap_or(0);
        let size = if at == 0 && table.columns.len() > 1 {
            size.min(room / 2)
        } else if columns.len() < 2 {
            size.min(room)
        } else {
            size
        };
        if size > room {
            break;
        }
        room = room.saturating_sub(size + 2);
        columns.push((at, column, size));
    }
    let line = |tone: Tone, text: &dyn Fn(usize) -> String| -> Row {
        let cells = columns
            .iter()
            .map(|(at, column, size)| pad(&fit(&text(*at), *size), *size, Some(alignment(column))));
        row(tone, cells.collect::<Vec<_>>().join("  "))
    };
    let mut rows = vec![line(Tone::Strong, &|at| heading(&table.columns[at]))];
    rows.extend(
        visible
            .iter()
            .map(|cells| line(Tone::Plain, &|at| cell_text(&cells[at], &table.columns[at]))),
    );
    rows.extend(table.rows.is_empty().then(|| row(Tone::Faint, "None.")));
    pen.lines(inner, &rows, 0);

    let hidden = table.columns.len() - columns.len();
    let notes = [
        (visible.len() < table.rows.len()).then(|| {
            format!("rows {} to {} of {}", first + 1, first + visible.len(), table.rows.len())
        }),
        (hidden > 0).then(|| format!("{hidden} more across")),
    ];
    notes
        .into_iter()
        .flatten()
        .reduce(|rows, columns| format!("{rows}; {columns}"))
        .into_iter()
        .for_each(|note| pen.caption(body, &note));
}
