//! Shows what another process is writing to a journal, and HOLD unless that process keeps proving,
//! by its heartbeat, that the journal holds its latest verdict.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use standoff_core::Problem;
use standoff_core::files::lock;

use super::Updater;
use super::journal::heartbeat::{self, Heartbeat};
use super::journal::{Chain, Event, Inputs, Reader, Record};
use super::monitor::Command;
use super::recorded_verdict::RecordedVerdict;
use super::replay::unconfined;
use super::state::{HistoryEntry, JournalStatus, STALL_TIMEOUT, SharedState, StudySnapshot};
use crate::job::{Job, Priority};
use crate::study::{Host, Verdict};
use crate::tui::Drawable;
use crate::worker;

/// How long one step waits for the picture of a new entry.
const WAIT: Duration = Duration::from_millis(500);

type Picture = Option<(Arc<Drawable>, Arc<StudySnapshot>)>;

pub struct Follower {
    host: Host,
    path: PathBuf,
    state: SharedState,
    chain: Chain,
    inputs: Inputs,
    /// The last word of the writer, and the evaluation that it is on if there is one.
    recorded: RecordedVerdict,
    record: Option<(Timestamp, Box<Record>)>,
    /// Evaluations that were overtaken before they could be shown. They still belong in the trend.
    overtaken: Vec<HistoryEntry>,
    /// The heartbeat as last seen, and when a new one last vouched for the entries read.
    heartbeat: Option<Heartbeat>,
    alive: Option<Instant>,
    started: Instant,
    /// The result of the last evaluation, which is computed again here to have a map to show.
    drawing: Option<Job<Picture>>,
}

impl Follower {
    pub fn start(host: &Host, path: PathBuf, state: &SharedState) -> Self {
        Self {
            host: unconfined(host),
            path,
            state: state.clone(),
            chain: Chain::default(),
            inputs: Inputs::default(),
            recorded: RecordedVerdict::hold("the journal has no evaluation yet"),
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
            let mut state = lock(&self.state);
            match entry.event {
                Event::Start { title, rehearsal, .. } => {
                    (state.title, state.rehearsal) =
                        (title, rehearsal || state.clock.is_rehearsal());
                    self.recorded = RecordedVerdict::hold(
                        "the writer has started, and its first evaluation is not in yet",
                    );
                }
                Event::Evaluation(record) => {
                    if let Some((time, passed)) =
                        self.record.take().filter(|_| fresh && self.alive.is_some())
                    {
                        self.overtaken.push(passed.as_history_entry(time));
                    }
                    state.unacknowledged.clone_from(&record.unacknowledged);
                    (self.recorded, self.record, fresh) =
                        (record.verdict_of_record(), Some((entry.time, record)), true);
                }
                Event::Hold { reason } => self.recorded = RecordedVerdict::hold(reason),
                Event::Stop => self.recorded = RecordedVerdict::hold("the writer has stopped"),
                Event::Count(count) => state.count = count,
                Event::Note { text } => state.note(entry.time, text),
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

    /// Whether any observation is too old by this computer's own clock.
    fn is_overdue(&self) -> bool {
        let state = lock(&self.state);
        let Some((_, record)) = self.record.as_ref().filter(|_| !state.rehearsal) else {
            return false;
        };
        record.observations.iter().flatten().any(|seen| {
            let allowed = seen.max_age.unwrap_or(record.max_age) + STALL_TIMEOUT.as_secs_f64();
            seen.time
                .is_some_and(|time| state.clock.now().duration_since(time).as_secs_f64() > allowed)
        })
    }

    fn begin_drawing(&mut self) {
        let host = self.host.clone();
        let snapshot =
            self.record.as_ref().and_then(|(_, record)| self.inputs.snapshot(record).ok());
        self.drawing = Some(Job::start(Priority::Normal, move |context| {
            let snapshot = snapshot?;
            let attempt = worker::attempt(&host, &snapshot.request, Some(&snapshot.files), context);
            Some((Drawable::of(attempt.result.ok()?), snapshot.into()))
        }));
    }
}

impl Updater for Follower {
    fn step(&mut self) {
        let heartbeat = Heartbeat::read(&heartbeat::path_for(&self.path));
        let read = self.read();
        let unproven = self.listen(heartbeat);
        let fresh = read == Ok(true);
        if fresh {
            self.begin_drawing();
        }
        // The last verdict stands while this waits, so only a GO may wait for its map.
        let wait =
            if fresh && self.recorded.verdict == Verdict::Go { WAIT } else { Duration::ZERO };
        let drawn =
            self.drawing.as_ref().and_then(|job| job.wait(wait)).map(Result::unwrap_or_default);
        if drawn.is_some() {
            self.drawing = None;
        }
        let recorded = match (read, self.alive) {
            (Err(problem), _) => Some(RecordedVerdict::hold(problem.message)),
            _ if self.recorded.verdict == Verdict::Hold => Some(self.recorded.clone()),
            _ if self.is_overdue() => Some(RecordedVerdict::hold(
                "the observation is stale, and the writer has not said so",
            )),
            (_, Some(beat)) if unproven.is_none() && beat.elapsed() < STALL_TIMEOUT => {
                Some(self.recorded.clone())
            }
            // It takes two beats to know that the writer is alive.
            (_, None)
                if self.started.elapsed() < STALL_TIMEOUT
                    && lock(&self.state).verdict_count == 0 =>
            {
                None
            }
            _ => Some(RecordedVerdict::hold(unproven.unwrap_or("the writer has gone quiet"))),
        };
        let mut state = lock(&self.state);
        state.last_checked = Instant::now();
        state.journal = JournalStatus::Following { entries: self.chain.entries };
        // Under the same lock as the verdict after them, so that none of them ever stands.
        let has_overtaken = !self.overtaken.is_empty();
        self.overtaken.drain(..).for_each(|past| state.push_history(past));
        if fresh || drawn.is_some() {
            state.result = drawn.flatten();
        }
        if let Some(recorded) = recorded.filter(|recorded| {
            fresh
                || has_overtaken
                || state.history.back().is_none_or(|last| last.recorded != *recorded)
        }) {
            let now = state.clock.now();
            match self.record.as_ref().filter(|(_, record)| {
                state.result.is_none() && record.verdict_of_record() == recorded
            }) {
                Some((_, record)) => state.push_history(record.as_history_entry(now)),
                None => state.record_verdict(now, recorded),
            }
        }
    }

    fn handle(&mut self, _: Command) {
        self.drawing = None;
    }
}
