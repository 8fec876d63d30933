//! Finds a table's separator and its row of headings, under any titles and comments.
//!
//! Every row near the top is tried with every separator, and the most heading-like wins.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use super::fields::{SEPARATORS, Separator, filled, is_comment, is_number};
use super::{Heading, Mapping};

/// The headings must be among this many rows that are not empty.
const ROWS_SEARCHED: usize = 200;

/// The most columns in a table.
pub(super) const MAX_COLUMNS: usize = 4096;

/// A row that may be the headings.
pub(super) struct HeadingRow {
    pub separator: Separator,
    pub line: usize,
    pub headings: Vec<Heading>,
    score: Score,
}

/// How heading-like a row is. Its fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// How many of the expected columns it names.
    recognised: usize,
    /// Whether it is as wide as the data, has several names and no number, and is no comment.
    is_plain: bool,
    /// How many names it has, if it is as wide as the data.
    names: usize,
    earliness: Reverse<usize>,
}

/// The likeliest row of headings in `text`; nothing if it holds only numbers.
pub(super) fn find(text: &str, mapping: &Mapping) -> Option<HeadingRow> {
    let best = SEPARATORS.iter().filter_map(|separator| best_with(text, *separator, mapping));
    best.rev().max_by_key(|row| row.score)
}

fn best_with(text: &str, separator: Separator, mapping: &Mapping) -> Option<HeadingRow> {
    let mut rows: Vec<(usize, Vec<String>)> = Vec::new();
    separator.rows(text, |line, fields| {
        let fields = fields.iter().take(MAX_COLUMNS + 1).map(|field| (*field).to_owned());
        rows.push((line, fields.collect()));
        if rows.len() < ROWS_SEARCHED { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let last_data = rows.iter().rfind(|(_, fields)| !is_comment(&fields[0]));
    let data_width = last_data.map_or(0, |(_, fields)| fields.len());
    rows.iter()
        .filter(|(_, fields)| !fields.iter().all(|field| field.is_empty() || is_number(field)))
        .filter_map(|(line, fields)| as_headings(*line, fields, separator, data_width, mapping))
        .max_by_key(|row| row.score)
}

/// `fields` read as headings, unless they are a sentence.
fn as_headings(
    line: usize,
    fields: &[String],
    separator: Separator,
    data_width: usize,
    mapping: &Mapping,
) -> Option<HeadingRow> {
    // Some programs write the headings as a comment.
    let is_commented = is_comment(&fields[0]);
    let is_spaced = separator == Separator::Spaces;
    let names = fields.iter().enumerate().map(|(at, field)| match at {
        0 if is_commented => field.trim_start_matches(['#', '/']),
        _ => field,
    });
    let mut headings: Vec<Heading> = names.map(|name| mapping.heading(name)).collect();
    if is_commented && is_spaced && headings[0].name.is_empty() {
        headings.remove(0);
    }
    let fits = headings.len() == data_width && !fields.iter().any(|field| is_number(field));
    if (is_commented || is_spaced) && !fits {
        return None;
    }
    let score = Score {
        recognised: mapping.recognised(&headings),
        is_plain: fits && !is_commented && filled(fields) > 1,
        // Any sentence splits at spaces into many names, which must not win it the row.
        names: if fits && !is_spaced { filled(fields) } else { usize::from(fits) },
        earliness: Reverse(line),
    };
    Some(HeadingRow { separator, line, headings, score })
}
