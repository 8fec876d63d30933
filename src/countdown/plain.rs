//! The countdown as lines of text, for logs, scripts and terminals that can draw nothing.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use jiff::Timestamp;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use standoff_core::files::lock;
use standoff_core::text::printable;
use standoff_core::{Context, Problem, Result};

use super::Output;
use super::board::{Past, SharedBoard};
use super::clock::span_text;
use super::winds::WindLimits;
use crate::report::output::{self, Reader};
use crate::study::{Host, Verdict};

pub fn stamp(time: Timestamp) -> String {
    time.strftime("%Y-%m-%dT%H:%M:%SZ").to_string()
}

/// The time, the verdict as the second word, and then why.
pub fn line(past: &Past) -> String {
    let age = past
        .observed
        .filter(|observed| *observed <= past.time)
        .map(|observed| format!("{} old", span_text(past.time.duration_since(observed))));
    let wind = past.wind.map(|wind| format!("wind {wind}"));
    let warnings = (past.warnings > 0)
        .then(|| format!("{} warning{}", past.warnings, if past.warnings == 1 { "" } else { "s" }));
    let parts: Vec<String> = past
        .ruling
        .reasons
        .iter()
        .cloned()
        .chain([wind, age, past.margin.clone(), warnings].into_iter().flatten())
        .collect();
    let word = past.ruling.verdict.name().to_uppercase();
    format!("{} {word:<5} {}", stamp(past.time), printable(&parts.join("; "))).trim_end().to_owned()
}

/// Prints each ruling until it is interrupted, or just the first. Gives the last verdict printed.
pub fn run(
    host: &Host,
    board: &SharedBoard,
    output: Output,
    poll: Duration,
    mut criteria: Option<&Path>,
) -> Result<Verdict> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register(signal, interrupted.clone())
            .map_err(|error| Problem::new(format!("cannot catch signals: {error}")))?;
    }
    let (mut seen, mut verdict, mut warned) = (0, Verdict::Hold, Vec::new());
    while !interrupted.load(Ordering::Relaxed) {
        let mut now = lock(board).clone();
        // A keeper that has stalled cannot say so itself.
        let standing = now.standing();
        if now.history.back().is_some_and(|last| last.ruling != standing) {
            let mut board = lock(board);
            board.rule(now.clock.now(), standing);
            now = board.clone();
        }
        let mark = if now.rehearsal { " [REHEARSAL]" } else { "" };
        let new: Vec<&Past> = now.since(seen).collect();
        let shown = if output == Output::Once { &new[new.len().saturating_sub(1)..] } else { &new };
        verdict = shown.last().map_or(verdict, |past| past.ruling.verdict);
        if output::print(
            shown.iter().map(|past| format!("{}{mark}\n", line(past))).collect::<String>(),
        )? == Reader::Gone
        {
            break;
        }
        seen = now.rulings;
        if let Some((shown, basis)) = &now.result {
            let warnings = &shown.evaluation.outcome.warnings;
            warnings
                .iter()
                .filter(|warning| !warned.contains(*warning))
                .for_each(|warning| output::remark(format!("! {}", printable(&warning.text))));
            warned.clone_from(warnings);
            if let Some(path) = criteria.take() {
                WindLimits::compute(host, basis, &shown.evaluation, &Context::new())?
                    .export(path, basis)?;
            }
        }
        if output == Output::Once && seen > 0 {
            criteria.iter().for_each(|path| {
                output::remark(format!(
                    "{} is not written, as the study cannot be run",
                    path.display()
                ))
            });
            return Ok(verdict);
        }
        std::thread::sleep(poll.min(Duration::from_millis(20)));
    }
    Ok(if output == Output::Once { Verdict::Hold } else { verdict })
}
