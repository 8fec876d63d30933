//! The chance of a hit on the target, were it to stand elsewhere.

use standoff_core::outcome::{
    Axis, Contour, Extent, Grid, Map, Marker, MarkerKind, Plane, Point, Scale, Shading, Spacing,
};
use standoff_core::units::{Angle, Length, METRE};
use standoff_core::{Context, Result};

use super::target::{Exposure, Target};
use crate::chance_of_any;

/// The nodes from south to north. A screen is wider than it is high, so there are more across.
const NODES: usize = 101;
const NODES_ACROSS: usize = 201;
/// The most charges that are labelled.
const MARKERS: usize = 200;

/// North and east of the target.
fn position(exposure: &Exposure) -> Point {
    let distance = exposure.placement.distance;
    let bearing = exposure.placement.bearing;
    Point::new(distance * bearing.cos(), distance * bearing.sin())
}

/// The site, the ground about the target if the site is too coarse to show it, and all the ground
/// within the safe distance if that is much wider.
pub fn ground(target: &Target, exposures: &[Exposure], context: &Context) -> Result<Vec<Map>> {
    let distances = || exposures.iter().map(|each| each.placement.distance.si());
    let nearest = distances().fold(f64::INFINITY, f64::min);
    let furthest = distances().fold(0.0, f64::max);
    let about = |at: Point, reach: f64| {
        [-reach, reach].map(|reach| Point { x: at.x + reach, y: at.y + reach })
    };
    let about_all = |reach: f64| {
        let places = exposures.iter().map(position).chain([Point::default()]);
        Extent::around(places.flat_map(|at| about(at, reach)))
    };
    let safe = target.safe_distance(exposures).si().min(100.0 * furthest);
    let close = Extent::around(about(Point::default(), 4.0 * nearest));
    let views = [
        ("ground", "Chance of a hit on the target, wherever it stands", about_all(0.1 * furthest)),
        (
            "near-target",
            "Chance of a hit, close to the target",
            close.filter(|_| furthest > 8.0 * nearest),
        ),
        (
            "reach",
            "Chance of a hit, out to the safe distance",
            about_all(safe).filter(|_| safe > 0.3 * furthest),
        ),
    ];
    let views = views.into_iter().filter_map(|(name, title, extent)| Some((name, title, extent?)));
    let draw = |(name, title, extent)| {
        let length = |label| Axis::new::<Length>(label, "m");
        let axes = [length("north"), length("east"), Axis::number("chance of a hit").log()];
        let mut map = Map::new(name, title, Plane::ground(Angle::ZERO), axes);
        let grid = field(exposures, extent, context)?;
        let regions = grid.regions_above(target.safe_probability, Scale::Log)?;
        map.contours.push(Contour::new("safe_probability", target.safe_probability, regions));
        map.shading = Shading::Above(target.safe_probability / 100.0);
        map.markers = markers(exposures, grid.extent());
        map.grids.push(grid);
        Ok(map)
    };
    views.map(draw).collect()
}

fn markers(exposures: &[Exposure], extent: Extent) -> Vec<Marker> {
    let hits = exposures.iter().map(|each| each.hits(each.placement.distance)).sum();
    let target = Marker::new(MarkerKind::Place, "target", Point::default());
    let charges = exposures
        .iter()
        .map(|each| Marker::new(MarkerKind::Source, &each.charge.name, position(each)));
    let charges = charges.filter(|marker| extent.contains(marker.at)).take(MARKERS);
    [target.with_value(chance_of_any(hits))].into_iter().chain(charges).collect()
}

/// Each charge adds its worst within a cell, so that a thin ring of high risk is never stepped over.
fn field(exposures: &[Exposure], Extent { min, max }: Extent, context: &Context) -> Result<Grid> {
    let rows = (NODES - 1) as f64;
    let columns = (NODES_ACROSS - 1) as f64;
    let step = 1.15 * ((max.x - min.x) / rows).max((max.y - min.y) / columns);
    let axis = |middle: f64, count: usize| {
        let reach = step * (count - 1) as f64 / 2.0;
        Spacing::new(middle - reach, middle + reach, count)
    };
    let north = axis(min.x.midpoint(max.x), NODES);
    let east = axis(min.y.midpoint(max.y), NODES_ACROSS);
    let ring = step / 4.0;
    let half_diagonal = step / 2f64.sqrt();

    let mut hits = vec![0.0; NODES * NODES_ACROSS];
    for (index, exposure) in exposures.iter().enumerate() {
        context.advance(index, exposures.len())?;
        let from = position(exposure);
        let centre = (north.node(NODES / 2) - from.x).hypot(east.node(NODES_ACROSS / 2) - from.y);
        let reach = step * rows.hypot(columns) / 2.0 + ring;
        let inner = (centre - reach).max(0.0);
        let worst_in_ring = |index: usize| {
            let radius = inner + ring * index as f64;
            let near = (radius - half_diagonal).max(1e-3 * ring);
            exposure.worst_hits(near * METRE, (radius + ring + half_diagonal) * METRE)
        };
        let count = ((centre + reach - inner).min(2.0 * reach) / ring) as usize + 1;
        let rings: Vec<f64> = (0..count).map(worst_in_ring).collect();
        for (row, y) in hits.chunks_exact_mut(NODES).zip(east.nodes()) {
            for (hits, x) in row.iter_mut().zip(north.nodes()) {
                let distance = ((x - from.x).powi(2) + (y - from.y).powi(2)).sqrt();
                *hits += rings[(((distance - inner) / ring) as usize).min(count - 1)];
            }
        }
    }
    Grid::new(north, east, hits.into_iter().map(chance_of_any).collect())
}
