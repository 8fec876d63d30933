//! A study, its overrides and what is asked of it, as plain data that a thread or a process can be given.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use standoff_core::files::{Files, InputFile};
use standoff_core::{Context, Problems, Result};

use crate::explore::Question;
use crate::study::{Change, Evaluation, Host, Study};

/// A study named by its path and its changes, in a form that can cross to another process.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Request {
    pub path: PathBuf,
    pub changes: Vec<Change>,
    /// What is asked of it, if not simply its verdict.
    pub question: Option<Question>,
}

impl Request {
    pub fn new(path: impl Into<PathBuf>, changes: Vec<Change>) -> Self {
        Self { path: path.into(), changes, question: None }
    }

    /// Opens the study and makes its changes, reporting every one that cannot be made.
    pub fn load(&self, host: &Host, files: &Arc<Files>) -> Result<Study> {
        let mut study = Study::open(host, files, &self.path)?;
        let mut problems = Problems::new();
        for change in &self.changes {
            problems.keep(study.apply(change.clone()));
        }
        problems.finish().map(|()| study)
    }

    /// Loads and evaluates the study in this process.
    pub fn attempt(&self, host: &Host, files: &Arc<Files>, context: &Context) -> Attempt {
        let result = self.load(host, files).and_then(|study| match &self.question {
            Some(question) => question.answer(&study, context),
            None => study.evaluate(context),
        });
        Attempt { result, files: files.attempted() }
    }
}

/// One try at evaluating a study, and every file that it asked for, whether or not it worked.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Attempt {
    pub result: Result<Evaluation>,
    /// Each path, with its file if that could be read.
    pub files: Vec<(PathBuf, Option<InputFile>)>,
}
