//! The model `launch`: the risk to the public from a vehicle that fails in flight.

mod abort;
#[cfg(test)]
mod accuracy;
mod areas;
mod assess;
mod bad_cases;
mod checks;
mod days;
mod drivers;
mod flying;
mod hits;
mod known_limits;
mod limits;
mod maps;
mod people_risk;
mod periods;
mod place_risks;
mod population_doubts;
mod risk_grid;
mod tables;
mod towns;

use std::sync::Arc;

use kurbo::Rect;
use standoff_core::outcome::{Code, Metric, MetricSpec, Polygon};
use standoff_core::schema::{Declaration, Role};
use standoff_core::units::{Angle, Area};
use standoff_core::validation::Check;
use standoff_core::{
    All, Context, Example, Inputs, Model, ModelInfo, Outcome, Param, Result, declare, example,
};

use crate::aloft::{self, Aloft};
use crate::coast::{COASTLINE, Coast};
use crate::codes;
use crate::debris::{self, Debris};
use crate::flight::{self, Flight};
use crate::geometry::gap;
use crate::grid::{self, GridLayout};
use crate::hazard::blast::{Blast, TENTH_OF_WINDOWS, WINDOWS_BREAK};
use crate::hazard::{self, Hazards, Scenarios};
use crate::notice::{self, Window};
use crate::people::{self, Population};
use crate::shelter::{self, Shelter};
use crate::site::{self, Site};
use crate::targets::{self, Targets};
use crate::wind::{self, WIND_FROM, WIND_SPEED, Weather};
use abort::FlightAbort;
use hits::Hits;
use limits::{DANGER_AREA, PERSONNEL, PUBLIC, UNMODELLED, WINDOW_DISTANCES};
use maps::MapKind;
use risk_grid::GriddedRisk;

const AZIMUTH: Param<Angle> =
    Param::new("site.azimuth", "The direction of flight, clockwise from true north")
        .at_least("-360 deg")
        .role(Role::Bearing)
        .at_most("360 deg");

const TOXIC_EXAMPLE: Example = example!("launch-toxic", "impacts-controlled.csv", "places.csv");
const FLIGHT_EXAMPLE: Example = example!(
    "launch-flight",
    "trajectory.csv",
    "sounding.csv",
    "first-stage-pieces.csv",
    "second-stage-pieces.csv",
    "whole-vehicle.csv",
    "spent-first-stage.csv",
    "spent-second-stage.csv",
    "coast-places.csv",
    "ships.csv",
    "aircraft.csv",
    "assets.csv",
    "coastline.geojson",
);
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
    /// Nothing unless pieces are flown.
    aloft: Option<Aloft>,
    /// Those pieces, once they have been.
    debris: Option<Arc<Debris>>,
    population: Option<Population>,
    shelters: Vec<Shelter>,
    targets: Targets,
    abort: Option<FlightAbort>,
    window: Option<Window>,
    layout: GridLayout,
    coast: Arc<Coast>,
}

impl Model for Launch {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "launch",
            summary: "Risk to people, ships and aircraft from the toxic cloud, blast and debris of a launch",
            sources: &[
                "Hladkyi and Sheiko 2023, Assessment of risk of toxic damage to people in case of a launch vehicle accident at flight",
                "14 CFR 450.101, 450.108, 450.133 and 450.135",
                "US Standard Atmosphere, 1976",
                "RCC 321-07, for the harm to aircraft (second-hand)",
                "Swisdak 1994, Simplified Kingery airblast calculations",
                "FAA AC 450.137-1, table 1",
                "CCPS 1999, Guidelines for consequence analysis of chemical releases",
            ],
            assumptions: &[
                "The impact points of a table are normal, with no correlation unless it gives one.",
                "People stay where they are, in the open unless they are given a shelter.",
                "The ground is level, and one surface wind blows over all of it.",
                "Fire and distant window breakage are not modelled.",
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
            aloft::parameters(),
            people::parameters(),
            shelter::parameters(),
            targets::parameters(),
            abort::parameters(),
            notice::parameters(),
            grid::parameters(),
            declare![COASTLINE],
        ]
        .concat()
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        let people =
            [PUBLIC, PERSONNEL].map(|group| [group.casualties_metric, group.individual_metric]);
        let hits = hits::CRITERIA.map(|criterion| criterion.metric);
        let others = [abort::CONDITIONAL, days::GO_SHARE];
        [
            people.as_flattened(),
            &[DANGER_AREA, UNMODELLED, WIND_FROM, WIND_SPEED, crate::surface_air::LID],
            &hits,
            &others,
            &WINDOW_DISTANCES,
        ]
        .concat()
    }

    fn codes(&self) -> Vec<Code> {
        [
            codes::flight::ALL,
            codes::people::ALL,
            codes::wind::ALL,
            codes::toxic::ALL,
            codes::trajectory::ALL,
            codes::aloft::ALL,
            codes::fall::ALL,
            codes::targets::ALL,
        ]
        .concat()
    }

    fn examples(&self) -> Vec<Example> {
        vec![
            FLIGHT_EXAMPLE,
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
        let (
            site,
            flight,
            hazards,
            weather,
            aloft,
            population,
            shelters,
            targets,
            abort,
            window,
            layout,
            coast,
        ) = (
            site,
            flight,
            hazards,
            weather,
            Flight::is_flown(inputs).then(|| Aloft::read(inputs)).transpose(),
            Population::read(inputs, &stand_in, &Shelter::names(inputs)),
            Shelter::read_all(inputs),
            Targets::read(inputs, &stand_in),
            FlightAbort::read(inputs),
            Flight::is_flown(inputs).then(|| Window::read(inputs)).transpose().map(Option::flatten),
            GridLayout::read(inputs),
            Coast::read(inputs, &stand_in),
        )
            .all()?;
        let debris = None;
        Ok(Case {
            site,
            flight,
            hazards,
            weather,
            aloft,
            debris,
            population,
            shelters,
            targets,
            abort,
            window,
            layout,
            coast,
        })
    }

    fn run(&self, unflown: &Case, context: &Context) -> Result<Outcome> {
        let mut outcome = Outcome::new();
        unflown.flight.report(&mut outcome);
        unflown.hazards.report(&unflown.flight, &unflown.site, &mut outcome);
        let case = &flying::fly(unflown, context, &mut outcome)?;
        let scenarios = case.scenarios(&mut outcome)?;
        let wind_metrics = std::mem::take(&mut outcome.metrics);

        let bad_cases = bad_cases::of(case, &scenarios, &mut outcome)?;
        population_doubts::of_misfits(case, &scenarios, context, &mut outcome)?;
        let hits = Hits::of(case, context)?;
        outcome.limits = hits.limits();
        let reach = assess::reach(case, &scenarios)?;
        let reach = bad_cases.iter().fold(reach, |all, bad| all.union(bad.differs_within));
        let everyone = people_risk::Everyone::within(case, reach)?;
        let assessed =
            people_risk::assess(case, &scenarios, &everyone, bad_cases, context, &mut outcome)?;

        if context.wants(&DANGER_AREA) {
            let combined = MapKind::Combined.on_grid(case, &scenarios, context)?;
            outcome.metrics.push(danger_area(case, &combined));
            if context.wants_details() {
                let to_close =
                    maps::add(case, &scenarios, combined, &assessed.shown, context, &mut outcome)?;
                areas::add(case, &hits, &to_close, &mut outcome)?;
                drivers::add(case, &scenarios, &assessed.shown, context, &mut outcome)?;
            }
        }
        outcome.add(&UNMODELLED, case.flight.unmodelled_share);
        outcome.metrics.extend(wind_metrics);
        hits.report(case, &assessed.aboard_at_risk, context, &mut outcome);
        drivers::explain_hits(&hits, &mut outcome);
        outcome.metrics.extend(assessed.conditional);
        if context.wants(&days::GO_SHARE) {
            days::add(unflown, case, &scenarios, context, &mut outcome)?;
        }
        add_window_distances(case, context, &mut outcome);
        outcome
            .charts
            .extend(aloft::chart(&outcome.winds_aloft).filter(|_| context.wants_details()));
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

    /// The relative error of a risk, which is `of_tables` unless it rests on flown pieces.
    fn relative_error(&self, of_tables: f64) -> f64 {
        if self.flight.flown.is_some() { debris::ERROR } else { of_tables }
    }

    /// The same on some `ground`.
    fn relative_error_in(&self, ground: Rect, of_tables: f64) -> f64 {
        let is_near_pad = gap(ground, Rect::ZERO).length() < debris::NEAR_PAD.si();
        if is_near_pad && self.flight.flown.is_some() {
            debris::NEAR_PAD_ERROR
        } else {
            self.relative_error(of_tables)
        }
    }
}

/// Adds how far from its impact the greatest blast breaks windows.
fn add_window_distances(case: &Case, context: &Context, outcome: &mut Outcome) {
    let Some(Blast { fraction, .. }) = case.hazards.blast else { return };
    for (metric, overpressure) in WINDOW_DISTANCES.iter().zip([WINDOWS_BREAK, TENTH_OF_WINDOWS]) {
        if context.wants(metric) {
            let blast = Blast::new(fraction, overpressure);
            let impacts = case.flight.fuelled_impacts();
            let radii = impacts
                .map(|impact| blast.radius(impact.propellant.unwrap_or_default(), impact.speed));
            outcome.metrics.extend(radii.reduce(|a, b| a.max(b)).map(|radius| metric.of(radius)));
        }
    }
}

/// Whether the danger area may be held to a limit: by the study, or by a script that asks for it.
fn may_judge_danger_area(context: &Context) -> bool {
    match context.limits(&[]) {
        Some(limits) => limits.iter().any(|limit| limit.metric == DANGER_AREA.name),
        None => context.wants(&DANGER_AREA),
    }
}

/// The area within the lowest contour of `combined`, with its numerical error.
fn danger_area(case: &Case, combined: &GriddedRisk) -> Metric {
    // Against closed forms the traced area is within half of this; the tests hold it there.
    const ERROR: f64 = 0.02;
    let area = Area::from_si(
        combined.field.regions[0].iter().map(Polygon::area).fold(0.0, |sum, area| sum + area),
    );
    DANGER_AREA.of(area).with_error(area * case.relative_error(ERROR))
}
