//! The model `launch`.

mod assess;
mod checks;
mod findings;
mod framing;
mod limits;
mod maps;
mod survey;
mod tables;

use std::sync::Arc;

use standoff_core::outcome::{MetricSpec, Polygon};
use standoff_core::schema::Declaration;
use standoff_core::units::{Angle, Area};
use standoff_core::validation::Check;
use standoff_core::{
    All, Context, Example, Inputs, Model, ModelInfo, Outcome, Param, Result, declare, example,
};

use crate::coast::{COASTLINE, Coast};
use crate::flight::{self, Flight};
use crate::hazard::{self, Hazards, Scenarios};
use crate::people::{self, Population};
use crate::site::{self, Site};
use crate::wind::{self, WIND_FROM, WIND_SPEED};
use findings::Findings;
use framing::Framing;
use limits::{DANGER_AREA, PERSONNEL, PUBLIC, UNMODELLED};
use maps::Subject;

const AZIMUTH: Param<Angle> =
    Param::new("site.azimuth", "The direction of flight, clockwise from true north")
        .at_least("-360 deg")
        .at_most("360 deg");

const TOXIC_EXAMPLE: Example = example!("launch-toxic", "impacts-controlled.csv", "places.csv");
const BLAST_EXAMPLE: Example = example!("launch-blast", "impacts-controlled.csv");

/// An example on the illustrative coast.
macro_rules! on_the_coast {
    ($name:literal $(, $file:literal)*) => {
        example!($name, "impacts-sudden.csv", "impacts-controlled.csv", "impacts-breakup.csv", "coast-places.csv", "coastline.geojson" $(, $file)*)
    };
}

/// The risk to people from the toxic cloud, the blast and the debris of a launch that fails.
#[derive(Clone, Copy, Debug, Default)]
pub struct Launch;

/// A launch study that has been read.
pub struct Case {
    site: Site,
    flight: Flight,
    hazards: Hazards,
    population: Option<Population>,
    framing: Framing,
    coast: Arc<Coast>,
}

impl Model for Launch {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "launch",
            summary: "Risk to people from the toxic cloud, blast and debris of a failed launch",
            sources: &[
                "Hladkyi and Sheiko 2023, Assessment of risk of toxic damage to people in case of a launch vehicle accident at flight",
                "14 CFR 450.101, 450.133 and 450.135",
                "Swisdak 1994, Simplified Kingery airblast calculations",
                "FAA AC 450.137-1, table 1",
                "CCPS 1999, Guidelines for consequence analysis of chemical releases",
            ],
            assumptions: &[
                "Impact points are normal, and independent downrange and crossrange.",
                "People are in the open and stay where they are; shelter is not counted.",
                "The ground is flat, and one wind blows over all of it.",
                "Fire, distant window breakage and aircraft are not modelled.",
            ],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        [
            site::parameters(),
            declare![AZIMUTH],
            flight::parameters(),
            wind::parameters(),
            wind::rose_parameters(),
            hazard::parameters(),
            people::parameters(),
            framing::parameters(),
            declare![COASTLINE],
        ]
        .concat()
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        let people =
            [PUBLIC, PERSONNEL].map(|group| [group.casualties_metric, group.individual_metric]);
        [people.as_flattened(), &[DANGER_AREA, UNMODELLED, WIND_FROM, WIND_SPEED]].concat()
    }

    fn examples(&self) -> Vec<Example> {
        vec![
            TOXIC_EXAMPLE,
            example!(
                "launch-cleared",
                "impacts-controlled.csv",
                "impacts-breakup.csv",
                "places.csv"
            ),
            on_the_coast!("launch-coast"),
            on_the_coast!("launch-countdown", "wind.txt"),
            BLAST_EXAMPLE,
            on_the_coast!("launch-puff"),
            on_the_coast!("launch-rose", "rose.csv"),
        ]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        checks::all()
    }

    fn read(&self, inputs: &Inputs) -> Result<Case> {
        let site = (inputs.get(&AZIMUTH), Site::read_origin(inputs)).all();
        let site = site.map(|(azimuth, origin)| Site { azimuth, origin });
        // With a fault in the site, a stand-in lets every other file be checked.
        let stand_in = site
            .clone()
            .unwrap_or(Site { azimuth: Angle::ZERO, origin: Some(site::position(0.0, 0.0)) });
        let flight = Flight::read(inputs, &stand_in);
        let hazards = Hazards::read(inputs, flight.as_ref().ok());
        let (site, flight, hazards, population, framing, coast) = (
            site,
            flight,
            hazards,
            Population::read(inputs, &stand_in),
            Framing::read(inputs),
            Coast::read(inputs, &stand_in),
        )
            .all()?;
        Ok(Case { site, flight, hazards, population, framing, coast })
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let Case { site, flight, hazards, .. } = case;
        let mut outcome = Outcome::new();
        flight.report(&mut outcome);
        hazards.report(flight, &mut outcome);
        let scenarios = Scenarios::new(hazards, flight, site.azimuth, &mut outcome)?;
        let wind_metrics = std::mem::take(&mut outcome.metrics);

        let census =
            case.population.as_ref().map(|people| people.census(assess::reach(case, &scenarios)?));
        let census = census.transpose()?.unwrap_or_default();
        let mut places = Vec::new();
        if let Some(population) = &case.population {
            let findings = Findings::new(case, &scenarios, &census, context)?;
            findings.judge(&mut outcome);
            findings.caution(population, &census, &mut outcome);
            findings::check_grid_edge(case, population, &scenarios, &mut outcome)?;
            if context.wants_details() {
                places = tables::by_risk(&findings);
                outcome.tables = vec![
                    tables::places(&places, site),
                    tables::casualty_places(&places, site),
                    tables::individual_places(&places, site),
                    tables::modes(flight, &findings.by_period),
                    tables::periods(flight, &findings.by_period),
                ];
                outcome.charts.push(tables::conditional_chart(flight, &findings.by_period));
            }
        }
        if context.wants(&DANGER_AREA) {
            let combined = Subject::Combined.survey(case, &scenarios, context)?;
            let area =
                combined.regions[0].iter().map(Polygon::area).fold(0.0, |sum, area| sum + area);
            outcome.add(&DANGER_AREA, Area::from_si(area));
            if context.wants_details() {
                maps::add(case, &scenarios, combined, &places, context, &mut outcome)?;
            }
        }
        outcome.add(&UNMODELLED, flight.unmodelled_share);
        outcome.metrics.extend(wind_metrics);
        Ok(outcome)
    }
}
