//! The models and settings that studies run under.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use standoff_core::files::{Files, InputFile, Source};
use standoff_core::{Context, Problems, Registry, Result, Scope};

use super::source::{self, Storage};
use super::{Change, Evaluation, Study};
use crate::explore::Question;
use crate::script::Sandbox;

/// Opens studies. Cheap to clone.
#[derive(Clone)]
pub struct Host {
    registry: Arc<Registry>,
    sandbox: Arc<Sandbox>,
    /// How many scripts lie between the user and this host.
    nesting: usize,
}

/// A study named by its path and its changes, in a form that can cross to another process.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Request {
    pub path: PathBuf,
    pub changes: Vec<Change>,
    /// What is asked of it, if not simply its verdict.
    pub question: Option<Question>,
}

impl Request {
    pub fn new(path: impl Into<PathBuf>, changes: Vec<Change>) -> Self {
        Self { path: path.into(), changes, question: None }
    }
}

/// One try at evaluating a study, and every file that it asked for, whether or not it worked.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Attempt {
    pub result: Result<Evaluation>,
    /// Each path, with its file if that could be read.
    pub files: Vec<(PathBuf, Option<InputFile>)>,
}

impl Host {
    /// A host for the models of `registry`.
    pub fn new(registry: Registry) -> Self {
        Self { registry: registry.into(), sandbox: Arc::default(), nesting: 0 }
    }

    pub(crate) fn with_sandbox(&self, sandbox: Sandbox) -> Self {
        Self { sandbox: sandbox.into(), ..self.clone() }
    }

    /// The host of the studies that a script opens.
    pub(crate) fn nested(&self) -> Self {
        Self { nesting: self.nesting + 1, ..self.clone() }
    }

    pub(crate) fn nesting(&self) -> usize {
        self.nesting
    }

    /// Its models.
    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    pub(crate) fn sandbox(&self) -> &Sandbox {
        &self.sandbox
    }

    /// Opens the study at a path, or else the built-in example of that name.
    pub fn open(&self, study: impl AsRef<Path>) -> Result<Study> {
        Study::open(self, &self.fresh_files(), &self.locate(study.as_ref())?)
    }

    pub(crate) fn locate(&self, study: &Path) -> Result<PathBuf> {
        Ok(source::locate(&self.registry, Path::new(""), study, |path| path.is_file())?)
    }

    /// The disk and the built-in files.
    pub(crate) fn storage(&self) -> Arc<dyn Source> {
        Arc::new(Storage(self.registry.clone()))
    }

    /// Files as they are now.
    pub(crate) fn fresh_files(&self) -> Arc<Files> {
        Files::new(self.storage())
    }

    /// Opens a study and makes its changes, reporting every one that cannot be made.
    pub(crate) fn load(&self, files: &Arc<Files>, request: &Request) -> Result<Study> {
        let mut study = Study::open(self, files, &request.path)?;
        let mut problems = Problems::new();
        for change in &request.changes {
            problems.keep(study.apply(change.clone()));
        }
        problems.finish().map(|()| study)
    }

    /// Loads and evaluates a study in this process.
    pub(crate) fn attempt(
        &self,
        files: &Arc<Files>,
        request: &Request,
        context: &Context,
    ) -> Attempt {
        let result = self.load(files, request).and_then(|study| match &request.question {
            Some(question) => question.answer(&study, context),
            None => study.evaluate(context),
        });
        Attempt { result, files: files.attempted() }
    }
}

/// A context that wants the verdict and these metrics, and no pictures.
pub(crate) fn metrics_only(context: &Context, names: impl IntoIterator<Item = String>) -> Context {
    context.with_scope(Scope::Metrics(names.into_iter().collect()))
}
