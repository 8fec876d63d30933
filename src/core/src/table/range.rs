//! Columns whose cells may hold a range, as in `8-16`.

use super::{CellReader, CellType, Column, Table, blank_cell};
use crate::schema::{Kind, ParamType, Value};
use crate::units::Measure;
use crate::{Inputs, Problem, Result};

/// The least and the greatest value of one cell.
struct Range<T>([T; 2]);

impl<T: Measure> ParamType for Range<T> {
    const KIND: Kind = T::KIND;
    fn from_value(value: &Value, inputs: &Inputs) -> Result<Self, Problem> {
        T::from_value(value, inputs).map(|only| Self([only; 2]))
    }
}

impl<T: Measure> CellType for Range<T> {
    fn from_cell(text: &str, reader: &CellReader<'_>) -> Result<Self, Problem> {
        let (first, last) = split(text).unwrap_or((text, text));
        let least = T::from_cell(first.trim(), reader)?;
        let most = T::from_cell(last.trim(), reader)?;
        if least > most {
            let problem = Problem::new(format!("the range `{text}` does not rise"));
            return Err(problem.help("put the lower value first"));
        }
        Ok(Self([least, most]))
    }
}

/// The two ends of a range. A dash that follows no digit is a sign, as in `-3` or `1e-3`.
fn split(text: &str) -> Option<(&str, &str)> {
    let follows_digit = |at: usize| text[..at].trim_end().ends_with(|c: char| c.is_ascii_digit());
    let dash = text.match_indices(['-', '\u{2013}']).find(|(at, _)| follows_digit(*at));
    dash.map(|(at, dash)| (&text[..at], &text[at + dash.len()..])).or(text.split_once(" to "))
}

impl Table {
    /// The least and the greatest value in each cell of `column`, which holds a number or a range
    /// such as `8-16`. A missing column or a blank cell is an error.
    pub fn ranges<T: Measure>(&self, column: &Column<T>) -> Result<Vec<[T; 2]>> {
        let spec = column.spec();
        let ends = |range: Result<Option<Range<T>>, Problem>| {
            range?.map(|range| range.0).ok_or_else(blank_cell)
        };
        self.values(&spec, self.position(&spec)?, ends)
    }
}
