//! The equations of NASA TM-86552, in cm, g and km/s. None of them gives credit for obliquity.

use standoff_core::units::{
    Area, CM, Density, GRAM, GRAM_PER_CC, KM_PER_SECOND, Length, Mass, Speed,
};

use crate::particle::{Impact, sphere_diameter};

const MASS_EXPONENT: f64 = 0.352;

/// What a particle of one gram would pierce, per unit of the plate's constant.
fn severity(speed: Speed, density: Density) -> f64 {
    density.to(GRAM_PER_CC).powf(1.0 / 6.0) * speed.to(KM_PER_SECOND).powf(0.875)
}

/// The constant of the single-plate equation (appendix 4).
pub fn plate_constant(elongation: f64, density: Density) -> f64 {
    0.816 / (elongation.powf(1.0 / 18.0) * density.to(GRAM_PER_CC).sqrt())
}

/// The aluminium that stops what `thickness` of a material with constant `k` does (appendix 4).
pub fn aluminium_equivalent(thickness: Length, k: f64) -> Length {
    thickness * (plate_constant(0.08, 2.81 * GRAM_PER_CC) / k)
}

/// The particle that just pierces a thin, ductile metal plate (appendix 1).
pub fn single_plate_limit(thickness: Length, k: f64, impact: Impact) -> Length {
    let grams = thickness.to(CM) / (k * severity(impact.speed, impact.density));
    sphere_diameter(grams.powf(1.0 / MASS_EXPONENT) * GRAM, impact.density)
}

/// Nysmith's limit of two aluminium sheets (appendix 4). It knows nothing of the particle's density.
pub fn nysmith_limit([bumper, wall, spacing]: [Length; 3], speed: Speed) -> Length {
    let sheets = bumper.to(CM).powf(1.9) * wall.to(CM).powf(3.6) * spacing.to(CM).powi(5);
    (2.88e-3 * sheets / speed.to(KM_PER_SECOND)).powf(1.0 / 10.5) * CM
}

/// The particle that makes a hole of diameter `hole` in a thin aluminium sheet (appendix 2).
pub fn hole_size_limit(thickness: Length, hole: Length, speed: Speed) -> Length {
    // hole = 0.9 d + 0.45 V t^(2/3) d^(1/3) is a cubic in d^(1/3) with one real root.
    let p = 0.5 * speed.to(KM_PER_SECOND) * thickness.to(CM).powf(2.0 / 3.0);
    let q = hole.to(CM) / 0.9;
    let scale = 2.0 * (p / 3.0).sqrt();
    (scale * ((3.0 * q / (p * scale)).asinh() / 3.0).sinh()).powi(3) * CM
}

/// A test shot and the hole that it made.
#[derive(Clone, Copy, Debug)]
pub struct TestShot {
    pub mass: Mass,
    pub speed: Speed,
    pub density: Density,
    pub hole: Area,
}

impl TestShot {
    /// The particle that makes a hole of area `hole`, taking area to grow with mass (appendix 6).
    pub fn scaled_to(&self, hole: Area, impact: Impact) -> Length {
        let ratio = severity(self.speed, self.density) / severity(impact.speed, impact.density);
        let mass = self.mass * ratio.powf(1.0 / MASS_EXPONENT) * (hole / self.hole);
        sphere_diameter(mass, impact.density)
    }
}
