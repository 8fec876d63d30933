//! Limits: the least or greatest value that a metric may have for a GO.

use serde::{Deserialize, Serialize};

use crate::units::Quantity;

/// A bound that a metric must keep. A value equal to the bound passes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limit {
    /// Its name. A study's limit replaces a model's of the same name.
    pub name: String,
    /// The metric that it judges.
    pub metric: String,
    /// The least that passes.
    pub min: Option<Quantity>,
    /// The most that passes.
    pub max: Option<Quantity>,
    /// Where it comes from, such as a regulation.
    pub source: String,
}

impl Limit {
    /// A limit with no bound yet.
    pub fn on(
        metric: impl Into<String>,
        name: impl Into<String>,
        source: impl Into<String>,
    ) -> Self {
        Self {
            name: name.into(),
            metric: metric.into(),
            min: None,
            max: None,
            source: source.into(),
        }
    }

    /// Whether a study's limit takes the place of `default`, one of its model's. A `min` does not
    /// take the place of a `max`.
    pub fn replaces(&self, default: &Self) -> bool {
        self.name == default.name
            && self.metric == default.metric
            && (self.min.is_some() || default.min.is_none())
            && (self.max.is_some() || default.max.is_none())
    }

    /// The least that passes.
    pub fn at_least(self, min: impl Into<Quantity>) -> Self {
        Self { min: Some(min.into()), ..self }
    }

    /// The most that passes.
    pub fn at_most(self, max: impl Into<Quantity>) -> Self {
        Self { max: Some(max.into()), ..self }
    }
}
