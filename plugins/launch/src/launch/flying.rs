//! Flies the pieces of a study that has a trajectory, and raises what that leaves in doubt.

use glam::DVec3;
use standoff_core::text::{significant, some_of};
use standoff_core::units::{KM, Length};
use standoff_core::{Context, Outcome, Result};

use super::Case;
use crate::aloft::Need;
use crate::codes::fall::ORBIT;
use crate::codes::targets::{IN_PATH, NO_CROSSINGS};
use crate::debris::Plan;
use crate::earth::earth_fixed;
use crate::flight::Flown;
use crate::merge::Resolution;
use crate::targets::aircraft::{Aircraft, Airspace, in_order};

/// The vehicle's own path is closed to aircraft for this far to either side, and three errors more.
const PATH_CLEARANCE: Length = KM.times(2.0);

/// `case` with its pieces flown, if it has any to fly.
pub fn fly(case: &Case, context: &Context, outcome: &mut Outcome) -> Result<Case> {
    let (Some(flown), Some(aloft), Some(airspace)) =
        (&case.flight.flown, &case.aloft, &case.targets.airspace)
    else {
        return Ok(case.clone());
    };
    aloft.report(need(flown), outcome);
    let listed = airspace.listed().unwrap_or_default();
    let judged = in_order(listed.iter().flat_map(|aircraft| aircraft.levels));
    let mapped = airspace.levels.iter().filter(|_| context.wants_details());
    let level = |height: Length| {
        (height, if judged.contains(&height) { Resolution::FINE } else { Resolution::COARSE })
    };
    let levels: Vec<_> =
        in_order(judged.iter().chain(mapped).copied()).into_iter().map(level).collect();
    let debris = Plan { flown, aloft, levels: &levels, shelters: &case.shelters }.fly(context)?;

    if debris.lost > 0.0 {
        let text = format!(
            "With a probability of {}, some pieces never come down",
            significant(debris.lost, 2)
        );
        outcome.raise(ORBIT.warning(text).with_size(debris.lost));
    }
    report_airspace(case, flown, airspace, outcome);
    Ok(Case {
        flight: case.flight.with_landings(&debris.landings),
        debris: Some(debris),
        ..case.clone()
    })
}

/// Where the pieces of `flown` need the air to be known.
pub fn need(flown: &Flown) -> Need {
    Need { site: flown.projection.frame.origin, highest: flown.trajectory.highest(flown.end()) }
}

/// How far to either side of the trajectory an aircraft is in the vehicle's way.
pub fn path_clearance(flown: &Flown) -> Length {
    let errors = flown.breakups.iter().map(|breakup| breakup.dispersion.position);
    PATH_CLEARANCE + 3.0 * errors.fold(Length::ZERO, Length::max)
}

fn report_airspace(case: &Case, flown: &Flown, airspace: &Airspace, outcome: &mut Outcome) {
    let tabled: Vec<&str> = case
        .flight
        .sources
        .iter()
        .filter(|one| one.is_vehicle)
        .map(|one| one.mode.as_str())
        .collect();
    let left_out = || format!("The risk to aircraft leaves out {}", some_of(&tabled));
    let Some(listed) = airspace.listed() else {
        return (!tabled.is_empty())
            .then(left_out)
            .into_iter()
            .for_each(|text| outcome.assume(text + "."));
    };
    if !tabled.is_empty() {
        outcome.raise(NO_CROSSINGS.warning(left_out()));
    }
    outcome.assume("An aircraft is an aluminium jet that stays at its place, and is hit by pieces on their way down (second-hand, from RCC 321-07).");
    let is_in_path = |aircraft: &&Aircraft| {
        let place = earth_fixed(flown.projection.position(aircraft.at), aircraft.altitude.si());
        let mut legs = flown.trajectory.states().windows(2);
        legs.any(|leg| {
            distance_to_leg(place, leg[0].position, leg[1].position) < path_clearance(flown).si()
        })
    };
    let in_path: Vec<&str> =
        listed.iter().filter(is_in_path).map(|aircraft| aircraft.name.as_str()).collect();
    if !in_path.is_empty() {
        outcome.raise(IN_PATH.warning(format!("In the vehicle's own path: {}", some_of(&in_path))));
    }
}

fn distance_to_leg(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    let along = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    point.distance(from.lerp(to, along.clamp(0.0, 1.0)))
}
