//! The one reader of tables, for files as people and spreadsheets save them.
//!
//! It forgives every form that has one meaning: encodings, separators, titles, comments, a units
//! row, decimal commas. It guesses at none that has two, and a blank is never a zero.
//!
//! ```
//! use standoff_core::files::InputFile;
//! use standoff_core::table::{Column, Mapping, Table};
//! use standoff_core::units::{KM, Length};
//!
//! const RANGE: Column<Length> = Column::new("range", "Distance from the pad");
//! let file = InputFile::new("places.csv", "Name;Range (km)\nFarm;6,5\n");
//! let table = Table::read(&file, Mapping::expecting(&[RANGE.spec()]))?;
//! assert_eq!(table.column(&RANGE)?, [6.5 * KM]);
//! # Ok::<(), standoff_core::Problems>(())
//! ```

mod cell;
mod cells;
mod column;
mod doubts;
mod fields;
mod heading;
mod heading_row;
mod mapping;
mod number;
mod range;
mod zone;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

pub use crate::schema::layout::{ColumnSpec, DecimalMark, Layout};
pub use cell::{CellReader, CellType};
pub use column::Column;
pub use doubts::UnreadColumn;
pub use heading::Heading;
pub use mapping::Mapping;
pub use zone::TimeZone;

use crate::dates::implied_order;
use crate::files::InputFile;
use crate::outcome::Warning;
use crate::schema::Kind;
use crate::text::suggest;
use crate::units::{Dimension, Measure, Quantity, Temperature, TemperatureScale, Unit};
use crate::{Problem, Problems, Result, Site};
use cells::Cells;
use number::Notation;

/// What a cell holds when its value is missing, in any letter case.
const BLANKS: [&str; 8] = ["", "-", "m", "na", "n/a", "#n/a", "null", "none"];

/// Headings over rows of text, from which typed columns are read.
#[derive(Debug)]
pub struct Table {
    file: InputFile,
    mapping: Mapping,
    cells: Cells,
    notation: Notation,
    fingerprint: String,
    doubts: Vec<Warning>,
    remarks: Vec<String>,
    /// For each column, whether anything has read it.
    is_read: Vec<AtomicBool>,
}

impl Table {
    /// Splits `file` into headings and rows. A table with no rows is an error.
    pub fn read(file: &InputFile, mapping: Mapping) -> Result<Self> {
        let cells = cells::split(file, &mapping)?;
        let notation = Notation::infer(&cells, mapping.decimal_mark);
        let fingerprint = mapping.fingerprint(file);
        let doubts = doubts::of_form(file, &cells, &mapping);
        let remarks = doubts.iter().map(|doubt| doubt.text.clone()).collect();
        let is_read = cells.headings.iter().map(|_| AtomicBool::new(false)).collect();
        Ok(Self {
            file: file.clone(),
            mapping,
            cells,
            notation,
            fingerprint,
            doubts,
            remarks,
            is_read,
        })
    }

    /// The file.
    pub fn file(&self) -> &InputFile {
        &self.file
    }

    /// The same text for the same file read the same way: a key for [`crate::Inputs::cached`].
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// The number of rows, at least one.
    pub fn row_count(&self) -> usize {
        self.cells.lines.len()
    }

    /// The headings, as the file has them.
    pub fn headings(&self) -> &[Heading] {
        &self.cells.headings
    }

    /// What the reader passed over or may have misread. [`crate::Inputs::table`] raises them.
    pub fn doubts(&self) -> &[Warning] {
        &self.doubts
    }

    /// The texts of [`Self::doubts`].
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The titles and comments above the headings.
    pub fn preamble(&self) -> String {
        self.file.text().split_inclusive('\n').take(self.cells.heading_line - 1).collect()
    }

    /// Whether the study gives `column` a heading or a unit.
    pub fn is_mapped<T>(&self, column: &Column<T>) -> bool {
        self.mapping.mapped_columns().any(|mapped| mapped.name == column.spec().name)
    }

    /// The heading of `column` in the file, and the unit that the study gives it.
    pub fn heading_of<T>(&self, column: &Column<T>) -> Result<(&Heading, Option<&str>)> {
        let spec = column.spec();
        Ok((&self.headings()[self.position(&spec)?], self.mapping.unit_of(spec.name)))
    }

    /// The cells of `column` as they are written.
    pub fn as_written<T>(&self, column: &Column<T>) -> Result<impl Iterator<Item = &str>> {
        let at = self.position(&column.spec())?;
        Ok((0..self.row_count()).map(move |row| self.cells.get(row, at)))
    }

    /// The line of the file, from 1, on which a row starts.
    pub fn line(&self, row: usize) -> usize {
        self.cells.lines.get(row).map_or(self.cells.heading_line, |line| *line as usize)
    }

    /// Whether the table has `column`, or the study maps one onto it.
    pub fn has<T>(&self, column: &Column<T>) -> bool {
        self.mapping.renames(column.spec().name) || self.position(&column.spec()).is_ok()
    }

    /// Every value of `column`. A missing column or a blank cell is an error.
    pub fn column<T: CellType>(&self, column: &Column<T>) -> Result<Vec<T>> {
        let spec = column.spec();
        let at = self.position(&column.spec())?;
        self.values(&spec, at, |value| value?.ok_or_else(blank_cell))
    }

    /// Every value of `column`, with `None` for a blank cell. A missing column is an error.
    pub fn sparse<T: CellType>(&self, column: &Column<T>) -> Result<Vec<Option<T>>> {
        self.values(&column.spec(), self.position(&column.spec())?, |value| value)
    }

    /// Like [`Self::sparse`], but each cell that cannot be read has its own error.
    pub fn cell_by_cell<T: CellType>(
        &self,
        column: &Column<T>,
    ) -> Result<Vec<Result<Option<T>, Problem>>> {
        self.values(&column.spec(), self.position(&column.spec())?, Ok)
    }

    /// Like [`Self::sparse`], but a missing column reads as all blank.
    pub fn optional<T: CellType>(&self, column: &Column<T>) -> Result<Vec<Option<T>>> {
        if self.has(column) {
            self.sparse(column)
        } else {
            Ok((0..self.row_count()).map(|_| None).collect())
        }
    }

    /// The column with a heading that the user chose, in whatever unit the file gives it.
    /// `heading` may supply a unit of its own: `"diameter [mm]"`.
    pub fn quantities(&self, heading: &str) -> Result<(Unit, Vec<Quantity>)> {
        self.quantities_as(heading, |value| value?.ok_or_else(blank_cell))
    }

    /// The same, with nothing for a blank cell.
    pub fn optional_quantities(&self, heading: &str) -> Result<(Unit, Vec<Option<Quantity>>)> {
        self.quantities_as(heading, |value| value)
    }

    fn quantities_as<V>(
        &self,
        heading: &str,
        finish: impl Fn(Result<Option<Quantity>, Problem>) -> Result<V, Problem>,
    ) -> Result<(Unit, Vec<V>)> {
        let at = self.find(&[&Heading::parse(heading).name])?;
        if let Some(scale) = self.headings()[at].unit.as_deref().and_then(TemperatureScale::named) {
            let in_kelvins = |degrees: Result<Option<f64>, Problem>| {
                finish(degrees.map(|cell| cell.map(|degrees| scale.of(degrees).quantity())))
            };
            let spec = ColumnSpec::unnamed(Kind::Quantity(Dimension::NONE));
            return Ok((
                Unit::si(Temperature::DIMENSION),
                self.cells_of(&spec, at, None, in_kelvins)?,
            ));
        }
        let (at, spec, unit) = self.chosen(heading, Kind::AnyQuantity)?;
        let unit = unit.unwrap_or_else(|| Unit::si(Dimension::NONE));
        let spec = ColumnSpec { kind: Kind::Quantity(unit.dimension()), ..spec };
        Ok((unit.clone(), self.cells_of(&spec, at, Some(unit), finish)?))
    }

    /// The column with a heading that the user chose, as text.
    pub fn texts(&self, heading: &str) -> Result<Vec<String>> {
        let at = self.find(&[&Heading::parse(heading).name])?;
        self.is_read[at].store(true, Ordering::Relaxed);
        Ok((0..self.row_count()).map(|row| self.cells.get(row, at).to_owned()).collect())
    }

    fn chosen(
        &self,
        heading: &str,
        kind: Kind,
    ) -> Result<(usize, ColumnSpec, Option<Unit>), Problem> {
        let wanted = Heading::parse(heading);
        let at = self.find(&[&wanted.name])?;
        Ok((at, ColumnSpec::unnamed(kind), self.unit(at, wanted.unit.as_deref())?))
    }

    /// A problem with one cell, at its place in the file.
    pub fn problem<T>(
        &self,
        row: usize,
        column: &Column<T>,
        message: impl Into<String>,
    ) -> Problem {
        let at = self.position(&column.spec()).ok();
        Problem::new(message).at(self.site(self.line(row), at))
    }

    /// A problem with a whole row.
    pub fn row_problem(&self, row: usize, message: impl Into<String>) -> Problem {
        Problem::new(message).at(self.site(self.line(row), None))
    }

    /// A problem with the table as a whole, at its headings.
    pub fn heading_problem(&self, message: impl Into<String>) -> Problem {
        Problem::new(message).at(self.site(self.cells.heading_line, None))
    }

    fn site(&self, line: usize, column: Option<usize>) -> Site {
        let text = self.file.text();
        let text = text.lines().nth(line - 1).unwrap_or_default();
        let span: Option<Range<usize>> = column.and_then(|at| self.cells.separator.span(text, at));
        Site::in_line(self.file.name(), line, text, span.unwrap_or(0..text.len()))
    }

    fn position(&self, spec: &ColumnSpec) -> Result<usize, Problem> {
        self.find(&self.mapping.names_of(spec)).map_err(|problem| {
            match self.mapping.key_of(spec.name) {
                Some(key) => {
                    let help = problem.help.clone().unwrap_or_default();
                    problem.help(format!("{help} (the key `{key}` names the heading to use)"))
                }
                None => problem,
            }
        })
    }

    /// The column with the first of `names` that any has.
    fn find(&self, names: &[&str]) -> Result<usize, Problem> {
        for name in names {
            let mut found = (0..self.headings().len()).filter(|at| self.headings()[*at].is(name));
            match (found.next(), found.next()) {
                (Some(at), None) => return Ok(at),
                (Some(_), Some(_)) => {
                    let problem = self.heading_problem(format!("two columns are called `{name}`"));
                    return Err(problem.help("rename or remove one"));
                }
                _ => {}
            }
        }
        let wanted = names.first().copied().unwrap_or_default();
        let headings = self.headings().iter().map(|heading| &heading.name);
        Err(self.heading_problem(format!("no column `{wanted}`")).help(suggest(wanted, headings)))
    }

    /// The unit of a column, from the file or from the study. They may not disagree.
    fn unit(&self, at: usize, mapped: Option<&str>) -> Result<Option<Unit>, Problem> {
        let heading = &self.headings()[at];
        heading.unit_given(mapped).map_err(|problem| {
            let problem = problem.within(format!("column `{}`", heading.name));
            problem.at(self.site(self.cells.heading_line, Some(at)))
        })
    }

    fn values<T: CellType, V>(
        &self,
        spec: &ColumnSpec,
        at: usize,
        finish: impl Fn(Result<Option<T>, Problem>) -> Result<V, Problem>,
    ) -> Result<Vec<V>> {
        if !spec.is_numeric() {
            return self.cells_of(spec, at, None, finish);
        }
        let dimension = spec.kind.dimension();
        let heading = &self.headings()[at];
        let assumed = || spec.assumed_unit.map(|unit| Unit::fitting(unit, dimension));
        let written = heading.unit.as_deref().filter(|_| self.mapping.unit_of(spec.name).is_none());
        let help = written.and_then(|text| {
            text.parse::<Unit>().err()?.where_wanted(text, &Unit::usual(dimension)).help
        });
        let unit =
            self.unit(at, self.mapping.unit_of(spec.name)).map_err(|problem| match help {
                Some(help) => problem.help(help),
                None => problem,
            })?;
        let unit = unit.filter(|unit| !unit.is_one()).or_else(assumed);
        let bare = |row| self.notation.parse(self.cells.get(row, at)).is_ok();
        let fault = match &unit {
            Some(unit) => unit.of(1.0).expect(dimension).err().map(Problem::from),
            None if dimension.is_none() || !(0..self.row_count()).any(bare) => None,
            None => {
                let example = format!("{} [{}]", heading.name, dimension.usual_unit());
                let key = self.mapping.key_of(spec.name);
                let or_map =
                    key.map(|key| format!(", or set {key} = \"{example}\"")).unwrap_or_default();
                let help = format!("write its unit in the heading, as in `{example}`{or_map}");
                Some(
                    Problem::new(format!("expected {}, but it has no unit", dimension.describe()))
                        .help(help),
                )
            }
        };
        if let Some(problem) = fault {
            let site = self.site(self.cells.heading_line, Some(at));
            return Err(problem.within(format!("column `{}`", heading.name)).at(site).into());
        }
        self.cells_of(spec, at, unit, finish)
    }

    fn cells_of<T: CellType, V>(
        &self,
        spec: &ColumnSpec,
        at: usize,
        unit: Option<Unit>,
        finish: impl Fn(Result<Option<T>, Problem>) -> Result<V, Problem>,
    ) -> Result<Vec<V>> {
        let cells = || (0..self.row_count()).map(|row| self.cells.get(row, at));
        let date_order = match spec.kind {
            Kind::Date => self.mapping.date_order.or_else(|| cells().find_map(implied_order)),
            _ => None,
        };
        let zone = match matches!(spec.kind, Kind::Date).then(|| self.zone_at(spec.name, at)) {
            Some(TimeZone::Fixed(offset)) => offset,
            _ => jiff::tz::Offset::UTC,
        };
        let notation = self.notation;
        let mapping = &self.mapping;
        let reader = CellReader { spec, unit, notation, date_order, zone, mapping };
        let is_blank = |text: &str| match spec.kind {
            Kind::Text => text.is_empty(),
            _ => is_blank(text),
        };
        self.is_read[at].store(true, Ordering::Relaxed);
        let mut problems = Problems::new();
        let mut values = Vec::with_capacity(self.row_count());
        for (row, text) in cells().enumerate() {
            let value = (!is_blank(text)).then(|| T::from_cell(text, &reader)).transpose();
            match finish(value) {
                Ok(value) => values.push(value),
                Err(_) if problems.iter().len() == MAX_PER_COLUMN => break,
                Err(problem) => {
                    let problem = problem.within(format!("column `{}`", self.headings()[at].name));
                    problems.push(problem.at(self.site(self.line(row), Some(at))));
                }
            }
        }
        problems.finish().map(|()| values)
    }
}

/// The most wrong cells reported for one column.
const MAX_PER_COLUMN: usize = 5;

fn is_blank(text: &str) -> bool {
    text.len() <= 4 && BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(text))
}

fn blank_cell() -> Problem {
    Problem::new("a value is missing").help("fill it in: a blank is never taken as zero")
}
