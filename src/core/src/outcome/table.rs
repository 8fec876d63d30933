//! Tables of results.

use serde::{Deserialize, Serialize};

use super::{Point, named};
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
    /// A quantity from [`row!`](crate::row), until its table has checked it against its column and
    /// made it a number. No finished outcome holds one.
    #[doc(hidden)]
    Unchecked(Quantity),
}

/// Lets [`row!`](crate::row) keep the dimension of a quantity. Rust prefers this type's own `cell`
/// methods, and falls back on [`PlainCell`] for everything else.
#[doc(hidden)]
pub struct CellValue<T>(pub T);

impl<T: Measure> CellValue<T> {
    pub fn cell(self) -> Cell {
        if T::DIMENSION.is_none() {
            Cell::Number(self.0.si())
        } else {
            Cell::Unchecked(self.0.quantity())
        }
    }
}

impl<T: Measure> CellValue<Option<T>> {
    pub fn cell(self) -> Cell {
        self.0.map_or(Cell::Empty, |value| CellValue(value).cell())
    }
}

#[doc(hidden)]
pub trait PlainCell {
    fn cell(self) -> Cell;
}

impl<T: Into<Cell>> PlainCell for CellValue<T> {
    fn cell(self) -> Cell {
        self.0.into()
    }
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
    /// Where each row is on the outcome's first map. If this is empty, a row is at the marker that
    /// has its name.
    #[serde(default)]
    pub locations: Vec<Point>,
}

/// Makes a row for [`ResultTable::push`] from text, quantities and options of them.
#[macro_export]
macro_rules! row {
    ($($cell:expr),* $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::outcome::PlainCell as _;
        ::std::vec![$($crate::outcome::CellValue($cell).cell()),*]
    }};
}

impl ResultTable {
    /// A table with no columns yet.
    pub fn new(name: impl Into<String>, title: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            columns: Vec::new(),
            rows: Vec::new(),
            locations: Vec::new(),
        }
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

    /// Adds a row. See [`row!`](crate::row). A row of another length, or a quantity under a column
    /// of another dimension, is a fault in the model and fails the run. A bare number is in SI.
    pub fn push(&mut self, row: Vec<Cell>) {
        assert_eq!(row.len(), self.columns.len(), "a row of table `{}`", self.name);
        self.rows.push(row);
        self.check_rows_from(self.rows.len() - 1);
    }

    /// Checks the quantities from row `first` on against their columns, and makes them numbers.
    pub(crate) fn check_rows_from(&mut self, first: usize) {
        for (cell, column) in
            self.rows[first..].iter_mut().flat_map(|row| row.iter_mut().zip(&self.columns))
        {
            if let Cell::Unchecked(value) = *cell {
                let expected = column.unit.as_ref().map(Unit::dimension);
                assert_eq!(
                    Some(value.dimension()),
                    expected,
                    "column `{}` of table `{}`",
                    column.name,
                    self.name
                );
                *cell = Cell::Number(value.si());
            }
        }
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
