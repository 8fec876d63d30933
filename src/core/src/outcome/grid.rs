//! A field sampled on a regular grid, and its contours.

use std::ops::Range;

use contour::ContourBuilder;
use serde::{Deserialize, Serialize};

use super::{Extent, Point, Scale};
use crate::units::Measure;
use crate::{Problem, Result};

/// Evenly spaced nodes along one axis, in coherent SI. Each node stands for the cell around it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spacing {
    first: f64,
    step: f64,
    count: usize,
}

impl Spacing {
    /// `count` nodes, at least two, from `first` up to `last`, both included.
    pub fn new<T: Measure>(first: T, last: T, count: usize) -> Self {
        let count = count.max(2);
        Self { first: first.si(), step: (last.si() - first.si()) / (count - 1) as f64, count }
    }

    /// The number of nodes.
    pub fn count(self) -> usize {
        self.count
    }

    /// The distance between nodes.
    pub fn step(self) -> f64 {
        self.step
    }

    /// Node number `index`.
    pub fn node(self, index: usize) -> f64 {
        self.first + self.step * index as f64
    }

    /// Every node.
    pub fn nodes(self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.count).map(move |index| self.node(index))
    }

    /// The nodes whose cells touch the span from `low` to `high`.
    pub fn touching(self, low: f64, high: f64) -> Range<usize> {
        // A cast from a float saturates, and truncates as `floor` does above zero.
        let index = |at: f64, offset: f64| {
            (((at - self.first) / self.step + offset) as usize).min(self.count)
        };
        index(low, 0.5)..index(high, 1.5)
    }

    fn edges(self) -> (f64, f64) {
        (self.first - self.step / 2.0, self.node(self.count - 1) + self.step / 2.0)
    }
}

/// A region: one outer ring and its holes. A ring's last point is its first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Polygon {
    /// The outer ring.
    pub outer: Vec<Point>,
    /// The holes.
    pub holes: Vec<Vec<Point>>,
}

impl Polygon {
    /// Every ring, the outer first.
    pub fn rings(&self) -> impl Iterator<Item = &Vec<Point>> {
        [&self.outer].into_iter().chain(&self.holes)
    }

    /// The area, in the coherent SI units of the axes.
    pub fn area(&self) -> f64 {
        let ring_area = |ring: &Vec<Point>| {
            ring.windows(2).map(|p| p[0].x * p[1].y - p[1].x * p[0].y).sum::<f64>().abs() / 2.0
        };
        ring_area(&self.outer) - self.holes.iter().map(ring_area).sum::<f64>()
    }
}

/// Values at the nodes of a regular grid, in coherent SI. NaN is "nothing here".
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    x: Spacing,
    y: Spacing,
    values: Vec<f64>,
}

impl Grid {
    /// The most nodes in a grid.
    pub const MAX_NODES: usize = 4096 * 4096;

    /// A grid whose value at node (i, j) is `values[j * x.count() + i]`.
    pub fn new(x: Spacing, y: Spacing, values: Vec<f64>) -> Result<Self> {
        let rising = |axis: Spacing| axis.step > 0.0 && axis.node(axis.count).is_finite();
        if !(rising(x) && rising(y)) {
            return Err(
                Problem::new("a map's axes must each run from a lower value to a higher").into()
            );
        }
        if Some(values.len()) != x.count.checked_mul(y.count) || values.len() > Self::MAX_NODES {
            let columns = x.count;
            let rows = y.count;
            let count = values.len();
            return Err(Problem::new(format!(
                "a map of {columns} by {rows} cannot hold {count} values"
            ))
            .into());
        }
        Ok(Self { x, y, values })
    }

    /// A grid with the value of `field` at each node.
    pub fn sample<X: Measure, Y: Measure, V: Measure>(
        x: Spacing,
        y: Spacing,
        field: impl Fn(X, Y) -> V,
    ) -> Result<Self> {
        if x.count.saturating_mul(y.count) > Self::MAX_NODES {
            return Err(
                Problem::new(format!("a map may have {} cells at most", Self::MAX_NODES)).into()
            );
        }
        let nodes = y.nodes().flat_map(|up| x.nodes().map(move |across| (across, up)));
        Self::new(x, y, nodes.map(|(x, y)| field(X::from_si(x), Y::from_si(y)).si()).collect())
    }

    /// The nodes along the first axis.
    pub fn x(&self) -> Spacing {
        self.x
    }

    /// The nodes along the second axis.
    pub fn y(&self) -> Spacing {
        self.y
    }

    /// Every value, with the first axis varying fastest.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The ground that its cells cover.
    pub fn extent(&self) -> Extent {
        let (left, right) = self.x.edges();
        let (bottom, top) = self.y.edges();
        Extent { min: Point { x: left, y: bottom }, max: Point { x: right, y: top } }
    }

    /// The value of the cell that holds `point`.
    pub fn nearest(&self, point: Point) -> Option<f64> {
        let i = self.x.touching(point.x, point.x).next()?;
        let j = self.y.touching(point.y, point.y).next()?;
        Some(self.values[j * self.x.count + i])
    }

    /// The largest value of the cells that touch `extent`, if any has one.
    pub fn largest_in(&self, extent: Extent) -> Option<f64> {
        let columns = self.x.touching(extent.min.x, extent.max.x);
        let rows = self.y.touching(extent.min.y, extent.max.y);
        let row =
            |j: usize| self.values[j * self.x.count..].get(columns.clone()).unwrap_or_default();
        // Several running maxima at once, which the compiler turns into vector instructions.
        let larger = |most: f64, value: &f64| if *value > most { *value } else { most };
        let mut lanes = [f64::NEG_INFINITY; 8];
        for (whole, rest) in rows.map(|j| row(j).as_chunks::<8>()) {
            for values in whole {
                lanes = std::array::from_fn(|lane| larger(lanes[lane], &values[lane]));
            }
            lanes[0] = rest.iter().fold(lanes[0], larger);
        }
        let largest = lanes.iter().fold(f64::NEG_INFINITY, larger);
        (largest > f64::NEG_INFINITY).then_some(largest)
    }

    /// The index of the value that [`Self::largest_in`] gives.
    pub(super) fn peak_in(&self, extent: Extent) -> Option<usize> {
        let largest = self.largest_in(extent)?;
        let columns = self.x.touching(extent.min.x, extent.max.x);
        let rows = self.y.touching(extent.min.y, extent.max.y);
        rows.flat_map(|j| columns.clone().map(move |i| j * self.x.count + i))
            .find(|node| self.values[*node] == largest)
    }

    /// Where the field is at or above `level`, interpolating on `scale` between nodes.
    pub fn regions_above(&self, level: impl Measure, scale: Scale) -> Result<Vec<Polygon>> {
        // Stands for zero or no value: far enough below the level to put the line near that node.
        const FAR_BELOW: f64 = -40.0;
        let level = level.si();
        let height = |value: f64| match scale {
            Scale::Log if value > 0.0 => (value / level).ln().clamp(FAR_BELOW, -FAR_BELOW),
            Scale::Log => FAR_BELOW,
            Scale::Linear if value.is_nan() => FAR_BELOW * level.abs().max(f64::MIN_POSITIVE),
            Scale::Linear => (value - level).clamp(-f64::MAX / 4.0, f64::MAX / 4.0),
        };
        // Tracing costs far more than scanning, so trace only the block that reaches the level.
        let rows = || self.values.chunks_exact(self.x.count);
        let reaches = |value: &f64| *value >= level;
        let spans = rows().enumerate().filter_map(|(j, row)| {
            Some((row.iter().position(reaches)?, row.iter().rposition(reaches)?, j, j))
        });
        let Some((left, right, bottom, top)) =
            spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1), a.2, b.3))
        else {
            return Ok(Vec::new());
        };
        let columns = left.saturating_sub(1)..(right + 2).min(self.x.count);
        let block = bottom.saturating_sub(1)..(top + 2).min(self.y.count);
        let heights =
            rows().take(block.end).skip(block.start).flat_map(|row| &row[columns.clone()]);
        let heights: Vec<f64> = heights.map(|value| height(*value)).collect();
        let traced =
            ContourBuilder::new(columns.len(), block.len(), true).contours(&heights, &[0.0]);
        let traced =
            traced.map_err(|error| Problem::new(format!("cannot trace a contour: {error}")))?;
        let place = |(x, y): (f64, f64)| Point {
            x: self.x.node(columns.start) + (x - 0.5) * self.x.step,
            y: self.y.node(block.start) + (y - 0.5) * self.y.step,
        };
        let polygons = traced.iter().flat_map(|contour| contour.geometry()).map(|polygon| {
            let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
            let mut rings = rings.map(|ring| ring.coords().map(|at| place(at.x_y())).collect());
            Polygon { outer: rings.next().unwrap_or_default(), holes: rings.collect() }
        });
        Ok(polygons.collect())
    }
}
