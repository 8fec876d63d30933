//! The air that a toxic cloud spreads in: its stability, lid, temperature and roughness.

mod stability;
mod turner;

use standoff_core::geo::Position;
use standoff_core::outcome::MetricSpec;
use standoff_core::schema::{Choice, Declaration};
use standoff_core::units::{
    ATMOSPHERE, Angle, DEGREE, Density, Length, MolarMass, Pressure, Speed, Temperature,
};
use standoff_core::{All, Inputs, Outcome, Param, Result, choice, declare};

use crate::aloft::{Aloft, Coverage, LowerAir};
use crate::codes::toxic::NOT_OBSERVED;
use crate::site::{ELEVATION, Site};
use crate::substance::HeatCapacity;
use crate::wind::{Conditions, WindReading};
pub use stability::Stability;

choice! {
    /// A Pasquill stability class, or how to find it.
    pub enum StabilityKey {
        /// Very unstable: strong sun and light wind.
        A = "A",
        /// Unstable.
        B = "B",
        /// Slightly unstable.
        C = "C",
        /// Neutral: overcast, or a strong wind.
        D = "D",
        /// Slightly stable.
        E = "E",
        /// Stable: a clear night and light wind.
        F = "F",
        /// Turner's class, from the METAR of wind.file and the site.
        Observed = "observed",
    }
}

impl StabilityKey {
    /// The class that it names, if it names one.
    fn class(self) -> Option<Stability> {
        Stability::ALL.iter().copied().find(|class| class.name() == self.name())
    }
}

const STABILITY: Param<StabilityKey> = Param::new(
    "wind.stability",
    "The Pasquill class. Without it, the class with the longest zone is used, of those possible at the wind speed",
)
.optional();
pub const MIXING_HEIGHT: Param<Length> = Param::new(
    "wind.mixing_height",
    "The height of a lid, such as an inversion, that a cloud cannot pass. Without it, that of aloft.file counts",
)
.at_least("1 m")
.optional();
const GAUGE_HEIGHT: Param<Length> =
    Param::new("wind.height", "The height at which the wind is measured, for a plume")
        .at_least("1 m")
        .at_most("100 m")
        .default("10 m");
const ROUGHNESS: Param<Length> = Param::new(
    "wind.roughness",
    "The roughness length of the ground, for a plume: 0.03 m for open country, 1 m for a town or a forest",
)
.at_least("0.01 mm")
.at_most("2 m")
.default("0.03 m");
const TEMPERATURE: Param<Temperature> = Param::new(
    "wind.temperature",
    "The temperature of the air and the ground. Without it, that of the METAR counts, or else 20 degC is assumed",
)
.at_least("200 K")
.at_most("335 K")
.optional();
const PRESSURE: Param<Pressure> = Param::new(
    "wind.pressure",
    "The pressure at the site. Without it, that of site.elevation counts",
)
.at_least("40 kPa")
.at_most("110 kPa")
.optional();

pub fn parameters() -> Vec<Declaration> {
    declare![STABILITY, MIXING_HEIGHT, GAUGE_HEIGHT, ROUGHNESS, TEMPERATURE, PRESSURE]
}

pub const LID: MetricSpec =
    MetricSpec::new::<Length>("mixing_height", "The height of the lid, if a sounding gives it")
        .labelled("Mixing height");

const ASSUMED_TEMPERATURE: Temperature = Temperature::from_si(293.15);

/// In J/mol/K.
const GAS_CONSTANT: f64 = 8.314_463;

pub const AIR_MOLAR_MASS: MolarMass = MolarMass::from_si(28.96e-3);

pub const AIR_HEAT_CAPACITY: HeatCapacity = HeatCapacity::from_si(1005.0);

/// Near the ground the pressure falls e-fold in this height.
const SCALE_HEIGHT: Length = Length::from_si(8400.0);

/// The wind's profile holds in the surface layer only, so it is held at this height above it.
const PROFILE_TOP: Length = Length::from_si(100.0);

/// The height above the ground to which a sounding must reach.
const SOUNDING_DEPTH: Length = Length::from_si(2000.0);

/// What a study knows of its stability.
#[derive(Clone, Debug, PartialEq)]
pub enum Classes {
    Given(Stability),
    Observed(Observed),
    /// One of these, in a bad case.
    AnyOf(Vec<Stability>),
    /// It was to be observed, and this is why it is not.
    NotObserved(&'static str),
    Unknown,
}

/// What Turner's rule makes of a weather report.
#[derive(Clone, Debug, PartialEq)]
pub struct Observed {
    /// More than one if its month or its sky is not known.
    pub classes: Vec<Stability>,
    /// The lowest and the highest that the sun may be.
    sun: [Angle; 2],
}

/// What a study's own files measure, where it types in something else.
#[derive(Clone, Debug, Default)]
pub struct Overridden {
    pub classes: Vec<Stability>,
    pub lid: Option<Length>,
    pub temperature: Option<Temperature>,
}

/// Where a figure comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Study,
    Measurement,
    Assumption,
}

/// The air at a release.
#[derive(Clone)]
pub struct SurfaceAir {
    pub classes: Classes,
    pub lid: Option<Length>,
    pub lid_origin: Origin,
    pub roughness: Length,
    gauge_height: Length,
    pub temperature: Temperature,
    pub temperature_origin: Origin,
    pub pressure: Pressure,
    pub overridden: Overridden,
    /// The study's sounding, if it has one.
    pub aloft: Option<Aloft>,
}

impl SurfaceAir {
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let aloft = Aloft::is_given(inputs).then(|| Aloft::read(inputs)).transpose();
        let (stability, lid, roughness, gauge_height, temperature, pressure, aloft) = (
            inputs.optional(&STABILITY),
            inputs.optional(&MIXING_HEIGHT),
            inputs.get(&ROUGHNESS),
            inputs.get(&GAUGE_HEIGHT),
            inputs.optional(&TEMPERATURE),
            read_pressure(inputs),
            aloft,
        )
            .all()?;
        // A fault in the wind file is reported where the wind itself is read.
        let reading =
            WindReading::is_observed(inputs).then(|| WindReading::read(inputs).ok()).flatten();
        let conditions = reading.as_ref().and_then(|reading| reading.conditions.as_ref());
        let report = conditions.zip(reading.as_ref().map(|reading| reading.wind.mean.speed));
        let classes = match stability.map(StabilityKey::class) {
            None => Classes::Unknown,
            Some(Some(class)) => Classes::Given(class),
            Some(None) => observed_classes(report, read_site(inputs)?),
        };
        let sounded = aloft.as_ref().and_then(Aloft::lower_air).and_then(|air| air.lid());
        let reported = conditions.and_then(|conditions| conditions.temperature);
        let site = Site::read_origin(inputs).ok().flatten();
        let overridden = Overridden {
            classes: match (&classes, site.map(|site| observed_classes(report, site))) {
                (Classes::Given(_), Some(Classes::Observed(observed))) => observed.classes,
                _ => Vec::new(),
            },
            lid: sounded.filter(|sounded| lid.is_some_and(|given| *sounded < given)),
            temperature: reported
                .filter(|reported| temperature.is_some_and(|given| *reported > given)),
        };
        let (lid, lid_origin) = first_known(lid, sounded);
        let (temperature, temperature_origin) = first_known(temperature, reported);
        Ok(Self {
            classes,
            lid,
            lid_origin,
            roughness,
            gauge_height,
            temperature: temperature.unwrap_or(ASSUMED_TEMPERATURE),
            temperature_origin,
            pressure,
            overridden,
            aloft,
        })
    }

    /// The classes among which the worst counts, in a wind of `speed`.
    pub fn classes_at(&self, speed: Speed) -> &[Stability] {
        match &self.classes {
            Classes::Given(class) => std::slice::from_ref(class),
            Classes::Observed(Observed { classes, .. }) | Classes::AnyOf(classes) => classes,
            Classes::NotObserved(_) | Classes::Unknown => Stability::possible_at(speed),
        }
    }

    /// The wind at `height`, where the gauge reads `measured`.
    pub fn wind_at(&self, height: Length, measured: Speed, class: Stability) -> Speed {
        let profile = |height: Length| class.wind_profile(height.min(PROFILE_TOP), self.roughness);
        measured * (profile(height) / profile(self.gauge_height))
    }

    /// The density that a gas of `molar_mass` has here.
    pub fn density_of(&self, molar_mass: MolarMass) -> Density {
        self.vapour_density(molar_mass, self.temperature)
    }

    /// The same at another temperature.
    pub fn vapour_density(&self, molar_mass: MolarMass, temperature: Temperature) -> Density {
        Density::from_si(self.pressure.si() * molar_mass.si() / (GAS_CONSTANT * temperature.si()))
    }

    pub fn lower_air(&self) -> Option<LowerAir<'_>> {
        self.aloft.as_ref()?.lower_air()
    }

    /// Says where `class` and the lid come from.
    pub fn report(&self, class: Stability, outcome: &mut Outcome) {
        if let Classes::NotObserved(why) = self.classes {
            outcome.raise(NOT_OBSERVED.warning(format!("The stability is not observed, as {why}")));
        }
        match &self.classes {
            Classes::Given(_) | Classes::AnyOf(_) => {}
            Classes::Observed(Observed { classes, sun }) => {
                let [low, high] = sun.map(|elevation| elevation.to(DEGREE).round());
                let sun = if low == high { format!("{low}") } else { format!("{low} to {high}") };
                let how = if classes.len() == 1 {
                    "is Turner's"
                } else {
                    "has the longest zone of Turner's for every month and high cloud"
                };
                outcome.assume(format!(
                    "Stability class {class} {how}, from the weather report and a sun at {sun} deg."
                ));
            }
            Classes::NotObserved(_) | Classes::Unknown => outcome.assume(format!(
                "Stability class {class} is assumed: at this wind speed it has the longest zone."
            )),
        }
        match self.lid {
            None if self.lower_air().is_some_and(|air| air.has_temperatures()) => {
                outcome.assume("The sounding shows no inversion to hold the cloud down.");
            }
            None => {
                outcome.assume("No inversion holds the cloud down; wind.mixing_height gives one.")
            }
            Some(lid) if self.lid_origin == Origin::Measurement => {
                outcome.add(&LID, lid);
                outcome.assume("The lid is the sounding's lowest inversion, by Heffter's rule.");
            }
            Some(_) => {}
        }
    }

    /// Adds the time and the doubts of its sounding, which is for `site`.
    pub fn report_sounding(&self, site: Option<Position>, outcome: &mut Outcome) {
        if let Some(aloft) = &self.aloft {
            aloft.report(Coverage { site, highest: aloft.ground + SOUNDING_DEPTH }, outcome);
        }
    }
}

fn first_known<T>(given: Option<T>, measured: Option<T>) -> (Option<T>, Origin) {
    match (given, measured) {
        (Some(given), _) => (Some(given), Origin::Study),
        (None, Some(measured)) => (Some(measured), Origin::Measurement),
        (None, None) => (None, Origin::Assumption),
    }
}

fn read_pressure(inputs: &Inputs) -> Result<Pressure> {
    match inputs.optional(&PRESSURE)? {
        Some(pressure) => Ok(pressure),
        None => Ok(ATMOSPHERE * (-(inputs.get(&ELEVATION)? / SCALE_HEIGHT)).exp()),
    }
}

fn read_site(inputs: &Inputs) -> Result<Position> {
    Site::read_origin(inputs)?.ok_or_else(|| {
        let problem = inputs.problem(&STABILITY, "the height of the sun needs the site");
        problem.help("add site.latitude and site.longitude").into()
    })
}

/// Turner's class for each sky and each moment that a report may be of.
fn observed_classes(report: Option<(&Conditions, Speed)>, site: Position) -> Classes {
    let Some((conditions, speed)) = report else {
        return Classes::NotObserved("the wind is not from a METAR");
    };
    let mut classes = Vec::new();
    for cover in &conditions.covers {
        classes
            .extend(conditions.times.iter().map(|time| turner::class(*cover, speed, site, *time)));
    }
    classes.sort();
    classes.dedup();
    if classes.is_empty() {
        return Classes::NotObserved("the report does not give the sky");
    }
    let elevations = conditions.times.iter().map(|time| turner::sun_elevation(site, *time));
    let sun =
        [Angle::min, Angle::max].map(|end| elevations.clone().reduce(end).unwrap_or_default());
    Classes::Observed(Observed { classes, sun })
}
