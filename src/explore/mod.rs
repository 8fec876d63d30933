//! What-ifs for any key and metric of any model: sweeps, solves and uncertainty.

pub mod compare;
mod metric_reader;
mod minimise;
mod plan;
mod range;
pub mod records;
pub mod sample;
mod solve;
mod statistics;
pub mod sweep;
mod vary;

use std::path::Path;

pub use plan::{Design, Plan, Row, run_in_order};
pub use sample::{Ranking, Sampling};
use serde::{Deserialize, Serialize};
use standoff_core::{Context, Result, collect_all};
pub use vary::Variation;

use crate::study::{Evaluation, Study};

/// What a solve looks for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Aim {
    /// Where a metric has a value: `METRIC=VALUE`.
    Until(String),
    Minimise(String),
    Maximise(String),
}

/// A what-if, in the words of the command line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Question {
    Sweep { vary: Vec<String>, metrics: Vec<String> },
    Solve { vary: Vec<String>, aim: Aim },
    Sample { samples: u64, seed: u64, metrics: Vec<String>, ranking: Ranking },
}

impl Question {
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Sweep { .. } => "sweep",
            Self::Solve { .. } => "solve",
            Self::Sample { .. } => "sample",
        }
    }
    /// The answer, as something that every screen and report can show.
    pub fn answer(&self, study: &Study, context: &Context) -> Result<Evaluation> {
        self.answer_in(study, Path::new(""), context)
    }

    /// The same, with file names in the question relative to `folder`.
    pub fn answer_in(&self, study: &Study, folder: &Path, context: &Context) -> Result<Evaluation> {
        let variations =
            |texts: &[String]| collect_all(texts.iter().map(|text| Variation::parse(text, folder)));
        match self {
            Self::Sweep { vary, metrics } => {
                sweep::evaluation(&Plan::new(study, variations(vary)?, metrics)?, context)
            }
            Self::Solve { vary, aim: Aim::Until(goal) } => {
                solve::crossing(study, variations(vary)?, goal, context)
            }
            Self::Solve { vary, aim: Aim::Minimise(metric) } => {
                minimise::best(study, variations(vary)?, metric, 1.0, context)
            }
            Self::Solve { vary, aim: Aim::Maximise(metric) } => {
                minimise::best(study, variations(vary)?, metric, -1.0, context)
            }
            Self::Sample { samples, seed, metrics, ranking } => {
                Sampling::new(study, *samples, *seed, metrics, *ranking)?.evaluation(context)
            }
        }
    }
}
