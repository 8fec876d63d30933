//! A flux by direction and speed, in the one form that every directional file is read into.
//!
//! A cell is a patch of sky and a range of speed. Its flux is counted normal to the arrival, and
//! within it the azimuth, the sine of the elevation and the speed are uniform.

mod overlap;
mod sampler;
mod spectra;

use std::f32::consts::{PI, TAU};

use glam::Vec3;
pub use overlap::first_overlap;
pub use sampler::CellSampler;
pub use spectra::CellSpectra;
use standoff_core::numerics::GaussLegendre;
use standoff_core::units::{Angle, DEGREE, KM_PER_SECOND, Speed};

/// The most cells in a file. MEM's finest grid has 5,184,000.
pub const MAX_CELLS: usize = 6_000_000;

/// Slower impacts, in km/s, count as this slow.
const SLOWEST: f32 = 0.001;

/// Where particles come from, in flight axes, and how fast.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    /// In radians from ram toward port. It starts within half a turn of ram.
    pub azimuth: [f32; 2],
    /// The sine of the elevation.
    pub sin_elevation: [f32; 2],
    /// In km/s.
    pub speed: [f32; 2],
}

impl Cell {
    /// A cell, or what is wrong with its edges.
    pub fn checked(
        azimuth: [Angle; 2],
        elevation: [Angle; 2],
        speed: [Speed; 2],
    ) -> Result<Self, &'static str> {
        let slack = 1e-6 * DEGREE;
        let is_within = |[low, high]: [Angle; 2], most: f64| {
            low >= -most * DEGREE - slack && high <= most * DEGREE + slack
        };
        if azimuth[0] > azimuth[1] || elevation[0] > elevation[1] || speed[0] > speed[1] {
            Err("a cell's lower edge is above its upper one; write 350 to 10 deg as -10 to 10")
        } else if !is_within(azimuth, 720.0) || azimuth[1] - azimuth[0] > 360.0 * DEGREE + slack {
            Err("a cell's azimuths span more than a turn")
        } else if !is_within(elevation, 90.0) {
            Err("an elevation must be from -90 to 90 deg")
        } else if speed[0] < Speed::ZERO
            || speed[1] <= Speed::ZERO
            || speed[1] > 300.0 * KM_PER_SECOND
        {
            Err("a speed must be above 0 and at most 300 km/s")
        } else {
            Ok(Self::between(azimuth, elevation, speed))
        }
    }

    pub fn between(azimuth: [Angle; 2], elevation: [Angle; 2], speed: [Speed; 2]) -> Self {
        let turns = ((azimuth[0].to(DEGREE) + 180.0) / 360.0 + 1e-9).floor();
        Self {
            azimuth: azimuth.map(|edge| (edge - 360.0 * DEGREE * turns).si() as f32),
            sin_elevation: elevation.map(|edge| edge.si().sin() as f32),
            speed: in_km_per_second(speed),
        }
    }

    pub fn with_speed(self, speed: [Speed; 2]) -> Self {
        Self { speed: in_km_per_second(speed), ..self }
    }

    /// The same with port and starboard exchanged.
    pub fn mirrored(self) -> Self {
        let [low, high] = self.azimuth;
        let turn = if high > PI + 1e-5 { TAU } else { 0.0 };
        Self { azimuth: [turn - high, turn - low], ..self }
    }

    pub fn mean_speed(self) -> Speed {
        f64::from(self.speed[0].midpoint(self.speed[1])) * KM_PER_SECOND
    }

    pub fn solid_angle(self) -> f64 {
        f64::from(
            (self.azimuth[1] - self.azimuth[0]) * (self.sin_elevation[1] - self.sin_elevation[0]),
        )
    }

    /// The share of its flux that falls on each face of a cube: +x, -x, +y, -y, +z and -z.
    pub fn on_faces(self) -> [f64; 6] {
        // About a step for every 10 degrees.
        let steps = |span: f32| (span * 6.0).ceil().max(1.0) as usize;
        let middles = |[low, high]: [f32; 2]| {
            let count = steps(high - low);
            (0..count).map(move |step| low + (high - low) * (step as f32 + 0.5) / count as f32)
        };
        let mut faces = [0.0; 6];
        let mut count = 0.0;
        for sin_elevation in middles(self.sin_elevation) {
            for azimuth in middles(self.azimuth) {
                let from = Vec3::from(super::arrival::at_height(sin_elevation, azimuth));
                (0..3).for_each(|axis| {
                    faces[2 * axis + usize::from(from[axis] < 0.0)] += f64::from(from[axis].abs())
                });
                count += 1.0;
            }
        }
        faces.map(|sum| sum / count)
    }
}

fn in_km_per_second(speeds: [Speed; 2]) -> [f32; 2] {
    speeds.map(|speed| (speed.to(KM_PER_SECOND) as f32).max(SLOWEST))
}

/// Some speeds in a range given in km/s, each with the share of the range that it stands for.
pub fn speeds_within([low, high]: [f32; 2]) -> Vec<(Speed, f64)> {
    // About a node for every 0.5 km/s, since a shield's limit has corners.
    let count = ((high - low) * 2.0).ceil().clamp(1.0, 32.0) as usize + usize::from(high > low);
    let speed = |along: f64| (f64::from(low) + f64::from(high - low) * along) * KM_PER_SECOND;
    let mut nodes: Vec<_> = GaussLegendre::new(count)
        .over(0.0, 1.0)
        .map(|(along, share)| (speed(along), share))
        .collect();
    nodes.sort_by(|a, b| a.0.si().total_cmp(&b.0.si()));
    nodes
}

/// The cells that have any flux.
#[derive(Debug)]
pub struct CellSky {
    /// The same text for the same sky.
    pub key: String,
    pub cells: Vec<Cell>,
    /// Each cell's share of the particles, over the sizes that matter. They sum to one.
    pub shares: Vec<f32>,
    /// The weight by which each cell is drawn: its share times its speed^1.5, and times density where
    /// cells have their own spectra.
    importance: Vec<f32>,
    /// Whether one spectrum serves every cell, by its share. Otherwise each has its own.
    has_one_spectrum: bool,
}

impl CellSky {
    /// From cells with their fluxes, in any one unit. At least one is above zero.
    pub fn with_one_spectrum(key: String, mut fluxes: Vec<(Cell, f64)>) -> Self {
        let total: f64 = fluxes.iter().map(|(_, flux)| flux).sum();
        fluxes.retain(|(_, flux)| (flux / total) as f32 > 0.0);
        let (cells, shares): (Vec<Cell>, Vec<f32>) =
            fluxes.into_iter().map(|(cell, flux)| (cell, (flux / total) as f32)).unzip();
        let importance = cells
            .iter()
            .zip(&shares)
            .map(|(cell, share)| share * importance_of_speed(cell))
            .collect();
        Self { key, cells, shares, importance, has_one_spectrum: true }
    }

    /// The same with port and starboard exchanged.
    pub fn mirrored(&self) -> Self {
        Self {
            key: format!("{} mirrored", self.key),
            cells: self.cells.iter().map(|cell| cell.mirrored()).collect(),
            shares: self.shares.clone(),
            importance: self.importance.clone(),
            ..*self
        }
    }

    /// The slowest and the fastest impact.
    pub fn speeds(&self) -> [Speed; 2] {
        let slowest = self.cells.iter().map(|cell| cell.speed[0]).fold(f32::MAX, f32::min);
        let fastest = self.cells.iter().map(|cell| cell.speed[1]).fold(0.0, f32::max);
        [slowest, fastest].map(|speed| f64::from(speed) * KM_PER_SECOND)
    }

    /// The numbers of its cells, by speed, then height, then azimuth.
    pub fn sorted(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.cells.len() as u32).collect();
        // Speeds are positive, and so are heights and azimuths once they are shifted; their bits then sort.
        let key = |Cell { azimuth, sin_elevation, speed }: Cell| {
            [speed[0], speed[1], sin_elevation[0] + 2.0, sin_elevation[1] + 2.0, azimuth[0] + 8.0]
                .map(f32::to_bits)
        };
        order.sort_by_cached_key(|at| key(self.cells[*at as usize]));
        order
    }

    /// Rising speeds, each with the share of the particles that it stands for.
    pub fn speed_weights(&self) -> Vec<(Speed, f64)> {
        let speed = |at: &u32| self.cells[*at as usize].speed;
        let mut weights = Vec::new();
        for alike in self.sorted().chunk_by(|a, b| speed(a) == speed(b)) {
            let share: f64 = alike.iter().map(|at| f64::from(self.shares[*at as usize])).sum();
            weights.extend(
                speeds_within(speed(&alike[0]))
                    .into_iter()
                    .map(|(speed, part)| (speed, part * share)),
            );
        }
        weights.sort_by(|a, b| a.0.si().total_cmp(&b.0.si()));
        weights
    }

    /// The flux on each face of a cube, as [`Cell::on_faces`] orders them, over that on a sphere's cross-section.
    pub fn on_faces(&self) -> [f64; 6] {
        let mut faces = [0.0; 6];
        let mut last: Option<(Cell, [f64; 6])> = None;
        for (cell, share) in self.cells.iter().zip(&self.shares) {
            // A file lists the speeds of one patch together.
            let same = last.filter(|(last, _)| {
                (last.azimuth, last.sin_elevation) == (cell.azimuth, cell.sin_elevation)
            });
            let (_, own) = *last.insert(same.unwrap_or_else(|| (*cell, cell.on_faces())));
            (0..6).for_each(|face| faces[face] += own[face] * f64::from(*share));
        }
        faces
    }

    /// The share of the particles in the cells that `counts`.
    pub fn share_of(&self, counts: impl Fn(Cell) -> bool) -> f64 {
        self.cells
            .iter()
            .zip(&self.shares)
            .filter(|(cell, _)| counts(**cell))
            .map(|(_, share)| f64::from(*share))
            .sum()
    }
}

/// Roughly how the flux through a shield grows with speed.
fn importance_of_speed(cell: &Cell) -> f32 {
    cell.speed[1] * cell.speed[1].sqrt()
}
