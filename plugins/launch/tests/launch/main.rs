//! The plugin through its studies, as a user meets it.

mod archives;
mod bad_input;
mod cloud;
mod cloud_people;
mod cloud_weather;
mod cloud_zones;
mod common;
mod drivers;
mod examples;
mod falls;
mod flight;
mod flown;
mod geotiff;
mod hazards;
mod integral;
mod maps;
mod monte_carlo;
mod people;
mod plumes;
mod reference;
mod shape_files;
mod soundings;
mod targets;
mod trajectories;
mod wind;
