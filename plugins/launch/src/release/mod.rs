//! A toxic release as a study describes it, but for its mass and its wind. `toxic-cloud` and the
//! zones of `launch` share it.

pub mod chemical;
mod clouds;
mod in_weather;
pub mod level;
mod methods;
mod report;
mod variations;

use std::ops::RangeInclusive;
use std::sync::Arc;

use standoff_core::schema::{Declaration, Declared};
use standoff_core::units::{Area, Length, SpecificEnergy, Time};
use standoff_core::{All, Inputs, Param, Problem, Problems, Result, choice, declare};

use crate::dispersion::pool::{Irradiance, Pool};
use crate::dispersion::puff::Ground;
use crate::dispersion::{Step, plume, puff};
use crate::substance::{Averaging, Threshold};
use crate::surface_air::{self, MIXING_HEIGHT, Origin, SurfaceAir};
pub use chemical::Chemical;
pub use clouds::Clouds;
pub use in_weather::ReleaseInWeather;
pub use level::{Level, PuffRule, Rule};
pub use methods::Method;
pub use variations::{TRIED_TOGETHER, Variation};

choice! {
    /// How a cloud spreads.
    pub enum Dispersion {
        /// A Gaussian puff, for a mass that is released at once.
        Puff = "puff",
        /// A Gaussian plume of any duration, as in ALOHA.
        Plume = "plume",
        /// A gas that is heavier than air, by Britter and McQuaid, and never less than the plume.
        Dense = "dense",
    }
}

pub const DISPERSION: Param<Dispersion> = Param::new(
    "toxic.dispersion",
    "How the cloud spreads. Without it, a cold mass that is released at once is a puff, and all else a plume",
)
.optional();
pub const DURATION: Param<Time> = Param::new(
    "release.duration",
    "How long the release lasts. For a pool, how long until it is covered or made harmless",
)
.at_least("1 s")
.at_most("24 h")
.optional();
const SUNLIGHT: Param<Irradiance> = Param::new(
    "release.sunlight",
    "The sunlight that a pool takes up: 0 at night or under a roof, and up to about 1000 W/m^2",
)
.at_least("0 W/m^2")
.at_most("1400 W/m^2")
.optional();
const RADIUS: Param<Length> =
    Param::new("release.radius", "The radius of a hot cloud before it rises")
        .at_least("0 m")
        .at_most("1 km")
        .default("0 m");
pub const MARGIN: Param<f64> = Param::new(
    "toxic.margin",
    "A factor on every concentration and dose. For a plume, 2 covers four fifths of the Prairie Grass trials, and 3 nearly all",
)
.at_least("1")
.at_most("100")
.optional();
const GROUND_REFLECTION: Param<bool> = Param::new(
    "toxic.ground_reflection",
    "Whether the ground turns a puff back, which doubles the dose",
)
.default("true");
const EXPOSURE: Param<Time> =
    Param::new("toxic.exposure", "Count a puff's dose for only this long from the release")
        .above("0 s")
        .unit("min")
        .optional();

pub fn parameters() -> Vec<Declaration> {
    [
        chemical::parameters(),
        declare![DURATION, SUNLIGHT, RADIUS],
        surface_air::parameters(),
        declare![DISPERSION],
        level::parameters(),
        declare![MARGIN, GROUND_REFLECTION, EXPOSURE],
    ]
    .concat()
}

/// The error that the value of `key` cannot be used.
pub fn refusal(inputs: &Inputs, key: &dyn Declared, why: &str, help: &str) -> Problems {
    inputs.problem(key, why).help(help).into()
}

/// How a substance gets into the air.
#[derive(Clone, Debug)]
pub enum Form {
    AtOnce,
    /// Evenly over this time.
    Steady(Time),
    /// At rates in proportion to these.
    Stepped(Arc<[Step]>),
    /// By evaporation. The origin is that of its sunlight.
    Pool(Pool, Origin),
}

impl Form {
    /// A vapour, which is given off over `release.duration` if the study has it.
    pub fn read_vapour(inputs: &Inputs) -> Result<Self> {
        Ok(inputs.optional(&DURATION)?.map_or(Self::AtOnce, Self::Steady))
    }

    /// A pool of `chemical` in a `bund`, as `key` asks for.
    pub fn read_pool(
        inputs: &Inputs,
        key: &dyn Declared,
        chemical: &Chemical,
        air: &SurfaceAir,
        bund: Option<Area>,
        covered_after: Option<Time>,
    ) -> Result<Self> {
        let (liquid, sunlight) =
            (chemical.read_liquid(inputs, key, air), inputs.optional(&SUNLIGHT)).all()?;
        let origin = if sunlight.is_some() { Origin::Study } else { Origin::Assumption };
        Ok(Self::Pool(
            Pool { liquid, bund, sunlight: sunlight.unwrap_or_default(), covered_after },
            origin,
        ))
    }

    pub fn is_pool(&self) -> bool {
        matches!(self, Self::Pool(..))
    }
}

/// One substance of a release. The exposures to them all add.
#[derive(Clone, Debug)]
pub struct Part {
    /// Its share of the mass.
    pub share: f64,
    pub chemical: Chemical,
    pub form: Form,
    pub level: Level,
}

/// What makes the vapour of a release rise.
#[derive(Clone, Copy, Debug)]
pub struct Heat {
    /// For each kilogram of the whole mass.
    pub per_mass: SpecificEnergy,
    pub first_radius: Length,
}

impl Heat {
    pub fn read(inputs: &Inputs, per_mass: SpecificEnergy) -> Result<Self> {
        Ok(Self { per_mass, first_radius: inputs.get(&RADIUS)? })
    }
}

/// The part of a release that counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Period {
    Whole,
    /// What is given off once the wind may have gone round to any quarter.
    AfterAnHour,
}

/// What only a puff is told.
#[derive(Clone, Copy, Debug)]
pub struct PuffSetting {
    pub rule: PuffRule,
    pub ground: Ground,
    /// The time from the release for which the dose is counted.
    pub dose_window: Option<Time>,
}

const USUAL_PUFF: PuffSetting = PuffSetting {
    rule: PuffRule::Dose(Averaging::Ten),
    ground: Ground::Reflects,
    dose_window: None,
};

/// All about a release but its mass and the wind.
#[derive(Clone)]
pub struct Release {
    pub dispersion: Dispersion,
    /// At least one.
    pub parts: Vec<Part>,
    /// The substances apart, if a puff has them as one mixture.
    pub unmixed: Option<Vec<Part>>,
    pub air: SurfaceAir,
    /// That of a vapour's source.
    pub height: Length,
    /// The ground that a vapour comes from.
    pub source_area: Area,
    pub heat: Option<Heat>,
    /// The factor on every concentration, if one is chosen.
    pub margin: Option<f64>,
    pub puff: PuffSetting,
    pub period: Period,
}

impl Dispersion {
    /// The distances over which it holds.
    pub fn fitted_range(self) -> RangeInclusive<Length> {
        if self == Self::Puff { puff::FITTED } else { plume::FITTED }
    }

    /// The threshold that it has unless a study names one. A puff has the key's own default.
    pub fn usual_threshold(self) -> Option<Threshold> {
        (self != Self::Puff).then_some(Threshold::Aegl2)
    }
}

impl Release {
    /// Reads the rest of a release of `parts` in `air`, from the height that `height` gives.
    pub fn read(
        inputs: &Inputs,
        dispersion: Dispersion,
        parts: Vec<Part>,
        air: SurfaceAir,
        heat: Option<Heat>,
        height: &Param<Length>,
    ) -> Result<Self> {
        let has_vapour = parts.iter().any(|part| !part.form.is_pool());
        let height = if has_vapour { inputs.get(height) } else { Ok(Length::ZERO) };
        let puff =
            if dispersion == Dispersion::Puff { read_puff(inputs, &parts) } else { Ok(USUAL_PUFF) };
        let (height, margin, puff) = (height, inputs.optional(&MARGIN), puff).all()?;
        let refuse =
            |key: &dyn Declared, why: &str, help: &str| Err(refusal(inputs, key, why, help));
        if air.lid_origin == Origin::Study && air.lid.is_some_and(|lid| lid < height) {
            let why = format!("the release, at {height}, is above it");
            return refuse(
                &MIXING_HEIGHT,
                &why,
                "a release above the lid is not modelled; lower the release",
            );
        }
        if dispersion == Dispersion::Dense && heat.is_some() {
            return Err(Problem::new("a hot cloud is not a dense gas")
                .help("choose `plume`, or remove the heat")
                .into());
        }
        if dispersion == Dispersion::Dense
            && parts.iter().any(|part| part.chemical.molar_mass.is_none())
        {
            return refuse(
                &DISPERSION,
                "a dense gas needs its molar mass",
                "give release.substance or release.molar_mass",
            );
        }
        Ok(Self {
            dispersion,
            parts,
            unmixed: None,
            air,
            height,
            source_area: Area::ZERO,
            heat,
            margin,
            puff,
            period: Period::Whole,
        })
    }

    /// Whether any of it starts above the ground, or rises.
    pub fn is_raised(&self) -> bool {
        self.heat.is_some() || self.height > Length::ZERO
    }

    /// How `part` spreads. A pool goes as a plume, even beside a vapour that is tried as a puff.
    fn dispersion_of(&self, part: &Part) -> Dispersion {
        if self.dispersion == Dispersion::Puff && part.form.is_pool() {
            Dispersion::Plume
        } else {
            self.dispersion
        }
    }

    /// The rule that the cloud of `part` is held to at its own level.
    pub fn rule_of(&self, part: &Part) -> Rule {
        if self.dispersion_of(part) == Dispersion::Puff {
            self.rule_for(&part.level)
        } else {
            part.level.rule
        }
    }

    /// The rule that its vapour is held to for `level`.
    pub fn rule_for(&self, level: &Level) -> Rule {
        if self.dispersion == Dispersion::Puff {
            level.rule.for_puff(self.puff.rule)
        } else {
            level.rule
        }
    }
}

fn read_puff(inputs: &Inputs, parts: &[Part]) -> Result<PuffSetting> {
    let has_guideline = parts.iter().any(|part| part.chemical.has_guideline());
    let averaging = if has_guideline { inputs.get(&level::AVERAGING) } else { Ok(Averaging::Ten) };
    let (averaging, reflects, dose_window) =
        (averaging, inputs.get(&GROUND_REFLECTION), inputs.optional(&EXPOSURE)).all()?;
    let ground = if reflects { Ground::Reflects } else { Ground::Absorbs };
    Ok(PuffSetting { rule: PuffRule::Dose(averaging), ground, dose_window })
}
