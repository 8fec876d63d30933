//! The sum of a great many normals, at any point in well under a microsecond.
//!
//! The ground is halved again and again into tiles. A tile adds the normals that are broad beside
//! it to a small table of logarithms, and hands the narrow ones on to its halves. Tiles are made only
//! where they are asked for, and what they hold does not depend on who asks.

mod average;
mod table;

use std::sync::{Mutex, OnceLock};

use kurbo::{Point, Rect, Size};
use rayon::prelude::*;
use standoff_core::files::lock;

use crate::bivariate::Normal;
use crate::earth::area_scale;
use crate::geometry::around;
use crate::merge::{Kernel, Resolution, merged};
use table::{LogTable, Term};

/// A normal counts out to this many standard deviations, where it is 7e-10 of its peak.
const HORIZON: f64 = 6.5;

/// A normal is broad beside a tile that is no more than this many standard deviations across.
const TILE_SIGMAS: f64 = 4.0;

/// The rows of a grid that one thread fills at a time.
const ROWS_PER_TASK: usize = 32;

/// A field over the ground, for each square metre of it.
pub struct Density {
    terms: Vec<Term>,
    /// Tables count in this, which keeps them within the range of single precision.
    unit: f64,
    root: Option<Tile>,
}

struct Tile {
    ground: Rect,
    table: LogTable,
    /// Nothing if it has no narrow normals.
    halves: Option<Halves>,
}

struct Halves {
    grounds: [Rect; 2],
    /// The indices of the narrow normals, until both halves have taken theirs.
    narrow: Mutex<Vec<u32>>,
    tiles: OnceLock<Box<[Tile; 2]>>,
}

/// A tile that has no halves.
pub struct Leaf<'a> {
    density: &'a Density,
    tile: &'a Tile,
}

impl Leaf<'_> {
    pub fn ground(&self) -> Rect {
        self.tile.ground
    }

    /// The least standard deviations that its field can have.
    pub fn finest(&self) -> Size {
        self.tile.ground.size() / TILE_SIGMAS
    }

    /// The field at each node of its table, with the area that the node stands for.
    pub fn samples(&self) -> impl Iterator<Item = (f64, f64)> {
        let area = self.ground().area() / area_scale(self.ground().center());
        self.tile
            .table
            .samples()
            .map(move |(value, share)| (value * self.density.unit, share * area))
    }

    pub fn highest(&self) -> f64 {
        self.tile.table.highest() * self.density.unit
    }
}

impl Density {
    /// The sum of `kernels`, each times its weight.
    pub fn new(kernels: impl IntoIterator<Item = Kernel>, resolution: Resolution) -> Self {
        let kernels = merged(kernels, resolution);
        let peak = |one: &Kernel| one.weight * one.normal.peak() * area_scale(one.normal.mean);
        let unit = kernels.iter().map(peak).fold(f64::MIN_POSITIVE, f64::max);
        let terms = kernels.iter().map(|one| Term::new(&one.normal, peak(one) / unit)).collect();
        let mut density = Self { terms, unit, root: None };
        let normals = kernels.iter().map(|one| one.normal);
        let all: Vec<u32> = (0..kernels.len() as u32).collect();
        density.root = around(normals.map(|normal: Normal| normal.bounds(HORIZON)))
            .map(|ground| density.tile(ground, LogTable::EMPTY, &all));
        density
    }

    /// The ground outside which it is nothing.
    pub fn reach(&self) -> Option<Rect> {
        self.root.as_ref().map(|root| root.ground)
    }

    /// The tile over `ground`, given the `inherited` sum there and the normals that are not in it.
    fn tile(&self, ground: Rect, inherited: LogTable, candidates: &[u32]) -> Tile {
        let mut broad = Vec::new();
        let mut narrow = Vec::new();
        let mut too_long = 0_usize;
        let mut too_wide = 0_usize;
        for index in candidates {
            let term = &self.terms[*index as usize];
            if !term.reaches(ground, HORIZON) {
                continue;
            }
            let is_too_long = ground.width() > TILE_SIGMAS * term.finest.x;
            let is_too_wide = ground.height() > TILE_SIGMAS * term.finest.y;
            too_long += usize::from(is_too_long);
            too_wide += usize::from(is_too_wide);
            if is_too_long || is_too_wide { narrow.push(*index) } else { broad.push(term) }
        }
        let middle = ground.center();
        let cuts_x =
            too_long > too_wide || too_long == too_wide && ground.width() > ground.height();
        let grounds = if cuts_x {
            [Rect { x1: middle.x, ..ground }, Rect { x0: middle.x, ..ground }]
        } else {
            [Rect { y1: middle.y, ..ground }, Rect { y0: middle.y, ..ground }]
        };
        let halves = (!narrow.is_empty()).then(|| Halves {
            grounds,
            narrow: narrow.into(),
            tiles: OnceLock::new(),
        });
        Tile { ground, table: inherited.plus(ground, &broad), halves }
    }

    fn halves<'a>(&self, tile: &'a Tile) -> Option<&'a [Tile; 2]> {
        let halves = tile.halves.as_ref()?;
        Some(halves.tiles.get_or_init(|| {
            let narrow = std::mem::take(&mut *lock(&halves.narrow));
            let half =
                |ground| self.tile(ground, tile.table.over_part(tile.ground, ground), &narrow);
            Box::new(halves.grounds.map(half))
        }))
    }

    pub fn at(&self, point: Point) -> f64 {
        let Some(mut tile) = self.root.as_ref().filter(|root| root.ground.contains(point)) else {
            return 0.0;
        };
        while let Some([first, second]) = self.halves(tile) {
            tile = if first.ground.contains(point) { first } else { second };
        }
        self.unit * tile.table.at(tile.ground, point)
    }

    /// Calls `visit` with each leaf that overlaps `ground` and holds anything.
    fn visit<'a>(&'a self, tile: &'a Tile, ground: Rect, visit: &mut impl FnMut(Leaf<'a>)) {
        if !tile.ground.overlaps(ground) {
            return;
        }
        match self.halves(tile) {
            Some(halves) => halves.iter().for_each(|half| self.visit(half, ground, visit)),
            None if tile.table.is_empty() => {}
            None => visit(Leaf { density: self, tile }),
        }
    }

    /// Every leaf that holds anything.
    pub fn leaves(&self) -> Vec<Leaf<'_>> {
        let mut leaves = Vec::new();
        if let Some(root) = &self.root {
            self.grow(root);
            self.visit(root, root.ground, &mut |leaf| leaves.push(leaf));
        }
        leaves
    }

    /// Makes every tile under `tile`, on all threads.
    fn grow(&self, tile: &Tile) {
        if let Some([first, second]) = self.halves(tile) {
            rayon::join(|| self.grow(first), || self.grow(second));
        }
    }

    /// The field at every node of a grid, with x varying fastest. Both axes rise.
    pub fn on_grid(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; x.len() * y.len()];
        let Some(root) = &self.root else { return values };
        let within = |axis: &[f64], low: f64, high: f64| {
            axis.partition_point(|at| *at < low)..axis.partition_point(|at| *at < high)
        };
        let bands = values.par_chunks_mut(ROWS_PER_TASK * x.len()).zip(y.par_chunks(ROWS_PER_TASK));
        bands.for_each(|(values, y)| {
            let band = Rect::new(x[0], y[0], x[x.len() - 1], y[y.len() - 1]);
            self.visit(root, band, &mut |Leaf { tile: Tile { ground, table, .. }, .. }| {
                let columns = within(x, ground.x0, ground.x1);
                let rows = within(y, ground.y0, ground.y1);
                let cells = values
                    .chunks_mut(x.len())
                    .skip(rows.start)
                    .map(|row| &mut row[columns.clone()]);
                table.fill(*ground, self.unit, &x[columns.clone()], y[rows].iter().zip(cells));
            });
        });
        values
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Vec2;
    use standoff_core::numerics::linspace;

    use super::*;
    use crate::bivariate::Covariance;

    #[test]
    fn it_is_the_direct_sum_at_points_and_on_grids_far_into_the_tails() {
        let kernel = |index: i32| {
            let size = 10.0 * 1.3_f64.powi(index);
            let slant = Covariance::along(Vec2::from_angle(0.2 * f64::from(index)) * 3.0 * size);
            let normal = Normal {
                mean: Point::new(4.0 * size, size),
                covariance: slant + Covariance::round(size),
            };
            Kernel { weight: 1.0, normal, attributes: () }
        };
        let kernels: Vec<Kernel> = (0..16).map(kernel).collect();
        let density = Density::new(kernels.clone(), Resolution::FINE);
        let axis: Vec<f64> = linspace(-3000.0, 5000.0, 161).collect();
        let grid = density.on_grid(&axis, &axis);
        let points = axis.iter().flat_map(|y| axis.iter().map(|x| Point::new(*x, *y)));
        let mut worst = 0.0_f64;
        for (point, on_grid) in points.zip(grid) {
            let direct: f64 = kernels.iter().map(|one| one.normal.density(point)).sum();
            if direct > 1e-12 {
                worst = worst.max((density.at(point) / direct).ln().abs());
                assert!((on_grid / density.at(point) - 1.0).abs() < 1e-4);
            }
        }
        assert!(worst < 0.05, "{worst}");
    }
}
