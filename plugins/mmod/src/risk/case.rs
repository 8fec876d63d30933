//! The mission, the environments and the spacecraft of a study, read and checked.

use standoff_core::schema::Declaration;
use standoff_core::units::{Area, Density, Mass, Measure, Time};
use standoff_core::{All, Inputs, Param, Result, declare};

use crate::environment::{self, Population, Spectrum, Threat};
use crate::mission;
use crate::notes::Notes;
use crate::part::{self, Part, Spacecraft, Surface};
use crate::shield::{self, Derating, Limit};

/// The most times, and the most levels, that a study may have tables for.
const MAX_STEPS: usize = 24;

/// The most repairs in a mission.
const MAX_REPAIRS: f64 = 2000.0;

const MILESTONES: Param<Vec<Time>> = Param::new(
    "mission.milestones",
    "Times from the start for which to tabulate each part's chance, as NASA TM-86552 does",
)
.above("0 yr")
.at_most("1000 yr")
.unit("yr")
.optional();
const REPAIR_INTERVAL: Param<Time> = Param::new(
    "mission.repair_interval",
    "The time between visits that mend every hole, after each of which a part tolerates as many again",
)
.above("0 yr")
.unit("yr")
.optional();
const LEVELS: Param<Vec<f64>> =
    Param::new("straylight.levels", "Degradations to tabulate at each milestone")
        .above("0")
        .optional();

pub fn parameters() -> Vec<Declaration> {
    [
        mission::parameters(),
        declare![MILESTONES, REPAIR_INTERVAL],
        environment::keys::parameters(),
        shield::keys::parameters(),
        declare![LEVELS],
        part::parameters(),
    ]
    .concat()
}

/// All that the risk integral needs.
#[derive(Clone)]
pub struct Case {
    pub(crate) duration: Time,
    pub(crate) populations: Vec<Population>,
    pub(crate) spacecraft: Spacecraft,
    pub(crate) degradation: f64,
    pub(crate) milestones: Vec<Time>,
    pub(crate) levels: Vec<f64>,
    /// The times from the start at which holes are mended.
    pub(crate) repairs: Vec<Time>,
    /// The start as a year with a fraction, if the study gives it.
    pub(crate) start_year: Option<f64>,
    /// In a bad case, how its shields are weaker than their equations say.
    pub(crate) derating: Option<Derating>,
    pub(crate) notes: Notes,
    pub(crate) environment_notes: environment::Notes,
}

impl Case {
    pub(crate) fn read(inputs: &Inputs) -> Result<Self> {
        let mut notes = Notes::default();
        let mut environment_notes = Notes::default();
        let populations = environment::read(inputs, &mut environment_notes);
        let threats = Threat::BOTH.map(|threat| match &populations {
            Ok(populations) => populations.iter().any(|population| population.threat == threat),
            Err(_) => false,
        });
        let (duration, populations, spacecraft, milestones) = (
            inputs.get(&mission::DURATION),
            populations,
            Spacecraft::read(inputs, threats, &mut notes),
            steps(inputs, &MILESTONES),
        )
            .all()?;
        let has_stray_light = spacecraft.shields.iter().any(|shield| shield.is_for_stray_light());
        let (degradation, mut levels) = if has_stray_light {
            (inputs.get(&shield::keys::DEGRADATION), steps(inputs, &LEVELS)).all()?
        } else {
            (1.0, Vec::new())
        };
        if levels.is_empty() {
            levels.push(degradation);
        }
        for shield in &spacecraft.shields {
            // The dense share of a mixture is bounded by a bad case, unless a better equation exists.
            let doubted =
                populations.iter().filter(|own| !own.is_mixture() || shield.is_whipple_1993());
            let densest = doubted.flat_map(Population::densities).reduce(Density::max);
            densest
                .and_then(|density| shield.doubt_of_density(density))
                .into_iter()
                .for_each(|doubt| notes.raise(doubt));
        }
        let repairs =
            repairs(inputs, milestones.iter().copied().fold(duration, Time::max), &mut notes)?;
        let is_scripted = spacecraft.shields.iter().any(|shield| shield.is_scripted())
            || populations.iter().any(|own| matches!(own.spectrum, Spectrum::Script(_)));
        if is_scripted && spacecraft.geometry.is_some() {
            let percent = 100.0 * environment::TOLERANCE;
            notes
                .assume(format!("Scripts are tabulated to {percent} %; stated errors include it."));
        }
        Ok(Self {
            duration,
            populations,
            spacecraft,
            degradation,
            milestones,
            levels,
            repairs,
            start_year: inputs
                .is_given(&mission::START)
                .then(|| mission::start_year(inputs).ok())
                .flatten(),
            derating: None,
            notes,
            environment_notes,
        })
    }

    pub(crate) fn has(&self, threat: Threat) -> bool {
        self.populations.iter().any(|population| population.threat == threat)
    }

    /// The threats that the study has.
    pub(crate) fn threats(&self) -> impl Iterator<Item = Threat> + Clone {
        Threat::BOTH.into_iter().filter(|threat| self.has(*threat))
    }

    pub(crate) fn limit(&self, part: &Part, surface: &Surface, degradation: f64) -> Limit<'_> {
        let shield = &self.spacecraft.shields[surface.shield];
        shield.on(part.lit_surface, degradation).derated(self.derating)
    }

    /// Whether any of the part's shields is judged by stray light.
    pub(crate) fn admits_light(&self, part: &Part) -> bool {
        let shields = &self.spacecraft.shields;
        part.surfaces.iter().any(|surface| shields[surface.shield].is_for_stray_light())
    }

    /// The mass of the shield on every copy of a surface, if it is known.
    pub(crate) fn shield_mass(&self, part: &Part, surface: &Surface) -> Option<Mass> {
        let area: Area = surface.area? * f64::from(part.count);
        Some(self.spacecraft.shields[surface.shield].weight?.areal_density * area)
    }
}

/// The times of the repairs before the `end`.
fn repairs(inputs: &Inputs, end: Time, notes: &mut Notes) -> Result<Vec<Time>> {
    let Some(interval) = inputs.optional(&REPAIR_INTERVAL)? else { return Ok(Vec::new()) };
    if end / interval > MAX_REPAIRS {
        let problem =
            inputs.problem(&REPAIR_INTERVAL, format!("there may be {MAX_REPAIRS} repairs at most"));
        return Err(problem.help("give a longer interval").into());
    }
    notes.assume(format!(
        "Every {} a visit mends every hole in every part.",
        interval.quantity().show("yr")
    ));
    Ok((1..).map(|visit| interval * f64::from(visit)).take_while(|time| *time < end).collect())
}

fn steps<T: Measure>(inputs: &Inputs, param: &Param<Vec<T>>) -> Result<Vec<T>> {
    let steps = if inputs.is_given(param) { inputs.get(param)? } else { Vec::new() };
    if steps.len() <= MAX_STEPS {
        Ok(steps)
    } else {
        Err(inputs.problem(param, format!("there may be {MAX_STEPS} at most")).into())
    }
}
