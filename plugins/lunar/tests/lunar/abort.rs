use standoff_core::Trial;
use standoff_core::outcome::Point;
use standoff_core::outcome::Severity::{Caution, Hold};
use standoff_core::units::{FOOT, POUND, PSI, Pressure, Time};
use standoff_lunar::LanderAbort;

use crate::{assert_near, assert_refused, run, says, si};

const STARTS: [&str; 3] =
    ["fragment_hazard_start", "pressure_hazard_start", "recontact_hazard_start"];

fn apollo(settings: &str) -> Trial<'static> {
    crate::apollo(&LanderAbort, settings)
}

fn flying(rows: &str) -> Trial<'static> {
    let heading = "time_to_go [s],altitude [ft],sink_rate [ft/s],propellant [lb]";
    apollo("").file("descent.csv", format!("{heading}\n{}\n", rows.replace(' ', "\n")))
}

#[test]
fn the_hazards_start_where_an_independent_calculation_puts_them() {
    for (staging, fragments, pressure) in [(4, 63.8909, 51.0901), (2, 44.4162, 32.5989)] {
        let outcome = run(&apollo(&format!("staging_time={staging} s")));
        assert_near(si(&outcome, STARTS[0]), fragments, 1e-5);
        assert_near(si(&outcome, STARTS[1]), pressure, 1e-4);
    }
}

/// At a steady sink rate the edge of the fragment hazard has a closed form.
#[test]
fn the_start_is_exact_so_that_it_can_be_solved_for() {
    let area = 144.0 + 96.0 * (810.0 / (std::f64::consts::PI * 500.0)).sqrt();
    let separation = (500.0 * area / (4.0 * std::f64::consts::PI * 0.2)).sqrt();
    for staging in [0.0, 1.234, 1.234_000_1, 4.0] {
        let fall = staging + (2.0 * separation / (5.14 * 2.13)).sqrt();
        let outcome =
            run(&flying("0,0,5,3000 100,500,5,3000").set(format!("staging_time={staging} s")));
        assert_near(si(&outcome, STARTS[0]), fall + 5.14 * fall * fall / 10.0, 1e-11);
    }
}

#[test]
fn the_order_of_the_rows_does_not_matter() {
    let rows = ["10,50,5,3000", "40,190,5,3300", "90,500,7,3800"];
    let [rising, falling] =
        [rows, [rows[2], rows[1], rows[0]]].map(|rows| run(&flying(&rows.join(" "))));
    assert_eq!(rising, falling);
}

#[test]
fn a_window_still_open_at_the_first_row_forbids_a_go() {
    let outcome = run(&apollo("staging_time=5 s"));
    let start = outcome.metric(STARTS[0]).unwrap();
    assert_eq!(
        (start.value.si(), start.note.as_deref()),
        (70.0, Some("open-ended: at least this"))
    );
    assert!(says(&outcome, Hold, "Open-ended (fragments)"));

    let unjudged = run(&apollo("descent.ruptures_before=80 s"));
    assert!(unjudged.metric(STARTS[0]).is_err() && says(&unjudged, Hold, "Open-ended"));
}

#[test]
fn time_after_the_last_row_is_not_taken_as_safe() {
    let outcome = run(&flying("100,900,5,3000 200,1400,5,3500"));
    assert_eq!(STARTS.map(|metric| si(&outcome, metric)), [100.0; 3]);
    assert_eq!(si(&outcome, "hazard_duration"), 100.0);
}

#[test]
fn impact_before_staging_ends_is_a_certain_hit() {
    let outcome = run(&apollo("staging_time=8 s"));
    assert!(says(&outcome, Caution, "Impact comes before staging ends"));
    let timeline = outcome.table("timeline").unwrap();
    assert_eq!(
        (timeline.value("30", "hits"), timeline.value("30", "chance")),
        (Ok(500.0), Ok(1.0))
    );
    let touchdown = run(&flying("0,0,0,3000 100,900,18,3500").unset("descent.ruptures_before"));
    assert!(touchdown.metric("clearing_dump_rate").is_err());
}

#[test]
fn a_brief_dip_is_a_window_of_its_own() {
    let outcome = run(&flying(
        "0,0,5,3000 100,600,5,3000 100.01,300,5,3000 100.02,600,5,3000 200,900,5,3000",
    ));
    let windows = outcome.table("windows").unwrap();
    let start = |name| windows.value::<Time>(name, "start").unwrap().si();
    assert!((100.01..100.02).contains(&start("fragments")) && start("fragments 2") < 60.0);
    assert_eq!(si(&outcome, STARTS[0]), start("fragments"));
}

#[test]
fn a_pressure_peak_between_two_safe_rows_is_found() {
    let outcome = run(&flying("20,200,5,0 60,300,5,3000").set("gas.limit=1.7 psi"));
    let timeline = outcome.table("timeline").unwrap();
    let windows = outcome.table("windows").unwrap();
    let pressure = |row| timeline.value::<Pressure>(row, "pressure").unwrap();
    assert!(pressure("20").max(pressure("60")) < 1.7 * PSI);
    assert!(windows.value::<Time>("pressure", "end").unwrap().si() > 20.0);
    assert!((30.0..60.0).contains(&si(&outcome, STARTS[1])));
}

#[test]
fn a_dump_shortens_the_hazards_and_the_clearing_rate_just_removes_them() {
    let plain = run(&apollo(""));
    // The hardest abort to clear is the last that ruptures: 3180 lb in the fall from 100 ft.
    let clearing = si(&plain, "clearing_dump_rate");
    assert_near(clearing, 3180.0 * POUND.si() * 5.14 / (1053f64.sqrt() - 5.0), 1e-9);
    let dumping =
        |share: f64| run(&apollo(&format!("descent.dump_rate={} kg/s", share * clearing)));
    let some = dumping(0.3);
    let nearly = dumping(0.999);
    let enough = dumping(1.0);
    assert_eq!(si(&some, STARTS[0]), si(&plain, STARTS[0]));
    assert!(si(&some, STARTS[1]) < si(&plain, STARTS[1]) - 1.0);
    assert!((20.0..20.1).contains(&si(&nearly, STARTS[0])));
    assert_eq!(STARTS.map(|metric| si(&enough, metric)), [0.0, 0.0, si(&plain, STARTS[2])]);
}

#[test]
fn the_descent_crosses_each_maps_limit_where_its_hazard_starts() {
    for map in run(&apollo("")).maps {
        let start = map.markers[0].at;
        let level = map.contours[0].level;
        let offset =
            |feet: f64| map.value_near(Point { y: start.y + feet * FOOT.si(), ..start }).unwrap();
        assert!(offset(6.0) < level && level < offset(-6.0), "{}", map.name);
        assert_eq!(map.paths[0].points.len(), 8);
    }
}

#[test]
fn impossible_input_is_refused() {
    assert_refused(&flying("10,50,5,3000"), "two rows or more");
    assert_refused(&flying("10,50,5,3000 10,60,5,3000"), "descent.csv:3: line 2 has the same time");
    assert_refused(&flying("10,-50,5,3000 20,100,5,3000"), "zero or more");
    assert_refused(&flying("10,50,5, 20,100,5,3000"), "a value is missing");
    assert_refused(&flying("10,50,5,3000 20,1e200,5,3000"), "too large");
    assert_refused(&flying("10,50,-5,3000 20,100,-5,3000"), "positive downward");
    assert_refused(&flying("0,300,5,3000 50,50,5,2000"), "counts down");
    assert_refused(&apollo("ascent.thrust_to_weight=0.9"), "above 1");
    assert_refused(&apollo("staging_time=-1 s"), "at least 0 s");
}
