//! The study keys of the Gaussian puff, which `launch` and `toxic-cloud` share.

use standoff_core::outcome::Warning;
use standoff_core::schema::Declaration;
use standoff_core::units::{Dose, Length, Mass, Speed, Time};
use standoff_core::{All, Inputs, Outcome, Param, Result, declare};

use super::substance::{Averaging, Substance, Threshold};
use super::{LEAST_SPEED, Puff, Stability};
use crate::codes::puff::{CALM, NO_REFLECTION, SHORT_EXPOSURE, STABILITY as ASSUMED_STABILITY};
use crate::dose_field::DoseField;

const STABILITY: Param<Stability> = Param::new(
    "wind.stability",
    "The Pasquill class. Without it, the class with the longest zone is used, of those possible at the wind speed",
)
.optional();
const MIXING_HEIGHT: Param<Length> = Param::new(
    "wind.mixing_height",
    "The height of a lid, such as an inversion, that a puff cannot pass",
)
.at_least("1 m")
.optional();
pub const DOSE: Param<Dose> =
    Param::new("toxic.dose", "The dose that counts as a casualty, in place of toxic.threshold")
        .above("0 mg*min/m^3")
        .optional();
pub const THRESHOLD: Param<Threshold> =
    Param::new("toxic.threshold", "The level of harm that counts as a casualty").default("lethal");
pub const AVERAGING: Param<Averaging> = Param::new(
    "toxic.averaging",
    "Which guideline level is used: its concentration times this is the dose",
)
.default("10 min");
const GROUND_REFLECTION: Param<bool> = Param::new(
    "toxic.ground_reflection",
    "Whether the ground turns the puff back, which doubles the dose",
)
.default("true");
const EXPOSURE: Param<Time> =
    Param::new("toxic.exposure", "Count the dose for only this long from the release")
        .above("0 s")
        .unit("min")
        .optional();

pub fn parameters() -> Vec<Declaration> {
    declare![STABILITY, MIXING_HEIGHT, DOSE, THRESHOLD, AVERAGING, GROUND_REFLECTION, EXPOSURE]
}

/// All about a puff but its mass and the wind.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub height: Length,
    pub lid: Option<Length>,
    pub reflects: bool,
    pub exposure: Option<Time>,
    pub stability: Option<Stability>,
}

impl Setting {
    /// Reads it, for a release at the height that `height` gives.
    pub fn read(inputs: &Inputs, height: &Param<Length>) -> Result<Self> {
        let (height, lid, reflects, exposure, stability) = (
            inputs.get(height),
            inputs.optional(&MIXING_HEIGHT),
            inputs.get(&GROUND_REFLECTION),
            inputs.optional(&EXPOSURE),
            inputs.optional(&STABILITY),
        )
            .all()?;
        if lid.is_some_and(|lid| lid < height) {
            let problem =
                inputs.problem(&MIXING_HEIGHT, format!("the release, at {height}, is above it"));
            return Err(problem
                .help("a release above the lid is not modelled; lower the release")
                .into());
        }
        Ok(Self { height, lid, reflects, exposure, stability })
    }

    /// The puff of `mass` in a wind of `speed`, in the class given or else the one in which
    /// `threshold` is reached farthest away.
    pub fn puff(self, mass: Mass, speed: Speed, threshold: Dose) -> Result<Puff> {
        let puff =
            |stability| Puff { mass, speed: speed.max(LEAST_SPEED), stability, setting: self };
        if let Some(stability) = self.stability {
            return Ok(puff(stability));
        }
        let mut worst = (Length::ZERO, puff(Stability::D));
        for puff in Stability::possible_at(speed).iter().map(|class| puff(*class)) {
            let reach = puff.reach(threshold)?;
            if reach > worst.0 {
                worst = (reach, puff);
            }
        }
        Ok(worst.1)
    }

    /// Names what `puff` takes for granted.
    pub fn report(puff: &Puff, outcome: &mut Outcome) {
        if puff.setting.stability.is_none() {
            outcome.assume(format!(
                "Stability class {} is assumed: at this wind speed it has the longest zone.",
                puff.stability
            ));
        }
        if puff.setting.lid.is_none() {
            outcome.assume("No inversion holds the puff down; wind.mixing_height gives one.");
        }
    }

    /// The ways in which `puff`, which was asked for in a wind of `speed`, may be worse than computed.
    pub fn variations(puff: &Puff, speed: Speed) -> Vec<Variation> {
        let own = puff.setting;
        let mut all = Vec::new();
        let mut vary = |doubt, setting| all.push(Variation { doubt, setting, dose_factor: 1.0 });
        let possible = Stability::possible_at(speed);
        if own.stability.is_none_or(|given| !possible.contains(&given)) {
            for class in possible.iter().filter(|class| **class != puff.stability) {
                let text =
                    format!("Stability class {} is assumed, and it may be {class}", puff.stability);
                vary(
                    ASSUMED_STABILITY.warning(text).as_alternative(),
                    Self { stability: Some(*class), ..own },
                );
            }
        }
        if !own.reflects {
            let text = "The puff has no ground reflection, which halves its dose";
            vary(NO_REFLECTION.warning(text), Self { reflects: true, ..own });
        }
        if let Some(time) = own.exposure {
            let text = format!(
                "Dose is counted for only {time}: beyond {} the cloud is missed",
                puff.speed * time
            );
            vary(SHORT_EXPOSURE.warning(text), Self { exposure: None, ..own });
        }
        if speed < LEAST_SPEED {
            let text = "Wind is below 1 m/s: the puff is computed at 1 m/s in every direction";
            all.push(Variation::doubled(CALM.warning(text), own));
        }
        all
    }
}

/// A puff that may be the true one, and the doubt that stands if a limit would break with it.
pub struct Variation {
    pub doubt: Warning,
    pub setting: Setting,
    /// What every dose is multiplied by.
    pub dose_factor: f64,
}

impl Variation {
    /// Twice the dose, for where the model is stretched: Gaussian models read about half of the
    /// peaks of the Prairie Grass trials at worst.
    pub fn doubled(doubt: Warning, setting: Setting) -> Self {
        Self { doubt, setting, dose_factor: 2.0 }
    }
}

/// The dose of `substance` at the study's threshold, and what it is called.
pub fn threshold_dose(inputs: &Inputs, substance: Substance) -> Result<(Dose, String)> {
    let threshold = inputs.get(&THRESHOLD)?;
    let (averaging, label) = match threshold {
        Threshold::Lethal => (Averaging::Ten, threshold.label().to_owned()),
        _ => inputs.get(&AVERAGING).map(|time| (time, format!("{time} {}", threshold.label())))?,
    };
    let dose = substance.dose(threshold, averaging).ok_or_else(|| {
        let problem =
            inputs.problem(&THRESHOLD, format!("no lethal dose is built in for {substance}"));
        problem.help("choose `aegl-3` or `aegl-2`, or give toxic.dose")
    })?;
    Ok((dose, label))
}
