//! Published figures that `toxic-cloud` is held to.

use standoff_core::units::{Density, Dose, Length, METRE};
use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Result, Trial};

use super::{EXAMPLE, ToxicCloud};
use crate::puff::Substance;

const PAPER: &str = "Hladkyi and Sheiko 2023, section 4";

pub fn all() -> Result<Vec<Check>> {
    let run = |changes: &[&str]| {
        changes
            .iter()
            .fold(Trial::example(&ToxicCloud, &EXAMPLE), |trial, change| trial.set(*change))
            .run()
    };
    let worked = run(&["release.mass=1 kg", "wind.stability=F", "wind.speed=2 m/s"])?;
    let (whole, unreflected) = (run(&[])?, run(&["toxic.ground_reflection=false"])?);
    let cut_off = run(&["toxic.exposure=5 min"])?;
    let reflection =
        whole.value::<Dose>("receptor_dose")? / unreflected.value::<Dose>("receptor_dose")?;
    let milligrams = |count: f64| Density::from_si(count * 1e-6);
    Ok(vec![
        Check::new("Peak of a 1 kg puff at 500 m, class F", "CCPS 1999, worked example", milligrams(2250.0), worked.value("receptor_peak")?, Tolerance::Percent(0.1))
            .shown_in("mg/m^3"),
        Check::new("Dose at the ground over the paper's", PAPER, 1.0, reflection, Tolerance::Percent(0.01))
            .erratum(2.0, "The paper's puff has no ground reflection, which halves the dose."),
        Check::new("Lethal distance of 5 t of UDMH, class D, 4 m/s", PAPER, cut_off.value::<Length>("distance")?, whole.value("distance")?, Tolerance::Percent(0.1))
            .erratum(2407.7 * METRE, "The paper counts five minutes from the release and so misses a cloud that arrives later. It prints no distance: the first figure is from its rule."),
        Check::new("1 ppm of NTO, counted as NO2", "46.01 g/mol at 24.45 L/mol", milligrams(1.88), Substance::Nto.concentration(1.0), Tolerance::Percent(0.2))
            .shown_in("mg/m^3"),
    ])
}
