//! Times launches from a trajectory: the example, a small study, and large catalogues.

use std::fmt::Write;

use crate::bench::Bench;
use crate::{Options, first_number, inputs, ratio};

/// Explosions and turns with the same pieces, on a flight of `seconds`.
fn study(seconds: u32) -> String {
    format!(
        r#"model = "launch"
site = {{ latitude = "28.49 deg", longitude = "-80.58 deg", azimuth = "110 deg" }}
vehicle = {{ failure_probability = 0.02, stage_time = "{seconds} s" }}
trajectory = {{ file = "flight.csv", position_error = "50 m", speed_error = "3 m/s" }}
aloft = {{ file = "winds.csv", error = "3 m/s" }}
failure.explosion = {{ share = 0.4, debris = "pieces.csv" }}
failure.turn = {{ share = 0.6, debris = "pieces.csv", turn = {{ angle = "45 deg", duration = "5 s", acceleration = "20 m/s^2" }} }}
population.file = "places.csv"
"#
    )
}

/// A climb that is at 50 km after 120 s, and levels out at 180 km and 6 km/s after 500 s.
fn trajectory(seconds: u32) -> String {
    let mut text = "time [s],downrange [km],altitude [km]\n".to_owned();
    for time in (0..=seconds).map(f64::from) {
        let altitude = 180.0 * (1.0 - (-(time / 200.0).powf(2.2)).exp());
        writeln!(text, "{time},{},{altitude}", 0.0064 * time.powi(4) / (time * time + 1.5e4))
            .expect("room");
    }
    text
}

/// `count` classes from light skin to engines, each with a threefold range of beta.
fn pieces(count: u32) -> String {
    let mut text = "count,mass [kg],area [m^2],beta [kg/m^2],imparted_speed [m/s]\n".to_owned();
    for weight in (0..count).map(|class| f64::from(class) / f64::from(count - 1)) {
        let beta = 15.0 * 40_f64.powf(weight);
        writeln!(
            text,
            "{:.0},{},0.1,{beta:.0}-{:.0},{:.0}",
            6000.0 / beta,
            beta / 10.0,
            3.0 * beta,
            150.0 - 120.0 * weight
        )
        .expect("room");
    }
    text
}

pub fn time(bench: &Bench, options: &Options) {
    bench.time("run debris-fall", &["run", "debris-fall"]);
    bench.time("run launch-flight", &["run", "launch-flight"]);
    bench.write(
        "winds.csv",
        "altitude [m],from [deg],speed [m/s]\n0,60,4\n11000,310,38\n22000,90,6\n60000,90,15\n",
    );
    let run = |classes: u32, seconds: u32, places: u32| {
        bench.write("flight.toml", &study(seconds)).write("flight.csv", &trajectory(seconds));
        bench.write("pieces.csv", &pieces(classes)).write("places.csv", &inputs::places(places));
        bench
            .time(
                &format!("{classes} classes, {seconds} s, {places} places"),
                &["run", "flight.toml"],
            )
            .seconds
    };
    let small = run(4, 120, 30);
    if let Some(command) = &options.fall_baseline {
        ratio("  thousand falls of the baseline in that time", small * first_number(command) / 1e3);
    }
    let large = run(25, 500, 100_000);
    ratio("  26 times the classes by seconds, times the time", large / small);
    ratio("  four times the classes, times the time", run(100, 500, 100_000) / large);
}
