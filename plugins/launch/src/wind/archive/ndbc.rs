//! A buoy's standard meteorological data: columns parted by spaces, in UTC and metres a second.

use jiff::civil::DateTime;
use standoff_core::Problem;
use standoff_core::files::InputFile;
use standoff_core::units::METRE_PER_SECOND;

use super::{Record, number, utc, wind};

/// Recent data writes `MM` for what is missing, and the yearly files write nines.
const NO_DIRECTION: [&str; 2] = ["MM", "999"];
const NO_SPEED: [&str; 3] = ["MM", "99.0", "99"];

pub fn is_heading(line: &str) -> bool {
    let words: Vec<&str> = line.trim_start_matches('#').split_whitespace().collect();
    matches!(words[..], ["YY" | "YYYY", "MM", "DD", "hh", ..]) && words.contains(&"WSPD")
}

pub fn read(file: &InputFile) -> Result<Vec<Record>, Problem> {
    let text = file.text();
    let mut headings: Vec<&str> = Vec::new();
    let mut records = Vec::new();
    for (text, line) in text.lines().zip(1..).filter(|(text, _)| !text.trim().is_empty()) {
        let fields: Vec<&str> = text.trim_start_matches('#').split_whitespace().collect();
        // Years that were joined each bring their own headings.
        if is_heading(text) {
            headings = fields;
            continue;
        }
        let field = |names: &[&str]| {
            headings
                .iter()
                .position(|heading| names.contains(heading))
                .and_then(|at| fields.get(at).copied())
        };
        if fields.first() == Some(&"yr") {
            if field(&["WSPD"]) != Some("m/s") || field(&["GST"]).is_some_and(|unit| unit != "m/s")
            {
                let problem = file.problem_on_line(line, "a buoy's speeds must be in m/s");
                return Err(problem.help("fetch the standard meteorological data"));
            }
            continue;
        }
        let is_whole = fields.len() == headings.len() && !text.starts_with('#');
        let speed = |name: &str| {
            Ok::<_, String>(
                number(field(&[name]).unwrap_or("MM"), &NO_SPEED)?
                    .map(|speed| speed * METRE_PER_SECOND),
            )
        };
        let read = || {
            wind(
                number(field(&["WDIR", "WD"]).unwrap_or("MM"), &NO_DIRECTION)?,
                speed("WSPD")?,
                speed("GST")?,
            )
        };
        // The continuous winds give the direction of their gust too.
        let gust_from = number(field(&["GDR"]).unwrap_or("MM"), &NO_DIRECTION).ok().flatten();
        let peak = gust_from.and_then(|from| wind(Some(from), speed("GST").ok()?, None).ok());
        records.push(Record {
            line,
            station: None,
            time: time(&fields, field(&["mm"])).and_then(utc).filter(|_| is_whole),
            wind: if is_whole {
                read()
            } else {
                Err("this record does not fit the headings".to_owned())
            },
            speed_step: 0.1 * METRE_PER_SECOND,
            peaks: peak.into_iter().collect(),
            report: None,
        });
    }
    Ok(records)
}

/// Files before 1999 have two digits for the year, and those before 2005 no minute.
fn time(fields: &[&str], minute: Option<&str>) -> Option<DateTime> {
    let [year, month, day, hour, ..] = *fields else { return None };
    let year = year.parse::<i16>().ok()? + if year.len() == 2 { 1900 } else { 0 };
    let [month, day, hour, minute] =
        [month, day, hour, minute.unwrap_or("0")].map(|part| part.parse().ok());
    DateTime::new(year, month?, day?, hour?, minute?, 0, 0).ok()
}
