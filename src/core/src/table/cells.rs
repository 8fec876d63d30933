//! A table as text: its headings and its rows of cells, with any row of units and the comments set
//! apart.

use std::ops::ControlFlow;

use super::fields::{Separator, filled, is_comment, is_name_with_hash, is_number};
use super::heading_row::{self, HeadingRow, MAX_COLUMNS};
use super::{Heading, MAX_PER_COLUMN, Mapping};
use crate::files::InputFile;
use crate::units::{Quantity, Unit};
use crate::{Problems, Result};

/// What a row of units may say of a plain count. Any other word, such as "thousands", could scale it.
const COUNT_WORDS: [&str; 9] = [
    "people",
    "persons",
    "inhabitants",
    "count",
    "number",
    "none",
    "unitless",
    "dimensionless",
    "fraction",
];

/// The most cells in a table.
const MAX_CELLS: usize = 100_000_000;

/// The text of a table, cell by cell.
#[derive(Debug)]
pub(super) struct Cells {
    pub separator: Separator,
    pub headings: Vec<Heading>,
    pub heading_line: usize,
    pub lines: Vec<u32>,
    /// How many cells each row has in the file, blank ones too.
    pub widths: Vec<u32>,
    /// The lines that are comments and look like rows.
    pub commented_out: Vec<usize>,
    /// Lines whose data may be lost: rows above the headings, and rows whose quoted cell has
    /// swallowed another row.
    pub stray: Vec<usize>,
    /// Whether the last row has no line end.
    pub ends_within_a_row: bool,
    /// Every cell, end to end.
    pub text: String,
    ends: Vec<u32>,
}

impl Cells {
    fn under(HeadingRow { separator, line, headings, .. }: HeadingRow) -> Self {
        Self {
            separator,
            headings,
            heading_line: line,
            lines: Vec::new(),
            widths: Vec::new(),
            commented_out: Vec::new(),
            stray: Vec::new(),
            ends_within_a_row: false,
            text: String::new(),
            ends: Vec::new(),
        }
    }

    pub fn get(&self, row: usize, column: usize) -> &str {
        self.cell(row * self.headings.len() + column)
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).map(|at| self.cell(at))
    }

    fn cell(&self, at: usize) -> &str {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[at] as usize]
    }

    fn push(&mut self, line: usize, fields: &[&str]) {
        self.lines.push(line as u32);
        self.widths.push(fields.len() as u32);
        for at in 0..self.headings.len() {
            self.text.push_str(fields.get(at).unwrap_or(&""));
            self.ends.push(self.text.len() as u32);
        }
    }

    /// Takes a row of units, if that is what `fields` is.
    fn take_units(&mut self, fields: &[&str], mapping: &Mapping) -> bool {
        let unit = |field: &&str| Heading::parse(field).unit.unwrap_or_else(|| (*field).to_owned());
        let units: Vec<String> = fields.iter().map(unit).collect();
        let real = |text: &String| text.parse::<Unit>().is_ok_and(|unit| !unit.is_one());
        let has_number = |field: &&str| {
            field.starts_with(|c: char| c.is_ascii_digit()) && !field.starts_with("1/")
        };
        let is_data =
            fields.iter().any(|field| *field != "1" && (is_number(field) || has_number(field)));
        // A place may be called Mile.
        let measured =
            self.headings.iter().zip(&units).filter(|(heading, _)| !mapping.is_text(heading));
        if is_data || !measured.map(|(_, unit)| unit).any(real) {
            return false;
        }
        for (heading, text) in self.headings.iter_mut().zip(units) {
            let described = COUNT_WORDS.iter().any(|word| word.eq_ignore_ascii_case(&text));
            if heading.unit.is_none() && !text.is_empty() && !described {
                heading.unit = Some(text);
            }
        }
        true
    }
}

/// Reads `file` as a table.
pub(super) fn split(file: &InputFile, mapping: &Mapping) -> Result<Cells> {
    file.require_text()?;
    let text = file.text();
    let Some(top) = heading_row::find(&text, mapping) else {
        let problem = file.problem_on_line(1, "the table is empty or has no headings");
        return Err(problem.help("start it with a row that names the columns").into());
    };
    if top.headings.len() > MAX_COLUMNS {
        let message = format!("the table has over {MAX_COLUMNS} columns");
        return Err(file.problem_on_line(top.line, message).into());
    }
    let separator = top.separator;
    let mut sorter = LineSorter {
        file,
        mapping,
        cells: Cells::under(top),
        problems: Problems::new(),
        unended_line: (!text.ends_with('\n')).then(|| text.lines().count()),
        has_earlier_headings: false,
        may_be_units: true,
    };
    separator.rows(&text, |line, fields| sorter.take(line, fields));
    let LineSorter { cells, problems, .. } = sorter;
    problems.finish()?;
    if cells.lines.is_empty() {
        let problem = file.problem_on_line(cells.heading_line, "the table has no rows");
        return Err(problem.help("add rows under the headings").into());
    }
    Ok(cells)
}

/// Takes the lines of a file in order, so that no row of data is lost without a word.
struct LineSorter<'a> {
    file: &'a InputFile,
    mapping: &'a Mapping,
    cells: Cells,
    problems: Problems,
    /// The last line, if it has no line end.
    unended_line: Option<usize>,
    /// Whether a row above the chosen headings names the columns too.
    has_earlier_headings: bool,
    /// Only the first row under the headings may hold units.
    may_be_units: bool,
}

impl LineSorter<'_> {
    fn take(&mut self, line: usize, fields: &[&str]) -> ControlFlow<()> {
        if self.cells.ends.len() > MAX_CELLS {
            let message = format!("the table has over {MAX_CELLS} cells");
            self.problems.push(self.file.problem_on_line(line, message));
            return ControlFlow::Break(());
        }
        if line < self.cells.heading_line {
            self.take_above_headings(line, fields);
        } else if line > self.cells.heading_line {
            self.take_below_headings(line, fields);
        }
        if self.problems.iter().len() < MAX_PER_COLUMN {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn take_above_headings(&mut self, line: usize, fields: &[&str]) {
        if is_comment(fields[0]) {
            return;
        }
        let names: Vec<Heading> = fields.iter().map(|field| Heading::parse(field)).collect();
        if self.mapping.recognised(&names) > 1 {
            self.has_earlier_headings = true;
        } else if self.has_earlier_headings && fields.iter().any(|field| is_number(field)) {
            // Two lists pasted together must not lose the first.
            let message =
                format!("this row stands above the headings on line {}", self.cells.heading_line);
            self.refuse(line, message, "keep one row of headings, at the top");
        } else if self.fills_the_columns(fields) {
            self.cells.stray.push(line);
        }
    }

    fn take_below_headings(&mut self, line: usize, fields: &[&str]) {
        let width = self.cells.headings.len();
        let is_named_row =
            || width > 1 && is_name_with_hash(fields[0]) && self.is_shaped_as_row(fields);
        if is_comment(fields[0]) && !is_named_row() {
            if self.is_shaped_as_row(fields) {
                self.cells.commented_out.push(line);
            }
        } else if fields.len() < width && Some(line) == self.unended_line {
            let help = "if the file is whole, end the row with a line break";
            self.refuse(line, "the last row is cut short".to_owned(), help);
        } else if fields.len() > width && filled(&fields[width..]) > 0 {
            let message = format!("{} values under {width} headings", fields.len());
            self.refuse(line, message, "put quotes around a value that holds the separator");
        } else if !(std::mem::take(&mut self.may_be_units)
            && self.cells.take_units(fields, self.mapping))
        {
            if fields.iter().any(|field| self.holds_a_row(field)) {
                self.cells.stray.push(line);
            }
            self.cells.push(line, fields);
            self.cells.ends_within_a_row = Some(line) == self.unended_line;
        }
    }

    /// Whether `fields` has values where a comment has words. Rows may leave out their last cells.
    fn is_shaped_as_row(&self, fields: &[&str]) -> bool {
        let width = self.cells.headings.len();
        let values = fields.iter().filter(|field| starts_as_number(field)).count();
        let is_lone_value = width == 1
            && fields.len() == 1
            && fields[0]
                .trim_start_matches(['#', '%', '!', '/', ';', ' '])
                .parse::<Quantity>()
                .is_ok();
        is_lone_value
            || fields.len() <= width && values >= if fields.len() == width { 1 } else { 2 }
    }

    /// Whether `fields` has values under two of the columns of numbers, or under the only one. A
    /// title or a line of settings does not.
    fn fills_the_columns(&self, fields: &[&str]) -> bool {
        let headings = &self.cells.headings;
        let is_numeric = |heading: &Heading| {
            self.mapping.column_of(heading).map_or(heading.unit.is_some(), |own| own.is_numeric())
        };
        let columns = headings.iter().filter(|heading| is_numeric(heading)).count();
        let cells = headings.iter().zip(fields).filter(|(heading, _)| is_numeric(heading));
        let values = cells.filter(|(_, field)| starts_as_number(field)).count();
        filled(fields) <= headings.len() && values >= columns.clamp(1, 2)
    }

    /// Whether a quoted `field` has swallowed a row, as between two ditto marks.
    fn holds_a_row(&self, field: &str) -> bool {
        let Separator::Byte(separator) = self.cells.separator else { return false };
        field.as_bytes().contains(&separator)
            && field.split(char::from(separator)).filter(|part| is_number(part.trim())).count() > 1
            && field.split(char::from(separator)).count() >= self.cells.headings.len().max(3)
    }

    fn refuse(&mut self, line: usize, message: String, help: &str) {
        self.problems.push(self.file.problem_on_line(line, message).help(help));
    }
}

/// Whether `field` is a number, or one with a unit or a hemisphere after it.
fn starts_as_number(field: &str) -> bool {
    is_number(field) || field.split([' ', '°']).next().is_some_and(is_number)
}
