//! How near a cloud comes to a level of harm on the ground, and the zone in which it reaches it.
//!
//! A dispersion model gives that along the wind, and the width of the cloud. Finding the zone is the
//! same for all of them.

use std::f64::consts::PI;

use kurbo::Point;
use standoff_core::numerics::{bisect, linspace};
use standoff_core::units::{Angle, KM, Length, METRE};
use standoff_core::{Problem, Result};

use crate::dispersion::{DISTANCES, just_outside};
use crate::geometry::{Outline, arc, trace};

/// The highest exposure is sought in so many rounds of so many steps. Each round narrows the search
/// twentyfold, so five find it to 1 part in 100,000 of its distance.
const PEAK_ROUNDS: usize = 5;
const PEAK_STEPS: usize = 40;

/// A second stretch of zone is sought at so many distances beyond the first.
const SECOND_PEAK_STEPS: usize = 100;

/// An edge is traced no more coarsely than keeps the zone's area to about 0.02 %, and no more finely
/// than bounds the time taken.
const COARSEST_SHARE_OF_HALF_WIDTH: f64 = 2e-4;
const FINEST_SHARE_OF_LENGTH: f64 = 1e-6;

/// A source is a point if its zone reaches behind it by less than this share of its length.
const LEAST_SHARE_BEHIND: f64 = 1e-5;

/// An enclosing edge is traced to this share of the zone's half-width, and moved out by as much.
const ENCLOSING_SHARE: f64 = 3e-3;

/// Where along the wind an exposure may peak.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Peaks {
    /// It only falls.
    AtSource,
    /// Where a raised cloud has come down.
    One,
    /// Both at the source and farther off.
    Several,
}

/// How closely a zone's edge is traced.
#[derive(Clone, Copy, Debug)]
pub enum Fineness {
    /// As closely as its area needs.
    Close,
    /// The same, and to within this distance.
    Within(Length),
    /// Quickly, and a little outside the true edge.
    Enclosing,
}

/// How much of the axis's concentration there is at `offset` from it, in a cloud with a spread of `sigma`.
pub fn off_axis(offset: Length, sigma: Length) -> f64 {
    if offset == Length::ZERO { 1.0 } else { (-0.5 * (offset / sigma).powi(2)).exp() }
}

/// A cloud that is judged against a level. Its *exposure* is its concentration or its dose as a share
/// of that level, and falls off as a normal curve across the wind. Behind the source it falls off in
/// the same way, from that at the source.
pub trait Threat {
    /// The exposure straight downwind of the release.
    fn exposure(&self, downwind: Length) -> f64;

    /// The standard deviation across the wind.
    fn crosswind_sigma(&self, downwind: Length) -> Length;

    /// How the exposure runs along the wind.
    fn peaks(&self) -> Peaks;

    /// A distance at which the level is reached, if there is one; else that of the highest exposure.
    fn distance_within(&self) -> Length {
        let [mut low, mut high] = DISTANCES.map(|distance| distance.si().ln());
        let mut best = (low, 0.0);
        for _ in 0..PEAK_ROUNDS {
            let all = linspace(low, high, PEAK_STEPS + 1)
                .map(|log| (log, self.exposure(log.exp() * METRE)));
            best = all.fold((low, 0.0), |a, b| if b.1 > a.1 { b } else { a });
            if best.1 >= 1.0 {
                break;
            }
            let step = (high - low) / PEAK_STEPS as f64;
            low = best.0 - step;
            high = best.0 + step;
        }
        best.0.exp() * METRE
    }

    /// The nearest and the farthest distance downwind at which the level is reached.
    fn span(&self) -> Result<Option<[Length; 2]>> {
        self.span_to(Fineness::Close)
    }

    /// The same, found only as closely as `fineness` needs.
    fn span_to(&self, fineness: Fineness) -> Result<Option<[Length; 2]>> {
        let reaches = |log: f64| self.exposure(log.exp() * METRE) >= 1.0;
        let end = |inside: f64, outside: f64| match fineness {
            Fineness::Close | Fineness::Within(_) => bisect(inside, outside, reaches).exp() * METRE,
            Fineness::Enclosing => just_outside(inside, outside, reaches).exp() * METRE,
        };
        let [first, last] = DISTANCES.map(|distance| distance.si().ln());
        if reaches(last) {
            let message = format!("the toxic zone is longer than {} km", DISTANCES[1].to(KM));
            return Err(Problem::new(message)
                .help("check the mass and the dose, and their units")
                .into());
        }
        // A raised release touches down some way off.
        let starts_at_source = reaches(first);
        let inside = if starts_at_source { first } else { self.distance_within().si().ln() };
        if !reaches(inside) {
            return Ok(None);
        }
        let near = if starts_at_source { Length::ZERO } else { end(inside, first) };
        let beyond_dip = (self.peaks() == Peaks::Several)
            .then(|| linspace(last, inside, SECOND_PEAK_STEPS).find(|log| reaches(*log)));
        Ok(Some([near, end(beyond_dip.flatten().unwrap_or(inside), last)]))
    }

    /// How far downwind the level is reached.
    fn reach(&self) -> Result<Length> {
        Ok(self.span()?.map_or(Length::ZERO, |[_, far]| far))
    }

    /// How far from the axis the level is reached, `downwind` of the release.
    fn half_width(&self, downwind: Length) -> Length {
        self.crosswind_sigma(downwind) * (2.0 * self.exposure(downwind).ln().max(0.0)).sqrt()
    }

    /// Where the level is reached, with x downwind.
    fn zone(&self) -> Result<Outline> {
        self.swept_zone(Angle::ZERO, Fineness::Close)
    }

    /// The same for a wind that may turn through `width`, half each way. All that lies between the
    /// source and the zone is then in it.
    fn swept_zone(&self, width: Angle, fineness: Fineness) -> Result<Outline> {
        let Some([near, far]) = self.span_to(fineness)? else { return Ok(Outline::default()) };
        let at_source = if near == Length::ZERO { self.half_width(near).si() } else { 0.0 };
        let typical_width = self.half_width((near + far) / 2.0).si().max(at_source);
        let (tolerance, slack) = match fineness {
            Fineness::Close => (COARSEST_SHARE_OF_HALF_WIDTH * typical_width, 0.0),
            Fineness::Within(most) => {
                (most.si().min(COARSEST_SHARE_OF_HALF_WIDTH * typical_width), 0.0)
            }
            Fineness::Enclosing => {
                (ENCLOSING_SHARE * typical_width, ENCLOSING_SHARE * typical_width)
            }
        };
        let tolerance = tolerance.max(FINEST_SHARE_OF_LENGTH * far.si());
        // The radius of the half disc behind a source that is not a point.
        let behind =
            if at_source > LEAST_SHARE_BEHIND * far.si() { at_source + slack } else { 0.0 };
        if behind >= far.si() {
            return Ok(Outline::disc(behind, tolerance));
        }
        // The half-width goes as a square root of x at both ends, and is smooth in this angle.
        let edge = |angle: f64| {
            let x = near + (far - near) * ((1.0 + angle.cos()) / 2.0);
            let round_source = (behind * behind - x.si() * x.si()).max(0.0).sqrt();
            let y = if angle == 0.0 || angle == PI {
                0.0
            } else {
                self.half_width(x).si() + slack * angle.sin()
            };
            Point::new(x.si(), y.max(round_source))
        };
        let mut side = trace(edge, &[0.0, PI / 2.0, PI], tolerance);
        if width > Angle::ZERO && near == Length::ZERO && width.si() < PI {
            return Ok(Outline::fanned(side, width.si(), tolerance));
        }
        if behind > 0.0 {
            side.extend(arc(edge(PI), Point::new(-behind, 0.0), PI / 2.0, tolerance));
        }
        let zone = Outline::mirrored(side);
        Ok(if width == Angle::ZERO { zone } else { zone.swept(width.si()) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An exposure that falls as the square of distance in a wedge. It reaches 1 out to 1 km.
    struct Wedge;

    impl Threat for Wedge {
        fn exposure(&self, downwind: Length) -> f64 {
            (KM / downwind.max(DISTANCES[0])).powi(2)
        }

        fn crosswind_sigma(&self, downwind: Length) -> Length {
            0.1 * downwind
        }

        fn peaks(&self) -> Peaks {
            Peaks::AtSource
        }
    }

    #[test]
    fn any_threat_gives_its_zone() {
        // Twice the integral of 0.1 x sqrt(4 ln(L / x)) from 0 to L.
        let area = 0.1 * (PI / 2.0).sqrt() * 1e6;
        assert!((Wedge.reach().unwrap() / KM - 1.0).abs() < 1e-9);
        assert!((Wedge.zone().unwrap().area() / area - 1.0).abs() < 1e-3);
    }
}
