//! One threat's penetrations, broken down by speed, angle and direction.

use std::f32::consts::{PI, TAU};
use std::f64::consts::FRAC_PI_2;

use glam::Vec3;
use standoff_core::units::{KM_PER_SECOND, Speed};

pub const SPEED_STEP: Speed = KM_PER_SECOND;
pub const ANGLE_BINS: usize = 18;

/// Directions are binned every 10 degrees, with bins centred on the body's axes.
pub const AZIMUTHS: usize = 36;
pub const ELEVATIONS: usize = 19;

/// Expected penetrations in bins.
#[derive(Clone, Debug, Default)]
pub struct Breakdown {
    /// Bin n is centred on n steps of speed.
    pub by_speed: Vec<f64>,
    /// From the normal to grazing.
    pub by_angle: [f64; ANGLE_BINS],
    /// By elevation from nadir, then azimuth from wake through starboard. Empty without geometry.
    pub by_direction: Vec<f64>,
}

impl Breakdown {
    pub fn add(&mut self, speed: Speed, cosine: f64, expected: f64) {
        // Shared between the two nearest bins, so that evenly spaced speeds leave no ripple.
        let steps = speed / SPEED_STEP;
        let below = steps as usize;
        self.by_speed.resize(self.by_speed.len().max(below + 2), 0.0);
        self.by_speed[below] += expected * (1.0 - steps.fract());
        self.by_speed[below + 1] += expected * steps.fract();
        let bin = (cosine.acos() / FRAC_PI_2 * ANGLE_BINS as f64 + 1e-9) as usize;
        self.by_angle[bin.min(ANGLE_BINS - 1)] += expected;
    }

    /// `from` is in the body's axes, and of any length.
    pub fn add_direction(&mut self, from: Vec3, expected: f64) {
        let around = from.y.atan2(from.x) / TAU + 0.5;
        let up = (from.z / from.length()).asin() / PI + 0.5;
        let column = (around * AZIMUTHS as f32 + 0.5) as usize % AZIMUTHS;
        let row = ((up * (ELEVATIONS - 1) as f32 + 0.5) as usize).min(ELEVATIONS - 1);
        self.by_direction.resize(AZIMUTHS * ELEVATIONS, 0.0);
        self.by_direction[row * AZIMUTHS + column] += expected;
    }

    pub fn merge(&mut self, other: &Self) {
        self.by_speed.resize(self.by_speed.len().max(other.by_speed.len()), 0.0);
        self.by_direction.resize(self.by_direction.len().max(other.by_direction.len()), 0.0);
        let add = |sums: &mut [f64], more: &[f64]| {
            sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
        };
        add(&mut self.by_speed, &other.by_speed);
        add(&mut self.by_angle, &other.by_angle);
        add(&mut self.by_direction, &other.by_direction);
    }
}
