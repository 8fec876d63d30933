//! The hazard areas of a flight from a trajectory, 14 CFR 450.133: the maps of the air and of planned
//! impacts, and the notices that hold them with those of the land and the sea.

use kurbo::{Point, Vec2};
use rayon::prelude::*;
use standoff_core::outcome::{
    self, Contour, Map, Marker, MarkerKind, Path, PathKind, Polygon, ResultTable,
};
use standoff_core::units::{Length, Time};
use standoff_core::{Outcome, Result, row};

use super::hits::{AIRCRAFT, Hit, Hits, SHIPS};
use super::maps::{self, MapKind};
use super::{Case, flying};
use crate::codes::targets::NO_NOTICE;
use crate::debris::Debris;
use crate::density::Density;
use crate::earth;
use crate::fall::{NO_DRAG, Piece, Sky};
use crate::flight::{Cause, Flown};
use crate::grid::{DebrisField, FootprintMap};
use crate::notice::{self, Audience, Notice};
use crate::targets::aircraft::{Airspace, level_name};
use crate::trajectory::State;

/// The contours of a hit on an aircraft: 14 CFR 450.133.
const AIR_LEVELS: [f64; 2] = [1e-7, AIRCRAFT.most];

/// The vehicle's own path is closed up to this height, 60,000 ft, or to the highest level if that is higher.
const CONTROLLED_AIRSPACE: Length = Length::from_si(18_288.0);

/// The most targets that are marked on a map.
const MOST_MARKERS: usize = 100;

/// Adds to the maps that `outcome` has of the land and the sea, whose risks close the regions `at_sea`.
pub fn add(case: &Case, hits: &Hits, at_sea: &[Polygon], outcome: &mut Outcome) -> Result<()> {
    if let Some(sea) = outcome.maps.iter_mut().find(|map| map.name == MapKind::Ships.name()) {
        mark(sea, hits.ships.iter().chain(&hits.assets).flatten());
    }
    let (Some(flown), Some(debris), Some(airspace)) =
        (&case.flight.flown, &case.debris, &case.targets.airspace)
    else {
        return Ok(());
    };
    let (mut air, in_air) = air_map(case, debris, airspace)?;
    mark(&mut air, hits.aircraft.iter().flatten());
    let planned = planned_footprints(case, flown, debris)?;

    let outlines = |regions: &[Polygon]| -> Vec<Vec<Point>> {
        regions.iter().chain(planned.iter().flat_map(FootprintMap::regions)).map(outline).collect()
    };
    let top = airspace.levels[airspace.levels.len() - 1];
    let wanted = [
        (Audience::Mariners, outlines(at_sea), debris.ground_clear_time()),
        (
            Audience::Airmen { top },
            [outlines(&in_air), own_path(flown, airspace)].concat(),
            debris.clear_time(debris.ground()),
        ),
    ];
    let mut notices = Vec::new();
    for (audience, outlines, lasts) in wanted {
        let Some(notice) = Notice::around(audience, &outlines, lasts, &flown.projection) else {
            outcome.raise(
                NO_NOTICE.warning(format!(
                    "The {} area cannot be written as a notice",
                    audience.domain()
                )),
            );
            continue;
        };
        let limit = if audience == Audience::Mariners { SHIPS.most } else { AIRCRAFT.most };
        outcome.maps[0].contours.push(Contour::new(
            format!("{} area of the notices", audience.domain()),
            limit,
            notice.polygons(),
        ));
        notices.push(notice);
    }
    outcome.tables.extend([notice::table(&notices, case.window), level_table(debris, airspace)]);
    outcome.maps.push(air);
    outcome.maps.extend(planned.into_iter().map(|footprint| footprint.map));
    let track = vacuum_track(flown, debris);
    for map in &mut outcome.maps {
        let extent = map.grids[0].extent();
        if track.iter().any(|at| extent.contains(*at)) {
            map.paths.push(Path::new(PathKind::Track, "vacuum impact point", track.clone()));
        }
    }
    Ok(())
}

fn outline(polygon: &Polygon) -> Vec<Point> {
    polygon.outer.iter().map(|at| Point::new(at.x, at.y)).collect()
}

/// Marks `hits` on `map` with their probabilities, before its other places and in place of their own.
fn mark<'a>(map: &mut Map, hits: impl Iterator<Item = &'a Hit<'a>>) {
    let extent = map.grids[0].extent();
    let marker = |hit: &Hit| {
        Marker::new(MarkerKind::Place, hit.name, maps::point(hit.at)).with_value(hit.probability)
    };
    let markers: Vec<Marker> =
        hits.map(marker).filter(|marker| extent.contains(marker.at)).take(MOST_MARKERS).collect();
    map.markers.retain(|old| !markers.iter().any(|new| new.at == old.at && new.label == old.label));
    map.markers.splice(1..1, markers);
}

/// The probability of a hit on an aircraft, at the worst of the ground and the study's levels; and the
/// regions that must be closed.
fn air_map(case: &Case, debris: &Debris, airspace: &Airspace) -> Result<(Map, Vec<Polygon>)> {
    let at_level = |level: Length| debris.aircraft_hits(airspace.airframe, level);
    let densities: Vec<Density> =
        [&[debris.ground()], &airspace.levels[..]].concat().into_par_iter().map(at_level).collect();
    let traced = [AIR_LEVELS[0], AIR_LEVELS[1], maps::closing_level(AIRCRAFT.most)];
    let mut field =
        DebrisField::Highest(densities.iter().collect()).gridded(&traced, Some(&case.layout))?;
    let to_close = field.regions.pop().unwrap_or_default();
    let labelled = ["aircraft hit 1e-7", "aircraft hit 1e-6"].into_iter().zip(AIR_LEVELS);
    let contours = labelled.zip(std::mem::take(&mut field.regions)).rev();
    let contours = contours.map(|((label, level), polygons)| Contour::new(label, level, polygons));
    let title = "Probability of a hit on an aircraft, at the worst level";
    let words = ["air", title, "hit probability"];
    Ok((maps::of_probability(case, words, field.grids, contours.collect()), to_close))
}

fn planned_footprints(case: &Case, flown: &Flown, debris: &Debris) -> Result<Vec<FootprintMap>> {
    let mut footprints = Vec::new();
    for (index, breakup) in
        flown.breakups.iter().enumerate().filter(|(_, one)| one.cause == Cause::Planned)
    {
        let name = format!("planned-{}", breakup.name);
        let title = format!("Planned impact of {}", breakup.name);
        let footprint = FootprintMap::new(
            &name,
            &title,
            &debris.harmful_of(index),
            case.site.plane(),
            Some(&case.layout),
        )?;
        footprints.extend(footprint.map(|mut footprint| {
            maps::add_background(case, &mut footprint.map);
            footprint
        }));
    }
    Ok(footprints)
}

/// A square about each leg of the trajectory that lies in the airspace.
fn own_path(flown: &Flown, airspace: &Airspace) -> Vec<Vec<Point>> {
    let top = airspace.levels.iter().copied().fold(CONTROLLED_AIRSPACE, Length::max).si();
    let clearance = flying::path_clearance(flown).si();
    let legs = flown.trajectory.states().windows(2);
    let low = legs.filter(|leg| leg.iter().any(|state| earth::height(state.position) < top));
    let corners = [(1.0, 1.0), (1.0, -1.0), (-1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)]
        .map(|way| Vec2::from(way) * clearance);
    let around = |leg: &[State]| {
        let ends = leg.iter().map(|state| flown.projection.ground_below(state.position));
        ends.flat_map(|end| corners.map(|corner| end + corner)).collect()
    };
    low.map(around).collect()
}

fn level_table(debris: &Debris, airspace: &Airspace) -> ResultTable {
    let title = "When each level is clear after any failure, from lift-off";
    let mut table = ResultTable::new("levels", title)
        .text("name")
        .quantity::<Length>("altitude", "ft")
        .quantity::<Time>("clear", "min");
    for level in airspace.levels.iter().rev() {
        table.push(row![level_name(*level), *level, debris.clear_time(*level)]);
    }
    table.push(row!["ground", debris.ground(), debris.clear_time(debris.ground())]);
    table
}

/// Where the vehicle would come down with no drag, were its thrust to stop at each row.
fn vacuum_track(flown: &Flown, debris: &Debris) -> Vec<outcome::Point> {
    let piece =
        |state: State| Piece { position: state.position, velocity: state.velocity, beta: NO_DRAG };
    let pieces: Vec<Piece> = flown.trajectory.until(flown.end()).map(piece).collect();
    let ground = [debris.air.ground];
    let falls = Sky::new(&debris.air, &flown.projection, &ground).fly(&pieces);
    let impacts = falls.iter().flatten().map(|fall| fall.crossings[0].at);
    impacts.map(|at| maps::point(at + flown.projection.correction(at))).collect()
}
