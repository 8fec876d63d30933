//! Weather reports, timed tables and roses.

use standoff_core::Trial;
use standoff_core::outcome::{ObservedAt, Severity};

use crate::common::*;

fn observed(text: &str) -> Trial<'static> {
    standing(300.0).with("wind.file=wind.txt").file("wind.txt", text)
}

/// The wind that counts, as a weather office writes it.
fn wind(text: &str) -> String {
    observed(text).metrics().wind.unwrap().to_string()
}

#[test]
fn the_observed_group_is_read_in_every_form() {
    for (report, expected) in [
        ("METAR XXAA 201130Z 24011KT 9999 SCT030 14/09 Q1016 BECMG 31025G35KT=", "240/11 kt"),
        ("METAR COR XXAB 201200Z 08007MPS CAVOK M03/M08 Q1030 NOSIG", "080/14 kt"),
        ("SPECI XXAB 201200Z AUTO 36037KMH 1 1/2SM RMK PK WND 15045/0202\n", "360/20 kt"),
        ("xxab 201200z cca 12010g25kt 9999ndv\n", "120/25 kt"),
        ("2027/03/20 12:00\nXXAB 201200Z VRB03KT VV002\n", "VRB/3 kt"),
        ("XXAB 201200Z 00000KT OVC010=", "calm"),
        ("XXAB 201200Z 090105G120KT=", "090/120 kt"),
        (
            "XXAB 201200Z 09005KT=\nTAF XXAB 201230Z 2013/2113 27040KT\n  TEMPO 2014/2016 27050KT=\n",
            "090/5 kt",
        ),
    ] {
        assert_eq!(wind(report), expected, "{report}");
    }
}

#[test]
fn a_wind_that_cannot_be_read_is_refused_with_its_reason() {
    for (rest, reason) in [
        ("AUTO /////KT 9999 Q1021", "not measured"),
        ("///05KT 9999", "not measured"),
        ("9999 Q1021 TEMPO 27015KT", "no wind group"),
        ("NIL=", "NIL"),
        ("37011KT 9999", "garbled"),
        ("2401KT 9999", "garbled"),
        ("240011KT 9999", "garbled"),
        ("24O11KT 9999", "garbled"),
        ("24020G10KT 9999", "garbled"),
        ("2é011KT 9999", "garbled"),
        ("240P99KT 9999", "beyond the instrument"),
        ("24011KT 200V28 9999", "sector"),
        ("24011KT 200280 9999", "sector"),
        ("24011KT 200 V280 9999", "sector"),
        ("24011KT G25KT 9999", "second wind"),
        ("24011KT 31025KT 9999", "second wind"),
    ] {
        assert_refused(
            &observed(&format!("XXAA 201100Z 27004KT 9999 Q1016\nXXAA 201130Z {rest}\n")),
            reason,
        );
    }
    assert_refused(&observed("\n"), "no weather report");
}

#[test]
fn no_cut_of_the_latest_report_brings_back_an_older_wind() {
    let latest = "METAR XXAA 201130Z 07024G35KT 040V100 9999 SCT030 14/09 Q1016=";
    for older in [
        "METAR XXAA 201100Z 27004KT 9999 Q1016=\n",
        "XXAA 201030Z 27004KT 9999 Q1016\nXXAA 201100Z 27004KT 9999 Q1016\n",
    ] {
        let whole = metric(&observed(&format!("{older}{latest}")).metrics(), "expected_casualties");
        for station in ["", "wind.station=XXAA"] {
            for end in 1..latest.len() {
                if let Ok(outcome) = observed(&format!("{older}{}", &latest[..end]))
                    .with(station)
                    .with("map.cells=2")
                    .run()
                {
                    assert_eq!(
                        outcome.wind.unwrap().to_string(),
                        "070/35 kt",
                        "{}",
                        &latest[..end]
                    );
                    assert_eq!(metric(&outcome, "expected_casualties"), whole);
                }
            }
        }
    }
}

#[test]
fn no_damage_to_the_head_of_the_latest_report_brings_back_an_older_wind() {
    let older = "XXAA 201030Z 27004KT 9999 Q1016\nXXAA 201100Z 27004KT 9999 Q1016\n";
    for latest in [
        "XXAA 2O1130Z 07024KT 9999 Q1016=",
        "XXAA 07024KT 9999 Q1016=",
        "201130Z 07024KT 9999 Q1016=",
        "XX#A 201130Z 07024KT=",
        "  XXAA 20113",
        "  XXA 201130Z 07024KT 9999",
        "\0\0\0\0\0\0",
        "201130",
    ] {
        for station in ["", "wind.station=XXAA"] {
            assert_refused(
                &observed(&format!("{older}{latest}\n")).with(station),
                "may be the latest",
            );
        }
    }
    assert_refused(
        &observed("XXAA 2O1130Z 07024KT\nXXAA 201100Z 27004KT\nXXAA 201030Z 27004KT\n"),
        "may be the latest",
    );
    assert_eq!(
        wind("XXAA 2O1000Z 07024KT\nXXAA 201030Z 27004KT\nXXAA 201100Z 28004KT\n"),
        "280/4 kt"
    );
}

#[test]
fn the_latest_is_found_across_days_and_months_in_either_order() {
    for stamps in [
        ["202350", "210020"],
        ["312350", "010020"],
        ["282350", "010020"],
        ["301200", "021200"],
        ["091200", "101100"],
    ] {
        let [older, newer] =
            [0, 1].map(|at| format!("XXAA {}Z {}0010KT 9999\n", stamps[at], at + 1));
        assert_eq!(wind(&format!("{older}{newer}")), "200/10 kt");
        assert_eq!(wind(&format!("{newer}{older}")), "200/10 kt");
    }
    let days = (5..=30).chain(1..=31).chain(1..=12).enumerate();
    let archive: String =
        days.map(|(index, day)| format!("XXAA {day:02}1200Z 100{:02}KT\n", index + 1)).collect();
    assert_eq!(wind(&archive), "100/69 kt");
    let at = observed(&archive).metrics().observations[0].at;
    assert_eq!(at, ObservedAt::DayOfMonth { day: 12, hour: 12, minute: 0 });
    assert_eq!(wind("XXAA 201200Z COR 20010KT\nXXAA 201200Z 10010KT\n"), "200/10 kt");
    assert!(warns(
        &observed("XXAA 201200Z 20010KT\nXXAA 201200Z 10010KT\n").metrics(),
        "of the same time"
    ));
    assert_refused(&observed("XXAA 241200Z 20010KT\nXXAA 061200Z 10010KT\n"), "no telling");
}

#[test]
fn a_bulletin_is_unwrapped_and_its_station_chosen() {
    let bulletin = observed(
        "\x01\r\r\n123 \r\r\nSAXX31 XXXX 201200\r\r\nMETAR\r\r\nXXAA 201150Z\r\r\n     10015KT 10SM\r\r\n     RMK PK WND 35061/0229=\r\r\n\
         XXAB 201152Z 22003KT 10SM=\r\r\nXXAC 2O1152Z=\r\r\n\x03",
    );
    assert_refused(&bulletin, "set wind.station");
    assert_refused(&bulletin.clone().with("wind.station=XXZZ"), "no record from XXZZ");
    assert_eq!(bulletin.with("wind.station=xxaa").metrics().wind.unwrap().to_string(), "100/15 kt");
}

#[test]
fn a_timed_table_gives_its_latest_row() {
    let table =
        "time,from,speed [kt],gust [kt]\n2027-04-01 00:10,NE,12,\n2027-03-31 23:50,270,4,9\n";
    assert_eq!(wind(table), "045/12 kt");
    assert_eq!(
        observed(table).metrics().observations[0].at,
        ObservedAt::Moment("2027-04-01T00:10Z".parse().unwrap())
    );
    assert_eq!(
        wind("station\tvalid\tdrct\tsknt\tgust\nXXAA\t2027-04-01 00:10\t130.00\t4.00\t15.00\n"),
        "130/15 kt"
    );
    for (last, cause) in [
        ("00:20,270,M,\n", "speed is missing"),
        ("00:20,,5,\n", "direction is missing"),
        ("00:20,999,5,\n", "not a direction"),
    ] {
        assert_refused(&observed(&format!("{table}2027-04-01 {last}")), cause);
    }
    let latest = "2027-04-01 00:20,070,24,35\n";
    for end in 1..latest.len() {
        if let Ok(outcome) =
            observed(&format!("{table}{}", &latest[..end])).with("map.cells=2").run()
        {
            let holds = outcome.warnings.iter().any(|warning| warning.severity == Severity::Hold);
            assert!(holds, "{}", &latest[..end]);
        }
    }
}

#[test]
fn variable_wind_covers_every_direction_and_a_gust_the_worse_speed() {
    let risk = |study: Trial| risk_at(&study, -2000.0, 1500.0);
    let circle = risk(standing(300.0).with("toxic.zone=circle; wind.speed=8 kt"));
    assert_near(risk(observed("XXAA 201200Z VRB08KT=")), circle, 1e-3);
    assert_near(risk(observed("XXAA 201200Z VRB03G08KT=")), circle, 1e-3);
    let varying = risk(observed("XXAA 201200Z 02008KT 310V050="));
    for from in [310, 323, 0, 50] {
        assert!(
            varying
                >= risk(standing(300.0).with(&format!("wind.speed=8 kt; wind.from={from} deg")))
        );
    }
    let puff =
        observed("XXAA 201200Z 18006G20KT=").with("toxic.zone=puff; toxic.mixture_ratio=2.6");
    assert_eq!(puff.metrics().wind.unwrap().to_string(), "180/6 kt");
}

fn rose(table: &str) -> Trial<'static> {
    standing(300.0).with("wind.rose=rose.csv").file("rose.csv", table)
}

#[test]
fn a_weighted_rose_is_the_mean_of_its_winds_and_an_envelope_holds_them_all() {
    let table = rose("from,speed [m/s],frequency [%]\nS,4,75\nW,8,25\nN,30,0\n");
    let record = rose(
        "time,from,speed [m/s]\n2027-01-01,180,4\n2027-01-02,270,8\n2027-01-03,180,4\n2027-01-04,M,M\n2027-01-05,180,4\n",
    );
    assert!(warns(&record.metrics(), "1 of 5 wind records"));
    for (x, y) in [(2500.0, 0.0), (0.0, 3500.0), (1000.0, 1000.0)] {
        let each = |sector: u32| {
            let measured = standing(300.0).set(format!("wind.resolution={sector} deg"));
            ["", "wind.from=270 deg; wind.speed=8 m/s"]
                .map(|wind| risk_at(&measured.clone().with(wind), x, y))
        };
        // The table's three points are 90 deg apart; the record's two are rounded to 10 deg.
        for (rose, [south, west]) in [(&table, each(90)), (&record, each(10))] {
            assert_near(risk_at(rose, x, y), 0.75 * south + 0.25 * west, 1e-9);
        }
        let [south, west] = each(90);
        assert!(risk_at(&table.clone().with("wind.combine=envelope"), x, y) >= south.max(west));
    }
    assert!(risk_at(&table.with("wind.combine=envelope"), -2500.0, -2500.0) < 1e-12);
}

#[test]
fn a_rose_must_sum_to_one() {
    assert_refused(&rose("from,speed [m/s],frequency\nS,4,0.5\nW,8,0.3\n"), "sum to 0.8, not 1");
    assert!(warns(
        &rose("from,speed [m/s],frequency\nS,4,0.5\nW,8,0.49\n").metrics(),
        "sum to 0.99"
    ));
}

#[test]
fn every_wind_of_a_large_rose_counts_and_its_danger_area_is_not_low() {
    let rows: String = (0..72).map(|index| format!("{},4,{}\n", 5 * index, 1.0 / 72.0)).collect();
    let study = rose(&format!("from,speed [m/s],frequency\n{rows}"));
    let each = (0..72).map(|index| {
        risk_at(
            &standing(300.0).with(&format!("wind.from={} deg; wind.resolution=5 deg", 5 * index)),
            3000.0,
            0.0,
        )
    });
    assert_near(risk_at(&study, 3000.0, 0.0), each.sum::<f64>() / 72.0, 1e-9);
    let outcome = study.tables();
    let radius = (metric(&outcome, "danger_area") / std::f64::consts::PI).sqrt();
    assert!(risk_at(&study, 0.99 * radius, 0.0) > 1e-6 && risk_at(&study, radius, 0.0) < 1e-6);
}

#[test]
fn a_swept_zone_holds_the_zone_of_every_wind_in_its_sector_and_no_more() {
    for zone in
        ["toxic.zone=half-ellipse", "toxic.zone=puff; toxic.mixture_ratio=2.6; wind.stability=D"]
    {
        let study = standing(1.0).with(zone);
        let inside = |study: &Trial, range: f64, degrees: f64| {
            let (sin, cos) = degrees.to_radians().sin_cos();
            risk_at(study, range * cos, range * sin) > 0.5
        };
        let swept = study.clone().with("wind.resolution=40 deg");
        for range in [500.0, 1500.0, 2200.0, 3900.0] {
            for off in [0.0, 1.0, 4.0, 15.0, 40.0, 150.0] {
                let expected = inside(&study, range, off);
                assert_eq!(
                    [20.0 + off, -20.0 - off].map(|at| inside(&swept, range, at)),
                    [expected; 2],
                    "{zone} {range} {off}"
                );
            }
            assert_eq!(inside(&swept, range, 7.0), inside(&study, range, 0.0));
        }
    }
}
