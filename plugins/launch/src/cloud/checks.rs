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
    let whole = run(&[])?;
    let unreflected = run(&["toxic.ground_reflection=false"])?;
    let cut_off = run(&["toxic.exposure=5 min"])?;
    let reflection =
        whole.value::<Dose>("receptor_dose")? / unreflected.value::<Dose>("receptor_dose")?;
    let milligrams = |count: f64| Density::from_si(count * 1e-6);
    Ok(vec![
        Check::new("Peak of a 1 kg puff at 500 m, class F", "CCPS 1999, worked example", milligrams(2250.0), worked.value("receptor_peak")?, Tolerance::Percent(0.1))
            .shown_in("mg/m^3"),
        Check::new("Dose at the ground over the paper's", PAPER, 1.0, reflection, Tolerance::Percent(0.01))
            .erratum(2.0, "The paper's puff has no ground reflection, which halves the dose."),
        Check::new("Lethal distance of 5 t of UDMH, class D, 4 m/s", PAPER, 2407.7 * METRE, whole.value::<Length>("distance")?, Tolerance::Percent(0.1))
            .self_consistent("The paper prints no distance. The figure is worked from its formula, with reflection and no limit on time."),
        Check::new("The same, counting five minutes as the paper does", PAPER, 1200.0 * METRE, cut_off.value("distance")?, Tolerance::Percent(5.0))
            .self_consistent("The cloud goes 1200 m in five minutes, so that rule misses the rest of the zone."),
        Check::new("1 ppm of NTO, counted as NO2", "46.01 g/mol at 24.45 L/mol", milligrams(1.88), Substance::Nto.concentration(1.0), Tolerance::Percent(0.2)).self_consistent("Worked from the molar mass.")
            .shown_in("mg/m^3"),
    ])
}
