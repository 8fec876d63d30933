//! Finds the latest report in a file of METARs, with no clock.
//!
//! A report gives only the day of the month, so the order comes from the reports themselves. An
//! older report never stands in for a later one that cannot be read.

use standoff_core::files::InputFile;
use standoff_core::outcome::Observation;
use standoff_core::{Problem, Result};

use super::metar::{Report, Stamp};
use super::{Reading, choose_station, message};

const MINUTES_A_DAY: i32 = 24 * 60;

/// Two reports are taken to straddle the end of a month if that puts them this many days apart or
/// fewer.
const ROLL_OVER_DAYS: i32 = 7;

/// The minutes from one report to the next in the file, unless there is no telling.
fn minutes_between(from: Stamp, to: Stamp) -> Option<i32> {
    let days = to.day - from.day;
    // The month is no shorter than February, nor than the later day.
    let rolled = days - days.signum() * from.day.max(to.day).max(28);
    let days = match days {
        _ if days != 0 && rolled.abs() <= ROLL_OVER_DAYS => rolled,
        ..-14 => return None,
        _ => days,
    };
    Some(days * MINUTES_A_DAY + to.minute - from.minute)
}

/// A report of the station, with its time counted from the first.
struct Dated<'a> {
    /// Its place among all the messages.
    index: usize,
    minutes: i64,
    stamp: Stamp,
    report: &'a Report,
}

pub fn latest(file: &InputFile, wanted: Option<&str>) -> Result<Reading> {
    let text = file.text();
    let messages = message::split(&text);
    let reports: Vec<Report> =
        messages.iter().map(|message| Report::parse(&message.text)).collect();
    let fault = |index: usize, why: &str, help: &str| {
        file.problem_on_line(messages[index].line, why).help(help)
    };
    let no_fallback = "mend it or wait for the next: an older report is never used in its place";
    let why = |index: usize| reports[index].wind.clone().err().unwrap_or_default();
    if let (Some(last), false) = (
        reports.len().checked_sub(1),
        reports.iter().any(|report| report.stamp.is_some() && report.station.is_some()),
    ) {
        return Err(fault(
            last,
            &why(last),
            "a report reads like `KXMR 201130Z 24011KT 9999 Q1016`",
        )
        .into());
    }
    // A fragment's first word is no evidence of a second station.
    let stations = reports.iter().filter(|report| report.stamp.is_some() || wanted.is_some());
    let station =
        choose_station(stations.filter_map(|report| report.station.as_deref()), wanted, file)?;
    let could_be_ours = |report: &Report| {
        wanted.is_none() || report.station.is_none() || report.station.as_deref() == station
    };
    let (mut dated, mut undated): (Vec<Dated>, Vec<usize>) = Default::default();
    for (index, report) in reports.iter().enumerate().filter(|(_, report)| could_be_ours(report)) {
        let Some(stamp) = report.stamp.filter(|_| report.station.is_some()) else {
            undated.push(index);
            continue;
        };
        let minutes = match dated.last() {
            None => Some(0),
            Some(last) => {
                minutes_between(last.stamp, stamp).map(|minutes| last.minutes + i64::from(minutes))
            }
        };
        let why = "there is no telling whether this report is older or newer than the one before";
        let minutes =
            minutes.ok_or_else(|| fault(index, why, "remove reports that are weeks old"))?;
        dated.push(Dated { index, minutes, stamp, report });
    }
    let Some(latest) = dated.iter().max_by_key(|at| (at.minutes, at.report.correction)) else {
        return Err(match undated.last() {
            Some(index) => fault(*index, &why(*index), no_fallback),
            None => Problem::new(format!("{} holds no weather report", file.name()))
                .help("write a METAR in it"),
        }
        .into());
    };
    // What has no time is known to be older only by where it stands in a file that is in order.
    let in_order = |sign: i64| {
        dated.windows(2).all(|pair| sign * (pair[1].minutes - pair[0].minutes) >= 0)
            && dated.iter().any(|at| at.minutes != latest.minutes)
    };
    let (rising, falling) = (in_order(1), in_order(-1));
    let is_older = |index: usize| {
        rising && index < latest.index
            || falling && index > latest.index && index + 1 < messages.len()
    };
    if let Some(index) = undated.iter().rfind(|index| !is_older(**index)) {
        return Err(fault(
            *index,
            &format!("{}, and it may be the latest", why(*index)),
            no_fallback,
        )
        .into());
    }
    let wind = latest.report.wind.clone().map_err(|why| fault(latest.index, &why, no_fallback))?;
    let at_open_end =
        latest.index + 1 == messages.len() && !text.trim_end_matches(' ').ends_with('\n');
    if at_open_end && !messages[latest.index].is_closed() && !latest.report.has_pressure {
        return Err(fault(
            latest.index,
            "the report seems to be cut short",
            "end it with `=` or a new line",
        )
        .into());
    }
    let label = format!("wind at {}", station.unwrap_or_default());
    let observation = Observation::new(label, latest.stamp.observed_at(), file);
    let ends_whole = messages
        .last()
        .zip(reports.last())
        .is_some_and(|(message, report)| message.is_closed() || report.has_pressure);
    let observation = Some(if ends_whole { observation.whole() } else { observation });
    let mut reading = Reading { observation, ..Reading::exact(wind) };
    reading.add_speed_resolution(latest.report.speed_step);
    let issue = |at: &Dated| (at.minutes, at.report.correction);
    for other in dated.iter().filter(|other| issue(other) == issue(latest)) {
        let line = messages[other.index].line;
        let rival =
            other.report.wind.clone().map_err(|why| fault(other.index, &why, no_fallback))?;
        reading.add_rival(rival, &format!("the report on line {line} is of the same time"));
        reading.add_remarks(other.report);
    }
    Ok(reading)
}
