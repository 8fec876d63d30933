//! The result of running a study: its outcome, its verdict and its provenance.

use serde::{Deserialize, Serialize};
use standoff_core::Outcome;
use standoff_core::files::Files;
use standoff_core::inputs::Reading;
use standoff_core::outcome::Warning;
use standoff_core::text::as_words;

use super::scripting::ScriptInput;
use super::{Change, Judged, Verdict};

/// Everything that screens and reports show of one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// The study's title.
    pub title: String,
    /// The model's name, or `script`.
    pub model: String,
    /// The verdict.
    pub verdict: Verdict,
    /// Each limit and how it came out.
    pub limits: Vec<Judged>,
    /// The doubts whose bad cases were tried, and break no limit that is kept.
    #[serde(default)]
    pub cleared: Vec<Warning>,
    /// What the model gave.
    pub outcome: Outcome,
    /// Every key, and whether it was used.
    pub inputs: Vec<Reading>,
    /// The keys that a script declared.
    #[serde(default)]
    pub(crate) declared: Vec<ScriptInput>,
    /// The papers and rules that the model follows.
    pub sources: Vec<String>,
    /// What a script printed.
    pub printed: Vec<String>,
    /// What it was computed from.
    pub provenance: Provenance,
}

impl Evaluation {
    /// Whether it sums up many runs, each of which has a verdict of its own.
    pub(crate) fn is_summary(&self) -> bool {
        matches!(self.model.as_str(), "sweep" | "sample")
    }

    /// What a report calls a limit: the label of the metric that it judges.
    pub fn label_of(&self, judged: &Judged) -> String {
        let name = &judged.limit.metric;
        self.outcome
            .metric(name)
            .map_or_else(|_| as_words(name), |metric| metric.label().into_owned())
    }

    /// The limit that is broken worst, or else the one nearest to being broken.
    pub fn tightest_limit(&self) -> Option<&Judged> {
        self.limits.iter().max_by(|a, b| a.tightness(b))
    }
}

/// What a result was computed from. It holds no time, so the same inputs give the same bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Provenance {
    /// The version of Standoff.
    pub version: String,
    /// Every file read, the study's own among them.
    pub files: Vec<FileRecord>,
    /// The changes made outside the file, in order.
    pub overrides: Vec<String>,
}

/// One file that was read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FileRecord {
    /// Its path.
    pub path: String,
    /// The SHA-256 of its bytes, in hexadecimal.
    pub sha256: String,
    /// Its size.
    pub bytes: usize,
}

impl Provenance {
    pub(super) fn of(files: &Files, changes: &[Change]) -> Self {
        let read = files.attempted().into_iter().filter_map(|(_, file)| file);
        let record = |file: standoff_core::files::InputFile| FileRecord {
            path: file.name().to_owned(),
            sha256: file.sha256().to_owned(),
            bytes: file.bytes().len(),
        };
        Self {
            version: crate::VERSION.to_owned(),
            files: read.map(record).collect(),
            overrides: changes.iter().map(Change::to_string).collect(),
        }
    }
}
