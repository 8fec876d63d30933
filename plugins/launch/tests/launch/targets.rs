//! Ships, aircraft and assets under a flight, and the notices that keep them away.

use std::f64::consts::PI;

use geo::{Contains, LineString};
use standoff_core::Outcome;
use standoff_core::outcome::Cell;
use standoff_core::units::DEGREE;

use crate::common::*;
use crate::flown::*;

fn with_list(kind: &str, list: &str) -> standoff_core::Trial<'static> {
    flying().file("list.csv", list).set(format!("{kind}.file=list.csv"))
}

#[test]
fn a_ship_or_an_asset_is_hit_where_a_casualty_area_touches_it() {
    let pieces = format!("{PIECES},casualty_area [m^2]\npiece,10,20,0.1,200,20,4\n");
    let ships =
        "name,downrange [m],crossrange [m],length [m],beam [m],people\nBoat,2000,0,25,4,3\n";
    let assets = "name,downrange [m],crossrange [m],radius [m]\nMast,2000,0,10\n";
    let outcome = with_list("ships", ships)
        .file("pieces.csv", pieces)
        .file("assets.csv", assets)
        .set("assets.file=assets.csv")
        .tables();
    let per_square_metre = risk(&outcome, "Farm") / 4.0;
    assert_near(number(&outcome, "ships", "Boat", "probability"), per_square_metre * 144.0, 0.01);
    assert_near(
        metric(&outcome, "max_asset_loss"),
        per_square_metre * (10.0 * PI.sqrt() + 2.0).powi(2),
        0.01,
    );
    assert_near(metric(&outcome, "expected_casualties"), 4.0 * risk(&outcome, "Farm"), 1e-9);
    let limits: Vec<&str> = outcome.limits.iter().map(|limit| limit.name.as_str()).collect();
    assert_eq!(limits, ["casualties", "individual", "ships", "assets"]);
    assert_refused(
        &with_list("assets", "name,downrange [m],crossrange [m]\nMast,0,0\n"),
        "has no size",
    );
}

const AIS: &str = "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,VesselType,Length,Width";

#[test]
fn the_latest_report_of_each_ship_counts_and_what_it_leaves_blank_errs_high() {
    let reports = format!(
        "{AIS}\n1,2027-03-20T11:59:00,28.5,-80.48,0,360,511,LINER,60,200,30\n1,2027-03-20T11:50:00,28.55,-80.4,0,360,511,LINER,60,200,30\n\
         2,2027-03-20T11:55:00,28.5,-80.48,0,360,511,,70,,\n"
    );
    let outcome = with_list("ships", &reports).tables();
    assert_eq!(outcome.observations[1].at.to_string(), "2027-03-20 11:59Z");
    assert_eq!(
        ["LINER", "2"].map(|ship| number(&outcome, "places", ship, "people")),
        [5000.0, 30.0]
    );
    let [liner, unknown] =
        ["LINER", "2"].map(|ship| number(&outcome, "ships", ship, "probability"));
    assert!(liner > 1e-5 && unknown > 1.8 * liner);
    let far = with_list("ships", &reports.replace("-80.48,0,360,511,,", "80.48,0,360,511,,"));
    assert_eq!(doubts(&far.metrics()), "distant-target");
}

#[test]
fn a_ship_under_way_is_tried_wherever_it_can_get_to() {
    let tried = |course: u32| {
        let outcome = with_list(
            "ships",
            &format!("{AIS}\n1,2027-03-20T11:59:00,28.4,-80.48,15,{course},511,TUG,31,30,9\n"),
        )
        .metrics();
        assert!(metric(&outcome, "max_ship_hit") < 1e-12);
        bad_case(&outcome, "ship-under-way", "max_ship_hit")
    };
    let there = with_list(
        "ships",
        &format!("{AIS}\n1,2027-03-20T11:59:00,28.5,-80.48,0,0,511,TUG,31,30,9\n"),
    );
    let there = metric(&there.metrics(), "max_ship_hit");
    assert!(tried(0) >= there && tried(360) >= there && tried(180) < 1e-12);
}

#[test]
fn an_aircraft_is_hit_by_the_formula_for_the_mass_of_the_piece() {
    let planes =
        "name,downrange [m],crossrange [m],altitude [m]\nJet,2000,0,20\nAbove,2000,0,12000\n";
    let airframe = "aircraft.speed=200 m/s; aircraft.top_area=900 m^2; aircraft.front_area=100 m^2";
    let area = |kg: f64| {
        let pieces = format!("{PIECES},casualty_area [m^2]\npiece,10,{kg},0.04,200,20,1\n");
        let outcome =
            with_list("aircraft", planes).file("pieces.csv", pieces).with(airframe).tables();
        assert_eq!(
            (
                number(&outcome, "aircraft", "Above", "probability"),
                doubts(&outcome).contains("aircraft-in-path")
            ),
            (0.0, true)
        );
        metric(&outcome, "max_aircraft_hit") / risk(&outcome, "Farm").max(1e-300)
    };
    // Just above the ground, a beta of 200 sinks at 57 m/s.
    let sweep: f64 = 200.0 / 57.2;
    assert_near(area(20.0), 30.2 * 30.2 + 10.2 * 10.2 * sweep, 0.02);
    assert_near(area(0.1), (85.0 + 850.0 + 200.0) * 0.3048 * 0.3048 * sweep.hypot(1.0), 0.02);
    assert_eq!(area(0.0009), 0.0);
    assert_refused(
        &standing(1.0).file("planes.csv", planes).set("aircraft.file=planes.csv"),
        "flight level",
    );
}

/// The areas of one `kind` in the table of notices, in degrees east of `longitude` and north.
fn noticed(outcome: &Outcome, kind: &str, longitude: f64) -> Vec<geo::Polygon> {
    let degrees = |word: &str| {
        let digits: String = word.chars().filter(char::is_ascii_digit).collect();
        let (whole, parts) = digits.split_at(digits.len() - 4);
        let [whole, minutes, rest] =
            [whole, &parts[..2], &parts[2..]].map(|it| it.parse::<f64>().unwrap());
        let size = whole + (minutes + rest / if word.contains('.') { 100.0 } else { 60.0 }) / 60.0;
        if word.contains(['S', 'W']) { -size } else { size }
    };
    let area = |row: &Vec<Cell>| {
        let [Cell::Text(name), .., Cell::Text(corners)] = &row[..] else { panic!() };
        let numbers: Vec<f64> =
            corners.split(' ').filter(|word| *word != "-").map(degrees).collect();
        assert!((8..=14).contains(&numbers.len()), "{corners}");
        let ring: LineString =
            numbers.chunks(2).map(|at| (east_of(longitude, at[1]), at[0])).collect();
        name.starts_with(kind).then(|| geo::Polygon::new(ring, Vec::new()))
    };
    outcome.table("notices").unwrap().rows.iter().filter_map(area).collect()
}

fn east_of(longitude: f64, degrees: f64) -> f64 {
    (degrees - longitude + 180.0).rem_euclid(360.0) - 180.0
}

#[test]
fn the_corners_of_the_notices_hold_their_contours_anywhere_on_the_earth() {
    for (latitude, longitude) in [(28.49, -80.58), (-39.3, 179.9), (69.3, 16.0)] {
        let site = format!("site.latitude={latitude} deg; site.longitude={longitude} deg");
        let elsewhere = ["population", "ships", "aircraft", "assets"]
            .into_iter()
            .fold(example("launch-flight"), |study, list| study.unset(list));
        let outcome = elsewhere.with(&site).tables();
        let held = [
            ("sea", "risk", 0),
            ("sea", "ships", 1),
            ("air", "air", 0),
            ("sea", "planned-payload", 0),
            ("air", "planned-first_stage", 0),
        ];
        for (kind, map, contour) in held {
            let areas = noticed(&outcome, kind, longitude);
            let map = outcome.map(map).unwrap();
            let points: Vec<_> =
                map.contours[contour].polygons.iter().flat_map(|region| &region.outer).collect();
            assert!(points.len() > 20);
            for at in points.into_iter().map(|at| map.plane.position(*at).unwrap()) {
                let point = geo::Point::new(
                    east_of(longitude, at.longitude().to(DEGREE)),
                    at.latitude().to(DEGREE),
                );
                assert!(
                    areas.iter().any(|area| area.contains(&point)),
                    "{at} of {} is outside",
                    map.name
                );
            }
        }
        assert!(
            number(&outcome, "notices", "air 1", "lasts")
                >= number(&outcome, "levels", "ground", "clear")
        );
    }
}

#[test]
fn a_report_is_replaced_only_by_a_later_one_of_the_same_ship() {
    let hit = |later: &str| {
        let reports = format!(
            "{AIS}\n0,2027-03-20T11:58:00,28.5,-80.48,0,0,511,ALPHA,31,30,9\n0,2027-03-20T{later},0,0,511,NAME,31,30,9\n"
        );
        ["ALPHA", "BRAVO"].map(|name| {
            metric(&with_list("ships", &reports.replace("NAME", name)).metrics(), "max_ship_hit")
                > 1e-6
        })
    };
    assert_eq!(hit("12:20:00,28.7,-80.48"), [false, true]);
    assert_eq!(hit("11:59:00,28.7,-80.48"), [true, true]);

    let silent = format!(
        "{AIS}\n1,2027-03-20T06:00:00,28.7,-80.48,0,0,511,A,31,30,9\n2,2027-03-20T12:00:00,29,-80,0,0,511,B,31,30,9\n"
    );
    assert!(
        bad_case(&with_list("ships", &silent).metrics(), "ship-under-way", "max_ship_hit") > 1e-6
    );
}

#[test]
fn a_route_is_as_bad_as_its_worst_point() {
    let hit = |rows: &str| {
        metric(
            &with_list(
                "aircraft",
                &format!("name,downrange [km],crossrange [km],altitude [m]\n{rows}"),
            )
            .metrics(),
            "max_aircraft_hit",
        )
    };
    assert_near(hit("Airway,2,-30,500\nAirway,2,30,500\n"), hit("Point,2,0,500\n"), 0.01);
    assert_eq!(hit("One,2,-30,500\nOther,2,30,500\n"), 0.0);
}

#[test]
fn a_large_asset_is_lost_to_the_fragments_of_a_table_anywhere_on_it() {
    let assets = "name,downrange [m],crossrange [m],radius [m]\nDepot,1500,0,2000\n";
    let study = standing(100.0).with("toxic.zone=none; failure.fall.fragments=9; failure.fall.casualty_area=1 m^2; vehicle.failure_probability=0.05");
    assert_near(
        metric(
            &study.file("assets.csv", assets).set("assets.file=assets.csv").metrics(),
            "max_asset_loss",
        ),
        0.05,
        1e-3,
    );
}
