//! The ways in which a release may be worse than computed, each tried for its metrics.

use kurbo::{Affine, Vec2};
use standoff_core::Outcome;
use standoff_core::outcome::Warning;

use super::{Case, Cloud};
use crate::codes::cloud::{AT_RELEASE, UPWIND};
use crate::codes::puff::THRESHOLD;
use crate::dose_field::SEARCHED;
use crate::puff::{FITTED, Setting, Variation, outside_fits};
use crate::wind::{SurfaceWind, WindReading};

/// Raises the doubts of `case`, of whose clouds `worst` reaches farthest.
pub fn raise(case: &Case, worst: &Cloud, outcome: &mut Outcome) {
    let mut stretched: Vec<Warning> = outside_fits("Distance", worst.reach).into_iter().collect();
    if let Some(receptor) = case.receptor {
        let [downwind, _] = worst.at_worst(receptor);
        if receptor.length() < FITTED[0].si() {
            outcome.raise(AT_RELEASE.warning("The receptor is within 100 m of the release"));
        } else if downwind >= SEARCHED[0] {
            stretched.extend(outside_fits("Receptor at", downwind));
        } else {
            let text = "The receptor is not downwind, where a puff model gives no dose";
            outcome.raise(UPWIND.warning(text));
        }
    }
    let mut variations = Setting::variations(&worst.puff, worst.wind.speed);
    variations.extend(stretched.into_iter().map(|doubt| Variation::doubled(doubt, case.setting)));
    for Variation { doubt, setting, dose_factor } in variations {
        let bad = Case { setting, mass: case.mass * dose_factor, ..case.clone() };
        outcome.raise(tried(doubt, &bad));
    }
    for alternative in &case.wind.alternatives {
        let mut doubt = tried(alternative.doubt.clone(), &in_wind(case, alternative.wind));
        doubt.bad_case.iter_mut().for_each(|metrics| metrics.extend(alternative.wind.metrics()));
        outcome.raise(doubt);
    }
    if let Some(injury) = case.injury {
        let mut bad = case.clone();
        bad.levels[0].dose = injury;
        let text = format!(
            "The threshold is the lethal dose by default, but lasting harm begins at {injury}"
        );
        outcome.raise(tried(THRESHOLD.warning(text), &bad));
    }
}

/// `doubt` with the metrics of `bad`. If those cannot be computed, nothing bounds it.
fn tried(doubt: Warning, bad: &Case) -> Warning {
    match bad.clouds().and_then(|clouds| bad.metrics(&clouds)) {
        Ok(metrics) => doubt.with_bad_case(metrics),
        Err(_) => doubt,
    }
}

/// `case` in another wind. Its receptor, which is placed along the wind, stays where it stands.
fn in_wind(case: &Case, wind: SurfaceWind) -> Case {
    let directions = case.wind.wind.mean.direction.mean.zip(wind.mean.direction.mean);
    let turn = Affine::rotate(directions.map_or(0.0, |(own, other)| (own - other).si()));
    let receptor = case.receptor.map(|at: Vec2| (turn * at.to_point()).to_vec2());
    Case { wind: WindReading::exact(wind), receptor, ..case.clone() }
}
