//! Flies the pieces of a study that has a trajectory, and raises what that leaves in doubt.

use glam::DVec3;
use standoff_core::text::{significant, some_of};
use standoff_core::units::{KM, Length, Mass};
use standoff_core::{Context, Outcome, Result};

use super::Case;
use crate::aloft::Coverage;
use crate::codes::fall::ORBIT;
use crate::codes::targets::{IN_PATH, NO_CROSSINGS};
use crate::codes::trajectory::NO_FUELLED_PIECE;
use crate::debris::Plan;
use crate::earth::earth_fixed;
use crate::flight::{Flown, Impact};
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
    aloft.report(coverage(flown), outcome);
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
            "With a probability of up to {}, some pieces never come down",
            significant(debris.lost, 2)
        );
        outcome.raise(ORBIT.warning(text).with_size(debris.lost));
    }
    let is_fuelled = |impact: &Impact| impact.propellant > Some(Mass::ZERO);
    if case.hazards.has_zones()
        && debris.landings.merged.is_empty()
        && !case.flight.fuelled_impacts().any(is_fuelled)
    {
        outcome.raise(
            NO_FUELLED_PIECE.warning(
                "The study has a toxic zone or a blast, and no piece lands with propellant",
            ),
        );
    }
    report_airspace(case, flown, airspace, outcome);
    Ok(Case {
        flight: case.flight.with_landings(&debris.landings),
        debris: Some(debris),
        ..case.clone()
    })
}

/// Where the pieces of `flown` need the air to be known.
pub fn coverage(flown: &Flown) -> Coverage {
    Coverage {
        site: Some(flown.projection.frame.origin),
        highest: flown.trajectory.highest(flown.end()),
    }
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
        if !tabled.is_empty() {
            outcome.assume(left_out() + ".");
        }
        return;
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
    let mut in_path: Vec<&str> =
        listed.iter().filter(is_in_path).map(|aircraft| aircraft.name.as_str()).collect();
    in_path.sort_unstable();
    in_path.dedup();
    if !in_path.is_empty() {
        outcome.raise(IN_PATH.warning(format!("In the vehicle's own path: {}", some_of(&in_path))));
    }
}

fn distance_to_leg(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    let along = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    point.distance(from.lerp(to, along.clamp(0.0, 1.0)))
}
