//! Contours and places as GeoJSON (RFC 7946) and KML: longitude first, holes kept, and cut in two
//! where they cross the antimeridian.

use geo::{
    Area, BooleanOps, BoundingRect, Coord, LineString, MultiPolygon, Polygon, Rect, Translate,
};
use serde_json::{Value, json};
use standoff_core::outcome::{Contour, Map, Marker, Point};
use standoff_core::units::DEGREE;

use super::markup::escape;
use crate::study::Evaluation;

/// Degrees east and north, to about a centimetre.
fn coordinates(map: &Map, point: Point) -> Option<Coord> {
    let position = map.plane.position(point)?;
    let rounded = |degrees: f64| (degrees * 1e7).round() / 1e7;
    Some(Coord {
        x: rounded(position.longitude().to(DEGREE)),
        y: rounded(position.latitude().to(DEGREE)),
    })
}

/// A ring whose longitudes run on past 180 degrees rather than jump, starting near `reference`.
fn unwrapped(map: &Map, ring: &[Point], mut reference: f64) -> LineString {
    let mut coords: Vec<Coord> = ring.iter().filter_map(|point| coordinates(map, *point)).collect();
    for coord in &mut coords {
        coord.x += 360.0 * ((reference - coord.x) / 360.0).round();
        reference = coord.x;
    }
    // A ring around a pole ends a whole turn from where it began: close it over the pole.
    if let (Some(first), Some(last)) = (coords.first().copied(), coords.last().copied())
        && (first.x - last.x).abs() > 180.0
    {
        let pole = 90_f64.copysign(first.y);
        coords.extend([Coord { x: last.x, y: pole }, Coord { x: first.x, y: pole }]);
    }
    LineString::new(coords)
}

fn regions(map: &Map, contour: &Contour) -> MultiPolygon {
    let reference = coordinates(map, Point::default()).map_or(0.0, |origin| origin.x);
    let mut pieces = Vec::new();
    for region in contour.polygons.iter().filter(|region| region.outer.len() >= 4) {
        let holes = region.holes.iter().map(|hole| unwrapped(map, hole, reference)).collect();
        let polygon = Polygon::new(unwrapped(map, &region.outer, reference), holes);
        if polygon
            .bounding_rect()
            .is_some_and(|span| span.min().x >= -180.0 && span.max().x <= 180.0)
        {
            pieces.push(polygon);
            continue;
        }
        for shift in [-360.0, 0.0, 360.0] {
            let world = Rect::new((shift - 180.0, -90.0), (shift + 180.0, 90.0)).to_polygon();
            pieces.extend(polygon.intersection(&world).translate(-shift, 0.0));
        }
    }
    pieces.into_iter().map(oriented).collect()
}

/// `polygon` with its outer ring anticlockwise and its holes clockwise, as RFC 7946 asks. A ring is
/// told by its area, since the turn at one corner misleads where a zone starts from a point.
fn oriented(polygon: Polygon) -> Polygon {
    let turned = |mut ring: LineString, sign: f64| {
        if Polygon::new(ring.clone(), Vec::new()).signed_area() * sign < 0.0 {
            ring.0.reverse();
        }
        ring
    };
    let (outer, holes) = polygon.into_inner();
    Polygon::new(turned(outer, 1.0), holes.into_iter().map(|hole| turned(hole, -1.0)).collect())
}

fn rings(polygon: &Polygon) -> impl Iterator<Item = Vec<[f64; 2]>> {
    let points =
        |ring: &LineString| ring.coords().map(|at| [at.x.clamp(-180.0, 180.0), at.y]).collect();
    [polygon.exterior()].into_iter().chain(polygon.interiors()).map(points)
}

/// The places of the first map: the others repeat them.
fn places<'a>(maps: &[&'a Map]) -> impl Iterator<Item = (&'a Map, &'a Marker, Coord)> {
    let map = maps.first().copied();
    map.into_iter().flat_map(|map| {
        map.markers.iter().filter_map(move |m| Some((map, m, coordinates(map, m.at)?)))
    })
}

pub fn geojson(evaluation: &Evaluation, maps: &[&Map]) -> String {
    let feature = |properties: Value, kind: &str, coordinates: Value| json!({ "type": "Feature", "properties": properties, "geometry": { "type": kind, "coordinates": coordinates } });
    let mut features = Vec::new();
    for map in maps {
        let unit = map.value.unit.dimension().to_string();
        for contour in map.contours.iter().filter(|contour| !contour.polygons.is_empty()) {
            let polygons: Vec<Vec<_>> =
                regions(map, contour).iter().map(|polygon| rings(polygon).collect()).collect();
            let properties = json!({ "name": contour.label, "kind": "zone", "map": map.name, "level": contour.level, "unit": unit });
            features.push(feature(properties, "MultiPolygon", json!(polygons)));
        }
    }
    features.extend(places(maps).map(|(map, marker, at)| {
        let unit = map.value.unit.dimension().to_string();
        let properties = json!({ "name": marker.label, "kind": marker.kind, "map": map.name, "value": marker.value, "unit": unit });
        feature(properties, "Point", json!([at.x, at.y]))
    }));
    let mut collection = json!({
        "type": "FeatureCollection",
        "title": evaluation.title,
        "verdict": evaluation.verdict,
        "warnings": evaluation.outcome.warnings.iter().map(|warning| warning.text.as_str()).collect::<Value>(),
        "provenance": evaluation.provenance,
        "features": features,
    });
    super::json::add_caveats(&mut collection, evaluation);
    format!("{collection}\n")
}

pub fn kml(evaluation: &Evaluation, maps: &[&Map]) -> String {
    let provenance = &evaluation.provenance;
    let mut notes = vec![format!("Verdict: {}.", evaluation.verdict)];
    notes.extend(super::caveats::sentences(evaluation).into_iter().map(|text| text + "."));
    notes.push(format!("standoff {}.", provenance.version));
    notes.extend(
        provenance.files.iter().map(|file| format!("{} sha256 {}.", file.path, file.sha256)),
    );
    notes.extend(provenance.overrides.iter().map(|change| format!("With {change}.")));
    // A viewer shows a description as HTML, so its text is escaped for that and then for XML.
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\">\n<Document>\n\
         <name>{}</name>\n<description>{}</description>\n<Style id=\"zone\"><LineStyle><color>ff1c1cd7</color>\
         <width>2</width></LineStyle><PolyStyle><color>401c1cd7</color></PolyStyle></Style>\n",
        escape(&evaluation.title),
        escape(&escape(&notes.join(" "))),
    );
    for (index, map) in maps.iter().enumerate() {
        let visible = format!("<visibility>{}</visibility>", u8::from(index == 0));
        text += &format!("<Folder><name>{}</name>{visible}\n", escape(&map.title));
        for contour in map.contours.iter().filter(|contour| !contour.polygons.is_empty()) {
            let polygons: String = regions(map, contour).iter().map(kml_polygon).collect();
            text += &format!(
                "<Placemark><name>{}</name>{visible}<description>At or above {}</description><styleUrl>#zone</styleUrl>\
                 <MultiGeometry>{polygons}</MultiGeometry></Placemark>\n",
                escape(&contour.label),
                escape(&escape(&map.value.unit.show(contour.level, 4))),
            );
        }
        text += "</Folder>\n";
    }
    text += "<Folder><name>Places</name>\n";
    for (map, marker, at) in places(maps) {
        let value = marker
            .value
            .map(|value| format!("{}: {}", map.value.label, map.value.unit.show(value, 4)));
        text += &format!(
            "<Placemark><name>{}</name><description>{}</description><Point><coordinates>{},{}</coordinates></Point></Placemark>\n",
            escape(&marker.label),
            escape(&escape(&value.unwrap_or_default())),
            at.x,
            at.y,
        );
    }
    text + "</Folder>\n</Document>\n</kml>\n"
}

fn kml_polygon(polygon: &Polygon) -> String {
    let boundary = |(index, ring): (usize, Vec<[f64; 2]>)| {
        let side = if index == 0 { "outerBoundaryIs" } else { "innerBoundaryIs" };
        let points: Vec<String> =
            ring.iter().map(|[east, north]| format!("{east},{north}")).collect();
        format!(
            "<{side}><LinearRing><coordinates>{}</coordinates></LinearRing></{side}>",
            points.join(" ")
        )
    };
    format!(
        "<Polygon><tessellate>1</tessellate>{}</Polygon>",
        rings(polygon).enumerate().map(boundary).collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use geo::Area;
    use standoff_core::geo::{Latitude, Longitude, Position, SiteFrame};
    use standoff_core::outcome::{self, Axis, Plane};
    use standoff_core::units::Angle;

    use super::*;

    /// A square of side 200 km with a hole of side 20 km, 50 km to the east of the site.
    fn frame_with_hole(north: f64, east: f64) -> MultiPolygon {
        let origin = Position::new(Latitude(north * DEGREE), Longitude(east * DEGREE));
        let plane = Plane::earth(SiteFrame { origin, azimuth: Angle::ZERO });
        let map = Map::new("m", "m", plane, ["x", "y", "v"].map(Axis::number));
        let square = |y: f64, half: f64| {
            let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)];
            corners.map(|(dx, dy)| Point { x: dx * half, y: y + dy * half }).to_vec()
        };
        let polygon = outcome::Polygon { outer: square(0.0, 1e5), holes: vec![square(5e4, 1e4)] };
        regions(&map, &Contour::new("zone", 1.0, vec![polygon]))
    }

    #[test]
    fn a_zone_across_the_antimeridian_is_cut_and_keeps_its_area_and_its_hole() {
        let whole = frame_with_hole(-39.0, 10.0);
        let cut = frame_with_hole(-39.0, 179.9);
        assert_eq!((whole.0.len(), cut.0.len()), (1, 2));
        assert!((cut.signed_area() / whole.signed_area() - 1.0).abs() < 1e-6);
        assert!(whole.signed_area() > 0.0, "outer rings run anticlockwise");
        let with_hole = cut.iter().find(|polygon| polygon.interiors().len() == 1).unwrap();
        assert!(with_hole.bounding_rect().unwrap().max().x < -178.0);
    }

    #[test]
    fn a_zone_around_a_pole_reaches_it() {
        let cap = frame_with_hole(89.9, 0.0).bounding_rect().unwrap();
        assert!((cap.max().y - 90.0).abs() < 1e-6 && (cap.width() - 360.0).abs() < 1e-5);
    }
}
