//! One plate, bare or under a blanket: the equations of NASA TM-2009-214785 and TM-2009-214789.

use std::ops::RangeInclusive;

use standoff_core::units::{ArealDensity, CM, Density, GRAM_PER_SQUARE_CM, Length, Speed};

use crate::particle::Impact;

standoff_core::choice! {
    /// The damage at which a single wall has failed.
    pub enum Failure {
        /// A hole right through: the wall is under 1.8 crater depths thick.
        Perforation = "perforation",
        /// Pieces leave the back face: under 2.2 crater depths, or 2.4 in titanium.
        DetachedSpall = "detached-spall",
        /// The back face begins to break: under 3 crater depths.
        IncipientSpall = "incipient-spall",
    }
}

/// The equation of a plate, by what it is made of.
#[derive(Clone, Copy, Debug)]
pub enum PlateFit {
    /// Cour-Palais's cratering equation.
    Aluminium(Hardness),
    Titanium(Hardness),
    /// For perforation only. One printing has 0.434 for its 0.345, which two others have.
    Steel,
    /// For perforation only.
    Fibreglass,
}

/// What resists a crater, beside density.
#[derive(Clone, Copy, Debug)]
pub struct Hardness {
    pub brinell: f64,
    pub sound_speed: Speed,
}

impl PlateFit {
    /// The material's name, and its densities in g/cm^3.
    pub fn material(self) -> (&'static str, RangeInclusive<f64>) {
        match self {
            Self::Aluminium(_) => ("aluminium", 2.5..=3.0),
            Self::Titanium(_) => ("titanium", 4.3..=4.9),
            Self::Steel => ("steel", 7.5..=8.2),
            Self::Fibreglass => ("fibreglass", 1.6..=2.2),
        }
    }
}

/// Fitted in cm, g and km/s, to shots of up to about 8 km/s.
#[derive(Clone, Copy, Debug)]
pub struct SingleWall {
    pub fit: PlateFit,
    pub failure: Failure,
    pub thickness: Length,
    pub density: Density,
    /// Thermal insulation that lies on the plate.
    pub blanket: ArealDensity,
}

impl SingleWall {
    pub fn critical_diameter(&self, impact: Impact) -> Length {
        let (speed, cosine, density) = impact.fitted();
        let normal_speed = speed * cosine;
        let thickness = self.thickness.to(CM);
        let ratio = impact.density / self.density;
        // The depth of a crater for a particle of 1 cm, but for the ratio of the densities.
        let crater = |Hardness { brinell, sound_speed }| {
            let mach = impact.speed * cosine / sound_speed;
            5.24 / f64::sqrt(brinell).sqrt() * f64::powf(mach, 2.0 / 3.0)
        };
        let bare = match self.fit {
            PlateFit::Aluminium(hardness) => {
                let heaviness = if ratio < 1.5 { ratio.sqrt() } else { ratio.powf(2.0 / 3.0) };
                let depth = thickness / self.failure.crater_depths([1.8, 2.2, 3.0]);
                (depth / (crater(hardness) * heaviness)).powf(18.0 / 19.0)
            }
            PlateFit::Titanium(hardness) => {
                let depth = thickness / self.failure.crater_depths([1.8, 2.4, 3.0]);
                depth / (crater(hardness) * ratio.sqrt())
            }
            PlateFit::Steel => {
                let crater = 0.345 * ratio.sqrt() * normal_speed.powf(2.0 / 3.0);
                (thickness / 1.8 / crater).powf(18.0 / 19.0)
            }
            PlateFit::Fibreglass => {
                1.28 * thickness / (ratio.sqrt() * normal_speed.powf(2.0 / 3.0))
            }
        };
        if self.blanket == ArealDensity::ZERO {
            return bare * CM;
        }
        let blanket = self.blanket.to(GRAM_PER_SQUARE_CM);
        (bare + 2.2 * blanket * density.powf(-0.47) * normal_speed.powf(-0.63)) * CM
    }
}

impl Failure {
    /// Its own among the thicknesses, in crater depths, at which each kind of damage begins.
    fn crater_depths(self, [perforation, detached, incipient]: [f64; 3]) -> f64 {
        match self {
            Self::Perforation => perforation,
            Self::DetachedSpall => detached,
            Self::IncipientSpall => incipient,
        }
    }
}
