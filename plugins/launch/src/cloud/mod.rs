//! The model `toxic-cloud`: the dose and the threat zones downwind of one release of propellant.

mod checks;
mod doubts;
mod pictures;

use std::sync::Arc;

use kurbo::Vec2;
use standoff_core::outcome::{Code, Metric, MetricSpec};
use standoff_core::schema::Declaration;
use standoff_core::units::{Angle, Area, Density, Dose, Length, Mass};
use standoff_core::validation::Check;
use standoff_core::{
    All, Context, Example, Inputs, Model, ModelInfo, Outcome, Param, Result, declare, example,
};

use crate::coast::{COASTLINE, Coast};
use crate::codes;
use crate::dose_field::DoseField;
use crate::puff::{
    self, AVERAGING, DOSE, LEAST_SPEED, Puff, Setting, Substance, Threshold, threshold_dose,
};
use crate::site::{self, Site};
use crate::wind::{self, Direction, SteadyWind, WIND_FROM, WIND_SPEED, WindReading};

const SUBSTANCE: Param<Substance> =
    Param::new("release.substance", "What is released. It may be left out if toxic.dose is given")
        .optional();
const MASS: Param<Mass> =
    Param::new("release.mass", "The mass that becomes airborne").above("0 kg").at_most("100000 t");
const HEIGHT: Param<Length> =
    Param::new("release.height", "The height of the puff's centre").at_least("0 m").default("0 m");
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

const DISTANCE: MetricSpec =
    MetricSpec::new::<Length>("distance", "How far downwind the dose reaches the threshold");
const ZONE_AREA: MetricSpec =
    MetricSpec::new::<Area>("zone_area", "The area in which it does, or may in a wind that varies")
        .shown_in("km^2");
const RECEPTOR_DOSE: MetricSpec =
    MetricSpec::new::<Dose>("receptor_dose", "The dose at the receptor");
const RECEPTOR_PEAK: MetricSpec = MetricSpec::new::<Density>(
    "receptor_peak",
    "The concentration there as the puff's centre passes",
)
.shown_in("mg/m^3");

/// The relative error of a zone's area, whose edge is traced to 5 parts in 10,000 of its reach.
const AREA_ERROR: f64 = 1e-3;

const EXAMPLE: Example = example!("toxic-cloud");

/// The threat zones of a toxic puff, and the dose at one point.
#[derive(Clone, Copy, Debug, Default)]
pub struct ToxicCloud;

/// A dose that bounds a zone.
#[derive(Clone)]
struct Level {
    label: String,
    dose: Dose,
}

/// A release that has been read.
#[derive(Clone)]
pub struct Case {
    mass: Mass,
    setting: Setting,
    wind: WindReading,
    /// The study's threshold, then the substance's others.
    levels: Vec<Level>,
    /// The dose that does lasting harm, if the study has left its threshold to the default.
    injury: Option<Dose>,
    /// Metres downwind and to the right.
    receptor: Option<Vec2>,
    site: Site,
    coast: Arc<Coast>,
}

/// The puff in one wind.
#[derive(Clone, Copy)]
struct Cloud {
    puff: Puff,
    wind: SteadyWind,
    /// The directions that it may drift from.
    direction: Direction,
    reach: Length,
}

impl Cloud {
    fn new(case: &Case, wind: SteadyWind) -> Result<Self> {
        let puff = case.setting.puff(case.mass, wind.speed, case.levels[0].dose)?;
        let direction = if wind.speed < LEAST_SPEED { Direction::ANY } else { wind.direction };
        Ok(Self { puff, wind, direction, reach: puff.reach(case.levels[0].dose)? })
    }

    /// How far downwind and crosswind `point` is, in the direction that brings the puff nearest to it.
    /// Its x is along the mean wind.
    fn at_worst(&self, point: Vec2) -> [Length; 2] {
        let Direction { middle, width, .. } = self.direction;
        let point = if width > Angle::ZERO {
            let turn = Angle::from_si(point.atan2())
                - (middle - self.wind.direction.mean.unwrap_or(middle));
            let off_axis = (turn.sin().atan2(turn.cos()).abs() - width.si() / 2.0).max(0.0);
            Vec2::from_angle(off_axis) * point.length()
        } else {
            point
        };
        [point.x, point.y].map(Length::from_si)
    }

    fn dose(&self, point: Vec2) -> Dose {
        let [downwind, crosswind] = self.at_worst(point);
        self.puff.dose(downwind, crosswind)
    }
}

fn read_levels(inputs: &Inputs) -> Result<Vec<Level>> {
    let (substance, dose) = (inputs.optional(&SUBSTANCE), inputs.optional(&DOSE)).all()?;
    let given = dose.map(|dose| Level { label: "study's dose".to_owned(), dose });
    let Some(substance) = substance else {
        return given.map(|level| vec![level]).ok_or_else(|| inputs.missing(&SUBSTANCE).into());
    };
    let chosen = || threshold_dose(inputs, substance).map(|(dose, label)| Level { label, dose });
    let (first, averaging) = (given.map_or_else(chosen, Ok), inputs.get(&AVERAGING)).all()?;
    let mut levels = vec![first];
    for threshold in [Threshold::Lethal, Threshold::Aegl3, Threshold::Aegl2] {
        let Some(dose) = substance.dose(threshold, averaging) else { continue };
        let level = Level { label: threshold.label().to_owned(), dose };
        if (dose / levels[0].dose - 1.0).abs() < 1e-9 {
            levels[0].label = level.label
        } else {
            levels.push(level)
        }
    }
    Ok(levels)
}

fn read_receptor(inputs: &Inputs) -> Result<Option<Vec2>> {
    if !inputs.has_section("receptor") {
        return Ok(None);
    }
    let (downwind, crosswind) = (inputs.get(&DOWNWIND), inputs.get(&CROSSWIND)).all()?;
    Ok(Some(Vec2::new(downwind.si(), crosswind.si())))
}

impl Model for ToxicCloud {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "toxic-cloud",
            summary: "Threat zones and the dose at a point, for propellant released at once",
            sources: &[
                "Hladkyi and Sheiko 2023, Assessment of risk of toxic damage to people in case of a launch vehicle accident at flight",
                "CCPS 1999, Guidelines for consequence analysis of chemical releases",
            ],
            assumptions: &[
                "The puff is passive and Gaussian: no hot rise, dense gas or chemistry.",
                "The ground is flat, the wind is steady, and people are in the open.",
                "Gaussian models can read low by a factor of two.",
            ],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        [
            declare![SUBSTANCE, MASS, HEIGHT],
            wind::parameters(),
            puff::parameters(),
            declare![DOWNWIND, CROSSWIND],
            site::parameters(),
            declare![COASTLINE],
        ]
        .concat()
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        vec![DISTANCE, ZONE_AREA, RECEPTOR_DOSE, RECEPTOR_PEAK, WIND_FROM, WIND_SPEED]
    }

    fn codes(&self) -> Vec<Code> {
        [codes::wind::ALL, codes::puff::ALL, codes::cloud::ALL].concat()
    }

    fn examples(&self) -> Vec<Example> {
        vec![EXAMPLE]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        checks::all()
    }

    fn read(&self, inputs: &Inputs) -> Result<Case> {
        let (mass, setting, wind, levels, receptor, origin) = (
            inputs.get(&MASS),
            Setting::read(inputs, &HEIGHT),
            WindReading::read(inputs),
            read_levels(inputs),
            read_receptor(inputs),
            Site::read_origin(inputs),
        )
            .all()?;
        let from = wind.wind.mean.direction.mean.unwrap_or_default();
        let site =
            Site { azimuth: (from + Angle::from_si(std::f64::consts::PI)).wrapped(), origin };
        let is_default = !inputs.is_given(&DOSE) && !inputs.is_given(&puff::THRESHOLD);
        let substance = inputs.optional(&SUBSTANCE)?.filter(|_| is_default);
        let injury =
            substance.and_then(|substance| substance.dose(Threshold::Aegl2, puff::Averaging::Ten));
        Ok(Case {
            mass,
            setting,
            wind,
            levels,
            injury,
            receptor,
            site,
            coast: Coast::read(inputs, &site)?,
        })
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let clouds = case.clouds()?;
        let worst = clouds[0];
        let threshold = &case.levels[0];
        let mut outcome = Outcome::new();
        outcome.metrics = case.metrics(&clouds)?;
        case.wind.report(worst.wind, &mut outcome);
        Setting::report(&worst.puff, &mut outcome);
        doubts::raise(case, &worst, &mut outcome);
        outcome.assume(format!("The threshold is {}: the {}.", threshold.dose, threshold.label));
        if context.wants_details() {
            pictures::add(case, &clouds, &mut outcome)?;
        }
        Ok(outcome)
    }
}

impl Case {
    /// The puff in the mean wind and in the gust, the one that reaches farther first.
    fn clouds(&self) -> Result<Vec<Cloud>> {
        let clouds = self.wind.wind.mean_and_gust().map(|wind| Cloud::new(self, wind));
        let mut clouds = clouds.collect::<Result<Vec<_>>>()?;
        clouds.sort_by(|a, b| b.reach.si().total_cmp(&a.reach.si()));
        Ok(clouds)
    }

    /// The metrics of the zone and of the receptor.
    fn metrics(&self, clouds: &[Cloud]) -> Result<Vec<Metric>> {
        let area = Area::from_si(pictures::zone(&clouds[0], self.levels[0].dose)?.area());
        let mut metrics =
            vec![DISTANCE.of(clouds[0].reach), ZONE_AREA.of(area).with_error(area * AREA_ERROR)];
        if let Some(receptor) = self.receptor {
            let peak = |cloud: &Cloud| {
                let [downwind, crosswind] = cloud.at_worst(receptor);
                cloud.puff.peak(downwind, crosswind)
            };
            let dose = clouds.iter().map(|cloud| cloud.dose(receptor)).fold(Dose::ZERO, Dose::max);
            metrics.push(RECEPTOR_DOSE.of(dose));
            metrics
                .push(RECEPTOR_PEAK.of(clouds.iter().map(peak).fold(Density::ZERO, Density::max)));
        }
        Ok(metrics)
    }
}
