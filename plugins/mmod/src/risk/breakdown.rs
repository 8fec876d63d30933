//! Where one threat's penetrations come from.

use std::f64::consts::FRAC_PI_2;

use standoff_core::units::{KM_PER_SECOND, Speed};

pub const SPEED_STEP: Speed = KM_PER_SECOND;
pub const ANGLE_BINS: usize = 18;

/// Expected penetrations in bins.
#[derive(Clone, Debug, Default)]
pub struct Breakdown {
    /// Bin n is centred on n steps of speed.
    pub by_speed: Vec<f64>,
    /// From the normal to grazing.
    pub by_angle: [f64; ANGLE_BINS],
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
}
