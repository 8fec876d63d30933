//! Doubts about the population: ways in which people at risk may be missing from the verdict.

use std::f64::consts::TAU;

use kurbo::{Point, Rect, Vec2};
use standoff_core::{Context, Outcome, Result};

use super::Case;
use super::assess::{self, Assessment};
use super::limits::DANGER;
use crate::codes::flight::{NOT_NORMAL, NOT_NORMAL_FAR};
use crate::codes::people::GRID_EDGE;
use crate::codes::targets::UNUSED_SHELTER;
use crate::hazard::Scenarios;
use crate::people::{Grid, Occupancy, Place, Population};

/// Raises a doubt if the danger zone reaches ground that lies off the grids.
pub fn of_grid_edges(
    case: &Case,
    population: &Population,
    scenarios: &Scenarios,
    context: &Context,
    outcome: &mut Outcome,
) -> Result<()> {
    let grids: Vec<&Grid> = population.grids().collect();
    if grids.is_empty() {
        return Ok(());
    }
    let reach = assess::reach(case, scenarios)?;
    let landmarks = landmarks(case, scenarios)?;
    for (index, grid) in grids.iter().enumerate() {
        let beyond = landmarks.iter().copied().filter(|point| !grid.covers(*point));
        let points = grid.edge_within(reach).into_iter().chain(beyond);
        let on_another = |point: &Point| {
            grids.iter().enumerate().any(|(at, other)| at != index && other.covers(*point))
        };
        let probes: Vec<Place> = points.filter(|point| !on_another(point)).map(probe_at).collect();
        let probes: Vec<&Place> = probes.iter().collect();
        let risks = Assessment::new(case, &scenarios.all, &probes, None, &context.quiet())?.risks;
        if risks.iter().any(|risk| risk.worst > DANGER) {
            let text = format!(
                "The danger zone runs off the edge of {}: no one is counted there",
                grid.name
            );
            outcome.raise(GRID_EDGE.warning(text));
        }
    }
    Ok(())
}

/// Mean impacts and the corners of their zones: a danger zone that is too narrow for the points of
/// a grid's edge to find, or that lies wholly off the grid, holds some of these.
fn landmarks(case: &Case, scenarios: &Scenarios) -> Result<Vec<Point>> {
    const MOST_INSTANTS: usize = 50;
    const BEARINGS: usize = 36;
    let intervals = &case.flight.intervals;
    let landings = &case.flight.landings;
    let mut points: Vec<Point> = landings
        .iter()
        .step_by(landings.len().div_ceil(MOST_INSTANTS).max(1))
        .map(|one| one.impact.mean_metres())
        .collect();
    if let Some(debris) = &case.debris {
        let leaves = debris.open().leaves();
        points.extend(
            leaves.iter().filter(|leaf| leaf.highest() > DANGER).map(|leaf| leaf.ground().center()),
        );
    }
    for interval in intervals.iter().step_by(intervals.len().div_ceil(MOST_INSTANTS).max(1)) {
        let source = &case.flight.sources[interval.source];
        let impact = source.impact_at(interval.time(0.5));
        let mean = impact.mean_metres();
        points.push(mean);
        // A rose may have thousands of winds: the longest zone in each direction stands for the rest.
        let mut tips = [Vec2::ZERO; BEARINGS];
        for scenario in &scenarios.all {
            let zone = scenario.harm(&case.hazards).zone(source, &impact, f64::MAX)?.polyline();
            let corners = zone.into_iter().map(Point::to_vec2);
            let tip = corners.max_by(|a, b| a.hypot2().total_cmp(&b.hypot2())).unwrap_or_default();
            let longest =
                &mut tips[((tip.atan2() / TAU + 1.0) * BEARINGS as f64) as usize % BEARINGS];
            *longest = if tip.hypot2() > longest.hypot2() { tip } else { *longest };
        }
        let tips = tips.into_iter().filter(|tip| *tip != Vec2::ZERO);
        points.extend(
            tips.flat_map(|tip| [0.25, 0.5, 0.75, 0.9, 1.0].map(|share| mean + tip * share)),
        );
    }
    Ok(points)
}

fn probe_at(at: Point) -> Place {
    Place::in_the_open(String::new(), at, Occupancy::Cleared)
}

/// Raises each shelter that nobody is under, and the modes that no shelter applies to.
pub fn of_shelters(case: &Case, places: &[&Place], outcome: &mut Outcome) {
    for (index, shelter) in case.shelters.iter().enumerate() {
        let is_under = |place: &&Place| {
            place.shelter.as_ref().map_or(shelter.share > 0.0, |shares| {
                shares.get(index).is_some_and(|share| *share > 0.0)
            })
        };
        if !places.iter().any(is_under) {
            outcome.raise(
                UNUSED_SHELTER.warning(format!("No one is under the shelter {}", shelter.name)),
            );
        }
    }
    if case.shelters.is_empty() {
        return;
    }
    for source in case.flight.sources.iter().filter(|source| source.has_fragments()) {
        outcome.raise(
            UNUSED_SHELTER
                .warning(format!("The fragments of {} are counted as in the open", source.mode)),
        );
    }
    outcome.assume("Shelter counts against debris alone, and not against a blast or a toxic cloud. Maps show the worst of the open and every shelter.");
}

/// Raises the impact points that no one normal fits: as a doubt, unless no one is near them.
pub fn of_misfits(
    case: &Case,
    scenarios: &Scenarios,
    context: &Context,
    outcome: &mut Outcome,
) -> Result<()> {
    for source in &case.flight.sources {
        let Some(misfit) = source.misfit() else { continue };
        let mut zone_reach = 0.0_f64;
        for scenario in &scenarios.all {
            for impact in source.rows() {
                zone_reach = zone_reach
                    .max(scenario.harm(&case.hazards).zone(source, impact, f64::MAX)?.reach());
            }
        }
        // Nothing is known of the tails, so the points may go on for as far again as they spread.
        let margin = misfit.points.size().to_vec2().length() + zone_reach;
        let near: Rect = misfit.points.inflate(margin, margin);
        let mut is_far = !super::may_judge_danger_area(context);
        match &case.population {
            Some(population) => {
                let is_near = |place: &Place| place.people() > 0.0 && place.bounds().overlaps(near);
                is_far &= !population
                    .place_files(near)?
                    .iter()
                    .any(|file| file.places.iter().any(is_near));
            }
            None => is_far = false,
        }
        let code = if is_far { NOT_NORMAL_FAR } else { NOT_NORMAL };
        outcome.raise(code.warning(format!("Impact points are far from normal: {}", misfit.how)));
    }
    Ok(())
}
