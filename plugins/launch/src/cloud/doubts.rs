//! The ways in which a release may be worse than computed, each tried for its metrics.

use std::sync::Arc;

use rayon::prelude::*;
use standoff_core::outcome::{Metric, Warning};
use standoff_core::units::{Length, METRE};
use standoff_core::{Context, Outcome};

use super::Case;
use super::metrics::{self, ZONE_AREA};
use super::placed::PlacedCloud;
use crate::codes::cloud::{AT_RELEASE, UPWIND};
use crate::people::Place;
use crate::release::{Dispersion, Method, Release};
use crate::wind::SurfaceWind;

/// Within this distance of its source, a real cloud spreads in every direction.
pub const NEAR_SOURCE: Length = Length::from_si(100.0);

/// A study that may be the true one.
pub struct BadCase {
    doubt: Warning,
    /// Its method, if that is how it differs.
    pub method: Option<Method>,
    /// Nothing if it cannot be computed, and so bounds nothing.
    pub winds: Option<Vec<PlacedCloud>>,
    /// The metrics of its wind, if that is how it differs.
    of_wind: Vec<Metric>,
}

/// Every bad case of `case`, of whose winds `worst` takes the cloud farthest.
pub fn bad_cases(case: &Case, worst: &PlacedCloud) -> Vec<BadCase> {
    let released = &worst.released;
    let mut variations = released.variations(case.wind.wind.mean.speed);
    variations.extend(released.outside_fitted_range("Distance", worst.reach));
    let receptor = case
        .receptor
        .filter(|receptor| receptor.at.length() >= NEAR_SOURCE.si())
        .map(|receptor| worst.offset(receptor.at));
    variations.extend(
        receptor.and_then(|offset| released.outside_fitted_range("Receptor at", offset.downwind)),
    );
    let mut all: Vec<_> =
        variations.into_iter().map(|one| (one.doubt, Some(one.release), None)).collect();

    // With no people to judge, a threshold that the study chooses is only the edge of its zone.
    let injury =
        released.at_injury_level().filter(|_| case.people.is_some() || case.has_default_threshold);
    all.extend(injury.map(|(doubt, release)| (doubt, release, None)));
    // On its own axis, a puff from the ground is the worst of the methods.
    let is_on_axis =
        case.people.is_none() && receptor.is_none_or(|offset| offset.on_axis()[1] < METRE);
    if case.release.dispersion != Dispersion::Puff || case.release.is_raised() || !is_on_axis {
        all.extend(
            released
                .other_methods()
                .into_iter()
                .map(|(method, one)| (one.doubt, Some(one.release), Some(method))),
        );
    }

    let in_wind = |release: &Arc<Release>, wind: SurfaceWind| {
        PlacedCloud::in_each_speed(release, case.mass, wind, case.site.azimuth).ok()
    };
    let varied = all.into_par_iter().map(|(doubt, release, method)| BadCase {
        doubt,
        method,
        winds: release.and_then(|release| in_wind(&Arc::new(release), case.wind.wind)),
        of_wind: Vec::new(),
    });
    let other_winds = case.wind.alternatives.par_iter().map(|other| BadCase {
        doubt: other.doubt.clone(),
        method: None,
        winds: in_wind(&case.release, other.wind),
        of_wind: other.wind.metrics().collect(),
    });
    varied.chain(other_winds).collect()
}

/// Raises each of `bad_cases`, with the metrics that it gives `places`.
pub fn raise(
    case: &Case,
    bad_cases: &[BadCase],
    places: &[&Place],
    context: &Context,
    outcome: &mut Outcome,
) {
    // The area costs more than all else, and a script may hold it to a limit that is not known here.
    let judges_area = context
        .limits(&[])
        .is_none_or(|limits| limits.iter().any(|limit| limit.metric == ZONE_AREA.name));
    let metrics_of = |bad: &BadCase| {
        let winds = bad.winds.as_ref()?;
        let area = judges_area.then(|| metrics::zone_area(winds)).transpose().ok()?;
        Some(
            metrics::of(case, winds, places)
                .into_iter()
                .chain(area)
                .chain(bad.of_wind.clone())
                .collect(),
        )
    };
    let tried = |bad: &BadCase| match metrics_of(bad) {
        Some(metrics) => bad.doubt.clone().with_bad_case(metrics),
        None => bad.doubt.clone(),
    };
    let doubts: Vec<Warning> = bad_cases.par_iter().map(tried).collect();
    doubts.into_iter().for_each(|doubt| outcome.raise(doubt));
}

/// Raises the receptor's being where the cloud of `worst` says little.
pub fn of_receptor(case: &Case, worst: &PlacedCloud, outcome: &mut Outcome) {
    let Some(receptor) = case.receptor else { return };
    if receptor.at.length() < NEAR_SOURCE.si() {
        outcome.raise(AT_RELEASE.warning("The receptor is within 100 m of the release"));
    } else if worst.offset(receptor.at).downwind < METRE {
        outcome.raise(
            UPWIND.warning("The receptor is not downwind, where a cloud gives little or no dose"),
        );
    }
}
