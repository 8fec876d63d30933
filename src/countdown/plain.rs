//! The countdown as lines of text, for logs, scripts and terminals that can draw nothing.

use std::io::{self, BufRead};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::time::Duration;

use jiff::Timestamp;
use rustix::event::{PollFd, PollFlags, Timespec};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGUSR1};
use standoff_core::files::lock;
use standoff_core::text::printable;
use standoff_core::{Context, Problem, Result};

use super::Output;
use super::clock::span_text;
use super::monitor::Command;
use super::state::{CountdownState, HistoryEntry, SharedState};
use super::wind_limits::WindLimits;
use crate::output::{self, Reader};
use crate::report::caveats;
use crate::study::{Evaluation, Host, Verdict};

pub fn stamp(time: Timestamp) -> String {
    time.strftime("%Y-%m-%dT%H:%M:%SZ").to_string()
}

/// The time, the verdict as the second word, and then why.
pub fn line(past: &HistoryEntry) -> String {
    let age = past
        .observed
        .filter(|observed| *observed <= past.time)
        .map(|observed| format!("{} old", span_text(past.time.duration_since(observed))));
    let wind = past.wind.map(|wind| format!("wind {wind}"));
    let warnings = (past.warnings > 0)
        .then(|| format!("{} warning{}", past.warnings, if past.warnings == 1 { "" } else { "s" }));
    let parts: Vec<String> = past
        .recorded
        .reasons
        .iter()
        .cloned()
        .chain([wind, age, past.margin.clone(), warnings].into_iter().flatten())
        .chain(past.accepted.iter().map(|code| format!("accepted {code}")))
        .chain(past.stations.iter().cloned())
        .collect();
    let word = past.recorded.verdict.name().to_uppercase();
    format!("{} {word:<5} {}", stamp(past.time), printable(&parts.join("; "))).trim_end().to_owned()
}

/// Prints each verdict until it is interrupted, or just the first. Gives the last verdict printed.
pub fn run(
    host: &Host,
    state: &SharedState,
    commands: Option<&Sender<Command>>,
    output: Output,
    poll: Duration,
    mut criteria: Option<&Path>,
) -> Result<Verdict> {
    let interrupted = flag_for(&[SIGINT, SIGTERM, SIGHUP])?;
    let mut prompt = ApprovalPrompt { signalled: flag_for(&[SIGUSR1])?, asked: Vec::new(), output };
    let mut seen = 0;
    let mut verdict = Verdict::Hold;
    let mut printed_caveats = Vec::new();
    while !interrupted.load(Ordering::Relaxed) {
        let state = current_state(state);
        let mark = if state.rehearsal { " [REHEARSAL]" } else { "" };
        let new: Vec<&HistoryEntry> = state.since(seen).collect();
        let shown = if output == Output::Once { &new[new.len().saturating_sub(1)..] } else { &new };
        verdict = shown.last().map_or(verdict, |past| past.recorded.verdict);
        let lines: String = shown.iter().map(|past| format!("{}{mark}\n", line(past))).collect();
        if output::print(lines)? == Reader::Gone {
            break;
        }
        seen = state.verdict_count;
        if let Some(commands) = commands {
            prompt.attend(&state.unacknowledged, commands);
        }
        if let Some((shown, snapshot)) = &state.result {
            print_new_caveats(&shown.evaluation, &mut printed_caveats);
            if let Some(path) = criteria.take() {
                WindLimits::compute(host, snapshot, &shown.evaluation, &Context::new())?
                    .export(path, snapshot)?;
            }
        }
        if output == Output::Once && seen > 0 {
            if let Some(path) = criteria {
                output::remark(format!(
                    "{} is not written, as the study cannot be run",
                    path.display()
                ));
            }
            return Ok(verdict);
        }
        std::thread::sleep(poll.min(Duration::from_millis(20)));
    }
    Ok(if output == Output::Once { Verdict::Hold } else { verdict })
}

/// A flag that any of `signals` sets.
fn flag_for(signals: &[i32]) -> Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in signals {
        signal_hook::flag::register(*signal, flag.clone())
            .map_err(|error| Problem::new(format!("cannot catch signals: {error}")))?;
    }
    Ok(flag)
}

/// A copy of the state. If its updater has stalled, and so cannot say so itself, a HOLD is added.
fn current_state(state: &SharedState) -> CountdownState {
    let mut state = lock(state);
    let standing = state.standing();
    if state.history.back().is_some_and(|last| last.recorded != standing) {
        let now = state.clock.now();
        state.record_verdict(now, standing);
    }
    state.clone()
}

/// Prints what stands beside the verdict of `evaluation`, less what was `printed` for the last.
fn print_new_caveats(evaluation: &Evaluation, printed: &mut Vec<String>) {
    let warnings = evaluation.outcome.warnings.iter().map(caveats::sentence);
    let all: Vec<String> = warnings.chain(caveats::not_judged(evaluation)).collect();
    for new in all.iter().filter(|text| !printed.contains(*text)) {
        output::remark(format!("! {}", printable(new)));
    }
    *printed = all;
}

/// Asks for changed files to be approved, and passes the answer on.
struct ApprovalPrompt {
    signalled: Arc<AtomicBool>,
    /// The changes that have been printed, which are all that an answer can be to.
    asked: Vec<String>,
    output: Output,
}

impl ApprovalPrompt {
    fn attend(&mut self, changes: &[String], commands: &Sender<Command>) {
        let is_signalled = self.signalled.swap(false, Ordering::Relaxed);
        if !self.asked.is_empty() && (is_signalled || has_typed_a()) {
            let _ = commands.send(Command::Approve(self.asked.clone()));
        }
        if self.asked == changes {
            return;
        }
        self.asked = changes.to_vec();
        if !changes.is_empty() {
            // What was typed before the question is no answer to it.
            if self.output == Output::Lines {
                has_typed_a();
            }
            output::remark(how_to_acknowledge(self.output));
        }
    }
}

fn how_to_acknowledge(output: Output) -> String {
    if output == Output::Once {
        return "If the change is meant, run again with --acknowledge.".to_owned();
    }
    format!(
        "If the change is meant, type `a` and Enter, or run `kill -USR1 {}`.",
        std::process::id()
    )
}

/// Reads whatever has been typed, without waiting, and says whether a line of it is `a`.
fn has_typed_a() -> bool {
    let stdin = io::stdin();
    // A background job that reads its terminal is stopped, and the count with it.
    let is_in_background =
        rustix::termios::tcgetpgrp(&stdin).is_ok_and(|owner| owner != rustix::process::getpgrp());
    let mut waiting = [PollFd::new(&stdin, PollFlags::IN)];
    if is_in_background || rustix::event::poll(&mut waiting, Some(&Timespec::default())) != Ok(1) {
        return false;
    }
    let mut reader = stdin.lock();
    let typed = reader.fill_buf().unwrap_or_default().to_vec();
    reader.consume(typed.len());
    String::from_utf8_lossy(&typed).lines().any(|line| line.trim().eq_ignore_ascii_case("a"))
}
