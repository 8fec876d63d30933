//! The Integrated Surface Database (NCEI data set 3505). Speeds are in tenths of a metre a second.

use jiff::civil::DateTime;
use standoff_core::Result;
use standoff_core::files::InputFile;
use standoff_core::units::{KNOT, METRE_PER_SECOND};

use super::{
    Direction, Record, Report, Winds, is_summary, number, read_rows, report_in, utc, wind,
};

/// The length of the part that every record has. Its first four digits count the characters after that.
const MANDATORY: usize = 105;

/// The marks of a value that NCEI's checks found suspect or wrong.
const FAILED_CHECKS: [&str; 4] = ["2", "3", "6", "7"];

/// The groups of other winds: a type, two digits of hours, a speed, its quality, and in `OD` a direction.
const PEAK_GROUPS: [&str; 6] = ["OA1", "OA2", "OA3", "OD1", "OD2", "OD3"];

pub fn is_record(line: &str) -> bool {
    let is_digits = |part: Option<&str>| {
        part.is_some_and(|part| part.bytes().all(|byte| byte.is_ascii_digit()))
    };
    line.len() >= MANDATORY
        && is_digits(line.get(..4))
        && is_digits(line.get(10..27))
        && matches!(line.get(28..29), Some("+" | "-"))
}

pub fn read(file: &InputFile) -> Vec<Record> {
    let text = file.text();
    let lines = text.lines().zip(1..).filter(|(text, _)| !text.trim().is_empty());
    let observations = lines.filter(|(text, _)| !text.get(41..46).is_some_and(is_summary));
    observations.map(|(text, line)| record(text, line)).collect()
}

/// Whether a record is as long as it says. Its last flags, after `EQD` or `QNN`, may lose their blanks.
fn has_its_length(text: &str) -> bool {
    text[..4].parse().is_ok_and(|more: usize| text.len() >= MANDATORY + more)
        || ["EQD", "QNN"].iter().any(|flags| text.contains(flags))
}

fn record(text: &str, line: usize) -> Record {
    let is_whole = is_record(text) && has_its_length(text);
    let part = |from: usize, to: usize| text.get(from..to).filter(|_| is_whole).unwrap_or_default();
    let rest = part(MANDATORY, text.len());
    // Quality flags follow `EQD`, and may hold any letters.
    let (added, remarks) = rest
        .split("EQD")
        .next()
        .map(|rest| rest.split_once("REM").unwrap_or((rest, "")))
        .unwrap_or_default();
    let group = |name: &str| added.split_once(name).map(|(_, group)| group.to_owned());
    let fields = [part(60, 63), part(63, 64), part(64, 65), part(65, 69), part(69, 70)];
    let report = report_in(remarks);
    let (wind, peaks) = Winds::split(if is_whole {
        decode(fields, group, report.as_ref())
    } else {
        Err("this record is cut short".to_owned())
    });
    Record {
        line,
        station: is_whole.then(|| part(4, 15).to_owned()),
        time: DateTime::strptime("%Y%m%d%H%M", part(15, 27)).ok().and_then(utc),
        wind,
        peaks,
        // Most stations report whole knots, which NCEI converts.
        speed_step: KNOT,
        report,
    }
}

pub fn read_table(file: &InputFile) -> Result<Vec<Record>> {
    read_rows(file, |cell, report| {
        let fields = <[&str; 5]>::try_from(cell("WND").split(',').collect::<Vec<_>>());
        let group =
            |name: &str| Some(cell(name).replace(',', "")).filter(|group| !group.is_empty());
        let fields = fields.map_err(|_| "its wind does not have five parts".to_owned());
        fields.and_then(|fields| decode(fields, group, report))
    })
}

/// `group` gives what follows the name of an added group, if the record has it.
fn decode(
    [from, from_quality, kind, speed, speed_quality]: [&str; 5],
    group: impl Fn(&str) -> Option<String>,
    report: Option<&Report>,
) -> Result<Winds, String> {
    if FAILED_CHECKS.contains(&speed_quality) {
        return Err("the wind is marked as suspect".to_owned());
    }
    let tenths = |field: Option<&str>| {
        let tenths = number(field.unwrap_or("?"), &["9999"])?;
        Ok::<_, String>(tenths.map(|tenths| tenths / 10.0 * METRE_PER_SECOND))
    };
    let calm = (kind == "C").then_some(0.0 * METRE_PER_SECOND);
    let from = number(from, &["999"])?.filter(|_| !FAILED_CHECKS.contains(&from_quality));
    let gust = group("OC1").map(|gust| tenths(gust.get(..4))).transpose()?.flatten();
    let mut mean = wind(from, tenths(Some(speed))?.or(calm), gust)?;
    // Only the METAR can say over what sector a variable wind varies.
    let reported =
        report.and_then(|report| report.wind.as_ref().ok()).map(|wind| wind.mean.direction);
    if kind == "V" && reported.is_none_or(|reported| reported.width <= reported.resolution) {
        mean = mean.turned(Direction::ANY);
    }
    let mut peaks = Vec::new();
    for name in PEAK_GROUPS {
        let Some(group) = group(name) else { continue };
        let Some(speed) = tenths(group.get(3..7))? else { continue };
        let own = if name.starts_with("OD") {
            number(group.get(8..11).unwrap_or("?"), &["999"])?
        } else {
            None
        };
        let peak = wind(own, Some(speed), None)?;
        peaks.push(if own.is_some() { peak } else { peak.turned(mean.mean.direction) });
    }
    Ok(Winds { wind: mean, peaks })
}
