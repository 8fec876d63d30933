//! The model `launch`: the risk to the public from a vehicle that fails in flight.

mod assess;
mod bad_cases;
mod checks;
mod grid_layout;
mod known_limits;
mod limits;
mod maps;
mod periods;
mod place_risks;
mod population_doubts;
mod risk_grid;
mod tables;
mod towns;

use std::sync::Arc;

use standoff_core::outcome::{Code, Limit, Metric, MetricSpec, Polygon};
use standoff_core::schema::Declaration;
use standoff_core::units::{Angle, Area};
use standoff_core::validation::Check;
use standoff_core::{
    All, Context, Example, Inputs, Model, ModelInfo, Outcome, Param, Result, declare, example,
};

use crate::coast::{COASTLINE, Coast};
use crate::codes;
use crate::flight::{self, Flight};
use crate::hazard::{self, Hazards, Scenarios};
use crate::people::{self, Group, Place, PlaceFile, Population};
use crate::site::{self, Site};
use crate::wind::{self, WIND_FROM, WIND_SPEED, Weather};
use assess::Assessment;
use bad_cases::{BadCase, Baseline};
use grid_layout::GridLayout;
use known_limits::KnownLimits;
use limits::{Criteria, DANGER_AREA, NOT_JUDGED, PERSONNEL, PUBLIC, UNMODELLED};
use maps::MapKind;
use risk_grid::GriddedRisk;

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
#[derive(Clone)]
pub struct Case {
    site: Site,
    flight: Flight,
    hazards: Hazards,
    /// Nothing if no hazard depends on it.
    weather: Option<Weather>,
    population: Option<Population>,
    layout: GridLayout,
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
                "Impact points are normal, with no correlation unless their table gives one.",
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
            grid_layout::parameters(),
            declare![COASTLINE],
        ]
        .concat()
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        let people =
            [PUBLIC, PERSONNEL].map(|group| [group.casualties_metric, group.individual_metric]);
        [people.as_flattened(), &[DANGER_AREA, UNMODELLED, WIND_FROM, WIND_SPEED]].concat()
    }

    fn codes(&self) -> Vec<Code> {
        [codes::flight::ALL, codes::people::ALL, codes::wind::ALL, codes::puff::ALL].concat()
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
        let weather = Hazards::need_weather(inputs).then(|| Weather::read(inputs)).transpose();
        let (site, flight, hazards, weather, population, layout, coast) = (
            site,
            flight,
            hazards,
            weather,
            Population::read(inputs, &stand_in),
            GridLayout::read(inputs),
            Coast::read(inputs, &stand_in),
        )
            .all()?;
        Ok(Case { site, flight, hazards, weather, population, layout, coast })
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let Case { flight, hazards, .. } = case;
        let mut outcome = Outcome::new();
        flight.report(&mut outcome);
        hazards.report(flight, &mut outcome);
        let scenarios = case.scenarios(&mut outcome)?;
        let wind_metrics = std::mem::take(&mut outcome.metrics);

        let bad_cases = bad_cases::of(case, &scenarios, &mut outcome)?;
        population_doubts::of_misfits(case, &scenarios, context, &mut outcome)?;

        let place_files = match &case.population {
            Some(population) => {
                let reach = assess::reach(case, &scenarios)?;
                population.place_files(
                    bad_cases.iter().fold(reach, |all, bad| all.union(bad.differs_within)),
                )?
            }
            None => Vec::new(),
        };
        let places =
            assess_people(case, &scenarios, &place_files, bad_cases, context, &mut outcome)?;
        if context.wants(&DANGER_AREA) {
            let combined = MapKind::Combined.on_grid(case, &scenarios, context)?;
            outcome.metrics.push(danger_area(&combined, &scenarios));
            if context.wants_details() {
                maps::add(case, &scenarios, combined, &places, context, &mut outcome)?;
            }
        }
        outcome.add(&UNMODELLED, flight.unmodelled_share);
        outcome.metrics.extend(wind_metrics);
        Ok(outcome)
    }
}

impl Case {
    /// The winds to compute. Their metrics, warnings and assumptions are added to `outcome`.
    fn scenarios(&self, outcome: &mut Outcome) -> Result<Scenarios> {
        Scenarios::new(
            &self.hazards,
            self.weather.as_ref(),
            &self.flight,
            self.site.azimuth,
            outcome,
        )
    }
}

/// Adds the metrics, limits, doubts and tables of everyone in `place_files`. Gives the places to show.
fn assess_people<'a>(
    case: &Case,
    scenarios: &Scenarios,
    place_files: &'a [PlaceFile],
    bad_cases: Vec<BadCase>,
    context: &Context,
    outcome: &mut Outcome,
) -> Result<Vec<place_risks::PlaceRisk<'a>>> {
    let places: Vec<&Place> = place_files.iter().flat_map(|file| file.places.iter()).collect();
    let has_personnel = places.iter().any(|place| place.group == Group::Personnel);
    let groups: &[&Criteria] = match (&case.population, has_personnel) {
        (None, _) => &[],
        (Some(_), false) => &[&PUBLIC],
        (Some(_), true) => &[&PUBLIC, &PERSONNEL],
    };
    outcome.limits.extend(groups.iter().flat_map(|criteria| criteria.limits()));
    let limits: Option<Vec<Limit>> = context.limits(&outcome.limits);
    let known_limits = if context.wants_details() {
        KnownLimits::new(limits.as_deref())
    } else {
        KnownLimits::until_no_go(limits.as_deref())
    };
    let assessment = Assessment::new(case, &scenarios.all, &places, Some(known_limits), context)?;
    let place_risks = place_risks::place_risks(&places, &assessment.risks);
    outcome.metrics.extend(place_risks::metrics(&place_risks, groups, &case.site));

    let baseline = Baseline {
        case,
        scenarios,
        places: &places,
        assessment: &assessment,
        groups,
        limits: limits.as_deref(),
    };
    if !known_limits.may_stop(&places, &assessment.risks, 1.0) {
        let doubts = baseline.try_all(bad_cases, place_files, context)?;
        doubts.into_iter().for_each(|doubt| outcome.raise(doubt));
    }
    let Some(population) = &case.population else {
        outcome.leave_unjudged("risk to people (the study has no [population])");
        return Ok(Vec::new());
    };
    population_doubts::of_files(population, place_files, &place_risks, outcome);
    population_doubts::of_grid_edges(case, population, scenarios, context, outcome)?;
    NOT_JUDGED.into_iter().for_each(|criterion| outcome.leave_unjudged(criterion));
    if !context.wants_details() {
        return Ok(Vec::new());
    }

    let shown = tables::by_risk(&place_risks);
    let site = &case.site;
    let (seconds, by_second) =
        periods::by_second(case, scenarios, &place_risks, &assessment.by_period, context)?;
    outcome.tables = vec![
        tables::places(&shown, site),
        tables::casualty_places(&shown, site),
        tables::individual_places(&shown, site),
        tables::modes(&case.flight, &assessment.by_period),
        tables::periods(&seconds, &by_second),
    ];
    outcome.charts.push(tables::conditional_chart(&seconds, &by_second));
    Ok(shown)
}

/// Whether the danger area may be held to a limit: by the study, or by a script that asks for it.
fn may_judge_danger_area(context: &Context) -> bool {
    match context.limits(&[]) {
        Some(limits) => limits.iter().any(|limit| limit.metric == DANGER_AREA.name),
        None => context.wants(&DANGER_AREA),
    }
}

/// The area within the lowest contour of `combined`, with its numerical error.
fn danger_area(combined: &GriddedRisk, scenarios: &Scenarios) -> Metric {
    // Against closed forms the traced area is within half of this; the tests hold it there.
    const ERROR: f64 = 0.02;
    // A large rose is grouped for maps, which reads about 2 % low.
    const GROUPED_ERROR: f64 = 0.05;
    let area = Area::from_si(
        combined.regions[0].iter().map(Polygon::area).fold(0.0, |sum, area| sum + area),
    );
    let is_grouped = scenarios.mapped().len() < scenarios.all.len();
    DANGER_AREA.of(area).with_error(area * if is_grouped { GROUPED_ERROR } else { ERROR })
}
