//! Places as KML, KMZ and shapefiles; gzip; and the blanks and headings of national files.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use shapefile::dbase::{FieldValue, Record, TableWriterBuilder};
use shapefile::{Point, Polygon, PolygonRing, ShapeWriter};
use standoff_core::Trial;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::common::*;

/// A square to the north of the site, in degrees east and north.
const RING: [[f64; 2]; 5] =
    [[19.99, 10.01], [19.99, 10.03], [20.01, 10.03], [20.01, 10.01], [19.99, 10.01]];

const NAD83: &str = r#"GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",SPHEROID["GRS_1980",6378137,298.257222101]],PRIMEM["Greenwich",0],UNIT["Degree",0.017453292519943295]]"#;

fn living(name: &str, contents: impl AsRef<[u8]>) -> Trial<'static> {
    standing(300.0).set(format!("population.file={name}")).file(name, contents)
}

fn as_geojson() -> f64 {
    let geometry = format!(r#"{{"type": "Polygon", "coordinates": [{RING:?}]}}"#);
    casualties(&living(
        "town.geojson",
        format!(
            r#"{{"type": "Feature", "properties": {{"population": 70}}, "geometry": {geometry}}}"#
        ),
    ))
}

fn kml() -> String {
    let ring = RING.map(|[east, north]| format!("{east},{north},0")).join(" ");
    format!(
        r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark><name>Ash &amp; Elm</name>
        <ExtendedData><Data name="population"><value>70</value></Data></ExtendedData>
        <Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs></Polygon>
        </Placemark></Document></kml>"#
    )
}

/// The `.shp` file of the square, and a `.dbf` file with so many `rows`.
fn shapefile(rows: usize) -> [Vec<u8>; 2] {
    let mut shapes = Cursor::new(Vec::new());
    let ring = PolygonRing::Outer(RING.map(|[x, y]| Point::new(x, y)).to_vec());
    ShapeWriter::new(&mut shapes).write_shapes([&Polygon::new(ring)]).unwrap();
    let mut table = Cursor::new(Vec::new());
    let mut record = Record::default();
    record.insert("POP".to_owned(), FieldValue::Numeric(Some(70.0)));
    let columns = TableWriterBuilder::new().add_numeric_field("POP".try_into().unwrap(), 9, 0);
    columns.build_with_dest(&mut table).write_records(&vec![record; rows]).unwrap();
    [shapes.into_inner(), table.into_inner()]
}

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in members {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(contents).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn gzipped(contents: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(contents).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_format_of_shapes_gives_the_same_people() {
    let [shapes, table] = shapefile(1);
    let kml = kml();
    let studies = [
        living("town.kml", &kml),
        living("town.kml.gz", gzipped(kml.as_bytes())),
        living("town.kmz", zipped(&[("doc.kml", kml.as_bytes()), ("icon.png", b"")])),
        living("town.shp", &shapes).file("town.dbf", &table).file("town.prj", NAD83),
        living(
            "town.zip",
            zipped(&[("a/T.SHP", &shapes), ("a/T.DBF", &table), ("a/T.PRJ", NAD83.as_bytes())]),
        ),
    ];
    let expected = as_geojson();
    for study in studies {
        assert_near(casualties(&study), expected, 1e-9);
        assert!(study.metrics().warnings.is_empty());
    }
    assert!(risk(&living("town.kml", &kml).tables(), "Ash & Elm") > 0.0);
}

#[test]
fn a_coastline_may_be_kml_or_a_shapefile() {
    let [shapes, _] = shapefile(1);
    for (name, contents) in [("coast.kml", kml().into_bytes()), ("coast.shp", shapes)] {
        let outcome =
            standing(300.0).set(format!("map.coastline={name}")).file(name, contents).tables();
        assert_eq!(outcome.maps[0].paths[0].points.len(), RING.len());
    }
}

#[test]
fn a_shapefile_is_never_placed_or_peopled_by_a_guess() {
    let [shapes, table] = shapefile(1);
    let bare = living("town.shp", &shapes);
    assert_refused(&bare, "its population is missing");
    let study = bare.file("town.dbf", &table);
    assert!(warns(&study.metrics(), "has no .prj file"));
    assert_refused(
        &study.clone().file("town.prj", NAD83.replace("1983", "1927")),
        "GCS_North_American_1927",
    );
    assert_refused(
        &study.clone().file("town.dbf", &shapefile(2)[1]),
        "one row in its .dbf file for each shape",
    );
    assert_refused(
        &study.file("town.shp", &shapes[..shapes.len() - 8]),
        "length that its header gives",
    );
}

#[test]
fn kml_that_may_hide_people_is_refused() {
    let kml = kml();
    assert_refused(&living("town.kml", kml.replace("</Document></kml>", "")), "cut short");
    assert_refused(
        &living("town.kml", kml.replace("<Document>", "<Document><NetworkLink/>")),
        "links to another file",
    );
    assert_refused(
        &living("town.kmz", zipped(&[("a.kml", kml.as_bytes()), ("b.kml", kml.as_bytes())])),
        "must hold one",
    );
}

#[test]
fn a_damaged_or_foreign_file_is_named() {
    let packed = gzipped(b"name,lat,lon,population\nFarm,10.02,20,7\n");
    assert!(casualties(&living("places.csv.gz", &packed)) > 0.0);
    assert_refused(&living("places.csv.gz", &packed[..packed.len() - 6]), "cannot unpack");
    assert_refused(&living("places.gpkg", b"SQLite format 3\0"), "GeoPackage");
    assert_refused(&living("places.nc", b"CDF\x01\0\0"), "NetCDF");
}

#[test]
fn a_heading_may_count_in_thousands_and_one_that_hints_at_it_is_a_doubt() {
    let under = |heading: &str| {
        living("places.csv", format!("name,lat,lon,{heading}\nFarm,10.02,20,0.5\n"))
    };
    let single = casualties(&under("population"));
    for heading in ["population (thousands)", "population [1000s]", "Population (in thousands)"] {
        assert_near(casualties(&under(heading)), 1000.0 * single, 1e-12);
    }
    let hinted = under("pop_thousands").with("population.columns.population=pop_thousands");
    assert!(has_code(&hinted.metrics(), "scaled-population"));
}

#[test]
fn a_blank_passes_only_far_beyond_the_flights_reach() {
    let blank_at =
        |north: f64| format!("name,lat,lon,population\nFarm,10.02,20,7\nHamlet,{north},20,\n");
    assert!(has_code(&living("places.csv", blank_at(15.0)).metrics(), "distant-blanks"));
    assert_refused(&living("places.csv", blank_at(10.5)), "never taken as zero");
    let far_flight =
        plain("0,0,0,300,300,125\n100,560000,0,3000,3000,125").file("places.csv", blank_at(15.0));
    assert_refused(&far_flight, "never taken as zero");
}

/// A file of one place to the north of the site, with these `properties`.
fn point_with(properties: &str) -> Trial<'static> {
    let geometry = r#"{"type": "Point", "coordinates": [20.0, 10.01]}"#;
    living(
        "a.geojson",
        format!(r#"{{"type": "Feature", "properties": {{{properties}}}, "geometry": {geometry}}}"#),
    )
}

#[test]
fn the_studys_multiple_stands_for_a_year_and_must_agree_with_the_files() {
    let in_thousands =
        |study: Trial<'static>| study.set("population.columns.population='[thousands]'");
    let expected = casualties(&point_with(r#""population": 7000"#));
    assert_near(casualties(&in_thousands(point_with(r#""population (2020)": 7"#))), expected, 1e-9);
    assert_refused(
        &in_thousands(point_with(r#""population (millions)": 7"#)),
        "the file says millions",
    );
}

#[test]
fn every_hint_of_a_multiple_is_a_doubt() {
    let is_doubted = |study: Trial<'static>| has_code(&study.metrics(), "scaled-population");
    let headed = |name: &str, bracket: &str| {
        point_with(&format!(r#""{name}{bracket}": 7"#))
            .set(format!("population.columns.population={name}"))
    };
    for name in ["POP_THOUS", "POP000", "POP_000S", "POP_THS", "POP_MIL", "POPDEN"] {
        assert!(is_doubted(headed(name, "")) && is_doubted(headed(name, " (2020)")), "{name}");
    }
    assert!(is_doubted(headed("pop", " (100000)")));
    assert!(!is_doubted(headed("POP2000", "")) && !is_doubted(headed("pop", " (2020)")));
    assert!(is_doubted(living(
        "a.csv",
        "# People in thousands\nlatitude,longitude,population\n10.01,20,7\n"
    )));
    let captioned =
        kml().replace("<value>", "<displayName>People (thousands)</displayName><value>");
    assert!(is_doubted(living("a.kml", captioned)));
}

#[test]
fn a_blank_that_is_far_only_by_a_slip_is_a_doubt() {
    let with_blank = |at: &str| {
        living("a.csv", format!("latitude,longitude,population\n10.01,20,7\n{at},\n")).metrics()
    };
    for at in ["0,0", "10.02,-20.01", "20.01,10.02"] {
        assert!(has_code(&with_blank(at), "unplaced-people"), "{at}");
    }
    assert!(!has_code(&with_blank("47.6,-122.3"), "unplaced-people"));
}

#[test]
fn a_polygon_with_a_point_for_its_name_is_the_polygon() {
    let labelled =
        kml().replace("<Polygon>", "<Point><coordinates>25,15</coordinates></Point><Polygon>");
    assert_near(casualties(&living("a.kml", labelled)), as_geojson(), 1e-9);
}
