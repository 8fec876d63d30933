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
use super::board::{Past, SharedBoard};
use super::clock::span_text;
use super::engine::Command;
use super::winds::WindLimits;
use crate::report::caveats;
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
        .chain(past.accepted.iter().map(|code| format!("accepted {code}")))
        .chain(past.stations.iter().cloned())
        .collect();
    let word = past.ruling.verdict.name().to_uppercase();
    format!("{} {word:<5} {}", stamp(past.time), printable(&parts.join("; "))).trim_end().to_owned()
}

/// Prints each ruling until it is interrupted, or just the first. Gives the last verdict printed.
pub fn run(
    host: &Host,
    board: &SharedBoard,
    commands: Option<&Sender<Command>>,
    output: Output,
    poll: Duration,
    mut criteria: Option<&Path>,
) -> Result<Verdict> {
    let interrupted = Arc::new(AtomicBool::new(false));
    let acknowledged = Arc::new(AtomicBool::new(false));
    for (signal, flag) in [
        (SIGINT, &interrupted),
        (SIGTERM, &interrupted),
        (SIGHUP, &interrupted),
        (SIGUSR1, &acknowledged),
    ] {
        signal_hook::flag::register(signal, flag.clone())
            .map_err(|error| Problem::new(format!("cannot catch signals: {error}")))?;
    }
    let (mut seen, mut verdict, mut remarked) = (0, Verdict::Hold, Vec::new());
    // The changes that have been printed, which are all that an answer can be to.
    let mut asked: Vec<String> = Vec::new();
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
        if let Some(commands) = commands {
            let is_answered =
                acknowledged.swap(false, Ordering::Relaxed) || !asked.is_empty() && has_typed_a();
            if is_answered && !asked.is_empty() {
                let _ = commands.send(Command::Approve(asked.clone()));
            }
            if asked != now.unacknowledged {
                asked.clone_from(&now.unacknowledged);
                if !asked.is_empty() {
                    // What was typed before the question is no answer to it.
                    if output == Output::Lines {
                        has_typed_a();
                    }
                    output::remark(how_to_acknowledge(output));
                }
            }
        }
        if let Some((shown, basis)) = &now.result {
            let warnings = shown.evaluation.outcome.warnings.iter().map(caveats::sentence);
            let remarks: Vec<String> =
                warnings.chain(caveats::not_judged(&shown.evaluation)).collect();
            let new = remarks.iter().filter(|remark| !remarked.contains(*remark));
            new.for_each(|remark| output::remark(format!("! {}", printable(remark))));
            remarked = remarks;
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
