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
    /// Up to each repair.
    pub at_repairs: Vec<f64>,
    /// `expected` by class of particle, while it is of one population.
    pub by_class: Vec<f64>,
}

impl Tally {
    pub fn error(&self) -> f64 {
        COVERAGE * self.variance.sqrt() + self.bias
    }

    /// For `count` identical copies, whose errors are identical too.
    pub fn times(&self, count: f64) -> Self {
        let scaled = |all: &[f64]| all.iter().map(|expected| expected * count).collect();
        Self {
            expected: self.expected * count,
            variance: self.variance * count * count,
            bias: self.bias * count,
            too_small: self.too_small * count,
            too_large: self.too_large * count,
            history: scaled(&self.history),
            at_repairs: scaled(&self.at_repairs),
            by_class: scaled(&self.by_class),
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
        add_each(&mut self.history, &other.history);
        add_each(&mut self.at_repairs, &other.at_repairs);
        add_each(&mut self.by_class, &other.by_class);
    }
}

/// Adds `more` to `sums`, which grows if it is shorter.
pub fn add_each(sums: &mut Vec<f64>, more: &[f64]) {
    sums.resize(sums.len().max(more.len()), 0.0);
    sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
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

    /// The same if the count starts again at each repair, by which so many were expected `at_repairs`.
    pub fn with_repairs(expected: f64, at_repairs: &[f64], tolerated: u32) -> Self {
        let mut before = 0.0;
        let stretch = |so_far: &f64| {
            let until = so_far.min(expected);
            Self::of(until - std::mem::replace(&mut before, until), tolerated)
        };
        at_repairs.iter().chain([&expected]).map(stretch).product()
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
