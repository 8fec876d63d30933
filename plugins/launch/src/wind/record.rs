//! Winds in a table: one on each row.

use jiff::Timestamp;
use standoff_core::files::InputFile;
use standoff_core::outcome::{Observation, ObservedAt, Warning};
use standoff_core::schema::{Kind, ParamType, Value};
use standoff_core::table::{CellReader, CellType, Column, ColumnSpec, Table};
use standoff_core::units::{Angle, DEGREE, Speed, compass_point};
use standoff_core::{All, Inputs, Problem, Result};

use super::metar::Report;
use super::{Breeze, Direction, FASTEST, FULL_TURN, Reading, Surface, choose_station};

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
const GUST: Column<Speed> =
    Column::new("gust", "The speed in gusts, or blank").aliases(&["wind_gust"]).not_negative();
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
        let mut points = (0..16).map(|point| 22.5 * f64::from(point) * DEGREE);
        let named = points.find(|point| compass_point(*point).eq_ignore_ascii_case(text));
        match named.map_or_else(|| Angle::from_cell(text, reader), Ok)? {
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
pub type RowWind = Result<Surface, String>;

/// The wind on each row.
pub fn winds(table: &Table) -> Result<Vec<RowWind>> {
    if table.has(&REPORT) {
        let wind = |text: Option<String>| Report::parse(&text.ok_or("the report is blank")?).wind;
        return Ok(table.sparse(&REPORT)?.into_iter().map(wind).collect());
    }
    let (speed, gust) = if table.has(&KNOTS) { (KNOTS, GUST_KNOTS) } else { (SPEED, GUST) };
    let (directions, speeds, gusts) =
        (table.sparse(&FROM), table.sparse(&speed), table.optional(&gust)).all()?;
    let wind = |((direction, speed), gust): ((Option<Direction>, Option<Speed>), Option<Speed>)| {
        let speed = speed.ok_or("the wind speed is missing")?;
        let calm = (speed == Speed::ZERO).then_some(Direction::ANY);
        let direction = calm.or(direction).ok_or("the wind direction is missing")?;
        if speed.max(gust.unwrap_or_default()) > FASTEST {
            return Err("the wind is faster than any ever measured".to_owned());
        }
        // Loggers write 0 for no gust.
        Ok(Surface { mean: Breeze { direction, speed }, gust: gust.filter(|gust| *gust > speed) })
    };
    Ok(directions.into_iter().zip(speeds).zip(gusts).map(wind).collect())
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

pub fn latest(table: &Table, wanted: Option<&str>) -> Result<Reading> {
    let (times, winds, (rows, station)) =
        (table.column(&TIME), winds(table), rows_of(table, wanted)).all()?;
    let row = rows.iter().copied().max_by_key(|row| times[*row]).unwrap_or_default();
    let help = "mend it or wait for the next: an older record is never used in its place";
    let wind = winds[row].clone().map_err(|why| table.row_problem(row, why).help(help))?;
    // In a table that grows at its end, a row that was cut short may seem older than it is.
    let (text, last) = (table.file().text(), table.row_count() - 1);
    let grows = rows.len() == 1 || row != rows[0];
    let mut after = text.lines().zip(1..).skip(table.line(last));
    let stump = after.find(|(text, _)| text.trim_start().starts_with(char::is_alphanumeric));
    if let Some((_, line)) = stump {
        return Err(table
            .file()
            .problem_on_line(line, "this record is cut short")
            .help(help)
            .into());
    }
    if let (Err(why), true) = (&winds[last], grows && rows.last() == Some(&last)) {
        return Err(table.row_problem(last, why).help(help).into());
    }
    let warning = if !text.ends_with('\n') {
        Some(Warning::hold(
            "The wind file has no last line end: its latest record may be cut short",
        ))
    } else if rows.iter().any(|other| times[*other] == times[row] && winds[*other] != winds[row]) {
        Some(Warning::caution("Records of the latest time disagree: the last in the file counts"))
    } else {
        None
    };
    let label = station.map_or("wind".to_owned(), |station| format!("wind at {station}"));
    let observation = Observation::new(label, ObservedAt::Moment(times[row]), table.file());
    Ok(Reading { wind, observation: Some(observation), warning })
}
