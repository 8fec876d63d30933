//! The plugin through its studies, as a user meets it.

mod bad_input;
mod cloud;
mod common;
mod examples;
mod falls;
mod flight;
mod flown;
mod hazards;
mod integral;
mod maps;
mod monte_carlo;
mod people;
mod reference;
mod soundings;
mod targets;
mod trajectories;
mod wind;
