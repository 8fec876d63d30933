//! What a result must say of its release.

use standoff_core::Outcome;

use super::{Dispersion, ReleaseInWeather};
use crate::codes::toxic::{ABOVE_LID, FROZEN, HOT, NOT_DENSE};
use crate::dispersion::pool;

impl ReleaseInWeather {
    /// Adds the release's assumptions, its notes, and the doubts that no bad case bounds.
    pub fn report(&self, outcome: &mut Outcome) {
        let release = &*self.release;
        release.air.report(self.class, outcome);
        outcome.assume(match (release.dispersion, release.heat) {
            (Dispersion::Dense, _) => "The gas slumps and then goes on as a plume. The width of a heavy cloud is unconfirmed. There is no chemistry or deposition.",
            (_, Some(_)) => "The hot cloud rises at once and then drifts as a passive one. There is no chemistry or deposition.",
            (_, None) => "The cloud is passive and Gaussian: no hot rise, dense gas or chemistry.",
        });
        if let Some(margin) = release.margin {
            outcome.assume(format!("Every concentration and dose is multiplied by {margin}."));
        }
        if self.source_height() < release.height {
            let text = format!(
                "The release, at {}, is above the lid, and is taken to be at {:.0} m",
                release.height,
                self.source_height().si()
            );
            outcome.raise(ABOVE_LID.warning(text));
        }
        for source in &self.sources {
            let part = self.part(source);
            let name = &part.chemical.name;
            if source.freezes {
                outcome.raise(FROZEN.warning(format!(
                    "The pool of {name} freezes, and goes on evaporating at its freezing point"
                )));
            }
            if part.form.is_pool() && source.emission.end() >= pool::LONGEST {
                outcome.leave_unjudged(format!("what the pool of {name} gives off after a day"));
            }
            if release.dispersion == Dispersion::Dense && self.slumping(part).is_none() {
                outcome.raise(NOT_DENSE.warning(format!(
                    "The vapour of {name} is not heavier than air, so it goes as a plume"
                )));
            }
        }
        if let Some(risen) = self.sources.iter().find_map(|source| self.risen(source, self.mass)) {
            let text = format!(
                "The cloud rises to {:.0} m by a rule that no measurement has checked",
                risen.height.si()
            );
            outcome.raise(HOT.warning(text));
            outcome.assume(if release.air.lower_air().is_some() {
                "The hot cloud drifts with the sounding's mean wind over its depth."
            } else {
                "With no sounding, the hot cloud drifts the way of the surface wind, in air of its class's usual gradient."
            });
        }
    }
}
