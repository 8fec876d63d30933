//! The plugin, tested through its models.

mod attitude;
mod directional;
mod effective_area;
mod examples;
mod fractal;
mod geometry;
mod imports;
mod internal;
mod mem_runs;
mod mesh_formats;
mod meshes;
mod mission;
mod scripts;
mod shields;
mod shots;
mod support;
