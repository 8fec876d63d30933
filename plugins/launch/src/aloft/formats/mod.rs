//! Tells the formats of soundings apart by their contents, and reads each.

mod gsd;
mod igra;
mod spc;
pub mod table;
mod wyoming;

use std::ops::Range;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;
use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

use super::sounding::Ascent;

/// The ascents of `file`, unless it is in none of the weather services' own formats.
pub fn read_known(file: &InputFile) -> Option<Result<Vec<Ascent>>> {
    let text = file.text();
    let mut top = text.lines().take(200);
    let read = top.find_map(|line| {
        let readers: [(Sign, Reader); 4] = [
            (igra::is_header, igra::read),
            (spc::is_mark, spc::read),
            (gsd::is_date_line, gsd::read),
            (wyoming::is_headings, wyoming::read),
        ];
        readers.into_iter().find(|(is_sign, _)| is_sign(line)).map(|(_, read)| read)
    })?;
    let mut lines = text.lines().zip(1..).map(|(text, number)| Line { file, text, number });
    Some(read(&mut lines).map_err(Into::into).map(|mut ascents| {
        // The last number of a line that is not ended may have lost digits.
        let last_level = |ascent: &&mut Ascent| {
            ascent.levels.last().is_some_and(|level| level.line == text.lines().count())
        };
        if let Some(last) = ascents.last_mut().filter(last_level).filter(|_| !text.ends_with('\n'))
        {
            last.levels.pop();
            last.is_cut_short = true;
        }
        ascents
    }))
}

/// Whether a line is one that only this format has.
type Sign = fn(&str) -> bool;
type Reader = for<'a> fn(&mut dyn Iterator<Item = Line<'a>>) -> Result<Vec<Ascent>, Problem>;

/// One line of a file.
#[derive(Clone, Copy)]
struct Line<'a> {
    file: &'a InputFile,
    text: &'a str,
    number: usize,
}

impl Line<'_> {
    fn problem(self, message: impl Into<String>) -> Problem {
        let problem = self.file.problem_on_line(self.number, message);
        problem.help("use the file as the weather service wrote it")
    }

    /// The number that `field` holds, unless it is blank or one of `missing`.
    fn number(self, field: &str, missing: &[f64]) -> Result<Option<f64>, Problem> {
        match (field.trim(), field.trim().parse::<f64>()) {
            ("", _) => Ok(None),
            (_, Ok(number)) => {
                Ok(Some(number).filter(|it| it.is_finite() && !missing.contains(it)))
            }
            (text, Err(_)) => Err(self.problem(format!("`{text}` is not a number"))),
        }
    }

    /// Its text in some columns, counted from 0, as far as it reaches.
    fn columns(&self, span: Range<usize>) -> &str {
        let end = span.end.min(self.text.len());
        self.text.get(span.start.min(end)..end).unwrap_or("?")
    }
}

/// A time in UTC, if there is such a one.
fn utc(year: i16, month: i8, day: i8, hour: i8, minute: i8) -> Option<Timestamp> {
    Offset::UTC.to_timestamp(DateTime::new(year, month, day, hour, minute, 0, 0).ok()?).ok()
}

/// The number, from 1, of the month that `name` starts with the first three letters of.
fn month(name: &str) -> Option<i8> {
    const MONTHS: [&str; 12] =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let name = name.to_lowercase();
    MONTHS.iter().position(|month| name.starts_with(month)).map(|index| index as i8 + 1)
}
