//! The metrics of a cloud.

use standoff_core::outcome::{Metric, MetricSpec, ResultTable};
use standoff_core::units::{Area, Density, Dose, Length, MINUTE, MassRate, Time};
use standoff_core::{Result, row};

use super::doubts::BadCase;
use super::placed::PlacedCloud;
use super::places::{PEOPLE_EXPOSED, WORST_EXPOSURE};
use super::zones::Zone;
use super::{Case, Receptor};
use crate::people::Place;
use crate::release::{Dispersion, Method};
use crate::surface_air::LID;
use crate::wind::{WIND_FROM, WIND_SPEED};

const DISTANCE: MetricSpec =
    MetricSpec::new::<Length>("distance", "How far downwind the cloud reaches the threshold")
        .labelled("Downwind reach of the threshold");
const PUFF_DISTANCE: MetricSpec = MetricSpec::new::<Length>(
    "puff_distance",
    "How far a puff would take the threshold, for a sudden plume or dense gas",
)
.labelled("Downwind reach as a puff");
pub const ZONE_AREA: MetricSpec = MetricSpec::new::<Area>(
    "zone_area",
    "The area in which the cloud reaches it, or may in a wind that varies",
)
.labelled("Area above the threshold")
.shown_in("km^2");
const RECEPTOR_DOSE: MetricSpec =
    MetricSpec::new::<Dose>("receptor_dose", "The dose at the receptor")
        .labelled("Dose at the receptor");
const RECEPTOR_PEAK: MetricSpec =
    MetricSpec::new::<Density>("receptor_peak", "The highest concentration there")
        .labelled("Peak concentration at the receptor")
        .shown_in("mg/m^3");
const RECEPTOR_PEAK_INDOORS: MetricSpec = MetricSpec::new::<Density>(
    "receptor_peak_indoors",
    "The highest in a building there, with shelter.air_changes",
)
.labelled("Peak concentration indoors at the receptor")
.shown_in("mg/m^3");
const FIRST_MINUTE_RATE: MetricSpec = MetricSpec::new::<MassRate>(
    "first_minute_rate",
    "The mean rate at which a pool evaporates in its first minute",
)
.labelled("Evaporation rate in the first minute");
const POOL_DURATION: MetricSpec =
    MetricSpec::new::<Time>("pool_duration", "How long until it is dry or covered, up to a day")
        .labelled("Life of the pool")
        .shown_in("min");
const CLOUD_HEIGHT: MetricSpec =
    MetricSpec::new::<Length>("cloud_height", "The height to which a hot cloud's centre rises")
        .labelled("Height of the hot cloud");

/// The relative error of a zone's area, whose edge is traced to 5 parts in 10,000 of its reach.
const AREA_ERROR: f64 = 1e-3;

pub const ALL: &[MetricSpec] = &[
    DISTANCE,
    ZONE_AREA,
    RECEPTOR_DOSE,
    RECEPTOR_PEAK,
    WIND_FROM,
    WIND_SPEED,
    RECEPTOR_PEAK_INDOORS,
    WORST_EXPOSURE,
    PEOPLE_EXPOSED,
    PUFF_DISTANCE,
    FIRST_MINUTE_RATE,
    POOL_DURATION,
    CLOUD_HEIGHT,
    LID,
];

/// The metrics of the cloud in `winds`, which may be those of a bad case, but for its zone's area.
pub fn of(case: &Case, winds: &[PlacedCloud], places: &[&Place]) -> Vec<Metric> {
    let mut metrics = vec![DISTANCE.of(winds[0].reach)];
    if let Some(Receptor { at, height }) = case.receptor {
        let passages = || winds.iter().filter_map(|placed| placed.passage(at, height));
        metrics
            .push(RECEPTOR_DOSE.of(
                winds.iter().map(|placed| placed.dose(at, height)).fold(Dose::ZERO, Dose::max),
            ));
        metrics.push(
            RECEPTOR_PEAK
                .of(passages().map(|passage| passage.peak()).fold(Density::ZERO, Density::max)),
        );
        if let Some(air_changes) = case.air_changes {
            let indoors = passages().map(|passage| passage.peak_indoors(air_changes));
            metrics.push(RECEPTOR_PEAK_INDOORS.of(indoors.fold(Density::ZERO, Density::max)));
        }
    }
    if let Some(assessor) = case.assessor(&case.shifting(winds)) {
        metrics.extend(assessor.metrics(places.iter().copied()));
    }
    let released = &winds[0].released;
    if released.release.parts[0].form.is_pool() {
        let emissions = || {
            winds.iter().flat_map(|placed| &placed.released.sources).map(|source| &source.emission)
        };
        metrics.push(FIRST_MINUTE_RATE.of(
            emissions().map(|one| one.mass_by(MINUTE) / MINUTE).fold(MassRate::ZERO, MassRate::max),
        ));
        metrics
            .push(POOL_DURATION.of(emissions().map(|one| one.end()).fold(Time::ZERO, Time::max)));
    }
    let risen = released.sources.first().and_then(|source| released.risen(source, case.mass));
    metrics.extend(risen.map(|risen| CLOUD_HEIGHT.of(risen.height)));
    metrics
}

/// The area in which the cloud reaches its threshold in any of `winds`.
pub fn zone_area(winds: &[PlacedCloud]) -> Result<Metric> {
    let release = &winds[0].released.release;
    let area = Zone::new(winds, release.rule_of(&release.parts[0]))?.area;
    Ok(ZONE_AREA.of(area).with_error(area * AREA_ERROR))
}

/// How far the threshold is reached by the study's method, and by each other that may suit it.
pub struct Methods {
    own: (Method, Length),
    others: Vec<(Method, Length)>,
}

impl Methods {
    pub fn new(case: &Case, worst: &PlacedCloud, bad_cases: &[BadCase]) -> Self {
        let others =
            bad_cases.iter().filter_map(|bad| Some((bad.method?, bad.winds.as_ref()?[0].reach)));
        Self {
            own: (Method::Usual(case.release.dispersion), worst.reach),
            others: others.collect(),
        }
    }

    pub fn puff_distance(&self) -> Option<Metric> {
        let (_, reach) =
            self.others.iter().find(|(method, _)| *method == Method::Usual(Dispersion::Puff))?;
        Some(PUFF_DISTANCE.of(*reach))
    }

    /// Their table, if there are several.
    pub fn table(&self) -> Option<ResultTable> {
        let title = "The distance of the threshold by each method, the study's first";
        let mut table =
            ResultTable::new("methods", title).text("name").quantity::<Length>("distance", "m");
        for (method, reach) in [&self.own].into_iter().chain(&self.others) {
            table.push(row![method.to_string(), *reach]);
        }
        (!self.others.is_empty()).then_some(table)
    }
}
