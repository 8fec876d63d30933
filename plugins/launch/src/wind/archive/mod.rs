//! NOAA's archives of surface winds, each read as it is served: buoys, ISD and LCD.

mod isd;
mod lcd;
mod ndbc;

use std::collections::BTreeSet;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;
use standoff_core::files::InputFile;
use standoff_core::outcome::{Observation, ObservedAt, Warning};
use standoff_core::table::Mapping;
use standoff_core::units::{Angle, DEGREE, KNOT, Length, Speed};
use standoff_core::{Problem, Result};

use super::metar::Report;
use super::table::RowWind;
use super::{
    Direction, FASTEST, SteadyWind, SurfaceWind, WindReading, choose_station, resolution, rose,
};

use crate::codes::wind::{UNKNOWN_ZONE, UNREADABLE};

/// The usual height of a buoy's anemometer and the standard one, and the exponent of the wind's growth
/// with height at sea (Hsu, Meindl and Gilhousen, J. Appl. Meteor. 33, 757).
const BUOY_HEIGHT: Length = Length::from_si(3.8);
const STANDARD_HEIGHT: Length = Length::from_si(10.0);
const SEA_EXPONENT: f64 = 0.11;

/// Two directions that are each rounded to ten degrees agree if they are no farther apart than this.
const DIRECTIONS_AGREE: Angle = DEGREE.times(15.0);

const NO_FALLBACK: &str =
    "mend it or wait for the next: an older record is never used in its place";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// The standard meteorological data of the National Data Buoy Center.
    Ndbc,
    /// The Integrated Surface Database, in fixed columns.
    Isd,
    /// The same as CSV, which is served as Global Hourly.
    IsdTable,
    /// Local Climatological Data.
    Lcd,
}

/// One observation.
struct Record {
    line: usize,
    station: Option<String>,
    /// On the file's own clock, which is UTC in all but LCD.
    time: Option<Timestamp>,
    wind: RowWind,
    /// The worth of the last digit of its speeds.
    speed_step: Speed,
    /// Its peaks and other gusts, which may be from other directions or of a longer period.
    peaks: Vec<SurfaceWind>,
    /// The METAR that it was decoded from, if it has that.
    report: Option<Report>,
}

/// What a record says of the wind.
struct Winds {
    wind: SurfaceWind,
    peaks: Vec<SurfaceWind>,
}

impl Winds {
    fn split(read: Result<Self, String>) -> (RowWind, Vec<SurfaceWind>) {
        read.map_or_else(|why| (Err(why), Vec::new()), |Self { wind, peaks }| (Ok(wind), peaks))
    }
}

impl Record {
    /// Its wind with the sector and the gust of its own METAR, with which it must agree.
    fn with_report(&self) -> RowWind {
        let own = self.wind.clone()?;
        let Some(Ok(reported)) = self.report.as_ref().map(|report| &report.wind) else {
            return Ok(own);
        };
        let direction = match (own.mean.direction.mean, reported.mean.direction.mean) {
            (Some(own), Some(reported)) if (own - reported).cos() < DIRECTIONS_AGREE.cos() => {
                return Err("its direction is not that of its own METAR".to_owned());
            }
            (Some(own), _) => reported.mean.direction.holding(own),
            (None, _) => own.mean.direction,
        };
        let gust = own.gust.or(reported.gust).filter(|gust| *gust > own.mean.speed);
        Ok(SurfaceWind { mean: SteadyWind { direction, ..own.mean }, gust })
    }
}

impl Format {
    /// That of `file`, by its first line. A study whose `mapping` names columns reads it as a plain table.
    pub fn of(file: &InputFile, mapping: &Mapping) -> Option<Self> {
        if mapping.mapped_columns().next().is_some() {
            return None;
        }
        let text = file.opening();
        let first = text.lines().find(|line| !line.trim().is_empty())?;
        let has = |name: &str| {
            first
                .split(separator(first))
                .any(|heading| heading.trim().trim_matches('"').eq_ignore_ascii_case(name))
        };
        [
            (Self::Ndbc, ndbc::is_heading(first)),
            (Self::Isd, isd::is_record(first)),
            (Self::IsdTable, has("WND") && has("DATE")),
            (Self::Lcd, has("HourlyWindSpeed") && has("DATE")),
        ]
        .into_iter()
        .find_map(|(format, fits)| fits.then_some(format))
    }

    /// The records of the `wanted` station, and its name.
    fn records(
        self,
        file: &InputFile,
        wanted: Option<&str>,
    ) -> Result<(Vec<Record>, Option<String>)> {
        let mut records = match self {
            Self::Ndbc => ndbc::read(file)?,
            Self::Isd => isd::read(file),
            Self::IsdTable => isd::read_table(file)?,
            Self::Lcd => lcd::read(file)?,
        };
        let stations = records.iter().filter_map(|record| record.station.as_deref());
        let station = choose_station(stations, wanted, file)?.map(str::to_owned);
        records.retain(|record| record.station.is_none() || record.station == station);
        if records.is_empty() {
            let problem = Problem::new(format!("{} holds no observation", file.name()));
            return Err(problem.help("fetch the hourly data").into());
        }
        for record in &mut records {
            record.wind = record.with_report();
        }
        let means =
            records.iter().filter_map(|record| record.wind.as_ref().ok()?.mean.direction.mean);
        let step = resolution::of_directions(means, false);
        for wind in records.iter_mut().filter_map(|record| record.wind.as_mut().ok()) {
            *wind = wind.turned(wind.mean.direction.measured_to(step));
        }
        Ok((records, station))
    }

    /// The wind of each record of the `wanted` station, and a warning of the hours that have no record.
    pub fn winds(
        self,
        file: &InputFile,
        wanted: Option<&str>,
    ) -> Result<(Vec<RowWind>, Option<Warning>)> {
        let (records, _) = self.records(file, wanted)?;
        let gaps = absent_hours(&records);
        // A rose is tried at its gusts, so every faster wind of a record stands as one.
        let with_peaks = |record: Record| {
            let wind = record.wind?;
            let higher_up = (self == Self::Ndbc).then(|| at_standard_height(wind));
            let faster = record.peaks.into_iter().chain(higher_up).map(SurfaceWind::fastest);
            let gust = faster.chain(wind.gust).reduce(Speed::max);
            Ok(SurfaceWind { gust: gust.filter(|gust| *gust > wind.mean.speed), ..wind })
        };
        Ok((records.into_iter().map(with_peaks).collect(), gaps))
    }

    /// The latest record of the `wanted` station, with every other wind that may be the true one.
    pub fn latest(self, file: &InputFile, wanted: Option<&str>) -> Result<WindReading> {
        let (records, station) = self.records(file, wanted)?;
        let problem =
            |record: &Record, why: &str| file.problem_on_line(record.line, why).help(NO_FALLBACK);
        let wind_of = |record: &Record| record.wind.clone().map_err(|why| problem(record, &why));
        if let Some(undated) = records.iter().find(|record| record.time.is_none()) {
            return Err(
                problem(undated, "this record has no time, and it may be the latest").into()
            );
        }
        let latest = records.iter().max_by_key(|record| record.time).unwrap_or(&records[0]);
        let wind = wind_of(latest)?;
        let mut reading = WindReading::exact(wind);
        reading.add_speed_resolution(latest.speed_step);
        for other in records.iter().filter(|other| other.time == latest.time) {
            let source = format!("the record on line {} is of the same time", other.line);
            reading.add_alternative(wind_of(other)?, &source);
            for peak in &other.peaks {
                reading.add_alternative(*peak, "the record also has that as a peak");
            }
            if let Some(report) = &other.report {
                if let Ok(reported) = report.wind {
                    reading.add_alternative(reported, "the record's own METAR says so");
                }
                reading.add_remarks(report);
            }
        }
        if self == Self::Ndbc {
            reading.add_alternative(
                at_standard_height(wind),
                "a buoy measures at about 4 m, and not at 10 m",
            );
        }
        if !file.text().ends_with('\n') {
            let text = "The wind file has no last line end: its latest record may be cut short";
            reading.warnings.push(UNREADABLE.warning(text));
        }
        let at = self.time_in_utc(latest, &records).map_or(ObservedAt::Unknown, ObservedAt::Moment);
        if matches!(at, ObservedAt::Unknown) {
            reading
                .warnings
                .push(UNKNOWN_ZONE.warning("The wind's times are local, and no METAR in its REM column gives their offset from UTC"));
        }
        reading.conditions = latest.report.as_ref().map(|report| report.conditions.at(at));
        let label = station.map_or("wind".to_owned(), |station| format!("wind at {station}"));
        reading.observation = Some(Observation::new(label, at, file));
        Ok(reading)
    }

    /// LCD keeps standard time all year, so the METAR of any of `all` gives the offset of `record`.
    fn time_in_utc(self, record: &Record, all: &[Record]) -> Option<Timestamp> {
        let offset = |record: &Record| {
            let local = record.time?;
            Some(record.report.as_ref()?.stamp?.observed_at().resolve(local)?.duration_since(local))
        };
        match self {
            Self::Lcd => {
                let offset = offset(record).or_else(|| all.iter().rev().find_map(offset))?;
                record.time?.checked_add(offset).ok()
            }
            _ => record.time,
        }
    }
}

/// The `wind` that a buoy measures, as it would be at 10 m.
fn at_standard_height(wind: SurfaceWind) -> SurfaceWind {
    let growth = (STANDARD_HEIGHT / BUOY_HEIGHT).powf(SEA_EXPONENT);
    let mean = SteadyWind { speed: wind.mean.speed * growth, ..wind.mean };
    SurfaceWind { mean, gust: wind.gust.map(|gust| gust * growth) }
}

/// The warning of gaps in `records` that are longer than the station's usual interval.
fn absent_hours(records: &[Record]) -> Option<Warning> {
    let hour = |record: &Record| Some(record.time?.as_second().div_euclid(3600));
    let hours: BTreeSet<i64> = records.iter().filter_map(hour).collect();
    let mut intervals: Vec<i64> =
        hours.iter().zip(hours.iter().skip(1)).map(|(a, b)| b - a).collect();
    intervals.sort_unstable();
    let usual = intervals.get(intervals.len() / 2)?;
    let absent: i64 = intervals.iter().map(|interval| (interval - usual).max(0)).sum();
    let spanned = intervals.iter().sum::<i64>() + 1;
    let text = format!("{absent} of the {spanned} hours that the rose spans have no record");
    (absent > 0).then(|| rose::gaps(text, absent as f64 / spanned as f64))
}

/// The moment that a clock on UTC shows as `time`.
fn utc(time: DateTime) -> Option<Timestamp> {
    Offset::UTC.to_timestamp(time).ok()
}

/// A wind from what a record gives. With no direction, or with 0 where north is 360, it may come from any.
fn wind(degrees: Option<f64>, speed: Option<Speed>, gust: Option<Speed>) -> RowWind {
    let speed = speed.ok_or("the wind speed is missing")?;
    if ![speed].iter().chain(&gust).all(|speed| (Speed::ZERO..=FASTEST).contains(speed)) {
        return Err("the wind is negative, or faster than any ever measured".to_owned());
    }
    let direction = match degrees.filter(|degrees| *degrees != 0.0 && speed > Speed::ZERO) {
        Some(degrees) if (0.0..=360.0).contains(&degrees) => Direction::steady(degrees * DEGREE),
        Some(degrees) => return Err(format!("{degrees} is not a direction")),
        None => Direction::ANY,
    };
    Ok(SurfaceWind {
        mean: SteadyWind { direction, speed },
        gust: gust.filter(|gust| *gust > speed),
    })
}

/// The number in `field`, unless it is one of the marks for `missing`.
fn number(field: &str, missing: &[&str]) -> Result<Option<f64>, String> {
    if missing.contains(&field) {
        return Ok(None);
    }
    let shown: String = field.chars().take(24).collect();
    field.parse().map(Some).map_err(|_| format!("`{shown}` is not a number"))
}

/// The METAR among a record's `remarks`.
fn report_in(remarks: &str) -> Option<Report> {
    let start = remarks.find("METAR ").or_else(|| remarks.find("SPECI "))?;
    Some(Report::parse(&remarks[start..])).filter(|report| report.wind.is_ok())
}

/// What parts the `headings`: NOAA's comma, or what a spreadsheet has put in its place.
fn separator(headings: &str) -> char {
    headings.chars().find(|letter| [',', ';', '\t'].contains(letter)).unwrap_or(',')
}

/// Makes a record of each row of a CSV file that is not a summary of a day or a month. `read` is
/// given the row's cell under any heading.
fn read_rows(
    file: &InputFile,
    read: impl for<'a> Fn(&dyn Fn(&str) -> &'a str, Option<&Report>) -> Result<Winds, String>,
) -> Result<Vec<Record>> {
    let text = file.text();
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator(text.trim_start().lines().next().unwrap_or_default()) as u8)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let unreadable = |error: csv::Error| {
        Problem::new(format!("cannot read {}: {error}", file.name())).help("fetch it again")
    };
    let headings = reader.headers().map_err(unreadable)?.clone();
    let mut records = Vec::new();
    for row in reader.records() {
        let row = row.map_err(unreadable)?;
        let cell = |name: &str| {
            headings
                .iter()
                .position(|heading| heading.eq_ignore_ascii_case(name))
                .and_then(|at| row.get(at))
                .unwrap_or_default()
        };
        if is_summary(cell("REPORT_TYPE")) {
            continue;
        }
        let is_whole = row.len() == headings.len();
        let report = report_in(cell("REM"));
        let (wind, peaks) = Winds::split(read(&cell, report.as_ref()));
        records.push(Record {
            line: row.position().map_or(1, |position| position.line() as usize),
            station: is_whole
                .then(|| cell("STATION").to_uppercase())
                .filter(|name| !name.is_empty()),
            time: cell("DATE").parse().ok().and_then(utc).filter(|_| is_whole),
            wind: if is_whole { wind } else { Err("this record is cut short".to_owned()) },
            speed_step: KNOT,
            peaks,
            report,
        });
    }
    Ok(records)
}

/// Whether a type of report is a summary of a day or a month, or comes from a rain gauge: none has a wind.
fn is_summary(report_type: &str) -> bool {
    ["SOD", "SOM", "PCP15", "PCP60", "COOPD", "SHEF"].contains(&report_type.trim())
}
