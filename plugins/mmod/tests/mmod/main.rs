//! The plugin, tested through its models.

mod attitude;
mod effective_area;
mod examples;
mod fractal;
mod geometry;
mod imports;
mod meshes;
mod scripts;
mod shields;
mod shots;
mod support;
