//! Meteoroid and debris environments: the flux by size, speed and direction.

pub mod hubble;
pub mod keys;
pub mod meteoroids;
pub mod nasa91;

mod arrival;
mod arrivals;
mod cells;
mod ejecta;
mod import;
mod population;
mod radiance;
mod rate;
mod read;
mod scripted;
mod size_class;
mod sky;
mod spectrum;

pub use arrival::{Arrival, anywhere};
pub use arrivals::Arrivals;
pub use cells::{CellSky, CellSpectra, speeds_within};
pub use population::{Population, STEEPEST, TOLERANCE, Worse, critical_diameters};
pub use rate::{PLATE_PER_SPHERE, Rate};
pub use scripted::ScriptedFlux;
pub use size_class::SizeClass;
pub use sky::{METEOROID_ANGLES, Sky, Spreadsheet};
pub use spectrum::Spectrum;
use standoff_core::formula::{Answer, Function};
use standoff_core::units::{Flux, Length, Measure};
use standoff_core::{All, Inputs, Problem, Result};

use crate::codes::risk::{THREAT_LEFT_OUT, THREAT_MISSING};
use crate::mission;

/// What reading the environments has found. A bad case makes one threat worse.
pub type Notes = crate::notes::Notes<(Threat, Worse)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Threat {
    Debris,
    Meteoroids,
}

impl Threat {
    /// In the order of their indices.
    pub const BOTH: [Self; 2] = [Self::Debris, Self::Meteoroids];

    pub fn name(self) -> &'static str {
        match self {
            Self::Debris => "debris",
            Self::Meteoroids => "meteoroids",
        }
    }

    fn read(self, inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
        match self {
            Self::Debris => read::debris::read(inputs, notes),
            Self::Meteoroids => read::meteoroids::read(inputs, notes),
        }
    }
}

/// Every population of the study. There is at least one.
pub fn read(inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
    let is_there = Threat::BOTH.map(|threat| inputs.has_section(threat.name()));
    let [debris, meteoroids] = Threat::BOTH.map(|threat| {
        let name = threat.name();
        if !is_there[threat as usize] && is_there.contains(&true) {
            notes.raise(
                THREAT_MISSING
                    .warning(format!("no [{name}]: add it, or set {name}.environment = \"none\"")),
            );
            return Ok(Vec::new());
        }
        let populations = threat.read(inputs, notes)?;
        if populations.is_empty() {
            notes.raise(THREAT_LEFT_OUT.warning(format!("the risk from {name} is left out")));
            notes.leave_unjudged(name);
        }
        Ok(populations)
    });
    let (mut populations, meteoroids) = (debris, meteoroids).all()?;
    populations.extend(meteoroids);
    if populations.is_empty() {
        let problem = inputs.problem(&keys::DEBRIS, "there are neither debris nor meteoroids");
        return Err(problem.help("choose an environment for at least one").into());
    }
    Ok(populations)
}

/// A built-in size spectrum, averaged over the mission, for a script to wrap or blend.
fn as_function(inputs: &Inputs, threat: Threat) -> Result<Function> {
    let mut notes = Notes::default();
    let (populations, duration) =
        (threat.read(inputs, &mut notes), inputs.get(&mission::DURATION)).all()?;
    notes.raise_in(inputs);
    Ok(Function::new(threat.name(), move |arguments| {
        let [diameter] = arguments else {
            return Err(Problem::new("a flux takes a diameter").into());
        };
        let diameter: Length = diameter.typed()?;
        let mut impacts = 0.0;
        for population in &populations {
            impacts += population.at_or_above(diameter)?.over(population.exposure(duration));
        }
        Ok(Answer::One(Flux::from_si(impacts / duration.si()).quantity()))
    }))
}
