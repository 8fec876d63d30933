//! Lines of plain text: aligned columns and wrapped paragraphs.

use standoff_core::outcome::{Cell, ResultColumn, ResultTable};
use standoff_core::text::{printable, significant};

use crate::picture::{fit, width};

/// What text is laid out for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    /// A file or a pipe.
    File,
    /// A screen of so many columns.
    Screen(usize),
}

impl Page {
    const FILE_COLUMNS: usize = 80;
    const NARROWEST: usize = 40;
    const WIDEST: usize = 160;

    /// Standard output: as wide as `COLUMNS` says, or else as its terminal if it is one.
    pub fn of_output() -> Self {
        let stated = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let measured =
            || rustix::termios::tcgetwinsize(std::io::stdout()).ok().map(|size| size.ws_col.into());
        let columns = stated.or_else(measured).filter(|columns: &usize| *columns > 0);
        columns.map_or(Self::File, |columns| {
            Self::Screen(columns.clamp(Self::NARROWEST, Self::WIDEST))
        })
    }

    pub fn columns(self) -> usize {
        match self {
            Self::File => Self::FILE_COLUMNS,
            Self::Screen(columns) => columns,
        }
    }

    /// The columns left for the indented lines of a section.
    pub fn body(self) -> usize {
        self.columns() - 2
    }
}

/// A remark that would be wrapped narrower than this goes under its row.
const NARROWEST_REMARK: usize = 20;

/// The widest that one cell of a table is shown.
const WIDEST_CELL: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
}

/// `name` in at most `columns`. It is cut in the middle, since long names often differ only at their ends.
fn shortened(name: &str, columns: usize) -> String {
    let name = printable(name);
    if width(&name) <= columns {
        return name.into_owned();
    }
    let endings = name.char_indices().map(|(at, _)| &name[at..]).rev();
    let ending =
        endings.take_while(|ending| width(ending) <= columns / 4).last().unwrap_or_default();
    fit(&name, columns - width(ending)) + ending
}

/// Rows padded so that their columns line up. Columns beyond `alignments` are aligned left.
pub fn columns(rows: &[Vec<String>], alignments: &[Align]) -> Vec<String> {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let shown = |at: usize, cell: &str| {
        if at + 1 == count { printable(cell).into_owned() } else { shortened(cell, WIDEST_CELL) }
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

/// The lines of each row, within `room` columns. The last cell of a row is a remark, which is wrapped.
pub fn with_remarks(rows: &[Vec<String>], alignments: &[Align], room: usize) -> Vec<Vec<String>> {
    const UNDER: &str = "      ";
    let heads: Vec<Vec<String>> =
        rows.iter().map(|row| row[..row.len().saturating_sub(1)].to_vec()).collect();
    let heads = columns(&heads, alignments);
    let indent = heads.iter().map(|head| width(head) + 2).max().unwrap_or(0);
    let lines = |(head, row): (String, &Vec<String>)| {
        let remark = row.last().map_or("", String::as_str);
        if !remark.is_empty() && indent + width(remark).min(NARROWEST_REMARK) <= room {
            return hanging(&pad(&head, indent, None), remark, room);
        }
        let squeezed = || {
            head.split("  ")
                .map(str::trim)
                .filter(|cell| !cell.is_empty())
                .collect::<Vec<_>>()
                .join("  ")
        };
        let options = textwrap::Options::new(room).subsequent_indent(UNDER);
        let mut lines = if width(&head) <= room {
            vec![head.clone()]
        } else {
            textwrap::wrap(&squeezed(), options).into_iter().map(Into::into).collect()
        };
        lines.extend(hanging(UNDER, remark, room).into_iter().filter(|_| !remark.is_empty()));
        lines
    };
    heads.into_iter().zip(rows).map(lines).collect()
}

/// `text` padded with spaces to `columns`.
pub fn pad(text: &str, columns: usize, align: Option<Align>) -> String {
    let room = " ".repeat(columns.saturating_sub(width(text)));
    if align == Some(Align::Right) { format!("{room}{text}") } else { format!("{text}{room}") }
}

/// `text` wrapped to `columns`, starting with `lead` and then hanging under its end.
pub fn hanging(lead: &str, text: &str, columns: usize) -> Vec<String> {
    let indent = " ".repeat(width(lead));
    let options = textwrap::Options::new(columns.max(width(lead) + width(text).min(8)))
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

/// The headings and the first `most` rows of a table. The columns that do not fit in `room` follow in
/// blocks of their own, each beside the first column again.
pub fn table(table: &ResultTable, most: usize, room: usize) -> Vec<String> {
    let texts = |row: &Vec<Cell>| {
        row.iter().zip(&table.columns).map(|(cell, column)| cell_text(cell, column)).collect()
    };
    let mut rows: Vec<Vec<String>> = vec![table.columns.iter().map(heading).collect()];
    rows.extend(table.rows.iter().take(most).map(texts));
    let alignments: Vec<Align> = table.columns.iter().map(alignment).collect();
    let whole = columns(&rows, &alignments);
    if whole.iter().all(|line| width(line) <= room) {
        return whole;
    }
    let size = |at: usize| rows.iter().map(|row| width(&row[at])).max().unwrap_or(0);
    let first = size(0).min(if alignments.len() > 1 { room / 2 } else { room });
    let mut blocks = vec![vec![0]];
    let mut used = first;
    // A column that is empty throughout is not worth a second block.
    let has_values = |at: &usize| table.rows.iter().any(|row| !matches!(row[*at], Cell::Empty));
    for at in (1..alignments.len()).filter(has_values) {
        if used > first && used + 2 + size(at) > room {
            blocks.push(vec![0]);
            used = first;
        }
        used += 2 + size(at);
        blocks.last_mut().into_iter().for_each(|block| block.push(at));
    }
    let lines = |block: Vec<usize>| {
        let cell = |row: &[String], at: usize| {
            if at == 0 { shortened(&row[0], first) } else { row[at].clone() }
        };
        let cells: Vec<Vec<String>> =
            rows.iter().map(|row| block.iter().map(|at| cell(row, *at)).collect()).collect();
        let alignments: Vec<Align> = block.iter().map(|at| alignments[*at]).collect();
        let lines = columns(&cells, &alignments);
        if lines.iter().all(|line| width(line) <= room) {
            lines
        } else {
            with_remarks(&cells, &alignments, room).concat()
        }
    };
    blocks.into_iter().map(lines).collect::<Vec<_>>().join(&String::new())
}
