//! Watches a study, rules on each change, and writes it down.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use standoff_core::files::{InputFile, lock};
use standoff_core::{Context, Problem, Problems, Result};

use super::Keeper;
use super::board::{Basis, SharedBoard};
use super::clock::{Clock, Count};
use super::journal::{Event, Record, Writer};
use super::ruling::Ruling;
use crate::console::Shown;
use crate::study::watch::Watch;
use crate::study::{Attempt, Evaluation, Host, Request, Verdict};
use crate::worker;

/// How long a verdict may stand on files that have changed, while the new one is computed.
const GRACE: Duration = Duration::from_millis(1200);

/// How long one step waits for a run.
const WAIT: Duration = Duration::from_millis(100);

/// What the operator can ask of the record.
#[derive(Clone, Debug)]
pub enum Command {
    Note(String),
    ToggleHold,
    SetT0(Timestamp),
    Acknowledge(Verdict),
    Stop,
}

struct Pending {
    since: Instant,
    context: Context,
    finished: Receiver<Attempt>,
}

/// The last run that has ended.
struct Run {
    result: Result<Arc<Shown>>,
    attempt_files: Vec<(PathBuf, Option<InputFile>)>,
    watch: Watch,
    /// Nothing until it has been ruled on.
    ruling: Option<Ruling>,
    /// Why it looks as if one of its files was caught half-written.
    doubt: Option<String>,
}

pub struct Engine {
    host: Host,
    request: Request,
    max_age: Duration,
    clock: Clock,
    board: SharedBoard,
    journal: Option<Writer>,
    pending: Option<Pending>,
    last: Option<Run>,
    /// The files that have ended with a whole line, and whether the study has had limits.
    ended: HashSet<PathBuf>,
    judged: bool,
}

impl Engine {
    pub fn start(
        host: &Host,
        request: Request,
        journal: Option<&Path>,
        max_age: Duration,
        t0: Option<Timestamp>,
        board: &SharedBoard,
    ) -> Result<Self> {
        let files = host.fresh_files();
        files.open(&request.path)?;
        let (clock, journal) = (lock(board).clock, journal.map(Writer::open).transpose()?);
        let title = host
            .load(&files, &request)
            .map_or_else(|_| request.path.display().to_string(), |study| study.title());
        let mut engine = Self {
            host: host.clone(),
            request,
            max_age,
            clock,
            board: board.clone(),
            journal,
            pending: None,
            last: None,
            ended: HashSet::new(),
            judged: false,
        };
        let dropped_bytes = engine.journal.as_ref().map_or(0, Writer::dropped_bytes);
        lock(board).title = title.clone();
        engine.log(Event::Start {
            version: crate::VERSION.to_owned(),
            title,
            rehearsal: clock.is_rehearsal(),
            dropped_bytes,
        });
        // A restart takes up the count where the journal left it.
        let resumed = engine.journal.as_ref().map(Writer::last_count).unwrap_or_default();
        engine.set_count(t0.map_or(resumed, |t0| Count { t0: Some(t0), held_since: None }));
        Ok(engine)
    }

    fn log(&mut self, event: Event) {
        if let Some(journal) = &mut self.journal {
            journal.queue(self.clock.now(), event);
        }
    }

    fn set_count(&mut self, count: Count) {
        lock(&self.board).count = count;
        if count != Count::default() {
            self.log(Event::Count(count));
        }
    }

    fn begin_run(&mut self) {
        let ((sender, finished), context) = (mpsc::channel(), Context::new());
        let (host, request, own) = (self.host.clone(), self.request.clone(), context.clone());
        std::thread::spawn(move || drop(sender.send(worker::attempt(&host, &request, None, &own))));
        self.pending = Some(Pending { since: Instant::now(), context, finished });
    }

    fn collect_run(&mut self) {
        let Attempt { result, files } =
            match self.pending.as_ref().map(|pending| pending.finished.recv_timeout(WAIT)) {
                None | Some(Err(RecvTimeoutError::Timeout)) => return,
                Some(Ok(attempt)) => attempt,
                Some(Err(RecvTimeoutError::Disconnected)) => {
                    let files = self.last.take().map(|last| last.attempt_files).unwrap_or_default();
                    Attempt { result: Err(Problem::new("internal error in the run").into()), files }
                }
            };
        let since = self.pending.take().map(|pending| pending.since);
        let doubt = result.as_ref().ok().and_then(|evaluation| self.doubt(evaluation, &files));
        let mut run = Run {
            doubt,
            result: result.map(Shown::of),
            watch: Watch::of(&files),
            attempt_files: files,
            ruling: None,
        };
        // A slow run may have been overtaken. Its verdict must not stand even for a moment.
        if let Some(since) =
            since.filter(|since| since.elapsed() > GRACE && run.watch.changed().is_some())
        {
            self.begin_run();
            self.pending.iter_mut().for_each(|pending| pending.since = since);
            return;
        }
        self.last = Some(run);
    }

    /// A file that is cut short may still read well. What gives it away is how it differs from before.
    fn doubt(
        &mut self,
        evaluation: &Evaluation,
        files: &[(PathBuf, Option<InputFile>)],
    ) -> Option<String> {
        let observed = |file: &InputFile| {
            evaluation.outcome.observations.iter().any(|seen| seen.file == file.name())
        };
        let mut doubt = None;
        for file in
            files.iter().filter_map(|(_, file)| file.as_ref()).filter(|file| !observed(file))
        {
            if file.text().ends_with('\n') {
                self.ended.insert(file.path().to_owned());
            } else if self.ended.contains(file.path()) {
                doubt = Some(format!(
                    "{} looks half-written: its last line is no longer ended",
                    file.name()
                ));
            }
        }
        self.judged |= !evaluation.limits.is_empty();
        let lost = self.judged && evaluation.limits.is_empty();
        doubt.or(lost
            .then(|| "the study has lost all its limits; if that is meant, start again".to_owned()))
    }

    /// The ruling now, and whether it is a new evaluation; with what is new put in the journal's queue.
    fn rule(&mut self, now: Timestamp) -> Option<(Ruling, bool)> {
        let late = self.pending.as_ref().is_some_and(|pending| pending.since.elapsed() > GRACE);
        let run = self.last.as_mut()?;
        let waiting = late.then(|| "an input has changed, and its result is not in yet".to_owned());
        if let Some(reason) = waiting.or(run.doubt.clone()) {
            let ruling = Ruling::hold(&reason);
            if run.ruling.replace(ruling.clone()).is_none_or(|old| old != ruling) {
                self.log(Event::Hold { reason });
            }
            return Some((ruling, false));
        }
        let run = self.last.as_mut()?;
        let evaluation = run.result.as_ref().map(|shown| &shown.evaluation);
        let ruling = Ruling::of(evaluation, now, self.max_age);
        let is_new = run.ruling.replace(ruling.clone()).is_none_or(|old| old != ruling);
        if let Some(journal) = self.journal.as_mut().filter(|_| is_new) {
            run.attempt_files
                .iter()
                .filter_map(|(_, file)| file.as_ref())
                .for_each(|file| journal.queue_input(now, file));
            let record = Record::new(
                &self.request,
                &run.attempt_files,
                self.max_age,
                &ruling,
                evaluation.ok(),
                now,
            );
            journal.queue(now, Event::Evaluation(record.into()));
        }
        Some((ruling, is_new))
    }

    fn basis(&self, run: &Run) -> Arc<Basis> {
        let files = run
            .attempt_files
            .iter()
            .filter_map(|(path, file)| Some((path.clone(), file.as_ref()?.bytes().into())));
        Arc::new(Basis { request: self.request.clone(), files: files.collect() })
    }

    /// Writes what is queued, and says how the journal stands.
    fn write_journal(&mut self) -> Option<Result<String, Problems>> {
        let journal = self.journal.as_mut()?;
        Some(
            journal
                .flush(self.clock.now())
                .map(|()| format!("journal: {} entries", journal.entries())),
        )
    }
}

impl Keeper for Engine {
    fn step(&mut self) {
        if self.pending.is_none()
            && self.last.as_mut().is_none_or(|last| last.watch.changed().is_some())
        {
            self.begin_run();
        }
        self.collect_run();
        let now = self.clock.now();
        let ruled = self.rule(now);
        // A verdict is on the disk before it is on the screen, and a GO with no record is not given.
        let written = self.write_journal();
        let result = self.last.as_ref().filter(|_| matches!(ruled, Some((_, true))));
        let result =
            result.map(|run| run.result.clone().ok().map(|shown| (shown, self.basis(run))));

        let mut board = lock(&self.board);
        board.tended = Instant::now();
        board.journal = written
            .clone()
            .map_or("no journal".to_owned(), |state| state.unwrap_or("JOURNAL FAILED".to_owned()));
        let Some((mut ruling, is_new)) = ruled else { return };
        if let Some(Err(problems)) = written {
            ruling.reasons.extend(problems.iter().map(|problem| problem.message.clone()));
            ruling.verdict =
                if ruling.verdict == Verdict::NoGo { Verdict::NoGo } else { Verdict::Hold };
        }
        if let Some(result) = result {
            board.title = result
                .as_ref()
                .map_or(board.title.clone(), |(shown, _)| shown.evaluation.title.clone());
            board.result = result;
        }
        if is_new || board.history.back().is_none_or(|last| last.ruling != ruling) {
            tracing::info!(verdict = %ruling.verdict, reasons = ruling.reasons.join("; "), "ruled");
            board.rule(now, ruling);
        }
    }

    fn obey(&mut self, command: Command) {
        let (now, count) = (self.clock.now(), lock(&self.board).count);
        match command {
            Command::Note(text) => {
                lock(&self.board).note(now, text.clone());
                self.log(Event::Note { text });
            }
            Command::ToggleHold => self.set_count(count.toggled(now)),
            Command::SetT0(t0) => self.set_count(Count { t0: Some(t0), held_since: None }),
            Command::Acknowledge(verdict) => self.log(Event::Acknowledged { verdict }),
            Command::Stop => {
                self.pending.iter().for_each(|pending| pending.context.cancel());
                self.log(Event::Stop);
                self.write_journal();
            }
        }
    }
}
