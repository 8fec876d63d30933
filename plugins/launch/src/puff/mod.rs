//! A passive Gaussian puff, released at once and felt at ground level.

mod setting;
mod stability;
mod substance;

use std::f64::consts::{PI, TAU};

use kurbo::Point;
use standoff_core::numerics::{bisect, linspace, normal};
use standoff_core::outcome::Warning;
use standoff_core::units::{Angle, Density, Dose, KM, Length, METRE, Mass, Speed, Time};
use standoff_core::{Problem, Result};

pub use setting::{AVERAGING, DOSE, Setting, THRESHOLD, Variation, parameters, threshold_dose};
pub use stability::{FITTED, Stability};
pub use substance::{Averaging, Substance, Threshold};

use crate::codes::puff::OUTSIDE_FITS;
use crate::geometry::{Outline, trace};

/// The least wind in which a puff is computed: its dose grows without bound as the wind drops.
pub const LEAST_SPEED: Speed = Speed::from_si(1.0);

/// The distances between which a zone's ends are sought.
pub const SEARCHED: [Length; 2] = [Length::from_si(1e-3), Length::from_si(2e6)];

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

    /// The nearest and the farthest distance downwind at which the dose reaches `threshold`.
    pub fn span(&self, threshold: Dose) -> Result<Option<[Length; 2]>> {
        let dose_at = |log: f64| self.dose(log.exp() * METRE, Length::ZERO);
        let reaches = |log: f64| dose_at(log) >= threshold;
        let [first, last] = SEARCHED.map(|distance| distance.to(METRE).ln());
        if reaches(last) {
            let message = format!("the toxic zone is longer than {} km", SEARCHED[1].to(KM));
            return Err(Problem::new(message)
                .help("check the mass and the dose, and their units")
                .into());
        }
        if reaches(first) {
            return Ok(Some([Length::ZERO, bisect(first, last, reaches).exp() * METRE]));
        }
        // A raised release touches down some way off. Close in on the highest dose until it reaches.
        let (mut low, mut high) = (first, last);
        for _ in 0..5 {
            let doses = linspace(low, high, 41).map(|log| (log, dose_at(log)));
            let (best, dose) = doses.fold((low, Dose::ZERO), |a, b| if b.1 > a.1 { b } else { a });
            if dose >= threshold {
                return Ok(Some([first, last].map(|end| bisect(best, end, reaches).exp() * METRE)));
            }
            let step = (high - low) / 40.0;
            (low, high) = (best - step, best + step);
        }
        Ok(None)
    }

    /// How far downwind the dose reaches `threshold`.
    pub fn reach(&self, threshold: Dose) -> Result<Length> {
        Ok(self.span(threshold)?.map_or(Length::ZERO, |[_, far]| far))
    }

    /// Where the dose reaches `threshold`, with x downwind, to `tolerance` metres or better.
    pub fn zone(&self, threshold: Dose, tolerance: f64) -> Result<Outline> {
        self.swept_zone(threshold, Angle::ZERO, tolerance)
    }

    /// The same for a wind that may turn through `width`, half each way.
    pub fn swept_zone(&self, threshold: Dose, width: Angle, tolerance: f64) -> Result<Outline> {
        let Some([near, far]) = self.span(threshold)? else { return Ok(Outline::default()) };
        // Both ends are square roots in x, and smooth in this angle.
        let edge = |angle: f64| {
            let x = near + (far - near) * ((1.0 + angle.cos()) / 2.0);
            let excess = (self.dose(x, Length::ZERO) / threshold).ln().max(0.0);
            let y = self.stability.horizontal_sigma(x) * (2.0 * excess).sqrt();
            Point::new(x.si(), if angle == 0.0 || angle == PI { 0.0 } else { y.si() })
        };
        let tolerance = tolerance.min(2e-4 * edge(PI / 2.0).y).max(1e-6 * far.si());
        let side = trace(edge, &[0.0, PI / 2.0, PI], tolerance);
        Ok(if width == Angle::ZERO {
            Outline::mirrored(side)
        } else if near == Length::ZERO && width.si() < PI {
            Outline::fanned(side, width.si(), tolerance)
        } else {
            Outline::mirrored(side).swept(width.si())
        })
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
