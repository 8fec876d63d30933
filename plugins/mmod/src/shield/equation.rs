//! Every ballistic limit equation behind one type, and the ways in which each may overrate a shield.

use standoff_core::Result;
use standoff_core::formula::Scripted;
use standoff_core::units::{
    Angle, Area, Density, GRAM_PER_CC, KM_PER_SECOND, Length, Measure, Speed,
};

use super::hubble::{self, TestShot};
use super::single::SingleWall;
use super::spaced::{Adequacy, Fabric, TripleWall};
use super::whipple::{ModifiedWhipple, Whipple};
use crate::particle::Impact;

/// What carbon fibre is converted to, and what a sheet of unstated density is taken as.
pub const ALUMINIUM: Density = GRAM_PER_CC.times(2.7);

/// Stone and aluminium melt on a bumper as the test projectiles did; titanium and steel do not.
pub const DENSEST_FITTED: Density = GRAM_PER_CC.times(4.0);

/// No equation was fitted to slower shots.
pub const SLOWEST_FITTED: Speed = KM_PER_SECOND;

/// The share of its critical diameter that a spaced shield is tried with against dense particles. At
/// 7 km/s, where the two differ most, `whipple` gives steel about two thirds of what `whipple-1993` does.
const DENSE_SHARE: f64 = 0.6;

/// A way in which equations may overrate shields, to be tried as a bad case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derating {
    /// Dense particles do more harm to a shield whose equation was fitted to aluminium ones.
    DenseParticles,
    /// A shield stops only what its bumper is heavy enough, and far enough out, to break up.
    ThinBumper,
    /// An impact slower than any test does the harm of the slowest test.
    SlowImpacts,
}

#[derive(Clone, Debug)]
pub(super) enum Equation {
    Whipple(Whipple),
    ModifiedWhipple(ModifiedWhipple),
    Fabric(Fabric),
    TripleWall(TripleWall),
    SingleWall(SingleWall),
    SinglePlate { thickness: Length, k: f64 },
    Nysmith([Length; 3]),
    HoleSize { thickness: Length, hole: Length },
    TestScaled { shot: TestShot, allowed: f64 },
    AnyImpact(Length),
    Script(Scripted),
}

impl Equation {
    /// Only stray light depends on `degraded_surface`.
    pub fn critical_diameter(&self, impact: Impact, degraded_surface: Area) -> Result<Length> {
        Ok(match self {
            Self::Whipple(shield) => shield.critical_diameter(impact),
            Self::ModifiedWhipple(shield) => shield.critical_diameter(impact),
            Self::Fabric(shield) => shield.critical_diameter(impact),
            Self::TripleWall(shield) => shield.critical_diameter(impact),
            Self::SingleWall(shield) => shield.critical_diameter(impact),
            Self::SinglePlate { thickness, k } => {
                hubble::single_plate_limit(*thickness, *k, impact)
            }
            Self::Nysmith(sizes) => hubble::nysmith_limit(*sizes, impact.speed),
            Self::HoleSize { thickness, hole } => {
                hubble::hole_size_limit(*thickness, *hole, impact.speed)
            }
            Self::TestScaled { shot, allowed } => {
                shot.scaled_to(degraded_surface * *allowed, impact)
            }
            Self::AnyImpact(diameter) => *diameter,
            Self::Script(function) => function.amount(&[
                impact.speed.quantity(),
                impact.angle().quantity(),
                impact.density.quantity(),
            ])?,
        })
    }

    /// The critical diameter if `derating` came true.
    pub fn derated(
        &self,
        impact: Impact,
        degraded_surface: Area,
        derating: Derating,
    ) -> Result<Length> {
        let usual = self.critical_diameter(impact, degraded_surface)?;
        Ok(match derating {
            Derating::DenseParticles if self.overrates(impact.density) => usual * DENSE_SHARE,
            Derating::ThinBumper => {
                usual * self.adequacy(Speed::ZERO, impact.density).map_or(1.0, Adequacy::share)
            }
            Derating::SlowImpacts
                if impact.speed < SLOWEST_FITTED && !matches!(self, Self::Script(_)) =>
            {
                let fitted = Impact { speed: SLOWEST_FITTED, ..impact };
                usual.min(self.critical_diameter(fitted, degraded_surface)?)
            }
            _ => usual,
        })
    }

    /// Whether particles of `density` are heavier than any that it was fitted to.
    pub fn overrates(&self, density: Density) -> bool {
        use Equation::{Fabric, HoleSize, Nysmith, TripleWall, Whipple};
        density > DENSEST_FITTED
            && matches!(self, Whipple(_) | Fabric(_) | TripleWall(_) | Nysmith(_) | HoleSize { .. })
    }

    /// How its bumper and spacing suit the particle that it says is stopped head-on at `speed`, or at
    /// the peak of the curve if that is faster. Nothing if it has no sizing rule.
    pub fn adequacy(&self, speed: Speed, density: Density) -> Option<Adequacy> {
        let impact = sizing_impact(speed, density);
        Some(match self {
            Self::Whipple(whipple) => whipple.adequacy(whipple.critical_diameter(impact), density),
            Self::ModifiedWhipple(whipple) => whipple.adequacy(impact),
            Self::Fabric(fabric) => {
                Adequacy::by_mass(fabric.bumpers, fabric.critical_diameter(impact), density)
            }
            Self::TripleWall(shield) => {
                // Carbon fibre melts a particle only at a higher speed.
                let sizing = sizing_impact(speed.max(8.4 * KM_PER_SECOND), density);
                Adequacy { bumper: shield.adequate_share(sizing), spacing: f64::INFINITY }
            }
            Self::Nysmith(sizes @ [bumper, ..]) => {
                let diameter = hubble::nysmith_limit(*sizes, impact.speed);
                Adequacy::by_mass(ALUMINIUM * *bumper, diameter, density)
            }
            _ => return None,
        })
    }
}

/// The impact by which a bumper is sized: head-on at `speed`, or at the peak of the curve if that is faster.
fn sizing_impact(speed: Speed, density: Density) -> Impact {
    Impact::new(speed.max(7.0 * KM_PER_SECOND), Angle::ZERO, density)
}
