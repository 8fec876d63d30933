//! The record of the keys and files that a model read, from which come its provenance and the
//! warnings on unused keys and on values outside their range of validity.

use hashbrown::{Equivalent, HashMap};
use serde::{Deserialize, Serialize};

use super::{Inputs, Members};
use crate::Key;
use crate::codes::OUTSIDE_VALIDITY;
use crate::files::{InputFile, lock};
use crate::key::BoundPath;
use crate::outcome::Warning;
use crate::schema::Need;

/// The most warnings that are kept. A formula may give a new one at every call.
const MOST_WARNINGS: usize = 100;

/// The most readings of parameters that are kept before they are made into keys.
const MOST_PENDING_READS: usize = 4096;

/// What a value was read for. The order matters: a key that is read for both counts as read for `Risk`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Purpose {
    Cost,
    Risk,
}

#[derive(Default)]
pub(super) struct Record {
    keys: HashMap<Key, Purpose>,
    /// Each parameter's path and members, as it was read. Most runs of a sweep never need these as keys.
    pending_reads: Vec<(&'static str, Members, Purpose)>,
    files: Vec<InputFile>,
    warnings: Vec<Warning>,
    has_lost_doubts: bool,
}

impl Record {
    pub fn note_key(&mut self, key: &Key, purpose: Purpose) {
        if self.keys.get(key) < Some(&purpose) {
            self.keys.insert(key.clone(), purpose);
        }
    }

    pub fn note_parameter(&mut self, path: &'static str, members: &Members, purpose: Purpose) {
        self.pending_reads.push((path, members.clone(), purpose));
        if self.pending_reads.len() == MOST_PENDING_READS {
            self.resolve_pending_reads();
        }
    }

    fn resolve_pending_reads(&mut self) {
        for (path, members, purpose) in std::mem::take(&mut self.pending_reads) {
            self.note_key(&BoundPath { path, members: &members }.to_key(), purpose);
        }
    }

    /// The weightiest purpose for which `key` was read, if it was.
    fn purpose_of(&self, key: &Key) -> Option<Purpose> {
        let last_letter = key.last().bytes().next_back();
        let pending_reads = self.pending_reads.iter().filter(|(path, members, _)| {
            (path.bytes().next_back() == last_letter || path.ends_with('*'))
                && BoundPath { path, members }.equivalent(key)
        });
        pending_reads.map(|(.., purpose)| *purpose).chain(self.keys.get(key).copied()).max()
    }

    pub fn note_file(&mut self, file: &InputFile) {
        if self.files.iter().all(|known| known.path() != file.path()) {
            self.files.push(file.clone());
        }
    }

    pub fn note_warning(&mut self, warning: Warning) {
        // A formula is called from many threads, so the order of arrival is no order to keep.
        let order =
            |known: &Warning| (&known.text, &known.code).cmp(&(&warning.text, &warning.code));
        if let Err(at) = self.warnings.binary_search_by(order) {
            self.warnings.insert(at, warning);
        }
        if self.warnings.len() > MOST_WARNINGS {
            let last_note = self.warnings.iter().rposition(|known| !known.is_doubt());
            self.warnings.remove(last_note.unwrap_or(MOST_WARNINGS));
            self.has_lost_doubts |= last_note.is_none();
        }
    }
}

/// What became of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Usage {
    /// The study gives it and the model read it.
    Given,
    /// The model read its default.
    Default,
    /// The model looked for it and did without.
    Absent,
    /// The study gives it, but nothing that was chosen reads it.
    Unused,
}

/// One key of a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// Its path.
    pub key: String,
    /// Its value as written; empty if it is absent.
    pub value: String,
    /// What became of it.
    pub usage: Usage,
}

impl Reading {
    /// A key with its value as written.
    pub fn new(key: &Key, value: impl Into<String>, usage: Usage) -> Self {
        Self { key: key.to_string(), value: value.into(), usage }
    }
}

impl Inputs {
    /// Every key that the study gives, then every other that the model asked for.
    pub fn readings(&self) -> Vec<Reading> {
        let mut record = lock(&self.shared.record);
        record.resolve_pending_reads();
        let shared = &self.shared;
        let given = shared.document.entries().iter().map(|entry| Reading {
            key: entry.key.to_string(),
            value: entry.raw.to_string(),
            usage: if record.keys.contains_key(&entry.key) { Usage::Given } else { Usage::Unused },
        });
        let asked = record.keys.keys().filter(|key| shared.values.get(*key).is_none());
        let mut asked: Vec<_> =
            asked.filter_map(|key| Some((shared.schema.position(key)?, key))).collect();
        asked.sort();
        let others = asked.into_iter().map(|(at, key)| {
            let (value, usage) = match shared.schema.specs()[at].declared.need {
                Need::Default(text) => (text, Usage::Default),
                _ => ("", Usage::Absent),
            };
            Reading { key: key.to_string(), value: value.to_owned(), usage }
        });
        given.chain(others).collect()
    }

    /// Whether the model has read `key`.
    pub fn was_read(&self, key: &Key) -> bool {
        lock(&self.shared.record).purpose_of(key).is_some()
    }

    /// Whether the model has read `key` only through [`Self::for_cost`].
    pub fn is_cost_only(&self, key: &Key) -> bool {
        lock(&self.shared.record).purpose_of(key) == Some(Purpose::Cost)
    }

    /// The files that were read, by path.
    pub fn files_read(&self) -> Vec<InputFile> {
        let mut files = lock(&self.shared.record).files.clone();
        files.sort_by(|a, b| a.path().cmp(b.path()));
        files
    }

    /// Adds a note or a doubt that was found while reading. It goes into the outcome.
    pub fn raise(&self, warning: Warning) {
        lock(&self.shared.record).note_warning(warning);
    }

    /// Values that were used outside their range of validity, and all that was raised in reading.
    pub fn warnings(&self) -> Vec<Warning> {
        let record = lock(&self.shared.record);
        let shared = &self.shared;
        let used = shared.document.entries().iter().filter(|entry| {
            shared.values.outside_validity.contains(&entry.key)
                && record.purpose_of(&entry.key).is_some()
        });
        let outside = used.filter_map(|entry| {
            let (low, high) = shared.schema.find(&entry.key)?.declared.valid?;
            let key = &entry.key;
            let raw = &entry.raw;
            Some(format!("{key} = {raw} is outside the model's range of validity, {low} to {high}"))
        });
        let lost =
            record.has_lost_doubts.then(|| Warning::hold("There are too many doubts to list"));
        let outside = outside.map(|text| OUTSIDE_VALIDITY.warning(text));
        outside.chain(record.warnings.iter().cloned()).chain(lost).collect()
    }
}
