//! The model `toxic-cloud`: the threat zones of one release, and what reaches the people about it.

mod charts;
mod checks;
mod doubts;
mod levels;
mod map;
mod metrics;
mod people_doubts;
mod place_table;
mod placed;
mod places;
mod source;
mod worst_spot;
mod zones;

use std::sync::Arc;

use kurbo::Vec2;
use standoff_core::outcome::{Code, MetricSpec};
use standoff_core::schema::Declaration;
use standoff_core::units::{Angle, Frequency, Length, Mass};
use standoff_core::validation::Check;
use standoff_core::{
    All, Context, Example, Inputs, Model, ModelInfo, Outcome, Param, Result, declare, example,
};

use crate::coast::{COASTLINE, Coast};
use crate::people::Place;
use crate::release::{self, Level, Release, ReleaseInWeather, level};
use crate::site::{self, Site};
use crate::wind::{self, WindReading};
use crate::{aloft, codes};
use placed::PlacedCloud;
use places::{Assessor, People};

const DOWNWIND: Param<Length> =
    Param::new("receptor.downwind", "How far downwind of the release a person stands")
        .at_least("-2000 km")
        .at_most("2000 km")
        .optional();
const CROSSWIND: Param<Length> =
    Param::new("receptor.crosswind", "How far to the right of the wind's axis")
        .at_least("-2000 km")
        .at_most("2000 km")
        .default("0 m");
const RECEPTOR_HEIGHT: Param<Length> =
    Param::new("receptor.height", "How far above the ground. Zones and places are on the ground")
        .at_least("0 m")
        .at_most("5 km")
        .default("0 m");
const AIR_CHANGES: Param<Frequency> = Param::new(
    "shelter.air_changes",
    "The share of a building's air that is changed in a unit of time. The table of places assumes 1 an hour without it",
)
.above("0 1/h")
.at_most("1000 1/h")
.unit("1/h")
.optional();

const EXAMPLE: Example = example!("toxic-cloud");

/// The threat zones of a toxic release, and what reaches the people about it.
#[derive(Clone, Copy, Debug, Default)]
pub struct ToxicCloud;

/// One person, placed along the wind.
#[derive(Clone, Copy)]
struct Receptor {
    /// On the map.
    at: Vec2,
    height: Length,
}

/// A release that has been read.
#[derive(Clone)]
pub struct Case {
    mass: Mass,
    /// It has one part.
    release: Arc<Release>,
    wind: WindReading,
    /// The study's threshold, then the others that are drawn.
    levels: Vec<Level>,
    has_default_threshold: bool,
    receptor: Option<Receptor>,
    air_changes: Option<Frequency>,
    people: Option<People>,
    /// The frame of the map, whose x is the way that the cloud goes.
    site: Site,
    coast: Arc<Coast>,
}

fn read_receptor(inputs: &Inputs) -> Result<Option<Receptor>> {
    if !inputs.has_section("receptor") {
        return Ok(None);
    }
    let (downwind, crosswind, height) =
        (inputs.get(&DOWNWIND), inputs.get(&CROSSWIND), inputs.get(&RECEPTOR_HEIGHT)).all()?;
    Ok(Some(Receptor { at: Vec2::new(downwind.si(), crosswind.si()), height }))
}

impl Model for ToxicCloud {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "toxic-cloud",
            summary: "Threat zones and the people reached, for a puff, a leak, a spill or a hot cloud",
            sources: &[
                "Hladkyi and Sheiko 2023, Assessment of risk of toxic damage to people in case of a launch vehicle accident at flight",
                "CCPS 1999, Guidelines for consequence analysis of chemical releases",
                "NOAA, ALOHA 5.4 (second-hand: its equations were read in an open reimplementation)",
            ],
            assumptions: &[
                "The ground is flat, the wind is steady, and people are in the open.",
                "Gaussian models can read low by a factor of two, and by more in stable air.",
            ],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        [
            source::parameters(),
            wind::parameters(),
            release::parameters(),
            levels::parameters(),
            declare![DOWNWIND, CROSSWIND, RECEPTOR_HEIGHT, AIR_CHANGES],
            site::parameters(),
            places::parameters(),
            aloft::parameters(),
            declare![COASTLINE],
        ]
        .concat()
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        metrics::ALL.to_vec()
    }

    fn codes(&self) -> Vec<Code> {
        [
            codes::wind::ALL,
            codes::toxic::ALL,
            codes::cloud::ALL,
            codes::people::ALL,
            codes::aloft::ALL,
        ]
        .concat()
    }

    fn examples(&self) -> Vec<Example> {
        vec![
            EXAMPLE,
            example!("toxic-spill", "pad-places.csv", "pad-weather.txt", "coastline.geojson"),
            example!(
                "toxic-solid-motor",
                "coast-places.csv",
                "morning-sounding.csv",
                "coastline.geojson"
            ),
        ]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        checks::all()
    }

    fn read(&self, inputs: &Inputs) -> Result<Case> {
        let ((mass, release), wind, receptor, air_changes, people, origin) = (
            source::read(inputs),
            WindReading::read(inputs),
            read_receptor(inputs),
            inputs.optional(&AIR_CHANGES),
            People::read(inputs),
            Site::read_origin(inputs),
        )
            .all()?;
        let levels = levels::read(inputs, &release)?;
        let release = Arc::new(release);
        let mut from = wind.wind.mean.direction.mean;
        if release.heat.is_some() {
            from = ReleaseInWeather::new(&release, mass, wind.wind.mean)?
                .direction(&[mass])
                .mean
                .or(from);
        }
        let site = Site {
            azimuth: (from.unwrap_or_default() + Angle::from_si(std::f64::consts::PI)).wrapped(),
            origin,
        };
        let has_default_threshold =
            !Level::is_figure(inputs) && !inputs.is_given(&level::THRESHOLD);
        let coast = Coast::read(inputs, &site)?;
        Ok(Case {
            mass,
            release,
            wind,
            levels,
            has_default_threshold,
            receptor,
            air_changes,
            people,
            site,
            coast,
        })
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let winds = PlacedCloud::in_each_speed(
            &case.release,
            case.mass,
            case.wind.wind,
            case.site.azimuth,
        )?;
        let worst = &winds[0];
        let bad_cases = doubts::bad_cases(case, worst);
        let every_wind: Vec<PlacedCloud> = winds
            .iter()
            .chain(bad_cases.iter().flat_map(|bad| bad.winds.iter().flatten()))
            .cloned()
            .collect();
        let files = match &case.people {
            Some(people) => people.population.place_files(places::ground_within(
                places::reach_of_interest(&every_wind, context),
            ))?,
            None => Vec::new(),
        };
        let places: Vec<&Place> = files.iter().flat_map(|file| file.places.iter()).collect();

        let mut outcome = Outcome::new();
        let methods = metrics::Methods::new(case, worst, &bad_cases);
        outcome.metrics = metrics::of(case, &winds, &places);
        // The area stands next to the distance.
        outcome.metrics.insert(1, metrics::zone_area(&winds)?);
        outcome.metrics.extend(methods.puff_distance());
        case.report(worst, &mut outcome);
        doubts::of_receptor(case, worst, &mut outcome);
        doubts::raise(case, &bad_cases, &places, context, &mut outcome);

        let [own, every] = [&winds, &every_wind].map(|winds| case.shifting(winds));
        let assessor = case.assessor(&own);
        if let Some(assessor) = assessor {
            assessor.people.report(case, worst, &mut outcome);
            people_doubts::raise(
                case,
                assessor,
                Assessor { winds: &every, ..assessor },
                &files,
                &mut outcome,
            );
        }
        if context.wants_details() {
            let exposed = assessor.map(|assessor| assessor.ranked(&places)).unwrap_or_default();
            let zones = levels::zones(case, &winds, &mut outcome);
            outcome
                .tables
                .extend(assessor.map(|assessor| place_table::of(case, assessor, &exposed)));
            outcome.tables.extend([levels::table(case, &zones)].into_iter().chain(methods.table()));
            outcome.maps.push(map::of(
                case,
                &winds,
                &zones,
                assessor.zip(Some(&exposed[..])),
                &outcome,
            )?);
            outcome.charts.extend(charts::all(case, &winds, &zones));
        }
        Ok(outcome)
    }
}

impl Case {
    /// Adds the weather, the release and the threshold. `worst` is the wind that takes the cloud farthest.
    fn report(&self, worst: &PlacedCloud, outcome: &mut Outcome) {
        self.wind.report(worst.released.wind, outcome);
        self.release.air.report_sounding(self.site.origin, outcome);
        worst.released.report(outcome);
        let threshold = &self.levels[0];
        outcome.assume(format!(
            "The threshold is {}: the {}.",
            self.release.rule_for(threshold),
            threshold.label
        ));
    }

    /// `winds` as its people are judged in them; none if it has no people.
    fn shifting(&self, winds: &[PlacedCloud]) -> Vec<PlacedCloud> {
        self.people.as_ref().map(|people| people.shifting(winds)).unwrap_or_default()
    }

    /// What judges its people in `shifted` winds, if it has any.
    fn assessor<'a>(&'a self, shifted: &'a [PlacedCloud]) -> Option<Assessor<'a>> {
        let people = self.people.as_ref()?;
        Some(Assessor { people, winds: shifted, to_map: people.to_map(self.site.azimuth) })
    }
}
