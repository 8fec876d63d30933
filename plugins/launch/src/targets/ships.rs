//! Ships: a list of one's own, or the reports of the Automatic Identification System (AIS).

use std::collections::HashMap;
use std::sync::Arc;

use jiff::Timestamp;
use kurbo::Point;
use standoff_core::files::InputFile;
use standoff_core::geo::SiteFrame;
use standoff_core::outcome::{Observation, ObservedAt, Sighting, Warning};
use standoff_core::schema::Declaration;
use standoff_core::table::{Column, ColumnSpec, Table, TimeZone};
use standoff_core::units::{Angle, Area, DEGREE, KNOT, Length, MINUTE, Speed, Time};
use standoff_core::{All, Inputs, Outcome, Param, Result, declare};

use super::{Positions, with_position};
use crate::columns::name_or_line;
use crate::geometry::Patch;
use crate::site::{Site, project};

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
    "A ship under way is tried along its course, for this long after the list would be stale, or until the debris is down if that is longer. The default is our choice",
)
.at_least("0 s")
.at_most("1 day")
.unit("min")
.default("20 min");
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

/// So is a stopped ship that has been silent for this long. At anchor, AIS reports every 3 minutes.
const LONGEST_SILENCE: Time = MINUTE.times(30.0);

/// Two reports are of two ships if one would need more than this speed and this error to make both.
const FASTEST: Speed = KNOT.times(60.0);
const POSITION_ERROR: Length = Length::from_si(200.0);

/// A ship may stray this far to either side of its course.
const YAW: Angle = DEGREE.times(10.0);

#[derive(Clone, Debug)]
pub struct Ship {
    pub name: String,
    pub at: Point,
    pub deck: Area,
    pub people: f64,
    /// The time of its report, if the list has times.
    time: Option<Timestamp>,
    /// Nothing unless it is under way, or may be.
    pub motion: Option<Motion>,
}

#[derive(Clone, Copy, Debug)]
pub struct Motion {
    speed: Speed,
    /// Clockwise from true north, if it is known.
    course: Option<Angle>,
    /// From its report to the latest in the list.
    silence: Time,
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
    look_ahead: Time,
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
        let key = format!("{} {site:?} {size:?}", table.fingerprint());
        let list = inputs.cached(&key, || List::from_table(&table, site, size))?;
        Ok(Some(Self { list, max_age, look_ahead }))
    }

    pub fn ships(&self) -> &[Ship] {
        &self.list.ships
    }

    /// How long after the latest report a ship is followed, if the debris takes `fall_time` to come down.
    pub fn horizon(&self, fall_time: Time) -> Time {
        self.max_age + self.look_ahead.max(fall_time)
    }

    /// Adds the time of its reports, its doubts and its assumptions. `at_risk` says which ships are.
    pub fn report(&self, at_risk: &[bool], outcome: &mut Outcome) {
        let List { ships, file, observed, estimated, warnings } = &*self.list;
        let sighting = |(ship, is_at_risk): (&Ship, &bool)| {
            let mut sighting = Sighting::new(&ship.name, ship.time?);
            sighting.is_at_risk = *is_at_risk;
            Some(sighting)
        };
        match observed {
            Some(at) => {
                let mut observation =
                    Observation::new("ship list", *at, file).stale_after(self.max_age);
                observation.sightings = ships.iter().zip(at_risk).filter_map(sighting).collect();
                outcome.observations.push(observation);
            }
            None => outcome
                .leave_unjudged(format!("the ships' age ({} has no times)", file.short_name())),
        }
        warnings.iter().for_each(|warning| outcome.raise(warning.clone()));
        if *estimated > 0 {
            outcome.assume(format!(
                "{estimated} ship(s) give no count of people. Each has {PEOPLE_PER_METRE} for each metre of its length if it may carry passengers, and {CREW} if not."
            ));
        }
    }
}

impl List {
    fn from_table(table: &Table, site: &Site, standard: [Length; 2]) -> Result<Self> {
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
        let reports = Reports { names: &names, ids: &ids, points: &positions.points };
        let rows = times
            .as_ref()
            .map_or_else(|| (0..names.len()).collect(), |times| reports.latest_rows(times));
        let latest = times.iter().flatten().max().copied();
        let has_speeds = table.has(&SPEED) || table.has(&KNOTS);
        let ship = |row: &usize| {
            let row = *row;
            let given = |size: Option<Length>| size.filter(|size| *size > Length::ZERO);
            let length = given(lengths[row]).unwrap_or(standard[0]);
            let beam = given(beams[row]).unwrap_or(standard[1].min(length * WIDEST));
            let time = times.as_ref().map(|times| times[row]);
            let silence = time.zip(latest).map(|(time, latest)| latest.duration_since(time));
            let silence = Time::from_si(silence.unwrap_or_default().as_secs_f64());
            let speed = speeds[row]
                .filter(|speed| *speed < NO_SPEED)
                .or(has_speeds.then_some(ASSUMED_SPEED));
            let course = courses[row].filter(|course| course.to(DEGREE) < 359.99);
            let motion = match speed.filter(|speed| *speed >= UNDER_WAY) {
                Some(speed) => Some(Motion { speed, course, silence }),
                None => (silence > LONGEST_SILENCE).then_some(Motion {
                    speed: ASSUMED_SPEED,
                    course: None,
                    silence,
                }),
            };
            Ship {
                name: name_or_line(table, row, names[row].as_ref().or(ids[row].as_ref())),
                at: positions.points[row],
                deck: length * beam,
                people: people[row]
                    .unwrap_or_else(|| estimated_people(kinds[row].as_deref(), length)),
                time,
                motion,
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

/// Who each row is of, and where.
struct Reports<'a> {
    names: &'a [Option<String>],
    ids: &'a [Option<String>],
    points: &'a [Point],
}

impl Reports<'_> {
    /// The rows that no later report of the same ship replaces. One with no name or number is a ship
    /// of its own.
    fn latest_rows(&self, times: &[Timestamp]) -> Vec<usize> {
        let mut newest_first: Vec<usize> = (0..times.len()).collect();
        newest_first.sort_by_key(|row| std::cmp::Reverse(times[*row]));
        let mut kept: HashMap<Option<&String>, Vec<usize>> = HashMap::new();
        for row in newest_first {
            let key = self.ids[row].as_ref().or(self.names[row].as_ref());
            let replaces = |later: &usize| {
                let has_other_name = self.names[row]
                    .as_ref()
                    .zip(self.names[*later].as_ref())
                    .is_some_and(|(a, b)| a != b);
                let pause = Time::from_si(times[*later].duration_since(times[row]).as_secs_f64());
                let is_in_reach = self.points[row].distance(self.points[*later])
                    <= (FASTEST * pause + POSITION_ERROR).si();
                pause > Time::ZERO && is_in_reach && !has_other_name
            };
            let alike = kept.entry(key).or_default();
            if key.is_none() || !alike.iter().any(replaces) {
                alike.push(row);
            }
        }
        let mut rows: Vec<usize> = kept.into_values().flatten().collect();
        rows.sort_unstable();
        rows
    }
}

fn estimated_people(kind: Option<&str>, length: Length) -> f64 {
    // In AIS, the 30s and the 50s are working and pleasure boats, and 70 to 89 cargo ships and tankers.
    let code = kind.and_then(|kind| kind.parse::<f64>().ok()).map(|code| code as u32);
    let has_crew_alone = matches!(code, Some(30..=34 | 36 | 37 | 50..=55 | 70..=89));
    if has_crew_alone { CREW } else { (PEOPLE_PER_METRE * length.si()).ceil() }
}

impl Ship {
    /// The water that it may reach by `horizon` after the latest report, if it is under way: a wedge
    /// about its course, or a disc if that is not known.
    pub fn reach(&self, site: &Site, horizon: Time) -> Option<Vec<Patch>> {
        let Motion { speed, course, silence } = self.motion?;
        let run = speed * (silence + horizon);
        let Some(course) = course else { return Some(Patch::disc(self.at, run.si()).to_vec()) };
        let side = run / YAW.cos();
        let end = |bearing: Angle| match site.plane().frame() {
            // North at the ship is not north at the site.
            Some(frame) => {
                let origin = frame.to_position([self.at.x, self.at.y].map(Length::from_si));
                project(
                    frame,
                    SiteFrame { origin, azimuth: bearing }.to_position([side, Length::ZERO]),
                )
            }
            None => self.at + site.at_bearing(side, bearing).to_vec2(),
        };
        Some(vec![Patch::Quadrilateral([self.at, end(course - YAW), end(course + YAW), self.at])])
    }
}
