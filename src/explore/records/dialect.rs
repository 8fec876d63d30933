//! The two formats of a sweep's file, CSV and JSON Lines. In both, a point is one line.

use serde_json::{Value, json};
use standoff_core::outcome::ResultColumn;
use standoff_core::text::printable;

use super::Shard;
use crate::explore::plan::{Caveats, Field};
use crate::explore::{Design, Row};
use crate::report::{csv, layout};
use crate::study::Verdict;

/// The version of the files' layout.
const FORMAT: u32 = 1;

/// The columns after the values.
const LAST_COLUMNS: [&str; 4] = ["verdict", "broken", "warnings", "error"];

/// The columns after those, which a file of release 0.1 does not have.
const CAVEAT_COLUMNS: [&str; 3] = ["doubts", "accepted", "not_judged"];

/// What separates the names or warnings in one CSV field.
const BETWEEN: &str = " | ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// In the units of its headings.
    Csv,
    /// In coherent SI.
    Json,
}

impl Dialect {
    /// The dialect of a file that starts with `line`, if this release can read it.
    pub(super) fn of_first_line(line: &str) -> Option<Self> {
        [Self::Csv, Self::Json].into_iter().find(|dialect| dialect.first_line() == line)
    }

    fn first_line(self) -> String {
        match self {
            Self::Csv => format!("# standoff points format {FORMAT}\n"),
            Self::Json => format!("{{\"format\":{FORMAT},\n"),
        }
    }

    /// A line of the head that gives one fact.
    pub(super) fn fact(self, name: &str, value: &Value) -> String {
        match (self, value) {
            // A spreadsheet splits a comment like any other row, so no separator is left in it.
            (Self::Csv, Value::String(text)) => {
                let words = printable(text)
                    .replace('%', "%25")
                    .replace(',', "%2C")
                    .replace(';', "%3B")
                    .replace('"', "%22");
                format!("# {name} {words}\n")
            }
            (Self::Csv, _) => format!("# {name} {value}\n"),
            (Self::Json, _) => format!("\"{name}\":{value},\n"),
        }
    }

    /// The value of the fact `name`, if `line` gives it.
    pub(super) fn read_fact<'a>(self, name: &str, line: &'a str) -> Option<&'a str> {
        let lead = if self == Self::Csv { format!("# {name} ") } else { format!("\"{name}\":") };
        Some(line.strip_prefix(&lead)?.trim_matches(['"', ',', '\n']))
    }

    pub(super) fn head(self, design: &dyn Design, shard: Shard) -> String {
        let provenance = design.study().provenance();
        let columns = design.columns();
        let mut facts =
            vec![("title", json!(design.study().title())), ("points", json!(design.count()))];
        facts.extend((shard != Shard::WHOLE).then(|| ("shard", json!(shard.to_string()))));
        let last = match self {
            Self::Csv => {
                facts.push(("version", json!(provenance.version)));
                facts.extend(
                    provenance
                        .files
                        .iter()
                        .map(|file| ("sha256", json!(format!("{} {}", file.sha256, file.path)))),
                );
                facts.extend(provenance.overrides.iter().map(|change| ("with", json!(change))));
                facts.extend(design.description().into_iter().map(|text| ("design", json!(text))));
                let headings = columns.iter().map(|column| csv::text(&layout::heading(column)));
                csv::line(
                    ["point".to_owned()]
                        .into_iter()
                        .chain(headings)
                        .chain(LAST_COLUMNS.map(str::to_owned))
                        .chain(CAVEAT_COLUMNS.map(str::to_owned)),
                )
            }
            Self::Json => {
                let units = columns.iter().filter_map(|c| {
                    Some((c.name.clone(), c.unit.as_ref()?.dimension().to_string()))
                });
                facts.extend([
                    ("provenance", json!(provenance)),
                    ("design", json!(design.description())),
                    ("units", units.collect()),
                ]);
                "\"rows\":[\n".to_owned()
            }
        };
        [self.first_line()]
            .into_iter()
            .chain(facts.iter().map(|(name, value)| self.fact(name, value)))
            .chain([last])
            .collect()
    }

    pub(super) fn ends_head(self, line: &str) -> bool {
        line.starts_with(if self == Self::Csv { "point," } else { "\"rows\":[" })
    }

    /// What stands before a line that follows `written` others.
    pub(super) fn lead(self, written: u64) -> &'static str {
        if self == Self::Json && written > 0 { "," } else { "" }
    }

    pub(super) fn tail(self) -> &'static str {
        if self == Self::Json { "]}\n" } else { "" }
    }

    pub(super) fn line(self, columns: &[ResultColumn], row: &Row) -> String {
        let verdict = row.verdict.as_ref().map_or("error", |verdict| verdict.name());
        let error = row.verdict.as_ref().err();
        if self == Self::Csv {
            let fields = row.fields.iter().map(|field| match field {
                Field::Number(number) => csv::number(*number),
                Field::Text(text) => csv::text(text),
                Field::Empty => String::new(),
            });
            let last = [
                verdict,
                &row.broken.join(BETWEEN),
                &row.warnings.join(BETWEEN),
                error.map_or("", String::as_str),
                &row.caveats.doubts.join(BETWEEN),
                &row.caveats.accepted.join(BETWEEN),
                &row.caveats.not_judged.join(BETWEEN),
            ]
            .map(csv::text);
            return csv::line([(row.index + 1).to_string()].into_iter().chain(fields).chain(last));
        }
        let values =
            row.fields.iter().zip(columns).map(|(field, column)| match (field, &column.unit) {
                (Field::Number(number), Some(unit)) => {
                    (column.name.clone(), json!(unit.of(*number).si()))
                }
                (Field::Text(text), _) => (column.name.clone(), json!(text)),
                _ => (column.name.clone(), Value::Null),
            });
        let values: Value = values.collect();
        let line = json!({
            "point": row.index + 1,
            "values": values,
            "verdict": verdict,
            "broken": row.broken,
            "warnings": row.warnings,
            "error": error,
            "doubts": row.caveats.doubts,
            "accepted": row.caveats.accepted,
            "not_judged": row.caveats.not_judged,
        });
        format!("{line}\n")
    }

    /// A line of the file with `head`, read back. A JSON line gives the values of only those `columns` that are known.
    pub(super) fn read_line(self, line: &str, head: &str, columns: &[ResultColumn]) -> Option<Row> {
        let verdict = |name: &str, error: &str| match name {
            "error" => Some(Err(error.to_owned())),
            _ => serde_json::from_value::<Verdict>(json!(name)).ok().map(Ok),
        };
        if self == Self::Json {
            let row: Value = serde_json::from_str(line).ok()?;
            let texts = |name: &str| serde_json::from_value(row[name].clone()).ok();
            let field = |column: &ResultColumn| match (&row["values"][&column.name], &column.unit) {
                (Value::Number(si), Some(unit)) => si.as_f64().map(|si| unit.count(si)).into(),
                (Value::String(text), _) => Field::Text(text.clone()),
                _ => Field::Empty,
            };
            let verdict =
                verdict(row["verdict"].as_str()?, row["error"].as_str().unwrap_or_default())?;
            return Some(Row {
                index: row["point"].as_u64()?.checked_sub(1)?,
                fields: columns.iter().map(field).collect(),
                verdict,
                broken: texts("broken")?,
                warnings: texts("warnings")?,
                caveats: Caveats {
                    doubts: texts("doubts").unwrap_or_default(),
                    accepted: texts("accepted").unwrap_or_default(),
                    not_judged: texts("not_judged").unwrap_or_default(),
                },
            });
        }
        let mut cells = csv::split(line);
        if !head.trim_end().ends_with(&CAVEAT_COLUMNS.join(",")) {
            cells.extend(CAVEAT_COLUMNS.map(|_| String::new()));
        }
        let [point, fields @ .., name, broken, warnings, error, doubts, accepted, not_judged] =
            &cells[..]
        else {
            return None;
        };
        let field = |text: &String| {
            if text.is_empty() {
                Field::Empty
            } else {
                text.parse().map_or_else(|_| Field::Text(text.clone()), Field::Number)
            }
        };
        let list = |text: &str| {
            text.strip_prefix('\'')
                .unwrap_or(text)
                .split(BETWEEN)
                .filter(|item| !item.is_empty())
                .map(str::to_owned)
                .collect()
        };
        Some(Row {
            index: point.parse::<u64>().ok()?.checked_sub(1)?,
            fields: fields.iter().map(field).collect(),
            verdict: verdict(name, error)?,
            broken: list(broken),
            warnings: list(warnings),
            caveats: Caveats {
                doubts: list(doubts),
                accepted: list(accepted),
                not_judged: list(not_judged),
            },
        })
    }
}
