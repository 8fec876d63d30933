//! GeoJSON (RFC 7946).

use geojson::{GeoJson, GeometryValue, JsonObject};
use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

use super::{Feature, Visitor, label, line};
use crate::coordinates::{CoordinateSystem, refusal};
use crate::datum;

pub fn read(file: &InputFile, visit: Visitor) -> Result<()> {
    file.require_text()?;
    let parsed: GeoJson = serde_json::from_str(&file.text()).map_err(|error| {
        let why: String = error.to_string().chars().take(160).collect();
        let problem =
            file.problem_on_line(error.line().max(1), format!("this is not GeoJSON: {why}"));
        problem.help("save it as GeoJSON, in longitude and latitude on WGS-84")
    })?;
    let (features, shared_system) = match parsed {
        GeoJson::FeatureCollection(collection) => {
            (collection.features, system_in(&collection.foreign_members))
        }
        GeoJson::Feature(feature) => (vec![feature], None),
        GeoJson::Geometry(geometry) => (vec![geometry.into()], None),
    };
    for (index, source) in features.into_iter().enumerate() {
        let feature = open(file, source, shared_system.clone());
        visit(feature.map_err(|problem| problem.within(label(file, index)))?)?;
    }
    Ok(())
}

fn open(
    file: &InputFile,
    source: geojson::Feature,
    shared_system: Option<String>,
) -> Result<Feature, Problem> {
    let mut feature =
        Feature { properties: source.properties.unwrap_or_default(), ..Feature::default() };
    let mut systems = Vec::from_iter(shared_system);
    let of_geometry = source.geometry.as_ref().map(|geometry| &geometry.foreign_members);
    for members in [&source.foreign_members].into_iter().chain(of_geometry) {
        systems.extend(system_in(members));
        // Some programs write a circle's radius beside its coordinates.
        for (name, value) in members.iter().flatten().filter(|(name, _)| *name != "crs") {
            feature.properties.entry(name).or_insert(value.clone());
        }
    }
    let Some(geometry) = source.geometry else { return Ok(feature) };
    // The standard has degrees alone, so a `crs` member is believed only if degrees do not fit.
    let mut shapes = Feature::default();
    match (add(&mut shapes, &geometry.value, &CoordinateSystem::Degrees), systems.last()) {
        (Ok(()), _) => {
            shapes.datum_doubts.extend(systems.iter().filter_map(|name| datum::check(file, name)));
        }
        (Err(_), Some(name)) if datum::check(file, name).is_some() => {
            let number = name.rsplit(':').next().and_then(|number| number.parse().ok());
            let system = CoordinateSystem::from_epsg(number.ok_or_else(|| refusal(name))?)?;
            shapes = Feature::default();
            add(&mut shapes, &geometry.value, &system)?;
        }
        (Err(problem), _) => return Err(problem),
    }
    Ok(Feature { properties: feature.properties, ..shapes })
}

/// The name in a `crs` member, which GeoJSON had before RFC 7946 and which programs still write.
fn system_in(members: &Option<JsonObject>) -> Option<String> {
    let crs = members.as_ref()?.get("crs").filter(|crs| !crs.is_null())?;
    Some(crs["properties"]["name"].as_str().map_or_else(|| crs.to_string(), str::to_owned))
}

fn add(
    feature: &mut Feature,
    geometry: &GeometryValue,
    system: &CoordinateSystem,
) -> Result<(), Problem> {
    let pair = |at: &geojson::Position| {
        [0, 1].map(|axis| at.as_slice().get(axis).map_or(f64::NAN, |value| *value))
    };
    let point = |at: &geojson::Position| {
        let [x, y] = pair(at);
        system.position(x, y)
    };
    let lines = |lines: &[Vec<geojson::Position>]| {
        lines
            .iter()
            .map(|points| line(system, points.iter().map(pair)))
            .collect::<Result<Vec<_>, _>>()
    };
    match geometry {
        GeometryValue::Point { coordinates } => feature.points.push(point(coordinates)?),
        GeometryValue::MultiPoint { coordinates } => {
            feature.points.extend(coordinates.iter().map(point).collect::<Result<Vec<_>, _>>()?);
        }
        GeometryValue::LineString { coordinates } => {
            feature.lines.push(line(system, coordinates.iter().map(pair))?)
        }
        GeometryValue::MultiLineString { coordinates } => feature.lines.extend(lines(coordinates)?),
        GeometryValue::Polygon { coordinates } => feature.polygons.push(lines(coordinates)?),
        GeometryValue::MultiPolygon { coordinates } => {
            for polygon in coordinates {
                feature.polygons.push(lines(polygon)?);
            }
        }
        GeometryValue::GeometryCollection { geometries } => {
            geometries.iter().try_for_each(|geometry| add(feature, &geometry.value, system))?;
        }
    }
    Ok(())
}
