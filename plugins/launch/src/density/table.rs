//! The logarithm of a sum of normals at eight by eight nodes of a tile, and cubics between them.
//!
//! The logarithm of one normal is a quadratic, so the cubics keep their relative accuracy in a tail.

use std::f64::consts::LOG2_E;

use kurbo::{Point, Rect, Vec2};
use pulp::{Simd, WithSimd};

use crate::bivariate::Normal;
use crate::simd::F32Lanes;

/// The nodes along each side, with one on either edge.
const SIDE: usize = 8;
const NODES: usize = SIDE * SIDE;

/// Each term is held above 2 to this power, clear of the slow subnormal numbers.
const LEAST_POWER: f32 = -120.0;

/// A normal times a weight, in the form that is quickest to sum.
pub struct Term {
    mean: Point,
    sigma_x: f64,
    slope: f64,
    /// The standard deviations of x at a given y, and of y at a given x.
    pub finest: Vec2,
    /// The binary logarithm of its peak.
    power: f32,
}

impl Term {
    pub fn new(normal: &Normal, peak: f64) -> Self {
        let covariance = normal.covariance;
        Self {
            mean: normal.mean,
            sigma_x: covariance.xx.sqrt(),
            slope: covariance.slope(),
            finest: Vec2::new(covariance.sigma_x_given_y(), covariance.sigma_y_given_x()),
            power: peak.log2() as f32,
        }
    }

    /// Whether some of `ground` may be within `sigmas` standard deviations of its mean.
    #[inline]
    pub fn reaches(&self, ground: Rect, sigmas: f64) -> bool {
        let reach = sigmas * self.sigma_x;
        let first = (ground.x0 - self.mean.x).max(-reach);
        let last = (ground.x1 - self.mean.x).min(reach);
        let [ridge_first, ridge_last] = [first, last].map(|x| self.mean.y + self.slope * x);
        let gap_x = first.max(-last).max(0.0);
        let gap_y = (ground.y0 - ridge_first.max(ridge_last))
            .max(ridge_first.min(ridge_last) - ground.y1)
            .max(0.0);
        let area = self.sigma_x * self.finest.y;
        (gap_x * self.finest.y).powi(2) + (gap_y * self.sigma_x).powi(2) < (sigmas * area).powi(2)
    }
}

/// Binary logarithms in rows of rising y, or nothing where there is no term at all.
#[derive(Clone)]
pub struct LogTable(Option<Box<[[f32; SIDE]; SIDE]>>);

/// The first of the four nodes about a place on one axis, and their weights in a cubic.
#[derive(Clone, Copy)]
struct Stencil(usize, [f32; 4]);

impl Stencil {
    fn at(place: f64, [first, last]: [f64; 2]) -> Self {
        let steps = ((place - first) / (last - first) * (SIDE - 1) as f64) as f32;
        let start = (steps as usize).clamp(1, SIDE - 3) - 1;
        let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|node| steps - start as f32 - node);
        Self(start, [b * c * d / -6.0, a * c * d / 2.0, a * b * d / -2.0, a * b * c / 6.0])
    }

    fn of_row(self, row: &[f32; SIDE]) -> f32 {
        let Self(start, [a, b, c, d]) = self;
        (a * row[start] + b * row[start + 1]) + (c * row[start + 2] + d * row[start + 3])
    }

    fn between_rows(self, rows: &[[f32; SIDE]; SIDE]) -> [f32; SIDE] {
        let Self(start, [a, b, c, d]) = self;
        let rows = &rows[start..start + 4];
        std::array::from_fn(|at| {
            (a * rows[0][at] + b * rows[1][at]) + (c * rows[2][at] + d * rows[3][at])
        })
    }
}

/// The fraction of the way across a tile at which a node stands.
const fn fraction(node: usize) -> f64 {
    node as f64 / (SIDE - 1) as f64
}

impl LogTable {
    pub const EMPTY: Self = Self(None);

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The sum at `point`, if the table is of `ground`.
    pub fn at(&self, ground: Rect, point: Point) -> f64 {
        let Some(rows) = &self.0 else { return 0.0 };
        let row = Stencil::at(point.y, [ground.y0, ground.y1]).between_rows(rows);
        Stencil::at(point.x, [ground.x0, ground.x1]).of_row(&row).exp2().into()
    }

    /// Sets the cells of some `rows`, each with its y, to `unit` times the sum at each of `x`.
    pub fn fill<'a>(
        &self,
        ground: Rect,
        unit: f64,
        x: &[f64],
        rows: impl Iterator<Item = (&'a f64, &'a mut [f64])>,
    ) {
        let Some(table) = &self.0 else { return };
        let columns: Vec<Stencil> =
            x.iter().map(|x| Stencil::at(*x, [ground.x0, ground.x1])).collect();
        for (y, cells) in rows {
            let row = Stencil::at(*y, [ground.y0, ground.y1]).between_rows(table);
            for (cell, column) in cells.iter_mut().zip(&columns) {
                *cell = unit * f64::from(column.of_row(&row).exp2());
            }
        }
    }

    /// The table of the same sum over a `part` of its `ground`.
    pub fn over_part(&self, ground: Rect, part: Rect) -> Self {
        let Some(table) = &self.0 else { return Self::EMPTY };
        let columns: [Stencil; SIDE] = std::array::from_fn(|node| {
            Stencil::at(part.x0 + part.width() * fraction(node), [ground.x0, ground.x1])
        });
        let row = |node: usize| {
            let y = part.y0 + part.height() * fraction(node);
            let row = Stencil::at(y, [ground.y0, ground.y1]).between_rows(table);
            columns.map(|column| column.of_row(&row))
        };
        Self(Some(Box::new(std::array::from_fn(row))))
    }

    /// The same with `terms` added.
    pub fn plus(self, ground: Rect, terms: &[&Term]) -> Self {
        if terms.is_empty() {
            return self;
        }
        let sums = pulp::Arch::new().dispatch(Sum { ground, terms });
        let mut table = self.0.unwrap_or_else(|| Box::new([[f32::NEG_INFINITY; SIDE]; SIDE]));
        for (power, sum) in table.as_flattened_mut().iter_mut().zip(sums) {
            *power = (power.exp2() + sum).log2();
        }
        Self(Some(table))
    }

    /// The sum at each node, and the node's share of the tile by the trapezoid rule.
    pub fn samples(&self) -> impl Iterator<Item = (f64, f64)> {
        let share =
            |node: usize| fraction(1) / if node == 0 || node == SIDE - 1 { 2.0 } else { 1.0 };
        let powers = self.0.iter().flat_map(|table| table.as_flattened()).enumerate();
        powers.map(move |(at, power)| (power.exp2().into(), share(at / SIDE) * share(at % SIDE)))
    }

    /// The highest sum at any node.
    pub fn highest(&self) -> f64 {
        let powers = self.0.iter().flat_map(|table| table.as_flattened());
        powers.copied().fold(f32::NEG_INFINITY, f32::max).exp2().into()
    }
}

/// The work of summing terms at the nodes of a tile, to be compiled for each kind of processor.
struct Sum<'a> {
    ground: Rect,
    terms: &'a [&'a Term],
}

impl WithSimd for Sum<'_> {
    type Output = [f32; NODES];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> [f32; NODES] {
        let Self { ground, terms } = self;
        let along: [f32; NODES] = std::array::from_fn(|at| fraction(at % SIDE) as f32);
        let across: [f32; NODES] = std::array::from_fn(|at| fraction(at / SIDE) as f32);
        let (along, _) = S::as_simd_f32s(&along);
        let (across, _) = S::as_simd_f32s(&across);
        let mut sums = [0.0; NODES];
        let (registers, _) = S::as_mut_simd_f32s(&mut sums);
        // In these units, the square of a distance is the binary logarithm that a normal loses in it.
        let scale = (LOG2_E / 2.0).sqrt();
        for term in terms {
            let corner = ground.origin() - term.mean;
            let per_x = scale / term.sigma_x;
            let per_y = scale / term.finest.y;
            let x_at_corner = (corner.x * per_x) as f32;
            let x_along = (ground.width() * per_x) as f32;
            let y_at_corner = ((corner.y - term.slope * corner.x) * per_y) as f32;
            let y_along = (-term.slope * ground.width() * per_y) as f32;
            let y_across = (ground.height() * per_y) as f32;
            for at in 0..NODES / S::F32_LANES {
                let along = F32Lanes(simd, along[at]);
                let x = along * x_along + x_at_corner;
                let y = along * y_along + F32Lanes(simd, across[at]) * y_across + y_at_corner;
                let power = (x.all(term.power) - (x * x + y * y)).max(x.all(LEAST_POWER));
                registers[at] = simd.add_f32s(registers[at], power.exp2().1);
            }
        }
        sums
    }
}
