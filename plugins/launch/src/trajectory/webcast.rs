//! Telemetry that was read from a launch's webcast and analysed: a JSON object of lists, in one
//! plane, with distances in km and speeds in m/s.

use serde_json::Value;
use standoff_core::files::InputFile;
use standoff_core::table::Mapping;
use standoff_core::units::{KM, Length, METRE_PER_SECOND, SECOND, Speed};
use standoff_core::{All, Problem, Result};

use super::track::{Datum, GroundTrack, Track, Velocities};

/// The webcast rounds the altitude to 100 m, so until the vehicle is this high its analysis may
/// read the climb as level flight.
const VERTICAL_RISE: Length = Length::from_si(200.0);

pub fn read(file: &InputFile, mapping: &Mapping) -> Result<Track> {
    let name = file.name();
    let json: Value = serde_json::from_str(&file.text()).map_err(|error| {
        let problem =
            file.problem_on_line(error.line().max(1), "this is not one whole JSON object");
        problem.help("use the analysed telemetry, or a table")
    })?;
    let count = json["time"].as_array().map_or(0, Vec::len);
    let list = |key: &str| -> Result<Vec<f64>> {
        let numbers = json[key]
            .as_array()
            .and_then(|all| all.iter().map(Value::as_f64).collect::<Option<Vec<_>>>());
        let problem =
            Problem::new(format!("{name} has no list `{key}` with a number for each time"));
        let help = "use the analysed telemetry, which has time, altitude, downrange_distance, velocity, velocity_x and velocity_y";
        Ok(numbers.filter(|all| all.len() == count && count > 0).ok_or(problem.help(help))?)
    };
    let times = list("time")?;
    let (altitudes, mut downrange, speeds, mut level, mut up) = (
        list("altitude"),
        list("downrange_distance"),
        list("velocity"),
        list("velocity_x"),
        list("velocity_y"),
    )
        .all()?;
    if let Some(pair) = times.windows(2).find(|pair| pair[1] < pair[0]) {
        let problem = Problem::new(format!(
            "in {name}, times are out of order: {} s follows {} s",
            pair[1], pair[0]
        ));
        return Err(problem.help("each time must be later than the last").into());
    }

    let rising =
        altitudes.iter().take_while(|km| (**km - altitudes[0]) * KM < VERTICAL_RISE).count();
    let drift = downrange[rising.min(count - 1)];
    downrange.iter_mut().for_each(|km| *km -= drift);
    downrange[..rising].fill(0.0);
    level[..rising].fill(0.0);
    up[..rising].copy_from_slice(&speeds[..rising]);

    let velocity =
        |(level, up): (f64, f64)| [level * METRE_PER_SECOND, Speed::ZERO, up * METRE_PER_SECOND];
    Ok(Track {
        lines: Vec::new(),
        times: times.into_iter().map(|seconds| seconds * SECOND).collect(),
        ground: GroundTrack::Flight(
            downrange.into_iter().map(|km| [km * KM, Length::ZERO]).collect(),
        ),
        altitudes: altitudes.into_iter().map(|km| km * KM).collect(),
        datum: Datum::Pad,
        velocities: Velocities::Flight(level.into_iter().zip(up).map(velocity).collect()),
        propellant: None,
        warnings: mapping.mapped_columns().map(|column| mapping.unused(column, file)).collect(),
        assumptions: vec![format!(
            "The flight of {} is in one plane, along site.azimuth, and straight up for its first {VERTICAL_RISE}.",
            file.short_name()
        )],
    })
}
