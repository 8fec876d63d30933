//! Launch risk to the public: the models `launch` and `toxic-cloud`.
//!
//! Studies, files and formulas use typed quantities. Below them, `geometry` and `risk` work in bare
//! metres and seconds in the frame of `site`.

mod cloud;
mod coast;
mod codes;
mod datum;
mod dose_field;
mod features;
mod flight;
mod gauss;
mod geometry;
mod hazard;
mod launch;
mod people;
mod puff;
mod risk;
mod site;
mod wind;

use standoff_core::Registry;

pub use cloud::ToxicCloud;
pub use launch::Launch;

/// Adds `launch` and `toxic-cloud`.
pub fn register(registry: &mut Registry) {
    registry.add(Launch);
    registry.add(ToxicCloud);
}
