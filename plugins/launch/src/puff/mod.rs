//! A passive Gaussian puff, released at once and felt at ground level.

mod setting;
mod stability;
mod substance;

use std::f64::consts::TAU;

use standoff_core::numerics::normal;
use standoff_core::outcome::Warning;
use standoff_core::units::{Density, Dose, Length, Mass, Speed, Time};

pub use setting::{AVERAGING, DOSE, Setting, THRESHOLD, Variation, parameters, threshold_dose};
pub use stability::{FITTED, Stability};
pub use substance::{Averaging, Substance, Threshold};

use crate::codes::puff::OUTSIDE_FITS;
use crate::dose_field::{DoseField, SEARCHED};

/// The least wind in which a puff is computed: its dose grows without bound as the wind drops.
pub const LEAST_SPEED: Speed = Speed::from_si(1.0);

/// One release in one weather.
#[derive(Clone, Copy, Debug)]
pub struct Puff {
    pub mass: Mass,
    pub speed: Speed,
    pub stability: Stability,
    pub setting: Setting,
}

impl Puff {
    /// The sum over the source and its images of exp(-height^2 / 2 sz^2), over sz.
    fn vertical_share(&self, downwind: Length) -> f64 {
        let sigma = self.stability.vertical_sigma(downwind);
        let image = |height: Length| (-0.5 * (height / sigma).powi(2)).exp();
        let Setting { height, lid, reflects, .. } = self.setting;
        let sum = match (lid, reflects) {
            (None, false) => image(height),
            (None, true) => 2.0 * image(height),
            (Some(lid), false) => image(height) + image(2.0 * lid - height),
            // Mixed evenly up to the lid, to 1 part in 1e8.
            (Some(lid), true) if sigma > 2.0 * lid => TAU.sqrt() * (sigma / lid),
            (Some(lid), true) => {
                // An image this much farther than the source adds less than 1e-17 of its part.
                let farthest = height + 9.0 * sigma;
                let heights = (-7..=7).map(|n| height + 2.0 * f64::from(n) * lid);
                heights.filter(|own| own.abs() <= farthest).map(|own| 2.0 * image(own)).sum()
            }
        };
        sum / sigma.si()
    }

    /// The concentration as the puff's centre passes. Upwind of the release it is nothing.
    pub fn peak(&self, downwind: Length, crosswind: Length) -> Density {
        if downwind < SEARCHED[0] {
            return Density::ZERO;
        }
        let sigma = self.stability.horizontal_sigma(downwind);
        let across =
            (-0.5 * (crosswind / sigma).powi(2)).exp() / (TAU.powf(1.5) * sigma.si().powi(2));
        Density::from_si(self.mass.si() * across * self.vertical_share(downwind))
    }

    /// The concentration `time` after the release, with the spread held at that of the place.
    pub fn concentration(&self, downwind: Length, crosswind: Length, time: Time) -> Density {
        let lag = (downwind - self.speed * time)
            / self.stability.horizontal_sigma(downwind.max(SEARCHED[0]));
        self.peak(downwind, crosswind) * (-0.5 * lag * lag).exp()
    }

    /// The concentration summed from the release to the end of the exposure: Hladkyi and Sheiko
    /// 2023, section 4, with the images added.
    pub fn dose(&self, downwind: Length, crosswind: Length) -> Dose {
        let sigma = self.stability.horizontal_sigma(downwind.max(SEARCHED[0]));
        let passed = match self.setting.exposure {
            Some(time) => normal::between((downwind - self.speed * time) / sigma, downwind / sigma),
            None => 1.0 - normal::above(downwind / sigma),
        };
        self.peak(downwind, crosswind) * (sigma / self.speed) * (TAU.sqrt() * passed)
    }
}

impl DoseField for Puff {
    fn centreline_dose(&self, downwind: Length) -> Dose {
        self.dose(downwind, Length::ZERO)
    }

    fn crosswind_sigma(&self, downwind: Length) -> Length {
        self.stability.horizontal_sigma(downwind)
    }
}

/// A doubt if `distance`, which is `what`, lies outside the range of the spread fits.
pub fn outside_fits(what: &str, distance: Length) -> Option<Warning> {
    (distance > Length::ZERO && !(FITTED[0]..=FITTED[1]).contains(&distance)).then(|| {
        OUTSIDE_FITS
            .warning(format!("{what} {distance} is outside the puff fits' 100 m to 10 km"))
            .as_alternative()
    })
}
