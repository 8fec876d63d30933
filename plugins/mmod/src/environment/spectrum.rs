//! Size spectra: the cumulative flux of particles at or above each diameter.

use std::sync::Arc;

use standoff_core::Result;
use standoff_core::units::{CM, Flux, GRAM, Length, MICRON, Time};

use super::cells::CellSpectra;
use super::import::{Abscissa, Curve};
use super::{PLATE_PER_SPHERE, Rate, ScriptedFlux, SizeClass, ejecta, hubble, meteoroids, nasa91};
use crate::particle::sphere_mass;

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
    SecondaryEjecta,
    /// A curve for each cell of the sky and each class of particle.
    ByCell(Arc<CellSpectra>),
}

impl Spectrum {
    /// The flux of spheres of the density of `class` at or above `diameter`.
    pub fn at(&self, diameter: Length, class: &SizeClass) -> Result<Rate> {
        let mass = sphere_mass(diameter, class.density);
        let grams = mass.to(GRAM);
        let cm = diameter.to(CM);
        let (rate, size, [least, most]) = match self {
            Self::Nasa91(sizes) => {
                let terms = sizes.flux_in_1988(diameter).map(Flux::si);
                (Rate { terms, ..Rate::default() }, cm, [MICRON.to(CM), 1000.0])
            }
            Self::Grun(factor) => {
                let flux = meteoroids::GrunTable::get()
                    .at(grams.ln())
                    .unwrap_or_else(|| meteoroids::grun_flux(mass));
                (Rate::steady(flux * *factor), grams, [1e-18, 100.0])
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
            Self::SecondaryEjecta => return Ok(Rate::steady(ejecta::flux(mass))),
            Self::ByCell(spectra) => {
                return Ok(spectra.total(class.number, diameter) * PLATE_PER_SPHERE);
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
            Self::Grun(_) | Self::CourPalais | Self::HubbleMeteoroids | Self::SecondaryEjecta => {
                true
            }
            Self::Imported(curve, _) => curve.abscissa == Abscissa::Mass,
            Self::Nasa91(_) | Self::HubbleDebris | Self::Script(_) | Self::ByCell(_) => false,
        }
    }
}
