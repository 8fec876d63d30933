//! The ways in which a release may be worse than computed. A model tries each for its metrics.

use std::sync::Arc;

use standoff_core::Result;
use standoff_core::outcome::{Code, Warning};
use standoff_core::units::{HOUR, Length, Speed, Temperature};

use super::{
    Dispersion, Form, Heat, Level, Method, Part, Period, PuffRule, PuffSetting, Release,
    ReleaseInWeather, Rule, USUAL_PUFF,
};
use crate::codes::toxic::{
    ASSUMED_LID, ASSUMED_WARMTH, BEYOND_PLUME, CALM, LESS_HEAT, LONG_RELEASE, METHODS,
    NO_REFLECTION, OUTSIDE_FITS, OVERRIDDEN, PUFF_PEAK, SCATTER, SHORT_EXPOSURE, STABILITY,
    THRESHOLD, TOGETHER,
};
use crate::dispersion::LEAST_SPEED;
use crate::dispersion::pool::Irradiance;
use crate::dispersion::puff::Ground;
use crate::substance::Threshold;
use crate::surface_air::{Classes, Origin, Overridden, Stability};

/// A Gaussian model can read half of a measured peak.
const SCATTER_FACTOR: f64 = 2.0;

/// A hot day, and a high sun.
const HOT_DAY: Temperature = Temperature::from_si(313.15);
const FULL_SUN: Irradiance = Irradiance::from_si(1000.0);

/// The share of a study's heat that is tried. It lifts a cloud a little over half as high.
const LESS_HEAT_SHARE: f64 = 0.1;

/// The doubts that have all come true in [`ReleaseInWeather::together`].
pub const TRIED_TOGETHER: [Code; 9] = [
    OVERRIDDEN,
    THRESHOLD,
    METHODS,
    NO_REFLECTION,
    SHORT_EXPOSURE,
    PUFF_PEAK,
    SCATTER,
    ASSUMED_LID,
    ASSUMED_WARMTH,
];

/// A release that may be the true one, and the doubt that stands if a limit would break with it.
pub struct Variation {
    pub doubt: Warning,
    pub release: Release,
}

impl ReleaseInWeather {
    /// The release with one `change`. A plume from the ground keeps its class, which stays the one
    /// that takes it farthest; any other is tried in them all.
    pub(super) fn vary(&self, doubt: Warning, change: impl FnOnce(&mut Release)) -> Variation {
        let mut release = Release::clone(&self.release);
        if release.dispersion != Dispersion::Puff && !release.is_raised() {
            release.air.classes = Classes::Given(self.class);
        }
        change(&mut release);
        Variation { doubt, release }
    }

    fn doubled(&self, doubt: Warning) -> Variation {
        self.vary(doubt, |release| {
            release.margin = Some(SCATTER_FACTOR * release.margin.unwrap_or(1.0))
        })
    }

    /// All that the release's own method leaves open, where the wind between gusts is `mean_speed`.
    pub fn variations(&self, mean_speed: Speed) -> Vec<Variation> {
        let mut all = self.other_classes(mean_speed);
        all.extend(self.as_measured());
        all.extend(if self.release.dispersion == Dispersion::Puff {
            self.of_puff()
        } else {
            self.of_plume()
        });
        all.extend(self.release.heat.map(|heat| {
            let less = Heat { per_mass: heat.per_mass * LESS_HEAT_SHARE, ..heat };
            self.vary(LESS_HEAT.warning("Only a tenth of the heat may lift the cloud"), |release| {
                release.heat = Some(less)
            })
        }));
        if mean_speed < LEAST_SPEED {
            let text = "Wind is below 1 m/s: the cloud is computed at 1 m/s in every direction";
            all.push(self.doubled(CALM.warning(text)));
        }
        all
    }

    /// The doubt that `distance` is outside the range of the release's method, if it is. The doubt's
    /// text starts with `label`.
    pub fn outside_fitted_range(&self, label: &str, distance: Length) -> Option<Variation> {
        let dispersion = self.release.dispersion;
        if distance <= Length::ZERO || dispersion.fitted_range().contains(&distance) {
            return None;
        }
        let doubt = if dispersion == Dispersion::Puff {
            OUTSIDE_FITS
                .warning(format!("{label} {distance} is outside the puff fits' 100 m to 10 km"))
        } else {
            BEYOND_PLUME
                .warning(format!("{label} {distance} is past the 10 km to which a plume holds"))
        };
        Some(self.doubled(doubt.as_alternative()))
    }

    fn other_classes(&self, mean_speed: Speed) -> Vec<Variation> {
        let possible = Stability::possible_at(mean_speed);
        let (how, mut others) = match &self.release.air.classes {
            Classes::Given(given) if possible.contains(given) => return Vec::new(),
            // A class from one report is often one out.
            Classes::Observed(observed) => {
                let with_neighbours =
                    |class: &Stability| [class.less_stable(), Some(*class), class.more_stable()];
                let near = observed.classes.iter().flat_map(with_neighbours).flatten();
                (
                    "observed",
                    near.filter(|class| {
                        possible.contains(class) || observed.classes.contains(class)
                    })
                    .collect(),
                )
            }
            _ => ("assumed", possible.to_vec()),
        };
        others.sort();
        others.dedup();
        others.retain(|class| *class != self.class);
        let in_class = |class: Stability| {
            let text = format!("Stability class {} is {how}, and it may be {class}", self.class);
            self.vary(STABILITY.warning(text).as_alternative(), |release| {
                release.air.classes = Classes::Given(class)
            })
        };
        others.into_iter().map(in_class).collect()
    }

    /// The weather that the study's files measure, where that may be worse than what it types in.
    fn as_measured(&self) -> Option<Variation> {
        let Overridden { classes, lid, temperature } = &self.release.air.overridden;
        let classes =
            Some(classes).filter(|classes| classes.iter().any(|class| *class != self.class));
        let temperature = temperature.filter(|_| self.release.dispersion != Dispersion::Puff);
        let names = |classes: &Vec<Stability>| {
            classes.iter().map(Stability::to_string).collect::<Vec<_>>().join(" or ")
        };
        let measured = [
            classes.map(|classes| format!("class {}", names(classes))),
            lid.map(|lid| format!("a lid at {:.0} m", lid.si())),
            temperature.map(|temperature| format!("{temperature}")),
        ];
        let measured: Vec<String> = measured.into_iter().flatten().collect();
        let text = format!(
            "The study types in other weather than its files, which give {}",
            measured.join(" and ")
        );
        let change = |Release { air, .. }: &mut Release| {
            air.classes =
                classes.map_or(air.classes.clone(), |classes| Classes::AnyOf(classes.clone()));
            air.lid = lid.or(air.lid);
            air.temperature = temperature.unwrap_or(air.temperature);
        };
        (!measured.is_empty()).then(|| self.vary(OVERRIDDEN.warning(text), change))
    }

    fn of_puff(&self) -> Vec<Variation> {
        let PuffSetting { ground, dose_window, .. } = self.release.puff;
        let mut all = Vec::new();
        if ground == Ground::Absorbs {
            let text = "The puff has no ground reflection, which halves its dose";
            all.push(self.vary(NO_REFLECTION.warning(text), |release| {
                release.puff.ground = Ground::Reflects
            }));
        }
        if let Some(time) = dose_window {
            let reach = self.wind.speed.max(LEAST_SPEED) * time;
            let text =
                format!("Dose is counted for only {time}: beyond {reach} the cloud is missed");
            all.push(
                self.vary(SHORT_EXPOSURE.warning(text), |release| release.puff.dose_window = None),
            );
        }
        if self.has_guideline() {
            let text =
                "A puff is held to a guideline by its dose, though its peak is far above the level";
            all.push(
                self.vary(PUFF_PEAK.warning(text), |release| release.puff.rule = PuffRule::Peak),
            );
        }
        all
    }

    /// Whether any part is held to a guideline level.
    pub(super) fn has_guideline(&self) -> bool {
        self.release.parts.iter().any(|part| matches!(part.level.rule, Rule::Guideline(_)))
    }

    fn of_plume(&self) -> Vec<Variation> {
        let Release { air, margin, parts, .. } = &*self.release;
        let mut all = Vec::new();
        if margin.is_none_or(|margin| margin < SCATTER_FACTOR) {
            all.push(self.vary(
                SCATTER.warning("Field trials often give twice the computed concentration"),
                allow_for_scatter,
            ));
        }
        if let Some(lid) = self.low_lid() {
            let text = format!("The lid may be as low as {:.0} m", lid.si());
            all.push(self.vary(ASSUMED_LID.warning(text), |release| release.air.lid = Some(lid)));
        }
        let is_shaded =
            parts.iter().any(|part| matches!(part.form, Form::Pool(_, Origin::Assumption)));
        let is_mild = air.temperature_origin == Origin::Assumption
            && parts.iter().any(|part| part.form.is_pool());
        if is_shaded || is_mild {
            let causes = [is_shaded.then_some("in full sun"), is_mild.then_some("at 40 degC")];
            let text = format!(
                "The pool may be {}",
                causes.into_iter().flatten().collect::<Vec<_>>().join(" and ")
            );
            all.push(self.vary(ASSUMED_WARMTH.warning(text), warm));
        }
        if self.sources.iter().any(|source| source.emission.end() > HOUR * (1.0 + 1e-9)) {
            let text =
                "The release lasts over an hour, after which the wind may be from any quarter";
            all.push(
                self.vary(LONG_RELEASE.warning(text), |release| {
                    release.period = Period::AfterAnHour
                }),
            );
        }
        all
    }

    /// The lowest that the lid may be, unless the study gives it: half the sounding's; or else that
    /// of a morning, an overcast day or a night. Those are our choices.
    fn low_lid(&self) -> Option<Length> {
        let air = &self.release.air;
        let usual = Length::from_si(match self.class {
            Stability::A | Stability::B | Stability::C => 300.0,
            Stability::D => 200.0,
            Stability::E | Stability::F => 100.0,
        });
        (air.lid_origin != Origin::Study).then(|| air.lid.map_or(usual, |sounded| sounded / 2.0))
    }

    /// The doubt that the release's threshold allows lasting harm, unless it is known not to. It has
    /// the release at AEGL-2, if that level is known.
    pub fn at_injury_level(&self) -> Option<(Warning, Option<Release>)> {
        let own = &*self.release;
        let first = &own.parts[0];
        let Some(injury) = at_aegl_2(own) else {
            let is_aegl_3 = Level::of(&first.chemical, Threshold::Aegl3)
                .is_some_and(|level| level == first.level);
            return is_aegl_3.then(|| {
                (
                    THRESHOLD
                        .warning("The threshold is AEGL-3, and the study gives no toxic.aegl_2"),
                    None,
                )
            });
        };
        let allows_more = |(part, at_injury): (&Part, &Part)| match (
            own.rule_of(part),
            injury.rule_of(at_injury),
        ) {
            (Rule::Dose(own), Rule::Dose(least)) => own > least * (1.0 + 1e-9),
            (Rule::Guideline(own), Rule::Guideline(least)) => own[0] > least[0],
            _ => true,
        };
        let text = format!(
            "A casualty is counted from {}, but lasting harm begins at {}",
            own.rule_of(first),
            injury.rule_of(&injury.parts[0])
        );
        own.parts
            .iter()
            .zip(&injury.parts)
            .any(allows_more)
            .then(|| (THRESHOLD.warning(text), Some(injury)))
    }

    /// The release with its doubts come true at once, by the methods that reach farthest and widest.
    /// A risk that each doubt alone leaves at 0 cannot be estimated from them.
    pub fn together(&self) -> Result<Vec<Variation>> {
        let mut worst = self
            .at_injury_level()
            .and_then(|(_, injury)| injury)
            .unwrap_or_else(|| Release::clone(&self.release));
        if let Some(measured) = self.as_measured() {
            worst.air = measured.release.air;
            if let Classes::AnyOf(classes) = &mut worst.air.classes {
                classes.push(self.class);
            }
        }
        worst.puff = PuffSetting { rule: PuffRule::Peak, ..USUAL_PUFF };
        if worst.dispersion != Dispersion::Puff {
            worst.air.lid = self.low_lid().or(worst.air.lid);
            warm(&mut worst);
        }
        let worst = Self::new(&Arc::new(worst), self.mass, self.wind)?;
        let own = (Method::Usual(worst.release.dispersion), Release::clone(&worst.release));
        // Every puff here is held by its peak already.
        let others =
            worst.other_methods().into_iter().filter(|(method, _)| *method != Method::PuffByPeak);
        let mut all: Vec<(Method, Release)> = [own]
            .into_iter()
            .chain(others.map(|(method, other)| (method, other.release)))
            .collect();
        // A dense gas is never less than its plume.
        if all.iter().any(|(_, release)| release.dispersion == Dispersion::Dense) {
            all.retain(|(_, release)| release.dispersion != Dispersion::Plume);
        }
        let variation = |(method, mut release): (Method, Release)| {
            // The puff reads high in field trials as it is.
            if release.dispersion != Dispersion::Puff {
                allow_for_scatter(&mut release);
            }
            let text =
                format!("The doubts of the cloud may come true together, by the method `{method}`");
            Variation { doubt: TOGETHER.warning(text).as_alternative(), release }
        };
        Ok(all.into_iter().map(variation).collect())
    }
}

/// `release` with every part held to AEGL-2, if they all have one.
fn at_aegl_2(release: &Release) -> Option<Release> {
    let mut injury = release.clone();
    injury.puff.rule = USUAL_PUFF.rule;
    for part in injury.parts.iter_mut().chain(injury.unmixed.iter_mut().flatten()) {
        part.level = Level::of(&part.chemical, Threshold::Aegl2)?;
    }
    Some(injury)
}

fn allow_for_scatter(release: &mut Release) {
    release.margin = Some(release.margin.unwrap_or(1.0).max(SCATTER_FACTOR));
}

/// Makes the weather of a pool as warm as it may be, in all that is only assumed.
fn warm(release: &mut Release) {
    if release.air.temperature_origin == Origin::Assumption {
        release.air.temperature = HOT_DAY;
    }
    for part in &mut release.parts {
        if let Form::Pool(pool, Origin::Assumption) = &mut part.form {
            pool.sunlight = FULL_SUN;
        }
    }
}
