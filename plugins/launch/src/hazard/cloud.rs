//! The cloud that the propellant of an impact gives off, as a study of a launch describes it.

use std::sync::Arc;

use standoff_core::outcome::Warning;
use standoff_core::schema::{Declaration, Declared};
use standoff_core::text::significant;
use standoff_core::units::{Length, Mass, Probability, SpecificEnergy};
use standoff_core::{All, Inputs, Outcome, Param, Result, declare};

use crate::codes::flight::NO_REACH;
use crate::codes::toxic::TOGETHER;
use crate::release::chemical::SUBSTANCE;
use crate::release::level::CONCENTRATION;
use crate::release::{
    self, Chemical, DISPERSION, Dispersion, Form, Heat, Level, MARGIN, Part, Release,
    ReleaseInWeather, TRIED_TOGETHER, Variation, refusal,
};
use crate::substance::{Substance, Threshold};
use crate::surface_air::SurfaceAir;
use crate::threat::Threat;
use crate::wind::SteadyWind;

const RELEASED_FRACTION: Param<Probability> = Param::new(
    "toxic.released_fraction",
    "The share of the propellant that a cloud holds as vapour",
)
.fraction()
.default("0.1");
const SPILLED_FRACTION: Param<Probability> = Param::new(
    "toxic.spilled_fraction",
    "A further share that forms pools, for a plume or a dense gas",
)
.fraction()
.optional();
const RELEASE_HEIGHT: Param<Length> =
    Param::new("toxic.release_height", "The height at which the vapour is released")
        .at_least("0 m")
        .default("0 m");
const HEAT: Param<SpecificEnergy> = Param::new(
    "toxic.heat",
    "The heat that lifts the vapour, for each kilogram of propellant. It is always a doubt",
)
.above("0 MJ/kg")
.at_most("20 MJ/kg")
.optional();
const FUEL: Param<Substance> = Param::new("toxic.fuel", "The fuel in a cloud").default("UDMH");
const OXIDISER: Param<Substance> =
    Param::new("toxic.oxidiser", "The oxidiser in a cloud").default("NTO");
const MIXTURE_RATIO: Param<f64> = Param::new(
    "toxic.mixture_ratio",
    "Oxidiser to fuel, by mass. Their exposures add, each as a share of its own threshold. Not read for a puff with toxic.dose",
)
.at_least("0")
.at_most("1000");

pub fn parameters() -> Vec<Declaration> {
    let own = declare![
        RELEASED_FRACTION,
        SPILLED_FRACTION,
        RELEASE_HEIGHT,
        HEAT,
        FUEL,
        OXIDISER,
        MIXTURE_RATIO
    ];
    [own, release::parameters()].concat()
}

/// Refuses a key that would make a cloud worse, in a study whose zone is no cloud and would ignore it.
pub fn refuse_keys(inputs: &Inputs) -> Result<()> {
    let keys: [&dyn Declared; 6] =
        [&SPILLED_FRACTION, &HEAT, &DISPERSION, &CONCENTRATION, &MARGIN, &SUBSTANCE];
    let Some(key) = keys.into_iter().find(|key| inputs.is_given(*key)) else { return Ok(()) };
    Err(refusal(
        inputs,
        key,
        "only a cloud reads it",
        "set toxic.zone to `puff`, `plume` or `dense`, or remove it",
    ))
}

/// The release from the propellant of an impact, which the key `zone` asks for.
pub fn read(inputs: &Inputs, dispersion: Dispersion, zone: &dyn Declared) -> Result<Release> {
    let heat = inputs
        .optional(&HEAT)
        .and_then(|heat| heat.map(|heat| Heat::read(inputs, heat)).transpose());
    let (propellant, air, released, spilled, vapour, heat) = (
        read_propellant(inputs, dispersion, zone),
        SurfaceAir::read(inputs),
        inputs.get(&RELEASED_FRACTION),
        inputs.optional(&SPILLED_FRACTION),
        Form::read_vapour(inputs),
        heat,
    )
        .all()?;
    let refuse = |why: &str, help: &str| Err(refusal(inputs, &SPILLED_FRACTION, why, help));
    if spilled.is_some() && dispersion == Dispersion::Puff {
        return refuse("a pool does not give a puff", "set toxic.zone to `plume` or `dense`");
    }
    if spilled.is_some() && !matches!(vapour, Form::AtOnce) {
        return refuse(
            "release.duration might be that of the pools or of the vapour",
            "remove it: the vapour is released at once, and nothing covers the pools",
        );
    }
    if (released + spilled.unwrap_or_default()).si() > 1.0 + 1e-9 {
        return refuse(
            "with toxic.released_fraction, it is more than all of the propellant",
            "lower one of them",
        );
    }
    let parts_of = |(share, chemical): (f64, Chemical)| {
        let level = Level::read(inputs, &chemical, &air, dispersion.usual_threshold())?;
        let vapour = Part { share: share * released.si(), chemical, form: vapour.clone(), level };
        let Some(spilled) = spilled else { return Ok(vec![vapour]) };
        let form = Form::read_pool(inputs, &SPILLED_FRACTION, &vapour.chemical, &air, None, None)?;
        Ok(vec![Part { share: share * spilled.si(), form, ..vapour.clone() }, vapour])
    };
    // Two puffs have one shape, and so can be computed as one.
    let mixture = match &propellant[..] {
        [(fuel_share, fuel), (share, oxidiser)] if dispersion == Dispersion::Puff => {
            Some((1.0, Chemical::mixture(fuel, oxidiser, share / fuel_share)))
        }
        _ => None,
    };
    let apart = propellant.into_iter().map(parts_of).collect::<Result<Vec<_>>>()?.concat();
    let (parts, unmixed) = match mixture.map(parts_of).transpose()? {
        Some(mixed) => (mixed, Some(apart)),
        None => (apart, None),
    };
    Ok(Release { unmixed, ..Release::read(inputs, dispersion, parts, air, heat, &RELEASE_HEIGHT)? })
}

/// What the propellant gives off, each with its share.
fn read_propellant(
    inputs: &Inputs,
    dispersion: Dispersion,
    zone: &dyn Declared,
) -> Result<Vec<(f64, Chemical)>> {
    if Chemical::is_given(inputs) {
        let keys: [&dyn Declared; 3] = [&FUEL, &OXIDISER, &MIXTURE_RATIO];
        if let Some(key) = keys.into_iter().find(|key| inputs.is_given(*key)) {
            return Err(refusal(
                inputs,
                key,
                "the study names one substance for its cloud too",
                "give a fuel and an oxidiser, or one substance",
            ));
        }
        return Ok(vec![(1.0, Chemical::read(inputs, None)?)]);
    }
    let (fuel, oxidiser) =
        (inputs.get(&FUEL).map(Chemical::built_in), inputs.get(&OXIDISER).map(Chemical::built_in))
            .all()?;
    if dispersion == Dispersion::Puff && Level::is_figure(inputs) {
        // The level is for the whole, so the more harmful of the two stands for it in any bad case.
        let is_fuel_worse = fuel.guideline(Threshold::Aegl2) < oxidiser.guideline(Threshold::Aegl2);
        return Ok(vec![(1.0, if is_fuel_worse { fuel } else { oxidiser })]);
    }
    if !inputs.is_given(&MIXTURE_RATIO) {
        return Err(if dispersion == Dispersion::Puff {
            let help = "give toxic.dose, or toxic.mixture_ratio to use the thresholds of the fuel and the oxidiser";
            refusal(inputs, zone, "a puff needs a dose that counts as a casualty", help)
        } else {
            refusal(
                inputs,
                zone,
                "the study does not say what its cloud is of",
                "give toxic.mixture_ratio, or release.substance",
            )
        });
    }
    let ratio = inputs.get(&MIXTURE_RATIO)?;
    Ok(vec![(1.0 / (1.0 + ratio), fuel), (ratio / (1.0 + ratio), oxidiser)])
}

/// Adds what `release` takes for granted, for `mass` of propellant in `wind`.
pub fn report(
    release: &Arc<Release>,
    wind: SteadyWind,
    mass: Mass,
    outcome: &mut Outcome,
) -> Result<()> {
    for part @ Part { share, chemical, form, level } in &release.parts {
        let holder = if form.is_pool() { "pool" } else { "cloud" };
        outcome.assume(format!(
            "A {holder} holds {} of the propellant, as {}. A casualty is {}: the {}.",
            significant(*share, 3),
            chemical.name,
            release.rule_of(part),
            level.label
        ));
    }
    let released = ReleaseInWeather::new(release, mass, wind)?;
    released.report(outcome);
    if released.clouds().reach()? == Length::ZERO {
        outcome.raise(NO_REACH.warning("The cloud reaches its threshold nowhere on the ground"));
    }
    Ok(())
}

/// The doubts of `release` for `mass` of propellant in `wind`, each with the release that it would
/// make, if that is known.
pub fn bad_cases(
    release: &Arc<Release>,
    wind: SteadyWind,
    mass: Mass,
) -> Result<Vec<(Warning, Option<Release>)>> {
    let released = ReleaseInWeather::new(release, mass, wind)?;
    let mut all = released.variations(wind.speed);
    all.extend(released.outside_fitted_range("Toxic reach", released.clouds().reach()?));
    all.extend(released.other_methods().into_iter().map(|(_, variation)| variation));
    all.extend(released.together()?);
    let bounded = all.into_iter().map(|Variation { doubt, release }| (doubt, Some(release)));
    let marked = |(doubt, release): (Warning, Option<Release>)| {
        let is_part = TRIED_TOGETHER.iter().any(|code| code.name == doubt.code);
        (if is_part { doubt.as_part_of(&TOGETHER) } else { doubt }, release)
    };
    Ok(bounded.chain(released.at_injury_level()).map(marked).collect())
}
