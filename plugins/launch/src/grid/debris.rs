//! The fields of flown pieces, on grids.

use std::collections::BTreeMap;

use kurbo::Vec2;
use standoff_core::Result;
use standoff_core::units::Area;

use super::{GridLayout, Gridded, Sampling};
use crate::density::Density;
use crate::risk::raster::{Extent, Nodes, PeakKind};

/// A field that is made of densities.
pub enum DebrisField<'a> {
    /// The highest of several, as of the shelters or of the flight levels.
    Highest(Vec<&'a Density>),
    /// The probability of a hit on a ship or an asset with this `deck`.
    Hits { deck: Area, pieces: &'a Density, casualty_area: &'a Density },
}

impl DebrisField<'_> {
    /// The hits on a `deck`, given the density of `pieces` and that of their `casualty_area`.
    ///
    /// A piece hits if the disc of its casualty area touches that of the deck. That area grows as the
    /// square of the sum of two roots, and taking the mean inside the root errs a little high.
    pub fn hits(deck: Area, pieces: f64, casualty_area: f64) -> f64 {
        ((deck.si() * pieces).sqrt() + casualty_area.sqrt()).powi(2).min(1.0)
    }

    /// Where it is how high and how fine.
    pub fn extents(&self) -> Vec<Extent> {
        match self {
            Self::Highest(all) => all.iter().flat_map(|density| extents(density, 1.0)).collect(),
            // The square of a sum of two is at most four times the greater square.
            Self::Hits { deck, pieces, casualty_area } => {
                [extents(pieces, 4.0 * deck.si()), extents(casualty_area, 4.0)].concat()
            }
        }
    }

    pub fn on(&self, Nodes { x, y }: &Nodes) -> Vec<f64> {
        let combine = |mut first: Vec<f64>, second: Vec<f64>, with: &dyn Fn(f64, f64) -> f64| {
            first.iter_mut().zip(second).for_each(|(own, other)| *own = with(*own, other));
            first
        };
        match self {
            Self::Highest(all) => {
                let grids = all.iter().map(|density| density.on_grid(x, y));
                grids
                    .reduce(|a, b| combine(a, b, &f64::max))
                    .unwrap_or_else(|| vec![0.0; x.len() * y.len()])
            }
            Self::Hits { deck, pieces, casualty_area } => {
                combine(pieces.on_grid(x, y), casualty_area.on_grid(x, y), &|a, b| {
                    Self::hits(*deck, a, b)
                })
            }
        }
    }

    /// Its contours at `levels`, of which none is below half of the first, and its pictures if `layout` is given.
    pub fn gridded(&self, levels: &[f64], layout: Option<&GridLayout>) -> Result<Gridded> {
        let sampling = Sampling::new(&self.extents(), levels[0], 1, layout);
        let values = sampling.grids().iter().map(|nodes| self.on(nodes)).collect();
        sampling.finish(values, levels)
    }
}

/// The extents of `factor` times `density`: one for all its leaves of one size and one doubling of height.
fn extents(density: &Density, factor: f64) -> Vec<Extent> {
    let mut groups: BTreeMap<[i32; 3], Extent> = BTreeMap::new();
    for leaf in density.leaves() {
        let extent = Extent {
            bounds: leaf.ground(),
            finest: leaf.finest().to_vec2(),
            widest: Vec2::ZERO,
            zone_size: 0.0,
            peak: factor * leaf.highest(),
            peak_kind: PeakKind::Local,
        };
        let key =
            [extent.finest.x, extent.finest.y, extent.peak].map(|size| size.log2().floor() as i32);
        groups.entry(key).and_modify(|group| *group = group.with(extent)).or_insert(extent);
    }
    groups.into_values().collect()
}
