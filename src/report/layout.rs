//! Lines of plain text: aligned columns and wrapped paragraphs.

use standoff_core::outcome::{Cell, ResultColumn, ResultTable};
use standoff_core::text::{printable, significant};

use crate::picture::{fit, width};

/// The width that text reports keep to.
pub const PAGE: usize = 80;

/// The widest that one cell of a table is shown.
const WIDEST_CELL: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
}

/// Rows padded so that their columns line up. Columns beyond `alignments` are aligned left.
pub fn columns(rows: &[Vec<String>], alignments: &[Align]) -> Vec<String> {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let shown = |at: usize, cell: &str| {
        if at + 1 == count { printable(cell).into_owned() } else { fit(cell, WIDEST_CELL) }
    };
    let widest = |at: usize| {
        rows.iter().filter_map(|row| row.get(at)).map(|cell| width(&shown(at, cell))).max()
    };
    let widths: Vec<usize> = (0..count).map(|at| widest(at).unwrap_or(0)).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .enumerate()
            .map(|(at, cell)| pad(&shown(at, cell), widths[at], alignments.get(at).copied()));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// `text` padded with spaces to `columns`.
pub fn pad(text: &str, columns: usize, align: Option<Align>) -> String {
    let room = " ".repeat(columns.saturating_sub(width(text)));
    if align == Some(Align::Right) { format!("{room}{text}") } else { format!("{text}{room}") }
}

/// `text` wrapped to `columns`, starting with `lead` and then hanging under its end.
pub fn hanging(lead: &str, text: &str, columns: usize) -> Vec<String> {
    let indent = " ".repeat(width(lead));
    let options = textwrap::Options::new(columns.max(width(lead) + 8))
        .initial_indent(lead)
        .subsequent_indent(&indent);
    let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&printable(text), options).into_iter().map(Into::into).collect()
}

pub fn heading(column: &ResultColumn) -> String {
    column.unit.as_ref().map_or_else(|| column.name.clone(), |unit| unit.heading(&column.name))
}

pub fn alignment(column: &ResultColumn) -> Align {
    if column.unit.is_some() { Align::Right } else { Align::Left }
}

/// A cell in its column's unit, to four digits. A count keeps all of its own.
pub fn cell_text(cell: &Cell, column: &ResultColumn) -> String {
    match cell {
        Cell::Text(text) => text.clone(),
        Cell::Number(si) => match &column.unit {
            Some(unit) if !(unit.is_one() && si.fract() == 0.0 && si.abs() < 1e9) => {
                unit.number(*si, 4)
            }
            _ => significant(*si, 9),
        },
        _ => "-".to_owned(),
    }
}

/// The headings and the first `most` rows of a table.
pub fn table(table: &ResultTable, most: usize) -> Vec<String> {
    let texts = |row: &Vec<Cell>| {
        row.iter().zip(&table.columns).map(|(cell, column)| cell_text(cell, column)).collect()
    };
    let mut rows = vec![table.columns.iter().map(heading).collect()];
    rows.extend(table.rows.iter().take(most).map(texts));
    columns(&rows, &table.columns.iter().map(alignment).collect::<Vec<_>>())
}
