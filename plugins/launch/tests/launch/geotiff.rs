//! Grids of people as GeoTIFF.

use std::io::Cursor;

use standoff_core::Trial;
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::common::*;

const SIDE: u32 = 40;
const NO_DATA: f32 = -9999.0;

/// A square grid in strips of four rows, whose north-west corner is `corner` in the system `epsg`.
fn geotiff(epsg: u16, corner: [f64; 2], cell: f64, value: impl Fn(u32, u32) -> f32) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<colortype::Gray32Float>(SIDE, SIDE).unwrap();
    image.rows_per_strip(4).unwrap();
    let (model, key) = if cell < 1.0 { (2, 2048) } else { (1, 3072) };
    let tags = image.encoder();
    tags.write_tag(
        Tag::GeoKeyDirectoryTag,
        &[1_u16, 1, 0, 2, 1024, 0, 1, model, key, 0, 1, epsg][..],
    )
    .unwrap();
    tags.write_tag(Tag::ModelPixelScaleTag, &[cell, cell, 0.0][..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, corner[0], corner[1], 0.0][..]).unwrap();
    tags.write_tag(Tag::GdalNodata, "-9999").unwrap();
    let values: Vec<f32> = (0..SIDE * SIDE).map(|at| value(at / SIDE, at % SIDE)).collect();
    image.write_data(&values).unwrap();
    bytes.into_inner()
}

fn in_degrees(epsg: u16, value: impl Fn(u32, u32) -> f32) -> Vec<u8> {
    geotiff(epsg, [19.8, 10.2], 0.01, value)
}

fn living(name: &str, grid: Vec<u8>) -> Trial<'static> {
    standing(300.0).set(format!("population.file={name}")).file(name, grid)
}

/// The area of the zone in square kilometres.
const ZONE: f64 = std::f64::consts::PI * 0.8 * 1.6;

#[test]
fn a_geotiff_gives_what_the_same_ascii_grid_does() {
    let value = |row: u32, column: u32| (row * 7 + column * column) as f32;
    let cells: String =
        (0..SIDE * SIDE).map(|at| format!("{} ", value(at / SIDE, at % SIDE))).collect();
    let ascii =
        format!("ncols 40\nnrows 40\nxllcorner 19.8\nyllcorner 9.8\ncellsize 0.01\n{cells}\n");
    let expected = casualties(&living("people.asc", ascii.into_bytes()));
    for wgs84_or_nad83 in [4326, 4269] {
        assert_near(
            casualties(&living("count.tif", in_degrees(wgs84_or_nad83, value))),
            expected,
            1e-6,
        );
    }
}

#[test]
fn tiles_of_lzw_that_overhang_the_grid_are_read() {
    // GDAL wrote these same values as 16-bit numbers, in tiles of 32 by 32.
    let tiled = include_bytes!("tiled-lzw.tif").to_vec();
    let plain = in_degrees(4326, |row, _| (row % 3) as f32);
    assert_near(
        casualties(&living("count.tif", tiled)),
        casualties(&living("count.tif", plain)),
        1e-9,
    );
}

#[test]
fn counts_and_densities_are_told_apart_or_doubted() {
    let even = || in_degrees(4326, |_, _| 100.0);
    let stated = living("people.tif", even()).with("population.grid_holds=densities");
    assert_near(casualties(&stated), 100.0 * ZONE, 3e-3);
    assert!(!has_code(&stated.metrics(), "density-grid"));
    let counts = living("count.tif", even());
    assert_near(casualties(&counts), 100.0 * ZONE / (1.106_078 * 1.096_394), 3e-3);
    assert!(!has_code(&counts.metrics(), "density-grid"));
    for unsure in [
        living("people.tif", even()),
        living("density.tif", even()).with("population.grid_holds=counts"),
    ] {
        assert!(has_code(&unsure.metrics(), "density-grid"));
    }
}

#[test]
fn utm_is_converted_and_any_other_system_is_refused_by_name() {
    // The site is at 390,399.2 m east and 1,105,578.6 m north in zone 34. One cell, 2 km north of it, has people.
    let corner = [390_399.2 - 199.0, 1_105_578.6 + 2205.0];
    let one_cell = geotiff(32634, corner, 10.0, |row, column| f32::from(row == 20 && column == 20));
    assert_near(
        casualties(&living("count.tif", one_cell)),
        risk_at(&standing(300.0), 2000.0, 0.0),
        5e-3,
    );
    assert_refused(&living("count.tif", geotiff(3857, corner, 10.0, |_, _| 1.0)), "Web Mercator");
    assert_refused(&living("count.tif", in_degrees(4267, |_, _| 1.0)), "NAD27");
}

#[test]
fn only_cells_within_reach_are_read() {
    let with = |bad: f32, at: u32| {
        living(
            "count.tif",
            geotiff(
                4326,
                [16.1, 13.9],
                0.2,
                move |row, column| if [row, column] == [at; 2] { bad } else { 1.0 },
            ),
        )
    };
    assert!(casualties(&with(-5.0, 0)) > 0.0);
    assert_refused(&with(-5.0, 19), "is not a number of people");
    assert!(with(NO_DATA, 19).metrics().warnings.len() > with(NO_DATA, 0).metrics().warnings.len());
}

#[test]
fn a_geotiff_that_is_cut_short_is_refused() {
    let whole = in_degrees(4326, |_, _| 1.0);
    for length in [3, 100, whole.len() / 2, whole.len() - 9] {
        assert_refused(&living("count.tif", whole[..length].to_vec()), "count.tif");
    }
}

#[test]
fn what_is_noted_beside_a_geotiff_is_not_passed_over() {
    let grid = || living("count.tif", in_degrees(4326, |_, _| 1.0));
    let noted =
        |note: &str| grid().file("count.tif.aux.xml", format!("<PAMDataset>{note}</PAMDataset>"));
    assert_refused(&noted("<Scale>1000</Scale>"), "a scale or an offset");
    assert_refused(&grid().file("count.tif.msk", "II*"), "masks some cells");
    assert!(has_code(
        &noted("<UnitType>thousands of persons</UnitType>").metrics(),
        "scaled-population"
    ));
    assert!(has_code(&noted("<UnitType>persons per km2</UnitType>").metrics(), "density-grid"));
    assert_eq!(noted("<Scale>1</Scale>").metrics().warnings, grid().metrics().warnings);
}

#[test]
fn people_per_hectare_are_not_taken_per_square_kilometre() {
    let study = living("pph.tif", in_degrees(4326, |_, _| 1.0));
    assert_near(casualties(&study), 100.0 * ZONE, 3e-3);
    assert!(has_code(&study.with("population.grid_holds=densities").metrics(), "density-grid"));
}

#[test]
fn one_word_for_two_grids_is_a_doubt() {
    let even = || in_degrees(4326, |_, _| 1.0);
    let study = living("density.tif", even()).file("more.tif", even());
    let study = study.with("population.grid=more.tif; population.grid_holds=densities");
    assert!(warns(&study.metrics(), "speaks for two grids"));
}
