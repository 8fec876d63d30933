//! Winds from NOAA's archives, and reports that are out of the usual form.

use standoff_core::Trial;
use standoff_core::units::{DEGREE, KNOT, METRE_PER_SECOND};

use crate::common::*;

const BUOY: &str = "#YY  MM DD hh mm WDIR WSPD GST  WVHT\n#yr  mo dy hr mn degT m/s  m/s     m\n";
const LCD: &str =
    "STATION,DATE,REPORT_TYPE,HourlyWindDirection,HourlyWindGustSpeed,HourlyWindSpeed,REM\n";

fn reading(key: &str, contents: &str) -> Trial<'static> {
    standing(300.0).unset("wind").set(format!("wind.{key}=wind.txt")).file("wind.txt", contents)
}

/// A record of ISD at this `hour`, with its five fields of `wind` and anything `added`.
fn isd(hour: u32, wind: &str, added: &str) -> String {
    let rest = "1220001CN0160931N9+01501+01001101501";
    format!(
        "{:04}7479401286820270301{hour:02}004+28483-080567FM-15+0003KXMR V020{wind}{}{added}\n",
        added.len(),
        &rest[1..]
    )
}

#[track_caller]
fn assert_wind(contents: &str, degrees: f64, metres_a_second: f64) {
    let outcome = reading("file", contents).metrics();
    assert_near(metric(&outcome, "wind_from"), (degrees * DEGREE).si(), 1e-9);
    assert_near(metric(&outcome, "wind_speed"), metres_a_second, 1e-6);
}

#[test]
fn the_latest_record_of_each_archive_is_read_in_its_own_unit() {
    assert_wind(
        &format!("{BUOY}2027 03 01 12 10 160  6.0  7.5 MM\n2027 03 01 12 00 200  3.0  MM MM\n"),
        160.0,
        7.5,
    );
    assert_wind(
        &[isd(11, "1001N00211", ""), isd(12, "2501N00621", "ADDOC101081")].concat(),
        250.0,
        10.8,
    );
    assert_wind(
        "STATION,DATE,WND\n74794012868,2027-03-01T12:00:00,\"250,1,N,0062,1\"\n",
        250.0,
        6.2,
    );
    assert_wind(
        &format!(
            "{LCD}74794012868,2027-03-01T07:00:00,FM-15,250,,10,\n74794012868,2027-03-01T23:59:00,SOD,,,,\n"
        ),
        250.0,
        4.4704,
    );
    let metric = format!("{LCD}USW00012868,2027-03-01T07:00:00,FM-15,250,,10,\n");
    assert_wind(&metric, 250.0, 10.0);
    assert_wind(&metric.replace(',', ";").to_uppercase(), 250.0, 10.0);
}

#[test]
fn an_older_record_never_stands_in_for_the_latest() {
    let files = [
        format!("{BUOY}2027 03 01 12 10 MM MM MM MM\n2027 03 01 12 00 200  3.0  MM MM\n"),
        [isd(11, "1001N00211", ""), isd(12, "2501N00623", "")].concat(),
        format!(
            "{LCD}74794012868,2027-03-01T07:00:00,FM-15,250,,10,METAR KXMR 011200Z 25019KT 10SM A3003\n"
        ),
    ];
    for file in files {
        assert_refused(&reading("file", &file), "an older record is never used");
    }
}

#[test]
fn a_buoys_wind_is_also_tried_at_ten_metres() {
    let study = reading("file", &format!("{BUOY}2027 03 01 12 10 180  6.0  MM MM\n"));
    assert!(warns(&study.metrics(), "not at 10 m"));
}

#[test]
fn a_rose_counts_its_unreadable_and_absent_hours() {
    let record = |hour: u32| {
        format!(
            "2027 03 {:02} {:02} 00 {} {} MM MM\n",
            1 + hour / 24,
            hour % 24,
            10 + 10 * (hour % 3),
            if hour == 7 { "MM" } else { "4.0" }
        )
    };
    let records: String = (0..100).filter(|hour| *hour != 40).map(record).collect();
    let outcome = reading("rose", &format!("{BUOY}{records}")).metrics();
    assert!(warns(&outcome, "1 of 99 wind records") && warns(&outcome, "1 of the 100 hours"));
    assert!(!has_code(&outcome, "rose-gaps"));
}

#[test]
fn unusual_wind_groups_are_read_and_an_estimate_is_a_doubt() {
    let knots = |count: f64| (count * KNOT).to(METRE_PER_SECOND);
    let estimated = "XXAA 201200Z E18020KT 9999 Q1013=";
    assert_wind(estimated, 180.0, knots(20.0));
    assert!(has_code(&reading("file", estimated).metrics(), "estimated-wind"));
    for remark in ["ESTMD WND", "WND/ALSTG ESTMD", "WND VISUALLY ESTD"] {
        let report = format!("XXAA 201200Z 18020KT 9999 Q1013 RMK {remark}=");
        assert!(has_code(&reading("file", &report).metrics(), "estimated-wind"), "{remark}");
    }
    assert_wind("XXAA 201200Z 03012G043KT 9999 Q1013=", 30.0, knots(43.0));
    assert_wind("XXAA 201200Z 9999 SCT025 14007KT 20/15 Q1013=", 140.0, knots(7.0));
    assert_refused(
        &reading("file", "XXAA 201200Z 9999 SCT025 20/15 Q1013 TEMPO 14007KT="),
        "no wind group",
    );
}

#[test]
fn older_rocketpy_output_is_the_same_as_the_newer() {
    let points =
        || (0..30).map(|at| (f64::from(at * 37 % 23) * 20.0, f64::from(at * 11 % 17) * 30.0));
    let newer: String =
        points().map(|(x, y)| format!("{{\"x_impact\": {x}, \"y_impact\": {y}}}\n")).collect();
    let older: String = points()
        .map(|(x, y)| format!("{{'impactX': {x}, 'impactY': {y}, 'executionTime': nan}}\n"))
        .collect();
    let study = |flights: &str| {
        standing(1.0).with("failure.fall.propellant=1 t").file("impacts.csv", flights)
    };
    assert_eq!(
        casualties(&study(&format!("{older}Completed 30 iterations successfully.\n"))),
        casualties(&study(&newer))
    );
    assert!(warns(
        &study(&format!("{older}Completed 40 iterations successfully.\n")).metrics(),
        "10 of the 40 flights"
    ));
}

#[test]
fn a_record_takes_the_sector_and_the_gust_of_its_own_metar_and_must_agree_with_it() {
    let with_report = |wind: &str| {
        isd(12, "2701N00411", &format!("REMMET050METAR KXMR 011200Z {wind} 10SM A3003"))
    };
    let lcd = |wind: &str| {
        format!(
            "{LCD}74794012868,2027-03-01T07:00:00,FM-15,270,,9,METAR KXMR 011200Z {wind} 10SM A3003\n"
        )
    };
    for record in [&with_report as &dyn Fn(&str) -> String, &lcd] {
        assert_wind(&record("27008G28KT"), 270.0, (28.0 * KNOT).si());
        assert!(warns(
            &reading("file", &record("27008KT 200V300")).metrics(),
            "varies from 195 to 305"
        ));
        assert_refused(&reading("file", &record("07008KT")), "not that of its own METAR");
    }
    assert!(warns(&reading("file", &isd(12, "2701V00411", "")).metrics(), "every direction"));
}

#[test]
fn a_peak_from_another_direction_is_tried() {
    let continuous =
        "#YY  MM DD hh mm WDIR WSPD GDR GST GTIME\n2027 03 01 12 00 270 4.0 70 14.0 1155\n";
    for file in [&isd(12, "2701N00411", "ADDOD140101401070"), continuous] {
        assert!(warns(&reading("file", file).metrics(), "as a peak"));
    }
}

#[test]
fn a_record_that_is_shorter_than_it_says_is_refused() {
    let cut = isd(12, "2501N00621", "ADDOC101081").replace("OC101081", "");
    assert_refused(&reading("file", &cut), "an older record is never used");
}

#[test]
fn a_long_outage_in_a_rose_is_a_doubt_and_a_report_every_third_hour_is_not() {
    let rose = |hours: &mut dyn Iterator<Item = u32>| {
        let record =
            |hour| format!("2027 03 {:02} {:02} 00 90 4.0 MM MM\n", 1 + hour / 24, hour % 24);
        reading("rose", &format!("{BUOY}{}", hours.map(record).collect::<String>())).metrics()
    };
    assert!(has_code(&rose(&mut (0..40).chain(60..100)), "rose-gaps"));
    assert!(!warns(&rose(&mut (0..100).step_by(3)), "no record"));
}
