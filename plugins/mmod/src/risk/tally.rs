//! Expected penetrations with their errors, and the chance of surviving them.

use std::ops::AddAssign;

use standoff_core::units::Probability;
use statrs::function::gamma::{gamma_lr, gamma_ur};

/// A stated error is this many standard errors, which covers about 98 % of runs.
const COVERAGE: f64 = 3.0;

/// The penetrations of some surface by one threat.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// Over the whole mission.
    pub expected: f64,
    /// Of `expected`, from sampling.
    pub variance: f64,
    /// A bound on the error of `expected` from interpolation, which does not average out.
    pub bias: f64,
    /// The part of `expected` from particles smaller than the spectrum covers.
    pub too_small: f64,
    /// And from larger ones.
    pub too_large: f64,
    /// Up to each of the times that were asked for.
    pub history: Vec<f64>,
}

impl Tally {
    pub fn error(&self) -> f64 {
        COVERAGE * self.variance.sqrt() + self.bias
    }

    /// For `count` identical copies, whose errors are identical too.
    pub fn times(&self, count: f64) -> Self {
        Self {
            expected: self.expected * count,
            variance: self.variance * count * count,
            bias: self.bias * count,
            too_small: self.too_small * count,
            too_large: self.too_large * count,
            history: self.history.iter().map(|expected| expected * count).collect(),
        }
    }

    pub fn sum<'a>(tallies: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut sum = Self::default();
        tallies.into_iter().for_each(|tally| sum += tally);
        sum
    }
}

impl AddAssign<&Self> for Tally {
    fn add_assign(&mut self, other: &Self) {
        self.expected += other.expected;
        self.variance += other.variance;
        self.bias += other.bias;
        self.too_small += other.too_small;
        self.too_large += other.too_large;
        self.history.resize(self.history.len().max(other.history.len()), 0.0);
        self.history.iter_mut().zip(&other.history).for_each(|(sum, more)| *sum += more);
    }
}

/// A chance of survival, held as its logarithm so that one close to 1 keeps its digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Survival(f64);

impl Survival {
    /// The Poisson chance of at most `tolerated` when `expected` are.
    pub fn of(expected: f64, tolerated: u32) -> Self {
        if tolerated == 0 || expected <= 0.0 || expected.is_infinite() {
            return Self(-expected);
        }
        let shape = f64::from(tolerated) + 1.0;
        match gamma_lr(shape, expected) {
            failure @ ..0.5 => Self((-failure).ln_1p()),
            _ => Self(gamma_ur(shape, expected).ln()),
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    /// Of all of `count` independent copies.
    pub fn copies(self, count: u32) -> Self {
        Self(self.0 * f64::from(count))
    }

    pub fn chance(self) -> Probability {
        Probability::from_si(self.0.exp())
    }

    /// One less the chance.
    pub fn risk(self) -> Probability {
        Probability::from_si(0.0 - self.0.exp_m1())
    }
}

impl std::iter::Product for Survival {
    fn product<I: Iterator<Item = Self>>(chances: I) -> Self {
        chances.fold(Self::default(), Self::and)
    }
}
