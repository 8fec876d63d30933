//! A flux, with what is known of how it grows and where it is extrapolated.

use std::ops::{Add, Mul};

use standoff_core::units::{Flux, Time};

/// A tumbling plate gets a quarter of the flux through a sphere's cross-section.
pub const PLATE_PER_SPHERE: f64 = 0.25;

/// A flux in SI, in two terms that may grow differently with time, and the parts of it that rest
/// on sizes where the spectrum is not known.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rate {
    pub terms: [f64; 2],
    pub too_small: f64,
    pub too_large: f64,
}

impl Rate {
    pub fn steady(flux: Flux) -> Self {
        Self { terms: [flux.si(), 0.0], ..Self::default() }
    }

    /// The flux before any growth.
    pub fn base(self) -> f64 {
        self.terms[0] + self.terms[1]
    }

    /// The impacts over an `exposure` from [`Population::exposure`](super::Population::exposure).
    pub fn over(self, exposure: [Time; 2]) -> f64 {
        self.terms[0] * exposure[0].si() + self.terms[1] * exposure[1].si()
    }

    /// Its particles that are not also in `larger`.
    pub fn without(self, larger: Self) -> Self {
        if self.base() <= larger.base() {
            return Self::default();
        }
        // The two terms grow differently with time, so each is taken from its own. One of them may
        // rise with size while their sum falls, and its difference is then negative.
        let terms = [0, 1].map(|term| self.terms[term] - larger.terms[term]);
        Self { terms, ..self * (1.0 - larger.base() / self.base()) }
    }
}

impl Add for Rate {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            terms: [self.terms[0] + other.terms[0], self.terms[1] + other.terms[1]],
            too_small: self.too_small + other.too_small,
            too_large: self.too_large + other.too_large,
        }
    }
}

impl Mul<f64> for Rate {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self {
            terms: self.terms.map(|term| term * factor),
            too_small: self.too_small * factor,
            too_large: self.too_large * factor,
        }
    }
}
