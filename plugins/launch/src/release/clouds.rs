//! The clouds that a release makes, each held to its level.

use standoff_core::units::{Length, Mass, STANDARD_GRAVITY};

use super::in_weather::Source;
use super::{Dispersion, Form, Part, PuffSetting, ReleaseInWeather, Rule};
use crate::dispersion::{Cloud, Dense, LEAST_SPEED, Layer, Plume, Puff, Risen, Slumping, pool};
use crate::surface_air::AIR_MOLAR_MASS;
use crate::threat::{Peaks, Threat};

/// A plume moves with the wind at this height, or at that of its source if that is higher.
const CARRYING_HEIGHT: Length = Length::from_si(3.0);

/// Clouds that drift together, each with the rule that it is held to.
#[derive(Clone)]
pub struct Clouds {
    pub all: Vec<(Cloud, Rule)>,
    /// The factor on every concentration.
    pub margin: f64,
    peaks: Peaks,
}

impl Clouds {
    /// The same clouds, each held to `rule`.
    pub fn held_to(&self, rule: Rule) -> Self {
        Self { all: self.all.iter().map(|(cloud, _)| (cloud.clone(), rule)).collect(), ..*self }
    }
}

impl Threat for Clouds {
    fn exposure(&self, downwind: Length) -> f64 {
        self.margin
            * self.all.iter().map(|(cloud, rule)| rule.exposure(cloud, downwind)).sum::<f64>()
    }

    /// That of the widest, which errs high.
    fn crosswind_sigma(&self, downwind: Length) -> Length {
        self.all
            .iter()
            .map(|(cloud, _)| cloud.crosswind_sigma(downwind))
            .fold(Length::ZERO, Length::max)
    }

    fn peaks(&self) -> Peaks {
        self.peaks
    }
}

impl ReleaseInWeather {
    pub fn clouds(&self) -> Clouds {
        self.clouds_of(self.mass)
    }

    /// The clouds of a lesser `mass`, which is given off in the same way.
    pub fn clouds_of(&self, mass: Mass) -> Clouds {
        let release = &self.release;
        let judged =
            |source: &Source| (self.cloud(source, mass), release.rule_of(self.part(source)));
        // A hot cloud, a heavy gas and a pool each touch the ground at the source.
        let is_all_aloft = release.heat.is_none()
            && release.dispersion != Dispersion::Dense
            && !release.parts.iter().any(|part| part.form.is_pool());
        let peaks = if !release.is_raised() {
            Peaks::AtSource
        } else if is_all_aloft {
            Peaks::One
        } else {
            Peaks::Several
        };
        Clouds {
            all: self.sources.iter().map(judged).collect(),
            margin: release.margin.unwrap_or(1.0),
            peaks,
        }
    }

    /// The cloud of `source`, in a release whose mass is `whole`.
    fn cloud(&self, source: &Source, whole: Mass) -> Cloud {
        let part = self.part(source);
        match self.release.dispersion_of(part) {
            Dispersion::Puff => Cloud::Puff(self.puff(source, whole)),
            Dispersion::Plume => Cloud::Plume(self.plume(source, whole)),
            Dispersion::Dense => {
                let plume = self.plume(source, whole);
                let Some(slumping) = self.slumping(part) else { return Cloud::Plume(plume) };
                Cloud::Dense(Box::new(Dense::new(plume, slumping, self.wind_at(CARRYING_HEIGHT))))
            }
        }
    }

    fn vapour_layer(&self, risen: Option<Risen>) -> Layer {
        Layer {
            height: risen.map_or(self.source_height(), |risen| risen.height),
            lid: self.release.air.lid,
        }
    }

    fn puff(&self, source: &Source, whole: Mass) -> Puff {
        let PuffSetting { ground, dose_window, .. } = self.release.puff;
        let risen = self.risen(source, whole);
        Puff {
            mass: source.emission.mass * (whole / self.mass),
            emission: source.emission.clone(),
            speed: self
                .wind_aloft(risen)
                .map_or(self.wind.speed, |aloft| aloft.speed())
                .max(LEAST_SPEED),
            stability: self.class,
            layer: self.vapour_layer(risen),
            ground,
            dose_window,
            initial_sigma: risen.map_or(Length::ZERO, Risen::sigma),
        }
    }

    fn plume(&self, source: &Source, whole: Mass) -> Plume {
        let air = &self.release.air;
        let part = self.part(source);
        let risen = self.risen(source, whole);
        let mut mass = source.emission.mass * (whole / self.mass);
        let mut layer = self.vapour_layer(risen);
        let mut area = self.release.source_area;
        if let Form::Pool(pool, _) = &part.form {
            // A smaller pool dries sooner. It is taken to last as long at its own rate, which errs high.
            mass = mass * pool.speed_up(whole * part.share, self.mass * part.share);
            area = pool.area(whole * part.share);
            layer.height = Length::ZERO;
        }
        let aloft = self.wind_aloft(risen).map(|wind| wind.speed().max(LEAST_SPEED));
        Plume {
            mass,
            emission: source.emission.clone(),
            speed: aloft.unwrap_or_else(|| self.wind_at(layer.height.max(CARRYING_HEIGHT))),
            stability: self.class,
            roughness: air.roughness,
            layer,
            diameter: pool::diameter(area),
            initial_sigma: risen.map_or(Length::ZERO, Risen::sigma),
            pure: part.chemical.molar_mass.map(|molar_mass| air.density_of(molar_mass)),
        }
    }

    /// How `part` slumps, if it is heavier than air.
    pub(super) fn slumping(&self, part: &Part) -> Option<Slumping> {
        let air = &self.release.air;
        let heaviness =
            part.chemical.heaviness(air.temperature).filter(|heaviness| *heaviness > 0.0)?;
        let pure = air.density_of(part.chemical.molar_mass?);
        let reduced_gravity =
            STANDARD_GRAVITY * (heaviness * (pure / air.density_of(AIR_MOLAR_MASS)));
        Some(Slumping { pure, reduced_gravity, wind: self.standard_wind() })
    }
}
