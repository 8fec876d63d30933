//! The levels of harm that bound a toxic zone, and how a cloud is held to each.

use std::fmt;

use standoff_core::schema::{Declaration, Kind, ParamType, Value};
use standoff_core::units::{Density, Dose, Length, Measure, Probability, Quantity, Time};
use standoff_core::{All, Inputs, Param, Problem, Result, declare};

use super::chemical::{Chemical, Guideline, MOLAR_MASS, SUBSTANCE};
use super::refusal;
use crate::dispersion::{Cloud, Passage};
use crate::substance::{Averaging, GUIDELINE_TIMES, Threshold};
use crate::surface_air::SurfaceAir;

pub const DOSE: Param<Dose> =
    Param::new("toxic.dose", "The dose that counts as a casualty, in place of toxic.threshold")
        .above("0 mg*min/m^3")
        .optional();
pub const CONCENTRATION: Param<Concentration> = Param::new(
    "toxic.concentration",
    "The peak that counts as a casualty, in place of toxic.threshold: in mg/m^3, or in ppm at wind.temperature",
)
.unit("mg/m^3")
.needs_unit()
.optional();
pub const THRESHOLD: Param<Threshold> = Param::new(
    "toxic.threshold",
    "The level of harm that counts as a casualty. A plume or a dense gas has `aegl-2` if it is not given",
)
.default("lethal");
pub const AVERAGING: Param<Averaging> = Param::new(
    "toxic.averaging",
    "Which guideline level a puff is held to: its concentration times this is the dose",
)
.default("10 min");

pub fn parameters() -> Vec<Declaration> {
    declare![DOSE, CONCENTRATION, THRESHOLD, AVERAGING]
}

/// A concentration as a study writes it.
#[derive(Clone, Copy, Debug)]
pub enum Concentration {
    ByMass(Density),
    ByVolume(f64),
}

impl ParamType for Concentration {
    const KIND: Kind = Kind::Either(&Density::KIND, &Probability::KIND);

    fn from_value(value: &Value, inputs: &Inputs) -> Result<Self, Problem> {
        let value = Quantity::from_value(value, inputs)?;
        Ok(value.typed().map_or(Self::ByVolume(value.si()), Self::ByMass))
    }
}

/// What a cloud must reach to do some harm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Dose(Dose),
    Peak(Density),
    /// A peak that is lower for a cloud that lasts longer.
    Guideline(Guideline),
}

/// How a puff is held to a guideline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PuffRule {
    /// As a dose: the level held for its whole time.
    Dose(Averaging),
    /// By its peak, as a plume is.
    Peak,
}

/// The level of `guideline` for a cloud of `duration`, which is kept from 10 minutes to 8 hours.
fn level_for(guideline: &Guideline, duration: Time) -> Density {
    let after = GUIDELINE_TIMES.partition_point(|time| *time < duration);
    if after == 0 || after == GUIDELINE_TIMES.len() {
        return guideline[after.saturating_sub(1)];
    }
    let before = after - 1;
    let along = (duration / GUIDELINE_TIMES[before]).ln()
        / (GUIDELINE_TIMES[after] / GUIDELINE_TIMES[before]).ln();
    guideline[before] * (guideline[after] / guideline[before]).powf(along)
}

impl Rule {
    /// The rule that a puff is held to in its place.
    pub fn for_puff(self, how: PuffRule) -> Self {
        match (self, how) {
            (Self::Guideline(levels), PuffRule::Dose(averaging)) => {
                Self::Dose(levels[averaging as usize] * averaging.time())
            }
            _ => self,
        }
    }

    /// Whether the two are the same but for rounding.
    pub fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Dose(one), Self::Dose(other)) => (one / other - 1.0).abs() < 1e-9,
            _ => self == other,
        }
    }

    /// The peak at which a cloud with the shape of `passage` reaches it.
    pub fn peak_for(&self, passage: Passage) -> Density {
        match self {
            Self::Dose(dose) => Passage { dose: *dose, ..passage }.peak(),
            Self::Peak(level) => *level,
            Self::Guideline(levels) => level_for(levels, passage.duration()),
        }
    }

    /// The share of it that `cloud` reaches, on the ground straight downwind.
    pub fn exposure(&self, cloud: &Cloud, downwind: Length) -> f64 {
        if let Self::Dose(dose) = self {
            return cloud.dose(downwind, Length::ZERO) / *dose;
        }
        let passage = cloud.passage(downwind, Length::ZERO);
        passage.peak() / self.peak_for(passage)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |level: &Density| level.quantity().show("mg/m^3");
        match self {
            Self::Dose(dose) => write!(f, "{dose}"),
            Self::Peak(level) => write!(f, "a peak of {}", shown(level)),
            Self::Guideline([level, ..]) => {
                write!(f, "a peak of {} (less past 10 min)", shown(level))
            }
        }
    }
}

/// A rule and its name.
#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    pub label: String,
    pub rule: Rule,
}

impl Level {
    /// That of `chemical` at `threshold`, if it has one.
    pub fn of(chemical: &Chemical, threshold: Threshold) -> Option<Self> {
        let rule = match threshold {
            Threshold::Lethal => Rule::Dose(chemical.lethal_dose?),
            _ => Rule::Guideline(chemical.guideline(threshold)?),
        };
        Some(Self { label: threshold.label().to_owned(), rule })
    }

    /// Whether the study gives its level as a figure.
    pub fn is_figure(inputs: &Inputs) -> bool {
        inputs.is_given(&DOSE) || inputs.is_given(&CONCENTRATION)
    }

    /// The level that the study holds `chemical` to, which is `usual` if it names none.
    pub fn read(
        inputs: &Inputs,
        chemical: &Chemical,
        air: &SurfaceAir,
        usual: Option<Threshold>,
    ) -> Result<Self> {
        match (inputs.optional(&DOSE), inputs.optional(&CONCENTRATION)).all()? {
            (Some(_), Some(_)) => {
                let problem = inputs.problem(&CONCENTRATION, "toxic.dose is given too");
                Err(problem.help("keep one of them").into())
            }
            (Some(dose), None) => {
                Ok(Self { label: "study's dose".to_owned(), rule: Rule::Dose(dose) })
            }
            (None, Some(given)) => {
                let rule = Rule::Peak(given.by_mass(inputs, &CONCENTRATION, chemical, air)?);
                Ok(Self { label: "study's concentration".to_owned(), rule })
            }
            (None, None) => Self::read_threshold(inputs, chemical, usual),
        }
    }

    fn read_threshold(
        inputs: &Inputs,
        chemical: &Chemical,
        usual: Option<Threshold>,
    ) -> Result<Self> {
        let usual = usual.filter(|_| !inputs.is_given(&THRESHOLD));
        let threshold = usual.map_or_else(|| inputs.get(&THRESHOLD), Ok)?;
        if let Some(level) = Self::of(chemical, threshold) {
            return Ok(level);
        }
        let problem = if chemical.has_guideline() {
            let what =
                if threshold == Threshold::Lethal { "lethal dose" } else { threshold.label() };
            inputs
                .problem(&THRESHOLD, format!("no {what} is known for {}", chemical.name))
                .help("choose another toxic.threshold, such as `aegl-2`, or give toxic.dose")
        } else if chemical.molar_mass.is_some() {
            inputs
                .problem(&MOLAR_MASS, "the study's substance has no level of harm")
                .help("give toxic.concentration, toxic.aegl_2 or toxic.dose")
        } else {
            inputs.missing(&SUBSTANCE)
        };
        Err(problem.into())
    }
}

impl fmt::Display for Concentration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self {
            Self::ByMass(level) => level.quantity().show("mg/m^3"),
            Self::ByVolume(fraction) => fraction.quantity().show("ppm"),
        })
    }
}

impl Concentration {
    /// That of `chemical` in `air`. `key` is where the study gives it.
    pub fn by_mass<T: ParamType>(
        self,
        inputs: &Inputs,
        key: &Param<T>,
        chemical: &Chemical,
        air: &SurfaceAir,
    ) -> Result<Density> {
        let refuse = |why: &str, help: &str| Err(refusal(inputs, key, why, help));
        match (self, chemical.molar_mass) {
            (Self::ByMass(level), _) if level > Density::ZERO => Ok(level),
            (Self::ByVolume(fraction), Some(molar_mass)) if fraction > 0.0 && fraction < 1.0 => {
                Ok(air.density_of(molar_mass) * fraction)
            }
            (Self::ByVolume(_), None) => refuse(
                "ppm needs one substance",
                "give release.substance or release.molar_mass, or write it in mg/m^3",
            ),
            _ => refuse(
                "this is not a concentration between nothing and the pure gas",
                "write it as in \"20 ppm\" or \"38 mg/m^3\"",
            ),
        }
    }
}
