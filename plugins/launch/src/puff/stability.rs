//! Pasquill stability classes, and the width and height of a puff at each distance in them.

use standoff_core::choice;
use standoff_core::units::{Length, METRE, METRE_PER_SECOND, Speed};

choice! {
    /// A Pasquill stability class.
    pub enum Stability {
        /// Very unstable: strong sun and light wind.
        A = "A",
        /// Unstable.
        B = "B",
        /// Slightly unstable.
        C = "C",
        /// Neutral: overcast, or a strong wind.
        D = "D",
        /// Slightly stable.
        E = "E",
        /// Stable: a clear night and light wind.
        F = "F",
    }
}

/// The distances over which the fits hold.
pub const FITTED: [Length; 2] = [Length::from_si(100.0), Length::from_si(10_000.0)];

impl Stability {
    /// The standard deviation along and across the wind, `downwind` of the release.
    /// CCPS 1999 puff fits, in metres; see [`FITTED`].
    pub fn horizontal_sigma(self, downwind: Length) -> Length {
        let (factor, power) = match self {
            Self::A => (0.18, 0.92),
            Self::B => (0.14, 0.92),
            Self::C => (0.10, 0.92),
            Self::D => (0.06, 0.92),
            Self::E => (0.04, 0.92),
            Self::F => (0.02, 0.89),
        };
        factor * downwind.to(METRE).powf(power) * METRE
    }

    /// The vertical standard deviation, from the same fits.
    pub fn vertical_sigma(self, downwind: Length) -> Length {
        let (factor, power) = match self {
            Self::A => (0.60, 0.75),
            Self::B => (0.53, 0.73),
            Self::C => (0.34, 0.71),
            Self::D => (0.15, 0.70),
            Self::E => (0.10, 0.65),
            Self::F => (0.05, 0.61),
        };
        factor * downwind.to(METRE).powf(power) * METRE
    }

    /// The classes that Pasquill's table allows at a surface wind, by day or night. A speed on the
    /// edge of two rows has the classes of both.
    pub fn possible_at(speed: Speed) -> &'static [Self] {
        match speed.to(METRE_PER_SECOND) {
            ..=3.0 => &[Self::A, Self::B, Self::C, Self::D, Self::E, Self::F],
            ..=5.0 => &[Self::B, Self::C, Self::D, Self::E],
            _ => &[Self::C, Self::D],
        }
    }
}
