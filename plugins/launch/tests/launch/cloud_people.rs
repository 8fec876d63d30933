//! What reaches the people about a release, and the zones that are drawn for them.

use std::f64::consts::PI;

use standoff_core::outcome::{Cell, Polygon};
use standoff_core::{Outcome, Trial};

use crate::common::*;
use crate::flown::{doubts, number};

fn with_places(study: Trial<'static>, rows: &str) -> Trial<'static> {
    study
        .file("places.csv", format!("name,east [m],north [m],population,radius [m]\n{rows}\n"))
        .with("population.file=places.csv")
}

fn exposure(study: Trial<'static>, rows: &str) -> f64 {
    metric(&with_places(study, rows).metrics(), "worst_exposure")
}

#[test]
fn a_town_is_as_bad_as_the_worst_of_its_points() {
    for changes in ["", "release.height=40 m", "toxic.dispersion=dense", "wind.shift=15 deg"] {
        let study = || leak().with("wind.shift=0 deg").with(changes);
        for (east, north, radius) in
            [(2000.0, 900.0, 800.0), (1500.0, 0.0, 1300.0), (600.0, -400.0, 250.0)]
        {
            let point = |index: u32| {
                let (sin, cos) = (f64::from(index % 360) * PI / 180.0).sin_cos();
                let range = radius * (1.0 - f64::from(index / 360) / 12.0);
                format!("P,{},{},1,0\n", east + range * cos, north + range * sin)
            };
            let sampled = exposure(study(), &(0..360 * 12).map(point).collect::<String>());
            let ratio = exposure(study(), &format!("Town,{east},{north},100,{radius}")) / sampled;
            assert!((1.0..1.04).contains(&ratio), "{changes} at {east}, {north}: {ratio}");
        }
    }
}

#[test]
fn places_stay_where_they_are_and_the_wind_may_shift() {
    let reach = metric(&leak().metrics(), "distance");
    let at = |degrees: f64| {
        format!(
            "A,{},{},7,0",
            reach * degrees.to_radians().cos(),
            reach * degrees.to_radians().sin()
        )
    };
    // A change of 1.5 m/s turns 5 m/s by up to 17.5 deg, and may reverse a wind that is no stronger.
    assert!(exposure(leak().with("wind.speed=1.4 m/s"), &at(180.0)) > 1.0);
    assert_near(exposure(leak(), &at(16.0)), 1.0, 1e-6);
    assert!(
        exposure(leak(), &at(26.0)) < 0.3
            && exposure(leak().with("wind.shift=0 deg"), &at(16.0)) < 0.01
    );
    assert_near(exposure(leak().with("wind.from=180 deg"), &at(90.0)), 1.0, 1e-6);

    let downrange =
        format!("name,downrange [m],crossrange [m],population,radius [m]\nA,0,{reach},7,0\n");
    let study = leak().file("places.csv", downrange).with("population.file=places.csv");
    assert_refused(&study, "site.azimuth");
    assert_near(metric(&study.with("site.azimuth=0 deg").metrics(), "worst_exposure"), 1.0, 1e-6);
}

#[test]
fn each_place_has_its_zone_its_times_and_its_peaks() {
    let study = with_places(
        leak().with("shelter.air_changes=1 1/h"),
        "Near,200,0,3,0\nMid,700,0,20,0\nFar,3000,0,100,0\nUpwind,-500,0,50,0\nEmpty,150,0,0,0",
    );
    let outcome = study.run().unwrap();
    let zone = |name: &str| outcome.table("places").unwrap().row(name).unwrap()[1].clone();
    assert_eq!(["Near", "Mid", "Far"].map(zone), ["AEGL-3", "AEGL-2", "AEGL-1"].map(Cell::from));
    assert_eq!(zone("Upwind"), Cell::Empty);
    assert_eq!(metric(&outcome, "people_exposed"), 23.0);
    let of_mid = |column: &str| number(&outcome, "places", "Mid", column);
    assert!(
        (90.0..140.0).contains(&of_mid("arrives")) && (3776.0..3830.0).contains(&of_mid("clear"))
    );
    assert_near(of_mid("indoors") / of_mid("outdoors"), 1.0 - (-1_f64).exp(), 0.01);
    assert!(!is_go(&outcome) && is_go(&study.with("population.cleared=['Near', 'Mid']").metrics()));
}

#[test]
fn what_may_bring_the_cloud_to_someone_is_tried() {
    let tried = |study: Trial<'static>, place: &str, code: &str| {
        let outcome = with_places(study, place).metrics();
        assert!(is_go(&outcome), "{code}");
        let doubts = outcome.warnings.iter().filter(|doubt| doubt.code == code);
        let metrics = doubts.flat_map(|doubt| doubt.bad_case.iter().flatten());
        assert!(
            metrics.into_iter().any(|one| one.name == "worst_exposure" && one.value.si() > 1.0),
            "{code}"
        );
    };
    let pool = || released("substance='UDMH', spilled='1 t', duration='10 min'");
    tried(leak(), "A,1200,0,1,0", "plume-scatter");
    tried(leak().with("release.duration=3 h"), "A,-800,0,1,0", "long-release");
    tried(leak().with("release.duration=1 min"), "A,700,0,1,0", "methods-disagree");
    tried(leak().with("release.rate=70 kg/s; wind.stability=C"), "A,7000,0,1,0", "assumed-lid");
    tried(leak().with("toxic.threshold=aegl-3"), "A,700,0,1,0", "casualty-threshold");
    tried(leak(), "A,1500,0,5000,", "town-as-point");
    tried(pool().unset("wind.temperature"), "A,590,0,1,0", "assumed-warmth");
    assert_eq!(doubts(&with_places(leak(), "Crew,-60,0,4,0").metrics()), "people-at-release");
}

#[test]
fn a_grid_counts_its_cells_and_doubts_its_edge() {
    let with_cells = |size: f64, middle: &str| {
        let west = -80.5 - 1.5 * size;
        let south = 28.5 - 1.5 * size;
        let grid = format!(
            "ncols 3\nnrows 3\nxllcorner {west}\nyllcorner {south}\ncellsize {size}\nNODATA_value -1\n0 0 0\n{middle}\n0 0 0\n"
        );
        leak().file("people.asc", grid).with("population.file=people.asc").metrics()
    };
    assert_eq!(metric(&with_cells(0.01, "9 0 40"), "people_exposed"), 40.0);
    assert_eq!(doubts(&with_cells(0.02, "9 -1 0")), "uncounted-people");
    assert_eq!(doubts(&with_cells(0.004, "9 0 0")), "grid-edge");
    // The cell to the east starts beyond the zone, and within that of twice the concentration.
    assert_eq!(doubts(&with_cells(0.024, "9 0 -1")), "uncounted-people");
}

#[test]
fn a_wide_place_is_near_only_by_its_own_ground_and_clear_only_when_all_of_it_is() {
    let square = |half: f64| {
        let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)];
        format!("{:?}", corners.map(|(x, y)| [-80.5 + half * x, 28.5 + half * y]))
    };
    let county = format!(
        r#"{{"type":"FeatureCollection","features":[{{"type":"Feature","properties":{{"name":"County","population":900}},"geometry":{{"type":"Polygon","coordinates":[{},{}]}}}}]}}"#,
        square(0.1),
        square(0.03)
    );
    assert_eq!(
        doubts(
            &leak().file("county.geojson", county).with("population.file=county.geojson").metrics()
        ),
        ""
    );
    let outcome = with_places(leak(), "Town,4000,0,100,2000\nFar edge,6000,0,1,0").run().unwrap();
    assert_near(
        number(&outcome, "places", "Town", "clear"),
        number(&outcome, "places", "Far edge", "clear"),
        0.01,
    );
}

fn polygons<'a>(outcome: &'a Outcome, label: &str) -> &'a [Polygon] {
    &outcome.maps[0].contours.iter().find(|contour| contour.label == label).unwrap().polygons
}

#[test]
fn three_zones_nest_and_a_raised_cloud_in_a_calm_is_a_ring() {
    let outcome = leak().with("wind.gust=9 m/s; wind.sector=['250 deg', '300 deg']").run().unwrap();
    let areas = ["AEGL-3", "AEGL-2", "AEGL-1"]
        .map(|label| polygons(&outcome, label).iter().map(Polygon::area).sum::<f64>());
    assert!(areas.is_sorted() && areas[0] > 0.0);
    assert_near(areas[1], metric(&outcome, "zone_area"), 1e-6);

    let raised = || leak().with("release.height=25 m; release.rate=5 kg/s");
    for study in [
        raised(),
        released("substance='HCl', mass='5 t', height='25 m'").with("toxic.threshold=aegl-2"),
    ] {
        let calm = study.with("wind.speed=0 m/s").run().unwrap();
        let [ring] = polygons(&calm, "AEGL-2") else { panic!() };
        assert_eq!(ring.holes.len(), 1);
    }
    let nearest = |outcome: &Outcome| {
        polygons(outcome, "AEGL-2")[0]
            .rings()
            .flatten()
            .map(|at| at.x.hypot(at.y))
            .fold(f64::MAX, f64::min)
    };
    let near = nearest(&raised().run().unwrap());
    let round = raised().with("wind.sector=['0 deg', '360 deg']").run().unwrap();
    assert_near(
        metric(&round, "zone_area"),
        PI * (metric(&round, "distance").powi(2) - near * near),
        1e-3,
    );
    assert_near(
        nearest(&raised().with("wind.sector=['180 deg', '60 deg']").run().unwrap()),
        near,
        1e-3,
    );
}

#[test]
fn the_examples_have_the_verdicts_that_their_comments_promise() {
    let spill = example("toxic-spill").run().unwrap();
    assert!(is_go(&spill) && doubts(&spill).is_empty());
    assert!(!is_go(
        &example("toxic-spill")
            .file("pad-weather.txt", "KXMR 201155Z 09008KT 10SM SCT035 19/15 A3004\n")
            .metrics()
    ));
    let motor = example("toxic-solid-motor").run().unwrap();
    assert!(is_go(&motor) && doubts(&motor) == "hot-cloud");
}
