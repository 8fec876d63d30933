//! The chance that a failure at one instant harms a person at one point.
//!
//! The person is harmed if the impact falls in the zone mirrored about them. That is as likely as
//! that the person, moved by the impact's error, falls in the zone about the mean impact.

use std::f64::consts::TAU;

use kurbo::{Affine, Circle, Point, Vec2};
use pulp::{Simd, WithSimd};

use super::boundary_integral::{Boundary, Pending, gaussian};
use crate::geometry::Outline;

/// The impact of a failure at one instant, and what it does.
#[derive(Clone, Debug)]
pub struct Footprint {
    mean: Point,
    /// The reciprocals of its standard deviations.
    scale: Vec2,
    /// A score across is `shear.y` times that of y, less `shear.x` times that of x: 0 and 1 if x and
    /// y are independent.
    shear: Vec2,
    /// The zone's edge about the mean impact.
    edge: Boundary,
    /// The expected number of fragments that hit a person at the mean impact.
    peak_hits: f64,
}

impl Footprint {
    /// An impact with `zone` about it, whose fragments have `fragment_area` between them.
    pub fn new(
        mean: Point,
        sigma: Vec2,
        correlation: f64,
        zone: &Outline,
        fragment_area: f64,
    ) -> Self {
        let scale = Vec2::new(1.0 / sigma.x, 1.0 / sigma.y);
        let shear = Vec2::new(correlation, 1.0) / (1.0 - correlation * correlation).sqrt();
        let to_sigmas =
            Affine::new([scale.x, -shear.x * scale.x, 0.0, shear.y * scale.y, 0.0, 0.0]);
        let edge = Boundary::new(zone.pieces().iter().map(|piece| to_sigmas * *piece));
        Self {
            mean,
            scale,
            shear,
            edge,
            peak_hits: shear.y * fragment_area / (TAU * sigma.x * sigma.y),
        }
    }

    /// `vector` in the axes in which the impact is a standard normal.
    #[inline(always)]
    fn in_sigmas(&self, vector: Vec2) -> Vec2 {
        let along = vector.x * self.scale.x;
        Vec2::new(along, self.shear.y * vector.y * self.scale.y - self.shear.x * along)
    }

    /// The most that a vector can be along each of those axes, if it is within `extent` either way.
    #[inline(always)]
    pub fn most_sigmas(&self, extent: Vec2) -> Vec2 {
        let along = extent.x * self.scale.x;
        Vec2::new(along, self.shear.y * extent.y * self.scale.y + self.shear.x.abs() * along)
    }

    /// The chance of harm at `point`, leaving out what lies beyond `horizon` standard deviations.
    #[inline(always)]
    fn chance(&self, point: Point, horizon: f64, pending: &mut Pending) -> f64 {
        let person = self.in_sigmas(point - self.mean);
        let hits =
            if self.peak_hits > 0.0 { self.peak_hits * gaussian(person.hypot2()) } else { 0.0 };
        (self.edge.probability(person.to_point(), horizon, pending) + hits).min(1.0)
    }

    /// The chance of harm is nowhere above this on `disc`.
    pub fn ceiling(&self, disc: Circle) -> f64 {
        let centre = self.in_sigmas(disc.center - self.mean);
        // A shear stretches no ellipse by more than this.
        let stretch = self.shear.y + self.shear.x.abs();
        let axes = self.scale * (disc.radius * stretch);
        let nearest = (centre.length() - axes.x.max(axes.y)).max(0.0);
        let hits = self.peak_hits * (-nearest * nearest / 2.0).exp();
        (self.edge.ceiling(centre.to_point(), axes) + hits).min(1.0)
    }

    /// Whether `point` is in the zone of the mean impact, if its edge is more than `clearance`
    /// standard deviations away.
    pub fn is_deep_inside(&self, point: Point, clearance: f64) -> Option<bool> {
        self.edge.is_deep_inside(self.in_sigmas(point - self.mean).to_point(), clearance)
    }
}

/// The work of summing weighted footprints at a point, to be compiled for each kind of processor.
pub struct Quadrature<'a> {
    pub nodes: &'a [(f64, Footprint)],
    pub point: Point,
    pub horizon: f64,
    pub pending: &'a mut Pending,
}

impl WithSimd for Quadrature<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> f64 {
        let mut sum = 0.0;
        for (weight, footprint) in self.nodes {
            sum += weight * footprint.chance(self.point, self.horizon, self.pending);
        }
        sum
    }
}
