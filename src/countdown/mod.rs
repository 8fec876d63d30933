//! A live GO, NO-GO or HOLD, with a record that replays.
//!
//! The [`monitor`] watches the study's files, judges each change and writes the journal, on a
//! thread of its own, so a stalled terminal stops neither. A [`follow`]er reads that journal
//! instead. Either keeps a [`CountdownState`], which is all that the screen and the plain output see.

mod approval;
mod clock;
mod follow;
mod journal;
mod monitor;
mod plain;
mod recorded_verdict;
mod replay;
mod screen;
mod state;
mod what_if_keys;
mod wind_limits;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

pub use clock::Clock;
use follow::Follower;
use jiff::Timestamp;
use monitor::{Command, Monitor};
pub use replay::replay;
use standoff_core::Result;
use standoff_core::files::lock;
use state::{CountdownState, SharedState};

use crate::request::Request;
use crate::study::Host;
use crate::tui::TerminalStyle;

/// A study to count down on. What is not given is taken up from the journal.
pub struct Plan {
    pub request: Request,
    /// Where its evaluations are written.
    pub journal: Option<PathBuf>,
    pub max_age: Option<Duration>,
    pub t0: Option<Timestamp>,
    /// Whether the files are approved as they are now, however they differ from the journal's.
    pub approves_changes: bool,
}

/// What a countdown shows.
pub enum Subject {
    Study(Plan),
    /// The journal that another process is writing.
    Journal(PathBuf),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Screen(TerminalStyle),
    /// A line for each evaluation.
    Lines,
    /// One line, and the verdict's exit status.
    Once,
}

pub struct Settings {
    pub subject: Subject,
    pub output: Output,
    pub clock: Clock,
    /// How often the files are looked at.
    pub poll: Duration,
    /// Where to write the wind limits of the first evaluation.
    pub criteria: Option<PathBuf>,
}

/// What keeps the state up to date.
trait Updater: Send {
    /// Looks at the files once, and brings the state up to date.
    fn step(&mut self);
    fn handle(&mut self, command: Command);
}

/// Runs a countdown until it is left, and gives the exit status of its last verdict.
pub fn run(host: &Host, settings: Settings) -> Result<u8> {
    let Settings { subject, output, clock, poll, criteria } = settings;
    let state: SharedState = Arc::new(Mutex::new(CountdownState::new(clock)));
    let (commands, received_commands) = mpsc::channel();
    let (mut updater, writes): (Box<dyn Updater>, _) = match subject {
        Subject::Study(plan) => (Box::new(Monitor::start(host, plan, &state)?), true),
        Subject::Journal(path) => (Box::new(Follower::start(host, path, &state)), false),
    };
    let updating = std::thread::spawn(move || {
        loop {
            updater.step();
            match received_commands.recv_timeout(poll) {
                Ok(Command::Stop) | Err(mpsc::RecvTimeoutError::Disconnected) => {
                    return updater.handle(Command::Stop);
                }
                Ok(command) => updater.handle(command),
                Err(mpsc::RecvTimeoutError::Timeout) => {}
            }
        }
    });
    let shown = match output {
        Output::Screen(terminal_style) => {
            screen::run(host, &state, writes.then(|| commands.clone()), terminal_style, criteria)
                .map(|()| None)
        }
        Output::Lines | Output::Once => {
            plain::run(host, &state, writes.then_some(&commands), output, poll, criteria.as_deref())
                .map(Some)
        }
    };
    let last = lock(&state).standing().verdict;
    let _ = commands.send(Command::Stop);
    // An updater that is stuck on a dead mount must not keep the process alive.
    const STOP_TIMEOUT: Duration = Duration::from_millis(1500);
    let deadline = std::time::Instant::now() + STOP_TIMEOUT;
    while !updating.is_finished() && std::time::Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(2));
    }
    Ok(shown?.unwrap_or(last).exit_status())
}
