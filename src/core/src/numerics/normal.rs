//! The standard normal distribution, with relative accuracy in its tails.

use statrs::consts::SQRT_2PI;
use statrs::distribution::{ContinuousCDF, Normal};

/// The density at `z`.
pub fn density(z: f64) -> f64 {
    (-0.5 * z * z).exp() / SQRT_2PI
}

/// The probability above `z`. Unlike `1 - cdf`, it is not zero at nine sigma.
pub fn above(z: f64) -> f64 {
    Normal::standard().sf(z)
}

/// The probability between `low` and `high`, taken from whichever tail is nearer.
pub fn between(low: f64, high: f64) -> f64 {
    if low + high > 0.0 { above(low) - above(high) } else { above(-high) - above(-low) }
}
