//! Watches a study, judges each change, and writes it down.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use standoff_core::Result;
use standoff_core::files::{InputFile, lock};

use super::approval::Approval;
use super::clock::{Clock, Count};
use super::journal::{Event, Record, Resumed, Writer};
use super::recorded_verdict::RecordedVerdict;
use super::state::{JournalStatus, STALL_TIMEOUT, STALLED, SharedState, StudySnapshot};
use super::{Plan, Updater};
use crate::job::{Job, Priority};
use crate::request::{Attempt, Request};
use crate::study::watch::Watch;
use crate::study::{Evaluation, Host, Verdict};
use crate::tui::Drawable;
use crate::worker;

/// How long a verdict may stand on files that have changed, while the new one is computed.
const GRACE: Duration = Duration::from_millis(1200);

/// How long one step waits for a run.
const WAIT: Duration = Duration::from_millis(100);

/// The greatest age of an observation, unless one is given or the journal has one.
const USUAL_MAX_AGE: Duration = Duration::from_secs(20 * 60);

/// What the operator can ask of the record.
#[derive(Clone, Debug)]
pub enum Command {
    Note(String),
    ToggleHold,
    SetT0(Timestamp),
    /// A change of verdict has been seen.
    Acknowledge(Verdict),
    /// These changes to the approved files have been seen, and are meant.
    Approve(Vec<String>),
    Stop,
}

struct Pending {
    since: Instant,
    job: Job<Attempt>,
}

/// The last run that has ended.
struct Run {
    result: Result<Arc<Drawable>>,
    attempt_files: Vec<(PathBuf, Option<InputFile>)>,
    watch: Watch,
    /// Nothing until it has been judged.
    verdict: Option<RecordedVerdict>,
    journalled: Option<Journalled>,
    /// Why it looks as if one of its files was caught half-written.
    truncation: Option<String>,
}

/// The journal's entry for a run.
struct Journalled {
    record: Record,
    /// What the run's own files gave, before any GO was withheld.
    by_files: RecordedVerdict,
}

/// What a step has to show.
enum Update {
    /// A new entry of the journal.
    Evaluation(RecordedVerdict),
    /// The last one again, or a HOLD in its place.
    Verdict(RecordedVerdict),
}

pub struct Monitor {
    host: Host,
    request: Request,
    max_age: Duration,
    clock: Clock,
    state: SharedState,
    journal: Option<Writer>,
    pending: Option<Pending>,
    last: Option<Run>,
    /// The files that have ended with a whole line.
    ended: HashSet<PathBuf>,
    approval: Approval,
    /// Whether the files are approved as the first run finds them, if it works.
    approves_next: bool,
    /// Why the journal cannot be written, while it cannot.
    outage: Option<String>,
}

impl Monitor {
    pub fn start(host: &Host, plan: Plan, state: &SharedState) -> Result<Self> {
        let Plan { request, journal, max_age, t0, approves_changes } = plan;
        let files = host.fresh_files();
        files.open(&request.path)?;
        let clock = lock(state).clock;
        let journal = journal.as_deref().map(|path| Writer::open(path, clock)).transpose()?;
        let title = request
            .load(host, &files)
            .map_or_else(|_| request.path.display().to_string(), |study| study.title());
        // A restart takes up the count where the journal left it.
        let Resumed { count, max_age: resumed_age, mut approval, dropped_bytes } =
            journal.as_ref().map(|journal| journal.resumed.clone()).unwrap_or_default();
        approval.resume_at(clock.now());
        let mut monitor = Self {
            host: host.clone(),
            request,
            max_age: max_age.or(resumed_age).unwrap_or(USUAL_MAX_AGE),
            clock,
            state: state.clone(),
            journal,
            pending: None,
            last: None,
            ended: HashSet::new(),
            approval,
            approves_next: approves_changes,
            outage: None,
        };
        lock(state).title = title.clone();
        monitor.log(Event::Start {
            version: crate::VERSION.to_owned(),
            title,
            rehearsal: clock.is_rehearsal(),
            dropped_bytes,
            max_age: Some(monitor.max_age.as_secs_f64()),
        });
        monitor.set_count(t0.map_or(count, |t0| Count { t0: Some(t0), held_since: None }));
        Ok(monitor)
    }

    fn log(&mut self, event: Event) {
        if let Some(journal) = &mut self.journal {
            journal.queue(self.clock.now(), event);
        }
    }

    fn set_count(&mut self, count: Count) {
        lock(&self.state).count = count;
        if count != Count::default() {
            self.log(Event::Count(count));
        }
    }

    fn begin_run(&mut self) {
        let host = self.host.clone();
        let request = self.request.clone();
        let job = Job::start(Priority::Normal, move |context| {
            worker::attempt(&host, &request, None, context)
        });
        self.pending = Some(Pending { since: Instant::now(), job });
    }

    fn collect_run(&mut self) {
        let Some(ended) = self.pending.as_ref().and_then(|pending| pending.job.wait(WAIT)) else {
            return;
        };
        let Attempt { result, files } = ended.unwrap_or_else(|problems| Attempt {
            result: Err(problems),
            files: self.last.as_ref().map(|last| last.attempt_files.clone()).unwrap_or_default(),
        });
        let since = self.pending.take().map(|pending| pending.since);
        let truncation =
            result.as_ref().ok().and_then(|evaluation| self.detect_truncation(evaluation, &files));
        let mut run = Run {
            truncation,
            result: result.map(Drawable::of),
            watch: Watch::of(&files),
            attempt_files: files,
            verdict: None,
            journalled: None,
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
    fn detect_truncation(
        &mut self,
        evaluation: &Evaluation,
        files: &[(PathBuf, Option<InputFile>)],
    ) -> Option<String> {
        let observed = |file: &InputFile| {
            evaluation.outcome.observations.iter().any(|seen| seen.file == file.name())
        };
        let mut reason = None;
        for file in
            files.iter().filter_map(|(_, file)| file.as_ref()).filter(|file| !observed(file))
        {
            if file.text().ends_with('\n') {
                self.ended.insert(file.path().to_owned());
            } else if self.ended.contains(file.path()) {
                reason = Some(format!(
                    "{} looks half-written: its last line is no longer ended",
                    file.name()
                ));
            }
        }
        reason
    }

    /// What to show now. Whatever is new goes into the journal's queue.
    fn judge(&mut self, now: Timestamp) -> Option<Update> {
        if let Some(hold) = self.withdrawal() {
            return Some(Update::Verdict(hold));
        }
        let run = self.last.as_ref()?;
        let evaluation = run.result.as_ref().map(|shown| &shown.evaluation);
        let by_files = RecordedVerdict::of(evaluation, now, self.max_age);
        // Only its age changes the verdict on one run, unless the monitor has asked for a new one.
        if let (Some(recorded), Some(before)) = (&run.verdict, &run.journalled)
            && before.by_files == by_files
            && before.record.verdict_of_record() == *recorded
        {
            return Some(Update::Verdict(recorded.clone()));
        }
        let files = &run.attempt_files;
        let evaluation = evaluation.ok();
        let mut record =
            Record::new(&self.request, files, self.max_age, &by_files, evaluation, now);
        if std::mem::take(&mut self.approves_next) {
            self.approve(&record);
        }
        self.withhold_go_if_untrusted(&mut record, now);

        let run = self.last.as_mut()?;
        if let Some(journal) = &mut self.journal {
            let files = run.attempt_files.iter().filter_map(|(_, file)| file.as_ref());
            files.for_each(|file| journal.queue_input(now, file));
            journal.queue(now, Event::Evaluation(record.clone().into()));
        }
        let recorded = run.verdict.insert(record.verdict_of_record()).clone();
        run.journalled = Some(Journalled { record, by_files });
        Some(Update::Evaluation(recorded))
    }

    /// The HOLD that takes the place of the last run's verdict, if a new run is late or a file looks
    /// half-written.
    fn withdrawal(&mut self) -> Option<RecordedVerdict> {
        let is_late = self.pending.as_ref().is_some_and(|pending| pending.since.elapsed() > GRACE);
        let run = self.last.as_mut()?;
        let waiting =
            is_late.then(|| "an input has changed, and its result is not in yet".to_owned());
        let reason = waiting.or(run.truncation.clone())?;
        let hold = RecordedVerdict::hold(&reason);
        if run.verdict.replace(hold.clone()).is_none_or(|old| old != hold) {
            self.log(Event::Hold { reason });
        }
        Some(hold)
    }

    /// Turns a GO in `record` into a HOLD if its files are not approved, its weather has been superseded or
    /// the journal cannot be written.
    fn withhold_go_if_untrusted(&mut self, record: &mut Record, now: Timestamp) {
        record.unacknowledged = self.approval.changes(record);
        let reasons = [
            record.unacknowledged.clone(),
            self.approval.reversals(record),
            Vec::from_iter(self.outage.clone()),
        ];
        record.withhold(&reasons.concat());
        self.approval.learn(record, now);
    }

    fn last_record(&self) -> Option<&Record> {
        Some(&self.last.as_ref()?.journalled.as_ref()?.record)
    }

    /// Makes the next step judge the last run again, as something other than its files has changed.
    fn judge_again(&mut self) {
        self.last.iter_mut().for_each(|run| run.verdict = None);
    }

    /// Approves the files of `record`, and writes down the changes that this acknowledges.
    fn approve(&mut self, record: &Record) {
        let changes = self.approval.changes(record);
        if !changes.is_empty() {
            self.approval.approve(record);
            lock(&self.state)
                .note(self.clock.now(), format!("acknowledged: {}", changes.join("; ")));
            self.log(Event::Acknowledged { verdict: record.verdict, changes });
        }
    }

    /// If the monitor has stalled, as on a dead mount or when suspended, the screen has shown HOLD.
    /// The journal must say so too.
    fn record_stall(&mut self) {
        let stalled = lock(&self.state).last_checked.elapsed();
        if let (Some(held_for), Some(journal)) =
            (stalled.checked_sub(STALL_TIMEOUT), &mut self.journal)
        {
            let now = self.clock.now();
            journal.queue(
                now.checked_sub(held_for).unwrap_or(now),
                Event::Hold { reason: STALLED.to_owned() },
            );
            self.judge_again();
        }
    }

    fn snapshot(&self, run: &Run) -> Arc<StudySnapshot> {
        let files = run
            .attempt_files
            .iter()
            .filter_map(|(path, file)| Some((path.clone(), file.as_ref()?.bytes().into())));
        Arc::new(StudySnapshot { request: self.request.clone(), files: files.collect() })
    }

    /// Writes what is queued. If that has begun to fail, or works again, the verdict is out of date.
    fn write_journal(&mut self) -> JournalHealth {
        let Some(journal) = &mut self.journal else { return JournalHealth::Unchanged };
        let outage = journal.flush(self.clock.now()).err().map(|problems| problems.to_string());
        outage.iter().for_each(|reason| journal.withhold_waiting(reason));
        if outage == self.outage {
            return JournalHealth::Unchanged;
        }
        self.outage = outage;
        self.judge_again();
        JournalHealth::Changed
    }

    /// Publishes a verdict to the shared state, with the last run's result if it is a new evaluation.
    fn show(&self, now: Timestamp, update: Option<Update>) {
        let is_new = matches!(update, Some(Update::Evaluation(_)));
        let result = (self.last.as_ref().filter(|_| is_new))
            .map(|run| run.result.clone().ok().map(|shown| (shown, self.snapshot(run))));

        let mut state = lock(&self.state);
        state.last_checked = Instant::now();
        state.unacknowledged =
            self.last_record().map(|record| record.unacknowledged.clone()).unwrap_or_default();
        state.journal = match (&self.journal, &self.outage) {
            (None, _) => JournalStatus::Absent,
            (Some(_), Some(_)) => JournalStatus::Failed,
            (Some(journal), None) => JournalStatus::Writing { entries: journal.entries() },
        };
        let Some(Update::Evaluation(recorded) | Update::Verdict(recorded)) = update else {
            return;
        };
        if let Some(result) = result {
            state.title = result
                .as_ref()
                .map_or(state.title.clone(), |(shown, _)| shown.evaluation.title.clone());
            state.result = result;
        }
        if is_new || state.history.back().is_none_or(|last| last.recorded != recorded) {
            tracing::info!(verdict = %recorded.verdict, reasons = recorded.reasons.join("; "), "judged");
            state.record_verdict(now, recorded);
        }
    }
}

/// Whether writing the journal has begun to fail, or to work again, since the last try.
#[derive(Clone, Copy, PartialEq, Eq)]
enum JournalHealth {
    Unchanged,
    Changed,
}

impl Updater for Monitor {
    fn step(&mut self) {
        if self.pending.is_none()
            && self.last.as_mut().is_none_or(|last| last.watch.changed().is_some())
        {
            self.begin_run();
            // After a stall the change may be old, so its grace counts from the last look.
            let looked = lock(&self.state).last_checked;
            if looked.elapsed() > STALL_TIMEOUT {
                self.pending.iter_mut().for_each(|pending| pending.since = looked);
            }
        }
        self.collect_run();
        self.record_stall();
        let now = self.clock.now();
        let mut update = self.judge(now);
        // A verdict is on the disk before it is on the screen. If writing has just failed or
        // recovered, judge again: a failure withholds a GO, and a recovery restores it.
        while self.write_journal() == JournalHealth::Changed {
            update = self.judge(now);
            if self.outage.is_some() {
                break;
            }
        }
        self.show(now, update);
        self.journal.iter_mut().for_each(Writer::beat);
    }

    fn handle(&mut self, command: Command) {
        let now = self.clock.now();
        let count = lock(&self.state).count;
        match command {
            Command::Note(text) => {
                lock(&self.state).note(now, text.clone());
                self.log(Event::Note { text });
            }
            Command::ToggleHold => self.set_count(count.toggled(now)),
            Command::SetT0(t0) => self.set_count(Count { t0: Some(t0), held_since: None }),
            Command::Acknowledge(verdict) => {
                self.log(Event::Acknowledged { verdict, changes: Vec::new() })
            }
            Command::Approve(seen) => {
                // A file may have changed again since the operator read the screen.
                let record = self.last_record().filter(|record| record.unacknowledged == seen);
                if let Some(record) = record.cloned() {
                    self.approve(&record);
                    self.judge_again();
                }
            }
            Command::Stop => {
                self.pending = None;
                self.log(Event::Stop);
                self.write_journal();
                self.journal.iter_mut().for_each(Writer::stop_beating);
            }
        }
    }
}
