//! Power-law fits and fractal figures.

/// Adds this plugin's models to `registry`.
pub fn register(_registry: &mut standoff_core::Registry) {}
