//! One trajectory in each format, and the ways in which a trajectory goes wrong.

use crate::common::*;
use crate::flown::*;

/// The metres in a degree of longitude at the site.
const DEGREE_EAST: f64 = 97_904.4;

fn risk_from(file: &str, changes: &str) -> f64 {
    let outcome = flying().file("flight.csv", file).with(changes).metrics();
    assert_eq!(doubts(&outcome), "", "{file}");
    metric(&outcome, "max_individual_risk")
}

fn with_velocities(east: impl Fn(f64) -> f64) -> String {
    let rows = rows(30, |t, [x, h]| {
        format!("{t},28.5,{},{h},{},0,{}", x / DEGREE_EAST - 80.5, east(t), 10.0 * t)
    });
    format!(
        "time [s],latitude,longitude,altitude [m],east_speed [m/s],north_speed [m/s],up_speed [m/s]\n{rows}"
    )
}

/// Its first two seconds read as level flight.
fn webcast() -> String {
    let list = |value: &dyn Fn(f64) -> f64| {
        (0..=30).map(|time| value(f64::from(time))).collect::<Vec<_>>()
    };
    let is_misread = |time: f64| time < 2.5;
    serde_json::json!({
        "time": list(&|t| t),
        "altitude": list(&|t| nominal(t)[1] / 1e3),
        "downrange_distance": list(&|t| (nominal(t)[0] + 5.0 * t.min(2.0).powi(2)) / 1e3),
        "velocity": list(&|t| (10.0 * t).hypot(t * t / 5.0)),
        "velocity_x": list(&|t| if is_misread(t) { 10.0 * t } else { t * t / 5.0 }),
        "velocity_y": list(&|t| if is_misread(t) { 0.0 } else { 10.0 * t }),
    })
    .to_string()
}

#[test]
fn every_format_gives_the_same_risk() {
    let plain = metric(&flying().metrics(), "max_individual_risk");
    let openrocket = format!(
        "# Simulation 1 (Up to date)\n# 31 data points written for 8 variables.\n#\n# Time (s),Altitude (m),Position East of launch (m),Position North of launch (m),Lateral distance (m),Latitude (°),Longitude (°),Mach number (\u{200b})\n# Event LAUNCH occurred at t=0 seconds\n{}",
        rows(30, |t, [x, h]| format!(
            "{t},{h},{x},0,{x},45,0,NaN\n# Event APOGEE occurred at t={t} seconds"
        ))
    );
    let rasaero = format!(
        "Time (sec),Stage,Stage Time (sec),Vel-V (ft/sec),Altitude (ft),Distance (ft)\n{}",
        rows(30, |t, [x, h]| format!("{t},S,{t},0,{},{}", h / 0.3048, x / 0.3048))
    );
    let rocketpy = |ground: f64| {
        let rows = rows(30, |t, [x, h]| {
            format!("{t},{x},0,{},{},0,{},1,0,0,0,0,0,0", h + ground, t * t / 5.0, 10.0 * t)
        });
        format!("# Time (s),X (m),Y (m),Z (m),E0,E1,E2,E3,W1 (rad/s),W2 (rad/s),W3 (rad/s)\n{rows}")
    };
    let latlon = format!(
        "FORMAT LATLON METERS\n#Time LonDeg LatDeg AltM\n{}",
        rows(30, |t, [x, h]| format!("{t} {} 28.5 {h}", x / DEGREE_EAST - 80.5))
    );
    for file in [
        &with_velocities(|t| t * t / 5.0),
        &openrocket,
        &rasaero,
        &rocketpy(0.0),
        &latlon,
        &webcast(),
    ] {
        assert_near(risk_from(file, ""), plain, 0.03);
    }
    // RocketPy's heights are above sea level, and OpenRocket's above the pad.
    let high = "site.elevation=1400 m";
    assert_near(risk_from(&rocketpy(1400.0), high), risk_from(&openrocket, high), 0.01);
    assert_eq!(doubts(&flying().file("flight.csv", rocketpy(1400.0)).metrics()), "starts-aloft");
}

#[test]
fn a_trajectory_that_cannot_be_the_flight_is_an_error() {
    let sound = with_velocities(|t| t * t / 5.0);
    let cases = [
        (sound.replace("\n9,", "\n19,"), "", "out of order"),
        (sound.clone(), "site.longitude=-80.52 deg", "from the site"),
        (sound.clone(), "vehicle.stage_time=31 s", "the trajectory ends at 30 s"),
        (with_velocities(|t| t * t / 5.0 + 409.0), "", "contradicts the positions"),
        (with_velocities(|t| -t * t / 5.0), "", "contradicts the positions"),
        (sound.replace("up_speed [m/s]", "up_speed [ft/s]"), "", "contradicts the positions"),
        (
            format!(
                "time [s],downrange [m],altitude [m]\n{}",
                rows(30, |t, [x, h]| format!("{t},{x},{}", -h))
            ),
            "",
            "never leaves",
        ),
        (
            format!(
                "time [s],downrange [m],altitude [m]\n{}",
                rows(30, |t, [x, h]| format!("{},{x},{h}", t + 5.0))
            ),
            "",
            "not at lift-off",
        ),
        ("time [s],downrange [m],altitude [m]\n0,0,0\n".to_owned(), "", "only one time"),
        (webcast().replace("velocity_x", "other"), "", "no list `velocity_x`"),
    ];
    for (file, changes, cause) in cases {
        assert_refused(&flying().file("flight.csv", file).with(changes), cause);
    }
}

#[test]
fn what_a_trajectory_leaves_unsaid_is_a_doubt() {
    assert_eq!(doubts(&flying().with("vehicle.stage_time=15 s").metrics()), "flight-past-stages");
    assert_eq!(doubts(&flying().unset("trajectory.speed_error").metrics()), "assumed-dispersion");
    let sparse = "time [s],downrange [m],altitude [m]\n0,0,0\n30,1800,4500\n";
    assert_eq!(doubts(&flying().file("flight.csv", sparse).metrics()), "sparse-trajectory");
    let backwards = format!(
        "time [s],downrange [m],altitude [m]\n{}",
        rows(30, |t, [x, h]| format!("{t},{},{h}", -2.0 * x))
    );
    assert_eq!(doubts(&flying().file("flight.csv", backwards).metrics()), "off-azimuth");
    let in_grams = PIECES.replace("mass [kg]", "mass [g]") + "\npiece,10,20,0.1,200,20\n";
    assert_eq!(doubts(&flying().file("pieces.csv", in_grams).metrics()), "odd-drag");
    let fuelled = format!(
        "time [s],downrange [m],altitude [m],propellant [t]\n{}",
        rows(30, |t, [x, h]| format!("{t},{x},{h},9"))
    );
    assert_eq!(doubts(&flying().file("flight.csv", fuelled).metrics()), "propellant-ignored");
}
