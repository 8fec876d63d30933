//! Splits the lines of a table into fields, and tells comments and numbers from other text.

use std::ops::{ControlFlow, Range};

use super::DecimalMark;
use super::number::read;

/// What stands between the fields of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Byte(u8),
    Spaces,
}

/// Every separator that is tried. Of two that fit equally well, the earlier is taken.
pub(super) const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b','),
    Separator::Byte(b'|'),
    Separator::Spaces,
];

impl Separator {
    /// Calls `visit` with the line number and the trimmed fields of each row that is not empty.
    pub(super) fn rows(self, text: &str, mut visit: impl FnMut(usize, &[&str]) -> ControlFlow<()>) {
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

pub(super) fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    let is_spreadsheet_error = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"]
        .iter()
        .any(|error| text.starts_with(error));
    !is_spreadsheet_error && ["#", "//", "```"].iter().any(|mark| text.starts_with(mark))
}

/// A place called "#2 gate" is not a comment: dropping its row would drop its people.
pub(super) fn is_name_with_hash(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|name| !name.starts_with([' ', '#']) && !is_number(name))
}

pub(super) fn is_number(text: &str) -> bool {
    read(text, DecimalMark::Point).or_else(|| read(text, DecimalMark::Comma)).is_some()
}

pub(super) fn filled<S: AsRef<str>>(fields: &[S]) -> usize {
    fields.iter().filter(|field| !field.as_ref().is_empty()).count()
}
