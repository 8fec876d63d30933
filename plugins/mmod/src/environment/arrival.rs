//! One drawn particle.

use std::f32::consts::TAU;

use glam::Vec3A;

#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    /// Toward where it comes from, in flight axes.
    pub from: Vec3A,
    /// In km/s.
    pub speed: f32,
    /// Times the cosine on a surface, its mean is that surface's flux over a tumbling plate's.
    pub weight: f32,
    /// The number of its cell, in a sky that has them.
    pub cell: u32,
}

/// A direction from two even fractions, even over the sphere.
#[inline(always)]
pub fn anywhere(up: f32, around: f32) -> Vec3A {
    at_height(2.0 * up - 1.0, TAU * around)
}

#[inline(always)]
pub(super) fn at_height(z: f32, azimuth: f32) -> Vec3A {
    let (sine, cosine) = azimuth.sin_cos();
    let radius = (1.0 - z * z).max(0.0).sqrt();
    Vec3A::new(radius * cosine, radius * sine, z)
}
