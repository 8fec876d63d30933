//! Black-box tests: they run the `standoff` binary as its users do.

mod commands;
mod countdown;
mod explore;
mod exports;
mod formats;
mod harness;
mod manual;
mod plugin;
mod sandbox;
mod scripts;
mod terminal;
