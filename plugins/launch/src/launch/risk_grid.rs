//! Computes one kind of risk over the ground, for all the winds of a study.

use rayon::prelude::*;
use standoff_core::outcome::{Grid, Point, Polygon, Scale, Spacing};
use standoff_core::{Context, Result};

use super::grid_layout::{GridLayout, contour_nodes};
use crate::flight::Flight;
use crate::hazard::{Harm, Scenario};
use crate::risk::raster::{Extent, Nodes, Raster, extents};

/// The extents of this many winds are found in parallel, and then merged.
const WINDS_PER_BATCH: usize = 64;

/// The grids of several winds are computed at once, up to 32 MiB of values.
const MOST_VALUES_IN_MEMORY: usize = 1 << 22;
const MOST_WINDS_AT_ONCE: usize = 16;

/// One kind of risk, to be computed on grids in every wind.
pub struct RiskGrid<'a> {
    pub flight: &'a Flight,
    pub scenarios: &'a [Scenario],
    pub harm: &'a (dyn Fn(&'a Scenario) -> Harm<'a> + Sync),
    /// The levels to trace, the lowest first.
    pub levels: &'a [f64],
}

/// The risk grids and their contours.
pub struct GriddedRisk {
    pub grids: Vec<Grid>,
    /// The regions above each level.
    pub regions: Vec<Vec<Polygon>>,
    /// Whether any spread was widened to keep the work within bounds.
    pub widened: bool,
}

impl RiskGrid<'_> {
    /// The contours, and the pictures too if `layout` is given.
    pub fn run(&self, layout: Option<&GridLayout>, context: &Context) -> Result<GriddedRisk> {
        let extents = self.extents()?;
        let winds = self.scenarios.len();
        let pictures = layout.map(|layout| layout.pictures(&extents, winds)).unwrap_or_default();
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
        Ok(GriddedRisk { grids: grids.collect::<Result<_>>()?, regions, widened })
    }

    fn extents(&self) -> Result<Vec<Extent>> {
        let mut all: Vec<Extent> = Vec::new();
        for batch in self.scenarios.chunks(WINDS_PER_BATCH) {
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
        let together = (MOST_VALUES_IN_MEMORY / all.iter().map(Vec::len).sum::<usize>().max(1))
            .clamp(1, MOST_WINDS_AT_ONCE);
        let mut any_widened = false;
        let winds = self.scenarios.len();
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
