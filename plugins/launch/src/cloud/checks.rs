//! Published figures that `toxic-cloud` is held to.

use standoff_core::numerics::bisect;
use standoff_core::units::{
    Density, Dose, Length, METRE, METRE_PER_SECOND, MassRate, Measure, PPM, STANDARD_GRAVITY,
};
use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Context, Result, Scope, Trial};

use super::{EXAMPLE, ToxicCloud};
use crate::dispersion::{Decay, VolumeRate};
use crate::substance::{Substance, guideline_concentration};

const PAPER: &str = "Hladkyi and Sheiko 2023, section 4";

pub fn all() -> Result<Vec<Check>> {
    Ok([of_puff()?, of_plume()?, of_sources()?, vec![of_dense_gas()]]
        .into_iter()
        .flatten()
        .collect())
}

/// A steady hour's release of ammonia as a plume over open country, with `changes`.
fn leak(changes: &[&str]) -> Trial<'static> {
    let study = r#"
        release = { molar_mass = "17.03 g/mol", rate = "1 kg/s", duration = "1 h" }
        wind = { from = "270 deg", speed = "5 m/s", stability = "D", temperature = "15 degC" }
        toxic.concentration = "30 ppm"
    "#;
    changes.iter().fold(Trial::new(&ToxicCloud, study), |trial, change| trial.set(*change))
}

fn metric<T: Measure>(trial: &Trial, name: &str) -> Result<T> {
    trial.run_in(&Context::new().with_scope(Scope::Metrics([].into())))?.value(name)
}

fn of_plume() -> Result<Vec<Check>> {
    let methanol = [
        "release.molar_mass=32.04 g/mol",
        "release.rate=0.465 kg/s",
        "release.pool_area=500 m^2",
        "toxic.concentration=100 ppm",
    ];
    let cases: [(&str, &[&str], f64, f64); 4] = [
        ("30 ppm from 1 kg/s of ammonia, class D", &[], 1200.0, 5.0),
        ("The same from a height of 30 m", &["release.height=30 m"], 641.0, 5.0),
        (
            "10 ppm, in class E under a lid at 50 m",
            &["wind.stability=E", "wind.mixing_height=50 m", "toxic.concentration=10 ppm"],
            6700.0,
            5.0,
        ),
        ("100 ppm from 500 m^2 of methanol", &methanol, 248.0, 25.0),
    ];
    let check = |(name, changes, metres, percent): (&str, &[&str], f64, f64)| {
        let distance: Length = metric(&leak(changes), "distance")?;
        Ok(Check::new(
            name,
            "NOAA's ALOHA 5.4.7, as others ran it",
            metres * METRE,
            distance,
            Tolerance::Percent(percent),
        ))
    };
    cases.into_iter().map(check).collect()
}

fn of_sources() -> Result<Vec<Check>> {
    let in_warm_air = |changes: &[&str]| {
        leak(&[&["wind.speed=3 m/s", "wind.temperature=20 degC"], changes].concat())
            .unset("release.rate")
            .unset("release.duration")
    };
    let spill = in_warm_air(&["release.substance=UDMH", "release.spilled=1 t"]);
    let fire = in_warm_air(&["release.mass=1 t", "release.heat=100 GJ"]);
    Ok(vec![
        Check::new("First minute's evaporation of 1 t of UDMH", "Mackay and Matsugu 1973, with a balance of heat", MassRate::from_si(0.398), metric(&spill, "first_minute_rate")?, Tolerance::Percent(3.0))
            .self_consistent("The figure is from a separate program. No propellant's pool was checked against measurements."),
        Check::new("Rise of 100 GJ at 0.005 K/m", "US EPA, OBODM", 590.0 * METRE, metric(&fire, "cloud_height")?, Tolerance::Percent(0.5))
            .self_consistent("Worked from its formula. No measured heights were found."),
    ])
}

/// The workbook's own case: a cold vapour by its true volume, and its fraction corrected for warming.
fn of_dense_gas() -> Check {
    let vapour = 1.76;
    let air = 1.22;
    let flow = VolumeRate::from_si(0.23 * 425.6 / vapour);
    let decay =
        Decay::of_plume(STANDARD_GRAVITY * ((vapour - air) / air), flow, 10.9 * METRE_PER_SECOND);
    let sought = 0.05 / (0.05 + 0.95 * 298.0 / 111.0);
    let distance = bisect(1.0, decay.end().si(), |metres| decay.fraction(metres * METRE) >= sought);
    Check::new(
        "Distance of 5 % from a spill of LNG",
        "CCPS 1999, worked example",
        367.0 * METRE,
        distance * METRE,
        Tolerance::Percent(3.0),
    )
}

fn of_puff() -> Result<Vec<Check>> {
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
        Check::new("1 ppm of NTO, counted as NO2", "46.01 g/mol at 24.45 L/mol", milligrams(1.88), guideline_concentration(PPM, Substance::Nto.molar_mass()), Tolerance::Percent(0.2)).self_consistent("Worked from the molar mass.")
            .shown_in("mg/m^3"),
    ])
}
