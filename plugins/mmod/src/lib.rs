//! Meteoroid and orbital debris risk.
//!
//! [`Mmod`] gives the probability that a spacecraft is not penetrated. It joins three things that
//! know nothing of each other: environments, shields and geometry. [`BallisticLimit`] shows the
//! shields alone, beside test shots.

mod ballistic_limit;
mod codes;
mod environment;
mod fortran;
mod fractal;
mod geometry;
mod mesh;
mod mission;
mod model;
mod notes;
mod part;
mod particle;
mod report;
mod risk;
mod shield;

pub use ballistic_limit::BallisticLimit;
pub use model::Mmod;

/// Adds this plugin's models to `registry`.
pub fn register(registry: &mut standoff_core::Registry) {
    registry.begin_field("Meteoroids and debris");
    registry.add(Mmod);
    registry.add(BallisticLimit);
}
