use super::*;
use crate::numerics::{linspace, logspace};

fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}

/// Repeatable scatter between -1 and 1.
fn noise(index: usize) -> f64 {
    ((index as f64 * 12.9898).sin() * 43758.5453).fract()
}

fn squared_error(quality: &Quality) -> f64 {
    quality.scatter.powi(2) * quality.degrees_of_freedom as f64
}

/// Anscombe, "Graphs in statistical analysis" (1973), first set, as logarithms.
#[test]
fn matches_a_published_regression() {
    let x = [10.0, 8.0, 13.0, 9.0, 11.0, 14.0, 6.0, 4.0, 12.0, 7.0, 5.0].map(f64::exp);
    let y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68].map(f64::exp);
    let PowerLawFit { law, quality } = PowerLawFit::new(&[&x], &y).unwrap();
    assert_close(law.ln_coefficient.value(), 3.0001, 1e-4);
    assert_close(law.ln_coefficient.standard_error(), 1.1247, 1e-4);
    assert_close(law.exponents[0].value(), 0.5001, 1e-4);
    assert_close(law.exponents[0].interval(0.95).0, 0.2334, 1e-4);
    assert_close(law.exponents[0].interval(0.95).1, 0.7668, 1e-4);
    assert_close(quality.correlation, 0.8164, 1e-4);
    assert_close(quality.p_value, 0.00217, 1e-5);
    assert_close(quality.worst_ratio.ln(), 1.9213, 1e-4);
    assert_eq!(quality.worst_point, 2);
}

#[test]
fn separates_correlated_variables() {
    let a: Vec<f64> = logspace(1.0, 50.0, 40).collect();
    let b: Vec<f64> = a.iter().enumerate().map(|(i, a)| a * (0.3 * noise(i)).exp()).collect();
    let exact: Vec<f64> = a.iter().zip(&b).map(|(a, b)| 7.0 * a.powf(-0.8) * b.powf(0.2)).collect();
    let law = PowerLawFit::new(&[&a, &b], &exact).unwrap().law;
    assert_close(law.coefficient(), 7.0, 1e-11);
    assert_close(law.exponents[0].value(), -0.8, 1e-12);
    assert_close(law.at(&[2.0, 32.0]), 14.0 * 2f64.powf(-0.8), 1e-11);

    // Adding a variable lowers the squared error by t^2 times the variance that is left.
    let y: Vec<f64> = exact.iter().enumerate().map(|(i, y)| y * noise(i + 99).exp()).collect();
    let both = PowerLawFit::new(&[&a, &b], &y).unwrap();
    for (exponent, other) in both.law.exponents.iter().zip([&b, &a]) {
        let without = PowerLawFit::new(&[other], &y).unwrap();
        let gain = squared_error(&without.quality) - squared_error(&both.quality);
        let t = exponent.value() / exponent.standard_error();
        assert_close(gain, (t * both.quality.scatter).powi(2), 1e-9);
    }
}

#[test]
fn refuses_degenerate_data() {
    let x = [1.0, 2.0, 3.0, 4.0];
    let y = [1.0, 3.0, 4.0, 9.0];
    let error = |variables: &[&[f64]], y: &[f64]| PowerLawFit::new(variables, y).unwrap_err();
    assert_eq!(error(&[], &y), FitError::Variables(0));
    assert_eq!(error(&[&[]], &[]), FitError::TooFewPoints { points: 0, needed: 3 });
    assert_eq!(error(&[&[0.1; 4]], &y), FitError::Constant(Series::X(0)));
    assert_eq!(error(&[&x, &x.map(|x| 3.0 * x * x)], &y), FitError::Dependent(Series::X(1)));
    assert!(error(&[&x[..3]], &y).to_string().starts_with("x has 3 values and y has 4"));
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let found = error(&[&x], &[1.0, bad, 2.0, 3.0]);
        assert!(matches!(found, FitError::NotPositive { series: Series::Y, index: 1, .. }));
    }
    assert_eq!(PiecewiseFit::new(&x, &y, 0), Err(FitError::Segments(0)));
    assert_eq!(
        PiecewiseFit::new(&x, &y, 2),
        Err(FitError::TooManySegments { segments: 2, most: 1 })
    );
}

#[test]
fn a_constant_is_a_flat_law_with_no_significance() {
    let x: Vec<f64> = linspace(1.0, 9.0, 9).collect();
    for segments in 1..=4 {
        let fit = PiecewiseFit::new(&x, &[0.7; 9], segments).unwrap();
        assert_close(fit.at(20.0), 0.7, 1e-14);
        assert_eq!((fit.quality.correlation, fit.quality.p_value), (0.0, 1.0));
    }
}

#[test]
fn finds_true_breaks_in_few_points_or_many() {
    let law = |x: f64| x.min(0.37).powi(-3) * x.clamp(0.37, 21.0).sqrt() / x.max(21.0);
    for count in [9, 30, 200, 400, 50_000] {
        let x: Vec<f64> = logspace(1e3, 1e-2, count).collect();
        let y: Vec<f64> = x.iter().map(|x| law(*x)).collect();
        let fit = PiecewiseFit::new(&x, &y, 3).unwrap();
        assert_close(fit.pieces[1].from, 0.37, 1e-5);
        assert_close(fit.pieces[1].to, 21.0, 1e-3);
        assert_close(fit.pieces[1].law.exponents[0].value(), 0.5, 1e-5);
        assert_close(fit.quality.worst_ratio, 1.0, 1e-5);
    }
}

/// Given its breaks, a broken line is a power law in x and in max(x, break) for each.
#[test]
fn no_pair_of_breaks_on_a_fine_grid_does_better() {
    let x: Vec<f64> = linspace(1.0, 24.0, 24).collect();
    for seed in 0..20 {
        let curve = |x: f64| (x / (2.0 + seed as f64)).sin();
        let y = x.iter().enumerate().map(|(i, x)| (curve(*x) + 0.3 * noise(50 * seed + i)).exp());
        let y: Vec<f64> = y.collect();
        let found = squared_error(&PiecewiseFit::new(&x, &y, 3).unwrap().quality);
        let hinge = |at: f64| x.iter().map(|x| x.max(at)).collect::<Vec<f64>>();
        for first in linspace(2.0, 20.0, 37) {
            for second in linspace(first + 2.0, 23.0, 30) {
                let fixed = PowerLawFit::new(&[&x, &hinge(first), &hinge(second)], &y).unwrap();
                assert!(found <= squared_error(&fixed.quality) + 1e-9, "{seed}: {first} {second}");
            }
        }
    }
}

#[test]
fn more_segments_fit_better_and_stay_joined() {
    for count in [61, 170, 3000] {
        let x: Vec<f64> = linspace(0.25, 15.0, count).collect();
        let y: Vec<f64> = x.iter().map(|x| x * (16.0 - x) * (2.0 + x.sin())).collect();
        let mut last = f64::INFINITY;
        for segments in [1, 2, 3, 5, 8, 16, PiecewiseFit::most_segments(&x)] {
            let fit = PiecewiseFit::new(&x, &y, segments).unwrap();
            assert_eq!(fit.pieces.len(), segments);
            assert!(squared_error(&fit.quality) < last, "{count} points, {segments} segments");
            last = squared_error(&fit.quality);
            for pair in fit.pieces.windows(2) {
                let join = [pair[0].to];
                assert_close(pair[0].law.at(&join) / pair[1].law.at(&join), 1.0, 1e-9);
            }
        }
    }
}
