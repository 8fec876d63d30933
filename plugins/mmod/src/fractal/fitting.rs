//! Fits one spreadsheet of impacts, in km/s, cm and impacts per m^2 in the mission.

use standoff_core::numerics::fit::{PiecewiseFit, PowerLaw, PowerLawFit, Quality};
use standoff_core::units::{CM, KM_PER_SECOND, Time};
use standoff_core::{Problem, Result};

use super::closed_form::{Law, Laws, mean_fluence, mean_over_angles};
use crate::environment::{Population, Spreadsheet};
use crate::shield::Limit;

/// One fit, with what it was fitted to.
#[derive(Clone, Debug)]
pub struct Fit {
    /// Each law, with the x from which it holds if there are several.
    pub pieces: Vec<(Option<f64>, PowerLaw)>,
    pub quality: Quality,
    /// x, y and the fitted y, of the impacts of the first angle.
    pub points: Vec<[f64; 3]>,
}

/// The limit against speed, the fluence against diameter, and the weights against speed.
pub type Fits = [Fit; 3];

fn piecewise(x: &[f64], y: &[f64], segments: usize) -> Result<(Laws, Fit)> {
    let fit = PiecewiseFit::new(x, y, segments.min(PiecewiseFit::most_segments(x)).max(1))?;
    let is_broken = fit.pieces.len() > 1;
    let pieces = fit.pieces.iter().map(|p| (is_broken.then_some(p.from), p.law.clone())).collect();
    let points = x.iter().zip(y).map(|(x, y)| [*x, *y, fit.at(*x)]).collect();
    Ok((Laws::from(&fit), Fit { pieces, quality: fit.quality, points }))
}

/// The penetrations per m^2 by the closed form. There are no fits if there is nothing to fit, as
/// with one speed or one critical diameter; the result is then the spreadsheet's own.
pub fn fluence(
    population: &Population,
    sheet: &Spreadsheet,
    limit: Limit<'_>,
    duration: Time,
    segments: usize,
) -> Result<(f64, Option<Fits>)> {
    let found = population.penetrating(limit, sheet.rows())?;
    let exposure = population.exposure(duration);
    let fluences: Vec<f64> = found.rates.iter().map(|rate| rate.over(exposure)).collect();
    let summed = fluences.iter().zip(sheet.shares()).map(|(fluence, share)| fluence * share).sum();

    let struck: Vec<usize> = (0..fluences.len()).collect();
    let pick = |from: &[usize], value: &dyn Fn(usize) -> f64| -> Vec<f64> {
        from.iter().map(|at| value(*at)).collect()
    };
    let speeds = pick(&struck, &|at| sheet.impacts[at].0.to(KM_PER_SECOND));
    let diameters = pick(&struck, &|at| found.diameters[at].to(CM));
    // A fluence of nothing has no logarithm, and nor has a speed that never occurs.
    let counted: Vec<usize> = struck.iter().copied().filter(|at| fluences[*at] > 0.0).collect();
    let sizes = pick(&counted, &|at| found.diameters[at].to(CM));
    let in_row = struck.len() / sheet.rows().len();
    let occurring: Vec<usize> = (0..in_row).filter(|at| sheet.weights[*at] > 0.0).collect();
    let is_flat = sizes.iter().all(|size| (size / sizes[0] - 1.0).abs() < 1e-6);
    if occurring.len() < 3 || sizes.len() < 3 || is_flat {
        return Ok((summed, None));
    }

    let weights = pick(&occurring, &|at| sheet.weights[at]);
    let (weights, speed_fit) = piecewise(&pick(&occurring, &|at| speeds[at]), &weights, segments)?;
    let (flux, flux_fit) =
        piecewise(&sizes, &pick(&counted, &|at| fluences[at] * sheet.factor), segments)?;
    let mut span = sheet.span.map(|speed| speed.to(KM_PER_SECOND));
    if segments > 1 {
        // The spreadsheet gives its last speed a whole cell, and a piecewise law is meant to reach it.
        span[1] = span[1].max(speeds[in_row - 1] + (speeds[in_row - 1] - speeds[in_row - 2]) / 2.0);
    }
    let (mean, limit_fit) = if in_row < struck.len() && segments == 1 {
        let angles = pick(&struck, &|at| sheet.impacts[at].1.acos().to_degrees() + 1.0);
        let PowerLawFit { law, quality, .. } = PowerLawFit::new(&[&speeds, &angles], &diameters)?;
        let head_on = Law::new(law.coefficient(), law.exponents[0].value());
        let by_angle = mean_over_angles(law.exponents[1].value(), flux.at(1.0).exponent);
        let points = (0..in_row).map(|at| [speeds[at], diameters[at], head_on.at(speeds[at])]);
        let fit = Fit { points: points.collect(), pieces: vec![(None, law)], quality };
        (by_angle * mean_fluence(&head_on.into(), &flux, &weights, span), fit)
    } else {
        // A piecewise law has one variable, so each angle has its own.
        let mut sum = 0.0;
        let mut fits = Vec::new();
        for row in diameters.chunks(in_row) {
            let (limit, fit) = piecewise(&speeds[..in_row], row, segments)?;
            sum += mean_fluence(&limit, &flux, &weights, span);
            fits.push(fit);
        }
        (sum / fits.len() as f64, fits.swap_remove(0))
    };
    if !mean.is_finite() {
        let name = &limit.shield.name;
        let problem = Problem::new(format!("the fits for shield `{name}` have no finite integral"));
        return Err(problem.help("use method = \"integral\"").into());
    }
    Ok((mean, Some([limit_fit, flux_fit, speed_fit])))
}
