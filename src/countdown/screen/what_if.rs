//! A what-if during the count: a copy of the study that is never journalled or judged.

use std::sync::Arc;

use standoff_core::outcome::{MarkerKind, Wind};
use standoff_core::units::{Angle, DEGREE, KNOT, Quantity, Speed, split_number};
use standoff_core::{Problem, Result};

use crate::countdown::state::StudySnapshot;
use crate::countdown::what_if_keys::WhatIfKeys;
use crate::job::{Computed, Priority};
use crate::request::Request;
use crate::study::Host;
use crate::tui::Drawable;
use crate::tui::terminal::Waker;
use crate::worker;

#[derive(Default)]
pub struct WhatIf {
    wind: Option<Wind>,
    cleared: Vec<String>,
    /// The files that it is tried on, and what comes of that.
    run: Option<(Arc<StudySnapshot>, Computed<Arc<Drawable>>)>,
}

impl WhatIf {
    pub fn try_wind(&mut self, wind: Wind) {
        self.wind = Some(wind);
        self.run = None;
    }

    /// Clears a place; or, if it is cleared already, puts its people back.
    pub fn clear(&mut self, name: &str) {
        match self.cleared.iter().position(|known| known == name) {
            Some(at) => drop(self.cleared.remove(at)),
            None => self.cleared.push(name.to_owned()),
        }
        self.run = None;
    }

    pub fn describe(&self) -> String {
        let cleared =
            (!self.cleared.is_empty()).then(|| format!("{} cleared", self.cleared.join(", ")));
        self.wind
            .map(|wind| format!("wind {wind}"))
            .into_iter()
            .chain(cleared)
            .collect::<Vec<_>>()
            .join("; ")
    }

    /// Its result, once that is in.
    pub fn result(&self) -> Option<&Result<Arc<Drawable>>> {
        self.run.as_ref()?.1.result()
    }

    /// Takes in its result, or starts a run if there is none on `snapshot` yet.
    pub fn refresh(&mut self, host: &Host, snapshot: &Arc<StudySnapshot>, waker: &Waker) {
        if let Some((_, run)) = self.run.as_mut().filter(|(own, _)| Arc::ptr_eq(own, snapshot)) {
            run.update();
            return;
        }
        let host = host.clone();
        let own = snapshot.clone();
        let wind = self.wind;
        let cleared = self.cleared.clone();
        let job = waker.start(Priority::Normal, move |context| {
            let keys = WhatIfKeys::of(&host, &own)?;
            let mut changes = own.request.changes.clone();
            if let Some(wind) = wind {
                changes.extend(keys.with_wind(wind)?);
            }
            if !cleared.is_empty() {
                changes.push(keys.with_cleared(&cleared)?);
            }
            let request = Request::new(&own.request.path, changes);
            worker::attempt(&host, &request, Some(&own.files), context).result.map(Drawable::of)
        });
        self.run = Some((snapshot.clone(), Computed::Running(job)));
    }
}

/// The places of a result, the worst first.
pub fn place_names(shown: &Drawable) -> impl Iterator<Item = &str> {
    let markers = shown.evaluation.outcome.maps.iter().take(1).flat_map(|map| &map.markers);
    markers.filter(|marker| marker.kind == MarkerKind::Place).map(|marker| marker.label.as_str())
}

/// Reads `070/23 kt` or `70 deg/12 m/s`. As in a weather report, bare numbers are degrees and knots.
pub fn parse_wind(text: &str) -> Result<Wind> {
    let help = "write it as 070/23 kt";
    if text.eq_ignore_ascii_case("calm") {
        return Ok(Wind::new(Some(Angle::ZERO), Speed::ZERO));
    }
    let (from, speed) =
        text.split_once('/').ok_or_else(|| Problem::new("expected DIRECTION/SPEED").help(help))?;
    let read = |text: &str, bare: Quantity| match split_number(text)? {
        (number, "") => Ok(bare.scaled(number)),
        _ => text.parse::<Quantity>(),
    };
    let from: Angle = read(from, DEGREE.into())?.typed()?;
    let speed: Speed = read(speed, KNOT.into())?.typed()?;
    if !(Angle::ZERO..=360.0 * DEGREE).contains(&from) || speed < Speed::ZERO {
        return Err(Problem::new(format!("`{text}` is not a wind")).help(help).into());
    }
    Ok(Wind::new(Some(from), speed))
}
