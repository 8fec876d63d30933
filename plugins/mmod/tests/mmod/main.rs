//! The plugin, tested through its models.

mod effective_area;
mod scripts;
mod support;
