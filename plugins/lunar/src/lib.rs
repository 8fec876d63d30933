//! Lunar ejecta and lander abort hazards.

/// Adds this plugin's models to `registry`.
pub fn register(_registry: &mut standoff_core::Registry) {}
