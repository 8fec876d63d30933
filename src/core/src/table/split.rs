//! Finds a table in a text file: its separator, its headings, its units and its rows.

use std::cmp::Reverse;
use std::ops::{ControlFlow, Range};

use super::number::{DecimalMark, read};
use super::{Heading, Mapping};
use crate::files::InputFile;
use crate::units::Unit;
use crate::{Problem, Problems, Result};

/// The headings must be among this many rows that are not empty.
const HEADING_SEARCH: usize = 200;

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

/// The most columns in a table.
const MAX_COLUMNS: usize = 4096;

/// The most cells in a table.
const MAX_CELLS: usize = 100_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Byte(u8),
    Spaces,
}

const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b','),
    Separator::Byte(b'|'),
    Separator::Spaces,
];

impl Separator {
    /// Calls `visit` with the line number and the trimmed fields of each row that is not empty.
    fn rows(self, text: &str, mut visit: impl FnMut(usize, &[&str]) -> ControlFlow<()>) {
        let mut lines = text.lines().enumerate();
        while let Some((index, line)) = lines.next() {
            let unquoted;
            let fields: Vec<&str> = match self {
                Self::Spaces => spaced(line),
                Self::Byte(byte)
                    if line.contains('"') && (!is_comment(line) || is_name_with_hash(line)) =>
                {
                    unquoted = quoted(line, byte, &mut lines);
                    unquoted.iter().map(str::trim).collect()
                }
                Self::Byte(byte) => line.split(char::from(byte)).map(str::trim).collect(),
            };
            if fields.iter().any(|field| !field.is_empty()) && visit(index + 1, &fields).is_break()
            {
                return;
            }
        }
    }

    /// The bytes of field number `at` in a line.
    pub fn span(self, line: &str, at: usize) -> Option<Range<usize>> {
        let mut inside_quotes = false;
        let field = match self {
            Self::Spaces => spaced(line).get(at).copied(),
            Self::Byte(byte) => line
                .split(|c| {
                    inside_quotes ^= c == '"';
                    c == char::from(byte) && !inside_quotes
                })
                .nth(at),
        }?;
        let start = field.as_ptr() as usize - line.as_ptr() as usize;
        Some(start..start + field.len())
    }
}

/// Splits at spaces, keeping a unit in brackets with the name before it.
fn spaced(line: &str) -> Vec<&str> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    for word in line.split_whitespace() {
        let start = word.as_ptr() as usize - line.as_ptr() as usize;
        match spans.last_mut() {
            Some(last)
                if word.starts_with(['[', '(']) && !line[last.clone()].ends_with([']', ')']) =>
            {
                last.end = start + word.len();
            }
            _ => spans.push(start..start + word.len()),
        }
    }
    spans.into_iter().map(|span| &line[span]).collect()
}

/// Splits a row with quotes, taking more lines while a quoted field is open. A quote that is not
/// closed soon is kept as text: it must not swallow the rows after it.
fn quoted<'a>(
    line: &str,
    separator: u8,
    lines: &mut (impl Iterator<Item = (usize, &'a str)> + Clone),
) -> csv::StringRecord {
    const MAX_LINES_IN_A_CELL: usize = 8;
    let separator_char = char::from(separator);
    let opens =
        |line: &str| line.split(separator_char).any(|field| field.trim_start().starts_with('"'));
    let odd = |line: &str| line.matches('"').count() % 2 == 1;
    let mut record = line.replace(&format!("{separator_char} \""), &format!("{separator_char}\""));
    if !opens(line) {
        return line.split(separator_char).collect();
    }
    if odd(line) {
        let ends_a_field = |next: &str| {
            let rest = next.replace("\"\"", "").split_once('"').map(|(_, rest)| rest.to_owned());
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(separator_char))
        };
        let mut following =
            lines.clone().take(MAX_LINES_IN_A_CELL).map(|(_, next)| next).enumerate();
        let Some((closing, _)) =
            following.find(|(_, next)| odd(next)).filter(|(_, next)| ends_a_field(next))
        else {
            return line.split(separator_char).collect();
        };
        for (_, next) in lines.take(closing + 1) {
            record.push(' ');
            record.push_str(next);
        }
    }
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(separator).has_headers(false).buffer_capacity(record.len().max(1));
    let first = reader.from_reader(record.trim_start_matches(' ').as_bytes()).into_records().next();
    first.and_then(Result::ok).unwrap_or_default()
}

fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    let is_spreadsheet_error = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"]
        .iter()
        .any(|error| text.starts_with(error));
    !is_spreadsheet_error && ["#", "//", "```"].iter().any(|mark| text.starts_with(mark))
}

/// A place called "#2 gate" is not a comment: dropping its row would drop its people.
fn is_name_with_hash(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|name| !name.starts_with([' ', '#']) && !is_number(name))
}

fn is_number(text: &str) -> bool {
    read(text, DecimalMark::Point).or_else(|| read(text, DecimalMark::Comma)).is_some()
}

fn filled<S: AsRef<str>>(fields: &[S]) -> usize {
    fields.iter().filter(|field| !field.as_ref().is_empty()).count()
}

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
    /// Whether the last row has no line end.
    pub ends_within_a_row: bool,
    /// Every cell, end to end.
    pub text: String,
    ends: Vec<u32>,
}

impl Cells {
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

/// The best guess at the row of headings for one separator.
struct Candidate {
    score: (usize, bool, usize, Reverse<usize>),
    separator: Separator,
    line: usize,
    headings: Vec<Heading>,
}

fn find_headings(text: &str, separator: Separator, mapping: &Mapping) -> Option<Candidate> {
    let mut rows: Vec<(usize, Vec<String>)> = Vec::new();
    separator.rows(text, |line, fields| {
        rows.push((
            line,
            fields.iter().take(MAX_COLUMNS + 1).map(|field| (*field).to_owned()).collect(),
        ));
        if rows.len() < HEADING_SEARCH { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let data = || rows.iter().filter(|(_, fields)| !is_comment(&fields[0]));
    let first_numbers = data().find(|(_, fields)| fields.iter().any(|field| is_number(field)));
    let usual_width = data().next_back().or(first_numbers).map_or(0, |(_, fields)| fields.len());
    let candidates =
        rows.iter().filter(|(_, fields)| !fields.iter().all(|f| f.is_empty() || is_number(f)));
    let candidates = candidates.filter_map(|(line, fields)| {
        // Some programs write the headings as a comment.
        let commented = is_comment(&fields[0]);
        let names = fields.iter().enumerate().map(|(at, field)| match at {
            0 if commented => field.trim_start_matches(['#', '/']),
            _ => field,
        });
        let mut headings: Vec<Heading> = names.map(Heading::parse).collect();
        if commented && separator == Separator::Spaces && headings[0].name.is_empty() {
            headings.remove(0);
        }
        let recognised = mapping.recognised(&headings);
        let fits = headings.len() == usual_width && !fields.iter().any(|field| is_number(field));
        let width =
            if fits && separator != Separator::Spaces { filled(fields) } else { usize::from(fits) };
        let is_sentence = (commented || separator == Separator::Spaces) && !fits;
        let score = (recognised, fits && !commented && filled(fields) > 1, width, Reverse(*line));
        (!is_sentence).then_some(Candidate { score, separator, line: *line, headings })
    });
    candidates.max_by_key(|candidate| candidate.score)
}

pub(super) fn split(file: &InputFile, mapping: &Mapping) -> Result<Cells> {
    let text = file.text();
    if file.bytes().starts_with(b"PK\x03\x04") || text.bytes().take(4096).any(|byte| byte == 0) {
        let problem = Problem::new(format!("{} is not a text file", file.name()));
        return Err(problem.help("save the table as CSV").into());
    }
    let candidates =
        SEPARATORS.iter().filter_map(|separator| find_headings(&text, *separator, mapping));
    let best = candidates.rev().max_by_key(|candidate| candidate.score);
    let Some(Candidate { separator, line: heading_line, headings, .. }) = best else {
        let problem = file.problem_on_line(1, "the table is empty or has no headings");
        return Err(problem.help("start it with a row that names the columns").into());
    };
    if headings.len() > MAX_COLUMNS {
        return Err(file
            .problem_on_line(heading_line, format!("the table has over {MAX_COLUMNS} columns"))
            .into());
    }
    let mut cells = Cells {
        separator,
        headings,
        heading_line,
        lines: Vec::new(),
        widths: Vec::new(),
        commented_out: Vec::new(),
        ends_within_a_row: false,
        text: String::new(),
        ends: Vec::new(),
    };
    let mut problems = Problems::new();
    let (mut first, mut earlier_headings) = (true, false);
    let unended_line = (!text.ends_with('\n')).then(|| text.lines().count());
    separator.rows(&text, |line, fields| {
        let width = cells.headings.len();
        let numbers = || fields.iter().filter(|field| is_number(field)).count();
        if line <= heading_line {
            // Two lists pasted together must not lose the first.
            let headings: Vec<Heading> = fields.iter().map(|field| Heading::parse(field)).collect();
            if line == heading_line || is_comment(fields[0]) {
            } else if mapping.recognised(&headings) > 1 {
                earlier_headings = true;
            } else if earlier_headings && numbers() > 0 {
                let problem = file.problem_on_line(
                    line,
                    format!("this row stands above the headings on line {heading_line}"),
                );
                problems.push(problem.help("keep one row of headings, at the top"));
            }
            return ControlFlow::Continue(());
        }
        // A comment has words after its mark; a place called "#2 gate" has numbers after its name.
        let shaped_as_data =
            || fields.len() <= width && numbers() >= if fields.len() == width { 1 } else { 2 };
        if is_comment(fields[0]) && !(shaped_as_data() && is_name_with_hash(fields[0])) {
            cells.commented_out.extend(shaped_as_data().then_some(line));
        } else if fields.len() < width && Some(line) == unended_line {
            let problem = file.problem_on_line(line, "the last row is cut short");
            problems.push(problem.help("if the file is whole, end the row with a line break"));
        } else if fields.len() > width && filled(&fields[width..]) > 0 {
            let problem = file
                .problem_on_line(line, format!("{} values under {width} headings", fields.len()));
            problems.push(problem.help("put quotes around a value that holds the separator"));
        } else if cells.ends.len() > MAX_CELLS {
            problems
                .push(file.problem_on_line(line, format!("the table has over {MAX_CELLS} cells")));
            return ControlFlow::Break(());
        } else if !(std::mem::take(&mut first) && cells.take_units(fields, mapping)) {
            cells.push(line, fields);
            cells.ends_within_a_row = Some(line) == unended_line;
        }
        if problems.iter().len() < super::MAX_PER_COLUMN {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    problems.finish()?;
    if cells.lines.is_empty() {
        let problem = file.problem_on_line(heading_line, "the table has no rows");
        return Err(problem.help("add rows under the headings").into());
    }
    Ok(cells)
}
