//! The part of a flight that is computed from its trajectory, and not taken from tables of impacts.

use std::sync::Arc;

use standoff_core::units::{Mass, STANDARD_GRAVITY, Speed, Time};
use standoff_core::{Inputs, Outcome, Result, collect_all};

use super::Impact;
use super::breakup::{Breakup, Cause, DEBRIS, PLANNED_TIME};
use super::times::FailureTimes;
use crate::bivariate::{Covariance, Normal};
use crate::codes::trajectory::UNCOVERED;
use crate::earth::{self, Projection};
use crate::trajectory::{self, State, Trajectory};

/// A trajectory may run on for this long past the last break-up, for the sake of its last row.
const SPARE_TIME: Time = Time::from_si(5.0);

/// A vehicle is under thrust if its energy grows by this factor.
const THRUSTING: f64 = 1.05;

/// A break-up is near the ground below this many metres for each cube root of a kilogram of its
/// propellant. That holds the still-air toxic zone, and the 1 psi blast of any yield up to 1.5.
const LOW_EXPLOSION: f64 = 21.0;

/// A piece with propellant that comes down by one normal, and so has a toxic zone and a blast.
#[derive(Clone, Copy, Debug)]
pub struct Landing {
    /// The index of its break-up, and the whole second in which that happens.
    pub breakup: usize,
    pub second: u32,
    pub probability: f64,
    /// Its share of what was on board.
    pub propellant_share: f64,
    pub impact: Impact,
}

/// The pieces with propellant.
#[derive(Debug, Default)]
pub struct Landings {
    /// Those of one break-up are merged over its times, and keep only its first second.
    pub merged: Arc<[Landing]>,
    pub by_second: Arc<[Landing]>,
}

#[derive(Debug)]
pub struct Flown {
    pub trajectory: Arc<Trajectory>,
    pub projection: Projection,
    /// One or more.
    pub breakups: Vec<Breakup>,
    pub(super) times: FailureTimes,
    /// Of any failure.
    pub(super) probability: f64,
}

impl Flown {
    /// An error for each break-up that the trajectory cannot serve.
    pub(super) fn check(&self, inputs: &Inputs) -> Result<()> {
        let end = self.trajectory.end();
        let check = |breakup: &Breakup| {
            let own = inputs.member(&breakup.name);
            let problem = if breakup.times[1] > end + Time::from_si(1e-6) {
                let message = format!(
                    "the trajectory ends at {end}, and `{}` goes on to {}",
                    breakup.name, breakup.times[1]
                );
                let problem = match breakup.cause {
                    Cause::Planned => own.problem(&PLANNED_TIME, message),
                    Cause::Failure { .. } => own.problem(&DEBRIS, message),
                };
                problem.help(
                    "give the trajectory to the end of the stage, and check the unit of its times",
                )
            } else if breakup.catalogue.propellant_share() > 0.0 && !self.trajectory.has_propellant
            {
                let message = format!(
                    "`{}` has a propellant_share, and the trajectory gives no propellant",
                    breakup.name
                );
                inputs.problem(&trajectory::FILE, message).help("add the column `propellant`")
            } else {
                return Ok(());
            };
            Err(problem.into())
        };
        collect_all(self.breakups.iter().map(check)).map(drop)
    }

    /// The probability of `breakup` between two times, in seconds.
    pub fn probability(&self, breakup: &Breakup, from: f64, to: f64) -> f64 {
        let Cause::Failure { share } = breakup.cause else { return 1.0 };
        let from = Time::from_si(from).max(breakup.times[0]);
        let to = Time::from_si(to).min(breakup.times[1]);
        self.probability * share * self.times.share_between(from, to)
    }

    /// The same text for the same pieces from the same states, with the same probabilities.
    pub fn fingerprint(&self) -> String {
        format!(
            "{} {:?} {:?} {:?}",
            self.trajectory.fingerprint, self.breakups, self.times, self.probability
        )
    }

    /// The time of the last break-up.
    pub fn end(&self) -> Time {
        self.breakups
            .iter()
            .map(|one| one.times[1] + Time::from_si(one.delay()))
            .fold(Time::ZERO, Time::max)
    }

    /// The most propellant on board.
    pub fn most_propellant(&self) -> Mass {
        Mass::from_si(
            self.trajectory.states().iter().map(|state| state.propellant).fold(0.0, f64::max),
        )
    }

    /// The propellant that no piece holds, on the `ground` below each break-up that is near it.
    pub fn low_explosions(&self, ground: f64) -> Vec<Landing> {
        let mut landings = Vec::new();
        for (index, breakup) in
            self.breakups.iter().enumerate().filter(|(_, one)| one.cause != Cause::Planned)
        {
            let loose = 1.0 - breakup.catalogue.propellant_share();
            // A turn moves the vehicle by up to this, and by half as much along each axis at one sigma.
            let astray = breakup.turn.map_or(0.0, |turn| {
                turn.acceleration * turn.duration.powi(2) * (turn.angle / 2.0).sin()
            });
            let sigma = breakup.dispersion.position.si().hypot(astray / 2.0).max(1.0);
            for second in breakup.seconds() {
                let start = f64::from(second);
                let state = self.trajectory.at(start + breakup.delay());
                let kilograms = loose * self.trajectory.at(start).propellant;
                if kilograms < 1e-3
                    || earth::height(state.position) - ground - astray
                        > LOW_EXPLOSION * kilograms.cbrt()
                {
                    continue;
                }
                let normal = Normal {
                    mean: self.projection.ground_below(state.position),
                    covariance: Covariance::round(sigma),
                };
                let impact = Impact::of_piece(
                    &normal,
                    Mass::from_si(kilograms),
                    Speed::from_si(state.velocity.length()),
                );
                landings.push(Landing {
                    breakup: index,
                    second,
                    probability: self.probability(breakup, start, start + 1.0),
                    propellant_share: loose,
                    impact,
                });
            }
        }
        landings
    }

    /// Adds what the trajectory's file says, and the flight that comes after the last stage.
    pub(super) fn report(&self, outcome: &mut Outcome) {
        self.trajectory.report(outcome);
        outcome.assume("Pieces are point masses with no lift. None burns up or breaks again.");
        let last_stage_end = self.times.end();
        let is_planned = |one: &Breakup| {
            one.cause == Cause::Planned && one.times[0] > last_stage_end - SPARE_TIME
        };
        let comes_down = self.breakups.iter().any(is_planned);
        let covered = self.end().max(last_stage_end) + SPARE_TIME;
        let energy = |state: &State| {
            let rise =
                earth::height(state.position) - earth::height(self.trajectory.states()[0].position);
            state.velocity.length_squared() / 2.0
                + STANDARD_GRAVITY.si() * rise / (1.0 + rise / earth::MEAN_RADIUS)
        };
        let at_end = energy(&self.trajectory.at((last_stage_end + SPARE_TIME).si()));
        let mut later =
            self.trajectory.states().iter().filter(|state| state.time > last_stage_end.si());
        let is_thrusting = later.any(|state| energy(state) > THRUSTING * at_end);
        let end = self.trajectory.end();
        if is_thrusting || end > covered && !comes_down {
            let how =
                if is_thrusting { "under thrust" } else { "and no planned impact brings it down" };
            outcome.raise(UNCOVERED.warning(format!(
                "The last stage ends at {last_stage_end}, but the trajectory goes on to {end} {how}"
            )));
        } else if comes_down {
            outcome.leave_unjudged(format!(
                "what flies on after {last_stage_end} (but for the planned impacts)"
            ));
        } else {
            outcome.leave_unjudged(format!("the flight after {last_stage_end}, and where the vehicle comes down if it does not fail"));
        }
    }
}
