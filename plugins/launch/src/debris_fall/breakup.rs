//! The state of a vehicle as it breaks up.

use glam::DVec3;
use jiff::Timestamp;
use standoff_core::geo::{Latitude, Longitude, Position, SiteFrame};
use standoff_core::schema::{Declaration, Role};
use standoff_core::units::{Angle, Length, Speed};
use standoff_core::{All, Inputs, Param, Result, declare};

use crate::earth::{earth_fixed, east_north_up};
use crate::site::Site;
use crate::trajectory::{Dispersion, State};

const LATITUDE: Param<Latitude> =
    Param::new("breakup.latitude", "The latitude of the break-up, on WGS-84");
const LONGITUDE: Param<Longitude> =
    Param::new("breakup.longitude", "Its longitude; west is negative");
const ALTITUDE: Param<Length> = Param::new("breakup.altitude", "Its height above sea level")
    .at_least("-500 m")
    .at_most("5000 km");
const EAST_SPEED: Param<Speed> =
    Param::new("breakup.east_speed", "The velocity over the ground, towards the east")
        .at_least("-12 km/s")
        .at_most("12 km/s");
const NORTH_SPEED: Param<Speed> =
    Param::new("breakup.north_speed", "Towards the north").at_least("-12 km/s").at_most("12 km/s");
const UP_SPEED: Param<Speed> =
    Param::new("breakup.up_speed", "Upwards").at_least("-12 km/s").at_most("12 km/s");
const SPEED: Param<Speed> = Param::new(
    "breakup.speed",
    "The speed over the ground, with an azimuth and a path angle, instead of those three",
)
.at_least("0 m/s")
.at_most("12 km/s")
.optional();
const AZIMUTH: Param<Angle> =
    Param::new("breakup.azimuth", "Its direction, clockwise from true north")
        .at_least("-360 deg")
        .role(Role::Bearing)
        .at_most("360 deg");
const PATH_ANGLE: Param<Angle> = Param::new("breakup.path_angle", "Its angle above the horizontal")
    .at_least("-90 deg")
    .at_most("90 deg");
const POSITION_ERROR: Param<Length> =
    Param::new("breakup.position_error", "The standard deviation of the position, along each axis")
        .at_least("0 m")
        .at_most("100 km")
        .default("0 m");
const SPEED_ERROR: Param<Speed> = Param::new("breakup.speed_error", "The same for the velocity")
    .at_least("0 m/s")
    .at_most("2 km/s")
    .default("0 m/s");
const TIME: Param<Timestamp> =
    Param::new("breakup.time", "When it happened, so that each level is clear by the clock too")
        .optional();

pub fn parameters() -> Vec<Declaration> {
    declare![
        LATITUDE,
        LONGITUDE,
        ALTITUDE,
        EAST_SPEED,
        NORTH_SPEED,
        UP_SPEED,
        SPEED,
        AZIMUTH,
        PATH_ANGLE,
        POSITION_ERROR,
        SPEED_ERROR,
        TIME
    ]
}

pub struct BreakupState {
    /// About the ground below it, with x along its course.
    pub frame: SiteFrame,
    pub altitude: Length,
    pub state: State,
    pub dispersion: Dispersion,
    pub time: Option<Timestamp>,
}

impl BreakupState {
    pub fn read(inputs: &Inputs, ground: Length) -> Result<Self> {
        let (latitude, longitude, altitude, velocity, position, speed, time) = (
            inputs.get(&LATITUDE),
            inputs.get(&LONGITUDE),
            inputs.get(&ALTITUDE),
            read_velocity(inputs),
            inputs.get(&POSITION_ERROR),
            inputs.get(&SPEED_ERROR),
            inputs.optional(&TIME),
        )
            .all()?;
        if altitude < ground {
            let problem = inputs.problem(&ALTITUDE, format!("it is below the ground, at {ground}"));
            return Err(problem.help("give the height above sea level").into());
        }
        let origin = Position::new(latitude, longitude);
        Ok(Self {
            frame: SiteFrame { origin, azimuth: Angle::from_si(velocity.x.atan2(velocity.y)) },
            altitude,
            state: State {
                time: 0.0,
                position: earth_fixed(origin, altitude.si()),
                velocity: east_north_up(origin) * velocity,
                propellant: 0.0,
            },
            dispersion: Dispersion { position, speed },
            time,
        })
    }

    pub fn site(&self) -> Site {
        Site { azimuth: self.frame.azimuth, origin: Some(self.frame.origin) }
    }
}

/// East, north and up, in m/s.
fn read_velocity(inputs: &Inputs) -> Result<DVec3> {
    let parts = [&EAST_SPEED, &NORTH_SPEED, &UP_SPEED];
    if ![SPEED.path(), AZIMUTH.path(), PATH_ANGLE.path()]
        .iter()
        .any(|path| inputs.has_section(path))
    {
        let (east, north, up) =
            (inputs.get(parts[0]), inputs.get(parts[1]), inputs.get(parts[2])).all()?;
        return Ok(DVec3::new(east.si(), north.si(), up.si()));
    }
    if let Some(part) = parts.into_iter().find(|part| inputs.is_given(*part)) {
        let problem = inputs.problem(part, "the velocity is given twice");
        return Err(problem.help("give its three parts, or speed, azimuth and path_angle").into());
    }
    let (speed, azimuth, climb) =
        (inputs.get(&SPEED), inputs.get(&AZIMUTH), inputs.get(&PATH_ANGLE)).all()?;
    Ok(DVec3::new(climb.cos() * azimuth.sin(), climb.cos() * azimuth.cos(), climb.sin())
        * speed.si())
}
