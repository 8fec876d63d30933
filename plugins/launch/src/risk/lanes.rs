//! The exponential and the normal tail, in forms that a compiler turns into vector instructions.
//!
//! They have no branch, table or fused multiply-add, so every processor gives the same bits.

use std::f64::consts::{LN_2, LOG2_E};

/// How many values are computed at once.
pub const LANES: usize = 8;

/// One value for each lane.
pub type Lanes = [f64; LANES];

/// Runs `work` with the widest vector instructions that this processor has. Only what is inlined
/// into it gains from them.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// 1/n!
const TAYLOR: [f64; 12] = {
    let (mut terms, mut n) = ([1.0; 12], 1);
    while n < terms.len() {
        terms[n] = terms[n - 1] / n as f64;
        n += 1;
    }
    terms
};

/// exp(-`square` / 2), from `TERMS` of the series: 8 give 8 digits and 12 give 13. It levels out at
/// 1e-100, so that products of three stay clear of the slow subnormal numbers.
#[inline(always)]
pub fn bell<const TERMS: usize>(square: f64) -> f64 {
    // Adding this rounds to a whole number and leaves it in the lowest bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let power = -0.5 * if square < 460.0 { square } else { 460.0 };
    let rounded = power * LOG2_E + ROUNDER;
    let rest = power - (rounded - ROUNDER) * LN_2;
    let mut series = TAYLOR[TERMS - 1];
    for n in (0..TERMS - 1).rev() {
        series = series * rest + TAYLOR[n];
    }
    f64::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 52))
}

/// The normal probability beyond `z`, which is not negative, to 3 parts in 1e8 as far as z = 20.
#[inline(always)]
fn tail(z: f64) -> f64 {
    // A least-squares fit of the tail over (t exp(-z^2 / 2)), in powers of t = 4 / (4 + z).
    const FIT: [f64; 10] = [
        0.099_735_477_111_7,
        0.099_740_534_770_3,
        0.093_399_789_519_3,
        0.082_132_037_146_5,
        0.056_620_683_606,
        0.069_953_960_853,
        -0.041_833_456_490_1,
        0.105_346_879_44,
        -0.086_018_144_494_9,
        0.020_922_249_349_5,
    ];
    let t = 4.0 / (4.0 + z);
    let mut fit = FIT[9];
    for n in (0..9).rev() {
        fit = fit * t + FIT[n];
    }
    t * fit * bell::<8>(z * z)
}

/// The normal probability between `low` and `high`, with relative accuracy in both tails.
#[inline(always)]
pub fn between(low: f64, high: f64) -> f64 {
    let (below, above) = (tail(low.abs()), tail(high.abs()));
    if low * high < 0.0 { 1.0 - below - above } else { (below - above).abs() }
}

/// The widest interval for [`across`].
pub const NARROW: f64 = 0.1;

/// The normal probability in a narrow interval, where [`between`] would lose digits.
#[inline(always)]
pub fn across(middle: f64, width: f64) -> f64 {
    let square = middle * middle;
    width * PEAK * bell::<8>(square) * (1.0 + (square - 1.0) * width * width / 24.0)
}

/// The normal density at its centre.
pub const PEAK: f64 = 0.398_942_280_401_432_7;

#[cfg(test)]
mod tests {
    use standoff_core::numerics::{linspace, normal};

    use super::*;

    #[test]
    fn the_bell_is_the_exponential() {
        for square in linspace(0.0, 400.0, 5001) {
            assert!((bell::<12>(square) / (-square / 2.0).exp() - 1.0).abs() < 1e-13, "{square}");
        }
    }

    #[test]
    fn intervals_keep_their_digits_in_both_tails() {
        for low in linspace(-15.0, 15.0, 1201) {
            let error = |ours: f64, width: f64| ours / normal::between(low, low + width) - 1.0;
            assert!(error(between(low, low + NARROW), NARROW).abs() < 1e-6, "{low}");
            assert!(error(between(low, low + 4.0), 4.0).abs() < 1e-6, "{low}");
            assert!(error(across(low + 0.005, 0.01), 0.01).abs() < 1e-6, "{low}");
        }
    }
}
