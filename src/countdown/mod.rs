//! A live GO, NO-GO or HOLD, with a record that replays.
//!
//! The [`engine`] watches the study's files, rules on each change and writes the journal, on a
//! thread of its own, so a stalled terminal stops neither. A [`follow`]er reads that journal
//! instead. Either keeps a [`Board`], which is all that the screen and the plain output see.

mod approval;
mod board;
mod clock;
mod controls;
mod engine;
mod follow;
mod journal;
mod plain;
mod replay;
mod ruling;
mod screen;
mod winds;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use board::{Board, SharedBoard};
pub use clock::Clock;
use engine::{Command, Engine};
use follow::Follower;
use jiff::Timestamp;
pub use journal::starts_a_journal;
pub use replay::replay;
use standoff_core::Result;
use standoff_core::files::lock;

use crate::console::Look;
use crate::study::{Host, Request};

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
    Screen(Look),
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

/// What keeps a board up to date.
trait Keeper: Send {
    /// Looks at the files once, and brings the board up to date.
    fn step(&mut self);
    fn obey(&mut self, command: Command);
}

/// Runs a countdown until it is left, and gives the exit status of its last verdict.
pub fn run(host: &Host, settings: Settings) -> Result<u8> {
    let Settings { subject, output, clock, poll, criteria } = settings;
    let board: SharedBoard = Arc::new(Mutex::new(Board::new(clock)));
    let (commands, orders) = mpsc::channel();
    let (mut keeper, writes): (Box<dyn Keeper>, _) = match subject {
        Subject::Study(plan) => (Box::new(Engine::start(host, plan, &board)?), true),
        Subject::Journal(path) => (Box::new(Follower::start(host, path, &board)), false),
    };
    let keeping = std::thread::spawn(move || {
        loop {
            keeper.step();
            match orders.recv_timeout(poll) {
                Ok(Command::Stop) | Err(mpsc::RecvTimeoutError::Disconnected) => {
                    return keeper.obey(Command::Stop);
                }
                Ok(command) => keeper.obey(command),
                Err(mpsc::RecvTimeoutError::Timeout) => {}
            }
        }
    });
    let shown = match output {
        Output::Screen(look) => {
            screen::run(host, &board, writes.then(|| commands.clone()), look, criteria)
                .map(|()| None)
        }
        Output::Lines | Output::Once => {
            plain::run(host, &board, writes.then_some(&commands), output, poll, criteria.as_deref())
                .map(Some)
        }
    };
    let last = lock(&board).standing().verdict;
    let _ = commands.send(Command::Stop);
    // A keeper that is stuck on a dead mount must not keep the process alive.
    let patience = std::time::Instant::now() + Duration::from_millis(1500);
    while !keeping.is_finished() && std::time::Instant::now() < patience {
        std::thread::sleep(Duration::from_millis(2));
    }
    Ok(shown?.unwrap_or(last).exit_status())
}
