//! Metrics: the named numbers of a result, each with its unit and numerical error.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::units::{Dimension, Measure, Quantity, Unit};

/// What a metric costs, beyond the rest of its model's metrics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cost {
    /// Next to nothing.
    Low,
    /// Much, such as a whole map: a sweep computes it only when asked.
    High,
}

/// A metric that a model can give.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MetricSpec {
    /// Its name in limits, scripts and JSON.
    pub name: &'static str,
    /// What it is, in a phrase.
    pub help: &'static str,
    /// What a report calls it. It is the help, unless [`Self::labelled`] gives another.
    pub label: &'static str,
    /// Its dimension.
    pub dimension: Dimension,
    /// The unit to show it in.
    pub unit: &'static str,
    /// What it costs.
    pub cost: Cost,
}

impl MetricSpec {
    /// A metric of type `T`.
    pub const fn new<T: Measure>(name: &'static str, help: &'static str) -> Self {
        Self { name, help, label: help, dimension: T::DIMENSION, unit: T::UNIT, cost: Cost::Low }
    }

    /// The unit to show it in.
    pub const fn shown_in(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    /// What a report calls it, if its help is too long or does not stand alone.
    pub const fn labelled(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    /// It is computed only when [`Context::wants`](crate::Context::wants) it.
    pub const fn costly(self) -> Self {
        Self { cost: Cost::High, ..self }
    }

    /// The metric with a value. One of another dimension is a fault in the model, and fails the run.
    pub fn of(&self, value: impl Measure) -> Metric {
        assert_eq!(value.quantity().dimension(), self.dimension, "metric `{}`", self.name);
        Metric {
            label: Some(self.label.into()),
            ..Metric::new(self.name, value.quantity(), self.unit)
        }
    }
}

/// A named number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Metric {
    /// Its name.
    pub name: String,
    /// Its value.
    pub value: Quantity,
    /// The unit to show it in.
    pub unit: Unit,
    /// The numerical error of a sampled value. A limit that lies within it gives HOLD.
    pub error: Option<Quantity>,
    /// A few words that must be read with it, such as "open-ended".
    pub note: Option<String>,
    /// What makes up most of it, as a sentence.
    #[serde(default)]
    pub driver: Option<String>,
    #[serde(default)]
    label: Option<Cow<'static, str>>,
}

impl Metric {
    /// A metric shown in `unit`.
    pub fn new(name: impl Into<String>, value: Quantity, unit: &str) -> Self {
        let unit = Unit::fitting(unit, value.dimension());
        Self { name: name.into(), value, unit, error: None, note: None, driver: None, label: None }
    }

    /// States its numerical error.
    pub fn with_error(self, error: impl Measure) -> Self {
        Self { error: Some(error.quantity()), ..self }
    }

    /// Adds a few words that must be read with it.
    pub fn with_note(self, note: impl Into<String>) -> Self {
        Self { note: Some(note.into()), ..self }
    }

    /// Gives it the words that a report calls it by.
    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into().into()), ..self }
    }

    /// What a report calls it: its label, or else its name as words.
    pub fn label(&self) -> Cow<'_, str> {
        self.label.as_deref().map_or_else(|| crate::text::as_words(&self.name).into(), Cow::from)
    }

    /// The value with its unit, to four digits.
    pub fn shown(&self) -> String {
        self.unit.show(self.value.si(), 4)
    }
}
