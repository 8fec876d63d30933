//! The ways in which people at risk from a release may be missing from its verdict.

use kurbo::{Point, Vec2};
use rayon::prelude::*;
use standoff_core::Outcome;
use standoff_core::numerics::linspace;
use standoff_core::text::some_of;
use standoff_core::units::Length;

use super::Case;
use super::doubts::NEAR_SOURCE;
use super::placed::PlacedCloud;
use super::places::{self, Assessor};
use crate::codes::cloud::PEOPLE_AT_RELEASE;
use crate::codes::people::{GRID_EDGE, MIRRORED, TOWN};
use crate::dispersion::pool;
use crate::people::{self, Occupancy, Place, PlaceFile};
use crate::release::Form;

/// Raises the doubts about `files`. `own` has the study's winds, and `every` those of its bad cases too.
pub fn raise(
    case: &Case,
    own: Assessor,
    every: Assessor,
    files: &[PlaceFile],
    outcome: &mut Outcome,
) {
    let people = own.people;
    let places = || files.iter().flat_map(|file| file.places.iter());
    let uninhabited: Vec<&Place> = places().filter(|place| place.people() == 0.0).collect();
    // Only a place that is known to be empty is safe from the bad cases.
    let is_in_danger = |place: &&Place| {
        let assessor = if place.occupancy == Occupancy::People(0.0) { own } else { every };
        assessor.expose(place, f64::INFINITY).spot.exposure >= 1.0
    };
    let in_danger: Vec<&Place> = uninhabited.into_par_iter().filter(is_in_danger).collect();
    people::doubts::of_files(&people.population, files, &in_danger, "the release", outcome);
    of_grid_edges(every, outcome);

    let area = match &case.release.parts[0].form {
        Form::Pool(pool, _) => pool.area(case.mass),
        _ => case.release.source_area,
    };
    let near = NEAR_SOURCE + pool::diameter(area) / 2.0;
    let is_near = |place: &&Place| place.people() > 0.0 && place.distances()[0] < near;
    let names: Vec<String> = places().filter(is_near).map(|place| people.name(place)).collect();
    if !names.is_empty() {
        outcome.raise(PEOPLE_AT_RELEASE.warning(format!(
            "Within {:.0} m of the release: {}",
            near.si(),
            some_of(&names)
        )));
    }

    let towns: Vec<Place> = places().filter_map(Place::as_town).collect();
    if !towns.is_empty() {
        let text = format!("{} place(s) have no radius, and may be towns", towns.len());
        let others = places().filter(|place| place.town_radius().is_none());
        outcome.raise(TOWN.warning(text).with_bad_case(own.metrics(others.chain(&towns)).into()));
    }
    let mirrored: Vec<Place> = files
        .iter()
        .flat_map(|file| file.mirrored)
        .map(|place| place.as_town().unwrap_or_else(|| place.clone()))
        .collect();
    if !mirrored.is_empty() {
        let names: Vec<&str> = mirrored.iter().map(|place| place.name.as_str()).collect();
        let text = format!(
            "With a sign changed or its coordinates swapped, {} would be near the release",
            some_of(&names)
        );
        outcome.raise(
            MIRRORED.warning(text).with_bad_case(own.metrics(places().chain(&mirrored)).into()),
        );
    }
}

/// Raises each grid whose edge the zone of any wind runs off.
fn of_grid_edges(Assessor { people, winds, to_map }: Assessor, outcome: &mut Outcome) {
    // The zone is probed at so many distances, in so many directions.
    const PROBES: usize = 25;
    let grids: Vec<_> = people.population.grids().collect();
    let reach = winds.iter().map(|placed| placed.reach).fold(Length::ZERO, Length::max);
    let along_zone = |placed: &PlacedCloud| {
        let [first, last] =
            [-0.5, 0.5].map(|side| (placed.heading + placed.direction.width * side).si());
        let ray = |angle: f64| {
            linspace(0.0, placed.reach.si() * 0.999, PROBES)
                .map(move |range| (Vec2::from_angle(angle) * range).to_point())
        };
        linspace(first, last, PROBES)
            .flat_map(ray)
            .map(|at| to_map.inverse() * at)
            .collect::<Vec<Point>>()
    };
    for (index, grid) in grids.iter().enumerate() {
        let beyond = winds.iter().flat_map(along_zone).filter(|at| !grid.covers(*at));
        let is_on_another = |at: Point| {
            grids.iter().enumerate().any(|(other, grid)| other != index && grid.covers(at))
        };
        let is_in_zone =
            |at: Point| winds.iter().any(|placed| placed.exposure((to_map * at).to_vec2()) >= 1.0);
        if grid
            .edge_within(places::ground_within(reach))
            .into_iter()
            .chain(beyond)
            .any(|at| is_in_zone(at) && !is_on_another(at))
        {
            outcome.raise(GRID_EDGE.warning(format!(
                "The toxic zone may run off the edge of {}: no one is counted there",
                grid.name
            )));
        }
    }
}
