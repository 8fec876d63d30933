//! Goodness of fit, and the confidence intervals of a regression.

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::function::beta::beta_reg;

use super::{is_constant, mean};

/// A fitted number, with its uncertainty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    value: f64,
    standard_error: f64,
    degrees_of_freedom: usize,
}

impl Estimate {
    /// An estimate whose variance is `leverage` times that of one point.
    pub(super) fn new(value: f64, leverage: f64, quality: &Quality) -> Self {
        Self {
            value,
            standard_error: quality.scatter * leverage.sqrt(),
            degrees_of_freedom: quality.degrees_of_freedom,
        }
    }

    /// The best value.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Its standard error.
    pub fn standard_error(&self) -> f64 {
        self.standard_error
    }

    /// The two-sided confidence interval by Student's t, at a `level` such as 0.95. A level of 1
    /// or more, or NaN, gives the whole line.
    pub fn interval(&self, level: f64) -> (f64, f64) {
        let reach = match StudentsT::new(0.0, 1.0, self.degrees_of_freedom as f64) {
            Ok(t) if level < 1.0 => t.inverse_cdf(0.5 + level.max(0.0) / 2.0) * self.standard_error,
            _ => f64::INFINITY,
        };
        (self.value - reach, self.value + reach)
    }
}

/// How well a law follows its data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quality {
    /// The number of points fitted.
    pub points: usize,
    /// The points less the fitted numbers, breaks included. At least 1.
    pub degrees_of_freedom: usize,
    /// |R| between the logarithms of fit and data. It is 0 if y is constant.
    pub correlation: f64,
    /// The chance of so large an R if y did not depend on x, by the F test. Breaks are not linear
    /// parameters, so it is approximate for a piecewise law.
    pub p_value: f64,
    /// The standard deviation of ln(data / fit).
    pub scatter: f64,
    /// The largest factor between fit and data, whichever is above: 1 for a perfect fit.
    pub worst_ratio: f64,
    /// The index of the point where that is.
    pub worst_point: usize,
}

impl Quality {
    /// From ln y and ln(data / fit) at each point, for a law of so many fitted `parameters`.
    pub(super) fn new(ln_y: &[f64], residuals: &[f64], parameters: usize) -> Self {
        let centre = mean(ln_y);
        let total: f64 = ln_y.iter().map(|y| (y - centre).powi(2)).sum();
        let left: f64 = residuals.iter().map(|residual| residual * residual).sum();
        let unexplained = if is_constant(ln_y) { 1.0 } else { (left / total).min(1.0) };
        let degrees_of_freedom = ln_y.len() - parameters;
        let (worst_point, worst) = (residuals.iter().map(|residual| residual.abs()).enumerate())
            .fold((0, 0.0), |worst, next| if next.1 > worst.1 { next } else { worst });
        let spare = degrees_of_freedom as f64;
        let slopes = (parameters - 1) as f64;
        Self {
            points: ln_y.len(),
            degrees_of_freedom,
            correlation: (1.0 - unexplained).sqrt(),
            // The upper tail of F, in the form that stays finite for a perfect fit.
            p_value: beta_reg(spare / 2.0, slopes / 2.0, unexplained),
            scatter: (left / spare).sqrt(),
            worst_ratio: worst.exp(),
            worst_point,
        }
    }
}
