//! The approved set of a countdown's input files, and any change to it that awaits acknowledgement.
//!
//! Observations are meant to change, and only forwards. Everything else, the study, its tables, its
//! overrides and the stations that it listens to, was reviewed before the count. A lost row or
//! another station's report reads as well as the right one, so only the change gives it away.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use jiff::Timestamp;
use standoff_core::outcome::Sighting;

use super::journal::{FileHash, Observed, Record, WindRecord};
use super::recorded_verdict::CLOCK_SLACK;

/// All that an evaluation was computed from, but for the contents of its live files.
#[derive(Clone, Debug, PartialEq)]
pub struct Configuration {
    files: BTreeMap<PathBuf, FileHash>,
    /// The files that hold observations.
    live: BTreeSet<PathBuf>,
    overrides: Vec<String>,
    /// What is observed, such as "wind at KXMR". Not known of a run that failed.
    stations: Option<BTreeSet<String>>,
    /// What the live lists hold, such as ships.
    sightings: Vec<Sighting>,
}

impl Configuration {
    pub fn of(record: &Record) -> Self {
        let observations = || record.observations.iter().flatten();
        let live: BTreeSet<PathBuf> =
            observations().map(|seen| PathBuf::from(&seen.file)).collect();
        let fixed = record.files.iter().filter(|file| !live.contains(&file.path));
        Self {
            files: fixed.map(|file| (file.path.clone(), file.clone())).collect(),
            live,
            sightings: observations().flat_map(|seen| seen.sightings.clone()).collect(),
            overrides: record.changes.iter().map(ToString::to_string).collect(),
            stations: record
                .observations
                .is_some()
                .then(|| observations().map(|seen| seen.label.clone()).collect()),
        }
    }

    /// Each way in which it differs from `approved`, in words that are the same only for the same change.
    pub fn changes_from(&self, approved: &Self) -> Vec<String> {
        let read = |of: &Self, path: &PathBuf| {
            of.files.get(path).and_then(|file| Some((file.sha256.clone()?, file.lines)))
        };
        let paths: BTreeSet<&PathBuf> = self.files.keys().chain(approved.files.keys()).collect();
        let describe = |path: &PathBuf| {
            let how = match (read(approved, path), read(self, path)) {
                (old, new) if old == new => return None,
                (_, None) => "is no longer read".to_owned(),
                (None, Some((hash, _))) => format!("is newly read (sha256 {})", &hash[..8]),
                (Some((_, old)), Some((hash, new))) => {
                    format!("has changed: {old} lines, now {new} (sha256 {})", &hash[..8])
                }
            };
            Some(format!("{} {how}", path.file_name().unwrap_or_default().display()))
        };
        let mut changes: Vec<String> = paths
            .into_iter()
            .filter(|path| !self.live.contains(*path))
            .filter_map(describe)
            .collect();
        let listed = |items: Vec<&String>| {
            let items: Vec<&str> = items.into_iter().map(String::as_str).collect();
            if items.is_empty() { "none".to_owned() } else { items.join(", ") }
        };
        if let Some((old, new)) =
            approved.stations.as_ref().zip(self.stations.as_ref()).filter(|(old, new)| old != new)
        {
            let [old, new] = [old, new].map(|stations| listed(stations.iter().collect()));
            changes.push(format!("the station has changed: {old}, now {new}"));
        }
        if self.overrides != approved.overrides {
            let [old, new] = [approved, self].map(|of| listed(of.overrides.iter().collect()));
            changes.push(format!("the overrides have changed: {old}, now {new}"));
        }
        changes.extend(self.lost_from(approved).map(|name| {
            format!("{name} was at risk, and has dropped out of its list or gone back in time")
        }));
        changes
    }

    /// The names that were at risk in `approved`, and have no sighting as late now. Two may share a name.
    fn lost_from<'a>(&self, approved: &'a Self) -> impl Iterator<Item = &'a String> {
        let count = |of: &Self, old: &Sighting| {
            of.sightings.iter().filter(|one| one.name == old.name && one.time >= old.time).count()
        };
        let at_risk = approved.sightings.iter().filter(|old| old.is_at_risk);
        at_risk.filter(move |old| count(self, old) < count(approved, old)).map(|old| &old.name)
    }
}

/// What a count has approved and observed so far. A restart takes it up from the journal.
#[derive(Clone, Debug, Default)]
pub struct Approval {
    approved: Option<Configuration>,
    /// The newest observation from each station.
    newest: BTreeMap<String, Newest>,
}

#[derive(Clone, Debug)]
struct Newest {
    time: Timestamp,
    /// The winds that have been given for that time, in order: a report, and its corrections.
    winds: Vec<Option<WindRecord>>,
}

impl Approval {
    /// Takes in an evaluation that was judged at `now`. The first approves its files, and so does
    /// any that has no changes waiting.
    pub fn learn(&mut self, record: &Record, now: Timestamp) {
        let has_run = record.observations.is_some();
        if self.approved.is_none() || has_run && record.unacknowledged.is_empty() {
            self.approved = Some(Configuration::of(record));
        }
        // A report from the future is held as such. It must not make every true one look old.
        for seen in record.observations.iter().flatten() {
            if let Some(time) = seen.time.filter(|time| time.duration_since(now) <= CLOCK_SLACK) {
                let fresh = Newest { time, winds: Vec::new() };
                let newest = self.newest.entry(seen.label.clone()).or_insert(fresh.clone());
                // Other files may change which of a wind's speeds counts.
                if time > newest.time || !record.unacknowledged.is_empty() && time == newest.time {
                    *newest = fresh;
                }
                // One with its own greatest age, as a sounding has, does not give the surface wind.
                if time == newest.time
                    && seen.max_age.is_none()
                    && !newest.winds.contains(&record.wind)
                {
                    newest.winds.push(record.wind);
                }
            }
        }
    }

    /// Forgets the observations that are later than `now`, as when a rehearsal is run again.
    pub fn resume_at(&mut self, now: Timestamp) {
        self.newest.retain(|_, newest| newest.time.duration_since(now) <= CLOCK_SLACK);
    }

    pub fn approve(&mut self, record: &Record) {
        self.approved = Some(Configuration::of(record));
    }

    /// How `record` differs from what is approved. A run that failed may have stopped before it
    /// read all its files, and holds in any case.
    pub fn changes(&self, record: &Record) -> Vec<String> {
        let approved = self.approved.as_ref().filter(|_| record.observations.is_some());
        approved
            .map(|approved| Configuration::of(record).changes_from(approved))
            .unwrap_or_default()
    }

    /// Why each observation of `record` that has been superseded cannot be trusted.
    pub fn reversals(&self, record: &Record) -> Vec<String> {
        let reversal = |Observed { label, time, .. }: &Observed| {
            let time = (*time)?;
            let newest = self.newest.get(label)?;
            let [stamp, latest] =
                [time, newest.time].map(|time| time.strftime("%H:%M:%SZ").to_string());
            let corrected = newest.winds.split_last().map_or(&[][..], |(_, earlier)| earlier);
            if time < newest.time {
                Some(format!(
                    "the {label} has gone back in time: stamped {stamp}, after one of {latest}"
                ))
            } else if time == newest.time && corrected.contains(&record.wind) {
                Some(format!(
                    "the {label} of {stamp} has gone back to what it was before a correction"
                ))
            } else {
                None
            }
        };
        record.observations.iter().flatten().filter_map(reversal).collect()
    }
}
