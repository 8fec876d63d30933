//! The ground on which a cloud reaches a level, in any of the winds that it may have.

use std::f64::consts::TAU;

use geo::{Area as _, BoundingRect, Coord, LineString, MultiPolygon, Polygon, unary_union};
use kurbo::{Affine, Rect, Vec2};
use standoff_core::numerics::linspace;
use standoff_core::units::{Angle, Area, Length, METRE};
use standoff_core::{Result, outcome};

use super::placed::PlacedCloud;
use crate::geometry::Outline;
use crate::release::{Dispersion, Rule};
use crate::threat::Threat;

/// The corners of a whole circle: its area is then short by 5 parts in 100,000.
const CORNERS_A_TURN: f64 = 360.0;

/// A threat zone, on the map.
pub struct Zone {
    region: MultiPolygon,
    pub reach: Length,
    pub area: Area,
    /// The index of the wind that takes it farthest.
    pub farthest_wind: usize,
}

impl Zone {
    /// Where `rule` is reached in any of `winds`.
    pub fn new(winds: &[PlacedCloud], rule: Rule) -> Result<Self> {
        let mut pieces = Vec::new();
        let mut farthest = (Length::ZERO, 0, Outline::default());
        for (index, placed) in winds.iter().enumerate() {
            let clouds = placed.clouds.held_to(rule);
            let Some([near, far]) = clouds.span()? else { continue };
            let outline = clouds.zone()?;
            pieces.extend(swept(&outline, near, placed));
            if far > farthest.0 {
                farthest = (far, index, outline);
            }
        }
        let region = if pieces.len() > 1 { unary_union(&pieces) } else { MultiPolygon(pieces) };
        let (reach, farthest_wind, outline) = farthest;
        let placed = &winds[farthest_wind];
        let width = placed.direction.width;
        // A puff's area is that of its longest zone with any hole filled, which studies have relied on.
        let area = match placed.released.release.dispersion {
            Dispersion::Puff if width == Angle::ZERO => outline.area(),
            Dispersion::Puff => outline.swept(width.si()).area(),
            _ => region.unsigned_area(),
        };
        Ok(Self { region, reach, area: Area::from_si(area), farthest_wind })
    }

    /// The rectangle about it, unless it is empty.
    pub fn bounds(&self) -> Option<Rect> {
        let bounds = self.region.bounding_rect()?;
        Some(Rect::from_points(bounds.min().x_y(), bounds.max().x_y()))
    }

    /// How wide it is across the map.
    pub fn width(&self) -> Length {
        self.bounds().map_or(0.0, |bounds| bounds.height()) * METRE
    }

    pub fn polygons(&self) -> Vec<outcome::Polygon> {
        let ring = |ring: &LineString| {
            ring.coords().map(|at| outcome::Point { x: at.x, y: at.y }).collect()
        };
        let polygon = |one: &Polygon| outcome::Polygon {
            outer: ring(one.exterior()),
            holes: one.interiors().iter().map(ring).collect(),
        };
        self.region.iter().map(polygon).collect()
    }
}

/// Polygons, each anticlockwise, that together are all that `outline` covers as it turns through the
/// directions of `placed`. It starts `near` the source.
fn swept(outline: &Outline, near: Length, placed: &PlacedCloud) -> Vec<Polygon> {
    let coord = |at: Vec2| Coord { x: at.x, y: at.y };
    let turned = |angle: f64| {
        let corners =
            outline.polyline().into_iter().map(|at| coord((Affine::rotate(angle) * at).to_vec2()));
        Polygon::new(corners.collect(), Vec::new())
    };
    let heading = placed.heading.si();
    let width = placed.direction.width.si();
    if width == 0.0 {
        return vec![turned(heading)];
    }
    let [first, last] = [heading - width / 2.0, heading + width / 2.0];
    let corners = (CORNERS_A_TURN * width / TAU).ceil() as usize + 1;
    let arc = |radius: f64, from: f64, to: f64| {
        linspace(from, to, corners).map(move |angle| coord(Vec2::from_angle(angle) * radius))
    };
    let outer = arc(outline.reach(), first, last);
    let inner = arc(near.si(), last, first);
    if placed.direction.is_any() {
        // The last corner of a whole turn is the first again, but for rounding.
        let hole = (near > Length::ZERO).then(|| inner.skip(1).collect());
        return vec![Polygon::new(outer.skip(1).collect(), Vec::from_iter(hole))];
    }
    let inner = inner.take(if near > Length::ZERO { corners } else { 1 });
    vec![turned(first), turned(last), Polygon::new(outer.chain(inner).collect(), Vec::new())]
}
