//! The break-ups whose pieces are flown from the trajectory: modes of failure, and planned impacts.

use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::schema::Declaration;
use standoff_core::units::{Acceleration, Angle, Length, Speed, Time};
use standoff_core::{All, Inputs, Param, Result, declare};

use super::stages::Stages;
use crate::catalogue::{COLUMNS, Catalogue};
use crate::scatter::Turn;
use crate::trajectory::Dispersion;

pub const DEBRIS: Param<InputFile> = Param::new(
    "failure.*.debris",
    "The classes of pieces into which the vehicle breaks, which are flown from the trajectory; instead of impacts",
)
.table("failure.*.debris_columns", COLUMNS)
.optional();
const STAGE: Param<String> = Param::new(
    "failure.*.stage",
    "The stage in which a mode with debris happens; without it, all of them",
)
.optional();
const START: Param<Time> =
    Param::new("failure.*.start", "The time from which it happens, if that is later")
        .at_least("0 s")
        .optional();
const END: Param<Time> =
    Param::new("failure.*.end", "The time until which it does, if that is earlier")
        .above("0 s")
        .optional();
const TURN_ANGLE: Param<Angle> = Param::new(
    "failure.*.turn.angle",
    "The greatest angle by which the vehicle turns from its velocity before it breaks up",
)
.above("0 deg")
.at_most("180 deg");
const TURN_DURATION: Param<Time> =
    Param::new("failure.*.turn.duration", "How long it flies astray; 14 CFR 420 uses 4 s")
        .above("0 s")
        .at_most("2 min");
const TURN_ACCELERATION: Param<Acceleration> = Param::new(
    "failure.*.turn.acceleration",
    "The acceleration that is misdirected: thrust over mass",
)
.above("0 m/s^2")
.at_most("1000 m/s^2");
pub const PLANNED_TIME: Param<Time> = Param::new(
    "planned.*.time",
    "When something is dropped in a normal flight, such as a spent stage",
)
.at_least("0 s");
const PLANNED_DEBRIS: Param<InputFile> = Param::new("planned.*.debris", "Its classes of pieces")
    .table("planned.*.debris_columns", COLUMNS);
const PLANNED_POSITION_ERROR: Param<Length> =
    Param::new("planned.*.position_error", "In place of trajectory.position_error")
        .at_least("0 m")
        .at_most("100 km")
        .optional();
const PLANNED_SPEED_ERROR: Param<Speed> =
    Param::new("planned.*.speed_error", "In place of trajectory.speed_error")
        .at_least("0 m/s")
        .at_most("2 km/s")
        .optional();

pub fn parameters() -> Vec<Declaration> {
    declare![
        DEBRIS,
        STAGE,
        START,
        END,
        TURN_ANGLE,
        TURN_DURATION,
        TURN_ACCELERATION,
        PLANNED_TIME,
        PLANNED_DEBRIS,
        PLANNED_POSITION_ERROR,
        PLANNED_SPEED_ERROR,
    ]
}

/// Why pieces fall.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// This share of the failures within its times.
    Failure { share: f64 },
    /// It happens in every flight.
    Planned,
}

#[derive(Clone, Debug)]
pub struct Breakup {
    pub name: String,
    pub cause: Cause,
    /// The first and the last time at which it may happen.
    pub times: [Time; 2],
    pub catalogue: Arc<Catalogue>,
    pub dispersion: Dispersion,
    pub turn: Option<Turn>,
}

impl Breakup {
    /// Reads a mode of failure that has `debris`.
    pub fn read_failure(inputs: &Inputs, share: Result<f64>, stages: &Stages) -> Result<Self> {
        let turn = inputs.has_section("failure.*.turn").then(|| {
            let (angle, duration, acceleration) = (
                inputs.get(&TURN_ANGLE),
                inputs.get(&TURN_DURATION),
                inputs.get(&TURN_ACCELERATION),
            )
                .all()?;
            Ok(Turn { angle: angle.si(), duration: duration.si(), acceleration: acceleration.si() })
        });
        let (share, catalogue, dispersion, turn, stage, start, end) = (
            share,
            Catalogue::read(inputs, &DEBRIS),
            Dispersion::read(&inputs.top()),
            turn.transpose(),
            stages.named_by(inputs, &STAGE),
            inputs.optional(&START),
            inputs.optional(&END),
        )
            .all()?;
        let [first, last] =
            stage.map_or([Time::ZERO, stages.end()], |stage| [stage.start, stage.end]);
        let times = [first.max(start.unwrap_or(first)), last.min(end.unwrap_or(last))];
        if times[1] <= times[0] {
            let problem = inputs.problem(
                &START,
                format!("the mode has no time within its stage, {first} to {last}"),
            );
            return Err(problem.help("start and end count from lift-off").into());
        }
        let name = inputs.name().to_owned();
        Ok(Self { name, cause: Cause::Failure { share }, times, catalogue, dispersion, turn })
    }

    pub fn read_planned(inputs: &Inputs) -> Result<Self> {
        let (time, catalogue, usual, position, speed) = (
            inputs.get(&PLANNED_TIME),
            Catalogue::read(inputs, &PLANNED_DEBRIS),
            Dispersion::read(&inputs.top()),
            inputs.optional(&PLANNED_POSITION_ERROR),
            inputs.optional(&PLANNED_SPEED_ERROR),
        )
            .all()?;
        Ok(Self {
            name: inputs.name().to_owned(),
            cause: Cause::Planned,
            times: [time; 2],
            catalogue,
            dispersion: Dispersion {
                position: position.unwrap_or(usual.position),
                speed: speed.unwrap_or(usual.speed),
            },
            turn: None,
        })
    }

    /// The seconds from the failure to the break-up.
    pub fn delay(&self) -> f64 {
        self.turn.map_or(0.0, |turn| turn.duration)
    }

    /// The whole seconds of flight in which it may happen.
    pub fn seconds(&self) -> std::ops::Range<u32> {
        let first = self.times[0].si() as u32;
        first..(self.times[1].si().ceil() as u32).max(first + 1)
    }
}
