//! Named places, and the checks that every list of them gets.

use standoff_core::files::InputFile;
use standoff_core::geo::Position;
use standoff_core::table::{Column, ColumnSpec, Table};
use standoff_core::units::{DEGREE, KM, Length};
use standoff_core::{All, Problem, Result};

use super::{Ground, Group, Occupancy, Place, short_name};
use crate::site::{self, Located, Site, position, rough_distance};

pub const NAME: Column<String> =
    Column::new("name", "The place's name").aliases(&["place", "town"]);
pub const PEOPLE: Column<f64> = Column::new("population", "How many people are there")
    .aliases(&["people", "pop", "pop_max"])
    .not_negative();
pub const RADIUS: Column<Length> =
    Column::new("radius", "The radius over which they are spread; blank for a point")
        .not_negative();
pub const GROUP: Column<String> = Column::new(
    "group",
    "`public`, or `personnel` for neighbouring operations personnel; blank is public",
);

pub const COLUMNS: &[ColumnSpec] = &[
    NAME.spec(),
    PEOPLE.spec(),
    site::DOWNRANGE.spec(),
    site::CROSSRANGE.spec(),
    site::NORTHING.spec(),
    site::EASTING.spec(),
    site::EAST.spec(),
    site::NORTH.spec(),
    site::RANGE.spec(),
    site::BEARING.spec(),
    RADIUS.spec(),
    GROUP.spec(),
];

/// More than live on the Earth.
pub const MOST_PEOPLE: f64 = 2e10;

/// What a place has unless its file says otherwise.
#[derive(Clone, Copy)]
pub struct Defaults {
    pub radius: Option<Length>,
    pub group: Group,
}

impl Defaults {
    pub fn ground(self, radius: Option<Length>) -> Result<Ground, Problem> {
        match radius.or(self.radius).unwrap_or_default() {
            radius if radius > 500.0 * KM || radius < Length::ZERO => {
                Err(Problem::new(format!("a radius of {radius} is not from 0 to 500 km"))
                    .help("check its unit"))
            }
            // Far below the least spread of impacts, a disc is a point.
            radius if radius.si() > 1e-6 => Ok(Ground::Disc(radius)),
            _ => Ok(Ground::Point),
        }
    }

    pub fn group(self, word: Option<&str>) -> Result<Group, Problem> {
        let Some(word) = word else { return Ok(self.group) };
        match word.trim().to_lowercase().as_str() {
            "public" => Ok(Group::Public),
            "personnel" | "neighbouring" | "neighboring" | "nop" => Ok(Group::Personnel),
            _ => Err(Problem::new(format!("`{word}` is not a group"))
                .help("write `public` or `personnel`")),
        }
    }
}

pub fn occupancy(people: f64) -> Result<Occupancy, Problem> {
    match (0.0..MOST_PEOPLE).contains(&people) {
        true => Ok(Occupancy::People(people)),
        false => {
            Err(Problem::new(format!("{people:e} is not a number of people")).help("correct it"))
        }
    }
}

/// The places of one file.
pub struct List {
    pub name: String,
    pub places: Vec<Place>,
    pub warnings: Vec<String>,
}

impl List {
    pub fn from_table(table: &Table, site: &Site, defaults: Defaults) -> Result<Self> {
        let (names, located, people, radii, groups) = (
            table.optional(&NAME),
            site.locate(table),
            table.column(&PEOPLE),
            table.optional(&RADIUS),
            table.optional(&GROUP),
        )
            .all()?;
        let warnings = match &located {
            Located::Earth(frame, positions) => {
                check_orientation(table.file(), frame.origin, positions)?
            }
            Located::Local(_) => Vec::new(),
        };
        let place = |(row, (name, at)): (usize, (Option<String>, _))| {
            let place = || {
                Ok(Place {
                    name: name.unwrap_or_else(|| format!("line {}", table.line(row))),
                    at,
                    ground: defaults.ground(radii[row])?,
                    occupancy: occupancy(people[row])?,
                    group: defaults.group(groups[row].as_deref())?,
                })
            };
            place().map_err(|problem: Problem| {
                table.row_problem(row, problem.message).maybe_help(problem.help)
            })
        };
        let places = names.into_iter().zip(located.points()).enumerate().map(place);
        Ok(Self {
            name: short_name(table.file()),
            places: places.collect::<Result<_, Problem>>()?,
            warnings,
        })
    }
}

/// Looks for places that are far from `origin` as written and near it if misread in a common way.
/// If no place is near as written that is an error; otherwise a warning.
pub fn check_orientation(
    file: &InputFile,
    origin: Position,
    places: &[Position],
) -> Result<Vec<String>> {
    type Misreading = fn(f64, f64) -> (f64, f64);
    let misreadings: [(&str, Misreading); 3] = [
        ("latitude and longitude look swapped", |north, east| (east, north)),
        ("longitude seems to have the wrong sign", |north, east| (north, -east)),
        ("latitude seems to have the wrong sign", |north, east| (-north, east)),
    ];
    let near = 200.0 * KM;
    let far = places.iter().map(|place| (place, rough_distance(origin, *place)));
    let far: Vec<(&Position, Length)> = far.filter(|(_, distance)| *distance > near).collect();
    let mut warnings = Vec::new();
    for (fault, mend) in misreadings {
        let is_mended = |(place, distance): &&(&Position, Length)| {
            let (north, east) = mend(place.latitude().to(DEGREE), place.longitude().to(DEGREE));
            north.abs() <= 90.0
                && rough_distance(origin, position(north, east)) < near.min(*distance / 4.0)
        };
        match far.iter().filter(is_mended).count() {
            0 => {}
            _ if far.len() == places.len() => {
                let message = format!(
                    "{fault} in {}: as written, no place is within 200 km of the site",
                    file.name()
                );
                return Err(Problem::new(message)
                    .help("correct the file or the site; south and west are negative")
                    .into());
            }
            count => {
                warnings.push(format!("For {count} place(s), {fault} in {}", short_name(file)))
            }
        }
    }
    Ok(warnings)
}
