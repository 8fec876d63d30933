//! The plugin through its studies, as a user meets it.

mod bad_input;
mod cloud;
mod cloud_people;
mod cloud_weather;
mod cloud_zones;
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
mod plumes;
mod reference;
mod soundings;
mod targets;
mod trajectories;
mod wind;
