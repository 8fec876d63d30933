//! Fields on grids, for maps and for their contours.

mod debris;
mod footprint;
mod layout;

use rayon::prelude::*;
use standoff_core::Result;
use standoff_core::outcome::{Grid, Point, Polygon, Scale, Spacing};

pub use debris::DebrisField;
pub use footprint::FootprintMap;
pub use layout::{FEW_WINDS, GridLayout, parameters};

use crate::risk::raster::{Extent, Nodes};

/// A field as pictures and contours.
pub struct Gridded {
    /// The whole of it, and then finer insets.
    pub grids: Vec<Grid>,
    /// The regions above each level.
    pub regions: Vec<Vec<Polygon>>,
}

/// The nodes on which a field is to be computed.
pub struct Sampling {
    pictures: Vec<[Spacing; 2]>,
    /// Nothing if the field reaches none of its levels.
    traced: Option<Nodes>,
}

impl Sampling {
    /// For the contours of a field down to `level`, and for its pictures too if `layout` is given. It
    /// is the sum over `winds` winds.
    pub fn new(extents: &[Extent], level: f64, winds: usize, layout: Option<&GridLayout>) -> Self {
        Self {
            pictures: layout
                .map(|layout| layout.pictures(extents, level, winds))
                .unwrap_or_default(),
            traced: layout::contour_nodes(extents, level, winds),
        }
    }

    pub fn grids(&self) -> Vec<Nodes> {
        let evenly =
            |[x, y]: &[Spacing; 2]| Nodes { x: x.nodes().collect(), y: y.nodes().collect() };
        self.pictures.iter().map(evenly).chain(self.traced.clone()).collect()
    }

    /// The field that has `values` on each of [`Self::grids`], with its contours at `levels`.
    pub fn finish(self, mut values: Vec<Vec<f64>>, levels: &[f64]) -> Result<Gridded> {
        let regions = match self.traced.and_then(|nodes| Some((nodes, values.pop()?))) {
            Some((nodes, values)) => regions(&nodes, values, levels)?,
            None => vec![Vec::new(); levels.len()],
        };
        let grids =
            self.pictures.into_iter().zip(values).map(|([x, y], values)| Grid::new(x, y, values));
        Ok(Gridded { grids: grids.collect::<Result<_>>()?, regions })
    }
}

/// Traces on a grid of the nodes' indices, then moves each vertex to where that index is.
fn regions(nodes: &Nodes, values: Vec<f64>, levels: &[f64]) -> Result<Vec<Vec<Polygon>>> {
    let indices = |axis: &[f64]| Spacing::new(0.0, (axis.len() - 1) as f64, axis.len());
    let grid = Grid::new(indices(&nodes.x), indices(&nodes.y), values)?;
    let along = |axis: &[f64], index: f64| {
        let before = (index as usize).min(axis.len() - 2);
        axis[before] + (axis[before + 1] - axis[before]) * (index - before as f64)
    };
    let above = |level: &f64| {
        let mut polygons = grid.regions_above(*level, Scale::Log)?;
        for Polygon { outer, holes } in &mut polygons {
            for at in outer.iter_mut().chain(holes.iter_mut().flatten()) {
                *at = Point { x: along(&nodes.x, at.x), y: along(&nodes.y, at.y) };
            }
        }
        Ok(polygons)
    };
    levels.par_iter().map(above).collect()
}
