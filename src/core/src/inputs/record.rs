//! The record of the keys and files that a model read, from which come its provenance and the
//! warnings on unused keys and on values outside their range of validity.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::Inputs;
use crate::Key;
use crate::codes::OUTSIDE_VALIDITY;
use crate::files::{InputFile, lock};
use crate::outcome::Warning;
use crate::schema::Need;

/// The most warnings that are kept. A formula may give a new one at every call.
const MOST_WARNINGS: usize = 100;

#[derive(Default)]
pub(super) struct Record {
    keys: HashSet<Key>,
    files: Vec<InputFile>,
    warnings: Vec<Warning>,
    has_lost_doubts: bool,
}

impl Record {
    pub fn note_key(&mut self, key: &Key) {
        if !self.keys.contains(key) {
            self.keys.insert(key.clone());
        }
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
        let record = lock(&self.shared.record);
        let shared = &self.shared;
        let given = shared.document.entries().iter().map(|entry| Reading {
            key: entry.key.to_string(),
            value: entry.raw.to_string(),
            usage: if record.keys.contains(&entry.key) { Usage::Given } else { Usage::Unused },
        });
        let asked = record.keys.iter().filter(|key| !shared.values.contains_key(key));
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
        lock(&self.shared.record).keys.contains(key)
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
        let used =
            shared.document.entries().iter().filter(|entry| record.keys.contains(&entry.key));
        let outside = used.filter_map(|entry| {
            let spec = shared.schema.find(&entry.key)?;
            let (low, high) = spec.declared.valid?;
            let value = shared.values.get(&entry.key)?.as_ref().ok()?;
            spec.is_outside_validity(value).then(|| {
                let key = &entry.key;
                let raw = &entry.raw;
                format!("{key} = {raw} is outside the model's range of validity, {low} to {high}")
            })
        });
        let lost =
            record.has_lost_doubts.then(|| Warning::hold("There are too many doubts to list"));
        let outside = outside.map(|text| OUTSIDE_VALIDITY.warning(text));
        outside.chain(record.warnings.iter().cloned()).chain(lost).collect()
    }
}
