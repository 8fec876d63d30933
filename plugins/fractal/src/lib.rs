//! Power-law fits and fractal figures.
//!
//! The ISS propulsion module study calls a power law y = a x^b a fractal of dimension |b|, and
//! draws each one as a self-similar figure of that dimension. One model fits, the other draws.

mod codes;
mod figure;
mod fit;

pub use figure::FractalFigure;
pub use fit::PowerLawFit;

const STUDY: &str =
    "Fractal Risk Assessment of ISS Propulsion Module in Meteoroid and Orbital Debris Environments";

/// Adds this plugin's models to `registry`.
pub fn register(registry: &mut standoff_core::Registry) {
    registry.begin_field("Fractal models");
    registry.add(PowerLawFit);
    registry.add(FractalFigure);
}

/// A place in the study, as the source of a check.
fn cite(place: &str) -> String {
    format!("ISS propulsion module study, {place}")
}
