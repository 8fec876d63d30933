//! The nominal flight: where the vehicle is at each time, how it moves, and what it has on board.

mod checks;
mod table;
mod track;
mod webcast;

use std::sync::Arc;

use glam::DVec3;
use standoff_core::files::InputFile;
use standoff_core::geo::SiteFrame;
use standoff_core::outcome::Warning;
use standoff_core::schema::Declaration;
use standoff_core::units::{Length, Speed, Time};
use standoff_core::{All, Inputs, Outcome, Param, Result, declare};

use crate::codes::trajectory::ASSUMED_DISPERSION;
use crate::earth;
use crate::features::is_json;
use crate::site::{ELEVATION, Site};

pub const FILE: Param<InputFile> = Param::new(
    "trajectory.file",
    "The nominal flight, for the modes that have `debris`: a table, the export of OpenRocket, RocketPy or RASAero, or a webcast's telemetry",
)
.table("trajectory.columns", table::COLUMNS);
const POSITION_ERROR: Param<Length> = Param::new(
    "trajectory.position_error",
    "The standard deviation of the position at a failure, along each axis. The default is assumed, and is a doubt",
)
.at_least("0 m")
.at_most("100 km")
.default("50 m");
const SPEED_ERROR: Param<Speed> = Param::new("trajectory.speed_error", "The same for the velocity")
    .at_least("0 m/s")
    .at_most("2 km/s")
    .default("3 m/s");

pub fn parameters() -> Vec<Declaration> {
    declare![FILE, POSITION_ERROR, SPEED_ERROR]
}

/// The standard deviations of a state, along each axis.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dispersion {
    pub position: Length,
    pub speed: Speed,
}

impl Dispersion {
    /// That of the trajectory.
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let (position, speed) = (inputs.get(&POSITION_ERROR), inputs.get(&SPEED_ERROR)).all()?;
        if !inputs.is_given(&POSITION_ERROR) || !inputs.is_given(&SPEED_ERROR) {
            let text = format!(
                "The vehicle is taken to keep within {position} and {speed} of its trajectory"
            );
            inputs.raise(ASSUMED_DISPERSION.warning(text));
        }
        Ok(Self { position, speed })
    }
}

/// The vehicle at one time from lift-off: Earth-fixed, and in bare SI units.
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub time: f64,
    pub position: DVec3,
    pub velocity: DVec3,
    pub propellant: f64,
}

#[derive(Debug, Default)]
pub struct Trajectory {
    /// One or more, in order of time.
    states: Vec<State>,
    /// Whether its file gives the propellant.
    pub has_propellant: bool,
    /// The same text for the same trajectory.
    pub fingerprint: String,
    warnings: Vec<Warning>,
    assumptions: Vec<String>,
}

impl Trajectory {
    /// One state, which holds at every time.
    pub fn of_state(state: State) -> Self {
        Self { states: vec![state], ..Self::default() }
    }

    pub fn read(inputs: &Inputs, site: &Site) -> Result<Arc<Self>> {
        let (file, mapping, ground) =
            (inputs.get(&FILE), inputs.mapping(&FILE), inputs.get(&ELEVATION)).all()?;
        let frame: SiteFrame = site.plane().frame().ok_or_else(|| {
            let problem = inputs.problem(&FILE, "a trajectory needs the site's place on the Earth");
            problem.help("add site.latitude and site.longitude")
        })?;
        let fingerprint = format!("{} {frame:?} {ground:?}", mapping.fingerprint(&file));
        inputs.cached(&fingerprint, || {
            let track = if is_json(&file) {
                webcast::read(&file, &mapping)
            } else {
                table::read(&file, mapping)
            }?;
            Ok(Self {
                fingerprint: fingerprint.clone(),
                ..track.into_trajectory(&file, frame, ground)?
            })
        })
    }

    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// The time of its last row.
    pub fn end(&self) -> Time {
        Time::from_si(self.states[self.states.len() - 1].time)
    }

    /// The state `seconds` into flight: linear between rows, and held beyond the ends.
    pub fn at(&self, seconds: f64) -> State {
        let next = self.states.partition_point(|state| state.time <= seconds);
        let before = self.states[next.saturating_sub(1)];
        let Some(after) = self.states.get(next).filter(|_| next > 0) else { return before };
        let along = (seconds - before.time) / (after.time - before.time);
        State {
            time: seconds,
            position: before.position.lerp(after.position, along),
            velocity: before.velocity.lerp(after.velocity, along),
            propellant: before.propellant + (after.propellant - before.propellant) * along,
        }
    }

    /// Its states up to `end`, and then the state at that time.
    pub fn until(&self, end: Time) -> impl Iterator<Item = State> {
        let earlier = self.states.iter().copied().take_while(move |state| state.time < end.si());
        earlier.chain([self.at(end.si())])
    }

    /// The greatest height that it reaches by `end`.
    pub fn highest(&self, end: Time) -> Length {
        let heights = self.until(end).map(|state| earth::height(state.position));
        Length::from_si(heights.fold(f64::NEG_INFINITY, f64::max))
    }

    /// Adds the warnings and the assumptions of its file.
    pub fn report(&self, outcome: &mut Outcome) {
        self.warnings.iter().for_each(|warning| outcome.raise(warning.clone()));
        self.assumptions.iter().for_each(|assumption| outcome.assume(assumption));
    }
}
