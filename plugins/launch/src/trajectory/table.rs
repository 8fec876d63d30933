//! A trajectory as a table: one's own, or the export of OpenRocket, RocketPy or RASAero.

use standoff_core::codes::UNREAD_COLUMN;
use standoff_core::files::InputFile;
use standoff_core::geo::Position;
use standoff_core::outcome::Warning;
use standoff_core::table::{Column, ColumnSpec, Mapping, Table, UnreadColumn};
use standoff_core::units::{Length, Mass, Measure, Speed, Time};
use standoff_core::{All, Result, collect_all};

use super::track::{Datum, GroundTrack, Track, Velocities};
use crate::columns::check_rising;
use crate::datum;
use crate::site::{self, EASTING, NORTHING};

const TIME: Column<Time> = Column::new("time", "Time from lift-off").aliases(&["t"]);
const ALTITUDE: Column<Length> =
    Column::new("altitude", "Height above sea level; or above the pad, if it starts at 0")
        .aliases(&["alt", "height", "altitude above sea level"]);
const ABOVE_PAD: Column<Length> =
    Column::new("altitude_agl", "Height above the pad, instead of altitude");
const DOWNRANGE: Column<Length> =
    site::DOWNRANGE.aliases(&["downrange_distance", "distance", "range", "lateral distance"]);
const EAST: Column<Length> = site::EAST.aliases(&["position east of launch", "position upwind"]);
const NORTH: Column<Length> =
    site::NORTH.aliases(&["position north of launch", "position parallel to wind"]);
const EAST_SPEED: Column<Speed> = Column::new(
    "east_speed",
    "The velocity over the ground. Without all three parts, it comes from the positions",
);
const NORTH_SPEED: Column<Speed> = Column::new("north_speed", "Its part to the north");
const UP_SPEED: Column<Speed> = Column::new("up_speed", "Its part upwards");
const DOWNRANGE_SPEED: Column<Speed> =
    Column::new("downrange_speed", "Its part downrange, instead of east_speed");
const CROSSRANGE_SPEED: Column<Speed> =
    Column::new("crossrange_speed", "Its part to the right; 0 if left out");
const PROPELLANT: Column<Mass> = Column::new("propellant", "The propellant on board")
    .aliases(&["propellant mass"])
    .not_negative();

pub const COLUMNS: &[ColumnSpec] = &[
    TIME.spec(),
    NORTHING.spec(),
    EASTING.spec(),
    DOWNRANGE.spec(),
    site::CROSSRANGE.spec(),
    EAST.spec(),
    NORTH.spec(),
    ALTITUDE.spec(),
    ABOVE_PAD.spec(),
    EAST_SPEED.spec(),
    NORTH_SPEED.spec(),
    UP_SPEED.spec(),
    DOWNRANGE_SPEED.spec(),
    CROSSRANGE_SPEED.spec(),
    PROPELLANT.spec(),
];

/// The program that wrote a table.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Writer {
    /// Its latitude and longitude are often a default site's, and its times repeat by rounding.
    OpenRocket,
    RasAero,
    /// Its first line is `FORMAT LATLON METERS`, and its times are in seconds.
    LatLon,
    Other,
}

impl Writer {
    fn of(table: &Table) -> Self {
        let has = |name: &str| table.headings().iter().any(|heading| heading.is(name));
        let preamble = table.preamble();
        if preamble.contains("data points written")
            || has("lateral distance")
            || has("position east of launch")
        {
            Self::OpenRocket
        } else if has("stage time") && has("vel-v") {
            Self::RasAero
        } else if preamble.contains("FORMAT LATLON METERS") {
            Self::LatLon
        } else {
            Self::Other
        }
    }
}

/// `file` with plain headings, if RocketPy wrote it. Its x is east, its y north, and its z above sea
/// level. Its default export leaves the three velocities after z unnamed.
fn with_rocketpy_headings(file: &InputFile) -> Option<InputFile> {
    const NAMES: [(&str, &str); 6] = [
        ("X (m)", "east (m)"),
        ("Y (m)", "north (m)"),
        ("Z (m)", "altitude (m)"),
        ("Vx (m/s)", "east_speed (m/s)"),
        ("Vy (m/s)", "north_speed (m/s)"),
        ("Vz (m/s)", "up_speed (m/s)"),
    ];
    let text = file.text();
    let (headings, rows) =
        text.split_once('\n').filter(|(first, _)| first.starts_with("# Time (s),"))?;
    let mut names: Vec<&str> = headings.split(',').map(str::trim).collect();
    if names.get(3) == Some(&"Z (m)") && rows.lines().next()?.split(',').count() == names.len() + 3
    {
        names.splice(4..4, NAMES[3..].iter().map(|(own, _)| *own));
    }
    for name in &mut names {
        *name = NAMES.iter().find(|(own, _)| own == name).map_or(*name, |(_, plain)| plain);
    }
    Some(InputFile::new(file.path(), format!("{}\n{rows}", names.join(","))))
}

pub fn read(file: &InputFile, mapping: Mapping) -> Result<Track> {
    let is_mapped = mapping.mapped_columns().next().is_some();
    let renamed = with_rocketpy_headings(file).filter(|_| !is_mapped);
    let table = &Table::read(renamed.as_ref().unwrap_or(file), mapping.with_unit_suffixes())?;
    let writer = Writer::of(table);
    let is_above_pad = !table.has(&ALTITUDE) && table.has(&ABOVE_PAD);
    let (times, ground, altitudes, velocities, propellant) = (
        times(table, writer),
        ground(table, writer),
        table.column(if is_above_pad { &ABOVE_PAD } else { &ALTITUDE }),
        velocities(table),
        table.has(&PROPELLANT).then(|| table.column(&PROPELLANT)).transpose(),
    )
        .all()?;
    let name = file.short_name();
    let mut assumptions = Vec::new();
    if matches!(ground, GroundTrack::Flight(_)) && !table.has(&site::CROSSRANGE) {
        assumptions.push(format!("The flight of {name} is in one plane, along site.azimuth."));
    }
    if table.headings().iter().any(|heading| heading.is("position upwind")) {
        assumptions.push(format!("In {name}, upwind is east and parallel to the wind is north."));
    }
    let datum =
        if is_above_pad || writer == Writer::RasAero { Datum::Pad } else { Datum::SeaLevel };
    let mut warnings = doubts(table, writer);
    warnings.extend(
        matches!(ground, GroundTrack::Earth(_)).then(|| datum::check_table(table)).flatten(),
    );
    let lines = (0..table.row_count()).map(|row| table.line(row)).collect();
    Ok(Track {
        lines,
        times,
        ground,
        altitudes,
        datum,
        velocities,
        propellant,
        warnings,
        assumptions,
    })
}

fn times(table: &Table, writer: Writer) -> Result<Vec<Time>> {
    let times =
        table.column(&if writer == Writer::LatLon { TIME.assume_unit("s") } else { TIME })?;
    // A time may come twice: by rounding, or for the states before and after an event.
    if !times.is_sorted()
        || times.windows(2).filter(|pair| pair[0] == pair[1]).count() * 2 > times.len()
    {
        check_rising(table, &TIME, &times)?;
    }
    Ok(times)
}

/// The rows of some `columns`, side by side.
fn rows<T: Measure, const N: usize>(columns: [Result<Vec<T>>; N]) -> Result<Vec<[T; N]>> {
    let columns = collect_all(columns)?;
    Ok((0..columns[0].len()).map(|row| std::array::from_fn(|at| columns[at][row])).collect())
}

/// `column`, or zeros if the table has none.
fn or_zeros<T: Measure>(table: &Table, column: &Column<T>) -> Result<Vec<T>> {
    if table.has(column) {
        table.column(column)
    } else {
        Ok(vec![T::from_si(0.0); table.row_count()])
    }
}

fn ground(table: &Table, writer: Writer) -> Result<GroundTrack> {
    let is_local_mapped = table.is_mapped(&DOWNRANGE) || table.is_mapped(&EAST);
    let has_local = table.has(&EAST) || table.has(&DOWNRANGE);
    let prefers_local = is_local_mapped || writer == Writer::OpenRocket && has_local;
    if (table.has(&NORTHING) || table.has(&EASTING)) && !prefers_local {
        let (north, east) = (table.column(&NORTHING), table.column(&EASTING)).all()?;
        Ok(GroundTrack::Earth(
            north.into_iter().zip(east).map(|(north, east)| Position::new(north, east)).collect(),
        ))
    } else if (table.has(&EAST) || table.has(&NORTH)) && !table.is_mapped(&DOWNRANGE) {
        rows([table.column(&NORTH), table.column(&EAST)]).map(GroundTrack::Compass)
    } else if table.has(&DOWNRANGE) {
        rows([table.column(&DOWNRANGE), or_zeros(table, &site::CROSSRANGE)])
            .map(GroundTrack::Flight)
    } else {
        let help = "add latitude and longitude, east and north, or downrange; or map your own headings in trajectory.columns";
        Err(table.heading_problem("no columns say where the vehicle is").help(help).into())
    }
}

fn velocities(table: &Table) -> Result<Velocities> {
    if table.has(&EAST_SPEED) && table.has(&NORTH_SPEED) && table.has(&UP_SPEED) {
        rows([&EAST_SPEED, &NORTH_SPEED, &UP_SPEED].map(|column| table.column(column)))
            .map(Velocities::Compass)
    } else if table.has(&DOWNRANGE_SPEED) && table.has(&UP_SPEED) {
        rows([
            table.column(&DOWNRANGE_SPEED),
            or_zeros(table, &CROSSRANGE_SPEED),
            table.column(&UP_SPEED),
        ])
        .map(Velocities::Flight)
    } else {
        Ok(Velocities::NotGiven)
    }
}

/// What may have been missed in `table`, once all that will be has been read.
fn doubts(table: &Table, writer: Writer) -> Vec<Warning> {
    const WORDS: [&str; 9] =
        ["cross", "lateral", "fuel", "oxidi", "propellant", "sigma", "error", "dispersion", "y"];
    let mut doubts = [table.doubts(), &table.unused_mappings()].concat();
    if writer != Writer::Other {
        // The dozens of other columns that these programs write are known to have no bearing.
        doubts.retain(|doubt| doubt.code != UNREAD_COLUMN.name);
        return doubts;
    }
    let bears = |column: &UnreadColumn| {
        column.has_numbers() && column.stands_for().is_none() && column.heading().mentions(&WORDS)
    };
    doubts.extend(
        table.unread_columns().filter(bears).map(|column| column.doubt("may bear on the flight")),
    );
    doubts
}
