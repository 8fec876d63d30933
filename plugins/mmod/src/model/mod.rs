//! The model `mmod`: it reads a study, runs the risk integral and reports the result.

mod bad_cases;
mod checks;

use standoff_core::outcome::{Code, MetricSpec};
use standoff_core::schema::Declaration;
use standoff_core::validation::Check;
use standoff_core::{Context, Example, Inputs, Model, ModelInfo, Outcome, Result, example};

use crate::fractal::{self, Fractal};
use crate::risk::{Assessment, AssessmentOptions, Case, case};
use crate::{codes, report};

const ISS_MODULE: Example = example!("iss-module");
const ISS_CYLINDER: Example = example!("iss-cylinder");
const CUBE: Example = example!("cube", "cube.obj");
const SMALLSAT: Example = example!("smallsat", "smallsat.obj", "smallsat-debris.csv");
const EQUIPMENT: Example = example!("equipment", "equipment-debris.csv");
const LUNAR_HABITAT: Example = example!("lunar-habitat");
const HUBBLE: Example = example!("hubble");

/// The model `mmod`: the chance that meteoroids and debris do not penetrate a spacecraft.
#[derive(Clone, Copy, Debug)]
pub struct Mmod;

/// The inputs of [`Mmod`].
pub struct Study {
    case: Case,
    /// Nothing if the study wants the integral alone.
    fractal: Option<Fractal>,
}

impl Model for Mmod {
    type Case = Study;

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
                "Unless a part is internal, the first surface that a particle meets decides. Nothing ricochets.",
                "Ballistic limits above about 8 km/s rest on scaling, not on tests.",
                "Stated errors are numerical; the environments are uncertain by far more.",
            ],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        [fractal::parameters(), case::parameters()].concat()
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        [report::metrics::ALL, fractal::METRICS].concat()
    }

    fn codes(&self) -> Vec<Code> {
        [codes::environment::ALL, codes::risk::ALL, codes::shield::ALL].concat()
    }

    fn examples(&self) -> Vec<Example> {
        vec![ISS_MODULE, ISS_CYLINDER, SMALLSAT, EQUIPMENT, LUNAR_HABITAT, HUBBLE, CUBE]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        checks::all()
    }

    fn read(&self, inputs: &Inputs) -> Result<Study> {
        let case = Case::read(inputs)?;
        Ok(Study { fractal: Fractal::read(inputs, &case)?, case })
    }

    fn run(&self, Study { case, fractal }: &Study, context: &Context) -> Result<Outcome> {
        let details = context.wants_details();
        let times = if details {
            [report::charts::times(case.duration), report::populations::year_ends(case)].concat()
        } else {
            Vec::new()
        };
        let options = AssessmentOptions {
            degradation: case.degradation,
            times: &times,
            wants_breakdown: details,
        };
        let (integral, sampled) = Assessment::new(case, options, context)?;
        let fractal = fractal.map(|own| own.estimate(case, &integral, context)).transpose()?;
        let result = fractal.as_ref().map_or(&integral, |estimate| &estimate.assessment);
        let mut outcome = Outcome::new();
        report::metrics::add(&mut outcome, case, result);
        case.environment_notes.add_to(&mut outcome);
        case.notes.add_to(&mut outcome);
        bad_cases::raise(case, result, context, &mut outcome)?;
        if details {
            report::add_tables_and_charts(&mut outcome, case, result, context)?;
            report::add_pictures(&mut outcome, case, &integral, &sampled, context)?;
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

#[cfg(test)]
mod tests {
    use standoff_core::Trial;
    use standoff_core::units::{GRAM_PER_CC, Length, MM};

    use super::*;
    use crate::environment::{Population, SizeClass, Sky, Threat};

    /// `iss-module` with its debris in two ranges of size, each with its own sky and density.
    struct Split([(Option<Sky>, f64); 2]);

    impl Model for Split {
        type Case = Study;

        fn info(&self) -> ModelInfo {
            Mmod.info()
        }

        fn parameters(&self) -> Vec<Declaration> {
            Mmod.parameters()
        }

        fn metrics(&self) -> Vec<MetricSpec> {
            Mmod.metrics()
        }

        fn read(&self, inputs: &Inputs) -> Result<Study> {
            let mut study = Mmod.read(inputs)?;
            let whole = study.case.populations.remove(0);
            let ranges = [(Length::ZERO, Some(9.0 * MM)), (9.0 * MM, None)];
            for ((from, to), (sky, density)) in ranges.into_iter().zip(&self.0) {
                study.case.populations.push(Population {
                    size_classes: vec![SizeClass::between(from, to, *density * GRAM_PER_CC)],
                    sky: sky.clone().unwrap_or(whole.sky.clone()),
                    ..whole.clone()
                });
            }
            Ok(study)
        }

        fn run(&self, study: &Study, context: &Context) -> Result<Outcome> {
            Mmod.run(study, context)
        }
    }

    #[test]
    fn direction_and_density_may_depend_on_size() {
        let expected = |outcome: Result<Outcome>| {
            outcome.unwrap().value::<f64>("penetrations_debris").unwrap()
        };
        let split =
            |small, large| expected(Trial::example(&Split([small, large]), &ISS_MODULE).run());
        let usual = || (None, 2.8);
        let other = || (Some(Sky::Hubble(Threat::Debris)), 7.8);
        let whole = expected(Trial::example(&Mmod, &ISS_MODULE).run());
        assert!((split(usual(), usual()) / whole - 1.0).abs() < 1e-12);
        // Each range adds its own risk, whatever the other is like.
        let mixed = split(other(), usual()) + split(usual(), other());
        assert!((mixed / (whole + split(other(), other())) - 1.0).abs() < 1e-12);
        assert!(split(other(), usual()) > 1.5 * whole);
    }
}
