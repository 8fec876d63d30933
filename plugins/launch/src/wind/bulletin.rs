//! Finds the latest report in a file of METARs, with no clock.
//!
//! A report gives only the day of the month, so the order comes from the reports themselves. An
//! older report never stands in for a later one that cannot be read.

use standoff_core::codes::COMMENTED_ROWS;
use standoff_core::files::InputFile;
use standoff_core::outcome::{Observation, ObservedAt, Warning};
use standoff_core::{Problem, Result};

use super::message::{self, Message};
use super::metar::{Report, Stamp};
use super::{SurfaceWind, WindReading, choose_station};

const MINUTES_A_DAY: i32 = 24 * 60;

/// Two reports are taken to straddle the end of a month if that puts them this many days apart or
/// fewer.
const ROLL_OVER_DAYS: i32 = 7;

/// A report that seems further back than this may as well be from the next month.
const HALF_MONTH_DAYS: i32 = 14;

const NO_FALLBACK: &str =
    "mend it or wait for the next: an older report is never used in its place";

/// The minutes from one report to the next in the file, unless there is no telling.
fn minutes_between(from: Stamp, to: Stamp) -> Option<i32> {
    let days = to.day - from.day;
    // The month is no shorter than February, nor than the later day.
    let rolled = days - days.signum() * from.day.max(to.day).max(28);
    let days = match days {
        _ if days != 0 && rolled.abs() <= ROLL_OVER_DAYS => rolled,
        _ if days < -HALF_MONTH_DAYS => return None,
        _ => days,
    };
    Some(days * MINUTES_A_DAY + to.minute - from.minute)
}

/// A report of the station, with its time counted from the first.
#[derive(Clone, Copy)]
struct Dated {
    /// Its place among all the messages.
    index: usize,
    minutes: i64,
    stamp: Stamp,
    correction: u8,
}

impl Dated {
    /// Orders reports: by time, and then a correction after what it corrects.
    fn issue(&self) -> (i64, u8) {
        (self.minutes, self.correction)
    }
}

/// The reports that may be the station's, in the order of the file.
#[derive(Default)]
struct Timeline {
    dated: Vec<Dated>,
    /// The places of the messages whose station or time cannot be read.
    undated: Vec<usize>,
}

/// A file of reports. Each message has the report of the same index.
struct Bulletin<'a> {
    file: &'a InputFile,
    messages: Vec<Message>,
    reports: Vec<Report>,
}

/// The latest wind of the `wanted` station, with every other wind that may be the true one.
pub fn latest(file: &InputFile, wanted: Option<&str>) -> Result<WindReading> {
    let messages = message::split(&file.text());
    let reports = messages.iter().map(|message| Report::parse(&message.text)).collect();
    let bulletin = Bulletin { file, messages, reports };
    let station = bulletin.station(wanted)?;
    let timeline = bulletin.timeline(|report| {
        wanted.is_none() || report.station.is_none() || report.station.as_deref() == station
    })?;
    let latest = bulletin.latest_of(&timeline)?;
    let mut reading = WindReading::exact(bulletin.wind(latest.index)?);
    bulletin.check_not_cut_short(latest.index)?;
    bulletin.check_date_lines(&timeline, latest)?;

    let label = format!("wind at {}", station.unwrap_or_default());
    let observation = Observation::new(label, bulletin.time(latest), file);
    let ends_whole = bulletin.is_whole(bulletin.messages.len() - 1);
    reading.observation = Some(if ends_whole { observation.whole() } else { observation });
    reading.conditions = Some(bulletin.reports[latest.index].conditions.at(bulletin.time(latest)));
    reading.add_speed_resolution(bulletin.reports[latest.index].speed_step);
    for other in timeline.dated.iter().filter(|other| other.issue() == latest.issue()) {
        let line = bulletin.messages[other.index].line;
        let source = format!("the report on line {line} is of the same time");
        reading.add_alternative(bulletin.wind(other.index)?, &source);
        reading.add_remarks(&bulletin.reports[other.index]);
    }
    reading.warnings.extend(later_report_in_comment(file, station, latest.stamp));
    Ok(reading)
}

impl Bulletin<'_> {
    fn problem(&self, index: usize, why: &str, help: &str) -> Problem {
        self.file.problem_on_line(self.messages[index].line, why).help(help)
    }

    /// The time of `report`, with its month if a line above it gives the date.
    fn time(&self, report: Dated) -> ObservedAt {
        let at = report.stamp.observed_at();
        let line = self.messages[report.index].date.as_ref();
        let dated = line.and_then(|line| format!("{}Z", line.replace('/', "-")).parse().ok());
        dated.and_then(|near| at.resolve(near)).map_or(at, ObservedAt::Moment)
    }

    /// Why the message at `index` gives no wind.
    fn fault(&self, index: usize) -> String {
        self.reports[index].wind.clone().err().unwrap_or_default()
    }

    fn wind(&self, index: usize) -> Result<SurfaceWind, Problem> {
        self.reports[index].wind.clone().map_err(|why| self.problem(index, &why, NO_FALLBACK))
    }

    /// Whether the message at `index` ends with `=`, or runs past every group that matters.
    fn is_whole(&self, index: usize) -> bool {
        self.messages[index].is_closed() || self.reports[index].has_pressure
    }

    /// The `wanted` station, or else the only one.
    fn station(&self, wanted: Option<&str>) -> Result<Option<&str>> {
        let is_report = |report: &Report| report.stamp.is_some() && report.station.is_some();
        if !self.reports.is_empty() && !self.reports.iter().any(is_report) {
            let last = self.reports.len() - 1;
            let help = "a report reads like `KXMR 201130Z 24011KT 9999 Q1016`";
            return Err(self.problem(last, &self.fault(last), help).into());
        }
        // A fragment's first word is no evidence of a second station.
        let named = self.reports.iter().filter(|report| report.stamp.is_some() || wanted.is_some());
        choose_station(named.filter_map(|report| report.station.as_deref()), wanted, self.file)
    }

    fn timeline(&self, may_be_ours: impl Fn(&Report) -> bool) -> Result<Timeline, Problem> {
        let mut timeline = Timeline::default();
        for (index, report) in self.reports.iter().enumerate().filter(|(_, one)| may_be_ours(one)) {
            let Some(stamp) = report.stamp.filter(|_| report.station.is_some()) else {
                timeline.undated.push(index);
                continue;
            };
            let after =
                |last: &Dated| Some(last.minutes + i64::from(minutes_between(last.stamp, stamp)?));
            let Some(minutes) = timeline.dated.last().map_or(Some(0), after) else {
                let why =
                    "there is no telling whether this report is older or newer than the one before";
                return Err(self.problem(index, why, "remove reports that are weeks old"));
            };
            timeline.dated.push(Dated { index, minutes, stamp, correction: report.correction });
        }
        Ok(timeline)
    }

    /// The latest report, unless something unreadable may be later.
    fn latest_of(&self, Timeline { dated, undated }: &Timeline) -> Result<Dated, Problem> {
        let Some(latest) = dated.iter().copied().max_by_key(Dated::issue) else {
            return Err(match undated.last() {
                Some(index) => self.problem(*index, &self.fault(*index), NO_FALLBACK),
                None => Problem::new(format!("{} holds no weather report", self.file.name()))
                    .help("write a METAR in it"),
            });
        };
        // What has no time is known to be older only by where it stands in a file that is in order.
        let has_order = dated.iter().any(|one| one.minutes != latest.minutes);
        let is_oldest_first = has_order && dated.is_sorted_by_key(|one| one.minutes);
        let is_newest_first = has_order && dated.is_sorted_by_key(|one| -one.minutes);
        let is_older = |index: usize| {
            is_oldest_first && index < latest.index
                || is_newest_first && index > latest.index && index + 1 < self.messages.len()
        };
        match undated.iter().rfind(|index| !is_older(**index)) {
            Some(index) => {
                let why = format!("{}, and it may be the latest", self.fault(*index));
                Err(self.problem(*index, &why, NO_FALLBACK))
            }
            None => Ok(latest),
        }
    }

    fn check_not_cut_short(&self, index: usize) -> Result<(), Problem> {
        let is_last = index + 1 == self.messages.len();
        let is_ended = self.file.text().trim_end_matches(' ').ends_with('\n');
        if is_last && !is_ended && !self.is_whole(index) {
            let help = "end it with `=` or a new line";
            return Err(self.problem(index, "the report seems to be cut short", help));
        }
        Ok(())
    }

    /// NOAA's files put the whole date above each report. It must not show another to be later.
    fn check_date_lines(&self, timeline: &Timeline, latest: Dated) -> Result<(), Problem> {
        let date = |one: &Dated| self.messages[one.index].date.as_ref();
        let is_later = |one: &&Dated| date(&latest).is_some() && date(one) > date(&latest);
        match timeline.dated.iter().filter(is_later).find(|one| one.minutes != latest.minutes) {
            Some(later) => {
                let why = "by its date this report is the latest, but by its day it is not";
                Err(self.problem(later.index, why, "remove reports that are weeks old"))
            }
            None => Ok(()),
        }
    }
}

/// The doubt that a report of `station`, later than `latest`, has been commented out.
fn later_report_in_comment(
    file: &InputFile,
    station: Option<&str>,
    latest: Stamp,
) -> Option<Warning> {
    let is_later = |comment: &str| {
        let report = Report::parse(comment.trim_start_matches('#'));
        let minutes = report.stamp.and_then(|stamp| minutes_between(latest, stamp));
        report.station.as_deref() == station && minutes.is_some_and(|minutes| minutes > 0)
    };
    let text = file.text();
    let mut lines = text.lines().map(str::trim_start).zip(1..);
    let (_, line) = lines.find(|(text, _)| text.starts_with('#') && is_later(text))?;
    let name = file.short_name();
    Some(COMMENTED_ROWS.warning(format!("{name}: a later report on line {line} is commented out")))
}
