//! The terminal console: key -> action -> update -> a view that only reads.
//!
//! The thread that handles keys never computes. Studies run in [`jobs`], and their results come
//! back as messages.

mod app;
mod editing;
mod fields;
mod jobs;
pub mod keys;
pub mod line;
mod look;
pub mod map_view;
pub mod panels;
mod slot;
pub mod terminal;
#[cfg(test)]
mod tests;
mod update;

use std::sync::mpsc;

use app::{App, Tab};
pub use jobs::{Shown, in_background, start_threads};
pub use look::{Look, Tone};
use standoff_core::Result;

use crate::cli::logging::Log;
use crate::report::output;
use crate::study::{Host, Request, source};

/// Runs the console on some studies, or on the built-in examples, until it is left.
pub fn run(host: &Host, named: Vec<Request>, look: Look, log: Log) -> Result<()> {
    let (requests, tab) = match named.is_empty() {
        true => (
            source::built_ins(host.registry())
                .into_iter()
                .map(|study| Request::new(study.path, Vec::new()))
                .collect(),
            Tab::Map,
        ),
        false => (named, Tab::Status),
    };
    let (sender, events) = mpsc::channel();
    let mut app = App::new(host, requests, look, log, sender.clone());
    app.tab = tab;
    let ran = terminal::run(&mut app, look, &sender, &events);
    // Leaving takes one key, so what was not saved is printed rather than asked about.
    app.slots.iter().filter_map(|slot| slot.unsaved()).for_each(output::remark);
    app.stop();
    ran
}
