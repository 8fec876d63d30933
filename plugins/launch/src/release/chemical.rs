//! What is released: a built-in substance, a mixture of two, or a study's own.

use standoff_core::schema::{Declaration, Declared};
use standoff_core::units::{
    Density, Dose, MolarMass, PPM, Pressure, Probability, SpecificEnergy, Temperature,
};
use standoff_core::{All, Inputs, Param, Result, declare};

use super::refusal;
use crate::dispersion::pool::PoolLiquid;
use crate::substance::{HeatCapacity, Substance, Threshold, guideline_concentration};
use crate::surface_air::{AIR_HEAT_CAPACITY, AIR_MOLAR_MASS, SurfaceAir};

pub const SUBSTANCE: Param<Substance> =
    Param::new("release.substance", "What is released, if it is built in").optional();
pub const MOLAR_MASS: Param<MolarMass> = Param::new(
    "release.molar_mass",
    "That of a study's own substance, in place of release.substance",
)
.at_least("2 g/mol")
.at_most("500 g/mol")
.optional();
const VAPOUR_PRESSURE: Param<Pressure> = Param::new(
    "release.vapour_pressure",
    "That of a study's own liquid at the air's temperature. Its pool does not cool",
)
.above("0 Pa")
.at_most("100 kPa");
const LIQUID_DENSITY: Param<Density> =
    Param::new("release.liquid_density", "That of a study's own liquid")
        .at_least("50 kg/m^3")
        .at_most("15000 kg/m^3");
const TEMPERATURE: Param<Temperature> = Param::new(
    "release.temperature",
    "That of a gas that is colder than the air, which makes it heavier",
)
.at_least("4 K")
.at_most("335 K")
.optional();
const LIQUID_FRACTION: Param<Probability> = Param::new(
    "release.liquid_fraction",
    "The share that is carried as droplets, as from a liquefied gas. They chill the cloud",
)
.fraction()
.optional();
const LATENT_HEAT: Param<SpecificEnergy> = Param::new(
    "release.latent_heat",
    "That of a study's own substance, with release.liquid_fraction",
)
.above("0 kJ/kg")
.at_most("5 MJ/kg")
.unit("kJ/kg");
const HEAT_CAPACITY: Param<HeatCapacity> =
    Param::new("release.heat_capacity", "That of a study's own vapour, with release.temperature")
        .at_least("100 J/kg/K")
        .at_most("20000 J/kg/K");

const fn guideline_key(path: &'static str) -> Param<Vec<Probability>> {
    Param::new(path, "That level of a study's own substance, as \"3 ppm\"; or five, for 10 min, 30 min, 1 h, 4 h and 8 h")
        .needs_unit()
        .above("0 ppm")
        .at_most("10000 ppm")
        .unit("ppm")
        .optional()
}

/// In the order of [`GUIDELINES`].
const GUIDELINE_KEYS: [Param<Vec<Probability>>; 3] =
    [guideline_key("toxic.aegl_1"), guideline_key("toxic.aegl_2"), guideline_key("toxic.aegl_3")];
const LOAD_EXPONENT: Param<f64> = Param::new(
    "toxic.load_exponent",
    "The n for which harm from a study's own substance follows concentration to the nth times time",
)
.at_least("0.5")
.at_most("10")
.default("1");

pub fn parameters() -> Vec<Declaration> {
    let [first, second, third] = &GUIDELINE_KEYS;
    declare![
        SUBSTANCE,
        MOLAR_MASS,
        VAPOUR_PRESSURE,
        LIQUID_DENSITY,
        TEMPERATURE,
        LIQUID_FRACTION,
        LATENT_HEAT,
        HEAT_CAPACITY,
        *first,
        *second,
        *third,
        LOAD_EXPONENT
    ]
}

const GUIDELINES: [Threshold; 3] = [Threshold::Aegl1, Threshold::Aegl2, Threshold::Aegl3];

/// One guideline level at each of its five times.
pub type Guideline = [Density; 5];

/// How cold a gas leaves its source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chill {
    /// What its droplets take to evaporate, for each kilogram of the whole.
    pub of_droplets: SpecificEnergy,
    pub temperature: Option<(Temperature, HeatCapacity)>,
}

/// A substance, with as much as is known of it.
#[derive(Clone, Debug, Default)]
pub struct Chemical {
    pub substance: Option<Substance>,
    /// Its name in a sentence.
    pub name: String,
    pub molar_mass: Option<MolarMass>,
    /// In the order of [`GUIDELINES`].
    guidelines: [Option<Guideline>; 3],
    pub lethal_dose: Option<Dose>,
    pub load_exponent: f64,
    /// Nothing if the study does not say.
    pub chill: Option<Chill>,
}

impl Chemical {
    pub fn built_in(substance: Substance) -> Self {
        let in_mass = |ppm: f64| guideline_concentration(ppm * PPM, substance.molar_mass());
        Self {
            substance: Some(substance),
            name: substance.to_string(),
            molar_mass: Some(substance.molar_mass()),
            guidelines: GUIDELINES.map(|level| Some(substance.guideline_ppm(level)?.map(in_mass))),
            lethal_dose: substance.lethal_dose(),
            load_exponent: substance.load_exponent(),
            chill: None,
        }
    }

    /// The substance of `release`; or else `usual`; or else one of which nothing is known.
    pub fn read(inputs: &Inputs, usual: Option<Substance>) -> Result<Self> {
        let usual = usual.filter(|_| !inputs.is_given(&MOLAR_MASS));
        let substance = inputs.optional(&SUBSTANCE)?.or(usual);
        let chemical =
            substance.map_or_else(|| Self::read_own(inputs), |known| Ok(Self::built_in(known)));
        let own_level = GUIDELINE_KEYS.iter().find(|key| inputs.is_given(*key));
        if let Some((substance, key)) = substance.zip(own_level) {
            let help = "for other levels, give toxic.concentration, or release.molar_mass in place of release.substance";
            return Err(refusal(
                inputs,
                key,
                &format!("the levels of {substance} are built in"),
                help,
            ));
        }
        let (chemical, chill) = (chemical, read_chill(inputs, substance)).all()?;
        Ok(Self { chill, ..chemical })
    }

    /// Whether the study names a substance of its own or a built-in one.
    pub fn is_given(inputs: &Inputs) -> bool {
        [&SUBSTANCE as &dyn Declared, &MOLAR_MASS].into_iter().any(|key| inputs.is_given(key))
            || GUIDELINE_KEYS.iter().any(|key| inputs.is_given(key))
    }

    fn read_own(inputs: &Inputs) -> Result<Self> {
        let molar_mass = inputs.optional(&MOLAR_MASS)?;
        let guideline = |key: &Param<Vec<Probability>>| -> Result<Option<Guideline>> {
            let Some(levels) = inputs.optional(key)? else { return Ok(None) };
            let molar_mass = molar_mass.ok_or_else(|| inputs.missing(&MOLAR_MASS))?;
            let in_mass = |level: Probability| guideline_concentration(level, molar_mass);
            match levels[..] {
                [only] => Ok(Some([in_mass(only); 5])),
                [a, b, c, d, e] if levels.is_sorted_by(|a, b| a >= b) => {
                    Ok(Some([a, b, c, d, e].map(in_mass)))
                }
                _ => {
                    let problem =
                        inputs.problem(key, "expected one level, or five that do not rise");
                    Err(problem.help("give those for 10 min, 30 min, 1 h, 4 h and 8 h").into())
                }
            }
        };
        let [first, second, third] = GUIDELINE_KEYS.each_ref().map(guideline);
        let guidelines: [Option<Guideline>; 3] = (first, second, third).all()?.into();
        let mut milder: Option<Guideline> = None;
        for (key, guideline) in GUIDELINE_KEYS.iter().zip(guidelines) {
            if milder.zip(guideline).is_some_and(|(milder, own)| {
                milder.iter().zip(own).any(|(milder, own)| *milder > own)
            }) {
                return Err(refusal(
                    inputs,
                    key,
                    "it is below a milder level",
                    "AEGL-1 is the lowest level, and AEGL-3 the highest",
                ));
            }
            milder = guideline.or(milder);
        }
        let has_guideline = guidelines.iter().any(Option::is_some);
        Ok(Self {
            name: "the study's substance".to_owned(),
            molar_mass,
            guidelines,
            load_exponent: if has_guideline { inputs.get(&LOAD_EXPONENT)? } else { 1.0 },
            ..Self::default()
        })
    }

    /// A fuel and `ratio` times its mass of an oxidiser, as one. At each of its levels the shares of
    /// their own add up to 1.
    pub fn mixture(fuel: &Self, oxidiser: &Self, ratio: f64) -> Self {
        let factor = |fuel_over_oxidiser: f64| (1.0 + ratio) / (1.0 + ratio * fuel_over_oxidiser);
        let guideline = |level: Threshold| {
            let (fuel, oxidiser) = fuel.guideline(level).zip(oxidiser.guideline(level))?;
            Some(std::array::from_fn(|time| fuel[time] * factor(fuel[time] / oxidiser[time])))
        };
        let lethal_doses = fuel.lethal_dose.zip(oxidiser.lethal_dose);
        Self {
            name: format!("{} and {} together", fuel.name, oxidiser.name),
            guidelines: GUIDELINES.map(guideline),
            lethal_dose: lethal_doses.map(|(fuel, oxidiser)| fuel * factor(fuel / oxidiser)),
            load_exponent: 1.0,
            ..Self::default()
        }
    }

    pub fn has_guideline(&self) -> bool {
        self.guidelines.iter().any(Option::is_some)
    }

    pub fn guideline(&self, level: Threshold) -> Option<Guideline> {
        self.guidelines[GUIDELINES.iter().position(|own| *own == level)?]
    }

    /// Its liquid, for the pool that `key` asks for.
    pub fn read_liquid(
        &self,
        inputs: &Inputs,
        key: &dyn Declared,
        air: &SurfaceAir,
    ) -> Result<PoolLiquid> {
        if let Some(substance) = self.substance {
            let problem =
                inputs.problem(key, format!("{substance} is a gas, and no pool of it is built in"));
            let help = "release it as a vapour; NTO, UDMH, MMH and hydrazine form pools";
            return substance
                .liquid()
                .map(PoolLiquid::Cooling)
                .ok_or_else(|| problem.help(help).into());
        }
        let molar_mass = self.molar_mass.ok_or_else(|| inputs.missing(&SUBSTANCE))?;
        let (vapour_pressure, density) =
            (inputs.get(&VAPOUR_PRESSURE), inputs.get(&LIQUID_DENSITY)).all()?;
        Ok(PoolLiquid::Held { vapour_pressure, stated_at: air.temperature, density, molar_mass })
    }

    /// How much heavier it makes air at `temperature`, for each unit of its own mass: by its molar
    /// mass, and by the heat that it takes from the air. The second part is our own rule.
    pub fn heaviness(&self, temperature: Temperature) -> Option<f64> {
        let to_split = self.substance.map_or(0.0, |substance| substance.dissociation_heat().si());
        let to_warm = self.chill.map_or(0.0, |Chill { of_droplets, temperature: own }| {
            let of_vapour =
                own.map_or(0.0, |(own, capacity)| capacity.si() * (temperature - own).si());
            of_droplets.si() + of_vapour.max(0.0)
        });
        Some(
            1.0 - AIR_MOLAR_MASS / self.molar_mass?
                + (to_split + to_warm) / (AIR_HEAT_CAPACITY.si() * temperature.si()),
        )
    }

    /// Ammonia as it leaves a tank under pressure, as in the Desert Tortoise trials, unless the study
    /// says how it leaves.
    pub fn if_liquefied(&self) -> Option<Self> {
        const LIQUID_SHARE: f64 = 0.8;
        const BOILS: Temperature = Temperature::from_si(239.8);
        let latent_heat = Substance::Ammonia.latent_heat();
        let capacity = Substance::Ammonia.vapour_heat_capacity();
        let chill =
            Chill { of_droplets: latent_heat * LIQUID_SHARE, temperature: Some((BOILS, capacity)) };
        (self.substance == Some(Substance::Ammonia) && self.chill.is_none())
            .then(|| Self { chill: Some(chill), ..self.clone() })
    }
}

fn read_chill(inputs: &Inputs, substance: Option<Substance>) -> Result<Option<Chill>> {
    let (share, temperature) =
        (inputs.optional(&LIQUID_FRACTION), inputs.optional(&TEMPERATURE)).all()?;
    if share.is_none() && temperature.is_none() {
        return Ok(None);
    }
    let latent_heat =
        || substance.map_or_else(|| inputs.get(&LATENT_HEAT), |known| Ok(known.latent_heat()));
    let capacity = || {
        substance
            .map_or_else(|| inputs.get(&HEAT_CAPACITY), |known| Ok(known.vapour_heat_capacity()))
    };
    let (of_droplets, temperature) = (
        share.map(|share| latent_heat().map(|heat| heat * share.si())).transpose(),
        temperature.map(|own| capacity().map(|capacity| (own, capacity))).transpose(),
    )
        .all()?;
    Ok(Some(Chill { of_droplets: of_droplets.unwrap_or_default(), temperature }))
}
