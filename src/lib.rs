//! A terminal console and Rhai scripting host for spaceflight hazard analysis.
//!
//! A binary with a model of its own is the built-in one plus a line:
//!
//! ```no_run
//! # fn my_plugin(_: &mut standoff::core::Registry) {}
//! fn main() -> std::process::ExitCode {
//!     standoff::main(standoff::registry().with(my_plugin))
//! }
//! ```
//!
//! A program can also run studies itself:
//!
//! ```
//! use standoff::core::Context;
//! use standoff::study::{Change, Host, Verdict};
//!
//! let mut study = Host::new(standoff::registry()).open("launch-toxic")?;
//! study.apply(Change::set("wind.speed=12 kt"))?;
//! assert_eq!(study.evaluate(&Context::new())?.verdict, Verdict::NoGo);
//! # Ok::<(), standoff::core::Problems>(())
//! ```

pub mod study;

mod cli;
mod console;
mod countdown;
mod explore;
mod job;
mod logging;
mod output;
mod picture;
mod report;
mod request;
mod script;
mod tui;
mod validation;
mod worker;

pub use cli::main;
/// Units, schemas and the plugin contract.
pub use standoff_core as core;
use standoff_core::Registry;

/// The version of this release.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The built-in models. This is the only place where the host names a plugin.
pub fn registry() -> Registry {
    Registry::new()
        .with(standoff_launch::register)
        .with(standoff_mmod::register)
        .with(standoff_fractal::register)
        .with(standoff_lunar::register)
}

impl study::Host {
    /// A host for the models of `registry`.
    // It stands here because it joins two layers: studies, and the script engine above them.
    pub fn new(registry: Registry) -> Self {
        Self::with_engine(registry, std::sync::Arc::new(script::Rhai))
    }
}
