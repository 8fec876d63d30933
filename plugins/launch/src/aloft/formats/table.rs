//! Winds by height as a table with headings. The University of Wyoming's CSV is one.

use jiff::{SignedDuration, Timestamp};
use standoff_core::geo::Position;
use standoff_core::outcome::Warning;
use standoff_core::table::{Column, ColumnSpec, Table, TimeZone, UnreadColumn};
use standoff_core::units::{Angle, Length, Pressure, Speed, Temperature};
use standoff_core::{All, Result, collect_all};

use crate::aloft::sounding::{Ascent, SoundingRow, celsius};
use crate::site::{EASTING, NORTHING};

const ALTITUDE: Column<Length> = Column::new("altitude", "Height above sea level").aliases(&[
    "height",
    "geopotential height",
    "alt",
    "hght",
]);
const FROM: Column<Angle> =
    Column::new("from", "Where the wind comes from, clockwise from true north").aliases(&[
        "wind direction",
        "direction",
        "wind from",
        "wdir",
        "drct",
    ]);
const SPEED: Column<Speed> =
    Column::new("speed", "The wind speed").aliases(&["wind speed", "wspd"]);
const EAST: Column<Speed> =
    Column::new("east_speed", "The wind towards the east, instead of from and speed")
        .aliases(&["u", "wind_u"]);
const NORTH: Column<Speed> =
    Column::new("north_speed", "The wind towards the north").aliases(&["v", "wind_v"]);
const PRESSURE: Column<Pressure> =
    Column::new("pressure", "With the temperature, it gives the density").aliases(&["pres"]);
const TEMPERATURE: Column<String> = Column::new("temperature", "In [C] or [K]").aliases(&[
    "temperature_C",
    "temperature_K",
    "temp",
]);
const TIME: Column<Timestamp> =
    Column::new("time", "When it was measured. A jump of over 20 minutes starts another sounding");

pub const COLUMNS: &[ColumnSpec] = &[
    ALTITUDE.spec(),
    FROM.spec(),
    SPEED.spec(),
    EAST.spec(),
    NORTH.spec(),
    PRESSURE.spec(),
    TEMPERATURE.spec(),
    TIME.spec(),
    NORTHING.spec(),
    EASTING.spec(),
];

/// Two rows that are further apart in time are of two soundings.
const LONGEST_PAUSE: SignedDuration = SignedDuration::from_mins(20);

/// A balloon may sink this far in a downdraught. A greater step back starts another list.
const MOST_SINKING: Length = Length::from_si(500.0);

/// The ascents of `table`, and the doubts about its columns.
pub fn read(table: &Table) -> Result<(Vec<Ascent>, Vec<Warning>)> {
    let (heights, winds, pressures, temperatures, times, latitudes, longitudes) = (
        table.sparse(&ALTITUDE),
        winds(table),
        table.optional(&PRESSURE),
        temperatures(table),
        table.optional(&TIME),
        table.optional(&NORTHING),
        table.optional(&EASTING),
    )
        .all()?;
    let has_zone = matches!(table.time_zone(&TIME), TimeZone::Fixed(_));
    let mut ascents: Vec<Ascent> = Vec::new();
    let mut before: Option<Timestamp> = None;
    for (row, (from, speed)) in winds.into_iter().enumerate() {
        let pause = times[row].zip(before).map(|(now, before)| now.duration_since(before).abs());
        if row == 0 || pause > Some(LONGEST_PAUSE) {
            ascents.push(Ascent {
                line: table.line(row),
                time: times[row],
                is_local_time: !has_zone,
                position: latitudes[row]
                    .zip(longitudes[row])
                    .map(|(north, east)| Position::new(north, east)),
                ..Ascent::default()
            });
        }
        before = times[row].or(before);
        let level = SoundingRow {
            line: table.line(row),
            height: heights[row],
            pressure: pressures[row],
            temperature: temperatures[row],
            from,
            speed,
        };
        ascents.last_mut().into_iter().for_each(|ascent| ascent.levels.push(level));
    }
    collect_all(ascents.iter().map(|ascent| check_order(table, ascent)))?;
    let is_wind = |column: &UnreadColumn| {
        column.is_filled()
            && column.heading().mentions(&["gust", "wind", "speed", "towards", "magnetic"])
    };
    let unread = table.unread_columns().filter(is_wind).map(|column| column.doubt("may be a wind"));
    Ok((ascents, unread.chain(table.unused_mappings()).collect()))
}

/// The direction and the speed of each row.
fn winds(table: &Table) -> Result<Vec<(Option<Angle>, Option<Speed>)>> {
    if table.has(&FROM) || !table.has(&EAST) {
        let (from, speed) = (table.sparse(&FROM), table.sparse(&SPEED)).all()?;
        return Ok(from.into_iter().zip(speed).collect());
    }
    let (east, north) = (table.sparse(&EAST), table.sparse(&NORTH)).all()?;
    let polar = |(east, north): (Option<Speed>, Option<Speed>)| {
        let towards = east.zip(north).map(|(east, north)| kurbo::Vec2::new(north.si(), east.si()));
        towards.map(|it| (Angle::from_si((-it).atan2()), Speed::from_si(it.length()))).unzip()
    };
    Ok(east.into_iter().zip(north).map(polar).collect())
}

/// Degrees Celsius are no unit of the core, which has none with an offset.
fn temperatures(table: &Table) -> Result<Vec<Option<Temperature>>> {
    let cells = table.optional(&TEMPERATURE)?;
    let spec = TEMPERATURE.spec();
    let mut names = [spec.name].into_iter().chain(spec.aliases.iter().copied());
    let heading = names.find_map(|name| table.headings().iter().find(|heading| heading.is(name)));
    let unit = heading.map(|heading| heading.unit.as_ref().unwrap_or(&heading.name).to_uppercase());
    let convert = match unit.and_then(|unit| unit.chars().last()) {
        Some('C') => celsius,
        Some('K') => Temperature::from_si,
        _ if cells.iter().all(Option::is_none) => celsius,
        _ => {
            let problem = table.heading_problem("the temperature is in neither C nor K");
            return Err(problem
                .help("head its column `temperature [C]` or `temperature [K]`")
                .into());
        }
    };
    let temperature = |(row, cell): (usize, Option<String>)| {
        let Some(text) =
            cell.filter(|text| !["nan", "na", "-", "m"].contains(&text.to_lowercase().as_str()))
        else {
            return Ok(None);
        };
        let degrees = text.replace(',', ".").replace('\u{2212}', "-").parse::<f64>();
        let problem = |_| {
            table
                .problem(row, &TEMPERATURE, format!("`{text}` is not a number"))
                .help("correct the cell")
        };
        Ok(Some(convert(degrees.map_err(problem)?)))
    };
    cells.into_iter().enumerate().map(temperature).collect()
}

/// An error if the heights turn back, as when two lists have been pasted together.
fn check_order(table: &Table, ascent: &Ascent) -> Result<()> {
    let levels: Vec<(usize, Length)> =
        ascent.levels.iter().filter_map(|level| Some((level.line, level.height?))).collect();
    let rises = levels.windows(2).filter(|pair| pair[1].1 > pair[0].1).count();
    let sign = if 2 * rises + 1 >= levels.len() { 1.0 } else { -1.0 };
    match levels.windows(2).find(|pair| (pair[0].1 - pair[1].1) * sign > MOST_SINKING) {
        Some([(_, before), (line, height)]) => {
            let message = format!("heights are out of order: {height} follows {before}");
            let help = "put them in order, or give each sounding its own `time`";
            Err(table.file().problem_on_line(*line, message).help(help).into())
        }
        _ => Ok(()),
    }
}
