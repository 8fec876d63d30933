//! The whole numbers that come nearest to a dimension (section 2.1.3 of the study).

/// The most pieces in a generator.
pub const MAX_GENERATOR: u32 = 10_000;
/// The largest ratio that is tried.
pub const MAX_RATIO: u32 = 10_000;

/// `pieces` copies, each `ratio` times smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Division {
    pub ratio: u32,
    pub pieces: u32,
}

impl Division {
    /// N = round(r^D), unless that is too many.
    pub fn at_ratio(dimension: f64, ratio: u32) -> Option<Self> {
        let pieces = f64::from(ratio).powf(dimension).round();
        (pieces <= f64::from(MAX_GENERATOR)).then_some(Self { ratio, pieces: pieces as u32 })
    }

    /// The one of least ratio whose error is within `tolerance`.
    pub fn simplest(dimension: f64, tolerance: f64) -> Option<Self> {
        let mut divisions = (2..=MAX_RATIO).map_while(|ratio| Self::at_ratio(dimension, ratio));
        divisions.find(|division| {
            is_within(
                ratio_error(dimension, division.ratio.into(), division.pieces.into()),
                tolerance,
            )
        })
    }
}

/// |N^(1/D) - r| / r.
pub fn ratio_error(dimension: f64, ratio: f64, pieces: f64) -> f64 {
    (pieces.powf(dimension.recip()) - ratio).abs() / ratio
}

/// An exact division passes a tolerance of zero, whatever the rounding of its root.
pub fn is_within(error: f64, tolerance: f64) -> bool {
    error <= tolerance + 1e-12
}
