//! Ships: a list of one's own, or the reports of the Automatic Identification System (AIS).

use std::collections::HashMap;
use std::sync::Arc;

use jiff::Timestamp;
use kurbo::{Point, Vec2};
use standoff_core::files::InputFile;
use standoff_core::outcome::{Observation, ObservedAt, Warning};
use standoff_core::schema::Declaration;
use standoff_core::table::{Column, ColumnSpec, Table, TimeZone};
use standoff_core::units::{Angle, Area, DEGREE, KNOT, Length, Speed, Time};
use standoff_core::{All, Inputs, Outcome, Param, Result, declare};

use super::{Positions, name_or_line, with_position};
use crate::geometry::Patch;
use crate::site::Site;

const NAME: Column<String> =
    Column::new("name", "The ship's name").aliases(&["vesselname", "shipname"]);
const ID: Column<String> =
    Column::new("mmsi", "What tells one ship's reports from another's, if not its name")
        .aliases(&["id"]);
const TIME: Column<Timestamp> =
    Column::new("time", "When it reported; the latest report of each ship counts")
        .aliases(&["basedatetime", "timestamp"]);
const LENGTH: Column<Length> =
    Column::new("length", "Its length; blank or 0 for ship.length").assume_unit("m").not_negative();
const BEAM: Column<Length> =
    Column::new("beam", "Its breadth").aliases(&["width"]).assume_unit("m").not_negative();
const PEOPLE: Column<f64> = Column::new("people", "How many are on board; blank for an estimate")
    .aliases(&["population", "persons", "pob"])
    .not_negative();
const KIND: Column<String> =
    Column::new("type", "Its AIS type, for that estimate").aliases(&["vesseltype", "shiptype"]);
const SPEED: Column<Speed> = Column::new("speed", "Its speed over the ground").not_negative();
const KNOTS: Column<Speed> =
    Column::new("sog", "The same, in knots unless it says").assume_unit("kt").not_negative();
const COURSE: Column<Angle> =
    Column::new("course", "Where it is going, clockwise from true north; 360 for not known")
        .aliases(&["cog"])
        .assume_unit("deg");
const COLUMNS: [ColumnSpec; 18] = with_position([
    NAME.spec(),
    ID.spec(),
    TIME.spec(),
    LENGTH.spec(),
    BEAM.spec(),
    PEOPLE.spec(),
    KIND.spec(),
    SPEED.spec(),
    KNOTS.spec(),
    COURSE.spec(),
]);

const FILE: Param<InputFile> =
    Param::new("ships.file", "Ships to judge: a table of positions, or AIS reports")
        .table("ships.columns", &COLUMNS)
        .optional();
const MAX_AGE: Param<Time> = Param::new(
    "ships.max_age",
    "The age of the latest report at which a countdown holds. The default is our choice",
)
.above("0 s")
.at_most("1 day")
.unit("min")
.default("10 min");
const LOOK_AHEAD: Param<Time> = Param::new(
    "ships.look_ahead",
    "A ship under way is tried along its course, for this long after the latest report. The default is our choice",
)
.at_least("0 s")
.at_most("1 day")
.unit("min")
.default("30 min");
const STANDARD_LENGTH: Param<Length> = Param::new(
    "ship.length",
    "The length of the ship for the hit contours, and of a listed one that gives none; the default is assumed",
)
.above("0 m")
.at_most("10 km")
.default("300 m");
const STANDARD_BEAM: Param<Length> =
    Param::new("ship.beam", "Its breadth").above("0 m").at_most("10 km").default("40 m");

pub fn parameters() -> Vec<Declaration> {
    declare![STANDARD_LENGTH, STANDARD_BEAM, FILE, MAX_AGE, LOOK_AHEAD]
}

/// The length and the beam of the ship that contours are drawn for.
pub fn standard_size(inputs: &Inputs) -> Result<[Length; 2]> {
    (inputs.get(&STANDARD_LENGTH), inputs.get(&STANDARD_BEAM)).all().map(Into::into)
}

/// No ship is longer.
const LONGEST: Length = Length::from_si(1000.0);

/// A ship that gives only its length is taken to be this share of it wide, as a small boat is.
const WIDEST: f64 = 0.4;

/// A ship that may carry passengers is taken to have this many people for each metre of its length,
/// as the largest cruise ships do, and any other to have this crew. Both are assumed.
const PEOPLE_PER_METRE: f64 = 25.0;
const CREW: f64 = 30.0;

/// A slower ship is moored or at anchor.
const UNDER_WAY: Speed = KNOT.times(0.5);

/// AIS writes this or more for a speed that is not known, and such a ship is tried at the second.
const NO_SPEED: Speed = KNOT.times(102.0);
const ASSUMED_SPEED: Speed = KNOT.times(20.0);

/// A ship may stray this far to either side of its course.
const YAW: Angle = DEGREE.times(10.0);

#[derive(Clone, Debug)]
pub struct Ship {
    pub name: String,
    pub at: Point,
    pub deck: Area,
    pub people: f64,
    /// The water that it may reach before the debris is down; none if it is not under way.
    pub reach: Vec<Patch>,
}

struct List {
    ships: Vec<Ship>,
    file: InputFile,
    /// The time of the latest report, if the file has times.
    observed: Option<ObservedAt>,
    /// How many ships have no count of their people.
    estimated: usize,
    warnings: Vec<Warning>,
}

/// The ships of a study.
#[derive(Clone)]
pub struct Fleet {
    list: Arc<List>,
    max_age: Time,
}

impl Fleet {
    pub fn read(inputs: &Inputs, site: &Site) -> Result<Option<Self>> {
        if !inputs.is_given(&FILE) {
            return Ok(None);
        }
        let (table, size, max_age, look_ahead) = (
            inputs.table(&FILE),
            standard_size(inputs),
            inputs.get(&MAX_AGE),
            inputs.get(&LOOK_AHEAD),
        )
            .all()?;
        let key = format!("{} {site:?} {size:?} {look_ahead:?}", table.fingerprint());
        let list = inputs.cached(&key, || List::from_table(&table, site, size, look_ahead))?;
        Ok(Some(Self { list, max_age }))
    }

    pub fn ships(&self) -> &[Ship] {
        &self.list.ships
    }

    /// Adds the time of its reports, its doubts and its assumptions.
    pub fn report(&self, outcome: &mut Outcome) {
        let List { file, observed, estimated, warnings, .. } = &*self.list;
        let observation =
            observed.map(|at| Observation::new("ship list", at, file).stale_after(self.max_age));
        outcome.observations.extend(observation);
        warnings.iter().for_each(|warning| outcome.raise(warning.clone()));
        if *estimated > 0 {
            outcome.assume(format!(
                "{estimated} ship(s) give no count of people. Each has {PEOPLE_PER_METRE} for each metre of its length if it may carry passengers, and {CREW} if not."
            ));
        }
    }
}

impl List {
    fn from_table(
        table: &Table,
        site: &Site,
        standard: [Length; 2],
        look_ahead: Time,
    ) -> Result<Self> {
        let (names, ids, times, positions, lengths, beams, people, kinds, speeds, courses) = (
            table.optional(&NAME),
            table.optional(&ID),
            table.has(&TIME).then(|| table.column(&TIME)).transpose(),
            Positions::read(table, site),
            table.optional(&LENGTH),
            table.optional(&BEAM),
            table.optional(&PEOPLE),
            table.optional(&KIND),
            table.optional(if table.has(&SPEED) { &SPEED } else { &KNOTS }),
            table.optional(&COURSE),
        )
            .all()?;
        if let Some(row) = (0..lengths.len())
            .find(|row| lengths[*row] > Some(LONGEST) || beams[*row] > Some(LONGEST))
        {
            return Err(table
                .row_problem(row, "no ship is so large")
                .help("check the unit")
                .into());
        }
        let labels: Vec<Option<String>> =
            names.iter().zip(&ids).map(|(name, id)| name.clone().or(id.clone())).collect();
        let keys = if table.has(&ID) { &ids } else { &names };
        let rows = times
            .as_ref()
            .map_or_else(|| (0..keys.len()).collect(), |times| latest_rows(keys, times));
        let latest = times.iter().flatten().max().copied();
        let has_speeds = table.has(&SPEED) || table.has(&KNOTS);
        let ship = |row: &usize| {
            let row = *row;
            let given = |size: Option<Length>| size.filter(|size| *size > Length::ZERO);
            let length = given(lengths[row]).unwrap_or(standard[0]);
            let beam = given(beams[row]).unwrap_or(standard[1].min(length * WIDEST));
            let silence =
                times.as_ref().zip(latest).map(|(times, latest)| latest.duration_since(times[row]));
            let seconds = look_ahead + Time::from_si(silence.unwrap_or_default().as_secs_f64());
            let speed = speeds[row]
                .filter(|speed| *speed < NO_SPEED)
                .or(has_speeds.then_some(ASSUMED_SPEED));
            let run = speed.filter(|speed| *speed >= UNDER_WAY).map(|speed| speed * seconds);
            let at = positions.points[row];
            Ship {
                name: name_or_line(table, &labels, row),
                at,
                deck: length * beam,
                people: people[row]
                    .unwrap_or_else(|| estimated_people(kinds[row].as_deref(), length)),
                reach: run.map(|run| reach(site, at, run, courses[row])).unwrap_or_default(),
            }
        };
        let ships = rows.iter().map(ship).collect();
        let unread = table.unread_columns().filter(|column| {
            column.is_filled()
                && column.heading().mentions(&[
                    "passenger",
                    "crew",
                    "souls",
                    "speed",
                    "knots",
                    "loa",
                ])
        });
        let unread = unread.map(|column| column.doubt("may bear on a ship's risk"));
        let has_zone = matches!(table.time_zone(&TIME), TimeZone::Fixed(_));
        Ok(Self {
            ships,
            file: table.file().clone(),
            observed: latest
                .map(|time| if has_zone { ObservedAt::Moment(time) } else { ObservedAt::Unknown }),
            estimated: rows.iter().filter(|row| people[**row].is_none()).count(),
            warnings: positions
                .doubts
                .iter()
                .cloned()
                .chain(unread)
                .chain(table.unused_mappings())
                .collect(),
        })
    }
}

/// The rows of the latest time of each of `keys`. A row with no key is a ship of its own.
fn latest_rows(keys: &[Option<String>], times: &[Timestamp]) -> Vec<usize> {
    let mut latest: HashMap<&str, Timestamp> = HashMap::new();
    for (key, time) in
        keys.iter().zip(times).filter_map(|(key, time)| Some((key.as_deref()?, *time)))
    {
        latest.entry(key).and_modify(|known| *known = time.max(*known)).or_insert(time);
    }
    (0..keys.len())
        .filter(|row| keys[*row].as_deref().is_none_or(|key| latest[key] == times[*row]))
        .collect()
}

fn estimated_people(kind: Option<&str>, length: Length) -> f64 {
    // In AIS, the 30s and the 50s are working and pleasure boats, and 70 to 89 cargo ships and tankers.
    let code = kind.and_then(|kind| kind.parse::<f64>().ok()).map(|code| code as u32);
    let has_crew_alone = matches!(code, Some(30..=34 | 36 | 37 | 50..=55 | 70..=89));
    if has_crew_alone { CREW } else { (PEOPLE_PER_METRE * length.si()).ceil() }
}

/// The water within `run` of `at`: a wedge about the `course`, or a disc if that is not known.
fn reach(site: &Site, at: Point, run: Length, course: Option<Angle>) -> Vec<Patch> {
    if run == Length::ZERO {
        return Vec::new();
    }
    let Some(course) = course.filter(|course| course.to(DEGREE) < 359.99) else {
        return Patch::disc(at, run.si()).to_vec();
    };
    let towards = |bearing: Angle| -> Vec2 { site.at_bearing(run / YAW.cos(), bearing).to_vec2() };
    vec![Patch::Quadrilateral([at, at + towards(course - YAW), at + towards(course + YAW), at])]
}
