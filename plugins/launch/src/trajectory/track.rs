//! A trajectory in its file's own terms, and its conversion to Earth-fixed states.

use glam::{DMat3, DVec3};
use standoff_core::files::InputFile;
use standoff_core::geo::{Position, SiteFrame};
use standoff_core::outcome::Warning;
use standoff_core::units::{Angle, Length, Mass, Speed, Time};
use standoff_core::{Problem, Result};

use super::{State, Trajectory, checks};
use crate::codes::trajectory::{SPARSE, STARTS_ALOFT};
use crate::earth::{earth_fixed, east_north_up};

/// Rows closer than this, in seconds, are dropped: their differences are mostly rounding.
const LEAST_STEP: f64 = 0.4;

/// Between rows farther apart than this, a straight line is not the flight.
const LONGEST_STEP: Time = Time::from_si(20.0);

/// The first row may be this far above the ground, as the top of a tall vehicle on a mound is.
const HIGHEST_START: Length = Length::from_si(200.0);

/// Where each row is over the ground.
pub enum GroundTrack {
    Earth(Vec<Position>),
    /// Downrange and crossrange.
    Flight(Vec<[Length; 2]>),
    /// North and east of the pad.
    Compass(Vec<[Length; 2]>),
}

/// The velocity of each row, over the ground.
pub enum Velocities {
    /// East, north and up.
    Compass(Vec<[Speed; 3]>),
    /// Downrange, crossrange and up.
    Flight(Vec<[Speed; 3]>),
    NotGiven,
}

/// What a file's altitudes are above.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Datum {
    Pad,
    /// Unless they start at about 0 on higher ground.
    SeaLevel,
}

pub struct Track {
    /// The line of each row; empty for a file that is not in lines.
    pub lines: Vec<usize>,
    /// None is earlier than the one before.
    pub times: Vec<Time>,
    pub ground: GroundTrack,
    pub altitudes: Vec<Length>,
    pub datum: Datum,
    pub velocities: Velocities,
    pub propellant: Option<Vec<Mass>>,
    pub warnings: Vec<Warning>,
    pub assumptions: Vec<String>,
}

impl Track {
    pub fn into_trajectory(
        mut self,
        file: &InputFile,
        frame: SiteFrame,
        ground: Length,
    ) -> Result<Trajectory> {
        let name = file.short_name();
        let rows = self.kept_rows();
        if rows.len() < 2 {
            return Err(self
                .problem(file, 0, "the trajectory has only one time".to_owned())
                .help("give the whole flight")
                .into());
        }
        let base = self.altitude_base(file, ground)?;
        let state = |row: &usize| {
            let place = self.position(*row, frame);
            State {
                time: self.times[*row].si(),
                position: earth_fixed(place, (base + self.altitudes[*row]).si()),
                velocity: self.velocity(*row, place, frame),
                propellant: self.most_propellant(*row).si(),
            }
        };
        let mut states: Vec<State> = rows.iter().map(state).collect();
        if matches!(self.velocities, Velocities::NotGiven) {
            differentiate(&mut states);
            self.assumptions.push(format!("The velocities of {name} are those of its positions."));
        }
        if let Some(fault) = checks::first_fault(&states, frame) {
            return Err(self.problem(file, rows[fault.index], fault.cause).help(fault.fix).into());
        }
        let mut steps = states.windows(2).map(|pair| Time::from_si(pair[1].time - pair[0].time));
        if let Some(step) = steps.find(|step| *step > LONGEST_STEP) {
            self.warnings.push(SPARSE.warning(format!("Two rows of {name} are {step} apart")));
        }
        self.warnings.extend(checks::rising_propellant(&states, &name));
        self.warnings.extend(checks::off_azimuth(&states, frame, &name));
        Ok(Trajectory {
            states,
            has_propellant: self.propellant.is_some(),
            fingerprint: String::new(),
            warnings: self.warnings,
            assumptions: self.assumptions,
        })
    }

    fn problem(&self, file: &InputFile, row: usize, message: String) -> Problem {
        match self.lines.get(row) {
            Some(line) => file.problem_on_line(*line, message),
            None => {
                Problem::new(message).within(format!("{}, at {}", file.name(), self.times[row]))
            }
        }
    }

    /// The most propellant in `row` and in those just after it, as when a stage is dropped.
    fn most_propellant(&self, row: usize) -> Mass {
        let close = self.times[row..]
            .iter()
            .take_while(|time| (**time - self.times[row]).si() < LEAST_STEP)
            .count();
        self.propellant
            .iter()
            .flat_map(|all| &all[row..row + close])
            .copied()
            .fold(Mass::ZERO, Mass::max)
    }

    /// The first row, the last, and those between that are far enough apart.
    fn kept_rows(&self) -> Vec<usize> {
        let last = self.times.len() - 1;
        let is_apart = |a: usize, b: usize| (self.times[b] - self.times[a]).si() >= LEAST_STEP;
        let mut rows = vec![0];
        for row in 1..=last {
            if is_apart(rows[rows.len() - 1], row) && (row == last || is_apart(row, last)) {
                rows.push(row);
            }
        }
        rows
    }

    /// The height above sea level of an altitude of 0.
    fn altitude_base(&mut self, file: &InputFile, ground: Length) -> Result<Length> {
        let name = file.short_name();
        let first = self.altitudes[0];
        let starts_near_zero = first.abs() < HIGHEST_START && first.abs() < (first - ground).abs();
        let base = if self.datum == Datum::Pad || starts_near_zero && first < ground {
            ground
        } else {
            Length::ZERO
        };
        if base != Length::ZERO {
            self.assumptions.push(format!("The altitudes of {name} are above the pad."));
        }
        let start = base + first;
        if start - ground > HIGHEST_START {
            self.warnings.push(
                STARTS_ALOFT
                    .warning(format!("{name} starts at {start}, and the ground is at {ground}")),
            );
        } else if ground - start > HIGHEST_START {
            let problem = self.problem(
                file,
                0,
                format!("the trajectory starts at {start}, below the ground at {ground}"),
            );
            return Err(problem.help("correct site.elevation, or the unit of the altitude").into());
        }
        Ok(base)
    }

    fn position(&self, row: usize, frame: SiteFrame) -> Position {
        match &self.ground {
            GroundTrack::Earth(positions) => positions[row],
            GroundTrack::Flight(points) => frame.to_position(points[row]),
            GroundTrack::Compass(points) => {
                SiteFrame { azimuth: Angle::ZERO, ..frame }.to_position(points[row])
            }
        }
    }

    fn velocity(&self, row: usize, place: Position, frame: SiteFrame) -> DVec3 {
        let axes = east_north_up(place);
        let (axes, speeds) = match &self.velocities {
            Velocities::NotGiven => return DVec3::ZERO,
            Velocities::Compass(speeds) => (axes, speeds),
            Velocities::Flight(speeds) => {
                let [downrange, crossrange] = frame.to_local(place);
                let ahead = frame.to_position([downrange + Length::from_si(10.0), crossrange]);
                let ahead = (earth_fixed(ahead, 0.0) - earth_fixed(place, 0.0)).normalize();
                (DMat3::from_cols(ahead, ahead.cross(axes.z_axis), axes.z_axis), speeds)
            }
        };
        axes * DVec3::from(speeds[row].map(Speed::si))
    }
}

/// Sets each velocity to the slope of the parabola through three positions about it.
fn differentiate(states: &mut [State]) {
    let chord = |pair: &[State]| {
        let velocity = (pair[1].position - pair[0].position) / (pair[1].time - pair[0].time);
        (pair[0].time.midpoint(pair[1].time), velocity)
    };
    let chords: Vec<(f64, DVec3)> = states.windows(2).map(chord).collect();
    for (index, state) in states.iter_mut().enumerate() {
        state.velocity = match chords[index.saturating_sub(1).min(chords.len().saturating_sub(2))..]
        {
            [(early, first), (late, second), ..] => {
                first.lerp(second, (state.time - early) / (late - early))
            }
            _ => chords[0].1,
        };
    }
}
