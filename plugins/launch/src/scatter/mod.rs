//! Where the pieces of one class come down, over every time and manner of a break-up.
//!
//! The result is a mixture of normals, made with no random numbers:
//!
//! 1. [`cell`] cuts failure time and beta into cells, within which the impact is a quadratic.
//! 2. [`offsets`] cuts the turn and the imparted velocity into parts, each small enough that the
//!    impact follows it linearly.
//! 3. [`node`] flies six pieces for each part at nine nodes of a cell, for a mean and a covariance.
//! 4. [`kernels`] interpolates those to every second and beta, and merges the like ones.
//!
//! Everything here is in bare SI units.

mod cell;
mod kernels;
mod node;
mod offsets;

use rayon::prelude::*;
use standoff_core::{Context, Result};

use crate::catalogue::Class;
use crate::fall::Sky;
use crate::merge::{Attributes, Kernel, Merger, Resolution};
use crate::trajectory::{Dispersion, Trajectory};
use cell::Cell;

/// An acceleration that is misdirected for a while before the break-up.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    /// The greatest angle from the velocity. Every smaller one is as likely.
    pub angle: f64,
    pub duration: f64,
    pub acceleration: f64,
}

/// One class of pieces, and the break-ups that release it.
#[derive(Clone, Copy)]
pub struct Release<'a> {
    pub sky: Sky<'a>,
    /// How closely each of the sky's levels is wanted.
    pub resolutions: &'a [Resolution],
    pub trajectory: &'a Trajectory,
    pub dispersion: Dispersion,
    pub turn: Option<Turn>,
    /// The first and the last time of failure, which are equal for a break-up at a known time.
    pub times: [f64; 2],
    /// The probability of the break-up between two times.
    pub probability: &'a (dyn Fn(f64, f64) -> f64 + Sync),
    pub class: &'a Class,
}

/// How the pieces of a kernel arrive at a level: the mean of each figure, unless it says otherwise.
#[derive(Clone, Copy, Debug, Default)]
pub struct Arrival {
    /// The share of them that strike hard enough to hurt.
    pub harmful: f32,
    /// That of one piece in the open, counting a harmless one as nothing.
    pub casualty_area: f32,
    /// One over the speed downwards.
    pub slowness: f32,
    pub speed: f32,
    /// From the break-up.
    pub time: f32,
    /// How far they move for each m/s of wind.
    pub drift_time: f32,
    pub log_beta: f32,
    /// The most in any one piece.
    pub propellant: f32,
    /// The highest speed of any.
    pub fastest: f32,
}

impl Arrival {
    /// Kernels with propellant merge only if it and their speeds are alike, as their zones follow both.
    fn label(&self) -> u32 {
        if self.propellant <= 0.0 {
            return 0;
        }
        let (propellant, _) = Resolution::FINE.size_bin(self.propellant.into());
        let (speed, _) = Resolution::COARSE.size_bin(self.fastest.into());
        u32::from(propellant) << 16 | u32::from(speed)
    }

    fn means(&mut self) -> [&mut f32; 7] {
        let Self { harmful, casualty_area, slowness, speed, time, drift_time, log_beta, .. } = self;
        [harmful, casualty_area, slowness, speed, time, drift_time, log_beta]
    }
}

impl Attributes for Arrival {
    fn add(&mut self, weight: f64, other: &Self) {
        for (sum, value) in self.means().into_iter().zip({ *other }.means()) {
            *sum += weight as f32 * *value;
        }
        self.propellant = self.propellant.max(other.propellant);
        self.fastest = self.fastest.max(other.fastest);
    }

    fn mean(mut self, weight: f64) -> Self {
        let weight = (weight as f32).max(f32::MIN_POSITIVE);
        self.means().into_iter().for_each(|sum| *sum /= weight);
        self
    }
}

/// Some pieces that come down near each other. Its weight is their expected number.
pub type Pieces = Kernel<Arrival>;

/// `all`, merged.
pub fn merged<'a>(
    all: impl IntoIterator<Item = &'a Pieces>,
    resolution: Resolution,
) -> Vec<Pieces> {
    let mut merger = Merger::new(resolution);
    all.into_iter().for_each(|pieces| merger.add(pieces, pieces.attributes.label()));
    merger.finish()
}

/// The pieces that come down through one level.
#[derive(Clone, Debug, Default)]
pub struct Crossings {
    pub pieces: Vec<Pieces>,
    /// When the last has passed, from lift-off.
    pub clear_time: f64,
}

/// Where one class comes down.
#[derive(Clone, Debug, Default)]
pub struct Scatter {
    /// For each level; the first is the ground.
    pub levels: Vec<Crossings>,
    /// The ground again, more coarsely, for the failures in each whole second of flight.
    pub by_second: Vec<(u32, Vec<Pieces>)>,
    /// A bound on the probability that some of its pieces never come down. They are left out.
    pub lost: f64,
}

impl Release<'_> {
    pub fn scatter(&self, context: &Context) -> Result<Scatter> {
        let in_cell = |cell: &Cell| {
            context.checkpoint()?;
            Ok(cell.refined(self).par_iter().flat_map_iter(|cell| self.in_cell(cell)).collect())
        };
        let parts: Vec<Result<Vec<Scatter>>> = Cell::first(self).par_iter().map(in_cell).collect();
        let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
        let parts: Vec<Scatter> = parts.into_iter().flatten().collect();
        let level = |(index, resolution): (usize, &Resolution)| {
            let crossings = || parts.iter().map(|part| &part.levels[index]);
            Crossings {
                pieces: merged(crossings().flat_map(|one| &one.pieces), *resolution),
                clear_time: crossings().map(|one| one.clear_time).fold(0.0, f64::max),
            }
        };
        Ok(Scatter {
            levels: self.resolutions.iter().enumerate().map(level).collect(),
            lost: parts.iter().map(|part| part.lost).sum(),
            by_second: parts.into_iter().flat_map(|part| part.by_second).collect(),
        })
    }

    /// The parts that `cell` gives, each with every level.
    ///
    /// Cells are cut to suit the ground, so that no result there depends on the levels. A crossing
    /// changes abruptly where the apogee passes its level, and there the level gets cells of its own.
    fn in_cell(&self, cell: &Cell) -> Vec<Scatter> {
        let abrupt = cell.abrupt_levels(self);
        let mut parts = vec![kernels::of(self, cell, &abrupt)];
        for level in abrupt {
            let sky = Sky { levels: &self.sky.levels[level..=level], ..self.sky };
            let alone = Self { sky, resolutions: &self.resolutions[level..=level], ..*self };
            for part in cell.refined(&alone) {
                let mut levels = vec![Crossings::default(); self.resolutions.len()];
                levels[level] = kernels::of(&alone, &part, &[]).levels.remove(0);
                parts.push(Scatter { levels, ..Scatter::default() });
            }
        }
        parts
    }
}

/// The variance to give a step of a uniform variable, over the square of its length, if it is
/// `square_length` square standard deviations long.
///
/// A uniform step has a twelfth. But a row of normals ripples by over 4 % unless the variance of each is
/// a fifth of the square of their spacing. They have 1 / `square_length` of that already, and get the rest.
fn step_variance(square_length: f64) -> f64 {
    (0.2 - 1.0 / square_length).max(1.0 / 12.0)
}
