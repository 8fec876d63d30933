//! Audits a journal: its chain, and every evaluation computed again from the files that it holds.

use std::path::Path;

use jiff::Timestamp;
use standoff_core::text::{printable, significant};
use standoff_core::{Context, Problem, Result};

use super::journal::{Chain, Event, Inputs, Reader, Record};
use super::plain;
use super::ruling::Ruling;
use crate::report::output;
use crate::script::Sandbox;
use crate::study::{Evaluation, Host, Request, metrics_only};
use crate::worker;

/// How far a metric may differ from the record, as a fraction. Another processor or C library may
/// round a last bit otherwise, and that can move a cut of an adaptive integral, by up to its error.
const TOLERANCE: f64 = 2e-3;

/// A host whose scripts may name any path, since they can read nothing but what the journal holds.
pub(super) fn unconfined(host: &Host) -> Host {
    host.with_sandbox(Sandbox { allowed: vec!["/".into()], ..host.sandbox().clone() })
}

/// Prints the journal's story as it is checked. It fails at the first entry that does not hold.
pub fn replay(host: &Host, path: &Path) -> Result<()> {
    let (host, mut reader) = (unconfined(host), Reader::open(path, Chain::default())?);
    let (mut inputs, mut evaluations, mut writer) =
        (Inputs::default(), 0, crate::VERSION.to_owned());
    let mut largest = 0.0_f64;
    let mut last: Option<(Box<Record>, Result<Evaluation>)> = None;
    while let Some(entry) = reader.next()? {
        let bad = |why: String| {
            let other = (writer != crate::VERSION).then(|| {
                format!("it was written by standoff {writer}; this is {}", crate::VERSION)
            });
            reader.problem(entry.seq, &why).maybe_help(other)
        };
        inputs.take(&entry.event).map_err(bad)?;
        let story = match entry.event {
            Event::Evaluation(record) => {
                let same = |old: &Record| {
                    (&old.study, &old.changes, &old.files)
                        == (&record.study, &record.changes, &record.files)
                };
                let result = match last.take().filter(|(old, _)| same(old)) {
                    Some((_, result)) => result,
                    None => {
                        let (basis, context) = (
                            inputs.basis(&record).map_err(bad)?,
                            metrics_only(&Context::new(), record.metrics.keys().cloned()),
                        );
                        worker::attempt(&host, &basis.request, Some(&basis.files), &context).result
                    }
                };
                largest = compare(&record, &result, entry.time).map_err(bad)?.max(largest);
                let story = plain::line(&record.as_past(entry.time));
                (last, evaluations) = (Some((record, result)), evaluations + 1);
                story
            }
            Event::Input { .. } => continue,
            Event::Start { version, title, rehearsal, dropped_bytes } => {
                let marks = [
                    rehearsal.then(|| "; REHEARSAL".to_owned()),
                    (dropped_bytes > 0)
                        .then(|| format!("; {dropped_bytes} bytes of an unfinished entry dropped")),
                ];
                writer = version;
                told(
                    entry.time,
                    &format!(
                        "start: {title}, standoff {writer}{}",
                        marks.into_iter().flatten().collect::<String>()
                    ),
                )
            }
            Event::Hold { reason } => told(entry.time, &format!("HOLD  {reason}")),
            Event::Count(count) => {
                told(entry.time, &format!("count: {}", count.text(entry.time).unwrap_or_default()))
            }
            Event::Note { text } => told(entry.time, &format!("note: {text}")),
            Event::Acknowledged { verdict } => {
                told(entry.time, &format!("the change to {verdict} is acknowledged"))
            }
            Event::Stop => told(entry.time, "stop"),
        };
        output::print(format!("{:>5} {story}\n", entry.seq))?;
    }
    if reader.unfinished > 0 {
        output::remark(format!(
            "The journal ends in {} bytes of an unfinished entry, which are left out.",
            reader.unfinished
        ));
    }
    let Chain { entries: entries @ 1.., hash, .. } = &reader.chain else {
        return Err(Problem::new(format!("{} has no entries", path.display())).into());
    };
    let agreement = if largest == 0.0 {
        "to the same bits".to_owned()
    } else {
        format!("to a relative {}", significant(largest, 2))
    };
    output::print(format!("All {entries} entries hold; {evaluations} evaluations were computed again, {agreement}.\nLast hash: {hash}\n")).map(drop)
}

fn told(time: Timestamp, text: &str) -> String {
    format!("{} {}", plain::stamp(time), printable(text))
}

/// The relative difference of two values; infinite if only one of them is there.
fn gap(one: Option<f64>, other: Option<f64>) -> f64 {
    match (one, other) {
        (Some(a), Some(b)) => (a - b).abs() / a.abs().max(b.abs()).max(1e-280),
        (None, None) => 0.0,
        _ => f64::INFINITY,
    }
}

/// The largest relative difference of a metric from what its files give at `time`; or the first
/// way in which `record` is wrong.
fn compare(record: &Record, result: &Result<Evaluation>, time: Timestamp) -> Result<f64, String> {
    let ruling = Ruling::of(result.as_ref(), time, record.max_age());
    if ruling.verdict != record.verdict {
        let reasons: String = ruling.reasons.iter().map(|reason| format!(": {reason}")).collect();
        return Err(format!(
            "it records {}, but its inputs give {}{reasons}",
            record.verdict, ruling.verdict
        ));
    }
    let request = Request::new(&record.study, Vec::new());
    let again = Record::new(&request, &[], record.max_age(), &ruling, result.as_ref().ok(), time);
    let mut largest = 0.0_f64;
    for (name, recorded) in &record.metrics {
        let found = again.metrics.get(name).filter(|found| found.unit == recorded.unit);
        largest =
            largest.max(found.map_or(f64::INFINITY, |found| gap(found.value, recorded.value)));
        if largest > TOLERANCE {
            let shown = |value: Option<f64>| {
                value.map_or("no value".to_owned(), |value| significant(value, 9))
            };
            let (recorded, found) =
                (shown(recorded.value), shown(found.and_then(|found| found.value)));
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
    let checks = [
        ("metrics", record.metrics.is_empty() == again.metrics.is_empty()),
        ("wind", winds),
        ("limits", limits),
        ("time of observation", record.observed == again.observed),
    ];
    match checks.into_iter().find(|(_, holds)| !holds) {
        Some((what, _)) => Err(format!("it differs from its inputs in its {what}")),
        None => Ok(largest),
    }
}
