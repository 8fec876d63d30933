//! Studies of flown pieces to start from.

use standoff_core::{Outcome, Trial};
use standoff_launch::{DebrisFall, Launch};

pub const PIECES: &str = "name,count,mass [kg],area [m^2],beta [kg/m^2],imparted_speed [m/s]";
pub const WINDS: &str = "altitude [m],from [deg],speed [m/s]";

/// A piece of beta 10 that is dropped from 3 km, through the sounding in `air`.
pub fn dropped(air: impl AsRef<[u8]>) -> Trial<'static> {
    let study = r#"
        debris.file = "pieces.csv"
        aloft = { file = "air", error = "0 m/s" }
        map.cells = 2
        [breakup]
        latitude = "28.5 deg"
        longitude = "-80.5 deg"
        altitude = "3 km"
        east_speed = "0 m/s"
        north_speed = "0 m/s"
        up_speed = "0 m/s"
    "#;
    Trial::new(&DebrisFall, study)
        .file("pieces.csv", format!("{PIECES}\npiece,1,1,0.1,10,0\n"))
        .file("air", air)
}

/// A figure of the class `piece`, in SI.
pub fn of_piece(outcome: &Outcome, column: &str) -> f64 {
    number(outcome, "fragments", "piece", column)
}

/// A number of a table, in SI.
pub fn number(outcome: &Outcome, table: &str, row: &str, column: &str) -> f64 {
    let table = outcome.table(table).unwrap();
    match table.row(row).unwrap()[table.position(column).unwrap()] {
        standoff_core::outcome::Cell::Number(number) => number,
        ref other => panic!("{other:?}"),
    }
}

/// The distance downrange and the height, `seconds` into the flight of [`flying`].
pub fn nominal(seconds: f64) -> [f64; 2] {
    [seconds.powi(3) / 15.0, 5.0 * seconds * seconds]
}

/// A row of `text` for each second of that flight, up to `end`.
pub fn rows(end: u32, text: impl Fn(f64, [f64; 2]) -> String) -> String {
    (0..=end).map(f64::from).map(|time| text(time, nominal(time)) + "\n").collect()
}

/// A flight of 30 s due east in calm air, whose every failure is an explosion. One person is 2 km downrange.
pub fn flying() -> Trial<'static> {
    let study = r#"
        site = { latitude = "28.5 deg", longitude = "-80.5 deg", azimuth = "90 deg" }
        vehicle = { failure_probability = 0.01, stage_time = "30 s" }
        trajectory = { file = "flight.csv", position_error = "50 m", speed_error = "3 m/s" }
        failure.any = { share = 1, debris = "pieces.csv" }
        aloft.file = "air"
        population.file = "places.csv"
    "#;
    let flight = rows(30, |time, [downrange, height]| format!("{time},{downrange},{height}"));
    Trial::new(&Launch, study)
        .file("flight.csv", format!("time [s],downrange [m],altitude [m]\n{flight}"))
        .file("pieces.csv", format!("{PIECES}\npiece,10,20,0.1,200,20\n"))
        .file("air", format!("{WINDS}\n0,0,0\n20000,0,0\n"))
        .file(
            "places.csv",
            "name,downrange [m],crossrange [m],population,radius [m]\nFarm,2000,0,1,0\n",
        )
}

/// The codes of the doubts that have no bad case, and so forbid a GO.
pub fn doubts(outcome: &Outcome) -> String {
    let standing = outcome.warnings.iter().filter(|one| one.is_doubt() && !one.is_bounded_doubt());
    standing.map(|one| one.code.as_str()).collect::<Vec<_>>().join(" ")
}
