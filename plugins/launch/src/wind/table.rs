//! Winds in a table: one on each row.

use jiff::Timestamp;
use standoff_core::files::InputFile;
use standoff_core::outcome::{Observation, ObservedAt};
use standoff_core::schema::{Kind, ParamType, Value};
use standoff_core::table::{CellReader, CellType, Column, ColumnSpec, Table, TimeZone};
use standoff_core::units::{Angle, KNOT, METRE_PER_SECOND, Speed};
use standoff_core::{All, Inputs, Problem, Result};

use super::metar::Report;
use super::{
    Direction, FASTEST, FULL_TURN, SteadyWind, SurfaceWind, WindReading, choose_station, message,
    resolution,
};
use crate::codes::wind::{UNKNOWN_ZONE, UNREADABLE};

pub const TIME: Column<Timestamp> =
    Column::new("time", "When it was measured; UTC unless it has an offset").aliases(&[
        "valid",
        "observation_time",
        "timestamp",
        "datetime",
        "date",
    ]);
const STATION: Column<String> =
    Column::new("station", "Where it was measured").aliases(&["station_id"]);
const FROM: Column<Direction> =
    Column::new("from", "Where the wind comes from: an angle, a compass point or VRB")
        .aliases(&["direction", "wind_from", "wind_direction", "drct", "wind_dir_degrees", "wd"])
        .assume_unit("deg");
const SPEED: Column<Speed> =
    Column::new("speed", "The mean wind").aliases(&["wind_speed", "ws"]).not_negative();
const GUST: Column<Speed> = Column::new("gust", "The speed in gusts, or blank")
    .aliases(&["wind_gust", "wind_gust_speed", "gust_speed", "gusts", "gst"])
    .not_negative();
const KNOTS: Column<Speed> =
    Column::new("sknt", "The mean wind under a heading that means knots, instead of speed")
        .aliases(&["wind_speed_kt"])
        .assume_unit("kt")
        .not_negative();
const GUST_KNOTS: Column<Speed> = Column::new("wind_gust_kt", "The gust that goes with it")
    .aliases(&["gust"])
    .assume_unit("kt")
    .not_negative();
const REPORT: Column<String> =
    Column::new("metar", "A whole report, which is read in place of the other wind columns")
        .aliases(&["raw_text"]);
pub const FREQUENCY: Column<f64> = Column::new("frequency", "The share of the time, in a rose")
    .aliases(&["freq_val", "freq", "probability", "share"])
    .not_negative();

/// The columns of a table of winds.
pub const COLUMNS: &[ColumnSpec] = &[
    TIME.spec(),
    STATION.spec(),
    FROM.spec(),
    SPEED.spec(),
    GUST.spec(),
    KNOTS.spec(),
    GUST_KNOTS.spec(),
    REPORT.spec(),
    FREQUENCY.spec(),
];

impl ParamType for Direction {
    const KIND: Kind = Angle::KIND;
    fn from_value(value: &Value, inputs: &Inputs) -> Result<Self, Problem> {
        Angle::from_value(value, inputs).map(Self::steady)
    }
}

impl CellType for Direction {
    fn from_cell(text: &str, reader: &CellReader<'_>) -> Result<Self, Problem> {
        if ["VRB", "variable", "calm"].iter().any(|word| word.eq_ignore_ascii_case(text)) {
            return Ok(Self::ANY);
        }
        match resolution::named_point(text).map_or_else(|| Angle::from_cell(text, reader), Ok)? {
            from if (Angle::ZERO..=FULL_TURN).contains(&from) => Ok(Self::steady(from)),
            _ => Err(Problem::new(format!("{text} is not a direction"))
                .help("it must be from 0 to 360 deg")),
        }
    }
}

/// Whether `file` is a table rather than reports as they are sent, which have no separators.
pub fn is_table(file: &InputFile) -> bool {
    let text = file.text();
    let is_heading = |line: &str| {
        line.contains([',', ';', '\t', '|'])
            && !line.starts_with('#')
            && Report::parse(line).stamp.is_none()
    };
    text.lines().take(50).any(is_heading)
}

/// The wind on a row, or why it has none.
pub type RowWind = Result<SurfaceWind, String>;

/// Whether the winds are read from whole reports. A study that maps a column of winds means it.
pub fn reads_reports(table: &Table) -> bool {
    let maps_speeds = [SPEED, GUST, KNOTS, GUST_KNOTS].iter().any(|column| table.is_mapped(column));
    table.has(&REPORT) && (table.is_mapped(&REPORT) || !maps_speeds && !table.is_mapped(&FROM))
}

/// The report on each row, if the table has a column of them.
fn reports(table: &Table) -> Result<Vec<Option<Report>>> {
    Ok(table.optional(&REPORT)?.into_iter().map(|text| Some(Report::parse(&text?))).collect())
}

fn speed_column(table: &Table) -> Column<Speed> {
    if table.has(&KNOTS) && !table.is_mapped(&SPEED) { KNOTS } else { SPEED }
}

/// The wind on each row.
pub fn winds(table: &Table) -> Result<Vec<RowWind>> {
    if !reads_reports(table) {
        return decoded_winds(table, Gaps::Refused);
    }
    let wind = |report: Option<Report>| report.ok_or("the report is blank")?.wind;
    Ok(reports(table)?.into_iter().map(wind).collect())
}

/// The same for a rose, in which a speed with no direction may have come from any.
pub fn winds_of_record(table: &Table) -> Result<Vec<RowWind>> {
    if reads_reports(table) { winds(table) } else { decoded_winds(table, Gaps::Counted) }
}

/// What becomes of a cell that is blank or cannot be read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gaps {
    /// One that cannot be read is an error of the whole table.
    Refused,
    /// It costs only its own row, and a blank direction stands for any.
    Counted,
}

/// Each cell of `column`, or why it cannot be read.
fn cells<T: CellType>(
    table: &Table,
    column: &Column<T>,
    gaps: Gaps,
) -> Result<Vec<Result<Option<T>, String>>> {
    Ok(match gaps {
        Gaps::Refused => table.sparse(column)?.into_iter().map(Ok).collect(),
        Gaps::Counted => table
            .cell_by_cell(column)?
            .into_iter()
            .map(|cell| cell.map_err(|problem| problem.message))
            .collect(),
    })
}

/// The wind on each row, from the columns of direction, speed and gust.
fn decoded_winds(table: &Table, gaps: Gaps) -> Result<Vec<RowWind>> {
    let blank = (gaps == Gaps::Counted).then_some(Direction::ANY);
    let speed = speed_column(table);
    // Under a heading that means knots, a bare `gust` is in knots too.
    let gust_is_in_knots = if speed.spec().name == KNOTS.spec().name {
        table.has(&GUST_KNOTS) && !table.is_mapped(&GUST)
    } else {
        table.has(&GUST_KNOTS) && !table.has(&GUST)
    };
    let gust = if gust_is_in_knots { GUST_KNOTS } else { GUST };
    let gusts = if table.has(&gust) {
        cells(table, &gust, gaps)
    } else {
        Ok(vec![Ok(None); table.row_count()])
    };
    let (directions, speeds, gusts) =
        (cells(table, &FROM, gaps), cells(table, &speed, gaps), gusts).all()?;
    let has_points = table.as_written(&FROM)?.any(|text| resolution::named_point(text).is_some());
    let step = resolution::of_directions(
        directions.iter().flatten().filter_map(|from| from.as_ref()?.mean),
        has_points,
    );
    let wind = |row: usize| {
        let direction = directions[row].clone()?;
        let gust = gusts[row].clone()?;
        let speed = speeds[row].clone()?.ok_or("the wind speed is missing")?;
        let calm = (speed == Speed::ZERO).then_some(Direction::ANY);
        let direction =
            calm.or(direction).or(blank).ok_or("the wind direction is missing")?.measured_to(step);
        if speed.max(gust.unwrap_or_default()) > FASTEST {
            return Err("the wind is faster than any ever measured".to_owned());
        }
        // Loggers write 0 for no gust.
        Ok(SurfaceWind {
            mean: SteadyWind { direction, speed },
            gust: gust.filter(|gust| *gust > speed),
        })
    };
    Ok((0..table.row_count()).map(wind).collect())
}

/// The rows of the `wanted` station, and its name.
pub fn rows_of(table: &Table, wanted: Option<&str>) -> Result<(Vec<usize>, Option<String>)> {
    let stations = match (table.has(&STATION), table.has(&REPORT)) {
        (true, _) => {
            table.column(&STATION)?.into_iter().map(|name| Some(name.to_uppercase())).collect()
        }
        (_, true) => {
            table.sparse(&REPORT)?.into_iter().map(|text| Report::parse(&text?).station).collect()
        }
        _ => vec![None; table.row_count()],
    };
    let stations: Vec<Option<String>> = stations;
    let station =
        choose_station(stations.iter().flatten().map(String::as_str), wanted, table.file())?;
    let rows = (0..table.row_count())
        .filter(|row| stations[*row].is_none() || stations[*row].as_deref() == station);
    Ok((rows.collect(), station.map(str::to_owned)))
}

const NO_FALLBACK: &str =
    "mend it or wait for the next: an older record is never used in its place";

/// The latest record of the `wanted` station, with every other wind that may be the true one.
pub fn latest(table: &Table, wanted: Option<&str>) -> Result<WindReading> {
    let (times, reports, winds, (rows, station)) =
        (table.column(&TIME), reports(table), winds(table), rows_of(table, wanted)).all()?;
    // A report's own time is in UTC, whatever clock the table keeps. The table settles its month.
    let stamp = |row: usize| reports[row].as_ref()?.stamp?.observed_at().resolve(times[row]);
    let times: Vec<Timestamp> =
        (0..times.len()).map(|row| stamp(row).unwrap_or(times[row])).collect();
    let issue =
        |row: &usize| (times[*row], reports[*row].as_ref().map_or(0, |report| report.correction));
    let row = rows.iter().copied().max_by_key(issue).unwrap_or_default();
    let wind_on = |row: usize| {
        winds[row].clone().map_err(|why| table.row_problem(row, why).help(NO_FALLBACK))
    };
    let mut reading = WindReading::exact(wind_on(row)?);
    check_last_row(table, &winds, &rows, row)?;

    for other in rows.iter().filter(|other| issue(other) == issue(&row)) {
        let source = format!("the record on line {} is of the same time", table.line(*other));
        reading.add_alternative(wind_on(*other)?, &source);
        reports[*other].iter().for_each(|report| reading.add_remarks(report));
    }
    add_doubts_of_row(&mut reading, table, row, reports[row].as_ref())?;
    let instruments = reading.add_other_instruments(table, &rows, &times, &winds);
    reading.warnings.extend(table.unused_mappings());

    let mut at = ObservedAt::Moment(times[row]);
    if let (None, TimeZone::Unknown(zone)) = (stamp(row), table.time_zone(&TIME)) {
        at = ObservedAt::Unknown;
        reading.warnings.push(UNKNOWN_ZONE.warning(format!(
            "The wind's times are in `{zone}`: give its offset, as in wind.columns.time = \"[UTC-5]\""
        )));
    }
    reading.conditions = reports[row].as_ref().map(|report| report.conditions.at(at));
    // A countdown holds when the label changes, so with no station it names the instruments.
    let place = station.or((!instruments.is_empty()).then(|| instruments.join(", ")));
    let label = place.map_or("wind".to_owned(), |place| format!("wind at {place}"));
    reading.observation = Some(Observation::new(label, at, table.file()));
    Ok(reading)
}

/// In a table that grows at its end, a row that was cut short may seem older than it is.
fn check_last_row(table: &Table, winds: &[RowWind], rows: &[usize], latest: usize) -> Result<()> {
    let text = table.file().text();
    let last = table.row_count() - 1;
    let mut after = text.lines().zip(1..).skip(table.line(last));
    if let Some((_, line)) =
        after.find(|(text, _)| text.trim_start().starts_with(char::is_alphanumeric))
    {
        let problem = table.file().problem_on_line(line, "this record is cut short");
        return Err(problem.help(NO_FALLBACK).into());
    }
    let grows = rows.len() == 1 || latest != rows[0];
    match &winds[last] {
        Err(why) if grows && rows.last() == Some(&last) => {
            Err(table.row_problem(last, why).help(NO_FALLBACK).into())
        }
        _ => Ok(()),
    }
}

/// Adds whatever the latest row says beside the wind that was read from it.
fn add_doubts_of_row(
    reading: &mut WindReading,
    table: &Table,
    row: usize,
    report: Option<&Report>,
) -> Result<()> {
    let wind = reading.wind;
    if !table.file().text().ends_with('\n') {
        let text = "The wind file has no last line end: its latest record may be cut short";
        reading.warnings.push(UNREADABLE.warning(text));
    }
    if table.has(&REPORT)
        && table.as_written(&REPORT)?.any(|text| message::reports_in(text).len() > 1)
    {
        reading.warnings.push(UNREADABLE.warning("A cell of the wind file holds two reports"));
    }
    if let Some(report) = report.filter(|_| reads_reports(table)) {
        reading.add_speed_resolution(report.speed_step);
        // The other columns are the service's own decoding, which writes a variable wind as 0.
        let decoded =
            decoded_winds(table, Gaps::Refused).ok().and_then(|winds| winds[row].clone().ok());
        let differs = |other: &SurfaceWind| {
            let directions = other.mean.direction.mean.zip(wind.mean.direction.mean);
            (other.fastest() - wind.fastest()).abs() > KNOT
                || directions.is_some_and(|(a, b)| a != b)
        };
        decoded
            .filter(differs)
            .into_iter()
            .for_each(|other| reading.add_alternative(other, "so say the decoded columns"));
        reading.add_unread_columns(table, row, KNOT);
        return Ok(());
    }
    if let Some(Ok(other)) = report.map(|report| &report.wind) {
        reading.add_alternative(*other, "so says the report on its row");
    }
    let written = table.as_written(&speed_column(table))?.nth(row).unwrap_or_default();
    let (unit, step) =
        resolution::of_speed(wind.mean.speed, written).unwrap_or((METRE_PER_SECOND, KNOT));
    reading.add_speed_resolution(step);
    let from = table.as_written(&FROM)?.nth(row).unwrap_or_default();
    if wind.mean.direction.mean == Some(Angle::ZERO) && from.starts_with('0') {
        reading.add_alternative(
            wind.turned(Direction::ANY),
            "many services write a variable wind as direction 0",
        );
    }
    reading.add_unread_columns(table, row, unit);
    Ok(())
}
