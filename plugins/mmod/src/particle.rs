//! A particle is a sphere, and an impact is its speed, obliquity and density.

use std::f64::consts::PI;

use standoff_core::units::{Angle, CM, Density, GRAM_PER_CC, KM_PER_SECOND, Length, Mass, Speed};

/// Everything about an impact but the size of the particle.
#[derive(Clone, Copy, Debug)]
pub struct Impact {
    pub speed: Speed,
    /// Of the angle from the surface normal.
    pub cosine: f64,
    pub density: Density,
}

impl Impact {
    pub fn new(speed: Speed, angle: Angle, density: Density) -> Self {
        Self { speed, cosine: angle.cos(), density }
    }

    pub fn angle(self) -> Angle {
        Angle::from_si(self.cosine.acos())
    }

    /// Speed in km/s, cosine and density in g/cm^3, as every ballistic limit was fitted.
    pub fn fitted(self) -> (f64, f64, f64) {
        (self.speed.to(KM_PER_SECOND), self.cosine, self.density.to(GRAM_PER_CC))
    }
}

pub fn sphere_mass(diameter: Length, density: Density) -> Mass {
    density * (diameter * diameter * diameter) * (PI / 6.0)
}

pub fn sphere_diameter(mass: Mass, density: Density) -> Length {
    (6.0 / PI * (mass / (density * (CM * CM * CM)))).cbrt() * CM
}
