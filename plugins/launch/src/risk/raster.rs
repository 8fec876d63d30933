//! The risk on a whole grid at once.
//!
//! Each strip of each zone adds a row vector times a column vector to the grid. Eight strips are
//! added at a time, over only the cells that they reach, in an order that no thread count changes.

use std::f64::consts::TAU;
use std::ops::Range;

use kurbo::{Point, Rect, Vec2};
use rayon::prelude::*;
use standoff_core::{Context, Result};

use super::Field;
use super::lanes::{LANES, NARROW, PEAK, across, bell, between, vectorised};
use super::span::{Instant, Span};
use crate::flight::Flight;
use crate::geometry::Strip;
use crate::hazard::Harm;

/// Contributions below this are left off a map, so that it is accurate down to 1e-9.
const FLOOR: f64 = 1e-13;

/// The rows that one thread fills at a time.
const BAND: usize = 128;

/// The strips added to the grid in one pass.
const BATCH: usize = 8;

/// A map follows a zone up to this many standard deviations across...
const MOST_ZONE_SIGMAS: f64 = 1500.0;

/// ...and an impact that moves this many within one stretch. Past either, it widens the spread.
const MOST_SWEPT_SIGMAS: f64 = 500.0;

/// The nodes of a grid, rising along each axis but not always evenly.
#[derive(Clone, Debug)]
pub struct Nodes {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

/// Where a stretch of failure time puts risk, for choosing a grid.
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

/// The extent of each stretch of `flight`.
pub fn extents(flight: &Flight, harm: &Harm) -> Result<Vec<Extent>> {
    let field = Field::new(flight, harm)?;
    let total = field.total_weight();
    let extent = |span: &Span| Extent {
        bounds: span.bounds,
        finest: span.finest,
        widest: span.widest,
        zone_size: span.zone_size(),
        peak: if span.weight > 0.0 { total * span.peak } else { 0.0 },
    };
    Ok(field.roots.iter().map(extent).collect())
}

impl Field<'_> {
    fn total_weight(&self) -> f64 {
        self.harmful().map(|span| span.weight).sum()
    }
}

/// One node in time, with its zone in strips about the mean impact.
struct Layer {
    weight: f64,
    mean: Point,
    sigma: Vec2,
    /// How far from a strip its part is above the floor, in metres.
    reach: Vec2,
    strips: Vec<Strip>,
    bounds: Rect,
    fragment_area: f64,
    /// Whether the chance could pass certainty, and so must be capped cell by cell.
    capped: bool,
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
        let exact = Field::new(flight, harm)?;
        let least_sigma = |span: &Span| {
            (span.zone_size() / MOST_ZONE_SIGMAS).max(span.motion.length() / MOST_SWEPT_SIGMAS)
        };
        let widened =
            exact.harmful().any(|span| least_sigma(span) > span.finest.x.min(span.finest.y));
        let total = exact.total_weight();
        let field = match widened {
            true => Field::widened(flight, harm, |index| least_sigma(&exact.roots[index]))?,
            false => exact,
        };
        let layers_of = |span: &&Span| {
            context.checkpoint()?;
            let mut layers = Vec::new();
            span.visit(&mut |weight, instant| layers.extend(Layer::new(weight, &instant, total)))?;
            Ok(layers)
        };
        let spans: Vec<&Span> = field.harmful().collect();
        let layers: Vec<Result<Vec<Layer>>> = spans.par_iter().map(layers_of).collect();
        let layers = layers.into_iter().collect::<Result<Vec<_>>>()?;
        Ok(Self { layers: layers.into_iter().flatten().collect(), widened })
    }

    /// The risk at every node, with x varying fastest.
    pub fn on(&self, nodes: &Nodes, context: &Context) -> Result<Vec<f64>> {
        let mut values = vec![0.0; nodes.x.len() * nodes.y.len()];
        let bands = values.par_chunks_mut(BAND * nodes.x.len()).zip(nodes.y.par_chunks(BAND));
        bands.try_for_each(|(values, y)| {
            let mut band = Band::new(&nodes.x, y);
            let mut alone = Vec::new();
            self.layers.iter().try_for_each(|layer| {
                match layer.capped {
                    false => band.add(layer, values),
                    true => band.add_capped(layer, values, &mut alone),
                }
                context.checkpoint()
            })
        })?;
        Ok(values)
    }
}

impl Layer {
    fn new(weight: f64, instant: &Instant, total: f64) -> Option<Self> {
        let Instant { mean, sigma, ref zone, fragment_area } = *instant;
        let floor = FLOOR.min(1e-9 * total * instant.peak());
        let reach = sigma * sigmas_down_to(floor, total * instant.peak())?;
        Some(Self {
            weight,
            mean,
            sigma,
            reach,
            strips: zone.strips(sigma),
            bounds: zone.bounds().union_pt(Point::ORIGIN).inflate(reach.x, reach.y)
                + mean.to_vec2(),
            fragment_area,
            capped: fragment_area > 0.0 && zone.area() + fragment_area > TAU * sigma.x * sigma.y,
        })
    }
}

/// Some rows of a grid, and room for the vectors of one batch.
struct Band<'n> {
    x: &'n [f64],
    y: &'n [f64],
    along: [Vec<f64>; BATCH],
    across: [Vec<f64>; BATCH],
}

/// The nodes from `low` to `high`, and enough more to fill whole vectors.
#[inline(always)]
fn within(nodes: &[f64], low: f64, high: f64) -> Range<usize> {
    let (start, end) =
        (nodes.partition_point(|at| *at < low), nodes.partition_point(|at| *at <= high));
    let length = end.saturating_sub(start).next_multiple_of(LANES).min(nodes.len());
    let start = start.min(nodes.len() - length);
    start..start + length
}

impl<'n> Band<'n> {
    fn new(x: &'n [f64], y: &'n [f64]) -> Self {
        let room = |length: usize| std::array::from_fn(|_| vec![0.0; length]);
        Self { x, y, along: room(x.len()), across: room(y.len()) }
    }

    fn add_capped(&mut self, layer: &Layer, values: &mut [f64], alone: &mut Vec<f64>) {
        alone.resize(values.len(), 0.0);
        self.add(layer, alone);
        // Filling whole vectors may have spilt past the layer's bounds on either side.
        let padded = |nodes: &[f64], low: f64, high: f64| {
            let range = within(nodes, low, high);
            range.start.saturating_sub(LANES)..(range.end + LANES).min(nodes.len())
        };
        let columns = padded(self.x, layer.bounds.x0, layer.bounds.x1);
        for row in padded(self.y, layer.bounds.y0, layer.bounds.y1) {
            for cell in columns.clone().map(|column| row * self.x.len() + column) {
                values[cell] += std::mem::take(&mut alone[cell]).min(layer.weight);
            }
        }
    }

    fn add(&mut self, layer: &Layer, values: &mut [f64]) {
        let Rect { x0, y0, x1, y1 } = layer.bounds;
        if within(self.x, x0, x1).is_empty() || within(self.y, y0, y1).is_empty() {
            return;
        }
        // Fragments are a zone of their area that is too small to have a shape.
        const SPECK: f64 = 1e-6;
        let speck = Strip { x: 0.0, width: layer.fragment_area / SPECK, low: 0.0, high: SPECK };
        vectorised(
            #[inline(always)]
            || {
                for batch in layer.strips.chunks(BATCH) {
                    match batch.len() <= BATCH / 2 {
                        true => self.add_batch::<{ BATCH / 2 }>(layer, batch, values),
                        false => self.add_batch::<BATCH>(layer, batch, values),
                    }
                }
                if layer.fragment_area > 0.0 {
                    self.add_batch::<1>(layer, &[speck], values);
                }
            },
        );
    }

    /// Adds up to `N` strips, which rise in x.
    #[inline(always)]
    fn add_batch<const N: usize>(&mut self, layer: &Layer, strips: &[Strip], values: &mut [f64]) {
        let Layer { weight, mean, sigma, reach, .. } = *layer;
        let (left, right) = (strips[0].x, strips[strips.len() - 1].x);
        let low = strips.iter().map(|strip| strip.low).fold(f64::INFINITY, f64::min);
        let high = strips.iter().map(|strip| strip.high).fold(f64::NEG_INFINITY, f64::max);
        let columns = within(self.x, mean.x + left - reach.x, mean.x + right + reach.x);
        let rows = within(self.y, mean.y + low - reach.y, mean.y + high + reach.y);
        if columns.is_empty() || rows.is_empty() {
            return;
        }
        let (x, y) = (&self.x[columns.clone()], &self.y[rows.clone()]);
        let per_sigma = Vec2::new(1.0 / sigma.x, 1.0 / sigma.y);
        for (index, strip) in strips.iter().enumerate() {
            let (centre, scale) = (mean.x + strip.x, weight * strip.width * PEAK * per_sigma.x);
            for (value, x) in self.along[index].iter_mut().zip(x) {
                *value = scale * bell::<8>(((x - centre) * per_sigma.x).powi(2));
            }
            let (bottom, height) = (mean.y + strip.low, (strip.high - strip.low) * per_sigma.y);
            if height < NARROW {
                for (value, y) in self.across[index].iter_mut().zip(y) {
                    *value = across((bottom - y) * per_sigma.y + height / 2.0, height);
                }
            } else {
                for (value, y) in self.across[index].iter_mut().zip(y) {
                    let low = (bottom - y) * per_sigma.y;
                    *value = between(low, low + height);
                }
            }
        }
        self.across[strips.len()..N].iter_mut().for_each(|unused| unused[..y.len()].fill(0.0));
        let along: [&[f64]; N] = std::array::from_fn(|index| &self.along[index][..x.len()]);
        for (offset, row) in rows.enumerate() {
            let across: [f64; N] = std::array::from_fn(|index| self.across[index][offset]);
            let cells = &mut values[row * self.x.len() + columns.start..][..x.len()];
            add_row(cells, &along, across);
        }
    }
}

#[inline(always)]
fn add_row<const N: usize>(cells: &mut [f64], along: &[&[f64]; N], across: [f64; N]) {
    let (blocks, rest) = cells.as_chunks_mut::<LANES>();
    let (done, mut vectors) = (blocks.len() * LANES, [&[][..]; N]);
    for index in 0..N {
        vectors[index] = &along[index].as_chunks::<LANES>().0[..blocks.len()];
    }
    for (at, block) in blocks.iter_mut().enumerate() {
        let mut sum = *block;
        for index in 0..N {
            for (sum, along) in sum.iter_mut().zip(vectors[index][at]) {
                *sum += across[index] * along;
            }
        }
        *block = sum;
    }
    for (at, cell) in rest.iter_mut().enumerate() {
        (0..N).for_each(|index| *cell += across[index] * along[index][done + at]);
    }
}
