//! The model `lander-abort`: when it is unsafe to leave a descent stage to crash below the crew.

mod charts;
mod checks;
mod gas;
mod hazard_metrics;
mod keys;
mod lander;
mod maps;
mod parametric;
mod profile;
mod tables;
mod windows;

use std::sync::Arc;

use standoff_core::outcome::{Code, MetricSpec};
use standoff_core::schema::Declaration;
use standoff_core::units::{Length, Mass, MassRate, Time};
use standoff_core::validation::Check;
use standoff_core::{All, Context, Example, Inputs, Model, ModelInfo, Outcome, Result, example};

use crate::codes::abort as codes;
use crate::display::{DISPLAY, Units};
use hazard_metrics::HazardWindows;
use keys::*;
use lander::{Hazard, Lander};
use profile::Profile;

const APOLLO: Example = example!("lander-abort", "descent.csv");

/// Fragments, gas pressure and recontact after an abort near the surface of an airless body.
#[derive(Clone, Copy, Debug, Default)]
pub struct LanderAbort;

/// A lander and its planned descent.
pub struct Case {
    lander: Lander,
    profile: Arc<Profile>,
    ruptures_before: Time,
    impact_mass: Option<Mass>,
    units: &'static Units,
}

impl Case {
    /// The most propellant that is on board in the descent.
    fn fullest(&self) -> Mass {
        self.profile.rows.iter().map(|row| row.state.propellant).fold(Mass::ZERO, Mass::max)
    }

    /// The greatest separation of the stages after an abort from any row.
    fn farthest(&self) -> Length {
        self.profile
            .rows
            .iter()
            .map(|row| self.lander.separation(row.state))
            .fold(Length::ZERO, Length::max)
    }
}

impl Model for LanderAbort {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "lander-abort",
            summary: "When an abort leaves the ascent stage too near the crash of the descent stage",
            sources: &["NASA Apollo Working Paper 1203, Hazards Associated with a LEM Abort near \
                        the Lunar Surface (1966)"],
            assumptions: &[
                "Gravity and the ascent stage's mass are constant, and it thrusts straight up.",
                "Fragments are equal, and fly evenly over a whole sphere.",
                "The gas arrives at once. The built-in Gaussian cloud stands in for the paper's \
                 pressure curves, and rests on `gas.specific_energy`.",
                "An abort before the profile's first row is safe if one at that row is.",
            ],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        parameters(gas::as_function)
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        METRICS.to_vec()
    }

    fn codes(&self) -> Vec<Code> {
        codes::ALL.to_vec()
    }

    fn examples(&self) -> Vec<Example> {
        vec![APOLLO]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        checks::all()
    }

    fn read(&self, inputs: &Inputs) -> Result<Case> {
        let (lander, profile, ruptures_before, impact_mass, display) = (
            Lander::read(inputs),
            Profile::read(inputs),
            inputs.get(&RUPTURES_BEFORE),
            inputs.optional(&IMPACT_MASS),
            inputs.get(&DISPLAY),
        )
            .all()?;
        Ok(Case { lander, profile, ruptures_before, impact_mass, units: display.units() })
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let mut outcome = Outcome::new();
        let hazards = Hazard::ALL.map(|hazard| HazardWindows::of(case, &case.lander, hazard));
        hazard_metrics::report(case, &hazards, context, &mut outcome)?;
        if case.lander.dump_rate > MassRate::ZERO {
            outcome.assume("Dumped propellant does no harm, and empty tanks throw no fragments.");
        }
        if context.wants_details() {
            let clearing = outcome.value(CLEARING_DUMP_RATE.name).ok();
            outcome.tables = tables::all(case, &hazards);
            outcome.charts = charts::all(case, clearing, context)?;
            outcome.charts.extend(parametric::all(case));
            outcome.maps = maps::all(case, &hazards)?;
        }
        case.lander.gas.finish()?;
        Ok(outcome)
    }
}
