//! Computes one kind of risk over the ground, for all the winds of a study.

use rayon::prelude::*;
use standoff_core::{Context, Result};

use crate::flight::Flight;
use crate::grid::{DebrisField, FEW_WINDS, GridLayout, Gridded, Sampling};
use crate::hazard::{Harm, Scenario};
use crate::risk::blend::Blend;
use crate::risk::raster::{Extent, Nodes, Raster, extents};

/// The extents of this many winds are found in parallel, and then merged.
const WINDS_PER_BATCH: usize = 64;

/// One kind of risk, to be computed on grids in every wind.
pub struct RiskGrid<'a> {
    pub flight: &'a Flight,
    pub scenarios: &'a [Scenario],
    pub harm: &'a (dyn Fn(&'a Scenario) -> Harm<'a> + Sync),
    /// What flown pieces add, which is the same in every wind.
    pub debris: Option<DebrisField<'a>>,
    /// The levels to trace. None is below half of the first.
    pub levels: &'a [f64],
}

/// The risk grids and their contours.
pub struct GriddedRisk {
    pub field: Gridded,
    /// Whether any spread was widened to keep the work within bounds.
    pub widened: bool,
}

impl<'a> RiskGrid<'a> {
    /// The contours, and the pictures too if `layout` is given.
    pub fn run(&self, layout: Option<&GridLayout>, context: &Context) -> Result<GriddedRisk> {
        let mut extents = self.extents()?;
        extents.extend(self.debris.iter().flat_map(DebrisField::extents));
        let sampling = Sampling::new(&extents, self.levels[0], self.scenarios.len(), layout);
        let grids = sampling.grids();
        let (mut values, widened) = self.values(&grids, context)?;
        if let Some(debris) = &self.debris {
            for (values, nodes) in values.iter_mut().zip(&grids) {
                values
                    .iter_mut()
                    .zip(debris.on(nodes))
                    .for_each(|(risk, more)| *risk = (*risk + more).min(1.0));
            }
        }
        Ok(GriddedRisk { field: sampling.finish(values, self.levels)?, widened })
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

    /// The risk from zones and tables on each of `grids`, and whether any spread was widened.
    pub fn values(&self, grids: &[Nodes], context: &Context) -> Result<(Vec<Vec<f64>>, bool)> {
        let of_rose = |scenario: &'a Scenario| scenario.share.zip((self.harm)(scenario).toxic);
        let winds: Vec<_> = self.scenarios.iter().filter_map(of_rose).collect();
        if winds.len() > FEW_WINDS {
            let harm = (self.harm)(&self.scenarios[0]);
            return Blend { flight: self.flight, harm, winds }.on(grids, context);
        }
        let in_wind = |scenario| {
            let raster = Raster::new(self.flight, &(self.harm)(scenario), context)?;
            Ok((raster.on_each(grids, context)?, raster.widened))
        };
        if let [only @ Scenario { share: None, .. }] = self.scenarios {
            return in_wind(only);
        }
        let mut all: Vec<Vec<f64>> =
            grids.iter().map(|nodes| vec![0.0; nodes.x.len() * nodes.y.len()]).collect();
        let mut any_widened = false;
        for scenario in self.scenarios {
            let (values, widened) = in_wind(scenario)?;
            any_widened |= widened;
            for (all, one) in all.iter_mut().zip(values) {
                all.iter_mut().zip(one).for_each(|(all, one)| *all = scenario.combine(*all, one));
            }
        }
        Ok((all, any_widened))
    }
}
