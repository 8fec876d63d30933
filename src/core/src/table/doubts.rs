//! Signs that a table was not read as its author meant.

use std::sync::atomic::Ordering;

use super::cells::Cells;
use super::fields::Separator;
use super::{Heading, Mapping, Table};
use crate::codes::{
    COMMENTED_ROWS, SPLIT_NUMBER, STRAY_ROWS, UNENDED_FILE, UNREAD_COLUMN, UNUSED_MAPPING,
};
use crate::files::InputFile;
use crate::outcome::Warning;
use crate::units::{Angle, Measure, Unit};

/// These words in a heading mark a column of free text. Three digits there suggest the tail of `14,000`.
const PROSE: [&str; 6] = ["note", "comment", "remark", "desc", "name", "type"];

/// The doubts that the form of a table raises, whatever is read from it.
pub(super) fn of_form(file: &InputFile, cells: &Cells, mapping: &Mapping) -> Vec<Warning> {
    let name = file.short_name();
    let near_miss = |(heading, column)| {
        let text = format!("{name}: the column `{heading}` is not read; is it `{column}`?");
        UNREAD_COLUMN.warning(text)
    };
    let mut doubts: Vec<Warning> = mapping.near_misses(&cells.headings).map(near_miss).collect();
    if let Some(line) = cells.commented_out.first() {
        let count = cells.commented_out.len();
        doubts.push(COMMENTED_ROWS.warning(format!(
            "{name}: {count} row(s) from line {line} start with a comment mark and are left out"
        )));
    }
    if let Some(line) = cells.stray.first() {
        let place = if *line < cells.heading_line { "above the headings" } else { "within quotes" };
        let text = format!("{name}: a row on line {line} stands {place}, and is left out");
        doubts.push(STRAY_ROWS.warning(text));
    }
    if let Some((row, at)) = split_number(cells, mapping) {
        let line = cells.lines[row];
        let left = cells.get(row, at);
        let right = cells.get(row, at + 1);
        doubts.push(SPLIT_NUMBER.warning(format!(
            "{name}, line {line}: `{left},{right}` is read as two cells, and may be one number"
        )));
    }
    if cells.ends_within_a_row {
        let text = format!("{name} has no last line end, so it may be cut short");
        doubts.push(UNENDED_FILE.warning(text));
    }
    doubts
}

/// The first row and column where an unquoted number such as `14,000` seems to fill two cells.
fn split_number(cells: &Cells, mapping: &Mapping) -> Option<(usize, usize)> {
    if cells.separator != Separator::Byte(b',') {
        return None;
    }
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_angle = |heading: &Heading| {
        let unit = heading.unit.as_deref().and_then(|unit| unit.parse::<Unit>().ok());
        unit.map(|unit| unit.dimension())
            .or_else(|| Some(mapping.column_of(heading)?.kind.dimension()))
            == Some(Angle::DIMENSION)
    };
    let narrowest = cells.widths.iter().min()?;
    cells.headings.windows(2).enumerate().find_map(|(at, pair)| {
        if !mapping.column_of(&pair[0])?.is_numeric() {
            return None;
        }
        let takes_prose = PROSE.iter().any(|word| pair[1].name.to_lowercase().contains(word));
        // Bearings are written `090`, and so may the codes be in a column that nothing reads.
        let is_never_padded = !is_angle(&pair[1]) && mapping.column_of(&pair[1]).is_some();
        let is_split = |row: &usize| {
            let left = cells.get(*row, at).trim_start_matches('-');
            let right = cells.get(*row, at + 1);
            let group = right.split('.').next().unwrap_or_default();
            let has_form = (1..=3).contains(&left.len())
                && !left.starts_with('0')
                && group.len() == 3
                && digits(left)
                && digits(group);
            has_form
                && (cells.widths[*row] > *narrowest
                    || takes_prose
                    || group.starts_with('0') && is_never_padded
                    || group == "000" && !is_angle(&pair[1]))
        };
        Some(((0..cells.lines.len()).find(is_split)?, at))
    })
}

/// A column that nothing has read.
#[derive(Clone, Copy, Debug)]
pub struct UnreadColumn<'a> {
    table: &'a Table,
    at: usize,
}

impl<'a> UnreadColumn<'a> {
    /// Its heading.
    pub fn heading(self) -> &'a Heading {
        &self.table.headings()[self.at]
    }

    /// The text of its cell in `row`, unless that is blank.
    pub fn text(self, row: usize) -> Option<&'a str> {
        Some(self.table.cells.get(row, self.at)).filter(|text| !super::is_blank(text))
    }

    /// Its cell in `row` as a bare number, if it is one.
    pub fn number(self, row: usize) -> Option<f64> {
        self.table.notation.parse(self.text(row)?).ok()
    }

    /// Whether any of its cells holds anything.
    pub fn is_filled(self) -> bool {
        (0..self.table.row_count()).any(|row| self.text(row).is_some())
    }

    /// Whether any of its cells holds a number other than 0.
    pub fn has_numbers(self) -> bool {
        (0..self.table.row_count()).any(|row| self.number(row).is_some_and(|number| number != 0.0))
    }

    /// The name of the expected column whose heading it has, though another was read in its place.
    pub fn stands_for(self) -> Option<&'static str> {
        Some(self.table.mapping.column_of(self.heading())?.name)
    }

    /// The doubt that it could bear on the result. `why` continues "is not read, and ...".
    pub fn doubt(self, why: &str) -> Warning {
        let file = self.table.file().short_name();
        let heading = &self.heading().name;
        UNREAD_COLUMN.warning(format!("{file}: the column `{heading}` is not read, and {why}"))
    }
}

impl Table {
    /// The columns that have not been read. Ask once all that will be has been.
    pub fn unread_columns(&self) -> impl Iterator<Item = UnreadColumn<'_>> {
        let unread =
            (0..self.headings().len()).filter(|at| !self.is_read[*at].load(Ordering::Relaxed));
        unread.map(|at| UnreadColumn { table: self, at })
    }

    /// A doubt for each column that the study maps and that has not been read. A reader that
    /// chooses between columns asks for these once it has read all that it will.
    pub fn unused_mappings(&self) -> Vec<Warning> {
        let was_read =
            |spec| self.position(spec).is_ok_and(|at| self.is_read[at].load(Ordering::Relaxed));
        let unused = self.mapping.mapped_columns().filter(|spec| !was_read(spec));
        unused.map(|spec| self.mapping.unused(spec, self.file())).collect()
    }
}

impl Mapping {
    /// The doubt that `file` was read without the study's mapping of `column`.
    pub fn unused(&self, column: &super::ColumnSpec, file: &InputFile) -> Warning {
        let key = self.key_of(column.name).map_or(column.name.to_owned(), |key| key.to_string());
        UNUSED_MAPPING.warning(format!("{} was read without the mapping {key}", file.short_name()))
    }
}
