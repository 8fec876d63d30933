//! The doubts that need a result: each is tried for the metrics that it would give if it came true.

use standoff_core::outcome::{Metric, Warning};
use standoff_core::units::Speed;
use standoff_core::{Context, Outcome, Result};

use crate::codes::risk::{DENSE_SHARE, FACING, LIGHT_COVER, SHADOW, SLOW_IMPACTS, SUNWARD};
use crate::environment::{Population, STEEPEST, Sky, Spectrum, Threat, Worse};
use crate::part::Part;
use crate::report;
use crate::risk::{Assessment, AssessmentOptions, Case};
use crate::shield::{DENSEST_FITTED, Derating, SLOWEST_FITTED, Shield, Shortfall};

/// A plate that faces a stream has four times the flux of one that tumbles, and all of it head-on,
/// which about doubles the harm of each particle.
const FACING_FACTOR: f64 = 8.0;

/// In MEM 3, a face that is toward the Sun gets nearly twice the flux of one that tumbles.
const SUNWARD_FACTOR: f64 = 2.0;

/// So small a share of slow particles does next to none of the harm.
const FEW_SLOW: f64 = 0.1;

/// Raises the doubts of `case`, whose own result is `assessment`.
pub fn raise(
    case: &Case,
    assessment: &Assessment,
    context: &Context,
    outcome: &mut Outcome,
) -> Result<()> {
    for population in &case.populations {
        if let Spectrum::Script(flux) = &population.spectrum {
            flux.doubt()?.into_iter().for_each(|doubt| outcome.raise(doubt));
        }
    }
    for (index, shield) in case.spacecraft.shields.iter().enumerate() {
        thin_bumper(case, assessment, index, shield)
            .into_iter()
            .for_each(|doubt| outcome.raise(doubt));
    }
    // With no limit to break, a second run would tell nothing.
    let is_judged = context.limits(&[]).is_none_or(|limits| !limits.is_empty());
    let tried = |bad: &Case| -> Result<Vec<Metric>> {
        let options =
            AssessmentOptions { degradation: case.degradation, times: &[], wants_breakdown: false };
        Ok(metrics(bad, &Assessment::new(bad, options, &context.quiet())?.0))
    };
    let worse = case.environment_notes.bounded.iter().cloned().chain(sunward(case));
    let of_environments = worse.map(|(doubt, (threat, worse))| {
        let (own, others) = case.populations.iter().cloned().partition(|own| own.threat == threat);
        (doubt, Case { populations: [others, worse.apply(own)].concat(), ..case.clone() })
    });
    let of_shields = deratings(case)
        .into_iter()
        .map(|(doubt, derating)| (doubt, Case { derating: Some(derating), ..case.clone() }));
    for (doubt, bad) in of_environments.chain(of_shields) {
        outcome.raise(doubt.with_bad_case(if is_judged { tried(&bad)? } else { Vec::new() }));
    }
    facing(case, assessment).into_iter().for_each(|doubt| outcome.raise(doubt));
    if is_judged && let Some(spacecraft) = case.spacecraft.unshaded()? {
        let doubt = SHADOW.warning("a part that only casts a shadow may let particles through");
        outcome.raise(doubt.with_bad_case(tried(&Case { spacecraft, ..case.clone() })?));
    }
    Ok(())
}

fn metrics(case: &Case, assessment: &Assessment) -> Vec<Metric> {
    let mut outcome = Outcome::new();
    report::metrics::add(&mut outcome, case, assessment);
    outcome.metrics
}

/// The doubt that the shield at `index` stops only the particles that its bumper can break.
fn thin_bumper(
    case: &Case,
    assessment: &Assessment,
    index: usize,
    shield: &Shield,
) -> Option<Warning> {
    let shortfall = |population: &Population| {
        let found = shield
            .shortfall(population.sky.typical_speed(), population.size_classes.last()?.density)?;
        Some((population.threat, found))
    };
    let mut shortfalls: Vec<_> =
        case.populations.iter().filter(|own| !own.is_mixture()).filter_map(shortfall).collect();
    // The years of one flux are alike, and each threat's risk is scaled once.
    shortfalls
        .sort_by(|a, b| (a.0 as usize).cmp(&(b.0 as usize)).then(a.1.share.total_cmp(&b.1.share)));
    shortfalls.dedup_by_key(|(threat, _)| *threat);
    let (_, Shortfall { doubt, .. }) = shortfalls.first()?;
    let mut bad = assessment.clone();
    for (part, tallies) in case.spacecraft.parts.iter().zip(&mut bad.surfaces) {
        for (_, tallies) in
            part.surfaces.iter().zip(tallies).filter(|(surface, _)| surface.shield == index)
        {
            for (threat, Shortfall { share, .. }) in &shortfalls {
                let tally = &mut tallies[*threat as usize];
                *tally = tally.times(share.powf(-STEEPEST));
            }
        }
    }
    Some(doubt.clone().with_bad_case(metrics(case, &bad)))
}

/// The doubt that meteoroids strike a spacecraft harder for its pointing at the Sun, if it does.
fn sunward(case: &Case) -> Option<(Warning, (Threat, Worse))> {
    let share = case.spacecraft.geometry.as_ref()?.attitude.sunward_share();
    (share > 0.0 && case.has(Threat::Meteoroids)).then(|| {
        let doubt =
            SUNWARD.warning("more meteoroids may strike the sides toward and away from the Sun");
        (doubt, (Threat::Meteoroids, Worse::Flux(1.0 + share * (SUNWARD_FACTOR - 1.0))))
    })
}

/// The ways in which the shields of `case` may be overrated against its particles.
fn deratings(case: &Case) -> Vec<(Warning, Derating)> {
    let shields = || case.spacecraft.shields.iter();
    let has_internal = case.spacecraft.parts.iter().any(|part| part.is_internal);
    let mixed =
        || case.populations.iter().filter(|own| own.is_mixture()).flat_map(Population::densities);
    let mut all = Vec::new();
    let is_overrated = |density| {
        shields()
            .any(|shield| !shield.is_whipple_1993() && shield.doubt_of_density(density).is_some())
    };
    let has_dense = || {
        case.populations
            .iter()
            .flat_map(Population::densities)
            .any(|density| density > DENSEST_FITTED)
    };
    if mixed().any(is_overrated) || has_internal && has_dense() {
        all.push((
            DENSE_SHARE.warning("dense particles may do more harm to spaced walls"),
            Derating::DenseParticles,
        ));
    }
    let falls_short =
        |density| shields().any(|shield| shield.shortfall(Speed::ZERO, density).is_some());
    if has_internal || mixed().any(falls_short) {
        all.push((
            LIGHT_COVER
                .warning("an outer wall may be too light or too close to break up a particle"),
            Derating::ThinBumper,
        ));
    }
    let is_slow = |own: &Population| match &own.sky {
        Sky::Cells(sky) => sky.share_of(|cell| cell.mean_speed() < SLOWEST_FITTED) > FEW_SLOW,
        _ => false,
    };
    if case.populations.iter().any(is_slow) && shields().any(Shield::is_fitted) {
        all.push((
            SLOW_IMPACTS.warning("impacts below 1 km/s are outside every equation's range"),
            Derating::SlowImpacts,
        ));
    }
    all
}

/// The doubt that an effective area faces a directional flux of debris, if `case` has both.
fn facing(case: &Case, assessment: &Assessment) -> Option<Warning> {
    let is_directional =
        |own: &Population| own.threat == Threat::Debris && matches!(own.sky, Sky::Cells(_));
    if case.spacecraft.parts.iter().all(Part::has_geometry)
        || !case.populations.iter().any(is_directional)
    {
        return None;
    }
    let mut bad = assessment.clone();
    for (_, tallies) in
        case.spacecraft.parts.iter().zip(&mut bad.surfaces).filter(|(part, _)| !part.has_geometry())
    {
        let debris = &mut tallies[0][Threat::Debris as usize];
        *debris = debris.times(FACING_FACTOR);
    }
    Some(FACING.warning("an effective area may face the debris").with_bad_case(metrics(case, &bad)))
}
