//! The map of where the pieces of one break-up come down, with the areas that hold them.

use standoff_core::Result;
use standoff_core::outcome::{Axis, Contour, Map, Plane, Polygon, Shading};
use standoff_core::units::{Area, Fluence, Length};

use super::{DebrisField, GridLayout};
use crate::density::Density;

/// A hazard area holds every piece this often: 14 CFR 450.133.
const CONTAINED: f64 = 0.97;

/// The tail of a density may read low, so only this share of what may fall outside is let to.
const TAIL_MARGIN: f64 = 0.7;

pub struct FootprintMap {
    /// Its first contour holds every piece 97 % of the time, and its second half of the pieces.
    pub map: Map,
}

impl FootprintMap {
    /// That of `pieces`, which is their expected number on each square metre; nothing if there are none.
    pub fn new(
        name: &str,
        title: &str,
        pieces: &Density,
        plane: Plane,
        layout: Option<&GridLayout>,
    ) -> Result<Option<Self>> {
        let mut samples: Vec<(f64, f64)> =
            pieces.leaves().iter().flat_map(|leaf| leaf.samples()).collect();
        samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let total: f64 = samples.iter().map(|(density, area)| density * area).sum();
        // The density below which so many pieces are expected.
        let level_with = |outside: f64| {
            let mut below = 0.0;
            samples.iter().find(|(density, area)| {
                below += density * area;
                below > outside
            })
        };
        // The chance that any piece falls outside is at most the number that are expected to.
        let outside = TAIL_MARGIN * (1.0 - CONTAINED) * total.min(1.0);
        let Some(((all, _), (half, _))) = level_with(outside).zip(level_with(total / 2.0)) else {
            return Ok(None);
        };
        let gridded = DebrisField::Highest(vec![pieces]).gridded(&[*all, *half], layout)?;
        let axes = [
            Axis::new::<Length>("downrange", "km"),
            Axis::new::<Length>("crossrange", "km"),
            Axis::new::<Fluence>("pieces", "1/km^2").log(),
        ];
        let mut map = Map::new(name, title, plane, axes);
        let labelled = [("every piece, 97 % of the time", *all), ("half of the pieces", *half)];
        let contour =
            |((label, level), polygons): ((&str, f64), _)| Contour::new(label, level, polygons);
        map.contours = labelled.into_iter().zip(gridded.regions).map(contour).collect();
        map.grids = gridded.grids;
        map.shading = Shading::Above(all / 10.0);
        Ok(Some(Self { map }))
    }

    /// The regions that hold every piece 97 % of the time.
    pub fn regions(&self) -> &[Polygon] {
        &self.map.contours[0].polygons
    }

    pub fn area(&self) -> Area {
        Area::from_si(self.regions().iter().map(Polygon::area).sum())
    }
}
