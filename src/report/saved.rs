//! Reads back what a comparison needs of a JSON report.

use serde::Deserialize;
use serde_json::Map;
use standoff_core::files::InputFile;
use standoff_core::inputs::Reading;
use standoff_core::units::{Dimension, Quantity, Unit};
use standoff_core::{Problem, Result};

use super::json;
use crate::study::{Evaluation, Provenance, Status, Verdict};

/// A result, as its JSON report has it. Keys that the first releases did not write may be absent.
#[derive(Deserialize)]
pub struct SavedResult {
    format: u32,
    pub title: String,
    pub model: String,
    pub verdict: Verdict,
    metrics: Map<String, serde_json::Value>,
    pub limits: Vec<SavedLimit>,
    pub inputs: Vec<Reading>,
    pub provenance: Provenance,
    /// The texts of the doubts that forbid a GO.
    pub holds: Vec<String>,
    #[serde(default)]
    pub doubts: Vec<SavedWarning>,
    #[serde(default)]
    pub accepted: Vec<SavedWarning>,
    #[serde(default)]
    pub not_judged: Vec<String>,
}

/// Values are in the SI `unit`.
#[derive(Deserialize)]
pub struct SavedLimit {
    pub name: String,
    pub metric: String,
    pub status: Status,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub margin: Option<f64>,
    /// The share of the limit that is used.
    pub used: Option<f64>,
    unit: String,
}

#[derive(Deserialize)]
pub struct SavedWarning {
    pub code: String,
    pub text: String,
    #[serde(default)]
    pub reason: Option<String>,
}

fn dimension(unit: &str) -> Option<Dimension> {
    unit.parse::<Unit>().ok().as_ref().map(Unit::dimension)
}

impl SavedLimit {
    pub fn dimension(&self) -> Dimension {
        dimension(&self.unit).unwrap_or(Dimension::NONE)
    }
}

impl SavedResult {
    pub fn read(file: &InputFile) -> Result<Self> {
        let help = "give a report that `standoff run STUDY --output NAME.json` wrote";
        let saved: Self = serde_json::from_str(&file.text()).map_err(|error| {
            let cause = match error.classify() {
                serde_json::error::Category::Eof => "the file ends too soon",
                serde_json::error::Category::Data => "this is not the report of one run",
                _ => "this is not JSON",
            };
            file.problem_on_line(error.line().max(1), cause).help(help)
        })?;
        if saved.format != json::FORMAT {
            let problem = file
                .problem_on_line(1, format!("this release cannot read format {}", saved.format));
            return Err(problem.help("a later format needs a later release").into());
        }
        if matches!(saved.model.as_str(), "sweep" | "sample") {
            return Err(file
                .problem_on_line(1, format!("this is the summary of a {}", saved.model))
                .help(help)
                .into());
        }
        Ok(saved)
    }

    pub fn of(evaluation: &Evaluation) -> Result<Self> {
        let saved = serde_json::from_value(json::report(evaluation));
        Ok(saved.map_err(|error| Problem::new(format!("internal error: {error}")))?)
    }

    pub fn metric_names(&self) -> impl Iterator<Item = &String> {
        self.metrics.keys()
    }

    /// The metric called `name`, unless it has none or that is not finite.
    pub fn metric(&self, name: &str) -> Option<Quantity> {
        let metric = self.metrics.get(name)?;
        Some(Quantity::new(metric["value"].as_f64()?, dimension(metric["unit"].as_str()?)?))
    }
}
