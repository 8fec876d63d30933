//! Places, shapes, grids and the tables made from them.

use standoff_core::numerics::normal;
use standoff_core::outcome::Severity;
use standoff_core::{Context, Scope, Trial};

use crate::common::*;

fn living(file: &str) -> Trial<'static> {
    standing(300.0).file("places.csv", file)
}

/// A degree of latitude and of longitude at the site, 10 deg north, in metres.
const DEGREE: (f64, f64) = (110_607.8, 109_639.4);

const ZONE_AREA: f64 = std::f64::consts::PI * 800.0 * 1600.0;

#[test]
fn every_way_of_saying_where_agrees() {
    let expected = 7.0 * risk_at(&standing(300.0), 0.02 * DEGREE.0, 0.0);
    for file in [
        "Name;Lat;Lon;Population\nFarm;10,02;20;7\n",
        "name,range [m],bearing [deg],people\nFarm,2212.156,0,7\n",
        "east [m],north [m],pop\n0,2212.156,7\n",
        r#"{"type": "Feature", "properties": {"POP_MAX": 7}, "geometry": {"type": "Point", "coordinates": [20, 10.02]}}"#,
    ] {
        assert_near(casualties(&living(file)), expected, 1e-4);
    }
}

#[test]
fn a_town_that_holds_the_whole_zone_loses_the_zone_s_share_of_its_people() {
    for sigma in [30.0, 300.0] {
        let town = standing(sigma).file(
            "places.csv",
            "downrange [km],crossrange [km],population,radius [km]\n7,9,1000,20\n",
        );
        let outcome = town.metrics();
        assert_near(
            metric(&outcome, "expected_casualties"),
            1000.0 * ZONE_AREA / (std::f64::consts::PI * 4e8),
            2e-3,
        );
        assert_near(
            metric(&outcome, "max_individual_risk"),
            risk_at(&standing(sigma), 450.0, 0.0),
            2e-3,
        );
    }
}

#[test]
fn a_town_s_individual_risk_is_at_its_nearest_edge() {
    let town = living("downrange [m],crossrange [m],population\n-2400,-1800,50\n")
        .with("population.radius=1 km; wind.speed=0 m/s");
    assert_near(
        metric(&town.metrics(), "max_individual_risk"),
        risk_at(&standing(300.0).with("wind.speed=0 m/s"), 2000.0, 0.0),
        2e-3,
    );
}

fn polygon(rings: &str) -> Trial<'static> {
    living(&format!(
        r#"{{"type": "Feature", "properties": {{"population": 1000}}, "geometry": {{"type": "Polygon", "coordinates": [{rings}]}}}}"#
    ))
}

#[test]
fn a_polygon_spreads_its_people_and_keeps_its_holes() {
    let outer = "[[19.9, 9.9], [20.1, 9.9], [20.1, 10.1], [19.9, 10.1], [19.9, 9.9]]";
    let area = 0.04 * DEGREE.0 * DEGREE.1;
    assert_near(
        casualties(&polygon(outer).with("site.azimuth=33 deg")),
        1000.0 * ZONE_AREA / area,
        2e-3,
    );
    let hole = "[[19.98, 9.95], [19.98, 10.05], [20.02, 10.05], [20.02, 9.95], [19.98, 9.95]]";
    let wall = &[(-4.0, -1.0), (4.0, -1.0), (4.0, 1.0), (-4.0, 1.0)];
    let outcome =
        polygon(&format!("{outer}, {hole}")).function("toxic.zone", scaled_zone(wall)).metrics();
    assert_near(
        metric(&outcome, "max_individual_risk"),
        normal::above((0.02 * DEGREE.1 - 800.0) / 300.0),
        5e-3,
    );
}

fn grid(size: f64, side: usize, value: impl Fn(usize) -> &'static str) -> Trial<'static> {
    let half = size * side as f64 / 2.0;
    let values: Vec<&str> = (0..side * side).map(value).collect();
    let west = 20.0 - half;
    let south = 10.0 - half;
    let values = values.join(" ");
    living(&format!(
        "NCOLS {side}\nnrows {side}\nxllcorner {west}\nyllcorner {south}\ncellsize {size}\nNODATA_value -1\n{values}\n"
    ))
}

#[test]
fn an_even_grid_loses_its_density_times_the_zone() {
    for (size, side) in [(0.002, 50), (0.02, 9), (1.0, 3)] {
        let outcome = grid(size, side, |_| "100").metrics();
        assert_near(
            metric(&outcome, "expected_casualties"),
            100.0 * ZONE_AREA / (size * size * DEGREE.0 * DEGREE.1),
            2e-3,
        );
        let at_worst = bad_case(&outcome, "coarse-grid", "expected_casualties");
        assert_eq!(at_worst > 3.0 * metric(&outcome, "expected_casualties"), size > 0.01, "{size}");
    }
}

#[test]
fn a_grid_starts_in_the_north_and_warns_of_what_it_does_not_know() {
    let half =
        |north| casualties(&grid(0.05, 2, |cell| if (cell < 2) == north { "100" } else { "0" }));
    assert_near(half(true) / half(false), 2.8, 0.1);
    assert!(warns(
        &grid(0.05, 3, |cell| if cell == 4 { "-1" } else { "5" }).metrics(),
        "1 no-data cell"
    ));
    assert!(!warns(&grid(0.5, 3, |cell| if cell == 0 { "-1" } else { "5" }).metrics(), "no-data"));
    let long = grid(0.05, 3, |_| "5")
        .file("impacts.csv", format!("{HEADINGS}\n0,0,0,99,99,9\n100,30000,0,99,99,9\n"));
    assert!(warns(&long.metrics(), "off the edge"));
}

#[test]
fn a_broken_grid_is_refused() {
    let header = "ncols 2\nnrows 1\nxllcorner 20\nyllcorner 10\ncellsize 0.1\n";
    for (file, cause) in [
        (format!("{header}5"), "promises 2"),
        (format!("{header}5 6 7"), "promises 2"),
        (format!("{header}5 -3"), "not a number of people"),
        (format!("{header}5 inf"), "not a number of people"),
        (header.replace("20", "500000"), "in degrees"),
        (header.replace("cellsize 0.1\n", ""), "no `cellsize`"),
        (header.replace("ncols 2", "ncols 1e300"), "out of bounds"),
        (header.replace("ncols 2", "ncols nan"), "out of bounds"),
    ] {
        assert_refused(&living(&file), cause);
    }
}

#[test]
fn a_population_that_could_hide_people_is_refused_or_warned_of() {
    assert_refused(&living("name,lat,lon,population\nFarm,10,20,\n"), "never taken as zero");
    assert_refused(
        &living(r#"{"type": "Point", "coordinates": [20, 10]}"#),
        "population is missing",
    );
    assert_refused(&living("lat,lon,population\n20.01,10,5\n"), "swapped");
    assert_refused(&living("lat,lon,population\n10,-20,5\n"), "wrong sign");
    assert_refused(
        &living("lat,lon,population\n10,20,5\n").unset("site.latitude").unset("site.longitude"),
        "site.latitude",
    );
    assert!(warns(&living("lat,lon,population\n20.01,10,5\n10.5,20,5\n").metrics(), "swapped"));
    assert!(warns(
        &living("name,lat,lon,population\nCamp,10,20,0\n").metrics(),
        "population of 0: Camp"
    ));
    let elsewhere = living("lat,lon,population\n51,60,5\n").metrics();
    assert_eq!(elsewhere.warnings[0].severity, Severity::Hold);
}

#[test]
fn personnel_have_limits_of_their_own() {
    let study = living(
        "name,downrange [m],crossrange [m],population,group\nPad,0,2120,10,personnel\nTown,0,9000,10,\n",
    );
    let outcome = study.metrics();
    assert!(
        (1e-6..1e-5).contains(&metric(&outcome, "personnel_individual_risk")) && is_go(&outcome)
    );
    let limits: Vec<_> =
        outcome.limits.iter().map(|limit| (limit.name.as_str(), limit.max.unwrap().si())).collect();
    assert_eq!(
        limits,
        [
            ("casualties", 1e-4),
            ("individual", 1e-6),
            ("nop_casualties", 2e-4),
            ("nop_individual", 1e-5)
        ]
    );
    assert_refused(
        &living("downrange [m],crossrange [m],population,group\n0,0,1,crew\n"),
        "not a group",
    );
    assert!(study.unset("population").metrics().limits.is_empty());
}

#[test]
fn a_cleared_place_counts_as_empty() {
    let outcome = example("launch-toxic").with("population.cleared=['Camera site']").tables();
    assert_eq!(metric(&outcome, "max_individual_risk"), risk(&outcome, "Downwind farm"));
    assert!(warns(&outcome, "cleared of people: Camera site"));
    assert_refused(
        &example("launch-toxic").with("population.cleared=Camera sight"),
        "did you mean `Camera site`",
    );
}

#[test]
fn the_leading_places_are_ten_and_all_above_their_share_of_the_limit() {
    let rows = |first: f64, table: &str| {
        let points: Vec<_> = (0..40).map(|index| (0.0, first + 50.0 * f64::from(index))).collect();
        let outcome = at_points(standing(300.0), &points).tables();
        let above =
            |level: f64| (0..40).filter(|index| risk(&outcome, &index.to_string()) > level).count();
        (outcome.table(table).unwrap().rows.len(), above(1e-6), above(1e-7))
    };
    let (casualties, over_1e_6, _) = rows(1200.0, "top_casualties");
    let (individual, _, over_1e_7) = rows(1200.0, "top_individual");
    assert!(10 < over_1e_6 && over_1e_6 < over_1e_7);
    assert_eq!(
        (casualties, individual, rows(3000.0, "top_casualties").0),
        (over_1e_6, over_1e_7, 10)
    );
}

#[test]
fn conditional_casualties_are_those_of_a_certain_failure_of_that_mode_and_period() {
    let study = example("launch-coast").with("wind.from=70 deg; wind.speed=12 m/s");
    let outcome = study.tables();
    let modes = outcome.table("modes").unwrap();
    let value = |mode, column| modes.value::<f64>(mode, column).unwrap();
    let total: f64 = ["explosion", "loss_of_control", "breakup"]
        .iter()
        .map(|mode| value(mode, "conditional") * value(mode, "probability"))
        .sum();
    assert_near(total, metric(&outcome, "expected_casualties"), 1e-9);
    let one_place =
        study.file("coast-places.csv", "downrange [km],crossrange [km],population\n1,6,9\n");
    let first = one_place.clone().unset("failure.explosion").with(
        "vehicle.failure_probability=1; vehicle.stage_time=4 s; failure.loss_of_control.share=1",
    );
    let periods = one_place.tables().table("periods").unwrap().clone();
    assert_near(periods.value("loss_of_control", "conditional").unwrap(), casualties(&first), 1e-6);
}

#[test]
fn the_bound_on_a_town_is_never_below_its_integral_and_is_close_when_it_matters() {
    let context = |most: f64| {
        let limit =
            |metric, name| standoff_core::outcome::Limit::on(metric, name, "a test").at_most(most);
        let limits = [
            limit("expected_casualties", "casualties"),
            limit("max_individual_risk", "individual"),
        ];
        Context::new().with_scope(Scope::Metrics([].into())).with_limits(Some(limits.into()))
    };
    let unknown_limits = Context::new().with_scope(Scope::Metrics([].into())).with_limits(None);
    for (sigma, across, people) in [
        (3000, 9000, 30.0),
        (3000, 14_000, 9e4),
        (300, 2500, 4000.0),
        (300, 1500, 20.0),
        (300, 3600, 9000.0),
    ] {
        let flight = plain(&format!("0,0,0,{sigma},{sigma},125\n100,20000,0,{sigma},{sigma},60"));
        let study = flight.file(
            "places.csv",
            format!("downrange [m],crossrange [m],population\n9000,{across},{people}\n"),
        );
        let radius = (people * 1000.0 / std::f64::consts::PI).sqrt();
        let town = study.clone().set(format!("population.radius={radius} m")).metrics();
        for name in ["expected_casualties", "max_individual_risk"] {
            let truth = metric(&town, name);
            let ratio = |context: &Context| {
                bad_case(&study.run_in(context).unwrap(), "town-as-point", name) / truth
            };
            let close = ratio(&unknown_limits);
            assert!((0.995..1.05).contains(&close), "{name}, {sigma}: {close}");
            // Each limit leaves room for a bound of another looseness.
            for room in [1e9, 1e4, 100.0, 10.0] {
                let loose = ratio(&context(room * metric(&town, "expected_casualties")));
                assert!(loose >= 0.995, "{name}, {sigma}, {room}: {loose}");
            }
        }
    }
}

#[test]
fn conditional_casualties_do_not_depend_on_how_the_table_is_cut() {
    let row = |second: u32| format!("{second},{},0,300,300,125", 500 * second);
    let peak = |step: usize| {
        let rows: Vec<String> = (0..=100).step_by(step).map(row).collect();
        let outcome = at_points(plain(&rows.join("\n")), &[(20_000.0, 900.0)]).tables();
        let periods = outcome.table("periods").unwrap();
        let at = periods.position("conditional").unwrap();
        assert_eq!(periods.rows.len(), 100);
        let values = periods.rows.iter().filter_map(|row| match row[at] {
            standoff_core::outcome::Cell::Number(value) => Some(value),
            _ => None,
        });
        (values.fold(0.0, f64::max), metric(&outcome, "expected_casualties"))
    };
    let (coarse, mean) = peak(100);
    let (fine, _) = peak(1);
    assert_near(coarse, fine, 1e-3);
    assert!(fine > 10.0 * mean);
}
