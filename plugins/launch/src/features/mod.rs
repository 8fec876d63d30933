//! The shapes of a GeoJSON file, a shapefile or KML, for places and coastlines alike.

mod archive;
mod geojson;
mod kml;
mod shapefile;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::{Map, Value};
use standoff_core::files::InputFile;
use standoff_core::geo::Position;
use standoff_core::outcome::Warning;
use standoff_core::units::DEGREE;
use standoff_core::{Inputs, Problem, Result};

use crate::coordinates::CoordinateSystem;
use crate::site::position;
use shapefile::Shapefile;

/// The longest edge, in degrees, that stays straight enough in the site's frame.
const LONGEST_EDGE: f64 = 0.5;

/// The most parts that one edge is cut into. Only an edge as long as a continent has longer ones.
const MOST_PARTS: f64 = 32.0;

/// The most points in one line and in one file, with those that are added along long edges.
const MOST_POINTS_IN_LINE: usize = 10_000_000;
const MOST_POINTS: usize = 50_000_000;

/// One feature, with every collection in it opened out.
#[derive(Default)]
pub struct Feature {
    pub properties: Map<String, Value>,
    /// What a viewer shows in place of the names of some properties.
    pub captions: Arc<BTreeMap<String, String>>,
    /// The doubts about the datum that it is on.
    pub datum_doubts: Vec<Warning>,
    pub points: Vec<Position>,
    pub lines: Vec<Vec<Position>>,
    /// The rings of each polygon.
    pub polygons: Vec<Vec<Vec<Position>>>,
}

/// What is given each feature in turn, so that those of a national file need not all be held.
type Visitor<'a> = &'a mut dyn FnMut(Feature) -> Result<()>;

/// A file of shapes, with any files that go with it.
pub enum Shapes {
    GeoJson(InputFile),
    Kml(InputFile),
    Shapefile(Shapefile),
    /// A KMZ file, or a zipped shapefile.
    Archive(InputFile),
}

/// Whether `file` is named or starts as JSON does.
pub fn is_json(file: &InputFile) -> bool {
    file.extension().contains("json") || file.opening().trim_start().starts_with('{')
}

impl Shapes {
    /// `file` as shapes, unless it is in none of their formats.
    pub fn open(inputs: &Inputs, file: &InputFile) -> Result<Option<Self>> {
        Ok(if shapefile::is_shapefile(file) {
            Some(Self::Shapefile(Shapefile::with_companions(inputs, file)?))
        } else if archive::is_archive(file) {
            Some(Self::Archive(file.clone()))
        } else if is_json(file) {
            Some(Self::GeoJson(file.clone()))
        } else {
            kml::is_kml(file).then(|| Self::Kml(file.clone()))
        })
    }

    /// The same text for the same files: a key for `Inputs::cached`.
    pub fn fingerprint(&self) -> String {
        match self {
            Self::GeoJson(file) | Self::Kml(file) | Self::Archive(file) => file.sha256().to_owned(),
            Self::Shapefile(shapefile) => shapefile.fingerprint(),
        }
    }

    /// Gives `visit` every feature, in the order of the file.
    pub fn for_each(&self, visit: Visitor) -> Result<()> {
        let mut points = 0;
        self.read(&mut |feature| {
            let lines = feature.lines.iter().chain(feature.polygons.iter().flatten());
            points += lines.map(Vec::len).sum::<usize>();
            if points > MOST_POINTS {
                Err(too_many_points(MOST_POINTS).into())
            } else {
                visit(feature)
            }
        })
    }

    fn read(&self, visit: Visitor) -> Result<()> {
        match self {
            Self::GeoJson(file) => geojson::read(file, visit),
            Self::Kml(file) => kml::read(file, visit),
            Self::Shapefile(shapefile) => shapefile.read(visit),
            Self::Archive(file) => archive::unpack(file)?.read(visit),
        }
    }
}

fn too_many_points(most: usize) -> Problem {
    Problem::new(format!("the shapes have over {most} points")).help("crop or simplify them")
}

/// How a message names the feature at `index`.
pub fn label(file: &InputFile, index: usize) -> String {
    format!("{}, feature {}", file.name(), index + 1)
}

/// The line through `points`, each an x and a y in `system`. An edge is straight in longitude and
/// latitude, so a long one gets points along it.
fn line(
    system: &CoordinateSystem,
    points: impl IntoIterator<Item = [f64; 2]>,
) -> Result<Vec<Position>, Problem> {
    let degrees = |at: Position| (at.latitude().to(DEGREE), at.longitude().to(DEGREE));
    let mut line: Vec<Position> = Vec::new();
    for [x, y] in points {
        let next = system.position(x, y)?;
        if let (Some(last), CoordinateSystem::Degrees) = (line.last(), system) {
            let (north, east) = degrees(*last);
            let (to_north, to_east) = degrees(next);
            // The short way round, for files that do not cut their shapes at the antimeridian.
            let up = to_north - north;
            let across = (to_east - east + 180.0).rem_euclid(360.0) - 180.0;
            let steps = (up.abs().max(across.abs()) / LONGEST_EDGE).ceil().min(MOST_PARTS);
            let shares = (1..steps as u32).map(|step| f64::from(step) / steps);
            line.extend(shares.map(|share| position(north + up * share, east + across * share)));
        }
        line.push(next);
        if line.len() > MOST_POINTS_IN_LINE {
            return Err(too_many_points(MOST_POINTS_IN_LINE));
        }
    }
    line.shrink_to_fit();
    Ok(line)
}
