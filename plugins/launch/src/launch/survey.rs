//! Computes one kind of risk over the ground, for all the winds of a study.

use rayon::prelude::*;
use standoff_core::outcome::{Grid, Point, Polygon, Scale, Spacing};
use standoff_core::{Context, Result};

use super::framing::{Framing, contour_nodes};
use crate::flight::Flight;
use crate::hazard::{Harm, Scenario};
use crate::risk::raster::{Extent, Nodes, Raster, extents};

/// What to compute.
pub struct Survey<'a> {
    pub flight: &'a Flight,
    pub scenarios: &'a [Scenario],
    pub harm: &'a (dyn Fn(&'a Scenario) -> Harm<'a> + Sync),
    /// The levels to trace, the lowest first.
    pub levels: &'a [f64],
}

/// What was found.
pub struct Surveyed {
    pub grids: Vec<Grid>,
    /// The regions above each level.
    pub regions: Vec<Vec<Polygon>>,
    /// Whether any spread was widened to keep the work within bounds.
    pub widened: bool,
}

impl Survey<'_> {
    /// The contours, and the pictures too if `framing` is given.
    pub fn run(&self, framing: Option<&Framing>, context: &Context) -> Result<Surveyed> {
        let (extents, winds) = (self.extents()?, self.scenarios.len());
        let pictures = framing.map(|framing| framing.pictures(&extents, winds)).unwrap_or_default();
        let traced = contour_nodes(&extents, self.levels[0], winds);
        let evenly =
            |[x, y]: &[Spacing; 2]| Nodes { x: x.nodes().collect(), y: y.nodes().collect() };
        let all: Vec<Nodes> = pictures.iter().map(evenly).chain(traced.clone()).collect();
        let (mut values, widened) = self.values(&all, context)?;
        let regions = match traced.and_then(|nodes| Some((nodes, values.pop()?))) {
            Some((nodes, values)) => regions(&nodes, values, self.levels)?,
            None => vec![Vec::new(); self.levels.len()],
        };
        let grids =
            pictures.into_iter().zip(values).map(|([x, y], values)| Grid::new(x, y, values));
        Ok(Surveyed { grids: grids.collect::<Result<_>>()?, regions, widened })
    }

    fn extents(&self) -> Result<Vec<Extent>> {
        let mut all: Vec<Extent> = Vec::new();
        for batch in self.scenarios.chunks(64) {
            let each =
                batch.par_iter().map(|scenario| extents(self.flight, &(self.harm)(scenario)));
            for one in each.collect::<Vec<_>>() {
                let one = one?.into_iter().enumerate();
                all = one
                    .map(|(index, extent)| {
                        all.get(index).map_or(extent, |known| known.with(extent))
                    })
                    .collect();
            }
        }
        Ok(all)
    }

    fn values(&self, grids: &[Nodes], context: &Context) -> Result<(Vec<Vec<f64>>, bool)> {
        let in_wind = |scenario| {
            let raster = Raster::new(self.flight, &(self.harm)(scenario), context)?;
            let values = grids.par_iter().map(|nodes| raster.on(nodes, context));
            Ok((values.collect::<Result<Vec<_>>>()?, raster.widened))
        };
        if let [only @ Scenario { share: None, .. }] = self.scenarios {
            return in_wind(only);
        }
        let mut all: Vec<Vec<f64>> =
            grids.iter().map(|nodes| vec![0.0; nodes.x.len() * nodes.y.len()]).collect();
        let together = ((1 << 22) / all.iter().map(Vec::len).sum::<usize>().max(1)).clamp(1, 16);
        let (mut any_widened, winds) = (false, self.scenarios.len());
        for (round, batch) in self.scenarios.chunks(together).enumerate() {
            for (scenario, one) in
                batch.iter().zip(batch.par_iter().map(in_wind).collect::<Vec<_>>())
            {
                let (values, widened) = one?;
                any_widened |= widened;
                for (all, one) in all.iter_mut().zip(values) {
                    all.iter_mut()
                        .zip(one)
                        .for_each(|(all, one)| *all = scenario.combine(*all, one));
                }
            }
            context.advance(winds + round * together + batch.len(), 2 * winds)?;
        }
        Ok((all, any_widened))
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
