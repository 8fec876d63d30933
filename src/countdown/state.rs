//! The state of a countdown that its displays read: the verdict of record, the latest result and
//! the recent events. A monitor or a follower writes it.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use standoff_core::outcome::Wind;

use super::clock::{Clock, Count};
use super::recorded_verdict::{RecordedVerdict, observed, with_age};
use crate::request::Request;
use crate::study::{Judged, Status, Verdict};
use crate::tui::Drawable;
use crate::worker::Snapshot;

/// How long the updater may go without a look at the files before its verdict is withdrawn.
pub const STALL_TIMEOUT: Duration = Duration::from_secs(5);

/// The reason given for the HOLD after a stall.
pub const STALLED: &str = "the files are no longer being read";

/// The most verdicts and notes that are kept.
const HISTORY: usize = 256;

pub type SharedState = Arc<Mutex<CountdownState>>;

/// A study and the exact bytes of its files: all that is needed to compute it again.
#[derive(Debug)]
pub struct StudySnapshot {
    pub request: Request,
    pub files: Snapshot,
}

/// One verdict of the past.
#[derive(Clone, Debug)]
pub struct HistoryEntry {
    pub time: Timestamp,
    pub recorded: RecordedVerdict,
    pub wind: Option<Wind>,
    pub observed: Option<Timestamp>,
    /// What was observed, such as "wind at KXMR".
    pub stations: Vec<String>,
    /// The tightest limit and its margin, in words, with the place at which it is broken.
    pub margin: Option<String>,
    /// The codes of the doubts that the study accepts.
    pub accepted: Vec<String>,
    pub warnings: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JournalStatus {
    Absent,
    Failed,
    Writing { entries: u64 },
    Following { entries: u64 },
}

impl std::fmt::Display for JournalStatus {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Absent => f.write_str("no journal"),
            Self::Failed => f.write_str("JOURNAL FAILED"),
            Self::Writing { entries } => write!(f, "journal: {entries} entries"),
            Self::Following { entries } => write!(f, "following: {entries} entries"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct CountdownState {
    pub clock: Clock,
    pub title: String,
    pub count: Count,
    /// The result that the last verdict was on, if its run worked.
    pub result: Option<(Arc<Drawable>, Arc<StudySnapshot>)>,
    /// The last verdicts, the newest at the back, and how many there have ever been.
    pub history: VecDeque<HistoryEntry>,
    pub verdict_count: u64,
    pub notes: VecDeque<(Timestamp, String)>,
    /// The changes to the approved files that nobody has acknowledged.
    pub unacknowledged: Vec<String>,
    pub journal: JournalStatus,
    /// Whether the verdict is by a clock other than the true one.
    pub rehearsal: bool,
    /// When the updater last looked at the files.
    pub last_checked: Instant,
}

impl CountdownState {
    pub fn new(clock: Clock) -> Self {
        Self {
            clock,
            title: String::new(),
            count: Count::default(),
            result: None,
            history: VecDeque::new(),
            verdict_count: 0,
            notes: VecDeque::new(),
            unacknowledged: Vec::new(),
            journal: JournalStatus::Absent,
            rehearsal: clock.is_rehearsal(),
            last_checked: Instant::now(),
        }
    }

    /// The verdict of record. If its updater has stalled, as on a dead mount, it is HOLD.
    pub fn standing(&self) -> RecordedVerdict {
        match self.history.back() {
            None => RecordedVerdict::hold("the first evaluation is not in yet"),
            Some(_) if self.last_checked.elapsed() > STALL_TIMEOUT => {
                RecordedVerdict::hold(STALLED)
            }
            Some(last) => last.recorded.clone(),
        }
    }

    /// Records a verdict on the present result.
    pub fn record_verdict(&mut self, time: Timestamp, recorded: RecordedVerdict) {
        let evaluation = self.result.as_ref().map(|(shown, _)| &shown.evaluation);
        let tightest = evaluation
            .and_then(|evaluation| evaluation.tightest_limit())
            .filter(|_| recorded.verdict != Verdict::Hold);
        let outcome = evaluation.map(|evaluation| &evaluation.outcome);
        let warnings = outcome.iter().flat_map(|outcome| &outcome.warnings);
        self.push_history(HistoryEntry {
            time,
            wind: evaluation.and_then(|evaluation| evaluation.outcome.wind),
            observed: evaluation.and_then(|evaluation| observed(evaluation, time)),
            stations: outcome
                .iter()
                .flat_map(|outcome| &outcome.observations)
                .map(|seen| with_age(&seen.label, seen.at.resolve(time), seen.max_age, time))
                .collect(),
            margin: tightest.map(margin_text),
            accepted: warnings
                .filter(|warning| warning.reason.is_some())
                .map(|doubt| doubt.code.clone())
                .collect(),
            warnings: evaluation.map_or(0, |evaluation| evaluation.outcome.warnings.len()),
            recorded,
        });
    }

    pub fn push_history(&mut self, past: HistoryEntry) {
        self.verdict_count += 1;
        push_bounded(&mut self.history, past);
    }

    pub fn note(&mut self, time: Timestamp, text: String) {
        push_bounded(&mut self.notes, (time, text));
    }

    /// The verdicts after the first `seen`, as far as they are still kept.
    pub fn since(&self, seen: u64) -> impl Iterator<Item = &HistoryEntry> {
        self.history
            .iter()
            .skip(self.history.len().saturating_sub((self.verdict_count - seen) as usize))
    }
}

/// A limit and its margin; if it is broken, where.
pub fn margin_text(judged: &Judged) -> String {
    let place = judged.note.as_ref().filter(|_| judged.status == Status::Fail);
    let place = place.map(|note| format!(", {note}")).unwrap_or_default();
    format!("{} {}{place}", judged.limit.name, judged.margin_text())
}

fn push_bounded<T>(list: &mut VecDeque<T>, item: T) {
    if list.len() == HISTORY {
        list.pop_front();
    }
    list.push_back(item);
}
