//! The spot of a place's ground at which a cloud is worst, by branch and bound. A plume may be
//! narrower than any fixed mesh over a town.

use std::collections::BinaryHeap;

use kurbo::{Affine, Point, Rect, Vec2};
use standoff_core::units::METRE;

use super::placed::PlacedCloud;
use crate::geometry::Patch;
use crate::people::Place;

/// The search ends once the bound is within this factor of what it has found...
const CLOSE_ENOUGH: f64 = 1.02;

/// ...or after so many cuts.
const MOST_CUTS: usize = 2000;

/// An exposure below this is given as 0.
pub const NEGLIGIBLE: f64 = 1e-6;

/// Where a place is worst off.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spot {
    /// On the map.
    pub at: Vec2,
    /// No less than the exposure anywhere on the place's ground.
    pub exposure: f64,
}

/// The worst spot of `place`, which `to_map` puts on the map. Where the exposure is no more than
/// `known`, which may be infinite, it is found only well enough to tell whether it reaches 1.
pub fn find(place: &Place, to_map: Affine, placed: &PlacedCloud, known: f64) -> Spot {
    let spot = |point: Point| {
        let at = (to_map * point).to_vec2();
        Spot { at, exposure: placed.exposure(at) }
    };
    let bound = |ground: Rect| {
        let radius = ground.size().to_vec2().length() / 2.0 * METRE;
        placed.exposure_bound((to_map * ground.center()).to_vec2(), radius)
    };
    let worst = place.patches(|patches| {
        let Some(first) = patches.first() else { return spot(place.at) };
        let mut found = spot(first.at(0.5, 0.5).0);
        let whole = Rect::new(0.0, 0.0, 1.0, 1.0);
        let mut parts: Vec<(&Patch, Rect)> = patches.iter().map(|patch| (patch, whole)).collect();
        // The bits of a number that is not negative are in its order.
        let ranked = |index: usize, (patch, part): (&Patch, Rect)| {
            (bound(patch.bounds_of(part)).to_bits(), index)
        };
        let mut open: BinaryHeap<(u64, usize)> =
            parts.iter().enumerate().map(|(index, part)| ranked(index, *part)).collect();
        while let Some((bits, index)) = open.pop() {
            let most = f64::from_bits(bits);
            let is_told = most < 1.0 || found.exposure >= 1.0;
            let is_close = most <= found.exposure * CLOSE_ENOUGH || most <= known.max(NEGLIGIBLE);
            if is_told && is_close || parts.len() > patches.len() + 2 * MOST_CUTS {
                return Spot { exposure: most.max(found.exposure), ..found };
            }
            let (patch, part) = parts[index];
            for half in Patch::halves(part, patch.sides_in(part, Vec2::new(1.0, 1.0))) {
                let middle = spot(patch.at(half.center().x, half.center().y).0);
                found = if middle.exposure > found.exposure { middle } else { found };
                open.push(ranked(parts.len(), (patch, half)));
                parts.push((patch, half));
            }
        }
        found
    });
    if worst.exposure <= NEGLIGIBLE {
        Spot { at: (to_map * place.at).to_vec2(), exposure: 0.0 }
    } else {
        worst
    }
}
