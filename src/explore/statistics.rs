//! Estimates from independent samples, each with its 95 % confidence interval.

use statrs::distribution::{Beta, Binomial, ContinuousCDF, DiscreteCDF};
use statrs::statistics::Statistics;

/// The probability outside an interval on each side, and the normal deviate that leaves it.
const TAIL: f64 = 0.025;
const DEVIATE: f64 = 1.959_963_984_540_054;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    /// Nothing on a side that so few samples cannot bound.
    pub low: Option<f64>,
    pub high: Option<f64>,
}

/// The chance of something seen `hits` times in `count`, by Clopper and Pearson's exact interval.
/// Seeing it never does not make it impossible: the upper end is then about 3.7 / `count`.
pub fn proportion(hits: usize, count: usize) -> Estimate {
    let (hits, misses) = (hits as f64, (count - hits) as f64);
    let quantile = |a: f64, b: f64, level: f64| {
        let beta = Beta::new(a, b).ok()?;
        Some(standoff_core::numerics::bisect(0.0, 1.0, |x| beta.cdf(x) < level))
    };
    Estimate {
        value: hits / count as f64,
        low: Some(quantile(hits, misses + 1.0, TAIL).unwrap_or(0.0)),
        high: Some(quantile(hits + 1.0, misses, 1.0 - TAIL).unwrap_or(1.0)),
    }
}

/// A quantile of `sorted`, between the order statistics that hold it whatever the distribution.
pub fn quantile(sorted: &[f64], probability: f64) -> Estimate {
    let at = probability * (sorted.len() - 1) as f64;
    let below = sorted[at.floor() as usize];
    let above = sorted[at.ceil() as usize];
    let rank = |level: f64| {
        let below = Binomial::new(probability, sorted.len() as u64).ok()?;
        Some(
            standoff_core::numerics::bisect(sorted.len() as f64 + 0.5, -0.5, |k| {
                k >= 0.0 && below.cdf(k as u64) >= level
            })
            .round() as usize,
        )
    };
    Estimate {
        value: below + (above - below) * at.fract(),
        low: rank(TAIL).and_then(|rank| sorted.get(rank.checked_sub(1)?)).copied(),
        high: rank(1.0 - TAIL).and_then(|rank| sorted.get(rank)).copied(),
    }
}

pub fn mean(values: &[f64]) -> Estimate {
    let value = values.mean();
    let reach = DEVIATE * values.std_dev() / (values.len() as f64).sqrt();
    let end = |end: f64| end.is_finite().then_some(end);
    Estimate { value, low: end(value - reach), high: end(value + reach) }
}

/// The first-order and total Sobol indices of one input. Each run is the output at a sample, at an
/// independent one, and at the first with this input taken from the second.
///
/// The estimators are those of Saltelli and others, "Variance based sensitivity analysis of model
/// output", Computer Physics Communications 181 (2010), table 2, (b) and (f).
pub fn sobol(runs: &[[f64; 3]]) -> Option<[Estimate; 2]> {
    let outputs = || runs.iter().flat_map(|[a, b, _]| [*a, *b]);
    let centre = outputs().mean();
    let variance = outputs().variance();
    if variance.is_nan() || variance <= 0.0 {
        return None;
    }
    let spread = |[a, b, _]: &[f64; 3]| ((a - centre).powi(2) + (b - centre).powi(2)) / 2.0;
    // The variance is itself estimated from the same runs, so the error is that of a ratio.
    let index = |term: &dyn Fn(&[f64; 3]) -> f64| {
        let value = runs.iter().map(term).mean() / variance;
        let residuals: Vec<f64> =
            runs.iter().map(|run| (term(run) - value * spread(run)) / variance).collect();
        let reach = DEVIATE * residuals.std_dev() / (runs.len() as f64).sqrt();
        Estimate { value, low: Some(value - reach), high: Some(value + reach) }
    };
    Some([
        index(&|[a, b, mixed]| (b - centre) * (mixed - a)),
        index(&|[a, _, mixed]| (a - mixed).powi(2) / 2.0),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_proportion_has_the_exact_binomial_interval() {
        let never = proportion(0, 100);
        assert_eq!((never.value, never.low), (0.0, Some(0.0)));
        assert!((never.high.unwrap() - (1.0 - 0.025_f64.powf(0.01))).abs() < 1e-9);
        let half = proportion(5, 10);
        assert!(
            (half.low.unwrap() - 0.187_086).abs() < 1e-6
                && (half.high.unwrap() - 0.812_914).abs() < 1e-6
        );
    }

    #[test]
    fn the_median_of_a_hundred_lies_between_the_40th_and_the_61st() {
        let values: Vec<f64> = (1..=100).map(f64::from).collect();
        assert_eq!(
            quantile(&values, 0.5),
            Estimate { value: 50.5, low: Some(40.0), high: Some(61.0) }
        );
        assert_eq!(
            quantile(&values, 0.99).high,
            None,
            "100 samples cannot bound the 99th percentile"
        );
    }
}
