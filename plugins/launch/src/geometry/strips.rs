//! Cuts a region into strips across the x axis.
//!
//! Over one strip the impact's normal distribution is a function of x times a function of y, which
//! is what lets a map be a sum of outer products. Every term is positive, so tails stay accurate.

use std::f64::consts::PI;

use kurbo::common::solve_quadratic;
use kurbo::{CubicBez, ParamCurve, ParamCurveCurvature, ParamCurveDeriv, Vec2};

use super::Outline;
use crate::gauss;

/// A node of a quadrature along x, and one interval of y that lies inside the region there.
#[derive(Clone, Copy, Debug)]
pub struct Strip {
    pub x: f64,
    pub width: f64,
    pub low: f64,
    pub high: f64,
}

/// The sine of the least change of direction that counts as a corner.
const CORNER: f64 = 0.02;

/// The least jump in curvature, times a piece's length, that a quadrature must not step over.
const SEAM: f64 = 0.05;

/// A curve from end to end of a region is as hard to integrate as this many standard deviations.
const CURVE: f64 = 1.5;

/// Newton's method doubles its digits at each step, so after one this small the next is 1e-10.
const LAST_STEP: f64 = 1e-5;

/// A slab is measured this share of its width in from each end, where its edges are still apart.
const INSET: f64 = 1e-3;

/// An edge in runs, and the rising values of x where it is not smooth.
struct Runs {
    runs: Vec<Run>,
    /// Where it turns back or has a corner.
    cuts: Vec<f64>,
    /// Where only its curvature jumps.
    seams: Vec<f64>,
}

/// A part of an edge along which x only rises.
struct Run(CubicBez);

impl Run {
    fn new(piece: CubicBez) -> Self {
        let CubicBez { p0, p1, p2, p3 } = piece;
        Self(if p0.x <= p3.x { piece } else { CubicBez::new(p3, p2, p1, p0) })
    }

    /// Its y at `x`, by Newton's method kept inside a bracket.
    fn y_at(&self, x: f64) -> f64 {
        let CubicBez { p0, p1, p2, p3 } = self.0;
        let linear = 3.0 * (p1.x - p0.x);
        let square = 3.0 * (p0.x - 2.0 * p1.x + p2.x);
        let cubic = p3.x - p0.x - linear - square;
        let mut t = (x - p0.x) / (p3.x - p0.x);
        let mut low = 0.0;
        let mut high = 1.0;
        for _ in 0..50 {
            let miss = p0.x - x + t * (linear + t * (square + t * cubic));
            *(if miss < 0.0 { &mut low } else { &mut high }) = t;
            let next = t - miss / (linear + t * (2.0 * square + t * 3.0 * cubic));
            if (next - t).abs() < LAST_STEP {
                return self.0.eval(next).y;
            }
            t = if next > low && next < high { next } else { f64::midpoint(low, high) };
        }
        self.0.eval(t).y
    }
}

/// The region between two neighbouring values of x at which its edge turns back or has a corner.
struct Slab<'a> {
    left: f64,
    right: f64,
    runs: Vec<&'a Run>,
    curved: bool,
}

impl Slab<'_> {
    /// The x at `along`, from 0 to 1, and its slope. A curved edge leaves the end of a slab as a
    /// square root does, which a cosine makes smooth.
    fn station(&self, along: f64) -> (f64, f64) {
        let width = self.right - self.left;
        if !self.curved {
            return (self.left + width * along, width);
        }
        let (sin, cos) = (PI * along).sin_cos();
        (self.left + width * (1.0 - cos) / 2.0, width * PI * sin / 2.0)
    }

    fn crossings(&self, x: f64, heights: &mut Vec<f64>) {
        let spanning = self.runs.iter().filter(|run| run.0.p0.x <= x && x < run.0.p3.x);
        heights.clear();
        heights.extend(spanning.map(|run| run.y_at(x)));
        heights.sort_unstable_by(f64::total_cmp);
    }

    /// The length of its edges in standard deviations, were they as steep all along as at their
    /// steepest. That sets the order of its quadrature.
    fn length(&self, sigma: Vec2) -> f64 {
        let steps = if self.curved { 6 } else { 1 };
        let mut before = Vec::new();
        let mut heights = Vec::new();
        let mut last_x = self.left;
        let mut longest: f64 = 0.0;
        for step in 0..=steps {
            let (x, _) =
                self.station((f64::from(step) / f64::from(steps)).clamp(INSET, 1.0 - INSET));
            self.crossings(x, &mut heights);
            let rise = heights.iter().zip(&before).map(|(a, b): (_, &f64)| (a - b).abs());
            let stride = Vec2::new((x - last_x) / sigma.x, rise.fold(0.0, f64::max) / sigma.y);
            longest = longest.max(stride.length());
            last_x = x;
            std::mem::swap(&mut before, &mut heights);
        }
        longest * f64::from(steps)
    }
}

impl Outline {
    /// Strips that integrate a normal density of spread `sigma` over the region, wherever within
    /// seven standard deviations its centre lies.
    pub fn strips(&self, sigma: Vec2) -> Vec<Strip> {
        let Runs { runs, cuts, seams } = self.runs();
        let mut strips = Vec::new();
        let mut heights = Vec::new();
        let extent = cuts.last().zip(cuts.first()).map_or(0.0, |(right, left)| right - left);
        for pair in cuts.windows(2) {
            let left = pair[0];
            let right = pair[1];
            let runs = runs.iter().filter(|run| run.0.p0.x < right && run.0.p3.x > left).collect();
            let slab = Slab { left, right, runs, curved: self.is_curved() };
            let length = slab.length(sigma);
            let inner = seams.iter().filter(|x| left < **x && **x < right);
            let mut start = 0.0;
            for end in
                inner.map(|x| (1.0 - 2.0 * (x - left) / (right - left)).acos() / PI).chain([1.0])
            {
                let share = end - start;
                // However wide the spread, the rule must follow the curve itself.
                let shape =
                    if slab.curved { CURVE * ((right - left) / extent).powf(0.25) } else { 0.0 };
                for (along, weight) in gauss::nodes_for((length + shape) * share, 1) {
                    let (x, slope) = slab.station(start + share * along);
                    slab.crossings(x, &mut heights);
                    let width = weight * share * slope;
                    strips.extend(heights.chunks_exact(2).map(|y| Strip {
                        x,
                        width,
                        low: y[0],
                        high: y[1],
                    }));
                }
                start = end;
            }
        }
        strips
    }

    fn runs(&self) -> Runs {
        let mut runs = Vec::new();
        let mut cuts = Vec::new();
        let mut seams = Vec::new();
        let mut parts = Vec::new();
        for piece in self.pieces() {
            let slope = piece.deriv();
            let a = slope.p0.x;
            let b = slope.p1.x;
            let c = slope.p2.x;
            let turns = solve_quadratic(a, 2.0 * (b - a), a - 2.0 * b + c);
            let inner =
                turns.into_iter().filter(|t| self.is_curved() && *t > 1e-6 && *t < 1.0 - 1e-6);
            let mut start = 0.0;
            for end in inner.chain([1.0]) {
                parts.push(piece.subsegment(start..end));
                start = end;
            }
        }
        for (part, next) in parts.iter().zip(parts.iter().cycle().skip(1)) {
            let leaving = part.p3 - part.p2;
            let arriving = next.p1 - next.p0;
            let bend = leaving.cross(arriving).abs() / (leaving.length() * arriving.length());
            let onward = (part.p3.x - part.p0.x) * (next.p3.x - next.p0.x) > 0.0;
            if !(self.is_curved() && part.p3 == next.p0 && onward && bend < CORNER) {
                cuts.extend([part.p3.x, next.p0.x]);
            } else if (part.curvature(1.0) - next.curvature(0.0)).abs()
                * (next.p3 - part.p0).length()
                > SEAM
            {
                seams.push(part.p3.x);
            }
            runs.push(Run::new(*part));
        }
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup_by(|a, b| *a - *b < 1e-9);
        seams.sort_unstable_by(f64::total_cmp);
        seams.dedup_by(|a, b| *a - *b < 1e-9);
        Runs { runs, cuts, seams }
    }
}
