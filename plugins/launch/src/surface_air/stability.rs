//! Pasquill stability classes, and how the wind rises with height in them.

use standoff_core::choice;
use standoff_core::schema::Choice;
use standoff_core::units::{Length, METRE_PER_SECOND, Speed};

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

impl Stability {
    /// The next class that mixes less, if there is one.
    pub fn more_stable(self) -> Option<Self> {
        Self::ALL.get(self as usize + 1).copied()
    }

    /// The next that mixes more.
    pub fn less_stable(self) -> Option<Self> {
        Some(Self::ALL[(self as usize).checked_sub(1)?])
    }

    /// What the wind at `height` is proportional to: the logarithmic law with Businger and Dyer's
    /// correction, for the Obukhov length that ALOHA gives each class.
    pub fn wind_profile(self, height: Length, roughness: Length) -> f64 {
        let over_obukhov =
            |factor: f64, power: f64| height.si() / (factor * roughness.si().powf(power));
        let scaled_height = match self {
            Self::A => over_obukhov(-11.4, 0.10),
            Self::B => over_obukhov(-26.0, 0.17),
            Self::C => over_obukhov(-123.0, 0.30),
            Self::D => 0.0,
            Self::E => over_obukhov(123.0, 0.30),
            Self::F => over_obukhov(26.0, 0.17),
        };
        let correction = if scaled_height >= 0.0 {
            -4.7 * scaled_height
        } else {
            let k = (1.0 - 15.0 * scaled_height).powf(0.25);
            2.0 * 1_f64.midpoint(k).ln() + 1_f64.midpoint(k * k).ln() - 2.0 * k.atan()
                + std::f64::consts::FRAC_PI_2
        };
        (height / roughness).ln_1p() - correction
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
