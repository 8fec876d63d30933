//! The terminal console: key -> action -> update -> a view that only reads.
//!
//! The thread that handles keys never computes. Studies run in [`jobs`], whose results are
//! collected before each draw.

mod app;
mod editing;
mod fields;
mod jobs;
mod keys;
mod open_study;
mod panels;
mod saving;
mod solid_view;
mod table_keys;
mod table_view;
#[cfg(test)]
mod tests;
mod update;

use app::{App, Tab};
use standoff_core::Result;

use crate::logging::Log;
use crate::output;
use crate::request::Request;
use crate::study::{Host, source};
use crate::tui::TerminalStyle;
use crate::tui::terminal::{self, Events};

/// Runs the console on some studies, or on the built-in examples, until it is left.
pub fn run(
    host: &Host,
    named: Vec<Request>,
    terminal_style: TerminalStyle,
    log: Log,
) -> Result<()> {
    let lists_examples = named.is_empty();
    let (requests, tab) = if lists_examples {
        (
            source::built_ins(host.registry())
                .into_iter()
                .map(|study| Request::new(study.path, Vec::new()))
                .collect(),
            Tab::Map,
        )
    } else {
        (named, Tab::Status)
    };
    let events = Events::default();
    let mut app = App::new(host, requests, terminal_style, log, events.waker());
    app.tab = tab;
    app.lists_examples = lists_examples;
    let ran = terminal::run(&mut app, terminal_style, &events);
    // Leaving takes one key, so what was not saved is printed rather than asked about.
    app.open_studies.iter().filter_map(|open| open.unsaved()).for_each(output::remark);
    app.stop();
    ran
}
