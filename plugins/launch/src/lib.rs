//! Launch risk to the public: the models `launch`, `debris-fall` and `toxic-cloud`.
//!
//! Studies, files and formulas use typed quantities. Below them, `geometry`, `risk`, `fall`, `scatter`
//! and `density` work in bare SI units, in the frame of `site` or in that of `earth`.

mod aloft;
mod atmosphere;
mod bivariate;
mod catalogue;
mod cloud;
mod coast;
mod codes;
mod columns;
mod coordinates;
mod datum;
mod debris;
mod debris_fall;
mod density;
mod dispersion;
mod earth;
mod fall;
mod features;
mod flight;
mod gauss;
mod geometry;
mod grid;
mod hazard;
mod launch;
mod merge;
mod notice;
mod people;
mod release;
mod risk;
mod scatter;
mod shelter;
mod simd;
mod site;
mod substance;
mod surface_air;
mod targets;
mod threat;
mod trajectory;
mod wind;

use standoff_core::Registry;

pub use cloud::ToxicCloud;
pub use debris_fall::DebrisFall;
pub use launch::Launch;

/// Adds `launch`, `debris-fall` and `toxic-cloud`.
pub fn register(registry: &mut Registry) {
    registry.begin_field("Launch safety");
    registry.add(Launch);
    registry.add(DebrisFall);
    registry.add(ToxicCloud);
}
