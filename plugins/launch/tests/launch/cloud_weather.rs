//! The stability that a METAR gives a cloud, and the lid and the wind that a sounding does.

use standoff_core::{Outcome, Trial};

use crate::common::*;

fn observed(report: &str) -> Outcome {
    leak()
        .unset("wind")
        .file("wind.txt", format!("{report}\n"))
        .with("wind.file=wind.txt; wind.stability=observed")
        .metrics()
}

fn class(outcome: &Outcome) -> char {
    let told = outcome.assumptions.iter().find_map(|text| text.strip_prefix("Stability class "));
    told.unwrap().chars().next().unwrap()
}

#[test]
fn turners_class_follows_the_sun_the_sky_and_the_wind() {
    // The site is at 28.5 N 80.5 W. Its sun is at 85 deg at 17:24 UTC in June, and at 38 in December.
    for (date, time, rest, expected) in [
        ("06/21", "1724", "27004KT 10SM FEW040", 'A'),
        ("06/21", "1724", "27008KT 10SM SKC", 'B'),
        ("06/21", "1724", "27004KT 10SM BKN100", 'B'),
        ("06/21", "1724", "27004KT 10SM FEW010 BKN030", 'C'),
        ("06/21", "1724", "27004KT 10SM OVC030", 'D'),
        ("06/21", "1724", "27004KT 1/4SM FG VV002", 'D'),
        ("06/21", "1724", "27004KT CAVOK", 'D'),
        ("12/21", "1724", "27004KT 10SM SCT040", 'B'),
        ("12/21", "1400", "27004KT 10SM SCT040", 'C'),
        // The sun rises at 12:10.
        ("12/21", "1255", "27004KT 10SM SCT040", 'F'),
        ("12/21", "0600", "27004KT 10SM BKN200", 'E'),
        ("12/21", "0600", "27004KT 10SM SKC TEMPO OVC005", 'F'),
        ("12/21", "0600", "27012KT 10SM SKC", 'D'),
    ] {
        let dated =
            format!("2026/{date} {}:{}\nKXMR 21{time}Z {rest} 25/18 A3001", &time[..2], &time[2..]);
        assert_eq!(class(&observed(&dated)), expected, "{dated}");
    }
}

#[test]
fn what_a_report_leaves_open_takes_the_worst_class() {
    // It is well into the day in June, and still night in December.
    assert_eq!(class(&observed("KXMR 211255Z 27004KT 10SM SKC 25/18 A3001")), 'F');
    let no_sky = observed("KXMR 211724Z 27004KT 10SM 25/18 A3001");
    assert!(class(&no_sky) == 'F' && warns(&no_sky, "does not give the sky"));
    assert!(warns(&leak().with("wind.stability=observed").metrics(), "not from a METAR"));
    assert_refused(&leak().unset("site").with("wind.stability=observed"), "needs the site");
    assert!(warns(
        &observed("KXMR 211724Z 27004KT 10SM OVC010 25/18 A3001"),
        "D is observed, and it may be E"
    ));
}

#[test]
fn a_pool_has_the_temperature_of_the_report() {
    let rate = |group: &str, changes: &str| {
        let study = released("substance='UDMH', spilled='1 t'")
            .unset("wind.temperature")
            .with("wind.file=wind.txt")
            .with(changes);
        metric(
            &study
                .file(
                    "wind.txt",
                    format!("KXMR 211724Z 27008KT 1 1/2SM R36/1200FT OVC010 {group} A3001\n"),
                )
                .metrics(),
            "first_minute_rate",
        )
    };
    assert_eq!(rate("35/20", ""), rate("", "wind.temperature=35 degC"));
    assert_eq!(rate("M05/", ""), rate("35/20", "wind.temperature=-5 degC"));
}

/// `study` with a sounding of heights and temperatures, in which the wind is 10 m/s from the north.
fn sounded(study: Trial<'static>, levels: &[(f64, f64)]) -> Trial<'static> {
    let rows: String =
        levels.iter().map(|(height, celsius)| format!("{height},0,10,{celsius}\n")).collect();
    study
        .file("air.csv", format!("altitude [m],from [deg],speed [m/s],temperature [C]\n{rows}"))
        .with("aloft.file=air.csv")
}

#[test]
fn the_lid_is_the_base_of_the_lowest_strong_inversion() {
    let lid = |levels: &[(f64, f64)], changes: &str| {
        sounded(leak(), levels)
            .with(changes)
            .metrics()
            .metric("mixing_height")
            .ok()
            .map(|lid| lid.value.si().round())
    };
    // The layer at 200 m is stable, but gains only 1 K.
    let layered =
        [(0.0, 20.0), (200.0, 18.0), (300.0, 18.0), (800.0, 13.0), (1000.0, 14.0), (3000.0, 0.0)];
    assert_eq!(lid(&layered, ""), Some(800.0));
    assert_eq!(lid(&layered, "site.elevation=250 m"), Some(550.0));
    assert_eq!(lid(&layered, "wind.mixing_height=90 m"), None);
    assert_eq!(lid(&[(0.0, 20.0), (3000.0, 0.0)], ""), None);
    assert_eq!(lid(&[(0.0, 10.0), (400.0, 14.1), (3000.0, 0.0)], ""), Some(99.0));
    let in_tenths = |step: u32| {
        let height = 5.0 * f64::from(step);
        (
            height,
            (200.0 - 0.098 * height.min(600.0) - 0.005 * (height - 600.0).max(0.0)).round() / 10.0,
        )
    };
    assert!(
        (575.0..=625.0).contains(&lid(&(0..500).map(in_tenths).collect::<Vec<_>>(), "").unwrap())
    );

    let far = || leak().with("receptor.downwind=9 km");
    let peak = |study: Trial| metric(&study.metrics(), "receptor_peak");
    let night = [(0.0, 10.0), (400.0, 14.1), (3000.0, 0.0)];
    assert_near(peak(sounded(far(), &night)), peak(far().with("wind.mixing_height=100 m")), 0.01);
    assert!(warns(&sounded(far(), &night).with("release.height=300 m").metrics(), "above the lid"));
}

#[test]
fn a_hot_cloud_rises_through_the_sounding_and_goes_with_its_wind() {
    let places = "name,east [km],north [km],population,radius [m]\nEast,3,0,1,0\nSouth,0,-3,1,0\n";
    let hot = released("solid_propellant='100 t', heat='100 GJ'")
        .file("places.csv", places)
        .with("population.file=places.csv");
    // Potential temperature rises by 9.43 K in three kilometres.
    let outcome = sounded(hot, &[(0.0, 20.0), (3000.0, -0.3)]).metrics();
    assert_near(
        metric(&outcome, "cloud_height"),
        589.0 * (5.0_f64 / (9.43 / 3.0)).powf(0.25),
        0.01,
    );
    assert_eq!(outcome.metric("worst_exposure").unwrap().note.as_deref(), Some("at South"));
}

#[test]
fn a_cold_release_from_a_height_may_go_with_the_wind_there() {
    let places = "name,east [km],north [km],population,radius [m]\nEast,3,0,1,0\nSouth,0,-3,2,0\nWest,-3,0,4,0\n";
    let raised = leak()
        .file("places.csv", places)
        .with("population.file=places.csv; release.height=60 m; release.rate=50 kg/s");
    assert_eq!(metric(&raised.metrics(), "people_exposed"), 1.0);
    assert_eq!(
        metric(&sounded(raised, &[(0.0, 20.0), (3000.0, 0.0)]).metrics(), "people_exposed"),
        3.0
    );
}

#[test]
fn typed_weather_does_not_hide_worse_that_is_measured() {
    let night = [(0.0, 10.0), (400.0, 14.1), (3000.0, 0.0)];
    let spill = released("substance='UDMH', spilled='20 t'")
        .file("wind.txt", "KXMR 210600Z 27004KT 10SM SKC 38/18 A3001\n");
    let measured =
        sounded(spill, &night).unset("wind").with("wind.file=wind.txt; wind.stability=observed");
    let reach = metric(&measured.metrics(), "distance");
    for typed in ["wind.stability=B", "wind.mixing_height=1500 m", "wind.temperature=0 degC"] {
        let outcome = measured.clone().with(typed).metrics();
        assert!(metric(&outcome, "distance") < reach, "{typed}");
        assert_near(bad_case(&outcome, "overridden-weather", "distance"), reach, 1e-9);
    }
}
