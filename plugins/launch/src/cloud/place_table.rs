//! What an operator tells each place: its zone, when the cloud comes and goes, and how strong it is.

use kurbo::Vec2;
use rayon::prelude::*;
use standoff_core::numerics::linspace;
use standoff_core::outcome::ResultTable;
use standoff_core::row;
use standoff_core::units::{Density, Frequency, HOUR, Length, METRE, Probability, Time};

use super::Case;
use super::placed::PlacedCloud;
use super::places::{Assessor, Exposed};
use crate::release::Clouds;

/// The rate at which a building takes in air, if the study gives none: a leaky house in a breeze.
const ASSUMED_AIR_CHANGES: Frequency = Frequency::from_si(1.0 / HOUR.si());

/// A cloud is at a place while it is above the mildest level, or above this share of its own peak.
const EDGE_OF_CLOUD: f64 = 0.1;

/// A cloud that stays below this share of the mildest level has no times.
const UNNOTICED: f64 = 0.01;

/// The times of a wide place are taken at so many distances, on the bearing of its worst spot.
const TIMED_DISTANCES: usize = 5;

/// The most places in the table.
const MOST_ROWS: usize = 5000;

/// The table of `exposed`, which are in order from the worst.
pub fn of(case: &Case, assessor: Assessor, exposed: &[Exposed]) -> ResultTable {
    let mut table = ResultTable::new(
        "places",
        "Places, at their worst spots; times from the start of the release",
    )
    .text("name")
    .text("zone")
    .number("exposure")
    .quantity::<Time>("arrives", "min")
    .quantity::<Time>("clear", "min")
    .quantity::<Density>("outdoors", "mg/m^3")
    .quantity::<Density>("indoors", "mg/m^3")
    .quantity::<Probability>("by_volume", "ppm")
    .number("people")
    .quantity::<Length>("distance", "km");
    let winds = assessor.winds;
    let at_levels = |placed: &PlacedCloud| {
        case.levels
            .iter()
            .map(|level| placed.clouds.held_to(case.release.rule_for(level)))
            .collect()
    };
    let at_levels: Vec<Vec<Clouds>> = winds.iter().map(at_levels).collect();
    let air_changes = case.air_changes.unwrap_or(ASSUMED_AIR_CHANGES);
    let pure = case.release.parts[0]
        .chemical
        .molar_mass
        .map(|molar_mass| case.release.air.density_of(molar_mass));
    let row = |one @ Exposed { place, spot }: &Exposed| {
        let reaching = if spot.exposure > 0.0 { winds } else { &[] };
        let passages =
            || reaching.iter().filter_map(|placed| placed.passage(spot.at, Length::ZERO));
        let outdoors = passages().map(|passage| passage.peak()).fold(Density::ZERO, Density::max);
        let indoors = passages()
            .map(|passage| passage.peak_indoors(air_changes))
            .fold(Density::ZERO, Density::max);
        let (arrives, clear) = stay_over(case, reaching, one).unzip();
        row![
            assessor.people.name(place),
            zone(case, winds, &at_levels, spot.at),
            spot.exposure,
            arrives,
            clear,
            outdoors,
            indoors,
            pure.map(|pure| Probability::from_si(outdoors / pure)),
            place.people(),
            spot.at.length() * METRE
        ]
    };
    let rows: Vec<_> = exposed.par_iter().take(MOST_ROWS).map(row).collect();
    rows.into_iter().for_each(|row| table.push(row));
    table
}

/// The name of the highest level that is reached `at` a point. `at_levels` has each wind's clouds at each level.
fn zone<'a>(
    case: &'a Case,
    winds: &[PlacedCloud],
    at_levels: &[Vec<Clouds>],
    at: Vec2,
) -> Option<&'a str> {
    let exposure = |index: usize| {
        let in_winds = winds.iter().zip(at_levels);
        in_winds.map(|(placed, clouds)| placed.exposure_to(&clouds[index], at)).fold(0.0, f64::max)
    };
    let reached = case.levels.iter().enumerate().map(|(index, level)| (exposure(index), level));
    let highest =
        reached.filter(|(exposure, _)| *exposure >= 1.0).min_by(|a, b| a.0.total_cmp(&b.0));
    highest.map(|(_, level)| level.label.as_str())
}

/// When the cloud first reaches a place and when it has left all of it, in any of `winds`.
fn stay_over(
    case: &Case,
    winds: &[PlacedCloud],
    Exposed { place, spot }: &Exposed,
) -> Option<(Time, Time)> {
    let [near, far] = place.distances();
    let bearing = Vec2::from_angle(spot.at.atan2());
    let across = linspace(near.si(), far.si(), TIMED_DISTANCES)
        .filter(|_| far > near)
        .map(|range| bearing * range);
    let stays = across
        .chain([spot.at])
        .flat_map(|at| winds.iter().filter_map(move |placed| stay(case, placed, at)));
    stays.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// When the cloud of `placed` comes to a point and goes, if it is noticed there.
fn stay(case: &Case, placed: &PlacedCloud, at: Vec2) -> Option<(Time, Time)> {
    let cloud = placed.cloud()?;
    let passage = placed.passage(at, Length::ZERO)?;
    let peak = passage.peak();
    // Even a puff, which is judged by its dose, is noticed by its concentration.
    let mildest =
        case.levels.iter().map(|level| level.rule.peak_for(passage)).reduce(Density::min)?;
    if peak <= mildest * UNNOTICED {
        return None;
    }
    let [first, last] = passage.time_above(mildest.min(peak * EDGE_OF_CLOUD))?;
    // A cloud deepens as it goes, and its front then runs ahead with the wind at 10 m.
    let lead = passage.travel * (1.0 - cloud.speed() / placed.released.standard_wind()).max(0.0);
    Some(((first - lead).max(Time::ZERO), last + cloud.delay(at.length() * METRE)))
}
