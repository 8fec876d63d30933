//! The spacecraft from ahead, beside and above, shaded by penetrations per area.

use glam::DVec3;
use rayon::prelude::*;
use standoff_core::outcome::{Axis, Camera, Grid, Map, Plane, Solid, Spacing};
use standoff_core::units::{Fluence, Length};
use standoff_core::{Context, Pictures, Result};

use crate::part::Geometry;

/// A report of text has fewer characters than this across.
const ROUGH_PIXELS: u32 = 96;

struct View {
    name: &'static str,
    title: &'static str,
    /// The body's axes that run across and up the picture. The third is toward the viewer, or away.
    axes: [usize; 2],
}

const VIEWS: [View; 3] = [
    View { name: "front", title: "Risk seen from ahead", axes: [1, 2] },
    View { name: "side", title: "Risk seen from starboard", axes: [0, 2] },
    View { name: "top", title: "Risk seen from above", axes: [0, 1] },
];

pub fn per_area_axis() -> Axis {
    Axis::new::<Fluence>("penetrations", "1/m^2").log()
}

pub fn maps(geometry: &Geometry, solid: &Solid, context: &Context) -> Result<Vec<Map>> {
    let pixels = if context.pictures() == Pictures::Rough {
        geometry.pixels.min(ROUGH_PIXELS)
    } else {
        geometry.pixels
    };
    VIEWS.par_iter().map(|view| view.map(solid, geometry.scene.bounds, pixels)).collect()
}

impl View {
    fn map(&self, solid: &Solid, [min, max]: [DVec3; 2], pixels: u32) -> Result<Map> {
        let centre = min.midpoint(max);
        let size = max - min;
        let widest = size[self.axes[0]].max(size[self.axes[1]]).max(size.max_element() / 1e3);
        let step = widest / f64::from(pixels);
        let [across, up] = self.axes.map(|axis| {
            let count = (size[axis] / step - 1e-6).ceil().max(1.0) + 2.0;
            let reach = step * (count - 1.0) / 2.0;
            let [first, last] = [centre[axis] - reach, centre[axis] + reach].map(Length::from_si);
            Spacing::new(first, last, count as usize)
        });
        let [right, upward] = self.axes.map(|axis| DVec3::AXES[axis].to_array());
        let camera = Camera::new(
            centre.to_array().map(Length::from_si),
            right,
            upward,
            Length::from_si(step),
            [across.count(), up.count()],
        );
        let seen = solid.seen(&camera, |_| true);
        // A part that only casts a shadow has no value, and no risk.
        let value =
            |pixel: &Option<_>| pixel.map_or(f64::NAN, |seen| solid.value(seen).unwrap_or(0.0));
        let values = seen.chunks(across.count()).rev().flatten().map(value).collect();
        let names = ["x, to ram", "y, to port", "z, to zenith"];
        let [x, y] = self.axes.map(|axis| Axis::new::<Length>(names[axis], "m"));
        let mut map = Map::new(self.name, self.title, Plane::Drawing, [x, y, per_area_axis()]);
        map.grids.push(Grid::new(across, up, values)?);
        Ok(map)
    }
}
