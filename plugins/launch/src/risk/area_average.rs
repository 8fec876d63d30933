//! The risk to people spread over an area: its mean, and its worst spot.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use kurbo::{Point, Rect, Vec2};
use standoff_core::{Context, Problem, Result};

use super::{HORIZON, PointIntegrator};
use crate::gauss;
use crate::geometry::{Patch, in_units};

/// Cutting stops when the Gauss rules of order 2 and 3 agree to this share. The result is that of
/// order 3, whose error is far smaller than their difference.
const TOLERANCE: f64 = 4e-3;

/// Or when they agree to this share of the highest possible risk.
const FLOOR: f64 = 1e-14;

/// The widest tile, in standard deviations, in which no feature can hide between the nodes.
const RESOLVED: f64 = 8.0;

/// A tile no wider than this needs only the rule of order 2.
const SMALL: f64 = 0.3;

/// The most cuts of one place.
const MOST_CUTS: usize = 200_000;

/// An upper bound on the risk needs less: this tolerance, or else this many cuts.
const BOUND_TOLERANCE: f64 = 0.03;
const MOST_BOUND_CUTS: usize = 100;

/// The most tiles that are searched for the worst spot.
const MOST_SEARCHES: usize = 6;

/// A tile is searched only if its best node has this share of the worst risk found so far.
const WORTH_SEARCHING: f64 = 0.2;

/// A zone much larger than the spread is resolved by this many tiles across it.
const TILES_PER_ZONE: f64 = 8.0;

/// The risk over a place.
#[derive(Clone, Copy, Debug, Default)]
pub struct AreaRisk {
    /// The mean over its people.
    pub mean: f64,
    /// At its worst spot.
    pub worst: f64,
}

/// A rectangle of a patch's unit square, and what is known of the risk on it.
struct Tile<'p> {
    patch: &'p Patch,
    part: Rect,
    /// Its lengths along u and v, in the least standard deviations that matter there.
    size: Vec2,
    /// The integral of the risk over it.
    integral: f64,
    by_period: Vec<f64>,
    /// How wrong that may be.
    error: f64,
    /// The highest risk seen, and its `(u, v)`.
    highest: (f64, Point),
}

/// A place, cut into tiles.
struct Tiling<'p> {
    tiles: Vec<Tile<'p>>,
    area: f64,
    is_within_tolerance: bool,
}

impl PartialEq for Tile<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Tile<'_> {}

impl PartialOrd for Tile<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Tile<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.error.total_cmp(&other.error)
    }
}

impl PointIntegrator<'_, '_> {
    /// The risk to `people` spread evenly over `patches`. Their casualties in each period are added
    /// to `by_period`.
    pub fn over(
        &mut self,
        patches: &[Patch],
        people: f64,
        by_period: &mut [f64],
        context: &Context,
    ) -> Result<AreaRisk> {
        let Tiling { tiles, area, is_within_tolerance } =
            self.tiling(patches, TOLERANCE, MOST_CUTS, context)?;
        if !is_within_tolerance {
            let problem = Problem::new("a place is too large for so small an impact spread");
            return Err(problem.help("cut the place into smaller ones").into());
        }
        for tile in &tiles {
            let parts = by_period.iter_mut().zip(&tile.by_period);
            parts.for_each(|(total, part)| *total += people * part / area);
        }
        let mean = tiles.iter().map(|tile| tile.integral).sum::<f64>() / area;
        Ok(AreaRisk { mean, worst: self.worst_spot(tiles, mean)? })
    }

    /// Bounds on the risk over `patches`, for little work, that are no higher than `ceiling`.
    pub fn bound_over(
        &mut self,
        patches: &[Patch],
        ceiling: AreaRisk,
        context: &Context,
    ) -> Result<AreaRisk> {
        let Tiling { tiles, area, is_within_tolerance } =
            self.tiling(patches, BOUND_TOLERANCE, MOST_BOUND_CUTS, context)?;
        let mean = tiles.iter().map(|tile| tile.integral + tile.error).sum::<f64>() / area;
        let worst = if is_within_tolerance { self.worst_spot(tiles, mean)? } else { ceiling.worst };
        Ok(AreaRisk { mean: mean.min(ceiling.mean), worst: worst.min(ceiling.worst) })
    }

    /// Cuts `patches` until the integral is good to `tolerance`, or `most_cuts` have been made.
    fn tiling<'p>(
        &mut self,
        patches: &'p [Patch],
        tolerance: f64,
        most_cuts: usize,
        context: &Context,
    ) -> Result<Tiling<'p>> {
        let whole = Rect::new(0.0, 0.0, 1.0, 1.0);
        let tiles = patches.iter().map(|patch| self.tile(patch, whole));
        let mut tiles: BinaryHeap<Tile> = tiles.collect::<Result<_>>()?;
        let area: f64 = patches.iter().map(Patch::area).sum();
        let floor = FLOOR * self.field.highest * area;
        let is_good = |tiles: &BinaryHeap<Tile>| {
            let (integral, error) = tiles
                .iter()
                .fold((0.0, 0.0), |sum, tile| (sum.0 + tile.integral, sum.1 + tile.error));
            error <= tolerance * integral + floor
        };
        let mut cuts = 0;
        while !is_good(&tiles) && cuts <= most_cuts {
            // The worst eighth of the tiles are cut at a time. Adding the errors up afresh after each
            // batch keeps the rounding of large early ones from swamping the small ones.
            for _ in 0..=tiles.len() / 8 {
                let Some(tile) = tiles.pop() else { break };
                for half in Patch::halves(tile.part, tile.size) {
                    tiles.push(self.tile(tile.patch, half)?);
                }
                cuts += 1;
                context.checkpoint()?;
            }
        }
        Ok(Tiling { is_within_tolerance: is_good(&tiles), tiles: tiles.into_vec(), area })
    }

    /// The highest risk on `tiles`, which is at least their `mean`.
    fn worst_spot(&mut self, mut tiles: Vec<Tile>, mean: f64) -> Result<f64> {
        tiles.sort_by(|a, b| b.highest.0.total_cmp(&a.highest.0));
        let mut worst = mean;
        for tile in tiles.iter().take(MOST_SEARCHES) {
            if tile.highest.0 > WORTH_SEARCHING * worst {
                worst = worst.max(self.climb(tile)?);
            }
        }
        Ok(worst)
    }

    fn tile<'p>(&mut self, patch: &'p Patch, part: Rect) -> Result<Tile<'p>> {
        let bounds = patch.bounds_of(part);
        let centre = part.center();
        let mut tile = Tile {
            patch,
            part,
            size: Vec2::ZERO,
            integral: 0.0,
            by_period: Vec::new(),
            error: 0.0,
            highest: (0.0, centre),
        };
        let point = |u: f64, v: f64| patch.at(u, v).0;
        let along_u = [part.y0, part.y1].map(|v| point(part.x1, v) - point(part.x0, v));
        let along_v = [part.x0, part.x1].map(|u| point(u, part.y1) - point(u, part.y0));
        let area = patch.at(centre.x, centre.y).1 * part.area();
        // The most risk that could lie unseen between the nodes, from impacts with a narrow spread.
        let mut hidden = 0.0;
        let mut in_reach = false;
        for span in self.field.harmful() {
            let square = span.square_distance(bounds);
            if square < HORIZON * HORIZON {
                let length = |sides: [Vec2; 2]| {
                    in_units(sides[0], span.finest)
                        .length()
                        .max(in_units(sides[1], span.finest).length())
                };
                let size = Vec2::new(length(along_u), length(along_v));
                // Within a large zone the risk is flat, and an edge shows as the rules' disagreement.
                let feature =
                    (span.zone_size() / span.widest.length() / TILES_PER_ZONE).max(RESOLVED);
                if size.x.max(size.y) > feature {
                    hidden += span.weight * (-square / 2.0).exp().min(span.peak) * area;
                }
                tile.size = Vec2::new(tile.size.x.max(size.x), tile.size.y.max(size.y));
                in_reach = true;
            }
        }
        if !in_reach {
            return Ok(tile);
        }
        let rough = self.integrate(&mut tile, 2)?;
        if tile.size.x.max(tile.size.y) > SMALL {
            tile.error = (self.integrate(&mut tile, 3)? - rough).abs() + hidden;
        }
        Ok(tile)
    }

    /// Sets the tile's integral by the rule of `order`, and gives it.
    fn integrate(&mut self, tile: &mut Tile, order: usize) -> Result<f64> {
        let part = tile.part;
        let rule = gauss::rule(order);
        (tile.integral, tile.by_period) = (0.0, vec![0.0; self.field.periods]);
        for (u, u_weight) in rule {
            for (v, v_weight) in rule {
                let at = Point::new(part.x0 + part.width() * u, part.y0 + part.height() * v);
                let (point, scale) = tile.patch.at(at.x, at.y);
                let area = u_weight * v_weight * scale * part.area();
                let risk = self.measure(point, area, &mut tile.by_period)?;
                tile.integral += risk * area;
                if risk > tile.highest.0 {
                    tile.highest = (risk, at);
                }
            }
        }
        Ok(tile.integral)
    }

    /// The highest risk on the tile's patch that can be reached by climbing from its best node.
    fn climb(&mut self, tile: &Tile) -> Result<f64> {
        // Within this many standard deviations of a smooth summit, the risk is within 0.1 % of it.
        const NEAR_ENOUGH: f64 = 0.04;
        let (mut best, mut at) = tile.highest;
        let mut stride = 0.25;
        loop {
            let step = tile.part.size().to_vec2() * stride;
            let start = at;
            for way in [(step.x, 0.0), (-step.x, 0.0), (0.0, step.y), (0.0, -step.y)] {
                let next =
                    Point::new((at.x + way.0).clamp(0.0, 1.0), (at.y + way.1).clamp(0.0, 1.0));
                if next != at && next != start {
                    let risk = self.measure(tile.patch.at(next.x, next.y).0, 0.0, &mut [])?;
                    if risk > best * (1.0 + 1e-6) {
                        (best, at) = (risk, next);
                    }
                }
            }
            // A pattern search: stride out while that climbs, and close in when it does not.
            if at != start {
                stride *= 1.5;
            } else if stride * tile.size.x.max(tile.size.y) > NEAR_ENOUGH {
                stride /= 3.0;
            } else {
                return Ok(best);
            }
        }
    }
}
