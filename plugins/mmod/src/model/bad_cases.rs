//! The doubts that need a result: each is tried for the metrics that it would give if it came true.

use standoff_core::outcome::{Metric, Warning};
use standoff_core::{Context, Outcome, Result};

use crate::codes::risk::SHADOW;
use crate::environment::{Population, STEEPEST, Spectrum};
use crate::report;
use crate::risk::{Assessment, AssessmentOptions, Case};
use crate::shield::{Shield, Shortfall};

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
    for (doubt, (threat, worse)) in &case.environment_notes.bounded {
        let changed =
            |own: &Population| if own.threat == *threat { own.with(worse) } else { own.clone() };
        let populations = case.populations.iter().map(changed).collect();
        let bad = Case { populations, ..case.clone() };
        outcome.raise(doubt.clone().with_bad_case(if is_judged {
            tried(&bad)?
        } else {
            Vec::new()
        }));
    }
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
    let shortfalls: Vec<_> = case.populations.iter().filter_map(shortfall).collect();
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
