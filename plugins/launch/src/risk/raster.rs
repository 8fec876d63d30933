//! The risk on a whole grid at once.
//!
//! Each strip of each zone adds a row vector times a column vector to the grid. Threads take bands
//! of rows, so every cell gets its terms in the same order however many there are.

use std::f64::consts::TAU;

use kurbo::{Point, Rect, Vec2};
use rayon::prelude::*;
use standoff_core::{Context, Result};

use super::Field;
use super::raster_rows::{Layer, RasterRows, Shape};
use super::slices::{self, Precision, Slice};
use super::time_subdivision::{Instant, TimeNode, TimeSpan};
use crate::flight::Flight;
use crate::hazard::Harm;

/// Contributions below this are left off a map, so that it is accurate down to 1e-9.
const FLOOR: f64 = 1e-13;

/// Where the whole map is that low, the floor is this share of its peak, so it still has a shape.
const FLOOR_OF_PEAK: f64 = 1e-9;

/// Rows are summed in single precision, in units of the highest peak. This unit stands in when
/// there is none: it can be divided by without overflow.
const LEAST_UNIT: f64 = 1e-280;

/// The rows that one thread fills at a time.
const ROWS_PER_TASK: usize = 64;

/// A map follows a zone up to this many standard deviations across...
const MOST_ZONE_SIGMAS: f64 = 1500.0;

/// ...and an impact that moves this many within one interval. Past either, it widens the spread.
pub(super) const MOST_SWEPT_SIGMAS: f64 = 500.0;

/// The nodes of a grid, rising along each axis but not always evenly.
#[derive(Clone, Debug)]
pub struct Nodes {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

/// Where an interval of failure time puts risk, for choosing a grid.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// It holds the zone of every mean impact.
    pub bounds: Rect,
    /// The least standard deviations.
    pub finest: Vec2,
    /// The greatest.
    pub widest: Vec2,
    /// The size of the largest zone.
    pub zone_size: f64,
    /// The highest risk anywhere, were every failure like these.
    pub peak: f64,
    pub peak_kind: PeakKind,
}

/// What the peak of an [`Extent`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PeakKind {
    /// A bound at its middle, from which the risk falls away.
    Central,
    /// The highest of the field itself, within its bounds. What lies beyond them is in other extents.
    Local,
}

impl Extent {
    /// Outside this, such failures could not bring the risk to `level`.
    pub fn reaching(&self, level: f64) -> Option<Rect> {
        let sigmas = sigmas_down_to(level, self.peak)?;
        Some(self.bounds.inflate(sigmas * self.widest.x, sigmas * self.widest.y))
    }

    /// What holds both.
    pub fn with(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            zone_size: self.zone_size.max(other.zone_size),
            peak: self.peak.max(other.peak),
            ..self
        }
    }
}

fn sigmas_down_to(level: f64, peak: f64) -> Option<f64> {
    (peak > level).then(|| (2.0 * (peak / level).ln()).sqrt())
}

/// The extent of each part of `flight`, in an order that is the same in every wind.
pub fn extents(flight: &Flight, harm: &Harm) -> Result<Vec<Extent>> {
    let field = Field::new(flight, harm)?;
    let total = field.weight;
    let extent = |span: &TimeSpan| Extent {
        bounds: span.bounds,
        finest: span.finest,
        widest: span.widest,
        zone_size: span.zone_size(),
        peak: if span.weight > 0.0 { total * span.peak } else { 0.0 },
        peak_kind: PeakKind::Central,
    };
    Ok(field.roots.iter().map(extent).collect())
}

/// A field, ready to be put on any grid.
pub struct Raster {
    layers: Vec<Layer>,
    /// Whether any spread was widened to keep the work within bounds.
    pub widened: bool,
}

impl Raster {
    /// The risk that `harm` brings from `flight`.
    pub fn new(flight: &Flight, harm: &Harm, context: &Context) -> Result<Self> {
        let (field, widened) = Field::for_map(flight, harm, |span| {
            (span.zone_size() / MOST_ZONE_SIGMAS).max(span.motion.length() / MOST_SWEPT_SIGMAS)
        })?;
        let total = field.weight;
        let layers_of = |span: &&TimeSpan| {
            context.checkpoint()?;
            let mut layers = Vec::new();
            for TimeNode { probability, time } in span.map_nodes()? {
                layers.extend(Layer::all(
                    probability,
                    &span.integrand().at(time)?,
                    total,
                    span.precision(),
                ));
            }
            Ok(layers)
        };
        let spans: Vec<&TimeSpan> = field.harmful().collect();
        Ok(Self { widened, ..Self::of_layers(spans.par_iter().map(layers_of).collect())? })
    }

    /// All of `layers`, or the first of their errors.
    pub(super) fn of_layers(layers: Vec<Result<Vec<Layer>>>) -> Result<Self> {
        let layers = layers.into_iter().collect::<Result<Vec<_>>>()?;
        Ok(Self { layers: layers.into_iter().flatten().collect(), widened: false })
    }

    /// The risk on each of `grids`.
    pub fn on_each(&self, grids: &[Nodes], context: &Context) -> Result<Vec<Vec<f64>>> {
        grids.par_iter().map(|nodes| self.on(nodes, context)).collect()
    }

    /// The risk at every node, with x varying fastest.
    fn on(&self, nodes: &Nodes, context: &Context) -> Result<Vec<f64>> {
        let mut values = vec![0.0; nodes.x.len() * nodes.y.len()];
        let unit =
            self.layers.iter().map(|layer| layer.weight * layer.peak).fold(LEAST_UNIT, f64::max);
        let bands = values
            .par_chunks_mut(ROWS_PER_TASK * nodes.x.len())
            .zip(nodes.y.par_chunks(ROWS_PER_TASK));
        bands.try_for_each(|(values, y)| {
            pulp::Arch::new().dispatch(RasterRows {
                layers: &self.layers,
                unit,
                x: &nodes.x,
                y,
                values,
                context,
            })
        })?;
        Ok(values)
    }
}

/// What is left off a map whose risk is nowhere above `highest`.
fn floor(highest: f64) -> f64 {
    FLOOR.min(FLOOR_OF_PEAK * highest)
}

impl Layer {
    /// How far from its zone a `share` of a risk that is nowhere above `highest` stays above the floor.
    pub(super) fn reach(sigma: Vec2, highest: f64, share: f64) -> Option<Vec2> {
        Some(sigma * sigmas_down_to(floor(highest), highest * share)?)
    }

    /// The layers of one `instant`, in a field whose failures have a `total` probability.
    fn all(weight: f64, instant: &Instant, total: f64, precision: Precision) -> Vec<Self> {
        let Instant { mean, sigma, correlation, ref zone, fragment_area } = *instant;
        let (sigma, slices) = slices::of(sigma, correlation, precision);
        let floor = floor(total * instant.peak());
        let peak = ((zone.area() + fragment_area) / (TAU * sigma.x * sigma.y)).min(1.0);
        let strips = zone.strips(sigma);
        let layer = |Slice { share, offset }: Slice| {
            let reach = sigma * sigmas_down_to(floor, total * share * peak)?;
            Some(Self {
                weight: weight * share,
                mean: mean + offset,
                sigma,
                reach,
                shape: Shape::Strips(strips.clone()),
                bounds: zone.bounds().union_pt(Point::ORIGIN).inflate(reach.x, reach.y)
                    + (mean + offset).to_vec2(),
                fragment_area,
                peak,
            })
        };
        slices.into_iter().filter_map(layer).collect()
    }
}
