//! Audits a journal: its chain, and every evaluation computed again from the files that it holds.

use std::path::Path;

use jiff::Timestamp;
use standoff_core::text::{printable, significant};
use standoff_core::{Context, Problem, Result};

use super::journal::{Chain, Event, Inputs, Reader, Record};
use super::plain;
use super::recorded_verdict::RecordedVerdict;
use crate::request::Request;
use crate::study::scripting::Sandbox;
use crate::study::{Evaluation, Host, metrics_only};
use crate::{output, worker};

/// How far a metric may differ from the record, as a fraction. Another processor or C library may
/// round a last bit otherwise, and that can move a cut of an adaptive integral, by up to its error.
const TOLERANCE: f64 = 2e-3;

/// A host whose scripts may name any path, since they can read nothing but what the journal holds.
pub(super) fn unconfined(host: &Host) -> Host {
    host.with_sandbox(Sandbox { allowed: vec!["/".into()], ..host.sandbox().clone() })
}

/// The exit status when the journal is whole, but an earlier release judged otherwise than this one.
const JUDGED_OTHERWISE: u8 = 3;

/// A replay under way.
struct Audit {
    host: Host,
    inputs: Inputs,
    /// The release that wrote the entries being read.
    writer: String,
    /// The last evaluation and what it gave here, which the next often shares.
    last: Option<(Box<Record>, Result<Evaluation>)>,
    evaluations: u64,
    /// The largest relative difference of a metric, among the entries that agree.
    largest: f64,
    /// Of another release's entries: those that this one judges otherwise, in words; and how many it
    /// judges alike from other figures.
    judged_otherwise: Vec<String>,
    other_figures: u64,
}

/// Prints the journal's story as it is checked, and gives the exit status. It fails at the first
/// entry that cannot be verified. One that another release wrote need only be in the chain.
pub fn replay(host: &Host, path: &Path) -> Result<u8> {
    let mut reader = Reader::open(path, Chain::default())?;
    let mut audit = Audit {
        host: unconfined(host),
        inputs: Inputs::default(),
        writer: crate::VERSION.to_owned(),
        last: None,
        evaluations: 0,
        largest: 0.0,
        judged_otherwise: Vec::new(),
        other_figures: 0,
    };
    let mut has_stopped = true;
    while let Some(entry) = reader.next()? {
        has_stopped = matches!(entry.event, Event::Stop);
        let story = audit
            .take(entry.seq, entry.time, entry.event)
            .map_err(|why| reader.problem(entry.seq, &why))?;
        if let Some(story) = story {
            output::print(format!("{:>5} {story}\n", entry.seq))?;
        }
    }
    if reader.unfinished > 0 {
        output::remark(format!(
            "The journal ends in {} bytes of an unfinished entry, which are left out.",
            reader.unfinished
        ));
    }
    if reader.chain.entries == 0 {
        return Err(Problem::new(format!("{} has no entries", path.display())).into());
    }
    if !has_stopped {
        output::remark(
            "The journal has no `stop`: its writer is still running, or was cut off, and may have shown more.",
        );
    }
    output::print(audit.conclusion(&reader.chain))?;
    Ok(if audit.judged_otherwise.is_empty() { 0 } else { JUDGED_OTHERWISE })
}

impl Audit {
    /// Checks entry number `seq`, and gives its line of the story; or why it cannot be verified.
    fn take(&mut self, seq: u64, time: Timestamp, event: Event) -> Result<Option<String>, String> {
        self.inputs.take(&event)?;
        let text = match event {
            Event::Evaluation(record) => return self.evaluation(seq, time, record).map(Some),
            Event::Input { .. } => return Ok(None),
            Event::Start { version, title, rehearsal, dropped_bytes, .. } => {
                let mut text = format!("start: {title}, standoff {version}");
                text.extend(rehearsal.then_some("; REHEARSAL"));
                text.extend(
                    (dropped_bytes > 0)
                        .then(|| format!("; {dropped_bytes} bytes of an unfinished entry dropped")),
                );
                self.writer = version;
                text
            }
            Event::Hold { reason } => format!("HOLD  {reason}"),
            Event::Count(count) => format!("count: {}", count.text(time).unwrap_or_default()),
            Event::Note { text } => format!("note: {text}"),
            Event::Acknowledged { verdict, changes } if changes.is_empty() => {
                format!("the change to {verdict} is acknowledged")
            }
            Event::Acknowledged { changes, .. } => format!("acknowledged: {}", changes.join("; ")),
            Event::Stop => "stop".to_owned(),
        };
        Ok(Some(stamped_line(time, &text)))
    }

    fn evaluation(
        &mut self,
        seq: u64,
        time: Timestamp,
        record: Box<Record>,
    ) -> Result<String, String> {
        let same = |old: &Record| {
            (&old.study, &old.changes, &old.files)
                == (&record.study, &record.changes, &record.files)
        };
        let (result, before) = match self.last.take() {
            Some((old, result)) if same(&old) => (result, Some(old)),
            other => {
                let snapshot = self.inputs.snapshot(&record)?;
                let context = metrics_only(&Context::new(), record.metrics.keys().cloned());
                let result =
                    worker::attempt(&self.host, &snapshot.request, Some(&snapshot.files), &context)
                        .result;
                (result, other.map(|(old, _)| old))
            }
        };
        let recorded =
            RecordedVerdict::of(result.as_ref(), time, record.max_age()).withheld(&record.withheld);
        match compare(&record, &recorded, &result, time) {
            Ok(gap) => self.largest = self.largest.max(gap),
            Err(why) if self.writer == crate::VERSION => return Err(why),
            Err(_) if recorded.verdict == record.verdict => self.other_figures += 1,
            Err(_) => {
                let reasons: String =
                    recorded.reasons.iter().map(|reason| format!("; {reason}")).collect();
                let text = format!(
                    "{} in {}, {} in {}{reasons}",
                    record.verdict,
                    self.writer,
                    recorded.verdict,
                    crate::VERSION
                );
                self.judged_otherwise.push(format!("{seq:>5} {}\n", stamped_line(time, &text)));
            }
        }
        let mut story = plain::line(&record.as_history_entry(time));
        if before.is_none_or(|old| {
            (&old.accepted, &old.not_judged) != (&record.accepted, &record.not_judged)
        }) {
            let accepted = record.accepted.iter().map(|doubt| {
                format!("accepted {}: {}", doubt.code, doubt.reason.as_deref().unwrap_or_default())
            });
            let not_judged = record.not_judged.iter().map(|what| format!("not judged: {what}"));
            story.extend(
                accepted.chain(not_judged).map(|text| format!("\n      {}", printable(&text))),
            );
        }
        self.last = Some((record, result));
        self.evaluations += 1;
        Ok(story)
    }

    fn conclusion(&self, Chain { entries, hash, .. }: &Chain) -> String {
        let Self { evaluations, other_figures, judged_otherwise, .. } = self;
        let mut text = if judged_otherwise.is_empty() && *other_figures == 0 {
            let agreement = match self.largest {
                0.0 => "to the same bits".to_owned(),
                largest => format!("to a relative {}", significant(largest, 2)),
            };
            format!(
                "All {entries} entries are verified; {evaluations} evaluations were computed again, {agreement}.\n"
            )
        } else {
            format!(
                "The chain of {entries} entries is verified; {evaluations} evaluations were computed again.\n"
            )
        };
        if *other_figures > 0 {
            text.push_str(&format!("{other_figures} by another release have the same verdict here, from other figures.\n"));
        }
        if !judged_otherwise.is_empty() {
            text.push_str(&format!(
                "This release judges {} otherwise:\n{}",
                judged_otherwise.len(),
                judged_otherwise.concat()
            ));
        }
        format!("{text}Last hash: {hash}\n")
    }
}

fn stamped_line(time: Timestamp, text: &str) -> String {
    format!("{} {}", plain::stamp(time), printable(text))
}

/// The relative difference of two values; infinite if only one of them is there.
fn gap(one: Option<f64>, other: Option<f64>) -> f64 {
    match (one, other) {
        // Near the end of a float's range its digits are lost, so such values count as alike.
        (Some(a), Some(b)) => (a - b).abs() / a.abs().max(b.abs()).max(1e-280),
        (None, None) => 0.0,
        _ => f64::INFINITY,
    }
}

/// The largest relative difference of a metric from the `result` that its files give; or the first
/// way in which `record` differs from that, and from the `recorded` on it at `time`.
fn compare(
    record: &Record,
    recorded: &RecordedVerdict,
    result: &Result<Evaluation>,
    time: Timestamp,
) -> Result<f64, String> {
    if recorded.verdict != record.verdict {
        let reasons: String = recorded.reasons.iter().map(|reason| format!(": {reason}")).collect();
        return Err(format!(
            "it records {}, but its inputs give {}{reasons}",
            record.verdict, recorded.verdict
        ));
    }
    let request = Request::new(&record.study, Vec::new());
    let again = Record::new(&request, &[], record.max_age(), recorded, result.as_ref().ok(), time);
    let mut largest = 0.0_f64;
    for (name, recorded) in &record.metrics {
        let found = again.metrics.get(name).filter(|found| found.unit == recorded.unit);
        largest =
            largest.max(found.map_or(f64::INFINITY, |found| gap(found.value, recorded.value)));
        if largest > TOLERANCE {
            let shown = |value: Option<f64>| {
                value.map_or("no value".to_owned(), |value| significant(value, 9))
            };
            let recorded = shown(recorded.value);
            let found = shown(found.and_then(|found| found.value));
            return Err(format!("it records {name} as {recorded}, but its inputs give {found}"));
        }
    }
    // These are read, not integrated, so they differ by rounding at most.
    let same = |one, other| gap(one, other) < 1e-12;
    let winds = match record.wind.zip(again.wind) {
        Some((a, b)) => same(a.from, b.from) && same(Some(a.speed), Some(b.speed)),
        None => record.wind == again.wind,
    };
    let limits = record.limits.len() == again.limits.len()
        && record.limits.iter().zip(&again.limits).all(|(a, b)| {
            (&a.name, &a.metric, a.status) == (&b.name, &b.metric, b.status)
                && same(a.min, b.min)
                && same(a.max, b.max)
        });
    let acceptances = |of: &Record| -> Vec<_> {
        of.accepted.iter().map(|doubt| (doubt.code.clone(), doubt.reason.clone())).collect()
    };
    let checks = [
        ("metrics", record.metrics.is_empty() == again.metrics.is_empty()),
        ("wind", winds),
        ("limits", limits),
        ("acceptances", acceptances(record) == acceptances(&again)),
        ("time of observation", record.observed == again.observed),
    ];
    match checks.into_iter().find(|(_, holds)| !holds) {
        Some((what, _)) => Err(format!("it differs from its inputs in its {what}")),
        None => Ok(largest),
    }
}
