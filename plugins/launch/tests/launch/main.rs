//! The plugin through its studies, as a user meets it.

mod common;
mod examples;
