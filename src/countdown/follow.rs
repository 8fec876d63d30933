//! Shows what another process is writing to a journal, and HOLD unless that process keeps proving,
//! by its heartbeat, that the journal holds its latest verdict.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use standoff_core::files::lock;
use standoff_core::{Context, Problem};

use super::Keeper;
use super::board::{Basis, JournalStatus, Past, QUIET, SharedBoard};
use super::engine::Command;
use super::journal::heartbeat::{self, Heartbeat};
use super::journal::{Chain, Event, Inputs, Reader, Record};
use super::replay::unconfined;
use super::ruling::Ruling;
use crate::console::Shown;
use crate::study::{Host, Verdict};
use crate::worker;

/// How long one step waits for the picture of a new entry.
const WAIT: Duration = Duration::from_millis(500);

type Picture = Option<(Arc<Shown>, Arc<Basis>)>;

pub struct Follower {
    host: Host,
    path: PathBuf,
    board: SharedBoard,
    chain: Chain,
    inputs: Inputs,
    /// The last word of the writer, and the evaluation that it is on if there is one.
    ruling: Ruling,
    record: Option<(Timestamp, Box<Record>)>,
    /// Evaluations that were overtaken before they could be shown. They still belong in the trend.
    overtaken: Vec<Past>,
    /// The heartbeat as last seen, and when a new one last vouched for the entries read.
    heartbeat: Option<Heartbeat>,
    alive: Option<Instant>,
    started: Instant,
    /// The result of the last evaluation, which is computed again here to have a map to show.
    drawing: Option<(Context, Receiver<Picture>)>,
}

impl Follower {
    pub fn start(host: &Host, path: PathBuf, board: &SharedBoard) -> Self {
        Self {
            host: unconfined(host),
            path,
            board: board.clone(),
            chain: Chain::default(),
            inputs: Inputs::default(),
            ruling: Ruling::hold("the journal has no evaluation yet"),
            record: None,
            overtaken: Vec::new(),
            heartbeat: None,
            alive: None,
            started: Instant::now(),
            drawing: None,
        }
    }

    /// Reads the new entries, and says whether there is a new evaluation among them.
    fn read(&mut self) -> Result<bool, Problem> {
        let mut reader = Reader::open(&self.path, self.chain.clone())?;
        if std::fs::metadata(&self.path).is_ok_and(|file| file.len() < self.chain.bytes) {
            return Err(Problem::new("the journal has been cut short or replaced"));
        }
        let mut fresh = false;
        while let Some(entry) = reader.next()?.filter(|_| reader.line_is_ended()) {
            self.inputs.take(&entry.event).map_err(|why| reader.problem(entry.seq, &why))?;
            self.chain = reader.chain.clone();
            let mut board = lock(&self.board);
            match entry.event {
                Event::Start { title, rehearsal, .. } => {
                    (board.title, board.rehearsal) =
                        (title, rehearsal || board.clock.is_rehearsal());
                    self.ruling = Ruling::hold(
                        "the writer has started, and its first evaluation is not in yet",
                    );
                }
                Event::Evaluation(record) => {
                    if let Some((time, passed)) =
                        self.record.take().filter(|_| fresh && self.alive.is_some())
                    {
                        self.overtaken.push(passed.as_past(time));
                    }
                    board.unacknowledged.clone_from(&record.unacknowledged);
                    (self.ruling, self.record, fresh) =
                        (record.ruling(), Some((entry.time, record)), true);
                }
                Event::Hold { reason } => self.ruling = Ruling::hold(reason),
                Event::Stop => self.ruling = Ruling::hold("the writer has stopped"),
                Event::Count(count) => board.count = count,
                Event::Note { text } => board.note(entry.time, text),
                Event::Input { .. } | Event::Acknowledged { .. } => {}
            }
        }
        Ok(fresh)
    }

    /// Takes in a heartbeat that was read before the entries were, and says why it is no proof, if it is not.
    fn listen(&mut self, heartbeat: Option<Heartbeat>) -> Option<&'static str> {
        let before = std::mem::replace(&mut self.heartbeat, heartbeat);
        let Some(now) = &self.heartbeat else {
            self.alive = None;
            return Some("the writer has gone quiet: it has stopped, or cannot write its journal");
        };
        let is_current = now.entries == self.chain.entries;
        if now.entries > self.chain.entries || is_current && now.hash != self.chain.hash {
            return Some("the writer has a later verdict than this journal shows");
        }
        // One that never changes may have been left by a writer that was killed.
        if is_current && before.is_some_and(|before| before != *now) {
            self.alive = Some(Instant::now());
        }
        None
    }

    /// Whether the last observation is too old by this computer's own clock.
    fn is_overdue(&self) -> bool {
        let board = lock(&self.board);
        let record = self.record.as_ref().map(|(_, record)| record).filter(|_| !board.rehearsal);
        let age =
            |record: &Record| board.clock.now().duration_since(record.observed?).try_into().ok();
        record.is_some_and(|record| {
            age(record).is_some_and(|age: Duration| age > record.max_age() + QUIET)
        })
    }

    fn begin_drawing(&mut self) {
        let ((sender, picture), context) = (mpsc::channel(), Context::new());
        let (host, basis) = (
            self.host.clone(),
            self.record.as_ref().and_then(|(_, record)| self.inputs.basis(record).ok()),
        );
        if let Some((old, _)) = self.drawing.replace((context.clone(), picture)) {
            old.cancel();
        }
        std::thread::spawn(move || {
            let draw = |basis: Basis| {
                Some((
                    Shown::of(
                        worker::attempt(&host, &basis.request, Some(&basis.files), &context)
                            .result
                            .ok()?,
                    ),
                    basis.into(),
                ))
            };
            let _ = sender.send(basis.and_then(draw));
        });
    }
}

impl Keeper for Follower {
    fn step(&mut self) {
        let heartbeat = Heartbeat::read(&heartbeat::path_for(&self.path));
        let read = self.read();
        let unproven = self.listen(heartbeat);
        let fresh = read == Ok(true);
        if fresh {
            self.begin_drawing();
        }
        // The last verdict stands while this waits, so only a GO may wait for its map.
        let wait = if fresh && self.ruling.verdict == Verdict::Go { WAIT } else { Duration::ZERO };
        let drawn = self.drawing.as_ref().and_then(|(_, picture)| picture.recv_timeout(wait).ok());
        let ruling = match (read, self.alive) {
            (Err(problem), _) => Some(Ruling::hold(problem.message)),
            _ if self.ruling.verdict == Verdict::Hold => Some(self.ruling.clone()),
            _ if self.is_overdue() => {
                Some(Ruling::hold("the observation is stale, and the writer has not said so"))
            }
            (_, Some(beat)) if unproven.is_none() && beat.elapsed() < QUIET => {
                Some(self.ruling.clone())
            }
            // It takes two beats to know that the writer is alive.
            (_, None) if self.started.elapsed() < QUIET && lock(&self.board).rulings == 0 => None,
            _ => Some(Ruling::hold(unproven.unwrap_or("the writer has gone quiet"))),
        };
        let mut board = lock(&self.board);
        board.tended = Instant::now();
        board.journal = JournalStatus::Following { entries: self.chain.entries };
        // Under the same lock as the ruling after them, so that none of them ever stands.
        let has_overtaken = !self.overtaken.is_empty();
        self.overtaken.drain(..).for_each(|past| board.remember(past));
        if fresh || drawn.is_some() {
            board.result = drawn.flatten();
        }
        if let Some(ruling) = ruling.filter(|ruling| {
            fresh || has_overtaken || board.history.back().is_none_or(|last| last.ruling != *ruling)
        }) {
            let now = board.clock.now();
            match self
                .record
                .as_ref()
                .filter(|(_, record)| board.result.is_none() && record.ruling() == ruling)
            {
                Some((_, record)) => board.remember(record.as_past(now)),
                None => board.rule(now, ruling),
            }
        }
    }

    fn obey(&mut self, _: Command) {
        self.drawing.iter().for_each(|(context, _)| context.cancel());
    }
}
