//! Fills some rows of a map, eight strips at a time and over only the cells that they reach.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{Point, Rect, Vec2};
use pulp::{Simd, WithSimd};
use standoff_core::{Context, Result};

use crate::geometry::{Cover, ROW_MULTIPLE, Strip};
use crate::simd::{F32Lanes, NARROW, PEAK};

/// The strips, or the columns of a cover, that are added in one pass over the cells.
const BATCH: usize = ROW_MULTIPLE;

/// Nodes are taken in blocks of this many, which fill whole registers on every processor.
const BLOCK: usize = 16;

/// A zone about the mean impact.
pub enum Shape {
    /// They rise in x.
    Strips(Vec<Strip>),
    /// The zones of many winds together.
    Cover(Arc<Cover>),
}

/// One node in time.
pub struct Layer {
    pub weight: f64,
    pub mean: Point,
    pub sigma: Vec2,
    /// How far from the shape its part is above the floor, in metres.
    pub reach: Vec2,
    pub shape: Shape,
    /// It holds the shape and its reach.
    pub bounds: Rect,
    pub fragment_area: f64,
    /// No point is more likely than this to be harmed.
    pub peak: f64,
}

/// The work of filling `values`, the rows at `y`.
pub struct RasterRows<'a> {
    pub layers: &'a [Layer],
    /// The largest term. Counting in it keeps a very safe launch within single precision's range.
    pub unit: f64,
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub values: &'a mut [f64],
    pub context: &'a Context,
}

impl WithSimd for RasterRows<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<()> {
        let unit = self.unit;
        let mut painter =
            Painter { simd, x: Axis::new(simd, self.x), y: Axis::new(simd, self.y), unit };
        let stride = painter.x.offsets.len();
        let mut cells = vec![simd.splat_f32s(0.0); stride * self.y.len()];
        let mut alone = Vec::new();
        for layer in self.layers {
            self.context.checkpoint()?;
            let Some((columns, rows)) = painter.aim(layer) else { continue };
            if layer.fragment_area == 0.0 || layer.peak < 1.0 {
                painter.add(layer, &mut cells);
                continue;
            }
            // Zone and fragments together could pass certainty, so cap them cell by cell.
            alone.resize(cells.len(), simd.splat_f32s(0.0));
            painter.add(layer, &mut alone);
            let cap = simd.splat_f32s((layer.weight / unit) as f32);
            for row in rows {
                for at in row * stride + columns.start..row * stride + columns.end {
                    let part = std::mem::replace(&mut alone[at], simd.splat_f32s(0.0));
                    cells[at] = simd.add_f32s(cells[at], simd.min_f32s(part, cap));
                }
            }
        }
        for (values, cells) in self.values.chunks_mut(self.x.len()).zip(cells.chunks(stride)) {
            let cells: &[f32] = pulp::bytemuck::cast_slice(cells);
            values.iter_mut().zip(cells).for_each(|(value, cell)| *value = unit * f64::from(*cell));
        }
        Ok(())
    }
}

/// The nodes along one axis, and room for what is computed on them.
struct Axis<'a, S: Simd> {
    nodes: &'a [f64],
    /// Their distances from the layer's mean, in standard deviations.
    offsets: Vec<S::f32s>,
    /// For each node, the factor of each strip of the batch.
    factors: Vec<[S::f32s; BATCH]>,
}

impl<'a, S: Simd> Axis<'a, S> {
    #[inline(always)]
    fn new(simd: S, nodes: &'a [f64]) -> Self {
        let count = nodes.len().next_multiple_of(BLOCK) / S::F32_LANES;
        let zero = simd.splat_f32s(0.0);
        Self { nodes, offsets: vec![zero; count], factors: vec![[zero; BATCH]; count] }
    }

    /// The nodes from `low` to `high`.
    #[inline(always)]
    fn within(&self, low: f64, high: f64) -> Range<usize> {
        self.nodes.partition_point(|at| *at < low)..self.nodes.partition_point(|at| *at <= high)
    }

    /// The registers of the blocks that hold `nodes`.
    #[inline(always)]
    fn registers(nodes: &Range<usize>) -> Range<usize> {
        nodes.start / BLOCK * BLOCK / S::F32_LANES..nodes.end.next_multiple_of(BLOCK) / S::F32_LANES
    }

    #[inline(always)]
    fn measure(&mut self, nodes: &Range<usize>, mean: f64, sigma: f64) {
        let registers = Self::registers(nodes);
        let nodes = &self.nodes[registers.start * S::F32_LANES..];
        let offsets: &mut [f32] = pulp::bytemuck::cast_slice_mut(&mut self.offsets[registers]);
        let per_sigma = 1.0 / sigma;
        for (offset, node) in offsets.iter_mut().zip(nodes) {
            *offset = ((node - mean) * per_sigma) as f32;
        }
    }
}

struct Painter<'a, S: Simd> {
    simd: S,
    x: Axis<'a, S>,
    y: Axis<'a, S>,
    unit: f64,
}

impl<S: Simd> Painter<'_, S> {
    /// Makes ready for `layer`, and gives the registers of a row and the rows that it reaches.
    #[inline(always)]
    fn aim(&mut self, layer: &Layer) -> Option<(Range<usize>, Range<usize>)> {
        // The margin covers rounding in the bounds of a batch.
        let Rect { x0, y0, x1, y1 } = layer.bounds.inflate(1e-3, 1e-3);
        if y1 < self.y.nodes[0] || y0 > self.y.nodes[self.y.nodes.len() - 1] {
            return None;
        }
        let columns = self.x.within(x0, x1);
        let rows = self.y.within(y0, y1);
        if columns.is_empty() || rows.is_empty() {
            return None;
        }
        self.x.measure(&columns, layer.mean.x, layer.sigma.x);
        self.y.measure(&rows, layer.mean.y, layer.sigma.y);
        Some((Axis::<S>::registers(&columns), rows))
    }

    #[inline(always)]
    fn add(&mut self, layer: &Layer, cells: &mut [S::f32s]) {
        match &layer.shape {
            Shape::Cover(cover) => self.add_cover(layer, cover, cells),
            Shape::Strips(strips) => {
                for batch in strips.chunks(BATCH) {
                    if batch.len() <= BATCH / 2 {
                        self.add_batch::<{ BATCH / 2 }>(layer, batch, cells)
                    } else {
                        self.add_batch::<BATCH>(layer, batch, cells)
                    }
                }
            }
        }
        if layer.fragment_area > 0.0 {
            // Fragments are a zone of their area that is too small to have a shape.
            let high = (1e-3 * layer.sigma.y).min(1e-4);
            let speck = Strip { x: 0.0, width: layer.fragment_area / high, low: 0.0, high };
            self.add_batch::<1>(layer, &[speck], cells);
        }
    }

    /// Adds up to `N` strips.
    #[inline(always)]
    fn add_batch<const N: usize>(
        &mut self,
        layer: &Layer,
        strips: &[Strip],
        cells: &mut [S::f32s],
    ) {
        let Layer { weight, mean, sigma, reach, .. } = layer;
        let simd = self.simd;
        let left = strips[0].x;
        let right = strips[strips.len() - 1].x;
        let low = strips.iter().map(|strip| strip.low).fold(f64::INFINITY, f64::min);
        let high = strips.iter().map(|strip| strip.high).fold(f64::NEG_INFINITY, f64::max);
        let columns = self.x.within(mean.x + left - reach.x, mean.x + right + reach.x);
        let rows = self.y.within(mean.y + low - reach.y, mean.y + high + reach.y);
        if columns.is_empty() || rows.is_empty() {
            return;
        }
        let along = Axis::<S>::registers(&columns);
        let across = Axis::<S>::registers(&rows);
        let mut centres = [0.0; N];
        let mut scales = [0.0; N];
        let mut bottoms = [0.0; N];
        let mut heights = [0.0; N];
        for (index, strip) in strips.iter().enumerate() {
            centres[index] = (strip.x / sigma.x) as f32;
            scales[index] = (weight / self.unit * PEAK * strip.width / sigma.x) as f32;
            bottoms[index] = (strip.low / sigma.y) as f32;
            heights[index] = ((strip.high - strip.low) / sigma.y) as f32;
        }
        self.weigh_columns(along.clone(), centres, scales);
        for at in across {
            let offset = F32Lanes(simd, self.y.offsets[at]);
            let factors = &mut self.y.factors[at];
            for index in 0..N {
                let above_bottom = offset - bottoms[index];
                let height = heights[index];
                factors[index] = if height < NARROW {
                    (above_bottom - height / 2.0).narrow_probability(height).1
                } else {
                    (above_bottom - height).probability_within(height).1
                };
            }
        }
        self.add_products::<N>(along, rows, cells);
    }

    /// Adds a cover. Each of its columns acts as a strip whose factor across is a sum over its cells.
    #[inline(always)]
    fn add_cover(&mut self, layer: &Layer, cover: &Cover, cells: &mut [S::f32s]) {
        let Layer { weight, mean, sigma, reach, bounds, .. } = layer;
        let simd = self.simd;
        let rows = self.y.within(bounds.y0, bounds.y1);
        let across = Axis::<S>::registers(&rows);
        // For each register of rows, the first row of the cover in reach and the weight of each from there.
        let mut rows_in_reach = Vec::with_capacity(across.len());
        let mut weights = Vec::new();
        for at in across.clone() {
            let block = at * S::F32_LANES / BLOCK * BLOCK;
            // The first row of the cover that lies beyond `y`.
            let row_of = |y: f64| ((y - mean.y - cover.origin.y) / cover.step.y + 1.0) as usize;
            let first = row_of(self.y.nodes[block] - reach.y).min(cover.rows());
            let end = row_of(self.y.nodes[(block + BLOCK).min(self.y.nodes.len()) - 1] + reach.y);
            let start = weights.len();
            for row in first..end.min(cover.rows()) {
                let centre = ((cover.origin.y + row as f64 * cover.step.y) / sigma.y) as f32;
                weights.push((F32Lanes(simd, self.y.offsets[at]) - centre).gaussian().1);
            }
            rows_in_reach.push((first, start..weights.len()));
        }
        // A cell's area times the peak of the normal density, which has one factor for each axis.
        let scale =
            weight / self.unit * PEAK * PEAK * cover.step.x / sigma.x * cover.step.y / sigma.y;
        for column in (0..cover.columns).step_by(BATCH) {
            let x = |index: usize| cover.origin.x + (column + index) as f64 * cover.step.x;
            let left = (mean.x + x(0) - reach.x).max(bounds.x0);
            let columns = self.x.within(left, (mean.x + x(BATCH - 1) + reach.x).min(bounds.x1));
            if columns.is_empty() {
                continue;
            }
            let along = Axis::<S>::registers(&columns);
            let centres: [f32; BATCH] = std::array::from_fn(|index| (x(index) / sigma.x) as f32);
            self.weigh_columns(along.clone(), centres, [scale as f32; BATCH]);
            for (at, (first, stored)) in across.clone().zip(&rows_in_reach) {
                let mut sums = [simd.splat_f32s(0.0); BATCH];
                for (row, weight) in (*first..).zip(&weights[stored.clone()]) {
                    let values = &cover.values[row * cover.columns + column..][..BATCH];
                    for index in 0..BATCH {
                        sums[index] = (F32Lanes(simd, sums[index])
                            + F32Lanes(simd, *weight) * values[index])
                            .1;
                    }
                }
                self.y.factors[at] = sums;
            }
            self.add_products::<BATCH>(along, rows.clone(), cells);
        }
    }

    /// Sets the factors along x: a normal curve about each of `centres`, times its scale.
    #[inline(always)]
    fn weigh_columns<const N: usize>(
        &mut self,
        along: Range<usize>,
        centres: [f32; N],
        scales: [f32; N],
    ) {
        for at in along {
            let offset = F32Lanes(self.simd, self.x.offsets[at]);
            let factors = &mut self.x.factors[at];
            for index in 0..N {
                factors[index] = ((offset - centres[index]).gaussian() * scales[index]).1;
            }
        }
    }

    /// Adds the products of the first `N` factors of the two axes, in some `rows` and the registers `along` them.
    #[inline(always)]
    fn add_products<const N: usize>(
        &self,
        along: Range<usize>,
        rows: Range<usize>,
        cells: &mut [S::f32s],
    ) {
        let simd = self.simd;
        let stride = self.x.offsets.len();
        for row in rows {
            let lanes: &[f32] = pulp::bytemuck::cast_slice(&self.y.factors[row / S::F32_LANES]);
            let mut by_row = [simd.splat_f32s(0.0); N];
            for index in 0..N {
                by_row[index] = simd.splat_f32s(lanes[index * S::F32_LANES + row % S::F32_LANES]);
            }
            let cells = &mut cells[row * stride..][along.clone()];
            for (cell, by_column) in cells.iter_mut().zip(&self.x.factors[along.clone()]) {
                let mut sum = F32Lanes(simd, *cell);
                for index in 0..N {
                    sum = sum + F32Lanes(simd, by_row[index]) * F32Lanes(simd, by_column[index]);
                }
                *cell = sum.1;
            }
        }
    }
}
