//! The dose on the ground downwind of a release, and the zone in which it reaches a threshold.
//!
//! A dispersion model gives the dose along the wind and the width of the cloud. Finding the zone is
//! the same for all of them.

use std::f64::consts::PI;

use kurbo::Point;
use standoff_core::numerics::{bisect, linspace};
use standoff_core::units::{Angle, Dose, KM, Length, METRE};
use standoff_core::{Problem, Result};

use crate::geometry::{Outline, trace};

/// The distances between which a zone's ends are sought.
pub const SEARCHED: [Length; 2] = [Length::from_si(1e-3), Length::from_si(2e6)];

/// The highest dose is sought in so many rounds of so many steps. Each round narrows the search
/// twentyfold, so five find it to 1 part in 100,000 of its distance.
const PEAK_ROUNDS: usize = 5;
const PEAK_STEPS: usize = 40;

/// A dose that has one peak along the wind, and falls off as a normal curve across it.
pub trait DoseField {
    /// The dose straight downwind of the release.
    fn centreline_dose(&self, downwind: Length) -> Dose;

    /// The standard deviation across the wind.
    fn crosswind_sigma(&self, downwind: Length) -> Length;

    /// The nearest and the farthest distance downwind at which the dose reaches `threshold`.
    fn span(&self, threshold: Dose) -> Result<Option<[Length; 2]>> {
        let dose_at = |log: f64| self.centreline_dose(log.exp() * METRE);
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
        let mut low = first;
        let mut high = last;
        for _ in 0..PEAK_ROUNDS {
            let doses = linspace(low, high, PEAK_STEPS + 1).map(|log| (log, dose_at(log)));
            let (best, dose) = doses.fold((low, Dose::ZERO), |a, b| if b.1 > a.1 { b } else { a });
            if dose >= threshold {
                return Ok(Some([first, last].map(|end| bisect(best, end, reaches).exp() * METRE)));
            }
            let step = (high - low) / PEAK_STEPS as f64;
            (low, high) = (best - step, best + step);
        }
        Ok(None)
    }

    /// How far downwind the dose reaches `threshold`.
    fn reach(&self, threshold: Dose) -> Result<Length> {
        Ok(self.span(threshold)?.map_or(Length::ZERO, |[_, far]| far))
    }

    /// Where the dose reaches `threshold`, with x downwind, to `tolerance` metres or better.
    fn zone(&self, threshold: Dose, tolerance: f64) -> Result<Outline> {
        self.swept_zone(threshold, Angle::ZERO, tolerance)
    }

    /// The same for a wind that may turn through `width`, half each way.
    fn swept_zone(&self, threshold: Dose, width: Angle, tolerance: f64) -> Result<Outline> {
        let Some([near, far]) = self.span(threshold)? else { return Ok(Outline::default()) };
        // The half-width goes as a square root of x at both ends, and is smooth in this angle.
        let edge = |angle: f64| {
            let x = near + (far - near) * ((1.0 + angle.cos()) / 2.0);
            let excess = (self.centreline_dose(x) / threshold).ln().max(0.0);
            let y = self.crosswind_sigma(x) * (2.0 * excess).sqrt();
            Point::new(x.si(), if angle == 0.0 || angle == PI { 0.0 } else { y.si() })
        };
        // The coarsest keeps the zone's area to about 0.02 %, and the finest bounds the time taken.
        const COARSEST_SHARE_OF_HALF_WIDTH: f64 = 2e-4;
        const FINEST_SHARE_OF_LENGTH: f64 = 1e-6;
        let coarsest = COARSEST_SHARE_OF_HALF_WIDTH * edge(PI / 2.0).y;
        let tolerance = tolerance.min(coarsest).max(FINEST_SHARE_OF_LENGTH * far.si());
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

#[cfg(test)]
mod tests {
    use super::*;

    /// A dose that falls as the square of distance in a wedge. It reaches 1 out to 1 km.
    struct Wedge;

    impl DoseField for Wedge {
        fn centreline_dose(&self, downwind: Length) -> Dose {
            Dose::from_si((KM / downwind).powi(2))
        }

        fn crosswind_sigma(&self, downwind: Length) -> Length {
            0.1 * downwind
        }
    }

    #[test]
    fn any_dose_field_gives_its_zone() {
        // Twice the integral of 0.1 x sqrt(4 ln(L / x)) from 0 to L.
        let area = 0.1 * (PI / 2.0).sqrt() * 1e6;
        let threshold = Dose::from_si(1.0);
        assert!((Wedge.reach(threshold).unwrap() / KM - 1.0).abs() < 1e-9);
        assert!((Wedge.zone(threshold, 0.01).unwrap().area() / area - 1.0).abs() < 1e-3);
    }
}
