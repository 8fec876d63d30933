//! The other methods of dispersion that may suit a release.

use std::fmt;

use standoff_core::units::{HOUR, MINUTE, Time};

use super::in_weather::Source;
use super::{Dispersion, Form, Part, PuffRule, Release, ReleaseInWeather, Variation};
use crate::codes::toxic::METHODS;
use crate::dispersion::mass_of;

/// A release that is over in this time may go as a puff.
const SHORT: Time = MINUTE.times(10.0);

/// A burst that counts for less than this share of its mass is not tried.
const LEAST_WEIGHT: f64 = 0.01;

/// A way of computing a cloud and holding it to its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Usual(Dispersion),
    PuffByPeak,
    DenseIfLiquefied,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usual(dispersion) => write!(f, "{dispersion}"),
            Self::PuffByPeak => f.write_str("puff, by its peak"),
            Self::DenseIfLiquefied => f.write_str("dense, if liquefied"),
        }
    }
}

impl Method {
    /// Why it may be the right one.
    fn reason(self) -> &'static str {
        match self {
            Self::Usual(Dispersion::Puff) => {
                "So sudden a release may go as a puff, which reaches farther"
            }
            Self::Usual(Dispersion::Plume) => {
                "The cloud may go as a plume, which is wider and deeper than a puff"
            }
            Self::Usual(Dispersion::Dense) => {
                "The vapour is heavier than air, and may slump and spread"
            }
            Self::PuffByPeak => "So sudden a release may go as a puff, whose peak reaches farther",
            Self::DenseIfLiquefied => {
                "Ammonia from a tank under pressure is chilled, and may slump and spread"
            }
        }
    }
}

impl ReleaseInWeather {
    /// The same release by each other method that may suit it.
    pub fn other_methods(&self) -> Vec<(Method, Variation)> {
        use Dispersion::{Dense, Plume, Puff};
        let own = &*self.release;
        let apart = own.unmixed.as_ref().unwrap_or(&own.parts);
        let mut all: Vec<(Method, Dispersion, Vec<Part>)> = Vec::new();
        if own.dispersion == Puff {
            all.push((Method::Usual(Plume), Plume, apart.clone()));
        } else if let Some(bursts) = self.bursts() {
            all.push((Method::Usual(Puff), Puff, bursts.clone()));
            all.extend(self.has_guideline().then_some((Method::PuffByPeak, Puff, bursts)));
        }
        if own.heat.is_none()
            && own.dispersion != Dense
            && apart.iter().any(|part| self.slumping(part).is_some())
        {
            all.push((Method::Usual(Dense), Dense, apart.clone()));
        }
        if own.heat.is_none() && apart.iter().any(|part| part.chemical.if_liquefied().is_some()) {
            let chilled = |part: &Part| Part {
                chemical: part.chemical.if_liquefied().unwrap_or_else(|| part.chemical.clone()),
                ..part.clone()
            };
            all.push((Method::DenseIfLiquefied, Dense, apart.iter().map(chilled).collect()));
        }
        let variation = |(method, dispersion, parts): (Method, Dispersion, Vec<Part>)| {
            let change = |release: &mut Release| {
                release.dispersion = dispersion;
                release.parts = parts;
                if method == Method::PuffByPeak {
                    release.puff.rule = PuffRule::Peak;
                }
            };
            (method, self.vary(METHODS.warning(method.reason()).as_alternative(), change))
        };
        all.into_iter().map(variation).collect()
    }

    /// Its parts as they may go as puffs, if any may. Beside a vapour, a pool stays as it is.
    fn bursts(&self) -> Option<Vec<Part>> {
        let is_pool = |source: &&Source| self.part(source).form.is_pool();
        let (pools, vapours): (Vec<&Source>, Vec<&Source>) = self.sources.iter().partition(is_pool);
        let (sudden, kept) =
            if vapours.is_empty() { (pools, Vec::new()) } else { (vapours, pools) };
        let bursts: Vec<Part> =
            sudden.into_iter().filter_map(|source| self.burst(source)).collect();
        let kept = kept.into_iter().map(|source| self.part(source).clone());
        (!bursts.is_empty()).then(|| bursts.into_iter().chain(kept).collect())
    }

    /// The busiest ten minutes of `source`, in so far as they stand out from its busiest hour: whole
    /// if nothing else is given off, and not at all if the rate is steady. The rule is ours. It leaves
    /// no duration at which a second more would drop the doubt.
    fn burst(&self, source: &Source) -> Option<Part> {
        let part = self.part(source);
        if matches!(part.form, Form::AtOnce) {
            return Some(part.clone());
        }
        let steps = source.emission.busiest(SHORT);
        let mass = mass_of(&steps);
        let if_steady = SHORT / HOUR;
        let share_of_hour = mass / mass_of(&source.emission.busiest(HOUR));
        let weight = ((share_of_hour - if_steady) / (1.0 - if_steady)).powi(2);
        let burst = Part {
            share: weight * (mass / self.mass),
            form: Form::Stepped(steps.into()),
            ..part.clone()
        };
        (weight >= LEAST_WEIGHT).then_some(burst)
    }
}
