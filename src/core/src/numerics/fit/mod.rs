//! Power laws fitted by least squares on logarithms.
//!
//! A power law is a straight line in logarithms, so every ratio of fit to data weighs the same,
//! whether the value is large or small. Intervals and p-values assume that those ratios are
//! independent and log-normal with one spread.
//!
//! ```
//! use standoff_core::numerics::fit::{PiecewiseFit, PowerLawFit};
//!
//! let x = [1.0, 2.0, 4.0, 8.0, 16.0];
//! let single = PowerLawFit::new(&[&x], &x.map(|x| 3.0 / (x * x)))?;
//! assert!((single.law.exponents[0].value() + 2.0).abs() < 1e-12);
//!
//! let bent = PiecewiseFit::new(&x, &x.map(|x| x.min(3.0)), 2)?;
//! assert!((bent.pieces[0].to - 3.0).abs() < 1e-9);
//! # Ok::<(), standoff_core::numerics::fit::FitError>(())
//! ```

mod breaks;
mod error;
mod piecewise;
mod regression;
mod statistics;
#[cfg(test)]
mod tests;

pub use error::{FitError, Series};
pub use piecewise::{MAX_SEGMENTS, Piece, PiecewiseFit};
pub use regression::{MAX_VARIABLES, PowerLawFit};
pub use statistics::{Estimate, Quality};

/// y = a x1^b1 x2^b2 ..., in whatever units the fitted numbers had.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PowerLaw {
    /// ln a. A steep law far from x = 1 has an `a` too large or small for a number to hold.
    pub ln_coefficient: Estimate,
    /// b, for each variable in order.
    pub exponents: Vec<Estimate>,
}

impl PowerLaw {
    /// a: the value where every variable is 1.
    pub fn coefficient(&self) -> f64 {
        self.ln_coefficient.value().exp()
    }

    /// The confidence interval of a, at a `level` such as 0.95.
    pub fn coefficient_interval(&self, level: f64) -> (f64, f64) {
        let (low, high) = self.ln_coefficient.interval(level);
        (low.exp(), high.exp())
    }

    /// The value at `x`, which holds a positive number for each variable.
    pub fn at(&self, x: &[f64]) -> f64 {
        debug_assert_eq!(x.len(), self.exponents.len());
        let terms = self.exponents.iter().zip(x).map(|(exponent, x)| exponent.value() * x.ln());
        (self.ln_coefficient.value() + terms.sum::<f64>()).exp()
    }
}

/// Two logarithms closer than this are one value: the difference is rounding, not information.
const SAME_LOGARITHM: f64 = 1e-10;

fn logarithms(series: Series, values: &[f64], points: usize) -> Result<Vec<f64>, FitError> {
    if values.len() != points {
        return Err(FitError::UnequalLengths { series, values: values.len(), points });
    }
    match values.iter().position(|value| !(value.is_finite() && *value > 0.0)) {
        Some(index) => Err(FitError::NotPositive { series, index, value: values[index] }),
        None => Ok(values.iter().map(|value| value.ln()).collect()),
    }
}

fn mean(values: &[f64]) -> f64 {
    // Summing differences gives equal values back exactly, so that they show no spread.
    values[0] + values.iter().map(|value| value - values[0]).sum::<f64>() / values.len() as f64
}

fn is_constant(logarithms: &[f64]) -> bool {
    logarithms.iter().all(|value| (value - logarithms[0]).abs() <= SAME_LOGARITHM)
}
