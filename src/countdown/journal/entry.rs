//! What a journal's lines say. This is a file format: keys may be added, and never changed.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use standoff_core::files::{InputFile, sha256};
use standoff_core::outcome::{Observation, Severity, Sighting, Warning, Wind};
use standoff_core::units::{Angle, Quantity, Speed};

use crate::countdown::clock::Count;
use crate::countdown::recorded_verdict::{RecordedVerdict, observed, with_age};
use crate::countdown::state::{HistoryEntry, StudySnapshot};
use crate::request::Request;
use crate::study::{Change, Evaluation, Status, Verdict};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Event {
    /// A writer has started. `dropped_bytes` of an unfinished entry were cut from the end.
    Start {
        version: String,
        title: String,
        rehearsal: bool,
        dropped_bytes: u64,
        /// The greatest age of an observation, in seconds.
        #[serde(default)]
        max_age: Option<f64>,
    },
    /// The bytes of a file, given once, before the first evaluation that reads them.
    Input {
        sha256: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        text: Option<String>,
        /// In place of `text`, for a file that is not UTF-8.
        #[serde(skip_serializing_if = "Option::is_none")]
        base64: Option<String>,
    },
    Evaluation(Box<Record>),
    /// The verdict was withdrawn, for a reason that is not in the files.
    Hold {
        reason: String,
    },
    Count(Count),
    Note {
        text: String,
    },
    Acknowledged {
        verdict: Verdict,
        /// The changes to the approved files that were acknowledged, if it was not only the verdict.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        changes: Vec<String>,
    },
    Stop,
}

impl Event {
    pub fn input(file: &InputFile) -> Self {
        let text = std::str::from_utf8(file.bytes()).ok().map(str::to_owned);
        let base64 = text.is_none().then(|| BASE64_STANDARD.encode(file.bytes()));
        Self::Input { sha256: file.sha256().to_owned(), text, base64 }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileHash {
    pub path: PathBuf,
    /// Nothing if it could not be read.
    pub sha256: Option<String>,
    #[serde(default)]
    pub lines: usize,
}

/// A measurement that an evaluation rests on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Observed {
    pub label: String,
    pub file: String,
    pub time: Option<Timestamp>,
    /// Its own greatest age in seconds, if that is not the evaluation's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_age: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sightings: Vec<Sighting>,
}

/// A doubt, and the study's reason if it accepts it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DoubtRecord {
    pub code: String,
    pub text: String,
    pub size: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measured {
    /// In coherent SI; nothing if it is not finite.
    pub value: Option<f64>,
    pub unit: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LimitRecord {
    pub name: String,
    pub metric: String,
    pub status: Status,
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// Its metric's note, such as the place that it is worst at.
    #[serde(default)]
    pub note: Option<String>,
}

/// In radians from true north, and m/s.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WindRecord {
    pub from: Option<f64>,
    pub speed: f64,
}

/// One evaluation: the verdict of record, the results, and what they were computed from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub verdict: Verdict,
    pub reasons: Vec<String>,
    pub wind: Option<WindRecord>,
    pub observed: Option<Timestamp>,
    pub metrics: BTreeMap<String, Measured>,
    pub limits: Vec<LimitRecord>,
    pub warnings: Vec<String>,
    /// In seconds.
    pub max_age: f64,
    pub study: PathBuf,
    pub changes: Vec<Change>,
    pub files: Vec<FileHash>,
    /// Nothing if the run failed, or the journal is of release 0.1, which has none of the keys below.
    #[serde(default)]
    pub observations: Option<Vec<Observed>>,
    #[serde(default)]
    pub doubts: Vec<DoubtRecord>,
    #[serde(default)]
    pub accepted: Vec<DoubtRecord>,
    #[serde(default)]
    pub not_judged: Vec<String>,
    /// Those of `reasons` that come from the course of the count, and not from these files.
    #[serde(default)]
    pub withheld: Vec<String>,
    /// Those of them that are changes to the approved files.
    #[serde(default)]
    pub unacknowledged: Vec<String>,
}

impl Record {
    pub fn new(
        request: &Request,
        files: &[(PathBuf, Option<InputFile>)],
        max_age: Duration,
        recorded: &RecordedVerdict,
        evaluation: Option<&Evaluation>,
        now: Timestamp,
    ) -> Self {
        let outcome = evaluation.map(|evaluation| &evaluation.outcome);
        let measured = |value: Quantity| Measured {
            value: Some(value.si()).filter(|si| si.is_finite()),
            unit: value.dimension().to_string(),
        };
        let limits =
            evaluation.iter().flat_map(|evaluation| &evaluation.limits).map(|judged| LimitRecord {
                name: judged.limit.name.clone(),
                metric: judged.limit.metric.clone(),
                status: judged.status,
                min: judged.limit.min.map(Quantity::si),
                max: judged.limit.max.map(Quantity::si),
                note: judged.note.clone(),
            });
        let hashed = |(path, file): &(PathBuf, Option<InputFile>)| FileHash {
            path: path.clone(),
            sha256: file.as_ref().map(|f| f.sha256().to_owned()),
            lines: file
                .as_ref()
                .map_or(0, |file| file.bytes().split_inclusive(|byte| *byte == b'\n').count()),
        };
        let doubts = |severity: Severity| {
            let all = outcome
                .iter()
                .flat_map(|outcome| &outcome.warnings)
                .filter(|one| one.severity == severity);
            let record = |one: &Warning| DoubtRecord {
                code: one.code.clone(),
                text: one.text.clone(),
                size: one.size,
                reason: one.reason.clone(),
            };
            all.map(record).collect()
        };
        let observation = |seen: &Observation| Observed {
            label: seen.label.clone(),
            file: seen.file.clone(),
            time: seen.at.resolve(now),
            max_age: seen.max_age.map(|age| age.as_secs_f64()),
            sightings: seen.sightings.clone(),
        };
        Self {
            verdict: recorded.verdict,
            reasons: recorded.reasons.clone(),
            wind: outcome.and_then(|outcome| outcome.wind).map(|wind| WindRecord {
                from: wind.from().map(Angle::si),
                speed: wind.speed().si(),
            }),
            observed: evaluation.and_then(|evaluation| observed(evaluation, now)),
            metrics: outcome
                .iter()
                .flat_map(|outcome| &outcome.metrics)
                .map(|metric| (metric.name.clone(), measured(metric.value)))
                .collect(),
            limits: limits.collect(),
            warnings: outcome
                .iter()
                .flat_map(|outcome| &outcome.warnings)
                .map(|warning| warning.text.clone())
                .collect(),
            max_age: max_age.as_secs_f64(),
            study: request.path.clone(),
            changes: request.changes.clone(),
            files: files.iter().map(hashed).collect(),
            observations: outcome
                .map(|outcome| outcome.observations.iter().map(observation).collect()),
            doubts: doubts(Severity::Hold),
            accepted: doubts(Severity::Accepted),
            not_judged: outcome.map(|outcome| outcome.not_judged.clone()).unwrap_or_default(),
            withheld: Vec::new(),
            unacknowledged: Vec::new(),
        }
    }

    /// Takes away any GO, for `reasons` that are not in the files.
    pub fn withhold(&mut self, reasons: &[String]) {
        let reasons: Vec<String> =
            reasons.iter().filter(|reason| !self.withheld.contains(reason)).cloned().collect();
        RecordedVerdict { verdict: self.verdict, reasons: self.reasons } =
            self.verdict_of_record().withheld(&reasons);
        self.withheld.extend(reasons);
    }

    pub fn max_age(&self) -> Duration {
        Duration::try_from_secs_f64(self.max_age).unwrap_or_default()
    }

    pub fn verdict_of_record(&self) -> RecordedVerdict {
        RecordedVerdict { verdict: self.verdict, reasons: self.reasons.clone() }
    }

    pub fn as_history_entry(&self, time: Timestamp) -> HistoryEntry {
        let wind = self
            .wind
            .map(|wind| Wind::new(wind.from.map(Angle::from_si), Speed::from_si(wind.speed)));
        let station = |seen: &Observed| {
            let max_age = seen.max_age.and_then(|age| Duration::try_from_secs_f64(age).ok());
            with_age(&seen.label, seen.time, max_age, time)
        };
        let broken = self.limits.iter().find(|limit| limit.status == Status::Fail);
        HistoryEntry {
            time,
            recorded: self.verdict_of_record(),
            wind,
            observed: self.observed,
            stations: self.observations.iter().flatten().map(station).collect(),
            margin: broken.filter(|_| self.verdict == Verdict::NoGo).map(|limit| {
                let place = limit.note.as_ref().map(|note| format!(", {note}")).unwrap_or_default();
                format!("{} broken{place}", limit.name)
            }),
            accepted: self.accepted.iter().map(|doubt| doubt.code.clone()).collect(),
            warnings: self.warnings.len(),
        }
    }
}

/// The files that a journal has given so far, by hash.
#[derive(Default)]
pub struct Inputs(HashMap<String, Arc<[u8]>>);

impl Inputs {
    /// Keeps the file of an [`Event::Input`], if its bytes have the hash that it states.
    pub fn take(&mut self, event: &Event) -> Result<(), String> {
        let Event::Input { sha256: stated, text, base64 } = event else { return Ok(()) };
        let decoded = || base64.as_ref().and_then(|text| BASE64_STANDARD.decode(text).ok());
        let bytes = text
            .clone()
            .map(String::into_bytes)
            .or_else(decoded)
            .filter(|bytes| sha256(bytes) == *stated);
        self.0.insert(
            stated.clone(),
            bytes.ok_or("the file in it does not have the hash that it states")?.into(),
        );
        Ok(())
    }

    pub fn snapshot(&self, record: &Record) -> Result<StudySnapshot, String> {
        let read = record.files.iter().filter_map(|file| Some((&file.path, file.sha256.as_ref()?)));
        let bytes = |(path, hash): (&PathBuf, &String)| match self.0.get(hash) {
            Some(bytes) => Ok((path.clone(), bytes.clone())),
            None => Err(format!("it reads {}, which the journal does not hold", path.display())),
        };
        Ok(StudySnapshot {
            request: Request::new(&record.study, record.changes.clone()),
            files: read.map(bytes).collect::<Result<_, _>>()?,
        })
    }
}
