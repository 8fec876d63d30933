//! The model `mmod`.

mod assess;
mod bad_cases;
mod breakdown;
mod case;
mod response;
mod sampled;
mod tally;

pub use assess::{Assessment, Question};
pub use breakdown::{ANGLE_BINS, AZIMUTHS, Breakdown, ELEVATIONS, SPEED_STEP};
pub use case::Case;
pub use sampled::Sampled;
use standoff_core::outcome::{Code, MetricSpec};
use standoff_core::schema::Declaration;
use standoff_core::validation::Check;
use standoff_core::{Context, Example, Inputs, Model, ModelInfo, Outcome, Result, example};
pub use tally::{Survival, Tally};

use crate::{checks, codes, fractal, report};

pub(crate) const ISS_MODULE: Example = example!("iss-module");
pub(crate) const ISS_CYLINDER: Example = example!("iss-cylinder");
pub(crate) const CUBE: Example = example!("cube", "cube.obj");
const SMALLSAT: Example = example!("smallsat", "smallsat.obj", "smallsat-debris.csv");
pub(crate) const HUBBLE: Example = example!("hubble");

/// The model `mmod`: the chance that meteoroids and debris do not penetrate a spacecraft.
#[derive(Clone, Copy, Debug)]
pub struct Mmod;

impl Model for Mmod {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "mmod",
            summary: "Probability that meteoroids and orbital debris do not penetrate a spacecraft",
            sources: &[
                "NASA TM-4527, Natural Orbital Environment Guidelines",
                "NASA TM-2009-214785, Handbook for Designing MMOD Protection",
                "NASA TM-86552, Hubble Space Telescope Meteoroid/Debris Protection Analysis",
                "The fractal risk assessment of the ISS Propulsion Module",
            ],
            assumptions: &[
                "Particles are spheres that arrive at random, and the orbit is circular.",
                "The first surface that a particle meets decides; nothing ricochets or goes on.",
                "Ballistic limits above about 8 km/s rest on scaling, not on tests.",
                "Stated errors are numerical; the environments are uncertain by far more.",
            ],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        case::parameters()
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        [report::metrics::ALL, fractal::METRICS].concat()
    }

    fn codes(&self) -> Vec<Code> {
        [codes::risk::ALL, codes::shield::ALL].concat()
    }

    fn examples(&self) -> Vec<Example> {
        vec![ISS_MODULE, ISS_CYLINDER, SMALLSAT, HUBBLE, CUBE]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        checks::of_mmod()
    }

    fn read(&self, inputs: &Inputs) -> Result<Case> {
        Case::read(inputs)
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let details = context.wants_details();
        let times = if details { report::charts::times(case.duration) } else { Vec::new() };
        let question =
            Question { degradation: case.degradation, times: &times, wants_breakdown: details };
        let (integral, sampled) = Assessment::new(case, question, context)?;
        let fractal = case.fractal.map(|own| own.estimate(case, &integral, context)).transpose()?;
        let result = fractal.as_ref().map_or(&integral, |estimate| &estimate.assessment);
        let mut outcome = Outcome::new();
        report::metrics::add(&mut outcome, case, result);
        case.notes.add_to(&mut outcome);
        bad_cases::raise(case, result, context, &mut outcome)?;
        if details {
            report::add_tables_and_charts(&mut outcome, case, result, context)?;
            outcome.maps = report::maps(case, &integral, &sampled, context)?;
        }
        if let Some(fractal) = &fractal {
            fractal.add_comparison(&mut outcome, case, &integral);
            if details {
                fractal.add_details(&mut outcome, case, &integral)?;
            }
        }
        Ok(outcome)
    }
}
