//! Tables of results.

use serde::{Deserialize, Serialize};

use super::named;
use crate::units::{Dimension, Measure, Quantity, Unit};
use crate::{Problem, Result};

/// One value of a table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Cell {
    /// No value.
    Empty,
    /// Text, which may be a user's.
    Text(String),
    /// A number in coherent SI.
    Number(f64),
}

impl<T: Measure> From<T> for Cell {
    fn from(value: T) -> Self {
        Self::Number(value.si())
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

/// A column of results.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ResultColumn {
    /// Its name in scripts and JSON.
    pub name: String,
    /// The unit to show its numbers in; nothing for a column of text.
    pub unit: Option<Unit>,
}

impl ResultColumn {
    /// A column of numbers shown in `unit`, or of text.
    pub fn new(name: impl Into<String>, unit: Option<Unit>) -> Self {
        Self { name: name.into(), unit }
    }
}

/// Rows under named columns. By custom the first column is text and is called `name`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ResultTable {
    /// Its name in scripts and JSON.
    pub name: String,
    /// Its title.
    pub title: String,
    /// The columns.
    pub columns: Vec<ResultColumn>,
    /// The rows, each with a cell for every column.
    pub rows: Vec<Vec<Cell>>,
}

/// Makes a row for [`ResultTable::push`] from text, quantities and options of them.
#[macro_export]
macro_rules! row {
    ($($cell:expr),* $(,)?) => { ::std::vec![$($crate::outcome::Cell::from($cell)),*] };
}

impl ResultTable {
    /// A table with no columns yet.
    pub fn new(name: impl Into<String>, title: impl Into<String>) -> Self {
        Self { name: name.into(), title: title.into(), columns: Vec::new(), rows: Vec::new() }
    }

    /// Adds a column of text.
    pub fn text(self, name: impl Into<String>) -> Self {
        self.column(name, None)
    }

    /// Adds a column of pure numbers.
    pub fn number(self, name: impl Into<String>) -> Self {
        self.column(name, Some(Unit::si(Dimension::NONE)))
    }

    /// Adds a column of type `T`, shown in `unit`.
    pub fn quantity<T: Measure>(self, name: impl Into<String>, unit: &str) -> Self {
        self.column(name, Some(Unit::fitting(unit, T::DIMENSION)))
    }

    /// Adds a column whose unit is known only at run time.
    pub fn column(mut self, name: impl Into<String>, unit: Option<Unit>) -> Self {
        self.columns.push(ResultColumn::new(name, unit));
        self
    }

    /// Adds a row. See [`row!`](crate::row).
    pub fn push(&mut self, mut row: Vec<Cell>) {
        debug_assert_eq!(row.len(), self.columns.len(), "a row of table `{}`", self.name);
        row.resize(self.columns.len(), Cell::Empty);
        self.rows.push(row);
    }

    /// The index of the column called `name`.
    pub fn position(&self, name: &str) -> Result<usize, Problem> {
        let column = named("column", name, &self.columns, |column| &column.name)?;
        Ok(self.columns.iter().take_while(|other| other.name != column.name).count())
    }

    /// The row whose first cell is `name`.
    pub fn row(&self, name: &str) -> Result<&[Cell], Problem> {
        let first = |row: &Vec<Cell>| match row.first() {
            Some(Cell::Text(text)) => Some(text.clone()),
            _ => None,
        };
        let row =
            self.rows.iter().find(|row| matches!(row.first(), Some(Cell::Text(t)) if t == name));
        row.map(Vec::as_slice).ok_or_else(|| {
            let help = crate::text::suggest(name, self.rows.iter().take(10_000).filter_map(first));
            Problem::new(format!("table `{}` has no row `{name}`", self.name)).help(help)
        })
    }

    /// The number in the row whose first cell is `row`, under `column`.
    pub fn value<T: Measure>(&self, row: &str, column: &str) -> Result<T> {
        let at = self.position(column)?;
        match (&self.row(row)?[at], &self.columns[at].unit) {
            (Cell::Number(si), Some(unit)) => Ok(Quantity::new(*si, unit.dimension()).typed()?),
            _ => Err(Problem::new(format!("`{row}` has no number under `{column}`")).into()),
        }
    }
}
