//! The orbit and the dates. Each environment reads only what it needs of them.

use jiff::Timestamp;
use jiff::tz::Offset;
use standoff_core::schema::Declaration;
use standoff_core::units::{Angle, Length, Time};
use standoff_core::{Inputs, Param, Result, declare};

pub const ALTITUDE: Param<Length> = Param::new("mission.altitude", "Height of the circular orbit")
    .at_least("100 km")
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
    declare![ALTITUDE, INCLINATION, START, DURATION]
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
