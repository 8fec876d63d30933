//! How a countdown changes a study's wind and clears its places, without knowing its model.

use std::sync::Arc;

use standoff_core::document::Raw;
use standoff_core::files::Files;
use standoff_core::outcome::Wind;
use standoff_core::schema::Role;
use standoff_core::units::DEGREE;
use standoff_core::{Key, Problem, Result};

use super::state::StudySnapshot;
use crate::study::{Change, Host};

/// The keys through which a study's wind and places are changed, found by their roles.
pub struct WhatIfKeys {
    wind: Option<[Key; 2]>,
    /// Make a wind that is tried as coarse as a METAR of it would be.
    rounding: Vec<Change>,
    /// Takes away what would override a wind that is tried.
    releases: Vec<Change>,
    /// The key of the places cleared, and those that the study clears already.
    cleared: Option<(Key, Vec<Raw>)>,
}

impl WhatIfKeys {
    pub fn of(host: &Host, snapshot: &StudySnapshot) -> Result<Self> {
        let study = snapshot.request.load(host, &Files::new(Arc::new(snapshot.files.clone())))?;
        let schema = study.schema()?;
        let document = study.document();
        let key = |role| schema.with_role(role).next().map(|spec| spec.pattern.clone());
        let overriding =
            schema.with_role(Role::WindSource).filter(|spec| document.get(&spec.pattern).is_some());
        let already = |key: &Key| match document.get(key).map(|entry| &entry.raw) {
            Some(Raw::List(names)) => names.clone(),
            other => other.into_iter().cloned().collect(),
        };
        let steps = [(Role::WindResolution, "10 deg"), (Role::WindSpeedResolution, "1 kt")];
        // A study that states its own resolution keeps it.
        let rounding = |(role, step)| {
            let key = key(role).filter(|key| document.get(key).is_none())?;
            Some(Change::set(format!("{key}={step}")))
        };
        Ok(Self {
            wind: key(Role::WindFrom).zip(key(Role::WindSpeed)).map(Into::into),
            rounding: steps.into_iter().filter_map(rounding).collect(),
            releases: overriding.map(|spec| Change::unset(&spec.pattern)).collect(),
            cleared: key(Role::ClearedPlaces).map(|key| (key.clone(), already(&key))),
        })
    }

    pub fn wind_keys(&self) -> Result<&[Key; 2], Problem> {
        self.wind.as_ref().ok_or_else(|| Problem::new("this study's model has no wind to vary"))
    }

    /// The changes that put `wind` in place of the study's own.
    pub fn with_wind(&self, wind: Wind) -> Result<Vec<Change>> {
        let [from, speed] = self.wind_keys()?;
        let values = [
            format!("{from}={} deg", wind.from().unwrap_or_default().to(DEGREE)),
            format!("{speed}={} m/s", wind.speed().si()),
        ];
        Ok(self
            .releases
            .iter()
            .cloned()
            .chain(self.rounding.clone())
            .chain(values.map(Change::set))
            .collect())
    }

    /// The change that counts the places called `names` as empty.
    pub fn with_cleared(&self, names: &[String]) -> Result<Change> {
        let (key, already) = self
            .cleared
            .as_ref()
            .ok_or_else(|| Problem::new("this study's model has no places to clear"))?;
        let all = already.iter().cloned().chain(names.iter().cloned().map(Raw::Text));
        Ok(Change::set(format!("{key}={}", Raw::List(all.collect()))))
    }
}
