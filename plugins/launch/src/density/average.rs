//! The mean of a density over a place, and its highest value there.

use kurbo::{Point, Rect, Size};

use super::Density;
use crate::geometry::Patch;

/// A part of a place is at most this many of the least standard deviations across.
const PART_SIGMAS: f64 = 1.5;

/// A part is cut again if the field changes over it by this factor, up to so many more times.
const STEEPEST: f64 = 8.0;
const MOST_EXTRA_CUTS: u32 = 4;

/// Simpson's rule, whose nodes on the edges find the worst spot of a place that lies in a tail.
const SIMPSON: [(f64, f64); 3] = [(0.0, 1.0 / 6.0), (0.5, 4.0 / 6.0), (1.0, 1.0 / 6.0)];

/// A field over a place.
#[derive(Clone, Copy, Debug, Default)]
pub struct Average {
    pub mean: f64,
    pub highest: f64,
}

/// One point of a place.
#[derive(Clone, Copy)]
pub struct Sample {
    pub at: Point,
    /// The share of the place that it stands for.
    pub share: f64,
    value: f64,
}

impl Density {
    /// The field over `patches`, or at `point` if there are none.
    pub fn over(&self, point: Point, patches: &[Patch]) -> Average {
        if patches.is_empty() {
            let value = self.at(point);
            return Average { mean: value, highest: value };
        }
        let mut average = Average::default();
        self.sample(patches, &mut |Sample { share, value, .. }| {
            average =
                Average { mean: average.mean + share * value, highest: average.highest.max(value) };
        });
        average
    }

    /// Calls `visit` with points of `patches` that are close enough together to follow the field,
    /// wherever it is above nothing.
    pub fn sample(&self, patches: &[Patch], visit: &mut impl FnMut(Sample)) {
        let area: f64 = patches.iter().map(Patch::area).sum();
        let visit = &mut |sample: Sample| visit(Sample { share: sample.share / area, ..sample });
        for patch in patches {
            self.sample_part(patch, Rect::new(0.0, 0.0, 1.0, 1.0), MOST_EXTRA_CUTS, visit);
        }
    }

    /// The least standard deviations within `ground`, unless the field is nothing there.
    pub fn finest_in(&self, ground: Rect) -> Option<Size> {
        let mut finest: Option<Size> = None;
        self.visit(self.root.as_ref()?, ground, &mut |leaf| {
            finest = Some(finest.map_or(leaf.finest(), |known| known.min(leaf.finest())));
        });
        finest
    }

    /// Samples a `part` of the unit square of `patch`. Each share is in square metres.
    fn sample_part(
        &self,
        patch: &Patch,
        part: Rect,
        mut extra_cuts: u32,
        visit: &mut dyn FnMut(Sample),
    ) {
        let Some(finest) = self.finest_in(patch.bounds_of(part)) else { return };
        let sides = patch.sides_in(part, finest.to_vec2());
        if sides.x.max(sides.y) <= PART_SIGMAS {
            let samples: [Sample; 9] = std::array::from_fn(|index| {
                let (u, u_weight) = SIMPSON[index / 3];
                let (v, v_weight) = SIMPSON[index % 3];
                let (at, scale) = patch.at(part.x0 + part.width() * u, part.y0 + part.height() * v);
                Sample { at, share: u_weight * v_weight * scale * part.area(), value: self.at(at) }
            });
            let values = samples.map(|sample| sample.value);
            let lowest = values.into_iter().fold(f64::INFINITY, f64::min);
            if extra_cuts == 0 || values.iter().all(|value| *value <= STEEPEST * lowest) {
                return samples.into_iter().for_each(visit);
            }
            extra_cuts -= 1;
        }
        for half in Patch::halves(part, sides) {
            self.sample_part(patch, half, extra_cuts, visit);
        }
    }
}
