//! What a sounding says of the air that a toxic cloud rises into. Heights are above the ground.

use kurbo::Vec2;
use standoff_core::numerics::{interpolate, linspace};
use standoff_core::outcome::Wind;
use standoff_core::units::{Length, Speed};

use super::sounding::{Sounding, wind_of};

standoff_core::measure!(
    /// How fast potential temperature rises with height.
    ThermalGradient, "K/m", [0, -1, 0, 0, 0, 1]
);

/// A layer is a lid if potential temperature rises this fast in it, in K/m, and by over this many
/// kelvin in all: Heffter 1980, "Transport layer depth calculations".
const LEAST_GRADIENT: f64 = 0.005;
const LEAST_RISE: f64 = 2.0;

/// In metres: levels that are closer differ by little more than the thermometer's last digit.
const THINNEST_LAYER: f64 = 25.0;

/// In metres: the lowest lid, and the highest at which a layer starts that bears on a cloud.
const LOWEST_LID: f64 = 50.0;
const HIGHEST_LID: f64 = 5000.0;

/// The heights at which the wind is taken for a mean.
const WIND_SAMPLES: usize = 17;

/// A sounding, seen from the ground.
#[derive(Clone, Copy)]
pub struct LowerAir<'a> {
    pub(super) sounding: &'a Sounding,
    pub(super) ground: Length,
    /// The standard deviation of each component of its wind.
    pub wind_error: Speed,
}

impl LowerAir<'_> {
    pub fn has_temperatures(&self) -> bool {
        self.sounding.potential_temperatures.len() > 1
    }

    /// The base of the lowest inversion. One that stands on the ground has no base to speak of, so
    /// its lid is where it has risen by 2 K.
    pub fn lid(&self) -> Option<Length> {
        let mut levels: Vec<(f64, f64)> = self.sounding.potential_temperatures.clone();
        levels.iter_mut().for_each(|level| level.0 -= self.ground.si());
        // Of the levels below the site, only the last bounds a layer above it.
        levels.drain(..levels.partition_point(|level| level.0 <= 0.0).saturating_sub(1));
        levels.dedup_by(|next, kept| next.0 - kept.0 < THINNEST_LAYER);
        let is_stable = |low: &(f64, f64), high: &(f64, f64)| {
            high.1 - low.1 >= LEAST_GRADIENT * (high.0 - low.0)
        };
        let is_lid = |layer: &&[(f64, f64)]| layer[layer.len() - 1].1 - layer[0].1 > LEAST_RISE;
        let layer = levels.chunk_by(is_stable).find(is_lid)?;
        let (base, at_base) = layer[0];
        if base >= LOWEST_LID {
            return (base <= HIGHEST_LID).then_some(Length::from_si(base));
        }
        let by_temperature: Vec<(f64, f64)> =
            layer.iter().map(|(height, kelvin)| (*kelvin, *height)).collect();
        Some(Length::from_si(interpolate(&by_temperature, at_base + LEAST_RISE).max(LOWEST_LID)))
    }

    /// The mean gradient from the ground up to `height`, if it has temperatures that high.
    pub fn gradient_below(&self, height: Length) -> Option<ThermalGradient> {
        let levels = &self.sounding.potential_temperatures;
        let bottom = self.ground.si().max(levels.first()?.0);
        let top = (self.ground + height).si().max(bottom + THINNEST_LAYER);
        let rise = interpolate(levels, top) - interpolate(levels, bottom);
        (top <= levels.last()?.0).then(|| ThermalGradient::from_si(rise / (top - bottom)))
    }

    /// The mean of the wind, as a vector, between two heights.
    pub fn mean_wind(&self, [bottom, top]: [Length; 2]) -> Wind {
        let heights = linspace(bottom.si().max(0.0), top.si(), WIND_SAMPLES);
        let winds =
            heights.map(|height| self.sounding.components(self.ground + Length::from_si(height)));
        wind_of(winds.fold(Vec2::ZERO, |sum, wind| sum + wind) / WIND_SAMPLES as f64)
    }
}
