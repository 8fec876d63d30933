//! The models and settings that studies run under.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use standoff_core::files::{Files, Source};
use standoff_core::{Context, Registry, Result, Scope};

use super::Study;
use super::scripting::{Sandbox, ScriptEngine};
use super::source::{self, Storage};

/// Opens studies. Cheap to clone.
#[derive(Clone)]
pub struct Host {
    registry: Arc<Registry>,
    scripts: Arc<dyn ScriptEngine>,
    sandbox: Arc<Sandbox>,
    /// How many scripts lie between the user and this host.
    nesting: usize,
}

impl Host {
    pub(crate) fn with_engine(registry: Registry, scripts: Arc<dyn ScriptEngine>) -> Self {
        Self { registry: registry.into(), scripts, sandbox: Arc::default(), nesting: 0 }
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

    pub(crate) fn scripts(&self) -> &dyn ScriptEngine {
        &*self.scripts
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
}

/// A context that wants the verdict and these metrics, and no pictures.
pub(crate) fn metrics_only(context: &Context, names: impl IntoIterator<Item = String>) -> Context {
    context.with_scope(Scope::Metrics(names.into_iter().collect()))
}
