//! Draws particles from cells: a range of speed, then a band of elevation, then a cell of that band.
//!
//! Each choice takes its own coordinate of a Sobol point, and what is left of that coordinate places
//! the particle within the cell. So even points stay even over speed and sky.

use std::ops::Range;
use std::sync::Arc;

use super::{Cell, CellSky};
use crate::environment::arrival::{Arrival, at_height};

/// The share of the draws that goes by the square root of a cell's importance. A faint cell may be all
/// that some surface sees.
const FLATTENED_SHARE: f64 = 0.25;

/// One kind of choice. The options under one earlier choice follow each other.
#[derive(Debug, Default)]
struct Level {
    /// The chance of each option or an earlier one, under its earlier choice.
    chances: Vec<f32>,
    /// Where the options under each earlier choice are.
    groups: Vec<Range<u32>>,
}

impl Level {
    /// Adds the options under one earlier choice, and gives the sum of their `weights`.
    fn push(&mut self, weights: &[f64]) -> f64 {
        let total: f64 = weights.iter().sum();
        let first = self.chances.len() as u32;
        let mut sum = 0.0;
        for weight in weights {
            sum += weight;
            self.chances.push((sum / total) as f32);
        }
        self.groups.push(first..self.chances.len() as u32);
        total
    }

    /// The option under `earlier` that `fraction` falls in, how far through it, and its chance.
    #[inline(always)]
    fn choose(&self, earlier: usize, fraction: f32) -> (usize, f32, f32) {
        let Range { start, end } = self.groups[earlier];
        let chances = &self.chances[start as usize..end as usize];
        let at = chances[..chances.len() - 1].partition_point(|chance| *chance <= fraction);
        let before = at.checked_sub(1).map_or(0.0, |at| chances[at]);
        let chance = chances[at] - before;
        (start as usize + at, (fraction - before) / chance, chance)
    }
}

#[derive(Debug)]
pub struct CellSampler {
    sky: Arc<CellSky>,
    /// The number of the cell that each option of the last level is.
    order: Vec<u32>,
    levels: [Level; 3],
}

impl CellSampler {
    pub fn new(sky: &Arc<CellSky>) -> Self {
        let importance = || sky.importance.iter().map(|importance| f64::from(*importance));
        let total: f64 = importance().sum();
        let flattened: f64 = importance().map(f64::sqrt).sum();
        let chance = |at: &u32| {
            let importance = f64::from(sky.importance[*at as usize]);
            (1.0 - FLATTENED_SHARE) * importance / total
                + FLATTENED_SHARE * importance.sqrt() / flattened
                + f64::MIN_POSITIVE
        };
        let cell = |at: &u32| &sky.cells[*at as usize];
        let order = sky.sorted();
        let [mut speeds, mut bands, mut cells] = <[Level; 3]>::default();
        let mut of_speeds = Vec::new();
        for speed in order.chunk_by(|a, b| cell(a).speed == cell(b).speed) {
            let own = speed.chunk_by(|a, b| cell(a).sin_elevation == cell(b).sin_elevation);
            let of_bands: Vec<f64> =
                own.map(|band| cells.push(&band.iter().map(chance).collect::<Vec<_>>())).collect();
            of_speeds.push(bands.push(&of_bands));
        }
        speeds.push(&of_speeds);
        Self { sky: sky.clone(), order, levels: [speeds, bands, cells] }
    }

    #[inline(always)]
    pub fn draw(&self, [around, up, fast]: [f32; 3]) -> Arrival {
        let (speed, fast, of_speed) = self.levels[0].choose(0, fast);
        let (band, up, of_band) = self.levels[1].choose(speed, up);
        let (option, around, of_cell) = self.levels[2].choose(band, around);
        let cell = self.order[option];
        let Cell { azimuth, sin_elevation, speed } = self.sky.cells[cell as usize];
        let within = |[low, high]: [f32; 2], along: f32| low + (high - low) * along;
        // A spectrum for the whole sky is of a tumbling plate, which gets a quarter of the flux.
        let flux =
            if self.sky.has_one_spectrum { 4.0 * self.sky.shares[cell as usize] } else { 1.0 };
        Arrival {
            from: at_height(within(sin_elevation, up), within(azimuth, around)),
            speed: within(speed, fast),
            weight: flux / (of_speed * of_band * of_cell),
            cell,
        }
    }
}
