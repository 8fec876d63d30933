//! One sounding in each format, and the ways in which a sounding goes wrong.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::common::*;
use crate::flown::*;

/// Hectopascals, metres, degrees Celsius, where the wind is from, and knots.
const LEVELS: [[f64; 5]; 4] = [
    [1013.0, 5.0, 25.0, 200.0, 10.0],
    [900.0, 1030.0, 19.0, 240.0, 20.0],
    [700.0, 3130.0, 7.0, 270.0, 40.0],
    [500.0, 5830.0, -9.0, 280.0, 50.0],
];

fn lines(text: impl Fn([f64; 5]) -> String) -> String {
    LEVELS.map(|level| text(level) + "\n").concat()
}

fn wyoming_csv() -> String {
    let rows = lines(|[p, h, t, from, knots]| {
        format!(
            "2027-03-20 12:00:00,-80.5500,28.4700,{p:6.1},{h:5},{t:5.1},{from:3},{:.3}",
            knots * 0.514_444
        )
    });
    format!(
        "time,longitude,latitude,pressure_hPa,geopotential height_m,temperature_C,wind direction_degree,wind speed_m/s\n{rows}"
    )
}

fn wyoming_html() -> String {
    let rows =
        lines(|[p, h, t, from, knots]| format!("{p:7.1}{h:7}{t:7.1}{:21}{from:7}{knots:7}", ""));
    format!(
        "<HTML>\n<H2>74794 XMR Cape Kennedy Observations at 12Z 20 Mar 2027</H2>\n<PRE>\n-----\n   PRES   HGHT   TEMP   DWPT   RELH   MIXR   DRCT   SKNT\n    hPa     m      C      C      %    g/kg    deg   knot\n-----\n 1025.0    -97\n{rows}</PRE><H3>Station information</H3><PRE>\n  Station latitude: 28.47\n  Station longitude: -80.55\n</PRE>\n"
    )
}

/// Its levels are out of order, and one has no height.
fn igra(day: u32) -> String {
    let level = |[p, h, t, from, knots]: [f64; 5]| {
        let height = if p == 900.0 { -9999.0 } else { h };
        format!(
            "20 -9999 {:6}B{height:5}B{:5}B-9999 -9999 {from:5} {:5.0} \n",
            p * 100.0,
            t * 10.0,
            knots * 5.144_44
        )
    };
    format!(
        "#USM00074794 2027 03 {day:02} 12 9999    4 ncdc-gts           284700  -805500\n{}",
        [0, 3, 1, 2].map(|at| level(LEVELS[at])).concat()
    )
}

fn gsd(unit: &str, per_knot: f64) -> String {
    let rows = lines(|[p, h, t, from, knots]| {
        format!("      5{:7}{h:7}{:7}  99999{from:7}{:7.0}", p * 10.0, t * 10.0, knots * per_knot)
    });
    format!(
        "RAOB sounding valid at:\n   RAOB     12     20    MAR   2027\n      1  99999  74794 28.47N 80.55W      5  99999\n      2  99999  99999  99999      8  99999  99999\n      3           XMR                99999     {unit}\n{rows}"
    )
}

fn spc() -> String {
    let rows = lines(|[p, h, t, from, knots]| {
        format!("{p:8.2},{h:10.2},{t:10.2},  -9999.00,{from:10.2},{knots:10.2}")
    });
    format!(
        "%TITLE%\n XMR   270320/1200\n\n   LEVEL  HGHT  TEMP  DWPT  WDIR  WSPD\n------\n%RAW%\n{rows}%END%\n\n----- Parcel Information-----\n"
    )
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_format_gives_the_same_fall_and_the_same_time() {
    let rows = lines(|[p, h, t, from, knots]| format!("{h},{from},{knots},{p},{}", t + 273.15));
    let plain = dropped(format!(
        "altitude [m],from [deg],speed [kt],pressure [hPa],temperature [K]\n{rows}"
    ))
    .tables();
    assert!(of_piece(&plain, "east") > 2000.0 && of_piece(&plain, "north") > 500.0);
    let texts = [
        wyoming_csv(),
        wyoming_html(),
        igra(20),
        gsd("kt", 1.0),
        gsd("ms", 5.144_44),
        spc(),
        spc().replace('\n', "\r\n"),
    ];
    for file in texts.map(String::into_bytes).into_iter().chain([gzipped(&(igra(20) + &igra(19)))])
    {
        let outcome = dropped(&file).tables();
        for column in ["east", "north", "time"] {
            assert_near(of_piece(&outcome, column), of_piece(&plain, column), 0.01);
        }
        assert_eq!(
            (outcome.observations[0].at.to_string(), doubts(&outcome)),
            ("2027-03-20 12:00Z".to_owned(), String::new())
        );
    }
}

#[test]
fn warm_air_is_thinner_than_the_standard() {
    let standard = dropped(format!("{WINDS}\n0,0,0\n9000,0,0\n")).tables();
    let ratio = of_piece(&dropped(spc()).tables(), "time") / of_piece(&standard, "time");
    assert!((0.975..0.99).contains(&ratio), "{ratio}");
}

#[test]
fn a_sounding_that_is_cut_short_or_from_far_away_is_a_doubt() {
    let first_lines =
        |text: String, count: usize| text.split_inclusive('\n').take(count).collect::<String>();
    let cases = [
        (first_lines(wyoming_html(), 11), "short-sounding"),
        (first_lines(igra(20), 4), "short-sounding"),
        (first_lines(gsd("kt", 1.0), 8), "short-sounding"),
        (first_lines(spc(), 9), "short-sounding"),
        (gsd("kt", 1.0).trim_end().to_owned(), "short-sounding"),
        (first_lines(wyoming_csv(), 3), "short-sounding"),
        (format!("{WINDS}\n2000,0,5\n9000,0,5\n"), "short-sounding"),
        (format!("{WINDS}\n0,0,5\n3000,,\n20000,0,5\n"), "short-sounding"),
        (igra(19) + &first_lines(igra(20), 1), "skipped-sounding"),
        (spc() + &spc().replace("270320/1200", "today"), "skipped-sounding"),
        (igra(20).replace("284700", "484700"), "distant-sounding"),
        (gsd("kt", 1.0).replace("80.55W", "80.55E"), "distant-sounding"),
        (wyoming_html().replace("28.47", "35.18"), "distant-sounding"),
        (wyoming_csv().replace("-80.55", "-97.44"), "distant-sounding"),
    ];
    for (file, code) in cases {
        let height = if file.contains(",,") { "9 km" } else { "3 km" };
        assert_eq!(
            doubts(&dropped(&file).set(format!("breakup.altitude={height}")).metrics()),
            code,
            "{file}"
        );
    }
    assert_eq!(doubts(&dropped("").unset("aloft").metrics()), "no-sounding");
    let named = dropped(igra(19) + &first_lines(igra(20), 1)).set("aloft.time='2027-03-19T11:00Z'");
    assert_eq!(doubts(&named.metrics()), "");
    assert_refused(&named.set("aloft.time='2027-03-18T11:00Z'"), "within three hours");
}

#[test]
fn a_sounding_with_no_winds_or_with_impossible_figures_is_an_error() {
    let packed = gzipped(&igra(20));
    assert_refused(&dropped(&packed[..packed.len() - 20]), "cannot unpack");
    let cases = [
        (format!("{WINDS}\n0,,\n9000,,\n"), "fewer than two heights"),
        (format!("{WINDS}\n0,999,5\n9000,0,5\n"), "not the direction"),
        (format!("{WINDS}\n0,0,-9999\n9000,0,5\n"), "no wind aloft"),
        (format!("{WINDS}\n0,0,5\n5000,0,5\n9000,0,5\n0,9,9\n5000,9,9\n"), "out of order"),
        (spc().replace("700.00", "7x0.00"), "not a number"),
        (spc().replace(" 700.00", "  70.00"), "no air at"),
        (gsd("mph", 1.0), "neither `kt` nor `ms`"),
        (wyoming_html().replace("  900.0", " 900.0"), "out of its column"),
    ];
    for (file, cause) in cases {
        assert_refused(&dropped(file), cause);
    }
}

#[test]
fn the_error_is_widened_above_the_top_of_a_sounding() {
    let sigma = |top: u32| {
        let study = dropped(format!("{WINDS}\n0,0,0\n{top},0,0\n"))
            .with("breakup.altitude=40 km; aloft.error=2 m/s");
        of_piece(&study.tables(), "sigma_east")
    };
    assert!(sigma(16_000) > 1.5 * sigma(50_000));
}
