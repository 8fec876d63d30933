//! Ways of reading a table that several of the readers share.

use standoff_core::table::{Column, Table};
use standoff_core::units::{Measure, Time};
use standoff_core::{Problems, Result};

/// A column that may be left out, but has no blanks if it is there.
pub fn whole_or_absent<T: Measure>(table: &Table, column: &Column<T>) -> Result<Vec<Option<T>>> {
    if table.has(column) {
        Ok(table.column(column)?.into_iter().map(Some).collect())
    } else {
        table.optional(column)
    }
}

/// An error for each of the first few times that is no later than the one before.
pub fn check_rising(table: &Table, column: &Column<Time>, times: &[Time]) -> Result<()> {
    let mut problems = Problems::new();
    for row in (1..times.len()).filter(|row| times[*row] <= times[row - 1]).take(5) {
        let message = format!("times are out of order: {} follows {}", times[row], times[row - 1]);
        problems.push(
            table.problem(row, column, message).help("each time must be later than the last"),
        );
    }
    problems.finish()
}

/// The `name` of a `row`, or else its line.
pub fn name_or_line(table: &Table, row: usize, name: Option<&String>) -> String {
    name.cloned().unwrap_or_else(|| format!("line {}", table.line(row)))
}
