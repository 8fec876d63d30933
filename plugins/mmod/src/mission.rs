//! The orbit and the dates. Each environment reads only what it needs of them.

use jiff::Timestamp;
use jiff::tz::Offset;
use standoff_core::schema::Declaration;
use standoff_core::units::{Angle, KM, Length, Time};
use standoff_core::{Inputs, Param, Result, choice, declare};

choice! {
    /// What a mission orbits, or stands on.
    pub enum Body {
        /// The Earth.
        Earth = "earth",
        /// The Moon.
        Moon = "moon",
    }
}

/// The top of low orbit.
pub const LOW_ORBIT: Length = KM.times(2000.0);

pub const BODY: Param<Body> =
    Param::new("mission.body", "What the mission orbits, or stands on").default("earth");
const SURFACE: Param<bool> =
    Param::new("mission.surface", "It stands on level ground on the Moon, with +z up")
        .default("false");
pub const ALTITUDE: Param<Length> =
    Param::new("mission.altitude", "Height of the circular orbit; about the Earth, 100 km or more")
        .at_least("1 km")
        .at_most("2000000 km")
        .unit("km");
pub const INCLINATION: Param<Angle> = Param::new("mission.inclination", "Inclination of the orbit")
    .at_least("0 deg")
    .at_most("180 deg");
pub const START: Param<Timestamp> =
    Param::new("mission.start", "The date on which exposure begins");
pub const DURATION: Param<Time> = Param::new("mission.duration", "How long exposure lasts")
    .above("0 yr")
    .at_most("1000 yr")
    .unit("yr");

pub fn parameters() -> Vec<Declaration> {
    declare![BODY, SURFACE, ALTITUDE, INCLINATION, START, DURATION]
}

pub fn is_on_surface(inputs: &Inputs) -> Result<bool> {
    let is_on_surface = inputs.get(&SURFACE)?;
    if is_on_surface && inputs.get(&BODY)? == Body::Earth {
        let problem =
            inputs.problem(&SURFACE, "the air keeps these particles from the Earth's surface");
        return Err(problem.help("set mission.body = \"moon\"").into());
    }
    if is_on_surface && inputs.is_given(&ALTITUDE) {
        let problem = inputs.problem(&ALTITUDE, "the mission is on the surface too");
        return Err(problem.help("remove this key or mission.surface").into());
    }
    Ok(is_on_surface)
}

/// The height of the orbit, or 0 on the surface.
pub fn altitude(inputs: &Inputs) -> Result<Length> {
    if is_on_surface(inputs)? {
        return Ok(Length::ZERO);
    }
    let altitude = inputs.get(&ALTITUDE)?;
    if altitude < 100.0 * KM && inputs.get(&BODY)? == Body::Earth {
        let problem =
            inputs.problem(&ALTITUDE, "an orbit of the Earth must be at least 100 km high");
        return Err(problem.help("check its unit, or set mission.body = \"moon\"").into());
    }
    Ok(altitude)
}

/// The height of the orbit, for an environment that does not need it.
pub fn optional_altitude(inputs: &Inputs) -> Result<Option<Length>> {
    (inputs.is_given(&ALTITUDE) || is_on_surface(inputs)?).then(|| altitude(inputs)).transpose()
}

/// The start as a year with a fraction: noon on 2 July 2001 is 2001.5.
pub fn start_year(inputs: &Inputs) -> Result<f64> {
    let start = Offset::UTC.to_datetime(inputs.get(&START)?);
    if !(1970..=2200).contains(&start.year()) {
        let problem = inputs.problem(&START, "the debris model has no meaning at this date");
        return Err(problem.help("give a year from 1970 to 2200").into());
    }
    let hours = f64::from(start.hour()) + f64::from(start.minute()) / 60.0;
    let days = f64::from(start.day_of_year() - 1) + hours / 24.0;
    Ok(f64::from(start.year()) + days / f64::from(start.days_in_year()))
}
