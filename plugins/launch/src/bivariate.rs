//! Normal distributions on the ground, with full covariances, in metres.

use std::f64::consts::TAU;
use std::ops::{Add, Mul};

use kurbo::{Point, Rect, Vec2};

/// A covariance, or any other second moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Covariance {
    pub xx: f64,
    pub xy: f64,
    pub yy: f64,
}

impl Covariance {
    /// That of a deviation of `sigma` in every direction.
    pub fn round(sigma: f64) -> Self {
        Self { xx: sigma * sigma, xy: 0.0, yy: sigma * sigma }
    }

    /// That of a deviation along `step` alone.
    pub fn along(step: Vec2) -> Self {
        Self { xx: step.x * step.x, xy: step.x * step.y, yy: step.y * step.y }
    }

    pub fn determinant(self) -> f64 {
        self.xx * self.yy - self.xy * self.xy
    }

    /// The standard deviations along the axes.
    pub fn sigma(self) -> Vec2 {
        Vec2::new(self.xx.sqrt(), self.yy.sqrt())
    }

    pub fn correlation(self) -> f64 {
        self.xy / (self.xx * self.yy).sqrt()
    }

    /// How far y moves with x.
    pub fn slope(self) -> f64 {
        self.xy / self.xx
    }

    /// The standard deviation of y at a given x.
    pub fn sigma_y_given_x(self) -> f64 {
        (self.determinant() / self.xx).sqrt()
    }

    /// The standard deviation of x at a given y.
    pub fn sigma_x_given_y(self) -> f64 {
        (self.determinant() / self.yy).sqrt()
    }

    /// The square of the length of `step` in standard deviations: its Mahalanobis distance.
    pub fn square_distance(self, step: Vec2) -> f64 {
        let Vec2 { x, y } = step;
        (self.yy * x * x - 2.0 * self.xy * x * y + self.xx * y * y) / self.determinant()
    }

    /// The length of `step` in standard deviations.
    pub fn distance(self, step: Vec2) -> f64 {
        self.square_distance(step).sqrt()
    }
}

impl Add for Covariance {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { xx: self.xx + other.xx, xy: self.xy + other.xy, yy: self.yy + other.yy }
    }
}

impl Mul<f64> for Covariance {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { xx: self.xx * factor, xy: self.xy * factor, yy: self.yy * factor }
    }
}

/// A normal distribution.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Normal {
    pub mean: Point,
    pub covariance: Covariance,
}

impl Normal {
    /// The density at its mean.
    pub fn peak(&self) -> f64 {
        1.0 / (TAU * self.covariance.determinant().sqrt())
    }

    pub fn density(&self, at: Point) -> f64 {
        self.peak() * (-0.5 * self.covariance.square_distance(at - self.mean)).exp()
    }

    /// `at` as two independent standard normals, were it drawn from this one.
    pub fn scores(&self, at: Point) -> Vec2 {
        let Vec2 { x, y } = at - self.mean;
        let covariance = self.covariance;
        Vec2::new(
            x / covariance.xx.sqrt(),
            (y - covariance.slope() * x) / covariance.sigma_y_given_x(),
        )
    }

    /// The rectangle that holds it out to `sigmas` standard deviations.
    pub fn bounds(&self, sigmas: f64) -> Rect {
        Rect::from_center_size(self.mean, (self.covariance.sigma() * (2.0 * sigmas)).to_size())
    }
}

/// The weight, the mean and the covariance of some normals together, as they are added up.
#[derive(Clone, Copy, Debug)]
pub struct Moments {
    /// The first mean. Sums about it lose no digits, however far it is from the site.
    origin: Point,
    weight: f64,
    first: Vec2,
    second: Covariance,
}

impl Moments {
    /// Nothing yet, near `origin`.
    pub fn about(origin: Point) -> Self {
        Self { origin, weight: 0.0, first: Vec2::ZERO, second: Covariance::default() }
    }

    /// Those of some weighted normals, unless they weigh nothing.
    pub fn of(parts: impl IntoIterator<Item = (f64, Normal)>) -> Option<Self> {
        let mut parts = parts.into_iter().peekable();
        let mut moments = Self::about(parts.peek()?.1.mean);
        parts.for_each(|(weight, normal)| moments.add(weight, &normal));
        (moments.weight > 0.0).then_some(moments)
    }

    pub fn add(&mut self, weight: f64, normal: &Normal) {
        let offset = normal.mean - self.origin;
        self.weight += weight;
        self.first += offset * weight;
        self.second = self.second + (normal.covariance + Covariance::along(offset)) * weight;
    }

    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The one normal that has these moments.
    pub fn normal(&self) -> Normal {
        let offset = self.first / self.weight;
        let covariance = self.second * (1.0 / self.weight) + Covariance::along(offset) * -1.0;
        Normal { mean: self.origin + offset, covariance }
    }
}
