//! Launch risk to the public.

/// Adds this plugin's models to `registry`.
pub fn register(_registry: &mut standoff_core::Registry) {}
