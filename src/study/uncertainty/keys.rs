//! The keys of the `[uncertainty]` table.

use standoff_core::files::InputFile;
use standoff_core::schema::Declaration;
use standoff_core::units::Quantity;
use standoff_core::{Param, choice, declare};

pub const UNCERTAINTY: &str = "uncertainty";

choice! {
    /// The family of a distribution.
    pub enum Family {
        /// Evenly from `min` to `max`.
        Uniform = "uniform",
        /// About `mean` with `sigma`; cut at `min` and `max` if they are given.
        Normal = "normal",
        /// About `median`, with one sigma being a `factor`; cut likewise.
        LogNormal = "lognormal",
        /// From `min` up to a peak at `mode` and down to `max`.
        Triangular = "triangular",
        /// From `min` to `max`, with each ratio as likely as any other.
        LogUniform = "log-uniform",
        /// Another spelling of `log-uniform`.
        LogUniformInOneWord = "loguniform",
        /// One of `values`, in proportion to `weights`.
        Discrete = "discrete",
        /// One of some observations: `values`, or a `column` of a `file`.
        Empirical = "empirical",
    }
}

pub const FAMILY: Param<Family> =
    Param::new("uncertainty.*.distribution", "The distribution of the key that NAME is, in quotes");
pub const MIN: Param<Quantity> = Param::new("uncertainty.*.min", "The least value").optional();
pub const MAX: Param<Quantity> = Param::new("uncertainty.*.max", "The greatest value").optional();
pub const MODE: Param<Quantity> =
    Param::new("uncertainty.*.mode", "The likeliest value of a triangular distribution");
pub const MEAN: Param<Quantity> =
    Param::new("uncertainty.*.mean", "The mean of a normal distribution");
pub const SIGMA: Param<Quantity> =
    Param::new("uncertainty.*.sigma", "The standard deviation of a normal distribution");
pub const MEDIAN: Param<Quantity> =
    Param::new("uncertainty.*.median", "The median of a lognormal distribution");
pub const FACTOR: Param<f64> = Param::new(
    "uncertainty.*.factor",
    "The geometric standard deviation of a lognormal distribution",
)
.above("1");

pub const VALUES: Param<Vec<String>> = Param::new(
    "uncertainty.*.values",
    "What a discrete or an empirical distribution draws from: quantities, or names for a choice",
);
pub const WEIGHTS: Param<Vec<f64>> =
    Param::new("uncertainty.*.weights", "How likely each of `values` is; without them, all alike")
        .at_least("0")
        .at_most("1e100")
        .optional();
pub const FILE: Param<InputFile> =
    Param::new("uncertainty.*.file", "A table of observations, in place of `values`").optional();
pub const COLUMN: Param<String> = Param::new("uncertainty.*.column", "The column of that table");
pub const PARTNERS: Param<Vec<String>> = Param::new(
    "uncertainty.*.correlated_with",
    "Another uncertain key that this one moves with, or several",
)
.optional();
pub const CORRELATIONS: Param<Vec<f64>> =
    Param::new("uncertainty.*.correlation", "Spearman's rank correlation with each of those")
        .at_least("-1")
        .at_most("1");

pub fn declarations() -> Vec<Declaration> {
    declare![
        FAMILY,
        MIN,
        MAX,
        MODE,
        MEAN,
        SIGMA,
        MEDIAN,
        FACTOR,
        VALUES,
        WEIGHTS,
        FILE,
        COLUMN,
        PARTNERS,
        CORRELATIONS
    ]
}
