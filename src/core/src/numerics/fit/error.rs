//! Why data cannot be fitted.

use std::fmt;

use super::{MAX_SEGMENTS, MAX_VARIABLES};
use crate::{Problem, Problems};

/// One of the lists of numbers given to a fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    /// A variable, counted from 0.
    X(usize),
    /// The values to be fitted.
    Y,
}

impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::X(0) => f.write_str("x"),
            Self::X(index) => write!(f, "x{}", index + 1),
            Self::Y => f.write_str("y"),
        }
    }
}

/// Why data cannot be fitted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum FitError {
    /// A series has `values` numbers where y has `points`.
    UnequalLengths { series: Series, values: usize, points: usize },
    /// The `value` at `index` (from 0) has no finite logarithm.
    NotPositive { series: Series, index: usize, value: f64 },
    /// Too few points to fix the law and leave one over to judge it by.
    TooFewPoints { points: usize, needed: usize },
    /// A variable has one value throughout.
    Constant(Series),
    /// A variable is itself a power law of those before it.
    Dependent(Series),
    /// The data can support at `most` this many segments.
    TooManySegments { segments: usize, most: usize },
    /// The number of segments is not from 1 to [`MAX_SEGMENTS`].
    Segments(usize),
    /// The number of variables is not from 1 to [`MAX_VARIABLES`].
    Variables(usize),
}

impl FitError {
    /// The cause and the fix, with each series called what `name` calls it.
    pub fn explain(self, name: impl Fn(Series) -> String) -> Problem {
        let (cause, fix) = match self {
            Self::UnequalLengths { series, values, points } => (
                format!(
                    "{} has {values} values and {} has {points}",
                    name(series),
                    name(Series::Y)
                ),
                "give one of each for every point".into(),
            ),
            Self::NotPositive { series, index, value } => (
                format!("{} is {value} at point {}", name(series), index + 1),
                "a power law is fitted on logarithms, so every value must be finite and above 0"
                    .into(),
            ),
            Self::TooFewPoints { points, needed } => (
                format!("this fit needs at least {needed} points, and has {points}"),
                "give more points than the law has coefficients and exponents".into(),
            ),
            Self::Constant(series) => (
                format!("{} is the same at every point, so it has no exponent", name(series)),
                "give points at different values, or leave this variable out".into(),
            ),
            Self::Dependent(series) => (
                format!("{} is a power law of the variables before it", name(series)),
                "their exponents cannot be told apart: leave one out".into(),
            ),
            Self::TooManySegments { segments, most } => (
                format!("there are too few different points for {segments} segments"),
                format!("each needs two, with one point to spare: use at most {most}"),
            ),
            Self::Segments(count) => {
                (format!("cannot fit {count} segments"), format!("use 1 to {MAX_SEGMENTS}"))
            }
            Self::Variables(count) => {
                (format!("cannot fit {count} variables"), format!("use 1 to {MAX_VARIABLES}"))
            }
        };
        Problem::new(cause).help(fix)
    }
}

impl From<FitError> for Problem {
    fn from(error: FitError) -> Self {
        error.explain(|series| series.to_string())
    }
}

impl From<FitError> for Problems {
    fn from(error: FitError) -> Self {
        Problem::from(error).into()
    }
}

impl fmt::Display for FitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Problem::from(*self).fmt(f)
    }
}

impl std::error::Error for FitError {}
