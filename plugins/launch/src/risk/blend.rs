//! The mean risk over the winds of a rose, on a whole grid at once.
//!
//! No wind moves an impact. So at each instant the zones of all the winds are first added into one
//! [`Cover`], which is then spread over the map once. Each cell acts from its middle. That blurs an
//! edge slightly, so beyond the zones the risk errs high.

use std::f64::consts::TAU;
use std::sync::Arc;

use kurbo::{Point, Vec2};
use rayon::prelude::*;
use standoff_core::units::Mass;
use standoff_core::{Context, Result};

use super::Field;
use super::raster::{MOST_SWEPT_SIGMAS, Nodes, Raster};
use super::raster_rows::{Layer, Shape};
use super::slices::{self, Slice};
use super::time_subdivision::{TimeNode, TimeSpan};
use crate::flight::Flight;
use crate::geometry::{Cover, Outline, around};
use crate::hazard::{Harm, ToxicZone};

/// A cover has this many cells to a standard deviation, within the two counts below along each side.
const CELLS_PER_SIGMA: f64 = 2.0;
const FEWEST_CELLS: f64 = 24.0;
const MOST_CELLS: f64 = 320.0;

/// How closely a zone follows its formula, as a share of the size of the longest.
const ZONE_TOLERANCE: f64 = 2e-4;

/// The instants whose covers are held at once.
const INSTANTS_AT_ONCE: usize = 256;

/// One kind of risk in every wind of a rose.
pub struct Blend<'a> {
    pub flight: &'a Flight,
    /// The hazards that count. Its toxic zone is replaced by that of each wind.
    pub harm: Harm<'a>,
    /// Each wind's share of the time, and its zone.
    pub winds: Vec<(f64, &'a ToxicZone)>,
}

/// What the failures of one instant add to a map.
#[derive(Default)]
struct Contribution {
    layers: Vec<Layer>,
    /// Whether their spread was widened to a cell of the cover.
    widened: bool,
}

impl Blend<'_> {
    /// The risk on each of `grids`, and whether any spread was widened to keep the work within bounds.
    pub fn on(&self, grids: &[Nodes], context: &Context) -> Result<(Vec<Vec<f64>>, bool)> {
        let fragments = Harm { toxic: None, blast: None, ..self.harm };
        let fragments = Raster::new(self.flight, &fragments, context)?;
        let mut all = fragments.on_each(grids, context)?;

        // The longest zone changes fastest, so the times that suit it suit them all.
        let zones = Harm { toxic: self.longest_zone()?, target: None, ..self.harm };
        let (field, mut widened) = Field::for_map(self.flight, &zones, |span| {
            (span.zone_size() / MOST_CELLS).max(span.motion.length() / MOST_SWEPT_SIGMAS)
        })?;
        let mut nodes = Vec::new();
        for span in field.roots.iter().filter(|span| span.weight > 0.0) {
            nodes.extend(span.map_nodes()?.into_iter().map(|node| (span, node)));
        }
        for (round, batch) in nodes.chunks(INSTANTS_AT_ONCE).enumerate() {
            let parts = batch.par_iter().map(|(span, node)| {
                context.checkpoint().and_then(|()| self.contribution(span, *node, field.weight))
            });
            let parts: Vec<Contribution> = parts.collect::<Result<_>>()?;
            widened |= parts.iter().any(|part| part.widened);
            let raster =
                Raster::of_layers(parts.into_iter().map(|part| Ok(part.layers)).collect())?;
            for (all, more) in all.iter_mut().zip(raster.on_each(grids, context)?) {
                all.iter_mut().zip(more).for_each(|(sum, more)| *sum = (*sum + more).min(1.0));
            }
            // The fragments were the first half of the work.
            context
                .advance(nodes.len() + round * INSTANTS_AT_ONCE + batch.len(), 2 * nodes.len())?;
        }
        Ok((all, widened || fragments.widened))
    }

    fn longest_zone(&self) -> Result<Option<&ToxicZone>> {
        let [_, most]: [Mass; 2] = self.flight.propellant_range();
        let reaches =
            self.winds.iter().map(|(_, zone)| Ok((zone.outline(most, f64::MAX)?.reach(), *zone)));
        let reaches = reaches.collect::<Result<Vec<_>>>()?;
        Ok(reaches.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, zone)| zone))
    }

    /// One `node` of `span`, in a field whose failures have a `total` probability.
    fn contribution(&self, span: &TimeSpan, node: TimeNode, total: f64) -> Result<Contribution> {
        let TimeNode { probability, time } = node;
        let integrand = span.integrand();
        let impact = integrand.impact_at(time);
        let tolerance = ZONE_TOLERANCE * span.zone_size().max(1.0);
        let mut zones: Vec<(f64, Outline)> = Vec::with_capacity(self.winds.len());
        for (share, zone) in &self.winds {
            let harm = Harm { toxic: integrand.harm.toxic.and(Some(*zone)), ..integrand.harm };
            zones.push((*share, integrand.zone(&harm, &impact, tolerance)?));
        }
        zones.retain(|(_, zone)| zone.area() > 0.0);
        let Some(bounds) = around(zones.iter().map(|(_, zone)| zone.bounds())) else {
            return Ok(Contribution::default());
        };
        let (sigma, slices) =
            slices::of(integrand.sigma(&impact), impact.correlation, span.precision());
        let cell = |sigma: f64, size: f64| {
            (sigma / CELLS_PER_SIGMA).clamp(size / MOST_CELLS, size / FEWEST_CELLS)
        };
        let step = Vec2::new(cell(sigma.x, bounds.width()), cell(sigma.y, bounds.height()));
        // A spread narrower than a cell would show the lattice.
        let widened = sigma.x < step.x || sigma.y < step.y;
        let sigma = Vec2::new(sigma.x.max(step.x), sigma.y.max(step.y));
        let area: f64 = zones.iter().map(|(share, zone)| share * zone.area()).sum();
        let peak = (area / (TAU * sigma.x * sigma.y)).min(1.0);
        let cover = Arc::new(Cover::new(&zones, bounds, step));
        let layer = |Slice { share, offset }: Slice| {
            let reach = Layer::reach(sigma, total * peak, share)?;
            let mean: Point = impact.mean_metres() + offset;
            Some(Layer {
                weight: probability * share,
                mean,
                sigma,
                reach,
                shape: Shape::Cover(cover.clone()),
                bounds: bounds.inflate(reach.x + step.x, reach.y + step.y) + mean.to_vec2(),
                fragment_area: 0.0,
                peak,
            })
        };
        Ok(Contribution { layers: slices.into_iter().filter_map(layer).collect(), widened })
    }
}
