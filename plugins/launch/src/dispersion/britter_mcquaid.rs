//! How far a heavy gas reaches: the curves of Britter and McQuaid 1988, "Workbook on the dispersion
//! of dense gases", as straight pieces from CCPS 1999.

use standoff_core::numerics::interpolate;
use standoff_core::units::{Acceleration, Length, METRE, Speed, Volume};

standoff_core::measure!(
    /// Volume per unit of time.
    VolumeRate, "m^3/s", [0, 3, -1, 0, 0, 0]
);

/// The fractions by volume that have a curve.
const FRACTIONS: [f64; 6] = [0.1, 0.05, 0.02, 0.01, 0.005, LAST_FRACTION];

/// Below this fraction the gas is taken as passive.
pub const LAST_FRACTION: f64 = 0.002;

/// For each fraction, pieces of log10(x / length) against alpha: the alpha at which each ends, its
/// slope and its intercept.
type Curves = [&'static [[f64; 3]]; 6];

const PLUME: Curves = [
    &[[-0.55, 0.0, 1.75], [-0.14, 0.24, 1.88], [1.0, -0.5, 1.78]],
    &[[-0.68, 0.0, 1.92], [-0.29, 0.36, 2.16], [-0.18, 0.0, 2.06], [1.0, -0.56, 1.96]],
    &[[-0.69, 0.0, 2.08], [-0.31, 0.45, 2.39], [-0.16, 0.0, 2.25], [1.0, -0.54, 2.16]],
    &[[-0.7, 0.0, 2.25], [-0.29, 0.49, 2.59], [-0.2, 0.0, 2.45], [1.0, -0.52, 2.35]],
    &[[-0.67, 0.0, 2.4], [-0.28, 0.59, 2.8], [-0.15, 0.0, 2.63], [1.0, -0.48, 2.56]],
    &[[-0.69, 0.0, 2.6], [-0.25, 0.39, 2.87], [-0.13, 0.0, 2.77], [1.0, -0.5, 2.71]],
];

const PUFF: Curves = [
    &[[-0.44, 0.0, 0.7], [0.43, 0.26, 0.81], [1.0, 0.0, 0.93]],
    &[[-0.56, 0.0, 0.85], [0.31, 0.26, 1.0], [1.0, -0.12, 1.12]],
    &[[-0.66, 0.0, 0.95], [0.32, 0.36, 1.19], [1.0, -0.26, 1.38]],
    &[[-0.71, 0.0, 1.15], [0.37, 0.34, 1.39], [1.0, -0.38, 1.66]],
    &[[-0.52, 0.0, 1.48], [0.24, 0.26, 1.62], [1.0, -0.3, 1.75]],
    &[[0.27, 0.0, 1.83], [1.0, -0.32, 1.92]],
];

/// The fraction of one release by distance.
#[derive(Clone, Debug)]
pub struct Decay {
    length: Length,
    /// The a of the fraction a / (a + (x / length)^2), which holds nearer than the first curve.
    near_factor: f64,
    /// The logarithm of each fraction by that of x / length.
    points: [(f64, f64); 6],
}

impl Decay {
    /// For a steady `flow` of gas with a `reduced_gravity`, in the `wind` at 10 m.
    pub fn of_plume(reduced_gravity: Acceleration, flow: VolumeRate, wind: Speed) -> Self {
        let alpha = 0.2 * (reduced_gravity.si().powi(2) * flow.si() / wind.si().powi(5)).log10();
        Self::new(&PLUME, alpha, (flow.si() / wind.si()).sqrt() * METRE, 306.0)
    }

    /// For a `volume` that is released at once.
    pub fn of_puff(reduced_gravity: Acceleration, volume: Volume, wind: Speed) -> Self {
        let length = volume.si().cbrt() * METRE;
        let alpha = 0.5 * ((reduced_gravity * length) / (wind * wind)).log10();
        Self::new(&PUFF, alpha, length, 3.24)
    }

    fn new(curves: &Curves, alpha: f64, length: Length, near_factor: f64) -> Self {
        // With no mass it is minus infinity, which a slope of 0 would turn into NaN.
        let alpha = alpha.clamp(f64::MIN, 1.0);
        let point = |index: usize| {
            let pieces = curves[index];
            let [_, slope, intercept] = pieces[pieces.partition_point(|piece| piece[0] < alpha)];
            ((slope * alpha + intercept) * std::f64::consts::LN_10, FRACTIONS[index].ln())
        };
        Self { length, near_factor, points: std::array::from_fn(point) }
    }

    /// The distance of the last curve.
    pub fn end(&self) -> Length {
        self.length * self.points[5].0.exp()
    }

    /// The fraction by volume on the axis, up to [`Self::end`].
    pub fn fraction(&self, downwind: Length) -> f64 {
        let scaled = (downwind / self.length).max(f64::MIN_POSITIVE);
        if scaled.ln() < self.points[0].0 {
            return (self.near_factor / (self.near_factor + scaled * scaled)).max(FRACTIONS[0]);
        }
        interpolate(&self.points, scaled.ln()).exp()
    }
}
