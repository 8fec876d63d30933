//! Aircraft, the flight levels that are closed to them, and the area that one offers to a falling piece.

use std::sync::Arc;

use kurbo::Point;
use standoff_core::files::InputFile;
use standoff_core::outcome::Warning;
use standoff_core::schema::Declaration;
use standoff_core::table::{Column, ColumnSpec, Table};
use standoff_core::units::{Area, FOOT, GRAM, Length, Mass, Speed};
use standoff_core::{All, Inputs, Param, Result, declare};

use super::{Positions, with_position};
use crate::catalogue::Class;
use crate::columns::name_or_line;
use crate::site::{ELEVATION, Site};

const NAME: Column<String> = Column::new(
    "name",
    "The aircraft's name. Rows in a row with one name are the waypoints of a route",
)
.aliases(&["callsign", "flight"]);
const ALTITUDE: Column<Length> =
    Column::new("altitude", "Its height above sea level").aliases(&["alt"]);
const OWN_SPEED: Column<Speed> =
    Column::new("speed", "Its speed, in place of aircraft.speed").not_negative();
const OWN_TOP: Column<Area> = Column::new("top_area", "In place of aircraft.top_area").positive();
const OWN_FRONT: Column<Area> =
    Column::new("front_area", "In place of aircraft.front_area").positive();
const COLUMNS: [ColumnSpec; 13] = with_position([
    NAME.spec(),
    ALTITUDE.spec(),
    OWN_SPEED.spec(),
    OWN_TOP.spec(),
    OWN_FRONT.spec(),
]);

const FILE: Param<InputFile> =
    Param::new("aircraft.file", "Aircraft to judge, each taken to be at its place throughout")
        .table("aircraft.columns", &COLUMNS)
        .optional();
const SPEED: Param<Speed> = Param::new(
    "aircraft.speed",
    "The speed of an aircraft. The defaults are assumed, for the largest airliners",
)
.at_least("0 m/s")
.at_most("1000 m/s")
.default("270 m/s");
const TOP_AREA: Param<Area> = Param::new("aircraft.top_area", "Its area from above")
    .above("0 m^2")
    .at_most("1 km^2")
    .default("1500 m^2");
const FRONT_AREA: Param<Area> = Param::new("aircraft.front_area", "Its area from ahead")
    .above("0 m^2")
    .at_most("1 km^2")
    .default("250 m^2");
pub const LEVELS: Param<Vec<Length>> = Param::new(
    "aircraft.levels",
    "The heights above sea level that are mapped and timed; without it 3,000, 15,000, 30,000 and 45,000 ft",
)
.at_least("0 m")
.at_most("40 km")
.unit("ft")
.optional();

pub fn parameters() -> Vec<Declaration> {
    declare![FILE, SPEED, TOP_AREA, FRONT_AREA, LEVELS]
}

const USUAL_LEVELS: [f64; 4] = [3000.0, 15_000.0, 30_000.0, 45_000.0];

/// Each level costs about a fifth of a run.
const MOST_LEVELS: usize = 12;

/// If a list has more altitudes than that, each aircraft is tried at the multiples of this next to it.
const LEVEL_STEP: Length = FOOT.times(2000.0);

/// A route is tried at points this far apart, and all of a list's are no longer than the second.
const ROUTE_STEP: Length = Length::from_si(250.0);
const LONGEST_ROUTES: Length = Length::from_si(5e6);

/// No aircraft flies higher.
const HIGHEST: Length = Length::from_si(40e3);

/// A level is at least this far above the ground.
const LOWEST: Length = Length::from_si(10.0);

/// A lighter piece does an aircraft no harm, and a piece of the second mass goes through any part of it.
pub const LIGHTEST: Mass = GRAM;
const PENETRATING: Mass = GRAM.times(300.0);

/// An aluminium jet.
#[derive(Clone, Copy, Debug)]
pub struct Airframe {
    pub speed: Speed,
    pub top_area: Area,
    pub front_area: Area,
}

impl Airframe {
    /// The area of a level within which a piece of `class` does it harm, if the piece takes
    /// `slowness` seconds to fall a metre (second-hand, from RCC 321-07).
    pub fn exposed_area(&self, class: &Class, slowness: f64) -> Area {
        let sweep = self.speed.si() * slowness;
        let of_light = |mass: Mass| {
            let grams = mass.to(GRAM);
            FOOT * FOOT
                * ((0.0085 * grams * grams + 8.5 * grams + 200.0) * (sweep * sweep + 1.0).sqrt())
        };
        if class.mass < LIGHTEST {
            return Area::ZERO;
        }
        if class.mass < PENETRATING {
            return of_light(class.mass);
        }
        let with_piece =
            |area: Area| (area.sqrt() + class.area.sqrt()) * (area.sqrt() + class.area.sqrt());
        let of_heavy = with_piece(self.top_area) + with_piece(self.front_area) * sweep;
        // For a small aircraft the formula for a light piece gives more, and a range of mass may hold one.
        if class.least_mass < PENETRATING { of_heavy.max(of_light(PENETRATING)) } else { of_heavy }
    }
}

/// An aircraft at one point. The points of a route share its name.
#[derive(Clone, Debug)]
pub struct Aircraft {
    pub name: String,
    pub at: Point,
    pub altitude: Length,
    /// The levels at which it is computed, of which the worse counts.
    pub levels: [Length; 2],
    pub airframe: Airframe,
}

struct List {
    aircraft: Vec<Aircraft>,
    warnings: Vec<Warning>,
}

/// The air over the range.
#[derive(Clone)]
pub struct Airspace {
    /// That of the maps.
    pub airframe: Airframe,
    /// The heights that are mapped.
    pub levels: Vec<Length>,
    list: Option<Arc<List>>,
}

/// The study's flight levels, lowest first. Each is raised to at least [`LOWEST`] above the `ground`.
pub fn read_levels(inputs: &Inputs, ground: Length) -> Result<Vec<Length>> {
    let given = inputs.optional(&LEVELS)?;
    let levels = given.unwrap_or_else(|| USUAL_LEVELS.map(|feet| feet * FOOT).to_vec());
    if !(1..=MOST_LEVELS).contains(&levels.len()) {
        let problem = inputs.problem(&LEVELS, format!("give from 1 to {MOST_LEVELS} levels"));
        return Err(problem.help("as in [\"10000 ft\", \"35000 ft\"]").into());
    }
    Ok(in_order(levels.into_iter().map(|level| level.max(ground + LOWEST))))
}

/// A height as a flight level, in hundreds of feet: `FL300`.
pub fn level_name(height: Length) -> String {
    format!("FL{:03.0}", height.to(FOOT) / 100.0)
}

/// `heights` from the lowest up, each once.
pub fn in_order(heights: impl IntoIterator<Item = Length>) -> Vec<Length> {
    let mut heights: Vec<Length> = heights.into_iter().collect();
    heights.sort_by(|a, b| a.si().total_cmp(&b.si()));
    heights.dedup();
    heights
}

impl Airspace {
    /// Reads `aircraft`, if the study has a trajectory. Without one, a list of aircraft is an error.
    pub fn read(inputs: &Inputs, site: &Site) -> Result<Option<Self>> {
        if !inputs.has_section("trajectory") {
            let problem = inputs
                .problem(&FILE, "an impact table does not say where pieces cross a flight level");
            let problem = problem.help("give a [trajectory], and `debris` in each mode");
            return if inputs.is_given(&FILE) { Err(problem.into()) } else { Ok(None) };
        }
        let (speed, top_area, front_area, ground) = (
            inputs.get(&SPEED),
            inputs.get(&TOP_AREA),
            inputs.get(&FRONT_AREA),
            inputs.get(&ELEVATION),
        )
            .all()?;
        let airframe = Airframe { speed, top_area, front_area };
        let list = inputs.is_given(&FILE).then(|| {
            let table = inputs.table(&FILE)?;
            let key = format!("{} {site:?} {airframe:?} {ground:?}", table.fingerprint());
            let list = inputs.cached(&key, || List::from_table(&table, site, airframe, ground))?;
            list.warnings.iter().for_each(|doubt| inputs.raise(doubt.clone()));
            Ok(list)
        });
        let (levels, list) = (read_levels(inputs, ground), list.transpose()).all()?;
        Ok(Some(Self { airframe, levels, list }))
    }

    /// The aircraft to judge, if the study lists any.
    pub fn listed(&self) -> Option<&[Aircraft]> {
        self.list.as_ref().map(|list| &list.aircraft[..])
    }
}

impl List {
    fn from_table(table: &Table, site: &Site, usual: Airframe, ground: Length) -> Result<Self> {
        let (names, positions, altitudes, speeds, tops, fronts) = (
            table.optional(&NAME),
            Positions::read(table, site),
            table.column(&ALTITUDE),
            table.optional(&OWN_SPEED),
            table.optional(&OWN_TOP),
            table.optional(&OWN_FRONT),
        )
            .all()?;
        if let Some(row) = altitudes.iter().position(|altitude| *altitude > HIGHEST) {
            return Err(table
                .problem(row, &ALTITUDE, "no aircraft flies so high")
                .help("check its unit")
                .into());
        }
        let are_few = in_order(altitudes.iter().copied()).len() <= MOST_LEVELS;
        let aircraft = |(row, at): (usize, &Point)| {
            let steps = altitudes[row] / LEVEL_STEP;
            let levels = if are_few {
                [altitudes[row]; 2]
            } else {
                [steps.floor(), steps.ceil()].map(|it| it * LEVEL_STEP)
            };
            Aircraft {
                name: name_or_line(table, row, names[row].as_ref()),
                at: *at,
                altitude: altitudes[row],
                levels: levels.map(|level| level.max(ground + LOWEST)),
                airframe: Airframe {
                    speed: speeds[row].unwrap_or(usual.speed),
                    top_area: tops[row].unwrap_or(usual.top_area),
                    front_area: fronts[row].unwrap_or(usual.front_area),
                },
            }
        };
        let listed: Vec<Aircraft> = positions.points.iter().enumerate().map(aircraft).collect();
        let legs = listed.windows(2).filter(|leg| leg[0].name == leg[1].name);
        let length: f64 = legs.clone().map(|leg| leg[0].at.distance(leg[1].at)).sum();
        if length > LONGEST_ROUTES.si() {
            let problem =
                table.heading_problem(format!("its routes are over {LONGEST_ROUTES} long in all"));
            return Err(problem.help("list only the legs near the flight").into());
        }
        let aircraft =
            listed.iter().cloned().chain(legs.flat_map(|leg| along(&leg[0], &leg[1]))).collect();
        let unread = table.unread_columns().filter(|column| {
            column.is_filled()
                && column
                    .heading()
                    .mentions(&["speed", "area", "heading", "track", "course", "time", "date"])
        });
        let unread =
            unread.map(|column| column.doubt("each aircraft is taken to stay where it is listed"));
        let warnings =
            positions.doubts.into_iter().chain(unread).chain(table.unused_mappings()).collect();
        Ok(Self { aircraft, warnings })
    }
}

/// The aircraft at each point between two waypoints, at the altitude of either.
fn along<'a>(from: &'a Aircraft, to: &'a Aircraft) -> impl Iterator<Item = Aircraft> {
    let steps = (from.at.distance(to.at) / ROUTE_STEP.si()).ceil();
    let ends = if from.altitude == to.altitude { vec![from] } else { vec![from, to] };
    ends.into_iter().flat_map(move |end| {
        (1..steps as u32).map(move |step| Aircraft {
            at: from.at.lerp(to.at, f64::from(step) / steps),
            ..end.clone()
        })
    })
}
