//! Cancellation and progress, shared between the host and a running model.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use crate::outcome::{Limit, MetricSpec};
use crate::{Problems, Result};

/// How much of an outcome is wanted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// Metrics, tables, charts and maps.
    #[default]
    Everything,
    /// These metrics, with the limits and warnings. Sweeps ask for this.
    Metrics(Arc<[String]>),
}

/// How finely pictures are wanted. No metric, table or chart may depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pictures {
    /// For the screen, or a file.
    #[default]
    Fine,
    /// For a few lines of characters, or not to be shown at all.
    Rough,
}

/// The scope of a run, its cancellation and its progress. Clones share the last two.
#[derive(Clone, Debug, Default)]
pub struct Context {
    scope: Scope,
    pictures: Pictures,
    wants_breakdowns: bool,
    limits: Option<Arc<[Limit]>>,
    cancelled: Arc<AtomicBool>,
    progress: Arc<AtomicU32>,
}

impl Context {
    /// A context that wants everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same cancellation and progress, with another scope.
    pub fn with_scope(&self, scope: Scope) -> Self {
        Self { scope, ..self.clone() }
    }

    /// The same, with other `pictures`.
    pub fn with_pictures(&self, pictures: Pictures) -> Self {
        Self { pictures, ..self.clone() }
    }

    /// How finely pictures are wanted.
    pub fn pictures(&self) -> Pictures {
        self.pictures
    }

    /// The same, for a run that should say what drives its maps.
    pub fn with_breakdowns(&self) -> Self {
        Self { wants_breakdowns: true, ..self.clone() }
    }

    /// Whether maps should have their [`Breakdown`](crate::outcome::Breakdown)s, which may cost as
    /// much again. No value may depend on the answer.
    pub fn wants_breakdowns(&self) -> bool {
        self.wants_breakdowns && self.wants_details()
    }

    /// The same scope and cancellation, for one step of a larger job that reports its own progress.
    pub fn quiet(&self) -> Self {
        Self { progress: Arc::default(), ..self.clone() }
    }

    /// The same, for a run that only these limits and the model's own will judge; or, with `None`,
    /// for one whose metrics may be held to any limit, as by a script.
    pub fn with_limits(&self, limits: Option<Arc<[Limit]>>) -> Self {
        Self { limits, ..self.clone() }
    }

    /// Every limit that will judge the run, given the model's `defaults`, if they are all known.
    /// It tells how closely a doubt must be bounded. A metric must not depend on the answer.
    pub fn limits(&self, defaults: &[Limit]) -> Option<Vec<Limit>> {
        let own = self.limits.as_deref()?;
        let kept = defaults.iter().filter(|default| !own.iter().any(|own| own.replaces(default)));
        Some(kept.chain(own).cloned().collect())
    }

    /// How much is wanted.
    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// Whether tables, charts and maps are wanted. A metric must not depend on the answer.
    pub fn wants_details(&self) -> bool {
        self.scope == Scope::Everything
    }

    /// Whether a costly metric is wanted. Cheap ones, and any that a default limit judges, are
    /// always given.
    pub fn wants(&self, metric: &MetricSpec) -> bool {
        match &self.scope {
            Scope::Everything => true,
            Scope::Metrics(names) => names.iter().any(|name| name == metric.name),
        }
    }

    /// Asks the run to stop.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether the run has been asked to stop.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// An error if the run has been asked to stop. Call it every few milliseconds of work.
    pub fn checkpoint(&self) -> Result<()> {
        if self.is_cancelled() { Err(Problems::cancelled()) } else { Ok(()) }
    }

    /// Reports that `done` of `total` steps are finished, and is a checkpoint too.
    pub fn advance(&self, done: usize, total: usize) -> Result<()> {
        let percent = (100 * done as u64 / total.max(1) as u64).min(100);
        self.progress.store(percent as u32, Ordering::Relaxed);
        self.checkpoint()
    }

    /// The progress last reported, from 0 to 100.
    pub fn percent_done(&self) -> u32 {
        self.progress.load(Ordering::Relaxed)
    }
}
