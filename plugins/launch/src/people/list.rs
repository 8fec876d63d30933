//! Named places, and the checks that every list of them gets.

use std::borrow::Cow;
use std::sync::Arc;

use kurbo::Rect;
use standoff_core::codes::SPLIT_NUMBER;
use standoff_core::outcome::Warning;
use standoff_core::table::{Column, ColumnSpec, Table};
use standoff_core::units::{KM, Length};
use standoff_core::{All, Problem, Result, collect_all};

use super::distant::{Blanks, UncutPolygons};
use super::misplaced::{self, Misplaced};
use super::{Ground, Group, Occupancy, Place, unread};
use crate::datum;
use crate::site::{self, Located, Site};

pub const NAME: Column<String> =
    Column::new("name", "The place's name").aliases(&["place", "town"]);
pub const PEOPLE: Column<f64> = Column::new("population", "How many people are there")
    .aliases(&["people", "pop", "pop_max"])
    .not_negative();
pub const RADIUS: Column<Length> =
    Column::new("radius", "The radius over which they are spread; 0 for a point").not_negative();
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
pub struct Defaults<'a> {
    pub radius: Option<Length>,
    pub group: Group,
    /// The names of the study's shelters, which are those of their columns.
    pub shelters: &'a [String],
}

impl Defaults<'_> {
    /// The `shares` of a place's people under each shelter, unless it gives none.
    pub fn shelter(
        shares: impl Iterator<Item = Option<f64>> + Clone,
    ) -> Result<Option<Arc<[f64]>>, Problem> {
        if shares.clone().all(|share| share.is_none()) {
            return Ok(None);
        }
        let shares: Arc<[f64]> = shares.map(|share| share.unwrap_or(0.0)).collect();
        if shares.iter().any(|share| !(0.0..=1.0).contains(share))
            || shares.iter().sum::<f64>() > 1.0 + 1e-6
        {
            let problem = Problem::new("its shares under shelters are negative, or sum to over 1");
            return Err(problem.help("give fractions; for per cent, add [%] to the heading"));
        }
        Ok(Some(shares))
    }

    pub fn ground(self, radius: Option<Length>) -> Result<Ground, Problem> {
        let Some(radius) = radius.or(self.radius) else { return Ok(Ground::Unstated) };
        match radius {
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

/// What a population of 0 means in a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Zero {
    Empty,
    /// GeoNames and Natural Earth write it where they have no figure.
    Unknown,
}

impl Zero {
    pub fn in_file_with<'a>(mut headings: impl Iterator<Item = &'a String>) -> Self {
        let marks = ["geonameid", "pop_max", "feature_class", "feature code"];
        let is_gazetteer =
            headings.any(|heading| marks.iter().any(|mark| heading.eq_ignore_ascii_case(mark)));
        if is_gazetteer { Self::Unknown } else { Self::Empty }
    }
}

pub fn occupancy(people: f64, zero: Zero) -> Result<Occupancy, Problem> {
    if !(0.0..MOST_PEOPLE).contains(&people) {
        return Err(
            Problem::new(format!("{people:e} is not a number of people")).help("correct it")
        );
    }
    Ok(if people == 0.0 && zero == Zero::Unknown {
        Occupancy::Unlisted
    } else {
        Occupancy::People(people)
    })
}

/// The places of one file.
pub struct List {
    pub name: String,
    pub places: Vec<Place>,
    /// The distant polygons that are not yet cut, each with its index in `places`.
    pub uncut: Vec<(usize, UncutPolygons)>,
    pub blanks: Blanks,
    pub mirrored: Vec<Place>,
    pub warnings: Vec<Warning>,
    /// Whether its places are given downrange and crossrange.
    pub is_along_azimuth: bool,
}

impl List {
    pub fn from_table(table: &Table, site: &Site, defaults: Defaults) -> Result<Self> {
        let located = site.locate(table);
        // A blank may be distant only in a file that is by latitude and longitude.
        let people = match &located {
            Ok(Located::Earth(..)) => table.sparse(&PEOPLE),
            _ => table.column(&PEOPLE).map(|people| people.into_iter().map(Some).collect()),
        };
        let (names, located, people, radii, groups, sheltered) = (
            table.optional(&NAME),
            located,
            people,
            table.optional(&RADIUS),
            table.optional(&GROUP),
            collect_all(defaults.shelters.iter().map(|name| shares_under(table, name))),
        )
            .all()?;
        let on_earth = match &located {
            Located::Earth(frame, positions) => Some((*frame, positions.clone())),
            Located::Local(_) => None,
        };
        let zero = Zero::in_file_with(table.headings().iter().map(|heading| &heading.name));
        let place = |(row, (name, at)): (usize, (Option<String>, _))| {
            let place = || {
                Ok(Place {
                    name: name.unwrap_or_else(|| format!("line {}", table.line(row))),
                    at,
                    ground: defaults.ground(radii[row])?,
                    occupancy: people[row]
                        .map_or(Ok(Occupancy::Unlisted), |people| occupancy(people, zero))?,
                    group: defaults.group(groups[row].as_deref())?,
                    shelter: Defaults::shelter(
                        sheltered.iter().map(|shares| shares.get(row).copied()),
                    )?,
                })
            };
            place().map_err(|problem: Problem| {
                table.row_problem(row, problem.message).maybe_help(problem.help)
            })
        };
        let places = names.into_iter().zip(located.points()).enumerate().map(place);
        let places: Vec<Place> = places.collect::<Result<_, Problem>>()?;
        let counts: Vec<f64> = people.iter().map(|people| people.unwrap_or(0.0)).collect();
        let mut warnings = doubts_of(table, &counts, &radii, defaults.shelters)?;
        let mut mirrored = Vec::new();
        if let Some((frame, positions)) = &on_earth {
            let Misplaced { mirrored: found, doubt } =
                misplaced::find(table.file(), *frame, &places, positions)?;
            mirrored = found;
            warnings.extend(doubt.into_iter().chain(datum::check_table(table)));
        }
        let (places, blanks) = set_blanks_aside(table, places, &people)?;
        warnings.extend(blanks.note(table.file()));
        warnings.extend(on_earth.and_then(|(frame, _)| blanks.doubt(table.file(), frame)));
        Ok(Self {
            name: table.file().short_name(),
            places,
            uncut: Vec::new(),
            blanks,
            mirrored,
            warnings,
            is_along_azimuth: site::is_along_azimuth(table),
        })
    }

    /// Its places, with the true shape of each that touches `near`, where no blank may be.
    pub fn places_for(&self, near: Rect) -> Result<Cow<'_, [Place]>, Problem> {
        self.blanks.check_outside(near)?;
        let mut places = Cow::from(&self.places);
        for (index, polygons) in &self.uncut {
            if let Some((at, ground)) = polygons.cut_within(near)? {
                let place = &mut places.to_mut()[*index];
                place.at = at;
                place.ground = ground;
            }
        }
        Ok(places)
    }
}

/// Parts the `places` of a table's rows into those that have `people`, and those that are blank.
fn set_blanks_aside(
    table: &Table,
    places: Vec<Place>,
    people: &[Option<f64>],
) -> Result<(Vec<Place>, Blanks)> {
    let mut blanks = Blanks::default();
    let mut counted = Vec::with_capacity(places.len());
    for (row, place) in places.into_iter().enumerate() {
        if people[row].is_some() {
            counted.push(place);
            continue;
        }
        // Quoting a line takes a pass through the file, which is too slow for each of many blanks.
        let missing = "column `population`: a value is missing";
        let problem = if Blanks::is_distant(place.bounds()) {
            Problem::new(missing).within(format!(
                "{}, line {}",
                table.file().name(),
                table.line(row)
            ))
        } else {
            table.problem(row, &PEOPLE, missing)
        };
        blanks.add(vec![place], problem.help("fill it in: a blank is never taken as zero"))?;
    }
    match blanks.first_problem().filter(|_| counted.is_empty()) {
        Some(problem) => Err(problem.into()),
        None => Ok((counted, blanks)),
    }
}

/// The share of each row's people under the shelter called `name`; none if there is no such column.
fn shares_under(table: &Table, name: &str) -> Result<Vec<f64>> {
    if !table.headings().iter().any(|heading| heading.is(name)) {
        return Ok(Vec::new());
    }
    let (_, shares) = table.quantities(name)?;
    let no_share = |_| {
        table
            .heading_problem(format!("`{name}` is not a share"))
            .help("give it as a fraction, or in [%]")
    };
    Ok(shares
        .into_iter()
        .map(|share| share.typed::<f64>())
        .collect::<Result<_, _>>()
        .map_err(no_share)?)
}

/// What `table` holds, beside the `people` and the `radii` that were read, that may add to its risk.
fn doubts_of(
    table: &Table,
    people: &[f64],
    radii: &[Option<Length>],
    shelters: &[String],
) -> Result<Vec<Warning>> {
    let mut doubts = table.unused_mappings();
    let rows = || 0..table.row_count();
    for column in table.unread_columns() {
        let heading = column.heading();
        let adds_people = |row: usize| {
            column
                .number(row)
                .is_some_and(|value| unread::is_more_people(heading, value, people[row]))
        };
        if unread::may_be_shelter(heading, shelters) {
            doubts.push(column.doubt("may be a share under a shelter"));
        } else if unread::is_size(heading)
            && rows().any(|row| radii[row].is_none() && column.text(row).is_some())
        {
            doubts.push(column.doubt("may be the size of a place"));
        } else if unread::is_more_people(heading, 1.0, 0.0) && rows().any(adds_people) {
            doubts.push(column.doubt("may count more people"));
        }
    }
    let (heading, unit) = table.heading_of(&PEOPLE)?;
    doubts.extend(unread::doubt_of_count(table.file(), heading, unit));
    if !unread::has_stated_scale(heading, unit) {
        doubts.extend(unread::doubt_of_caption(table.file(), &table.preamble()));
    }
    // A file of modelled populations has fractions of every length.
    let written: Vec<&str> = table.as_written(&PEOPLE)?.collect();
    let is_grouped =
        |row: &usize| people[*row] < 1000.0 && unread::has_thousands_point(written[*row]);
    let is_fractional = rows().any(|row| people[row].fract() != 0.0 && !is_grouped(&row));
    if let Some(row) = rows().find(is_grouped).filter(|_| !is_fractional) {
        let file = table.file().short_name();
        let line = table.line(row);
        doubts.push(SPLIT_NUMBER.warning(format!(
            "{file}, line {line}: `{}` is read as {} people",
            written[row], people[row]
        )));
    }
    Ok(doubts)
}
