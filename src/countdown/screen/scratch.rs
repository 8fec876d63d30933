//! A what-if during the count: a copy of the study that is never journalled or ruled on.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use standoff_core::outcome::{MarkerKind, Wind};
use standoff_core::units::{Angle, DEGREE, KNOT, Quantity, Speed, split_number};
use standoff_core::{Context, Problem, Result};

use crate::console::Shown;
use crate::countdown::board::Basis;
use crate::countdown::controls::Controls;
use crate::study::{Host, Request};
use crate::worker;

/// Numbers the tries of all scratch copies, so that a late answer is never taken for a newer one's.
static TRIES: AtomicU64 = AtomicU64::new(0);

#[derive(Default)]
pub struct Scratch {
    wind: Option<Wind>,
    cleared: Vec<String>,
    /// The try in hand: its number, what it is made on, and how to stop it.
    trying: Option<(u64, Arc<Basis>, Context)>,
    pub result: Option<Result<Arc<Shown>>>,
}

impl Scratch {
    pub fn try_wind(&mut self, wind: Wind) {
        self.wind = Some(wind);
        self.forget();
    }

    /// Clears a place; or, if it is cleared already, puts its people back.
    pub fn clear(&mut self, name: &str) {
        match self.cleared.iter().position(|known| known == name) {
            Some(at) => drop(self.cleared.remove(at)),
            None => self.cleared.push(name.to_owned()),
        }
        self.forget();
    }

    fn forget(&mut self) {
        self.trying.take().iter().for_each(|(.., context)| context.cancel());
        self.result = None;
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

    /// Starts a try if there is none on `basis` yet. `deliver` is called from another thread.
    pub fn refresh(
        &mut self,
        host: &Host,
        basis: &Arc<Basis>,
        deliver: impl FnOnce(u64, Result<Arc<Shown>>) + Send + 'static,
    ) {
        if self.trying.as_ref().is_some_and(|(_, tried_on, _)| Arc::ptr_eq(tried_on, basis)) {
            return;
        }
        self.forget();
        let (number, context) = (TRIES.fetch_add(1, Ordering::Relaxed), Context::new());
        self.trying = Some((number, basis.clone(), context.clone()));
        let (host, basis, wind, cleared) =
            (host.clone(), basis.clone(), self.wind, self.cleared.clone());
        let run = move || {
            let (controls, mut changes) =
                (Controls::of(&host, &basis)?, basis.request.changes.clone());
            changes.extend(
                wind.map(|wind| controls.with_wind(wind)).transpose()?.into_iter().flatten(),
            );
            changes.extend(
                (!cleared.is_empty()).then(|| controls.with_cleared(&cleared)).transpose()?,
            );
            worker::attempt(
                &host,
                &Request::new(&basis.request.path, changes),
                Some(&basis.files),
                &context,
            )
            .result
            .map(Shown::of)
        };
        std::thread::spawn(move || deliver(number, run()));
    }

    pub fn finish(&mut self, number: u64, result: &Result<Arc<Shown>>) {
        if self.trying.as_ref().is_some_and(|(current, ..)| *current == number) {
            self.result = Some(result.clone());
        }
    }
}

/// The places of a result, the worst first.
pub fn place_names(shown: &Shown) -> impl Iterator<Item = &str> {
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
    let (from, speed): (Angle, Speed) =
        (read(from, DEGREE.into())?.typed()?, read(speed, KNOT.into())?.typed()?);
    if !(Angle::ZERO..=360.0 * DEGREE).contains(&from) || speed < Speed::ZERO {
        return Err(Problem::new(format!("`{text}` is not a wind")).help(help).into());
    }
    Ok(Wind::new(Some(from), speed))
}
