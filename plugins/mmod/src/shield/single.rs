//! One metal wall: the Cour-Palais cratering equation of NASA TM-2009-214785.

use standoff_core::units::{CM, Density, Length, Speed};

use crate::particle::Impact;

standoff_core::choice! {
    /// The damage at which a single wall has failed.
    pub enum Failure {
        /// A hole right through: the wall is under 1.8 crater depths thick.
        Perforation = "perforation",
        /// Pieces leave the back face: under 2.2 crater depths.
        DetachedSpall = "detached-spall",
        /// The back face begins to break: under 3 crater depths.
        IncipientSpall = "incipient-spall",
    }
}

impl Failure {
    fn crater_depths(self) -> f64 {
        match self {
            Self::Perforation => 1.8,
            Self::DetachedSpall => 2.2,
            Self::IncipientSpall => 3.0,
        }
    }
}

/// Fitted in cm to aluminium targets at up to about 8 km/s.
#[derive(Clone, Copy, Debug)]
pub struct SingleWall {
    pub failure: Failure,
    pub thickness: Length,
    pub density: Density,
    pub brinell: f64,
    pub sound_speed: Speed,
}

impl SingleWall {
    pub fn critical_diameter(&self, impact: Impact) -> Length {
        let ratio = impact.density / self.density;
        let heaviness = if ratio < 1.5 { ratio.sqrt() } else { ratio.powf(2.0 / 3.0) };
        let mach = impact.speed * impact.cosine / self.sound_speed;
        let depth_per_size = 5.24 / self.brinell.sqrt().sqrt() * heaviness * mach.powf(2.0 / 3.0);
        let depth = self.thickness.to(CM) / self.failure.crater_depths();
        (depth / depth_per_size).powf(18.0 / 19.0) * CM
    }
}
