//! CSV for spreadsheets. Text can never become a formula, and numbers stay numbers.

use std::cell::RefCell;
use std::io::{Cursor, SeekFrom};

use standoff_core::outcome::{Cell, ResultTable};
use standoff_core::text::{printable, significant};
use standoff_core::units::Quantity;

use super::caveats;
use super::layout::heading;
use crate::study::Evaluation;

/// Room for a usual row. A sweep writes millions, each with a writer of its own.
const BUFFER_BYTES: usize = 512;

/// Text that a spreadsheet will show as it is.
pub fn text(text: &str) -> String {
    let text = printable(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    // A row that starts with `#` would be taken for a comment.
    if is_formula || text.starts_with('#') { format!("'{text}") } else { text.into_owned() }
}

/// A number with all its digits; nothing if it is not finite.
pub fn number(value: f64) -> String {
    if value.is_finite() { significant(value, 17) } else { String::new() }
}

/// One row, with its line end.
pub fn line<S: AsRef<str>>(fields: impl IntoIterator<Item = S>) -> String {
    // The writer quotes a field that holds its comment mark. That is set to the semicolon, so that
    // a spreadsheet which splits at semicolons finds no new cell inside a field.
    let mut writer = csv::WriterBuilder::new()
        .comment(Some(b';'))
        .buffer_capacity(BUFFER_BYTES)
        .from_writer(Vec::with_capacity(BUFFER_BYTES));
    // Writing to memory cannot fail.
    fields.into_iter().for_each(|field| drop(writer.write_field(field.as_ref())));
    let _ = writer.write_record(None::<&str>);
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}

/// The fields of a row that [`line`] wrote.
pub fn split(line: &str) -> Vec<String> {
    thread_local! {
        // To build a parser costs many times what it does to read a line.
        static PARSER: RefCell<csv::Reader<Cursor<Vec<u8>>>> = RefCell::new(
            csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(Cursor::default()),
        );
    }
    PARSER.with_borrow_mut(|parser| {
        *parser.get_mut() = Cursor::new(line.as_bytes().to_vec());
        let mut record = csv::StringRecord::new();
        let _ = parser
            .seek_raw(SeekFrom::Start(0), csv::Position::new())
            .and_then(|()| parser.read_record(&mut record));
        record.iter().map(str::to_owned).collect()
    })
}

/// One table, with its units in the headings.
pub fn table(table: &ResultTable) -> String {
    let row = |row: &Vec<Cell>| {
        line(row.iter().zip(&table.columns).map(|(cell, column)| match (cell, &column.unit) {
            (Cell::Number(si), unit) => number(unit.as_ref().map_or(*si, |unit| unit.count(*si))),
            (Cell::Text(words), _) => text(words),
            _ => String::new(),
        }))
    };
    let headings = line(table.columns.iter().map(|column| text(&heading(column))));
    [headings].into_iter().chain(table.rows.iter().map(row)).collect()
}

/// The whole evaluation, a value a row, in coherent SI.
pub fn report(evaluation: &Evaluation) -> String {
    let mut rows = Rows(line(["section", "name", "field", "value", "unit"]));
    let outcome = &evaluation.outcome;
    let provenance = &evaluation.provenance;
    for (name, value) in [
        ("title", &*evaluation.title),
        ("model", &evaluation.model),
        ("verdict", evaluation.verdict.name()),
    ] {
        rows.text(["study", name, ""], value);
    }
    for metric in &outcome.metrics {
        rows.quantity(["metric", &metric.name, "value"], Some(metric.value));
        rows.quantity(["metric", &metric.name, "error"], metric.error);
        metric.note.iter().for_each(|note| rows.text(["metric", &metric.name, "note"], note));
    }
    for judged in &evaluation.limits {
        let limit = &judged.limit;
        rows.text(["limit", &limit.name, "status"], &judged.status.to_string().to_lowercase());
        rows.text(["limit", &limit.name, "metric"], &limit.metric);
        for (field, value) in [("min", limit.min), ("max", limit.max), ("margin", judged.margin())]
        {
            rows.quantity(["limit", &limit.name, field], value);
        }
    }
    outcome.warnings.iter().for_each(|warning| rows.text(["warning", "", ""], &warning.text));
    for warning in &outcome.warnings {
        let kind = caveats::kind(warning);
        let code = warning.code.as_str();
        rows.text([kind, code, "text"], &warning.text);
        rows.quantity([kind, code, "size"], warning.size.map(Quantity::from));
        warning.reason.iter().for_each(|reason| rows.text([kind, code, "reason"], reason));
        if warning.is_doubt() {
            rows.text([kind, code, "cure"], &warning.cure);
        }
    }
    evaluation
        .cleared
        .iter()
        .for_each(|doubt| rows.text(["cleared", &doubt.code, "text"], &doubt.text));
    outcome.not_judged.iter().for_each(|what| rows.text(["not_judged", "", ""], what));
    outcome
        .observations
        .iter()
        .for_each(|seen| rows.text(["observation", &seen.label, "time"], &seen.at.to_string()));
    for table in &outcome.tables {
        let section = format!("table.{}", table.name);
        for (index, row) in table.rows.iter().enumerate() {
            let (name, skipped) = match row.first() {
                Some(Cell::Text(name)) => (name.clone(), 1),
                _ => (format!("row {}", index + 1), 0),
            };
            for (cell, column) in row.iter().zip(&table.columns).skip(skipped) {
                let place = [section.as_str(), &name, &column.name];
                match (cell, &column.unit) {
                    (Cell::Number(si), Some(unit)) => {
                        rows.quantity(place, Some(Quantity::new(*si, unit.dimension())))
                    }
                    (Cell::Text(words), _) => rows.text(place, words),
                    _ => {}
                }
            }
        }
    }
    rows.text(["provenance", "standoff", "version"], &provenance.version);
    provenance
        .files
        .iter()
        .for_each(|file| rows.text(["provenance", &file.path, "sha256"], &file.sha256));
    provenance
        .overrides
        .iter()
        .for_each(|change| rows.text(["provenance", "override", ""], change));
    rows.0
}

struct Rows(String);

impl Rows {
    fn push(&mut self, place: [&str; 3], value: String, unit: String) {
        self.0.push_str(&line(place.map(text).into_iter().chain([value, unit])));
    }

    fn text(&mut self, place: [&str; 3], value: &str) {
        self.push(place, text(value), String::new());
    }

    fn quantity(&mut self, place: [&str; 3], value: Option<Quantity>) {
        if let Some(value) = value {
            self.push(place, number(value.si()), value.dimension().to_string());
        }
    }
}
