//! Black-box tests: they run the `standoff` binary as its users do.

mod commands;
mod compare;
mod countdown;
mod countdown_faults;
mod damage;
mod doubts;
mod doubts_in_shields;
mod explore;
mod exports;
mod flight;
mod formats;
mod fuelling;
mod harness;
mod language;
mod layers;
mod manual;
mod plugin;
mod range;
mod review;
mod sampling;
mod sandbox;
mod script_doubts;
mod script_models;
mod scripts;
mod slips;
mod terminal;
