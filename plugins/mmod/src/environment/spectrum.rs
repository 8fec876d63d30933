//! Size spectra: the cumulative flux of particles at or above each diameter.

use std::ops::{Add, Mul};
use std::sync::Arc;

use standoff_core::Result;
use standoff_core::units::{CM, Density, Flux, GRAM, Length, MICRON, Time};

use super::import::{Abscissa, Curve};
use super::{ScriptedFlux, hubble, meteoroids, nasa91};
use crate::particle::sphere_mass;

/// A flux in SI, in two terms that may grow differently with time, and the parts of it that rest
/// on sizes where the spectrum is not known.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rate {
    pub terms: [f64; 2],
    pub too_small: f64,
    pub too_large: f64,
}

impl Rate {
    pub fn steady(flux: Flux) -> Self {
        Self { terms: [flux.si(), 0.0], ..Self::default() }
    }

    /// The flux before any growth.
    pub fn base(self) -> f64 {
        self.terms[0] + self.terms[1]
    }

    /// The impacts over an `exposure` from [`Spectrum::exposure`].
    pub fn over(self, exposure: [Time; 2]) -> f64 {
        self.terms[0] * exposure[0].si() + self.terms[1] * exposure[1].si()
    }
}

impl Add for Rate {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            terms: [self.terms[0] + other.terms[0], self.terms[1] + other.terms[1]],
            too_small: self.too_small + other.too_small,
            too_large: self.too_large + other.too_large,
        }
    }
}

impl Mul<f64> for Rate {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self {
            terms: self.terms.map(|term| term * factor),
            too_small: self.too_small * factor,
            too_large: self.too_large * factor,
        }
    }
}

/// A cumulative flux on a tumbling plate.
#[derive(Clone, Debug)]
pub enum Spectrum {
    Nasa91(nasa91::Sizes),
    /// Grün's flux times a factor.
    Grun(f64),
    CourPalais,
    HubbleMeteoroids,
    HubbleDebris,
    /// A curve from a file, times a factor.
    Imported(Arc<Curve>, f64),
    Script(ScriptedFlux),
}

impl Spectrum {
    /// The flux of spheres of `density` at or above `diameter`.
    pub fn at(&self, diameter: Length, density: Density) -> Result<Rate> {
        let mass = sphere_mass(diameter, density);
        let grams = mass.to(GRAM);
        let cm = diameter.to(CM);
        let (rate, size, [least, most]) = match self {
            Self::Nasa91(sizes) => {
                let terms = sizes.flux_in_1988(diameter).map(Flux::si);
                (Rate { terms, ..Rate::default() }, cm, [MICRON.to(CM), 1000.0])
            }
            Self::Grun(factor) => {
                (Rate::steady(meteoroids::grun_flux(mass) * *factor), grams, [1e-18, 100.0])
            }
            Self::CourPalais => {
                (Rate::steady(meteoroids::cour_palais_flux(mass)), grams, [1e-6, 1.0])
            }
            Self::HubbleMeteoroids => {
                (Rate::steady(hubble::meteoroid_flux(mass)), grams, [1e-6, 1.0])
            }
            Self::HubbleDebris => (Rate::steady(hubble::debris_flux(diameter)), cm, [0.0, 85.0]),
            Self::Imported(curve, factor) => {
                let size = match curve.abscissa {
                    Abscissa::Diameter => diameter.si(),
                    Abscissa::Mass => mass.si(),
                };
                (Rate::steady(curve.at(size) * *factor), size, curve.range())
            }
            Self::Script(function) => {
                return function.at(diameter).map(Rate::steady);
            }
        };
        let share = |is_outside: bool| if is_outside { rate.base() } else { 0.0 };
        Ok(Rate { too_small: share(size < least), too_large: share(size > most), ..rate })
    }

    /// What to multiply each term of a rate by, for the first `elapsed` of the mission.
    pub fn exposure(&self, elapsed: Time) -> [Time; 2] {
        match self {
            Self::Nasa91(sizes) => sizes.exposure(elapsed),
            _ => [elapsed; 2],
        }
    }

    /// Whether a particle is counted by its mass, so that its density matters.
    pub fn is_by_mass(&self) -> bool {
        match self {
            Self::Grun(_) | Self::CourPalais | Self::HubbleMeteoroids => true,
            Self::Imported(curve, _) => curve.abscissa == Abscissa::Mass,
            Self::Nasa91(_) | Self::HubbleDebris | Self::Script(_) => false,
        }
    }
}
