//! Hazards near the surface of an airless body: ejecta from charges, and a lander's abort.
//!
//! The methods are those of two Apollo studies. Nothing in them is particular to Apollo or to the
//! Moon, which are only the examples and the default body.

mod abort;
mod body;
mod codes;
mod display;
mod ejecta;

pub use abort::LanderAbort;
pub use ejecta::LunarEjecta;

/// Adds this plugin's models to `registry`.
pub fn register(registry: &mut standoff_core::Registry) {
    registry.begin_field("Lunar hazards");
    registry.add(LunarEjecta);
    registry.add(LanderAbort);
}

/// The chance of at least one hit, when they arrive independently with this mean.
fn chance_of_any(hits: f64) -> f64 {
    -(-hits).exp_m1()
}
