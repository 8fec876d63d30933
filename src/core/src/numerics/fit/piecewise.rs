//! A continuous law of several power-law segments in one variable.

use super::breaks::{Node, Sample};
use super::{
    Estimate, FitError, PowerLaw, PowerLawFit, Quality, SAME_LOGARITHM, Series, logarithms, mean,
};

/// The most segments in a law.
pub const MAX_SEGMENTS: usize = 64;

/// One segment of a piecewise law.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// Where it starts: a break, or the least x of the data.
    pub from: f64,
    /// Where it ends: a break, or the greatest x of the data.
    pub to: f64,
    /// The law between, in one variable. Its errors allow for the breaks being fitted too.
    pub law: PowerLaw,
}

/// A continuous piecewise power law and how well it fits.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PiecewiseFit {
    /// The segments, in order of rising x.
    pub pieces: Vec<Piece>,
    /// How well they fit, together.
    pub quality: Quality,
}

impl PiecewiseFit {
    /// Fits `segments` joined power laws, choosing the breaks. The points may be in any order.
    ///
    /// Each segment has at least two different values of x to itself. One segment gives exactly
    /// the law of [`PowerLawFit`].
    pub fn new(x: &[f64], y: &[f64], segments: usize) -> Result<Self, FitError> {
        if !(1..=MAX_SEGMENTS).contains(&segments) {
            return Err(FitError::Segments(segments));
        }
        let single = PowerLawFit::new(&[x], y)?;
        let (least, greatest) = x.iter().fold((x[0], x[0]), |(a, b), x| (x.min(a), x.max(b)));
        if segments == 1 {
            let piece = Piece { from: least, to: greatest, law: single.law };
            return Ok(Self { pieces: vec![piece], quality: single.quality });
        }
        let most = Self::most_segments(x);
        if segments > most {
            return Err(FitError::TooManySegments { segments, most });
        }

        // The search works on what the single law leaves, about the middle of x, where its running
        // sums lose the fewest digits.
        let ln_x = logarithms(Series::X(0), x, y.len())?;
        let ln_y = logarithms(Series::Y, y, y.len())?;
        let centre = mean(&ln_x);
        let trend_slope = single.law.exponents[0].value();
        let trend = |ln_x: f64| single.law.ln_coefficient.value() + trend_slope * ln_x;
        let points = ln_x.iter().zip(&ln_y).map(|(x, y)| (x - centre, y - trend(*x)));
        let sample = Sample::new(nodes(points.collect()));
        let knots = sample.best_knots(segments);
        let heights = sample.heights(&knots);

        let line = |index: usize| {
            let start = knots[index].x;
            let end = knots[index + 1].x;
            let slope = (heights[index + 1] - heights[index]) / (end - start);
            (trend(0.0) + heights[index] - slope * (start + centre), trend_slope + slope)
        };
        let lines: Vec<(f64, f64)> = (0..segments).map(line).collect();
        let residual = |(x, y): (&f64, &f64)| {
            let index = knots[1..segments].partition_point(|knot| knot.x < x - centre);
            y - lines[index].0 - lines[index].1 * x
        };
        let residuals: Vec<f64> = ln_x.iter().zip(&ln_y).map(residual).collect();
        let quality = Quality::new(&ln_y, &residuals, 2 * segments);

        let edge = |index: usize| match index {
            0 => least,
            _ if index == segments => greatest,
            _ => (knots[index].x + centre).exp(),
        };
        // With the breaks free, a segment is as sure as a line through its own points alone
        // (Hinkley, "Inference in two-phase regression", JASA 66, 1971).
        let piece = |(index, (intercept, slope)): (usize, &(f64, f64))| {
            let (count, middle, spread) = sample.spread(knots[index], knots[index + 1]);
            let leverage = 1.0 / count + (middle + centre).powi(2) / spread;
            let law = PowerLaw {
                ln_coefficient: Estimate::new(*intercept, leverage, &quality),
                exponents: vec![Estimate::new(*slope, 1.0 / spread, &quality)],
            };
            Piece { from: edge(index), to: edge(index + 1), law }
        };
        Ok(Self { pieces: lines.iter().enumerate().map(piece).collect(), quality })
    }

    /// The most segments that points at these positive `x` can support.
    pub fn most_segments(x: &[f64]) -> usize {
        let different = nodes(x.iter().map(|x| (x.ln(), 0.0)).collect()).len();
        (different.min(x.len().saturating_sub(1)) / 2).min(MAX_SEGMENTS)
    }

    /// The segment that holds `x`. The first and last run on beyond the data.
    pub fn piece_at(&self, x: f64) -> &Piece {
        &self.pieces[self.pieces[1..].partition_point(|piece| piece.from <= x)]
    }

    /// The value at a positive `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.piece_at(x).law.at(&[x])
    }
}

/// The points in order of x, with those at one x gathered.
fn nodes(mut points: Vec<(f64, f64)>) -> Vec<Node> {
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut nodes: Vec<Node> = Vec::new();
    for (x, y) in points {
        match nodes.last_mut().filter(|last| x - last.x <= SAME_LOGARITHM) {
            Some(last) => *last = Node { count: last.count + 1.0, sum_y: last.sum_y + y, ..*last },
            None => nodes.push(Node { x, count: 1.0, sum_y: y }),
        }
    }
    nodes
}
