//! The shapes of a GeoJSON file (RFC 7946), for places and coastlines alike.

use geojson::{GeoJson, GeometryValue, JsonObject};
use standoff_core::files::InputFile;
use standoff_core::geo::Position;
use standoff_core::units::DEGREE;
use standoff_core::{Problem, Result};

use crate::site::position;

/// The longest edge, in degrees, that stays straight enough in the site's frame.
const LONGEST_EDGE: f64 = 0.5;

/// One feature, with every collection in it opened out.
#[derive(Default)]
pub struct Feature {
    pub properties: JsonObject,
    /// The datums that it, or the collection that it is in, names in a `crs` member.
    pub datums: Vec<String>,
    pub points: Vec<Position>,
    pub lines: Vec<Vec<Position>>,
    /// The rings of each polygon.
    pub polygons: Vec<Vec<Vec<Position>>>,
}

/// Whether `file` is named or starts as JSON does.
pub fn is_json(file: &InputFile) -> bool {
    file.extension().contains("json") || file.text().trim_start().starts_with('{')
}

/// Every feature of `file`.
pub fn read(file: &InputFile) -> Result<Vec<Feature>> {
    let parsed: GeoJson = serde_json::from_str(&file.text()).map_err(|error| {
        let why: String = error.to_string().chars().take(160).collect();
        let problem =
            file.problem_on_line(error.line().max(1), format!("this is not GeoJSON: {why}"));
        problem.help("save it as GeoJSON, in longitude and latitude on WGS-84")
    })?;
    let (features, shared_datum) = match parsed {
        GeoJson::FeatureCollection(collection) => {
            (collection.features, datum_in(&collection.foreign_members))
        }
        GeoJson::Feature(feature) => (vec![feature], None),
        GeoJson::Geometry(geometry) => (vec![geometry.into()], None),
    };
    let open = |(index, source): (usize, geojson::Feature)| {
        let mut feature =
            Feature { properties: source.properties.unwrap_or_default(), ..Feature::default() };
        feature.datums.extend(shared_datum.clone());
        let of_geometry = source.geometry.as_ref().map(|geometry| &geometry.foreign_members);
        for members in [&source.foreign_members].into_iter().chain(of_geometry) {
            feature.datums.extend(datum_in(members));
            // Some programs write a circle's radius beside its coordinates.
            for (name, value) in members.iter().flatten().filter(|(name, _)| *name != "crs") {
                feature.properties.entry(name).or_insert(value.clone());
            }
        }
        let added = source.geometry.map_or(Ok(()), |geometry| feature.add(&geometry.value));
        added.map(|()| feature).map_err(|problem| problem.within(label(file, index)))
    };
    Ok(features.into_iter().enumerate().map(open).collect::<Result<_, Problem>>()?)
}

/// The name in a `crs` member, which GeoJSON had before RFC 7946 and which programs still write.
fn datum_in(members: &Option<JsonObject>) -> Option<String> {
    let crs = members.as_ref()?.get("crs").filter(|crs| !crs.is_null())?;
    Some(crs["properties"]["name"].as_str().map_or_else(|| crs.to_string(), str::to_owned))
}

/// How a message names the feature at `index`.
pub fn label(file: &InputFile, index: usize) -> String {
    format!("{}, feature {}", file.name(), index + 1)
}

impl Feature {
    fn add(&mut self, geometry: &GeometryValue) -> Result<(), Problem> {
        let rings = |rings: &[Vec<geojson::Position>]| {
            rings.iter().map(|ring| line(ring)).collect::<Result<Vec<_>, _>>()
        };
        match geometry {
            GeometryValue::Point { coordinates } => self.points.push(point(coordinates)?),
            GeometryValue::MultiPoint { coordinates } => {
                self.points.extend(coordinates.iter().map(point).collect::<Result<Vec<_>, _>>()?);
            }
            GeometryValue::LineString { coordinates } => self.lines.push(line(coordinates)?),
            GeometryValue::MultiLineString { coordinates } => {
                self.lines.extend(rings(coordinates)?)
            }
            GeometryValue::Polygon { coordinates } => self.polygons.push(rings(coordinates)?),
            GeometryValue::MultiPolygon { coordinates } => {
                for polygon in coordinates {
                    self.polygons.push(rings(polygon)?);
                }
            }
            GeometryValue::GeometryCollection { geometries } => {
                geometries.iter().try_for_each(|geometry| self.add(&geometry.value))?;
            }
        }
        Ok(())
    }
}

fn point(coordinates: &geojson::Position) -> Result<Position, Problem> {
    match *coordinates.as_slice() {
        [east, north, ..] if (-180.001..=360.0).contains(&east) && north.abs() <= 90.001 => {
            Ok(position(north.clamp(-90.0, 90.0), east))
        }
        ref other => Err(Problem::new(format!(
            "{:?} is not a longitude and a latitude",
            &other[..other.len().min(2)]
        ))
        .help("GeoJSON is in degrees, longitude first; are the two swapped, or in metres?")),
    }
}

/// A GeoJSON edge is straight in longitude and latitude, so a long one gets points along it.
fn line(coordinates: &[geojson::Position]) -> Result<Vec<Position>, Problem> {
    let degrees = |at: Position| (at.latitude().to(DEGREE), at.longitude().to(DEGREE));
    let mut line: Vec<Position> = Vec::with_capacity(coordinates.len());
    for next in coordinates {
        let next = point(next)?;
        if let Some(last) = line.last() {
            let (north, east) = degrees(*last);
            let (to_north, to_east) = degrees(next);
            // The short way round, for files that do not cut their shapes at the antimeridian.
            let up = to_north - north;
            let across = (to_east - east + 180.0).rem_euclid(360.0) - 180.0;
            let steps = (up.abs().max(across.abs()) / LONGEST_EDGE).ceil().min(32.0);
            let shares = (1..steps as u32).map(|step| f64::from(step) / steps);
            line.extend(shares.map(|share| position(north + up * share, east + across * share)));
        }
        line.push(next);
    }
    Ok(line)
}
