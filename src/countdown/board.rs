//! What is known now, for whoever is showing it.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use standoff_core::outcome::Wind;

use super::clock::{Clock, Count};
use super::ruling::Ruling;
use crate::console::Shown;
use crate::study::{Request, Verdict};
use crate::worker::Snapshot;

/// How long the keeper may go without a look at the files before its verdict is withdrawn.
pub const QUIET: Duration = Duration::from_secs(5);

/// The most rulings and notes that are kept.
const HISTORY: usize = 256;

pub type SharedBoard = Arc<Mutex<Board>>;

/// A study and the exact bytes of its files: all that is needed to compute it again.
#[derive(Debug)]
pub struct Basis {
    pub request: Request,
    pub files: Snapshot,
}

/// One ruling of the past.
#[derive(Clone, Debug)]
pub struct Past {
    pub time: Timestamp,
    pub ruling: Ruling,
    pub wind: Option<Wind>,
    pub observed: Option<Timestamp>,
    /// The tightest limit and its margin, in words.
    pub margin: Option<String>,
    pub warnings: usize,
}

#[derive(Clone, Debug)]
pub struct Board {
    pub clock: Clock,
    pub title: String,
    pub count: Count,
    /// The result that the last ruling was on, if its run worked.
    pub result: Option<(Arc<Shown>, Arc<Basis>)>,
    /// The last rulings, the newest at the back, and how many there have ever been.
    pub history: VecDeque<Past>,
    pub rulings: u64,
    pub notes: VecDeque<(Timestamp, String)>,
    /// The state of the journal, in words.
    pub journal: String,
    /// Whether the ruling is by a clock other than the true one.
    pub rehearsal: bool,
    /// When the keeper last looked at the files.
    pub tended: Instant,
}

impl Board {
    pub fn new(clock: Clock) -> Self {
        Self {
            clock,
            title: String::new(),
            count: Count::default(),
            result: None,
            history: VecDeque::new(),
            rulings: 0,
            notes: VecDeque::new(),
            journal: "no journal".to_owned(),
            rehearsal: clock.is_rehearsal(),
            tended: Instant::now(),
        }
    }

    /// The verdict of record. If its keeper has stalled, as on a dead mount, it is HOLD.
    pub fn standing(&self) -> Ruling {
        match self.history.back() {
            None => Ruling::hold("the first evaluation is not in yet"),
            Some(_) if self.tended.elapsed() > QUIET => {
                Ruling::hold("the files are no longer being read")
            }
            Some(last) => last.ruling.clone(),
        }
    }

    /// Records a ruling on the present result.
    pub fn rule(&mut self, time: Timestamp, ruling: Ruling) {
        let evaluation = self.result.as_ref().map(|(shown, _)| &shown.evaluation);
        let tightest = evaluation
            .and_then(|evaluation| evaluation.tightest_limit())
            .filter(|_| ruling.verdict != Verdict::Hold);
        self.remember(Past {
            time,
            wind: evaluation.and_then(|evaluation| evaluation.outcome.wind),
            observed: evaluation.and_then(|evaluation| super::ruling::observed(evaluation, time)),
            margin: tightest
                .map(|judged| format!("{} {}", judged.limit.name, judged.margin_text())),
            warnings: evaluation.map_or(0, |evaluation| evaluation.outcome.warnings.len()),
            ruling,
        });
    }

    pub fn remember(&mut self, past: Past) {
        self.rulings += 1;
        push_bounded(&mut self.history, past);
    }

    pub fn note(&mut self, time: Timestamp, text: String) {
        push_bounded(&mut self.notes, (time, text));
    }

    /// The rulings after the first `seen`, as far as they are still kept.
    pub fn since(&self, seen: u64) -> impl Iterator<Item = &Past> {
        self.history.iter().skip(self.history.len().saturating_sub((self.rulings - seen) as usize))
    }
}

fn push_bounded<T>(list: &mut VecDeque<T>, item: T) {
    if list.len() == HISTORY {
        list.pop_front();
    }
    list.push_back(item);
}
