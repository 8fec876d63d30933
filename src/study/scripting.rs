//! What a study needs from a script engine, and the limits that it sets on one.
//!
//! Scripts open studies, and studies run scripts. The study's side is a trait, so that this module
//! need not import the engine.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use standoff_core::files::{Files, InputFile};
use standoff_core::formula::Function;
use standoff_core::inputs::Reading;
use standoff_core::outcome::{Limit, Warning};
use standoff_core::{Context, Outcome, Problem, Result};

use super::domain::Domain;
use super::{Host, Study};

/// Runs scripts for studies.
pub trait ScriptEngine: Send + Sync {
    /// Runs the script `file`, which is the model of `study`, and gives what it published.
    fn run(
        &self,
        study: &Study,
        file: &InputFile,
        context: &Context,
        printing: Printing,
    ) -> Result<Published>;

    /// Finds what is wrong with a script, short of running it.
    fn compile(&self, host: &Host, files: &Arc<Files>, file: &InputFile) -> Result<()>;

    /// Loads the file that a study's `script` key names.
    fn load_library(
        &self,
        host: &Host,
        files: &Arc<Files>,
        file: &InputFile,
    ) -> Result<Box<dyn FormulaLibrary>>;
}

/// The functions that a study's formula keys may name.
pub trait FormulaLibrary: Send + Sync {
    /// The public function called `name`.
    fn function(&self, name: &str) -> Option<Function>;

    /// The warnings that its top level gave. Those of a function go to the run that calls it.
    fn warnings(&self) -> Vec<Warning>;
}

/// Where a script's `print` goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Printing {
    /// Into the result.
    Keep,
    /// To standard output, from a script that was given these arguments.
    Command(Vec<String>),
    /// To standard error.
    Aside,
}

/// A key that a script has declared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScriptInput {
    pub key: String,
    pub domain: Domain,
    pub help: String,
    /// Its kind, its bounds and its default, in words.
    pub takes: String,
    pub choices: Vec<String>,
}

/// What a script has given as its result.
#[derive(Debug, Default)]
pub struct Published {
    pub title: Option<String>,
    pub outcome: Outcome,
    pub inputs: Vec<Reading>,
    pub declared: Vec<ScriptInput>,
    /// The metrics that are differences of temperature.
    pub temperature_differences: Vec<String>,
    pub printed: Vec<String>,
    /// Limits that apply unless the script sets its own on their metrics.
    pub default_limits: Vec<Limit>,
}

/// The limits on scripts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sandbox {
    /// How long a script, a line at the prompt or one call of a formula may run.
    pub time: Duration,
    /// The memory of the process that runs it, in MiB.
    pub memory: u64,
    /// How deep its calls may nest.
    pub depth: usize,
    /// Folders that it may read besides its own.
    pub allowed: Vec<PathBuf>,
}

impl Default for Sandbox {
    fn default() -> Self {
        Self { time: Duration::from_secs(20), memory: 1024, depth: 100, allowed: Vec::new() }
    }
}

impl Sandbox {
    pub fn overran(&self) -> Problem {
        Problem::new(format!("the script ran past its time limit of {} s", self.time.as_secs_f64()))
            .help("look for an endless loop, or raise the limit with --script-time")
    }

    /// A stack that holds calls nested as deep as is allowed, even in an unoptimised build.
    pub fn stack_bytes(&self) -> usize {
        (16 << 20) + self.depth * (256 << 10)
    }
}
