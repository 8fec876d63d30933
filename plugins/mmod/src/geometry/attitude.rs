//! How the spacecraft is turned from the flight axes, and when.

use glam::DMat3;
use standoff_core::files::InputFile;
use standoff_core::schema::Declaration;
use standoff_core::table::Column;
use standoff_core::units::{Angle, Time};
use standoff_core::{All, Inputs, Param, Result, collect_all, declare};

use super::sun::{BETA, SunKeys, SunPointing, sun_keys};
use crate::environment::Population;

/// The most phases in a timeline.
const MAX_PHASES: usize = 10_000;

/// Up to this many whole passes through a timeline are added one by one. Over more, the debris
/// grows too little within a pass to matter.
const FEW_CYCLES: f64 = 64.0;

/// The keys of a roll, a pitch and a yaw under one table.
macro_rules! turns {
    ($table:literal) => {
        [
            Param::new(concat!($table, ".roll"), "Turn about x, made first").default("0 deg"),
            Param::new(concat!($table, ".pitch"), "Turn about y, made next").default("0 deg"),
            Param::new(concat!($table, ".yaw"), "Turn about z, made last").default("0 deg"),
        ]
    };
}
pub(crate) use turns;

const TURNS: [Param<Angle>; 3] = turns!("attitude");
const TUMBLING: Param<bool> =
    Param::new("attitude.tumbling", "Every attitude is equally likely").default("false");
const SUN: SunKeys = sun_keys!("attitude");
const PHASE_SUN: SunKeys = sun_keys!("attitude.phase.*");
const PHASE_DURATION: Param<Time> = Param::new(
    "attitude.phase.*.duration",
    "How long this attitude is held. Phases follow in order, and repeat until the mission ends",
)
.at_least("1 ms")
.at_most("1000 yr");
const PHASE_TURNS: [Param<Angle>; 3] = turns!("attitude.phase.*");
const PHASE_TUMBLING: Param<bool> =
    Param::new("attitude.phase.*.tumbling", "The spacecraft tumbles in this phase")
        .default("false");

const DURATION: Column<Time> = Column::new("duration", "How long the attitude is held").positive();
const ROLL: Column<Angle> = Column::new("roll", "Turn about x, made first");
const PITCH: Column<Angle> = Column::new("pitch", "Turn about y, made next");
const YAW: Column<Angle> = Column::new("yaw", "Turn about z, made last");
const TIMELINE: Param<InputFile> =
    Param::new("attitude.timeline", "A table of phases, in place of `[attitude.phase.NAME]`")
        .table("attitude.columns", &[DURATION.spec(), ROLL.spec(), PITCH.spec(), YAW.spec()])
        .optional();

pub fn parameters() -> Vec<Declaration> {
    let [roll, pitch, yaw] = TURNS;
    let [phase_roll, phase_pitch, phase_yaw] = PHASE_TURNS;
    let phases = declare![PHASE_DURATION, phase_roll, phase_pitch, phase_yaw, PHASE_TUMBLING];
    let sun = |SunKeys { sun, orbit_normal, spinning }| declare![sun, orbit_normal, spinning];
    [
        declare![roll, pitch, yaw, TUMBLING],
        sun(SUN),
        declare![BETA],
        phases,
        sun(PHASE_SUN),
        declare![TIMELINE],
    ]
    .concat()
}

/// Right-handed turns about the fixed axes x, y and z, in that order.
fn turned([roll, pitch, yaw]: [Angle; 3]) -> DMat3 {
    DMat3::from_rotation_z(yaw.si())
        * DMat3::from_rotation_y(pitch.si())
        * DMat3::from_rotation_x(roll.si())
}

pub fn rotation(inputs: &Inputs, [roll, pitch, yaw]: &[Param<Angle>; 3]) -> Result<DMat3> {
    Ok(turned((inputs.get(roll), inputs.get(pitch), inputs.get(yaw)).all()?.into()))
}

#[derive(Clone, Debug)]
pub enum Pointing {
    /// From the body's axes to the flight axes.
    Fixed(DMat3),
    Tumbling,
    Sun(SunPointing),
}

impl Pointing {
    fn read(
        inputs: &Inputs,
        turns: &[Param<Angle>; 3],
        tumbling: &Param<bool>,
        sun: &SunKeys,
    ) -> Result<Self> {
        let is_tumbling = inputs.get(tumbling)?;
        if !inputs.is_given(&sun.sun) {
            if inputs.is_given(&sun.orbit_normal) || inputs.is_given(&sun.spinning) {
                return Err(inputs.missing(&sun.sun).into());
            }
            return if is_tumbling {
                Ok(Self::Tumbling)
            } else {
                rotation(inputs, turns).map(Self::Fixed)
            };
        }
        if is_tumbling || turns.iter().any(|turn| inputs.is_given(turn)) {
            let problem = inputs.problem(&sun.sun, "the attitude is given in another way too");
            return Err(problem.help("remove `tumbling`, `roll`, `pitch` and `yaw`").into());
        }
        SunPointing::read(inputs, sun).map(Self::Sun)
    }
}

#[derive(Clone, Debug)]
pub struct Phase {
    pub duration: Time,
    pub pointing: Pointing,
}

/// At least one phase. They repeat.
#[derive(Clone, Debug)]
pub struct Attitude {
    pub phases: Vec<Phase>,
}

impl Attitude {
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let members = inputs.each("attitude.phase");
        let is_held = inputs.is_given(&TUMBLING)
            || inputs.is_given(&SUN.sun)
            || TURNS.iter().any(|turn| inputs.is_given(turn));
        let ways = [is_held, !members.is_empty(), inputs.is_given(&TIMELINE)];
        if ways.into_iter().filter(|is_given| *is_given).count() > 1 {
            let problem = inputs.problem_at("attitude", "it is given in more than one way");
            return Err(problem.help("keep one attitude, or phases, or a timeline").into());
        }
        let phases = match ways {
            [_, true, _] => collect_all(members.iter().map(|member| {
                let pointing = Pointing::read(member, &PHASE_TURNS, &PHASE_TUMBLING, &PHASE_SUN);
                let (duration, pointing) = (member.get(&PHASE_DURATION), pointing).all()?;
                Ok(Phase { duration, pointing })
            }))?,
            [_, _, true] => timeline(inputs)?,
            _ => {
                let pointing = Pointing::read(inputs, &TURNS, &TUMBLING, &SUN)?;
                vec![Phase { duration: Time::from_si(1.0), pointing }]
            }
        };
        if phases.len() > MAX_PHASES {
            let message = format!("there may be {MAX_PHASES} phases at most");
            return Err(inputs.problem_at("attitude", message).help("merge similar ones").into());
        }
        Ok(Self { phases })
    }

    /// One pass through the phases.
    pub fn period(&self) -> Time {
        self.phases.iter().map(|phase| phase.duration).sum()
    }

    /// The share of the time in which it points at the Sun.
    pub fn sunward_share(&self) -> f64 {
        let sunward = self.phases.iter().filter(|phase| matches!(phase.pointing, Pointing::Sun(_)));
        sunward.map(|phase| phase.duration).sum::<Time>() / self.period()
    }

    /// For each phase, its exposure to `population` in the first `elapsed` of the mission.
    pub fn exposures(&self, population: &Population, elapsed: Time) -> Vec<[Time; 2]> {
        if self.phases.len() == 1 {
            return vec![population.exposure(elapsed)];
        }
        let period = self.period();
        let whole = (elapsed / period).floor();
        let is_many = whole > FEW_CYCLES || (whole > 8.0 && self.phases.len() > 100);
        let averaged = if is_many { whole } else { 0.0 };
        let mut reached = population.exposure(period * averaged);
        let share = |phase: &Phase| reached.map(|time| time * (phase.duration / period));
        let mut exposures: Vec<_> = self.phases.iter().map(share).collect();
        let mut now = period * averaged;
        for _ in 0..=(whole - averaged) as usize {
            for (phase, exposure) in self.phases.iter().zip(&mut exposures) {
                now = (now + phase.duration).min(elapsed).max(now);
                let before = std::mem::replace(&mut reached, population.exposure(now));
                (0..2).for_each(|term| exposure[term] += reached[term] - before[term]);
            }
        }
        exposures
    }
}

fn timeline(inputs: &Inputs) -> Result<Vec<Phase>> {
    let table = inputs.table(&TIMELINE)?;
    let (durations, rolls, pitches, yaws) =
        (table.column(&DURATION), table.column(&ROLL), table.column(&PITCH), table.column(&YAW))
            .all()?;
    if let Some(row) = durations.iter().position(|time| !(1e-3..4e10).contains(&time.si())) {
        return Err(table.problem(row, &DURATION, "a phase lasts from 1 ms to 1000 yr").into());
    }
    let phase = |row: usize| Phase {
        duration: durations[row],
        pointing: Pointing::Fixed(turned([rolls[row], pitches[row], yaws[row]])),
    };
    Ok((0..table.row_count()).map(phase).collect())
}
