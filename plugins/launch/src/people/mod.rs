//! The population at risk: named places from a table or a file of shapes, and grids of people.

mod distant;
pub mod doubts;
mod grid;
mod list;
mod misplaced;
mod polygon;
mod shapes;
mod unread;

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use kurbo::{Point, Rect};
use standoff_core::files::InputFile;
use standoff_core::outcome::{self, Warning};
use standoff_core::schema::{Declaration, Role};
use standoff_core::text::suggest;
use standoff_core::units::Length;
use standoff_core::{All, Inputs, Param, Result, choice, collect_all, declare};

use crate::codes::people::DENSITY_GRID;
use crate::features::Shapes;
use crate::geometry::Patch;
use crate::geometry::around;
use crate::site::Site;
pub use grid::Grid;
use grid::Holds;
use list::{COLUMNS, List};

const FILE: Param<InputFile> = Param::new(
    "population.file",
    "The people: a table of places; points and polygons in GeoJSON, a shapefile, KML or KMZ; or a GeoTIFF or ESRI ASCII grid",
)
.table("population.columns", COLUMNS)
.optional();
const GRID: Param<InputFile> = Param::new(
    "population.grid",
    "A GeoTIFF or ESRI ASCII grid of more people, beside the places of population.file",
)
.optional();
const GRID_HOLDS: Param<Holds> = Param::new(
    "population.grid_holds",
    "Whether a grid holds the people in each cell, per km^2 or per hectare",
)
.optional();
const PERSONNEL: Param<InputFile> = Param::new(
    "population.personnel",
    "A table or shapes of places whose people are neighbouring operations personnel",
)
.table("population.personnel_columns", COLUMNS)
.optional();
const RADIUS: Param<Length> = Param::new(
    "population.radius",
    "The radius over which a place's people are spread, if it has none of its own; 0 says that it is a point",
)
.at_least("0 m")
.at_most("500 km")
.optional();
const CLEARED: Param<Vec<String>> =
    Param::new("population.cleared", "The names of places to count as empty")
        .optional()
        .role(Role::ClearedPlaces);

pub fn parameters() -> Vec<Declaration> {
    declare![FILE, GRID, GRID_HOLDS, PERSONNEL, RADIUS, CLEARED]
}

choice! {
    /// Whose limits apply, under 14 CFR 450.101.
    pub enum Group {
        /// The public.
        Public = "public",
        /// Neighbouring operations personnel.
        Personnel = "personnel",
    }
}

/// Who is at a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Occupancy {
    People(f64),
    /// The study counts it as empty.
    Cleared,
    /// A cell of a grid with no data.
    Unknown,
    /// A place whose population a gazetteer gives as 0, for want of a figure.
    Unlisted,
}

/// The ground that a place's people are spread evenly over.
#[derive(Clone, Debug)]
pub enum Ground {
    /// A point, as a radius of 0 says.
    Point,
    /// A place with no radius, which is computed as a point and tried as a town.
    Unstated,
    Disc(Length),
    Patches(Arc<[Patch]>),
    /// One cell of a grid.
    Cell(Box<Patch>),
}

/// Some people, somewhere.
#[derive(Clone, Debug)]
pub struct Place {
    /// Empty for a cell of a grid.
    pub name: String,
    pub at: Point,
    pub ground: Ground,
    pub occupancy: Occupancy,
    pub group: Group,
    /// The share of its people under each of the study's shelters, if its file says.
    pub shelter: Option<Arc<[f64]>>,
}

impl Place {
    /// Some of the public at one point, in the open.
    pub fn in_the_open(name: String, at: Point, occupancy: Occupancy) -> Self {
        Self {
            name,
            at,
            ground: Ground::Point,
            occupancy,
            group: Group::Public,
            shelter: Some(Arc::default()),
        }
    }

    /// The same as a town, if it has no radius of its own.
    pub fn as_town(&self) -> Option<Self> {
        Some(Self { ground: Ground::Disc(self.town_radius()?), ..self.clone() })
    }

    /// Its name; for a cell of a grid, where it is. `site` is its frame.
    pub fn name_or_position(&self, site: &Site) -> String {
        let Ground::Cell(_) = self.ground else { return self.name.clone() };
        let position = site.plane().position(outcome::Point { x: self.at.x, y: self.at.y });
        position.map(|at| at.to_string()).unwrap_or_default()
    }

    /// How many are known to be there.
    pub fn people(&self) -> f64 {
        match self.occupancy {
            Occupancy::People(count) => count,
            _ => 0.0,
        }
    }

    /// The radius that it would have as a town, if it has none of its own.
    pub fn town_radius(&self) -> Option<Length> {
        // About that of a suburb. A denser town is smaller, and so nearer to being a point.
        const PEOPLE_PER_SQUARE_METRE: f64 = 1000.0 / 1e6;
        let radius = (self.people() / PEOPLE_PER_SQUARE_METRE / std::f64::consts::PI).sqrt();
        (matches!(self.ground, Ground::Unstated) && radius > 0.0).then(|| Length::from_si(radius))
    }

    /// Calls `with` on the parts of its ground; none for a point.
    pub fn patches<T>(&self, with: impl FnOnce(&[Patch]) -> T) -> T {
        match &self.ground {
            Ground::Point | Ground::Unstated => with(&[]),
            Ground::Disc(radius) => with(&Patch::disc(self.at, radius.si())),
            Ground::Patches(patches) => with(patches),
            Ground::Cell(patch) => with(std::slice::from_ref(patch)),
        }
    }

    /// The least and the greatest distance of its ground from the site.
    pub fn distances(&self) -> [Length; 2] {
        let of_patches = self.patches(|patches| {
            patches.iter().map(Patch::distances).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
        });
        of_patches.unwrap_or([self.at.to_vec2().length(); 2]).map(Length::from_si)
    }

    /// A rectangle that holds it.
    pub fn bounds(&self) -> Rect {
        self.patches(|patches| around(patches.iter().map(Patch::bounds)))
            .unwrap_or(Rect::from_points(self.at, self.at))
    }
}

#[derive(Clone)]
enum Source {
    List(Arc<List>),
    Grid(Arc<Grid>),
}

/// Everyone whom a study names.
#[derive(Clone)]
pub struct Population {
    sources: Vec<Source>,
    /// The names of the places that count as empty.
    pub cleared: Vec<String>,
}

/// The places of one file.
pub struct PlaceFile<'a> {
    pub file: &'a str,
    pub places: Cow<'a, [Place]>,
    pub warnings: &'a [Warning],
    /// Where some of its distant places would be, had their positions been written wrongly.
    pub mirrored: &'a [Place],
    /// Whether it holds anything, even empty, near the flight.
    pub is_near: bool,
    /// Whether it holds any of the public, even an empty place; and any near the flight.
    pub has_public: bool,
    pub has_public_near: bool,
}

impl Population {
    /// Reads `population`, if the study has it. `shelters` are the names of those that a place may have.
    pub fn read(inputs: &Inputs, site: &Site, shelters: &[String]) -> Result<Option<Self>> {
        if !inputs.has_section("population") {
            return Ok(None);
        }
        let files =
            [(&FILE, Group::Public), (&GRID, Group::Public), (&PERSONNEL, Group::Personnel)];
        let given = files.into_iter().filter(|(param, _)| inputs.is_given(*param));
        let sources = collect_all(
            given.map(|(param, group)| Source::read(inputs, param, site, group, shelters)),
        );
        let (sources, cleared) = (sources, inputs.optional(&CLEARED)).all()?;
        if sources.is_empty() {
            return Err(inputs.missing(&FILE).into());
        }
        let population = Self { sources, cleared: cleared.unwrap_or_default() };
        if inputs.is_given(&GRID_HOLDS) && population.grids().count() > 1 {
            for Grid { name, .. } in
                population.grids().filter(|grid| Holds::by_name(&grid.name).is_none())
            {
                inputs.raise(DENSITY_GRID.warning(format!(
                    "population.grid_holds speaks for two grids, and the name of {name} does not bear it out"
                )));
            }
        }
        let known = |name: &String| {
            if population.names().any(|known| known == name) {
                return Ok(());
            }
            let help = suggest(name, population.names().take(20_000));
            Err(inputs.problem(&CLEARED, format!("no place is called `{name}`")).help(help).into())
        };
        collect_all(population.cleared.iter().map(known))?;
        Ok(Some(population))
    }

    fn names(&self) -> impl Iterator<Item = &String> {
        let lists = self.sources.iter().filter_map(|source| match source {
            Source::List(list) => Some(list),
            Source::Grid(_) => None,
        });
        lists.flat_map(|list| &list.places).map(|place| &place.name)
    }

    /// The name of a file whose places are given along and across the site's azimuth, if there is one.
    pub fn file_along_azimuth(&self) -> Option<&str> {
        self.sources.iter().find_map(|source| match source {
            Source::List(list) if list.is_along_azimuth => Some(list.name.as_str()),
            _ => None,
        })
    }

    /// Its grids.
    pub fn grids(&self) -> impl Iterator<Item = &Grid> {
        self.sources.iter().filter_map(|source| match source {
            Source::Grid(grid) => Some(&**grid),
            Source::List(_) => None,
        })
    }

    /// The cleared names that more than one place has.
    pub fn ambiguous_clearings(&self) -> Vec<&String> {
        let is_shared = |name: &&String| self.names().filter(|known| known == name).count() > 1;
        self.cleared.iter().filter(is_shared).collect()
    }

    /// The places of each file; of a grid, the cells that touch `reach`.
    pub fn place_files(&self, reach: Rect) -> Result<Vec<PlaceFile<'_>>> {
        let margin = misplaced::NEAR.si();
        let near = reach.union_pt(Point::ORIGIN).inflate(margin, margin);
        let cleared: HashSet<&String> = self.cleared.iter().collect();
        let mut all = Vec::new();
        for source in &self.sources {
            all.push(match source {
                Source::Grid(grid) => {
                    let is_near = grid.has_data_in(near)?;
                    PlaceFile {
                        file: &grid.name,
                        places: grid.cells_in(reach)?.into(),
                        warnings: &[],
                        mirrored: &[],
                        is_near,
                        has_public: true,
                        has_public_near: is_near,
                    }
                }
                Source::List(list) => {
                    let mut places = list.places_for(near)?;
                    if !cleared.is_empty() {
                        let named = places
                            .to_mut()
                            .iter_mut()
                            .filter(|place| cleared.contains(&place.name));
                        named.for_each(|place| place.occupancy = Occupancy::Cleared);
                    }
                    let is_near = |place: &Place| place.bounds().overlaps(near);
                    let public = || list.places.iter().filter(|place| place.group == Group::Public);
                    PlaceFile {
                        file: &list.name,
                        warnings: &list.warnings,
                        mirrored: &list.mirrored,
                        is_near: places.iter().any(is_near),
                        has_public: public().next().is_some(),
                        has_public_near: public().any(is_near),
                        places,
                    }
                }
            });
        }
        Ok(all)
    }
}

impl Source {
    fn read(
        inputs: &Inputs,
        param: &Param<InputFile>,
        site: &Site,
        group: Group,
        shelters: &[String],
    ) -> Result<Self> {
        let file = inputs.get(param)?;
        if param.path() == GRID.path() || group == Group::Public && grid::is_grid(&file) {
            return Grid::read(inputs, &file, site, inputs.optional(&GRID_HOLDS)?).map(Self::Grid);
        }
        let (mapping, radius) = (inputs.mapping(param), inputs.optional(&RADIUS)).all()?;
        let key =
            format!("{} {site:?} {radius:?} {group} {shelters:?}", mapping.fingerprint(&file));
        let defaults = list::Defaults { radius, group, shelters };
        let list = if let Some(shapes) = Shapes::open(inputs, &file)? {
            inputs.cached(&format!("{key} {}", shapes.fingerprint()), || {
                shapes::read(&file, &shapes, &mapping, site.frame(file.name())?, defaults)
            })
        } else {
            inputs
                .table(param)
                .and_then(|table| inputs.cached(&key, || List::from_table(&table, site, defaults)))
        };
        list.map(Self::List)
    }
}
