//! The signs that a trajectory is not the flight from this site, or was not read as it was meant.

use standoff_core::geo::SiteFrame;
use standoff_core::outcome::Warning;
use standoff_core::units::{Angle, DEGREE};

use super::State;
use crate::codes::flight::PROPELLANT_RISES;
use crate::codes::trajectory::OFF_AZIMUTH;
use crate::earth::{self, Projection};

/// The first row is within this many metres of the pad, and this many seconds of lift-off.
const FARTHEST_START: f64 = 500.0;
const LATEST_START: f64 = 1.0;

/// A trajectory that stays within this many metres of the pad may go any way, as the wind takes it.
const DRIFT: f64 = 2000.0;

/// A vehicle rises by at least this many metres.
const LEAST_RISE: f64 = 20.0;

/// It may end this many metres below its start: from the highest pad down to the sea.
const DEEPEST: f64 = 7000.0;

/// In m/s. Anything faster leaves the Earth.
const FASTEST: f64 = 12e3;

/// Velocities are compared with positions over at least this many seconds, to smooth their rounding.
const WINDOW: f64 = 4.0;

/// They may differ by this many m/s, and by this share of the speed. Telemetry that is read from a
/// webcast differs by 5 %, and a velocity in an inertial frame by 400 m/s on the pad.
const SPEED_SLACK: f64 = 10.0;
const SHARE_SLACK: f64 = 0.07;

/// What is wrong at one state.
pub struct Fault {
    pub index: usize,
    pub cause: String,
    pub fix: &'static str,
}

pub fn first_fault(states: &[State], frame: SiteFrame) -> Option<Fault> {
    start(&states[0], frame).or_else(|| extent(states)).or_else(|| contradiction(states))
}

fn start(first: &State, frame: SiteFrame) -> Option<Fault> {
    let distance = Projection::new(frame).ground_below(first.position).to_vec2().length();
    let fault = |cause, fix| Some(Fault { index: 0, cause, fix });
    if distance > FARTHEST_START {
        fault(
            format!("the trajectory starts {:.1} km from the site", distance / 1e3),
            "correct the site or the file; south and west are negative",
        )
    } else if first.time > LATEST_START {
        fault(
            format!("the trajectory starts at {} s, and not at lift-off", first.time),
            "give it from the pad, with lift-off at 0 s",
        )
    } else {
        None
    }
}

fn extent(states: &[State]) -> Option<Fault> {
    let rise = |state: &State| earth::height(state.position) - earth::height(states[0].position);
    let is_wild = |state: &State| {
        state.velocity.length() > FASTEST || !state.velocity.is_finite() || rise(state) < -DEEPEST
    };
    let fix = "check the units and the signs of the columns; altitude is positive upwards";
    if let Some(index) = states.iter().position(is_wild) {
        return Some(Fault {
            index,
            cause: "no vehicle is so fast, or so deep in the ground".to_owned(),
            fix,
        });
    }
    let cause = "the trajectory never leaves the ground".to_owned();
    states.iter().all(|state| rise(state) < LEAST_RISE).then_some(Fault {
        index: states.len() - 1,
        cause,
        fix,
    })
}

/// The first window in which the velocities do not add up to the change of position.
fn contradiction(states: &[State]) -> Option<Fault> {
    let mut start = 0;
    for index in 1..states.len() {
        let window = &states[start..=index];
        let seconds = states[index].time - states[start].time;
        if seconds < WINDOW && index + 1 < states.len() {
            continue;
        }
        let step = |pair: &[State]| {
            pair[0].velocity.midpoint(pair[1].velocity) * (pair[1].time - pair[0].time)
        };
        let by_velocity = window.windows(2).map(step).sum::<glam::DVec3>() / seconds;
        let by_position = (states[index].position - states[start].position) / seconds;
        // Between two rows the velocity need not be linear, as when an engine stops.
        let changes = window.windows(2).map(|pair| pair[0].velocity.distance(pair[1].velocity));
        let slack =
            SPEED_SLACK + SHARE_SLACK * by_position.length() + changes.fold(0.0, f64::max) / 3.0;
        let difference = by_velocity.distance(by_position);
        if difference > slack {
            let cause = format!(
                "the velocity contradicts the positions by {difference:.0} m/s: it is {:.0} m/s, and they move at {:.0} m/s",
                by_velocity.length(),
                by_position.length()
            );
            let fix = "give the velocity over the ground, and check its units and its axes; or leave it out";
            return Some(Fault { index, cause, fix });
        }
        start = index;
    }
    None
}

pub fn rising_propellant(states: &[State], name: &str) -> Option<Warning> {
    let rises = states[states.len() - 1].propellant > states[0].propellant;
    rises.then(|| PROPELLANT_RISES.warning(format!("In {name} the propellant rises with time")))
}

/// A doubt if the flight, once it is well away, is not going along the azimuth.
pub fn off_azimuth(states: &[State], frame: SiteFrame, name: &str) -> Option<Warning> {
    // A dog-leg may turn the flight later on, so it is judged by this distance at the latest.
    const WELL_AWAY: f64 = 20e3;
    let projection = Projection::new(frame);
    let mut offsets = states.iter().map(|state| projection.ground_below(state.position).to_vec2());
    let farthest = offsets.clone().max_by(|a, b| a.hypot2().total_cmp(&b.hypot2()));
    let way = offsets.find(|offset| offset.length() > WELL_AWAY).or(farthest)?;
    (way.length() > DRIFT && way.y.abs() > way.x).then(|| {
        let [flown, given] = [frame.azimuth + Angle::from_si(way.atan2()), frame.azimuth]
            .map(|it| it.wrapped().to(DEGREE));
        OFF_AZIMUTH.warning(format!(
            "{name} flies towards {flown:.0} deg, and site.azimuth is {given:.0} deg"
        ))
    })
}
