//! The public's casualties for each second of flight, as 14 CFR 450.101(c) and 450.135(c) count them.
//!
//! The verdict's own integral is cut at the rows of the impact tables, and a mean over a long row
//! hides a peak. So the places that matter are integrated again, a second at a time.

use standoff_core::{Context, Result};

use super::Case;
use super::assess::Assessment;
use super::place_risks::PlaceRisk;
use crate::flight::Flight;
use crate::hazard::Scenarios;
use crate::people::{Group, Place};

/// The most places that are integrated again. Of more, a sample is, by their casualties.
const MOST_PLACES: usize = 256;

/// A place with less than this share of the casualties cannot shape them.
const NEGLIGIBLE: f64 = 1e-7;

/// The flight with a period for each second, and the casualties in each. Those of a mode add up to
/// what they do in `by_row`, the casualties for the periods of the study's own flight.
pub fn by_second(
    case: &Case,
    scenarios: &Scenarios,
    place_risks: &[PlaceRisk],
    by_row: &[f64],
    context: &Context,
) -> Result<(Flight, Vec<f64>)> {
    let fine = Case { flight: case.flight.by_second(), ..case.clone() };
    let places = representatives(place_risks);
    let places: Vec<&Place> = places.iter().collect();
    let mut casualties =
        Assessment::new(&fine, scenarios.mapped(), &places, None, &context.quiet())?.by_period;
    let total = |flight: &Flight, casualties: &[f64], mode: &str| -> f64 {
        flight
            .periods
            .iter()
            .zip(casualties)
            .filter(|(period, _)| period.mode == mode)
            .map(|(_, part)| part)
            .sum()
    };
    for mode in
        case.flight.sources.iter().filter(|source| source.is_vehicle).map(|source| &source.mode)
    {
        let wanted = total(&case.flight, by_row, mode);
        let found = total(&fine.flight, &casualties, mode);
        let chances: Vec<f64> =
            fine.flight.periods.iter().map(|period| period.probability).collect();
        let chance = total(&fine.flight, &chances, mode);
        for (period, part) in fine
            .flight
            .periods
            .iter()
            .zip(&mut casualties)
            .filter(|(period, _)| period.mode == *mode)
        {
            let share = if found > 0.0 { *part / found } else { period.probability / chance };
            *part = if wanted > 0.0 { wanted * share } else { 0.0 };
        }
    }
    Ok((fine.flight, casualties))
}

/// The public's places that bear on the casualties. Of too many, each that is kept takes on the
/// people needed to stand for its neighbours in the list.
fn representatives(place_risks: &[PlaceRisk]) -> Vec<Place> {
    let public = || place_risks.iter().filter(|one| one.place.group == Group::Public);
    let total: f64 = public().map(PlaceRisk::casualties).sum();
    let bearing =
        || public().filter(|one| one.casualties() > NEGLIGIBLE * total / place_risks.len() as f64);
    if bearing().count() <= MOST_PLACES {
        return bearing().map(|one| one.place.clone()).collect();
    }
    let mut all: Vec<&PlaceRisk> = bearing().collect();
    // Places that are as far downrange are at risk in the same seconds.
    all.sort_by(|a, b| a.place.at.x.total_cmp(&b.place.at.x));
    let mut kept = Vec::new();
    let mut carried = 0.0;
    for (at, one) in all.iter().enumerate() {
        carried += one.casualties();
        if carried >= total / MOST_PLACES as f64 || at + 1 == all.len() {
            let occupancy = crate::people::Occupancy::People(carried / one.risk.mean);
            kept.push(Place { occupancy, ..one.place.clone() });
            carried = 0.0;
        }
    }
    kept
}
