//! Black-box tests: they run the `standoff` binary as its users do.

mod commands;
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
mod layers;
mod manual;
mod plugin;
mod range;
mod sandbox;
mod script_doubts;
mod scripts;
mod slips;
mod terminal;
