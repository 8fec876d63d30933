//! The other winds that a file holds beside the one that counts.
//!
//! Each may be the true one, so a model tries it, and it is a doubt if a limit would break.

use jiff::{SignedDuration, Timestamp};
use standoff_core::table::{Heading, Table, UnreadColumn};
use standoff_core::units::{Angle, DEGREE, KNOT, METRE_PER_SECOND, Measure, Quantity, Speed, Unit};

use super::metar::{Report, sector};
use super::table::RowWind;
use super::{AlternativeWind, Direction, FASTEST, SteadyWind, SurfaceWind, WindReading};
use crate::codes::wind::{ESTIMATED, OTHER_WIND, SPEED_RESOLUTION, UNREADABLE};

/// The most winds that are tried. Each costs a run.
const MOST_ALTERNATIVES: usize = 24;

/// A tower whose last record is older than this, beside the file's latest, has stopped reporting.
const STILL_REPORTING: SignedDuration = SignedDuration::from_hours(1);

/// Words in the heading of a column that tells one instrument from another.
const INSTRUMENTS: [&str; 16] = [
    "tower",
    "mast",
    "sensor",
    "site",
    "station",
    "stn",
    "stid",
    "icao",
    "id",
    "name",
    "location",
    "level",
    "height",
    "source",
    "device",
    "anemometer",
];

/// Words in the heading of a column of speeds, in the languages of the world's ranges.
const SPEEDS: [&str; 16] = [
    "gust", "gst", "peak", "pk", "speed", "spd", "wspd", "ws", "wind", "kt", "kts", "knots", "boe",
    "böe", "rafale", "racha",
];

/// Words in the heading of a column of directions.
const DIRECTIONS: [&str; 7] = ["dir", "direction", "drct", "wdir", "wd", "from", "bearing"];

/// Words in the heading of a column that weather services give, and that is no wind.
const NOT_WIND: [&str; 56] = [
    "temp",
    "tmp",
    "tmpf",
    "tmpc",
    "atmp",
    "wtmp",
    "t",
    "dew",
    "dewp",
    "dwpf",
    "dwpc",
    "feel",
    "chill",
    "humid",
    "rh",
    "relh",
    "pres",
    "qnh",
    "mslp",
    "slp",
    "alti",
    "baro",
    "vis",
    "visib",
    "vsby",
    "rain",
    "precip",
    "pcp",
    "p",
    "snow",
    "cloud",
    "sky",
    "skyl",
    "ice",
    "solar",
    "wave",
    "wvht",
    "tide",
    "lat",
    "lon",
    "latitude",
    "longitude",
    "elev",
    "batt",
    "volt",
    "record",
    "index",
    "row",
    "quality",
    "qc",
    "flag",
    "time",
    "date",
    "zone",
    "tz",
    "offset",
];

impl WindReading {
    /// Adds a wind to try. `source` says where it stands, and continues "The wind may be ...:".
    pub(super) fn add_alternative(&mut self, wind: SurfaceWind, source: &str) {
        if wind == self.wind || self.alternatives.iter().any(|known| known.wind == wind) {
            return;
        }
        if self.alternatives.len() == MOST_ALTERNATIVES {
            let text = format!(
                "The wind file holds more than {MOST_ALTERNATIVES} winds that may be the latest"
            );
            return self.warnings.push(UNREADABLE.warning(text));
        }
        let shown = standoff_core::outcome::Wind::new(wind.mean.direction.mean, wind.fastest());
        let doubt =
            OTHER_WIND.warning(format!("The wind may be {shown}: {source}")).as_alternative();
        self.alternatives.push(AlternativeWind { doubt, wind });
    }

    /// Adds the range of speeds that round to the wind's, in steps of `step`.
    pub(super) fn add_speed_resolution(&mut self, step: Speed) {
        let text = format!("The wind speed is good only to {} either way", step / 2.0);
        let wind = self.wind.rounded_to(step);
        self.alternatives.push(AlternativeWind { doubt: SPEED_RESOLUTION.warning(text), wind });
    }

    /// Adds the winds of the trend and the remarks of `report`.
    pub(super) fn add_remarks(&mut self, report: &Report) {
        if report.is_estimated {
            self.warnings
                .push(ESTIMATED.warning("The latest report's wind is estimated, and not measured"));
        }
        for (group, wind) in &report.other_winds {
            match wind {
                Some(wind) => {
                    self.add_alternative(*wind, &format!("the report also has `{group}`"))
                }
                None => self.warnings.push(UNREADABLE.warning(format!(
                    "The report also has `{group}`, which looks like a wind and cannot be read"
                ))),
            }
        }
    }

    /// Adds the latest wind of each other instrument in `table`, of which `rows` are the station's.
    /// Gives the instruments' names, such as `tower T1`.
    pub(super) fn add_other_instruments(
        &mut self,
        table: &Table,
        rows: &[usize],
        times: &[Timestamp],
        winds: &[RowWind],
    ) -> Vec<String> {
        let mut names = Vec::new();
        let Some(latest) = rows.iter().map(|row| times[*row]).max() else { return names };
        let mut recent: Vec<usize> = rows.iter().rev().copied().collect();
        recent.retain(|row| latest.duration_since(times[*row]) <= STILL_REPORTING);
        recent.sort_by_key(|row| std::cmp::Reverse(times[*row]));
        for column in table.unread_columns().filter(|column| names_instruments(column.heading())) {
            let mut last_of_each: Vec<(&str, usize)> = Vec::new();
            for row in &recent {
                let name = column.text(*row).unwrap_or_default();
                if last_of_each.len() <= MOST_ALTERNATIVES
                    && last_of_each.iter().all(|(known, _)| *known != name)
                {
                    last_of_each.push((name, *row));
                }
            }
            // A column that numbers the records, or measures a height, has a new value on every row.
            let is_running = last_of_each.len() == recent.len().min(MOST_ALTERNATIVES + 1)
                && column.heading().mentions(&["id", "height", "level"])
                && recent.iter().all(|row| column.number(*row).is_some());
            for (name, row) in last_of_each.into_iter().filter(|_| !is_running) {
                let instrument = format!("{} {name}", column.heading().name);
                match &winds[row] {
                    Ok(wind) => self.add_alternative(*wind, &format!("so says {instrument}")),
                    Err(why) => self.warnings.push(
                        UNREADABLE.warning(format!("In the latest record of {instrument}, {why}")),
                    ),
                }
                names.push(instrument);
            }
        }
        names.sort();
        names
    }

    /// Adds what the unread cells of `row` would mean if they were a gust and its direction.
    /// `usual_unit` is that of the speed that was read.
    pub(super) fn add_unread_columns(&mut self, table: &Table, row: usize, usual_unit: Speed) {
        let unread: Vec<(UnreadColumn, CellMeaning)> = table
            .unread_columns()
            .filter_map(|column| Some((column, meaning(column, row, usual_unit)?)))
            .collect();
        let source =
            |column: UnreadColumn| format!("the column `{}` is not read", column.heading().name);
        let mut fastest = self.wind;
        for (column, meaning) in &unread {
            match *meaning {
                CellMeaning::Speed(speed) if speed > self.wind.fastest() => {
                    fastest = fastest.gusting(speed);
                    self.add_alternative(self.wind.gusting(speed), &source(*column));
                }
                // A lighter wind gives a puff a higher dose.
                CellMeaning::Speed(speed)
                    if speed < self.wind.mean.speed && column.heading().mentions(&SPEEDS) =>
                {
                    let mean = SteadyWind { speed, ..self.wind.mean };
                    self.add_alternative(SurfaceWind { mean, gust: None }, &source(*column));
                }
                CellMeaning::Sector(ends) => {
                    let own = self.wind.mean.direction;
                    let varying = Direction::varying(own.middle, ends).measured_to(own.resolution);
                    self.add_alternative(self.wind.turned(varying), &source(*column));
                }
                CellMeaning::Unit(unit) if (unit / usual_unit - 1.0).abs() > 1e-3 => {
                    self.warnings.push(column.doubt("names another unit of speed"))
                }
                CellMeaning::Failure => {
                    let name = &column.heading().name;
                    let text = format!("The column `{name}` marks the latest wind as bad");
                    self.warnings.push(UNREADABLE.warning(text));
                }
                CellMeaning::Unreadable => self.warnings.push(column.doubt("may hold a wind")),
                _ => {}
            }
        }
        for (column, meaning) in unread {
            if let CellMeaning::Direction(from) = meaning {
                let direction =
                    Direction::steady(from).measured_to(self.wind.mean.direction.resolution);
                self.add_alternative(fastest.turned(direction), &source(column));
            }
        }
    }
}

/// What a cell that was not read may say of the wind.
#[derive(Clone, Copy)]
enum CellMeaning {
    Speed(Speed),
    Direction(Angle),
    Sector([Angle; 2]),
    /// The unit of the speeds.
    Unit(Speed),
    /// A quality flag that rejects the record.
    Failure,
    /// Its heading speaks of wind, and its text is no number.
    Unreadable,
}

fn meaning(column: UnreadColumn, row: usize, usual_unit: Speed) -> Option<CellMeaning> {
    let heading = column.heading();
    let text = column.text(row)?;
    if let Some(meaning) = meaning_of_words(heading, text) {
        return Some(meaning);
    }
    let unit = heading.unit.as_deref().and_then(|unit| unit.parse::<Unit>().ok());
    let value = match (column.number(row), unit) {
        (Some(number), Some(unit)) => Some(unit.of(number)),
        (Some(number), None) => Some(number.quantity()),
        (None, _) => text.parse::<Quantity>().ok(),
    };
    let names_speed = heading.mentions(&SPEEDS);
    let names_other = heading.mentions(&NOT_WIND) || names_instruments(heading);
    let Some(value) = value else {
        let has_digits = text.bytes().any(|byte| byte.is_ascii_digit());
        return (names_speed && !names_other && has_digits).then_some(CellMeaning::Unreadable);
    };
    let speed = match value.dimension() {
        dimension if dimension == Speed::DIMENSION => Speed::from_si(value.si()),
        _ if names_other && !heading.mentions(&["gust"]) => return None,
        dimension if dimension == Angle::DIMENSION => {
            return Some(CellMeaning::Direction(Angle::from_si(value.si())));
        }
        dimension if !dimension.is_none() => return None,
        _ if heading.mentions(&DIRECTIONS) => {
            return Some(CellMeaning::Direction(value.si() * DEGREE));
        }
        _ if heading.mentions(&["kt", "kts", "knots"]) => value.si() * KNOT,
        _ if heading.mentions(&["mps", "ms"]) => value.si() * METRE_PER_SECOND,
        _ if names_speed || heading.unit.is_none() => value.si() * usual_unit,
        _ => return None,
    };
    // Loggers write 0 for no gust.
    (speed > Speed::ZERO && speed <= FASTEST).then_some(CellMeaning::Speed(speed))
}

/// What `text` says of the wind if it is a sector, a unit or a quality flag.
fn meaning_of_words(heading: &Heading, text: &str) -> Option<CellMeaning> {
    const REJECTIONS: [&str; 7] = ["fail", "bad", "invalid", "suspect", "error", "fault", "reject"];
    if heading.mentions(&["qc", "quality", "flag", "status"]) {
        let text = text.to_lowercase();
        return REJECTIONS
            .iter()
            .any(|word| text.starts_with(word))
            .then_some(CellMeaning::Failure);
    }
    if heading.mentions(&["unit", "units"]) {
        let one = text.parse::<Unit>().ok()?.of(1.0);
        return one.typed().ok().map(CellMeaning::Unit);
    }
    sector(text).map(CellMeaning::Sector)
}

/// Whether a column tells instruments apart. `tower2_speed` does not: it holds a wind.
fn names_instruments(heading: &Heading) -> bool {
    heading.mentions(&INSTRUMENTS)
        && !heading.mentions(&["speed", "spd", "gust", "dir", "direction"])
}

/// Whether a column that was not read holds wind speeds, by its heading or its unit.
pub(super) fn holds_speeds(column: UnreadColumn) -> bool {
    let heading = column.heading();
    let unit = heading.unit.as_deref().and_then(|unit| unit.parse::<Unit>().ok());
    let is_named =
        heading.mentions(&SPEEDS) && !heading.mentions(&DIRECTIONS) && !heading.mentions(&NOT_WIND);
    (is_named || unit.is_some_and(|unit| unit.dimension() == Speed::DIMENSION))
        && column.is_filled()
}
